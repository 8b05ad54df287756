(* What the code of contracts calls. replay_contracts.txt has the part that an emitted test needs. *)

external running : unit -> bool = "%running"
external any : unit -> 'a = "%any"
external stop : int -> 'a = "%exit"
external raise : exn -> 'a = "%raise" [@@verify.kind "raise"]
external witness : unit -> int = "%choose_int"

let assume holds = if not holds then stop 0
let any_bool () : bool = _any ()
let any_int () : int = _any ()

(* The witnesses of a run's first broken clause, chosen in advance. So a loop keeps a fact about one cell, where
   it would otherwise need one about all. *)
let first = if _running () then 0 else any_int ()
let second = if _running () then 0 else any_int ()

let rec for_all low high holds = low > high || (holds low && for_all (low + 1) high holds)
let rec exists low high holds = low <= high && (holds low || exists (low + 1) high holds)

(* Gives a variable its type, in code that is never run. *)
let some (_ : 'a -> bool) = true

(* Integers are mathematical here, even under --overflow. *)

external ( + ) : int -> int -> int = "%add"
external ( - ) : int -> int -> int = "%sub"
external ( * ) : int -> int -> int = "%mul"
external ( ~- ) : int -> int = "%neg"
external ( < ) : 'a -> 'a -> bool = "%less"
external ( <= ) : 'a -> 'a -> bool = "%less_equal"
external ( > ) : 'a -> 'a -> bool = "%greater"
external ( >= ) : 'a -> 'a -> bool = "%greater_equal"

let abs n = if n >= 0 then n else -n
let succ n = n + 1
let pred n = n - 1
let integer_of_int (n : int) = n
let rec pow base exponent = if exponent <= 0 then 1 else base * pow base (exponent - 1)

(* A clause that has no value is broken. *)

let div a b = if b = 0 then assert false else _div a b
let rem a b = if b = 0 then assert false else _mod a b
let get a i = if i < 0 || i >= Array.length a then assert false else Array._get a i
let kept = function Some value -> value | None -> assert false
let peek a i = if i < 0 || i >= Array.length a then None else Some (Array._get a i)

(* For a clause that is known to hold. *)

let known_div a b = if b = 0 then stop 0 else _div a b
let known_rem a b = if b = 0 then stop 0 else _mod a b
let known_get a i = if i < 0 || i >= Array.length a then stop 0 else Array._get a i
let known_kept = function Some value -> value | None -> stop 0
