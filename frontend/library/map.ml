(* Maps. A proof keeps a sorted association list, and a run a balanced tree in its place. *)

module type OrderedType = sig
  type t

  val compare : t -> t -> int
end

module type S = sig
  type key
  type !+'a t

  val empty : 'a t
  val add : key -> 'a -> 'a t -> 'a t
  val add_to_list : key -> 'a -> 'a list t -> 'a list t
  val update : key -> ('a option -> 'a option) -> 'a t -> 'a t
  val singleton : key -> 'a -> 'a t
  val remove : key -> 'a t -> 'a t
  val merge : (key -> 'a option -> 'b option -> 'c option) -> 'a t -> 'b t -> 'c t
  val union : (key -> 'a -> 'a -> 'a option) -> 'a t -> 'a t -> 'a t
  val cardinal : 'a t -> int
  val bindings : 'a t -> (key * 'a) list
  val min_binding : 'a t -> key * 'a
  val min_binding_opt : 'a t -> (key * 'a) option
  val max_binding : 'a t -> key * 'a
  val max_binding_opt : 'a t -> (key * 'a) option
  val choose : 'a t -> key * 'a
  val choose_opt : 'a t -> (key * 'a) option
  val find : key -> 'a t -> 'a
  val find_opt : key -> 'a t -> 'a option
  val find_first : (key -> bool) -> 'a t -> key * 'a
  val find_first_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val find_last : (key -> bool) -> 'a t -> key * 'a
  val find_last_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val map : ('a -> 'b) -> 'a t -> 'b t
  val mapi : (key -> 'a -> 'b) -> 'a t -> 'b t
  val filter : (key -> 'a -> bool) -> 'a t -> 'a t
  val filter_map : (key -> 'a -> 'b option) -> 'a t -> 'b t
  val partition : (key -> 'a -> bool) -> 'a t -> 'a t * 'a t
  val split : key -> 'a t -> 'a t * 'a option * 'a t
  val is_empty : 'a t -> bool
  val mem : key -> 'a t -> bool
  val equal : ('a -> 'a -> bool) -> 'a t -> 'a t -> bool
  val compare : ('a -> 'a -> int) -> 'a t -> 'a t -> int
  val for_all : (key -> 'a -> bool) -> 'a t -> bool
  val exists : (key -> 'a -> bool) -> 'a t -> bool
  val to_list : 'a t -> (key * 'a) list
  val of_list : (key * 'a) list -> 'a t
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_rev_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_from : key -> 'a t -> (key * 'a) Seq.t
  val add_seq : (key * 'a) Seq.t -> 'a t -> 'a t
  val of_seq : (key * 'a) Seq.t -> 'a t
end

let _keyed key = function None -> None | Some value -> Some (key, value)

(* Binding a key to the value that it has already changes nothing. *)
let _rebind key value old = match old with Some (_, same) when same == value -> old | _ -> Some (key, value)

module Make (Ord : OrderedType) = struct
  type key = Ord.t
  type +'a t = { _shape : int; _items : (key * 'a) list } [@@verify.abstract]

  let _tree (m : 'a t) : (key * 'a) CamlinternalTree._tree = _cast m
  let _of_tree (tree : (key * 'a) CamlinternalTree._tree) : 'a t = _cast tree
  let _of_items items = { _shape = Set._any_shape items; _items = items }
  let _change key decide m = _of_tree (CamlinternalTree._change (fun (k, _) -> Ord.compare key k) decide (_tree m))

  (* A tree may compare with any key, so a search that stops early meets the rest, in case that fails. *)
  let rec _meet key = function
    | [] -> ()
    | (k, _) :: rest ->
        ignore (Ord.compare key k);
        _meet key rest

  let rec _find key = function
    | [] -> None
    | (k, value) :: rest ->
        if Ord.compare key k <> 0 then _find key rest
        else begin
          _meet key rest;
          Some value
        end

  (* Which of two equal keys stays depends on physical equality, or on the shapes. *)
  let rec _insert key value items =
    match items with
    | [] -> [ (key, value) ]
    | (k, v) :: rest ->
        let sign = Ord.compare key k in
        if sign > 0 then (k, v) :: _insert key value rest
        else begin
          _meet key rest;
          if sign < 0 then (key, value) :: items else ((if _any () then k else key), value) :: rest
        end

  let rec _remove key = function
    | [] -> []
    | (k, v) :: rest -> if Ord.compare key k = 0 then _remove key rest else (k, v) :: _remove key rest

  (* Each key of either list, with its value in each. *)
  let rec _align xs ys =
    match (xs, ys) with
    | [], [] -> []
    | (j, x) :: xs, [] -> (j, Some x, None) :: _align xs []
    | [], (k, y) :: ys -> (k, None, Some y) :: _align [] ys
    | (j, x) :: more_xs, (k, y) :: more_ys ->
        let sign = Ord.compare j k in
        _meet j more_ys;
        _meet k more_xs;
        if sign < 0 then (j, Some x, None) :: _align more_xs ys
        else if sign > 0 then (k, None, Some y) :: _align xs more_ys
        else ((if _any () then k else j), Some x, Some y) :: _align more_xs more_ys

  (* Building *)

  let empty : 'a t = if _running () then _of_tree CamlinternalTree._leaf else { _shape = 0; _items = [] }

  let singleton key value =
    if _running () then _of_tree (CamlinternalTree._single (key, value)) else _of_items [ (key, value) ]

  let add key value m =
    if _running () then _change key (_rebind key value) m else _of_items (_insert key value m._items)

  let remove key m = if _running () then _change key (fun _ -> None) m else _of_items (_remove key m._items)

  let update key f m =
    if _running () then
      _change key (fun old -> match f (CamlinternalTree._value old) with None -> None | Some v -> _rebind key v old) m
    else match f (_find key m._items) with None -> remove key m | Some value -> add key value m

  let add_to_list key x m = update key (function None -> Some [ x ] | Some xs -> Some (x :: xs)) m
  let of_list items = List.fold_left (fun m (key, value) -> add key value m) empty items
  let add_seq items m = Seq.fold_left (fun m (key, value) -> add key value m) m items
  let of_seq items = add_seq items empty
  let _sample_t (seed : (key * 'a) list) : 'a t = of_list seed [@@verify.shown "$of_seq (Stdlib.List.to_seq %)"]

  (* Searching *)

  let is_empty m = if _running () then CamlinternalTree._is_leaf (_tree m) else List.is_empty m._items
  let cardinal m = if _running () then CamlinternalTree._count (_tree m) else List.length m._items

  let find_opt key m =
    if _running () then CamlinternalTree._value (CamlinternalTree._find (fun (k, _) -> Ord.compare key k) (_tree m))
    else _find key m._items

  let find key m = Set._present (find_opt key m)
  let mem key m = match find_opt key m with None -> false | Some _ -> true
  let min_binding_opt m = if _running () then CamlinternalTree._least (_tree m) else Set._head m._items
  let min_binding m = Set._present (min_binding_opt m)
  let max_binding_opt m = if _running () then CamlinternalTree._greatest (_tree m) else Set._last m._items
  let max_binding m = Set._present (max_binding_opt m)
  let choose_opt = min_binding_opt
  let choose = min_binding

  let find_first_opt p m =
    let holds (key, _) = p key in
    if _running () then CamlinternalTree._first holds None (_tree m) else Set._head (List.filter holds m._items)

  let find_first p m = Set._present (find_first_opt p m)

  let find_last_opt p m =
    let holds (key, _) = p key in
    if _running () then CamlinternalTree._last holds None (_tree m) else Set._last (List.filter holds m._items)

  let find_last p m = Set._present (find_last_opt p m)

  (* Walking *)

  let bindings m = if _running () then CamlinternalTree._onto [] (_tree m) else m._items
  let to_list = bindings

  let fold f m state =
    if _running () then CamlinternalTree._fold (fun (key, value) state -> f key value state) (_tree m) state
    else List.fold_left (fun state (key, value) -> f key value state) state m._items

  let iter f m = fold (fun key value () -> f key value) m ()

  let exists p m =
    let holds (key, value) = p key value in
    if _running () then CamlinternalTree._exists holds (_tree m) else List.exists holds (List._shuffle m._items)

  let for_all p m = not (exists (fun key value -> not (p key value)) m)
  let to_seq m = if _running () then CamlinternalTree._rising (_tree m) Seq.empty else List.to_seq m._items

  let to_rev_seq m =
    if _running () then CamlinternalTree._falling (_tree m) Seq.empty else List.to_seq (List.rev m._items)

  let to_seq_from low m =
    if _running () then CamlinternalTree._rising_from (fun (key, _) -> Ord.compare key low) (_tree m) Seq.empty
    else List.to_seq (List.filter (fun (key, _) -> Ord.compare key low >= 0) m._items)

  (* Transforming *)

  let mapi f m =
    let change (key, value) = (key, f key value) in
    if _running () then _of_tree (CamlinternalTree._map change (_tree m)) else _of_items (List.map change m._items)

  let map f m = mapi (fun _ value -> f value) m

  let filter p m =
    let holds (key, value) = p key value in
    if _running () then _of_tree (CamlinternalTree._filter holds (_tree m)) else _of_items (List.filter holds m._items)

  let filter_map f m =
    let change (key, value) = _keyed key (f key value) in
    if _running () then _of_tree (CamlinternalTree._filter_map change (_tree m))
    else _of_items (List.filter_map change m._items)

  let partition p m =
    let holds (key, value) = p key value in
    if _running () then
      let yes, no = CamlinternalTree._partition holds (_tree m) in
      (_of_tree yes, _of_tree no)
    else
      let yes, no = List.partition holds m._items in
      (_of_items yes, _of_items no)

  let split key m =
    if _running () then
      let below, found, above = CamlinternalTree._split (fun (k, _) -> Ord.compare key k) (_tree m) in
      (_of_tree below, CamlinternalTree._value found, _of_tree above)
    else (filter (fun k _ -> Ord.compare key k > 0) m, find_opt key m, filter (fun k _ -> Ord.compare key k < 0) m)

  (* Two maps. `merge` goes from the greatest key down, and `union` in an order that depends on the shapes. *)

  let merge f a b =
    if _running () then _of_tree (CamlinternalTree._merge Ord.compare f (_tree a) (_tree b))
    else
      let step (key, x, y) later = match f key x y with None -> later | Some z -> (key, z) :: later in
      _of_items (List.fold_right step (_align a._items b._items) [])

  let union f a b =
    if _running () then _of_tree (CamlinternalTree._union_with Ord.compare f (_tree a) (_tree b))
    else
      let step items (key, x, y) =
        match (x, y) with
        | _, None -> items
        | None, Some y -> _insert key y items
        | Some x, Some y -> ( match f key x y with None -> _remove key items | Some z -> _insert key z items)
      in
      _of_items (List.fold_left step a._items (List._shuffle (_align a._items b._items)))

  let compare (order : 'a -> 'a -> int) a b =
    let by_key (j, x) (k, y) =
      let sign = Ord.compare j k in
      if sign <> 0 then sign else order x y
    in
    if _running () then CamlinternalTree._compare by_key (_tree a) (_tree b) else List.compare by_key a._items b._items

  let equal same a b = compare (fun x y -> if same x y then 0 else 1) a b = 0
end
