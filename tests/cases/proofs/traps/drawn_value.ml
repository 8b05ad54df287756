(* expect: unsafe *)
let rec noisy = function [] -> [] | h :: t -> (if Random.int 100000 = 77777 then h + 1 else h) :: noisy t
let main l = assert (noisy l = noisy l)
