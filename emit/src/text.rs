//! Layout that the targets share.

/// Longer code goes on a line of its own.
const LONGEST_INLINE: usize = 80;
const COMMENT_WIDTH: usize = 110;
/// Haskell and Rust compare only tuples of up to a dozen or so parts, so wider ones are nested.
pub const WIDEST_TUPLE: usize = 12;

pub const HEADER: &str = "Extracted from a proof by hae.";

pub fn indent(columns: usize, text: &str) -> String {
    format!("{}{}", " ".repeat(columns), hang(columns, text))
}

/// Indents every line but the first.
pub fn hang(columns: usize, text: &str) -> String {
    text.replace('\n', &format!("\n{}", " ".repeat(columns)))
}

pub fn is_short(text: &str) -> bool {
    text.len() <= LONGEST_INLINE && !text.contains('\n')
}

/// `body` after `head`: on the same line if it is short, and otherwise indented below.
pub fn follow(head: &str, body: &str) -> String {
    let fits = is_short(body) && head.len() + body.len() <= COMMENT_WIDTH;
    if fits { format!("{head} {body}") } else { format!("{head}\n{}", indent(2, body)) }
}

pub fn join(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    items.into_iter().collect::<Vec<_>>().join(separator)
}

/// A function and its arguments, side by side.
pub fn juxtapose(head: &str, arguments: impl IntoIterator<Item = String>) -> String {
    join([head.to_owned()].into_iter().chain(arguments), " ")
}

/// One item as it is, and any other number in parentheses.
pub fn tuple(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    let mut items: Vec<_> = items.into_iter().collect();
    while items.len() > WIDEST_TUPLE {
        items = items.chunks(WIDEST_TUPLE).map(|chunk| tuple(chunk.to_vec(), separator)).collect();
    }
    if items.len() == 1 { items.remove(0) } else { format!("({})", items.join(separator)) }
}

/// Fills lines with the words of `text`, so that no line break in it survives.
pub fn fill(text: &str, first: &str, later: &str) -> String {
    let (mut filled, mut start) = (first.to_owned(), 0);
    for (position, word) in text.split_whitespace().enumerate() {
        if position > 0 && filled.len() - start + word.len() > COMMENT_WIDTH {
            start = filled.len();
            filled.extend(["\n", later]);
        } else if position > 0 {
            filled.push(' ');
        }
        filled.push_str(word);
    }
    filled
}

/// A string literal, in which `escape` writes all but the plainest characters.
pub fn quote(text: &str, escape: impl Fn(char) -> String) -> String {
    let spell = |character| match character {
        '"' | '\\' => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        _ => escape(character),
    };
    format!("\"{}\"", text.chars().map(spell).collect::<String>())
}

/// A file of these parts, with a blank line between those that are not empty.
pub fn paragraphs(parts: impl IntoIterator<Item = String>) -> String {
    let text = join(parts.into_iter().filter(|part| !part.is_empty()), "\n\n");
    text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}
