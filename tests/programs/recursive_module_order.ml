(* expect: unsafe at line 6 *)
(* A module that has only functions is evaluated after the others. *)
let last = ref 0
module rec Functions : sig val f : int -> int end = struct let () = last := 1 let f n = n + Values.x end
and Values : sig val x : int end = struct let () = last := 2 let x = 1 end
let main () = assert (!last = 2)
