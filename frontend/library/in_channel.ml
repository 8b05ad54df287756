(* Stdlib's input, with options in place of End_of_file. *)

type t = in_channel

type open_flag = Stdlib.open_flag =
  | Open_rdonly | Open_wronly | Open_append | Open_creat | Open_trunc | Open_excl | Open_binary | Open_text
  | Open_nonblock

let stdin = Stdlib.stdin [@@verify.input]
let open_bin name = open_in name [@@verify.input]
let open_text name = open_in name [@@verify.input]
let open_gen flags mode name = open_in_gen flags mode name [@@verify.input]
let close = Stdlib.close_in
let close_noerr = Stdlib.close_in

let with_open_text name f =
  let channel = open_in name in
  match f channel with result -> close channel; result | exception problem -> close channel; raise problem
[@@verify.input]

let with_open_bin name f = with_open_text name f [@@verify.input]
let with_open_gen (_ : open_flag list) (_ : int) name f = with_open_text name f [@@verify.input]
let input_char channel = try Some (input_char channel) with End_of_file -> None [@@verify.input]
let input_byte channel = try Some (input_byte channel) with End_of_file -> None [@@verify.input]
let input_line channel = try Some (input_line channel) with End_of_file -> None [@@verify.input]
let input = Stdlib.input [@@verify.input]

let really_input channel bytes start count = try Some (really_input channel bytes start count) with End_of_file -> None
[@@verify.input]

let really_input_string channel count = try Some (really_input_string channel count) with End_of_file -> None
[@@verify.input]

let input_all channel = _read channel max_int [@@verify.input]

let rec fold_lines f state channel =
  match input_line channel with None -> state | Some line -> fold_lines f (f state line) channel
[@@verify.input]

let input_lines channel = List.rev (fold_lines (fun lines line -> line :: lines) [] channel) [@@verify.input]
let seek channel position = seek_in channel (Int64.to_int position)
let pos channel = Int64.of_int (pos_in channel)
let length channel = Int64.of_int (in_channel_length channel) [@@verify.input]
let set_binary_mode = Stdlib.set_binary_mode_in
let is_binary_mode (_ : t) = true
let isatty (_ : t) = _world_below "being a terminal" 2 = 1 [@@verify.input]
