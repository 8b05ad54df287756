(* What a program's own `external` means when it names a primitive of OCaml. The unchecked ones are checked. *)

(* Control and comparison *)

(* Only from a type to itself, since proofs keep other data than OCaml does. *)
let percent_identity x = x
let percent_opaque = Sys.opaque_identity
let percent_ignore = ignore
let percent_raise = raise
let percent_reraise = raise
let percent_raise_notrace = raise
let percent_raise_with_backtrace = Printexc.raise_with_backtrace
let percent_apply = ( @@ )
let percent_revapply = ( |> )
let percent_boolnot = not
let percent_equal = ( = )
let percent_notequal = ( <> )
let percent_lessthan = ( < )
let percent_lessequal = ( <= )
let percent_greaterthan = ( > )
let percent_greaterequal = ( >= )
let percent_compare = compare
let percent_eq = ( == )
let percent_noteq = ( != )
let caml_equal = ( = )
let caml_notequal = ( <> )
let caml_lessthan = ( < )
let caml_lessequal = ( <= )
let caml_greaterthan = ( > )
let caml_greaterequal = ( >= )
let caml_compare = compare
let caml_int_compare = Int.compare
let caml_float_compare = Float.compare
let caml_string_compare = String.compare
let caml_string_equal = String.equal
let caml_bytes_compare = Bytes.compare
let caml_bytes_equal = Bytes.equal
let caml_hash = Hashtbl.seeded_hash_param
let percent_lazy_force = Lazy.force
let percent_makemutable = ref
let percent_incr = incr
let percent_decr = decr

external percent_sequand : bool -> bool -> bool = "%and"
external percent_sequor : bool -> bool -> bool = "%or"

(* Integers *)

let percent_addint = _word_add
let percent_subint = _word_sub
let percent_mulint = _word_mul
let percent_divint = ( / )
let percent_modint = ( mod )
let percent_negint = _word_neg
let percent_succint = succ
let percent_predint = pred
let percent_andint = ( land )
let percent_orint = ( lor )
let percent_xorint = ( lxor )
let percent_lslint = ( lsl )
let percent_lsrint = ( lsr )
let percent_asrint = ( asr )
let caml_int_of_string = int_of_string
let percent_int32_neg = Int32.neg
let percent_int32_add = Int32.add
let percent_int32_sub = Int32.sub
let percent_int32_mul = Int32.mul
let percent_int32_div = Int32.div
let percent_int32_mod = Int32.rem
let percent_int32_and = Int32.logand
let percent_int32_or = Int32.logor
let percent_int32_xor = Int32.logxor
let percent_int32_lsl = Int32.shift_left
let percent_int32_asr = Int32.shift_right
let percent_int32_lsr = Int32.shift_right_logical
let percent_int32_of_int = Int32.of_int
let percent_int32_to_int = Int32.to_int
let caml_int32_of_float = Int32.of_float
let caml_int32_to_float = Int32.to_float
let caml_int32_of_string = Int32.of_string
let caml_int32_compare = Int32.compare
let caml_int32_bits_of_float = Int32.bits_of_float
let caml_int32_float_of_bits = Int32.float_of_bits
let percent_int64_neg = Int64.neg
let percent_int64_add = Int64.add
let percent_int64_sub = Int64.sub
let percent_int64_mul = Int64.mul
let percent_int64_div = Int64.div
let percent_int64_mod = Int64.rem
let percent_int64_and = Int64.logand
let percent_int64_or = Int64.logor
let percent_int64_xor = Int64.logxor
let percent_int64_lsl = Int64.shift_left
let percent_int64_asr = Int64.shift_right
let percent_int64_lsr = Int64.shift_right_logical
let percent_int64_of_int = Int64.of_int
let percent_int64_to_int = Int64.to_int
let caml_int64_of_float = Int64.of_float
let caml_int64_to_float = Int64.to_float
let caml_int64_of_string = Int64.of_string
let caml_int64_compare = Int64.compare
let caml_int64_bits_of_float = Int64.bits_of_float
let caml_int64_float_of_bits = Int64.float_of_bits
let percent_nativeint_neg = Nativeint.neg
let percent_nativeint_add = Nativeint.add
let percent_nativeint_sub = Nativeint.sub
let percent_nativeint_mul = Nativeint.mul
let percent_nativeint_div = Nativeint.div
let percent_nativeint_mod = Nativeint.rem
let percent_nativeint_and = Nativeint.logand
let percent_nativeint_or = Nativeint.logor
let percent_nativeint_xor = Nativeint.logxor
let percent_nativeint_lsl = Nativeint.shift_left
let percent_nativeint_asr = Nativeint.shift_right
let percent_nativeint_lsr = Nativeint.shift_right_logical
let percent_nativeint_of_int = Nativeint.of_int
let percent_nativeint_to_int = Nativeint.to_int
let caml_nativeint_of_float = Nativeint.of_float
let caml_nativeint_to_float = Nativeint.to_float
let caml_nativeint_of_string = Nativeint.of_string
let caml_nativeint_compare = Nativeint.compare
let percent_int64_of_int32 = Int64.of_int32
let percent_int64_to_int32 = Int64.to_int32
let percent_int64_of_nativeint = Int64.of_nativeint
let percent_int64_to_nativeint = Int64.to_nativeint
let percent_nativeint_of_int32 = Nativeint.of_int32
let percent_nativeint_to_int32 = Nativeint.to_int32
let percent_bswap16 n = (256 * (n land 255)) + ((n asr 8) land 255)
let percent_bswap_int32 n = let b = Bytes.make 4 ' ' in Bytes.set_int32_le b 0 n; Bytes.get_int32_be b 0
let percent_bswap_int64 n = let b = Bytes.make 8 ' ' in Bytes.set_int64_le b 0 n; Bytes.get_int64_be b 0
let percent_bswap_native n = Int64.to_nativeint (percent_bswap_int64 (Int64.of_nativeint n))

(* Floats *)

let percent_addfloat = ( +. )
let percent_subfloat = ( -. )
let percent_mulfloat = ( *. )
let percent_divfloat = ( /. )
let percent_negfloat = ( ~-. )
let percent_absfloat = abs_float
let percent_floatofint = float_of_int
let percent_intoffloat = int_of_float
let caml_power_float = ( ** )
let caml_fmod_float = mod_float
let caml_copysign_float = copysign
let caml_nextafter_float = Float.next_after
let caml_signbit_float = Float.sign_bit
let caml_classify_float = classify_float
let caml_float_of_string = float_of_string
let caml_sqrt_float = Float.sqrt
let caml_cbrt_float = Float.cbrt
let caml_exp_float = Float.exp
let caml_exp2_float = Float.exp2
let caml_expm1_float = Float.expm1
let caml_log_float = Float.log
let caml_log10_float = Float.log10
let caml_log2_float = Float.log2
let caml_log1p_float = Float.log1p
let caml_cos_float = Float.cos
let caml_sin_float = Float.sin
let caml_tan_float = Float.tan
let caml_acos_float = Float.acos
let caml_asin_float = Float.asin
let caml_atan_float = Float.atan
let caml_atan2_float = Float.atan2
let caml_hypot_float = Float.hypot
let caml_cosh_float = Float.cosh
let caml_sinh_float = Float.sinh
let caml_tanh_float = Float.tanh
let caml_acosh_float = Float.acosh
let caml_asinh_float = Float.asinh
let caml_atanh_float = Float.atanh
let caml_erf_float = Float.erf
let caml_erfc_float = Float.erfc
let caml_ceil_float = Float.ceil
let caml_floor_float = Float.floor
let caml_trunc_float = Float.trunc
let caml_round_float = Float.round
let caml_fma_float = Float.fma
let caml_frexp_float = Float.frexp
let caml_ldexp_float = Float.ldexp
let caml_modf_float = Float.modf

(* Arrays, strings and bytes *)

let percent_array_length = Array.length
let percent_array_safe_get = Array.get [@@verify.kind "index"]
let percent_array_unsafe_get = Array.get [@@verify.kind "index"]
let percent_array_safe_set = Array.set [@@verify.kind "index"]
let percent_array_unsafe_set = Array.set [@@verify.kind "index"]
let percent_floatarray_length = Float.Array.length
let percent_floatarray_safe_get = Float.Array.get [@@verify.kind "index"]
let percent_floatarray_unsafe_get = Float.Array.get [@@verify.kind "index"]
let percent_floatarray_safe_set = Float.Array.set [@@verify.kind "index"]
let percent_floatarray_unsafe_set = Float.Array.set [@@verify.kind "index"]
let percent_string_length = String.length
let percent_string_safe_get = String.get [@@verify.kind "index"]
let percent_string_unsafe_get = String.get [@@verify.kind "index"]
let percent_bytes_length = Bytes.length
let percent_bytes_safe_get = Bytes.get [@@verify.kind "index"]
let percent_bytes_unsafe_get = Bytes.get [@@verify.kind "index"]
let percent_bytes_safe_set = Bytes.set [@@verify.kind "index"]
let percent_bytes_unsafe_set = Bytes.set [@@verify.kind "index"]
let percent_string_safe_set = Bytes.set [@@verify.kind "index"]
let percent_string_unsafe_set = Bytes.set [@@verify.kind "index"]
let percent_caml_string_get16 = String.get_uint16_le [@@verify.kind "index"]
let percent_caml_bytes_get16 = Bytes.get_uint16_le [@@verify.kind "index"]
let percent_caml_bytes_set16 = Bytes.set_uint16_le [@@verify.kind "index"]
let percent_caml_string_set16 = Bytes.set_uint16_le [@@verify.kind "index"]
let percent_caml_string_get16u = String.get_uint16_le [@@verify.kind "index"]
let percent_caml_bytes_get16u = Bytes.get_uint16_le [@@verify.kind "index"]
let percent_caml_bytes_set16u = Bytes.set_uint16_le [@@verify.kind "index"]
let percent_caml_string_set16u = Bytes.set_uint16_le [@@verify.kind "index"]
let percent_caml_string_get32 = String.get_int32_le [@@verify.kind "index"]
let percent_caml_bytes_get32 = Bytes.get_int32_le [@@verify.kind "index"]
let percent_caml_bytes_set32 = Bytes.set_int32_le [@@verify.kind "index"]
let percent_caml_string_set32 = Bytes.set_int32_le [@@verify.kind "index"]
let percent_caml_string_get32u = String.get_int32_le [@@verify.kind "index"]
let percent_caml_bytes_get32u = Bytes.get_int32_le [@@verify.kind "index"]
let percent_caml_bytes_set32u = Bytes.set_int32_le [@@verify.kind "index"]
let percent_caml_string_set32u = Bytes.set_int32_le [@@verify.kind "index"]
let percent_caml_string_get64 = String.get_int64_le [@@verify.kind "index"]
let percent_caml_bytes_get64 = Bytes.get_int64_le [@@verify.kind "index"]
let percent_caml_bytes_set64 = Bytes.set_int64_le [@@verify.kind "index"]
let percent_caml_string_set64 = Bytes.set_int64_le [@@verify.kind "index"]
let percent_caml_string_get64u = String.get_int64_le [@@verify.kind "index"]
let percent_caml_bytes_get64u = Bytes.get_int64_le [@@verify.kind "index"]
let percent_caml_bytes_set64u = Bytes.set_int64_le [@@verify.kind "index"]
let percent_caml_string_set64u = Bytes.set_int64_le [@@verify.kind "index"]
let caml_make_vect = Array.make
let caml_array_make = Array.make
let caml_make_float_vect = Array.create_float
let caml_floatarray_create = Array.create_float
let caml_array_sub = Array.sub
let caml_array_append = Array.append
let caml_array_concat = Array.concat
let caml_array_blit = Array.blit
let caml_array_fill = Array.fill
let percent_bytes_to_string = Bytes.unsafe_to_string
let percent_bytes_of_string = Bytes.unsafe_of_string
let caml_create_bytes = Bytes.create
let caml_create_string = Bytes.create
let caml_fill_bytes = Bytes.fill
let caml_blit_bytes = Bytes.blit
let caml_blit_string = Bytes.blit_string
let caml_md5_string = Digest.substring

(* The machine *)

let percent_word_size () = Sys.word_size
let percent_int_size () = Sys.int_size
let percent_big_endian () = Sys.big_endian
let percent_max_wosize () = Sys.max_array_length
