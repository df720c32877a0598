let ten = z 10
let rec spigot fuel left q r t k acc =
  if fuel = zero || left = zero then acc else
    let d = (z 3 * q + r) / t in
    if d = (z 4 * q + r) / t then
      spigot (Z.pred fuel) (left - one) (ten * q) (ten * Z.sub r (d * t)) t k ((acc * ten + d) % z 1000000007)
    else spigot (Z.pred fuel) left (q * k) ((two * q + r) * (two * k + one)) (t * (two * k + one)) (k + one) acc
let main n = spigot (ten * n) n one zero one one zero
