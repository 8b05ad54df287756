(* In proofs a string is a list of characters. The messages that name Bytes are OCaml's own. *)

type t = string

let empty = ""
let length s = if _running () then _string_length s else if _coarse () then _size s else List.length (_explode s)

(* A negative index runs off the end too. *)
let rec _at chars i =
  match chars with
  | [] -> raise (Invalid_argument "index out of bounds")
  | c :: rest -> if i = 0 then c else _at rest (i - 1)

let get s i =
  if _exact () then _at (_explode s) i
  else if i < 0 || i >= length s then raise (Invalid_argument "index out of bounds")
  else if _running () then _string_get s i
  else _any_char ()
[@@verify.kind "index"]

let unsafe_get s i = get s i [@@verify.kind "index"]
let rec _repeat n c = if n <= 0 then [] else c :: _repeat (n - 1) c

let make n c =
  if _is_bad_string_size n then raise (Invalid_argument "Bytes.create")
  else if _running () then _freeze (_bytes_make n c)
  else if _coarse () then _string_of_size n
  else _implode (_repeat n c)

let init n f = if _is_bad_string_size n then raise (Invalid_argument "Bytes.create") else _implode (List.init n f)
let cat a b = a ^ b
let rec _joined separator = function [] -> "" | [ s ] -> s | s :: rest -> s ^ separator ^ _joined separator rest

let concat separator parts =
  match parts with
  | first :: rest when _running () ->
      let gap = length separator in
      let whole = _bytes_make (List.fold_left (fun n s -> n + gap + length s) (length first) rest) ' ' in
      let put at s = _blit_string s 0 whole at (length s); at + length s in
      ignore (List.fold_left (fun at s -> put (put at separator) s) (put 0 first) rest);
      _freeze whole
  | _ -> _joined separator parts

let rec _drop n chars = match chars with _ :: rest when n > 0 -> _drop (n - 1) rest | _ -> chars
let rec _take n chars = match chars with c :: rest when n > 0 -> c :: _take (n - 1) rest | _ -> []

let _sub s start count =
  if _running () then (let part = _bytes_make count ' ' in _blit_string s start part 0 count; _freeze part)
  else if _coarse () then _string_of_size count
  else _implode (_take count (_drop start (_explode s)))

let sub s start count =
  if _outside (length s) start count then raise (Invalid_argument "String.sub / Bytes.sub") else _sub s start count

let _from s start = _sub s start (length s - start)

(* The first field and the others apart, since there is always a first. *)
let rec _fields separator = function
  | [] -> ([], [])
  | c :: rest ->
      let first, others = _fields separator rest in
      if c = separator then ([], _implode first :: others) else (c :: first, others)

let rec _fields_before separator s i stop later =
  if i < 0 then _sub s 0 stop :: later
  else if _string_get s i <> separator then _fields_before separator s (i - 1) stop later
  else _fields_before separator s (i - 1) i (_sub s (i + 1) (stop - i - 1) :: later)

let split_on_char separator s =
  if _running () then _fields_before separator s (length s - 1) (length s) []
  else
    let first, others = _fields separator (_explode s) in
    _implode first :: others

let _is_space c = c = ' ' || c = '\t' || c = '\n' || c = '\012' || c = '\r'
let rec _trim_start chars = match chars with c :: rest when _is_space c -> _trim_start rest | _ -> chars

let rec _trim_end = function
  | [] -> []
  | c :: rest -> ( match _trim_end rest with [] when _is_space c -> [] | kept -> c :: kept)

let trim s =
  if _running () then _implode (List.rev (_trim_start (List.rev (_trim_start (_explode s)))))
  else if _coarse () then _string_of_size (_any_between 0 (_size s))
  else _implode (_trim_end (_trim_start (_explode s)))

let escaped s =
  if _coarse () then _string_of_size (_any_between (_size s) (4 * _size s))
  else _implode (List.concat_map (fun c -> Char._escape '"' c) (_explode s))

(* Iterating *)

let iter f s = List.iter f (_explode s)
let iteri f s = List.iteri f (_explode s)
let map f s = _implode (List.map f (_explode s))
let mapi f s = _implode (List.mapi f (_explode s))
let fold_left f state s = List.fold_left f state (_explode s)
let fold_right f s state = List.fold_right f (_explode s) state
let for_all p s = List.for_all p (_explode s)
let exists p s = List.exists p (_explode s)
let _recase f s = if _coarse () then _string_of_size (_size s) else map f s
let uppercase_ascii s = _recase Char.uppercase_ascii s
let lowercase_ascii s = _recase Char.lowercase_ascii s
let _map_first f s = match _explode s with [] -> s | c :: rest -> _implode (f c :: rest)
let capitalize_ascii s = _map_first Char.uppercase_ascii s
let uncapitalize_ascii s = _map_first Char.lowercase_ascii s

let rec _seq_from s i () = if i >= length s then Seq.Nil else Seq.Cons (get s i, _seq_from s (i + 1))
let rec _seqi_from s i () = if i >= length s then Seq.Nil else Seq.Cons ((i, get s i), _seqi_from s (i + 1))
let to_seq s : char Seq.t = _seq_from s 0
let to_seqi s : (int * char) Seq.t = _seqi_from s 0
let of_seq chars = _implode (List.of_seq chars)

(* Searching. A position of -1 means that the character is absent. *)

let rec _first wanted i = function [] -> -1 | c :: rest -> if c = wanted then i else _first wanted (i + 1) rest

let rec _last wanted i = function
  | [] -> -1
  | c :: rest ->
      let later = _last wanted (i + 1) rest in
      if later < 0 && c = wanted then i else later

let rec _scan s c i stop step =
  if i = stop then -1 else if _string_get s i = c then i else _scan s c (i + step) stop step

let _forward s start c =
  if _running () then _scan s c start (length s) 1
  else if _exact () then _first c start (_drop start (_explode s))
  else if _any_bool () then -1
  else _any_between start (_size s - 1)

let _backward s start c =
  if _running () then _scan s c start (-1) (-1)
  else if _exact () then _last c 0 (_take (start + 1) (_explode s))
  else _any_between (-1) start

let _index s c = if _exact () then _first c 0 (_explode s) else _forward s 0 c
let _rindex s c = if _exact () then _last c 0 (_explode s) else _backward s (length s - 1) c
let _found position = if position < 0 then raise Not_found else position
let _found_opt position = if position < 0 then None else Some position
let contains s c = if _exact () then List.mem c (_explode s) else _index s c >= 0
let index s c = _found (_index s c)
let index_opt s c = _found_opt (_index s c)
let rindex s c = _found (_rindex s c)
let rindex_opt s c = _found_opt (_rindex s c)
let _index_from message s i c = if i < 0 || i > length s then raise (Invalid_argument message) else _forward s i c
let _rindex_from message s i c = if i < -1 || i >= length s then raise (Invalid_argument message) else _backward s i c
let index_from s i c = _found (_index_from "String.index_from / Bytes.index_from" s i c)
let index_from_opt s i c = _found_opt (_index_from "String.index_from_opt / Bytes.index_from_opt" s i c)
let rindex_from s i c = _found (_rindex_from "String.rindex_from / Bytes.rindex_from" s i c)
let rindex_from_opt s i c = _found_opt (_rindex_from "String.rindex_from_opt / Bytes.rindex_from_opt" s i c)
let contains_from s i c = _index_from "String.contains_from / Bytes.contains_from" s i c >= 0

let rcontains_from s i c =
  if i < 0 || i >= length s then raise (Invalid_argument "String.rcontains_from / Bytes.rcontains_from")
  else _backward s i c >= 0

let starts_with ~prefix s = length prefix <= length s && _sub s 0 (length prefix) = prefix
let ends_with ~suffix s = length suffix <= length s && _from s (length s - length suffix) = suffix
let equal (a : string) b = a = b
let compare (a : string) b = compare a b
let hash (s : string) = Hashtbl.hash s
let seeded_hash seed (s : string) = Hashtbl.seeded_hash seed s
let of_bytes b = Bytes.to_string b
let to_bytes s = Bytes.of_string s
let blit s start target at count = Bytes.blit_string s start target at count
let unsafe_blit s start target at count = Bytes.unsafe_blit_string s start target at count

(* Binary data. The machine is little-endian. *)

let get_uint8 s i = int_of_char (get s i) [@@verify.kind "index"]
let get_int8 s i = let n = get_uint8 s i in if n < 128 then n else n - 256 [@@verify.kind "index"]
let get_uint16_le s i = let low = get_uint8 s i in low + (256 * get_uint8 s (i + 1)) [@@verify.kind "index"]
let get_uint16_be s i = let high = get_uint8 s i in (256 * high) + get_uint8 s (i + 1) [@@verify.kind "index"]
let get_int16_le s i = let n = get_uint16_le s i in if n < 32768 then n else n - 65536 [@@verify.kind "index"]
let get_int16_be s i = let n = get_uint16_be s i in if n < 32768 then n else n - 65536 [@@verify.kind "index"]
let _get32_le s i = let low = get_uint16_le s i in low + (65536 * get_uint16_le s (i + 2))
let _get32_be s i = let high = get_uint16_be s i in (65536 * high) + get_uint16_be s (i + 2)
let get_int32_le s i = Int32.of_int (_get32_le s i) [@@verify.kind "index"]
let get_int32_be s i = Int32.of_int (_get32_be s i) [@@verify.kind "index"]
let get_int64_le s i = let low = _get32_le s i in Int64._of_halves (_get32_le s (i + 4)) low [@@verify.kind "index"]
let get_int64_be s i = let high = _get32_be s i in Int64._of_halves high (_get32_be s (i + 4)) [@@verify.kind "index"]
let get_uint16_ne s i = get_uint16_le s i [@@verify.kind "index"]
let get_int16_ne s i = get_int16_le s i [@@verify.kind "index"]
let get_int32_ne s i = get_int32_le s i [@@verify.kind "index"]
let get_int64_ne s i = get_int64_le s i [@@verify.kind "index"]

(* Unicode *)

let _bytes_from s i = ignore (get s i); fun k -> if i + k < length s then get_uint8 s (i + k) else -1
let get_utf_8_uchar s i = Uchar._decode_8 (_bytes_from s i) [@@verify.kind "index"]
let get_utf_16be_uchar s i = Uchar._decode_16 true (_bytes_from s i) [@@verify.kind "index"]
let get_utf_16le_uchar s i = Uchar._decode_16 false (_bytes_from s i) [@@verify.kind "index"]

let rec _valid_from decode s i =
  i >= length s
  || let d = decode s i in
     Uchar.utf_decode_is_valid d && _valid_from decode s (i + Uchar.utf_decode_length d)

let _valid decode s = if _running () then _valid_from decode s 0 else _any_bool ()
let is_valid_utf_8 s = _valid get_utf_8_uchar s
let is_valid_utf_16be s = _valid get_utf_16be_uchar s
let is_valid_utf_16le s = _valid get_utf_16le_uchar s

(* Removed in 5.0 *)

let create n = if _is_bad_string_size n then raise (Invalid_argument "String.create") else Bytes.create n
let set b i c = Bytes.set b i c [@@verify.kind "index"]
let unsafe_set b i c = Bytes.set b i c [@@verify.kind "index"]
let fill b start count c = Bytes.fill b start count c
let unsafe_fill b start count c = Bytes.fill b start count c
let copy s = _from s 0
let uppercase s = _recase Char.uppercase s
let lowercase s = _recase Char.lowercase s
let capitalize s = _map_first Char.uppercase s
let uncapitalize s = _map_first Char.lowercase s
