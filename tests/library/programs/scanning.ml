(* Scanf, on random text. *)

let scraps =
  [ "1"; "23"; "0"; "-"; "+"; "_"; " "; "\n"; "\r\n"; "x"; "f"; "b"; "."; "e"; ","; "@"; "%"; "\""; "'"; "\\n";
    "\\065"; "\\q"; "true"; "]"; "99999999999" ]

let each texts like text_of =
  let try_one text =
    for _ = 1 to 150 do
      let input = String.concat "" (List.init (real_random 5) (fun _ -> pick scraps)) in
      let input = pick [ input; input; "\"" ^ input ^ "\""; "'" ^ input ^ "'" ] in
      let format = real_format (text ^ "%n%[\000-\255]") like in
      show (text ^ " on " ^ input) (fun () ->
            Scanf.sscanf input (fmt format) (fun x n rest -> real_sprintf "%s %d %s" (text_of x) n rest))
    done
  in
  List.iter try_one texts

let () =
  each [ "%d"; " %d "; "%2d"; "%1d"; "%i"; "%3i"; "%u"; "%x"; "%o"; "%d,"; "%d\n"; "%d%!"; "%_d %d"; "%%%d";
    "%d%@" ] "%d%n%s" string_of_int

let () = each [ "%ld"; "%lx" ] "%ld%n%s" Int32.to_string
let () = each [ "%Ld" ] "%Ld%n%s" Int64.to_string
let () = each [ "%nd" ] "%nd%n%s" Nativeint.to_string
let () = each [ "%f"; "%3f"; " %e"; "%g" ] "%f%n%s" string_of_float

let () =
  each [ "%s"; " %s "; "%2s"; "%s@,"; "%2s@,"; "%s@\n"; "%S"; "%[0-9]"; "%[^\n]\n"; "%2[]x0-3-]";
    "%[0-9]@," ] "%s%n%s" Fun.id

let () = each [ "%c"; " %c"; "%C" ] "%c%n%s" Char.escaped
let () = each [ "%B"; " %b" ] "%B%n%s" string_of_bool

let () =
  let open Scanf in
  let recover _ = function End_of_file -> "end" | Failure why -> why | _ -> "mismatch" in
  List.iter (fun s -> show "ksscanf" (fun () -> ksscanf s recover (fmt "%d") string_of_int)) [ ""; "x"; "1";
    "99999999999999999999" ];
  List.iter (fun s -> show "unescaped" (fun () -> unescaped s)) [ "a\\n\\x41\\\n  b"; "a\"b"; "\\q" ];
  show "peek" (fun () -> sscanf "ab" (fmt "%0c%s") (fun c s -> String.make 1 c ^ s));
  show "receiver" (fun () -> kscanf (Scanning.from_string "1") recover (fmt "%d") (fun _ -> failwith "its own"));
  show "joined" (fun () -> sscanf "1 a" (fmt "%d" ^^ fmt " %s") (fun n s -> s ^ string_of_int n));
  show "function" (fun () ->
      let calls = ref 0 in
      let input = Scanning.from_function (fun () -> incr calls; if !calls > 4 then raise End_of_file else '1') in
      let before = Scanning.beginning_of_input input in
      let n = bscanf input (fmt "%2d") Fun.id in
      let seen = !calls in
      real_sprintf "%b %d %d %b %s" before n seen (Scanning.end_of_input input) (Scanning.name_of_input input))
