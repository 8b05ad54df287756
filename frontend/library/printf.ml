(* Text for a channel is dropped, but its %a and %t run. *)

let kfprintf k (channel : out_channel) (format : ('b, out_channel, unit, 'd) format4) : 'b =
  format._print (fun pieces -> CamlinternalFormat._call_all channel pieces; k channel)

let fprintf channel (format : ('a, out_channel, unit) format) : 'a =
  format._print (fun pieces -> CamlinternalFormat._call_all (channel : out_channel) pieces)

let printf format = fprintf stdout format
let eprintf format = fprintf stderr format
let ikfprintf (k : 'b -> 'd) (target : 'b) (format : ('a, 'b, 'c, 'd) format4) : 'a = format._print (fun _ -> k target)
let ifprintf (_ : 'b) (format : ('a, 'b, 'c, unit) format4) : 'a = format._print (fun _ -> ())

let rec _join = function
  | [] -> ""
  | (CamlinternalFormat.Literal s | CamlinternalFormat.Text s) :: rest -> s ^ _join rest
  | CamlinternalFormat.Call f :: rest -> let s = f () in s ^ _join rest
  | CamlinternalFormat.Flush :: rest -> _join rest

let ksprintf k (format : ('b, unit, string, 'd) format4) : 'b = format._print (fun pieces -> k (_join pieces))
let kprintf k format = ksprintf k format
let sprintf (format : ('a, unit, string) format) : 'a = format._print _join

let rec _add buffer = function
  | [] -> ()
  | (CamlinternalFormat.Literal s | CamlinternalFormat.Text s) :: rest -> Buffer.add_string buffer s; _add buffer rest
  | CamlinternalFormat.Call (f : Buffer.t -> unit) :: rest -> f buffer; _add buffer rest
  | CamlinternalFormat.Flush :: rest -> _add buffer rest

let kbprintf k buffer (format : ('b, Buffer.t, unit, 'd) format4) : 'b =
  format._print (fun pieces -> _add buffer pieces; k buffer)

let bprintf buffer (format : ('a, Buffer.t, unit) format) : 'a = format._print (fun pieces -> _add buffer pieces)
let ikbprintf k (buffer : Buffer.t) (format : ('b, Buffer.t, unit, 'd) format4) : 'b = ikfprintf k buffer format
let ibprintf (buffer : Buffer.t) (format : ('a, Buffer.t, unit) format) : 'a = ifprintf buffer format
