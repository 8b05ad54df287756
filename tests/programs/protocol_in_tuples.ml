let ev_step k0 v cfg = let (q, acc) = cfg in
  if q = 0 && v = 1 then k0 (1, acc + 1) else if q = 1 && v = 2 then k0 (0, acc - 1) else if q = 0 && v = 3 then k0 (0, acc) else k0 (2, acc)
let asst cfg = let (q, acc) = cfg in assert (q <> 2 && acc >= 0 && acc <= 1)
let ev v cfg = let c = ev_step (fun c -> c) v cfg in asst c; ((), c)
let rec loop n cfg = if n <= 0 then (0, cfg) else
  let (_, c1) = ev 1 cfg in let (_, c2) = ev 2 c1 in
  let (_, c3) = if Random.bool () then ev 3 c2 else ((), c2) in
  let (r, c4) = loop (n - 1) c3 in (r + 1, c4)
let main (n:int) = let (r, (q, acc)) = loop n (0, 0) in assert (q = 0 && acc = 0)
