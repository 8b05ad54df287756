(* expect: unsafe *)
exception Stop of int
let rec sum = function [] -> 0 | h :: t -> if h > 5000 then raise (Stop h) else h + sum t
let rec total = function [] -> 0 | h :: t -> h + total t
let main l = assert ((try sum l with Stop n -> n) = total l)
