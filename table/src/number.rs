//! Numbers as spreadsheets and people write them, read exactly.

use std::borrow::Cow;

use hae_kernel::Integer;

/// The character between the whole part of a number and its fraction. The other one may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// `digits * 10^exponent`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    digits: Integer,
    exponent: i32,
}

/// Far beyond what a spreadsheet writes, and small enough that a short cell cannot fill the memory.
const GREATEST_EXPONENT: u32 = 10_000;

/// Spaces of several widths, apostrophes and the underscore never mark a fraction.
const GROUP_MARKS: [char; 7] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '_'];

const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];

impl Decimal {
    pub fn parse(text: &str, mark: DecimalMark) -> Option<Decimal> {
        if is_digits(text) {
            return Some(Decimal { digits: text.parse().ok()?, exponent: 0 });
        }
        let (negative, digits, exponent) = scan(text, mark)?;
        let digits: Integer = digits.parse().ok()?;
        Some(Decimal { digits: if negative { -digits } else { digits }, exponent })
    }

    /// The product, if it is whole.
    pub fn times(&self, scale: &Integer) -> Option<Integer> {
        if self.exponent == 0 {
            return Some(&self.digits * scale);
        }
        let (scaled, power) = (&self.digits * scale, Integer::from(10).pow(self.exponent.unsigned_abs() as usize));
        if self.exponent >= 0 { Some(scaled * power) } else { (&scaled % &power).is_zero().then(|| scaled / power) }
    }

    pub fn decimal_places(&self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn is_number(text: &str) -> bool {
    let is_under = |mark| scan(text, mark).is_some();
    is_digits(text) || text.contains(char::is_numeric) && (is_under(DecimalMark::Point) || is_under(DecimalMark::Comma))
}

/// Whether the two cells may be one number that was cut at a mark between thousands.
pub fn are_groups(left: &str, right: &str) -> bool {
    right.bytes().take_while(u8::is_ascii_digit).count() == 3 && is_number(&format!("{left} {right}"))
}

/// The decimal mark that `text` gives away, by being a number under that one only.
pub fn evident_mark(text: &str) -> Option<DecimalMark> {
    if !text.contains(['.', ',']) {
        return None;
    }
    match (scan(text, DecimalMark::Point), scan(text, DecimalMark::Comma)) {
        (Some(_), None) => Some(DecimalMark::Point),
        (None, Some(_)) => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// The sign, the digits and the power of ten.
fn scan(text: &str, mark: DecimalMark) -> Option<(bool, String, i32)> {
    let text: Cow<'_, str> = if text.is_ascii() { text.into() } else { text.chars().map(narrow).collect() };
    let (negative, unsigned) = split_sign(&text);
    let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.replace(MINUS_SIGNS, "-").parse::<i32>().ok()?),
        None => (unsigned, 0),
    };
    let (decimal, group) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    // The lone mark of `3.000e+01` groups no thousands.
    if mantissa.len() < unsigned.len() && mantissa.contains(group) && !mantissa.contains(decimal) {
        return None;
    }
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let digits = ungroup(whole, group)? + fraction;
    if exponent.unsigned_abs() > GREATEST_EXPONENT || !is_digits(&digits) {
        return None;
    }
    Some((negative, digits, exponent.checked_sub(i32::try_from(fraction.len()).ok()?)?))
}

/// East Asian input methods type the full-width forms of ASCII.
fn narrow(c: char) -> char {
    if ('！'..='～').contains(&c) { char::from_u32(c as u32 - '！' as u32 + '!' as u32).unwrap_or(c) } else { c }
}

fn split_sign(text: &str) -> (bool, &str) {
    // Accountants write a negative number in parentheses, or with the sign last.
    let negated = text
        .strip_prefix(MINUS_SIGNS)
        .or(text.strip_suffix(MINUS_SIGNS))
        .or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
    match negated {
        Some(rest) => (true, rest.trim_start()),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// Removes the marks between thousands, provided that they do stand between thousands, or as in India's `12,34,567`.
fn ungroup(whole: &str, group: char) -> Option<String> {
    let is_grouped = whole.contains(group);
    let is_mark = |c| if is_grouped { c == group } else { GROUP_MARKS.contains(&c) };
    if !whole.contains(is_mark) {
        return Some(whole.to_owned());
    }
    let groups: Vec<&str> = whole.split(is_mark).collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let are_of = |size| (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size);
    let is_regular = are_of(3) || is_grouped && group == ',' && are_of(2);
    (is_regular && last.len() == 3 && !first.starts_with('0')).then(|| groups.concat())
}
