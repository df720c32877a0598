mod dialects;
mod doubts;
mod random;
mod writer;

use hae_eval::Value;
use hae_kernel::Sort;
use hae_table::{DecimalMark, Table, TableFormat};

fn format(column: Option<&str>, scale: u32) -> TableFormat<'_> {
    TableFormat {
        file: "t.csv",
        parameter: "f",
        arguments: &[Sort::Nat],
        result: &Sort::Int,
        column,
        scale: scale.into(),
        decimal_mark: None,
        keeps_summaries: false,
        default: None,
    }
}

/// `f(0)`, `f(1)`, … as far as the table goes, or the error.
fn read(text: &str, format: &TableFormat<'_>) -> String {
    match Table::read(text, format) {
        Ok(table) => {
            let values = (0..).map_while(|row: u32| table.look_up(&[row.into()]).ok());
            values.map(|value| value.to_string()).collect::<Vec<_>>().join(" ")
        }
        Err(error) => error.message,
    }
}

#[test]
fn a_named_column_reads_the_same_however_the_file_was_saved() {
    let saved = [
        "x,y\n1,1.5\n2,-20\n3,1234.25\n",
        "\u{feff}x,y\r\n1,1.5\r\n2,-20\r\n3,1234.25",
        "x,y\r1,1.5\r2,-20\r3,1234.25\r",
        "x;y\n1;1,5\n2;-20\n3;1.234,25\n",
        "sep=;\nx;y\n1;1,5\n2;−20\n3;1\u{a0}234,25\n",
        "x\ty\n1\t1,5\n2\t-20\n3\t1234,25\n",
        "\"x\",\"y\"\n\"1\",\"1,5\"\n\"2\",\"-20\"\n\"3\",\"1234,25\"\n",
        " X , Y \n 1 , 1.5 \n 2 , \"-20\" \n 3,\"1,234.25\"\n",
        "Heights, 2024\n\nx,y\n\n1,1.5\n,\n2,-20\n3,1.23425E+03\n\n",
        "```csv\nx,y\n1,１．５\n2,20-\n3,1234.25\n```\n",
        "y\n1,5\n-20\n1234,25\n",
        ",x,y,\n,1,+1.50,\n,2,(20),\n,3,1234.25,\n",
        "x  y\n1  1.5\n2  -20\n3  1234.25\n",
        "name,y\n\"two\nlines\",1.5\nb; c,-20\n,1234.25\n",
    ];
    for text in saved {
        assert_eq!(read(text, &format(Some("y"), 100)), "150 -2000 123425", "{text:?}");
    }
}

#[test]
fn a_table_lists_its_values_or_its_arguments_and_values() {
    for text in [
        "7\n8\n9\n",
        "f\n7\n8\n9",
        "Year 2024\nx1\n7\n8\n9",
        "My values\n\nf\n7\n\n8\n9",
        "0,7\n1,8\n2,9",
        "n;f(n)\n2;9\n0;7\n1;8.0\n2;9",
        "7,\n8,\n9,",
        "n,f; in cm\n0,7\n1,8\n2,9",
        "n,|f|\n0,7\n1,8\n2,9",
    ] {
        assert_eq!(read(text, &format(None, 1)), "7 8 9", "{text:?}");
    }
    assert_eq!(read("Year 2024\n7\n8\n", &format(Some("Year 2024"), 1)), "7 8");
    assert_eq!(read("n,f\n0,\n1,\n", &format(None, 1)), "", "the arguments are not taken for a list");
    let binary = TableFormat { arguments: &[Sort::Nat, Sort::Int], ..format(None, 10) };
    let table = Table::read("i,k,lo\n1,-2,0.5\n", &binary).unwrap();
    assert_eq!(table.look_up(&[1.into(), (-2).into()]), Ok(Value::from(5)), "the scale leaves the arguments alone");
}

#[test]
fn a_gap_in_a_column_does_not_shift_the_rows_below_it() {
    let filled = TableFormat { default: Some(0.into()), ..format(Some("y"), 1) };
    let table = Table::read("x,y\n1,7\n2,\n3,9\n", &filled).unwrap();
    assert_eq!([0, 1, 2, 3].map(|row| table.look_up(&[row.into()]).unwrap()), [7, 0, 9, 0].map(Value::from));
    let table = Table::read("\"\"\n\"\"\n7\n\"\"\n\n9\n", &TableFormat { column: None, ..filled }).unwrap();
    assert_eq!([0, 1, 2, 3, 4].map(|row| table.look_up(&[row.into()]).unwrap()), [0, 0, 7, 0, 9].map(Value::from));
}

#[test]
fn a_fault_names_its_cell_and_its_cause() {
    let faults = [
        ("x,y\n\n1,1.25\n", Some("y"), "row 3, column B: `1.25` is not a whole number; `--scale 100`"),
        ("x;y\n1;1.234\n", Some("y"), "row 2, column B: `1.234` may have decimals or thousands"),
        ("x\ty\n1\t1,234\n", Some("y"), "row 2, column B: `1,234` may have decimals or thousands"),
        ("x,y\n1,2\n3,4,5\n", Some("y"), "row 3, column C: the table has only 2 column(s)"),
        ("x,y,y\n1,2,3\n", Some("y"), "row 1, column C: column B is also headed `y`"),
        ("x,y\n1,2\n", Some("z"), "no column is headed `z`; the headers are `x`, `y`"),
        ("f\nn/a\n5\n", None, "row 2, column A: `n/a` is not a number"),
        ("#DIV/0!\n5\n", None, "row 1, column A: `#DIV/0!` is not a number"),
        ("approx 5\n6\n", None, "row 1, column A: `approx 5` may be a header or a value"),
        ("inf\n5\n", None, "row 1, column A: `inf` is not a number"),
        ("0,abc\n1,2\n", None, "row 1, column B: `abc` is not a number"),
        ("0,1\n0,2\n", None, "row 2, column B: `f(0)` is 2 here, but 1 on line 1"),
        ("-1,1\n", None, "row 1, column A: `-1` is negative"),
        ("a,b,c\n1,2,3\n", None, "row 2, column C: there are 3 columns, but `f` needs 2"),
        ("1\n1e999999999\n", None, "row 2, column A: `1e999999999` is not a number"),
        ("", None, "the table has no row of values"),
    ];
    for (text, column, message) in faults {
        let found = read(text, &format(column, 1));
        assert!(found.starts_with(message), "{text:?} gave {found}");
    }
}

#[test]
fn the_decimal_mark_settles_what_the_cells_leave_open() {
    let marked = |mark| TableFormat { decimal_mark: Some(mark), ..format(Some("y"), 1000) };
    assert_eq!(read("x;y\n1;1.234\n", &marked(DecimalMark::Point)), "1234");
    assert_eq!(read("x;y\n1;1.234\n", &marked(DecimalMark::Comma)), "1234000");
}
