//! The two forms in which every result is told.

use std::collections::HashMap;

use hae_kernel::Side;
use serde_json::Value;

pub trait Describe {
    /// For programs. A field that has been released stays.
    fn json(&self) -> Value;

    /// For people.
    fn text(&self) -> String;
}

pub(crate) fn side_names(choices: &[Side]) -> Vec<&'static str> {
    choices.iter().map(|side| side.choose(("left", "right"))).collect()
}

/// The names of witnesses, for people. Those that share one are numbered, as `k#1` and `k#2`, which no name can be.
pub(crate) fn told_apart<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Vec<String> {
    let mut counts: HashMap<&str, (usize, usize)> = HashMap::new();
    names.clone().for_each(|name| counts.entry(name).or_default().0 += 1);
    let label = |name| {
        let (count, seen) = counts.entry(name).or_default();
        *seen += 1;
        if *count > 1 { format!("{name}#{seen}") } else { name.to_string() }
    };
    names.map(label).collect()
}
