//! Precedence, and the forms that share a first token.

use hae_syntax::tree::{Annotation, ExpressionKind, Pattern, StatementKind};
use hae_syntax::{Arena, Parser, documentation, parse_expression, parse_expressions};

use crate::structure;

#[test]
fn operators_group_as_the_manual_says() {
    for (bare, grouped, wrong) in [
        ("a - b - c", "(a - b) - c", "a - (b - c)"),
        ("a / b * c", "(a / b) * c", "a / (b * c)"),
        ("a + b * c", "a + (b * c)", "(a + b) * c"),
        ("a ^ b ^ c", "a ^ (b ^ c)", "(a ^ b) ^ c"),
        ("-a ^ b", "-(a ^ b)", "(-a) ^ b"),
        ("-a / b", "(-a) / b", "-(a / b)"),
        ("a / -b * c", "(a / (-b)) * c", "a / -(b * c)"),
        ("~a = b", "~(a = b)", "(~a) = b"),
        ("~A /\\ B", "(~A) /\\ B", "~(A /\\ B)"),
        ("A /\\ B /\\ C", "A /\\ (B /\\ C)", "(A /\\ B) /\\ C"),
        ("A /\\ B \\/ C", "(A /\\ B) \\/ C", "A /\\ (B \\/ C)"),
        ("A \\/ B -> C", "(A \\/ B) -> C", "A \\/ (B -> C)"),
        ("A -> B -> C", "A -> (B -> C)", "(A -> B) -> C"),
        ("A -> B <-> C", "(A -> B) <-> C", "A -> (B <-> C)"),
        ("A /\\ forall x. B <-> C", "A /\\ (forall x. (B <-> C))", "(A /\\ forall x. B) <-> C"),
        ("2 * if D then a else b + 1", "2 * (if D then a else (b + 1))", "2 * (if D then a else b) + 1"),
        ("if D then a else b = c", "(if D then a else b) = c", "if D then a else (b = c)"),
        ("let x := a in x + 1 < c", "(let x := a in (x + 1)) < c", "let x := a in (x + 1 < c)"),
        ("forall x<n.1<=x", "forall x < (n). (1 <= x)", "forall x < n. 2 <= x"),
        ("forall x<f(n).2<=x", "forall x < (f(n)). (2 <= x)", "forall x < f(n). 1 <= x"),
        ("h.2.1(a)", "((h.2).1)(a)", "h.1.2(a)"),
        ("(fun x => p : A)", "((fun x => p) : A)", "fun x => (p : A)"),
        ("a<-b", "a < (-b)", "a <-> b"),
        ("f(a, (b,), 1_0,)", "f(a, b, 10)", "f(a, (b, 10))"),
    ] {
        let tree = |text| structure(&format!("def it := {text};"));
        assert_eq!(tree(bare), tree(grouped), "{bare}");
        assert_ne!(tree(bare), tree(wrong), "{bare}");
    }
}

#[test]
fn a_span_omits_its_own_parentheses_and_includes_those_of_its_parts() {
    let (text, arena) = ("((a + b) * (c))", Arena::new());
    let product = parse_expression(text, &arena, 99).unwrap();
    let ExpressionKind::Binary(_, sum, _) = product.kind else { panic!("{product:?}") };
    assert_eq!((&text[product.span.range()], &text[sum.span.range()]), ("(a + b) * (c)", "a + b"));
}

#[test]
fn binders_form_groups() {
    let arena = Arena::new();
    let formula = parse_expression("forall a b: Int, n, i j <= n + 1. A", &arena, 99).unwrap();
    let ExpressionKind::Quantified(_, [first, second, third], _) = formula.kind else { panic!("{formula:?}") };
    assert!(
        matches!((first.names, first.annotation), ([_, _], Annotation::Sort(sort)) if matches!(sort.kind, hae_syntax::tree::ExpressionKind::Name("Int")))
    );
    assert!(matches!((second.names, second.annotation), ([_], Annotation::None)));
    assert!(matches!((third.names, third.annotation), ([_, _], Annotation::Bound { strict: false, .. })));

    let function = parse_expression("fun n, a b: Int, (x, _) => p", &arena, 99).unwrap();
    let ExpressionKind::Fun(binders, _) = function.kind else { panic!("{function:?}") };
    assert_eq!(binders.iter().map(|binder| binder.sort.is_some()).collect::<Vec<_>>(), [false, true, true, false]);
    assert!(matches!(binders[3].pattern, Pattern::Tuple([_, _], _)));
}

#[test]
fn forms_that_start_alike_are_told_apart() {
    let arena = Arena::new();
    let kind = |text| parse_expression(text, &arena, 99).unwrap().kind;
    assert!(matches!(kind("if h : a < b then p else q"), ExpressionKind::If(it) if it.hypothesis.is_some()));
    assert!(matches!(kind("if h then p else q"), ExpressionKind::If(it) if it.hypothesis.is_none()));
    assert!(
        matches!(kind("{ let x := 1; p }"), ExpressionKind::Block([it], _) if matches!(it.kind, StatementKind::Let(_)))
    );
    assert!(matches!(kind("{ let x := 1 in x }"), ExpressionKind::Block([], _)));
    assert!(matches!(kind("induction n { 0 => p }"), ExpressionKind::Induction(it) if it.subject.is_some()));
    assert!(
        matches!(kind("induction { S(n), ih => p, }"), ExpressionKind::Induction(it) if it.subject.is_none() && it.arms[0].hypotheses.len() == 1)
    );
    assert!(matches!(kind("data::induction"), ExpressionKind::Qualified(it) if it.name.text == "induction"));
    let ExpressionKind::StrongInduction(it) = kind("strong_induction x, y, ih decreasing x + y => p") else { panic!() };
    assert_eq!((it.variables.len(), it.hypothesis.text, it.measure.is_some()), (2, "ih", true));
}

#[test]
fn lone_expressions_use_all_their_text() {
    let arena = Arena::new();
    assert_eq!(parse_expressions("1, cons(2, nil), -3", &arena, 99).unwrap().len(), 3);
    assert!(["", "1 2", "1;", "1, 2"].iter().all(|text| parse_expression(text, &arena, 99).is_err()));
}

#[test]
fn a_skipped_theorem_can_be_parsed_later() {
    let text = "/// One.\n// Aside.\n///   Two.\ntheorem a : A := m::def; //// Ruled off.\ndef b := 1;";
    let (arena, mut parser) = (Arena::new(), Parser::new(text, 99));
    let outline = parser.skip_theorem(&arena).unwrap();
    assert_eq!((outline.name.text, documentation(text, outline.documentation.unwrap())), ("a", "One.\n  Two.".into()));
    assert!(parser.skip_theorem(&arena).is_none());
    let next = parser.next_declaration(&arena).unwrap().declaration;
    assert_eq!((next.name().unwrap().text, next.documentation), ("b", None));
    let again = Parser::at(text, outline.span.start, 99).next_declaration(&arena).unwrap();
    assert_eq!((again.declaration.span, again.error), (outline.span, None));
}
