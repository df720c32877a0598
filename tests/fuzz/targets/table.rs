//! Any text is read as a table, for parameters of several signatures. Every value that is read has its sort.

#![no_main]

use std::sync::LazyLock;

use hae_elab::{Checker, NoFiles, Options, Source};
use hae_kernel::Sort;
use hae_table::{DecimalMark, Table, TableFormat};

static LIST: LazyLock<Sort> = LazyLock::new(|| {
    let source = Source::new("list.hae", "data List = nil | cons(Int, List);");
    let module = Checker::new(Options::default()).check(source, &NoFiles);
    module.expression("<list>", "nil", None).expect("`nil` is declared").sort().clone()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let signatures = [
        (vec![Sort::Nat], Sort::Nat, None),
        (vec![Sort::Nat], Sort::Int, Some("x")),
        (vec![Sort::Int, Sort::Nat], Sort::Int, None),
        (vec![Sort::Nat], LIST.clone(), None),
        (vec![], Sort::Int, None),
    ];
    let decimal_mark = [None, Some(DecimalMark::Point), Some(DecimalMark::Comma)][text.len() % 3];
    for (arguments, result, column) in &signatures {
        let (file, parameter, scale) = ("case.csv", "f", [1, 1000][text.len() % 2].into());
        let format = TableFormat {
            file,
            parameter,
            arguments,
            result,
            column: *column,
            scale,
            decimal_mark,
            keeps_summaries: false,
            default: None,
        };
        match Table::read(text, &format) {
            Ok(table) => table.rows().for_each(|(values, value)| {
                assert!(value.fits(result) && values.len() == arguments.len());
                assert!(values.iter().zip(arguments).all(|(value, sort)| value.fits(sort)));
            }),
            Err(error) => assert!(error.line as usize <= text.len(), "{error:?} is not in the text"),
        }
    }
});
