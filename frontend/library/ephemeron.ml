(* Ephemerons. What they hold depends on the collector, so only the types are here. *)

(* OCaml 5 has dropped the functions that walk a table. *)
module type S = sig
  include Hashtbl.S

  val clean : 'a t -> unit
  val stats_alive : 'a t -> Hashtbl.statistics
end

module type SeededS = sig
  include Hashtbl.SeededS

  val clean : 'a t -> unit
  val stats_alive : 'a t -> Hashtbl.statistics
end

module K1 = struct
  type ('k, 'd) t

  external make : 'k -> 'd -> ('k, 'd) t = "%unmodelled"
  external query : ('k, 'd) t -> 'k -> 'd option = "%unmodelled"
  external create : unit -> ('k, 'd) t = "%unmodelled"
  external get_key : ('k, 'd) t -> 'k option = "%unmodelled"
  external get_key_copy : ('k, 'd) t -> 'k option = "%unmodelled"
  external set_key : ('k, 'd) t -> 'k -> unit = "%unmodelled"
  external unset_key : ('k, 'd) t -> unit = "%unmodelled"
  external check_key : ('k, 'd) t -> bool = "%unmodelled"
  external blit_key : ('k, 'a) t -> ('k, 'b) t -> unit = "%unmodelled"
  external get_data : ('k, 'd) t -> 'd option = "%unmodelled"
  external get_data_copy : ('k, 'd) t -> 'd option = "%unmodelled"
  external set_data : ('k, 'd) t -> 'd -> unit = "%unmodelled"
  external unset_data : ('k, 'd) t -> unit = "%unmodelled"
  external check_data : ('k, 'd) t -> bool = "%unmodelled"
  external blit_data : ('a, 'd) t -> ('b, 'd) t -> unit = "%unmodelled"

  module Make (H : Hashtbl.HashedType) = struct
    type key = H.t
    type !'a t

    external create : int -> 'a t = "%unmodelled"
    external clear : 'a t -> unit = "%unmodelled"
    external reset : 'a t -> unit = "%unmodelled"
    external copy : 'a t -> 'a t = "%unmodelled"
    external add : 'a t -> key -> 'a -> unit = "%unmodelled"
    external remove : 'a t -> key -> unit = "%unmodelled"
    external find : 'a t -> key -> 'a = "%unmodelled"
    external find_opt : 'a t -> key -> 'a option = "%unmodelled"
    external find_all : 'a t -> key -> 'a list = "%unmodelled"
    external replace : 'a t -> key -> 'a -> unit = "%unmodelled"
    external mem : 'a t -> key -> bool = "%unmodelled"
    external iter : (key -> 'a -> unit) -> 'a t -> unit = "%unmodelled"
    external filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit = "%unmodelled"
    external fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b = "%unmodelled"
    external length : 'a t -> int = "%unmodelled"
    external stats : 'a t -> Hashtbl.statistics = "%unmodelled"
    external to_seq : 'a t -> (key * 'a) Seq.t = "%unmodelled"
    external to_seq_keys : 'a t -> key Seq.t = "%unmodelled"
    external to_seq_values : 'a t -> 'a Seq.t = "%unmodelled"
    external add_seq : 'a t -> (key * 'a) Seq.t -> unit = "%unmodelled"
    external replace_seq : 'a t -> (key * 'a) Seq.t -> unit = "%unmodelled"
    external of_seq : (key * 'a) Seq.t -> 'a t = "%unmodelled"
    external clean : 'a t -> unit = "%unmodelled"
    external stats_alive : 'a t -> Hashtbl.statistics = "%unmodelled"
  end

  module MakeSeeded (H : Hashtbl.SeededHashedType) = struct
    type key = H.t
    type !'a t

    external create : ?random:bool -> int -> 'a t = "%unmodelled"
    external clear : 'a t -> unit = "%unmodelled"
    external reset : 'a t -> unit = "%unmodelled"
    external copy : 'a t -> 'a t = "%unmodelled"
    external add : 'a t -> key -> 'a -> unit = "%unmodelled"
    external remove : 'a t -> key -> unit = "%unmodelled"
    external find : 'a t -> key -> 'a = "%unmodelled"
    external find_opt : 'a t -> key -> 'a option = "%unmodelled"
    external find_all : 'a t -> key -> 'a list = "%unmodelled"
    external replace : 'a t -> key -> 'a -> unit = "%unmodelled"
    external mem : 'a t -> key -> bool = "%unmodelled"
    external iter : (key -> 'a -> unit) -> 'a t -> unit = "%unmodelled"
    external filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit = "%unmodelled"
    external fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b = "%unmodelled"
    external length : 'a t -> int = "%unmodelled"
    external stats : 'a t -> Hashtbl.statistics = "%unmodelled"
    external to_seq : 'a t -> (key * 'a) Seq.t = "%unmodelled"
    external to_seq_keys : 'a t -> key Seq.t = "%unmodelled"
    external to_seq_values : 'a t -> 'a Seq.t = "%unmodelled"
    external add_seq : 'a t -> (key * 'a) Seq.t -> unit = "%unmodelled"
    external replace_seq : 'a t -> (key * 'a) Seq.t -> unit = "%unmodelled"
    external of_seq : (key * 'a) Seq.t -> 'a t = "%unmodelled"
    external clean : 'a t -> unit = "%unmodelled"
    external stats_alive : 'a t -> Hashtbl.statistics = "%unmodelled"
  end

  module Bucket = struct
    type ('k, 'd) t

    external make : unit -> ('k, 'd) t = "%unmodelled"
    external add : ('k, 'd) t -> 'k -> 'd -> unit = "%unmodelled"
    external remove : ('k, 'd) t -> 'k -> unit = "%unmodelled"
    external find : ('k, 'd) t -> 'k -> 'd option = "%unmodelled"
    external length : ('k, 'd) t -> int = "%unmodelled"
    external clear : ('k, 'd) t -> unit = "%unmodelled"
  end
end

module K2 = struct
  type ('k1, 'k2, 'd) t

  external make : 'k1 -> 'k2 -> 'd -> ('k1, 'k2, 'd) t = "%unmodelled"
  external query : ('k1, 'k2, 'd) t -> 'k1 -> 'k2 -> 'd option = "%unmodelled"
  external create : unit -> ('k1, 'k2, 'd) t = "%unmodelled"
  external get_key1 : ('k1, 'k2, 'd) t -> 'k1 option = "%unmodelled"
  external get_key1_copy : ('k1, 'k2, 'd) t -> 'k1 option = "%unmodelled"
  external set_key1 : ('k1, 'k2, 'd) t -> 'k1 -> unit = "%unmodelled"
  external unset_key1 : ('k1, 'k2, 'd) t -> unit = "%unmodelled"
  external check_key1 : ('k1, 'k2, 'd) t -> bool = "%unmodelled"
  external get_key2 : ('k1, 'k2, 'd) t -> 'k2 option = "%unmodelled"
  external get_key2_copy : ('k1, 'k2, 'd) t -> 'k2 option = "%unmodelled"
  external set_key2 : ('k1, 'k2, 'd) t -> 'k2 -> unit = "%unmodelled"
  external unset_key2 : ('k1, 'k2, 'd) t -> unit = "%unmodelled"
  external check_key2 : ('k1, 'k2, 'd) t -> bool = "%unmodelled"
  external blit_key1 : ('k1, 'a, 'b) t -> ('k1, 'c, 'd) t -> unit = "%unmodelled"
  external blit_key2 : ('a, 'k2, 'b) t -> ('c, 'k2, 'd) t -> unit = "%unmodelled"
  external blit_key12 : ('k1, 'k2, 'a) t -> ('k1, 'k2, 'b) t -> unit = "%unmodelled"
  external get_data : ('k1, 'k2, 'd) t -> 'd option = "%unmodelled"
  external get_data_copy : ('k1, 'k2, 'd) t -> 'd option = "%unmodelled"
  external set_data : ('k1, 'k2, 'd) t -> 'd -> unit = "%unmodelled"
  external unset_data : ('k1, 'k2, 'd) t -> unit = "%unmodelled"
  external check_data : ('k1, 'k2, 'd) t -> bool = "%unmodelled"
  external blit_data : ('k1, 'k2, 'd) t -> ('k1, 'k2, 'd) t -> unit = "%unmodelled"

  module Make (H1 : Hashtbl.HashedType) (H2 : Hashtbl.HashedType) = struct
    type key = H1.t * H2.t
    type !'a t

    external create : int -> 'a t = "%unmodelled"
    external clear : 'a t -> unit = "%unmodelled"
    external reset : 'a t -> unit = "%unmodelled"
    external copy : 'a t -> 'a t = "%unmodelled"
    external add : 'a t -> key -> 'a -> unit = "%unmodelled"
    external remove : 'a t -> key -> unit = "%unmodelled"
    external find : 'a t -> key -> 'a = "%unmodelled"
    external find_opt : 'a t -> key -> 'a option = "%unmodelled"
    external find_all : 'a t -> key -> 'a list = "%unmodelled"
    external replace : 'a t -> key -> 'a -> unit = "%unmodelled"
    external mem : 'a t -> key -> bool = "%unmodelled"
    external iter : (key -> 'a -> unit) -> 'a t -> unit = "%unmodelled"
    external filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit = "%unmodelled"
    external fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b = "%unmodelled"
    external length : 'a t -> int = "%unmodelled"
    external stats : 'a t -> Hashtbl.statistics = "%unmodelled"
    external to_seq : 'a t -> (key * 'a) Seq.t = "%unmodelled"
    external to_seq_keys : 'a t -> key Seq.t = "%unmodelled"
    external to_seq_values : 'a t -> 'a Seq.t = "%unmodelled"
    external add_seq : 'a t -> (key * 'a) Seq.t -> unit = "%unmodelled"
    external replace_seq : 'a t -> (key * 'a) Seq.t -> unit = "%unmodelled"
    external of_seq : (key * 'a) Seq.t -> 'a t = "%unmodelled"
    external clean : 'a t -> unit = "%unmodelled"
    external stats_alive : 'a t -> Hashtbl.statistics = "%unmodelled"
  end

  module MakeSeeded (H1 : Hashtbl.SeededHashedType) (H2 : Hashtbl.SeededHashedType) = struct
    type key = H1.t * H2.t
    type !'a t

    external create : ?random:bool -> int -> 'a t = "%unmodelled"
    external clear : 'a t -> unit = "%unmodelled"
    external reset : 'a t -> unit = "%unmodelled"
    external copy : 'a t -> 'a t = "%unmodelled"
    external add : 'a t -> key -> 'a -> unit = "%unmodelled"
    external remove : 'a t -> key -> unit = "%unmodelled"
    external find : 'a t -> key -> 'a = "%unmodelled"
    external find_opt : 'a t -> key -> 'a option = "%unmodelled"
    external find_all : 'a t -> key -> 'a list = "%unmodelled"
    external replace : 'a t -> key -> 'a -> unit = "%unmodelled"
    external mem : 'a t -> key -> bool = "%unmodelled"
    external iter : (key -> 'a -> unit) -> 'a t -> unit = "%unmodelled"
    external filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit = "%unmodelled"
    external fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b = "%unmodelled"
    external length : 'a t -> int = "%unmodelled"
    external stats : 'a t -> Hashtbl.statistics = "%unmodelled"
    external to_seq : 'a t -> (key * 'a) Seq.t = "%unmodelled"
    external to_seq_keys : 'a t -> key Seq.t = "%unmodelled"
    external to_seq_values : 'a t -> 'a Seq.t = "%unmodelled"
    external add_seq : 'a t -> (key * 'a) Seq.t -> unit = "%unmodelled"
    external replace_seq : 'a t -> (key * 'a) Seq.t -> unit = "%unmodelled"
    external of_seq : (key * 'a) Seq.t -> 'a t = "%unmodelled"
    external clean : 'a t -> unit = "%unmodelled"
    external stats_alive : 'a t -> Hashtbl.statistics = "%unmodelled"
  end

  module Bucket = struct
    type ('k1, 'k2, 'd) t

    external make : unit -> ('k1, 'k2, 'd) t = "%unmodelled"
    external add : ('k1, 'k2, 'd) t -> 'k1 -> 'k2 -> 'd -> unit = "%unmodelled"
    external remove : ('k1, 'k2, 'd) t -> 'k1 -> 'k2 -> unit = "%unmodelled"
    external find : ('k1, 'k2, 'd) t -> 'k1 -> 'k2 -> 'd option = "%unmodelled"
    external length : ('k1, 'k2, 'd) t -> int = "%unmodelled"
    external clear : ('k1, 'k2, 'd) t -> unit = "%unmodelled"
  end
end

module Kn = struct
  type ('k, 'd) t

  external make : 'k array -> 'd -> ('k, 'd) t = "%unmodelled"
  external query : ('k, 'd) t -> 'k array -> 'd option = "%unmodelled"
  external create : int -> ('k, 'd) t = "%unmodelled"
  external get_key : ('k, 'd) t -> int -> 'k option = "%unmodelled"
  external get_key_copy : ('k, 'd) t -> int -> 'k option = "%unmodelled"
  external set_key : ('k, 'd) t -> int -> 'k -> unit = "%unmodelled"
  external unset_key : ('k, 'd) t -> int -> unit = "%unmodelled"
  external check_key : ('k, 'd) t -> int -> bool = "%unmodelled"
  external blit_key : ('k, 'a) t -> int -> ('k, 'b) t -> int -> int -> unit = "%unmodelled"
  external get_data : ('k, 'd) t -> 'd option = "%unmodelled"
  external get_data_copy : ('k, 'd) t -> 'd option = "%unmodelled"
  external set_data : ('k, 'd) t -> 'd -> unit = "%unmodelled"
  external unset_data : ('k, 'd) t -> unit = "%unmodelled"
  external check_data : ('k, 'd) t -> bool = "%unmodelled"
  external blit_data : ('k, 'd) t -> ('k, 'd) t -> unit = "%unmodelled"

  module Make (H : Hashtbl.HashedType) = struct
    type key = H.t array
    type !'a t

    external create : int -> 'a t = "%unmodelled"
    external clear : 'a t -> unit = "%unmodelled"
    external reset : 'a t -> unit = "%unmodelled"
    external copy : 'a t -> 'a t = "%unmodelled"
    external add : 'a t -> key -> 'a -> unit = "%unmodelled"
    external remove : 'a t -> key -> unit = "%unmodelled"
    external find : 'a t -> key -> 'a = "%unmodelled"
    external find_opt : 'a t -> key -> 'a option = "%unmodelled"
    external find_all : 'a t -> key -> 'a list = "%unmodelled"
    external replace : 'a t -> key -> 'a -> unit = "%unmodelled"
    external mem : 'a t -> key -> bool = "%unmodelled"
    external iter : (key -> 'a -> unit) -> 'a t -> unit = "%unmodelled"
    external filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit = "%unmodelled"
    external fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b = "%unmodelled"
    external length : 'a t -> int = "%unmodelled"
    external stats : 'a t -> Hashtbl.statistics = "%unmodelled"
    external to_seq : 'a t -> (key * 'a) Seq.t = "%unmodelled"
    external to_seq_keys : 'a t -> key Seq.t = "%unmodelled"
    external to_seq_values : 'a t -> 'a Seq.t = "%unmodelled"
    external add_seq : 'a t -> (key * 'a) Seq.t -> unit = "%unmodelled"
    external replace_seq : 'a t -> (key * 'a) Seq.t -> unit = "%unmodelled"
    external of_seq : (key * 'a) Seq.t -> 'a t = "%unmodelled"
    external clean : 'a t -> unit = "%unmodelled"
    external stats_alive : 'a t -> Hashtbl.statistics = "%unmodelled"
  end

  module MakeSeeded (H : Hashtbl.SeededHashedType) = struct
    type key = H.t array
    type !'a t

    external create : ?random:bool -> int -> 'a t = "%unmodelled"
    external clear : 'a t -> unit = "%unmodelled"
    external reset : 'a t -> unit = "%unmodelled"
    external copy : 'a t -> 'a t = "%unmodelled"
    external add : 'a t -> key -> 'a -> unit = "%unmodelled"
    external remove : 'a t -> key -> unit = "%unmodelled"
    external find : 'a t -> key -> 'a = "%unmodelled"
    external find_opt : 'a t -> key -> 'a option = "%unmodelled"
    external find_all : 'a t -> key -> 'a list = "%unmodelled"
    external replace : 'a t -> key -> 'a -> unit = "%unmodelled"
    external mem : 'a t -> key -> bool = "%unmodelled"
    external iter : (key -> 'a -> unit) -> 'a t -> unit = "%unmodelled"
    external filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit = "%unmodelled"
    external fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b = "%unmodelled"
    external length : 'a t -> int = "%unmodelled"
    external stats : 'a t -> Hashtbl.statistics = "%unmodelled"
    external to_seq : 'a t -> (key * 'a) Seq.t = "%unmodelled"
    external to_seq_keys : 'a t -> key Seq.t = "%unmodelled"
    external to_seq_values : 'a t -> 'a Seq.t = "%unmodelled"
    external add_seq : 'a t -> (key * 'a) Seq.t -> unit = "%unmodelled"
    external replace_seq : 'a t -> (key * 'a) Seq.t -> unit = "%unmodelled"
    external of_seq : (key * 'a) Seq.t -> 'a t = "%unmodelled"
    external clean : 'a t -> unit = "%unmodelled"
    external stats_alive : 'a t -> Hashtbl.statistics = "%unmodelled"
  end

  module Bucket = struct
    type ('k, 'd) t

    external make : unit -> ('k, 'd) t = "%unmodelled"
    external add : ('k, 'd) t -> 'k array -> 'd -> unit = "%unmodelled"
    external remove : ('k, 'd) t -> 'k array -> unit = "%unmodelled"
    external find : ('k, 'd) t -> 'k array -> 'd option = "%unmodelled"
    external length : ('k, 'd) t -> int = "%unmodelled"
    external clear : ('k, 'd) t -> unit = "%unmodelled"
  end
end
