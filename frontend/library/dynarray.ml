(* Arrays that grow. The first `_length` slots are full, and the others empty.
   OCaml does not document its messages here, so a proof takes them for any text. *)

type 'a t = { mutable _length : int; mutable _slots : 'a option array } [@@verify.abstract]

let _fail name reason =
  raise (Invalid_argument (if _running () then "Dynarray." ^ name ^ ": " ^ reason else _any_string ()))

let length a =
  if not (_running ()) then _assume (0 <= a._length && a._length <= Array.length a._slots);
  a._length

let is_empty a = length a = 0
let capacity a = Array.length a._slots

let _get a i =
  match Array._get a._slots i with
  | Some x -> x
  | None ->
      if not (_running ()) then _assume false;
      _give_up ()

let _tabulate n f = { _length = n; _slots = Array._tabulate n (fun i -> Some (f i)) }

let _check_size name what n =
  if n < 0 then _fail name (if _running () then "negative " ^ what ^ " " ^ string_of_int n else "")

let _check_index name a i =
  if i < 0 || i >= length a then
    _fail name
      (if not (_running ()) then ""
       else if is_empty a then "index " ^ string_of_int i ^ " out of bounds (empty dynarray)"
       else "index " ^ string_of_int i ^ " out of bounds (0.." ^ string_of_int (length a - 1) ^ ")")

(* A walk fails if its callback changes the length. *)
let _check_length name a n =
  if length a <> n then
    _fail name
      (if _running () then
         "a length change from " ^ string_of_int n ^ " to " ^ string_of_int (length a) ^ " occurred during iteration"
       else "")

let create () = { _length = 0; _slots = Array._make 0 None }

let make n x =
  _check_size "make" "length" n;
  { _length = n; _slots = Array._make n (Some x) }

let init n f =
  _check_size "init" "length" n;
  _tabulate n f

let get a i =
  _check_index "get" a i;
  _get a i
[@@verify.kind "index"]

let set a i x =
  _check_index "set" a i;
  Array._set a._slots i (Some x)
[@@verify.kind "index"]

let get_last a = if is_empty a then _fail "get_last" "empty array" else _get a (length a - 1)
let find_last a = if is_empty a then None else Some (_get a (length a - 1))
let copy a = _tabulate (length a) (fun i -> _get a i)

(* Capacity *)

let _resize a room =
  let kept = if length a < room then length a else room in
  a._slots <- Array._tabulate room (fun i -> if i < kept then Array._get a._slots i else None);
  a._length <- kept

let set_capacity a room =
  _check_size "set_capacity" "capacity" room;
  if room <> capacity a then _resize a room

let _grow a wanted =
  let room = capacity a in
  if room < wanted then
    if _running () then _resize a (max wanted (max 8 (if room <= 512 then 2 * room else room + _div room 2)))
    else _resize a (Hashtbl._any_from wanted)

let ensure_capacity a wanted =
  _check_size "ensure_capacity" "capacity" wanted;
  _grow a wanted

let ensure_extra_capacity a extra = ensure_capacity a (length a + extra)
let fit_capacity a = _resize a (length a)
let reset a = _resize a 0

(* Removing *)

let truncate a n =
  _check_size "truncate" "length" n;
  for i = n to length a - 1 do
    Array._set a._slots i None
  done;
  if n < a._length then a._length <- n

let clear a = truncate a 0

let remove_last a =
  if not (is_empty a) then begin
    a._length <- a._length - 1;
    Array._set a._slots a._length None
  end

let pop_last_opt a =
  let last = find_last a in
  remove_last a;
  last

let pop_last a = match pop_last_opt a with Some x -> x | None -> raise Not_found

(* Walking. OCaml may notice a change of length only at the end, so a proof must show that there is none. *)

let _check_walk name a n i =
  if not (_running ()) then (if length a <> n then _give_up ()) else if i >= length a then _check_length name a n

let rec _search name f a n i =
  if i >= n then None
  else begin
    _check_walk name a n i;
    match f i (_get a i) with None -> _search name f a n (i + 1) | found -> found
  end

let _find name f a =
  let n = length a in
  let found = _search name f a n 0 in
  _check_length name a n;
  found

let _each name (f : int -> 'a -> unit) a =
  let visit i x : unit option =
    f i x;
    None
  in
  ignore (_find name visit a)

let iteri f a = _each "iteri" f a
let iter f a = _each "iter" (fun _ x -> f x) a
let find_mapi f a = _find "find_mapi" f a
let find_map f a = _find "find_map" (fun _ x -> f x) a
let find_opt p a = _find "find_opt" (fun _ x -> if p x then Some x else None) a
let find_index p a = _find "find_index" (fun i x -> if p x then Some i else None) a
let exists p a = Option.is_some (_find "exists" (fun _ x -> if p x then Some () else None) a)
let for_all p a = Option.is_none (_find "for_all" (fun _ x -> if p x then None else Some ()) a)
let mem wanted a = exists (fun x -> compare x wanted = 0) a
let memq wanted a = exists (fun x -> x == wanted) a

let fold_left f state a =
  let state = ref state in
  _each "fold_left" (fun _ x -> state := f !state x) a;
  !state

let fold_right f a state =
  let state = ref state and n = length a in
  for i = n - 1 downto 0 do
    _check_walk "fold_right" a n i;
    state := f (_get a i) !state
  done;
  _check_length "fold_right" a n;
  !state

let _map name f a =
  let result = { _length = length a; _slots = Array._make (length a) None } in
  _each name (fun i x -> Array._set result._slots i (Some (f i x))) a;
  result

let mapi f a = _map "mapi" f a
let map f a = _map "map" (fun _ x -> f x) a

(* Adding *)

let add_last a x =
  let n = length a in
  _grow a (n + 1);
  Array._set a._slots n (Some x);
  a._length <- n + 1

let append_list a items = List.iter (fun x -> add_last a x) items
let append_seq a items = Seq.iter (fun x -> add_last a x) items
let append_iter a (iter : ('a -> unit) -> 'x -> unit) source = iter (fun x -> add_last a x) source

let append_array a items =
  _grow a (length a + Array.length items);
  Array.iter (fun x -> add_last a x) items

let append a b =
  _grow a (length a + length b);
  _each "append" (fun _ x -> add_last a x) b

let blit ~src ~src_pos ~dst ~dst_pos ~len =
  if len < 0 then _fail "blit" "invalid blit length"
  else if src_pos < 0 || src_pos + len > length src then _fail "blit" "invalid source region"
  else if dst_pos < 0 || dst_pos > length dst then _fail "blit" "invalid target region"
  else begin
    _grow dst (dst_pos + len);
    Array.blit src._slots src_pos dst._slots dst_pos len;
    if dst_pos + len > dst._length then dst._length <- dst_pos + len
  end

let filter_map f a =
  let result = create () in
  _each "filter_map" (fun _ x -> match f x with None -> () | Some y -> add_last result y) a;
  result

let filter p a = filter_map (fun x -> if p x then Some x else None) a

(* Converting *)

let of_array items = _tabulate (Array.length items) (fun i -> Array._get items i)
let to_array a = Array._tabulate (length a) (fun i -> _get a i)
let of_list items = of_array (Array.of_list items)
let to_list a = Array.to_list (to_array a)
let _sample_t (seed : 'a list) : 'a t = of_list seed [@@verify.shown "$of_list %"]

let of_seq items =
  let a = create () in
  append_seq a items;
  a

let rec _seq_from name a n i step () =
  _check_length name a n;
  if i < 0 || i >= n then Seq.Nil else Seq.Cons (_get a i, _seq_from name a n (i + step) step)

let to_seq (a : 'a t) : 'a Seq.t = _seq_from "to_seq" a (length a) 0 1
let to_seq_rev (a : 'a t) : 'a Seq.t = _seq_from "to_seq_rev" a (length a) (length a - 1) (-1)
let rec _rising a i () = if i >= length a then Seq.Nil else Seq.Cons (_get a i, _rising a (i + 1))
let to_seq_reentrant (a : 'a t) : 'a Seq.t = _rising a 0

let rec _falling a i () =
  let i = min i (length a - 1) in
  if i < 0 then Seq.Nil else Seq.Cons (_get a i, _falling a (i - 1))

let to_seq_rev_reentrant (a : 'a t) : 'a Seq.t = _falling a (length a - 1)

(* Comparing. The shorter array is the smaller. *)

let _first_difference name (order : 'a -> 'a -> int) a b =
  let n = length b in
  let differs i x =
    _check_length name b n;
    match order x (_get b i) with 0 -> None | sign -> Some sign
  in
  let sign = if length a <> n then length a - n else Option.value (_find name differs a) ~default:0 in
  _check_length name b n;
  sign

let equal same a b = _first_difference "equal" (fun x y -> if same x y then 0 else 1) a b = 0
let compare order a b = _first_difference "compare" order a b
