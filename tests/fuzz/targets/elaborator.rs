//! Any text is checked. Diagnostics point into it, `false` is not proved, and statements read back as they are printed.

#![no_main]

use hae_elab::{Checker, NoFiles, Options, Source};
use hae_kernel::{Head, Limits};
use hae_notation::Printer;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let limits = Limits { steps: 20_000, number_bits: 1_024 };
    let options = Options { max_nesting: 200, limits, tactic_budget: 20_000, ..Options::default() };
    let module = Checker::new(options).check(Source::new("case.hae", text), &NoFiles);
    let diagnostics = module.diagnostics();
    for diagnostic in &diagnostics {
        assert!(diagnostic.source.text.get(diagnostic.span.range()).is_some(), "{diagnostic:?} is not in the text");
        assert_ne!(diagnostic.code, "internal", "{diagnostic:?}");
    }
    for (_, theorem) in module.theorems() {
        assert!(!matches!(theorem.statement().head(), Head::False), "`false` is proved");
        // A name that is declared twice, or wrongly, has no one meaning at the end of the file.
        if diagnostics.is_empty() {
            let printed = Printer::new(&module.names(), &[]).print(theorem.statement());
            match module.expression("<printed>", &printed, None) {
                Ok(read) => assert!(read == *theorem.statement(), "`{printed}` reads back as another formula"),
                Err(refusal) => assert!(refusal.is_limit, "`{printed}` does not read back: {}", refusal.message),
            }
        }
    }
});
