//! Random files that parse, with every form, and with random layout and comments.

use hae_syntax::Lexer;
use proptest::prelude::*;
use proptest::sample::select;

const LEAVES: &[&str] = &[
    "x",
    "h'",
    "a_rather_long_name_for_a_hypothesis",
    "推移律",
    "m::true",
    "0",
    "1_000",
    "_",
    "?",
    "true",
    "⊥",
    "h.2.1",
    "by arith",
    "f[]",
    "[]",
    "t.3.12",
    "length[A := (Int, List(Bool))]",
];

/// Each `$` stands for an expression.
const FORMS: &[&str] = &[
    "($)",
    "~$",
    "-$",
    "$ + $ - $",
    "$ * $",
    "$ ^ $",
    "$ -> $ → $",
    "$ /\\ $ \\/ $",
    "($ <-> $)",
    "($ <= $)",
    "f($)",
    "function($, $, $,)",
    "($)($).1",
    "t[f := $, c := $]",
    "($, $)",
    "($ : $)",
    "forall a b: Int, i < n + 1. $",
    "∃ k: ℕ. $",
    "fun x: Int, (a, (b, _)) => $",
    "if $ then $ else $",
    "if h : $ then $ else $",
    "(let y: Int := $ in $)",
    "match $ as h { 0 => $, S(m) => $ }",
    "match $ { }",
    "cases $ { left(a, b) => $, right(c) => $, }",
    "induction l { nil => $, cons(x, rest), ih => $ }",
    "strong_induction n, ih => $",
    "strong_induction a, b, ih decreasing $ => $",
    "unfold f($)",
    "calc { a = ($) := $; _ < b := $ }",
    "{ $ }",
    "{ have (a, b) : $ := $; $ }",
    "{ let y := $; have h := $; rewrite $ at h; $; }",
    "by arith [$, $]",
    "[$]",
    "[$, $, $,]",
    "[$, $, ..$]",
    "$ ++ $ ++ $",
    "($, $, $).3",
    "($ : List((Nat, m::T)))",
    "forall l: List(Int), p q: (Nat, Bool). $",
    "(let (q, (r, _)): Pair(Nat) := $ in $)",
    "{ let (a, b) := $; $ }",
    "match $ { 0 | 1 => $, m + 2 | S(S(m)) => $, -3 => $ }",
    "match $ { [] | [_] => $, [(a, true), m::c(0 | 1, nil()), ..rest] => $, [x, .._] => $, }",
    "match $, $ { add, [b, a, ..r] => $, _, _ => $ }",
    "match $, $ as g, h { 0, _ | _, 0 => $, (a, false), S(b) | b + 2 => $ }",
    "induction f($, $) { _ => $ }",
    "induction { (a, b) => $ }",
];

const DECLARATIONS: &[&str] = &[
    "import std.induction;",
    "import \"a b.hae\";",
    "data T = | leaf | node(T, Nat, m::U,);",
    "param p(Nat, Int): Prop;",
    "def d(a b: Int, n): Int decreasing $ := $;",
    "data Tree(A, B) = leaf | node(Tree(A, B), (A, List(B)), Bool);",
    "param A: Sort;",
    "param key(List(A), (A, Int)): Option(A);",
    "sort Word := List(Letter);",
    "sort Pair(A) := (A, A);",
    "def map(f: A -> B, g h: (A, Nat) → Prop, l: List(A)): List(B) := $;",
    "def ack(m, n) decreasing ($, $) := $;",
    "def q(l) decreasing ($) by auto [$, $] := $;",
    "def even(n): Bool := ($) and odd(n): Bool decreasing n := $;",
    "theorem b(f: Nat -> Int, a b, l: List, h: $) : $ := $;",
    "pred P := $;",
    "theorem t : $ := $;",
    "/// Documented.\ntheorem u : $ := { $ }",
];

const GAPS: &[&str] =
    &[" ", "\n", "\n\n\n\t", " /* a */ ", " // b\n", "\n\n/// c  \n\n", "/* d\n /* e */ */", "\n/* f */"];

fn filled(forms: &'static [&str], part: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    (select(forms), prop::collection::vec(part, 4))
        .prop_map(|(form, parts)| parts.iter().fold(form.to_owned(), |text, part| text.replacen('$', part, 1)))
}

/// A file whose only comments are documentation.
pub fn plain_file() -> impl Strategy<Value = String> {
    let expression = select(LEAVES).prop_map(str::to_owned).prop_recursive(4, 400, 2, |part| filled(FORMS, part));
    prop::collection::vec(filled(DECLARATIONS, expression), 1..3).prop_map(|declarations| declarations.join("\n"))
}

pub fn file() -> impl Strategy<Value = String> {
    let gaps = prop::collection::vec((any::<prop::sample::Index>(), select(GAPS)), 0..8);
    (plain_file(), gaps).prop_map(|(mut text, gaps)| {
        for (place, gap) in gaps {
            let tokens = Lexer::new(&text).filter(|token| !token.kind.is_comment());
            let ends: Vec<_> = tokens.map(|token| token.span.end as usize).collect();
            text.insert_str(*place.get(&ends), &format!(" {gap}"));
        }
        text
    })
}
