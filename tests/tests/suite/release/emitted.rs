//! The interfaces of emitted modules. They are compared by tokens, so layout and the names of variables are free.

use std::fs;

use hae_tests::words;

use super::record::verify;
use super::releases;
use crate::emitted::toolchain::Target;

/// What a caller uses beside the theorem's own function.
const HELPERS: [&str; 7] = ["learn", "newKnowledge", "new_knowledge", "new-knowledge", "direct", "new", "of"];

/// A probe is a call of `hae extract` that starts with the file, the theorem, `--to` and the language.
#[test]
fn modules_keep_their_signatures_and_types() {
    verify("emitted.txt", |scratch, call| {
        let words = words(call);
        let (theorem, language) = (&words[2], &words[4]);
        let module = scratch.hae(&words).exits(0).stdout;
        let tokens = tokens(&module, language);
        // A name that clashes gets a number.
        let is_offered = |name: &str| [theorem, &format!("{theorem}_1")].iter().any(|it| *it == name);
        let is_offered = |name: &str| is_offered(name) || HELPERS.contains(&name);
        let facts: Vec<_> =
            (0..tokens.len()).flat_map(|start| declaration(&tokens[start..], language, is_offered)).collect();
        assert!(facts.iter().any(|fact| fact.contains(theorem.as_str())), "`{call}` has no function:\n{module}");
        facts
    });
}

/// What the declaration that `tokens` start with offers, if they start with one.
fn declaration(tokens: &[&str], language: &str, is_offered: impl Fn(&str) -> bool) -> Vec<String> {
    let before = |ends: &[&str]| &tokens[..=tokens[1..].iter().take_while(|token| !ends.contains(token)).count()];
    let through = |end| &tokens[..=before(&[end]).len()];
    let head = match (language, tokens) {
        ("haskell", ["module", ..] | ["instance", "Show", ..]) => before(&["where"]),
        ("haskell", ["type", "Nat", ..]) => &tokens[..4],
        ("haskell", ["data", "Knowledge", ..]) | ("rust", ["struct", "Knowledge", ..]) => &tokens[..2],
        ("haskell", ["data", ..]) => {
            let constructors = before(&["deriving"]).len();
            &tokens[..=constructors + tokens[constructors..].iter().position(|&token| token == ")").unwrap()]
        }
        ("haskell", [name, "::", ..]) if is_offered(name) => before(&[name]),
        ("ocaml", ["type", "knowledge", ..] | ["exception", _, "let" | "type", ..]) => &tokens[..2],
        ("ocaml", ["type", ..]) => before(&["type", "exception", "let", "module"]),
        ("ocaml", ["let" | "rec" | "and", name, ..]) if is_offered(name) => &before(&["="])[1..],
        ("scheme", ["library", ..]) => through(")"),
        ("scheme", ["export", ..]) => {
            return before(&[")"])
                .iter()
                .filter(|name| is_offered(name))
                .map(|name| format!("export {name}"))
                .collect();
        }
        ("scheme", ["define", "(", name, ..]) if is_offered(name) => {
            return vec![format!("{name} takes {}", before(&[")"]).len() - 3)];
        }
        ("rust", ["derive", ..]) => {
            let name = tokens[before(&["enum", "struct"]).len() + 1];
            let traits = before(&[")"])[2..].iter().filter(|&&token| token != ",");
            return traits.filter(|_| name != "Table").map(|derived| format!("{name} derives {derived}")).collect();
        }
        ("rust", ["impl", "std", ..]) => before(&["{"]),
        ("rust", ["enum", ..]) => through("}"),
        ("rust", ["pub", "type", ..]) => before(&[";"]),
        ("rust", ["pub", "fn", name, ..]) if is_offered(name) => before(&["{"]),
        _ => return Vec::new(),
    };
    let is_free = |index: usize| match head[index..] {
        [",", ")" | "}" | ">", ..] | ["mut", _, ":", ..] => true,
        [name, ":", ..] => name != ")",
        ["|", ..] => head[index - 1] == "=",
        _ => false,
    };
    vec![(0..head.len()).filter(|&index| !is_free(index)).map(|index| head[index]).collect::<Vec<_>>().join(" ")]
}

/// The words and symbols of a module, without its comments.
fn tokens<'a>(mut text: &'a str, language: &str) -> Vec<&'a str> {
    let (opening, closing) = match language {
        "haskell" => ("--", "\n"),
        "ocaml" => ("(*", "*)"),
        "scheme" => (";", "\n"),
        _ => ("//", "\n"),
    };
    let in_word = |c: char| c.is_alphanumeric() || "_'.".contains(c) || c == '-' && language == "scheme";
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        if text.starts_with(opening) {
            text = text.split_once(closing).map_or("", |(_, rest)| rest);
            continue;
        }
        let length = match first {
            _ if in_word(first) => text.find(|c| !in_word(c)).unwrap_or(text.len()),
            _ if text.starts_with("->") || text.starts_with("::") => 2,
            _ => first.len_utf8(),
        };
        let (token, rest) = text.split_at(length);
        tokens.extend((!first.is_whitespace()).then_some(token));
        text = rest;
    }
    tokens
}

#[test]
#[ignore = "needs ghc, ocamlfind, zarith, scheme and cargo"]
fn programs_that_call_a_module_still_compile_and_run() {
    for release in releases("callers") {
        let theorems = release.join("files/interfaces.hae");
        for target in [Target::Haskell, Target::Ocaml, Target::Scheme, Target::Rust] {
            let caller = fs::read_to_string(release.join("callers/valley").with_extension(target.extension())).unwrap();
            let built = target.with_user(&[theorems.to_str().unwrap(), "valley"], "valley", &caller);
            assert_eq!(built.run(&[""; 0]).exits(0).stdout, "100\n", "{target:?}");
        }
    }
}
