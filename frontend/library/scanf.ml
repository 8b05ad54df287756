(* Formatted input. In proofs, a conversion gives any value or fails. *)

exception Scan_failure of string

let _scanner source refill close =
  { CamlinternalFormat._source = source; _refill = refill; _close = close; _part = ""; _next = 0; _consumed = 0;
    _ended = false }

let _of_string s = { (_scanner "unnamed character string" (fun () -> "") ignore) with CamlinternalFormat._part = s }

(* Like OCaml's, it takes up to 1024 characters from the channel at a time. *)
let _of_channel source channel = _scanner source (fun () -> _read channel 1024) (fun () -> close_in channel)
let _stdin = _of_channel "unnamed Stdlib input channel" stdin

(* The code of the next character, or -1 at the end. *)
let _peek (input : CamlinternalFormat.scanner) =
  if input._next >= String.length input._part then (input._part <- input._refill (); input._next <- 0);
  if input._part = "" then (input._ended <- true; -1) else int_of_char input._part.[input._next]

let _drop (input : CamlinternalFormat.scanner) = input._next <- input._next + 1; input._consumed <- input._consumed + 1
let _need input = let code = _peek input in if code < 0 then raise End_of_file else _char code
let _take input = let c = _need input in _drop input; c
let _fail message = raise (Scan_failure message)
let _quoted c = "'" ^ Char.escaped c ^ "'"
let _refill_freely (input : CamlinternalFormat.scanner) = while _any_bool () do ignore (input._refill ()) done

let _may_fail input =
  _refill_freely input;
  if _any_bool () then raise End_of_file else if _any_bool () then _fail (_any_string ())

let _at_end input = if _running () then _peek input < 0 else (_refill_freely input; _any_bool ())

module Scanning = struct
  type in_channel = CamlinternalFormat.scanner
  type scanbuf = in_channel
  type file_name = string

  let stdin : in_channel = _stdin [@@verify.input]
  let stdib : in_channel = _stdin [@@verify.input]
  let open_in name : in_channel = _of_channel name (open_in name) [@@verify.input]
  let open_in_bin name = open_in name [@@verify.input]
  let from_file name = open_in name [@@verify.input]
  let from_file_bin name = open_in name [@@verify.input]
  let close_in (input : in_channel) = input._close ()
  let from_string s : in_channel = _of_string s
  let from_channel channel : in_channel = _of_channel "unnamed Stdlib input channel" channel

  let from_function next : in_channel =
    _scanner "unnamed function" (fun () -> try _implode [ next () ] with End_of_file -> "") ignore

  let end_of_input (input : in_channel) = _at_end input [@@verify.input]
  let beginning_of_input (input : in_channel) = if _running () then input._consumed = 0 else _any_bool ()
  let name_of_input (input : in_channel) = input._source
end

(* Readers *)

let _is_blank c = c = ' ' || c = '\t' || c = '\n' || c = '\r'
let _next_is input wanted = let code = _peek input in code >= 0 && wanted (_char code)

let _expect input c =
  let found = _need input in
  if found = c then _drop input else _fail ("looking for " ^ _quoted c ^ ", found " ^ _quoted found)

let _match input c =
  if c = ' ' then while _next_is input _is_blank do _drop input done
  else begin
    if c = '\n' && _need input = '\r' then _drop input;
    _expect input c
  end

let _literal input text = if _running () then String.iter (fun c -> _match input c) text else _may_fail input
let _flush input = if not (_at_end input) then _fail "end of input not found"

(* What a conversion has read so far, and how much more it may read. *)
type token = { _input : CamlinternalFormat.scanner; _kept : Buffer.t; mutable _room : int } [@@verify.abstract]

let _token input (conversion : CamlinternalFormat.conversion) =
  { _input = input; _kept = Buffer.create 16; _room = (if conversion._width < 0 then max_int else conversion._width) }

let _skip token = token._room <- token._room - 1; _take token._input
let _keep token = Buffer.add_char token._kept (_skip token)
let _sees token wanted = token._room > 0 && _next_is token._input wanted
let _keep_one_of token among = _sees token (fun c -> String.contains among c) && (_keep token; true)
let _keep_while token wanted = while _sees token wanted do _keep token done
let _is_digit base c = let digit = Char._digit c in 0 <= digit && digit < base

let _keep_digits token base =
  while _sees token (fun c -> c = '_' || _is_digit base c) do
    if _need token._input = '_' then ignore (_skip token) else _keep token
  done

let _too_short what = _fail ("scanning of " ^ what ^ " failed: the specified length was too short for token")

let _need_digits token base =
  if token._room <= 0 then _too_short (if base = 10 then "decimal digits" else "digits");
  let c = _need token._input in
  let name = match base with 2 -> "valid binary" | 8 -> "valid octal" | 10 -> "decimal" | _ -> "valid hexadecimal" in
  if _is_digit base c then _keep_digits token base
  else _fail ("character " ^ _quoted c ^ " is not a " ^ name ^ " digit")

let _keep_sign token = ignore (_need token._input); ignore (_keep_one_of token "+-")

(* An integer, as a literal for [int_of_string]. *)
let _integer input text =
  let token = _token input (CamlinternalFormat._parse text) in
  let prefixed prefix base = Buffer.add_string token._kept prefix; _need_digits token base in
  (match CamlinternalFormat._letter text with
  | 'd' -> _keep_sign token; _need_digits token 10
  | 'u' -> prefixed "0u" 10
  | 'x' | 'X' -> prefixed "0x" 16
  | 'o' -> prefixed "0o" 8
  | 'i' ->
      _keep_sign token;
      if not (_keep_one_of token "0") then _need_digits token 10
      else if _keep_one_of token "xX" then _need_digits token 16
      else if _keep_one_of token "o" then _need_digits token 8
      else if _keep_one_of token "b" then _need_digits token 2
      else _keep_digits token 10
  | _ -> _give_up ());
  Buffer.contents token._kept

let _int (input : CamlinternalFormat.scanner) text =
  if not (_running ()) then (_may_fail input; (_any () : int))
  else if CamlinternalFormat._letter text = 'n' then input._consumed
  else int_of_string (_integer input text)

let _int32 input text =
  if _running () then Int32.of_string (_integer input text) else (_may_fail input; Int32._anything ())

let _int64 input text =
  if _running () then Int64.of_string (_integer input text) else (_may_fail input; Int64._anything ())

let _nativeint input text =
  if _running () then Nativeint.of_string (_integer input text) else (_may_fail input; Nativeint._anything ())

let _float input text =
  if _running () then begin
    let conversion = CamlinternalFormat._parse text in
    let token = _token input conversion in
    if conversion._precision >= 0 || not (String.contains "feEgG" (CamlinternalFormat._letter text)) then _give_up ();
    _keep_sign token;
    _keep_digits token 10;
    if _keep_one_of token "." && _sees token (fun c -> _is_digit 10 c) then _keep_digits token 10;
    if _keep_one_of token "eE" then (_keep_sign token; _need_digits token 10);
    float_of_string (Buffer.contents token._kept)
  end
  else (_may_fail input; (_any () : float))

(* The character that follows a backslash stands for. *)
let _escaped input =
  let digit base =
    let c = _take input in
    if _is_digit base c then Char._digit c else _give_up ()
  in
  match _need input with
  | '0' .. '9' ->
      let hundreds = digit 10 in
      let tens = digit 10 in
      Char.unsafe_chr ((100 * hundreds) + (10 * tens) + digit 10)
  | 'x' -> _drop input; let high = digit 16 in _char ((16 * high) + digit 16)
  | '\\' | '\'' | '"' -> _take input
  | 'n' -> _drop input; '\n'
  | 't' -> _drop input; '\t'
  | 'b' -> _drop input; '\b'
  | 'r' -> _drop input; '\r'
  | '\r' -> _give_up ()
  | c -> _fail ("illegal escape character " ^ _quoted c)

let _need_within what input =
  if _peek input < 0 then _fail ("scanning of " ^ what ^ " failed: premature end of file occurred before end of token")
  else _take input

let rec _string_rest input kept =
  match _need_within "a String" input with
  | '"' -> Buffer.contents kept
  | '\\' when _peek input < 0 -> _give_up ()
  | '\\' when _need input = '\n' ->
      _drop input;
      while _next_is input (fun c -> c = ' ') do _drop input done;
      _string_rest input kept
  | c -> Buffer.add_char kept (if c = '\\' then _escaped input else c); _string_rest input kept

(* Whether [c] is in the part of a range from [i] to [stop]. *)
let rec _in_range text i stop c =
  if i >= stop then false
  else if (text.[i] = '%' || text.[i] = '@') && i + 1 < stop && (text.[i + 1] = '%' || text.[i + 1] = '@') then
    if text.[i] = '%' then c = text.[i + 1] || _in_range text (i + 2) stop c else _give_up ()
  else if i + 2 < stop && text.[i + 1] = '-' then (text.[i] <= c && c <= text.[i + 2]) || _in_range text (i + 3) stop c
  else c = text.[i] || _in_range text (i + 1) stop c

let _string input text =
  if _running () then begin
    let conversion = CamlinternalFormat._parse text in
    let token = _token input conversion and at = conversion._letter_at in
    let negated = text.[at] = '[' && text.[at + 1] = '^' in
    let first = if negated then at + 2 else at + 1 in
    let last = if text.[at] = '[' then String.index_from text (first + 1) ']' else at in
    let stopper = if last + 2 < String.length text then Some text.[last + 2] else None in
    if text.[at] = 'S' then begin
      if conversion._width >= 0 then _give_up ();
      _expect input '"';
      let s = _string_rest input token._kept in
      _literal input (String._from text (at + 1));
      s
    end
    else begin
      let wanted c =
        if text.[at] = '[' then _in_range text first last c <> negated else stopper <> None || not (_is_blank c)
      in
      _keep_while token (fun c -> Some c <> stopper && wanted c);
      (match stopper with
      | Some c when (if text.[at] = '[' then _peek input >= 0 else _sees token (fun _ -> true)) -> _expect input c
      | _ -> ());
      Buffer.contents token._kept
    end
  end
  else (if text = "%s" then _refill_freely input else _may_fail input; _any_string ())

let _char input text =
  if not (_running ()) then (_may_fail input; _any_char ())
  else if CamlinternalFormat._letter text = 'c' then if String.contains text '0' then _need input else _take input
  else begin
    _expect input '\'';
    let c = _need_within "a Char" input in
    let c = if c <> '\\' then c else if _peek input < 0 then _give_up () else _escaped input in
    if _peek input < 0 then ignore (_need_within "a Char" input);
    _expect input '\'';
    c
  end

let _bool input (_ : string) =
  if _running () then begin
    let first = _need input in
    if first <> 't' && first <> 'f' then _fail ("the character " ^ _quoted first ^ " cannot start a boolean");
    let word = _string input (if first = 't' then "%4s" else "%5s") in
    match bool_of_string_opt word with Some b -> b | None -> _fail ("invalid boolean '" ^ word ^ "'")
  end
  else (_may_fail input; _any_bool ())

(* Scanning with a format *)

type ('a, 'b, 'c, 'd) scanner = ('a, Scanf.Scanning.in_channel, 'b, 'c, 'a -> 'd, 'd) format6 -> 'c
type ('a, 'b, 'c, 'd) scanner_opt = ('a, Scanf.Scanning.in_channel, 'b, 'c, 'a -> 'd option, 'd) format6 -> 'c

(* Nothing is read until the receiver is given. *)
let kscanf (input : Scanf.Scanning.in_channel) (failed : Scanf.Scanning.in_channel -> exn -> 'd)
    (format : ('a, Scanf.Scanning.in_channel, 'b, 'c, 'a -> 'd, 'd) format6) : 'c =
  _cast (fun (receiver : 'a) : 'd ->
      match format._scan input with
      | give -> _cast give receiver
      | exception ((Scan_failure _ | Failure _ | End_of_file) as problem) -> failed input problem)
[@@verify.parses]

let _bad_input (input : CamlinternalFormat.scanner) = function
  | Scan_failure why | Failure why ->
      _fail (if _running () then "scanf: bad input at char number " ^ string_of_int input._consumed ^ ": " ^ why
        else _any_string ())
  | _ -> raise End_of_file

let bscanf input format = kscanf input _bad_input format [@@verify.input]
let sscanf s format = kscanf (_of_string s) _bad_input format [@@verify.parses]
let scanf format = kscanf _stdin _bad_input format [@@verify.input]
let ksscanf s failed format = kscanf (_of_string s) failed format [@@verify.parses]

let bscanf_opt (input : Scanf.Scanning.in_channel)
    (format : ('a, Scanf.Scanning.in_channel, 'b, 'c, 'a -> 'd option, 'd) format6) : 'c =

  _cast (fun (receiver : 'a) : 'd option ->
      match format._scan input with
      | give -> Some (_cast give receiver)
      | exception (Scan_failure _ | Failure _ | End_of_file) -> None)
[@@verify.input]

let sscanf_opt s format = bscanf_opt (_of_string s) format
let scanf_opt format = bscanf_opt _stdin format [@@verify.input]

let unescaped s =
  let input = _of_string ("\"" ^ s ^ "\"") in
  try let text = _string input "%S" in _flush input; text with problem -> _bad_input input problem
[@@verify.parses]

external fscanf : in_channel -> ('a, 'b, 'c, 'd) scanner = "%unmodelled"
external kfscanf : in_channel -> (Scanf.Scanning.in_channel -> exn -> 'd) -> ('a, 'b, 'c, 'd) scanner = "%unmodelled"

external bscanf_format :
  Scanf.Scanning.in_channel -> ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (('a, 'b, 'c, 'd, 'e, 'f) format6 -> 'g) ->
      'g = "%unmodelled"

external sscanf_format :
  string -> ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (('a, 'b, 'c, 'd, 'e, 'f) format6 -> 'g) -> 'g = "%unmodelled"

external format_from_string :
  string -> ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('a, 'b, 'c, 'd, 'e, 'f) format6 = "%unmodelled"
