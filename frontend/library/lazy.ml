(* Suspensions. As in OCaml, a comparison looks through one that is forced, and meets a function in one that is not. *)

type 'a _state = Forced of 'a | Delayed of (unit -> 'a) | Forcing | Failed of exn
type 'a t = { mutable _state : 'a _state } [@@verify.abstract]

exception Undefined

let _delay compute = { _state = Delayed compute }
let from_fun compute = _delay compute
let from_val x = { _state = Forced x }
let _sample_t (seed : 'a) : 'a t = _delay (fun () -> seed) [@@verify.shown "$from_fun (fun () -> %)"]

let force suspension =
  match suspension._state with
  | Forced x -> x
  | Forcing -> raise Undefined
  | Failed failure -> raise failure
  | Delayed compute -> (
      suspension._state <- Forcing;
      match compute () with
      | x ->
          suspension._state <- Forced x;
          x
      | exception failure ->
          suspension._state <- Failed failure;
          raise failure)

(* It does not remember an exception, so the suspension stays undefined after one. *)
let force_val suspension =
  match suspension._state with
  | Delayed compute ->
      suspension._state <- Forcing;
      let x = compute () in
      suspension._state <- Forced x;
      x
  | _ -> force suspension

let is_val suspension = match suspension._state with Forced _ -> true | _ -> false
let map f suspension = _delay (fun () -> f (force suspension))
let map_val f suspension = match suspension._state with Forced x -> from_val (f x) | _ -> map f suspension
let lazy_from_fun = from_fun
let lazy_from_val = from_val
let lazy_is_val = is_val
