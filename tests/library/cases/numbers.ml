
(* Floats are observed by their bits, with every nan alike. *)
let bits x = if x <> x then -1L else Int64.bits_of_float x
let bits2 (x, y) = (bits x, bits y)
let floats (a : Float.Array.t) = List.map bits (Float.Array.to_list a)
let of_ints xs = Float.Array.of_list (List.map float_of_int xs)
let see_float x = ignore (see (int_of_float x)); x

(* What [change] returns, and what it makes of the text. *)
let edited text change = let b = Bytes.of_string text in let result = change b in (result, Bytes.to_string b)

let buffered text change =
  let b = Buffer.create 1 in Buffer.add_string b text; let result = change b in (result, Buffer.contents b)
