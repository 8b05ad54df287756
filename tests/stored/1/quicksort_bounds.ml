let swap a i j = let t = a.(i) in a.(i) <- a.(j); a.(j) <- t
let rec partition a p i j hi = if j >= hi then i else if a.(j) < p then (swap a i j; partition a p (i+1) (j+1) hi) else partition a p i (j+1) hi
let rec qs a lo hi = if lo < hi then begin let i = partition a a.(hi) lo lo hi in swap a i hi; qs a lo (i-1); qs a (i+1) hi end
let heapify a n = let rec go i = let l = 2*i+1 in let r = l + 1 in let m = if l < n && a.(l) > a.(i) then l else i in let m = if r < n && a.(r) > a.(m) then r else m in if m <> i then (swap a i m; go m) in for i = n / 2 - 1 downto 0 do go i done
let main (a : int array) = qs a 0 (Array.length a - 1); heapify a (Array.length a)
