//! The formatter's layout, and the properties that make it safe to run.

use hae_syntax::{DEFAULT_MAX_NESTING, FormatError, Lexer, Spelling, format};
use proptest::prelude::*;

use crate::{generator, structure};

fn formatted(text: &str, spelling: Spelling) -> String {
    format(text, spelling, DEFAULT_MAX_NESTING).unwrap_or_else(|error| panic!("{error:?} in\n{text}"))
}

fn comments(text: &str) -> Vec<&str> {
    Lexer::new(text).filter(|token| token.kind.is_comment()).map(|token| text[token.span.range()].trim_end()).collect()
}

#[test]
fn the_layout_is_recovered_from_single_lines() {
    let expected = include_str!("layout.hae");
    let squeezed = expected.replace("\n  ", "\n").replace("  ", "").replace(",\n", ", ").replace("{\n", "{");
    assert_eq!(formatted(&squeezed.replace(":=\n", ":=").replace("=>\n", "=>"), Spelling::Keep), expected);
}

#[test]
fn an_operator_after_a_comment_stays_with_its_operand() {
    let expected = include_str!("comments.hae");
    for text in [expected, &expected.replace("\n  ", "\n").replace("*/", "*/ ")] {
        assert_eq!(formatted(text, Spelling::Keep), expected);
    }
}

/// At some width the body would fit on a line of its own, but not after the `=>` that a comment has put there.
#[test]
fn a_body_after_a_comment_is_laid_out_alike_at_every_width() {
    for width in 70..120 {
        let text = format!("def a := match x {{ x // why\n => match y {{ 0 => {}, _ => 1 }} }};", "z".repeat(width));
        let once = formatted(&text, Spelling::Keep);
        assert_eq!(formatted(&once, Spelling::Keep), once);
    }
}

#[test]
fn a_comment_that_ends_unseen_gets_an_ordinary_line_end() {
    for end in ["\u{2028}", "\u{2029}", "\u{85}", "\r"] {
        let text = format!("pred P := // not{end} false -> x\\u{{fe0f}} = y\u{fe0f};\n");
        assert_eq!(formatted(&text, Spelling::Keep), "pred P := // not\n  false -> x\\u{fe0f} = y\u{fe0f};\n");
    }
}

#[test]
fn spacing_and_separators_are_regular() {
    for (text, expected) in [
        ("", ""),
        ("\n\n// only\n\n\n// comments  ", "// only\n\n// comments\n"),
        ("def f(a,b:Int,):Int:=a- -b;def g:=m::f (1);", "def f(a, b: Int): Int := a - -b;\ndef g := m::f(1);\n"),
        (
            "theorem t:forall x<2.1<=x:={(by arith[h.1]:A)}",
            "theorem t : forall x < 2. 1 <= x := { (by arith [h.1] : A) };\n",
        ),
        ("def a := 1;  // one\r\n/* two\n*/ def b:=−2;", "def a := 1; // one\r\n/* two\r\n*/\r\ndef b := -2;\r\n"),
    ] {
        assert_eq!(formatted(text, Spelling::Keep), expected);
    }
}

#[test]
fn spellings_convert_both_ways_but_not_in_comments_or_names() {
    let ascii = "pred P(z: Int) := forall n. ~(n * 2 != m::exists) -> true; // forall ∀\n";
    let unicode = "pred P(z: ℤ) := ∀ n. ¬(n · 2 ≠ m::exists) → ⊤; // forall ∀\n";
    assert_eq!(formatted(ascii, Spelling::Unicode), unicode);
    assert_eq!(formatted(unicode, Spelling::Ascii), ascii);
    assert_eq!(formatted(unicode, Spelling::Keep), unicode);
}

#[test]
fn a_text_with_errors_is_refused() {
    let result = format("def a := (; def b := );", Spelling::Keep, 99);
    assert!(matches!(result, Err(FormatError::Syntax(errors)) if errors.len() == 2));
}

proptest! {
    #[test]
    fn formatting_keeps_the_tree_and_the_comments_and_is_idempotent(
        text in generator::file(),
        spelling in prop::sample::select(&[Spelling::Keep, Spelling::Ascii, Spelling::Unicode][..]),
    ) {
        let once = formatted(&text, spelling);
        prop_assert_eq!(structure(&once), structure(&text));
        prop_assert_eq!(comments(&once), comments(&text));
        prop_assert!(once.lines().all(|line| line == line.trim_end()));
        let lines: Vec<_> = once.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        let is_alone = |line: &str| "<-> -> \\/ /\\ = != < <= > >= + * / % ^ , . : := => | then in".split(' ').any(|it| it == line);
        let is_comment = |line: &str| line.starts_with("//") || line.starts_with("/*");
        prop_assert!(lines.windows(2).all(|pair| !is_alone(pair[0]) || is_comment(pair[1])), "{}", once);
        prop_assert_eq!(formatted(&once, spelling), once);
    }
}
