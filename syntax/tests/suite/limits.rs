//! Deep nesting is parsed and formatted up to the limit, and refused past it.

use hae_syntax::{Arena, DEFAULT_MAX_NESTING, ErrorKind, Spelling, format, parse_expression};

/// What comes before and after the inner part, for each way to nest.
const CONSTRUCTS: [(&str, &str); 15] = [
    ("(", ")"),
    ("S(", ")"),
    ("(p, ", ")"),
    ("~", ""),
    ("~(", ")"),
    ("A -> ", ""),
    ("(A -> ", ")"),
    ("", " + 1"),
    ("", ".1"),
    ("", "(a)"),
    ("forall x. ", ""),
    ("fun x => ", ""),
    ("if D then 0 else ", ""),
    ("{ have h := ", "; h }"),
    ("cases h { left(a) => ", " }"),
];

fn nest((before, after): (&str, &str), depth: usize) -> String {
    format!("{}x{}", before.repeat(depth), after.repeat(depth))
}

#[test]
fn the_default_limit_admits_a_hundred_thousand_levels() {
    for construct in CONSTRUCTS {
        let text = nest(construct, 100_000);
        assert_eq!(parse_expression(&text, &Arena::new(), DEFAULT_MAX_NESTING).err(), None, "{construct:?}");
    }
}

#[test]
fn every_construct_counts_against_the_limit() {
    let pattern = format!("fun {} => p", nest(("(a, ", ")"), 101));
    for text in CONSTRUCTS.map(|construct| nest(construct, 101)).into_iter().chain([pattern]) {
        let error = parse_expression(&text, &Arena::new(), 100).unwrap_err();
        assert_eq!((error.kind, error.message.contains("--max-nesting")), (ErrorKind::NestingLimit, true));
    }
}

#[test]
fn formatting_deep_nesting_gives_proportional_output() {
    for construct in CONSTRUCTS {
        let text = format!("def deep := {};", nest(construct, 3_000));
        let formatted = format(&text, Spelling::Keep, DEFAULT_MAX_NESTING).unwrap();
        assert!(formatted.len() < 50 * text.len(), "{construct:?}");
    }
}
