//! Tables that admit two readings, and tables that admit none.

use hae_table::{DecimalMark, Table, TableFormat, check_is_text};

use crate::{format, read};

/// The table gives `values`, with `_` for a gap, and one warning, which starts with `warning` and has a remedy.
#[track_caller]
fn assert_warns(text: &str, format: &TableFormat<'_>, values: &str, warning: &str) {
    let table = Table::read(text, format).unwrap();
    let show = |row: usize| table.look_up(&[row.into()]).map_or("_".into(), |value| value.to_string());
    assert_eq!((0..9).map(show).collect::<Vec<_>>().join(" ").trim_end_matches([' ', '_']), values);
    let [only] = table.warnings() else { panic!("{:?}", table.warnings()) };
    assert!(only.message.starts_with(warning) && only.help.is_some() && only.code.starts_with("table-"), "{only:?}");
}

#[test]
fn a_line_that_is_one_number_or_two_cells_gets_both_readings() {
    let whole = format(None, 1);
    let both = "row 1, column A: `1 100` is read as cells separated by spaces (`f(1) = 100`), but may be one number (`f(0) = 1100`)";
    assert_warns("1 100\n2 200\n", &whole, "_ 100 200", both);
    assert_warns("7 100\n2 200\n", &whole, "7100 2200", "row 1, column A: `7 100` is read as one number");
    assert_warns("n f\n1 100\n2 200\n", &whole, "_ 100 200", "row 2, column A: `1 100` is read as cells");
    assert_warns("1 100\n2\n3 300\n", &whole, "1100 2 3300", "row 1, column A: `1 100` is read as one number");
    assert_warns("1,100\n2,200\n", &whole, "_ 100 200", "row 1, column A: `1,100` is read as cells");
    assert_warns("7,5\n2,25\n", &whole, "_ _ 25 _ _ _ _ 5", "row 1, column A: `7,5` is read as cells");
    assert_warns("0,5\n1,5\n", &format(None, 10), "50 50", "row 1, column A: `0,5` is read as cells");
    assert_warns("7,5\n2,5\n", &format(None, 10), "75 25", "row 1, column A: `7,5` is read as one number");
    assert_warns("f\n1 100\n2 200\n", &format(Some("f"), 1), "1100 2200", "row 2, column A: `1 100` is read as one");
    assert_warns("7,5\n2,5\nend\n", &whole, "_ _ 5 _ _ _ _ 5", "row 1, column A: `7,5` is read as cells");
    assert_warns("0,25\n1,5\n", &format(None, 10), "250 50", "row 1, column A: `0,25` is read as cells");
    let comma = TableFormat { decimal_mark: Some(DecimalMark::Comma), ..whole };
    assert_warns("0,5\n1,5\n", &comma, "5 5", "row 1, column A: `0,5` is read as cells");
}

#[test]
fn a_row_that_may_shift_or_swap_values_is_named() {
    let named = format(Some("f"), 1);
    let warns = |text, values, warning| assert_warns(text, &named, values, warning);
    warns(
        "f,g\n10,1\n,\n30,3\n",
        "10 30",
        "row 3, column A: this row of empty cells is skipped, so the next row gives `f(1)`",
    );
    warns("f,g\n,\n30,3\n", "30", "row 2, column A: this row of empty cells");
    warns("f\n10\n---\n30\n", "10 30", "row 3, column A: this line of dashes is skipped");
    warns("f,note\n10,\"5 inch\n20,x\n", "10 20", "row 2, column B: the quote that opens this cell is not closed");
    warns("f,note\n10,\"5 inch\n20,\"x\"\n", "10 20", "row 2, column B: the quote that opens this cell is not closed");
    warns("f,note\n10,\"a\n20,7\"\n30,x\n", "10 30", "row 2, column B: this quoted cell runs to line 3");
    warns("n f g\n0 10 1\n1    2\n2 30 3\n", "10 _ 30", "row 3, column B: this row has 2 cells where the table has 3");
    warns("n f g\n0 10 1\n1 2\n2 30 3\n", "10 2 30", "row 3, column B: this row has 2 cells where the table has 3");
    warns("n,g,f\n0,1,10\n1,20\n2,3,30\n", "10 _ 30", "row 3, column C: this row has 2 cells where the table has 3");
    warns("f,note\n10,a\n1,200,b\n", "10 1", "row 3, column A: this row has 3 cells where the table has 2");
    warns("name,f\na,10\nb,12,5%\nc,7\n", "10 12 7", "row 3, column B: this row has 3 cells where the table has 2");
    warns("name,f\na,10\nSecond half\nb,20\n", "10 _ 20", "row 3, column B: `Second half` is taken for a row without");
    warns("name,f\na,10\n# b,20\n", "10 20", "row 3, column A: this row is read as data, but may be a comment");
    warns(
        " f \n---\n 1\n \n 3\n(3 rows)\n",
        "1 3",
        "row 6, column A: the footer counts 3 rows, but the table is read with 2",
    );
}

#[test]
fn a_summary_is_left_out_only_if_it_is_one() {
    let named = format(Some("f"), 1);
    let left_out = "row 4, column B: the row `Total` is taken for a summary of the others, and left out";
    assert_warns("name,f\na,10\nb,20\nTotal,30\n", &named, "10 20", left_out);
    assert_warns("n,f\n0,10\n1,20\nTotal,30\n", &format(None, 1), "10 20", left_out);
    assert_warns("name,f\na,10\nb,20\nTotal,30\nc,1\nd,2\nSumme,3\nMean,8.25\n", &named, "10 20 1 2", left_out);
    assert_warns(
        "firm,f\na,10\nb,20\nTotal,25\n",
        &named,
        "10 20 25",
        "row 4, column B: the row `Total` is read as data",
    );
    assert_warns(
        "name,f\nTotal,30\na,10\nb,20\n",
        &named,
        "30 10 20",
        "row 2, column B: the row `Total` is read as data",
    );
    assert_warns(
        "name,f\na,1\nb,2\n,3\n",
        &named,
        "1 2 3",
        "row 4, column B: the last row is read as data, but it is the sum",
    );
    assert_warns(
        "f\n10\n25\n30\n65\n",
        &named,
        "10 25 30 65",
        "row 5, column A: the last row is read as data, but it is the sum",
    );
    assert_warns(
        "n,f\n1,10\n2,20\nGemittelt,15\n",
        &named,
        "10 20 15",
        "row 4, column B: the last row is read as data, but it starts",
    );
}

#[test]
fn a_header_or_a_column_of_names_that_may_be_data_is_named() {
    let (whole, named) = (format(None, 1), format(Some("f"), 1));
    assert_warns("weight\nausgefallen\n20\n", &whole, "20", "row 2, column A: `ausgefallen` is taken for the header");
    assert_warns("f,g\n1,5\n0,7\n", &whole, "7 5", "row 1, column A: the column `f` is taken for an argument");
    assert_warns("0,\n1,\n2,\n", &whole, "0 1 2", "row 1, column A: this column is taken for the values");
    assert_warns("missing\n20\n", &whole, "20", "row 1, column A: `missing` is taken for the header");
    assert_warns(
        "\"\",\"x\"\n\"1\",10\n\"2\",20\n",
        &whole,
        "10 20",
        "row 2, column A: `1` has no header and is taken for the row's name",
    );
    assert_warns(
        ",x\n1,10\n2,20\n",
        &whole,
        "_ 10 20",
        "row 2, column A: `1` has no header and is taken for an argument",
    );
    assert_warns(
        "f,g\n1,10,a\n2,20,b\n",
        &named,
        "10 20",
        "row 2, column B: the rows have one cell more than the header; the first",
    );
    assert_warns(
        "f,g\n10,1,a\n20,2,b\n",
        &named,
        "10 20",
        "row 2, column A: the rows have one cell more than the header; the last",
    );
    assert_warns(
        "    f  g\n3 805  7\n1 741  4\n",
        &named,
        "805 741",
        "row 2, column A: `3 805` is taken for two cells",
    );
}

#[test]
fn a_number_that_may_mean_another_is_named() {
    let named = format(Some("f"), 1);
    assert_warns(
        "f\n1.000\n2.000\n",
        &named,
        "1 2",
        "row 2, column A: `1.000` is read with a decimal point, but the point may mark thousands (1 more row like it)",
    );
    assert_warns("f\n1.23457E+11\n", &named, "123457000000", "row 2, column A: `1.23457E+11` is read as it stands");
    assert_warns("f\n10 €\n", &named, "10", "row 2, column A: the currency sign `€` after `10` is ignored");
    assert_warns("f\n- 1\n- 2\n", &named, "-1 -2", "row 2, column A: `- 1` is read as negative");
}

#[test]
fn a_refusal_names_the_cause() {
    let faults = [
        ("10%\n20%\n", None, "row 1, column A: `10%` is not a number: it is a percentage"),
        ("f\n12,5%\n20,5%\n", Some("f"), "row 2, column A: `12,5%` is not a number: it is a percentage"),
        ("$10\n$20\n", None, "row 1, column A: `$10` is not a number: it has the currency sign `$`"),
        ("USD 10\n20\n", None, "row 1, column A: `USD 10` is not a number: it has the currency sign `USD`"),
        ("f\n10 €\n20 €\n", None, "row 2, column A: `10 €` is not a number: it has the currency sign `€`"),
        ("f\n10,50 €\n", Some("f"), "row 2, column A: `10,50 €` is not a number: it has the currency sign `€`"),
        ("n;f\n0;10 kg\n", None, "row 2, column B: `10 kg` is not a number: it has the unit `kg`"),
        ("n,f\n0,2024-01-31\n", None, "row 2, column B: `2024-01-31` is not a number: it looks like a date"),
        ("f\nn.a.\n20\n", None, "row 2, column A: `n.a.` is not a number: it marks a missing value"),
        ("f,g\nkg,m\n1,2\n", Some("f"), "row 2, column A: `kg` is not a number; this looks like a row of units"),
        ("f,g\n,m\n1,2\n", Some("f"), "row 2, column B: `m` is not a number; this looks like a row of units"),
        (
            "     f\n0    1\n.. ...\n99   2\n",
            Some("f"),
            "row 3, column B: `...` is not a number: it may stand for rows",
        ),
        ("f,g\n7,1,5\n3,2,5\n", Some("g"), "row 1, column C: every row has more cells than the header"),
        ("", Some("f"), "the table is empty"),
        ("10,20,30\n", None, "row 1, column C: there are 3 columns"),
    ];
    for (text, column, message) in faults {
        let found = read(text, &format(column, 1));
        assert!(found.starts_with(message), "{text:?} gave {found}");
    }
    let comma = TableFormat { decimal_mark: Some(DecimalMark::Comma), ..format(None, 10) };
    assert!(read("1.5\n", &comma).ends_with("is not a number with a decimal comma, which `--decimal-mark` asks for"));
}

#[test]
fn a_file_that_is_no_text_is_named_for_what_it_is() {
    let files: [(&[u8], &str); 8] = [
        (b"\x1f\x8b\x08\0", "compressed with gzip"),
        (b"BZh91AY&SY", "compressed with bzip2"),
        (b"\xfd7zXZ\0\0", "compressed with xz"),
        (b"\x28\xb5\x2f\xfd\x24", "compressed with zstd"),
        (b"PK\x03\x04\x14\0t.csv", "a compressed zip archive"),
        (b"PK\x03\x04\x14\0xl/workbook.xml", "a workbook (xlsx)"),
        (b"PK\x03\x04\x14\0mimetypeapplication/vnd.oasis.opendocument.spreadsheet", "a workbook (ods)"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "a workbook (xls)"),
    ];
    for (bytes, kind) in files {
        assert_eq!(check_is_text(bytes).unwrap_err().message, format!("the file is {kind}, not a table in text"));
    }
    for text in ["", "BZh,PK\n1,2\n", "PAR1,PAR2\n1,2\n"] {
        assert_eq!(check_is_text(text.as_bytes()), Ok(()));
    }
}
