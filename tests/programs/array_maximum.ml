let main (a : int array) = let n = Array.length a in
  if n > 0 then begin let m = ref a.(0) in
  for i = 1 to n - 1 do if a.(i) > !m then m := a.(i) done;
  for i = 0 to n - 1 do assert (a.(i) <= !m) done end
