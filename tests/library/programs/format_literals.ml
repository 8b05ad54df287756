(* Does for the port what the front end does for a literal: makes the record of docs/library.md from its text. *)

let record_of text : Obj.t =
  let module F = Ours.CamlinternalFormat in
  let module S = Ours.Scanf in
  let n = String.length text in
  let rec skip among i = if i < n && String.contains among text.[i] then skip among (i + 1) else i in
  let conversion_end scanning i =
    let at = skip "-+ #0123456789.*_" (i + 1) in
    let stop =
      if text.[at] = '[' then String.index_from text (if text.[at + 1] = '^' then at + 3 else at + 2) ']' + 1
      else if String.contains "lLn" text.[at] && at + 1 < n && String.contains "diuxXo" text.[at + 1] then at + 2
      else at + 1
    in
    if scanning && String.contains "s[" text.[at] && stop + 1 < n && text.[stop] = '@' then (at, stop + 2)
    else (at, stop)
  in
  let choose at stop int int32 int64 nativeint float string char bool =
    match text.[at] with
    | 'l' when stop = at + 2 -> int32
    | 'L' when stop = at + 2 -> int64
    | 'n' when stop = at + 2 -> nativeint
    | 'f' | 'F' | 'e' | 'E' | 'g' | 'G' | 'h' | 'H' -> float
    | 's' | 'S' | '[' -> string
    | 'c' | 'C' -> char
    | 'b' | 'B' -> bool
    | _ -> int
  in
  let literal_end i = Option.value (String.index_from_opt text i '%') ~default:n in
  let rec print i pieces k : Obj.t =
    if i = n then k (List.rev pieces)
    else if text.[i] <> '%' then print (literal_end i) (F.Literal (String.sub text i (literal_end i - i)) :: pieces) k
    else
      let at, stop = conversion_end false i in
      let next piece = print stop (piece :: pieces) k in
      let rec convert conversion =
        if String.contains conversion '*' then Obj.repr (fun n -> convert (F._star conversion n))
        else
          let by f = Obj.repr (fun x -> next (F.Text (f conversion x))) in
          choose at stop (by F._int) (by F._int32) (by F._int64) (by F._nativeint) (by F._float) (by F._string)
            (by F._char) (by F._bool)
      in
      match text.[at] with
      | '%' | '@' -> next (F.Text (String.make 1 text.[at]))
      | ',' -> print stop pieces k
      | '!' -> next F.Flush
      | 'a' -> Obj.repr (fun f x -> next (F.Call (fun b -> f b x)))
      | 't' -> Obj.repr (fun f -> next (F.Call f))
      | _ -> convert (String.sub text i (stop - i))
  in
  let rec scan i values input =
    if i = n then fun receiver -> List.fold_right (fun x f -> Obj.obj f x) values receiver
    else if text.[i] <> '%' then
      (S._literal input (String.sub text i (literal_end i - i)); scan (literal_end i) values input)
    else
      let at, stop = conversion_end true i in
      let by f () = Obj.repr (f input (String.sub text i (stop - i))) in
      match text.[at] with
      | '%' | '@' -> S._literal input (String.make 1 text.[at]); scan stop values input
      | '!' -> S._flush input; scan stop values input
      | _ ->
          let x =
            choose at stop (by S._int) (by S._int32) (by S._int64) (by S._nativeint) (by S._float) (by S._string)
              (by S._char) (by S._bool) ()
          in
          scan stop (if text.[i + 1] = '_' then values else x :: values) input
  in
  Obj.repr (text, print 0 [], scan 0 [])

let fmt (literal : ('a, 'b, 'c, 'd, 'e, 'f) format6) : ('a, 'b, 'c, 'd, 'e, 'f) Ours.format6 =
  Obj.obj (record_of (string_of_format literal))
