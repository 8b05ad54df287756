(* Lists. Arguments run from right to left, so a callback that must run first is named by a `let`.
   Where OCaml's function needs no stack, a run takes a loop that gathers its result backwards. *)

type 'a t = 'a list = [] | ( :: ) of 'a * 'a list

let rec _count n = function [] -> n | _ :: rest -> _count (n + 1) rest

let rec length xs =
  if _running () then _count 0 xs
  else if _coarse () then _size xs
  else match xs with [] -> 0 | _ :: rest -> _as_size (1 + length rest)

let rec compare_lengths xs ys =
  if not (_running ()) then compare (length xs) (length ys)
  else match (xs, ys) with [], [] -> 0 | [], _ -> -1 | _, [] -> 1 | _ :: xs, _ :: ys -> compare_lengths xs ys

let rec compare_length_with xs n =
  if not (_running ()) then compare (length xs) n
  else match xs with [] -> compare 0 n | _ :: rest -> if n <= 0 then 1 else compare_length_with rest (n - 1)

let is_empty = function [] -> true | _ :: _ -> false
let cons x xs = x :: xs
let hd = function [] -> raise (Failure "hd") | x :: _ -> x
let tl = function [] -> raise (Failure "tl") | _ :: rest -> rest

let rec _nth xs n =
  match xs with [] -> raise (Failure "nth") | x :: rest -> if n = 0 then x else _nth rest (n - 1)

let nth xs n = if n < 0 then raise (Invalid_argument "List.nth") else _nth xs n
let rec _nth_opt xs n = match xs with [] -> None | x :: rest -> if n = 0 then Some x else _nth_opt rest (n - 1)
let nth_opt xs n = if n < 0 then raise (Invalid_argument "List.nth") else _nth_opt xs n
let append front back = front @ back
let rec rev_append xs back = match xs with [] -> back | x :: rest -> rev_append rest (x :: back)
let rev xs = rev_append xs []
let rec flatten = function [] -> [] | xs :: rest -> xs @ flatten rest
let concat = flatten

let rec _init i n f =
  if i >= n then []
  else
    let x = f i in
    x :: _init (i + 1) n f

let rec _init_onto found i n f = if i >= n then found else _init_onto (f i :: found) (i + 1) n f

let init n f =
  if n < 0 then raise (Invalid_argument "List.init")
  else if _running () then rev (_init_onto [] 0 n f)
  else _init 0 n f

(* Iterating *)

let rec fold_left f state = function [] -> state | x :: rest -> fold_left f (f state x) rest

let rec iter (f : 'a -> unit) = function
  | [] -> ()
  | x :: rest ->
      f x;
      iter f rest

let rec _iteri i (f : int -> 'a -> unit) = function
  | [] -> ()
  | x :: rest ->
      f i x;
      _iteri (i + 1) f rest

let iteri f xs = _iteri 0 f xs

let rec map f = function
  | [] -> []
  | x :: rest ->
      let y = f x in
      y :: map f rest

let rec _mapi i f = function
  | [] -> []
  | x :: rest ->
      let y = f i x in
      y :: _mapi (i + 1) f rest

let mapi f xs = _mapi 0 f xs
let rev_map f xs = if _running () then fold_left (fun found x -> f x :: found) [] xs else rev (map f xs)

let rec filter_map f xs =
  if _running () then rev (fold_left (fun found x -> match f x with None -> found | Some y -> y :: found) [] xs)
  else
    match xs with
    | [] -> []
    | x :: rest -> ( match f x with None -> filter_map f rest | Some y -> y :: filter_map f rest)

let rec concat_map f xs =
  if _running () then rev (fold_left (fun found x -> rev_append (f x) found) [] xs)
  else
    match xs with
    | [] -> []
    | x :: rest ->
        let ys = f x in
        ys @ concat_map f rest

let rec fold_right f xs state = match xs with [] -> state | x :: rest -> f x (fold_right f rest state)

let rec fold_left_map f state = function
  | [] -> (state, [])
  | x :: rest ->
      let next, y = f state x in
      let last, ys = fold_left_map f next rest in
      (last, y :: ys)

(* Two lists. Unequal lengths are noticed only at the end of the shorter one. *)

let rec iter2 (f : 'a -> 'b -> unit) xs ys =
  match (xs, ys) with
  | [], [] -> ()
  | x :: xs, y :: ys ->
      f x y;
      iter2 f xs ys
  | _ -> raise (Invalid_argument "List.iter2")

(* Since OCaml 5.1, it may notice one pair sooner. *)
let rec map2 f xs ys =
  match (xs, ys) with
  | [], [] -> []
  | x :: xs, y :: ys ->
      if (not (_running ())) && is_empty xs <> is_empty ys && _any () then raise (Invalid_argument "List.map2");
      let z = f x y in
      z :: map2 f xs ys
  | _ -> raise (Invalid_argument "List.map2")

let rec _rev_map2 f found xs ys =
  match (xs, ys) with
  | [], [] -> found
  | x :: xs, y :: ys -> _rev_map2 f (f x y :: found) xs ys
  | _ -> raise (Invalid_argument "List.rev_map2")

let rev_map2 f xs ys = _rev_map2 f [] xs ys

let rec fold_left2 f state xs ys =
  match (xs, ys) with
  | [], [] -> state
  | x :: xs, y :: ys -> fold_left2 f (f state x y) xs ys
  | _ -> raise (Invalid_argument "List.fold_left2")

let rec fold_right2 f xs ys state =
  match (xs, ys) with
  | [], [] -> state
  | x :: xs, y :: ys -> f x y (fold_right2 f xs ys state)
  | _ -> raise (Invalid_argument "List.fold_right2")

let rec for_all2 p xs ys =
  match (xs, ys) with
  | [], [] -> true
  | x :: xs, y :: ys -> p x y && for_all2 p xs ys
  | _ -> raise (Invalid_argument "List.for_all2")

let rec exists2 p xs ys =
  match (xs, ys) with
  | [], [] -> false
  | x :: xs, y :: ys -> p x y || exists2 p xs ys
  | _ -> raise (Invalid_argument "List.exists2")

let rec combine xs ys =
  match (xs, ys) with
  | [], [] -> []
  | x :: xs, y :: ys -> (x, y) :: combine xs ys
  | _ -> raise (Invalid_argument "List.combine")

let rec split = function
  | [] -> ([], [])
  | (x, y) :: rest ->
      let xs, ys = split rest in
      (x :: xs, y :: ys)

(* Searching *)

let rec for_all p = function [] -> true | x :: rest -> p x && for_all p rest
let rec exists p = function [] -> false | x :: rest -> p x || exists p rest
let rec mem wanted = function [] -> false | x :: rest -> compare x wanted = 0 || mem wanted rest
let rec memq wanted = function [] -> false | x :: rest -> x == wanted || memq wanted rest
let rec find p = function [] -> raise Not_found | x :: rest -> if p x then x else find p rest
let rec find_opt p = function [] -> None | x :: rest -> if p x then Some x else find_opt p rest
let rec find_map f = function [] -> None | x :: rest -> ( match f x with None -> find_map f rest | found -> found)
let rec _find_index i p = function [] -> None | x :: rest -> if p x then Some i else _find_index (i + 1) p rest
let find_index p xs = _find_index 0 p xs

let rec _find_mapi i f = function
  | [] -> None
  | x :: rest -> ( match f i x with None -> _find_mapi (i + 1) f rest | found -> found)

let find_mapi f xs = _find_mapi 0 f xs

let rec filter p xs =
  if _running () then rev (fold_left (fun found x -> if p x then x :: found else found) [] xs)
  else match xs with [] -> [] | x :: rest -> if p x then x :: filter p rest else filter p rest

let find_all = filter

let rec _filteri i p = function
  | [] -> []
  | x :: rest -> if p i x then x :: _filteri (i + 1) p rest else _filteri (i + 1) p rest

let filteri p xs = _filteri 0 p xs

let rec partition p = function
  | [] -> ([], [])
  | x :: rest ->
      let holds = p x in
      let yes, no = partition p rest in
      if holds then (x :: yes, no) else (yes, x :: no)

let rec partition_map f = function
  | [] -> ([], [])
  | x :: rest -> (
      let side = f x in
      let lefts, rights = partition_map f rest in
      match side with Either.Left y -> (y :: lefts, rights) | Either.Right y -> (lefts, y :: rights))

let rec _take n = function x :: rest when n > 0 -> x :: _take (n - 1) rest | _ -> []
let take n xs = if n < 0 then raise (Invalid_argument "List.take") else _take n xs
let rec _drop n xs = match xs with _ :: rest when n > 0 -> _drop (n - 1) rest | _ -> xs
let drop n xs = if n < 0 then raise (Invalid_argument "List.drop") else _drop n xs
let rec take_while p = function [] -> [] | x :: rest -> if p x then x :: take_while p rest else []
let rec drop_while p xs = match xs with [] -> [] | x :: rest -> if p x then drop_while p rest else xs

(* Association lists *)

let rec assoc key = function
  | [] -> raise Not_found
  | (k, v) :: rest -> if compare k key = 0 then v else assoc key rest

let rec assoc_opt key = function
  | [] -> None
  | (k, v) :: rest -> if compare k key = 0 then Some v else assoc_opt key rest

let rec mem_assoc key = function [] -> false | (k, _) :: rest -> compare k key = 0 || mem_assoc key rest

let rec remove_assoc key = function
  | [] -> []
  | ((k, _) as pair) :: rest -> if compare k key = 0 then rest else pair :: remove_assoc key rest

let rec assq key = function [] -> raise Not_found | (k, v) :: rest -> if k == key then v else assq key rest
let rec assq_opt key = function [] -> None | (k, v) :: rest -> if k == key then Some v else assq_opt key rest
let rec mem_assq key = function [] -> false | (k, _) :: rest -> k == key || mem_assq key rest

let rec remove_assq key = function
  | [] -> []
  | ((k, _) as pair) :: rest -> if k == key then rest else pair :: remove_assq key rest

(* Sequences *)

let rec to_seq (xs : 'a list) : 'a Seq.t =
 fun () -> match xs with [] -> Seq.Nil | x :: rest -> Seq.Cons (x, to_seq rest)

let rec of_seq (items : 'a Seq.t) =
  if _running () then rev (Seq.fold_left (fun found x -> x :: found) [] items)
  else match items () with Seq.Nil -> [] | Seq.Cons (x, rest) -> x :: of_seq rest

(* For proofs: any element, any order, and any calls of a comparison. *)

let rec _pick x = function [] -> x | y :: rest -> if _any () then _pick y rest else x

let rec _insert_anywhere x xs =
  match xs with [] -> [ x ] | y :: rest -> if _any () then y :: _insert_anywhere x rest else x :: xs

let rec _shuffle = function [] -> [] | x :: rest -> _insert_anywhere x (_shuffle rest)

let _compare_some (order : 'a -> 'a -> int) = function
  | [] | [ _ ] -> ()
  | x :: rest ->
      while _any () do
        ignore (order (_pick x rest) (_pick x rest))
      done

let rec _thin_out = function [] -> [] | x :: rest -> if _any () then _thin_out rest else x :: _thin_out rest

(* Sorting. To compare the same pairs as OCaml, in the same order, runs of two and three are sorted
   directly, and each level of merging goes in the direction opposite to the level above. *)

let rec merge order xs ys =
  match (xs, ys) with
  | [], _ -> ys
  | _, [] -> xs
  | x :: more_xs, y :: more_ys ->
      if order x y <= 0 then x :: merge order more_xs ys else y :: merge order xs more_ys

let rec _cut n xs =
  match xs with
  | x :: rest when n > 0 ->
      let front, back = _cut (n - 1) rest in
      (x :: front, back)
  | _ -> ([], xs)

let _halves xs = _cut (_div (length xs) 2) xs
let _precedes order rising x y = if rising then order x y <= 0 else order x y > 0

let rec _merge_runs order rising xs ys =
  match (xs, ys) with
  | [], _ -> ys
  | _, [] -> xs
  | x :: more_xs, y :: more_ys ->
      if _precedes order rising x y then x :: _merge_runs order rising more_xs ys
      else y :: _merge_runs order rising xs more_ys

let rec _sort order rising xs =
  match xs with
  | [] | [ _ ] -> xs
  | [ a; b ] -> if _precedes order rising a b then xs else [ b; a ]
  | [ a; b; c ] ->
      if not (_precedes order rising a b) then
        if _precedes order rising a c then [ b; a; c ]
        else if _precedes order rising b c then [ b; c; a ]
        else [ c; b; a ]
      else if _precedes order rising b c then xs
      else if _precedes order rising a c then [ a; c; b ]
      else [ c; a; b ]
  | _ ->
      let front, back = _halves xs in
      let front = _sort order (not rising) front in
      let back = _sort order (not rising) back in
      rev (_merge_runs order (not rising) front back)

let _any_sort order xs =
  _compare_some order xs;
  _shuffle xs

let stable_sort order xs = if _coarse () then _any_sort order xs else _sort order true xs
let sort order xs = if _coarse () then _any_sort order xs else _sort order true xs
let fast_sort order xs = if _coarse () then _any_sort order xs else _sort order true xs

let _rank order rising x y =
  let sign = order x y in
  if sign = 0 then 0 else if sign < 0 = rising then -1 else 1

let rec _union order rising xs ys =
  match (xs, ys) with
  | [], _ -> ys
  | _, [] -> xs
  | x :: more_xs, y :: more_ys -> (
      match _rank order rising x y with
      | 0 -> x :: _union order rising more_xs more_ys
      | -1 -> x :: _union order rising more_xs ys
      | _ -> y :: _union order rising xs more_ys)

let _sort_uniq_two order rising a b =
  match _rank order rising a b with 0 -> [ a ] | -1 -> [ a; b ] | _ -> [ b; a ]

let _insert_uniq order rising first second x =
  match _rank order rising second x with
  | 0 -> [ first; second ]
  | -1 -> [ first; second; x ]
  | _ -> (
      match _rank order rising first x with
      | 0 -> [ first; second ]
      | -1 -> [ first; x; second ]
      | _ -> [ x; first; second ])

let rec _sort_uniq order rising xs =
  match xs with
  | [] | [ _ ] -> xs
  | [ a; b ] -> _sort_uniq_two order rising a b
  | [ a; b; c ] -> (
      match _rank order rising a b with
      | 0 -> _sort_uniq_two order rising b c
      | -1 -> _insert_uniq order rising a b c
      | _ -> _insert_uniq order rising b a c)
  | _ ->
      let front, back = _halves xs in
      let front = _sort_uniq order (not rising) front in
      let back = _sort_uniq order (not rising) back in
      rev (_union order (not rising) front back)

let sort_uniq order xs =
  if not (_coarse ()) then _sort_uniq order true xs
  else match _any_sort order xs with [] -> [] | x :: rest -> x :: _thin_out rest

(* Last, since they hide Stdlib's `compare`. *)

let rec equal (same : 'a -> 'a -> bool) xs ys =
  match (xs, ys) with [], [] -> true | x :: xs, y :: ys -> same x y && equal same xs ys | _ -> false

let rec compare (order : 'a -> 'a -> int) xs ys =
  match (xs, ys) with
  | [], [] -> 0
  | [], _ -> -1
  | _, [] -> 1
  | x :: xs, y :: ys ->
      let sign = order x y in
      if sign <> 0 then sign else compare order xs ys
