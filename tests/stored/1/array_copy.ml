let main (a : int array) k = let n = Array.length a in let b = Array.make n 0 in
  for i = 0 to n - 1 do b.(i) <- a.(i) done; if 0 <= k && k < n then assert (a.(k) = b.(k))
