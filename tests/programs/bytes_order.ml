(* expect: safe *)
(* Bytes are ordered as strings are, and arrays by their lengths first. *)
let main (c : char) =
  assert (Bytes.make 1 'b' > Bytes.make 2 'a');
  assert (Array.make 1 c < Array.make 2 c)
