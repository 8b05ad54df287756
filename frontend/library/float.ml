(* Floats, which are exact in a run and any value in a proof. *)

type t = float
type fpclass = Stdlib.fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

let zero = 0.0
let one = 1.0
let minus_one = -1.0
let pi = 3.141592653589793
let infinity = infinity
let neg_infinity = neg_infinity
let nan = nan
let quiet_nan = abs_float (0.0 /. 0.0)
let max_float = max_float
let min_float = min_float
let epsilon = epsilon_float
let signaling_nan = Int64.float_of_bits 0x7FF0000000000001L

external neg : float -> float = "%float:neg"
external abs : float -> float = "%float:fabs"
external add : float -> float -> float = "%float:add"
external sub : float -> float -> float = "%float:sub"
external mul : float -> float -> float = "%float:mul"
external div : float -> float -> float = "%float:div"
external rem : float -> float -> float = "%float:fmod"
external pow : float -> float -> float = "%float:pow"
external atan2 : float -> float -> float = "%float:atan2"
external hypot : float -> float -> float = "%float:hypot"
external copy_sign : float -> float -> float = "%float:copysign"
external next_after : float -> float -> float = "%float:nextafter"
external fma : float -> float -> float -> float = "%float:fma"
external sqrt : float -> float = "%float:sqrt"
external cbrt : float -> float = "%float:cbrt"
external exp : float -> float = "%float:exp"
external exp2 : float -> float = "%float:exp2"
external expm1 : float -> float = "%float:expm1"
external log : float -> float = "%float:log"
external log10 : float -> float = "%float:log10"
external log2 : float -> float = "%float:log2"
external log1p : float -> float = "%float:log1p"
external cos : float -> float = "%float:cos"
external sin : float -> float = "%float:sin"
external tan : float -> float = "%float:tan"
external acos : float -> float = "%float:acos"
external asin : float -> float = "%float:asin"
external atan : float -> float = "%float:atan"
external cosh : float -> float = "%float:cosh"
external sinh : float -> float = "%float:sinh"
external tanh : float -> float = "%float:tanh"
external acosh : float -> float = "%float:acosh"
external asinh : float -> float = "%float:asinh"
external atanh : float -> float = "%float:atanh"
external erf : float -> float = "%float:erf"
external erfc : float -> float = "%float:erfc"
external trunc : float -> float = "%float:trunc"
external round : float -> float = "%float:round"
external ceil : float -> float = "%float:ceil"
external floor : float -> float = "%float:floor"
external ldexp : float -> int -> float = "%float:ldexp"
external of_int : int -> float = "%float_of_int"
external to_int : float -> int = "%int_of_float"

let of_string s = float_of_string s [@@verify.parses]
let of_string_opt = float_of_string_opt
let to_string = string_of_float
let classify_float = classify_float
let frexp = frexp
let modf = modf
let succ x = next_after x infinity
let pred x = next_after x neg_infinity
let is_nan (x : float) = x <> x
let is_finite x = abs x <= max_float
let is_infinite x = abs x > max_float
let is_integer x = is_finite x && trunc x = x
let sign_bit x = copy_sign 1.0 x < 0.0
let compare (x : float) y = compare x y
let equal x y = compare x y = 0

(* A negative zero comes before a positive one. *)
let _before x y = x < y || (x = y && sign_bit x && not (sign_bit y))
let min x y = if is_nan x then x else if is_nan y || not (_before x y) then y else x
let max x y = if is_nan x then x else if is_nan y || _before x y then y else x
let min_max x y = (min x y, max x y)
let min_num x y = if is_nan x then y else if is_nan y then x else min x y
let max_num x y = if is_nan x then y else if is_nan y then x else max x y
let min_max_num x y = (min_num x y, max_num x y)
let hash (x : float) = Hashtbl.hash x
let seeded_hash seed (x : float) = Hashtbl.seeded_hash seed x

(* These are Array's functions, so the messages of Invalid_argument name that module. *)
module Array = struct
  type t = float array

  let create n : t = Array.create_float n
  let mem_ieee (x : float) a = Array.exists (fun y -> x = y) a
  let map_to_array f (a : t) = Array.map f a
  let map_from_array f a : t = Array.map f a
  let shuffle ~rand (a : t) = Array.shuffle ~rand a
  let get (a : t) i = Array.get a i [@@verify.kind "index"]
  let set (a : t) i x = Array.set a i x [@@verify.kind "index"]
  let unsafe_get (a : t) i = Array.unsafe_get a i [@@verify.kind "index"]
  let unsafe_set (a : t) i x = Array.unsafe_set a i x [@@verify.kind "index"]
  let make n (x : float) = Array.make n x
  let init n (f : int -> float) = Array.init n f
  let make_matrix m n (x : float) = Array.make_matrix m n x
  let init_matrix m n (f : int -> int -> float) = Array.init_matrix m n f
  let append (a : t) b = Array.append a b
  let concat (parts : t list) = Array.concat parts
  let sub (a : t) pos len = Array.sub a pos len
  let fill (a : t) pos len x = Array.fill a pos len x
  let blit (src : t) src_pos dst dst_pos len = Array.blit src src_pos dst dst_pos len
  let of_list (xs : float list) = Array.of_list xs
  let of_seq (xs : float Seq.t) = Array.of_seq xs
  let map (f : float -> float) a = Array.map f a
  let mapi (f : int -> float -> float) a = Array.mapi f a
  let fold_left f init (a : t) = Array.fold_left f init a
  let fold_right f (a : t) init = Array.fold_right f a init
  let iter2 f (a : t) (b : t) = Array.iter2 f a b
  let map2 (f : float -> float -> float) a b = Array.map2 f a b
  let mem x (a : t) = Array.mem x a
  let length (a : t) = Array.length a
  let copy (a : t) = Array.copy a
  let to_list (a : t) = Array.to_list a
  let to_seq (a : t) = Array.to_seq a
  let to_seqi (a : t) = Array.to_seqi a
  let iter f (a : t) = Array.iter f a
  let iteri f (a : t) = Array.iteri f a
  let map_inplace f (a : t) = Array.map_inplace f a
  let mapi_inplace f (a : t) = Array.mapi_inplace f a
  let for_all f (a : t) = Array.for_all f a
  let exists f (a : t) = Array.exists f a
  let find_opt f (a : t) = Array.find_opt f a
  let find_index f (a : t) = Array.find_index f a
  let find_map f (a : t) = Array.find_map f a
  let find_mapi f (a : t) = Array.find_mapi f a
  let sort f (a : t) = Array.sort f a
  let stable_sort f (a : t) = Array.stable_sort f a
  let fast_sort f (a : t) = Array.fast_sort f a
end

module ArrayLabels = struct
  include Float.Array

  let init n ~f = init n f
  let make_matrix ~dimx ~dimy x = make_matrix dimx dimy x
  let init_matrix ~dimx ~dimy ~f = init_matrix dimx dimy f
  let sub a ~pos ~len = sub a pos len
  let fill a ~pos ~len x = fill a pos len x
  let blit ~src ~src_pos ~dst ~dst_pos ~len = blit src src_pos dst dst_pos len
  let fold_left ~f ~init a = fold_left f init a
  let fold_right ~f a ~init = fold_right f a init
  let iter2 ~f a b = iter2 f a b
  let map2 ~f a b = map2 f a b
  let mem x ~set = mem x set
  let mem_ieee x ~set = mem_ieee x set
  let iter ~f a = iter f a
  let iteri ~f a = iteri f a
  let map_inplace ~f a = map_inplace f a
  let mapi_inplace ~f a = mapi_inplace f a
  let for_all ~f a = for_all f a
  let exists ~f a = exists f a
  let find_opt ~f a = find_opt f a
  let find_index ~f a = find_index f a
  let find_map ~f a = find_map f a
  let find_mapi ~f a = find_mapi f a
  let map ~f a = map f a
  let mapi ~f a = mapi f a
  let map_to_array ~f a = map_to_array f a
  let map_from_array ~f a = map_from_array f a
  let sort ~cmp a = sort cmp a
  let stable_sort ~cmp a = stable_sort cmp a
  let fast_sort ~cmp a = fast_sort cmp a
end
