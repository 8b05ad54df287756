(* A call is expanded during typing, where the format gives it its real type. *)

external printf : string -> 'a = "%printf"
external eprintf : string -> 'a = "%printf"
external sprintf : string -> 'a = "%sprintf"

(* For conversions with a width. *)

let rec _repeat c n later = if n <= 0 then later else c :: _repeat c (n - 1) later
let rec _missing width letters = match letters with [] -> width | _ :: rest -> _missing (width - 1) rest
let _pad_left width s = _implode (_repeat ' ' (_missing width (_explode s)) (_explode s))
let _pad_right width s = s ^ _implode (_repeat ' ' (_missing width (_explode s)) [])

let _pad_zeros width s =
  let missing = _missing width (_explode s) in
  match _explode s with
  | '-' :: digits -> _implode ('-' :: _repeat '0' missing digits)
  | digits -> _implode (_repeat '0' missing digits)
