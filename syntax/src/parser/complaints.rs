//! The wording of syntax errors, with hints for the habits that other languages teach.

use super::cursor::Cursor;
use crate::characters::{escaped, is_bidirectional_control, is_invisible};
use crate::tree::Operator;
use crate::{ErrorKind, Span, SyntaxError, TokenKind};

/// A quoted token is cut to this many characters.
const LONGEST_QUOTE: usize = 40;

pub(super) fn complaint(span: Span, message: impl Into<String>, help: Option<&str>) -> Box<SyntaxError> {
    let (message, help) = (message.into(), help.map(str::to_owned));
    Box::new(SyntaxError { kind: ErrorKind::Syntax, span, message, help, related: None })
}

impl Cursor<'_> {
    #[cold]
    pub fn unexpected(&self, expected: &str) -> Box<SyntaxError> {
        if let Some(error) = self.lexical_error() {
            return error;
        }
        // What is missing at the end of a declaration is reported there, and not at the start of the next.
        let end = Span::new(self.previous_end, self.previous_end);
        if self.at(TokenKind::End) {
            complaint(end, format!("expected {expected}, but the text ends here"), None)
        } else if self.at_next_declaration() {
            complaint(end, format!("expected {expected} before the next declaration"), None)
        } else {
            complaint(self.token.span, format!("expected {expected}, found `{}`", self.quote()), self.hint(expected))
        }
    }

    #[cold]
    pub fn unclosed(&self, open: Span, expected: &str) -> Box<SyntaxError> {
        let mut error = self.unexpected(expected);
        if self.lexical_error().is_none() {
            error.related = Some((open, format!("this `{}` is still open", self.text(open))));
        }
        error
    }

    #[cold]
    pub fn not_a_name(&self, expected: &str) -> Box<SyntaxError> {
        let mut error = self.unexpected(expected);
        let word = self.quote();
        if self.token.kind.is_reserved_word() && error.span == self.token.span && word.is_ascii() {
            error.help = Some(format!("`{word}` is a reserved word; `{word}'` would be a name"));
        }
        error
    }

    #[cold]
    pub fn not_a_declaration(&self) -> Box<SyntaxError> {
        let mut error = self.unexpected("a declaration");
        let help = match self.text(self.token.span) {
            "lemma" | "Lemma" | "Theorem" | "corollary" | "proposition" | "example" => "write `theorem`",
            "axiom" | "Axiom" | "postulate" => "there are no axioms; state it as a hypothesis, with `->`",
            "fn" | "fun" | "let" | "function" | "definition" | "Definition" | "Fixpoint" => "write `def`",
            "Inductive" | "enum" => "write `data` for a sort, or `inductive` for a relation",
            "type" | "abbrev" => "write `data` for a new sort, or `sort` for an abbreviation",
            "mutual" => "functions that call each other are joined by `and`, in one `def`",
            "structure" | "struct" | "Record" => "there are no records; use a tuple, or a `data` with one constructor",
            "variable" | "Variable" | "Parameter" | "const" | "constant" => "write `param`",
            "use" | "open" | "include" | "Require" => "write `import`",
            "-" | "(" | "%" => "a comment starts with `//`, or stands between `/*` and `*/`",
            _ => "a declaration starts with `import`, `data`, `sort`, `param`, `def`, `pred`, `inductive` or `theorem`",
        };
        if self.lexical_error().is_none() {
            error.help = Some(help.to_owned());
        }
        error
    }

    #[cold]
    pub fn empty_parentheses(&self, open: Span) -> Box<SyntaxError> {
        let help = "what takes no arguments is written without parentheses";
        complaint(open.to(self.token.span), "these parentheses are empty", Some(help))
    }

    #[cold]
    pub fn not_associative(&self, first: Operator, second: Operator) -> Box<SyntaxError> {
        let (a, b) = (first.symbol(), second.symbol());
        let help = match first {
            Operator::Iff => "add parentheses, or write `(A <-> B) /\\ (B <-> C)`".to_owned(),
            _ => format!("write `a {a} b /\\ b {b} c`"),
        };
        complaint(self.token.span, format!("`{a}` and `{b}` cannot be chained"), Some(&help))
    }

    #[cold]
    pub fn too_deep(&self) -> Box<SyntaxError> {
        let message =
            format!("the nesting is deeper than the limit of {}; `--max-nesting` raises it", self.max_nesting);
        Box::new(SyntaxError { kind: ErrorKind::NestingLimit, ..*complaint(self.token.span, message, None) })
    }

    fn lexical_error(&self) -> Option<Box<SyntaxError>> {
        let span = self.token.span;
        let text = self.text(span);
        let part =
            |start: usize, length: usize| Span::new(span.start + start as u32, span.start + (start + length) as u32);
        Some(match self.token.kind {
            TokenKind::UnclosedComment => {
                complaint(part(0, 2), "this comment is never closed", Some("comments nest: each `/*` needs its `*/`"))
            }
            TokenKind::UnclosedString => complaint(span, "this string is not closed on its line", None),
            TokenKind::Bidirectional => {
                let (offset, c) = text.char_indices().find(|&(_, c)| is_bidirectional_control(c))?;
                let message = format!("the bidirectional control character U+{:04X} is not allowed", u32::from(c));
                let help = "it can make the text display as something other than what is checked; delete it";
                complaint(part(offset, c.len_utf8()), message, Some(help))
            }
            TokenKind::UnknownCharacter => {
                let c = text.chars().next()?;
                let shown = if c.escape_debug().len() == 1 && !is_invisible(c) || c.is_ascii_graphic() {
                    format!("`{c}` ")
                } else {
                    String::new()
                };
                let message = format!("the character {shown}(U+{:04X}) has no meaning here", u32::from(c));
                complaint(span, message, character_hint(c))
            }
            _ => return None,
        })
    }

    fn quote(&self) -> String {
        let text = escaped(self.text(self.token.span).chars());
        let mut characters = text.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c });
        let start: String = characters.by_ref().take(LONGEST_QUOTE).collect();
        if characters.next().is_some() { start + "…" } else { start }
    }

    fn hint(&self, expected: &str) -> Option<&'static str> {
        let before = &self.lexer.text()[..self.previous_end as usize];
        let adjacent = self.previous_end == self.token.span.start;
        let starts_line = !adjacent && self.text(Span::new(self.previous_end, self.token.span.start)).contains('\n');
        let operand = self.token.kind.is_name() || self.at(TokenKind::Numeral);
        let after_digit = before.ends_with(|c: char| c.is_ascii_digit());
        Some(match (self.token.kind, self.text(self.token.span)) {
            (TokenKind::Equal, _) if expected.contains(":=") => "write `:=`",
            (TokenKind::Equal, _) if adjacent && before.ends_with('=') => "equality is written `=`",
            (TokenKind::Greater, _) if adjacent && before.ends_with('<') => "\"not equal\" is written `!=`",
            (TokenKind::Star, _) if adjacent && before.ends_with('*') => "a power is written `^`",
            (TokenKind::Arrow | TokenKind::Dot | TokenKind::Assign, _) if expected.contains("=>") => "write `=>`",
            (TokenKind::FatArrow, _) if !expected.contains("`.`") => "implication is written `->`",
            (TokenKind::Semicolon, _) if expected.contains("`]`") => "a list is written `[a, b]`",
            (TokenKind::DoubleDot, _) => "`..rest` ends a list, as in `[x, ..rest]`",
            (TokenKind::Bar, _) if expected.contains("case") || expected.contains("a pattern") => {
                "cases are separated by `,`"
            }
            (TokenKind::Bar, _) | (_, "or") => "disjunction is written `\\/`",
            (_, "and") => "conjunction is written `/\\`",
            (_, "with") => "write `match t { 0 => u, S(m) => v }`",
            (TokenKind::Have | TokenKind::Rewrite, _) if expected.contains("proof") => {
                "a statement stands in a block, before a proof: `{ have h := p; q }`"
            }
            _ if expected.contains("`.`") => "a `.` ends the binders, as in `forall x, y. x + y = y + x`",
            _ if operand && adjacent && after_digit => "numerals are decimal, and a product needs `*`",
            _ if operand && !starts_line && (expected.contains("`;`") || expected.contains("`)`")) => {
                "arguments go in parentheses, as in `f(x, y)`, and a tactic's facts in brackets"
            }
            _ => return None,
        })
    }
}

fn character_hint(c: char) -> Option<&'static str> {
    Some(match c {
        '&' => "conjunction is written `/\\`",
        '!' => "negation is written `~`",
        '\\' => "a function is written `fun x => t`, and disjunction `\\/`",
        '#' => "a comment starts with `//`",
        '\'' | '’' | '′' => "a prime can only end a name",
        '⟨' | '⟩' => "a tuple is written `(a, b)`",
        '↦' => "write `=>`",
        '≔' => "write `:=`",
        '⇔' | '⟺' | '⟷' => "write `<->` or `↔`",
        '⟹' | '⟶' | '⊃' => "write `->` or `→`",
        '²' | '³' => "a power is written `^`",
        '÷' => "division is written `/`",
        '\u{1b}' => "it starts a terminal's colour code; copy the text without colours",
        '\0' => "this does not look like a text file",
        _ => return None,
    })
}
