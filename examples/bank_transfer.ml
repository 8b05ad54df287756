(* No account may go into the red. The test for funds forgets the fee. *)
type account = { mutable balance : int }

exception Insufficient_funds of int

let fee = 2

let transfer source target amount =
  let missing = amount - source.balance in
  if missing > 0 then raise (Insufficient_funds missing);
  source.balance <- source.balance - amount - fee;
  target.balance <- target.balance + amount

let main payments =
  let alice = { balance = 100 } and bob = { balance = 0 } in
  let pay amount =
    try if amount >= 0 then transfer alice bob amount else transfer bob alice (-amount)
    with Insufficient_funds missing -> Printf.printf "refused: %d short\n" missing
  in
  List.iter pay payments;
  assert (alice.balance >= 0 && bob.balance >= 0)
(* expect: unsafe at line 21 *)
