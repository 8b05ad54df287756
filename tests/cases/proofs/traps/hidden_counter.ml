(* expect: unsafe *)
let c = ref 0
let rec len = function [] -> 0 | _ :: t -> incr c; (if !c > 40 then 2 else 1) + len t
let main (l : int list) = assert (len l = len l)
