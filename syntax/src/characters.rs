//! Classes of characters, and the normal form of names.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The form in which names are compared and shown: composed accents, plain primes, `Nat` and `Int` for `ℕ` and `ℤ`, and
/// an escape such as `\u{fe0f}` for each invisible character. So no output can hide one.
pub fn normalize_name(name: &str) -> Cow<'_, str> {
    match name {
        "ℕ" => Cow::Borrowed("Nat"),
        "ℤ" => Cow::Borrowed("Int"),
        _ if is_nfc(name) && !name.contains(|c| matches!(c, '’' | '′' | '\\') || is_invisible(c)) => name.into(),
        _ => escaped(unescape_name(name).nfc().map(|c| if is_prime(c) { '\'' } else { c })).into(),
    }
}

/// The normal form of a name, with plain letters and digits for such as `ｆ`, `𝑓`, `ﬁ` and `₁`.
pub fn compatibility_form(name: &str) -> String {
    normalize_name(name).nfkc().collect()
}

/// A name with the characters that its escapes stand for.
pub fn unescape_name(mut name: &str) -> String {
    let mut plain = String::with_capacity(name.len());
    while let Some((c, length)) = escape(name).or_else(|| name.chars().next().map(|c| (c, c.len_utf8()))) {
        plain.push(c);
        name = &name[length..];
    }
    plain
}

pub(crate) fn escaped(characters: impl Iterator<Item = char>) -> String {
    let mut text = String::new();
    characters.for_each(|c| if is_invisible(c) { text.extend(c.escape_unicode()) } else { text.push(c) });
    text
}

/// The invisible character whose escape starts `text`, and the length of that escape.
pub(crate) fn escape(text: &str) -> Option<(char, usize)> {
    let rest = text.strip_prefix("\\u{")?;
    let digits = rest.bytes().take(6).take_while(u8::is_ascii_hexdigit).count();
    let c = char::from_u32(u32::from_str_radix(&rest[..digits], 16).ok()?)?;
    (is_invisible(c) && rest[digits..].starts_with('}')).then_some((c, digits + "\\u{}".len()))
}

/// Unicode's default-ignorable code points, and the three other blanks that may stand in a name.
pub fn is_invisible(c: char) -> bool {
    matches!(
        u32::from(c),
        0xad | 0x34f | 0x61c | 0x115f..=0x1160 | 0x17b4..=0x17b5 | 0x180b..=0x180f | 0x200b..=0x200f | 0x202a..=0x202e
            | 0x2060..=0x206f | 0x3164 | 0xfe00..=0xfe0f | 0xfeff | 0xffa0 | 0xfff0..=0xfff8 | 0x1bca0..=0x1bca3
            | 0x1d173..=0x1d17a | 0xe0000..=0xe0fff | 0x13441..=0x13442 | 0x16fe4
    )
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
