
(* For the cases of sequences and containers. A tree's comparisons are logged only where `watch` is set, since
   the models for proofs compare other pairs. *)

let watch = ref false
let watched case = watch := true; Fun.protect ~finally:(fun () -> watch := false) case

module Tens = struct
  type t = int
  let compare a b = if !watch then by_tens a b else (a / 10) - (b / 10)
  let equal a b = compare a b = 0
  let hash a = (if !watch then see a else a) / 10 * 7
  let seeded_hash (_ : int) a = hash a
end

module Seeded_tens = struct include Tens let hash = seeded_hash end

let upto n = List.init n (fun i -> i)
let scattered n = List.init n (fun i -> (i * 370 mod 1010) + (i mod 10))
let doubled keys = List.to_seq (List.map (fun key -> (key, 2 * key)) keys)
let side x = if even x then Either.Left x else Either.Right (x + 1)
let unside = function Either.Left x -> (0, x) | Either.Right x -> (1, x)

(* Logs each element as it is asked for, and -1 at the end. *)
let rec loud items () = match items with [] -> visit (-1); Seq.Nil | x :: rest -> Seq.Cons (see x, loud rest)

let rec front n items =
  if n = 0 then [] else match items () with Seq.Nil -> [] | Seq.Cons (x, rest) -> x :: front (n - 1) rest

(* The mark in the log tells the work of building a sequence from that of walking it. *)
let walk items = visit 99; List.of_seq items
let quietly result = log := []; result
let rejects case = match case () with _ -> false | exception Invalid_argument _ -> true
let rec zipped xs ys = match (xs, ys) with x :: xs, y :: ys -> (x, y) :: zipped xs ys | _ -> []
let first_index p xs = List.find_map (fun (i, x) -> if p x then Some i else None) (List.mapi (fun i x -> (i, x)) xs)
let first_mapi f xs = List.find_map (fun (i, x) -> f i x) (List.mapi (fun i x -> (i, x)) xs)
let mix_half i x = half (mix i x)

module S = Set.Make (Tens)
module M = Map.Make (Tens)
module H = Hashtbl.Make (Tens)

let set keys = S.of_seq (List.to_seq keys)
let map keys = M.of_seq (doubled keys)

(* `for_all` meets a root before its subtrees, so with the comparisons watched, the log shows a tree's shape. *)
let of_set s = if !watch then ignore (S.for_all (fun x -> see x >= 0) s); S.elements s
let of_map m = if !watch then ignore (M.for_all (fun x _ -> see x >= 0) m); M.bindings m
let of_table table = Hashtbl.fold (fun key data later -> (key, data) :: later) table []
let of_custom table = H.fold (fun key data later -> (key, data) :: later) table []
let filled keys = let table = Hashtbl.create 1 in Hashtbl.add_seq table (doubled keys); table
let custom keys = let table = H.create 1 in H.add_seq table (doubled keys); table
let queue xs = Queue.of_seq (List.to_seq xs)
let of_queue q = (Queue.length q, List.of_seq (Queue.to_seq q))
let stack xs = Stack.of_seq (List.to_seq xs)
let of_stack s = (Stack.length s, List.of_seq (Stack.to_seq s))
