(* In proofs, bytes are an array of characters. What only reads them is left to String. *)

type t = bytes

external length : bytes -> int = "%bytes_length"
external _get : bytes -> int -> char = "%bytes_get"
external _set : bytes -> int -> char -> unit = "%bytes_set"

let _check b i count = if i < 0 || i > length b - count then raise (Invalid_argument "index out of bounds")
let get b i = _check b i 1; _get b i [@@verify.kind "index"]
let set b i c = _check b i 1; _set b i c [@@verify.kind "index"]
let unsafe_get b i = get b i [@@verify.kind "index"]
let unsafe_set b i c = set b i c [@@verify.kind "index"]
let make n c = if _is_bad_string_size n then raise (Invalid_argument "Bytes.create") else _bytes_make n c
let empty = _bytes_make 0 ' '
let _scramble b start count = for i = start to start + count - 1 do _set b i (_any_char ()) done

(* The contents are unspecified. A run has zeros, as an emitted test does. *)
let create n =
  let b = make n '\000' in
  if not (_running ()) then _scramble b 0 n;
  b

let init n f =
  let b = make n '\000' in
  for i = 0 to n - 1 do _set b i (f i) done;
  b

let rec _chars b i stop = if i >= stop then [] else _get b i :: _chars b (i + 1) stop
let rec _write_chars b i = function [] -> () | c :: rest -> _set b i c; _write_chars b (i + 1) rest

let _read b start count =
  if _running () then String._sub (_freeze b) start count
  else if _coarse () then _string_of_size count
  else _implode (_chars b start (start + count))

let _write s start b at count =
  if _running () then _blit_string s start b at count
  else if _coarse () then _scramble b at count
  else _write_chars b at (_explode (String._sub s start count))

let to_string b = _read b 0 (length b)

let of_string s =
  let n = String.length s in
  let b = _bytes_make n '\000' in
  _write s 0 b 0 n;
  b

(* Proofs copy, so they take it that the bytes do not change afterwards, as OCaml's manual demands. *)
let _view b = if _running () then _freeze b else to_string b
let unsafe_to_string b = _view b
let unsafe_of_string s = if _running () then _thaw s else of_string s
let copy b = of_string (_view b)

let sub_string b start count =
  if _outside (length b) start count then raise (Invalid_argument "String.sub / Bytes.sub") else _read b start count

let sub b start count = unsafe_of_string (sub_string b start count)

let fill b start count c =
  if _outside (length b) start count then raise (Invalid_argument "String.fill / Bytes.fill");
  for i = start to start + count - 1 do _set b i c done

let blit source start target at count =
  if _outside (length source) start count || _outside (length target) at count then
    raise (Invalid_argument "Bytes.blit");
  _write (_read source start count) 0 target at count

let blit_string s start target at count =
  if _outside (String.length s) start count || _outside (length target) at count then
    raise (Invalid_argument "String.blit / Bytes.blit_string");
  _write s start target at count

let unsafe_fill b start count c = fill b start count c
(* Copying nothing touches nothing, wherever it starts. *)
let unsafe_blit source start target at count = if count <> 0 then blit source start target at count
let unsafe_blit_string s start target at count = if count <> 0 then blit_string s start target at count

let extend b left right =
  let extended = create (length b + left + right) in
  let start = max 0 (-left) and at = max 0 left in
  let count = min (length b - start) (length extended - at) in
  if count > 0 then blit b start extended at count;
  extended

let cat a b = unsafe_of_string (_view a ^ _view b)
let concat separator parts = unsafe_of_string (String.concat (_view separator) (List.map _view parts))
let split_on_char separator b = List.map of_string (String.split_on_char separator (_view b))
let trim b = of_string (String.trim (_view b))
let escaped b = of_string (String.escaped (_view b))
let uppercase_ascii b = of_string (String.uppercase_ascii (_view b))
let lowercase_ascii b = of_string (String.lowercase_ascii (_view b))
let capitalize_ascii b = of_string (String.capitalize_ascii (_view b))
let uncapitalize_ascii b = of_string (String.uncapitalize_ascii (_view b))
let uppercase b = of_string (String.uppercase (_view b))
let lowercase b = of_string (String.lowercase (_view b))
let capitalize b = of_string (String.capitalize (_view b))
let uncapitalize b = of_string (String.uncapitalize (_view b))

(* Iterating. A callback may write the bytes that come later. *)

let iter (f : char -> unit) b = for i = 0 to length b - 1 do f (_get b i) done
let iteri (f : int -> char -> unit) b = for i = 0 to length b - 1 do f i (_get b i) done
let map f b = init (length b) (fun i -> f (_get b i))
let mapi f b = init (length b) (fun i -> f i (_get b i))
let rec _fold_up f state b i = if i >= length b then state else _fold_up f (f state (_get b i)) b (i + 1)
let rec _fold_down f b i state = if i < 0 then state else _fold_down f b (i - 1) (f (_get b i) state)
let fold_left f state b = _fold_up f state b 0
let fold_right f b state = _fold_down f b (length b - 1) state
let rec _all_from p b i = i >= length b || (p (_get b i) && _all_from p b (i + 1))
let for_all p b = _all_from p b 0
let exists p b = not (_all_from (fun c -> not (p c)) b 0)
let rec _seq_from b i () = if i >= length b then Seq.Nil else Seq.Cons (_get b i, _seq_from b (i + 1))
let rec _seqi_from b i () = if i >= length b then Seq.Nil else Seq.Cons ((i, _get b i), _seqi_from b (i + 1))
let to_seq b : char Seq.t = _seq_from b 0
let to_seqi b : (int * char) Seq.t = _seqi_from b 0
let of_seq chars = of_string (String.of_seq chars)

(* Searching and comparing *)

let index b c = String.index (_view b) c
let index_opt b c = String.index_opt (_view b) c
let rindex b c = String.rindex (_view b) c
let rindex_opt b c = String.rindex_opt (_view b) c
let contains b c = String.contains (_view b) c
let index_from b i c = String.index_from (_view b) i c
let index_from_opt b i c = String.index_from_opt (_view b) i c
let rindex_from b i c = String.rindex_from (_view b) i c
let rindex_from_opt b i c = String.rindex_from_opt (_view b) i c
let contains_from b i c = String.contains_from (_view b) i c
let rcontains_from b i c = String.rcontains_from (_view b) i c
let starts_with ~prefix b = String.starts_with ~prefix:(_view prefix) (_view b)
let ends_with ~suffix b = String.ends_with ~suffix:(_view suffix) (_view b)
let equal a b = String.equal (_view a) (_view b)
let compare a b = String.compare (_view a) (_view b)

(* Binary data. The machine is little-endian. *)

let get_uint8 b i = int_of_char (get b i) [@@verify.kind "index"]
let get_int8 b i = let n = get_uint8 b i in if n < 128 then n else n - 256 [@@verify.kind "index"]
let get_uint16_le b i = let low = get_uint8 b i in low + (256 * get_uint8 b (i + 1)) [@@verify.kind "index"]
let get_uint16_be b i = let high = get_uint8 b i in (256 * high) + get_uint8 b (i + 1) [@@verify.kind "index"]
let get_int16_le b i = let n = get_uint16_le b i in if n < 32768 then n else n - 65536 [@@verify.kind "index"]
let get_int16_be b i = let n = get_uint16_be b i in if n < 32768 then n else n - 65536 [@@verify.kind "index"]
let _get32_le b i = let low = get_uint16_le b i in low + (65536 * get_uint16_le b (i + 2))
let _get32_be b i = let high = get_uint16_be b i in (65536 * high) + get_uint16_be b (i + 2)
let get_int32_le b i = Int32.of_int (_get32_le b i) [@@verify.kind "index"]
let get_int32_be b i = Int32.of_int (_get32_be b i) [@@verify.kind "index"]
let get_int64_le b i = let low = _get32_le b i in Int64._of_halves (_get32_le b (i + 4)) low [@@verify.kind "index"]
let get_int64_be b i = let high = _get32_be b i in Int64._of_halves high (_get32_be b (i + 4)) [@@verify.kind "index"]
let get_uint16_ne b i = get_uint16_le b i [@@verify.kind "index"]
let get_int16_ne b i = get_int16_le b i [@@verify.kind "index"]
let get_int32_ne b i = get_int32_le b i [@@verify.kind "index"]
let get_int64_ne b i = get_int64_le b i [@@verify.kind "index"]
let _put b i n = _set b i (_char (n land 255))
let set_int8 b i n = _check b i 1; _put b i n [@@verify.kind "index"]
let set_int16_le b i n = _check b i 2; _put b i n; _put b (i + 1) (n asr 8) [@@verify.kind "index"]
let set_int16_be b i n = _check b i 2; _put b i (n asr 8); _put b (i + 1) n [@@verify.kind "index"]
let _set32_le b i n = _check b i 4; set_int16_le b i n; set_int16_le b (i + 2) (n asr 16)
let _set32_be b i n = _check b i 4; set_int16_be b i (n asr 16); set_int16_be b (i + 2) n
let set_int32_le b i n = _set32_le b i (Int32.to_int n) [@@verify.kind "index"]
let set_int32_be b i n = _set32_be b i (Int32.to_int n) [@@verify.kind "index"]

let set_int64_le b i n = _check b i 8; _set32_le b i (Int64._low_half n); _set32_le b (i + 4) (Int64._high_half n)
[@@verify.kind "index"]

let set_int64_be b i n = _check b i 8; _set32_be b i (Int64._high_half n); _set32_be b (i + 4) (Int64._low_half n)
[@@verify.kind "index"]

let set_uint8 b i n = set_int8 b i n [@@verify.kind "index"]
let set_uint16_le b i n = set_int16_le b i n [@@verify.kind "index"]
let set_uint16_be b i n = set_int16_be b i n [@@verify.kind "index"]
let set_uint16_ne b i n = set_int16_le b i n [@@verify.kind "index"]
let set_int16_ne b i n = set_int16_le b i n [@@verify.kind "index"]
let set_int32_ne b i n = set_int32_le b i n [@@verify.kind "index"]
let set_int64_ne b i n = set_int64_le b i n [@@verify.kind "index"]

(* Unicode *)

let get_utf_8_uchar b i = String.get_utf_8_uchar (_view b) i [@@verify.kind "index"]
let get_utf_16be_uchar b i = String.get_utf_16be_uchar (_view b) i [@@verify.kind "index"]
let get_utf_16le_uchar b i = String.get_utf_16le_uchar (_view b) i [@@verify.kind "index"]
let is_valid_utf_8 b = String.is_valid_utf_8 (_view b)
let is_valid_utf_16be b = String.is_valid_utf_16be (_view b)
let is_valid_utf_16le b = String.is_valid_utf_16le (_view b)

let _set_encoded b i code =
  let count = String.length code in
  _check b i 1;
  if count > length b - i then 0 else (_write code 0 b i count; count)

let set_utf_8_uchar b i u = _set_encoded b i (Uchar._utf_8 u) [@@verify.kind "index"]
let set_utf_16be_uchar b i u = _set_encoded b i (Uchar._utf_16 true u) [@@verify.kind "index"]
let set_utf_16le_uchar b i u = _set_encoded b i (Uchar._utf_16 false u) [@@verify.kind "index"]
