//! The knowledge state as a file. Nothing in it is believed: each fact is evaluated again when it is read.
//!
//! The text is never held whole, since a run may have stopped for lack of memory, and the next must get as far.

use std::convert::Infallible;
use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Seek};

use hae_extract::{Claim, ClaimData, Program};
use hae_kernel::{Binder, Expression, Head, Sort};
use hae_notation::{OwnNames, Printer};
use hae_package::Generic;
use hashbrown::{HashMap, HashSet};
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};

use crate::{Control, Evaluator, Fact, Knowledge, Parameters, Stop, Value};

const FORMAT: &str = "hae-state";
pub const VERSION: u64 = 1;

#[derive(Debug)]
pub enum StateError {
    NotAState(String),
    Newer(u64),
    /// The program makes no claim of this shape.
    Foreign(String),
    /// With the present parameters, the claim holds at its supposed counterexample.
    Untrue(Fact),
    Stopped(Stop),
    Unreadable(io::Error),
}

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

/// A fact as it is written.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    claim: String,
    values: Vec<String>,
    counterexample: String,
}

/// JSON, with one fact on each line.
pub struct Writer<'a> {
    file: &'a mut dyn io::Write,
    count: usize,
}

impl<'a> Writer<'a> {
    /// Writes the heading, and these facts.
    pub fn begin(program: &Program, knowledge: &Knowledge, file: &'a mut dyn io::Write) -> io::Result<Self> {
        let shapes: HashMap<Claim, String> = program.claims().map(|it| (it, shape(program.claim(it)))).collect();
        write!(file, "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {VERSION},\n  \"facts\": [")?;
        let mut writer = Writer { file, count: 0 };
        for fact in knowledge.facts() {
            let (values, counterexample) = (fact.holes.iter().map(Value::to_string), fact.counterexample.to_string());
            writer.add(&Entry { claim: shapes[&fact.claim].clone(), values: values.collect(), counterexample })?;
        }
        Ok(writer)
    }

    pub fn add(&mut self, entry: &Entry) -> io::Result<()> {
        self.count += 1;
        write!(self.file, "{}\n    {}", if self.count == 1 { "" } else { "," }, serde_json::to_string(entry)?)
    }

    /// Gives the number of facts in the file.
    pub fn end(self) -> io::Result<usize> {
        self.file.write_all(b"\n  ]\n}\n").map(|()| self.count)
    }
}

pub fn write(program: &Program, knowledge: &Knowledge, file: &mut dyn io::Write) -> io::Result<()> {
    Writer::begin(program, knowledge, file)?.end().map(drop)
}

pub fn read(
    file: impl Read + Seek,
    program: &Program,
    parameters: &Parameters,
    control: &Control,
) -> Result<Knowledge, StateError> {
    let mut knowledge = Knowledge::default();
    each_fact(file, program, parameters, control, |_, fact| _ = knowledge.learn(fact))?;
    Ok(knowledge)
}

/// Gives `take` each fact in turn, once it is confirmed, with its entry and that one's position.
pub fn each_fact(
    mut file: impl Read + Seek,
    program: &Program,
    parameters: &Parameters,
    control: &Control,
    mut take: impl FnMut((usize, &Entry), Fact),
) -> Result<(), StateError> {
    // The heading says how to read the facts, and may stand after them.
    match serde_json::from_reader(from_start(&mut file)?)? {
        Header { format, .. } if format != FORMAT => {
            return Err(StateError::NotAState(format!("its format is `{format}`")));
        }
        Header { version: VERSION, .. } => {}
        Header { version: 0, .. } => return Err(StateError::NotAState("there is no version 0".into())),
        Header { version, .. } => return Err(StateError::Newer(version)),
    }
    // Declarations of different modules may share a name, and so claims may share a shape.
    let mut claims: HashMap<String, Vec<Claim>> = HashMap::new();
    program.claims().for_each(|claim| claims.entry(shape(program.claim(claim))).or_default().push(claim));

    let mut evaluator = Evaluator::new(parameters, control);
    let mut confirm = |position: usize, entry: Entry| {
        // Each fact once fitted into the steps of a run, so each has them all.
        control.steps.store(0, std::sync::atomic::Ordering::Relaxed);
        control.spend(0).map_err(StateError::Stopped)?;
        let candidates = claims.get(&entry.claim).ok_or_else(|| StateError::Foreign(entry.claim.clone()))?;
        let mut verdict =
            Err(StateError::NotAState(format!("the values of fact {} do not fit its claim", position + 1)));
        for fact in candidates.iter().filter_map(|&claim| entry.fact(claim, program.claim(claim))) {
            let value = |level| Some(fact.holes.get(level).unwrap_or(&fact.counterexample).clone());
            if evaluator.holds(&program.claim(fact.claim).matrix, &value).map_err(StateError::Stopped)? {
                verdict = verdict.or(Err(StateError::Untrue(fact)));
            } else {
                take((position, &entry), fact);
                verdict = Ok(());
            }
        }
        verdict
    };
    let mut entries = Entries { take: &mut confirm, refusal: None };
    let parsed = entries.deserialize(&mut serde_json::Deserializer::from_reader(from_start(&mut file)?));
    entries.refusal.map_or_else(|| Ok(parsed?), Err)
}

/// The text after any byte order mark.
fn from_start(file: &mut (impl Read + Seek)) -> Result<BufReader<&mut dyn Read>, StateError> {
    const MARK: &[u8] = "\u{feff}".as_bytes();
    file.rewind().map_err(StateError::Unreadable)?;
    let mut text = BufReader::new(file as &mut dyn Read);
    if text.fill_buf().map_err(StateError::Unreadable)?.starts_with(MARK) {
        text.consume(MARK.len());
    }
    Ok(text)
}

impl From<serde_json::Error> for StateError {
    fn from(error: serde_json::Error) -> Self {
        if error.is_io() { Self::Unreadable(error.into()) } else { Self::NotAState(error.to_string()) }
    }
}

/// Hands on each entry as soon as it is parsed, until one is refused. It visits the file's object, and its `facts`.
struct Entries<'a> {
    take: &'a mut dyn FnMut(usize, Entry) -> Result<(), StateError>,
    refusal: Option<StateError>,
}

impl<'de> DeserializeSeed<'de> for &mut Entries<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Entries<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a list of facts")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        let mut has_facts = false;
        while let Some(name) = fields.next_key::<String>()? {
            match name.as_str() {
                "facts" if std::mem::replace(&mut has_facts, true) => return Err(de::Error::duplicate_field("facts")),
                "facts" => fields.next_value_seed(&mut *self)?,
                _ => _ = fields.next_value::<IgnoredAny>()?,
            }
        }
        if has_facts { Ok(()) } else { Err(de::Error::missing_field("facts")) }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let mut position = 0;
        while let Some(entry) = entries.next_element()? {
            if let Err(refusal) = (self.take)(position, entry) {
                self.refusal = Some(refusal);
                return Err(de::Error::custom("a fact is refused"));
            }
            position += 1;
        }
        Ok(())
    }
}

impl Entry {
    fn fact(&self, claim: Claim, data: &ClaimData) -> Option<Fact> {
        let holes = self.values.iter().zip(&data.holes).map(|(text, sort)| Value::parse(text, sort));
        let holes = holes.collect::<Option<_>>().filter(|_| self.values.len() == data.holes.len())?;
        Some(Fact { claim, holes, counterexample: Value::parse(&self.counterexample, &data.sort)? })
    }
}

/// The claim with `#1`, `#2`, … for its holes, and none of the author's names for its bound variables.
fn shape(claim: &ClaimData) -> String {
    let Ok(anonymous) = claim.formula.fold::<Expression, Infallible>(
        |_, _| None,
        |part, parts, _| {
            let rename = |binder: &Binder| Binder::new("y", binder.sort.clone());
            let head = match part.head() {
                Head::Forall(binder) => Head::Forall(rename(binder)),
                Head::Exists(binder) => Head::Exists(rename(binder)),
                Head::Lambda(binder) => Head::Lambda(rename(binder)),
                other => other.clone(),
            };
            Ok(Expression::new(head, parts))
        },
    );
    let holes = claim.hole_binders(|number| format!("#{number}"));
    hae_notation::unescape_name(&(Printer::stored(&holes, &anonymous) + &instances(claim)))
}

/// What tells the claim from the same one at other sorts. It is empty if all that is generic in it is used at `Nat`.
fn instances(claim: &ClaimData) -> String {
    let (printer, mut uses) = (Printer::new(&OwnNames, &[]), Vec::new());
    let mut note = |name: &str, arguments: &[Sort]| {
        if arguments.iter().any(|sort| *sort != Sort::Nat) {
            uses.push(format!(
                "{name}[{}]",
                arguments.iter().map(|it| printer.sort(it)).collect::<Vec<_>>().join(", ")
            ));
        }
    };
    let Ok(()) = claim.formula.fold::<(), Infallible>(
        |_, _| None,
        |part, _, _| {
            match (part.head(), part.sort()) {
                (Head::Call(definition), _) => note(definition.name(), definition.sort_arguments()),
                (Head::Variable(..) | Head::Bound(..), Sort::Data(data)) => note(data.name(), data.sort_arguments()),
                _ => {}
            }
            Ok(())
        },
    );
    // How often a use is met depends on which parts are shared.
    let mut met = HashSet::new();
    uses.retain(|it| met.insert(it.clone()));
    if uses.is_empty() { String::new() } else { format!(" at {}", uses.join(", ")) }
}
