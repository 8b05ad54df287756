(* The balanced trees that runs use for Set and Map: AVL trees whose heights may differ by two. They take the shapes
   that OCaml's do, since a shape shows in `=` and in the order of callbacks. A map's elements are pairs.
   A `probe` compares what is sought with an element. *)

type 'a _tree = Leaf | Node of 'a _tree * 'a * 'a _tree * int

let _leaf = Leaf
let _is_leaf = function Leaf -> true | Node _ -> false
let _height = function Leaf -> 0 | Node (_, _, _, height) -> height
let _single x = Node (Leaf, x, Leaf, 1)

let _node left x right =
  let a = _height left and b = _height right in
  Node (left, x, right, if a >= b then a + 1 else b + 1)

let _balance left x right =
  let lean = _height left - _height right in
  match (left, right) with
  | Node (outer, y, inner, _), _ when lean > 2 -> (
      match inner with
      | Node (a, z, b, height) when height > _height outer -> _node (_node outer y a) z (_node b x right)
      | _ -> _node outer y (_node inner x right))
  | _, Node (inner, y, outer, _) when lean < -2 -> (
      match inner with
      | Node (a, z, b, height) when height > _height outer -> _node (_node left x a) z (_node b y outer)
      | _ -> _node (_node left x inner) y outer)
  | _ -> _node left x right

(* Searching *)

let rec _find probe = function
  | Leaf -> None
  | Node (left, x, right, _) ->
      let sign = probe x in
      if sign = 0 then Some x else _find probe (if sign < 0 then left else right)

let rec _first p best = function
  | Leaf -> best
  | Node (left, x, right, _) -> if p x then _first p (Some x) left else _first p best right

let rec _last p best = function
  | Leaf -> best
  | Node (left, x, right, _) -> if p x then _last p (Some x) right else _last p best left

let rec _least_or x = function Leaf -> x | Node (left, y, _, _) -> _least_or y left
let rec _greatest_or x = function Leaf -> x | Node (_, y, right, _) -> _greatest_or y right
let _least = function Leaf -> None | Node (left, x, _, _) -> Some (_least_or x left)
let _greatest = function Leaf -> None | Node (_, x, right, _) -> Some (_greatest_or x right)

(* Joining and splitting *)

let rec _join left x right =
  match (left, right) with
  | Leaf, Leaf -> _single x
  | Leaf, Node (a, y, b, _) -> _balance (_join Leaf x a) y b
  | Node (a, y, b, _), Leaf -> _balance a y (_join b x Leaf)
  | Node (a, y, b, height), _ when height > _height right + 2 -> _balance a y (_join b x right)
  | _, Node (a, y, b, height) when height > _height left + 2 -> _balance (_join left x a) y b
  | _ -> _node left x right

let rec _without_least = function
  | Leaf -> Leaf
  | Node (Leaf, _, right, _) -> right
  | Node (left, x, right, _) -> _balance (_without_least left) x right

let _glue join left right =
  match (left, right) with
  | Leaf, tree | tree, Leaf -> tree
  | _, Node (a, x, _, _) -> join left (_least_or x a) (_without_least right)

let _join_some left middle right = match middle with Some x -> _join left x right | None -> _glue _join left right

let rec _split probe = function
  | Leaf -> (Leaf, None, Leaf)
  | Node (left, x, right, _) ->
      let sign = probe x in
      if sign = 0 then (left, Some x, right)
      else if sign < 0 then
        let below, found, above = _split probe left in
        (below, found, _join above x right)
      else
        let below, found, above = _split probe right in
        (_join left x below, found, above)

(* Adds, replaces or removes one element. A tree that needs no change is returned itself. *)
let rec _change probe decide tree =
  match tree with
  | Leaf -> ( match decide None with None -> tree | Some x -> _single x)
  | Node (left, x, right, height) ->
      let sign = probe x in
      if sign = 0 then
        match decide (Some x) with
        | None -> _glue _balance left right
        | Some y -> if y == x then tree else Node (left, y, right, height)
      else if sign < 0 then
        let changed = _change probe decide left in
        if changed == left then tree else _balance changed x right
      else
        let changed = _change probe decide right in
        if changed == right then tree else _balance left x changed

let _add order x tree = _change (fun y -> order x y) (function None -> Some x | present -> present) tree

(* The first `count` elements of a sorted list, and the rest of it. *)
let rec _of_sorted count items =
  if count = 0 then (Leaf, items)
  else
    match _of_sorted (_div count 2) items with
    | left, [] -> (left, [])
    | left, x :: items ->
        let right, items = _of_sorted (count - _div count 2 - 1) items in
        (_node left x right, items)

(* Walking *)

let rec _fold f tree state =
  match tree with Leaf -> state | Node (left, x, right, _) -> _fold f right (f x (_fold f left state))

let rec _count = function Leaf -> 0 | Node (left, _, right, _) -> _count left + 1 + _count right
let rec _onto later = function Leaf -> later | Node (left, x, right, _) -> _onto (x :: _onto later right) left
let rec _exists p = function Leaf -> false | Node (left, x, right, _) -> p x || _exists p left || _exists p right

let rec _rising tree later () =
  match tree with
  | Leaf -> later ()
  | Node (left, x, right, _) -> _rising left (Seq.cons x (_rising right later)) ()

let rec _falling tree later () =
  match tree with
  | Leaf -> later ()
  | Node (left, x, right, _) -> _falling right (Seq.cons x (_falling left later)) ()

(* Here `rank` compares an element with the bound. *)
let rec _rising_from rank tree later =
  match tree with
  | Leaf -> later
  | Node (left, x, right, _) ->
      let sign = rank x in
      if sign < 0 then _rising_from rank right later
      else if sign = 0 then Seq.cons x (_rising right later)
      else _rising_from rank left (Seq.cons x (_rising right later))

let _compare order a b = Seq.compare order (_rising a Seq.empty) (_rising b Seq.empty)

let rec _map f = function
  | Leaf -> Leaf
  | Node (left, x, right, height) ->
      let left = _map f left in
      let y = f x in
      Node (left, y, _map f right, height)

let rec _filter_map f = function
  | Leaf -> Leaf
  | Node (left, x, right, _) ->
      let left = _filter_map f left in
      let kept = f x in
      _join_some left kept (_filter_map f right)

(* As `_filter_map`, but it shares what does not change. *)
let rec _revise join f tree =
  match tree with
  | Leaf -> tree
  | Node (left, x, right, _) -> (
      let new_left = _revise join f left in
      let kept = f x in
      let new_right = _revise join f right in
      match kept with
      | None -> _glue join new_left new_right
      | Some y -> if new_left == left && y == x && new_right == right then tree else join new_left y new_right)

let _filter p tree = _revise _join (fun x -> if p x then Some x else None) tree

let rec _partition p = function
  | Leaf -> (Leaf, Leaf)
  | Node (left, x, right, _) ->
      let left_yes, left_no = _partition p left in
      let holds = p x in
      let right_yes, right_no = _partition p right in
      if holds then (_join left_yes x right_yes, _glue _join left_no right_no)
      else (_glue _join left_yes right_yes, _join left_no x right_no)

(* Two sets. The root of one splits the other, and the right halves are combined first. *)

let rec _union order a b =
  match (a, b) with
  | Leaf, tree | tree, Leaf -> tree
  | _, Node (_, y, _, 1) -> _add order y a
  | Node (_, x, _, 1), _ -> _add order x b
  | Node (left, x, right, height), _ when height >= _height b ->
      let below, _, above = _split (fun y -> order x y) b in
      _join (_union order left below) x (_union order right above)
  | _, Node (left, y, right, _) ->
      let below, _, above = _split (fun x -> order y x) a in
      _join (_union order below left) y (_union order above right)

(* Joins parts that may be out of order. *)
let _join_any order left x right =
  let after_left = match _greatest left with None -> true | Some y -> order y x < 0 in
  if after_left && match _least right with None -> true | Some y -> order x y < 0 then _join left x right
  else _union order left (_add order x right)

(* The elements of `a` that are in `b`, or those that are not. *)
let rec _select order shared a b =
  match (a, b) with
  | Leaf, _ -> a
  | _, Leaf -> if shared then b else a
  | Node (left, x, right, _), _ ->
      let below, found, above = _split (fun y -> order x y) b in
      let kept = if Option.is_some found = shared then Some x else None in
      _join_some (_select order shared left below) kept (_select order shared right above)

let rec _disjoint order a b =
  match (a, b) with
  | Leaf, _ | _, Leaf -> true
  | _ when a == b -> false
  | Node (left, x, right, _), _ ->
      let below, found, above = _split (fun y -> order x y) b in
      Option.is_none found && _disjoint order left below && _disjoint order right above

let rec _subset order a b =
  match (a, b) with
  | Leaf, _ -> true
  | _, Leaf -> false
  | Node (left, x, right, _), Node (below, y, above, _) ->
      let sign = order x y in
      if sign = 0 then _subset order left below && _subset order right above
      else if sign < 0 then _subset order (_node left x Leaf) below && _subset order right b
      else _subset order (_node Leaf x right) above && _subset order left b

(* Two maps. The root of the taller one splits the other. *)

let _keyed key = function None -> None | Some value -> Some (key, value)
let _value = function None -> None | Some (_, value) -> Some value

let rec _merge order f a b =
  match (a, b) with
  | Node (left, (key, x), right, height), _ when height >= _height b ->
      let below, found, above = _split (fun (other, _) -> order key other) b in
      _join_some (_merge order f left below) (_keyed key (f key (Some x) (_value found))) (_merge order f right above)
  | _, Node (left, (key, y), right, _) ->
      let below, found, above = _split (fun (other, _) -> order key other) a in
      _join_some (_merge order f below left) (_keyed key (f key (_value found) (Some y))) (_merge order f above right)
  | _ -> Leaf

let rec _union_with order f a b =
  match (a, b) with
  | Leaf, tree | tree, Leaf -> tree
  | Node (left, (key, x), right, height), _ when height >= _height b ->
      let below, found, above = _split (fun (other, _) -> order key other) b in
      let left = _union_with order f left below in
      let right = _union_with order f right above in
      _join_some left (_keyed key (match found with None -> Some x | Some (_, y) -> f key x y)) right
  | _, Node (left, (key, y), right, _) ->
      let below, found, above = _split (fun (other, _) -> order key other) a in
      let left = _union_with order f below left in
      let right = _union_with order f above right in
      _join_some left (_keyed key (match found with None -> Some y | Some (_, x) -> f key x y)) right
