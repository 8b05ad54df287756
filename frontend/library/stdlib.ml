(* Open in every program. Names that start with an underscore are private to the library. *)

external _running : unit -> bool = "%running"
external _exact : unit -> bool = "%exact"
external _coarse : unit -> bool = "%coarse"
external _wraps : unit -> bool = "%wraps"
external _cast : 'a -> 'b = "%identity"
external _any : unit -> 'a = "%any"
external _assume : bool -> unit = "%assume"
external _size : 'a -> int = "%size"
external _give_up : unit -> 'a = "%give_up"

type 'a ref = { mutable contents : 'a }
type ('a, 'b) result = Ok of 'a | Error of 'b

exception Exit

external raise : exn -> 'a = "%raise" [@@verify.kind "raise"]
external raise_notrace : exn -> 'a = "%raise" [@@verify.kind "raise"]
external exit : int -> 'a = "%exit"
external at_exit : (unit -> unit) -> unit = "%unmodelled"
external do_at_exit : unit -> unit = "%unmodelled"

let failwith message = raise (Failure message) [@@verify.kind "raise"]
let invalid_arg message = raise (Invalid_argument message) [@@verify.kind "raise"]

external ( = ) : 'a -> 'a -> bool = "%equal"
external ( <> ) : 'a -> 'a -> bool = "%not_equal"
external ( < ) : 'a -> 'a -> bool = "%less"
external ( <= ) : 'a -> 'a -> bool = "%less_equal"
external ( > ) : 'a -> 'a -> bool = "%greater"
external ( >= ) : 'a -> 'a -> bool = "%greater_equal"
external compare : 'a -> 'a -> int = "%compare"
external ( == ) : 'a -> 'a -> bool = "%same"
external not : bool -> bool = "%not"
external ( && ) : bool -> bool -> bool = "%and"
external ( & ) : bool -> bool -> bool = "%and"
external ( || ) : bool -> bool -> bool = "%or"
external ( or ) : bool -> bool -> bool = "%or"
external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "%apply"
external ( |> ) : 'a -> ('a -> 'b) -> 'b = "%revapply"

let ( != ) a b = not (a == b)
let min a b = if a <= b then a else b
let max a b = if a >= b then a else b

external ( + ) : int -> int -> int = "%add"
external ( - ) : int -> int -> int = "%sub"
external ( * ) : int -> int -> int = "%mul"
external ( ~- ) : int -> int = "%neg"
external _div : int -> int -> int = "%div"
external _mod : int -> int -> int = "%mod"

(* The operators above are mathematical in the library. These are what a program's own mean. *)
external _word_add : int -> int -> int = "%add:word"
external _word_sub : int -> int -> int = "%sub:word"
external _word_mul : int -> int -> int = "%mul:word"
external _word_neg : int -> int = "%neg:word"

let ( / ) a b =
  if b = 0 then raise Division_by_zero else if _wraps () && b = -1 then _word_neg a else _div a b
[@@verify.kind "division"]

let ( mod ) a b = if b = 0 then raise Division_by_zero else _mod a b [@@verify.kind "division"]
let ( ~+ ) (n : int) = n
let succ n = _word_add n 1
let pred n = _word_sub n 1
let abs n = if n >= 0 then n else _word_neg n
let max_int = 4611686018427387903
let min_int = -4611686018427387904

let _is_bad_array_size n = if _wraps () then n < 0 || n > 18014398509481983 else n < 0
let _is_bad_string_size n = if _wraps () then n < 0 || n > 144115188075855863 else n < 0

(* No list is longer than the longest string, which would fill the address space. *)
let _as_size n = if _wraps () && not (_running ()) then _assume (n <= 144115188075855863); n

let _any_bool () : bool = _any ()
let _any_from (low : int) = let n : int = _any () in _assume (low <= n); n
let _any_between low high = let n = _any_from low in _assume (n <= high); n

(* Bits. In proofs, a literal count or mask selects one branch, which needs no invariant. *)

external _land : int -> int -> int = "%land"
external _lor : int -> int -> int = "%lor"
external _lxor : int -> int -> int = "%lxor"
external _lsl : int -> int -> int = "%lsl"
external _lsr : int -> int -> int = "%lsr"
external _asr : int -> int -> int = "%asr"

let _modulo a m = let rest = _mod a m in if rest < 0 then rest + m else rest
let _floor a d = if a >= 0 then _div a d else _div (a + 1) d - 1

(* OCaml leaves a shift by less than 0 or more than 63 unspecified. Processors take the count modulo 64. *)
let _count k = _modulo k 64
let _low a = abs (_mod a 2)
let _half a = _div (a - _low a) 2
let rec _left a k = if k <= 0 then a else _left (2 * a) (k - 1)
let rec _right a k = if k <= 0 then a else _right (_half a) (k - 1)

let _shifted a k =
  if k = 1 then 2 * a
  else if k = 2 then 4 * a
  else if k = 3 then 8 * a
  else if k = 4 then 16 * a
  else if k = 5 then 32 * a
  else if k = 6 then 64 * a
  else if k = 7 then 128 * a
  else if k = 8 then 256 * a
  else if k = 10 then 0x400 * a
  else if k = 12 then 0x1000 * a
  else if k = 16 then 0x10000 * a
  else if k = 20 then 0x100000 * a
  else if k = 24 then 0x1000000 * a
  else if k = 30 then 0x40000000 * a
  else if k = 31 then 0x80000000 * a
  else if k = 32 then 0x100000000 * a
  else if _exact () then _left a (_count k)
  else if a = 0 || k = 0 then a
  else if a > 0 then _any_from a
  else -_any_from (-a)

let ( lsl ) a k =
  if _running () then _lsl a (_land k 63)
  else if not (_wraps ()) then _shifted a k
  else if _count k = 63 then 0
  else if _count k = 62 then _word_mul a min_int
  else let factor = _shifted 1 k in _word_mul a factor

let ( asr ) a k =
  if _running () then _asr a (_land k 63)
  else if k = 1 then _half a
  else if k = 2 then _floor a 4
  else if k = 3 then _floor a 8
  else if k = 4 then _floor a 16
  else if k = 5 then _floor a 32
  else if k = 6 then _floor a 64
  else if k = 7 then _floor a 128
  else if k = 8 then _floor a 256
  else if k = 10 then _floor a 0x400
  else if k = 12 then _floor a 0x1000
  else if k = 16 then _floor a 0x10000
  else if k = 20 then _floor a 0x100000
  else if k = 24 then _floor a 0x1000000
  else if k = 30 then _floor a 0x40000000
  else if k = 31 then _floor a 0x80000000
  else if k = 32 then _floor a 0x100000000
  else if _exact () then _right a (_count k)
  else if k = 0 then a
  else if a >= 0 then _any_between 0 a
  else _any_between a (-1)

let ( lsr ) a k =
  if _running () then _lsr a (_land k 63)
  else if a >= 0 || _count k = 0 then a asr k
  else (_half a - min_int) asr (_count k - 1)

let rec _both a b =
  if a = 0 || b = -1 then a
  else if b = 0 || a = -1 then b
  else (2 * _both (_half a) (_half b)) + min (_low a) (_low b)

(* The lower bounds are upper bounds on [a lor b], which is [a + b - (a land b)]. *)
let _about_both a b =
  if a >= 0 && b >= 0 then _any_between (if a < 256 && b < 256 then max 0 (a + b - 255) else 0) (min a b)
  else if a >= 0 then _any_between (max 0 (a + b + 1)) a
  else if b >= 0 then _any_between (max 0 (a + b + 1)) b
  else _any_between (a + b + 1) (min a b)

let ( land ) a b =
  if _running () then _land a b
  else if b = 1 then _low a
  else if b = 3 then _modulo a 4
  else if b = 7 then _modulo a 8
  else if b = 15 then _modulo a 16
  else if b = 31 then _modulo a 32
  else if b = 63 then _modulo a 64
  else if b = 127 then _modulo a 128
  else if b = 255 then _modulo a 256
  else if b = 0xFFFF then _modulo a 65536
  else if _exact () then _both a b
  else _about_both a b

let ( lor ) a b = if _running () then _lor a b else a - (a land b) + b
let ( lxor ) a b = if _running () then _lxor a b else let both = a land b in a - both + (b - both)
let lnot a = -1 - a

(* Pairs, lists and references *)

let ignore _ = ()
let fst (a, _) = a
let snd (_, b) = b
let rec _append front back = match front with [] -> back | x :: rest -> x :: _append rest back
let rec _reverse_onto front back = match front with [] -> back | x :: rest -> _reverse_onto rest (x :: back)
let ( @ ) front back = if _running () then _reverse_onto (_reverse_onto front []) back else _append front back

let ref contents = { contents }
let ( ! ) cell = cell.contents
let ( := ) cell value = cell.contents <- value
let incr cell = cell.contents <- _word_add cell.contents 1
let decr cell = cell.contents <- _word_sub cell.contents 1

(* Characters and strings *)

external int_of_char : char -> int = "%char_code"
external _char : int -> char = "%char_chr"
external _explode : string -> char list = "%explode"
external _implode : char list -> string = "%implode"
external _string_length : string -> int = "%string_length"
external _string_get : string -> int -> char = "%string_get"
external _bytes_make : int -> char -> bytes = "%bytes_make"
external _blit_string : string -> int -> bytes -> int -> int -> unit = "%bytes_blit"
external _freeze : bytes -> string = "%bytes_to_string"
external _thaw : string -> bytes = "%bytes_of_string"
external _format_int : string -> 'a -> string = "%native:format_int"

let _any_char () = _char (_any_between 0 255)
let _any_string () : string = _any ()

(* For [_coarse ()] only. *)
let _string_of_size n = let s = _any_string () in _assume (_size s = n); s

let _any_nonempty () =
  if _coarse () then _string_of_size (_any_from 1) else _implode (_any_char () :: _explode (_any_string ()))

let char_of_int n = if n < 0 || n > 255 then raise (Invalid_argument "char_of_int") else _char n

let ( ^ ) a b =
  if _running () then begin
    let m = _string_length a and n = _string_length b in
    let joined = _bytes_make (m + n) ' ' in
    _blit_string a 0 joined 0 m;
    _blit_string b 0 joined m n;
    _freeze joined
  end
  else if _coarse () then _string_of_size (_size a + _size b)
  else _implode (_append (_explode a) (_explode b))

let string_of_bool b = if b then "true" else "false"

let bool_of_string s =
  if s = "true" then true else if s = "false" then false else raise (Invalid_argument "bool_of_string")
[@@verify.parses]

let bool_of_string_opt s = if s = "true" then Some true else if s = "false" then Some false else None

(* Takes the negated number, since min_int has no positive counterpart. *)
let rec _digits negated later =
  let digits = _char (48 - _mod negated 10) :: later in
  if negated > -10 then digits else _digits (_div negated 10) digits

let string_of_int n =
  if _running () then _format_int "%d" n
  else if _coarse () then _string_of_size (if 0 <= n && n <= 9 then 1 else _any_from 2)
  else _implode (if n < 0 then '-' :: _digits n [] else _digits (-n) [])

(* Negative unless all are decimal digits. *)
let rec _decimal value = function
  | [] -> value
  | c :: rest -> if '0' <= c && c <= '9' then _decimal ((10 * value) + int_of_char c - 48) rest else -1

let int_of_string_opt s : int option =
  if _running () then match Int64._parse 63 s with Some n -> Some (Int64.to_int n) | None -> None
  else if s = "" then None
  else
    let value = if _exact () then _decimal 0 (_explode s) else -1 in
    if 0 <= value && value <= max_int then Some value else if _any_bool () then Some (_any () : int) else None

let int_of_string s = match int_of_string_opt s with Some n -> n | None -> raise (Failure "int_of_string")
[@@verify.parses]

(* Floats *)

external ( +. ) : float -> float -> float = "%float:add"
external ( -. ) : float -> float -> float = "%float:sub"
external ( *. ) : float -> float -> float = "%float:mul"
external ( /. ) : float -> float -> float = "%float:div"
external ( ** ) : float -> float -> float = "%float:pow"
external ( ~-. ) : float -> float = "%float:neg"
external ( ~+. ) : float -> float = "%identity"
external sqrt : float -> float = "%float:sqrt"
external exp : float -> float = "%float:exp"
external expm1 : float -> float = "%float:expm1"
external log : float -> float = "%float:log"
external log10 : float -> float = "%float:log10"
external log1p : float -> float = "%float:log1p"
external cos : float -> float = "%float:cos"
external sin : float -> float = "%float:sin"
external tan : float -> float = "%float:tan"
external acos : float -> float = "%float:acos"
external asin : float -> float = "%float:asin"
external atan : float -> float = "%float:atan"
external cosh : float -> float = "%float:cosh"
external sinh : float -> float = "%float:sinh"
external tanh : float -> float = "%float:tanh"
external acosh : float -> float = "%float:acosh"
external asinh : float -> float = "%float:asinh"
external atanh : float -> float = "%float:atanh"
external ceil : float -> float = "%float:ceil"
external floor : float -> float = "%float:floor"
external abs_float : float -> float = "%float:fabs"
external atan2 : float -> float -> float = "%float:atan2"
external hypot : float -> float -> float = "%float:hypot"
external copysign : float -> float -> float = "%float:copysign"
external mod_float : float -> float -> float = "%float:fmod"
external ldexp : float -> int -> float = "%float:ldexp"
external float : int -> float = "%float_of_int"
external float_of_int : int -> float = "%float_of_int"
external truncate : float -> int = "%int_of_float"
external int_of_float : float -> int = "%int_of_float"
external _format_float : string -> float -> string = "%native:format_float"
external _parse_float : string -> float option = "%native:parse_float"

let infinity = 1.0 /. 0.0
let neg_infinity = -1.0 /. 0.0

(* Before 5.1 it is a signalling one, for which [nan ** 0.0] is not 1. *)
let nan = if _running () then Int64.float_of_bits 0x7FF0000000000001L else 0.0 /. 0.0
let max_float = 1.7976931348623157e308
let min_float = 2.2250738585072014e-308
let epsilon_float = 2.220446049250313e-16

type fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

let classify_float x =
  if x <> x then FP_nan
  else if x = 0.0 then FP_zero
  else if abs_float x > max_float then FP_infinite
  else if abs_float x < min_float then FP_subnormal
  else FP_normal

let modf x =
  let whole = if x < 0.0 then ceil x else floor x in
  (copysign (if abs_float x > max_float then 0.0 else x -. whole) x, whole)

let rec _normalise x exponent =
  if abs_float x >= 1.0 then _normalise (x /. 2.0) (exponent + 1)
  else if abs_float x < 0.5 then _normalise (x *. 2.0) (exponent - 1)
  else (x, exponent)

let frexp x =
  if not (_running ()) then ((_any () : float), (_any () : int))
  else if x <> 0.0 && abs_float x <= max_float then _normalise x 0
  else (x, 0)

let valid_float_lexem s = if String.for_all (fun c -> c = '-' || ('0' <= c && c <= '9')) s then s ^ "." else s
let string_of_float x = if _running () then valid_float_lexem (_format_float "%.12g" x) else _any_nonempty ()

let float_of_string_opt s =
  if _running () then _parse_float s else if _any_bool () then Some (_any () : float) else None

let float_of_string s = match float_of_string_opt s with Some x -> x | None -> raise (Failure "float_of_string")
[@@verify.parses]

(* The world. replay.txt asks for the same events by the same words. *)

external _world_text : string -> string = "%world_text"
external _world_below : string -> int -> int = "%world_below"

let _about what name = if _running () then what ^ " " ^ name else what
let _world_says what name = _world_below (_about what name) 2 = 1
let _system_error name why = raise (Sys_error (if _running () then name ^ ": " ^ why else _any_string ()))
let _missing name = _system_error name "No such file or directory"
let _may_refuse what name = if _world_says what name then _system_error name "Permission denied"

type open_flag =
  | Open_rdonly | Open_wronly | Open_append | Open_creat | Open_trunc | Open_excl | Open_binary | Open_text
  | Open_nonblock

(* Output, which has no effect *)

type out_channel = { _descriptor : int } [@@verify.abstract]

let stdout = { _descriptor = 1 }
let stderr = { _descriptor = 2 }
let _sample_out_channel (_ : unit) : out_channel = stdout [@@verify.shown "stdout"]
let open_out name = _may_refuse "refusal to write" name; { _descriptor = 3 } [@@verify.input]
let open_out_bin name = open_out name [@@verify.input]
let open_out_gen (_ : open_flag list) (_ : int) name = open_out name [@@verify.input]
let flush (_ : out_channel) = ()
let flush_all () = ()
let print_char (_ : char) = ()
let print_int (_ : int) = ()
let print_float (_ : float) = ()
let print_string (_ : string) = ()
let print_bytes (_ : bytes) = ()
let print_endline (_ : string) = ()
let print_newline (_ : unit) = ()
let prerr_char (_ : char) = ()
let prerr_int (_ : int) = ()
let prerr_float (_ : float) = ()
let prerr_string (_ : string) = ()
let prerr_bytes (_ : bytes) = ()
let prerr_endline (_ : string) = ()
let prerr_newline (_ : unit) = ()
let output_char (_ : out_channel) (_ : char) = ()
let output_string (_ : out_channel) (_ : string) = ()
let output_bytes (_ : out_channel) (_ : bytes) = ()
let output_byte (_ : out_channel) (_ : int) = ()
let output_binary_int (_ : out_channel) (_ : int) = ()
let seek_out (_ : out_channel) (_ : int) = ()
let set_binary_mode_out (_ : out_channel) (_ : bool) = ()
let close_out (_ : out_channel) = ()
let close_out_noerr (_ : out_channel) = ()
let pos_out (_ : out_channel) = _world_below "position in the output" max_int [@@verify.input]
let out_channel_length (_ : out_channel) = _world_below "length of the output" max_int [@@verify.input]
let _outside length start count = start < 0 || count < 0 || start > length - count

let output (_ : out_channel) bytes start count =
  if _outside (Bytes.length bytes) start count then raise (Invalid_argument "output")

let output_substring (_ : out_channel) s start count =
  if _outside (String.length s) start count then raise (Invalid_argument "output_substring")

external output_value : out_channel -> 'a -> unit = "%unmodelled"

(* Input. A run draws a channel's whole text at its first read. Proofs know only whether it is closed. *)

type in_channel = { _what : string; mutable _held : string option; mutable _position : int; mutable _closed : bool }
[@@verify.abstract]

let _channel what = { _what = what; _held = None; _position = 0; _closed = false }
let stdin = _channel "standard input" [@@verify.input]
let _sample_in_channel (_ : unit) : in_channel = stdin [@@verify.shown "stdin"]

let open_in name = if _world_says "readability of" name then _channel (_about "file" name) else _missing name
[@@verify.input]

let open_in_bin name = open_in name [@@verify.input]
let open_in_gen (_ : open_flag list) (_ : int) name = open_in name [@@verify.input]
let close_in channel = channel._closed <- true
let close_in_noerr channel = close_in channel
let set_binary_mode_in (_ : in_channel) (_ : bool) = ()
let _check_open channel = if channel._closed then raise (Sys_error "Bad file descriptor")

let _held channel =
  match channel._held with
  | Some text -> text
  | None -> let text = _world_text channel._what in channel._held <- Some text; text

(* The next [most] characters, or all that are left. *)
let _read channel most =
  if most > 0 then _check_open channel;
  if _running () then begin
    let text = _held channel and start = channel._position in
    let count = min most (_string_length text - start) in
    if count <= 0 then "" else (channel._position <- start + count; String.sub text start count)
  end
  else let text = _any_string () in _assume (String.length text <= most); text

let _read_exactly channel count =
  let text = _read channel count in
  if String.length text < count then raise End_of_file else text

let input_char channel =
  if _running () then _string_get (_read_exactly channel 1) 0
  else (_check_open channel; if _any_bool () then raise End_of_file else _any_char ())
[@@verify.input]

let input_line channel =
  _check_open channel;
  if _running () then begin
    let text = _held channel and start = channel._position in
    if start >= _string_length text then raise End_of_file;
    match String.index_from_opt text start '\n' with
    | Some stop -> channel._position <- stop + 1; String.sub text start (stop - start)
    | None -> _read channel max_int
  end
  else if _any_bool () then raise End_of_file
  else _any_string ()
[@@verify.input]

let input_byte channel = int_of_char (input_char channel) [@@verify.input]
let input_binary_int channel = Int32.to_int (String.get_int32_be (_read_exactly channel 4) 0) [@@verify.input]

let input channel bytes start most =
  if _outside (Bytes.length bytes) start most then raise (Invalid_argument "input");
  let text = _read channel most in
  Bytes._write text 0 bytes start (String.length text);
  String.length text
[@@verify.input]

let really_input channel bytes start count =
  if _outside (Bytes.length bytes) start count then raise (Invalid_argument "really_input");
  if input channel bytes start count < count then raise End_of_file
[@@verify.input]

let unsafe_really_input = really_input [@@verify.input]

let really_input_string channel count =
  if _is_bad_string_size count then raise (Invalid_argument "Bytes.create") else _read_exactly channel count
[@@verify.input]

external input_value : in_channel -> 'a = "%unmodelled"

let pos_in channel = if _running () then channel._position else _any_from 0

let seek_in channel position =
  _check_open channel;
  if position < 0 then raise (Sys_error "Invalid argument");
  if _running () then channel._position <- position

let in_channel_length channel = _check_open channel; if _running () then _string_length (_held channel) else _any_from 0
[@@verify.input]

external read_int : unit -> int = "%choose_int"

let read_line () = input_line stdin [@@verify.input]
let read_int_opt () = int_of_string_opt (read_line ()) [@@verify.input]
let read_float () = float_of_string (read_line ()) [@@verify.input]
let read_float_opt () = float_of_string_opt (read_line ()) [@@verify.input]

module LargeFile = struct
  let seek_out (_ : out_channel) (_ : int64) = ()
  let pos_out channel = Int64.of_int (pos_out channel)
  let out_channel_length channel = Int64.of_int (out_channel_length channel)
  let seek_in channel position = seek_in channel (Int64.to_int position)
  let pos_in channel = Int64.of_int (pos_in channel)
  let in_channel_length channel = Int64.of_int (in_channel_length channel)
end

(* Formats *)

type ('a, 'b, 'c, 'd, 'e, 'f) format6 = {
  _text : string;
  _print : (('b, 'c) CamlinternalFormat.piece list -> 'f) -> 'a;
  _scan : CamlinternalFormat.scanner -> 'd;
}
[@@verify.abstract]

type ('a, 'b, 'c, 'd) format4 = ('a, 'b, 'c, 'c, 'c, 'd) format6
type ('a, 'b, 'c) format = ('a, 'b, 'c, 'c) format4

let string_of_format format = format._text
let format_of_string (format : ('a, 'b, 'c, 'd, 'e, 'f) format6) = format

let ( ^^ ) (first : ('a, 'b, 'c, 'd, 'e, 'f) format6) (second : ('f, 'b, 'c, 'e, 'g, 'h) format6) :
    ('a, 'b, 'c, 'd, 'g, 'h) format6 =
  {
    _text = first._text ^ "%," ^ second._text;
    _print = (fun k -> first._print (fun front -> second._print (fun back -> k (front @ back))));
    _scan =
      (fun scanner ->
        let give_first = _cast (first._scan scanner) in
        let give_second = _cast (second._scan scanner) in
        _cast (fun receiver -> give_second (give_first receiver)));
  }
