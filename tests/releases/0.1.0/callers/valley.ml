let () =
  let known = Valley.new_knowledge () in
  let f x = Z.max Z.zero (Z.sub (Z.of_int 100) x) in
  let steps = Valley.Cons (Z.of_int 3, Valley.Cons (Z.of_int 4, Valley.Nil)) in
  print_endline (Z.to_string (Valley.learn (fun () -> Valley.valley f known steps)))
