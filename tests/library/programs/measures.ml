(* Numbers that proofs keep track of: bits, lengths and positions. *)

let measures : (string * (unit -> int)) list ref = ref []
let measure label f = measures := (label, f) :: !measures
let length label f = measure label (fun () -> String.length (f ()))
let over items f = Stdlib.List.iter f items
let numbers = [ -9; -2; -1; 0; 1; 2; 3; 6; 15; 200; 255; 300 ]
let places = [ -2; -1; 0; 1; 2; 3; 4 ]
let texts = [ ""; "a"; "bab"; " \n" ]

let () =
  over numbers (fun a ->
      over numbers (fun b ->
          over [ ("land", ( land )); ("lor", ( lor )); ("lxor", ( lxor )) ] (fun (name, f) ->
              measure (Stdlib.Printf.sprintf "%d %s %d" a name b) (fun () -> f a b)));
      over [ 0; 1; 2; 3; 4; 5; 6; 7; 8; 10; 12; 16; 20; 24; 30; 31; 32 ] (fun k ->
          measure "lsl" (fun () -> a lsl k);
          measure "asr" (fun () -> (a * 1_000_003) asr k);
          if a >= 0 || k <= 8 then measure "lsr" (fun () -> a lsr k));
      over [ 7; 31; 63; 127; 0xFFFF ] (fun mask -> measure "mask" (fun () -> (a * 1001) land mask));
      measure "asr 9" (fun () -> a asr 9);
      measure "lsl 9" (fun () -> (a mod 2) lsl 9);
      length "string_of_int" (fun () -> string_of_int a);
      length "sprintf" (fun () -> Printf.sprintf (fmt "%d%3d%-2d%02d") a a a a);
      length "%x" (fun () -> Printf.sprintf (fmt "%x") a))

let () =
  over [ ""; "1"; "-0"; "0x1"; "a"; "001";
    "99999999999999999999" ] (fun s -> measure "int_of_string" (fun () -> int_of_string s));
  over texts (fun s ->
      over String.[ trim; escaped; uppercase_ascii; capitalize_ascii; (fun s -> s ^ s);
        (fun s -> concat s [ s; "x" ]) ] (fun f ->
          length "changed" (fun () -> f s));
      over Filename.[ basename; dirname; extension;
        remove_extension ] (fun f -> length "Filename" (fun () -> f (s ^ ".b")));
      over String.[ index; rindex ] (fun f -> measure "index" (fun () -> f s 'b'));
      length "bytes" (fun () -> Bytes.(to_string (cat (of_string s) (create 1))));
      length "%s" (fun () -> Printf.sprintf (fmt "%2s%-2s%c%b") s s 'a' true);
      length "%S" (fun () -> Printf.sprintf (fmt "%S") s);
      length "plain" (fun () -> Format.asprintf (fmt "(%a, %s)") Format.pp_print_string s s);
      length "boxed" (fun () -> Format.asprintf (fmt "@[<%s>") (if s = "" then "v" else "hov"));
      length "broken" (fun () -> Format.sprintf (fmt "a%s@ ") s);
      measure "Scanf" (fun () -> Scanf.sscanf s (fmt "%s") String.length);
      over places (fun i ->
          over String.[ index_from; rindex_from ] (fun f -> measure "index_from" (fun () -> f s i 'b'));
          measure "get" (fun () -> Char.code s.[i]);
          length "make" (fun () -> String.make i 'a');
          let filled () = let b = Buffer.create 1 in Buffer.add_string b s; Buffer.add_char b 'x'; b in
          measure "nth" (fun () -> Char.code (Buffer.nth (filled ()) i));
          length "truncate" (fun () -> let b = filled () in Buffer.truncate b i; Buffer.contents b);
          over places (fun n ->
              length "sub" (fun () -> String.sub s i n);
              length "Buffer.sub" (fun () -> Buffer.sub (filled ()) i n);
              measure "blit" (fun () -> let b = Bytes.make 2 '\001' in
                Bytes.blit_string "\002\003" 0 b i n; Char.code (Bytes.get b 1)))))
