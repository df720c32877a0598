//! Classes of characters, and the normal form of names.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The form in which names are compared: composed accents, plain primes, and `Nat` and `Int` for `ℕ` and `ℤ`.
pub fn normalize_name(name: &str) -> Cow<'_, str> {
    match name {
        "ℕ" => Cow::Borrowed("Nat"),
        "ℤ" => Cow::Borrowed("Int"),
        _ if is_nfc(name) && !name.contains(['’', '′']) => Cow::Borrowed(name),
        _ => Cow::Owned(name.nfc().map(|c| if is_prime(c) { '\'' } else { c }).collect()),
    }
}

pub(crate) fn starts_name(c: char) -> bool {
    unicode_ident::is_xid_start(c) && c != 'λ'
}

pub(crate) fn continues_name(c: char) -> bool {
    // U+0387 is canonically the same character as `·`.
    unicode_ident::is_xid_continue(c) && !matches!(c, 'λ' | '·' | '\u{387}') || matches!(c, '₀'..='₉')
}

/// Word processors turn `'` into `’`.
pub(crate) fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '’' | '′')
}

/// White space, the byte-order mark, and the spaces of no width that come with pasted text.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

pub fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Such a character can make a file display as something other than what is checked.
pub fn is_bidirectional_control(c: char) -> bool {
    matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{200e}' | '\u{200f}' | '\u{61c}')
}
