(* The support of ocamlyacc's parsers, whose tables hold untyped values. It has only its types. *)

exception Parse_error

external symbol_start : unit -> int = "%unmodelled"
external symbol_end : unit -> int = "%unmodelled"
external rhs_start : int -> int = "%unmodelled"
external rhs_end : int -> int = "%unmodelled"
external symbol_start_pos : unit -> Lexing.position = "%unmodelled"
external symbol_end_pos : unit -> Lexing.position = "%unmodelled"
external rhs_start_pos : int -> Lexing.position = "%unmodelled"
external rhs_end_pos : int -> Lexing.position = "%unmodelled"
external set_trace : bool -> bool = "%unmodelled"

let clear_parser () = ()
let parse_error (_ : string) = ()

type parser_env
type parse_tables

external yyparse : parse_tables -> int -> (Lexing.lexbuf -> 'a) -> Lexing.lexbuf -> 'b = "%unmodelled"
external peek_val : parser_env -> int -> 'a = "%unmodelled"
external is_current_lookahead : 'a -> bool = "%unmodelled"
