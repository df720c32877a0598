//! What is printed parses back to the same expression, on generated terms in which every sort was stated.

use std::sync::{Arc, LazyLock};

use hae_elab::{Meaning, Module};
use hae_kernel::{Budget, Limits, evaluate};
use hae_notation::{Bracketed, Printer};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::{assert_accepted, check};

const PRELUDE: &str = "data List(A) = nil | cons(A, List(A));
    data Key = a | b | c(Nat) | d(Key, Bool);
    param A: Sort;
    param B: Sort;
    param n: Nat;
    param z: Int;
    param k: Key;
    param l: List(Nat);
    def append(l m: List(A)): List(A) := match l { [] => m, [x, ..r] => [x, ..append(r, m)] };
    def length(l: List(A)) := match l { [] => 0, [_, ..r] => length(r) + 1 };
    def first(l: List(A)): A := match l { [] => default, [x, .._] => x };
    def map(f: A -> B, l: List(A)): List(B) := match l { [] => [], [x, ..r] => [f(x), ..map(f, r)] };
    def even(n): Bool := match n { 0 => true, S(m) => half(m) = 0 } and half(n) := match n { 0 => 0, S(m) => if even(m) then 1 else 0 };";

static MODULE: LazyLock<Arc<Module>> = LazyLock::new(|| {
    let module = check(PRELUDE);
    assert_accepted(&module);
    module
});

#[derive(Clone, PartialEq)]
enum Sort {
    Named(&'static str),
    List(Box<Sort>),
    Pair(Box<Sort>, Box<Sort>),
}
use Sort::*;

const NAT: Sort = Named("Nat");
const BOOL: Sort = Named("Bool");

impl std::fmt::Display for Sort {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Named(name) => formatter.write_str(name),
            List(item) => write!(formatter, "List({item})"),
            Pair(first, second) => write!(formatter, "({first}, {second})"),
        }
    }
}

/// Writes source text by a list of choices. Where they run out, it takes the simplest.
struct Author {
    choices: std::vec::IntoIter<u8>,
    variables: Vec<(String, Sort)>,
}

impl Author {
    fn new(choices: Vec<u8>) -> Self {
        let parameters = [("n", NAT), ("z", Named("Int")), ("k", Named("Key")), ("l", List(NAT.into()))];
        Author { choices: choices.into_iter(), variables: parameters.map(|(name, sort)| (name.into(), sort)).into() }
    }

    fn choose(&mut self, count: usize) -> usize {
        usize::from(self.choices.next().unwrap_or(0)) % count
    }

    fn sort(&mut self, depth: usize) -> Sort {
        match self.choose(if depth == 0 { 5 } else { 8 }) {
            5 | 6 => List(self.sort(depth - 1).into()),
            7 => Pair(self.sort(depth - 1).into(), self.sort(depth - 1).into()),
            simple => Named(["Nat", "Int", "Bool", "Key", "A"][simple]),
        }
    }

    fn bind(&mut self, sort: &Sort) -> String {
        self.variables.push((format!("v{}", self.variables.len()), sort.clone()));
        self.variables[self.variables.len() - 1].0.clone()
    }

    fn term(&mut self, sort: &Sort, depth: usize) -> String {
        let outside = self.variables.len();
        let text = self.form(sort, depth);
        self.variables.truncate(outside);
        format!("({text} : {sort})")
    }

    fn form(&mut self, sort: &Sort, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.atom(sort) };
        let other = self.sort(1);
        match (self.choose(12), sort) {
            (0, _) => self.atom(sort),
            (1, _) => {
                format!("if {} then {} else {}", self.formula(depth), self.term(sort, depth), self.term(sort, depth))
            }
            (2, _) => {
                let value = self.term(&other, depth);
                format!("let {} := {value} in {}", self.bind(&other), self.term(sort, depth))
            }
            (3, _) => format!("{}.1", self.term(&Pair(sort.clone().into(), other.into()), depth)),
            (4, _) => {
                let value = self.term(&Pair(other.clone().into(), sort.clone().into()), depth);
                format!("let ({}, {}) := {value} in {}", self.bind(&other), self.bind(sort), self.term(sort, depth))
            }
            (5, _) => format!("first({})", self.term(&List(sort.clone().into()), depth)),
            (6, _) => {
                let (list, empty) = (self.term(&List(other.clone().into()), depth), self.term(sort, depth));
                format!("match {list} {{ [] => {empty}, [{}, .._] => {} }}", self.bind(&other), self.term(sort, depth))
            }
            (7 | 8, Named("Nat")) => format!("length({})", self.term(&List(other.into()), depth)),
            (_, Named("Nat" | "Int")) => format!("{} - {}", self.term(sort, depth), self.term(sort, depth)),
            (_, Named("Bool")) => self.formula(depth),
            (_, Named("Key")) => format!("d({}, {})", self.term(sort, depth), self.term(&BOOL, depth)),
            (7, List(_)) => format!("{} ++ {}", self.term(sort, depth), self.term(sort, depth)),
            (8 | 9, List(item)) => {
                let list = self.term(&List(other.clone().into()), depth);
                format!("map(fun {} => {}, {list})", self.bind(&other), self.term(item, depth))
            }
            (_, List(item)) => format!("[{}, ..{}]", self.term(item, depth), self.term(sort, depth)),
            (_, Pair(first, second)) => format!("({}, {})", self.term(first, depth), self.term(second, depth)),
            _ => self.atom(sort),
        }
    }

    fn atom(&mut self, sort: &Sort) -> String {
        let variables = self.variables.iter().filter(|(_, own)| own == sort).map(|(name, _)| name.as_str());
        let constants: &[&str] = match sort {
            Named("Nat") => &["2"],
            Named("Int") => &["2", "3", "-1"],
            Named("Bool") => &["true", "false"],
            _ => &["default"],
        };
        let all: Vec<String> = constants.iter().copied().chain(variables).map(String::from).collect();
        all[self.choose(all.len())].clone()
    }

    fn formula(&mut self, depth: usize) -> String {
        let (sort, outside, less) = (self.sort(2), self.variables.len(), depth.saturating_sub(1));
        let text = match self.choose(if depth == 0 { 3 } else { 7 }) {
            0 | 1 => format!("{} = {}", self.term(&sort, depth), self.term(&sort, depth)),
            2 => format!("{} = true", self.term(&BOOL, less)),
            3 => format!("~{}", self.formula(less)),
            4 => format!("{} /\\ {}", self.formula(less), self.formula(less)),
            5 => format!("even({})", self.term(&NAT, less)),
            _ => {
                let limit = self.term(&NAT, less);
                format!("forall {} < {limit}. {}", self.bind(&NAT), self.formula(less))
            }
        };
        self.variables.truncate(outside);
        format!("({text})")
    }

    fn pattern(&mut self, sort: &Sort, depth: usize) -> String {
        let choice = self.choose(if depth == 0 { 2 } else { 7 });
        match (choice, sort) {
            (0, _) => "_".into(),
            (1, _) => self.bind(sort),
            (2..5, Named("Nat")) => ["0", "2", "9"][choice - 2].into(),
            (_, Named("Nat")) => format!("{} + {}", self.pattern(sort, 0), choice - 4),
            (_, Named("Bool")) => choice.is_multiple_of(2).to_string(),
            (2..4, Named("Key")) => ["a", "(a | b)"][choice - 2].into(),
            (4, Named("Key")) => format!("c({})", self.pattern(&NAT, 1)),
            (_, Named("Key")) => format!("d({}, {})", self.pattern(sort, depth - 1), self.pattern(&BOOL, 1)),
            (2 | 3, List(_)) => "[]".into(),
            (_, List(item)) => format!("[{}, ..{}]", self.pattern(item, depth - 1), self.pattern(sort, depth - 1)),
            _ => "_".into(),
        }
    }

    /// A `match` with nested patterns. It may have an arm that nothing reaches, or a case twice.
    fn matching(&mut self) -> String {
        let all = [("k", Named("Key")), ("l", List(NAT.into())), ("n", NAT), ("l ++ l", List(NAT.into()))];
        let start = self.choose(all.len());
        let subjects: Vec<_> = all.iter().cycle().skip(start).take(1 + self.choose(2)).collect();
        let mut text = format!("match {} {{ ", subjects.iter().map(|it| it.0).collect::<Vec<_>>().join(", "));
        for arm in 0..1 + self.choose(4) {
            let outside = self.variables.len();
            let patterns: Vec<_> = subjects.iter().map(|(_, sort)| self.pattern(sort, 2)).collect();
            let uses: String =
                self.variables.drain(outside..).map(|(name, _)| format!(" + length([{name}])")).collect();
            let body = if uses.is_empty() && self.choose(4) == 0 { "1".into() } else { format!("n + {arm}{uses}") };
            text += &format!("{} => {body}, ", patterns.join(", "));
        }
        text + ["_ => n * n }", "_ => 0 }"][self.choose(2)]
    }
}

/// The text in which a closed term or formula is shown, after checking that it is read as the same.
#[track_caller]
fn reprinted(source: &str) -> String {
    let expression = MODULE.expression("<source>", source, None).unwrap_or_else(|error| panic!("{source}: {error:?}"));
    let [_, text] = [false, true].map(|wants_brackets| {
        let text = Printer::new(&Bracketed(MODULE.names(), wants_brackets), &[]).print_sorted(&expression);
        let sort = Some(expression.sort()).filter(|sort| **sort == hae_kernel::Sort::Prop);
        let again = MODULE.expression("<printed>", &text, sort);
        assert!(
            again.as_ref().is_ok_and(|again| *again == expression),
            "{source}\n{text}\n{:?}",
            again.map(|it| Printer::default().brief(&it)).map_err(|it| it.message)
        );
        assert!(!text.contains("fails") && !text.contains("tuple"), "{text}");
        text
    });
    text
}

#[test]
fn the_new_forms_are_shown_as_they_were_written() {
    for text in [
        "[1, 2] ++ l ++ [n + 1, ..l] = (l ++ l) ++ []",
        "length[A := Int]([1]) = length([z, 1])",
        "([] : List(Key)) = []",
        "map(fun p => p.1, [(z, true)])",
        "map(length, [[k]])",
        "forall p: (Nat, Bool), i < (p.1). p.2 /\\ ~even(i)",
        "let (x, y) := (n, n < 2) in (y, x)",
        "match n { 0 | 1 => n, m + 2 => m }",
        "match l, n { [x, y, .._], 2 => x + y, _, _ => n * n }",
        "match l, k { [], a => n + 1, _, c(m) => m + 1, _, _ => n * n }",
        "match l ++ l { [100] => n + 1, _ => n * n }",
        "match k { d(a, true) => n + 1, _ => n * n }",
        "match l { [_ + 2, .._] => n + 1, [S(x), ..r] => x + length(r), _ => n * n }",
        "match k { a => n = 0, _ => n < 2 }",
        "(default : A) = default",
    ] {
        assert_eq!(reprinted(text), text);
    }
}

proptest! {
    #[test]
    fn terms_parse_back(choices in vec(any::<u8>(), 0..200)) {
        let mut author = Author::new(choices);
        let sort = author.sort(2);
        reprinted(&author.term(&sort, 3));
        reprinted(&author.formula(2));
    }
}

/// Rows are recovered from a tree, which does not always tell their order. They must then still give the same values.
#[test]
fn nested_patterns_keep_their_values_and_nearly_always_their_tree() {
    let parameters = ["k", "l", "n"].map(|name| match MODULE.find(name).and_then(|it| it.meaning()) {
        Some(Meaning::Parameter(parameter)) => parameter.clone(),
        _ => unreachable!(),
    });
    let read =
        |texts: &[&str]| texts.iter().map(|it| MODULE.expression("<value>", it, None).unwrap()).collect::<Vec<_>>();
    let keys =
        read(&["a", "b", "c(0)", "c(2)", "c(9)", "d(a, true)", "d(b, false)", "d(c(9), true)", "d(d(a, true), true)"]);
    let lists = read(&["[]", "[0]", "[1]", "[2]", "[9]", "[0, 2]", "[2, 0]", "[9, 9]", "[3, 1, 0]"]);
    let numbers = read(&["0", "1", "2", "3", "9"]);

    let (mut runner, mut counts) = (TestRunner::deterministic(), [0; 3]);
    for _ in 0..2_000 {
        let source = Author::new(vec(any::<u8>(), 60).new_tree(&mut runner).unwrap().current()).matching();
        let Ok(term) = MODULE.expression("<source>", &source, None) else { continue };
        let text = Printer::new(&MODULE.names(), &[]).print(&term);
        if text.contains("fails") {
            counts[2] += 1;
            continue;
        }
        let again = MODULE.expression("<printed>", &text, None).unwrap_or_else(|it| panic!("{text}: {}", it.message));
        counts[usize::from(again != term)] += 1;
        for key in keys.iter().filter(|_| again != term) {
            for (list, number) in lists.iter().flat_map(|list| numbers.iter().map(move |number| (list, number))) {
                let (budget, values) =
                    (&mut Budget::new(Limits::default()), [key.clone(), list.clone(), number.clone()]);
                let [one, other] = [&term, &again].map(|it| {
                    evaluate(&it.instantiate_parameters(&parameters, &values, budget).unwrap(), budget).unwrap()
                });
                assert_eq!(one, other, "{source}\n{text}");
            }
        }
    }
    let [same, other_tree, unrecognised] = counts;
    assert!(same > 1_000 && other_tree * 100 < same && unrecognised * 400 < same, "{counts:?}");
}
