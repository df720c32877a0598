let rec power b e m acc =
  if e = zero then acc else power (b * b % m) (e / two) m (if e % two = one then acc * b % m else acc)
let rec total n m acc = if n = zero then acc else total (Z.pred n) m ((acc + power (n + one) (m - two) m one) % m)
let main n = total n (Z.of_string "1152921504606846883") zero
