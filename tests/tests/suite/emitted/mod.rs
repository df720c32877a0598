//! `hae extract --to haskell|ocaml|scheme|rust`. The oracle for a whole program is `hae run`.

mod command;
mod definitions;
pub mod toolchain;

use std::collections::BTreeMap;
use std::fs;

use hae_tests::{Scratch, hae, root};
use serde_json::Value;

use self::definitions::{every_form, recorded_definitions};
use self::toolchain::{Built, Target};

/// Runs the program on `arguments`, and `hae run` on those and on `call`, which is a file, a theorem and flags.
#[track_caller]
fn assert_agrees(built: &Built, call: &[&str], arguments: &[&str]) {
    let (expected, actual) = (hae(&[&["run"], call, arguments, &["--json"]].concat()), built.run(arguments));
    let (report, actual) = (expected.json(), actual.exits(expected.status));
    let list = |field: &str| report[field].as_array().cloned().unwrap_or_default().into_iter();
    let text = |value: &Value| value.as_str().expect("a string").to_owned();
    let lines: String =
        list("witnesses").map(|it| format!("{} = {}\n", text(&it["name"]), text(&it["value"]))).collect();
    assert!(actual.stdout == lines, "{call:?} {arguments:?} gave\n{:.2000}\nand not\n{lines:.2000}", actual.stdout);
    let choices: Vec<_> = actual.stderr.lines().filter_map(|line| line.strip_prefix("choice: ")).collect();
    assert_eq!(choices, list("choices").map(|it| text(&it)).collect::<Vec<_>>(), "{call:?} {arguments:?}");
}

fn shared_runs(target: Target) {
    let cases = fs::read_to_string(root().join("tests/cases/runs.json")).expect("the cases are there");
    let cases: Vec<Value> = serde_json::from_str(&cases).expect("they are JSON");
    let mut programs: BTreeMap<Vec<String>, Vec<Vec<String>>> = BTreeMap::new();
    for case in &cases {
        let words: Vec<_> = case["args"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
        if words[0] != "run" || words.contains(&"--ask") || case["exit"] == 2 {
            continue;
        }
        let file = format!("tests/cases/{}", words[1]);
        let (terms, flags) = words[3..].split_at(words[3..].iter().take_while(|word| !word.starts_with("--")).count());
        let numerals: Vec<_> =
            terms.iter().map(|term| hae(&["eval", &file, term]).exits(0).stdout.trim().to_owned()).collect();
        if numerals.iter().all(|numeral| numeral.parse::<num_bigint::BigInt>().is_ok()) {
            let flags = flags.iter().copied().filter(|flag| !matches!(*flag, "--json" | "--trace"));
            programs
                .entry([&file, words[2]].into_iter().chain(flags).map(str::to_owned).collect())
                .or_default()
                .push(numerals);
        }
    }
    assert!(programs.len() >= 17, "only {} programs", programs.len());
    for (call, runs) in &programs {
        let call: Vec<_> = call.iter().map(String::as_str).collect();
        let built = target.whole_program(&call);
        runs.iter().for_each(|run| assert_agrees(&built, &call, &run.iter().map(String::as_str).collect::<Vec<_>>()));
    }
}

fn arithmetic(target: Target) {
    let call = ["tests/cases/emitted/arithmetic.hae", "operations"];
    let built = target.whole_program(&call);
    for arguments in [
        ["5", "0", "5", "0"],
        ["2", "3", "-7", "2"],
        ["0", "0", "7", "-2"],
        ["9", "4", "-7", "-2"],
        ["1_000", "1", "-6", "0"],
        ["18446744073709551616", "7", "-9223372036854775808", "-1"],
        ["4611686018427387903", "2", "-340282366920938463463374607431768211457", "18446744073709551616"],
    ] {
        assert_agrees(&built, &call, &arguments);
    }
    assert!(built.run(&["5", "0", "-7", "2"]).stdout.starts_with("q = 0\nr = 5\nm = 5\np = 1\nclamped = 0\n"));
    built.run(&["1"]).exits(2).says("expected: a b x y");
    for bad in ["-1", "", "1.5", "0x10", "+1", "_", "1e3"] {
        built.run(&["1", bad, "1", "1"]).exits(1).says("`b` must be a numeral");
    }
    built.run(&["1", "1", "--1", "1"]).exits(1).says("`x` must be a numeral");
}

fn continuations(target: Target) {
    let call = ["tests/cases/classical/accept/pigeonhole.hae", "spaced", "--param", "f=fun n => n * 7 / 3 % 3"];
    let built = target.whole_program(&call);
    [["3", "30"], ["6", "5"]].iter().for_each(|arguments| assert_agrees(&built, &call, arguments));
    compiles_as_module(target, &call[..2]);
}

fn hostile_names(target: Target) {
    let call = ["tests/cases/emitted/names.hae", "main", "--param", "lambda=fun x => 50 - x", "--param", "Knowledge=4"];
    assert_agrees(&target.whole_program(&call), &call, &["11", "13", "17", "19"]);
    compiles_as_module(target, &call[..2]);
}

fn deep_recursion(target: Target) {
    let call = ["tests/cases/emitted/deep.hae", "deep"];
    let built = target.whole_program(&call);
    assert_agrees(&built, &call, &["100"]);

    // Even at 16 bytes a frame, this is more than a stack of 8 MiB holds.
    let n: u64 = 600_000;
    let fibonacci = (0..n / 8).fold((0, 1), |(this, next), _| (next, (this + next) % 1000)).0;
    let looped = (1..=n / 8).fold(0, |below, level| (below + 1) * (level % 2 + 1) % 1000);
    let list = (0..n).rev().map(|x| format!("cons({x}, ")).collect::<String>() + "nil" + &")".repeat(n as usize);
    let (total, tail, linked) = (n * (n - 1) / 2, n * (n + 1) / 2, 4 * n);
    let expected = format!(
        "total = {total}\ntail = {tail}\nremembered = {fibonacci}\nlinked = {linked}\nlooped = {looped}\n\
         same = 1\npassed = {n}\nlist = {list}\n"
    );
    let actual = built.run(&[n.to_string()]).exits(0).stdout;
    assert!(actual == expected, "{actual:.300}");
}

fn shared_trees(target: Target) {
    let call = ["tests/cases/emitted/trees.hae", "trees"];
    assert_agrees(&target.whole_program(&call), &call, &["12"]);
}

fn hypotheses(target: Target) {
    let call = ["tests/cases/engines/large.hae", "falls", "--param", "g=fun x => if x = 9 then 9 else x - 2"];
    let built = target.whole_program(&call);
    assert_agrees(&built, &call, &["8"]);
    built.run(&["11"]).exits(1).says("a hypothesis is false");
}

fn memories_and_handlers(target: Target) {
    let call = ["tests/cases/engines/rounds.hae", "stale_memo"];
    assert_agrees(&target.whole_program(&call), &call, &["90"]);
    let call = ["tests/cases/engines/rounds.hae", "leftmost"];
    assert_agrees(&target.whole_program(&[&call[..], &["--monad", "ex"]].concat()), &call, &[]);
}

fn long_tables(target: Target) {
    let scratch = Scratch::new();
    scratch.write("long.csv", (0..10_000u128).map(|row| format!("{}\n", row.pow(7))).collect::<String>());
    scratch.write("grid.csv", "x,n,value\n-1,0,-5\n-1,2,6\n18446744073709551616,9999,-7\n");
    let shapes = "list,n,shape\nnil,1,dot\n\"cons(-1, nil)\",1,line(4)\n\
        \"cons(0, cons(-1, nil))\",1,\"path(cons(-9, nil), path(nil, dot))\"\n\"cons(0, nil)\",1,line(8)\n";
    scratch.write("shape.csv", shapes);
    let mut words = vec!["tests/cases/emitted/tables.hae".to_owned(), "tables".to_owned()];
    for (name, default) in [("long", "3"), ("grid", "-1"), ("shape", "path(nil, line(2))")] {
        let file = scratch.path().join(format!("{name}.csv"));
        words.extend([format!("--param={name}=@{}", file.display()), format!("--default={name}={default}")]);
    }
    let call: Vec<_> = words.iter().map(String::as_str).collect();
    let built = target.whole_program(&call);
    for arguments in [["0", "-1"], ["1", "-1"], ["9999", "18446744073709551616"], ["10003", "0"]] {
        assert_agrees(&built, &call, &arguments);
    }
    assert_eq!(built.run(&["2", "-1"]).stdout, "a = 128\nb = 6\nc = path(cons(-9, nil), path(nil, dot))\n");
    compiles_as_module(target, &call);
}

fn huge_powers(target: Target) {
    let call = ["tests/cases/emitted/powers.hae", "power"];
    let built = target.whole_program(&call);
    let (even, odd) = ("18446744073709551616", "18446744073709551617");
    for (arguments, expected) in [
        (["1", odd], "r = 1\ns = 1\n"),
        (["0", even], "r = 0\ns = 0\n"),
        (["0", "0"], "r = 1\ns = 1\n"),
        (["-1", even], "r = 1\ns = 0\n"),
        (["-1", odd], "r = -1\ns = 0\n"),
        (["-3", "5"], "r = -243\ns = 0\n"),
        ([even, "0"], "r = 1\ns = 1\n"),
    ] {
        assert_eq!(built.run(&arguments).exits(0).stdout, expected);
    }
    for arguments in [["2", even], ["-2", "1000000000000"], [even, "100000000"]] {
        built.run(&arguments).exits(3).says("error: a power is too large to compute");
    }
    compiles_as_module(target, &call);
}

fn vast_walks(target: Target) {
    let call = ["tests/cases/engines/walks.hae", "settled", "--param", "a=fun n => if n = 100000 then 1 else 0"];
    let built = target.whole_program(&call);
    assert_agrees(&built, &call, &["1000000000000"]);
    built
        .run(&["100001"])
        .exits(0)
        .says("only its first instances were tested: forall i < w. a(i) = 0, where w = 100001");
    assert_eq!(built.run(&["100000"]).exits(0).stderr, "");

    let call = ["tests/cases/engines/walks.hae", "zero_or_not", "--param", "a=fun n => if n = 150000 then 1 else 0"];
    let built = target.whole_program(&call);
    assert_agrees(&built, &call, &["150000"]);
    assert_eq!(built.run(&["200000"]).exits(0).stdout, "n = 150000\n");
}

fn guesses_stay_in_their_handlers(target: Target) {
    for theorem in ["negation", "bounded", "guarded"] {
        let call = ["tests/cases/engines/handlers.hae", theorem, "--param", "f=fun n => if n = 4 then 1 else 0"];
        let built = target.whole_program(&[&call[..], &["--monad", "ex"]].concat());
        ["0", "3", "4", "5"].into_iter().for_each(|argument| assert_agrees(&built, &call, &[argument]));
    }
}

fn relations(target: Target) {
    let call = ["examples/regex.hae", "decide"];
    let built = target.whole_program(&call);
    for word in ["[2, 3, 1]", "[2, 1]"] {
        assert_agrees(&built, &call, &["star(either(letter(1), both(letter(2), letter(3))))", word]);
    }
    let call = ["tests/cases/predicates/studies.hae", "evaluated"];
    assert_agrees(&target.whole_program(&call), &call, &["7"]);
    let [source, goal] = ["source", "target"].map(|column| format!("--param={column}=@examples/edges.csv:{column}"));
    let call = [
        "examples/warshall.hae",
        "warshall",
        &source,
        &goal,
        "--param=edges=10",
        "--default=source=0",
        "--default=target=0",
    ];
    let built = target.whole_program(&call);
    [["8", "4", "7"], ["8", "5", "0"]].iter().for_each(|arguments| assert_agrees(&built, &call, arguments));
}

fn modules(target: Target) {
    let user = fs::read_to_string(root().join(format!("tests/cases/emitted/user.{}", target.extension())));
    let built = target.with_user(&["tests/cases/emitted/modules.hae", "valley"], "valley", &user.expect("it is there"));
    assert_eq!(built.run(&[""; 0]).exits(0).stdout, "105\n");
    compiles_as_module(target, &["tests/cases/accept/logic.hae", "course_of_values"]);
    compiles_as_module(target, &["examples/convex_angle.hae", "convex_angle_of_roots"]);
}

fn compiles_as_module(target: Target, call: &[&str]) {
    let user = match target {
        Target::Haskell => "import Unused ()\nmain :: IO ()\nmain = pure ()\n",
        Target::Ocaml => "module _ = Unused\n",
        Target::Scheme => "#!r6rs\n(import (unused))\n",
        Target::Rust => "fn main() {}\n",
    };
    target.with_user(call, "unused", user).run(&[""; 0]).exits(0);
}

macro_rules! suite {
    ($module:ident, $target:ident, $reason:literal) => {
        mod $module {
            suite!(@ $target, $reason: shared_runs arithmetic hostile_names deep_recursion hypotheses);
            suite!(@ $target, $reason: shared_trees memories_and_handlers modules);
            suite!(@ $target, $reason: long_tables huge_powers vast_walks guesses_stay_in_their_handlers);
            suite!(@ $target, $reason: recorded_definitions every_form relations continuations);
        }
    };
    (@ $target:ident, $reason:literal: $($test:ident)*) => {$(
        #[test]
        #[ignore = $reason]
        fn $test() {
            super::$test(super::Target::$target);
        }
    )*};
}

suite!(haskell, Haskell, "needs ghc");
suite!(ocaml, Ocaml, "needs ocamlfind and zarith");
suite!(scheme, Scheme, "needs scheme");
suite!(rust, Rust, "needs cargo, and builds packages");
