(* A client's state machine. Nobody thought of a timeout that fires after the reply. *)
type state = Closed | Connecting of int | Established
type event = Connect | Reply | Timeout | Close

let max_retries = 3

let step state event =
  match (state, event) with
  | _, Close -> Closed
  | Closed, Connect -> Connecting 0
  | Closed, (Reply | Timeout) -> Closed
  | Connecting _, Reply -> Established
  | Connecting retries, Timeout when retries < max_retries -> Connecting (retries + 1)
  | Connecting _, Timeout -> Closed
  | Connecting _, Connect -> state
  | Established, (Connect | Reply) -> Established

let main events =
  match List.fold_left step Closed events with
  | Connecting retries -> assert (retries <= max_retries)
  | Closed | Established -> ()
(* expect: unsafe at line 8 *)
