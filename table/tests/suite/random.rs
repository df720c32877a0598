//! Random tables give the right values, or a warning, or an error.

use hae_table::{Table, TableFormat};

use crate::format;
use crate::writer::{Case, case};

fn format_of(case: &Case) -> TableFormat<'static> {
    TableFormat { decimal_mark: case.decimal_mark, ..format(case.column, case.scale) }
}

fn is_right(table: &Table, case: &Case) -> bool {
    let agrees = |(row, value): (usize, &Option<i64>)| table.look_up(&[row.into()]).ok() == value.map(Into::into);
    table.rows().count() == case.values.iter().flatten().count() && case.values.iter().enumerate().all(agrees)
}

#[test]
fn no_table_gives_a_wrong_value_in_silence_and_most_give_no_warning() {
    let (mut clean, mut plainly_right) = (0, 0);
    for case in (0..10_000).map(case) {
        let silent = Table::read(&case.text, &format_of(&case)).ok().filter(|table| table.warnings().is_empty());
        if let Some(table) = &silent {
            assert!(is_right(table, &case), "{:?} should give {:?}, but {}", case.text, case.values, table.reading());
        }
        clean += usize::from(!case.is_blemished);
        plainly_right += usize::from(!case.is_blemished && silent.is_some());
    }
    // The rest are ambiguous as they are written, such as `1,234` with no other cell to show the decimal mark.
    assert!(
        100 * plainly_right >= 93 * clean,
        "only {plainly_right} of {clean} tables without a blemish are read plainly"
    );
}

#[test]
fn a_damaged_table_is_read_or_refused_at_a_line_that_it_has() {
    let insertions =
        ["\"", "\n", ",", ";", " ", "   ", "\t", "|", "\\", "# ", "é", "\n---\n", "\n(2 rows)", "\u{a0}", ""];
    for seed in 0..5_000 {
        let mut case = case(seed as u64);
        for blow in 1..=1 + seed % 4 {
            let start = case.text.floor_char_boundary(seed * blow * 7919 % (case.text.len() + 1));
            let end = case.text.floor_char_boundary(start + seed / 4 % 5 * blow);
            case.text.replace_range(start..end, insertions[seed / blow % insertions.len()]);
        }
        let notices = Table::read(&case.text, &format_of(&case))
            .map_or_else(|error| vec![error], |table| table.warnings().to_vec());
        let lines = case.text.split(['\n', '\r']).count() as u64;
        assert!(notices.iter().all(|notice| notice.line <= lines), "{:?} gave {notices:?}", case.text);
    }
}
