//! The commands on generic declarations, tuples, truth values and lists.

use std::process::Command;

use hae::Value;
use hae_tests::{Outcome, Scratch, assert_includes, binary, execute, words};
use serde_json::json;

const SOURCE: &str = "data List(A) = nil | cons(A, List(A));
param A: Sort;
param key(A): Nat;
param f(Nat): Nat;
param marked(Nat): Bool;
param place(Nat): (Int, List(Bool));
sort Word := List(Int);
def append(l m: List(A)): List(A) := match l { [] => m, [x, ..r] => [x, ..append(r, m)] };
def map(g: A -> Nat, l) := match l { [] => [], [x, ..r] => [g(x), ..map(g, r)] };
def upto(i, n): List(Nat) := if n < i then [] else [i, ..upto(i + 1, n)];
def even(n): Bool := match n { 0 => true, S(m) => odd(m) } and odd(k): Bool := match k { 0 => false, S(m) => even(m) };
theorem doubled : forall l: List(A). exists m. m = l ++ l := fun l => (l ++ l, refl);
theorem keyed : forall x: A. exists k. k = key(x) := fun x => (key(x), refl);
theorem flipped : forall p: (Int, Bool). exists q: (Bool, Int). q = (~p.2, p.1) := fun p => ((~p.2, p.1), refl);
theorem inhabited : exists x: A. x = x := (default, refl);
theorem needy : (exists x: A. x = x) -> exists y: A. y = y := fun h => h;
theorem all_empty : (forall l: Word. l = []) \\/ exists l: Word. l != [] := em(forall l: Word. l = []);
theorem all_true : (forall b: Bool. b) \\/ exists b: Bool. ~b := em(forall b: Bool. b);
theorem placed : forall n. exists p: (Int, List(Bool)), b: Bool. p = place(n) /\\ b = marked(n) :=
  fun n => (place(n), marked(n), refl, refl);
theorem longer(x, l: Word, h: 0 < x, k: 1 = 1 -> 2 = 2) : [int(x), ..l] = [int(x)] ++ l := refl;
";

fn folder() -> Scratch {
    let folder = Scratch::new();
    folder.write("a.hae", SOURCE);
    folder
}

fn hae(line: &str) -> Outcome {
    folder().hae(&words(line))
}

fn first_line(line: &str) -> String {
    let outcome = hae(line).exits(0);
    assert_eq!(outcome.stderr, "", "{line}");
    outcome.stdout.lines().next().unwrap().to_owned()
}

#[test]
fn a_run_takes_its_sorts_from_its_arguments_and_parameters() {
    for (call, answer) in [
        ("doubled [7]", "m = cons(7, cons(7, nil))"),
        ("doubled [(-1,true)]", "m = cons((-1, true), cons((-1, true), nil))"),
        ("doubled [2-3] --param A=Int", "m = cons(-1, cons(-1, nil))"),
        ("keyed -4 --param 'key=fun z => nat(z * z)'", "k = 16"),
        ("keyed [1] --param 'key=fun l => if l = [-1] then 0 else 5'", "k = 5"),
        ("flipped (3,1<2)", "q = (false, 3)"),
        ("inhabited --param A=(Word,Bool)", "x = (nil, false)"),
        ("needy --param A=Bool --given inhabited", "y = false"),
    ] {
        assert_eq!(first_line(&format!("run a.hae {call}")), answer);
    }
    assert_eq!(first_line("normalize a.hae doubled [-7]"), "m = cons(-7, cons(-7, nil))");
}

#[test]
fn a_sort_that_nothing_tells_is_nat_with_a_warning() {
    let outcome = hae("run a.hae doubled [] --json").exits(0).says("taken to be `Nat`").says("--param A=Int");
    assert_includes(
        &outcome.json(),
        &json!({ "witnesses": [{ "value": "nil" }], "warnings": [{ "code": "assumed-sort" }] }),
    );
    hae("run a.hae inhabited --deny-warnings").exits(1);
    hae("explain assumed-sort").exits(0);
}

#[test]
fn a_wrong_sort_is_refused_in_the_names_of_the_file() {
    hae("run a.hae flipped").exits(2).says("p: (Int, Bool)");
    hae("run a.hae doubled [true] --param A=Int").exits(1).says("<argument 1>");
    hae("run a.hae doubled [] --param A=Itn").exits(1).says("`Int`");
    hae("run a.hae doubled [] --param A=List(A)").exits(2).says("stands for any sort");
    hae("run a.hae doubled [] --param A=@a.hae").exits(2).says("is a sort");
    hae("run a.hae doubled [1] --param B=Int").exits(2).says("`doubled` has `A`");
    hae("run a.hae all_empty --ask 3").exits(1).says("`List(Int)`");
}

#[test]
fn a_challenge_is_read_at_the_sort_that_it_meets() {
    assert_eq!(first_line("run a.hae all_empty --ask [] --ask [2-3]"), "l = cons(-1, nil)");
    assert_eq!(first_line("run a.hae all_true --ask true --ask 2<1"), "b = false");
    let folder = folder();
    let played =
        execute(hae_tests::command(&["play", "a.hae", "all_empty"]).current_dir(folder.path()), b"[]\n[1, 2]\n");
    assert!(played.exits(0).stdout.contains("fails at cons(1, cons(2, nil))"));
}

#[test]
fn tables_hold_truth_values_tuples_and_lists() {
    let folder = folder();
    folder.write("t.csv", "marked,place\nTRUE,\"(-1, [True, false])\"\n0,\"(2, [])\"\n");
    let run = |row: &str| {
        folder.hae(&words(&format!("run a.hae placed {row} --param marked=@t.csv:marked --param place=@t.csv:place")))
    };
    assert!(run("0").exits(0).stdout.starts_with("p = (-1, cons(true, cons(false, nil)))\nb = true\n"));
    assert!(run("1").exits(0).stdout.starts_with("p = (2, nil)\nb = false\n"));
    folder.write("t.csv", "marked,place\ntrue,\"(1, [])\"\nfalse,\"(1, [2])\"\n");
    run("0").exits(1).says("is not a value of `(Int, List(Bool))`");
}

#[test]
fn eval_takes_parameters_and_gives_any_sort() {
    assert_eq!(
        first_line("eval a.hae '(f(2), odd(f(1)), map(f, [3]))' --param 'f=fun x => x * x'"),
        "(4, true, cons(9, nil))"
    );
    assert_eq!(first_line("eval a.hae 'key(default)' --param A=Int --param 'key=fun z => nat(5 - z)'"), "5");
    let folder = folder();
    folder.write("t.csv", "10\n20\n");
    let eval = |term: &str| folder.hae(&["eval", "a.hae", term, "--param", "f=@t.csv"]);
    assert_eq!(eval("f(0) + f(1)").exits(0).stdout, "30\n");
    eval("f(2)").exits(1).says("no row for `f(2)`");
    eval("marked(2)").exits(1).says("not-closed").says("--param 'marked=");
    eval("(default : A)").exits(2).says("--param A=Int");
    hae("eval a.hae 1 --param g=2").exits(2).says("no parameter `g`");
}

#[test]
fn people_get_brackets_and_programs_constructors() {
    let folder = folder();
    let repl =
        execute(hae_tests::command(&["repl", "a.hae"]).current_dir(folder.path()), b"[1] ++ [2]\n:run doubled [3]\n");
    assert!(repl.exits(0).stdout.contains("[1, 2]\nm = [3, 3]\n"));
    let piped = folder.hae(&words("run a.hae doubled [3] --report r.html")).exits(0);
    assert!(piped.stdout.starts_with("m = cons(3, "));
    let page = folder.read("r.html");
    assert!(page.contains("m = [3] ++ [3]") && page.contains("[3, 3]") && !page.contains("cons("), "{page}");
    let theorems = folder.hae(&words("check a.hae --json")).exits(0).json()["theorems"].clone();
    assert_eq!(theorems[0]["statement"], "forall l: List(A). exists m: List(A). m = append(l, l)");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs the `script` of util-linux")]
fn a_terminal_gets_brackets_unless_it_asks_for_json() {
    let folder = folder();
    for (flags, expected) in [("", "m = [3, 3]"), ("--json", "cons(3, cons(3, nil))")] {
        let mut script = Command::new("script");
        script.args(["-qec", &format!("\"$HAE\" run a.hae doubled '[3]' {flags}"), "/dev/null"]);
        let shown = execute(script.env("HAE", binary()).env("SHELL", "sh").current_dir(folder.path()), b"").exits(0);
        assert!(shown.stdout.contains(expected), "{shown:?}");
    }
}

#[test]
fn info_tells_sorts_and_termination() {
    let info = |name: &str| hae(&format!("info a.hae {name} --json")).exits(0).json();
    assert_includes(&info("keyed"), &json!({ "sort_parameters": ["A"], "parameters": ["key(A): Nat"] }));
    let structural = |argument: &str| json!({ "kind": "structural", "argument": argument });
    let signature = "def map(g: A -> Nat, l: List(A)): List(Nat)";
    assert_includes(&info("map"), &json!({ "signature": signature, "termination": structural("l") }));
    assert_includes(&info("odd"), &json!({ "termination": structural("k"), "group": ["even", "odd"] }));
    assert_includes(&info("upto"), &json!({ "termination": { "kind": "measure", "proved": true } }));
    assert_includes(&info("Word"), &json!({ "kind": "sort", "text": "sort Word := List(Int);", "termination": null }));
    let folder = folder();
    folder.write("b.hae", "def down(n) decreasing n := if n = 0 then 0 else down(n + 1);");
    let shown = folder.hae(&words("info b.hae down")).exits(0).stdout;
    assert!(shown.contains("termination guarded by `n`, which is not proved to decrease\n"), "{shown}");
}

#[test]
fn search_reads_the_new_forms_and_the_binders_of_theorems() {
    let found = |pattern: &str| {
        let all = folder().hae(&["search", pattern, "--file", "a.hae", "--json"]).exits(0).json();
        let own = all["theorems"].as_array().unwrap().iter().filter(|it| it["module"] == "a.hae");
        own.map(|it| format!("{} : {}", it["name"].as_str().unwrap(), it["statement"].as_str().unwrap()))
            .collect::<Vec<_>>()
    };
    let longer = "longer : forall x, l: Word. 0 < x -> (1 = 1 -> 2 = 2) -> [int(x), ..l] = [int(x)] ++ l";
    for pattern in ["0 < _ -> _", "cons(a, _) = append([a], _)"] {
        assert_eq!(found(pattern), [longer]);
    }
    for (pattern, name) in [("u ++ u", "doubled"), ("(_, _.1)", "flipped"), ("_.2", "flipped")] {
        assert!(matches!(&found(pattern)[..], [only] if only.starts_with(name)), "{pattern}");
    }
}

#[test]
fn rust_programs_make_and_read_the_new_values() {
    let module = hae::check(SOURCE).unwrap();
    let place = Value::tuple([(-1).into(), Value::list([Value::boolean(true)])]).unwrap();
    let call = module.theorem("placed").unwrap().call().argument(0).function("marked", |_| Value::boolean(true));
    let given = place.clone();
    let answer = call.clone().function("place", move |_| given.clone()).run().unwrap();
    let [number, list] = answer.witness("p").and_then(Value::as_tuple).unwrap() else { panic!() };
    assert_eq!((number, list.as_list().unwrap()[0].as_bool()), (&(-1).into(), Some(true)));
    let unfit = call.function("place", |_| Value::tuple([0.into(), Value::list([1])]).unwrap()).run();
    assert!(matches!(&unfit, Err(hae::Error::Call(message)) if message.contains("`(Int, List(Bool))`")), "{unfit:?}");

    let doubled = module.theorem("doubled").unwrap().call();
    let answer = doubled.clone().argument(Value::list([place.clone()])).run().unwrap();
    assert_eq!((answer.witness("m"), answer.warnings.len()), (Some(&Value::list([place.clone(), place])), 0));
    assert_eq!(doubled.argument("[]").run().unwrap().warnings[0].code, "assumed-sort");
}
