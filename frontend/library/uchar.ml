(* Unicode scalar values, and the outcome of decoding one. *)

type t

external to_int : t -> int = "%identity"
external _of_int : int -> t = "%identity"

let is_valid n = (0 <= n && n <= 0xD7FF) || (0xE000 <= n && n <= 0x10FFFF)
let min = _of_int 0
let max = _of_int 0x10FFFF
let bom = _of_int 0xFEFF
let rep = _of_int 0xFFFD

let _sample_t (seed : int) : t = if is_valid seed then _of_int seed else min
[@@verify.shown "(let n = % in if $is_valid n then $of_int n else $min)"]

let _refuse before conversion n after =
  raise (Invalid_argument (if _running () then before ^ _format_int conversion n ^ after else _any_string ()))

let of_int n = if is_valid n then _of_int n else _refuse "" "%X" n " is not an Unicode scalar value"
let unsafe_of_int n = _of_int n

let succ u =
  let n = to_int u in
  if n = 0x10FFFF then raise (Invalid_argument "U+10FFFF has no successor")
  else _of_int (if n = 0xD7FF then 0xE000 else n + 1)

let pred u =
  let n = to_int u in
  if n = 0 then raise (Invalid_argument "U+0000 has no predecessor") else _of_int (if n = 0xE000 then 0xD7FF else n - 1)

let is_char u = to_int u < 256
let of_char c = _of_int (int_of_char c)
let to_char u = if is_char u then _char (to_int u) else _refuse "U+" "%04X" (to_int u) " is not a latin1 character"
let unsafe_to_char u = Char.unsafe_chr (to_int u)
let equal a b = to_int a = to_int b
let compare a b = compare (to_int a) (to_int b)

(* 5.3 changed it from the code to a real hash. *)
let hash u = if _running () then to_int u else _any_from 0
let seeded_hash seed (u : t) = Hashtbl.seeded_hash seed u

type utf_decode = { _valid : bool; _used : int; _decoded : t } [@@verify.abstract]

let utf_decode used u = { _valid = true; _used = used; _decoded = u }
let utf_decode_invalid used = { _valid = false; _used = used; _decoded = rep }
let utf_decode_is_valid d = d._valid
let utf_decode_length d = d._used
let utf_decode_uchar d = d._decoded

let utf_8_byte_length u =
  let n = to_int u in if n < 0x80 then 1 else if n < 0x800 then 2 else if n < 0x10000 then 3 else 4

let utf_16_byte_length u = if to_int u < 0x10000 then 2 else 4

let _utf_8 u =
  let n = to_int u in
  let tail bits = _char (0x80 + (bits land 63)) in
  if n < 0x80 then _implode [ _char n ]
  else if n < 0x800 then _implode [ _char (0xC0 + (n asr 6)); tail n ]
  else if n < 0x10000 then _implode [ _char (0xE0 + (n asr 12)); tail (n asr 6); tail n ]
  else _implode [ _char (0xF0 + _div n 0x40000); tail (n asr 12); tail (n asr 6); tail n ]

let _utf_16 big_endian u =
  let pair n later =
    let high = _char (n asr 8) and low = _char (n land 255) in
    if big_endian then high :: low :: later else low :: high :: later
  in
  let n = to_int u - 0x10000 in
  _implode (if n < 0 then pair (to_int u) [] else pair (0xD800 + (n asr 10)) (pair (0xDC00 + _mod n 1024) []))

(* Decoding follows table 3-7 of the Unicode standard. [byte k] is the byte at offset k, or -1 past the end. *)

let rec _continue byte value used total low high =
  if used = total then utf_decode total (_of_int value)
  else
    let next = byte used in
    if next < low || next > high then utf_decode_invalid used
    else _continue byte ((64 * value) + next - 0x80) (used + 1) total 0x80 0xBF

let _decode_8 byte =
  let first = byte 0 in
  if first < 0x80 then utf_decode 1 (_of_int first)
  else if first < 0xC2 || first > 0xF4 then utf_decode_invalid 1
  else if first < 0xE0 then _continue byte (first - 0xC0) 1 2 0x80 0xBF
  else if first < 0xF0 then
    _continue byte (first - 0xE0) 1 3 (if first = 0xE0 then 0xA0 else 0x80) (if first = 0xED then 0x9F else 0xBF)
  else _continue byte (first - 0xF0) 1 4 (if first = 0xF0 then 0x90 else 0x80) (if first = 0xF4 then 0x8F else 0xBF)

let _decode_16 big_endian byte =
  let pair k = if big_endian then (256 * byte k) + byte (k + 1) else byte k + (256 * byte (k + 1)) in
  if byte 1 < 0 then utf_decode_invalid 1
  else
    let first = pair 0 in
    if first < 0xD800 || first > 0xDFFF then utf_decode 2 (_of_int first)
    else if first > 0xDBFF then utf_decode_invalid 2
    else if byte 3 < 0 then utf_decode_invalid (if byte 2 < 0 then 2 else 3)
    else
      let second = pair 2 in
      if second < 0xDC00 || second > 0xDFFF then utf_decode_invalid 2
      else utf_decode 4 (_of_int (0x10000 + (1024 * (first - 0xD800)) + second - 0xDC00))
