type tree = Leaf | Node of tree * Z.t * tree
let next s = s * z 48271 % z 2147483647
let rec insert t x = match t with
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, v, r) -> if x < v then Node (insert l x, v, r) else if v < x then Node (l, v, insert r x) else t
let rec build n s t = if n = zero then t else build (Z.pred n) (next s) (insert t s)
let rec weigh t d = match t with Leaf -> zero | Node (l, v, r) -> weigh l (d + one) + v * d + weigh r (d + one)
let main n = weigh (build n (z 123456789) Leaf) one
