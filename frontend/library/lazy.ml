(* Suspensions. As in OCaml, a comparison looks through one that is forced, and meets a function in one that is not. *)

type 'a t = { mutable _state : 'a CamlinternalLazy._state } [@@verify.abstract] [@@verify.covariant]

exception Undefined

let _delay compute = { _state = CamlinternalLazy.Delayed compute }

(* For `lazy e` where `e` is a name, a constant or a function, which OCaml does not delay. *)
let _ready compute = { _state = CamlinternalLazy.Forced (compute ()) }

let from_fun compute = _delay compute
let from_val x = { _state = CamlinternalLazy.Forced x }
let _sample_t (seed : 'a) : 'a t = _delay (fun () -> seed) [@@verify.shown "$from_fun (fun () -> %)"]

let force suspension =
  match suspension._state with
  | CamlinternalLazy.Forced x -> x
  | CamlinternalLazy.Forcing -> raise Undefined
  | CamlinternalLazy.Failed failure -> raise failure
  | CamlinternalLazy.Delayed compute -> (
      suspension._state <- CamlinternalLazy.Forcing;
      match compute () with
      | x ->
          suspension._state <- CamlinternalLazy.Forced x;
          x
      | exception failure ->
          suspension._state <- CamlinternalLazy.Failed failure;
          raise failure)

(* It does not remember an exception, so the suspension stays undefined after one. *)
let force_val suspension =
  match suspension._state with
  | CamlinternalLazy.Delayed compute ->
      suspension._state <- CamlinternalLazy.Forcing;
      let x = compute () in
      suspension._state <- CamlinternalLazy.Forced x;
      x
  | _ -> force suspension

let is_val suspension = match suspension._state with CamlinternalLazy.Forced _ -> true | _ -> false
let map f suspension = _delay (fun () -> f (force suspension))
let map_val f suspension = if is_val suspension then from_val (f (force suspension)) else map f suspension
let lazy_from_fun = from_fun
let lazy_from_val = from_val
let lazy_is_val = is_val
