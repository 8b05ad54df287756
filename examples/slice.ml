(* Safe as it is. With --overflow, the sum can wrap around and pass the test. *)
let slice text offset length =
  if offset < 0 || length < 0 || offset + length > String.length text then None
  else Some (String.sub text offset length)
