(* A closed program over tables, buffers and a functor, with many places to plant a failure. *)

module Lengths = Set.Make (Int)

let words text =
  let found = Queue.create () and current = Buffer.create 8 in
  let flush () = if Buffer.length current > 0 then (Queue.add (Buffer.contents current) found; Buffer.clear current) in
  String.iter (function 'a' .. 'z' as letter -> Buffer.add_char current letter | _ -> flush ()) text;
  flush ();
  List.of_seq (Queue.to_seq found)

let () =
  let counts = Hashtbl.create 4 and lengths = ref Lengths.empty in
  let note word =
    match Hashtbl.find counts word with
    | n -> Hashtbl.replace counts word (n + 1)
    | exception Not_found -> Hashtbl.add counts word 1; lengths := Lengths.add (String.length word) !lengths
  in
  List.iter note (words "a be, a");
  for length = 1 to 3 do
    if Lengths.mem length !lengths then Printf.printf "%d\n" length else print_newline ()
  done
