//! The library's index in the manual is generated from its doc comments.

use std::fmt::Write;
use std::fs;

use hae_elab::{Meaning, library};
use hae_kernel::{Sort, Theorem};
use hae_notation::Printer;
use hae_package::{Generic, Slot};
use hae_tests::root;

const PAGE: &str = "docs/library.md";
const MARKER: &str = "<!-- The rest is generated: HAE_BLESS=1 cargo test -p hae-tests library::index -->\n";

/// The functions that a theorem takes in place, as in `(f: A -> B)`.
fn functions(theorem: &Theorem) -> String {
    let written = theorem.traits().into_iter().flatten().filter_map(|slot| {
        let Slot::Function(position) = slot else { return None };
        let function = &theorem.parameters()[*position];
        let domain = function.domain().iter().map(Sort::to_string).collect::<Vec<_>>().join(", ");
        let domain = if function.domain().len() > 1 { format!("({domain})") } else { domain };
        Some(format!("{}: {domain} -> {}", function.name(), function.result()))
    });
    let written = written.collect::<Vec<_>>().join(", ");
    if written.is_empty() { written } else { format!("({written})") }
}

fn index() -> String {
    let mut text = String::new();
    for module in library() {
        let source = &module.source().text;
        let summary: Vec<_> = source.lines().map_while(|line| line.strip_prefix("// ")).collect();
        write!(text, "\n## `std.{}`\n\n{}\n\n", module.qualifier(), summary.join("\n")).unwrap();
        let names = module.names();
        // A sort and its constructors are declared by one text.
        let mut declarations: Vec<_> = module.declarations().collect();
        declarations.dedup_by_key(|declaration| declaration.span().start);
        for declaration in declarations {
            let written = &source[declaration.span().start as usize..declaration.span().end as usize];
            let heading = match declaration.meaning().unwrap() {
                Meaning::Theorem(theorem) => {
                    let statement = Printer::new(&names, &[]).print(theorem.statement());
                    format!("{}{} : {statement}", theorem.name(), functions(theorem))
                }
                Meaning::Definition(definition) if !definition.is_predicate() => {
                    written.split(" :=").next().unwrap().to_string()
                }
                _ => written.split_whitespace().collect::<Vec<_>>().join(" ").trim_end_matches(';').to_string(),
            };
            let remark = declaration.documentation().map(|it| format!(" — {}", it.trim().replace('\n', " ")));
            let classical = declaration.theorem().is_some_and(|theorem| theorem.uses_excluded_middle());
            writeln!(
                text,
                "- `{heading}`{}{}",
                remark.unwrap_or_default(),
                if classical { " *Uses `em`.*" } else { "" }
            )
            .unwrap();
        }
    }
    text
}

#[test]
fn the_index_is_current() {
    let page = fs::read_to_string(root().join(PAGE)).unwrap();
    let expected = format!("{}{MARKER}{}", page.split_once(MARKER).unwrap().0, index());
    if std::env::var_os("HAE_BLESS").is_some() {
        fs::write(root().join(PAGE), &expected).unwrap();
    }
    assert!(fs::read_to_string(root().join(PAGE)).unwrap() == expected, "{PAGE} is out of date; see {MARKER}");
}
