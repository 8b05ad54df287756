(* Format's line breaking, for runs only. It is Oppen's algorithm ("Prettyprinting", 1980): a token waits in a queue
   until the size of what it governs is known, or is sure to exceed the line. *)

(* [Fitting] is any box that turned out to fit on its line. *)
type box = Horizontal | Vertical | Consistent | Packed | Structural | Fitting

(* The text before, the number of spaces or the indentation, and the text after. *)
type gap = string * int * string

type 'tag token =
  | Word of string
  | Break of gap * gap
  | Open of box * int
  | Close
  | Newline
  | If_newline
  | Open_tabs
  | Close_tabs
  | Set_tab
  | Tab of int * int
  | Open_mark of 'tag
  | Close_mark

(* [since] is the width that had been queued before it. [size] is [None] while it is unknown. *)
type 'tag entry = { token : 'tag token; width : int; since : int; mutable size : int option }

type output = {
  text : string -> int -> int -> unit;
  flush : unit -> unit;
  newline : unit -> unit;
  spaces : int -> unit;
  indent : int -> unit;
}

type 'tag tagging = {
  open_mark : 'tag -> string;
  close_mark : 'tag -> string;
  on_open : 'tag -> unit;
  on_close : 'tag -> unit;
}

type 'tag t = {
  mutable output : output;
  mutable tagging : 'tag tagging;
  mutable marks_tags : bool;
  mutable prints_tags : bool;
  mutable margin : int;
  mutable max_indent : int;
  mutable least_room : int;
  mutable max_boxes : int;
  mutable ellipsis : string;
  (* What has been queued *)
  waiting : 'tag entry Queue.t;
  mutable unsized : 'tag entry list;
  mutable queued : int;
  mutable depth : int;
  mutable tags : 'tag list;
  (* What has been printed. A box is kept with the room that its lines have. *)
  mutable printed : int;
  mutable room : int;
  mutable indentation : int;
  mutable line_is_new : bool;
  mutable boxes : (box * int) list;
  mutable tabs : int list list;
  mutable marks : 'tag list;
}

let _infinity = 1000000010
let _rest = function [] -> [] | _ :: rest -> rest
let _column p = p.margin - p.room
let _emit p s = p.output.text s 0 (String.length s)
let _word p width s = p.room <- p.room - width; _emit p s; p.line_is_new <- false
let _optional p s = if s <> "" then _word p (String.length s) s

let _stay p (before, count, after) =
  _optional p before;
  p.room <- p.room - count;
  p.output.spaces count;
  _optional p after

let _split p (before, offset, after) room =
  _optional p before;
  p.output.newline ();
  p.line_is_new <- true;
  p.indentation <- min p.max_indent (p.margin - room + offset);
  p.room <- p.margin - p.indentation;
  p.output.indent p.indentation;
  _optional p after

let _must_split p size (before, offset, _) box room =
  let overflows = size + String.length before > p.room in
  match box with
  | Horizontal | Fitting -> false
  | Vertical | Consistent -> true
  | Packed -> overflows
  | Structural -> (not p.line_is_new) && (overflows || p.indentation > p.margin - room + offset)

(* No box opens to the right of [max_indent], if a new line can help it. *)
let _enter p size box offset =
  (if _column p > p.max_indent then
     match p.boxes with
     | [] -> p.output.newline ()
     | ((Horizontal | Fitting), _) :: _ -> ()
     | (_, room) :: _ -> if room > p.room then _split p ("", 0, "") room);
  p.boxes <- ((if box = Vertical || size > p.room then box else Fitting), p.room - offset) :: p.boxes

let _tab p stops count offset =
  let here = _column p in
  let stop = match List.filter (fun stop -> stop >= here) stops @ stops with [] -> here | stop :: _ -> stop in
  if stop >= here then _stay p ("", stop - here + count, "") else _split p ("", stop + offset, "") p.margin

(* OCaml's accounts go wrong if the token has a width or no size yet, and these go wrong likewise. *)
let _skip p =
  match Queue.take_opt p.waiting with
  | None -> ()
  | Some entry ->
      p.printed <- p.printed - entry.width;
      p.room <- p.room + Option.value entry.size ~default:(-entry.since)

let _print p size token =
  match (token, p.boxes, p.tabs) with
  | Word s, _, _ -> _word p size s
  | Break (fits, splits), (box, room) :: _, _ ->
      if _must_split p size splits box room then _split p splits room else _stay p fits
  | Open (box, offset), _, _ -> _enter p size box offset
  | Close, _, _ -> p.boxes <- _rest p.boxes
  | Newline, [], _ -> p.output.newline ()
  | Newline, (_, room) :: _, _ -> _split p ("", 0, "") room
  | If_newline, _, _ -> if p.indentation <> _column p then _skip p
  | Open_tabs, _, _ -> p.tabs <- [] :: p.tabs
  | Close_tabs, _, _ -> p.tabs <- _rest p.tabs
  | Set_tab, _, stops :: outer -> p.tabs <- List.merge compare stops [ _column p ] :: outer
  | Tab (count, offset), _, stops :: _ -> _tab p stops count offset
  | Open_mark tag, _, _ -> _emit p (p.tagging.open_mark tag); p.marks <- tag :: p.marks
  | Close_mark, _, _ -> (
      match p.marks with [] -> () | tag :: outer -> p.marks <- outer; _emit p (p.tagging.close_mark tag))
  | (Break _ | Set_tab | Tab _), _, _ -> ()

let rec _advance p =
  match Queue.peek_opt p.waiting with
  | Some entry when entry.size <> None || p.queued - p.printed >= p.room ->
      ignore (Queue.take p.waiting);
      _print p (Option.value entry.size ~default:_infinity) entry.token;
      p.printed <- p.printed + entry.width;
      _advance p
  | _ -> ()

let _queue p token width size =
  let entry = { token; width; since = p.queued; size } in
  p.queued <- p.queued + width;
  Queue.add entry p.waiting;
  entry

let _queue_sized p token = ignore (_queue p token 0 (Some 0))

(* The innermost break, or else box, ends here. Nothing is left to measure once it has been printed. *)
let _measure p ~box =
  match p.unsized with
  | [] -> ()
  | entry :: outer ->
      if entry.since + entry.width < p.printed then p.unsized <- []
      else if box = (match entry.token with Open _ -> true | _ -> false) then begin
        entry.size <- Some (p.queued - entry.since);
        p.unsized <- outer
      end

let _visible p = p.depth < p.max_boxes
let _text p width s = ignore (_queue p (Word s) width (if width < 0 then _give_up () else Some width)); _advance p
let _add_text p width s = if _visible p then _text p width s
let _add_command p token = if _visible p then (_queue_sized p token; _advance p)

let _add_break p token width =
  if width < 0 then _give_up ();
  if _visible p then begin
    let entry = _queue p token width None in
    _measure p ~box:false;
    p.unsized <- entry :: p.unsized
  end

let _open p box offset =
  p.depth <- p.depth + 1;
  if _visible p then p.unsized <- _queue p (Open (box, offset)) 0 None :: p.unsized
  else if p.depth = p.max_boxes then _text p (String.length p.ellipsis) p.ellipsis

let _close p =
  if p.depth > 1 then begin
    if _visible p then (_queue_sized p Close; _measure p ~box:false; _measure p ~box:true);
    p.depth <- p.depth - 1
  end

let _open_tabs p = p.depth <- p.depth + 1; _add_command p Open_tabs
let _close_tabs p = if p.depth > 1 && _visible p then (_add_command p Close_tabs; p.depth <- p.depth - 1)

let _open_tag p tag =
  if p.prints_tags then (p.tags <- tag :: p.tags; p.tagging.on_open tag);
  if p.marks_tags then _queue_sized p (Open_mark tag)

let _close_tag p =
  if p.marks_tags then _queue_sized p Close_mark;
  match p.tags with tag :: outer when p.prints_tags -> p.tags <- outer; p.tagging.on_close tag | _ -> ()

let _restart p =
  Queue.clear p.waiting;
  p.queued <- 1; p.printed <- 1; p.depth <- 0; p.indentation <- 0; p.room <- p.margin;
  p.unsized <- []; p.boxes <- []; p.tabs <- []; p.tags <- []; p.marks <- [];
  _open p Packed 0

let _flush p ~newline =
  List.iter (fun _ -> _close_tag p) p.tags;
  while p.depth > 1 do _close p done;
  p.queued <- _infinity;
  _advance p;
  if newline then p.output.newline ();
  _restart p;
  p.output.flush ()

let _set_max_indent p n =
  if n > 1 && n < p.margin then (p.least_room <- p.margin - n; p.max_indent <- n; _restart p)

let _set_margin p n =
  if n >= 1 then begin
    p.margin <- min n (_infinity - 1);
    _set_max_indent p (if p.max_indent <= p.margin then p.max_indent else max (p.margin - p.least_room) (p.margin / 2))
  end

let rec _blanks p count =
  if count > 0 then (p.output.text (String.make 80 ' ') 0 (min count 80); _blanks p (count - 80))

let _create text flush tagging =
  let p =
    {
      output = { text; flush; newline = ignore; spaces = ignore; indent = ignore }; tagging;
      marks_tags = false; prints_tags = false;
      margin = 78; max_indent = 68; least_room = 10; max_boxes = max_int; ellipsis = ".";
      waiting = Queue.create (); unsized = []; queued = 1; depth = 0; tags = [];
      printed = 1; room = 78; indentation = 0; line_is_new = true; boxes = []; tabs = []; marks = [];
    }
  in
  p.output <- { p.output with newline = (fun () -> _emit p "\n"); spaces = _blanks p; indent = _blanks p };
  _restart p;
  p

(* The directives of a format *)

let _add_string p s = _add_text p (String.length s) s
let _add_gap p count offset = _add_break p (Break (("", count, ""), ("", offset, ""))) count

let _open_described p description =
  let invalid () = raise (Failure ("invalid box description \"" ^ String.escaped description ^ "\"")) in
  let s = String.trim description in
  let name = CamlinternalFormat._skip "abcdefghijklmnopqrstuvwxyz" s 0 in
  let number = String.trim (String._from s name) in
  if CamlinternalFormat._skip "-0123456789" number 0 < String.length number then invalid ();
  let offset = if number = "" then 0 else match int_of_string_opt number with Some n -> n | None -> invalid () in
  match String.sub s 0 name with
  | "" | "b" -> _open p Structural offset
  | "h" -> _open p Horizontal offset
  | "v" -> _open p Vertical offset
  | "hv" -> _open p Consistent offset
  | "hov" -> _open p Packed offset
  | _ -> invalid ()

let _after s i pieces = if i >= String.length s then pieces else CamlinternalFormat.Literal (String._from s i) :: pieces

(* The text up to a `>`, which conversions may be part of, and the pieces after it. *)
let rec _bracketed front = function
  | [] -> None
  | CamlinternalFormat.Text s :: rest -> _bracketed (front ^ s) rest
  | CamlinternalFormat.Literal s :: rest -> (
      match String.index_opt s '>' with
      | None -> _bracketed (front ^ s) rest
      | Some i -> Some (front ^ String.sub s 0 i, _after s (i + 1) rest))
  | _ -> _give_up ()

let _description s rest =
  let found = if String.length s > 2 && s.[2] = '<' then _bracketed "" (_after s 3 rest) else None in
  match found with Some found -> found | None -> ("", _after s 2 rest)

(* The decimal numbers between a `<` at [i] and the next `>`, and the place after it. None if it is malformed. *)
let _numbers s i =
  match if i < String.length s && s.[i] = '<' then String.index_from_opt s i '>' else None with
  | Some stop when CamlinternalFormat._skip " -0123456789" s (i + 1) = stop ->
      let words =
        List.filter (fun word -> word <> "") (String.split_on_char ' ' (String.sub s (i + 1) (stop - i - 1)))
      in
      (List.map (fun word -> match int_of_string_opt word with Some n -> n | None -> _give_up ()) words, stop + 1)
  | _ -> ([], i)

let _plain_end s = match String.index_opt s '@' with Some i -> i | None -> String.length s

let _add_sized p width pieces =
  match pieces with
  | CamlinternalFormat.Text s :: rest -> _add_text p width s; rest
  | CamlinternalFormat.Literal s :: rest when _plain_end s > 0 ->
      _add_text p width (String.sub s 0 (_plain_end s));
      _after s (_plain_end s) rest
  | _ -> pieces

(* Obeys the directive that starts [s], and returns what is left. *)
let _directive p tag_named s rest =
  let next = _after s 2 rest in
  match s.[1] with
  | '[' -> let description, rest = _description s rest in _open_described p description; rest
  | '{' -> let name, rest = _description s rest in _open_tag p (tag_named name); rest
  | ']' -> _close p; next
  | '}' -> _close_tag p; next
  | ',' -> _add_gap p 0 0; next
  | ' ' -> _add_gap p 1 0; next
  | '\n' -> _add_command p Newline; next
  | '.' -> _flush p ~newline:true; next
  | '?' -> _flush p ~newline:false; next
  | '@' -> _add_string p "@"; next
  | ';' -> (
      match _numbers s 2 with
      | [ count ], stop -> _add_gap p count 0; _after s stop rest
      | [ count; offset ], stop -> _add_gap p count offset; _after s stop rest
      | _ -> _add_gap p 1 0; next)
  | c -> (
      match _numbers s 1 with
      | [ width ], stop -> _add_sized p width (_after s stop rest)
      | _ -> _add_string p "@"; _add_string p (String.make 1 c); next)

let rec _add_pieces p tag_named call pieces =
  match pieces with
  | [] -> ()
  | piece :: rest ->
      _add_pieces p tag_named call
        (match (piece, rest) with
        | CamlinternalFormat.Literal "", _ -> rest
        | CamlinternalFormat.Literal "@", CamlinternalFormat.Text "%" :: _ -> rest
        | (CamlinternalFormat.Text s | CamlinternalFormat.Literal ("@" as s)), _ -> _add_string p s; rest
        | CamlinternalFormat.Literal s, _ when s.[0] = '@' -> _directive p tag_named s rest
        | CamlinternalFormat.Literal s, _ -> _add_sized p (_plain_end s) pieces
        | CamlinternalFormat.Call f, _ -> call f; rest
        | CamlinternalFormat.Flush, _ -> _flush p ~newline:false; rest)
