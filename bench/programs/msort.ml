let next s = s * z 48271 % z 2147483647
let rec random n s acc = if n = zero then acc else random (Z.pred n) (next s) (s :: acc)
let rec take n l = match l with [] -> [] | x :: r -> if n = zero then [] else x :: take (n - one) r
let rec drop n l = match l with [] -> [] | _ :: r -> if n = zero then l else drop (n - one) r
let rec merge fuel a b =
  if fuel = zero then [] else match a, b with
    | [], _ -> b
    | _, [] -> a
    | x :: xs, y :: ys -> if x <= y then x :: merge (Z.pred fuel) xs b else y :: merge (Z.pred fuel) a ys
let rec sort n l = if n <= one then l else let h = n / two in merge n (sort h (take h l)) (sort (n - h) (drop h l))
let rec checksum l acc = match l with [] -> acc | x :: r -> checksum r ((acc * z 31 + x) % z 1000000007)
let main n = checksum (sort n (random n (z 123456789) [])) zero
