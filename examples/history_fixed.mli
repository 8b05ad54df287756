(** The most recent commands, in a fixed number of places. *)
type t

val create : int -> t
val add : t -> string -> unit
val last : t -> string option
