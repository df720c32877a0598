//! Tables that leave no doubt, as various programs write them.

use hae_kernel::Sort;
use hae_table::{DecimalMark, Table, TableFormat};

use crate::{format, read};

#[track_caller]
fn assert_plain(text: &str, format: &TableFormat<'_>, values: &str) {
    assert_eq!(read(text, format), values, "{text:?}");
    assert_eq!(Table::read(text, format).unwrap().warnings(), [], "{text:?}");
}

#[test]
fn a_named_column_is_read_without_a_warning() {
    let tables = [
        // Other separators in the notes.
        "f,note\n10,a\n200,b\n35,see; also\n",
        "\"f\",\"note\"\n10,\"a;b\"\n200,\"c;d\"\n35,\"e;f\"\n",
        "f,note\n10,a;1\n200,b;2\n35,c;3\n",
        "f,note\n10,a\tb\n200,b\n35,d|e\n",
        "f\tnote\n10\ta, b\n200\tc, d\n35\te, f\n",
        "f,note\n10,a, b\n200,5\" nail\n35,c, d, 4\n",
        "f,note\n10,\"two\nlines\"\n200,\"C:\\\"\n35,\"\"\"x\"\"\"\n",
        // Notes that are left out, or have no header, and a column that ends.
        "n,f,note\n0,10\n1,200,x\n2,35\n",
        "n,f\n0,10,a\n1,200,b\n2,35,c\n",
        "f,g\n10,1\n200\n35\n",
        // Words that only look like summaries, and lines that are no rows.
        "f,kind\n10,mean\n200,total loss\n35,raw\n",
        "name,f\nMin,10\nAnn,200\nMax,35\n",
        "Exported,2024,12\nRows,3\n\nname,f\na,10\n# checked\nb,200\n\nc,35\n,\nSource: survey\n",
        // R.
        "\"\",\"f\"\n\"1\",10\n\"2\",200\n\"3\",35\n",
        "\"\";\"g\";\"f\"\n\"1\";1,5;10\n\"2\";NA;200\n\"3\";2;35\n",
        "\"f\",\"g\"\n\"1\",10,\"a\"\n\"2\",200,\"b\"\n\"3\",35,\"c\"\n",
        "\"g\" \"f\"\n\"a\" \"5\\\" nail\" 10\n\"b\" \"x\" 200\n\"c\" \"y\" 35\n",
        "f g\n1 10 5\n2 200 6\n3 35 7\n",
        "             f cyl\nRed Van     10   6\nRed Van XL 200   6\nCoupe 710   35   4\n",
        "# A tibble: 3 × 2\n  name      f\n  <chr> <dbl>\n1 a        10\n2 b       200\n3 c        35\n",
        // pandas and numpy.
        "  city name    f  unit price\n0  New York   10        1.50\n1      Rome  200         NaN\n2  San Jose   35\n",
        "     g    f\nn          \n0  1.5   10\n1       200\n2  2.5   35\n",
        "# f\n1.0e+01\n2.0e+02\n3.5e+01\n",
        "# f g\n    10      1\n   200      2\n    35      3\n",
        // psql, Markdown and boxes.
        " n |  f  \n---+-----\n 0 |  10\n 1 | 200\n 2 |  35\n(3 rows)\n\n",
        "  f  \n-----\n  10\n 200\n  35\n(3 rows)\n",
        "| note | **f** |\n|:--|--:|\n| a \\| b | 10 |\n| c | **200** |\n| | 35 |\n",
        "┌───┬─────┐\n│ n │  f  │\n├───┼─────┤\n│ 0 │  10 │\n│ 1 │ 200 │\n│ 2 │  35 │\n└───┴─────┘\n",
    ];
    for text in tables {
        assert_plain(text, &format(Some("f"), 1), "10 200 35");
    }
}

#[test]
fn arguments_and_lists_are_read_without_a_warning() {
    let tables = [
        "n f\n0 10\n2 35\n1 200\n",
        "0 10\n2 35\n1 200\n",
        "0\t10\n1 200\n2\t35\n",
        "0,10\n1,200\n2,35\n",
        "n,f\n,kg\n0,10\n,\n1,200\n2,35\n",
        ",0\n0,10\n1,200\n2,35\n",
        ",f\na,10\nb,200\nc,35\n",
        "\"\",\"n\",\"f\"\n\"1\",0,10\n\"2\",1,200\n\"3\",2,35\n",
        "\"n\" \"f\"\n\"1\" 0 10\n\"2\" 1 200\n\"3\" 2 35\n",
        "     0\n0   10\n1  200\n2   35\n",
        "0     10\n1    200\n2     35\nName: f, dtype: int64\n",
        "|   0 |\n|----:|\n|  10 |\n| 200 |\n|  35 |\n",
        "Table 1\nweight\n10\n200\n35\n",
        "Height, cm\n10\n200\n35\n",
        "10\n200\n35\n,\n",
        "0 10\n1 200\n2 35\n\nSource: a survey\n",
        "weight\n(kg)\n10\n200\n35\n",
    ];
    for text in tables {
        assert_plain(text, &format(None, 1), "10 200 35");
    }
}

#[test]
fn the_whole_file_settles_what_one_line_leaves_open() {
    assert_plain("0 500\n1 400\n", &format(None, 1), "500 400");
    assert_plain("1 100\n900\n2 000\n", &format(None, 1), "1100 900 2000");
    assert_plain("f\n1 100\n7 200\n", &format(None, 1), "1100 7200");
    assert_plain("name      f\nann   1 100\nbob   2 200\n", &format(Some("f"), 1), "1100 2200");
    assert_plain("f\n1,5\n2,5\n3,5\n", &format(None, 10), "15 25 35");
    assert_plain("n,f\n0,5\n1,5\n", &format(None, 10), "50 50");
    assert_plain("1.250\n2.375\n", &format(None, 1000), "1250 2375");
    assert_plain("f\n\"12,34,567\"\n", &format(None, 1), "1234567");
    let marked = |mark| TableFormat { decimal_mark: Some(mark), ..format(None, 10) };
    assert_plain("0,5\n1,5\n", &marked(DecimalMark::Comma), "5 15");
    assert_plain("0,5\n1,5\n", &marked(DecimalMark::Point), "50 50");
}

#[test]
fn a_table_says_how_it_was_read() {
    let reading = |text, format| Table::read(text, &format).unwrap().reading();
    assert_eq!(
        reading("Prices\n\nname;f\na;1,5\nb;\nc;2\nTotal;3,5\n", format(Some("f"), 10)),
        "t.csv gives `f`: separated by semicolons, decimal comma, header on line 3, column B (`f`) as a list from f(0), \
         2 rows; skipped 1 title line, 1 blank line, 1 empty cell, 1 summary row"
    );
    assert_eq!(
        reading("0,1,5\n", TableFormat { arguments: &[Sort::Nat, Sort::Nat], ..format(None, 1) }),
        "t.csv gives `f`: separated by commas, decimal point, no header, arguments in columns A to B, value in column C, 1 row"
    );
}
