let add x y = x + y
let rec iter f s n = if n <= 0 then s else f n (iter f s (n - 1))
let main n = if n >= 1 then assert (iter add n n > n + n)
(* expect: unsafe at line 3 *)
