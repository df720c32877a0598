//! The knowledge state as a file. Nothing in it is believed: each fact is evaluated again when it is read.

use std::convert::Infallible;
use std::io;

use hae_extract::{Claim, ClaimData, Program};
use hae_kernel::{Binder, Expression, Head};
use hae_notation::Printer;
use hashbrown::HashMap;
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
}

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

/// A state may have millions of facts, and a tree of JSON values would take several times their memory.
#[derive(Deserialize)]
struct Body {
    facts: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    claim: String,
    values: Vec<String>,
    counterexample: String,
}

/// JSON, with one fact on each line. The text is never held whole, since the run may have stopped for lack of memory.
pub fn write(program: &Program, knowledge: &Knowledge, file: &mut dyn io::Write) -> io::Result<()> {
    let shapes: HashMap<Claim, String> = program.claims().map(|claim| (claim, shape(program.claim(claim)))).collect();
    write!(file, "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {VERSION},\n  \"facts\": [")?;
    for (position, fact) in knowledge.facts().iter().enumerate() {
        let values = fact.holes.iter().map(Value::to_string).collect();
        let entry =
            Entry { claim: shapes[&fact.claim].clone(), values, counterexample: fact.counterexample.to_string() };
        write!(file, "{}\n    {}", if position == 0 { "" } else { "," }, serde_json::to_string(&entry)?)?;
    }
    file.write_all(b"\n  ]\n}\n")
}

pub fn read(
    bytes: &[u8],
    program: &Program,
    parameters: &Parameters,
    control: &Control,
) -> Result<Knowledge, StateError> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let damaged = |error: serde_json::Error| StateError::NotAState(error.to_string());
    match serde_json::from_slice(bytes).map_err(damaged)? {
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

    let (mut knowledge, mut evaluator) = (Knowledge::default(), Evaluator::new(parameters, control));
    for (position, entry) in serde_json::from_slice::<Body>(bytes).map_err(damaged)?.facts.into_iter().enumerate() {
        // Each fact once fitted into the steps of a run, so each has them all.
        control.steps.store(0, std::sync::atomic::Ordering::Relaxed);
        let candidates = claims.get(&entry.claim).ok_or_else(|| StateError::Foreign(entry.claim.clone()))?;
        let mut verdict =
            Err(StateError::NotAState(format!("the values of fact {} do not fit its claim", position + 1)));
        for fact in candidates.iter().filter_map(|&claim| entry.fact(claim, program.claim(claim))) {
            let value = |level| Some(fact.holes.get(level).unwrap_or(&fact.counterexample).clone());
            if evaluator.holds(&program.claim(fact.claim).matrix, &value).map_err(StateError::Stopped)? {
                verdict = verdict.or(Err(StateError::Untrue(fact)));
            } else {
                knowledge.learn(fact);
                verdict = Ok(());
            }
        }
        verdict?;
    }
    Ok(knowledge)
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
    hae_notation::unescape_name(&Printer::stored(&holes, &anonymous))
}
