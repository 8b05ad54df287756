(* Queues. A proof keeps a list, and a run linked cells in its place.
   Each write gives `_stamp` any value, so a walk can tell that its callback may have written. *)

type 'a t = { mutable _stamp : int; mutable _items : 'a list } [@@verify.abstract]
type 'a _cell = { _content : 'a; mutable _next : 'a _cell option }
type 'a _chain = { mutable _count : int; mutable _first : 'a _cell option; mutable _last : 'a _cell option }

exception Empty

let _chain (queue : 'a t) : 'a _chain = _cast queue

let _put queue items =
  queue._stamp <- _any_from 0;
  queue._items <- items

let create () : 'a t =
  if _running () then _cast { _count = 0; _first = None; _last = None } else { _stamp = _any_from 0; _items = [] }

let length queue = if _running () then (_chain queue)._count else List.length queue._items
let is_empty queue = if _running () then (_chain queue)._count = 0 else List.is_empty queue._items

let clear queue =
  if _running () then begin
    let chain = _chain queue in
    chain._count <- 0;
    chain._first <- None;
    chain._last <- None
  end
  else _put queue []

let _attach chain count first last =
  (match chain._last with None -> chain._first <- first | Some cell -> cell._next <- first);
  chain._count <- chain._count + count;
  chain._last <- last

let add x queue =
  if _running () then
    let cell = Some { _content = x; _next = None } in
    _attach (_chain queue) 1 cell cell
  else _put queue (queue._items @ [ x ])

let push = add

let transfer source target =
  if not (is_empty source) then begin
    (if _running () then
       let moved = _chain source in
       _attach (_chain target) moved._count moved._first moved._last
     else _put target (target._items @ source._items));
    clear source
  end

let peek_opt queue =
  if _running () then match (_chain queue)._first with None -> None | Some cell -> Some cell._content
  else match queue._items with [] -> None | x :: _ -> Some x

let peek queue = match peek_opt queue with None -> raise Empty | Some x -> x
let top = peek

let take queue =
  if _running () then (
    let chain = _chain queue in
    match chain._first with
    | None -> raise Empty
    | Some cell ->
        chain._count <- chain._count - 1;
        chain._first <- cell._next;
        if chain._count = 0 then chain._last <- None;
        cell._content)
  else
    match queue._items with
    | [] -> raise Empty
    | x :: rest ->
        _put queue rest;
        x

let pop = take
let take_opt queue = if is_empty queue then None else Some (take queue)
let drop queue = ignore (take queue)

(* Walking. What is added meanwhile may or may not be met, so a proof must show that the queue has not changed. *)

let rec _fold_cells f state = function
  | None -> state
  | Some cell ->
      let next = cell._next in
      _fold_cells f (f state cell._content) next

let rec _fold_items f queue stamp state = function
  | [] -> state
  | x :: rest ->
      let state = f state x in
      if queue._stamp <> stamp then _give_up () else _fold_items f queue stamp state rest

let fold f state queue =
  if _running () then _fold_cells f state (_chain queue)._first
  else _fold_items f queue queue._stamp state queue._items

let iter f queue = fold (fun () x -> f x) () queue

let copy queue =
  let twin = create () in
  if _running () then iter (fun x -> add x twin) queue else twin._items <- queue._items;
  twin

let rec _seq_of_cells cells () =
  match cells with None -> Seq.Nil | Some cell -> Seq.Cons (cell._content, _seq_of_cells cell._next)

let rec _seq_of_items queue stamp items () =
  if queue._stamp <> stamp then _give_up ()
  else match items with [] -> Seq.Nil | x :: rest -> Seq.Cons (x, _seq_of_items queue stamp rest)

let to_seq (queue : 'a t) : 'a Seq.t =
  if _running () then _seq_of_cells (_chain queue)._first else _seq_of_items queue queue._stamp queue._items

let add_seq queue items = Seq.iter (fun x -> add x queue) items

let of_seq items =
  let queue = create () in
  add_seq queue items;
  queue

let _sample_t (seed : 'a list) : 'a t = of_seq (List.to_seq seed) [@@verify.shown "$of_seq (Stdlib.List.to_seq %)"]
