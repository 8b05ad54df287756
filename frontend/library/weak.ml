(* Weak pointers. What they hold depends on the collector, so only the types are here. *)

type !'a t

external create : int -> 'a t = "%unmodelled"
external length : 'a t -> int = "%unmodelled"
external set : 'a t -> int -> 'a option -> unit = "%unmodelled"
external get : 'a t -> int -> 'a option = "%unmodelled"
external get_copy : 'a t -> int -> 'a option = "%unmodelled"
external check : 'a t -> int -> bool = "%unmodelled"
external fill : 'a t -> int -> int -> 'a option -> unit = "%unmodelled"
external blit : 'a t -> int -> 'a t -> int -> int -> unit = "%unmodelled"

module type S = sig
  type data
  type t

  val create : int -> t
  val clear : t -> unit
  val merge : t -> data -> data
  val add : t -> data -> unit
  val remove : t -> data -> unit
  val find : t -> data -> data
  val find_opt : t -> data -> data option
  val find_all : t -> data -> data list
  val mem : t -> data -> bool
  val iter : (data -> unit) -> t -> unit
  val fold : (data -> 'a -> 'a) -> t -> 'a -> 'a
  val count : t -> int
  val stats : t -> int * int * int * int * int * int
end

module Make (H : Hashtbl.HashedType) = struct
  type data = H.t
  type t

  external create : int -> t = "%unmodelled"
  external clear : t -> unit = "%unmodelled"
  external merge : t -> data -> data = "%unmodelled"
  external add : t -> data -> unit = "%unmodelled"
  external remove : t -> data -> unit = "%unmodelled"
  external find : t -> data -> data = "%unmodelled"
  external find_opt : t -> data -> data option = "%unmodelled"
  external find_all : t -> data -> data list = "%unmodelled"
  external mem : t -> data -> bool = "%unmodelled"
  external iter : (data -> unit) -> t -> unit = "%unmodelled"
  external fold : (data -> 'a -> 'a) -> t -> 'a -> 'a = "%unmodelled"
  external count : t -> int = "%unmodelled"
  external stats : t -> int * int * int * int * int * int = "%unmodelled"
end
