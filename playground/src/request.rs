//! What the page may ask. Offsets count UTF-16 code units, as JavaScript does.

use std::collections::BTreeMap;

use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Request {
    /// All that the question may read, by name.
    #[serde(default)]
    pub files: BTreeMap<String, Contents>,
    /// The one that it is about. `<std.nat>` is a module of the library.
    #[serde(default)]
    pub file: String,
    /// Whether lists are given by their constructors, as under `--json`, rather than in brackets.
    #[serde(default)]
    pub wants_constructors: bool,
    pub question: Question,
}

#[derive(Clone, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Contents {
    Text(String),
    /// A table that is not in UTF-8, with a character for each byte.
    Bytes(String),
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Question {
    Check {},
    Goal { offset: usize },
    Hover { offset: usize },
    Complete { offset: usize },
    Definition { offset: usize },
    Fillings { offset: usize },
    Format {},
    Library {},
    Search { pattern: String },
    Explain { code: String },
    Split { line: String },
    Survey {},
    Signature { theorem: String },
    Evaluate { term: String, call: Call },
    Run { call: Call },
    Report { call: Call, command: String },
    Normalize { call: Call },
    Play { call: Call, challenges: Vec<String> },
    Extract { call: Call, target: Target },
    Starter { exercise: Exercise },
    Grade { exercise: Exercise },
}

/// A call as on the command line.
#[derive(Clone, PartialEq, Deserialize)]
pub struct Call {
    pub theorem: String,
    pub arguments: Vec<String>,
    /// Each without its dashes, and with its value.
    pub flags: Vec<(String, String)>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    T,
    Haskell,
    OCaml,
    Scheme,
    Rust,
    Coq,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Exercise {
    /// A file in which `theorem` solves it.
    pub solutions: String,
    pub theorem: String,
    pub allows_tactics: bool,
    #[serde(default)]
    pub needs_induction: bool,
}
