(* The primitives of bytes, floats, fixed widths and the world, in plain OCaml. *)

let string_length = for_runs "%string_length" String.length
let within length start count = 0 <= start && 0 <= count && start + count <= length
let string_get s i = require "%string_get" (running () && within (String.length s) i 1); s.[i]
let bytes_length = Bytes.length
let bytes_make n c = require "%bytes_make" (n >= 0); Bytes.make n c
let bytes_get b i = require "%bytes_get" (within (Bytes.length b) i 1); Bytes.get b i
let bytes_set b i c = require "%bytes_set" (within (Bytes.length b) i 1); Bytes.set b i c
let bytes_to_string = for_runs "%bytes_to_string" Bytes.unsafe_to_string
let bytes_of_string = for_runs "%bytes_of_string" Bytes.unsafe_of_string

let bytes_blit s start b at count =
  require "%bytes_blit" (running () && within (String.length s) start count && within (Bytes.length b) at count);
  String.blit s start b at count

let float_of_int = float_of_int
let int_of_float x = require "%int_of_float" (Float.abs x < 0x1p62); int_of_float x
let float_fabs = Float.abs and float_fmod = Float.rem
let float_copysign = Float.copy_sign and float_nextafter = Float.next_after
let float_add = Float.add and float_sub = Float.sub and float_mul = Float.mul and float_div = Float.div
let float_neg = Float.neg and float_pow = Float.pow and float_sqrt = Float.sqrt and float_cbrt = Float.cbrt
let float_exp = Float.exp and float_exp2 = Float.exp2 and float_expm1 = Float.expm1 and float_log = Float.log
let float_log10 = Float.log10 and float_log2 = Float.log2 and float_log1p = Float.log1p and float_cos = Float.cos
let float_sin = Float.sin and float_tan = Float.tan and float_acos = Float.acos and float_asin = Float.asin
let float_atan = Float.atan and float_atan2 = Float.atan2 and float_hypot = Float.hypot and float_cosh = Float.cosh
let float_sinh = Float.sinh and float_tanh = Float.tanh and float_acosh = Float.acosh and float_asinh = Float.asinh
let float_atanh = Float.atanh and float_erf = Float.erf and float_erfc = Float.erfc and float_trunc = Float.trunc
let float_round = Float.round and float_ceil = Float.ceil and float_floor = Float.floor and float_fma = Float.fma
let float_ldexp = Float.ldexp

let fixed_add_int32 = Int32.add and fixed_sub_int32 = Int32.sub and fixed_mul_int32 = Int32.mul
let fixed_div_int32 = Int32.div and fixed_rem_int32 = Int32.rem and fixed_and_int32 = Int32.logand
let fixed_or_int32 = Int32.logor and fixed_xor_int32 = Int32.logxor and fixed_shl_int32 = Int32.shift_left
let fixed_sar_int32 = Int32.shift_right and fixed_shr_int32 = Int32.shift_right_logical
let fixed_add_int64 = Int64.add and fixed_sub_int64 = Int64.sub and fixed_mul_int64 = Int64.mul
let fixed_div_int64 = Int64.div and fixed_rem_int64 = Int64.rem and fixed_and_int64 = Int64.logand
let fixed_or_int64 = Int64.logor and fixed_xor_int64 = Int64.logxor and fixed_shl_int64 = Int64.shift_left
let fixed_sar_int64 = Int64.shift_right and fixed_shr_int64 = Int64.shift_right_logical
let fixed_add_nativeint = Nativeint.add and fixed_sub_nativeint = Nativeint.sub
let fixed_mul_nativeint = Nativeint.mul and fixed_div_nativeint = Nativeint.div
let fixed_rem_nativeint = Nativeint.rem and fixed_and_nativeint = Nativeint.logand
let fixed_or_nativeint = Nativeint.logor and fixed_xor_nativeint = Nativeint.logxor
let fixed_shl_nativeint = Nativeint.shift_left and fixed_sar_nativeint = Nativeint.shift_right
let fixed_shr_nativeint = Nativeint.shift_right_logical

(* A boxed integer's first field tells its kind. *)
let is_like sample n = Obj.raw_field (Obj.repr sample) 0 = Obj.raw_field (Obj.repr n) 0

let convert_int64 n =
  if Obj.is_int (Obj.repr n) then Int64.of_int (Obj.magic n)
  else if is_like 0l n then Int64.of_int32 (Obj.magic n)
  else if is_like 0n n then Int64.of_nativeint (Obj.magic n)
  else Obj.magic n

let convert_int n = Int64.to_int (convert_int64 n)
let convert_int32 n = Int64.to_int32 (convert_int64 n)
let convert_nativeint n = Int64.to_nativeint (convert_int64 n)

external c_int : string -> 'a -> string = "caml_format_int"
external c_int32 : string -> 'a -> string = "caml_int32_format"
external c_int64 : string -> int64 -> string = "caml_int64_format"
external c_float : string -> float -> string = "caml_format_float"

let native_format_int text n =
  require "%native:format_int" (running ());
  if Obj.is_int (Obj.repr n) then c_int text n else if is_like 0l n then c_int32 text n
  else c_int64 text (convert_int64 n)

let native_format_float text x =
  require "%native:format_float" (running ());
  if String.contains text 'h' || String.contains text 'H' then Printf.sprintf (Scanf.format_from_string text "%h") x
  else c_float text x

let native_parse_float = for_runs "%native:parse_float" float_of_string_opt
let native_bits_of_float = Int64.bits_of_float and native_float_of_bits = Int64.float_of_bits
let native_bits_of_float32 = Int32.bits_of_float and native_float_of_bits32 = Int32.float_of_bits
let native_int64_of_float = Int64.of_float and native_float_of_int64 = Int64.to_float
let native_exception_text = Printexc.to_string_default and native_exception_name = Printexc.exn_slot_name

(* The world gives what EVENTS lists, as a flat list of what each event is and its value, and then nothing. *)
let events =
  let rec pairs = function what :: value :: rest -> (what, value) :: pairs rest | _ -> [] in
  ref (pairs (String.split_on_char '|' (Option.value (Sys.getenv_opt "EVENTS") ~default:"")))

let world_text what =
  let value = Option.value (List.assoc_opt what !events) ~default:"" in
  events := List.remove_assoc what !events;
  value

let world_below what bound =
  let n = match world_text what with "" -> 0 | digits -> int_of_string digits in
  require "%world_below" (0 <= n && n < bound);
  n
