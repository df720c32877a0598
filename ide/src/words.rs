//! Splitting a line of arguments that no shell has seen.

#[derive(Default)]
pub(crate) struct Word {
    /// Without its quotes.
    pub text: String,
    /// Where each byte of the text is in the line.
    pub offsets: Vec<usize>,
}

/// Splits at white space outside quotes and brackets.
///
/// Unlike a shell, this leaves `/\` and `x'` alone: a backslash is plain, and a quote opens only at the start of a word
/// or after `=`, and closes only at its end.
pub fn split(line: &str) -> Result<Vec<String>, String> {
    Ok(placed(line)?.into_iter().map(|word| word.text).collect())
}

pub(crate) fn placed(line: &str) -> Result<Vec<Word>, String> {
    let (mut words, mut word, mut quote, mut depth) = (Vec::new(), None::<Word>, None, 0_usize);
    let mut characters = line.char_indices().peekable();
    while let Some((offset, character)) = characters.next() {
        let may_open = word.as_ref().is_none_or(|word| word.text.ends_with('='));
        match (quote, character) {
            (Some(open), _) if character == open && characters.peek().is_none_or(|(_, next)| next.is_whitespace()) => {
                quote = None;
            }
            (None, '\'' | '"') if may_open => {
                quote = Some(character);
                word.get_or_insert_default();
            }
            (None, _) if character.is_whitespace() && depth == 0 => words.extend(word.take()),
            _ => {
                match (quote, character) {
                    (None, '(' | '[' | '{') => depth += 1,
                    (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
                    _ => {}
                }
                let word = word.get_or_insert_default();
                word.text.push(character);
                word.offsets.extend(offset..offset + character.len_utf8());
            }
        }
    }
    match quote {
        Some(open) => Err(format!("a {open} in the arguments is not closed")),
        None => Ok(words.into_iter().chain(word).collect()),
    }
}

#[cfg(test)]
mod tests {
    use super::split;

    #[test]
    fn terms_stay_whole() {
        let words = split(r#"t' cons(1, nil)  --param 'P=fun x => A /\ B' --param f="fun x' => x'" ''"#).unwrap();
        assert_eq!(words, ["t'", "cons(1, nil)", "--param", r"P=fun x => A /\ B", "--param", "f=fun x' => x'", ""]);
        assert!(split("'open").is_err());
    }
}
