(* What the programs here report with. Each line must be the same with the real library and with ours. *)

let real_print = print_endline
let real_random = Random.State.int (Random.State.make [| 1 |])
let real_sprintf = Printf.sprintf
let real_exception = Printexc.to_string
let real_format text like = Scanf.format_from_string text like
let pick items = List.nth items (real_random (List.length items))

let show label test =
  let outcome =
    try test ()
    with problem ->
      (* An exception of ours has another path. *)
      let name, rest = Scanf.sscanf (real_exception problem) "%[^(]%[\000-\255]" (fun a b -> (a, b)) in
      List.hd (List.rev (String.split_on_char '.' name)) ^ rest
  in
  real_print (String.escaped (label ^ " -> " ^ outcome))
