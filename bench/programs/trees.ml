type tree = Leaf | Node of tree * Z.t * tree
let rec grow d k = if d = zero then Leaf else let e = Z.pred d in Node (grow e (two * k), k, grow e (two * k + one))
let rec sum = function Leaf -> zero | Node (l, v, r) -> sum l + v + sum r
let rec main n = if n = zero then zero else sum (grow (z 16) (z 65536 + n)) + main (Z.pred n)
