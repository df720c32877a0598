//! The replies, with no browser. `test/` has the tests of the page.

use serde_json::{Value, json};

use crate::Playground;

const MINIMUM: &str = "param f(Nat): Nat;
theorem minimum : forall start. exists x. forall y. f(x) <= f(y) := strong_induction x, ih decreasing f(x) =>
  cases em(forall y. f(x) <= f(y)) { left(least) => (x, least), right(y, smaller) => ih(y, by arith) };
theorem unfinished : 0 = 0 := ?;";

fn ask_of(playground: &mut Playground, files: Value, file: &str, question: Value) -> Value {
    playground.answer(json!({ "files": files, "file": file, "question": question }).to_string().as_bytes())
}

fn ask(text: &str, question: Value) -> Value {
    ask_of(&mut Playground::default(), json!({ "a.hae": { "text": text } }), "a.hae", question)
}

fn call(flags: Value) -> Value {
    json!({ "theorem": "minimum", "arguments": ["0"], "flags": flags })
}

#[test]
fn places_count_code_units() {
    let text = "/* 𝔸 */ theorem t : ∀ n. n ≤ n := fun n => ?;";
    let hole = text.encode_utf16().count() - 2;
    assert_eq!(ask(text, json!({ "check": {} }))["value"]["marks"][0]["span"], json!({ "from": hole, "to": hole + 1 }));
    let goal = &ask(text, json!({ "goal": { "offset": hole } }))["value"];
    assert_eq!((&goal["context"], &goal["isHole"]), (&json!(["n: Nat"]), &json!(true)));
    for offset in [4, 1_000] {
        assert_eq!(ask(text, json!({ "complete": { "offset": offset } }))["ok"], true);
    }
}

#[test]
fn an_import_is_beside_its_importer() {
    let files = json!({ "x/a.hae": { "text": "import \"../y/./b.hae\"; def two := one + 1;" }, "y/b.hae": { "text": "def one := 1;" } });
    let reply = ask_of(
        &mut Playground::default(),
        files,
        "x/a.hae",
        json!({ "evaluate": { "term": "two", "call": call(json!([])) } }),
    );
    assert_eq!(reply["value"], "2");
}

#[test]
fn a_proved_theorem_runs_beside_one_that_is_not() {
    let reply = ask(MINIMUM, json!({ "run": { "call": call(json!([["param", "f=fun x => 9 - x"], ["ask", "4"]])) } }));
    assert_eq!(reply["value"]["json"]["witnesses"], json!([{ "name": "x", "value": "4" }]));
    let reply = ask(MINIMUM, json!({ "signature": { "theorem": "unfinished" } }));
    assert_eq!(reply["errors"][0]["message"], "`unfinished` is not proved yet");
    assert_eq!(ask(MINIMUM, json!({ "run": { "call": call(json!([["state", "x"]])) } }))["status"], 2);
}

#[test]
fn a_game_goes_on_or_is_played_again() {
    let play = |playground: &mut Playground, table: &str, challenges: Value| {
        let files = json!({ "a.hae": { "text": MINIMUM }, "t.csv": { "bytes": table } });
        let question = json!({ "play": { "call": call(json!([["param", "f=@t.csv"]])), "challenges": challenges } });
        ask_of(playground, files, "a.hae", question)["value"]["replies"].clone()
    };
    let (playground, falling) = (&mut Playground::default(), "prix é\n9\n5\n2\n");
    play(playground, falling, json!(["1"]));
    assert_eq!(play(playground, falling, json!(["1", "nonsense"])), Value::Null);
    let replies = play(playground, falling, json!(["1", "2"]));
    assert!(replies[2].as_str().unwrap().contains("now x = 2"), "{replies}");
    assert_eq!(replies, play(&mut Playground::default(), falling, json!(["1", "2"])));
    assert!(play(playground, "1\n5\n7\n", json!(["1", "2"]))[2].as_str().unwrap().contains("stands: x = 0"));
}

#[test]
fn an_exercise_is_solved_only_by_a_proof_of_what_it_asks() {
    let given = "def same(n) := n;\ndef twice(n) := same(n) + n;\n";
    let solutions = format!("import std.list;\n{given}def other := 1;\ntheorem one(n) : twice(n) = n + n := refl;");
    let exercise = json!({ "exercise": { "solutions": solutions, "theorem": "one", "allowsTactics": false } });
    let starter = format!("{given}\ntheorem one(n) : twice(n) = n + n := ?;\n");
    assert_eq!(ask("", json!({ "starter": exercise }))["value"], starter);
    let obstacle = |text: &str| ask(text, json!({ "grade": exercise }))["value"]["obstacle"].clone();
    let solved = starter.replace('?', "refl");
    assert_eq!(obstacle(&solved), Value::Null);
    assert_eq!(obstacle(&solved.replace("same(n) + n", "same(n)+n /* so */")), Value::Null);
    assert_eq!(obstacle(&starter), "`one` is not proved yet");
    assert_eq!(obstacle(""), "the file has no theorem `one`");
    assert_eq!(obstacle(&solved.replace("= n + n", "= twice(n)")), "`one` must state `forall n. twice(n) = n + n`");
    assert_eq!(obstacle(&solved.replace(":= n;", ":= let m := n in m;")), "`same` must stay as it was given");
    assert_eq!(obstacle(&starter.replace('?', "by arith")), "`one` must do without a tactic");
    let classical = starter.replace('?', "cases em(forall y. y < n) { left(_) => refl, right(_, _) => refl }");
    assert_eq!(obstacle(&classical), "`one` must do without the excluded middle");

    let mut inductive = exercise.clone();
    inductive["exercise"]["needsInduction"] = true.into();
    assert_eq!(ask(&solved, json!({ "grade": inductive }))["value"]["obstacle"], "`one` must be proved by induction");
}

#[test]
fn a_survey_names_the_columns_of_numbers() {
    let survey = |table: &str| ask(table, json!({ "survey": {} }))["value"].clone();
    assert_eq!(survey("name;x;y\nA;1,5;2\nB;3,5;-4\n"), json!({ "columns": ["x", "y"], "rows": 2 }));
    assert_eq!(survey("\"a, b\",c\r\n1,2\r\n"), json!({ "columns": ["a, b", "c"], "rows": 1 }));
    assert_eq!(survey("9\n5\n2\n"), json!({ "columns": [], "rows": 3 }));
    assert_eq!(survey(""), json!({ "columns": [], "rows": 0 }));
}

#[test]
fn an_exercise_is_not_solved_by_giving_a_notation_another_meaning() {
    let given = "def doubled(l: List): List := l ++ l;\ntheorem one : doubled([]) = [] := refl;";
    let exercise = json!({ "exercise": { "solutions": format!("import std.list;\n{given}"), "theorem": "one", "allowsTactics": true } });
    let obstacle = |own: &str| {
        ask(&format!("import std.list;\n{own}{given}"), json!({ "grade": exercise }))["value"]["obstacle"].clone()
    };
    assert_eq!(obstacle(""), Value::Null);
    assert_eq!(obstacle("def append(l m: List): List := [];"), "`append` must stay as it was given");
}
