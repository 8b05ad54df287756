let middle a lo hi = if 0 <= lo && lo <= hi && hi < Array.length a then a.((lo + hi) asr 1) else 0
let bucket hash = (Array.make 256 0).(hash land 255)
let rec ones n = if n <= 0 then 0 else (n land 1) + ones (n asr 1)
let few_ones n = if n >= 0 then assert (ones n <= n)
