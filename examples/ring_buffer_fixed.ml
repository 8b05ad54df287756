(* Keeps the latest readings in a ring, and never writes outside it. *)
type ring = { slots : int array; mutable next : int }

let create capacity = { slots = Array.make capacity 0; next = 0 }

let push ring reading =
  ring.slots.(ring.next) <- reading;
  ring.next <- ring.next + 1;
  if ring.next >= Array.length ring.slots then ring.next <- 0

let main capacity readings =
  if capacity > 0 then begin
    let ring = create capacity in
    List.iter (push ring) readings
  end
(* expect: safe *)
