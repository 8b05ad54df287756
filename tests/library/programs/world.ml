(* The world as the model shows it and as an emitted test does, which must agree on the same events. *)

let number f () = string_of_int (f ())
let truth f () = string_of_bool (f ())
let optional f () = Option.value (f ()) ~default:"None"
let done_ f () = f (); "done"

let () =
  show "argv" (fun () -> String.concat "," (Sys.executable_name :: Array.to_list Sys.argv));
  List.iter (fun name -> show "getenv" (fun () -> Sys.getenv name);
    show "getenv_opt" (optional (fun () -> Sys.getenv_opt name))) [ "A"; "B" ];
  List.iter (fun test -> show "test" (truth (fun () -> test "d"))) Sys.[ file_exists; is_directory; is_regular_file ];
  show "readdir" (fun () -> String.concat "," (Array.to_list (Sys.readdir "d")));
  List.iter (fun act -> show "action" (done_ (fun () -> act "d"))) Sys.[ remove; chdir; rmdir; rename "d";
    (fun d -> mkdir d 0) ];
  show "getcwd" Sys.getcwd;
  show "command" (number (fun () -> Sys.command "c"));
  show "time" (fun () -> let first = Sys.time () in string_of_float (Sys.time () +. first));
  show "version" (fun () -> Sys.ocaml_version ^ string_of_int Sys.ocaml_release.minor ^ Sys.runtime_parameters ());
  show "signal" (truth (fun () -> Sys.catch_break false; Sys.set_signal 1 Signal_ignore;
    Sys.signal 1 Signal_default = Signal_ignore));
  show "Arg" (fun () -> let seen = ref "" in
    Arg.parse [] (fun s -> seen := !seen ^ s) ""; Arg.parse_dynamic (ref []) failwith ""; !seen)

let () =
  show "read_line" read_line;
  show "read_int_opt" (optional (fun () -> Option.map string_of_int (read_int_opt ())));
  show "read_float" (fun () -> string_of_float (read_float ()));
  show "read_float_opt" (truth (fun () -> read_float_opt () = None));
  show "scanf" (fun () -> Scanf.scanf (fmt " %s") Fun.id);
  show "after scanf" (fun () -> input_line In_channel.stdin);
  show "scanf_opt" (optional (fun () -> Scanf.scanf_opt (fmt " %d") string_of_int));
  show "bscanf_opt" (optional (fun () -> Scanf.(bscanf_opt Scanning.stdin (fmt " %d") string_of_int)));
  show "sscanf_opt" (optional (fun () -> Scanf.sscanf_opt "12" (fmt "%d") string_of_int));
  show "end" (truth (fun () -> Scanf.Scanning.(end_of_input stdin || end_of_input stdib)))

let with_bytes f () = let b = Bytes.make 4 '.' in f b; Bytes.to_string b

let read_everything c =
  show "input_char" (fun () -> String.make 1 (input_char c));
  show "input_byte" (number (fun () -> input_byte c));
  show "input_binary_int" (number (fun () -> input_binary_int c));
  show "input_line" (fun () -> input_line c);
  show "input" (with_bytes (fun b -> ignore (input c b 1 2); ignore (In_channel.input c b 3 1)));
  show "really_input" (with_bytes (fun b -> really_input c b 0 2; unsafe_really_input c b 3 1));
  show "outside" (with_bytes (fun b -> really_input c b 3 2));
  show "really_input_string" (fun () -> really_input_string c 2);
  show "add_channel" (fun () -> let b = Buffer.create 1 in Buffer.add_channel b c 2; Buffer.contents b);
  show "place" (fun () ->
        real_sprintf "%d %d %Ld %Ld" (pos_in c) (in_channel_length c) (In_channel.pos c) (In_channel.length c));
  show "Digest" (fun () -> seek_in c 0; let d = Digest.channel c 3 in Digest.to_hex d ^ Digest.input c);
  show "options" (truth (fun () ->
        In_channel.(seek c 1L; input_char c <> None && input_byte c <> None && input_line c <> None)));
  show "whole" (truth (fun () ->
        In_channel.(really_input c (Bytes.create 1) 0 1 <> None && really_input_string c 99 = None)));
  show "lines" (fun () -> seek_in c 0; String.concat "," (In_channel.input_lines c));
  show "fold_lines" (fun () -> seek_in c 0; In_channel.fold_lines ( ^ ) "" c);
  show "input_all" (fun () -> seek_in c 3; In_channel.input_all c);
  show "modes" (truth (fun () -> set_binary_mode_in c true;
    In_channel.(set_binary_mode c true; is_binary_mode c && isatty c)))

let () =
  show "open_in" (done_ (fun () -> let c = open_in "f" in
    read_everything c; close_in c; close_in_noerr c; read_everything c));
  show "with_open_text" (fun () -> input_line (In_channel.with_open_text "f" Fun.id));
  show "from_file" (fun () ->
        Scanf.(let c = Scanning.from_file "f" in let s = bscanf c (fmt "%s") Fun.id in Scanning.close_in c; s));
  show "from_channel" (fun () -> Scanf.(bscanf (Scanning.from_channel (open_in "f")) (fmt "%s") Fun.id));
  show "Digest.file" (fun () -> Digest.to_hex (Digest.file "f"));
  List.iter (fun opener ->
        show "opener" (done_ (fun () -> let c = opener "f" in In_channel.close c; In_channel.close_noerr c)))
    [ open_in_bin; open_in_gen [] 0; In_channel.open_bin; In_channel.open_text; In_channel.open_gen [] 0;
      (fun f -> In_channel.with_open_bin f Fun.id); (fun f -> In_channel.with_open_gen [] 0 f Fun.id) ]

let write_everything c =
  let b = Bytes.make 2 'a' in
  output_char c 'a'; output_string c "a"; output_bytes c b; output_byte c 1; output_binary_int c 1; output c b 0 2;
  seek_out c 0;
  set_binary_mode_out c true; Buffer.output_buffer c (Buffer.create 1); Digest.output c (Digest.string "");
  close_out c; close_out_noerr c;
  Out_channel.(output_char c 'a'; output_string c "a"; output_bytes c b; output_byte c 1; output c b 0 2;
    output_substring c "a" 0 1);
  Out_channel.(seek c 0L; set_binary_mode c true; set_buffered c true; flush c; flush_all (); close c; close_noerr c);
  show "outside" (done_ (fun () -> output c b 1 2));
  show "outside" (done_ (fun () -> output_substring c "" 1 0));
  show "place" (fun () ->
        real_sprintf "%d %d %Ld %Ld" (pos_out c) (out_channel_length c) (Out_channel.pos c) (Out_channel.length c));
  show "modes" (truth (fun () -> Out_channel.(is_binary_mode c && not (isatty stdout || isatty stderr))))

let () =
  List.iter (fun opener -> show "opener" (done_ (fun () -> write_everything (opener "g"))))
    [ open_out; open_out_bin; open_out_gen [] 0; Out_channel.open_bin; Out_channel.open_text; Out_channel.open_gen [] 0;
      (fun f -> Out_channel.with_open_bin f Fun.id); (fun f -> Out_channel.with_open_text f Fun.id);
      (fun f -> Out_channel.with_open_gen [] 0 f Fun.id) ];
  show "temp_file" (fun () -> Filename.temp_file "a" "b" ^ Filename.temp_dir_name);
  show "temp_dir" (fun () -> Filename.set_temp_dir_name "t"; Filename.temp_dir "a" "b" ^ Filename.get_temp_dir_name ());
  show "open_temp_file" (fun () -> fst (Filename.open_temp_file ~temp_dir:"g" "a" "b"))

let () =
  let open Random in
  full_init [| 1 |]; set_state (get_state ());
  let state = State.(copy (make [| 1 |])) in
  List.iter (fun draw -> show "int" (number draw))
    [ bits; (fun () -> full_int 9); (fun () -> full_int 0); (fun () -> int_in_range ~min:(-9) ~max:9);
      (fun () -> State.int state 9);
      (fun () -> State.int state 0); (fun () -> Bool.to_int (State.bool state)) ];
  List.iter (fun draw -> show "int32" (fun () -> Int32.to_string (draw ())))
    [ bits32; (fun () -> int32 9l); (fun () -> int32 0l); (fun () -> int32_in_range ~min:1l ~max:9l) ];
  List.iter (fun draw -> show "int64" (fun () -> Int64.to_string (draw ())))
    [ bits64; (fun () -> int64 9L); (fun () -> int64 0L); (fun () -> int64_in_range ~min:Int64.min_int ~max:9L) ];
  List.iter (fun draw -> show "nativeint" (fun () -> Nativeint.to_string (draw ())))
    [ nativebits; (fun () -> nativeint 9n); (fun () -> nativeint 0n); (fun () -> nativeint_in_range ~min:1n ~max:9n) ];
  show "float" (fun () -> string_of_float (float 2.0))
