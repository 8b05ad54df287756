(* Every draw is free, whatever the seed: a choice for [int] and [bool], and an event for the others. *)

external bool : unit -> bool = "%choose_bool"
external _below : int -> int = "%choose_below"

let _check_bound bound = if bound <= 0 || bound > 0x3FFFFFFF then raise (Invalid_argument "Random.int")
let int bound = if bound <= 0 || bound > 0x3FFFFFFF then raise (Invalid_argument "Random.int") else _below bound
let init (_ : int) = ()
let full_init (_ : int array) = ()
let self_init () = ()
let _draw bound = _world_below "random number" bound
let bits () = _draw 0x40000000
let full_int bound = if bound <= 0 then raise (Invalid_argument "Random.full_int") else _draw bound
let bits32 () = Int32.of_int (_draw 0x100000000)
let bits64 () = let high = _draw 0x100000000 in Int64._of_halves high (_draw 0x100000000)
let nativebits () = Int64.to_nativeint (bits64 ())
let float bound = if _running () then bound *. (float_of_int (bits ()) /. 1073741824.0) else (_any () : float)

(* A run draws only from the first [max_int] numbers of a wider range. *)
let _between name low high =
  if low > high then raise (Invalid_argument name)
  else if _running () then
    let span = Int64.sub high low in
    let count = if span < 0L || span >= Int64.of_int max_int then max_int else Int64.to_int span + 1 in
    Int64.add low (Int64.of_int (_draw count))
  else let n : int64 = _any () in _assume (low <= n && n <= high); n

let _under name bound = if bound <= 0L then raise (Invalid_argument name) else _between name 0L (Int64.pred bound)
let int32 bound = Int64.to_int32 (_under "Random.int32" (Int64.of_int32 bound))
let int64 bound = _under "Random.int64" bound
let nativeint bound = Int64.to_nativeint (_under "Random.int64" (Int64.of_nativeint bound))

let int_in_range ~min ~max =
  if min > max then raise (Invalid_argument "Random.int_in_range")
  else if _running () then Int64.to_int (_between "" (Int64.of_int min) (Int64.of_int max))
  else _any_between min max

let int32_in_range ~min ~max =
  Int64.to_int32 (_between "Random.int32_in_range" (Int64.of_int32 min) (Int64.of_int32 max))

let int64_in_range ~min ~max = _between "Random.int64_in_range" min max

let nativeint_in_range ~min ~max =
  Int64.to_nativeint (_between "Random.int64_in_range" (Int64.of_nativeint min) (Int64.of_nativeint max))

module State = struct
  type t = { _stateless : unit } [@@verify.abstract]

  let make_self_init () = { _stateless = () }
  let _sample_t (_ : unit) : t = make_self_init () [@@verify.shown "($make_self_init ())"]
  let make (_ : int array) = make_self_init ()
  let copy (_ : t) = make_self_init ()
  let split (_ : t) = make_self_init ()
  let int (_ : t) bound = _check_bound bound; _draw bound
  let bool (_ : t) = _draw 2 = 1
  let bits (_ : t) = bits ()
  let bits32 (_ : t) = bits32 ()
  let bits64 (_ : t) = bits64 ()
  let nativebits (_ : t) = nativebits ()
  let full_int (_ : t) bound = full_int bound
  let int32 (_ : t) bound = int32 bound
  let int64 (_ : t) bound = int64 bound
  let nativeint (_ : t) bound = nativeint bound
  let float (_ : t) bound = float bound
  let int_in_range (_ : t) ~min ~max = int_in_range ~min ~max
  let int32_in_range (_ : t) ~min ~max = int32_in_range ~min ~max
  let int64_in_range (_ : t) ~min ~max = int64_in_range ~min ~max
  let nativeint_in_range (_ : t) ~min ~max = nativeint_in_range ~min ~max

  external to_binary_string : t -> string = "%unmodelled"
  external of_binary_string : string -> t = "%unmodelled"
end

let get_state () = Random.State.make_self_init ()
let set_state (_ : Random.State.t) = ()
let split () = Random.State.make_self_init ()
