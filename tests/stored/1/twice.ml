let twice f x = f (f x)
let main n = assert (twice succ n > n)
(* expect: safe *)
