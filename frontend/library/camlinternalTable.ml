(* The hash tables that runs use: chains of mutable cells, newest first, in an array that doubles once it holds two
   bindings a bucket. The cells are linked as OCaml's are, since that shows when a table changes during a walk. *)

type ('k, 'v) _cell = { mutable _key : 'k; mutable _data : 'v; mutable _next : ('k, 'v) _cell option }

type ('k, 'v) _table = {
  mutable _count : int;
  mutable _buckets : ('k, 'v) _cell option array;
  _initial : int;
  _random : bool;
  mutable _walking : bool;
}

let rec _power_from n wanted = if n >= wanted then n else _power_from (2 * n) wanted

let _create random wanted =
  let initial = _power_from 16 wanted in
  { _count = 0; _buckets = Array._make initial None; _initial = initial; _random = random; _walking = false }

let _length table = table._count
let _index hash table key = hash key land (Array.length table._buckets - 1)
let _chain hash table key = Array._get table._buckets (_index hash table key)

let _clear table =
  if table._count > 0 then Array.fill table._buckets 0 (Array.length table._buckets) None;
  table._count <- 0

let _reset table =
  if Array.length table._buckets = table._initial then _clear table
  else begin
    table._count <- 0;
    table._buckets <- Array._make table._initial None
  end

let rec _copy_chain = function
  | None -> None
  | Some cell -> Some { cell with _next = _copy_chain cell._next }

let _copy table = { table with _buckets = Array.map _copy_chain table._buckets }

(* Makes `next` follow `previous`, or start the bucket. *)
let _link buckets i previous next =
  match previous with None -> Array._set buckets i next | Some cell -> cell._next <- next

(* Spreads the old chains over the table's empty buckets, in their order. *)
let _spread hash table old in_place =
  let lasts = Array._make (Array.length table._buckets) None in
  let rec move = function
    | None -> ()
    | Some cell ->
        let next = cell._next in
        let i = _index hash table cell._key in
        let moved = if in_place then cell else { cell with _next = None } in
        moved._next <- None;
        _link table._buckets i (Array._get lasts i) (Some moved);
        Array._set lasts i (Some moved);
        move next
  in
  Array.iter move old

let _add_at hash table i key data =
  let old = table._buckets in
  Array._set old i (Some { _key = key; _data = data; _next = Array._get old i });
  table._count <- table._count + 1;
  if table._count > 2 * Array.length old then begin
    table._buckets <- Array._make (2 * Array.length old) None;
    _spread hash table old (not table._walking)
  end

let _add hash table key data = _add_at hash table (_index hash table key) key data

let _rebuild hash random old =
  let table = { (_create random (Array.length old._buckets)) with _count = old._count; _initial = old._initial } in
  _spread hash table old._buckets false;
  table

(* Searching. `wanted` tests a cell's key. *)

let rec _search wanted chain =
  match chain with Some cell when not (wanted cell._key) -> _search wanted cell._next | _ -> chain

let _find hash wanted table key =
  match _search wanted (_chain hash table key) with None -> None | Some cell -> Some cell._data

let rec _search_all wanted chain =
  match _search wanted chain with None -> [] | Some cell -> cell._data :: _search_all wanted cell._next

let _find_all hash wanted table key = _search_all wanted (_chain hash table key)

let _replace hash wanted table key data =
  let i = _index hash table key in
  match _search wanted (Array._get table._buckets i) with
  | None -> _add_at hash table i key data
  | Some cell ->
      cell._key <- key;
      cell._data <- data

let _remove hash wanted table key =
  let i = _index hash table key in
  let rec unlink previous chain =
    match chain with
    | None -> ()
    | Some cell when wanted cell._key ->
        table._count <- table._count - 1;
        _link table._buckets i previous cell._next
    | Some cell -> unlink chain cell._next
  in
  unlink None (Array._get table._buckets i)

(* Walking. A random table's order cannot be replayed. *)

let _ordered_buckets table = if table._random && table._count > 1 then _give_up () else table._buckets

let _walk table work =
  let before = table._walking in
  table._walking <- true;
  match work (_ordered_buckets table) with
  | result ->
      table._walking <- before;
      result
  | exception failure ->
      table._walking <- before;
      raise failure

let rec _fold_chain f state = function
  | None -> state
  | Some cell ->
      let next = cell._next in
      _fold_chain f (f cell._key cell._data state) next

let _fold f table state = _walk table (Array.fold_left (_fold_chain f) state)

let _filter_map f table =
  let rec revise i previous chain =
    match chain with
    | None -> _link table._buckets i previous None
    | Some cell -> (
        let next = cell._next in
        match f cell._key cell._data with
        | None ->
            table._count <- table._count - 1;
            revise i previous next
        | Some data ->
            _link table._buckets i previous chain;
            cell._data <- data;
            revise i chain next)
  in
  _walk table (Array.iteri (fun i _ -> revise i None (Array._get table._buckets i)))

let rec _seq_from buckets i chain () =
  match chain with
  | Some cell -> Seq.Cons ((cell._key, cell._data), _seq_from buckets i cell._next)
  | None -> if i = Array.length buckets then Seq.Nil else _seq_from buckets (i + 1) (Array._get buckets i) ()

let _to_seq table = _seq_from (_ordered_buckets table) 0 None
let _chain_lengths table = Array.map (_fold_chain (fun _ _ n -> n + 1) 0) (_ordered_buckets table)
