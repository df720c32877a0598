//! Text that stays text.

use std::fmt::{self, Display, Write};

/// Anything that a user may have written. It can only be displayed, and that escapes it for an element or an attribute.
#[derive(Clone, Debug)]
pub struct Text(String);

impl Text {
    /// More characters than this are cut, so that no input can make the page large.
    pub const LONGEST: usize = 600;

    pub fn new(text: &str) -> Self {
        Text::cut(text, Text::LONGEST)
    }

    pub fn cut(text: &str, longest: usize) -> Self {
        Text(text.char_indices().nth(longest).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end])))
    }
}

impl Display for Text {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            '\'' => out.write_str("&#39;"),
            '\n' | '\t' => out.write_char(' '),
            // The marks that reorder text could make a formula read as another.
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => out.write_char('\u{fffd}'),
            _ if character.is_control() => out.write_char('\u{fffd}'),
            _ => out.write_char(character),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Text;

    #[test]
    fn markup_is_escaped_and_long_text_is_cut_between_characters() {
        assert_eq!(
            Text::new("<a b=\"'\">&\0\u{202e}").to_string(),
            "&lt;a b=&quot;&#39;&quot;&gt;&amp;\u{fffd}\u{fffd}"
        );
        assert_eq!(Text::cut("αβγ", 2).to_string(), "αβ…");
        assert_eq!(Text::cut("αβ", 2).to_string(), "αβ");
    }
}
