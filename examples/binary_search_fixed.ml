(* Finds a key in a sorted array, and never reads outside it. *)
let search key table =
  let rec between low high =
    if low > high then None
    else
      let middle = low + ((high - low) / 2) in
      let entry = table.(middle) in
      if entry = key then Some middle
      else if entry < key then between (middle + 1) high
      else between low (middle - 1)
  in
  between 0 (Array.length table - 1)

let main (key : int) table =
  match search key table with
  | Some position -> assert (0 <= position && position < Array.length table)
  | None -> ()
(* expect: safe *)
