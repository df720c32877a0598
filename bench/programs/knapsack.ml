let weight i = i * i * z 7919 % z 997 + one
let known = Hashtbl.create 1024
let rec best i room =
  if i = zero then zero else match Hashtbl.find_opt known (i, room) with
    | Some value -> value
    | None ->
      let without = best (Z.pred i) room in
      let value =
        if room < weight i then without else Z.max without (i * z 31 % z 101 + best (Z.pred i) (room - weight i)) in
      Hashtbl.add known (i, room) value;
      value
let main n = best n (z 50 * n)
