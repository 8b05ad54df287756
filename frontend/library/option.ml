type 'a t = 'a option

let none = None
let some x = Some x
let get = function Some x -> x | None -> raise (Invalid_argument "option is None")
let bind o f = match o with Some x -> f x | None -> None
let join = function Some inner -> inner | None -> None
let map f = function Some x -> Some (f x) | None -> None
let iter f = function Some x -> f x | None -> ()
let is_none = function Some _ -> false | None -> true
let is_some = function Some _ -> true | None -> false
let to_list = function Some x -> [ x ] | None -> []

let equal (same : 'a -> 'a -> bool) a b =
  match (a, b) with Some x, Some y -> same x y | None, None -> true | _ -> false

let compare (order : 'a -> 'a -> int) a b =
  match (a, b) with Some x, Some y -> order x y | None, None -> 0 | None, Some _ -> -1 | Some _, None -> 1
