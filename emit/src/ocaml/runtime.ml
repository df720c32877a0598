(* @ nat *)
(** Never negative. *)
type nat = Z.t

(* @ either Left Right *)
type ('a, 'b) either = ('a, 'b) Either.t = Left of 'a | Right of 'b

(* @ monus *)
(** Subtraction, truncated at zero. *)
let monus x y = if Z.leq x y then Z.zero else Z.sub x y

(* @ quotient *)
(** Euclidean division. Division by zero gives zero. *)
let quotient x y = if Z.sign y = 0 then Z.zero else Z.ediv x y

(* @ remainder *)
let remainder x y = if Z.sign y = 0 then x else Z.erem x y

(* @ divide *)
(** The Euclidean quotient and remainder. Division by zero leaves everything over. *)
let divide x y = if Z.sign y = 0 then (Z.zero, x) else Z.ediv_rem x y

(* @ rows_ look_up_ *)
(** Reads a table. Each row is a key, its value and a semicolon. *)
let rows_ text =
  let table = Hashtbl.create 16 in
  let add row =
    match List.rev_map Z.of_string (List.filter (( <> ) "") (String.split_on_char ' ' row)) with
    | value :: key -> Hashtbl.add table (List.rev key) value
    | [] -> ()
  in
  List.iter add (String.split_on_char ';' text);
  table

let look_up_ table key default = Option.value (Hashtbl.find_opt table key) ~default

(* @ direct *)
(** A function that may recurse deeply passes its result to a continuation, [return], so that it needs no stack.
    [direct (f x)] gives that result. *)
let direct f =
  let result = ref None in
  f (fun value -> result := Some value);
  Option.get !result

(* @ loop *)
(** Runs [body] once for each index below [count]. *)
let loop count start body =
  let rec from index state = if Z.lt index count then from (Z.succ index) (body index state) else state in
  from Z.zero start

(* @ loop_then *)
(** Runs [body] once for each index below [count]. *)
let loop_then count start body return =
  let rec from index state = if Z.lt index count then body index state (from (Z.succ index)) else return state in
  from Z.zero start

(* @ search *)
(** The least number from [index] and below [limit] that passes the test, or else [limit]. *)
let rec search index limit holds =
  if Z.geq index limit then limit else if holds index then index else search (Z.succ index) limit holds

(* @ search_then *)
(** The least number from [index] and below [limit] that passes the test, or else [limit]. *)
let rec search_then index limit holds return =
  if Z.geq index limit then return limit
  else holds index @@ fun found -> if found then return index else search_then (Z.succ index) limit holds return

(* @ remember *)
(** Runs [body] only if the table lacks the key. *)
let remember table key body =
  match Hashtbl.find_opt table key with
  | Some value -> value
  | None ->
    let value = body () in
    Hashtbl.add table key value;
    value

(* @ remember_then *)
(** Runs [body] only if the table lacks the key. *)
let remember_then table key body return =
  match Hashtbl.find_opt table key with
  | Some value -> return value
  | None ->
    body @@ fun value ->
    Hashtbl.add table key value;
    return value

(* @ Backtrack consult refute learn <- either *)
(** A guess has turned out false, and the knowledge now holds the counterexample. *)
exception Backtrack

(** Gives a counterexample to the claim if one is known, and otherwise guesses that it is true. *)
let consult table key = match Hashtbl.find_opt table key with None -> Left () | Some value -> Right value

let refute table key counterexample =
  Hashtbl.replace table key counterexample;
  raise_notrace Backtrack

(** The learning loop: runs [round] again and again, until no guess of it turns out false. *)
let rec learn round = match round () with value -> value | exception Backtrack -> learn round

(* @ guessing <- Backtrack *)
(** Runs [body]. If that refutes the claim, runs [handler] on the counterexample. *)
let guessing table key body handler =
  match body () with
  | value -> value
  | exception Backtrack when Hashtbl.mem table key ->
    let counterexample = Hashtbl.find table key in
    Hashtbl.remove table key;
    handler counterexample

(* @ Failed fail *)
(** An exit status, and the reason. *)
exception Failed of int * string

let fail status reason = raise (Failed (status, reason))

(* @ power <- Failed *)
(** The powers of 0, 1 and -1 are small however large the exponent is. Others are refused from about 2^32 bits on. *)
let power x n =
  if Z.numbits x <= 1 && Z.sign n > 0 then if Z.is_even n then Z.abs x else x
  else if Z.gt (Z.mul (Z.of_int (Z.numbits x)) n) (Z.shift_left Z.one 32) then fail 3 "a power is too large to compute"
  else Z.pow x (Z.to_int n)

(* @ text Text Later render *)
(** Text whose parts are made when they are reached, so that a deep tree needs no stack. *)
type text = Text of string | Later of (unit -> text list)

let render text =
  let buffer = Buffer.create 80 in
  let rec write = function
    | [] -> Buffer.contents buffer
    | Text part :: rest ->
      Buffer.add_string buffer part;
      write rest
    | Later parts :: rest -> write (parts () @ rest)
  in
  write [ text ]

(* @ journal report remark record publish natural integer program <- Failed *)
(** What a round has to print. *)
type journal = (out_channel * string Lazy.t) Queue.t

let report (journal : journal) line = Queue.add (stdout, line) journal
let remark (journal : journal) line = Queue.add (stderr, line) journal

let record round : journal =
  let journal = Queue.create () in
  round journal;
  journal

let publish = Queue.iter (fun (channel, line) -> Printf.fprintf channel "%s\n" (Lazy.force line))

let natural name numeral =
  let digits = String.concat "" (String.split_on_char '_' numeral) in
  let is_numeral = Seq.fold_left (fun all digit -> all && '0' <= digit && digit <= '9') true (String.to_seq digits) in
  if is_numeral && numeral <> "" && numeral.[0] <> '_' then Z.of_string digits
  else fail 1 ("`" ^ name ^ "` must be a numeral of its sort")

let integer name numeral =
  if numeral <> "" && numeral.[0] = '-' then Z.neg (natural name (String.sub numeral 1 (String.length numeral - 1)))
  else natural name numeral

let program body =
  try body (List.tl (Array.to_list Sys.argv))
  with Failed (status, reason) ->
    prerr_endline ("error: " ^ reason);
    exit status

(* @ written_ Written_ parse_ unfit_ read_nat_ read_int_ read_bool_ <- journal *)
(** An argument as it is written: a word, and what follows it in parentheses. A tuple has no word. *)
type written_ = Written_ of string * written_ list

let parse_ name text =
  let garbled () = fail 1 ("`" ^ name ^ "` is not written as a value: look at its brackets and commas") in
  let spaced = Buffer.create 80 in
  let add = function
    | ('(' | ')' | '[' | ']' | ',') as mark -> Printf.bprintf spaced " %c " mark
    | '\t' | '\n' | '\r' -> Buffer.add_char spaced ' '
    | other -> Buffer.add_char spaced other
  in
  String.iter add text;
  let list = List.fold_left (fun later first -> Written_ ("cons", [ first; later ])) (Written_ ("nil", [])) in
  let rec value = function
    | "[" :: "]" :: rest -> (list [], rest)
    | "[" :: rest -> items "]" list [] rest
    | "(" :: rest -> items ")" (function [ only ] -> only | parts -> Written_ ("", List.rev parts)) [] rest
    | [] | (")" | "]" | ",") :: _ -> garbled ()
    | word :: "(" :: rest -> items ")" (fun parts -> Written_ (word, List.rev parts)) [] rest
    | word :: rest -> (Written_ (word, []), rest)
  and items closing build earlier tokens =
    match value tokens with
    | item, "," :: rest -> items closing build (item :: earlier) rest
    | item, mark :: rest when mark = closing -> (build (item :: earlier), rest)
    | _ -> garbled ()
  in
  match value (List.filter (( <> ) "") (String.split_on_char ' ' (Buffer.contents spaced))) with
  | whole, [] -> whole
  | _ -> garbled ()

let unfit_ name sort (Written_ (word, parts)) =
  let holes = if parts = [] then "" else "(" ^ String.concat ", " (List.rev_map (fun _ -> "_") parts) ^ ")" in
  fail 1 ("`" ^ word ^ holes ^ "` in `" ^ name ^ "` is not a value of `" ^ sort ^ "`")

let read_nat_ name = function
  | Written_ (word, []) -> natural (word ^ "` in `" ^ name) word
  | written -> unfit_ name "Nat" written

let read_int_ name = function
  | Written_ (word, []) -> integer (word ^ "` in `" ^ name) word
  | written -> unfit_ name "Int" written

let read_bool_ name = function
  | Written_ ("true", []) -> true
  | Written_ ("false", []) -> false
  | written -> unfit_ name "Bool" written
