//! Flags whose value is one of a few words.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// Each word, with its meaning and any help.
pub type Choices<T> = &'static [(&'static str, T, &'static str)];

pub fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    let describe =
        |&(word, _, help): &(_, _, &'static str)| PossibleValue::new(word).help((!help.is_empty()).then_some(help));
    PossibleValuesParser::new(choices.iter().map(describe))
        .try_map(|word| choices.iter().find(|it| it.0 == word).map(|it| it.1).ok_or("there is no such choice"))
}
