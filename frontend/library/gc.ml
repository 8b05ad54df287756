(* Collection cannot be seen, so its actions do nothing. What would show it has only its type. *)

type stat = {
  minor_words : float; promoted_words : float; major_words : float; minor_collections : int; major_collections : int;
  heap_words : int; heap_chunks : int; live_words : int; live_blocks : int; free_words : int; free_blocks : int;
  largest_free : int; fragments : int; compactions : int; top_heap_words : int; stack_size : int;
  forced_major_collections : int;
}

type control = {
  mutable minor_heap_size : int; mutable major_heap_increment : int; mutable space_overhead : int;
  mutable verbose : int;
  mutable max_overhead : int; mutable stack_limit : int; mutable allocation_policy : int; window_size : int;
  custom_major_ratio : int; custom_minor_ratio : int; custom_minor_max_size : int;
}

type alarm

let minor () = ()
let major () = ()
let full_major () = ()
let compact () = ()
let major_slice (_ : int) = 0
let print_stat (_ : out_channel) = ()
let set (_ : control) = ()
let finalise_release () = ()
let eventlog_pause () = ()
let eventlog_resume () = ()

(* A run has the defaults of 4.13. *)
let get () =
  let about default = if _running () then default else _any_from 0 in
  {
    minor_heap_size = about 262144; major_heap_increment = about 15; space_overhead = about 120; verbose = about 0;
    max_overhead = about 500; stack_limit = about 1048576; allocation_policy = about 2; window_size = about 1;
    custom_major_ratio = about 44; custom_minor_ratio = about 100; custom_minor_max_size = about 8192;
  }

external stat : unit -> stat = "%unmodelled"
external quick_stat : unit -> stat = "%unmodelled"
external counters : unit -> float * float * float = "%unmodelled"
external minor_words : unit -> float = "%unmodelled"
external allocated_bytes : unit -> float = "%unmodelled"
external get_minor_free : unit -> int = "%unmodelled"
external get_bucket : int -> int = "%unmodelled"
external get_credit : unit -> int = "%unmodelled"
external huge_fallback_count : unit -> int = "%unmodelled"
external finalise : ('a -> unit) -> 'a -> unit = "%unmodelled"
external finalise_last : (unit -> unit) -> 'a -> unit = "%unmodelled"
external create_alarm : (unit -> unit) -> alarm = "%unmodelled"
external delete_alarm : alarm -> unit = "%unmodelled"
