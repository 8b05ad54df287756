(* Combinators, and clean-up after exceptions. *)

let id x = x
let const x _ = x
let compose f g x = f (g x)
let flip f a b = f b a
let negate p x = not (p x)

exception Finally_raised of exn

let _finish (finally : unit -> unit) = try finally () with failure -> raise (Finally_raised failure)

let protect ~finally work =
  match work () with
  | result ->
      _finish finally;
      result
  | exception failure ->
      _finish finally;
      raise failure
