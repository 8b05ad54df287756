(* Hash tables. A proof keeps an association list, newest first, and a run real buckets in its place.
   Each write gives `_stamp` any value, so a walk can tell that its callback may have written. *)

type ('a, 'b) t = { mutable _stamp : int; mutable _bindings : ('a * 'b) list } [@@verify.abstract]
type ('a, 'b) _plain = ('a, 'b) t
type statistics = { num_bindings : int; num_buckets : int; max_bucket_length : int; bucket_histogram : int array }

external _hash : int -> int -> int -> 'a -> int = "%native:hash"

let _any_hash () =
  let hash = _any () in
  _assume (0 <= hash && hash < 1073741824);
  hash

let seeded_hash_param count limit seed x = if _running () then _hash count limit seed x else _any_hash ()
let hash_param count limit x = seeded_hash_param count limit 0 x
let seeded_hash seed x = seeded_hash_param 10 100 seed x
let hash x = seeded_hash_param 10 100 0 x
let _table (table : ('a, 'b) t) : ('a, 'b) CamlinternalTable._table = _cast table
let _of_table (table : ('a, 'b) CamlinternalTable._table) : ('a, 'b) t = _cast table
let _holding bindings = { _stamp = _any_from 0; _bindings = bindings }

let _put table bindings =
  table._stamp <- _any_from 0;
  table._bindings <- bindings

(* The environment can randomize tables too. *)
let _randomized = ref false
let randomize () = if _running () then _randomized := true
let is_randomized () = if _running () then !_randomized else _any ()
let _is_random = function Some random -> random | None -> !_randomized

let create ?random size =
  if _running () then _of_table (CamlinternalTable._create (_is_random random) size) else _holding []

let clear table = if _running () then CamlinternalTable._clear (_table table) else _put table []
let reset table = if _running () then CamlinternalTable._reset (_table table) else _put table []
let copy table = if _running () then _of_table (CamlinternalTable._copy (_table table)) else _holding table._bindings
let length table = if _running () then CamlinternalTable._length (_table table) else List.length table._bindings

let rebuild ?random table =
  if _running () then _of_table (CamlinternalTable._rebuild hash (_is_random random) (_table table)) else copy table

(* One key *)

let _same key other = compare key other = 0

let add table key data =
  if _running () then CamlinternalTable._add hash (_table table) key data
  else _put table ((key, data) :: table._bindings)

let find_opt table key =
  if _running () then CamlinternalTable._find hash (_same key) (_table table) key
  else List.assoc_opt key table._bindings

let find table key = match find_opt table key with Some data -> data | None -> raise Not_found
let mem table key = match find_opt table key with Some _ -> true | None -> false

let find_all table key =
  if _running () then CamlinternalTable._find_all hash (_same key) (_table table) key
  else List.filter_map (fun (k, data) -> if _same k key then Some data else None) table._bindings

let remove table key =
  if _running () then CamlinternalTable._remove hash (_same key) (_table table) key
  else _put table (List.remove_assoc key table._bindings)

let replace table key data =
  if _running () then CamlinternalTable._replace hash (_same key) (_table table) key data
  else _put table ((key, data) :: List.remove_assoc key table._bindings)

(* Walking. OCaml does not say what a walk does once the table has changed, so a proof must show that it has not. *)

let _unchanged table stamp = if table._stamp <> stamp then _give_up ()

let rec _fold f table stamp state = function
  | [] -> state
  | (key, data) :: rest ->
      let state = f key data state in
      _unchanged table stamp;
      _fold f table stamp state rest

let fold f table state =
  if _running () then CamlinternalTable._fold f (_table table) state
  else _fold f table table._stamp state (List._shuffle table._bindings)

let iter f table = fold (fun key data () -> f key data) table ()

(* The bindings are visited in any order, and keep their places. After an exception, the table's count and its
   chains may disagree, which no list can stand for. *)
let _filter_map f table =
  let stamp = table._stamp in
  let slots = List.map (fun binding -> ref (Some binding)) table._bindings in
  let revise slot =
    match !slot with
    | None -> ()
    | Some (key, data) ->
        let outcome = try f key data with _ -> _give_up () in
        _unchanged table stamp;
        slot := (match outcome with None -> None | Some data -> Some (key, data));
        table._bindings <- List.filter_map ( ! ) slots
  in
  List.iter revise (List._shuffle slots);
  table._stamp <- _any_from 0

let filter_map_inplace f table =
  if _running () then CamlinternalTable._filter_map f (_table table) else _filter_map f table

let rec _seq_of table stamp bindings () =
  _unchanged table stamp;
  match bindings with [] -> Seq.Nil | binding :: rest -> Seq.Cons (binding, _seq_of table stamp rest)

let to_seq (table : ('a, 'b) t) : ('a * 'b) Seq.t =
  if _running () then CamlinternalTable._to_seq (_table table)
  else _seq_of table table._stamp (List._shuffle table._bindings)

let to_seq_keys table : 'a Seq.t = Seq.map fst (to_seq table)
let to_seq_values table : 'b Seq.t = Seq.map snd (to_seq table)
let add_seq table bindings = Seq.iter (fun (key, data) -> add table key data) bindings
let replace_seq table bindings = Seq.iter (fun (key, data) -> replace table key data) bindings

let of_seq bindings =
  let table = create 16 in
  replace_seq table bindings;
  table

let _sample_t (seed : ('a * 'b) list) : ('a, 'b) t = of_seq (List.to_seq seed)
[@@verify.shown "$of_seq (Stdlib.List.to_seq %)"]

let _any_from least =
  let n = _any () in
  _assume (n >= least);
  n

let stats table =
  if _running () then begin
    let lengths = CamlinternalTable._chain_lengths (_table table) in
    let longest = Array.fold_left max 0 lengths in
    let histogram = Array._make (longest + 1) 0 in
    Array.iter (fun n -> Array._set histogram n (Array._get histogram n + 1)) lengths;
    let num_buckets = Array.length lengths in
    { num_bindings = length table; num_buckets; max_bucket_length = longest; bucket_histogram = histogram }
  end
  else
    let longest = _any_from 0 in
    let bucket_histogram = Array._tabulate (longest + 1) (fun _ -> _any_from 0) in
    { num_bindings = length table; num_buckets = _any_from 1; max_bucket_length = longest; bucket_histogram }

(* Tables with their own equality *)

module type HashedType = sig
  type t

  val equal : t -> t -> bool
  val hash : t -> int
end

module type SeededHashedType = sig
  type t

  val equal : t -> t -> bool
  val seeded_hash : int -> t -> int
end

module type S = sig
  type key
  type !'a t

  val create : int -> 'a t
  val clear : 'a t -> unit
  val reset : 'a t -> unit
  val copy : 'a t -> 'a t
  val add : 'a t -> key -> 'a -> unit
  val remove : 'a t -> key -> unit
  val find : 'a t -> key -> 'a
  val find_opt : 'a t -> key -> 'a option
  val find_all : 'a t -> key -> 'a list
  val replace : 'a t -> key -> 'a -> unit
  val mem : 'a t -> key -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val length : 'a t -> int
  val stats : 'a t -> statistics
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_keys : 'a t -> key Seq.t
  val to_seq_values : 'a t -> 'a Seq.t
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
end

module type SeededS = sig
  type key
  type !'a t

  val create : ?random:bool -> int -> 'a t
  val clear : 'a t -> unit
  val reset : 'a t -> unit
  val copy : 'a t -> 'a t
  val add : 'a t -> key -> 'a -> unit
  val remove : 'a t -> key -> unit
  val find : 'a t -> key -> 'a
  val find_opt : 'a t -> key -> 'a option
  val find_all : 'a t -> key -> 'a list
  val replace : 'a t -> key -> 'a -> unit
  val mem : 'a t -> key -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val length : 'a t -> int
  val stats : 'a t -> statistics
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_keys : 'a t -> key Seq.t
  val to_seq_values : 'a t -> 'a Seq.t
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
end

module MakeSeeded (H : SeededHashedType) = struct
  type key = H.t
  type 'a t = { _plain : (key, 'a) _plain } [@@verify.abstract]

  let _hash key = H.seeded_hash 0 key
  let _create random size = { _plain = create ?random size }

  (* A proof needs no hash, but computing one may fail. *)
  let _bindings_for table key =
    ignore (H.seeded_hash (_any ()) key);
    table._plain._bindings

  let rec _find key = function [] -> None | (k, data) :: rest -> if H.equal key k then Some data else _find key rest

  let rec _remove key = function
    | [] -> []
    | (k, data) :: rest -> if H.equal k key then rest else (k, data) :: _remove key rest

  let create ?random size = _create random size
  let clear table = clear table._plain
  let reset table = reset table._plain
  let copy table = { _plain = copy table._plain }
  let length table = length table._plain
  let stats table = stats table._plain

  let add table key data =
    if _running () then CamlinternalTable._add _hash (_table table._plain) key data
    else _put table._plain ((key, data) :: _bindings_for table key)

  let find_opt table key =
    if _running () then CamlinternalTable._find _hash (fun k -> H.equal key k) (_table table._plain) key
    else _find key (_bindings_for table key)

  let find table key = match find_opt table key with Some data -> data | None -> raise Not_found

  let mem table key =
    if _running () then
      Option.is_some (CamlinternalTable._find _hash (fun k -> H.equal k key) (_table table._plain) key)
    else Option.is_some (find_opt table key)

  let find_all table key =
    if _running () then CamlinternalTable._find_all _hash (fun k -> H.equal k key) (_table table._plain) key
    else List.filter_map (fun (k, data) -> if H.equal k key then Some data else None) (_bindings_for table key)

  let remove table key =
    if _running () then CamlinternalTable._remove _hash (fun k -> H.equal k key) (_table table._plain) key
    else _put table._plain (_remove key (_bindings_for table key))

  let replace table key data =
    if _running () then CamlinternalTable._replace _hash (fun k -> H.equal k key) (_table table._plain) key data
    else _put table._plain ((key, data) :: _remove key (_bindings_for table key))

  let iter f table = iter f table._plain
  let fold f table state = fold f table._plain state
  let filter_map_inplace f table = filter_map_inplace f table._plain
  let to_seq table = to_seq table._plain
  let to_seq_keys table = to_seq_keys table._plain
  let to_seq_values table = to_seq_values table._plain
  let add_seq table bindings = Seq.iter (fun (key, data) -> add table key data) bindings
  let replace_seq table bindings = Seq.iter (fun (key, data) -> replace table key data) bindings

  let _of_seq random bindings =
    let table = _create random 16 in
    replace_seq table bindings;
    table

  let of_seq bindings = _of_seq None bindings

  let _sample_t (seed : (key * 'a) list) : 'a t = _of_seq (Some false) (List.to_seq seed)
  [@@verify.shown "$of_seq (Stdlib.List.to_seq %)"]
end

module Make (H : HashedType) = struct
  include MakeSeeded (struct
    type t = H.t

    let equal a b = H.equal a b
    let seeded_hash _ key = H.hash key
  end)

  let create size = _create (Some false) size
  let of_seq bindings = _of_seq (Some false) bindings
end
