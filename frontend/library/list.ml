(* Arguments run from right to left, so a callback that must run first is named by a `let`. *)

type 'a t = 'a list

let rec length = function [] -> 0 | _ :: rest -> 1 + length rest
let compare_lengths xs ys = compare (length xs) (length ys)
let compare_length_with xs n = compare (length xs) n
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

let init n f = if n < 0 then raise (Invalid_argument "List.init") else _init 0 n f

(* Iterating *)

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
let rev_map f xs = rev (map f xs)

let rec filter_map f = function
  | [] -> []
  | x :: rest -> ( match f x with None -> filter_map f rest | Some y -> y :: filter_map f rest)

let rec concat_map f = function
  | [] -> []
  | x :: rest ->
      let ys = f x in
      ys @ concat_map f rest

let rec fold_left f state = function [] -> state | x :: rest -> fold_left f (f state x) rest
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

let rec map2 f xs ys =
  match (xs, ys) with
  | [], [] -> []
  | x :: xs, y :: ys ->
      let z = f x y in
      z :: map2 f xs ys
  | _ -> raise (Invalid_argument "List.map2")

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
let rec mem wanted = function [] -> false | x :: rest -> x = wanted || mem wanted rest
let rec memq wanted = function [] -> false | x :: rest -> x == wanted || memq wanted rest
let rec find p = function [] -> raise Not_found | x :: rest -> if p x then x else find p rest
let rec find_opt p = function [] -> None | x :: rest -> if p x then Some x else find_opt p rest
let rec find_map f = function [] -> None | x :: rest -> ( match f x with None -> find_map f rest | found -> found)
let rec filter p = function [] -> [] | x :: rest -> if p x then x :: filter p rest else filter p rest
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

let rec assoc key = function [] -> raise Not_found | (k, v) :: rest -> if k = key then v else assoc key rest
let rec assoc_opt key = function [] -> None | (k, v) :: rest -> if k = key then Some v else assoc_opt key rest
let rec mem_assoc key = function [] -> false | (k, _) :: rest -> k = key || mem_assoc key rest

let rec remove_assoc key = function
  | [] -> []
  | ((k, _) as pair) :: rest -> if k = key then rest else pair :: remove_assoc key rest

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

let stable_sort order xs = _sort order true xs
let sort order xs = _sort order true xs
let fast_sort order xs = _sort order true xs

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

let sort_uniq order xs = _sort_uniq order true xs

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
