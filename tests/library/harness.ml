(* Callbacks that log their arguments, and the means to observe a case. Runs under both `ocaml` and `verify`. *)

type 'a outcome = Returned of 'a | Raised of string * string

let log : int list ref = ref []
let see n = log := n :: !log; n
let see_char c = ignore (see (int_of_char c)); c
let visit x = ignore (see x)
let visit2 x y = visit x; visit y
let double x = 2 * see x
let even x = see x mod 2 = 0
let half x = if even x then Some (x / 2) else None
let mix x y = visit2 x y; (2 * x) - y
let mix3 x y z = visit x; x + mix y z
let at_most x y = visit2 x y; x <= y
let order x y = visit2 x y; 3 * (x - y)

(* Ties between different numbers show whether a sort is stable, and which duplicate it keeps. *)
let by_tens x y = visit2 x y; (x / 10) - (y / 10)
let items a = Array.to_list a

let observe case =
  log := [];
  let outcome =
    try Returned (case ()) with
    | Failure message -> Raised ("Failure", message)
    | Invalid_argument message -> Raised ("Invalid_argument", message)
    | Not_found -> Raised ("Not_found", "")
    | Division_by_zero -> Raised ("Division_by_zero", "")
    | Exit -> Raised ("Exit", "")
    | End_of_file -> Raised ("End_of_file", "")
  in
  (outcome, List.rev !log)
