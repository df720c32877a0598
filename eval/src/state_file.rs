//! The knowledge state as a file. Nothing in it is believed: each fact is evaluated again when it is read.

use std::convert::Infallible;

use hae_extract::{Claim, ClaimData, Program};
use hae_kernel::{Binder, Expression, Head};
use hae_notation::{OwnNames, Printer};
use hashbrown::HashMap;
use serde_json::{Value as Json, json};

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

/// A fact as the file has it.
struct Entry<'j> {
    claim: &'j str,
    values: Vec<&'j str>,
    counterexample: &'j str,
}

/// JSON, with one fact on each line.
pub fn write(program: &Program, knowledge: &Knowledge) -> String {
    let shapes: HashMap<Claim, String> = program.claims().map(|claim| (claim, shape(program.claim(claim)))).collect();
    let mut text = format!("{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {VERSION},\n  \"facts\": [");
    for (position, fact) in knowledge.facts().iter().enumerate() {
        let values: Vec<_> = fact.holes.iter().map(Value::to_string).collect();
        let entry = json!({ "claim": shapes[&fact.claim], "values": values, "counterexample": fact.counterexample.to_string() });
        text += if position == 0 { "\n    " } else { ",\n    " };
        text += &entry.to_string();
    }
    text + "\n  ]\n}\n"
}

pub fn read(
    bytes: &[u8],
    program: &Program,
    parameters: &Parameters,
    control: &Control,
) -> Result<Knowledge, StateError> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let file: Json = serde_json::from_slice(bytes).map_err(|error| StateError::NotAState(error.to_string()))?;
    let entries = match (file["format"].as_str(), file["version"].as_u64(), file["facts"].as_array()) {
        (Some(FORMAT), Some(VERSION), Some(entries)) => Ok(entries),
        (Some(FORMAT), Some(VERSION), None) => Err("it has no list of `facts`".to_owned()),
        (Some(FORMAT), Some(0), _) => Err("there is no version 0".to_owned()),
        (Some(FORMAT), Some(version), _) => return Err(StateError::Newer(version)),
        (Some(FORMAT), None, _) => Err("it has no `version` number".to_owned()),
        (Some(format), ..) => Err(format!("its format is `{format}`")),
        (None, ..) => Err("it names no `format`".to_owned()),
    };
    let entries = entries.map_err(StateError::NotAState)?;
    // Declarations of different modules may share a name, and so claims may share a shape.
    let mut claims: HashMap<String, Vec<Claim>> = HashMap::new();
    program.claims().for_each(|claim| claims.entry(shape(program.claim(claim))).or_default().push(claim));

    let (mut knowledge, mut evaluator) = (Knowledge::default(), Evaluator::new(parameters, control));
    for (number, entry) in (1..).zip(entries) {
        let entry = Entry::read(entry).ok_or_else(|| {
            StateError::NotAState(format!("fact {number} is not just a `claim`, `values` and a `counterexample`"))
        })?;
        let candidates = claims.get(entry.claim).ok_or_else(|| StateError::Foreign(entry.claim.to_owned()))?;
        let mut verdict = Err(StateError::NotAState(format!("the values of fact {number} do not fit its claim")));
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

impl<'j> Entry<'j> {
    fn read(entry: &'j Json) -> Option<Self> {
        entry.as_object().filter(|fields| fields.len() == 3)?;
        let values = entry["values"].as_array()?.iter().map(Json::as_str).collect::<Option<_>>()?;
        Some(Self { claim: entry["claim"].as_str()?, values, counterexample: entry["counterexample"].as_str()? })
    }

    fn fact(&self, claim: Claim, data: &ClaimData) -> Option<Fact> {
        let holes = self.values.iter().zip(&data.holes).map(|(text, sort)| Value::parse(text, sort));
        let holes = holes.collect::<Option<_>>().filter(|_| self.values.len() == data.holes.len())?;
        Some(Fact { claim, holes, counterexample: Value::parse(self.counterexample, &data.sort)? })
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
    hae_notation::unescape_name(
        &Printer::new(&OwnNames, &claim.hole_binders(|number| format!("#{number}"))).print(&anonymous),
    )
}
