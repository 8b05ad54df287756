(* Integers of 32 bits, which wrap. *)

type t = int32

external add : int32 -> int32 -> int32 = "%fixed:add:int32"
external sub : int32 -> int32 -> int32 = "%fixed:sub:int32"
external mul : int32 -> int32 -> int32 = "%fixed:mul:int32"
external _quotient : int32 -> int32 -> int32 = "%fixed:div:int32"
external _remainder : int32 -> int32 -> int32 = "%fixed:rem:int32"
external logand : int32 -> int32 -> int32 = "%fixed:and:int32"
external logor : int32 -> int32 -> int32 = "%fixed:or:int32"
external logxor : int32 -> int32 -> int32 = "%fixed:xor:int32"
external _shl : int32 -> int -> int32 = "%fixed:shl:int32"
external _sar : int32 -> int -> int32 = "%fixed:sar:int32"
external _shr : int32 -> int -> int32 = "%fixed:shr:int32"
external of_int : int -> int32 = "%convert:int32"
external to_int : int32 -> int = "%convert:int"
external _bits : float -> int32 = "%native:bits_of_float32"
external _of_bits : int32 -> float = "%native:float_of_bits32"

let zero = 0l
let one = 1l
let minus_one = -1l
let max_int = 2147483647l
let min_int = -2147483648l
let neg n = sub 0l n
let succ n = add n 1l
let pred n = sub n 1l
let abs n = if n >= 0l then n else neg n
let lognot n = sub (-1l) n

let div a b = if b = 0l then raise Division_by_zero else if b = -1l then neg a else _quotient a b
[@@verify.kind "division"]

let rem a b = if b = 0l then raise Division_by_zero else if b = -1l then 0l else _remainder a b
[@@verify.kind "division"]

(* OCaml leaves other counts unspecified, and its compilers differ on them. *)
let _shift_count k = if k < 0 || k >= 32 then _give_up () else k
let shift_left n k = _shl n (_shift_count k)
let shift_right n k = _sar n (_shift_count k)
let shift_right_logical n k = _shr n (_shift_count k)
let equal (a : int32) b = a = b
let compare (a : int32) b = compare a b
let min (a : int32) b = if a <= b then a else b
let max (a : int32) b = if a >= b then a else b
let unsigned_compare a b = compare (add a min_int) (add b min_int)

(* Halving makes the dividend positive, and leaves the quotient at most one short. Hacker's Delight, 9-3. *)
let unsigned_div a b =
  if b < 0l then if unsigned_compare a b < 0 then 0l else 1l
  else
    let near = _shl (div (_shr a 1) b) 1 in
    if unsigned_compare (sub a (mul near b)) b < 0 then near else succ near
[@@verify.kind "division"]

let unsigned_rem a b = sub a (mul (unsigned_div a b) b) [@@verify.kind "division"]
let unsigned_to_int n = Some (if n < 0l then to_int n + 0x100000000 else to_int n)
let hash (n : int32) = Hashtbl.hash n
let seeded_hash seed (n : int32) = Hashtbl.seeded_hash seed n
let _anything () = of_int (_any_between (-0x80000000) 0x7FFFFFFF)

(* The result is unspecified outside the range. *)
let of_float x =
  if not (_running ()) then _anything ()
  else if -2147483649.0 < x && x < 2147483648.0 then of_int (int_of_float x)
  else _give_up ()

let to_float n = float_of_int (to_int n)
let bits_of_float x = if _running () then _bits x else _anything ()
let float_of_bits n = if _running () then _of_bits n else (_any () : float)
let to_string (n : int32) = if _running () then _format_int "%d" n else _any_nonempty ()
external format : string -> int32 -> string = "%unmodelled"

let of_string_opt s =
  if _running () then Option.map Int64.to_int32 (Int64._parse 32 s) else if _any_bool () then Some (_anything ())
  else None

let of_string s = match of_string_opt s with Some n -> n | None -> raise (Failure "Int32.of_string") [@@verify.parses]
