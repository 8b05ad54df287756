(* expect: safe *)
(* The first module needs the last, which needs the one between them. *)
module rec A : sig val a : int end = struct let a = C.c + 1 end
and B : sig val b : int end = struct let b = abs (-1) end
and C : sig val c : int end = struct let c = B.b + 1 end
let main n = assert (A.a + n = n + 3)
