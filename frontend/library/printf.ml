(* A call is expanded during typing, where the format gives it its real type. *)

external printf : string -> 'a = "%printf"
external eprintf : string -> 'a = "%printf"
external sprintf : string -> 'a = "%sprintf"
