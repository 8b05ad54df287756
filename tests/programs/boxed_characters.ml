(* expect: safe *)
let f37 v38 = (String.get "b" 0)
let body (x43 : int) (x44 : char) =
  let v45 = (f37 (Char.code (f37 x43))) in
  let v52 = (match (fun v48 -> v48) with v51 -> if v51 false then v51 x43 else 2) in
  ()
let main () = body (0) ' '
