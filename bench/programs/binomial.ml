let rec product from count =
  if count = zero then one else if count = one then from
  else product from (count / two) * product (from + count / two) (count - count / two)
let main n = product (n + one) n / product one n % z 1000000007
