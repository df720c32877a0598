//! Warnings: where a file may show one statement and prove another.

use hae_elab::{Checker, Module, Options, Source};
use hae_notation::Printer;

use crate::{Files, assert_accepted, check, check_with, faults};

const OTHER: (&str, &str) = ("other.hae", "def S(n) := n; data Side = left | right; def twice(n) := n + n;");

/// The code and the marked text of each warning.
fn doubts(module: &Module) -> Vec<(&'static str, String)> {
    module.warnings().iter().map(|it| (it.code, it.source.text[it.span.range()].to_owned())).collect()
}

#[track_caller]
fn assert_warns(text: &str, code: &str, marked: &[&str]) {
    let module = check_with(text, &[OTHER]);
    assert_accepted(&module);
    let expected: Vec<_> = marked.iter().map(|marked| (code, (*marked).to_owned())).collect();
    assert_eq!(doubts(&module), expected, "{text:?}");
}

/// The statement of `t` as it is printed, which has to parse back.
fn printed(module: &Module) -> String {
    let statement = module.lookup("t").unwrap().theorem().unwrap().statement();
    let printed = Printer::new(&module.names(), &[]).print(statement);
    assert_eq!(module.expression("<printed>", &printed, None).unwrap(), *statement, "{printed}");
    printed
}

#[test]
fn every_invisible_character_in_a_name_is_warned_of_and_escaped_or_else_refused() {
    let mut warned = 0;
    let ranges = [0xad..=0xad, 0x34f..=0x34f, 0x61c..=0x61c, 0x115f..=0x1160, 0x17b4..=0x17b5, 0x180b..=0x180f];
    let more = [0x200b..=0x200f, 0x202a..=0x202e, 0x2060..=0x206f, 0x3164..=0x3164, 0xfe00..=0xfe0f, 0xfeff..=0xfeff];
    let last = [0xffa0..=0xffa0, 0xfff0..=0xfff8, 0x1bca0..=0x1bca3, 0x1d173..=0x1d17a, 0xe0000..=0xe01ff];
    for c in [&ranges[..], &more, &last].concat().into_iter().flatten().filter_map(char::from_u32) {
        let module = check(&format!("pred fal{c}se := true; theorem t : fal{c}se := trivial;"));
        if module.diagnostics().is_empty() {
            assert_eq!(doubts(&module), [("invisible-character", format!("fal{c}se"))]);
            assert_eq!(printed(&module), format!("fal{}se", c.escape_unicode()));
            warned += 1;
        }
    }
    assert!(warned > 256, "{warned}");
}

#[test]
fn an_escape_is_the_same_name_and_gets_no_warning() {
    let text = "def \\u{3164}(x\\u{FE0F}', x') := x\\u{0fe0f}'; theorem t : \\u{3164}(1, 2) = 1 := refl;";
    assert_warns(text, "", &[]);
    assert_warns(&text.replacen("\\u{3164}", "\u{3164}", 1), "invisible-character", &["\u{3164}"]);
    assert_eq!(check("def a\u{200d} := 1;").lookup("a\u{200d}").unwrap().name(), "a\\u{200d}");
    for visible in ["def a\\u{41} := 1;", "def a\\u{200b}b := 1;", "def \\u{fe0f} := 1;", "def a\\u{fe0f := 1;"] {
        assert_eq!(faults(&check(visible))[0].0, "syntax", "{visible}");
    }
}

#[test]
fn goals_and_errors_escape_a_name() {
    let module = check(
        "theorem t : forall x, x\u{fe00}. x = x\u{fe00} -> false := fun x, x\u{fe00}, h\u{fe00} => ?;
         def a(n\u{fe00}): Int := n\u{fe00}; def b := c\u{fe00}; def d e\u{fe00} := 1;",
    );
    let diagnostics = module.diagnostics();
    assert_eq!(diagnostics[0].notes[..4], ["x: Nat", "x\\u{fe00}: Nat", "h\\u{fe00} : x = x\\u{fe00}", "goal: false"]);
    assert!(diagnostics[0].notes[4].ends_with("at x = 0, x\\u{fe00} = 0"));
    for (diagnostic, name) in diagnostics[1..].iter().zip(["n", "c", "e"]) {
        assert!(diagnostic.message.contains(&format!("`{name}\\u{{fe00}}`")), "{}", diagnostic.message);
    }
    assert_eq!(diagnostics.len(), 4);
}

#[test]
fn a_name_that_is_another_word_in_other_letters() {
    let code = "look-alike-name";
    assert_warns("pred ｆalse := true; theorem t : ｆalse := trivial;", code, &["ｆalse"]);
    assert_warns("def 𝑆(n) := n; def reﬂ := 0;", code, &["𝑆", "reﬂ"]);
    assert_warns("def a(x₁, 𝑓) := x₁ + 𝑓; def x1 := 1; def f := 2;", code, &["x₁", "𝑓"]);
    assert_warns("def ｔwo := 2; def tｗo := 3;", code, &["tｗo"]);
    assert_warns("def N(x₁: ℕ, x₂: Nat, 𝑓: ℤ, é, e, x’) := x₁ + x₂ + e\u{301} + x'; // x1 ｆalse", code, &[]);
}

#[test]
fn invisible_characters_outside_names() {
    let code = "invisible-character";
    assert_warns("theorem t : forall a\u{200b}b. a = a := fun a, b => refl;", code, &["a\u{200b}b"]);
    assert_warns("/* a *\u{200b}/ def a := 1; /\u{ad}* b */", code, &["*\u{200b}/"]);
    assert_warns("def a := 1; // \u{1b}[2K", code, &["\u{1b}"]);
    let module = check_with("import \"a\u{200d}.hae\";", &[("a\u{200d}.hae", "")]);
    assert_eq!(doubts(&module), [(code, "\"a\u{200d}.hae\"".to_owned())]);
    assert_warns("\u{feff}def\u{200b} a :=\u{200b}1; // ✔\u{fe0f} hy\u{ad}phen\n/* 👩\u{200d}🔬 */ \u{c}\n", code, &[]);
}

#[test]
fn a_comment_that_does_not_end_where_it_seems_to() {
    let code = "unseen-line-end";
    let text = |end: &str| format!("theorem t : // not{end} false ->\n  1 = 2 := by arith;\n");
    for end in ["\u{2028}", "\u{2029}", "\u{85}", "\r"] {
        assert_warns(&text(end), code, &["// not"]);
        assert_warns(&text(end).replace('\n', "\r\n"), code, &["// not"]);
        assert_warns(&text(end).replace("//", "///"), code, &["/// not"]);
    }
    for end in ["\n", "\r\n", "\r", "\r\r\n"] {
        assert_warns(&text("\n").replace('\n', end), code, &[]);
    }
    assert_warns(&text("\u{2028}").replace('\n', "\r"), code, &["// not"]);
    assert_warns("theorem t : // not\u{c} false ->\n 1 = 1 := refl; // page\u{c}\n", code, &["\u{c}"]);
    assert_warns("/* a\u{2028}b */ def a :=\u{2028}1; // last", code, &[]);
}

#[test]
fn a_carriage_return_that_makes_a_terminal_hide_the_start_of_its_line() {
    let code = "unseen-line-end";
    for text in [
        "theorem t : false ->\r1 = 2 := by arith;\n",
        "theorem t : false -> /* a\r\r b */ 1 = 2 := by arith;\r\n",
        "def a := 1; // one\ndef b := 2;\r           \n",
    ] {
        assert_warns(text, code, &["\r"]);
        assert_warns(&text.replace('\n', "\r"), code, &[]);
    }
    assert_warns("\rdef a := 1;\n\rdef b := /* \r\n */ 2;\r\r\ndef c := 3;\r", code, &[]);
}

#[test]
fn an_import_that_shadows_a_built_in_name_in_use() {
    let code = "shadowed-built-in";
    let text = "import \"other.hae\"; theorem t : S(0) = 0 /\\ S(left_of(left)) = 1 := compute;";
    let text = text.replace("theorem", "def left_of(side: Side) := 1; theorem");
    assert_warns(&text, code, &["S", "left"]);
    assert_eq!(printed(&check_with(&text, &[OTHER])), "other::S(0) = 0 /\\ other::S(left_of(other::left)) = 1");
    for quiet in [
        "theorem t : other::S(0) < std::S(twice(0)) := compute;",
        "def S(n) := 7; theorem t : S(0) = 7 := refl;",
        "def f(n) := match n { 0 => 0, S(m) => m }; def g(S) := S;",
    ] {
        assert_warns(&format!("import \"other.hae\"; {quiet}"), code, &[]);
    }
    let disguised = check_with("import \"std.hae\"; def a := std::S(0);", &[("std.hae", OTHER.1)]);
    assert_eq!(doubts(&disguised), [(code, "std::S".to_owned())]);
    let unnameable = check_with("import \"a-b.hae\"; theorem t : S(0) = 0 := refl;", &[("a-b.hae", OTHER.1)]);
    assert_eq!((doubts(&unnameable).len(), &*printed(&unnameable)), (1, "S(0) = 0"));
}

#[test]
fn a_let_that_ends_before_its_name_is_used() {
    // Each `X` is an `x` that is warned of.
    for formula in [
        "let x := x + 1 in x = X + 1",
        "let x := 1 in 2 = X",
        "let x := 1 in let y := 2 in x + y /* */ < X",
        "0 = let x := 1 in x /\\ (1 + 1 = 2 /\\ X = 2) -> forall z. X = z",
        "let x := 1 in (x = 1) /\\ X = 2",
        "(let x := 1 in x) = x",
        "let x := 1 in (x = x /\\ x = 1)",
        "(let x := 1 in x = 1) /\\ x = 2",
        "let x := 1 in x = 1 /\\ forall x. x = 2",
        "let x := 1 in x = let x := 2 in x",
        "(if let x := 1 in x = 1 then x else 0) = x",
        "let y := 1 in y = x",
    ] {
        let text = format!("pred P(x) := {formula}; def x := 1; pred Q := {formula};");
        let module = check(&text.replace('X', "x"));
        assert_accepted(&module);
        let found: Vec<_> = module.warnings().iter().map(|it| (it.code, it.span.start as usize)).collect();
        assert_eq!(found, text.match_indices('X').map(|(at, _)| ("let-ended", at)).collect::<Vec<_>>(), "{formula}");
    }
    let proof = "fun x => { have h := calc { let x := 1 in x = 1 := refl; }; (by arith : x = x) }";
    assert_warns(&format!("theorem t : forall x. x = x := {proof};"), "", &[]);
    let unknown = check("pred P := let x := 1 in x = x;");
    assert!(unknown.diagnostics()[0].help.as_ref().unwrap().contains("a `let` ends") && unknown.warnings().is_empty());
}

#[test]
fn warnings_come_from_imports_survive_edits_and_do_not_depend_on_threads() {
    let files = [OTHER, ("doubtful.hae", "def a\u{fe0f} := 1;")];
    let theorem = |n| format!("theorem t{n} : forall x. let x := x + {n} in x = S(x) + {n} := by arith;\n");
    let text = format!("import \"other.hae\"; import \"doubtful.hae\";\n{}", (0..20).map(theorem).collect::<String>());
    let places = |module: &Module| -> Vec<_> {
        module.warnings().into_iter().map(|it| (it.source.name.clone(), it.code, it.span, it.related)).collect()
    };
    let mut checker = Checker::new(Options { editor: true, jobs: 4, ..Options::default() });
    let unshadowed = text.replace("import \"other.hae\";", "").replace("S(x)", "x");
    for (text, count) in [(&text, 22), (&format!("// All moves.\n{text}"), 22), (&unshadowed, 21), (&text, 22)] {
        let (module, fresh) = (checker.check(Source::new("main.hae", text), &Files(&files)), check_with(text, &files));
        assert_accepted(&module);
        assert_eq!((places(&module), module.own_warnings().count()), (places(&fresh), count - 1));
        assert_eq!((&*places(&module)[0].0, places(&module).len()), ("doubtful.hae", count));
    }
}
