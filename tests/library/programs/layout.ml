(* Format, on random documents. *)

let word () = String.make (real_random 9) (pick [ 'a'; 'b'; 'c' ])
let log = Buffer.create 1
let note s = Buffer.add_string log s

(* Each command both on a formatter and on the standard one. *)
let command ppf =
  let open Format in
  let either on_any on_standard x = if ppf == std_formatter then on_standard x else on_any ppf x in
  let n = real_random 4 in
  match real_random 36 with
  | 0 -> either pp_open_box open_box n
  | 1 -> either pp_open_hbox open_hbox ()
  | 2 -> either pp_open_vbox open_vbox n
  | 3 -> either pp_open_hvbox open_hvbox n
  | 4 -> either pp_open_hovbox open_hovbox n
  | 5 | 6 | 7 | 8 -> either pp_close_box close_box ()
  | 9 | 10 | 11 -> either pp_print_space print_space ()
  | 12 -> either pp_print_cut print_cut ()
  | 13 -> either pp_print_break print_break n (real_random 5 - 1)
  | 14 -> pp_print_custom_break ppf ~fits:(";", n, "") ~breaks:(",", n, "|")
  | 15 -> either pp_force_newline force_newline ()
  | 16 -> either pp_print_if_newline print_if_newline (); pp_print_string ppf "?"
  | 17 -> either pp_print_as print_as n (word ())
  | 18 -> if n = 0 then either pp_open_tbox open_tbox () else either pp_set_tab set_tab ()
  | 19 -> if n = 0 then either pp_close_tbox close_tbox () else either pp_print_tab print_tab ()
  | 20 -> either pp_print_tbreak print_tbreak n 1
  | 21 -> if n = 0 then either pp_open_tag open_tag "s" else either pp_open_stag open_stag (String_tag "t")
  | 22 -> if n = 0 then either pp_close_tag close_tag () else either pp_close_stag close_stag ()
  | 23 -> if n = 0 then either pp_print_newline print_newline () else pp_print_text ppf "a  bb\nccc d"
  | 24 -> either pp_print_int print_int n; either pp_print_char print_char 'x'; either pp_print_bool print_bool true
  | 25 -> either pp_print_float print_float 1.5; either pp_print_bytes print_bytes (Bytes.make n 'y')
  | 26 -> note (string_of_bool (either pp_over_max_boxes over_max_boxes ()))
  | _ -> either pp_print_string print_string (word ())

let document ppf () =
  Buffer.clear log;
  Format.pp_set_margin ppf (5 + real_random 30);
  if real_random 2 = 0 then Format.pp_set_max_indent ppf (real_random 30);
  Format.pp_set_max_boxes ppf (pick [ 1; 4; 100; 100; 100 ]);
  Format.pp_set_tags ppf (real_random 2 = 0);
  for _ = 0 to real_random 60 do command ppf done;
  Format.pp_print_flush ppf ();
  real_sprintf "%d %d %s" (Format.pp_get_margin ppf ()) (Format.pp_get_max_indent ppf ()) (Buffer.contents log)

let () = for _ = 1 to 3000 do show "commands" (document (Format.formatter_of_buffer log)) done

let directives =
  [ "@["; "@[<v 2>"; "@[<hov>"; "@[< hv 1 >"; "@[<h>"; "@[<2>"; "@[<b -1>"; "@]"; "@]"; "@]"; "@ "; "@ "; "@,"; "@;";
    "@;<2 1>"; "@;<3>"; "@;<x>"; "@\n"; "@."; "@?"; "@@"; "@%%"; "%%"; "%@"; "@<1>long"; "@{<t>"; "@{"; "@}"; "@x";
    "%!"; "%,";
    "word "; "a long phrase of some words"; "medium-sized"; "medium-sized"; "<>" ]

let () =
  for _ = 1 to 3000 do
    let text = String.concat "" (List.init (real_random 30) (fun _ -> pick directives)) in
    match real_format text "" with
    | exception _ -> ()
    | format -> show text (fun () -> Format.asprintf (fmt format))
  done

let printed print x () = Format.asprintf (fmt "@[<v>%a@]") print x
let comma ppf () = Format.fprintf ppf (fmt ",@ ")
let logged f () = Buffer.clear log; f (); Buffer.contents log
let noting _ s = note s

let () =
  let open Format in
  show "filled in" (fun () -> asprintf (fmt "@[<%s %d>a@,@<1>%s@{<%s>b@}@]@") "v" 3 "long" "t");
  show "bad box" (fun () -> asprintf (fmt "@[<%s>") "w");
  show "sprintf" (fun () -> sprintf (fmt "@[<v 1>a@,%a@]") (fun () s -> s) "b");
  show "continued" (fun () ->
        ksprintf (( ^ ) "1") (fmt "%d") 2 ^ kprintf (( ^ ) "1") (fmt "@ ") ^ kasprintf (( ^ ) "1") (fmt "a"));
  show "delayed" (fun () -> kdprintf (asprintf (fmt "%t%t") (dprintf (fmt "%d") 1)) (fmt "%s") "a");
  show "ignored" (logged (fun () -> ifprintf err_formatter (fmt "%a") noting "a";
    ikfprintf (fun _ -> note ".") err_formatter (fmt "%a") noting "a"));
  show "callbacks" (logged (fun () -> eprintf (fmt "%a") noting "a";
    kfprintf (fun _ -> note ".") (formatter_of_out_channel stderr) (fmt "%a") noting "b"));
  show "bprintf" (logged (fun () -> bprintf log (fmt "@[<v>a@,b")));
  show "str_formatter" (fun () -> fprintf str_formatter (fmt "@[a"); let n = Buffer.length stdbuf in
    string_of_int n ^ flush_str_formatter ());
  show "list" (printed (pp_print_list pp_print_int) [ 1; 2; 3 ]);
  show "seq" (printed (pp_print_seq ~pp_sep:comma pp_print_int) (List.to_seq [ 1; 2; 3 ]));
  show "option" (printed (pp_print_list (pp_print_option ~none:comma pp_print_int)) [ Some 1; None ]);
  show "result" (printed (pp_print_list (pp_print_result ~ok:pp_print_int ~error:comma)) [ Ok 1; Error () ]);
  show "either" (printed (pp_print_list (pp_print_either ~left:pp_print_int ~right:comma)) Either.[ Left 1; Right () ]);
  show "symbolic" (fun () ->
      let b = make_symbolic_output_buffer () in
      add_symbolic_output_item b Output_flush;
      clear_symbolic_output_buffer b;
      fprintf (formatter_of_symbolic_output_buffer b) (fmt "@[<v 2>a@,@[b@ c@]@.");
      let text = function
        | Output_flush -> "!" | Output_newline -> "/" | Output_string s -> s
        | Output_spaces n -> string_of_int n | Output_indent n -> string_of_int (-n)
      in
      let items = flush_symbolic_output_buffer b in
      String.concat " " (List.map text (items @ get_symbolic_output_buffer b)))

(* The standard formatter, redirected. *)
let () =
  let open Format in
  let out s start count = note ("[" ^ String.sub s start count ^ "]") in
  set_formatter_output_functions out (fun () -> note "!");
  for _ = 1 to 200 do show "standard" (document std_formatter) done;
  let geometry () = let g = get_geometry () in real_sprintf "%d %d %b" g.max_indent g.margin (check_geometry g) in
  List.iter
    (fun (max_indent, margin) ->
      show "safe" (fun () -> safe_set_geometry ~max_indent ~margin; geometry ());
      show "geometry" (fun () -> set_geometry ~max_indent ~margin; geometry ()))
    [ (1, 9); (9, 9); (8, 9); (30, 90) ];
  show "settings" (fun () ->
      update_geometry (fun g -> { g with margin = 50 });
      set_margin (get_margin () + 1); set_max_indent (get_max_indent () - 1); set_max_boxes 3;
      set_ellipsis_text "..."; set_tags true; set_mark_tags false;
      real_sprintf "%s %d %s %b %b" (geometry ()) (get_max_boxes ()) (get_ellipsis_text ()) (get_print_tags ())
        (get_mark_tags ()));
  show "tags" (logged (fun () ->
      set_mark_tags true; set_print_tags true;
      set_formatter_stag_functions
        { (get_formatter_stag_functions ()) with
          print_open_stag = (fun _ -> note "("); print_close_stag = (fun _ -> note ")") };
      printf (fmt "@{<a>b@[@[@[c@?")));
  show "functions" (logged (fun () ->
      let out, flush, newline, _ = get_all_formatter_output_functions () in
      set_all_formatter_output_functions ~out ~flush ~newline ~spaces:(fun n -> note (string_of_int n));
      set_formatter_out_functions { (get_formatter_out_functions ()) with out_indent = (fun _ -> note ">") };
      printf (fmt "@[<h>a@ b@]@\nc"); print_flush ();
      fprintf (formatter_of_out_functions (get_formatter_out_functions ())) (fmt "d@.");
      let out, flush = get_formatter_output_functions () in
      fprintf (make_formatter out flush) (fmt "@[<h>e@;<90 0>f@.");
      set_formatter_out_channel stderr;
      printf (fmt "g@.")))
