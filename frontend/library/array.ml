(* Loops whose bounds are right by construction use the unchecked primitives, and so add no checks. *)

type 'a t = 'a array

external length : 'a array -> int = "%array_length"
external _get : 'a array -> int -> 'a = "%array_get"
external _set : 'a array -> int -> 'a -> unit = "%array_set"
external _make : int -> 'a -> 'a array = "%array_make"
external _blank : int -> 'a array = "%array_blank"

let get a i = if i < 0 || i >= length a then raise (Invalid_argument "index out of bounds") else _get a i
let set a i x = if i < 0 || i >= length a then raise (Invalid_argument "index out of bounds") else _set a i x
let make n x = if n < 0 then raise (Invalid_argument "Array.make") else _make n x

(* Starting from copies of the first element, what holds of all elements holds throughout. *)
let _tabulate n f =
  let result = if n <= 0 then _blank 0 else _make n (f 0) in
  for i = 1 to n - 1 do
    _set result i (f i)
  done;
  result

let init n f = if n < 0 then raise (Invalid_argument "Array.init") else _tabulate n f

(* With no rows, OCaml accepts a negative number of columns. *)
let make_matrix rows columns x =
  if rows < 0 || (rows > 0 && columns < 0) then raise (Invalid_argument "Array.make")
  else
    let result = _make rows (_make (if columns < 0 then 0 else columns) x) in
    for i = 1 to rows - 1 do
      _set result i (_make columns x)
    done;
    result

(* Copying *)

let _outside a start count = start < 0 || count < 0 || start > length a - count
let copy a = _tabulate (length a) (fun i -> _get a i)

let append a b =
  let n = length a in
  _tabulate (n + length b) (fun i -> if i < n then _get a i else _get b (i - n))

let sub a start count =
  if _outside a start count then raise (Invalid_argument "Array.sub")
  else _tabulate count (fun i -> _get a (start + i))

let fill a start count x =
  if _outside a start count then raise (Invalid_argument "Array.fill")
  else
    for i = start to start + count - 1 do
      _set a i x
    done

(* The direction matters when the two ranges overlap in one array. *)
let blit source source_start target target_start count =
  if _outside source source_start count || _outside target target_start count then
    raise (Invalid_argument "Array.blit")
  else if target_start <= source_start then
    for i = 0 to count - 1 do
      _set target (target_start + i) (_get source (source_start + i))
    done
  else
    for i = count - 1 downto 0 do
      _set target (target_start + i) (_get source (source_start + i))
    done

let rec _total_length = function [] -> 0 | a :: rest -> length a + _total_length rest

let rec _write_arrays target start = function
  | [] -> ()
  | a :: rest ->
      for i = 0 to length a - 1 do
        _set target (start + i) (_get a i)
      done;
      _write_arrays target (start + length a) rest

let concat arrays =
  let result = _blank (_total_length arrays) in
  _write_arrays result 0 arrays;
  result

let rec _list_from a i = if i >= length a then [] else _get a i :: _list_from a (i + 1)
let to_list a = _list_from a 0

let rec _write_list target i = function
  | [] -> ()
  | x :: rest ->
      _set target i x;
      _write_list target (i + 1) rest

let of_list xs =
  let result = _blank (List.length xs) in
  _write_list result 0 xs;
  result

(* Iterating. Each element is read just before its callback, which may write to the array. *)

let iter (f : 'a -> unit) a =
  for i = 0 to length a - 1 do
    f (_get a i)
  done

let iteri (f : int -> 'a -> unit) a =
  for i = 0 to length a - 1 do
    f i (_get a i)
  done

let map f a = _tabulate (length a) (fun i -> f (_get a i))
let mapi f a = _tabulate (length a) (fun i -> f i (_get a i))
let rec _fold_up f state a i = if i >= length a then state else _fold_up f (f state (_get a i)) a (i + 1)
let fold_left f state a = _fold_up f state a 0
let rec _fold_down f a i state = if i < 0 then state else _fold_down f a (i - 1) (f (_get a i) state)
let fold_right f a state = _fold_down f a (length a - 1) state

let iter2 (f : 'a -> 'b -> unit) a b =
  if length a <> length b then raise (Invalid_argument "Array.iter2: arrays must have the same length")
  else
    for i = 0 to length a - 1 do
      f (_get a i) (_get b i)
    done

let map2 f a b =
  if length a <> length b then raise (Invalid_argument "Array.map2: arrays must have the same length")
  else _tabulate (length a) (fun i -> f (_get a i) (_get b i))

let combine a b =
  if length a <> length b then raise (Invalid_argument "Array.combine")
  else _tabulate (length a) (fun i -> (_get a i, _get b i))

let split pairs = (map fst pairs, map snd pairs)

(* Searching *)

let rec _all_from i n p = i >= n || (p i && _all_from (i + 1) n p)
let rec _any_from i n p = i < n && (p i || _any_from (i + 1) n p)
let for_all p a = _all_from 0 (length a) (fun i -> p (_get a i))
let exists p a = _any_from 0 (length a) (fun i -> p (_get a i))
let mem wanted a = _any_from 0 (length a) (fun i -> _get a i = wanted)
let memq wanted a = _any_from 0 (length a) (fun i -> _get a i == wanted)

let for_all2 p a b =
  if length a <> length b then raise (Invalid_argument "Array.for_all2")
  else _all_from 0 (length a) (fun i -> p (_get a i) (_get b i))

let exists2 p a b =
  if length a <> length b then raise (Invalid_argument "Array.exists2")
  else _any_from 0 (length a) (fun i -> p (_get a i) (_get b i))

let rec _find_from f a i =
  if i >= length a then None else match f (_get a i) with None -> _find_from f a (i + 1) | found -> found

let find_map f a = _find_from f a 0
let find_opt p a = _find_from (fun x -> if p x then Some x else None) a 0

(* Sorting: a bottom-up heap sort with three children a node, which compares the same pairs as OCaml,
   in the same order. The heap is the first `size` elements. *)

let _larger order a size i j = if j < size && order (_get a i) (_get a j) < 0 then j else i

let _largest_child order a size parent =
  let first = (3 * parent) + 1 in
  _larger order a size (_larger order a size first (first + 1)) (first + 2)

let rec _sink order a size hole x =
  if (3 * hole) + 1 >= size then _set a hole x
  else
    let child = _largest_child order a size hole in
    if order (_get a child) x > 0 then begin
      _set a hole (_get a child);
      _sink order a size child x
    end
    else _set a hole x

let rec _hole_to_leaf order a size hole =
  if (3 * hole) + 1 >= size then hole
  else begin
    let child = _largest_child order a size hole in
    _set a hole (_get a child);
    _hole_to_leaf order a size child
  end

let rec _rise order a hole x =
  let parent = _div (hole - 1) 3 in
  if hole > 0 && order (_get a parent) x < 0 then begin
    _set a hole (_get a parent);
    _rise order a parent x
  end
  else _set a hole x

let sort order a =
  for i = _div (length a + 1) 3 - 1 downto 0 do
    _sink order a (length a) i (_get a i)
  done;
  for size = length a - 1 downto 1 do
    let x = _get a size in
    _set a size (_get a 0);
    _rise order a (_hole_to_leaf order a size 0) x
  done
