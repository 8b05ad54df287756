(* The mean of the passing marks. The guard looks at the wrong list. *)
let sum marks = List.fold_left ( + ) 0 marks

let mean_of_passes marks =
  let passes = List.filter (fun mark -> mark >= 50) marks in
  if List.length marks = 0 then None
  else Some (sum passes / List.length passes)

let main marks =
  match mean_of_passes marks with
  | Some mean -> Printf.printf "mean: %d\n" mean
  | None -> print_endline "nobody passed"
(* expect: unsafe at line 7 *)
