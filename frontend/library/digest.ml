(* MD5, after RFC 1321. In proofs, a digest is any 16 characters. *)

type t = string

let _word n = n land 0xFFFFFFFF
let _rotate n k = ((n land ((1 lsl (32 - k)) - 1)) lsl k) lor (n lsr (32 - k))

let _step block (a, b, c, d) i =
  let mixed, place, rotations =
    match i / 16 with
    | 0 -> (b land c lor (lnot b land d), i, "\007\012\017\022")
    | 1 -> (d land b lor (lnot d land c), (5 * i) + 1, "\005\009\014\020")
    | 2 -> (b lxor c lxor d, (3 * i) + 5, "\004\011\016\023")
    | _ -> (c lxor (b lor lnot d), 7 * i, "\006\010\015\021")
  in
  let constant = int_of_float (abs_float (sin (float (i + 1))) *. 4294967296.0) in
  let sum = _word (a + mixed + constant + String._get32_le block (4 * (place mod 16))) in
  (d, _word (b + _rotate sum (String.get_uint8 rotations (i mod 4))), b, c)

let rec _absorb s start (a, b, c, d) =
  if start = String.length s then [ a; b; c; d ]
  else
    let a', b', c', d' = List.fold_left (_step (String.sub s start 64)) (a, b, c, d) (List.init 64 (fun i -> i)) in
    _absorb s (start + 64) (_word (a + a'), _word (b + b'), _word (c + c'), _word (d + d'))

let _little_endian size n = String.init size (fun i -> _char ((n lsr (8 * i)) land 255))

let string s : t =
  if _running () then
    let n = String.length s in
    let padded = s ^ "\128" ^ String.make ((55 - n) land 63) '\000' ^ _little_endian 8 (8 * n) in
    String.concat "" (List.map (_little_endian 4) (_absorb padded 0 (0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476)))
  else let digest = _any_string () in _assume (String.length digest = 16); digest

let bytes b = string (Bytes._view b)

let substring s start count =
  if _outside (String.length s) start count then raise (Invalid_argument "Digest.substring")
  else string (String._sub s start count)

let subbytes b start count = substring (Bytes._view b) start count

let channel source count = string (if count < 0 then _read source max_int else _read_exactly source count)
[@@verify.input]

let file name = channel (open_in name) (-1) [@@verify.input]
let input source : t = _read_exactly source 16 [@@verify.input]
let output (_ : out_channel) (_ : t) = ()
let compare (a : t) b = compare a b
let equal (a : t) b = a = b

let to_hex (digest : t) =
  if String.length digest <> 16 then raise (Invalid_argument "Digest.to_hex");
  String.init 32 (fun i ->
        "0123456789abcdef".[(String.get_uint8 digest (i / 2) / if i mod 2 = 0 then 16 else 1) mod 16])

let from_hex s : t =
  let digit i = let n = Char._digit s.[i] in if n < 0 then raise (Invalid_argument "Digest.from_hex") else n in
  if String.length s <> 32 then raise (Invalid_argument "Digest.from_hex");
  String.init 16 (fun i -> _char ((16 * digit (2 * i)) + digit ((2 * i) + 1)))
[@@verify.parses]

let of_hex s = from_hex s [@@verify.parses]
