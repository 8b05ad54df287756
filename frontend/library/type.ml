(* Witnesses of equality between types. *)

type (_, _) eq = Equal : ('a, 'a) eq

let _issued = ref 0

module Id = struct
  (* The second field is always `None`. It makes the parameter invariant. *)
  type 'a t = { _uid : int; mutable _witness : 'a option } [@@verify.abstract]

  (* OCaml promises only that the numbers differ. *)
  let make () =
    let step = if _running () then 1 else _any () in
    if not (_running ()) then _assume (step > 0);
    _issued := !_issued + step;
    { _uid = !_issued; _witness = None }

  let _sample_t (() : unit) : 'a t = make () [@@verify.shown "$make %"]
  let uid id = id._uid
  let provably_equal (a : 'a t) (b : 'b t) : ('a, 'b) eq option = if a._uid = b._uid then Some (_cast Equal) else None
end
