(* Sequences on demand. A final `()` parameter marks the point up to which nothing is computed. *)

type 'a t = unit -> 'a node
and 'a node = Nil | Cons of 'a * 'a t

(* Building *)

let empty () = Nil
let return x () = Cons (x, empty)
let cons x rest () = Cons (x, rest)
let rec _init f i n () = if i < n then Cons (f i, _init f (i + 1) n) else Nil
let init n f : 'a t = if n < 0 then raise (Invalid_argument "Seq.init") else _init f 0 n
let rec unfold f state () = match f state with None -> Nil | Some (x, next) -> Cons (x, unfold f next)
let rec repeat x () = Cons (x, repeat x)
let rec forever f () = Cons (f (), forever f)
let rec ints n () = Cons (n, ints (n + 1))

let rec _iterate_after f x () =
  let y = f x in
  Cons (y, _iterate_after f y)

let iterate f x : 'a t = cons x (_iterate_after f x)
let rec append front back () = match front () with Nil -> back () | Cons (x, rest) -> Cons (x, append rest back)
let rec _repeat_all items () = append items (_repeat_all items) ()
let cycle items () = match items () with Nil -> Nil | Cons (x, rest) -> Cons (x, append rest (_repeat_all items))

(* Consuming *)

let is_empty items = match items () with Nil -> true | Cons _ -> false
let uncons items = match items () with Nil -> None | Cons (x, rest) -> Some (x, rest)
let rec fold_left f state items = match items () with Nil -> state | Cons (x, rest) -> fold_left f (f state x) rest
let length items = fold_left (fun n _ -> n + 1) 0 items

let rec iter (f : 'a -> unit) items =
  match items () with
  | Nil -> ()
  | Cons (x, rest) ->
      f x;
      iter f rest

let rec _fold_lefti f state i items =
  match items () with Nil -> state | Cons (x, rest) -> _fold_lefti f (f state i x) (i + 1) rest

let fold_lefti f state items = _fold_lefti f state 0 items
let iteri f items = _fold_lefti (fun () i x -> f i x) () 0 items
let rec for_all p items = match items () with Nil -> true | Cons (x, rest) -> p x && for_all p rest
let rec exists p items = match items () with Nil -> false | Cons (x, rest) -> p x || exists p rest
let rec find p items = match items () with Nil -> None | Cons (x, rest) -> if p x then Some x else find p rest

let rec _find_mapi f i items =
  match items () with
  | Nil -> None
  | Cons (x, rest) -> ( match f i x with None -> _find_mapi f (i + 1) rest | found -> found)

let find_mapi f items = _find_mapi f 0 items
let find_map f items = _find_mapi (fun _ x -> f x) 0 items
let find_index p items = _find_mapi (fun i x -> if p x then Some i else None) 0 items

(* Two sequences. The second is not asked once the first has ended. *)

let rec zip xs ys () =
  match xs () with
  | Nil -> Nil
  | Cons (x, xs) -> ( match ys () with Nil -> Nil | Cons (y, ys) -> Cons ((x, y), zip xs ys))

let iter2 f xs ys = iter (fun (x, y) -> f x y) (zip xs ys)
let fold_left2 f state xs ys = fold_left (fun state (x, y) -> f state x y) state (zip xs ys)
let for_all2 p xs ys = for_all (fun (x, y) -> p x y) (zip xs ys)
let exists2 p xs ys = exists (fun (x, y) -> p x y) (zip xs ys)

let rec equal same xs ys =
  let first = xs () in
  match (first, ys ()) with
  | Nil, Nil -> true
  | Cons (x, xs), Cons (y, ys) -> same x y && equal same xs ys
  | _ -> false

let rec compare order xs ys =
  let first = xs () in
  match (first, ys ()) with
  | Nil, Nil -> 0
  | Nil, _ -> -1
  | _, Nil -> 1
  | Cons (x, xs), Cons (y, ys) ->
      let sign = order x y in
      if sign <> 0 then sign else compare order xs ys

(* Transforming *)

let rec map f items () = match items () with Nil -> Nil | Cons (x, rest) -> Cons (f x, map f rest)
let rec _mapi f i items () = match items () with Nil -> Nil | Cons (x, rest) -> Cons (f i x, _mapi f (i + 1) rest)
let mapi f items : 'b t = _mapi f 0 items
let map2 f xs ys : 'c t = map (fun (x, y) -> f x y) (zip xs ys)

let rec filter p items () =
  match items () with Nil -> Nil | Cons (x, rest) -> if p x then Cons (x, filter p rest) else filter p rest ()

let rec filter_map f items () =
  match items () with
  | Nil -> Nil
  | Cons (x, rest) -> ( match f x with None -> filter_map f rest () | Some y -> Cons (y, filter_map f rest))

let rec _scan_after f state items () =
  match items () with
  | Nil -> Nil
  | Cons (x, rest) ->
      let next = f state x in
      Cons (next, _scan_after f next rest)

let scan f state items : 'b t = cons state (_scan_after f state items)

let rec _take n items () =
  if n = 0 then Nil else match items () with Nil -> Nil | Cons (x, rest) -> Cons (x, _take (n - 1) rest)

let take n items : 'a t = if n < 0 then raise (Invalid_argument "Seq.take") else _take n items
let rec _drop n items () = match items () with Cons (_, rest) when n > 0 -> _drop (n - 1) rest () | node -> node
let drop n items : 'a t = if n < 0 then raise (Invalid_argument "Seq.drop") else if n = 0 then items else _drop n items

let rec take_while p items () =
  match items () with Nil -> Nil | Cons (x, rest) -> if p x then Cons (x, take_while p rest) else Nil

let rec drop_while p items () =
  match items () with Nil -> Nil | Cons (x, rest) as node -> if p x then drop_while p rest () else node

let rec group same items () =
  match items () with
  | Nil -> Nil
  | Cons (x, rest) -> Cons (cons x (take_while (same x) rest), group same (drop_while (same x) rest))

let rec memoize (items : 'a t) : 'a t =
  let node = Lazy._delay (fun () -> match items () with Nil -> Nil | Cons (x, rest) -> Cons (x, memoize rest)) in
  fun () -> Lazy.force node

exception Forced_twice

let rec once (items : 'a t) : 'a t =
  let asked = ref false in
  fun () ->
    if !asked then raise Forced_twice;
    asked := true;
    match items () with Nil -> Nil | Cons (x, rest) -> Cons (x, once rest)

(* Combining *)

let rec concat parts () = match parts () with Nil -> Nil | Cons (part, rest) -> append part (concat rest) ()
let rec flat_map f items () = match items () with Nil -> Nil | Cons (x, rest) -> append (f x) (flat_map f rest) ()
let concat_map = flat_map
let rec interleave xs ys () = match xs () with Nil -> ys () | Cons (x, xs) -> Cons (x, interleave ys xs)

let rec _merge_nodes order first second =
  match (first, second) with
  | Nil, node | node, Nil -> node
  | Cons (x, xs), Cons (y, ys) ->
      if order x y <= 0 then Cons (x, fun () -> _merge_nodes order (xs ()) second)
      else Cons (y, fun () -> _merge_nodes order first (ys ()))

let sorted_merge order xs ys () =
  let first = xs () in
  _merge_nodes order first (ys ())

let _heads rows = filter_map (fun row -> match row () with Nil -> None | Cons (x, _) -> Some x) rows
let _tails rows = filter_map (fun row -> match row () with Nil -> None | Cons (_, rest) -> Some rest) rows

let rec transpose (rows : 'a t t) : 'a t t =
 fun () -> if is_empty (_heads rows) then Nil else Cons (_heads rows, transpose (_tails rows))

(* Each diagonal starts a new row, and takes one more element from every row that is under way. *)
let rec _diagonals started rows () =
  match rows () with
  | Nil -> transpose started ()
  | Cons (row, rows) -> (
      match row () with
      | Nil -> Cons (_heads started, _diagonals (_tails started) rows)
      | Cons (x, rest) -> Cons (cons x (_heads started), _diagonals (cons rest (_tails started)) rows))

let map_product f xs ys : 'c t = concat (_diagonals empty (map (fun x -> map (fun y -> f x y) ys) xs))
let product xs ys = map_product (fun x y -> (x, y)) xs ys

(* Splitting *)

let unzip pairs : 'a t * 'b t = (map fst pairs, map snd pairs)
let split = unzip

let partition_map f items : 'b t * 'c t =
  (filter_map (fun x -> Either.find_left (f x)) items, filter_map (fun x -> Either.find_right (f x)) items)

let partition p items : 'a t * 'a t = (filter p items, filter (fun x -> not (p x)) items)

(* Dispensers *)

let rec of_dispenser next () = match next () with None -> Nil | Some x -> Cons (x, of_dispenser next)

let to_dispenser items =
  let remaining = ref items in
  fun () ->
    match !remaining () with
    | Nil -> None
    | Cons (x, rest) ->
        remaining := rest;
        Some x
