type colour = Red | Black
type tree = Leaf | Node of colour * tree * Z.t * tree
let balance l v r = match l, r with
  | Node (Red, Node (Red, a, x, b), y, c), d | Node (Red, a, x, Node (Red, b, y, c)), d ->
    Node (Red, Node (Black, a, x, b), y, Node (Black, c, v, d))
  | a, Node (Red, Node (Red, b, y, c), w, d) | a, Node (Red, b, y, Node (Red, c, w, d)) ->
    Node (Red, Node (Black, a, v, b), y, Node (Black, c, w, d))
  | _ -> Node (Black, l, v, r)
let rec put t x = match t with
  | Leaf -> Node (Red, Leaf, x, Leaf)
  | Node (Red, l, v, r) -> if x < v then Node (Red, put l x, v, r) else if v < x then Node (Red, l, v, put r x) else t
  | Node (Black, l, v, r) -> if x < v then balance (put l x) v r else if v < x then balance l v (put r x) else t
let insert t x = match put t x with Leaf -> Leaf | Node (_, l, v, r) -> Node (Black, l, v, r)
let rec build n s t = if n = zero then t else build (Z.pred n) (s * z 48271 % z 2147483647) (insert t s)
let rec weigh t d = match t with Leaf -> zero | Node (_, l, v, r) -> weigh l (d + one) + v * d + weigh r (d + one)
let main n = weigh (build n (z 123456789) Leaf) one
