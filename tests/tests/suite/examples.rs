//! The commands in the examples' headers give the right answers.

use std::fs;
use std::path::Path;

use hae_elab::{Checker, Options, Source};
use hae_tests::{hae, sources, words};

/// For each theorem that a header runs, its first witnesses.
const ANSWERS: &[(&str, &[&str])] = &[
    (
        "compiled",
        &["cons(load, cons(push(2), cons(add, cons(load, cons(push(7), cons(subtract, cons(multiply, nil)))))))"],
    ),
    ("computed", &["-18"]),
    ("convex_angle_of_points", &["5", "3", "4"]),
    ("convex_angle_of_roots", &["5", "3", "4"]),
    ("decide", &[]),
    ("evaluate", &["next(zero)"]),
    ("warshall", &["cons(0, cons(3, cons(1, cons(5, cons(2, cons(6, cons(7, nil)))))))"]),
    ("dickson", &["7", "8"]),
    ("fibonacci", &["6765"]),
    ("neighbours", &["354224848179261915075", "573147844013817084101"]),
    ("gcd_is_combination", &["21"]),
    ("no_descent", &["105"]),
    ("two_in_one_hole", &["10", "0"]),
    ("decimals_repeat", &["7", "1"]),
    ("sorts", &["cons(1, cons(1, cons(2, cons(3, cons(4, cons(5, cons(6, cons(9, nil))))))))"]),
    ("root", &["31"]),
    ("indexed", &["node(node(leaf, 1, false, leaf), 2, true, node(leaf, 3, true, leaf))"]),
    ("searched", &["some(cons(20, cons(21, nil)))"]),
    ("maximal_segment", &["2", "7", "8"]),
    ("tested_early", &["1000000"]),
    ("not_identity", &["1"]),
    ("three_equal", &["3", "4", "5"]),
    ("party", &["0", "2", "5"]),
    ("divides_later", &["15", "20", "1"]),
    ("digits_embed", &["90", "94"]),
    ("two_equal_cells", &["1", "2"]),
    ("no_descent_by_doubling", &["1023"]),
];

#[test]
fn every_example_runs_as_its_header_says() {
    let mut count = 0;
    for file in sources("examples") {
        let text = fs::read_to_string(&file).unwrap();
        let commands: Vec<_> = text.lines().filter_map(|line| line.strip_prefix("//   hae ")).collect();
        assert!(!commands.is_empty(), "{} has no command in its header", file.display());
        for command in commands {
            let arguments = words(&format!("{command} --json"));
            let (_, expected) = ANSWERS.iter().find(|(theorem, _)| *theorem == arguments[2]).expect(command);
            let output = hae(&arguments).exits(0).json();
            let witnesses = output["witnesses"].as_array().unwrap().iter().map(|it| it["value"].as_str().unwrap());
            assert_eq!(witnesses.take(expected.len()).collect::<Vec<_>>(), *expected, "{command}");
            assert_eq!(output["status"], "final", "{command}");
            count += 1;
        }
    }
    assert_eq!(count, ANSWERS.len());
}

#[test]
fn the_examples_and_the_accepted_cases_have_no_unmeant_warning() {
    let read = |path: &Path| Source::new(path.to_str().unwrap(), hae_syntax::decode(fs::read(path).unwrap()).unwrap());
    let load = |importer: &Source, path: &str| Ok(read(&Path::new(&importer.name).with_file_name(path)));
    let mut checker = Checker::new(Options::default());
    for file in ["examples", "tests/cases/accept"].into_iter().flat_map(sources) {
        let module = checker.check(read(&file), &load);
        // That file is about what guards do when they fail.
        let expected = if file.ends_with("conversion.hae") { &["unproved-descent"; 3][..] } else { &[] };
        assert!(module.diagnostics().is_empty(), "{file:?}");
        assert_eq!(Vec::from_iter(module.warnings().iter().map(|warning| warning.code)), expected, "{file:?}");
    }
}
