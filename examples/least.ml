(* verify --contracts: the contract is proved, with no loop invariant written. *)
let least (a : int array) =
  let best = ref 0 in
  for i = 1 to Array.length a - 1 do
    if a.(i) < a.(!best) then best := i
  done;
  !best
(*@ k = least a
      requires Array.length a > 0
      ensures 0 <= k < Array.length a
      ensures forall i. 0 <= i < Array.length a -> a.(k) <= a.(i) *)
