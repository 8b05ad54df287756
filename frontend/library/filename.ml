(* File names, as on Unix. *)

let current_dir_name = "."
let parent_dir_name = ".."
let dir_sep = "/"
let null = "/dev/null"

let concat folder name =
  if folder = "" || String.ends_with ~suffix:"/" folder then folder ^ name else folder ^ "/" ^ name

let is_relative name = not (String.starts_with ~prefix:"/" name)

let is_implicit name =
  is_relative name && not (String.starts_with ~prefix:"./" name || String.starts_with ~prefix:"../" name)

let check_suffix name suffix = String.ends_with ~suffix name
let _without name count = String._sub name 0 (String.length name - count)

let chop_suffix_opt ~suffix name =
  if check_suffix name suffix then Some (_without name (String.length suffix)) else None

(* Before 4.14, only the suffix's length counts. *)
let chop_suffix name suffix =
  if String.length suffix > String.length name then raise (Invalid_argument "Filename.chop_suffix")
  else if check_suffix name suffix then _without name (String.length suffix)
  else _give_up ()

(* Where the run of characters that ends at [stop] starts. *)
let rec _back wanted name stop = if stop > 0 && wanted name.[stop - 1] then _back wanted name (stop - 1) else stop
let _before_slashes name stop = _back (fun c -> c = '/') name stop
let _before_word name stop = _back (fun c -> c <> '/') name stop

let basename name =
  if _running () then
    let stop = _before_slashes name (String.length name) in
    let start = _before_word name stop in
    if name = "" then "." else if stop = 0 then "/" else String.sub name start (stop - start)
  else _any_nonempty ()

let dirname name =
  if _running () then
    let stop = _before_slashes name (_before_word name (_before_slashes name (String.length name))) in
    if stop > 0 then String.sub name 0 stop else if is_relative name then "." else "/"
  else _any_nonempty ()

(* The dots that start a name do not start an extension. *)
let _extension_length name =
  let n = String.length name in
  if _running () then
    let dot = _back (fun c -> c <> '.' && c <> '/') name n - 1 in
    if dot >= 0 && name.[dot] = '.' && _back (fun c -> c = '.') name dot > _before_word name n then n - dot else 0
  else _any_between 0 n

let extension name = String._from name (String.length name - _extension_length name)
let remove_extension name = _without name (_extension_length name)

let chop_extension name =
  let count = _extension_length name in
  if count = 0 then raise (Invalid_argument "Filename.chop_extension") else _without name count

let quote s = "'" ^ String.concat "'\\''" (String.split_on_char '\'' s) ^ "'"

let quote_command program ?stdin ?stdout ?stderr arguments =
  let redirect operator = function None -> "" | Some name -> operator ^ quote name in
  String.concat " " (List.map quote (program :: arguments))
  ^ redirect " <" stdin ^ redirect " >" stdout
  ^ if stderr <> None && stderr = stdout then " 2>&1" else redirect " 2>" stderr

let temp_dir_name = if _running () then "/tmp" else _any_string ()
let _temp_dir = ref temp_dir_name
let get_temp_dir_name () = !_temp_dir
let set_temp_dir_name name = _temp_dir := name
let _made = ref 0

let temp_file ?(temp_dir = !_temp_dir) prefix suffix =
  _may_refuse "refusal to write" temp_dir;
  if _running () then (incr _made; concat temp_dir (prefix ^ _format_int "%06x" !_made ^ suffix)) else _any_nonempty ()
[@@verify.input]

let open_temp_file ?mode:(_ : open_flag list option) ?perms:(_ : int option) ?temp_dir prefix suffix =
  (temp_file ?temp_dir prefix suffix, { _descriptor = 3 })
[@@verify.input]

let temp_dir ?temp_dir ?perms:(_ : int option) prefix suffix = temp_file ?temp_dir prefix suffix [@@verify.input]
