(* expect: unsafe at line 2 *)
let print _ n = assert (n * 7 <> 864192)
let main ppf n = Format.fprintf ppf "%a" print n
