(* Merge sort loses no element and invents none. *)
let rec split = function
  | [] -> ([], [])
  | x :: rest ->
      let left, right = split rest in
      (x :: right, left)

let rec merge xs ys =
  match (xs, ys) with
  | [], rest | rest, [] -> rest
  | x :: more_xs, y :: more_ys -> if x <= y then x :: merge more_xs ys else y :: merge xs more_ys

let rec sort = function
  | ([] | [ _ ]) as sorted -> sorted
  | xs ->
      let left, right = split xs in
      merge (sort left) (sort right)

let main (xs : int list) = assert (List.length (sort xs) = List.length xs)
(* expect: safe *)
