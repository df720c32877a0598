//! A declaration as one long line: the spelling of each token, and whether a space precedes it.

use unicode_width::UnicodeWidthStr;

use crate::TokenKind::{self, *};
use crate::{Lexer, Span, is_line_end};

/// Which spelling the symbols that have two are given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spelling {
    #[default]
    Keep,
    Ascii,
    Unicode,
}

#[derive(Clone, Copy)]
pub struct Word<'s> {
    pub kind: TokenKind,
    pub text: &'s str,
    pub span: Span,
    pub spaced: bool,
    /// The width of the space and the comments before the word, if they can stay on one line.
    pub gap: Option<usize>,
}

impl Word<'_> {
    /// Whether a space precedes it, where it shares a line with the word or the comment before.
    pub fn is_after_space(&self, has_comment: bool) -> bool {
        self.spaced || has_comment && !matches!(self.kind, CloseParenthesis | CloseBracket | Comma | Semicolon | Dot)
    }
}

/// The words of the declaration in `span`. Separators that merely trail are left out, and the last word is always `;`.
pub fn of(text: &str, span: Span, spelling: Spelling) -> Vec<Word<'_>> {
    let mut words: Vec<Word> = Vec::new();
    let mut open_braces: Vec<usize> = Vec::new();
    for token in Lexer::at(&text[..span.end as usize], span.start).filter(|token| !token.kind.is_comment()) {
        if closes(token.kind) {
            let trailing = words.pop_if(|last| matches!(last.kind, Comma | Semicolon));
            // A comma after the last case is how an author asks for one case on each line.
            let open = if token.kind == CloseBrace { open_braces.pop() } else { None };
            if let Some(open) = open.filter(|_| trailing.is_some_and(|word| word.kind == Comma)) {
                words[open + 1].gap = None;
            }
        } else if token.kind == OpenBrace {
            open_braces.push(words.len());
        }
        let (previous, written) = (words.last().map(|word| word.kind), &text[token.span.range()]);
        let is_segment = previous == Some(DoubleColon) || previous == Some(Dot) && words[0].kind == Import;
        let kind = if is_segment { Name } else { token.kind };
        let starts_statements = previous == Some(OpenBrace) && starts_lines(&words, kind);
        let gap = (!starts_statements).then_some(0);
        words.push(Word { kind, text: spell(kind, written, spelling), span: token.span, spaced: true, gap });
    }
    if words.last().is_some_and(|last| last.kind != Semicolon) {
        words.push(Word {
            kind: Semicolon,
            text: ";",
            span: Span::new(span.end, span.end),
            spaced: false,
            gap: Some(0),
        });
    }
    space(&mut words);
    let mut previous_end = span.start;
    for word in &mut words {
        let comments = inline_comments(&text[Span::new(previous_end, word.span.start).range()]);
        word.gap = word.gap.and(comments).map(|width| width + usize::from(word.is_after_space(width > 0)));
        previous_end = word.span.end;
    }
    words
}

/// Whether the braces just opened, whose first word is `kind`, are never kept on one line.
fn starts_lines(words: &[Word], kind: TokenKind) -> bool {
    matches!(kind, Have | Let | Rewrite) || matches!(words, [.., Word { kind: Calc, .. }, _])
}

pub fn closes(kind: TokenKind) -> bool {
    matches!(kind, CloseParenthesis | CloseBracket | CloseBrace)
}

/// Whether a `(` after this starts arguments, and a `-` subtracts.
pub fn ends_operand(kind: TokenKind) -> bool {
    closes(kind) || matches!(kind, Name | UnicodeName | Numeral | Underscore | Question | True | False)
}

fn spell(kind: TokenKind, written: &str, spelling: Spelling) -> &str {
    let (ascii, unicode) = match (kind.spellings(), kind, written) {
        (Some(both), ..) => both,
        (_, Minus, _) => return "-",
        (_, _, "Nat" | "ℕ") => ("Nat", "ℕ"),
        (_, _, "Int" | "ℤ") => ("Int", "ℤ"),
        _ => return written,
    };
    match spelling {
        Spelling::Ascii => ascii,
        Spelling::Keep if written == ascii || written.ends_with('>') => ascii,
        Spelling::Keep | Spelling::Unicode => unicode,
    }
}

fn space(words: &mut [Word]) {
    // These tell a binder's `.` from a projection's, and a sort's `:` from a formula's.
    let (mut depth, mut quantifier_depths) = (0_usize, Vec::new());
    let keyword = usize::from(words[0].text == "classical");
    let mut in_binders = match words[keyword].kind {
        Theorem => words[keyword + 2].kind == OpenParenthesis,
        _ => words[0].text != "inductive",
    };
    let (mut in_heading, mut joins_next) = (words[keyword].kind == Theorem, false);
    for index in 1..words.len() {
        let (previous, kind) = (words[index - 1].kind, words[index].kind);
        let earlier = index.checked_sub(2).map(|earlier| words[earlier].kind);
        let ends_binders = kind == Dot && quantifier_depths.pop_if(|opened| *opened == depth).is_some();
        if in_heading && kind == Colon && depth == 0 {
            (in_heading, in_binders) = (false, false);
        }
        let joins_previous = match kind {
            CloseParenthesis | CloseBracket | Comma | Semicolon | Dot | DoubleColon => true,
            OpenParenthesis => ends_operand(previous) && !is_by_contra(&words[index - 1..]),
            OpenBracket => {
                let is_only = words[index - 1].text == "only" && index > 2 && words[index - 3].kind == By;
                matches!(previous, Name | UnicodeName) && earlier != Some(By) && !is_only
            }
            Colon => in_binders || !quantifier_depths.is_empty(),
            _ => false,
        };
        words[index].spaced = !joins_previous && !joins_next;
        joins_next = match kind {
            OpenParenthesis | OpenBracket | Tilde | DoubleColon | DoubleDot => true,
            Less => previous == Rewrite,
            Minus => !ends_operand(previous) && (earlier, previous) != (Some(Rewrite), Less),
            Dot => !ends_binders,
            _ => false,
        };
        match kind {
            OpenParenthesis | OpenBracket => depth += 1,
            CloseParenthesis | CloseBracket => depth = depth.saturating_sub(1),
            Forall | Exists => quantifier_depths.push(depth),
            Fun | Let => in_binders = true,
            Name if matches!(words[0].kind, Def | Pred) && words[index].text == "and" => {
                in_binders |= words[index + 1].kind.is_name()
            }
            FatArrow | Assign => in_binders = in_heading,
            _ => {}
        }
    }
}

/// Whether these words start with the keyword `by_contra` and a tuple pattern, rather than with a call.
fn is_by_contra(words: &[Word]) -> bool {
    let is_in_pattern = |pair: &[Word]| match pair[1].kind {
        OpenParenthesis => !pair[0].kind.is_name(),
        kind => matches!(kind, Name | UnicodeName | Underscore | Comma | CloseParenthesis),
    };
    words[0].text == "by_contra"
        && words[1..].windows(2).find(|pair| !is_in_pattern(pair)).is_some_and(|pair| pair[1].kind == FatArrow)
}

/// The width of the comments in a gap, each after a space, unless one of them needs a line break.
fn inline_comments(gap: &str) -> Option<usize> {
    if !gap.contains('/') {
        return Some(0);
    }
    let comments = Lexer::new(gap).filter(|token| token.kind.is_comment());
    let inline = |kind, end| kind == BlockComment && !gap[..end].contains(is_line_end);
    let last = comments.clone().last();
    (last.is_none_or(|last| inline(last.kind, last.span.end as usize)))
        .then(|| comments.map(|comment| 1 + gap[comment.span.range()].width()).sum())
}

/// Whether a stretch of white space has an empty line.
pub fn has_blank_line(space: &str) -> bool {
    lines(space).nth(2).is_some()
}

/// The lines of a text, whatever ends them, without the white space at their ends.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split("\r\n").flat_map(|part| part.split(is_line_end)).map(str::trim_end)
}
