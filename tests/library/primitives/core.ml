(* The primitives of control, integers and arrays, in plain OCaml. The other files here see these names.
   A broken precondition ends the whole script, since an exception could pass for the real function's. *)

let require name holds = if not holds then (prerr_endline ("precondition of " ^ name); Stdlib.exit 1)
let running () = mode = Running
let exact () = mode = Exact
let coarse _ = mode = Coarse
let exit = exit

(* A proof's model is tried with sequences of small choices, those with the fewest that are not 0 first. *)

exception Dropped

let choices : int list ref = ref []
let unplanned = ref 0
let dropped = ref false
let gave_up = ref false
let drop () = dropped := true; raise Dropped
let give_up () = gave_up := not !dropped; drop ()
let assume holds = require "%assume" (not (running ())); if not holds then drop ()

let any () =
  require "%any" (not (running ()));
  match !choices with
  | choice :: rest -> choices := rest; Obj.magic choice
  | [] -> incr unplanned; Obj.magic 0

(* Whether some choices make the test true. A model that gives up claims nothing, so it allows everything. *)
let allows test =
  let rec within changes plan =
    choices := plan; unplanned := 0; dropped := false; gave_up := false;
    let holds = try test () with _ -> false in
    let change skipped choice = within (changes - 1) (plan @ List.init skipped (fun _ -> 0) @ [ choice ]) in
    !gave_up || (holds && not !dropped)
    || (changes > 0 && List.exists (fun at -> change at 1 || change at 2) (List.init !unplanned Fun.id))
  in
  List.exists (fun changes -> within changes []) [ 0; 1; 2; 3; 4; 5; 6; 7 ]

let size x =
  require "%size" (coarse ());
  if Obj.tag (Obj.repr x) = Obj.string_tag then String.length (Obj.magic x) else List.length (Obj.magic x)

let add_word, sub_word, mul_word, neg_word = (( + ), ( - ), ( * ), ( ~- ))
let div a b = require "%div" (b <> 0); a / b
let mod_ a b = require "%mod" (b <> 0); a mod b
let for_runs name f x = require name (running ()); f x
let land_ = for_runs "%land" ( land )
let lor_ = for_runs "%lor" ( lor )
let lxor_ = for_runs "%lxor" ( lxor )
let lsl_ = for_runs "%lsl" ( lsl )
let lsr_ = for_runs "%lsr" ( lsr )
let asr_ = for_runs "%asr" ( asr )
let explode s = List.of_seq (String.to_seq s)
let implode chars = String.of_seq (List.to_seq chars)
let choose_int = read_int
let choose_bool = Random.bool
let choose_below n = require "%choose_below" (0 < n && n < 1 lsl 30); Random.int n
let native_hash count limit seed x = for_runs "%native:hash" Hashtbl.seeded_hash_param count limit seed x

let unwritten = Obj.repr (ref ())
let in_range a i = 0 <= i && i < Array.length a
let array_blank n = require "%array_blank" (n >= 0); Array.make n (Obj.obj unwritten)
let array_make n x = require "%array_make" (n >= 0); Array.make n x
let array_get a i = require "%array_get" (in_range a i && Obj.repr a.(i) != unwritten); a.(i)

let array_set a i x = require "%array_set" (in_range a i); a.(i) <- x
