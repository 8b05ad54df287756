(* Stacks. Only runs keep the count: a proof measures the list. *)

type 'a t = { mutable _items : 'a list; mutable _count : int } [@@verify.abstract]

exception Empty

let create () = { _items = []; _count = 0 }
let copy stack = { _items = stack._items; _count = stack._count }
let length stack = if _running () then stack._count else List.length stack._items
let is_empty stack = List.is_empty stack._items

let _put stack items growth =
  stack._items <- items;
  if _running () then stack._count <- stack._count + growth

let clear stack = _put stack [] (-stack._count)
let push x stack = _put stack (x :: stack._items) 1
let top stack = match stack._items with [] -> raise Empty | x :: _ -> x
let top_opt stack = match stack._items with [] -> None | x :: _ -> Some x
let drop stack = match stack._items with [] -> raise Empty | _ :: rest -> _put stack rest (-1)

let pop stack =
  match stack._items with
  | [] -> raise Empty
  | x :: rest ->
      _put stack rest (-1);
      x

let pop_opt stack = if is_empty stack then None else Some (pop stack)
let iter f stack = List.iter f stack._items
let fold f state stack = List.fold_left f state stack._items
let to_seq stack = List.to_seq stack._items
let add_seq stack items = Seq.iter (fun x -> push x stack) items

let of_seq items =
  let stack = create () in
  add_seq stack items;
  stack

let _sample_t (seed : 'a list) : 'a t = of_seq (List.to_seq seed) [@@verify.shown "$of_seq (Stdlib.List.to_seq %)"]
