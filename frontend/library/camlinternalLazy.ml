(* The states of a suspension. They stand apart so that `open Lazy` hides none of a program's constructors. *)

type 'a _state = Forced of 'a | Delayed of (unit -> 'a) | Forcing | Failed of exn
