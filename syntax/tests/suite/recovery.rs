//! One mistake gives one error, at its place, and spares the declarations around it.

use hae_syntax::tree::DeclarationKind;
use hae_syntax::{Arena, LineIndex, Parser};
use proptest::prelude::*;

use crate::{errors, generator};

#[test]
fn each_mistake_is_named_once_on_its_own_line() {
    for (mistake, cause) in [
        ("theorem t : (true := trivial;", "expected `)`"),
        ("theorem t : true := trivial", "expected `;`"),
        ("theorem t : true :=", "before the next declaration"),
        ("theorem t : true := { have h := p; };", "must end with a proof"),
        ("theorem t : true := fun data => p;", "`data` is a reserved word"),
        ("theorem t : a < b < c := p;", "a < b /\\ b < c"),
        ("theorem t : A <-> B <-> C := p;", "cannot be chained"),
        ("theorem t : forall x, x = x := p;", "a `.` ends the binders"),
        ("theorem t : forall z: Int < 3. A := p;", "a sort or a bound"),
        ("theorem t : a == b := p;", "equality is written `=`"),
        ("theorem t : A && B := p;", "conjunction"),
        ("theorem t : A := h.0;", "counted from 1"),
        ("theorem t : A := p.", "ends with `;`"),
        ("theorem t : A := calc { A := p; };", "relate two terms"),
        ("lemma t : A := p;", "write `theorem`"),
        ("def t = 1;", "write `:=`"),
        ("def t := 1.5;", "whole number"),
        ("def t(n) := 2n;", "needs `*`"),
        ("def t() := 1;", "empty"),
        ("def t(m, n) := match m, n { 1 => 0, _ => 1 };", "needs 2 patterns"),
        ("def t(n) := match n { m if m < 3 => 0, _ => 1 };", "no guard"),
        ("def t(l) := match l { a ++ b => 0 };", "`[x, ..rest]`"),
        ("def t := [..l, 1];", "after the rest"),
        ("def t(n) := p(n) and q(n);", "conjunction is written"),
        ("data A = a(B) and B = b(A) | c;", "make them one sort"),
        ("pred A(p) := forall x < p.1. x = x;", "`(p.1)`"),
        ("sort A = Nat;", "write `:=`"),
        ("def def(n) := 1;", "reserved word"),
        ("param t: Nat -> Nat;", "`param f(Nat): Nat;`"),
        ("import \"a.hae;", "not closed"),
        ("// \u{202e} reversed", "U+202E"),
        ("def t := /* \u{2066} */ 1;", "U+2066"),
        ("import \"a\u{200f}.hae\";", "U+200F"),
    ] {
        let text = format!("def before := 1;\n{mistake}\ndef after := 2;");
        let [error] = &errors(&text)[..] else { panic!("{mistake}: {:?}", errors(&text)) };
        assert_eq!(LineIndex::new(&text).position(&text, error.span.start).line, 2, "{mistake}");
        assert!(format!("{error} {}", error.help.as_deref().unwrap_or("")).contains(cause), "{mistake}: {error:?}");
        let (arena, mut parser) = (Arena::new(), Parser::new(&text, 99));
        let last = std::iter::from_fn(|| parser.next_declaration(&arena)).last().unwrap();
        assert_eq!((last.declaration.name().unwrap().text, last.error), ("after", None), "{mistake}");
    }
}

#[test]
fn a_broken_declaration_keeps_its_names() {
    let mutual = ("def f(n) := (g(n) and g(n) := 1;", &["f", "g"][..]);
    for (text, expected) in
        [mutual, ("data T = a(Nat | b(T) | c;", &["T", "a", "b", "c"][..]), ("lemma l : A := p;", &["l"])]
    {
        let arena = Arena::new();
        let kind = Parser::new(text, 99).next_declaration(&arena).unwrap().declaration.kind;
        let DeclarationKind::Broken { names, .. } = kind else { panic!("{kind:?}") };
        assert_eq!(names.iter().map(|name| name.text).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn an_unclosed_comment_is_reported_where_it_opens() {
    let [error] = &errors("def a := 1; /* /* */ def b := 2;")[..] else { panic!() };
    assert_eq!(error.span.range(), 12..14);
}

proptest! {
    #[test]
    fn damage_gives_errors_in_order_and_inside_the_text(
        text in generator::file(),
        place in any::<prop::sample::Index>(),
        removed in 0_usize..9,
        inserted in "(\\PC|[(){};.\"/*]|def ){0,3}",
    ) {
        let start = text.floor_char_boundary(place.index(text.len()));
        let text = [&text[..start], &inserted, &text[text.floor_char_boundary(start + removed)..]].concat();
        let errors = errors(&text);
        prop_assert!(errors.iter().all(|error| text.get(error.span.range()).is_some()));
        prop_assert!(errors.is_sorted_by_key(|error| error.span.start));
    }
}
