//! `hae play`, with the challenges on standard input.

use hae_tests::{Outcome, assert_includes, command, execute, hae};
use serde_json::json;

const MINIMUM: [&str; 4] = ["examples/minimum.hae", "minimum", "--param", "f=fun x => (x - 5) + (5 - x)"];

fn play(words: &[&str], more: &[&str], input: &str) -> Outcome {
    execute(&mut command(&[&["play"], words, more].concat()), input.as_bytes())
}

#[test]
fn it_shows_the_candidate_and_what_it_learns() {
    let talk = play(&MINIMUM, &[], "9\r\n\n1\n:facts\n:quit\n5\n").exits(0).stdout;
    let lines: Vec<_> = talk.lines().collect();
    assert_eq!(lines[..2], ["I claim: exists x. forall y. f(x) <= f(y)", "My candidate is x = 0."]);
    let expected = [
        "challenge> 9",
        "I guessed wrong, and learn: `forall y. 5 <= f(y)` fails at 9",
        "My candidate is now x = 9.",
        "challenge> 1",
        "My candidate stands: x = 9.",
        "  `forall y. 5 <= f(y)` fails at 9",
        "The answer is provisional, after 2 challenges and 1 backtrack.",
    ];
    assert_eq!(lines[3..], expected);
}

#[test]
fn a_game_ends_where_a_run_with_the_same_asks_does() {
    let challenges = ["20", "9", "1", "2 + 1", "7", "5", "4"];
    let game = play(&MINIMUM, &["--json"], &challenges.join("\n")).exits(0).json();
    let asks = challenges.map(|challenge| ["--ask", challenge]).concat();
    let run = hae(&[&["run", "--json"], &MINIMUM[..], &asks].concat()).exits(0).json();
    for field in ["status", "witnesses", "choices", "backtracks"] {
        assert_eq!(game[field], run[field], "{field}");
    }
    let candidates =
        game["turns"].as_array().unwrap().iter().map(|turn| turn["witnesses"][0]["value"].as_str().unwrap());
    assert_eq!(candidates.collect::<Vec<_>>(), ["0", "0", "9", "9", "3", "3", "5", "5"]);
}

#[test]
fn a_bounded_forall_is_left_to_the_opponent() {
    let source = "theorem low : exists x. forall y < 4. 9 - x <= 9 - y := cases em(forall y. y < 4 -> 9 <= 9 - y) {
        left(all) => (0, fun y, h => all(y, h)), right(z, h) => (3, fun y, h => by arith) };";
    let scratch = hae_tests::Scratch::new();
    let file = scratch.write("a.hae", source).path().join("a.hae");
    let game = play(&[file.to_str().unwrap(), "low"], &["--json"], "0\n7\n2\n").exits(0).json();
    let turn = |x| json!({ "witnesses": [{ "value": x }] });
    assert_includes(&game, &json!({ "status": "final", "turns": [turn("0"), turn("0"), turn("0"), turn("3")] }));
}

#[test]
fn an_answer_without_a_forall_ends_the_game_at_once() {
    let talk = play(&["examples/valley.hae", "no_descent_by_doubling"], &[], "1\n").exits(0).stdout;
    assert!(
        talk.ends_with("no `forall` to challenge.\nThe answer is final, after 0 challenges and 10 backtracks.\n"),
        "{talk}"
    );
}

#[test]
fn a_bad_challenge_on_a_pipe_ends_the_game_and_keeps_the_turns() {
    let outcome = play(&MINIMUM, &["--json"], "9\nnine\n5\n").exits(1).says("in the challenge `nine`");
    assert_includes(&outcome.json(), &json!({ "ok": false, "turns": [{ "challenge": null }, { "challenge": "9" }] }));
    play(&MINIMUM, &[], "-1\n").exits(1).says("`Nat`");
    play(&MINIMUM, &["--max-backtracks", "0"], "9\n").exits(3).says("--max-backtracks");
    play(&["-", "minimum"], &[], "").exits(2).says("needs a file");
}

#[test]
fn a_game_ends_as_a_run_with_all_its_challenges_does() {
    let scratch = hae_tests::Scratch::new();
    let theorem = "theorem two : (exists x. forall y. f(x) <= f(y)) /\\ (forall i: Int. exists j: Int. j = i) := \
                   (minimum, fun i => (i, refl));";
    let minimum = std::fs::read_to_string(hae_tests::root().join("tests/cases/accept/minimum.hae")).unwrap();
    scratch.write("a.hae", minimum + theorem);
    let call = ["a.hae", "two", "--json", "--param", "f=fun x => (x * 37 + 90) % 101"];
    // Of several forms: one value or two, a `Nat` or an `Int`, and a term that only the run can evaluate.
    let challenges = ["1", "2, -1", "f(3)", "2^2, 4", "5", "f(1), -2", "6", "9, 9", "3", "14", "17"];
    let mut game = hae_tests::command(&[&["play"], &call[..]].concat());
    let played = hae_tests::execute(game.current_dir(scratch.path()), challenges.join("\n").as_bytes()).exits(0).json();
    let asks = challenges.iter().flat_map(|challenge| ["--ask", challenge]);
    let ran = scratch.hae(&Vec::from_iter(["run"].into_iter().chain(call).chain(asks))).exits(0).json();
    assert!(ran["backtracks"].as_u64().unwrap() > 2, "{ran}");
    for field in ["status", "witnesses", "backtracks"] {
        assert_eq!(played[field], ran[field]);
    }
}
