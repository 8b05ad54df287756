(* Command lines. In proofs, the text of a message is any string. *)

type spec =
  | Unit of (unit -> unit)
  | Bool of (bool -> unit)
  | Set of bool ref
  | Clear of bool ref
  | String of (string -> unit)
  | Set_string of string ref
  | Int of (int -> unit)
  | Set_int of int ref
  | Float of (float -> unit)
  | Set_float of float ref
  | Tuple of spec list
  | Symbol of string list * (string -> unit)
  | Rest of (string -> unit)
  | Rest_all of (string list -> unit)
  | Expand of (string -> string array)

type key = string
type doc = string
type usage_msg = string
type anon_fun = string -> unit

exception Help of string
exception Bad of string

let current = ref 0

let rec _find (key : key) =
  function [] -> None | (k, spec, (_ : doc)) :: rest -> if k = key then Some spec else _find key rest

let _choices opening separator closing =
  function [] -> "<none>" | all -> opening ^ String.concat separator all ^ closing

let _with_help specs =
  let help key =
    if Option.is_some (_find key specs) then []
    else [ (key, Unit (fun () -> raise (CamlinternalArg.Stop "")), " Display this list of options") ]
  in
  specs @ help "-help" @ help "--help"

let _line (key, spec, doc) =
  match spec with
  | _ when doc = "" -> ""
  | Symbol (all, _) -> "  " ^ key ^ " " ^ _choices "{" "|" "}" all ^ doc ^ "\n"
  | _ -> "  " ^ key ^ " " ^ doc ^ "\n"

let usage_string specs (message : usage_msg) =
  if _running () then String.concat "" (message :: "\n" :: List.map _line (_with_help specs)) else _any_string ()

let usage (_ : (key * spec * doc) list) (_ : usage_msg) = ()

(* Obeys the option at [!current], and leaves that at the option's last word. [attached] is what follows its `=`. *)
let rec _obey current argv word attached spec =
  let wrong given expected =
    raise (CamlinternalArg.Stop ("wrong argument '" ^ given ^ "'; option '" ^ word ^ "' expects " ^ expected))
  in
  let bare () = match attached with Some given -> wrong given "no argument" | None -> () in
  let with_value expected parse use =
    let given =
      match attached with
      | Some given -> given
      | None when !current + 1 < Array.length argv -> argv.(!current + 1)
      | None -> raise (CamlinternalArg.Stop ("option '" ^ word ^ "' needs an argument"))
    in
    (match parse given with Some value -> use value | None -> wrong given expected);
    if attached = None then incr current
  in
  match spec with
  | Unit f -> bare (); f ()
  | Set flag -> bare (); flag := true
  | Clear flag -> bare (); flag := false
  | Bool f -> with_value "a boolean" bool_of_string_opt f
  | String f -> with_value "" Option.some f
  | Set_string cell -> with_value "" Option.some (fun s -> cell := s)
  | Int f -> with_value "an integer" int_of_string_opt f
  | Set_int cell -> with_value "an integer" int_of_string_opt (fun n -> cell := n)
  | Float f -> with_value "a float" float_of_string_opt f
  | Set_float cell -> with_value "a float" float_of_string_opt (fun x -> cell := x)
  | Symbol (all, f) ->
      with_value ("one of: " ^ _choices "" " " "" all) (fun s -> if List.mem s all then Some s else None) f
  | Tuple specs -> bare (); List.iter (fun spec -> _obey current argv word None spec) specs
  | Rest f -> bare (); while !current + 1 < Array.length argv do f argv.(!current + 1); incr current done
  | Rest_all f ->
      bare ();
      let rest = Array.sub argv (!current + 1) (Array.length argv - !current - 1) in
      current := Array.length argv - 1;
      f (Array.to_list rest)
  | Expand _ -> raise (Invalid_argument "Arg.Expand is is only allowed with Arg.parse_and_expand_argv_dynamic")

let _option current argv specs word =
  let unknown () =
    raise (CamlinternalArg.Stop (if word = "-help" || word = "--help" then "" else "unknown option '" ^ word ^ "'"))
  in
  match (_find word specs, String.index_opt word '=') with
  | Some spec, _ -> _obey current argv word None spec
  | None, None -> unknown ()
  | None, Some i -> (
      match _find (String.sub word 0 i) specs with
      | Some spec -> _obey current argv word (Some (String._from word (i + 1))) spec
      | None -> unknown ())

let parse_argv_dynamic ?(current = current) argv specs (anonymous : anon_fun) message =
  let first = !current in
  incr current;
  while !current < Array.length argv do
    (try
       let word = argv.(!current) in
       if String.starts_with ~prefix:"-" word then _option current argv !specs word else anonymous word
     with
    | CamlinternalArg.Stop "" -> raise (Help (usage_string !specs message))
    | CamlinternalArg.Stop why | Bad why ->
        raise (Bad (argv.(first) ^ ": " ^ why ^ ".\n" ^ usage_string !specs message)));
    incr current
  done
[@@verify.parses]

let parse_argv ?current argv specs anonymous message = parse_argv_dynamic ?current argv (ref specs) anonymous message
[@@verify.parses]

let parse_dynamic specs anonymous message =
  try parse_argv_dynamic Sys.argv specs anonymous message with Bad _ -> exit 2 | Help _ -> exit 0
[@@verify.input]

let parse specs anonymous message = parse_dynamic (ref specs) anonymous message [@@verify.input]

(* Where a description's text starts. Its first word, up to a tab or else a space, names the option's argument. *)
let _text_start doc =
  match match String.index_opt doc '\t' with None -> String.index_opt doc ' ' | tab -> tab with
  | Some i -> CamlinternalFormat._skip " " doc (i + 1)
  | None -> String.length doc

let align ?(limit = max_int) specs =
  let specs = _with_help specs in
  let width (key, spec, doc) = String.length key + match spec with Symbol _ -> 0 | _ -> _text_start doc in
  let widest = min limit (List.fold_left (fun most entry -> max most (width entry)) 0 specs) in
  let untab doc =
    match String.index_opt doc '\t' with Some i -> String.mapi (fun j c -> if j = i then ' ' else c) doc | None -> doc
  in
  let pad (key, spec, doc) =
    let cut = _text_start doc in
    match spec with
    | _ when doc = "" -> doc
    | Symbol _ -> "\n" ^ String.make (max 0 (widest - cut) + 3) ' ' ^ untab doc
    | _ ->
        let gap = String.make (max 0 (widest - String.length key - cut)) ' ' in
        String.sub (untab doc) 0 cut ^ gap ^ String._from doc cut
  in
  List.map (fun ((key, spec, _) as entry) -> (key, spec, if _running () then pad entry else _any_string ())) specs

external parse_and_expand_argv_dynamic :
  int ref -> string array ref -> (key * spec * doc) list ref -> anon_fun -> string -> unit = "%unmodelled"

external parse_expand : (key * spec * doc) list -> anon_fun -> usage_msg -> unit = "%unmodelled"
external read_arg : string -> string array = "%unmodelled"
external read_arg0 : string -> string array = "%unmodelled"
external write_arg : string -> string array -> unit = "%unmodelled"
external write_arg0 : string -> string array -> unit = "%unmodelled"
