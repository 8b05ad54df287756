(* Sets. A proof keeps a sorted list, and a run a balanced tree in its place. *)

module type OrderedType = sig
  type t

  val compare : t -> t -> int
end

module type S = sig
  type elt
  type t

  val empty : t
  val add : elt -> t -> t
  val singleton : elt -> t
  val remove : elt -> t -> t
  val union : t -> t -> t
  val inter : t -> t -> t
  val disjoint : t -> t -> bool
  val diff : t -> t -> t
  val cardinal : t -> int
  val elements : t -> elt list
  val min_elt : t -> elt
  val min_elt_opt : t -> elt option
  val max_elt : t -> elt
  val max_elt_opt : t -> elt option
  val choose : t -> elt
  val choose_opt : t -> elt option
  val find : elt -> t -> elt
  val find_opt : elt -> t -> elt option
  val find_first : (elt -> bool) -> t -> elt
  val find_first_opt : (elt -> bool) -> t -> elt option
  val find_last : (elt -> bool) -> t -> elt
  val find_last_opt : (elt -> bool) -> t -> elt option
  val iter : (elt -> unit) -> t -> unit
  val fold : (elt -> 'a -> 'a) -> t -> 'a -> 'a
  val map : (elt -> elt) -> t -> t
  val filter : (elt -> bool) -> t -> t
  val filter_map : (elt -> elt option) -> t -> t
  val partition : (elt -> bool) -> t -> t * t
  val split : elt -> t -> t * bool * t
  val is_empty : t -> bool
  val mem : elt -> t -> bool
  val equal : t -> t -> bool
  val compare : t -> t -> int
  val subset : t -> t -> bool
  val for_all : (elt -> bool) -> t -> bool
  val exists : (elt -> bool) -> t -> bool
  val to_list : t -> elt list
  val of_list : elt list -> t
  val to_seq_from : elt -> t -> elt Seq.t
  val to_seq : t -> elt Seq.t
  val to_rev_seq : t -> elt Seq.t
  val add_seq : elt Seq.t -> t -> t
  val of_seq : elt Seq.t -> t
end

let _present = function Some x -> x | None -> raise Not_found
let _head = function [] -> None | x :: _ -> Some x
let rec _last = function [] -> None | [ x ] -> Some x | _ :: rest -> _last rest

(* Equal contents may have any shapes, which `=` and `compare` see first. There is only one empty tree. *)
let _any_shape = function [] -> 0 | _ :: _ -> _any ()

module Make (Ord : OrderedType) = struct
  type elt = Ord.t
  type t = { _shape : int; _items : elt list } [@@verify.abstract]

  let _tree (s : t) : elt CamlinternalTree._tree = _cast s
  let _of_tree (tree : elt CamlinternalTree._tree) : t = _cast tree
  let _of_items items = { _shape = _any_shape items; _items = items }

  (* A tree may compare with any element, so a search that stops early meets the rest, in case that fails. *)
  let rec _meet x = function
    | [] -> ()
    | y :: rest ->
        ignore (Ord.compare x y);
        _meet x rest

  let rec _find x = function
    | [] -> None
    | y :: rest ->
        if Ord.compare x y <> 0 then _find x rest
        else begin
          _meet x rest;
          Some y
        end

  let _mem x items = match _find x items with None -> false | Some _ -> true

  (* Unless `keep` holds, either of two equal elements may stay. *)
  let rec _insert keep x items =
    match items with
    | [] -> [ x ]
    | y :: rest ->
        let sign = Ord.compare x y in
        if sign > 0 then y :: _insert keep x rest
        else begin
          _meet x rest;
          if sign < 0 then x :: items else if keep || _any () then items else x :: rest
        end

  let rec _insert_all items = function [] -> items | x :: rest -> _insert_all (_insert false x items) rest

  let rec _remove x = function
    | [] -> []
    | y :: rest -> if Ord.compare x y = 0 then _remove x rest else y :: _remove x rest

  let rec _select shared others = function
    | [] -> []
    | x :: rest -> if _mem x others = shared then x :: _select shared others rest else _select shared others rest

  (* Building *)

  let empty = if _running () then _of_tree CamlinternalTree._leaf else { _shape = 0; _items = [] }
  let singleton x = if _running () then _of_tree (CamlinternalTree._single x) else _of_items [ x ]

  let add x s =
    if _running () then _of_tree (CamlinternalTree._add Ord.compare x (_tree s))
    else _of_items (_insert true x s._items)

  let remove x s =
    if _running () then _of_tree (CamlinternalTree._change (fun y -> Ord.compare x y) (fun _ -> None) (_tree s))
    else _of_items (_remove x s._items)

  let add_seq items s = Seq.fold_left (fun s x -> add x s) s items
  let of_seq items = add_seq items empty

  let of_list items =
    if not (_running ()) then _of_items (_insert_all [] items)
    else if List.compare_length_with items 5 <= 0 then List.fold_left (fun s x -> add x s) empty items
    else
      let sorted = List.sort_uniq Ord.compare items in
      _of_tree (fst (CamlinternalTree._of_sorted (List.length sorted) sorted))

  let _sample_t (seed : elt list) : t = of_list seed [@@verify.shown "$of_list %"]

  (* Searching *)

  let is_empty s = if _running () then CamlinternalTree._is_leaf (_tree s) else List.is_empty s._items
  let cardinal s = if _running () then CamlinternalTree._count (_tree s) else List.length s._items

  let find_opt x s =
    if _running () then CamlinternalTree._find (fun y -> Ord.compare x y) (_tree s) else _find x s._items

  let find x s = _present (find_opt x s)
  let mem x s = match find_opt x s with None -> false | Some _ -> true
  let min_elt_opt s = if _running () then CamlinternalTree._least (_tree s) else _head s._items
  let min_elt s = _present (min_elt_opt s)
  let max_elt_opt s = if _running () then CamlinternalTree._greatest (_tree s) else _last s._items
  let max_elt s = _present (max_elt_opt s)
  let choose_opt = min_elt_opt
  let choose = min_elt

  let find_first_opt p s =
    if _running () then CamlinternalTree._first p None (_tree s) else _head (List.filter p s._items)

  let find_first p s = _present (find_first_opt p s)

  let find_last_opt p s =
    if _running () then CamlinternalTree._last p None (_tree s) else _last (List.filter p s._items)

  let find_last p s = _present (find_last_opt p s)

  (* Walking *)

  let elements s = if _running () then CamlinternalTree._onto [] (_tree s) else s._items
  let to_list = elements

  let fold f s state =
    if _running () then CamlinternalTree._fold f (_tree s) state
    else List.fold_left (fun state x -> f x state) state s._items

  let iter f s = if _running () then fold (fun x () -> f x) s () else List.iter f s._items
  let exists p s = if _running () then CamlinternalTree._exists p (_tree s) else List.exists p (List._shuffle s._items)

  let for_all p s =
    if _running () then not (exists (fun x -> not (p x)) s) else List.for_all p (List._shuffle s._items)

  let to_seq s = if _running () then CamlinternalTree._rising (_tree s) Seq.empty else List.to_seq s._items

  let to_rev_seq s =
    if _running () then CamlinternalTree._falling (_tree s) Seq.empty else List.to_seq (List.rev s._items)

  let to_seq_from low s =
    if _running () then CamlinternalTree._rising_from (fun x -> Ord.compare x low) (_tree s) Seq.empty
    else List.to_seq (List.filter (fun x -> Ord.compare x low >= 0) s._items)

  (* Transforming *)

  let filter p s =
    if _running () then _of_tree (CamlinternalTree._filter p (_tree s)) else _of_items (List.filter p s._items)

  let filter_map f s =
    if _running () then _of_tree (CamlinternalTree._revise (CamlinternalTree._join_any Ord.compare) f (_tree s))
    else _of_items (_insert_all [] (List.filter_map f s._items))

  let map f s =
    if _running () then filter_map (fun x -> Some (f x)) s else _of_items (_insert_all [] (List.map f s._items))

  let partition p s =
    if _running () then
      let yes, no = CamlinternalTree._partition p (_tree s) in
      (_of_tree yes, _of_tree no)
    else
      let yes, no = List.partition p s._items in
      (_of_items yes, _of_items no)

  let split x s =
    if _running () then
      let below, found, above = CamlinternalTree._split (fun y -> Ord.compare x y) (_tree s) in
      (_of_tree below, Option.is_some found, _of_tree above)
    else (filter (fun y -> Ord.compare x y > 0) s, mem x s, filter (fun y -> Ord.compare x y < 0) s)

  (* Two sets *)

  let union a b =
    if _running () then _of_tree (CamlinternalTree._union Ord.compare (_tree a) (_tree b))
    else _of_items (_insert_all a._items b._items)

  let inter a b =
    if _running () then _of_tree (CamlinternalTree._select Ord.compare true (_tree a) (_tree b))
    else _of_items (_select true b._items a._items)

  let diff a b =
    if _running () then _of_tree (CamlinternalTree._select Ord.compare false (_tree a) (_tree b))
    else _of_items (_select false b._items a._items)

  let disjoint a b =
    if _running () then CamlinternalTree._disjoint Ord.compare (_tree a) (_tree b)
    else List.is_empty (_select true b._items a._items)

  let subset a b =
    if _running () then CamlinternalTree._subset Ord.compare (_tree a) (_tree b)
    else List.is_empty (_select false b._items a._items)

  let compare a b =
    if _running () then CamlinternalTree._compare Ord.compare (_tree a) (_tree b)
    else List.compare Ord.compare a._items b._items

  let equal a b = compare a b = 0
end
