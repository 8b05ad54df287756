(* expect: unsafe at line 4 *)
let main n =
  assert (not (Lazy.is_val (lazy (n + 1))));
  assert (not (Lazy.is_val (lazy n)))
