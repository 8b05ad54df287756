(* A run keeps spare room after the contents. Exact proofs keep only the contents, and coarse ones only the length. *)

type t = { mutable _store : string; mutable _length : int } [@@verify.abstract]

let create (_ : int) = { _store = ""; _length = 0 }
let length b = if _exact () then String.length b._store else b._length
let _part b start count = if _coarse () then _string_of_size count else String._sub b._store start count
let contents b = if _exact () then b._store else _part b 0 b._length
let to_bytes b = Bytes.unsafe_of_string (contents b)

let sub b start count =
  if _outside (length b) start count then raise (Invalid_argument "Buffer.sub") else _part b start count

let blit b start target at count =
  if _outside (length b) start count || _outside (Bytes.length target) at count then
    raise (Invalid_argument "Buffer.blit");
  Bytes._write (_part b start count) 0 target at count

let nth b i =
  if i < 0 || i >= length b then raise (Invalid_argument "Buffer.nth")
  else if _coarse () then _any_char ()
  else String.get b._store i

let truncate b n =
  if n < 0 || n > length b then raise (Invalid_argument "Buffer.truncate")
  else if _exact () then b._store <- _part b 0 n
  else b._length <- n

let clear b = if _exact () then b._store <- "" else b._length <- 0
let reset b = clear b

let _reserve b count =
  if b._length + count > _string_length b._store then begin
    let larger = _bytes_make (2 * (b._length + count)) ' ' in
    _blit_string b._store 0 larger 0 b._length;
    b._store <- _freeze larger
  end

let add_string b s =
  if _exact () then b._store <- b._store ^ s
  else begin
    let count = String.length s in
    if _running () && count > 0 then (_reserve b count; _blit_string s 0 (_thaw b._store) b._length count);
    b._length <- b._length + count
  end

let add_char b c =
  if _exact () then add_string b (_implode [ c ])
  else begin
    if _running () then (_reserve b 1; Bytes._set (_thaw b._store) b._length c);
    b._length <- b._length + 1
  end

let _sample_t (seed : string) : t = let b = create 16 in add_string b seed; b
[@@verify.shown "(let b = $create 16 in $add_string b %; b)"]

let add_substring b s start count =
  if _outside (String.length s) start count then raise (Invalid_argument "Buffer.add_substring/add_subbytes");
  add_string b (String._sub s start count)

let add_bytes b bytes = add_string b (Bytes._view bytes)
let add_subbytes b bytes start count = add_substring b (Bytes._view bytes) start count
let add_buffer b other = add_string b (contents other)
let add_utf_8_uchar b u = add_string b (Uchar._utf_8 u)
let add_utf_16be_uchar b u = add_string b (Uchar._utf_16 true u)
let add_utf_16le_uchar b u = add_string b (Uchar._utf_16 false u)
let output_buffer (_ : out_channel) (_ : t) = ()

let add_channel b channel count =
  if count < 0 then raise (Invalid_argument "Buffer.add_channel");
  let text = _read channel count in
  add_string b text;
  if String.length text < count then raise End_of_file
[@@verify.input]

let _in_name c = c = '_' || ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z') || ('0' <= c && c <= '9')
let rec _name_end s i = if i < String.length s && _in_name s.[i] then _name_end s (i + 1) else i

let rec _closing s opening closing depth i =
  if i >= String.length s then raise Not_found
  else if s.[i] = closing && depth = 0 then i
  else
    let change = if s.[i] = opening then 1 else if s.[i] = closing then -1 else 0 in
    _closing s opening closing (depth + change) (i + 1)

let rec _substitute b f s i =
  let n = String.length s in
  if i + 1 < n && s.[i] = '\\' && s.[i + 1] = '$' then (add_char b '$'; _substitute b f s (i + 2))
  else if i < n && s.[i] <> '$' then (add_char b s.[i]; _substitute b f s (i + 1))
  else if i + 1 < n && (s.[i + 1] = '(' || s.[i + 1] = '{') then begin
    let stop = _closing s s.[i + 1] (if s.[i + 1] = '(' then ')' else '}') 0 (i + 2) in
    add_string b (f (String.sub s (i + 2) (stop - i - 2)));
    _substitute b f s (stop + 1)
  end
  else if i < n then begin
    let stop = _name_end s (i + 1) in
    (* Versions differ on a dollar with no name. *)
    if stop = i + 1 then _give_up ();
    add_string b (f (String.sub s (i + 1) (stop - i - 1)));
    _substitute b f s stop
  end

let add_substitute b f s = _substitute b f s 0
let _char_at b i = if _coarse () then _any_char () else String.get b._store i
let rec _seq_from b i () = if i >= length b then Seq.Nil else Seq.Cons (_char_at b i, _seq_from b (i + 1))
let rec _seqi_from b i () = if i >= length b then Seq.Nil else Seq.Cons ((i, _char_at b i), _seqi_from b (i + 1))
let to_seq b : char Seq.t = _seq_from b 0
let to_seqi b : (int * char) Seq.t = _seqi_from b 0
let add_seq b chars = Seq.iter (fun c -> add_char b c) chars
let of_seq chars = let b = create 16 in add_seq b chars; b

(* Binary data *)

let _add_binary b size set n = let bytes = Bytes.make size ' ' in set bytes 0 n; add_bytes b bytes
let add_uint8 b n = _add_binary b 1 Bytes.set_uint8 n
let add_int8 b n = _add_binary b 1 Bytes.set_int8 n
let add_uint16_le b n = _add_binary b 2 Bytes.set_uint16_le n
let add_uint16_be b n = _add_binary b 2 Bytes.set_uint16_be n
let add_uint16_ne b n = _add_binary b 2 Bytes.set_uint16_ne n
let add_int16_le b n = _add_binary b 2 Bytes.set_int16_le n
let add_int16_be b n = _add_binary b 2 Bytes.set_int16_be n
let add_int16_ne b n = _add_binary b 2 Bytes.set_int16_ne n
let add_int32_le b n = _add_binary b 4 Bytes.set_int32_le n
let add_int32_be b n = _add_binary b 4 Bytes.set_int32_be n
let add_int32_ne b n = _add_binary b 4 Bytes.set_int32_ne n
let add_int64_le b n = _add_binary b 8 Bytes.set_int64_le n
let add_int64_be b n = _add_binary b 8 Bytes.set_int64_be n
let add_int64_ne b n = _add_binary b 8 Bytes.set_int64_ne n
