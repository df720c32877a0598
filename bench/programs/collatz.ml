let three = z 3
let rec steps fuel x acc =
  if fuel = zero || x <= one then acc
  else if x % two = zero then steps (Z.pred fuel) (x / two) (acc + one)
  else steps (Z.pred fuel) (three * x + one) (acc + one)
let rec total n acc = if n = zero then acc else total (Z.pred n) (steps (z 1000) n acc)
let main n = total n zero
