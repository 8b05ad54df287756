(* Integers of 64 bits, which wrap. *)

type t = nativeint

external add : nativeint -> nativeint -> nativeint = "%fixed:add:nativeint"
external sub : nativeint -> nativeint -> nativeint = "%fixed:sub:nativeint"
external mul : nativeint -> nativeint -> nativeint = "%fixed:mul:nativeint"
external _quotient : nativeint -> nativeint -> nativeint = "%fixed:div:nativeint"
external _remainder : nativeint -> nativeint -> nativeint = "%fixed:rem:nativeint"
external logand : nativeint -> nativeint -> nativeint = "%fixed:and:nativeint"
external logor : nativeint -> nativeint -> nativeint = "%fixed:or:nativeint"
external logxor : nativeint -> nativeint -> nativeint = "%fixed:xor:nativeint"
external _shl : nativeint -> int -> nativeint = "%fixed:shl:nativeint"
external _sar : nativeint -> int -> nativeint = "%fixed:sar:nativeint"
external _shr : nativeint -> int -> nativeint = "%fixed:shr:nativeint"
external of_int : int -> nativeint = "%convert:nativeint"
external to_int : nativeint -> int = "%convert:int"
external of_int32 : int32 -> nativeint = "%convert:nativeint"
external to_int32 : nativeint -> int32 = "%convert:int32"

let zero = 0n
let one = 1n
let minus_one = -1n
let max_int = 9223372036854775807n
let min_int = -9223372036854775808n
let size = 64
let neg n = sub 0n n
let succ n = add n 1n
let pred n = sub n 1n
let abs n = if n >= 0n then n else neg n
let lognot n = sub (-1n) n

let div a b = if b = 0n then raise Division_by_zero else if b = -1n then neg a else _quotient a b
[@@verify.kind "division"]

let rem a b = if b = 0n then raise Division_by_zero else if b = -1n then 0n else _remainder a b
[@@verify.kind "division"]

(* OCaml leaves other counts unspecified, and its compilers differ on them. *)
let _shift_count k = if k < 0 || k >= 64 then _give_up () else k
let shift_left n k = _shl n (_shift_count k)
let shift_right n k = _sar n (_shift_count k)
let shift_right_logical n k = _shr n (_shift_count k)
let equal (a : nativeint) b = a = b
let compare (a : nativeint) b = compare a b
let min (a : nativeint) b = if a <= b then a else b
let max (a : nativeint) b = if a >= b then a else b
let unsigned_compare a b = compare (add a min_int) (add b min_int)

(* Halving makes the dividend positive, and leaves the quotient at most one short. Hacker's Delight, 9-3. *)
let unsigned_div a b =
  if b < 0n then if unsigned_compare a b < 0 then 0n else 1n
  else
    let near = _shl (div (_shr a 1) b) 1 in
    if unsigned_compare (sub a (mul near b)) b < 0 then near else succ near
[@@verify.kind "division"]

let unsigned_rem a b = sub a (mul (unsigned_div a b) b) [@@verify.kind "division"]
let unsigned_to_int n = if 0n <= n && n <= 0x3FFFFFFFFFFFFFFFn then Some (to_int n) else None
let hash (n : nativeint) = Hashtbl.hash n
let seeded_hash seed (n : nativeint) = Hashtbl.seeded_hash seed n
let _anything () = let n : nativeint = _any () in _assume (min_int <= n && n <= max_int); n
let of_float x = Int64.to_nativeint (Int64.of_float x)
let to_float n = Int64.to_float (Int64.of_nativeint n)
let to_string (n : nativeint) = if _running () then _format_int "%d" n else _any_nonempty ()
external format : string -> nativeint -> string = "%unmodelled"

let of_string_opt s =
  if _running () then Option.map Int64.to_nativeint (Int64._parse 64 s) else if _any_bool () then Some (_anything ())
  else None

let of_string s = match of_string_opt s with Some n -> n | None -> raise (Failure "Nativeint.of_string")
[@@verify.parses]
