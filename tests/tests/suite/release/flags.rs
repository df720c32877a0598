//! The commands and their flags, as the help lists them.

use hae_tests::words;

use super::record::verify;

#[test]
fn every_flag_keeps_its_spellings_values_and_default() {
    verify("flags.txt", |scratch, call| {
        let help = scratch.hae(&words(call)).exits(0).stdout;
        entries(&help).iter().flat_map(|entry| facts(entry)).collect()
    });
}

/// The entries for flags and arguments, each on one line however it was wrapped.
fn entries(help: &str) -> Vec<String> {
    let mut entries = vec![String::new()];
    for line in help.lines() {
        let text = line.trim_start();
        // A description that goes on is indented further than any flag.
        if line.len() - text.len() <= "  -x, ".len() {
            entries.push(String::new());
        }
        entries.last_mut().unwrap().extend(text.split_whitespace().flat_map(|word| [word, " "]));
    }
    entries.retain(|entry| entry.starts_with(['-', '<', '[']));
    entries
}

fn facts(entry: &str) -> Vec<String> {
    let words: Vec<_> = entry.split(' ').collect();
    let (short, words) = match words[0].strip_suffix(',') {
        Some(short) => (Some(short), &words[1..]),
        None => (None, &words[..]),
    };
    let name = if words[0].starts_with('-') { words[0] } else { "an argument" };
    let mut facts = Vec::new();
    if name.starts_with('-') {
        facts.push(format!("{name} {}", if words[1].starts_with('<') { "takes a value" } else { "stands alone" }));
    }
    facts.extend(short.map(|short| format!("{name} is also {short}")));
    let note = |label| Some(entry.split_once(label)?.1.split_once(']')?.0);
    let values = note("[possible values: ").into_iter().flat_map(|values| values.split(", "));
    facts.extend(values.map(|value| format!("{name} may be {value}")));
    // A default that is told in words may be told in others.
    let is_value = |default: &&str| !default.contains(' ') || default.starts_with(|c: char| c == '"' || c.is_numeric());
    facts.extend(
        note("[default: ")
            .filter(is_value)
            .map(|default| format!("{name} is {} by default", default.split(" for ").next().unwrap())),
    );
    facts
}
