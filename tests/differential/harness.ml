(* Comes before a batch of programs, and prints a line for each of their runs. *)

module Harness = struct
  let selected = ref 0
  let probes : int list ref = ref []
  let choices : int list ref = ref []
  let steps = ref 0

  (* The first ending counts: a program can catch the exception that is meant to stop it. *)
  let ending : string option ref = ref None
  let settle how = if !ending = None then ending := Some how
  let stop how = settle how; raise Exit
  let sample () = !selected
  let probe value = if !ending = None then probes := value :: !probes

  (* Notices a run that is long or whose values grow, well before overflow. From then on arithmetic gives
     0, which ends every generated loop and recursion. *)
  module Bounded = struct
    let bounded n =
      incr steps;
      if !steps > 400 || abs n > 1_000_000_000 then settle "too-large";
      if !ending = None then n else 0

    let ( + ) a b = bounded (a + b)
    let ( - ) a b = bounded (a - b)
    let ( * ) a b = bounded (a * b)
    let ( @ ) a b = if List.compare_length_with a 40 > 0 || List.length b > 40 then stop "too-large" else a @ b
    let ( ^ ) a b = if String.length a > 40 || String.length b > 40 then stop "too-large" else a ^ b
  end

  (* Draws the choices of a counterexample, with booleans as 0 and 1. *)
  module Replay = struct
    let read_int () =
      match !choices with [] -> stop "too-few-choices" | next :: rest -> choices := rest; next

    module Random = struct
      let bool () = read_int () <> 0
      let int bound = match read_int () with n when 0 <= n && n < bound -> n | _ -> stop "choice-out-of-range"
    end
  end

  let describe failure =
    let line = match failure with Assert_failure (_, line, _) | Match_failure (_, line, _) -> line | _ -> 0 in
    Printf.sprintf "raises %s %d" (Printexc.exn_slot_name failure) line

  let run samples program =
    print_string "\n@program\n";
    for i = 0 to samples - 1 do
      selected := i; probes := []; steps := 0; ending := None;
      (try program () with failure -> settle (describe failure));
      settle "returns";
      let values = String.concat " " (List.rev_map string_of_int !probes) in
      Printf.printf "\n@run %s | %s\n" (Option.get !ending) values
    done
end

let exit (_ : int) = Harness.stop "returns"
