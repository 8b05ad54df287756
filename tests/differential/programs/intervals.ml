(* A program with no top-level run, so that only a counterexample shows a point to be reached. *)

type interval = Empty | Between of { low : int; high : int }

let make ?(low = 0) high = if low > high then Empty else Between { low; high }

let rec width total = function
  | [] -> total
  | Empty :: rest -> width total rest
  | Between { low; high } :: rest -> width (total + high - low) rest

let main low high = if width 0 [ make ~low high; make high ] > 5 then print_string "wide" else print_string "narrow"
