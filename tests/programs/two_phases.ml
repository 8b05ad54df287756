let step v (q, (pos, neg)) = if q = 0 && v >= 0 then (0, (pos + v, neg)) else if v < 0 then (1, (pos, neg - v)) else (2, (pos, neg))
let rec compute vv bound inc cfg = let c = step vv cfg in if vv = bound then (0, c) else compute (inc vv) bound inc c
let rec spend n cfg = let c = step (-1) cfg in if n <= 0 then (0, c) else spend (n - 1) c
let rec earn n cfg = if n <= 0 then cfg else earn (n - 1) (step 1 cfg)
let main n = if n >= 0 then let c = earn (n + 1) (0, (0, 0)) in let (_, (q, (p, m))) = spend n c in assert (q = 1 && p = m)
