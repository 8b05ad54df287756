(* Prints the offsets of each branch, loop body and later statement of a file, as OCaml's own parser finds them. *)

open Parsetree

let report { pexp_desc; pexp_loc = { loc_start; loc_end; loc_ghost }; _ } =
  if pexp_desc <> Pexp_unreachable && not loc_ghost then Printf.printf "%d %d\n" loc_start.pos_cnum loc_end.pos_cnum

let default = Ast_iterator.default_iterator

let expr self expression =
  (match expression.pexp_desc with
  | Pexp_ifthenelse (_, yes, no) -> report yes; Option.iter report no
  | Pexp_while (_, body) | Pexp_for (_, _, _, _, body) | Pexp_sequence (_, body) -> report body
  | _ -> ());
  default.expr self expression

let case self case = report case.pc_rhs; default.case self case

let () =
  let iterator = { default with expr; case; payload = (fun _ _ -> ()) } in
  iterator.structure iterator (Parse.implementation (Lexing.from_channel (open_in_bin Sys.argv.(1))))
