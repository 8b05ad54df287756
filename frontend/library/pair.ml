(* Pairs. *)

type ('a, 'b) t = 'a * 'b

let make a b = (a, b)
let fst (a, _) = a
let snd (_, b) = b
let swap (a, b) = (b, a)
let fold f (a, b) = f a b

let map f g (a, b) =
  let first = f a in
  (first, g b)

let iter (f : 'a -> unit) (g : 'b -> unit) (a, b) =
  f a;
  g b

let map_fst f (a, b) = (f a, b)
let map_snd f (a, b) = (a, f b)
let equal (first : 'a -> 'a -> bool) (second : 'b -> 'b -> bool) (a, b) (c, d) = first a c && second b d

let compare (first : 'a -> 'a -> int) (second : 'b -> 'b -> int) (a, b) (c, d) =
  let sign = first a c in
  if sign <> 0 then sign else second b d
