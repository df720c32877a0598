//! The library's infinitary theorems run, and their witnesses are confirmed here without `hae`.

use hae_tests::{Scratch, words};
use serde_json::Value;

/// Runs a theorem of a module, and gives the report and all the numbers in its witnesses.
fn run(module: &str, command: &str) -> (Value, Vec<u64>) {
    let scratch = Scratch::new();
    scratch.write("a.hae", format!("import std.list; import std.{module};"));
    let report = scratch.hae(&words(&format!("run a.hae {command} --json"))).exits(0).json();
    let values = report["witnesses"].as_array().unwrap().iter().map(|it| it["value"].as_str().unwrap());
    let numbers =
        values.flat_map(|it| it.split(|letter: char| !letter.is_ascii_digit())).flat_map(str::parse).collect();
    (report, numbers)
}

#[track_caller]
fn is_subsequence(places: &[u64], length: usize, related: impl Fn(u64, u64) -> bool) {
    assert_eq!(places.len(), length);
    for (at, &later) in places.iter().enumerate() {
        assert!(places[..at].iter().all(|&earlier| earlier < later && related(earlier, later)), "{places:?}");
    }
}

#[test]
fn the_least_number_principle_takes_a_formula_that_no_program_decides() {
    let scratch = Scratch::new();
    let source = "import std.infinite;
        param f(Nat): Nat;
        classical theorem lowest : exists x. forall y. f(x) <= f(y) := {
          have (_, _, (x, value), least) := least_number_principle(fun v => exists x. f(x) = v, f(0), (0, refl));
          (x, fun y => by_contra lower => least(f(y), by arith, (y, refl)))
        };";
    let command = "run a.hae lowest --param 'f=fun x => (x - 7) + (7 - x)' --ask 3 --ask 7 --ask 20 --json";
    assert_eq!(scratch.write("a.hae", source).hae(&words(command)).exits(0).json()["witnesses"][0]["value"], "7");
}

#[test]
fn the_pigeonhole_principle_gives_a_constant_subsequence() {
    let (report, places) = run("infinite", "exists_constant_subsequence 3 6 --param 'f=fun n => n * n * n / 5 % 3'");
    assert_eq!(report["status"], "final");
    is_subsequence(&places, 6, |i, j| i.pow(3) / 5 % 3 == j.pow(3) / 5 % 3);
}

#[test]
fn a_monotone_subsequence_goes_the_way_that_it_says() {
    let cubes = (|n| (n.pow(3) % 17) as i64) as fn(u64) -> i64;
    for (text, f, side) in [
        ("int(n * n * n % 17)", cubes, "left"),
        ("int(n) - 5 * int(n % 3)", |n| n as i64 - 5 * (n % 3) as i64, "right"),
    ] {
        let (report, places) = run("infinite", &format!("exists_monotone_subsequence 9 --param 'f=fun n => {text}'"));
        assert_eq!(report["choices"][0], side);
        is_subsequence(&places, 9, |i, j| (f(j) <= f(i)) == (side == "left"));
    }
}

#[test]
fn dicksons_lemma_takes_any_number_of_sequences() {
    let sequences = "--param 'f=fun s, n => (n * n * (s + 2) + 7 * s + 9 - n) % 11 + (s + 4 - n)'";
    let f = |s: u64, n: u64| (n * n * (s + 2) + 7 * s + 9 - n) % 11 + (s + 4).saturating_sub(n);
    for k in [0, 1, 5] {
        let (_, places) = run("dickson", &format!("dickson_lemma {k} {sequences}"));
        is_subsequence(&places, 2, |i, j| (0..k).all(|s| f(s, i) <= f(s, j)));
    }
    let (_, places) = run("dickson", &format!("exists_dominated_subsequence 3 3 {sequences}"));
    is_subsequence(&places, 4, |i, j| (0..3).all(|s| f(s, i) <= f(s, j)));
}

#[test]
fn higmans_lemma_finds_a_word_in_a_later_one() {
    let word = "if n = 0 then [true, true] else replicate(5 - n, false) ++ replicate(n % 3, true) ++ [n < 7]";
    let (_, places) = run("higman", &format!("higman_lemma --param 'word=fun n => {word}'"));
    let word = |n: u64| match n {
        0 => vec![true, true],
        _ => [vec![false; 5u64.saturating_sub(n) as usize], vec![true; n as usize % 3], vec![n < 7]].concat(),
    };
    is_subsequence(&places, 2, |i, j| {
        let mut later = word(j).into_iter();
        word(i).into_iter().all(|letter| later.any(|other| other == letter))
    });
}

#[test]
fn ramseys_theorem_finds_a_set_of_one_colour() {
    let (_, numbers) = run("ramsey", "exists_monochromatic 3 4 --param 'colour=fun x, y => (x * y + y * y / 3) % 3'");
    is_subsequence(&numbers[1..], 4, |x, y| (x * y + y * y / 3) % 3 == numbers[0]);
}

#[test]
fn a_bounded_monotone_sequence_is_metastable() {
    let fractions = "--param 'numerator=fun n => int(n)' --param 'denominator=fun n => int(n + 3)'";
    let (report, found) = run("convergence", &format!("metastability 1 50 {fractions} --param 'g=fun n => n + 5'"));
    assert_eq!(report["status"], "final");
    let (first, last) = (found[0], 2 * found[0] + 5);
    assert!(50 * (last * (first + 3) - first * (last + 3)) < (first + 3) * (last + 3), "{first}");
}

#[test]
fn bergers_example_finds_a_point_that_moves() {
    for (text, h) in [("n - 1", (|n| n.max(1) - 1) as fn(u64) -> u64), ("n * n % 5", |n| n * n % 5), ("0", |_| 0)] {
        let command = format!(
            "run examples/berger.hae not_identity --param 's=fun n => n + 1' --param 'h=fun n => {text}' --json"
        );
        let report = hae_tests::hae(&words(&command)).exits(0).json();
        let n: u64 = report["witnesses"][0]["value"].as_str().unwrap().parse().unwrap();
        assert_ne!(h(h(n) + 1), n);
    }
}
