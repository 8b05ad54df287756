(* Kept apart from Arg, so that a program that opens Arg does not see it. *)

(* The parser's own complaint, which is empty for a request of help. *)
exception Stop of string
