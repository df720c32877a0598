//! Tables that admit two readings, and tables that admit none.

use hae_table::{DecimalMark, Table, TableFormat, check_is_text};

use crate::{format, read};

/// The table gives `values`, with `_` for a gap, and warnings that start with these texts and have a remedy.
#[track_caller]
fn assert_warnings(text: &str, format: &TableFormat<'_>, values: &str, starts: &[&str]) {
    let table = Table::read(text, format).unwrap();
    let show = |row: usize| table.look_up(&[row.into()]).map_or("_".into(), |value| value.to_string());
    assert_eq!((0..9).map(show).collect::<Vec<_>>().join(" ").trim_end_matches([' ', '_']), values, "{text:?}");
    assert_eq!(table.warnings().len(), starts.len(), "{text:?} gave {:?}", table.warnings());
    for (it, start) in table.warnings().iter().zip(starts) {
        assert!(it.message.starts_with(start) && it.help.is_some() && it.code.starts_with("table-"), "{it:?}");
    }
}

#[track_caller]
fn assert_warns(text: &str, format: &TableFormat<'_>, values: &str, warning: &str) {
    assert_warnings(text, format, values, &[warning]);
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
    warns("name,f\n//a,10\n//b,20\n", "10 20", "row 2, column A: this row is read as data, but may be a comment");
    warns("name f\n# 10\nb 20\n", "20", "row 2, column A: `# 10` is skipped as a comment, but may be a row");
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
fn a_summary_with_data_below_it_keeps_its_place_and_has_its_own_warning() {
    let named = format(Some("f"), 1);
    let kept = "row 4, column B: the row `Total` is read as data";
    assert_warns("k,f\nShell,30\nBP,20\nTotal,50\nEni,7\n", &named, "30 20 50 7", kept);
    assert_warns("k,f\nShell,30\nBP,20\nTotal,50\nMean Machine,7\n", &named, "30 20 50 7", kept);
    let skipped = "row 7, column B: the row `Summe` is taken for a summary of the others, and left out (1 more row";
    let sections = "name,f\na,10\nb,20\nTotal,30\nc,1\nd,2\nSumme,3\nMean,8.25\n";
    assert_warnings(sections, &named, "10 20 30 1 2", &[kept, skipped]);
    let both = ["row 2, column B: the row `Subtotal` is read as data", "row 4, column B: the row `Total` is taken for"];
    assert_warnings("k,f\nSubtotal,30\nTax,3\nTotal,33\n", &named, "30 3", &both);
    assert_warns(
        "k,f\nA,30\nB,20\nN,2\n",
        &named,
        "30 20 2",
        "row 4, column B: the last row is read as data, but it counts",
    );
    let no_argument = "row 4, column B: the row `Total` is taken for a summary";
    assert_warns("n,f\n0,10\n1,20\nTotal,30\n2,5\n", &format(None, 1), "10 20 5", no_argument);
}

#[test]
fn summaries_are_data_for_a_caller_who_says_so() {
    let keeping = TableFormat { keeps_summaries: true, ..format(Some("f"), 1) };
    assert_warnings("size,f\nSmall,10\nLarge,30\nAverage,20\n", &keeping, "10 30 20", &[]);
    assert_warnings("k,f\nSubtotal,30\nTax,3\nTotal,33\n", &keeping, "30 3 33", &[]);
    assert_warnings("f\n10\n25\n30\n65\n", &keeping, "10 25 30 65", &[]);
}

#[test]
fn a_row_below_the_data_that_may_be_a_note_is_named() {
    let named = format(Some("f"), 1);
    let notes = [
        ("k,f\nA,30\nB,20\n\n", "Source: ONS, 7", 5),
        ("k,f\nA,30\nB,20\n", "Source: ONS,7", 4),
        ("k,f\nA,30\n\nB,20\n\n", "Page,7", 6),
        ("k,f\nA,30\nB,20\n\n", "Taken on May 3,7", 5),
        ("k,f\nAlexandria,30\nBonn,20\n\n", "ONS, 7", 5),
        ("k;f\nAlexandria;30\nBonn;20\n\n", "Stand;7", 5),
        ("site f\nAlexandria 30\nBonn 20\n\n", "Table 7", 5),
        ("site    f\nA      30\nB      20\n\n", "Page    7", 5),
    ];
    for (data, note, line) in notes {
        let warning = format!("row {line}, column B: `{note}` is read as a row of data, but may be a note");
        assert_warns(&format!("{data}{note}\n"), &named, "30 20 7", &warning);
    }
    for text in [
        "k,f\nAnn,30\nBob,20\n\nCy,7\n",
        "k,f\nA,30\n\nB,20\n\nCarla,7\n",
        "k,f\nChair,30\nBed,20\nTable,7\n",
        "k,f\nPage 1,30\nPage 2,20\n\nPage 3,7\n",
        "k,f\nRun: a,30\nRun: b,20\n\nRun: c,7\n",
        "k,f\n\"A\nB\",30\nB,20\nPage,7\n",
    ] {
        assert_warnings(text, &named, "30 20 7", &[]);
    }
}

#[test]
fn a_first_row_that_may_be_part_of_the_heading_is_named() {
    let named = format(Some("f"), 1);
    let rows = [
        (",'000", "0"),
        ("x,000", "0"),
        (",(000)", "0"),
        ("x,(1000)", "-1000"),
        ("(1),(2)", "-2"),
        ("1,2", "2"),
        (",2023", "2023"),
        ("Unit,1000", "1000"),
        ("k,2023", "2023"),
    ];
    for (row, first) in rows {
        assert_warns(&format!("k,f\n{row}\nA,30\nB,20\n"), &named, &format!("{first} 30 20"), "row 2, column B: `");
    }
    assert_warns("f\n(000)\n30\n", &named, "0 30", "row 2, column A: `(000)` is read as data, but may be a unit");
    assert_warns(
        "f,g\n2023,2024\n30,1\n",
        &named,
        "2023 30",
        "row 2, column A: `2023` is read as data, but may be part",
    );
    assert_warns(
        "f,g\n(1),(2)\n30,1\n",
        &named,
        "-1 30",
        "row 2, column A: `(1)` is read as data, but may be the number",
    );
    let index = "row 3, column B: `k,,` is taken for a row without a value, which holds the first place";
    assert_warns(",v,v\n,f,max\nk,,\nA,30,1\nB,20,2\n", &named, "_ 30 20", index);
    assert_warns(",v,v\nstat,f,max\nk,,\nA,30,1\nB,20,2\n", &named, "_ 30 20", index);
    let plain = [
        ("k,f\nA,\nB,20\n", "_ 20"),
        ("k,f\nA,(35)\nB,20\n", "-35 20"),
        ("k,f\nA,(1000)\nB,(20)\n", "-1000 -20"),
        ("k,f\nA,0.000\nB,20\n", "0 20"),
        ("k,f\nA,1000\nB,20\n", "1000 20"),
        ("f,g\n2023,2024\n2024,2025\n", "2023 2024"),
    ];
    plain.into_iter().for_each(|(text, values)| assert_warnings(text, &named, values, &[]));
}

#[test]
fn a_header_with_a_comma_does_not_settle_that_decimals_are_two_cells() {
    let (tenths, depths) = (format(None, 10), "Depth, m\n0,5\n1,2\n2,8\n");
    let marked = |mark| TableFormat { decimal_mark: Some(mark), ..format(None, 10) };
    let (comma, point) = (marked(DecimalMark::Comma), marked(DecimalMark::Point));
    let (one, two) = ("row 2, column A: `0,5` is read as one number", "row 2, column A: `0,5` is read as cells");
    assert_warns(depths, &comma, "5 12 28", one);
    assert_warns(&depths.replace(' ', ""), &comma, "5 12 28", one);
    assert_warnings(&depths.replace("Depth, m", "\"Depth, m\""), &comma, "5 12 28", &[]);
    assert_warns(depths, &tenths, "50 20 80", two);
    assert_warns(depths, &format(None, 1), "5 2 8", two);
    assert_warnings(depths, &point, "50 20 80", &[]);
    assert_warns("day, kg\n0,5\n1,2\n", &tenths, "50 20", two);
    assert_warns("n, f\n0,5\n1,2\n", &comma, "50 20", two);
    assert_warnings("n, f\n0,5\n1,2\n", &format(None, 1), "5 2", &[]);
    assert_warnings("n, f\n0,5\n1,2\n", &format(Some("f"), 1), "5 2", &[]);
    assert_warns("18446744073709551615,5\n0,7\n", &format(None, 1), "7", "row 1, column A: `18446744073709551615,5`");
}

#[test]
fn a_mantissa_groups_no_thousands() {
    for text in ["3.000e+01\n2.000e+01\n", "0;3,000E+01\n1;2,000E+01\n", "n;f\n0;3.000e1\n1;2.000e1\n"] {
        assert_warnings(text, &format(None, 1), "30 20", &[]);
    }
    let comma = TableFormat { decimal_mark: Some(DecimalMark::Comma), ..format(None, 1) };
    assert!(read("3.000e+01\n", &comma).contains("is not a number with a decimal comma"));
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
