(* Integers of 64 bits, which wrap. *)

type t = int64

external add : int64 -> int64 -> int64 = "%fixed:add:int64"
external sub : int64 -> int64 -> int64 = "%fixed:sub:int64"
external mul : int64 -> int64 -> int64 = "%fixed:mul:int64"
external _quotient : int64 -> int64 -> int64 = "%fixed:div:int64"
external _remainder : int64 -> int64 -> int64 = "%fixed:rem:int64"
external logand : int64 -> int64 -> int64 = "%fixed:and:int64"
external logor : int64 -> int64 -> int64 = "%fixed:or:int64"
external logxor : int64 -> int64 -> int64 = "%fixed:xor:int64"
external _shl : int64 -> int -> int64 = "%fixed:shl:int64"
external _sar : int64 -> int -> int64 = "%fixed:sar:int64"
external _shr : int64 -> int -> int64 = "%fixed:shr:int64"
external of_int : int -> int64 = "%convert:int64"
external to_int : int64 -> int = "%convert:int"
external of_int32 : int32 -> int64 = "%convert:int64"
external to_int32 : int64 -> int32 = "%convert:int32"
external of_nativeint : nativeint -> int64 = "%convert:int64"
external to_nativeint : int64 -> nativeint = "%convert:nativeint"
external _bits : float -> int64 = "%native:bits_of_float"
external _of_bits : int64 -> float = "%native:float_of_bits"
external _truncate : float -> int64 = "%native:int64_of_float"
external _round : int64 -> float = "%native:float_of_int64"

let zero = 0L
let one = 1L
let minus_one = -1L
let max_int = 9223372036854775807L
let min_int = -9223372036854775808L
let neg n = sub 0L n
let succ n = add n 1L
let pred n = sub n 1L
let abs n = if n >= 0L then n else neg n
let lognot n = sub (-1L) n

let div a b = if b = 0L then raise Division_by_zero else if b = -1L then neg a else _quotient a b
[@@verify.kind "division"]

let rem a b = if b = 0L then raise Division_by_zero else if b = -1L then 0L else _remainder a b
[@@verify.kind "division"]

(* OCaml leaves other counts unspecified, and its compilers differ on them. *)
let _shift_count k = if k < 0 || k >= 64 then _give_up () else k
let shift_left n k = _shl n (_shift_count k)
let shift_right n k = _sar n (_shift_count k)
let shift_right_logical n k = _shr n (_shift_count k)
let equal (a : int64) b = a = b
let compare (a : int64) b = compare a b
let min (a : int64) b = if a <= b then a else b
let max (a : int64) b = if a >= b then a else b
let unsigned_compare a b = compare (add a min_int) (add b min_int)

(* Halving makes the dividend positive, and leaves the quotient at most one short. Hacker's Delight, 9-3. *)
let unsigned_div a b =
  if b < 0L then if unsigned_compare a b < 0 then 0L else 1L
  else
    let near = _shl (div (_shr a 1) b) 1 in
    if unsigned_compare (sub a (mul near b)) b < 0 then near else succ near
[@@verify.kind "division"]

let unsigned_rem a b = sub a (mul (unsigned_div a b) b) [@@verify.kind "division"]
let unsigned_to_int n = if 0L <= n && n <= 0x3FFFFFFFFFFFFFFFL then Some (to_int n) else None
let hash (n : int64) = Hashtbl.hash n
let seeded_hash seed (n : int64) = Hashtbl.seeded_hash seed n
let _anything () = let n : int64 = _any () in _assume (min_int <= n && n <= max_int); n
let _of_halves high low = add (mul (of_int high) 0x100000000L) (of_int low)
let _high_half n = to_int (_sar n 32)
let _low_half n = Int32.to_int (to_int32 n)

(* The result is unspecified outside the range. *)
let of_float x =
  if not (_running ()) then _anything ()
  else if -9223372036854775808.0 <= x && x < 9223372036854775808.0 then _truncate x
  else _give_up ()

let to_float n = if _running () then _round n else (_any () : float)
let bits_of_float x = if _running () then _bits x else _anything ()
let float_of_bits n = if _running () then _of_bits n else (_any () : float)
let to_string (n : int64) = if _running () then _format_int "%d" n else _any_nonempty ()
external format : string -> int64 -> string = "%unmodelled"

(* The digits from [i] on, as an unsigned number of 64 bits. *)
let rec _magnitude s i base value =
  if i = String.length s then Some value
  else if s.[i] = '_' then _magnitude s (i + 1) base value
  else
    let digit = of_int (Char._digit s.[i]) in
    if digit < 0L || digit >= base || unsigned_compare value (unsigned_div (sub (-1L) digit) base) > 0 then None
    else _magnitude s (i + 1) base (add (mul value base) digit)

(* For runs only: a literal that fits in [bits]. With a prefix, it may use the sign's bit too. *)
let _parse bits s =
  let at i = if i < String.length s then Char.lowercase_ascii s.[i] else '_' in
  let negative = at 0 = '-' in
  let start = if negative || at 0 = '+' then 1 else 0 in
  let prefix =
    if at start <> '0' then 0L else match at (start + 1) with 'x' -> 16L | 'o' -> 8L | 'b' -> 2L | 'u' -> 10L | _ -> 0L
  in
  let first = if prefix = 0L then start else start + 2 in
  let all = _shr (-1L) (64 - bits) in
  let largest = if prefix <> 0L then all else if negative then succ (_shr all 1) else _shr all 1 in
  match if at first = '_' then None else _magnitude s first (if prefix = 0L then 10L else prefix) 0L with
  | Some n when unsigned_compare n largest <= 0 ->
      Some (_sar (_shl (if negative then neg n else n) (64 - bits)) (64 - bits))
  | _ -> None

let of_string_opt s =
  if _running () then _parse 64 s else if _any_bool () then Some (_anything ()) else None

let of_string s = match of_string_opt s with Some n -> n | None -> raise (Failure "Int64.of_string") [@@verify.parses]
