(* expect: unsafe at line 4 *)
(* None and () have one representation. *)
type packed = Packed : 'a -> packed
let main n = if n * 7 = 864192 then assert (Packed None <> Packed ())
