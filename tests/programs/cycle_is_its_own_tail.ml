(* expect: unsafe at line 4 *)
let main n =
  let rec ones = 1 :: ones in
  if n * 7 = 864192 then assert (ones != List.tl ones)
