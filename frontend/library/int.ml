(* Integers. *)

type t = int

external neg : int -> int = "%neg:word"
external add : int -> int -> int = "%add:word"
external sub : int -> int -> int = "%sub:word"
external mul : int -> int -> int = "%mul:word"

let zero = 0
let one = 1
let minus_one = -1
let max_int = max_int
let min_int = min_int
let div a b = a / b [@@verify.kind "division"]
let rem a b = a mod b [@@verify.kind "division"]
let succ n = succ n
let pred n = pred n
let abs n = abs n
let logand a b = a land b
let logor a b = a lor b
let logxor a b = a lxor b
let lognot a = lnot a
let shift_left a k = a lsl k
let shift_right a k = a asr k
let shift_right_logical a k = a lsr k
let equal (a : int) b = a = b
let compare (a : int) b = compare a b
let min (a : int) b = min a b
let max (a : int) b = max a b
let to_string n = string_of_int n
let to_float n = float_of_int n
let of_float x = int_of_float x
let seeded_hash seed (n : int) = Hashtbl.seeded_hash seed n
let hash (n : int) = Hashtbl.hash n
