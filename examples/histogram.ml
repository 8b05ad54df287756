(* Counts scores in bands of ten. Every index is in range, and no count is negative. *)
let clamp low high x = max low (min high x)

let histogram scores =
  let counts = Array.make 11 0 in
  let record score =
    let band = clamp 0 100 score / 10 in
    counts.(band) <- counts.(band) + 1
  in
  List.iter record scores;
  counts

let main scores =
  let counts = histogram scores in
  for band = 0 to Array.length counts - 1 do
    assert (counts.(band) >= 0);
    Printf.printf "%d: %d\n" (10 * band) counts.(band)
  done
(* expect: safe *)
