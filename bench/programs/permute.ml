let rec prefixed x ls rest = match ls with [] -> rest | l :: r -> (x :: l) :: prefixed x r rest
let rec inserted x l rest = match l with
  | [] -> [x] :: rest
  | y :: r -> (x :: l) :: prefixed y (inserted x r []) rest
let rec spread x = function [] -> [] | l :: r -> inserted x l (spread x r)
let rec all n first = if n = zero then [[]] else spread (first + n) (all (Z.pred n) first)
let rec heads ls acc = match ls with [] -> acc | [] :: r -> heads r acc | (x :: _) :: r -> heads r (acc + x)
let rec main n = if n = zero then zero else let acc = main (Z.pred n) in heads (all (z 8) n) acc
