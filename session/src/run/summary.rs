//! What a run found, as text for people and as JSON.

use std::fmt::Write;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use hae_eval::{Answer, Fact, Outcome, Status};
use hae_extract::driver::MOST_INSTANCES;
use serde_json::{Map, Value, json};

use super::changes::Change;
use super::learned::LearnedFunction;
use super::{Record, Round, Run};
use crate::describe::{side_names, told_apart};
use crate::{Describe, Failure, counted};

/// A cell of the table of rounds is not padded beyond this, so that one long value does not widen every row.
const WIDEST_COLUMN: usize = 60;

/// A run that has ended.
pub struct Summary {
    status: Status,
    candidate: Candidate,
    /// Each hypothesis that was not proved, after what was done with it.
    unproved: Vec<(&'static str, String)>,
    /// The parts of the answer of which only the first instances were tested.
    untested: Vec<String>,
    function: Option<LearnedFunction>,
    /// The relation and the derivation of each inductive fact, if they were asked for.
    derivations: Option<Vec<(String, String)>>,
    pub course: Course,
}

/// How a run went, which can be told even if it was stopped.
pub struct Course {
    backtracks: u64,
    rounds: Option<Vec<RoundSummary>>,
    is_translated: bool,
    statistics: Option<Statistics>,
}

pub struct Candidate {
    witnesses: Vec<(String, String)>,
    pub choices: Vec<&'static str>,
}

/// A fact, as text.
pub struct Lesson {
    pub claim: String,
    pub counterexample: String,
}

struct RoundSummary {
    candidate: Option<Candidate>,
    learned: Vec<Lesson>,
    change: Option<Change>,
}

struct Statistics {
    steps: u64,
    facts: usize,
    recalled: usize,
    terms: usize,
    /// Of checking, extracting and running.
    times: [Duration; 3],
}

impl Record<'_> {
    pub fn course(&self) -> Result<Course, Failure> {
        let (Run { options, control, compiled, times: [checked, extracted], .. }, [recalled, facts]) =
            (self.run, self.facts);
        let round = |Round { candidate, learned, change }: &Round| {
            let candidate = candidate.as_ref().map(|answer| self.run.candidate(answer)).transpose()?;
            Ok::<_, Failure>(RoundSummary { candidate, learned: self.run.lessons(learned)?, change: change.clone() })
        };
        let (steps, terms) = (control.steps.load(Relaxed), compiled.program.size());
        let times = [*checked, *extracted - *checked, self.ended - *extracted];
        Ok(Course {
            backtracks: control.backtracks.load(Relaxed),
            rounds: options.trace.then(|| self.rounds.iter().map(round).collect()).transpose()?,
            is_translated: self.run.call.is_translated(),
            statistics: options.statistics.then_some(Statistics { steps, facts, recalled, terms, times }),
        })
    }
}

impl Run<'_> {
    pub fn summary(&self, outcome: &Outcome, course: Course) -> Result<Summary, Failure> {
        let (mut unproved, candidate) = (Vec::from_iter(self.call.unproved()), self.candidate(&outcome.answer)?);
        unproved.sort_by_key(|&(how, _)| how);
        let (untested, function) = (self.untested(outcome), self.learned_function()?);
        let derivations =
            outcome.answer.derivations.iter().map(|it| Ok((it.name.to_string(), self.show_value(&it.value)?)));
        let derivations = self.options.derivations.then(|| derivations.collect::<Result<_, Failure>>()).transpose()?;
        Ok(Summary { status: outcome.status, candidate, unproved, untested, function, derivations, course })
    }

    /// The parts of the answer of which only the first instances were tested, in the names of the file.
    pub fn untested(&self, outcome: &Outcome) -> Vec<String> {
        outcome.untested.iter().map(|part| self.call.session.brief(part)).collect()
    }

    pub(crate) fn candidate(&self, answer: &Answer) -> Result<Candidate, Failure> {
        let witnesses = answer.witnesses.iter().map(|it| Ok((it.name.to_string(), self.show_value(&it.value)?)));
        Ok(Candidate { witnesses: witnesses.collect::<Result<_, Failure>>()?, choices: side_names(&answer.choices) })
    }

    pub(crate) fn lessons(&self, facts: &[Fact]) -> Result<Vec<Lesson>, Failure> {
        let lesson =
            |fact| Ok(Lesson { claim: self.claim(fact), counterexample: self.show_value(&fact.counterexample)? });
        facts.iter().map(lesson).collect()
    }

    fn show_value(&self, value: &hae_eval::Value) -> Result<String, Failure> {
        self.call.session.show_value(value, &self.control)
    }
}

impl Describe for Summary {
    fn json(&self) -> Value {
        let hypotheses = |kind| Vec::from_iter(self.unproved.iter().filter(|it| it.0 == kind).map(|it| &it.1));
        let fields = [
            ("status", json!(self.status.name())),
            ("witnesses", self.candidate.witnesses_json()),
            ("choices", json!(self.candidate.choices)),
            ("assumed", json!(hypotheses("assumed"))),
            ("searched", json!(hypotheses("searched"))),
            ("untested", json!(self.untested)),
        ];
        let fields = fields.into_iter().chain(self.function.as_ref().map(|function| ("function", function.json())));
        let derivation = |(relation, value): &(String, String)| json!({ "relation": relation, "value": value });
        let fields =
            fields.chain(self.derivations.as_ref().map(|all| ("derivations", all.iter().map(derivation).collect())));
        fields.map(|(name, value)| (name.to_owned(), value)).chain(self.course.fields()).collect()
    }

    fn text(&self) -> String {
        let mut text = self.course.table().map_or(String::new(), |table| table + "\n");
        self.candidate.assignments().for_each(|assignment| _ = writeln!(text, "{assignment}"));
        if !self.candidate.choices.is_empty() {
            _ = writeln!(text, "choices: {}", self.candidate.choices.join(", "));
        }
        self.derivations.iter().flatten().for_each(|(relation, value)| _ = writeln!(text, "{relation} by {value}"));
        text.extend(self.function.as_ref().map(Describe::text));
        self.unproved.iter().for_each(|(how, formula)| _ = writeln!(text, "{how}: {formula}"));
        for part in &self.untested {
            _ = writeln!(text, "untested beyond {MOST_INSTANCES} instances (`--check-assumed` tests all): {part}");
        }
        let after = match self.course.backtracks {
            0 => String::new(),
            count => format!(", after {}", counted(count as usize, "backtrack")),
        };
        let meaning = match self.status {
            Status::Final if self.unproved.is_empty() => "it rests on no guess",
            Status::Final => "it rests on no guess, only on the hypotheses above",
            Status::Provisional => {
                "it has met the questions asked so far, but rests on a guess that a new `--ask` may refute"
            }
        };
        text + &format!("The answer is {}{after}: {meaning}.\n", self.status.name())
    }
}

impl Course {
    pub fn fields(&self) -> Map<String, Value> {
        let rounds = self.rounds.as_ref().map(|rounds| ("rounds", rounds.iter().map(RoundSummary::json).collect()));
        let statistics = self.statistics.as_ref().map(|statistics| ("stats", statistics.json()));
        let fields = [("backtracks", json!(self.backtracks))].into_iter().chain(rounds).chain(statistics);
        fields.map(|(name, value)| (name.to_owned(), value)).collect()
    }

    /// The rounds, if they were kept.
    pub fn table(&self) -> Option<String> {
        self.rounds.as_deref().map(if self.is_translated { table_of_changes } else { table })
    }

    pub fn statistics(&self) -> Option<String> {
        self.statistics.as_ref().map(Statistics::text)
    }
}

impl Candidate {
    pub fn witnesses_json(&self) -> Value {
        self.witnesses.iter().map(|(name, value)| json!({ "name": name, "value": value })).collect()
    }

    pub fn line(&self) -> String {
        self.choices.iter().map(ToString::to_string).chain(self.assignments()).collect::<Vec<_>>().join(", ")
    }

    fn assignments(&self) -> impl Iterator<Item = String> {
        let names = told_apart(self.witnesses.iter().map(|(name, _)| name.as_str()));
        names.into_iter().zip(&self.witnesses).map(|(name, (_, value))| format!("{name} = {value}"))
    }
}

impl Lesson {
    pub fn json(&self) -> Value {
        json!({ "claim": self.claim, "counterexample": self.counterexample })
    }
}

impl RoundSummary {
    fn json(&self) -> Value {
        let mut round = json!({
            "witnesses": self.candidate.as_ref().map(Candidate::witnesses_json),
            "choices": self.candidate.as_ref().map(|candidate| &candidate.choices),
            "learned": self.learned.iter().map(Lesson::json).collect::<Value>(),
        });
        self.change.iter().for_each(|change| round["change"] = change.json());
        round
    }
}

fn table(rounds: &[RoundSummary]) -> String {
    let mut rows = vec![["round", "candidate", "guess that failed", "counterexample"].map(String::from)];
    for (number, round) in (1u64..).zip(rounds) {
        let mut lead = [number.to_string(), round.candidate.as_ref().map_or("(none yet)".to_owned(), Candidate::line)];
        let nothing = round.learned.is_empty().then(|| ("(none)".to_owned(), String::new()));
        for (claim, counterexample) in
            round.learned.iter().map(|it| (it.claim.clone(), it.counterexample.clone())).chain(nothing)
        {
            let [number, candidate] = std::mem::take(&mut lead);
            rows.push([number, candidate, claim, counterexample]);
        }
    }
    aligned(&rows)
}

/// A run with continuations learns a fact only of a parameter that it learns.
fn table_of_changes(rounds: &[RoundSummary]) -> String {
    let numbered = |number: String, [a, b, c, d]: [String; 4]| [number, a, b, c, d];
    let mut rows = vec![numbered("round".to_owned(), Change::HEADINGS.map(String::from))];
    for (number, round) in (1u64..).zip(rounds) {
        let cells = match (&round.change, round.learned.first()) {
            (Some(change), _) => change.cells(),
            (None, Some(Lesson { claim, counterexample })) => {
                ["(an ask)".into(), claim.clone(), "it fails".into(), format!("at {counterexample}")]
            }
            (None, None) => ["(none)".into(), String::new(), String::new(), String::new()],
        };
        rows.push(numbered(number.to_string(), cells));
    }
    aligned(&rows)
}

/// The first column is set to the right, and the others to the left.
fn aligned<const COLUMNS: usize>(rows: &[[String; COLUMNS]]) -> String {
    let widest = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; COLUMNS] = std::array::from_fn(|column| widest(column).min(WIDEST_COLUMN));
    let line = |row: &[String; COLUMNS]| {
        let mut line = format!("{:>1$}", row[0], widths[0]);
        row.iter().zip(widths).skip(1).for_each(|(cell, width)| _ = write!(line, "  {cell:width$}"));
        line.trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

impl Describe for Statistics {
    fn json(&self) -> Value {
        let [check, extract, run] = self.times.map(|time| time.as_secs_f64());
        json!({
            "steps": self.steps,
            "facts": self.facts,
            "facts_loaded": self.recalled,
            "terms": self.terms,
            "seconds": { "check": check, "extract": extract, "run": run },
        })
    }

    fn text(&self) -> String {
        let Statistics { steps, facts, recalled, terms, times: [check, extract, run] } = self;
        format!(
            "steps: {steps}\nfacts: {facts}, of which {recalled} were loaded\nterms: {terms}\n\
             time:  {check:.1?} to check, {extract:.1?} to extract, {run:.1?} to run"
        )
    }
}
