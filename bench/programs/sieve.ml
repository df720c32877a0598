let rec range count from = if count = zero then [] else from :: range (Z.pred count) (from + one)
let rec strike p = function [] -> [] | x :: r -> if x % p = zero then strike p r else x :: strike p r
let rec sieve fuel l acc = match l with
  | p :: r when not (fuel = zero) -> sieve (Z.pred fuel) (strike p r) (acc + p)
  | _ -> acc
let main n = sieve n (range (n - one) two) zero
