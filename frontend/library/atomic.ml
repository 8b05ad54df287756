(* Atomic references, as one domain sees them. *)

type 'a t = { mutable _value : 'a } [@@verify.abstract]

let make x = { _value = x }
let make_contended = make
let _sample_t (seed : 'a) : 'a t = make seed [@@verify.shown "$make %"]
let get cell = cell._value
let set cell x = cell._value <- x

let exchange cell x =
  let old = cell._value in
  cell._value <- x;
  old

let compare_and_set cell seen x =
  let same = cell._value == seen in
  if same then cell._value <- x;
  same

let fetch_and_add cell n = exchange cell (_word_add cell._value n)
let incr cell = cell._value <- succ cell._value
let decr cell = cell._value <- pred cell._value
