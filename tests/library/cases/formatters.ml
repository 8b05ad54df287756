
(* What [use] returns, and what it prints on a new formatter. *)
let formatted use =
  let b = Buffer.create 1 in
  let ppf = Format.formatter_of_buffer b in
  let result = use ppf in
  Format.pp_print_flush ppf ();
  (result, Buffer.contents b)

let sample ppf = Format.(pp_open_vbox ppf 1; pp_open_stag ppf (String_tag "t"); pp_print_cut ppf (); pp_close_stag ppf ())
let counting _ _ count = visit count
