(* Arg, Lexing, Printexc, the primitives that are not aliases, and what does nothing. *)

let () = show "log" (fun () -> string_of_float (log 2.0))
let log = Buffer.create 1
let note s = Buffer.add_string log (s ^ ";")
let flag = ref false and number = ref 0 and name = ref "" and ratio = ref 0.0

let specs =
  Arg.[
    ("-u", Unit (fun () -> note "u"), " Nothing"); ("-b", Bool (fun b -> note (string_of_bool b)), "<bool> A truth");
    ("-on", Set flag, "On"); ("-off", Clear flag, ""); ("-s", String note, "a text\tSome text");
    ("-name", Set_string name, " Name");
    ("-i", Int (fun n -> if n < 0 then raise (Bad "negative") else note (string_of_int n)), "N  Number");
    ("-n", Set_int number, " N");
    ("-f", Float (fun x -> note (string_of_float x)), " F"); ("-r", Set_float ratio, " R");
    ("-t", Tuple [ String note; Set_int number ], " T");
    ("-y", Symbol ([ "a"; "1" ], note), " One of them"); ("--", Rest note, " Rest");
    ("-all", Rest_all (List.iter note), " All");
  ]

let () =
  let words =
    List.map (fun (key, _, _) -> key) specs @ [ "a"; "1"; "1"; "true"; "-1"; "-help"; "-i=2"; "-u=1"; "-y=b"; "-q=1";
      "" ]
  in
  for _ = 1 to 1500 do
    let argv = Array.init (1 + real_random 4) (fun i -> if i = 0 then "p" else pick words) in
    show (String.concat " " (Array.to_list argv)) (fun () ->
        Buffer.clear log;
        Arg.current := 0;
        (try Arg.parse_argv argv specs note "usage" with Arg.Bad s -> note s | Arg.Help s -> note ("help " ^ s));
        real_sprintf "%s %d %b %d %s %f" (Buffer.contents log) !Arg.current !flag !number !name !ratio)
  done;
  List.iter (fun limit -> show "align" (fun () -> Arg.usage_string (Arg.align ~limit specs) "usage")) [ 0; 6; 99 ];
  show "dynamic" (fun () ->
      let specs = ref [] in
      Arg.parse_argv_dynamic ~current:(ref 0) [| "p"; "a";
        "-x" |] specs (fun _ -> specs := [ ("-x", Arg.Set flag, "") ]) "";
      Arg.usage !specs "";
      string_of_bool !flag)

let () =
  let open Lexing in
  let place p = real_sprintf "%s:%d:%d:%d" p.pos_fname p.pos_lnum p.pos_bol p.pos_cnum in
  let try_one b =
    let state () =
      real_sprintf "%s %s %d %d %d %b" (place (lexeme_start_p b)) (place (lexeme_end_p b)) (lexeme_start b)
        (lexeme_end b) b.lex_abs_pos (with_positions b)
    in
    show "new_line" (fun () -> new_line b; state ());
    show "set" (fun () -> set_filename b "f"; set_position b { dummy_pos with pos_cnum = 5; pos_lnum = 9 }; state ());
    show "flush" (fun () -> flush_input b; state ())
  in
  List.iter try_one [ from_string "ab"; from_string ~with_positions:false ""; from_function (fun _ _ -> 0);
    from_channel stdin ];
  let b = { (from_string "abcd") with lex_start_pos = 1; lex_curr_pos = 3 } in
  show "lexeme" (fun () ->
        real_sprintf "%s %c %s %c" (lexeme b) (lexeme_char b 1) (sub_lexeme b 0 2) (sub_lexeme_char b 3));
  show "optional" (fun () -> string_of_bool (sub_lexeme_opt b (-1) 2 = None && sub_lexeme_char_opt b 0 = Some 'a'))

exception Mine of int

let () =
  let open Printexc in
  register_printer (function Mine n -> Some (string_of_int n) | _ -> None);
  register_printer (function Mine 1 -> raise Not_found | Mine 2 -> Some "two" | _ -> None);
  List.iter (fun e -> show "to_string" (fun () -> to_string e ^ string_of_bool (use_printers e = None))) [ Mine 1;
    Mine 2; Failure "a" ];
  show "default" (fun () -> to_string_default (Invalid_argument "a") ^ exn_slot_name Not_found);
  show "print" (fun () -> print failwith (catch Fun.id "a"));
  show "backtrace" (fun () ->
      record_backtrace false;
      print_backtrace stderr; print_raw_backtrace stderr (get_callstack 0);
      set_uncaught_exception_handler default_uncaught_exception_handler;
      raise_with_backtrace (Failure (string_of_bool (backtrace_status ()) ^ get_backtrace ()
        ^ raw_backtrace_to_string (get_raw_backtrace ()))) (get_callstack 0))

let () =
  let open Sys in
  show "machine" (fun () ->
      real_sprintf "%s %b %b %b %b %b %s" os_type unix win32 cygwin big_endian (backend_type = Bytecode)
        (runtime_variant ()));
  List.iter (fun n -> show "number" (fun () -> string_of_int (opaque_identity n)))
    [ word_size; int_size; max_string_length; max_array_length; max_floatarray_length; sigabrt; sigalrm; sigfpe;
      sighup; sigill; sigint;
      sigkill; sigpipe; sigquit; sigsegv; sigterm; sigusr1; sigusr2; sigchld; sigcont; sigstop; sigtstp; sigttin;
      sigttou; sigvtalrm;
      sigprof; sigbus; sigpoll; sigsys; sigtrap; sigurg; sigxcpu; sigxfsz ];
  show "warnings" (fun () -> enable_runtime_warnings true; string_of_bool (runtime_warnings_enabled ()));
  show "collection" (fun () ->
      Gc.(minor (); major (); full_major (); compact (); set (get ()); print_stat stderr; finalise_release ());
      real_sprintf "%d %d" (Gc.major_slice 0) (Gc.get ()).space_overhead)

let () =
  let open Primitives in
  show "primitives" (fun () ->
      real_sprintf "%x %lx %Lx %nx %lx %d" (percent_bswap16 (-0x12345)) (percent_bswap_int32 0x12345678l)
        (percent_bswap_int64 0x123L) (percent_bswap_native 0x123n) (percent_caml_string_get32 "abcde" 1)
        (caml_hash 1 9 3 [ 1; 2 ]))
