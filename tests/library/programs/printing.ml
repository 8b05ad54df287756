(* Printf's conversions, with every flag, width and precision. *)

let each letters precisions like values =
  let try_one letter flags width precision =
    let text = "%" ^ flags ^ width ^ precision ^ letter in
    match real_format text like with
    | exception _ -> ()
    | format -> List.iter (fun x -> show text (fun () -> Printf.sprintf (fmt format) x)) values
  in
  let flags = [ ""; "-"; "0"; "+"; " "; "#"; "+0"; "-+"; "#0"; "-0" ] in
  let for_width letter flags width = List.iter (try_one letter flags width) precisions in
  List.iter (fun letter -> List.iter (fun flags -> List.iter (for_width letter flags) [ ""; "1"; "12" ]) flags) letters

let integers prefix = List.map (( ^ ) prefix) [ "d"; "i"; "u"; "x"; "X"; "o" ]
let () = each (integers "") [ ""; ".0"; ".5" ] "%d" [ 0; 7; -1234; 123456; min_int ]
let () = each (integers "l") [ "" ] "%ld" [ 0l; -1234l ]
let () = each (integers "L") [ "" ] "%Ld" [ Int64.max_int; -1234L ]
let () = each (integers "n") [ "" ] "%nd" [ -1234n ]

let () =
  each [ "f"; "e"; "E"; "g"; "G"; "F"; "h"; "H" ] [ ""; ".0"; ".3" ] "%f" [ 0.0; -1.5; 1e21; 100.0; infinity;
    neg_infinity; nan ]

let () = each [ "s"; "S" ] [ ""; ".7" ] "%s" [ ""; "a\"\n" ]
let () = each [ "c"; "C" ] [ "" ] "%c" [ 'a'; '\'' ]
let () = each [ "b"; "B" ] [ "" ] "%b" [ true ]

let () =
  List.iter
    (fun n -> show "star" (fun () -> Printf.sprintf (fmt "%*d|%0*d|%-*s|%.*f|%*.*f") n 5 n 5 n "a" n 1.25 n 1 1.25))
    [ -3; 0; 4 ]

let log = Buffer.create 1
let note _ s = Buffer.add_string log s
let logged f () = Buffer.clear log; f (); Buffer.contents log
let finish _ = note () "."
let twice = fmt "%a%d%!" ^^ fmt "%a"

let () =
  show "literal" (fun () -> Printf.sprintf (fmt "@[<v 2>a@ @@ 100%% %@%,%t") (fun () -> "t"));
  show "joined" (fun () -> string_of_format (format_of_string (fmt "%d" ^^ fmt "%s")));
  show "ksprintf" (fun () -> Printf.ksprintf String.uppercase_ascii (fmt "a%a") (fun () s -> s) "b");
  show "kprintf" (fun () -> Printf.kprintf String.uppercase_ascii (fmt "a%s") "b");
  show "partial" (logged (fun () -> ignore (Printf.eprintf (fmt "%a%s") note "a")));
  show "printf" (logged (fun () -> Printf.printf (fmt "%a%a") note "a" note "b"));
  show "fprintf" (logged (fun () -> Printf.fprintf stderr twice note "a" 1 note "b"));
  show "kfprintf" (logged (fun () -> Printf.kfprintf finish stderr (fmt "%a") note "a"));
  show "ifprintf" (logged (fun () -> Printf.ifprintf stderr (fmt "%a") note "a"));
  show "ikfprintf" (logged (fun () -> Printf.ikfprintf finish stderr (fmt "%a") note "a"));
  show "bprintf" (logged (fun () -> Printf.bprintf log (fmt "x%ay%d") note "a" 1));
  show "kbprintf" (logged (fun () -> Printf.kbprintf finish log (fmt "x%a") note "a"));
  show "ibprintf" (logged (fun () -> Printf.ibprintf log (fmt "x%a") note "a"));
  show "ikbprintf" (logged (fun () -> Printf.ikbprintf finish log (fmt "x%a") note "a"))
