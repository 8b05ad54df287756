(* Optional values. *)

type 'a t = 'a option = None | Some of 'a

let none = None
let some x = Some x
let value o ~default = match o with Some x -> x | None -> default
let get = function Some x -> x | None -> raise (Invalid_argument "option is None")
let bind o f = match o with Some x -> f x | None -> None
let join = function Some inner -> inner | None -> None
let map f = function Some x -> Some (f x) | None -> None
let fold ~none ~some = function Some x -> some x | None -> none
let iter f = function Some x -> f x | None -> ()
let is_none = function Some _ -> false | None -> true
let is_some = function Some _ -> true | None -> false
let to_result ~none = function Some x -> Ok x | None -> Error none
let to_seq = function Some x -> Seq.return x | None -> Seq.empty
let to_list = function Some x -> [ x ] | None -> []

let equal (same : 'a -> 'a -> bool) a b =
  match (a, b) with Some x, Some y -> same x y | None, None -> true | _ -> false

let compare (order : 'a -> 'a -> int) a b =
  match (a, b) with Some x, Some y -> order x y | None, None -> 0 | None, Some _ -> -1 | Some _, None -> 1
