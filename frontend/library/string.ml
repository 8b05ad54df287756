(* In proofs a string is a list of characters. The messages that name Bytes are OCaml's own. *)

type t = string

let empty = ""
let length s = List.length (_explode s)

(* A negative index runs off the end too. *)
let rec _at chars i =
  match chars with
  | [] -> raise (Invalid_argument "index out of bounds")
  | c :: rest -> if i = 0 then c else _at rest (i - 1)

let get s i = _at (_explode s) i
let rec _repeat n c = if n <= 0 then [] else c :: _repeat (n - 1) c
let make n c = if n < 0 then raise (Invalid_argument "Bytes.create") else _implode (_repeat n c)
let init n f = if n < 0 then raise (Invalid_argument "Bytes.create") else _implode (List._init 0 n f)
let cat a b = a ^ b

let rec concat separator = function
  | [] -> ""
  | [ s ] -> s
  | s :: rest -> s ^ separator ^ concat separator rest

let rec _drop n chars = match chars with _ :: rest when n > 0 -> _drop (n - 1) rest | _ -> chars
let rec _take n chars = match chars with c :: rest when n > 0 -> c :: _take (n - 1) rest | _ -> []

let sub s start count =
  if start < 0 || count < 0 || start > length s - count then raise (Invalid_argument "String.sub / Bytes.sub")
  else _implode (_take count (_drop start (_explode s)))

(* The first field and the others apart, since there is always a first. *)
let rec _fields separator = function
  | [] -> ([], [])
  | c :: rest ->
      let first, others = _fields separator rest in
      if c = separator then ([], _implode first :: others) else (c :: first, others)

let split_on_char separator s =
  let first, others = _fields separator (_explode s) in
  _implode first :: others

let _is_space c = c = ' ' || c = '\t' || c = '\n' || c = '\012' || c = '\r'
let rec _trim_start chars = match chars with c :: rest when _is_space c -> _trim_start rest | _ -> chars

let rec _trim_end = function
  | [] -> []
  | c :: rest -> ( match _trim_end rest with [] when _is_space c -> [] | kept -> c :: kept)

let trim s = _implode (_trim_end (_trim_start (_explode s)))

(* Iterating *)

let iter f s = List.iter f (_explode s)
let iteri f s = List.iteri f (_explode s)
let map f s = _implode (List.map f (_explode s))
let mapi f s = _implode (List.mapi f (_explode s))
let fold_left f state s = List.fold_left f state (_explode s)
let fold_right f s state = List.fold_right f (_explode s) state
let for_all p s = List.for_all p (_explode s)
let exists p s = List.exists p (_explode s)
let uppercase_ascii s = map Char.uppercase_ascii s
let lowercase_ascii s = map Char.lowercase_ascii s
let _map_first f s = match _explode s with [] -> s | c :: rest -> _implode (f c :: rest)
let capitalize_ascii s = _map_first Char.uppercase_ascii s
let uncapitalize_ascii s = _map_first Char.lowercase_ascii s

(* Searching. A position of -1 means that the character is absent. *)

let rec _first wanted i = function [] -> -1 | c :: rest -> if c = wanted then i else _first wanted (i + 1) rest

let rec _last wanted i = function
  | [] -> -1
  | c :: rest ->
      let later = _last wanted (i + 1) rest in
      if later < 0 && c = wanted then i else later

let _found position = if position < 0 then raise Not_found else position
let _found_opt position = if position < 0 then None else Some position
let contains s c = List.mem c (_explode s)
let index s c = _found (_first c 0 (_explode s))
let index_opt s c = _found_opt (_first c 0 (_explode s))
let rindex s c = _found (_last c 0 (_explode s))
let rindex_opt s c = _found_opt (_last c 0 (_explode s))

let index_from s start c =
  if start < 0 || start > length s then raise (Invalid_argument "String.index_from / Bytes.index_from")
  else _found (_first c start (_drop start (_explode s)))

let index_from_opt s start c =
  if start < 0 || start > length s then raise (Invalid_argument "String.index_from_opt / Bytes.index_from_opt")
  else _found_opt (_first c start (_drop start (_explode s)))

let equal (a : string) b = a = b
let compare (a : string) b = compare a b
