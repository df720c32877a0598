//! From text to tokens. ASCII is read a byte at a time, and everything else takes a slower path.

use crate::characters::{
    continues_name, escape, escaped, is_bidirectional_control, is_line_end, is_prime, is_space, starts_name,
};
use crate::{Span, Token, TokenKind};

/// The tokens of a text, comments included. What is no token gets a kind that says why, so lexing never fails.
///
/// Offsets have 32 bits: [`crate::decode`] refuses a longer text.
#[derive(Clone, Copy, Debug)]
pub struct Lexer<'s> {
    text: &'s str,
    offset: usize,
}

const IN_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 128 {
        table[byte] = (byte as u8).is_ascii_alphanumeric() || byte as u8 == b'_';
        byte += 1;
    }
    table
};

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        Some(self.token::<true>()).filter(|token| token.kind != TokenKind::End)
    }
}

impl<'s> Lexer<'s> {
    pub fn new(text: &'s str) -> Self {
        Self::at(text, 0)
    }

    /// Starts at `offset`, which should not be inside a token.
    pub fn at(text: &'s str, offset: u32) -> Self {
        Self { text, offset: text.ceil_char_boundary(offset as usize) }
    }

    pub(crate) fn text(&self) -> &'s str {
        self.text
    }

    /// The next token that is not a comment, and then `End` for ever.
    pub(crate) fn significant(&mut self) -> Token {
        self.token::<false>()
    }

    /// Inlined into the parser's one caller: a token that is returned through memory stalls the processor.
    #[inline(always)]
    pub(crate) fn token<const COMMENTS: bool>(&mut self) -> Token {
        use TokenKind::*;
        let mut start = self.offset;
        loop {
            // Most gaps are one space, which is cheaper to step over than to branch on.
            start += usize::from(self.byte(start) == b' ');
            let next = start + 1;
            let (kind, end) = match self.byte(start) {
                b' ' | b'\t'..=b'\r' => {
                    start = next;
                    continue;
                }
                b'a'..=b'z' | b'A'..=b'Z' | b'_' => self.word(start),
                b'0'..=b'9' => (Numeral, self.skip_bytes(next, |byte| byte.is_ascii_digit() || byte == b'_')),
                b'(' => (OpenParenthesis, next),
                b')' => (CloseParenthesis, next),
                b'[' => (OpenBracket, next),
                b']' => (CloseBracket, next),
                b'{' => (OpenBrace, next),
                b'}' => (CloseBrace, next),
                b',' => (Comma, next),
                b';' => (Semicolon, next),
                b'.' if self.byte(next) == b'.' => (DoubleDot, next + 1),
                b'.' => (Dot, next),
                b'|' => (Bar, next),
                b'?' => (Question, next),
                b'~' => (Tilde, next),
                b'+' if self.byte(next) == b'+' => (DoublePlus, next + 1),
                b'+' => (Plus, next),
                b'*' => (Star, next),
                b'%' => (Percent, next),
                b'^' => (Caret, next),
                b':' if self.byte(next) == b'=' => (Assign, next + 1),
                b':' if self.byte(next) == b':' => (DoubleColon, next + 1),
                b':' => (Colon, next),
                b'=' => match (self.byte(next), self.byte(next + 1)) {
                    (b'>', _) => (FatArrow, next + 1),
                    // `≠`, decomposed into `=` and a combining stroke.
                    (0xcc, 0xb8) => (NotEqual, next + 2),
                    _ => (Equal, next),
                },
                b'<' if self.byte(next) == b'=' => (LessEqual, next + 1),
                b'<' => match self.text[next..].chars().next() {
                    Some(c) if is_minus(c) && self.byte(next + c.len_utf8()) == b'>' => (Iff, next + c.len_utf8() + 1),
                    _ => (Less, next),
                },
                b'>' if self.byte(next) == b'=' => (GreaterEqual, next + 1),
                b'>' => (Greater, next),
                b'!' if self.byte(next) == b'=' => (NotEqual, next + 1),
                b'-' => self.after_minus(next),
                b'\\' if self.byte(next) == b'/' => (Or, next + 1),
                b'/' => match self.byte(next) {
                    b'\\' => (And, next + 1),
                    b'/' | b'*' => match self.comment(start) {
                        (kind, end) if !COMMENTS && kind.is_comment() => {
                            start = end;
                            continue;
                        }
                        token => token,
                    },
                    _ => (Slash, next),
                },
                _ => match self.text[start..].chars().next() {
                    None => (End, start),
                    Some(c) if is_space(c) => {
                        start += c.len_utf8();
                        continue;
                    }
                    Some(c) => self.uncommon(c, start),
                },
            };
            self.offset = end;
            return Token { kind, span: Span::new(start as u32, end as u32) };
        }
    }

    /// The byte at `offset`, or zero past the end.
    #[inline]
    fn byte(&self, offset: usize) -> u8 {
        self.text.as_bytes().get(offset).copied().unwrap_or(0)
    }

    #[inline]
    fn skip_bytes(&self, mut offset: usize, wanted: impl Fn(u8) -> bool) -> usize {
        while wanted(self.byte(offset)) {
            offset += 1;
        }
        offset
    }

    fn skip_characters(&self, offset: usize, wanted: impl Fn(char) -> bool) -> usize {
        self.text[offset..].find(|c| !wanted(c)).map_or(self.text.len(), |length| offset + length)
    }

    #[inline]
    fn after_minus(&self, offset: usize) -> (TokenKind, usize) {
        if self.byte(offset) == b'>' { (TokenKind::Arrow, offset + 1) } else { (TokenKind::Minus, offset) }
    }

    #[inline(always)]
    fn word(&self, start: usize) -> (TokenKind, usize) {
        let end = self.skip_bytes(start + 1, |byte| IN_WORD[usize::from(byte)]);
        match self.byte(end) {
            b'\'' | 0x80.. => self.general_word(start),
            b'\\' if self.byte(end + 1) == b'u' => self.general_word(start),
            // A module may be called by a reserved word.
            b':' if self.byte(end + 1) == b':' => (TokenKind::Name, end),
            // The second character of a reserved word is a letter, which spares most short names the comparison.
            _ if !self.byte(start + 1).is_ascii_lowercase() && self.byte(start) != b'_' => (TokenKind::Name, end),
            _ => (TokenKind::of_word(&self.text[start..end]), end),
        }
    }

    #[cold]
    fn general_word(&self, start: usize) -> (TokenKind, usize) {
        let mut end = self.skip_characters(start, continues_name);
        while let Some((_, length)) = escape(&self.text[end..]).filter(|(c, _)| continues_name(*c)) {
            end = self.skip_characters(end + length, continues_name);
        }
        let end = self.skip_characters(end, is_prime);
        let word = &self.text[start..end];
        (if word.is_ascii() && !word.contains('\\') { TokenKind::of_word(word) } else { TokenKind::UnicodeName }, end)
    }

    #[cold]
    fn uncommon(&self, c: char, start: usize) -> (TokenKind, usize) {
        use TokenKind::*;
        let next = start + c.len_utf8();
        let kind = match c {
            '∀' => Forall,
            '∃' => Exists,
            '¬' => Tilde,
            '∧' => And,
            '∨' => Or,
            '→' => Arrow,
            '↔' => Iff,
            '≤' => LessEqual,
            '≥' => GreaterEqual,
            '≠' => NotEqual,
            '⊤' => True,
            '⊥' => False,
            '·' | '\u{387}' | '⋅' | '×' => Star,
            'λ' => Fun,
            '⇒' => FatArrow,
            '"' | '“' => return self.string(next, if c == '"' { '"' } else { '”' }),
            _ if is_minus(c) => return self.after_minus(next),
            _ if starts_name(escape(&self.text[start..]).map_or(c, |(meant, _)| meant)) => {
                return self.general_word(start);
            }
            _ if is_bidirectional_control(c) => Bidirectional,
            _ => UnknownCharacter,
        };
        (kind, next)
    }

    fn string(&self, start: usize, quote: char) -> (TokenKind, usize) {
        let end = self.skip_characters(start, |c| c != quote && !is_line_end(c));
        if self.text[end..].starts_with(quote) {
            self.unless_bidirectional(TokenKind::String, start, end + quote.len_utf8())
        } else {
            (TokenKind::UnclosedString, end)
        }
    }

    #[inline(never)]
    fn comment(&self, start: usize) -> (TokenKind, usize) {
        if self.byte(start + 1) == b'/' {
            let documents = self.byte(start + 2) == b'/' && self.byte(start + 3) != b'/';
            let kind = if documents { TokenKind::DocComment } else { TokenKind::LineComment };
            return self.unless_bidirectional(kind, start, self.skip_characters(start, |c| !is_line_end(c)));
        }
        let (mut end, mut open) = (start + 2, 1_usize);
        while open > 0 {
            match self.text.as_bytes()[end..] {
                [] => return (TokenKind::UnclosedComment, end),
                [b'/', b'*', ..] => (end, open) = (end + 2, open + 1),
                [b'*', b'/', ..] => (end, open) = (end + 2, open - 1),
                _ => end += 1,
            }
        }
        self.unless_bidirectional(TokenKind::BlockComment, start, end)
    }

    fn unless_bidirectional(&self, kind: TokenKind, start: usize, end: usize) -> (TokenKind, usize) {
        let text = &self.text[start..end];
        (if !text.is_ascii() && text.contains(is_bidirectional_control) { TokenKind::Bidirectional } else { kind }, end)
    }
}

/// Whether `text` is exactly one name, and so neither `_` nor a reserved word.
pub fn is_name(text: &str) -> bool {
    Lexer::new(text).next().is_some_and(|token| token.kind.is_name() && token.span == Span::new(0, text.len() as u32))
}

/// Source text with an escape for each invisible character in a name. It means the same.
pub fn reveal_names(text: &str) -> String {
    let (mut shown, mut end) = (String::with_capacity(text.len()), 0);
    for name in Lexer::new(text).filter(|token| token.kind == TokenKind::UnicodeName) {
        shown += &text[end..name.span.start as usize];
        shown += &escaped(text[name.span.range()].chars());
        end = name.span.end as usize;
    }
    shown + &text[end..]
}

/// The minus sign, and the dashes that word processors and PDF readers put in its place.
fn is_minus(c: char) -> bool {
    matches!(c, '-' | '−' | '\u{2010}'..='\u{2013}')
}
