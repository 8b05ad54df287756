(* Marshalling depends on OCaml's own layout of values, so it has only its types. *)

type extern_flags = No_sharing | Closures | Compat_32

external header_size : int = "%unmodelled"
external to_channel : out_channel -> 'a -> extern_flags list -> unit = "%unmodelled"
external to_bytes : 'a -> extern_flags list -> bytes = "%unmodelled"
external to_string : 'a -> extern_flags list -> string = "%unmodelled"
external to_buffer : bytes -> int -> int -> 'a -> extern_flags list -> int = "%unmodelled"
external from_channel : in_channel -> 'a = "%unmodelled"
external from_bytes : bytes -> int -> 'a = "%unmodelled"
external from_string : string -> int -> 'a = "%unmodelled"
external data_size : bytes -> int -> int = "%unmodelled"
external total_size : bytes -> int -> int = "%unmodelled"
