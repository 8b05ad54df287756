(* Exceptions as text. A run records no backtrace, and in a proof a backtrace is any text. *)

type t = exn

external _text : exn -> string = "%native:exception_text"
external _name : exn -> string = "%native:exception_name"

let _printers : (exn -> string option) list ref = ref []
let register_printer printer = _printers := printer :: !_printers

let rec _first_text problem = function
  | [] -> None
  | printer :: rest ->
      ( match printer problem with Some _ as text -> text | None | (exception _) -> _first_text problem rest)

let use_printers problem = _first_text problem !_printers
let to_string_default problem = if _running () then _text problem else _any_nonempty ()
let to_string problem = match use_printers problem with Some text -> text | None -> to_string_default problem
let exn_slot_name problem = if _running () then _name problem else _any_nonempty ()
let print f x = try f x with problem -> ignore (use_printers problem); raise problem
let catch f x = try f x with problem -> ignore (use_printers problem); exit 2

external exn_slot_id : exn -> int = "%unmodelled"

type raw_backtrace = { _frames : unit } [@@verify.abstract]
type raw_backtrace_entry = private int
type raw_backtrace_slot
type backtrace_slot
type location = {
  filename : string; line_number : int; start_char : int; end_char : int; end_line : int; end_col : int;
}

let _recording = ref false
let record_backtrace on = _recording := on
let backtrace_status () = if _running () then !_recording else _any_bool ()
let get_raw_backtrace () = { _frames = () }
let get_callstack (_ : int) = { _frames = () }
let get_backtrace () = if _running () then "" else _any_string ()
let raw_backtrace_to_string (_ : raw_backtrace) = get_backtrace ()
let print_backtrace (_ : out_channel) = ()
let print_raw_backtrace (_ : out_channel) (_ : raw_backtrace) = ()
let raise_with_backtrace problem (_ : raw_backtrace) = raise problem [@@verify.kind "raise"]
let default_uncaught_exception_handler problem (_ : raw_backtrace) = ignore (use_printers problem)

(* A run that comes to the handler has failed already. *)
let set_uncaught_exception_handler (_ : exn -> raw_backtrace -> unit) = ()

external raw_backtrace_entries : raw_backtrace -> raw_backtrace_entry array = "%unmodelled"
external backtrace_slots : raw_backtrace -> backtrace_slot array option = "%unmodelled"
external backtrace_slots_of_raw_entry : raw_backtrace_entry -> backtrace_slot array option = "%unmodelled"
external raw_backtrace_length : raw_backtrace -> int = "%unmodelled"
external get_raw_backtrace_slot : raw_backtrace -> int -> raw_backtrace_slot = "%unmodelled"
external convert_raw_backtrace_slot : raw_backtrace_slot -> backtrace_slot = "%unmodelled"
external get_raw_backtrace_next_slot : raw_backtrace_slot -> raw_backtrace_slot option = "%unmodelled"

module Slot = struct
  type t = backtrace_slot

  external is_raise : t -> bool = "%unmodelled"
  external is_inline : t -> bool = "%unmodelled"
  external location : t -> location option = "%unmodelled"
  external name : t -> string option = "%unmodelled"
  external format : int -> t -> string option = "%unmodelled"
end
