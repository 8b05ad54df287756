let main n = let s = ref 0 in for i = 1 to n do s := !s + i done; if n >= 0 then assert (2 * !s = n * (n + 1))
