(* Every draw is a free choice, whatever the seed. *)

external bool : unit -> bool = "%choose_bool"
external _below : int -> int = "%choose_below"

let int bound = if bound <= 0 || bound > 0x3FFFFFFF then raise (Invalid_argument "Random.int") else _below bound
let init (_ : int) = ()
let self_init () = ()
