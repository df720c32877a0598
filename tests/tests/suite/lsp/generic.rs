//! The editor on generic declarations, nested patterns and mutual definitions.

use hae_tests::{assert_includes, check};
use serde_json::json;

use super::client::{Editor, edited, items, position};

const TEXT: &str = "\
data List(Item) = nil | cons(Item, List(Item));
data Shape = dot | join(Shape, Shape);
param Elem: Sort;
sort Row(Cell) := List((Cell, Shape));
def length(l: List(Elem)) := match l { [] => 0, [_, ..rest] => length(rest) + 1 };
def tips(s) := match s { join(dot, dot()) => 2, join(dot, other) | join(other, dot) => tips(other) + 1, _ => 0 };
def apply(step: Elem -> Elem, x: Elem): Elem := step(step(x));
def even(n): Bool := match n { 0 => true, S(m) => odd(m) }
and odd(n): Bool := match n { 0 => false, S(m) => even(m) };
def swap(row: Row(Int)) := match row { [(number, _), .._] => let (u, w) := (number, dot) in (w, u), _ => (dot, 0) };
theorem counted(list: List(Elem)) : exists n. n = length[Elem := Elem](list) := (_, refl);
theorem inferred : forall shape. tips(shape) = tips(shape) /\\ even(0) := fun shape => (refl, refl);
";

#[test]
fn renaming_reaches_patterns_sorts_and_members() {
    check(TEXT).exits(0);
    let mut editor = Editor::on(TEXT);
    let names =
        ["Item", "Elem", "Cell", "Row", "dot", "join", "other", "rest", "step", "odd", "even", "number", "list"];
    for name in names {
        let mut request = editor.at(TEXT, name);
        request["newName"] = "renamed".into();
        let changes = editor.request("textDocument/rename", request)["changes"].take();
        assert!(changes.is_object(), "{name}");
        assert_eq!(edited(TEXT, &changes[editor.uri("a.hae")]), TEXT.replace(name, "renamed"), "{name}");
    }
}

#[test]
fn hover_shows_inferred_sorts_and_termination() {
    let mut editor = Editor::on(TEXT);
    for (needle, expected) in [
        ("def |tips", "With its sorts: `def tips(s: Shape): Nat`"),
        ("def |swap", "`def swap(row: List((Int, Shape))): (Shape, Int)`"),
        ("and |odd", "Termination: structural, on `n`."),
        ("tips(|other", "other: Shape"),
        ("(|number, dot", "number: Int"),
        ("theorem |inferred", "`forall shape: Shape. tips(shape) = tips(shape) /\\ even(0)`"),
        ("theorem |counted", "theorem counted(list: List(Elem)) : exists n."),
    ] {
        let hover = editor.request("textDocument/hover", editor.at(TEXT, needle));
        assert!(hover["contents"]["value"].as_str().is_some_and(|it| it.contains(expected)), "{needle}: {hover}");
    }
}

#[test]
fn the_outline_and_completion_know_the_new_declarations() {
    let mut editor = Editor::on(TEXT);
    let symbols = editor.request("textDocument/documentSymbol", editor.at(TEXT, "data"));
    let named = |name: &str| symbols.as_array().unwrap().iter().find(|it| it["name"] == name).unwrap().to_string();
    assert!(named("odd").contains(&position(TEXT, "and |odd").to_string()) && named("Row").contains("10"));
    assert!(!named("even").contains(&position(TEXT, "even(m) }|").to_string()));
    let offered = editor.request("textDocument/completion", editor.at(TEXT, "theorem inferred : |"));
    for label in ["odd", "Row", "Elem", "Bool", "Sort", "default", "sort", "and"] {
        assert!(items(&offered["items"], "label").contains(&label), "{label}");
    }
}

#[test]
fn skeletons_have_the_patterns_of_their_sort() {
    for (sort, cases) in [
        ("List(Elem)", Some("[] => ?, [x, ..v], ih => ?")),
        ("(Int, Bool)", Some("(x, x1) => ?")),
        ("Bool", Some("false => ?, true => ?")),
        ("Elem", None),
    ] {
        let text = format!("{TEXT}theorem open : forall v: {sort}. v = v := ?;");
        let mut editor = Editor::on(&text);
        let actions = editor.request("textDocument/codeAction", editor.at(&text, "?"));
        let offered = items(&actions, "title").into_iter().find_map(|it| it.strip_prefix("Go on with `induction { "));
        assert_eq!(offered.map(|it| it.trim_end_matches(" }`")), cases);
        if let Some(cases) = cases {
            check(&text.replace('?', &format!("induction {{ {} }}", cases.replace('?', "refl")))).exits(0);
        }
    }
}

#[test]
fn skeletons_cover_the_rules_of_a_relation() {
    let text = "inductive Odd(Nat) { one : Odd(1), skip : forall n. Odd(n) -> Odd(n + 2) }
theorem open(k, h: Odd(k + 4)) : Odd(k + 5) := ?;";
    let mut editor = Editor::on(text);
    let actions = editor.request("textDocument/codeAction", editor.at(text, "?"));
    let offered: Vec<_> =
        items(&actions, "title").into_iter().filter_map(|it| it.strip_prefix("Go on with ")).collect();
    let expected =
        ["`skip(_, ?)`", "`match h { skip(n, h1) => ? }`", "`induction h { one => ?, skip(n, h1), ih => ? }`"];
    assert_eq!(offered, expected);
}

#[test]
fn a_generic_theorem_runs_from_the_editor() {
    let mut editor = Editor::on(TEXT);
    let actions = editor.request("textDocument/codeAction", editor.at(TEXT, "theorem |counted"));
    assert_eq!(items(&actions, "title"), ["Run counted…", "Add `/// run: '[1, 0]' --param Elem=Nat`"]);
    let mut command = actions[0]["command"].clone();
    for (arguments, answer) in [(json!(null), "n = 2"), (json!("'[dot, dot, dot]'"), "n = 3")] {
        command["arguments"][0]["arguments"] = arguments;
        let output = editor.request("workspace/executeCommand", command.clone())["output"].to_string();
        assert!(output.contains(answer) && !output.contains("warning"), "{output}");
    }
}

#[test]
fn a_constructor_that_is_taken_for_a_variable_is_marked() {
    let text = "data L = nil | cons(Nat, L); def single(l: L) := match l { cons(x, nil) => 1, _ => 0 };";
    let mut editor = Editor::start(&[]);
    editor.open("a.hae", text);
    let mark = json!({ "code": "pattern-variable", "severity": 2, "range": { "start": position(text, "x, |nil") } });
    assert_includes(&editor.diagnostics("a.hae"), &json!([mark]));
}
