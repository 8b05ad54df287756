(* Retries a request that may time out. No timeout escapes, and the budget is kept. *)
exception Timeout

let rec with_retries retries action =
  match action () with
  | reply -> Ok reply
  | exception Timeout -> if retries > 0 then with_retries (retries - 1) action else Error "gave up"

let main retries =
  let sent = ref 0 in
  let request () =
    incr sent;
    if Random.bool () then raise Timeout else read_int ()
  in
  if retries >= 0 then begin
    (match with_retries retries request with
    | Ok reply -> print_int reply
    | Error reason -> prerr_endline reason);
    assert (1 <= !sent && !sent <= retries + 1)
  end
(* expect: safe *)
