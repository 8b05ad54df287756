(* The system, whose answers come from the world. A word has 64 bits. *)

(* Runs try only short command lines, and one name for the program. *)
let executable_name = if _running () then "./program" else _any_string () [@@verify.input]

let argv =
  Array.init
    (1 + _world_below "number of arguments" (if _running () then 32 else max_int))
    (fun i ->
      if not (_running ()) then _any_string ()
      else if i = 0 then executable_name
      else _world_text ("argument " ^ string_of_int i))
[@@verify.input]

let _environment : (string * string option) list ref = ref []

let _draw_variable name =
  if _world_says "presence of variable" name then Some (_world_text (_about "variable" name)) else None

let getenv_opt name =
  if not (_running ()) then _draw_variable name
  else
    match List.assoc_opt name !_environment with
    | Some value -> value
    | None -> let value = _draw_variable name in _environment := (name, value) :: !_environment; value
[@@verify.input]

let getenv name = match getenv_opt name with Some value -> value | None -> raise Not_found [@@verify.input]
let file_exists name = _world_says "existence of" name [@@verify.input]
let _require name = if not (file_exists name) then _missing name
let is_directory name = _require name; _world_says "being a directory of" name [@@verify.input]
let is_regular_file name = _require name; _world_says "being a regular file of" name [@@verify.input]
let remove name = _require name [@@verify.input]
let rename name (_ : string) = _require name [@@verify.input]
let chdir name = _require name [@@verify.input]
let rmdir name = _require name [@@verify.input]
let mkdir name (_ : int) = _may_refuse "refusal to create" name [@@verify.input]
let getcwd () = "/" ^ _world_text "working directory" [@@verify.input]

let readdir name =
  _require name;
  let count = _world_below (_about "number of entries in" name) (if _running () then 32 else max_int) in
  Array.init count (fun _ -> _world_text (_about "entry in" name))
[@@verify.input]

let command line = _world_below (_about "exit code of" line) 256 [@@verify.input]
let _clock = ref 0

let time () =
  if _running () then begin
    _clock := !_clock + _world_below "milliseconds passed" 1_000_000;
    float_of_int !_clock /. 1000.0
  end
  else (_any () : float)
[@@verify.input]

(* The system is Unix. A run sees the `ocaml` command, and a proof holds for either compiler. *)

type backend_type = Native | Bytecode | Other of string

let interactive = ref false
let unix = true
let win32 = false
let cygwin = false
let os_type = "Unix"
let backend_type = if _running () || _any_bool () then Bytecode else Native
let word_size = 64
let int_size = 63
let big_endian = false
let max_string_length = 144115188075855863
let max_array_length = 18014398509481983
let max_floatarray_length = 18014398509481983
let runtime_variant () = if _running () then "" else _any_string ()
let runtime_parameters () = _world_text "runtime parameters"

type extra_prefix = Plus | Tilde
type extra_info = extra_prefix * string
type ocaml_release_info = { major : int; minor : int; patchlevel : int; extra : extra_info option }

(* Any from 4.13 to 5.3. *)
let ocaml_release =
  let age = _world_below "releases since OCaml 4.13" 6 in
  let patchlevel = if _running () then 0 else _any_from 0 in
  { major = (if age < 2 then 4 else 5); minor = (if age < 2 then 13 + age else age - 2); patchlevel; extra = None }

let ocaml_version =
  if _running () then string_of_int ocaml_release.major ^ "." ^ string_of_int ocaml_release.minor ^ ".0"
  else _any_nonempty ()

let development_version = false

(* No signal ever arrives. *)

type signal_behavior = Signal_default | Signal_ignore | Signal_handle of (int -> unit)

exception Break

let _handlers : (int * signal_behavior) list ref = ref []

let signal number behavior =
  let before = Option.value (List.assoc_opt number !_handlers) ~default:Signal_default in
  _handlers := (number, behavior) :: !_handlers;
  before

let set_signal number behavior = _handlers := (number, behavior) :: !_handlers
let sigabrt = -1
let sigalrm = -2
let sigfpe = -3
let sighup = -4
let sigill = -5
let sigint = -6
let sigkill = -7
let sigpipe = -8
let sigquit = -9
let sigsegv = -10
let sigterm = -11
let sigusr1 = -12
let sigusr2 = -13
let sigchld = -14
let sigcont = -15
let sigstop = -16
let sigtstp = -17
let sigttin = -18
let sigttou = -19
let sigvtalrm = -20
let sigprof = -21
let sigbus = -22
let sigpoll = -23
let sigsys = -24
let sigtrap = -25
let sigurg = -26
let sigxcpu = -27
let sigxfsz = -28
let catch_break on = set_signal sigint (if on then Signal_handle (fun _ -> raise Break) else Signal_default)
let _warnings = ref false
let enable_runtime_warnings on = _warnings := on
let runtime_warnings_enabled () = !_warnings
let poll_actions () = ()

external opaque_identity : 'a -> 'a = "%identity"
