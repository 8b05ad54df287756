type t = char

external code : char -> int = "%identity"

let chr n = if n < 0 || n > 255 then raise (Invalid_argument "Char.chr") else _char n
let lowercase_ascii c = if 'A' <= c && c <= 'Z' then _char (code c + 32) else c
let uppercase_ascii c = if 'a' <= c && c <= 'z' then _char (code c - 32) else c
let equal (a : char) b = a = b

(* The difference, and not just its sign, as in OCaml. *)
let compare a b = code a - code b
