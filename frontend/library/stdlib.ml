(* Open in every program, and parsed at every start, so it stays small.
   Names that start with an underscore are private to the library. *)

type 'a ref = { mutable contents : 'a }
type ('a, 'b) result = Ok of 'a | Error of 'b

exception Exit

external raise : exn -> 'a = "%raise"
external raise_notrace : exn -> 'a = "%raise"
external exit : int -> 'a = "%exit"

let failwith message = raise (Failure message)
let invalid_arg message = raise (Invalid_argument message)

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

let ( / ) a b = if b = 0 then raise Division_by_zero else _div a b
let ( mod ) a b = if b = 0 then raise Division_by_zero else _mod a b
let ( ~+ ) (n : int) = n
let succ n = n + 1
let pred n = n - 1
let abs n = if n >= 0 then n else -n
let max_int = 4611686018427387903
let min_int = -4611686018427387904

(* OCaml leaves a shift by less than 0 or more than 63 unspecified. Processors take the count modulo 64. *)
let _count k = let rest = _mod k 64 in if rest < 0 then rest + 64 else rest
let _low a = abs (_mod a 2)
let _half a = _div (a - _low a) 2
let rec _left a k = if k <= 0 then a else _left (2 * a) (k - 1)
let rec _right a k = if k <= 0 then a else _right (_half a) (k - 1)

(* The commonest operand, 1, avoids the recursion, so that a proof needs no invariant for it. *)
let ( lsl ) a k = if k = 1 then 2 * a else _left a (_count k)
let ( asr ) a k = if k = 1 then _half a else _right a (_count k)
let ( lsr ) a k = if a >= 0 || _count k = 0 then a asr k else _right (_half a - min_int) (_count k - 1)

let rec _both a b =
  if a = 0 || b = -1 then a
  else if b = 0 || a = -1 then b
  else (2 * _both (_half a) (_half b)) + min (_low a) (_low b)

let ( land ) a b = if b = 1 then _low a else _both a b
let ( lor ) a b = a - (a land b) + b
let ( lxor ) a b = let both = a land b in a - both + (b - both)
let lnot a = -1 - a

let ignore _ = ()
let fst (a, _) = a
let snd (_, b) = b
let rec ( @ ) front back = match front with [] -> back | x :: rest -> x :: (rest @ back)

let ref contents = { contents }
let ( ! ) cell = cell.contents
let ( := ) cell value = cell.contents <- value
let incr cell = cell.contents <- cell.contents + 1
let decr cell = cell.contents <- cell.contents - 1

external int_of_char : char -> int = "%identity"
external _char : int -> char = "%identity"
external _explode : string -> char list = "%explode"
external _implode : char list -> string = "%implode"

let char_of_int n = if n < 0 || n > 255 then raise (Invalid_argument "char_of_int") else _char n
let ( ^ ) a b = _implode (_explode a @ _explode b)
let string_of_bool b = if b then "true" else "false"

let bool_of_string s =
  if s = "true" then true else if s = "false" then false else raise (Invalid_argument "bool_of_string")

let bool_of_string_opt s = if s = "true" then Some true else if s = "false" then Some false else None

(* Takes the negated number, since min_int has no positive counterpart. *)
let rec _digits negated later =
  let digits = _char (48 - _mod negated 10) :: later in
  if negated > -10 then digits else _digits (_div negated 10) digits

let string_of_int n = _implode (if n < 0 then '-' :: _digits n [] else _digits (-n) [])

external read_int : unit -> int = "%choose_int"

type out_channel = { _descriptor : int }

let stdout = { _descriptor = 1 }
let stderr = { _descriptor = 2 }
let flush (_ : out_channel) = ()
let flush_all () = ()
let print_char (_ : char) = ()
let print_int (_ : int) = ()
let print_string (_ : string) = ()
let print_endline (_ : string) = ()
let print_newline () = ()
let prerr_char (_ : char) = ()
let prerr_int (_ : int) = ()
let prerr_string (_ : string) = ()
let prerr_endline (_ : string) = ()
let prerr_newline () = ()
