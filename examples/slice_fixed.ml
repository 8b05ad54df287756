(* Safe with --overflow too: this difference cannot wrap around. *)
let slice text offset length =
  if offset < 0 || length < 0 || offset > String.length text - length then None
  else Some (String.sub text offset length)
