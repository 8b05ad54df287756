(* Values whose inferred types need more than plain unification. *)

type point = { x : int; y : int }
type flag = { x : bool }
type 'a pair = 'a * 'a
type _ term = Number : int -> int term | Pair : 'a term * 'b term -> ('a * 'b) term
type 'a nested = Flat of 'a | Deep of 'a pair nested
type chooser = { choose : 'a. 'a -> 'a -> 'a }

module Names = Map.Make (String)

let compose f g x = f (g x)
let ( >>= ) = Option.bind
let swap ((a, b) : 'a pair) = (b, a)
let abscissa (p : point) = p.x
let latest p = p.x
let empty = List.rev []
let cell = ref []
let fill n = cell := [ n + 1 ]
let scale ?(by = 2) ~offset n = (by * n) + offset
let shifted = scale ~offset:1
let doubled = List.map (fun n -> shifted n)
let of_tag = function `Zero -> 0 | `Some n -> n
let to_tag n = if n = 0 then `Zero else `Other [ n ]
let lenient = function `Zero -> 0 | _ -> 1
let rec evaluate : type a. a term -> a = function Number n -> n | Pair (a, b) -> (evaluate a, evaluate b)
let rec depth : 'a. 'a nested -> int = function Flat _ -> 0 | Deep inner -> 1 + depth inner
let both { choose } = (choose 1 2, choose "a" "b")
let count name table = Names.update name (fun n -> Some (1 + Option.value n ~default:0)) table
let later f = lazy (f ())
let show n = Printf.sprintf "%d %s %a" n
let first, second = (Int64.of_int, fun x -> x +. 1.)
let lookup key = Names.find key
let rec total = function `Leaf n -> n | `Node (left, right) -> total left + total right
let keep tag = match tag with `Drop -> `Kept | other -> other
