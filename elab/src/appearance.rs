//! Warnings for text that a viewer shows as something other than what the lexer reads.

use hae_syntax::{Lexer, Span, Token, TokenKind, compatibility_form, is_invisible, is_line_end, normalize_name};
use hashbrown::{HashMap, HashSet};

use crate::built_in::BuiltIn;
use crate::diagnostic::{Failure, mistake};

/// The places in a file that may not be what they seem.
pub(crate) fn deceptions(text: &str) -> Vec<Failure> {
    // With no early exit the loop is vectorised, and most files end here at next to no cost.
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~' | b'\n' | b'\t');
    if text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
        return Vec::new();
    }
    let mut found = look_alikes(text);
    if has_doubtful_character(text) {
        found.extend(hidden_characters(text));
    }
    found
}

/// The names that are another word but for the style of their letters, each at its first place.
fn look_alikes(text: &str) -> Vec<Failure> {
    let names =
        || Lexer::new(text).filter(|token| token.kind.is_name()).map(|token| (token.span, &text[token.span.range()]));
    let mut seen = HashSet::new();
    let unusual = names().filter(|(_, written)| !written.is_ascii() && seen.insert(normalize_name(written)));
    let forms = unusual.map(|(span, written)| (span, normalize_name(written), compatibility_form(written)));
    let styled: Vec<_> = forms.filter(|(_, name, form)| name != form).collect();
    if styled.is_empty() {
        return Vec::new();
    }
    let all: HashSet<_> = names().map(|(_, written)| normalize_name(written)).collect();
    let (mut firsts, mut found) = (HashMap::new(), Vec::new());
    for (span, name, form) in &styled {
        let first = *firsts.entry(form).or_insert(name);
        let other = if Lexer::new(form).next().is_some_and(|token| token.kind.is_reserved_word()) {
            format!("the reserved word `{form}`")
        } else if BuiltIn::of(form).is_some() {
            format!("the built-in name `{form}`")
        } else if all.contains(form.as_str()) {
            format!("the name `{form}`")
        } else if first != name {
            format!("the name `{first}`")
        } else {
            continue;
        };
        let warning = mistake("look-alike-name", *span, format!("`{name}` looks like {other}, but is another name"));
        found.push(warning.help("write that if it was meant, or choose a name that looks different"));
    }
    found
}

fn hidden_characters(text: &str) -> Vec<Failure> {
    let (has_line_feeds, mut names) = (text.contains('\n'), HashSet::new());
    let (mut found, mut previous) = (Vec::new(), None);
    let lone_return = |span| has_line_feeds.then(|| lone_return(text, span)).flatten();
    for token in Lexer::new(text) {
        let written = &text[token.span.range()];
        found.extend(lone_return(gap(text, previous, token.span.start)));
        found.extend(previous.replace(token).and_then(|previous| hidden_gap(text, previous, token)));
        match token.kind {
            TokenKind::UnicodeName if written.contains(is_invisible) && names.insert(normalize_name(written)) => {
                found.extend(hidden_in_name(token.span, written));
            }
            TokenKind::String => found.extend(hidden_in_string(token.span, written)),
            TokenKind::BlockComment => {
                found.extend(broken_bracket(token.span, written).or_else(|| control(token.span, written)));
                found.extend(lone_return(token.span));
            }
            TokenKind::LineComment | TokenKind::DocComment => {
                found.extend(false_end(token.span, written).or_else(|| control(token.span, written)));
                found.extend(unseen_end(text, token.span, has_line_feeds));
            }
            _ => {}
        }
    }
    found.extend(lone_return(gap(text, previous, text.len() as u32)));
    found
}

/// The space from a token up to `end`, without the carriage returns that end a `//` comment, which are judged with it.
fn gap(text: &str, before: Option<Token>, end: u32) -> Span {
    let mut space = &text[before.map_or(0, |token| token.span.end) as usize..end as usize];
    if before.is_some_and(|token| matches!(token.kind, TokenKind::LineComment | TokenKind::DocComment)) {
        space = space.trim_start_matches('\r');
    }
    Span::new(end - space.len() as u32, end)
}

/// After a carriage return with no line feed, a terminal writes the rest of the line over its beginning.
fn lone_return(text: &str, span: Span) -> Option<Failure> {
    let offset =
        text[span.range()].match_indices('\r').map(|(at, _)| span.start as usize + at).find(|&at| {
            !matches!(text[..at].bytes().next_back(), None | Some(b'\n' | b'\r')) && !ends_line(&text[at..])
        })? as u32;
    let message = "this carriage return has no line feed, so a terminal hides the text before it";
    let warning = mistake("unseen-line-end", Span::new(offset, offset + 1), message);
    Some(warning.help("delete it, or write an ordinary line end"))
}

/// Whether only carriage returns come before the next line feed, or the end.
fn ends_line(rest: &str) -> bool {
    rest.trim_start_matches('\r').chars().next().is_none_or(|next| next == '\n')
}

fn has_doubtful_character(text: &str) -> bool {
    text.char_indices().any(|(offset, c)| match c {
        ' '..='~' | '\n' | '\t' => false,
        '\r' => !text[offset..].starts_with("\r\n"),
        _ => c.is_control() || is_line_end(c) || is_invisible(c),
    })
}

fn hidden_in_name(span: Span, written: &str) -> Option<Failure> {
    let (name, (_, code)) = (normalize_name(written), first(span, written, is_invisible)?);
    let warning = mistake("invisible-character", span, format!("the name `{name}` has the invisible character {code}"));
    Some(
        warning
            .help("it differs from the name that it looks like; delete the character, or write it as it is shown here"),
    )
}

/// Two words with only a space of no width between them look like one.
fn hidden_gap(text: &str, before: Token, after: Token) -> Option<Failure> {
    let is_word = |token: Token| {
        let is_spelled_out = token.kind.is_reserved_word() && text[token.span.range()].is_ascii();
        token.kind.is_name() || is_spelled_out || matches!(token.kind, TokenKind::Numeral | TokenKind::Underscore)
    };
    let gap = Span::new(before.span.end, after.span.start);
    if !text[gap.range()].chars().all(is_invisible) || !is_word(before) || !is_word(after) {
        return None;
    }
    let (_, code) = first(gap, &text[gap.range()], is_invisible)?;
    let [one, other] = [before, after].map(|token| normalize_name(&text[token.span.range()]));
    let message = format!("this is two words, `{one}` and `{other}`, with the invisible character {code} between them");
    Some(mistake("invisible-character", before.span.to(after.span), message).help("delete it, or write a space"))
}

fn hidden_in_string(span: Span, written: &str) -> Option<Failure> {
    let (_, code) = first(span, written, |c| is_invisible(c) || c.is_control())?;
    let warning = mistake("invisible-character", span, format!("this path has the invisible character {code}"));
    Some(warning.help("it names another file than it seems to"))
}

/// What looks like `/*` or `*/` inside a block comment, and is not.
fn broken_bracket(span: Span, written: &str) -> Option<Failure> {
    written.match_indices(['*', '/']).find_map(|(offset, symbol)| {
        let rest = &written[offset + 1..];
        let (after, other) = (rest.trim_start_matches(is_invisible), if symbol == "*" { "/" } else { "*" });
        let start = span.start + offset as u32;
        let place = Span::new(start, start + 2 + (rest.len() - after.len()) as u32);
        let message = || format!("this is no `{symbol}{other}`: it has an invisible character inside");
        (after.len() < rest.len() && after.starts_with(other)).then(|| {
            mistake("invisible-character", place, message()).help("the comment does not end where it seems to")
        })
    })
}

/// A terminal obeys a control character, which may erase or overwrite the text around the comment.
fn control(span: Span, written: &str) -> Option<Failure> {
    let (place, code) = first(span, written, |c| c.is_control() && !c.is_whitespace())?;
    let warning = mistake("invisible-character", place, format!("this comment has the control character {code}"));
    Some(warning.help("it can make a terminal hide the text around it; delete it"))
}

/// A terminal starts a new line at a vertical tab or a form feed, and so shows the rest of the comment as code.
fn false_end(span: Span, written: &str) -> Option<Failure> {
    let (place, code) = first(span, written.trim_end(), |c| matches!(c, '\u{b}' | '\u{c}'))?;
    let message = format!("this comment goes on after {code}, which some viewers show as a line end");
    Some(mistake("unseen-line-end", place, message).help("delete it, or write an ordinary line end"))
}

fn unseen_end(text: &str, comment: Span, has_line_feeds: bool) -> Option<Failure> {
    let rest = &text[comment.end as usize..];
    let is_seen = match rest.chars().next()? {
        '\r' => !has_line_feeds || ends_line(rest),
        end => end == '\n',
    };
    let (_, code) = first(comment, rest, is_line_end).filter(|_| !is_seen)?;
    let message = format!("this comment ends at {code}, which most viewers do not show as a line end");
    let help = "what follows it is checked, though it may look like comment; `hae fmt` writes an ordinary line end";
    Some(mistake("unseen-line-end", comment, message).help(help))
}

/// The place and the code of the first such character in `written`, which starts where `span` does.
fn first(span: Span, written: &str, wanted: impl Fn(char) -> bool) -> Option<(Span, String)> {
    let (offset, c) = written.char_indices().find(|(_, c)| wanted(*c))?;
    let start = span.start + offset as u32;
    Some((Span::new(start, start + c.len_utf8() as u32), format!("U+{:04X}", u32::from(c))))
}
