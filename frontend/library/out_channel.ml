(* Stdlib's output, which has no effect. *)

type t = out_channel

type open_flag = Stdlib.open_flag =
  | Open_rdonly | Open_wronly | Open_append | Open_creat | Open_trunc | Open_excl | Open_binary | Open_text
  | Open_nonblock

let stdout = Stdlib.stdout
let stderr = Stdlib.stderr
let open_bin name = open_out name [@@verify.input]
let open_text name = open_out name [@@verify.input]
let open_gen flags mode name = open_out_gen flags mode name [@@verify.input]
let with_open_bin name f = f (open_out name) [@@verify.input]
let with_open_text name f = f (open_out name) [@@verify.input]
let with_open_gen flags mode name f = f (open_gen flags mode name) [@@verify.input]
let close = Stdlib.close_out
let close_noerr = Stdlib.close_out
let output_char = Stdlib.output_char
let output_byte = Stdlib.output_byte
let output_string = Stdlib.output_string
let output_bytes = Stdlib.output_bytes
let output = Stdlib.output
let output_substring = Stdlib.output_substring
let flush = Stdlib.flush
let flush_all = Stdlib.flush_all
let seek (_ : t) (_ : int64) = ()
let pos channel = Int64.of_int (pos_out channel) [@@verify.input]
let length channel = Int64.of_int (out_channel_length channel) [@@verify.input]
let set_binary_mode = Stdlib.set_binary_mode_out
let is_binary_mode (_ : t) = true
let set_buffered (_ : t) (_ : bool) = ()
let isatty (_ : t) = _world_below "being a terminal" 2 = 1 [@@verify.input]

external is_buffered : t -> bool = "%unmodelled"
