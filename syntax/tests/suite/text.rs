//! Files as people save them.

use hae_syntax::{LineIndex, Position, decode, is_name};
use unicode_normalization::UnicodeNormalization;

use crate::structure;

const PLAIN: &str = "/// Carré.\ndef carré(z': Int) := -z' * z'; // 𝔸\npred 한(n: Nat) := n != 0 -> true <-> false;\n";

#[test]
fn other_spellings_give_the_same_tree() {
    for variant in [
        PLAIN.replace('\n', "\r\n"),
        PLAIN.replace('\n', "\r"),
        PLAIN.replace('\n', "\u{2028}"),
        PLAIN.replace(" :=", "\u{a0}\u{200b}\t:="),
        PLAIN.replace('-', "−"),
        PLAIN.replace('-', "–"),
        PLAIN.replace('\'', "’"),
        PLAIN.replace("Int", "ℤ").replace("Nat", "ℕ").replace(" * ", "·").replace("<->", "↔").replace("true", "⊤"),
        PLAIN.replace("!=", "≠").nfd().collect::<String>().replace("Carre\u{301}", "Carré"),
    ] {
        assert_ne!(variant, PLAIN);
        assert_eq!(structure(&variant), structure(PLAIN), "{variant:?}");
    }
}

#[test]
fn other_encodings_give_the_same_text() {
    let marked = format!("\u{feff}{PLAIN}");
    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        PLAIN.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        PLAIN.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
    ] {
        assert_eq!(decode(bytes).unwrap(), PLAIN);
    }
}

#[test]
fn what_cannot_be_decoded_is_placed() {
    let latin = decode(b"\r\ndef carr\xe9".to_vec()).unwrap_err();
    assert_eq!((latin.line, latin.column, latin.message.contains("0xE9")), (2, 9, true));
    let truncated = decode(b"\xff\xfea\0b".to_vec()).unwrap_err();
    assert_eq!((truncated.line, truncated.column, truncated.message.contains("UTF-16")), (1, 2, true));
}

#[test]
fn columns_count_characters() {
    let text = format!("a\r\nb\r{}x\n", "∀".repeat(1000));
    let index = LineIndex::new(&text);
    assert_eq!(index.position(&text, text.find('x').unwrap() as u32), Position { line: 3, column: 1001 });
    assert_eq!(index.position(&text, text.len() as u32), Position { line: 4, column: 1 });
}

#[test]
fn names_are_unicode_identifiers_with_primes() {
    assert!(["x''", "_x", "ε_δ", "x₁", "推移律", "fun'"].into_iter().all(is_name));
    assert!(!["", "_", "fun", "x'y", "a·b", "aλ", "1x", "a b"].into_iter().any(is_name));
}

#[test]
fn a_colour_code_is_named_as_the_cause() {
    let error = hae_syntax::parse_expression("\u{1b}[32mtrue", &hae_syntax::Arena::new(), 9).unwrap_err();
    assert!(error.help.unwrap().contains("colour code"));
}
