(* No linear or polynomial formula describes either function, but the input has few values. *)
let rec power n = if n <= 0 then 1 else 3 * power (n - 1)
let rec leaves depth = if depth <= 0 then 1 else leaves (depth - 1) + leaves (depth - 1) + leaves (depth - 1)
let main n = if 0 <= n && n <= 24 then assert (leaves n = power n)
