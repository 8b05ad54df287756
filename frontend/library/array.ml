(* Arrays. Loops whose bounds are right by construction use the unchecked primitives, and so add no checks. *)

type 'a t = 'a array

external length : 'a array -> int = "%array_length"
external _get : 'a array -> int -> 'a = "%array_get"
external _set : 'a array -> int -> 'a -> unit = "%array_set"
external _make : int -> 'a -> 'a array = "%array_make"
external _blank : int -> 'a array = "%array_blank"

let get a i = if i < 0 || i >= length a then raise (Invalid_argument "index out of bounds") else _get a i
[@@verify.kind "index"]

let set a i x = if i < 0 || i >= length a then raise (Invalid_argument "index out of bounds") else _set a i x
[@@verify.kind "index"]

let unsafe_get a i = get a i [@@verify.kind "index"]
let unsafe_set a i x = set a i x [@@verify.kind "index"]
let make n x = if _is_bad_array_size n then raise (Invalid_argument "Array.make") else _make n x
let create = make

(* Starting from copies of the first element, what holds of all elements holds throughout. *)
let _tabulate n f =
  let result = if n <= 0 then _blank 0 else _make n (f 0) in
  for i = 1 to n - 1 do
    _set result i (f i)
  done;
  result

let init n f = if _is_bad_array_size n then raise (Invalid_argument "Array.init") else _tabulate n f

(* OCaml leaves the elements as it finds them in memory. *)
let create_float n =
  if _is_bad_array_size n then raise (Invalid_argument "Float.Array.create")
  else if _running () then _make n 0.
  else _tabulate n (fun _ -> _any ())

let make_float = create_float

(* With no rows, OCaml before 5.2 accepts a negative number of columns. *)
let make_matrix rows columns x =
  if (not (_running ())) && columns < 0 && _any () then raise (Invalid_argument "Array.make_matrix")
  else if _is_bad_array_size rows || (rows > 0 && _is_bad_array_size columns) then raise (Invalid_argument "Array.make")
  else
    let result = _make rows (_make (if columns < 0 then 0 else columns) x) in
    for i = 1 to rows - 1 do
      _set result i (_make columns x)
    done;
    result

let create_matrix = make_matrix

let init_matrix rows columns f =
  if columns < 0 then raise (Invalid_argument "Array.init_matrix")
  else if _is_bad_array_size rows || (_wraps () && rows > 0 && _is_bad_array_size columns) then raise (Invalid_argument "Array.make")
  else _tabulate rows (fun i -> _tabulate columns (fun j -> f i j))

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
let rec _list_onto found a i = if i < 0 then found else _list_onto (_get a i :: found) a (i - 1)
let to_list a = if _running () then _list_onto [] a (length a - 1) else _list_from a 0

let rec _write_list target i = function
  | [] -> ()
  | x :: rest ->
      _set target i x;
      _write_list target (i + 1) rest

let of_list xs =
  let result = _blank (List.length xs) in
  _write_list result 0 xs;
  result

let rec _seq_from a i () = if i < length a then Seq.Cons (_get a i, _seq_from a (i + 1)) else Seq.Nil
let to_seq (a : 'a array) : 'a Seq.t = _seq_from a 0
let rec _seqi_from a i () = if i < length a then Seq.Cons ((i, _get a i), _seqi_from a (i + 1)) else Seq.Nil
let to_seqi (a : 'a array) : (int * 'a) Seq.t = _seqi_from a 0
let of_seq items = of_list (List.of_seq items)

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

let map_inplace f a =
  for i = 0 to length a - 1 do
    _set a i (f (_get a i))
  done

let mapi_inplace f a =
  for i = 0 to length a - 1 do
    _set a i (f i (_get a i))
  done

let fold_left_map f state a =
  let state = ref state in
  let step i =
    let next, y = f !state (_get a i) in
    state := next;
    y
  in
  let result = _tabulate (length a) step in
  (!state, result)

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
let mem wanted a = _any_from 0 (length a) (fun i -> compare (_get a i) wanted = 0)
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

let rec _find_indexed f a i =
  if i >= length a then None else match f i (_get a i) with None -> _find_indexed f a (i + 1) | found -> found

let find_mapi f a = _find_indexed f a 0
let find_index p a = _find_indexed (fun i x -> if p x then Some i else None) a 0

(* OCaml 5.2 takes any index of the array from `rand`. Later versions hold it to its bound, with another message. *)
let shuffle ~rand a =
  for i = length a - 1 downto 1 do
    let j = rand (i + 1) in
    if (not (_running ())) && (j < 0 || j > i) && _any () then raise (Invalid_argument (_any_string ()));
    let x = _get a i in
    _set a i (get a j);
    _set a j x
  done

(* For summaries, a sort compares and moves any elements, any number of times. *)

let _any_index a =
  let i = _any () in
  _assume (0 <= i && i < length a);
  i

let _any_sort (order : 'a -> 'a -> int) a =
  while length a > 1 && _any () do
    let i = _any_index a and j = _any_index a in
    let x = _get a i and y = _get a j in
    if _any () then ignore (order x y)
    else begin
      _set a i y;
      if _any () then _set a j x
    end
  done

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

let _heap_sort order a =
  for i = _div (length a + 1) 3 - 1 downto 0 do
    _sink order a (length a) i (_get a i)
  done;
  for size = length a - 1 downto 1 do
    let x = _get a size in
    _set a size (_get a 0);
    _rise order a (_hole_to_leaf order a size 0) x
  done

let sort order a = if _coarse () then _any_sort order a else _heap_sort order a

(* Stable sorting: a merge sort that inserts into runs of up to five, and sorts the back half first. *)

let rec _insert order target first hole x =
  if hole > first && order (_get target (hole - 1)) x > 0 then begin
    _set target hole (_get target (hole - 1));
    _insert order target first (hole - 1) x
  end
  else _set target hole x

let rec _merge order front i front_end back j back_end target k =
  if i >= front_end then blit back j target k (back_end - j)
  else if j >= back_end then blit front i target k (front_end - i)
  else if order (_get front i) (_get back j) <= 0 then begin
    _set target k (_get front i);
    _merge order front (i + 1) front_end back j back_end target (k + 1)
  end
  else begin
    _set target k (_get back j);
    _merge order front i front_end back (j + 1) back_end target (k + 1)
  end

(* The front half is sorted into the room that the back half has left. *)
let rec _sort_into order a start count target first =
  if count <= 5 then
    for i = 0 to count - 1 do
      _insert order target first (first + i) (_get a (start + i))
    done
  else begin
    let front = _div count 2 in
    let back = count - front in
    _sort_into order a (start + front) back target (first + front);
    _sort_into order a start front a (start + back);
    _merge order a (start + back) (start + count) target (first + front) (first + count) target first
  end

let stable_sort order a =
  let count = length a in
  if _coarse () then _any_sort order a
  else if count <= 5 then _sort_into order a 0 count a 0
  else begin
    let front = _div count 2 in
    let back = count - front in
    let spare = _make back (_get a 0) in
    _sort_into order a front back spare 0;
    _sort_into order a 0 front a back;
    _merge order a back count spare 0 back a 0
  end

let fast_sort = stable_sort

module Floatarray = struct
  let create n : floatarray = _cast (create_float n)
  let length (a : floatarray) = length (_cast a : float array)
  let get (a : floatarray) i : float = get (_cast a) i [@@verify.kind "index"]
  let set (a : floatarray) i (x : float) = set (_cast a) i x [@@verify.kind "index"]
  let unsafe_get a i = get a i [@@verify.kind "index"]
  let unsafe_set a i x = set a i x [@@verify.kind "index"]
end
