(* Buffers and positions for lexers. The engine that runs ocamllex's tables has only its type. *)

type position = { pos_fname : string; pos_lnum : int; pos_bol : int; pos_cnum : int }

type lexbuf = {
  refill_buff : lexbuf -> unit;
  mutable lex_buffer : bytes;
  mutable lex_buffer_len : int;
  mutable lex_abs_pos : int;
  mutable lex_start_pos : int;
  mutable lex_curr_pos : int;
  mutable lex_last_pos : int;
  mutable lex_last_action : int;
  mutable lex_eof_reached : bool;
  mutable lex_mem : int array;
  mutable lex_start_p : position;
  mutable lex_curr_p : position;
}

type lex_tables = {
  lex_base : string; lex_backtrk : string; lex_default : string; lex_trans : string; lex_check : string;
  lex_base_code : string; lex_backtrk_code : string; lex_default_code : string; lex_trans_code : string;
  lex_check_code : string; lex_code : string;
}

let dummy_pos = { pos_fname = ""; pos_lnum = 0; pos_bol = 0; pos_cnum = -1 }

let _create with_positions refill_buff lex_buffer lex_buffer_len lex_eof_reached =
  let start = if with_positions then { pos_fname = ""; pos_lnum = 1; pos_bol = 0; pos_cnum = 0 } else dummy_pos in
  {
    refill_buff; lex_buffer; lex_buffer_len; lex_eof_reached; lex_abs_pos = 0; lex_start_pos = 0; lex_curr_pos = 0;
    lex_last_pos = 0; lex_last_action = 0; lex_mem = [||]; lex_start_p = start; lex_curr_p = start;
  }

let from_string ?(with_positions = true) s =
  _create with_positions (fun b -> b.lex_eof_reached <- true) (Bytes.of_string s) (String.length s) true

(* Only the engine refills a buffer. *)
let from_function ?(with_positions = true) (_ : bytes -> int -> int) =
  _create with_positions (fun _ -> _give_up ()) (Bytes.create 1024) 0 false

let from_channel ?with_positions channel = from_function ?with_positions (fun b most -> input channel b 0 most)
let with_positions b = b.lex_curr_p != dummy_pos
let set_filename b name = b.lex_curr_p <- { b.lex_curr_p with pos_fname = name }

let set_position b position =
  b.lex_curr_p <- { position with pos_fname = b.lex_curr_p.pos_fname };
  b.lex_abs_pos <- position.pos_cnum

let sub_lexeme b start stop = Bytes.sub_string b.lex_buffer start (stop - start)
let sub_lexeme_opt b start stop = if start >= 0 then Some (sub_lexeme b start stop) else None
let sub_lexeme_char b i = Bytes.get b.lex_buffer i
let sub_lexeme_char_opt b i = if i >= 0 then Some (sub_lexeme_char b i) else None
let lexeme b = sub_lexeme b b.lex_start_pos b.lex_curr_pos
let lexeme_char b i = sub_lexeme_char b (b.lex_start_pos + i)
let lexeme_start b = b.lex_start_p.pos_cnum
let lexeme_end b = b.lex_curr_p.pos_cnum
let lexeme_start_p b = b.lex_start_p
let lexeme_end_p b = b.lex_curr_p

let new_line b =
  let p = b.lex_curr_p in
  if with_positions b then b.lex_curr_p <- { p with pos_lnum = p.pos_lnum + 1; pos_bol = p.pos_cnum }

let flush_input b =
  b.lex_curr_pos <- 0;
  b.lex_abs_pos <- 0;
  b.lex_buffer_len <- 0;
  if with_positions b then b.lex_curr_p <- { b.lex_curr_p with pos_lnum = 1; pos_bol = 0; pos_cnum = 0 }

external engine : lex_tables -> int -> lexbuf -> int = "%unmodelled"
external new_engine : lex_tables -> int -> lexbuf -> int = "%unmodelled"
