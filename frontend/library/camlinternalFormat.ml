(* What a format literal is made of, and the text of each conversion. *)

type ('b, 'c) piece = Literal of string | Text of string | Call of ('b -> 'c) | Flush

(* What Scanf reads from. [_refill] gives the next part of the input, which is empty at its end. *)
type scanner = {
  _source : string;
  _refill : unit -> string;
  _close : unit -> unit;
  mutable _part : string;
  mutable _next : int;
  mutable _consumed : int;
  mutable _ended : bool;
}
[@@verify.abstract]

(* A width or precision that is absent is -1. [_letter_at] is the place of the first character after them. *)
type conversion = { _flags : string; _width : int; _precision : int; _letter_at : int } [@@verify.abstract]

let rec _skip among s i = if i < String.length s && String.contains among s.[i] then _skip among s (i + 1) else i
let _number s start stop = _decimal 0 (_explode (String.sub s start (stop - start)))

let _parse text =
  let width_at = _skip "-+ #0_" text 1 in
  let dot = _skip "0123456789" text width_at in
  let letter = if text.[dot] = '.' then _skip "0123456789" text (dot + 1) else dot in
  {
    _flags = String.sub text 1 (width_at - 1);
    _width = (if dot = width_at then -1 else _number text width_at dot);
    _precision = (if letter = dot then -1 else _number text (dot + 1) letter);
    _letter_at = letter;
  }

let _has conversion flag = String.contains conversion._flags flag
let _letter text = text.[String.length text - 1]

(* A negative width pads on the right. A negative precision counts as its absolute value. *)
let _star text n =
  if _running () then
    let at = String.index text '*' in
    let sign = if n < 0 && text.[at - 1] <> '.' then "%-" else "%" in
    let digits = if n = 0 && text.[at - 1] <> '.' then "" else string_of_int (abs n) in
    sign ^ String.sub text 1 (at - 1) ^ digits ^ String._from text (at + 1)
  else _any_string ()

(* For a literal conversion that has only a width. *)
let _filler width s c = String.make (max 0 (width - String.length s)) c
let _pad_left width s = _filler width s ' ' ^ s
let _pad_right width s = s ^ _filler width s ' '

let _pad_zeros width s =
  match _explode s with
  | '-' :: digits -> "-" ^ _filler width s '0' ^ _implode digits
  | _ -> _filler width s '0' ^ s

let _pad conversion s =
  let spaces = String.make (max 0 (conversion._width - String.length s)) ' ' in
  if _has conversion '-' then s ^ spaces else spaces ^ s

(* Zeros go after a sign, or else after a 0x. *)
let _prefix s =
  if String.contains "+- " s.[0] then 1 else if String.length s > 1 && String.contains "xX" s.[1] then 2 else 0

let _zeros length s =
  String.sub s 0 (_prefix s) ^ String.make (max 0 (length - String.length s)) '0' ^ String._from s (_prefix s)

let _pad_number conversion s =
  if _has conversion '0' && not (_has conversion '-') then _zeros conversion._width s else _pad conversion s

(* The conversion for C, which has no width, since padding comes last. *)
let _bare conversion flags letter =
  let kept = List.filter (fun flag -> _has conversion flag) (_explode flags) in
  let precision = if conversion._precision < 0 then "" else "." ^ string_of_int conversion._precision in
  "%" ^ _implode kept ^ precision ^ String.make 1 letter

let _group s =
  let start = _skip "+- " s 0 in
  let mark i c = if i > start && _mod (String.length s - i) 3 = 0 then [ '_'; c ] else [ c ] in
  _implode (List.concat (List.mapi mark (_explode s)))

let _integer text n =
  let conversion = _parse text in
  let letter = match _letter text with 'l' | 'L' | 'n' | 'N' -> 'u' | letter -> letter in
  let decimal = String.contains "diu" letter in
  let flags = if letter = 'd' || letter = 'i' then "+ " else if decimal then "" else "#" in
  let digits = _format_int (_bare { conversion with _precision = -1 } flags letter) n in
  let digits = if decimal && _has conversion '#' then _group digits else digits in
  if conversion._precision < 0 then _pad_number conversion digits
  else _pad conversion (_zeros (_prefix digits + conversion._precision) digits)

(* Exact proofs follow a width of one digit. *)
let _is_width c = '1' <= c && c <= '9'
let _filler width c s = _implode (String._repeat (int_of_char width - 48 - String.length s) c)

let _int text (n : int) =
  if text = "%d" || text = "%i" then string_of_int n
  else if _running () then _integer text n
  else if _coarse () then _any_nonempty ()
  else
    match _explode text with
    | [ _; width; 'd' ] when _is_width width -> let s = string_of_int n in _filler width ' ' s ^ s
    | [ _; '-'; width; 'd' ] when _is_width width -> let s = string_of_int n in s ^ _filler width ' ' s
    | [ _; '0'; width; 'd' ] when _is_width width && n >= 0 -> let s = string_of_int n in _filler width '0' s ^ s
    | _ -> _any_nonempty ()

let _int32 text (n : int32) = if _running () then _integer text n else _any_nonempty ()
let _int64 text (n : int64) = if _running () then _integer text n else _any_nonempty ()
let _nativeint text (n : nativeint) = if _running () then _integer text n else _any_nonempty ()

(* As an OCaml literal. *)
let _float_literal conversion x =
  if x <> x then "nan"
  else if x > max_float then "infinity"
  else if x < -.max_float then "neg_infinity"
  else if _has conversion '#' then _format_float (_bare conversion "+ " 'h') x
  else
    let precise = { conversion with _precision = (if conversion._precision < 0 then 12 else conversion._precision) } in
    let s = _format_float (_bare precise "+ " 'g') x in
    if String.contains s '.' || String.contains s 'e' then s else s ^ "."

let _float text x =
  if _running () then
    let conversion = _parse text and letter = _letter text in
    _pad_number conversion
      (if letter = 'F' then _float_literal conversion x else _format_float (_bare conversion "+ " letter) x)
  else _any_nonempty ()

let _string text s =
  if text = "%s" then s
  else if _running () then
    (* OCaml takes a precision for a missing width. *)
    let conversion = _parse text in
    let missing = conversion._width < 0 && (_has conversion '-' || not (_has conversion '0')) in
    let width = if missing then conversion._precision else conversion._width in
    _pad { conversion with _width = width } (if _letter text = 'S' then "\"" ^ String.escaped s ^ "\"" else s)
  else if _coarse () then _string_of_size (_any_from (_size s))
  else
    match _explode text with
    | [ _; width; 's' ] when _is_width width -> _filler width ' ' s ^ s
    | [ _; '-'; width; 's' ] when _is_width width -> s ^ _filler width ' ' s
    | _ -> _any_string ()

let _char text c =
  if text = "%c" then _implode [ c ]
  else if not (_running ()) then _any_nonempty ()
  else if _letter text = 'C' then "'" ^ Char.escaped c ^ "'"
  else _implode [ c ]

let _bool text b =
  if text = "%b" || text = "%B" then string_of_bool b
  else if _running () then _pad (_parse text) (string_of_bool b)
  else _any_nonempty ()

(* Runs the %a and %t of output that goes nowhere. *)
let rec _call_all target = function
  | [] -> ()
  | Call (f : _ -> unit) :: rest -> f target; _call_all target rest
  | _ :: rest -> _call_all target rest
