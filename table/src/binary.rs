//! Files that are given as tables, but are no text.

use crate::notice::TableError;

const UNPACK: &str = "unpack it, and give the table that is inside";
const SAVE: &str = "save the sheet as CSV";
const EXPORT: &str = "export the table as CSV";

/// The first bytes, what they announce, and the remedy.
const SIGNATURES: [(&[u8], &str, &str); 15] = [
    (b"\x1f\x8b", "compressed with gzip", UNPACK),
    (b"\xfd7zXZ\0", "compressed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK),
    (b"\x04\x22\x4d\x18", "compressed with lz4", UNPACK),
    (b"7z\xbc\xaf\x27\x1c", "a compressed 7z archive", UNPACK),
    (b"Rar!\x1a\x07", "a compressed RAR archive", UNPACK),
    (b"PK\x03\x04", "a compressed zip archive", "unpack it; if it is a workbook, save the sheet as CSV"),
    (b"PK\x05\x06", "an empty zip archive", EXPORT),
    (b"\xd0\xcf\x11\xe0", "a workbook (xls)", SAVE),
    (b"PAR1\x15", "a Parquet file", EXPORT),
    (b"ARROW1\0", "an Arrow file", EXPORT),
    (b"\x93NUMPY", "a NumPy array", "write it with `numpy.savetxt`"),
    (b"SQLite format 3\0", "an SQLite database", EXPORT),
    (b"%PDF-", "a PDF document", EXPORT),
    (b"{\\rtf", "a document in rich text", "save it as plain text"),
];

/// A workbook is a zip archive, which the names of its members give away.
const WORKBOOKS: [(&[u8], &str); 3] = [
    (b"xl/workbook", "a workbook (xlsx)"),
    (b"opendocument.spreadsheet", "a workbook (ods)"),
    (b"Index/Document.iwa", "a workbook (Numbers)"),
];

/// Refuses the bytes of a compressed file, a workbook or the like, and says which it is. To be asked before decoding.
pub fn check_is_text(bytes: &[u8]) -> Result<(), TableError> {
    let holds = |part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
    let (kind, help) = if bytes.starts_with(b"PK\x03\x04")
        && let Some((_, kind)) = WORKBOOKS.iter().find(|(member, _)| holds(member))
    {
        (*kind, SAVE)
    } else if bytes.starts_with(b"BZh") && matches!(bytes.get(4..10), Some(b"1AY&SY" | b"\x17rE8P\x90")) {
        ("compressed with bzip2", UNPACK)
    } else if bytes.get(257..263) == Some(b"ustar\0") || bytes.get(257..265) == Some(b"ustar  \0") {
        ("a tar archive", UNPACK)
    } else if let Some((_, kind, help)) = SIGNATURES.iter().find(|(start, ..)| bytes.starts_with(start)) {
        (*kind, *help)
    } else {
        return Ok(());
    };
    Err(TableError::new(format!("the file is {kind}, not a table in text")).help(help))
}
