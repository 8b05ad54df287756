(* A warehouse takes any sequence of orders. It never promises more than it holds, never overfills,
   and accounts for every item. *)
type stock = { on_hand : int; reserved : int; received : int; shipped : int }

type order =
  | Receive of int
  | Reserve of int
  | Cancel of int
  | Ship of int

exception Refused of string

let capacity = 500
let empty = { on_hand = 0; reserved = 0; received = 0; shipped = 0 }
let available stock = stock.on_hand - stock.reserved
let require condition reason = if not condition then raise (Refused reason)

let quantity = function
  | Receive count | Reserve count | Cancel count | Ship count -> count

let apply stock order =
  require (quantity order > 0) "the quantity must be positive";
  match order with
  | Receive count ->
      require (stock.on_hand + count <= capacity) "no room";
      { stock with on_hand = stock.on_hand + count; received = stock.received + count }
  | Reserve count ->
      require (count <= available stock) "out of stock";
      { stock with reserved = stock.reserved + count }
  | Cancel count -> { stock with reserved = max 0 (stock.reserved - count) }
  | Ship count ->
      require (count <= stock.reserved) "not reserved";
      {
        stock with
        on_hand = stock.on_hand - count;
        reserved = stock.reserved - count;
        shipped = stock.shipped + count;
      }

let process stock order =
  try apply stock order
  with Refused reason ->
    prerr_endline reason;
    stock

let main orders =
  let stock = List.fold_left process empty orders in
  assert (available stock >= 0);
  assert (stock.on_hand <= capacity);
  assert (stock.received = stock.on_hand + stock.shipped)
(* expect: safe *)
