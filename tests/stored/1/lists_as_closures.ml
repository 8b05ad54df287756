let nil = (0, fun i -> assert false)
let cons a (len, l) = (len + 1, fun i -> if i = 0 then a else l (i - 1))
let hd (len, l) = l 0
let tl (len, l) = (len - 1, fun i -> l (i + 1))
let rec append xs ys = if fst xs = 0 then ys else cons (hd xs) (append (tl xs) ys)
let rec make n = if n = 0 then nil else cons n (make (n - 1))
let main n m = if n >= 0 && m >= 0 then assert (fst (append (make n) (make m)) = n + m)
