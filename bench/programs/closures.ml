let rec range count = if count = zero then [] else Z.pred count :: range (Z.pred count)
let rec map f = function [] -> [] | x :: r -> f x :: map f r
let rec fold g l acc = match l with [] -> acc | x :: r -> fold g r (g acc x)
let rec total n l acc =
  if n = zero then acc else
    let m = Z.pred n in
    total m l (fold (fun a x -> if x < n then a + x else a + n) (map (fun x -> x + m) l) acc)
let main n = total n (range (z 1000)) zero
