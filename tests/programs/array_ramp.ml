let main n = if n > 0 then begin let a = Array.make n 0 in
 for i = 1 to n - 1 do a.(i) <- a.(i-1) + 1 done; assert (a.(n-1) = n - 1) end
