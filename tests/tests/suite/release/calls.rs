//! Calls of the commands: their exit statuses, the fields of their JSON, and the values that a script relies on.

use std::fs;

use hae_tests::{Scratch, command, execute, words};
use serde_json::Value;

use super::record::verify;

/// The fields whose values are promised. Of any other, such as a message or a printed formula, only the type is.
const VALUES: [&str; 18] = [
    "ok",
    "status",
    "name",
    "value",
    "choices",
    "backtracks",
    "counterexample",
    "facts",
    "facts_loaded",
    "code",
    "line",
    "changed",
    "uses_em",
    "class",
    "dual_class",
    "harrop",
    "monad",
    "format",
];

/// The lists whose lengths are promised.
const LENGTHS: [&str; 8] = ["witnesses", "choices", "assumed", "searched", "rounds", "learned", "turns", "errors"];

#[test]
fn commands_keep_their_statuses_codes_and_fields() {
    verify("commands.txt", observe);
}

#[test]
fn runs_keep_their_witnesses_and_rounds() {
    verify("runs.txt", observe);
}

/// The files `std-*.hae` restate each theorem and prove it by citing the library's. They restate each definition too.
#[test]
fn the_library_keeps_its_names_and_statements() {
    verify("library.txt", observe);
}

#[test]
fn the_library_keeps_its_witnesses() {
    verify("library-runs.txt", observe);
}

/// What a call shows. It may end in `< FILE`, for its input, or in `> FILE`, for a file that it must write.
pub fn observe(scratch: &Scratch, call: &str) -> Vec<String> {
    let mut words = words(call);
    let mut file_after = |sign: &str| {
        let position = words.iter().position(|word| word == sign)?;
        words.drain(position..position + 2).next_back()
    };
    let input = file_after("<").map(|file| scratch.read(&file)).unwrap_or_default();
    let written = file_after(">");
    let outcome = execute(command(&words).current_dir(scratch.path()), input.as_bytes());

    let mut facts = vec![format!("exits with {}", outcome.status)];
    if words.iter().any(|word| word == "--json") {
        facts.extend(fields("", &outcome.json()));
    }
    if let Some((Ok(text), file)) = written.map(|file| (fs::read_to_string(scratch.path().join(&file)), file)) {
        facts.push(format!("writes {file}"));
        facts.extend(serde_json::from_str(&text).iter().flat_map(|saved| fields(&file, saved)));
    }
    facts
}

/// The type of each field, or all its values in order. The path `a[].b` stands for `b` in each item of `a`.
pub fn fields(path: &str, json: &Value) -> Vec<String> {
    let mut found = Vec::new();
    gather(path.to_owned(), json, &mut found);
    found.iter().flat_map(|(path, values)| describe(path, values)).collect()
}

fn gather<'a>(path: String, json: &'a Value, found: &mut Vec<(String, Vec<&'a Value>)>) {
    if let Value::Object(fields) = json {
        // The fields of a tally depend on what there was to count.
        let is_tally = path == ".checks";
        let path_of = |name: &str| format!("{path}.{}", if is_tally { "*" } else { name });
        return fields.iter().for_each(|(name, field)| gather(path_of(name), field, found));
    }
    match found.iter_mut().find(|(known, _)| *known == path) {
        Some((_, values)) => values.push(json),
        None => found.push((path.clone(), vec![json])),
    }
    json.as_array().into_iter().flatten().for_each(|item| gather(format!("{path}[]"), item, found));
}

fn describe(path: &str, values: &[&Value]) -> Vec<String> {
    let field = path.rsplit('.').next().unwrap();
    let listed = |show: fn(&Value) -> String| values.iter().map(|it| show(it)).collect::<Vec<_>>().join(", ");
    // The list of codes may grow, and an error that has no place may be given one.
    if path == ".codes[].code" {
        return values.iter().map(|code| format!("{path} has {code}")).collect();
    }
    let is_place = [".errors[].file", ".errors[].line", ".errors[].column"].contains(&path);
    // A normal form is promised, and the way to it is not.
    let is_trace = path.starts_with(".trace");
    let mut facts = Vec::new();
    if is_place {
        let usual = if field == "file" { "a string" } else { "a number" };
        let fits = values.iter().all(|value| value.is_null() || kind(value) == usual);
        facts.extend(fits.then(|| format!("{path} is {usual} or null")));
        if values.iter().any(|value| value.is_null()) {
            return facts;
        }
    }
    if LENGTHS.contains(&field) {
        let length = |list: &Value| list.as_array().map_or(list.to_string(), |items| items.len().to_string());
        facts.push(format!("{path} counts {}", listed(length)));
    } else if VALUES.contains(&field.trim_end_matches("[]")) && !values[0].is_array() && !is_trace {
        facts.push(format!("{path} = {}", listed(Value::to_string)));
    } else {
        let mut kinds: Vec<_> = values.iter().map(|value| kind(value)).collect();
        kinds.sort_unstable();
        kinds.dedup();
        facts.push(format!("{path} is {}", kinds.join(" or ")));
    }
    facts
}

fn kind(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "a boolean",
        Value::Number(_) => "a number",
        Value::String(_) => "a string",
        Value::Array(_) => "a list",
        Value::Object(_) => "an object",
    }
}
