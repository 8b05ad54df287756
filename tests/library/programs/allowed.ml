(* Prints each of measures.ml's outcomes that the model for proofs does not allow. *)

let outcome measure =
  try Ok (measure ()) with (Invalid_argument _ | Failure _ | Not_found) as e -> Error (Printexc.exn_slot_name e)

(* Tries the draws of which at most [changes] are not 0, and those at most [most]. *)
let rec within changes most plan test =
  Primitive.(choices := plan; unplanned := 0; dropped := false);
  let holds = (try test () with Primitive.Dropped -> false) && not !Primitive.dropped in
  let change skipped n = within (changes - 1) most (plan @ List.init skipped (fun _ -> 0) @ [ n ]) test in
  holds
  || (changes > 0
    && List.exists (fun at -> List.exists (change at) (List.init most succ)) (List.init !Primitive.unplanned Fun.id))

let allows test = List.exists (fun (changes, most) -> within changes most [] test) [ (1, 600); (2, 20); (4, 4) ]

let () =
  List.iter2
    (fun (label, real) (_, model) -> if not (allows (fun () -> outcome model = outcome real)) then print_endline label)
    !Real.measures !Model.measures;
  if !Real.measures <> [] then print_endline "all tried"
