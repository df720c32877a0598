let rec safe placed c d = match placed with
  | [] -> one
  | q :: rest -> if q = c || q + d = c || c + d = q then zero else safe rest c (d + one)
let rec place n rows c placed =
  if rows = zero then one else if c = zero then zero
  else (if safe placed c one = one then place n (rows - one) n (c :: placed) else zero) + place n rows (c - one) placed
let main n = place n n n []
