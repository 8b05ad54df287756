(* Characters, which proofs know by their codes. *)

type t = char

external code : char -> int = "%char_code"

let chr n = if n < 0 || n > 255 then raise (Invalid_argument "Char.chr") else _char n

(* Out of range, OCaml makes a value that is no character. *)
let unsafe_chr n = if n < 0 || n > 255 then _give_up () else _char n
let lowercase_ascii c = if 'A' <= c && c <= 'Z' then _char (code c + 32) else c
let uppercase_ascii c = if 'a' <= c && c <= 'z' then _char (code c - 32) else c

(* These two are for Latin-1. *)
let lowercase c = if '\192' <= c && c <= '\222' && c <> '\215' then _char (code c + 32) else lowercase_ascii c
let uppercase c = if '\224' <= c && c <= '\254' && c <> '\247' then _char (code c - 32) else uppercase_ascii c
let equal (a : char) b = a = b

(* The difference, and not just its sign, as in OCaml. *)
let compare a b = code a - code b

(* How [c] is written between two of [quote]. *)
let _escape quote c =
  let digit n = _char (48 + _mod n 10) in
  if c = quote || c = '\\' then [ '\\'; c ]
  else if ' ' <= c && c <= '~' then [ c ]
  else if c = '\n' then [ '\\'; 'n' ]
  else if c = '\t' then [ '\\'; 't' ]
  else if c = '\r' then [ '\\'; 'r' ]
  else if c = '\b' then [ '\\'; 'b' ]
  else [ '\\'; digit (_div (code c) 100); digit (_div (code c) 10); digit (code c) ]

(* Negative for a character that is no digit in any base up to 16. *)
let _digit c =
  if '0' <= c && c <= '9' then code c - 48
  else if 'a' <= c && c <= 'f' then code c - 87
  else if 'A' <= c && c <= 'F' then code c - 55
  else -1

let escaped c = _implode (_escape '\'' c)
let hash (c : char) = Hashtbl.hash c
let seeded_hash seed (c : char) = Hashtbl.seeded_hash seed c
