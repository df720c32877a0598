type term =
  | Number of Z.t | Variable of Z.t | Plus of term * term | Times of term * term
  | Test of term * term * term | Bind of term * term
let rec look_up l i = match l with [] -> zero | x :: r -> if i = zero then x else look_up r (i - one)
let rec value t l = match t with
  | Number k -> k
  | Variable i -> look_up l i
  | Plus (a, b) -> value a l + value b l
  | Times (a, b) -> value a l * value b l % z 1000003
  | Test (c, a, b) -> if value c l % two = zero then value a l else value b l
  | Bind (a, b) -> value b (value a l :: l)
let rec term d s =
  if d = zero then (if s % z 3 = zero then Number (s % z 100) else Variable (s % z 4)) else
    let a = term (Z.pred d) (s * z 48271 % z 2147483647) and b = term (Z.pred d) (s * z 16807 % z 2147483647) in
    match Z.to_int (s % z 4) with 0 -> Plus (a, b) | 1 -> Times (a, b) | 2 -> Test (a, b, a) | _ -> Bind (a, b)
let rec total n t acc = if n = zero then acc else total (Z.pred n) t (acc + value t [n; Z.pred n])
let main n = total n (term (z 10) (z 123456789)) zero
