//! Each request that the server answers.

use hae_tests::{assert_includes, check};
use serde_json::{Value, json};

use super::client::{Editor, edited, items, position};

const TEXT: &str = "\
import std.nat;
data List = nil | cons(Nat, List);
/// Twice a number.
def double(n) := n + n;
theorem swap : forall a, b. a < b -> a + double(b) = double(b) + a := fun 𝑎, b, less => add_comm(𝑎, double(b));
theorem open : forall m. 0 < m -> 0 < double(m) := fun m, positive => ?;
";

#[test]
fn the_goal_is_shown_at_the_cursor_on_hover_and_at_a_hole() {
    let mut editor = Editor::on(TEXT);
    let goal = editor.request("hae/goal", editor.at(TEXT, "?"));
    assert_includes(&goal, &json!({ "context": ["m: Nat", "positive : 0 < m"], "target": "0 < double(m)" }));
    let mut hover = |needle| {
        editor.request("textDocument/hover", editor.at(TEXT, needle))["contents"]["value"].as_str().unwrap().to_owned()
    };
    assert_eq!(hover("?"), "```hae\nm: Nat\npositive : 0 < m\n⊢ 0 < double(m)\n```");
    assert_eq!(hover("a + d|ouble"), "```hae\ndef double(n) := n + n;\n```\n\nTwice a number.");
    let cited = hover("add_comm");
    let parts = ["theorem add_comm : forall a, b. a + b = b + a", "commutative", "less : 𝑎 < b"];
    assert!(parts.iter().all(|part| cited.contains(part)), "{cited}");
    let mut request = editor.at(TEXT, "import");
    request["range"]["end"] = json!({ "line": 9, "character": 0 });
    let hint = json!({ "position": position(TEXT, "?|"), "label": "⊢ 0 < double(m)" });
    assert_includes(&editor.request("textDocument/inlayHint", request), &json!([hint]));
}

#[test]
fn definitions_are_found_in_the_file_and_in_the_library() {
    let mut editor = Editor::on(TEXT);
    let local = editor.request("textDocument/definition", editor.at(TEXT, "double(|b));"));
    assert_includes(&local, &json!({ "uri": editor.uri("a.hae"), "range": { "start": position(TEXT, "b, less") } }));
    let cited = editor.request("textDocument/definition", editor.at(TEXT, "add_comm"));
    let uri = cited["uri"].as_str().unwrap();
    let library = std::fs::read_to_string(uri.strip_prefix("file://").unwrap()).unwrap();
    assert_eq!(cited["range"]["start"], position(&library, "theorem |add_comm "));
    assert_eq!(editor.request("textDocument/definition", editor.at(TEXT, "std.nat"))["uri"], uri);

    // The copy is known for what it is, so its names lead back to their uses.
    editor.notify("textDocument/didOpen", json!({ "textDocument": { "uri": uri, "version": 1, "text": library } }));
    let request = json!({ "textDocument": { "uri": uri }, "position": cited["range"]["start"] });
    let uses = editor.request("textDocument/references", request);
    assert!(items(&uses, "uri").contains(&editor.uri("a.hae").as_str()), "{uses}");
}

#[test]
fn references_and_renaming_reach_files_that_are_not_open() {
    let user = "import \"../a.hae\";\ntheorem four : a::double(2) = double(2) := refl;";
    let mut editor = Editor::start(&[]);
    editor.folder.write("a.hae", "").write("sub/user.hae", user).write("other.hae", "def double := 0;");
    editor.open("a.hae", TEXT);
    let mut request = editor.at(TEXT, "double(m)");
    let count = |locations: Value| locations.as_array().unwrap().len();
    assert_eq!(count(editor.request("textDocument/documentHighlight", request.clone())), 5);
    assert_eq!(count(editor.request("textDocument/references", request.clone())), 7);
    request["context"] = json!({ "includeDeclaration": false });
    assert_eq!(count(editor.request("textDocument/references", request.clone())), 6);

    assert_eq!(editor.request("textDocument/prepareRename", request.clone())["start"], request["position"]);
    request["newName"] = "twice".into();
    let changes = editor.request("textDocument/rename", request)["changes"].take();
    assert_eq!(changes.as_object().unwrap().len(), 2);
    assert_eq!(edited(TEXT, &changes[editor.uri("a.hae")]), TEXT.replace("double", "twice"));
    assert_eq!(edited(user, &changes[editor.uri("sub/user.hae")]), user.replace("double", "twice"));
}

#[test]
fn renaming_reaches_run_lines_and_escapes_an_invisible_character() {
    // Each `§` is to be renamed, and each `fast` to stay.
    let parameter = "param §(Nat): Nat;\n/// fast\n/// run: --param '§=fun x => x' --engine fast\n\
        /// run: --param=§=@fast.csv:fast --default §=0\ntheorem t : exists y. y = §(0) := (§(0), refl);";
    let importer = |line| format!("import \"a.hae\";\n/// run: {line}\ntheorem u : true := trivial;");
    let cases = [
        (parameter, importer("--param fast=1"), "slow", "slow"),
        ("def §(n) := n;", importer("'§(1)' --param g='a::§(2) + faster'"), "a\u{200c}b", "a\\u{200c}b"),
    ];
    for (own, user, new, written) in cases {
        let [own_before, user_before] = [own, &user].map(|text| text.replace('§', "fast"));
        let mut editor = Editor::start(&[]);
        editor.folder.write("a.hae", "").write("user.hae", &user_before);
        editor.open("a.hae", &own_before);
        let mut request = editor.at(&own_before, "fast(");
        request["newName"] = new.into();
        let changes = editor.request("textDocument/rename", request)["changes"].take();
        assert_eq!(edited(&own_before, &changes[editor.uri("a.hae")]), own.replace('§', written));
        let user_after = changes.get(editor.uri("user.hae")).map(|edits| edited(&user_before, edits));
        assert_eq!(user_after.unwrap_or(user_before), user.replace('§', written));
    }
}

#[test]
fn the_manual_lists_the_flags_of_a_run() {
    let mut editor = Editor::on(TEXT);
    let call = json!({ "uri": editor.uri("a.hae"), "theorem": "t", "arguments": "--report a.html" });
    let refusal = editor.refused("workspace/executeCommand", json!({ "command": "hae.run", "arguments": [call] }));
    let (_, taken) = refusal["message"].as_str().unwrap().split_once("it takes ").unwrap();
    let manual = std::fs::read_to_string(hae_tests::root().join("docs/editors.md")).unwrap();
    assert!(manual.split_whitespace().collect::<Vec<_>>().join(" ").contains(&format!("flags: {taken}.")), "{taken}");
}

#[test]
fn a_renaming_that_would_change_a_meaning_is_refused() {
    let refusal = |text: &str, needle: &str, name: &str| {
        let mut editor = Editor::on(text);
        let mut request = editor.at(text, needle);
        request["newName"] = name.into();
        editor.refused("textDocument/rename", request)["message"].as_str().unwrap().to_owned()
    };
    assert!(refusal("def first(x, y) := x + (let z := 1 in y);", "z", "y").contains("capture"));
    assert!(refusal("def one := 1; def two := 2;", "two", "one").contains("clash"));
    assert!(refusal("def one := 1; def two := one +;", "one", "uno").contains("mend that first"));
    let run = "def one := 1;\n/// run: --param 'f=fun x => one + x'\ntheorem t : true := trivial;";
    assert!(refusal(run, "one", "x").contains("captured in a `run:` line"));
    assert!(refusal(run, "one", "one'").contains("is split"));
    assert!(refusal(TEXT, "double", "fun").contains("not a name"));
    assert!(refusal(TEXT, "add_comm", "swapped").contains("library"));
}

#[test]
fn names_and_symbols_are_completed() {
    let completed = |ending: &str| {
        let text = format!("{TEXT}{ending}");
        let mut editor = Editor::on(&text.replace("|;", ";"));
        let list = editor.request("textDocument/completion", editor.at(&text.replace("|;", ";"), ending));
        list["items"].clone()
    };
    let offers = |ending, label| items(&completed(ending), "label").contains(&label);
    assert!(offers("theorem t : true -> true := fun evident => evi|;", "evident"));
    assert!(offers("theorem t : true -> true := fun evident => (evi|;", "evident"));
    assert!(offers("def t := dou|;", "double") && offers("theorem t : true := nat::add_c|;", "add_comm"));
    assert!(offers("theorem t : true := by a|;", "arith") && !offers("theorem t : true := by a|;", "add_comm"));
    assert!(offers("import std.|;", "int") && !offers("pred T := true /\\|;", "\\forall"));
    let symbols = completed("pred T := \\foral|;");
    assert_eq!(items(&symbols, "label"), ["\\forall"]);
    let text = format!("{TEXT}pred T := \\foral;");
    assert!(edited(&text, &json!([symbols[0]["textEdit"]])).ends_with("pred T := ∀;"));
}

#[test]
fn what_is_typed_in_full_comes_first() {
    let mut editor = Editor::on("");
    let mut completed = |typed: &str| {
        let text = format!("def a_sum := 0; def summit := 0; def sum := 0; def t := {typed};");
        editor.change("a.hae", json!([{ "text": text }]));
        editor.request("textDocument/completion", editor.at(&text, &format!("t := {typed}|;")))
    };
    assert_eq!(items(&completed("sum")["items"], "label")[..3], ["sum", "summit", "a_sum"]);
    for (typed, symbol) in [("\\le", "≤"), ("\\ne", "≠"), ("\\or", "∨"), ("\\to", "→"), ("\\Rightarrow", "⇒")]
    {
        assert_includes(&completed(typed)["items"], &json!([{ "textEdit": { "newText": symbol } }]));
    }
    assert_eq!(completed("\\lef")["items"][0]["textEdit"]["newText"], "↔");
    assert_eq!(completed("\\")["isIncomplete"], true);
}

#[test]
fn the_outline_lists_the_declarations() {
    let mut editor = Editor::on(TEXT);
    let symbols = editor.request("textDocument/documentSymbol", editor.at(TEXT, "import"));
    assert_eq!(items(&symbols, "name"), ["List", "double", "swap", "open"]);
    assert_eq!(items(&symbols[0]["children"], "name"), ["nil", "cons"]);
    assert_eq!(symbols[1]["selectionRange"]["start"], position(TEXT, "double"));
}

#[test]
fn formatting_changes_only_a_text_that_parses() {
    let text = "def a := 1;\ndef  b:=2 ;\ndef c := 3;\n";
    let mut editor = Editor::on(text);
    let edits = editor.request("textDocument/formatting", editor.at(text, "def"));
    assert_eq!(edited(text, &edits), "def a := 1;\ndef b := 2;\ndef c := 3;\n");
    editor.change("a.hae", json!([{ "text": "def  a := ;" }]));
    assert_eq!(editor.request("textDocument/formatting", editor.at(text, "def")), Value::Null);
}

/// The titles of the actions at the first `?`. Each must leave a text whose only errors are holes.
fn fillings(text: &str) -> Vec<String> {
    let mut editor = Editor::on(text);
    let actions = editor.request("textDocument/codeAction", editor.at(text, "?"));
    for action in actions.as_array().unwrap() {
        let filled = edited(text, &action["edit"]["changes"][editor.uri("a.hae")]);
        let report = check(&filled).json();
        assert!(items(&report["errors"], "code").iter().all(|code| *code == "hole"), "{filled}\n{report}");
        assert_eq!(report["ok"] == true, !filled.contains('?'));
    }
    items(&actions, "title").into_iter().map(str::to_owned).collect()
}

#[test]
fn a_hole_is_filled_with_what_closes_it() {
    assert_eq!(fillings(TEXT), ["Prove it with `by arith`"]);
    assert_eq!(fillings("param P: Prop; theorem t : P -> P := fun p => ?;"), ["Prove it with `p`"]);
    assert_eq!(fillings("theorem t : 1 < 2 /\\ true := (?, ?);"), ["Prove it with `compute`"]);
    assert!(fillings("theorem t : forall x. x < 5 := fun x => ?;").is_empty());
    let bounded = "import std.list; theorem t(x, l: List) : count(x, l) <= length(l) := ?;";
    assert_eq!(fillings(bounded)[0], "Prove it with `by simp [count_le_length]`");
}

#[test]
fn a_false_hole_shows_its_counterexample() {
    let text = "theorem t : forall x. x < 5 := fun x => ?;";
    let mut editor = Editor::on(text);
    let mut request = editor.at(text, "theorem");
    request["range"]["end"] = json!({ "line": 1, "character": 0 });
    let hints = editor.request("textDocument/inlayHint", request);
    assert_includes(&hints, &json!([{ "label": "⊢ x < 5 is false at x = 5" }]));
}

#[test]
fn a_hole_is_filled_with_the_next_step() {
    let steps = |theorem: &str| {
        let text = format!("data Tree = leaf | node(Tree, Nat, Tree); param P(Nat): Prop; theorem s : {theorem};");
        fillings(&text).iter().map(|title| title.replace("Go on with ", "").replace('`', "")).collect::<Vec<_>>()
    };
    let inductions = ["fun n, h => ?", "induction { 0 => ?, S(n), ih => ? }", "strong_induction n, ih => ?"];
    assert_eq!(steps("forall n. P(0) -> P(n) := ?"), inductions);
    assert_eq!(steps("forall t: Tree. P(0) := ?")[1], "induction { leaf => ?, node(t, x, t1), ih, ih1 => ? }");
    assert_eq!(steps("exists n. P(n) := ?"), ["(?, ?)"]);
    let cases = ["left(?)", "right(?)", "cases h { left(h1) => ?, right(h1) => ? }"];
    assert_eq!(steps("P(0) \\/ P(1) -> P(2) \\/ P(3) := fun h => ?"), cases);
    assert_eq!(steps("(exists n. P(n)) -> P(0) := fun h => ?"), ["{ have (n, h1) := h; ? }"]);
}

#[test]
fn the_lens_runs_the_text_in_the_editor() {
    let text =
        "import \"b.hae\";\n/// run: 20\ntheorem next : forall n. exists m. n < m := fun n => (n + step, by arith);
                param f(Nat): Nat;\ntheorem value : forall n. exists m. m = f(n) := fun n => (f(n), refl);";
    let mut editor = Editor::start(&[]);
    editor.folder.write("b.hae", "def step := 22;");
    editor.open("a.hae", text);
    let lenses = editor.request("textDocument/codeLens", editor.at(text, "import"));
    let (example, mut open) = (lenses[0]["command"].clone(), lenses[1]["command"].clone());
    assert_eq!(example["title"], "Run next 20");
    let result = editor.request("workspace/executeCommand", example.clone());
    assert!(result["ok"] == true && result["output"].as_str().unwrap().contains("m = 42"), "{result}");
    assert_eq!(editor.expect(|it| it["method"] == "window/showMessage")["params"]["message"], result["output"]);
    assert_eq!(editor.request("textDocument/codeAction", editor.at(text, "next"))[0]["command"], example);

    assert_eq!(open["arguments"][0]["expects"], "n --param 'f=…'");
    open["arguments"][0]["arguments"] = "".into();
    assert_eq!(editor.request("workspace/executeCommand", open.clone())["ok"], false);
    open["arguments"][0]["arguments"] = "9 --param 'f=fun x => x * x'".into();
    assert!(editor.request("workspace/executeCommand", open.clone())["output"].as_str().unwrap().contains("m = 81"));
    open["arguments"][0]["arguments"] = "9 --certificate=b.hae".into();
    assert!(editor.refused("workspace/executeCommand", open)["message"].as_str().unwrap().contains("--certificate"));
    editor.open("b.hae", "def step := 1;");
    assert!(editor.request("workspace/executeCommand", example)["output"].as_str().unwrap().contains("m = 21"));
}

/// The result of a run from the editor.
fn run(editor: &mut Editor, theorem: &str, arguments: &str) -> (bool, String) {
    let call = json!({ "uri": editor.uri("a.hae"), "theorem": theorem, "arguments": arguments });
    let result = editor.request("workspace/executeCommand", json!({ "command": "hae.run", "arguments": [call] }));
    (result["ok"] == true, result["output"].as_str().unwrap().to_owned())
}

#[test]
fn a_run_needs_only_what_its_theorem_rests_on() {
    let text = "import \"b.hae\";
                theorem before : false := ?;
                theorem next : forall n. exists m. n < m := fun n => (n + step, by arith);
                theorem cheat : exists m. m < 0 := absurd(before);
                def broken := (;";
    let mut editor = Editor::start(&[]);
    editor.folder.write("b.hae", "def step := 22; theorem later : false := ?;");
    editor.open("a.hae", text);
    let (ok, output) = run(&mut editor, "next", "20");
    assert!(ok && output.contains("m = 42"), "{output}");
    for theorem in ["before", "cheat"] {
        let (ok, output) = run(&mut editor, theorem, "");
        assert!(!ok && output.contains("hole"), "{output}");
    }
    let (ok, output) = run(&mut editor, "next", "broken");
    assert!(!ok && output.contains("broken"), "{output}");
}

#[test]
fn an_editor_that_cannot_prompt_gets_sample_arguments() {
    let head = "data List = nil | cons(Nat, List); param f(Nat): Nat; param g(List, Int): Int; param k: Nat;
                param P(Nat): Prop;\n  /// A remark.\n  theorem t : ";
    for (theorem, sample, answer) in [
        ("forall a, b. b < a -> exists d. a = b + d := fun a, b, h => (a - b, by arith)", "4 3", "d = 1"),
        ("forall l: List. exists m: List. m = l := fun l => (l, refl)", "'[1, 0]'", "m = [1, 0]"),
        (
            "forall n. exists m. m = f(n) + k := fun n => (f(n) + k, refl)",
            "2 --param 'f=fun x => x' --param k=2",
            "m = 4",
        ),
        ("exists m: Int. m = g(nil, 0) := (g(nil, 0), refl)", "--param 'g=fun _, _ => 2'", "m = 2"),
    ] {
        let text = format!("{head}{theorem};");
        let mut editor = Editor::on(&text);
        let actions = editor.request("textDocument/codeAction", editor.at(&text, "theorem |t"));
        assert_eq!(items(&actions, "title"), ["Run t…", &format!("Add `/// run: {sample}`")]);
        let result = editor.request("workspace/executeCommand", actions[0]["command"].clone());
        let output = result["output"].as_str().unwrap();
        assert!(
            result["ok"] == true && output.contains(answer) && output.contains(&format!("run: {sample}")),
            "{output}"
        );

        let added = edited(&text, &actions[1]["edit"]["changes"][editor.uri("a.hae")]);
        assert_eq!(added, text.replace("  theorem", &format!("  /// run: {sample}\n  theorem")));
        editor.change("a.hae", json!([{ "text": added }]));
        let actions = editor.request("textDocument/codeAction", editor.at(&added, "theorem |t"));
        assert_eq!(items(&actions, "title"), [format!("Run t {sample}")]);
    }
}

#[test]
fn a_run_can_be_cancelled() {
    let text = "def spin(n) := match n { 0 => 0, S(m) => if forall i < 10^18. i < i + n then 1 else 2 };
                theorem slow : forall n. exists m. m = spin(n) := fun n => (spin(n), refl);";
    let mut editor = Editor::on(text);
    let call = json!({ "uri": editor.uri("a.hae"), "theorem": "slow", "arguments": "1" });
    let run = editor.ask("workspace/executeCommand", json!({ "command": "hae.run", "arguments": [call] }));
    editor.request("textDocument/documentSymbol", editor.at(text, "def"));
    editor.notify("$/cancelRequest", json!({ "id": run }));
    let output = editor.response(run)["result"]["output"].take();
    assert!(output.as_str().unwrap().contains("was stopped"), "{output}");
}
