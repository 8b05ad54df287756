(* Booleans. *)

type t = bool = false | true

external not : bool -> bool = "%not"
external ( && ) : bool -> bool -> bool = "%and"
external ( || ) : bool -> bool -> bool = "%or"

let equal (a : bool) b = a = b
let compare (a : bool) b = compare a b
let to_int b = if b then 1 else 0
let to_string b = string_of_bool b
let to_float b = if b then 1. else 0.
let seeded_hash seed (b : bool) = Hashtbl.seeded_hash seed b
let hash (b : bool) = Hashtbl.hash b
