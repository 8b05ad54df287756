(* expect: safe *)
type t = { places : string array; mutable next : int; mutable is_empty : bool }

let create size =
  if size < 1 then invalid_arg "History.create";
  { places = Array.make size ""; next = 0; is_empty = true }

let add t command =
  t.places.(t.next) <- command;
  t.next <- (t.next + 1) mod Array.length t.places;
  t.is_empty <- false

let last t =
  let size = Array.length t.places in
  if t.is_empty then None else Some t.places.((t.next + size - 1) mod size)
