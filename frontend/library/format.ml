(* Runs lay text out exactly, in CamlinternalLayout. Proofs know only where the text goes, and for [asprintf] the
   text that no box or break can change. They give up on a formatter that calls the program's own functions. *)

type tag = string

type stag = ..
  type stag += String_tag of tag

(* A formatter in proofs, where a run keeps a layout. Only [asprintf] reads a [Collected] buffer, so the delay of
   its text cannot be seen. [Dropped] is no constant, since two such formatters need not be the same. *)
type formatter = Dropped of unit | Buffered of Buffer.t | Collected of Buffer.t [@@verify.abstract]

let _layout (ppf : formatter) : stag CamlinternalLayout.t = _cast ppf

let _blur ppf =
  match ppf with Dropped () -> () | Buffered b | Collected b -> Buffer.add_string b (_any_string ())

let _note ppf s = match ppf with Collected b -> Buffer.add_string b s | _ -> _blur ppf
let _shows ppf = _running () || match ppf with Dropped () -> false | _ -> true
let _blurred ppf = match ppf with Collected b -> Buffered b | _ -> ppf

(* For what may lose text. *)
let _disturb ppf = match ppf with Collected _ -> _give_up () | _ -> _blur ppf
let _engine ppf = if _running () then _layout ppf else _give_up ()

(* Formatters *)

let _mark opening = function String_tag name -> opening ^ name ^ ">" | _ -> ""

let make_formatter text flush =
  if _running () then
    let tagging =
      { CamlinternalLayout.open_mark = _mark "<"; close_mark = _mark "</"; on_open = ignore; on_close = ignore }
    in
    (_cast (CamlinternalLayout._create text flush tagging : stag CamlinternalLayout.t) : formatter)
  else _give_up ()

let _dropping () = if _running () then make_formatter (fun _ _ _ -> ()) ignore else Dropped ()
let formatter_of_out_channel (_ : out_channel) = _dropping ()

let formatter_of_buffer b =
  if _running () then make_formatter (Buffer.add_substring b) ignore else Buffered b

let std_formatter = _dropping ()
let err_formatter = _dropping ()
let _sample_formatter (_ : unit) : formatter = std_formatter [@@verify.shown "$std_formatter"]
let stdbuf = Buffer.create 512
let str_formatter = formatter_of_buffer stdbuf
let get_std_formatter () = std_formatter
let get_err_formatter () = err_formatter
let get_str_formatter () = str_formatter
let get_stdbuf () = stdbuf

(* Boxes, breaks and text *)

let pp_open_box ppf offset =
  if _running () then CamlinternalLayout._open (_layout ppf) CamlinternalLayout.Structural offset else _blur ppf

let pp_open_hbox ppf () =
  if _running () then CamlinternalLayout._open (_layout ppf) CamlinternalLayout.Horizontal 0 else _blur ppf

let pp_open_vbox ppf offset =
  if _running () then CamlinternalLayout._open (_layout ppf) CamlinternalLayout.Vertical offset else _blur ppf

let pp_open_hvbox ppf offset =
  if _running () then CamlinternalLayout._open (_layout ppf) CamlinternalLayout.Consistent offset else _blur ppf

let pp_open_hovbox ppf offset =
  if _running () then CamlinternalLayout._open (_layout ppf) CamlinternalLayout.Packed offset else _blur ppf

let pp_close_box ppf () = if _running () then CamlinternalLayout._close (_layout ppf) else _blur ppf
let pp_print_as ppf width s = if _running () then CamlinternalLayout._add_text (_layout ppf) width s else _note ppf s
let pp_print_string ppf s = if _running () then CamlinternalLayout._add_string (_layout ppf) s else _note ppf s
let pp_print_bytes ppf b = if _shows ppf then pp_print_string ppf (Bytes.to_string b)
let pp_print_int ppf n = if _shows ppf then pp_print_string ppf (string_of_int n)
let pp_print_float ppf x = pp_print_string ppf (string_of_float x)
let pp_print_char ppf c = pp_print_string ppf (_implode [ c ])
let pp_print_bool ppf b = pp_print_string ppf (string_of_bool b)
let pp_print_nothing (_ : formatter) () = ()
let pp_print_substring_as ~pos ~len ppf width s = pp_print_as ppf width (String.sub s pos len)
let pp_print_substring ~pos ~len ppf s = pp_print_string ppf (String.sub s pos len)

let pp_print_break ppf count offset =
  if _running () then CamlinternalLayout._add_gap (_layout ppf) count offset else _blur ppf

let pp_print_space ppf () = pp_print_break ppf 1 0
let pp_print_cut ppf () = pp_print_break ppf 0 0

let pp_print_custom_break ppf ~fits ~breaks =
  if _running () then
    let before, count, after = fits in
    let width = String.length before + count + String.length after in
    CamlinternalLayout._add_break (_layout ppf) (CamlinternalLayout.Break (fits, breaks)) width
  else _blur ppf

let pp_force_newline ppf () =
  if _running () then CamlinternalLayout._add_command (_layout ppf) CamlinternalLayout.Newline else _blur ppf

let pp_print_if_newline ppf () =
  if _running () then CamlinternalLayout._add_command (_layout ppf) CamlinternalLayout.If_newline else _disturb ppf

let pp_print_flush ppf () = if _running () then CamlinternalLayout._flush (_layout ppf) ~newline:false else _blur ppf
let pp_print_newline ppf () = if _running () then CamlinternalLayout._flush (_layout ppf) ~newline:true else _blur ppf
let pp_open_tbox ppf () = if _running () then CamlinternalLayout._open_tabs (_layout ppf) else _blur ppf
let pp_close_tbox ppf () = if _running () then CamlinternalLayout._close_tabs (_layout ppf) else _blur ppf

let pp_set_tab ppf () =
  if _running () then CamlinternalLayout._add_command (_layout ppf) CamlinternalLayout.Set_tab else _blur ppf

let pp_print_tbreak ppf count offset =
  if _running () then CamlinternalLayout._add_break (_layout ppf) (CamlinternalLayout.Tab (count, offset)) count
  else _blur ppf

let pp_print_tab ppf () = pp_print_tbreak ppf 0 0
let pp_open_stag ppf tag = if _running () then CamlinternalLayout._open_tag (_layout ppf) tag else _blur ppf
let pp_close_stag ppf () = if _running () then CamlinternalLayout._close_tag (_layout ppf) else _blur ppf
let pp_open_tag ppf name = pp_open_stag ppf (String_tag name)
let pp_close_tag ppf () = pp_close_stag ppf ()
let flush_str_formatter () = pp_print_flush str_formatter (); let s = Buffer.contents stdbuf in Buffer.reset stdbuf; s

(* Settings *)

let pp_infinity = 1000000010
let pp_set_margin ppf n = if _running () then CamlinternalLayout._set_margin (_layout ppf) n else _disturb ppf
let pp_set_max_indent ppf n = if _running () then CamlinternalLayout._set_max_indent (_layout ppf) n else _disturb ppf

let pp_set_max_boxes ppf n =
  if _running () then (if n > 1 then (_layout ppf).CamlinternalLayout.max_boxes <- n) else _disturb ppf

let pp_set_ellipsis_text ppf s = if _running () then (_layout ppf).CamlinternalLayout.ellipsis <- s else ()
let pp_set_print_tags ppf on = if _running () then (_layout ppf).CamlinternalLayout.prints_tags <- on else ()
let pp_set_mark_tags ppf on = if _running () then (_layout ppf).CamlinternalLayout.marks_tags <- on else ()
let pp_set_tags ppf on = pp_set_print_tags ppf on; pp_set_mark_tags ppf on
let pp_get_margin ppf () = if _running () then (_layout ppf).CamlinternalLayout.margin else _any_from 1
let pp_get_max_indent ppf () = if _running () then (_layout ppf).CamlinternalLayout.max_indent else _any_from 1
let pp_get_max_boxes ppf () = if _running () then (_layout ppf).CamlinternalLayout.max_boxes else _any_from 2
let pp_get_ellipsis_text ppf () = if _running () then (_layout ppf).CamlinternalLayout.ellipsis else _any_string ()
let pp_get_print_tags ppf () = if _running () then (_layout ppf).CamlinternalLayout.prints_tags else _any_bool ()
let pp_get_mark_tags ppf () = if _running () then (_layout ppf).CamlinternalLayout.marks_tags else _any_bool ()

let pp_over_max_boxes ppf () =
  if _running () then (_layout ppf).CamlinternalLayout.depth = pp_get_max_boxes ppf () else _any_bool ()

type geometry = { max_indent : int; margin : int }

(* Versions differ on a margin of [pp_infinity] or more. *)
let check_geometry { max_indent; margin } =
  2 <= max_indent && max_indent < margin && (margin < pp_infinity || _give_up ())

let pp_get_geometry ppf () = { max_indent = pp_get_max_indent ppf (); margin = pp_get_margin ppf () }
let _set_geometry ppf { max_indent; margin } = pp_set_margin ppf margin; pp_set_max_indent ppf max_indent

let pp_safe_set_geometry ppf ~max_indent ~margin =
  if check_geometry { max_indent; margin } then _set_geometry ppf { max_indent; margin }

let pp_set_geometry ppf ~max_indent ~margin =
  if max_indent < 2 then raise (Invalid_argument "Format.pp_set_geometry: max_indent < 2");
  if margin <= max_indent then raise (Invalid_argument "Format.pp_set_geometry: margin <= max_indent");
  pp_safe_set_geometry ppf ~max_indent ~margin

let pp_update_geometry ppf update = _set_geometry ppf (update (pp_get_geometry ppf ()))

(* Redirection *)

type formatter_out_functions = {
  out_string : string -> int -> int -> unit;
  out_flush : unit -> unit;
  out_newline : unit -> unit;
  out_spaces : int -> unit;
  out_indent : int -> unit;
}

let pp_get_formatter_out_functions ppf () =
  let { CamlinternalLayout.text; flush; newline; spaces; indent } = (_engine ppf).CamlinternalLayout.output in
  { out_string = text; out_flush = flush; out_newline = newline; out_spaces = spaces; out_indent = indent }

let pp_set_formatter_out_functions ppf f =
  let { out_string = text; out_flush = flush; out_newline = newline; out_spaces = spaces; out_indent = indent } = f in
  (_engine ppf).CamlinternalLayout.output <- { CamlinternalLayout.text; flush; newline; spaces; indent }

let formatter_of_out_functions f =
  let ppf = make_formatter f.out_string f.out_flush in
  pp_set_formatter_out_functions ppf f;
  ppf

let pp_get_formatter_output_functions ppf () =
  let f = pp_get_formatter_out_functions ppf () in
  (f.out_string, f.out_flush)

let pp_set_formatter_output_functions ppf out_string out_flush =
  pp_set_formatter_out_functions ppf { (pp_get_formatter_out_functions ppf ()) with out_string; out_flush }

let pp_get_all_formatter_output_functions ppf () =
  let f = pp_get_formatter_out_functions ppf () in
  (f.out_string, f.out_flush, f.out_newline, f.out_spaces)

let pp_set_all_formatter_output_functions ppf ~out:out_string ~flush:out_flush ~newline:out_newline ~spaces:out_spaces =
  let f = pp_get_formatter_out_functions ppf () in
  pp_set_formatter_out_functions ppf { f with out_string; out_flush; out_newline; out_spaces }

let pp_set_formatter_out_channel ppf (_ : out_channel) =
  if _running () then pp_set_formatter_out_functions ppf (pp_get_formatter_out_functions (_dropping ()) ())
  else _disturb ppf

type formatter_stag_functions = {
  mark_open_stag : stag -> string;
  mark_close_stag : stag -> string;
  print_open_stag : stag -> unit;
  print_close_stag : stag -> unit;
}

let pp_get_formatter_stag_functions ppf () =
  let { CamlinternalLayout.open_mark; close_mark; on_open; on_close } = (_engine ppf).CamlinternalLayout.tagging in
  { mark_open_stag = open_mark; mark_close_stag = close_mark; print_open_stag = on_open; print_close_stag = on_close }

let pp_set_formatter_stag_functions ppf f =
  let on_open = f.print_open_stag and on_close = f.print_close_stag in
  (_engine ppf).CamlinternalLayout.tagging <-
    { CamlinternalLayout.open_mark = f.mark_open_stag; close_mark = f.mark_close_stag; on_open; on_close }

type formatter_tag_functions = {
  mark_open_tag : tag -> string;
  mark_close_tag : tag -> string;
  print_open_tag : tag -> unit;
  print_close_tag : tag -> unit;
}

external pp_get_formatter_tag_functions : formatter -> unit -> formatter_tag_functions = "%unmodelled"
external pp_set_formatter_tag_functions : formatter -> formatter_tag_functions -> unit = "%unmodelled"
external get_formatter_tag_functions : unit -> formatter_tag_functions = "%unmodelled"
external set_formatter_tag_functions : formatter_tag_functions -> unit = "%unmodelled"

type symbolic_output_item =
  | Output_flush | Output_newline | Output_string of string | Output_spaces of int | Output_indent of int

type symbolic_output_buffer = { mutable _latest_first : symbolic_output_item list } [@@verify.abstract]

let make_symbolic_output_buffer () = { _latest_first = [] }
let clear_symbolic_output_buffer b = b._latest_first <- []
let get_symbolic_output_buffer b = List.rev b._latest_first
let flush_symbolic_output_buffer b = let items = get_symbolic_output_buffer b in clear_symbolic_output_buffer b; items
let add_symbolic_output_item b item = b._latest_first <- item :: b._latest_first

let formatter_of_symbolic_output_buffer b =
  formatter_of_out_functions
    {
      out_string = (fun s start count -> add_symbolic_output_item b (Output_string (String.sub s start count)));
      out_flush = (fun () -> add_symbolic_output_item b Output_flush);
      out_newline = (fun () -> add_symbolic_output_item b Output_newline);
      out_spaces = (fun n -> add_symbolic_output_item b (Output_spaces n));
      out_indent = (fun n -> add_symbolic_output_item b (Output_indent n));
    }

(* Printers of containers *)

let rec _print_later (separate : formatter -> unit -> unit) (print : formatter -> 'a -> unit) ppf = function
  | [] -> ()
  | x :: rest -> separate ppf (); print ppf x; _print_later separate print ppf rest

let pp_print_list ?(pp_sep = pp_print_cut) print ppf = function
  | [] -> ()
  | x :: rest -> print ppf x; _print_later pp_sep print ppf rest

let pp_print_iter ?(pp_sep = pp_print_cut) (iter : ('a -> unit) -> 'b -> unit) print ppf items =
  let first = ref true in
  iter (fun x -> if !first then first := false else pp_sep ppf (); print ppf x) items

let pp_print_array ?pp_sep print ppf items = pp_print_iter ?pp_sep Array.iter print ppf items
let pp_print_seq ?pp_sep print ppf items = pp_print_iter ?pp_sep Seq.iter print ppf items
let pp_print_option ?(none = pp_print_nothing) print ppf = function None -> none ppf () | Some x -> print ppf x
let pp_print_result ~(ok : formatter -> 'a -> unit) ~error ppf = function Ok x -> ok ppf x | Error e -> error ppf e

let pp_print_either ~(left : formatter -> 'a -> unit) ~right ppf = function
  | Either.Left x -> left ppf x
  | Either.Right x -> right ppf x

let rec _print_words ppf s start i =
  if i = String.length s then (if start < i then pp_print_string ppf (String._from s start))
  else if s.[i] <> ' ' && s.[i] <> '\n' then _print_words ppf s start (i + 1)
  else begin
    pp_print_string ppf (String.sub s start (i - start));
    if s.[i] = ' ' then pp_print_space ppf () else pp_force_newline ppf ();
    _print_words ppf s (i + 1) (i + 1)
  end

let pp_print_text ppf s = if _running () then _print_words ppf s 0 0 else _blur ppf

(* Formats *)

(* What follows a directive may be part of it, as in a box's indentation, so it is blurred too. *)
let rec _collect ppf call plain = function
  | [] -> ()
  | CamlinternalFormat.Call f :: rest -> call plain f; _collect ppf call plain rest
  | CamlinternalFormat.Text s :: rest when plain -> _note ppf s; _collect ppf call true rest
  | CamlinternalFormat.Literal s :: rest when plain && not (String.contains s '@') ->
      _note ppf s;
      _collect ppf call true rest
  | _ :: rest -> _blur ppf; _collect ppf call false rest

(* [call ppf f] prints a %a or %t. *)
let _output call ppf pieces =
  if _running () then CamlinternalLayout._add_pieces (_layout ppf) (fun name -> String_tag name) (call ppf) pieces
  else _collect ppf (fun plain f -> if plain then call ppf f else call (_blurred ppf) f) true pieces

let _print ppf (pieces : (formatter, unit) CamlinternalFormat.piece list) =
  if _shows ppf then _output (fun ppf f -> f ppf) ppf pieces else CamlinternalFormat._call_all ppf pieces

let _text_of print =
  let b = Buffer.create 64 in
  let ppf = if _running () then formatter_of_buffer b else Collected b in
  print ppf;
  if _running () then pp_print_flush ppf ();
  Buffer.contents b

let kfprintf k ppf (format : ('b, formatter, unit, 'a) format4) : 'b =
  format._print (fun pieces -> _print ppf pieces; k ppf)

let fprintf ppf (format : ('a, formatter, unit) format) : 'a = format._print (fun pieces -> _print ppf pieces)
let printf format = fprintf std_formatter format
let eprintf format = fprintf err_formatter format
let ikfprintf k (ppf : formatter) (format : ('b, formatter, unit, 'a) format4) : 'b = format._print (fun _ -> k ppf)
let ifprintf (_ : formatter) (format : ('a, formatter, unit) format) : 'a = format._print (fun _ -> ())

let kdprintf k (format : ('b, formatter, unit, 'a) format4) : 'b =
  format._print (fun pieces -> k (fun ppf -> _print ppf pieces))

let dprintf format = kdprintf (fun print -> print) format
let kasprintf k format = kdprintf (fun print -> k (_text_of print)) format
let asprintf format = kdprintf _text_of format
let bprintf b format = kfprintf (fun ppf -> pp_print_flush ppf ()) (formatter_of_buffer b) format

let ksprintf k (format : ('b, unit, string, 'a) format4) : 'b =
  format._print (fun pieces -> k (_text_of (fun ppf -> _output (fun ppf f -> pp_print_string ppf (f ())) ppf pieces)))

let kprintf k format = ksprintf k format
let sprintf (format : ('a, unit, string) format) : 'a = ksprintf (fun s -> s) format

(* The same on the standard formatter *)

let open_box x = pp_open_box std_formatter x
let open_vbox x = pp_open_vbox std_formatter x
let open_hvbox x = pp_open_hvbox std_formatter x
let open_hovbox x = pp_open_hovbox std_formatter x
let print_string x = pp_print_string std_formatter x
let print_bytes x = pp_print_bytes std_formatter x
let print_int x = pp_print_int std_formatter x
let print_float x = pp_print_float std_formatter x
let print_char x = pp_print_char std_formatter x
let print_bool x = pp_print_bool std_formatter x
let set_margin x = pp_set_margin std_formatter x
let set_max_indent x = pp_set_max_indent std_formatter x
let update_geometry x = pp_update_geometry std_formatter x
let set_max_boxes x = pp_set_max_boxes std_formatter x
let set_ellipsis_text x = pp_set_ellipsis_text std_formatter x
let open_stag x = pp_open_stag std_formatter x
let open_tag x = pp_open_tag std_formatter x
let set_tags x = pp_set_tags std_formatter x
let set_print_tags x = pp_set_print_tags std_formatter x
let set_mark_tags x = pp_set_mark_tags std_formatter x
let set_formatter_out_channel x = pp_set_formatter_out_channel std_formatter x
let set_formatter_out_functions x = pp_set_formatter_out_functions std_formatter x
let set_formatter_stag_functions x = pp_set_formatter_stag_functions std_formatter x
let open_hbox () = pp_open_hbox std_formatter ()
let close_box () = pp_close_box std_formatter ()
let print_space () = pp_print_space std_formatter ()
let print_cut () = pp_print_cut std_formatter ()
let force_newline () = pp_force_newline std_formatter ()
let print_if_newline () = pp_print_if_newline std_formatter ()
let print_flush () = pp_print_flush std_formatter ()
let print_newline () = pp_print_newline std_formatter ()
let get_margin () = pp_get_margin std_formatter ()
let get_max_indent () = pp_get_max_indent std_formatter ()
let get_geometry () = pp_get_geometry std_formatter ()
let get_max_boxes () = pp_get_max_boxes std_formatter ()
let over_max_boxes () = pp_over_max_boxes std_formatter ()
let open_tbox () = pp_open_tbox std_formatter ()
let close_tbox () = pp_close_tbox std_formatter ()
let set_tab () = pp_set_tab std_formatter ()
let print_tab () = pp_print_tab std_formatter ()
let get_ellipsis_text () = pp_get_ellipsis_text std_formatter ()
let close_stag () = pp_close_stag std_formatter ()
let close_tag () = pp_close_tag std_formatter ()
let get_print_tags () = pp_get_print_tags std_formatter ()
let get_mark_tags () = pp_get_mark_tags std_formatter ()
let get_formatter_output_functions () = pp_get_formatter_output_functions std_formatter ()
let get_formatter_out_functions () = pp_get_formatter_out_functions std_formatter ()
let get_formatter_stag_functions () = pp_get_formatter_stag_functions std_formatter ()
let get_all_formatter_output_functions () = pp_get_all_formatter_output_functions std_formatter ()
let print_as x y = pp_print_as std_formatter x y
let print_break x y = pp_print_break std_formatter x y
let print_tbreak x y = pp_print_tbreak std_formatter x y
let set_formatter_output_functions x y = pp_set_formatter_output_functions std_formatter x y
let set_geometry ~max_indent ~margin = pp_set_geometry std_formatter ~max_indent ~margin
let safe_set_geometry ~max_indent ~margin = pp_safe_set_geometry std_formatter ~max_indent ~margin
let print_substring ~pos ~len s = pp_print_substring ~pos ~len std_formatter s
let print_substring_as ~pos ~len width s = pp_print_substring_as ~pos ~len std_formatter width s

let set_all_formatter_output_functions ~out ~flush ~newline ~spaces =
  pp_set_all_formatter_output_functions std_formatter ~out ~flush ~newline ~spaces
