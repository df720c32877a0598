//! What a run found, as text for people and as JSON.

use std::fmt::Write;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use hae_eval::{Answer, Job, Knowledge, Outcome, Round, Status};
use hae_kernel::Side;
use serde_json::{Value, json};

use crate::call::{Call, Support};
use crate::shell::{Context, Failure, output};

/// A cell of the table of rounds is not padded beyond this, so that one long value does not widen every row.
const WIDEST_COLUMN: usize = 60;

pub struct Summary {
    status: Status,
    candidate: Candidate,
    assumed: Vec<String>,
    searched: Vec<String>,
    backtracks: u64,
    rounds: Option<Vec<RoundSummary>>,
    pub statistics: Option<Statistics>,
}

pub struct Candidate {
    witnesses: Vec<(String, String)>,
    pub choices: Vec<&'static str>,
}

pub struct RoundSummary {
    candidate: Option<Candidate>,
    /// Each claim that failed, and its counterexample.
    learned: Vec<(String, String)>,
}

pub struct Statistics {
    steps: u64,
    facts: usize,
    recalled: usize,
    terms: usize,
    /// Of checking, extracting and running.
    times: [Duration; 3],
}

impl Summary {
    pub fn of(
        outcome: &Outcome,
        call: &Call,
        job: Job<'_>,
        rounds: Option<Vec<RoundSummary>>,
        statistics: Option<Statistics>,
    ) -> Result<Self, Failure> {
        let hypotheses = |kind: fn(&Support) -> bool| {
            call.hypotheses.iter().filter(|it| kind(&it.support)).map(|it| call.show(&it.formula)).collect()
        };
        Ok(Summary {
            status: outcome.status,
            candidate: Candidate::of(&outcome.answer, call, job)?,
            assumed: hypotheses(|support| matches!(support, Support::Assumed)),
            searched: hypotheses(|support| matches!(support, Support::Searched(_))),
            backtracks: outcome.backtracks,
            rounds,
            statistics,
        })
    }

    pub fn json(&self) -> Value {
        let mut object = json!({
            "status": self.status.name(),
            "witnesses": self.candidate.witnesses_json(),
            "choices": self.candidate.choices,
            "assumed": self.assumed,
            "searched": self.searched,
            "backtracks": self.backtracks,
        });
        if let Some(rounds) = &self.rounds {
            object["rounds"] = rounds.iter().map(RoundSummary::json).collect();
        }
        if let Some(statistics) = &self.statistics {
            object["stats"] = statistics.json();
        }
        object
    }

    pub fn text(&self) -> String {
        let mut text = self.rounds.as_deref().map_or(String::new(), |rounds| table(rounds) + "\n");
        self.candidate.witnesses.iter().for_each(|(name, value)| _ = writeln!(text, "{name} = {value}"));
        if !self.candidate.choices.is_empty() {
            _ = writeln!(text, "choices: {}", self.candidate.choices.join(", "));
        }
        self.assumed.iter().for_each(|formula| _ = writeln!(text, "assumed: {formula}"));
        self.searched.iter().for_each(|formula| _ = writeln!(text, "searched: {formula}"));
        let after = match self.backtracks {
            0 => String::new(),
            count => format!(", after {}", output::counted(count as usize, "backtrack")),
        };
        let meaning = match self.status {
            Status::Final if self.assumed.is_empty() && self.searched.is_empty() => "it rests on no guess",
            Status::Final => "it rests on no guess, only on the hypotheses above",
            Status::Provisional => {
                "it has met the questions asked so far, but rests on a guess that a new `--ask` may refute"
            }
        };
        text + &format!("The answer is {}{after}: {meaning}.\n", self.status.name())
    }
}

/// Shows the rounds and the statistics of a run that was stopped.
pub fn attach(
    mut failure: Failure,
    rounds: Option<Vec<RoundSummary>>,
    statistics: Option<Statistics>,
    context: &Context,
) -> Failure {
    if let Some(rounds) = rounds {
        if context.json {
            failure = failure.with_field("rounds", rounds.iter().map(RoundSummary::json).collect());
        } else if let Err(unprinted) = output::print(&table(&rounds)) {
            failure = failure.and(unprinted);
        }
    }
    match statistics {
        Some(statistics) if context.json => failure.with_field("stats", statistics.json()),
        Some(statistics) => failure.note(statistics.text()),
        None => failure,
    }
}

impl Candidate {
    pub fn of(answer: &Answer, call: &Call, job: Job<'_>) -> Result<Self, Failure> {
        let witnesses =
            answer.witnesses.iter().map(|it| Ok((it.name.to_string(), call.show_value(&it.value, job.control)?)));
        let choices = answer.choices.iter().map(|side: &Side| side.choose(("left", "right"))).collect();
        Ok(Candidate { witnesses: witnesses.collect::<Result<_, Failure>>()?, choices })
    }

    pub fn witnesses_json(&self) -> Value {
        self.witnesses.iter().map(|(name, value)| json!({ "name": name, "value": value })).collect()
    }

    pub fn line(&self) -> String {
        let witnesses = self.witnesses.iter().map(|(name, value)| format!("{name} = {value}"));
        self.choices.iter().map(ToString::to_string).chain(witnesses).collect::<Vec<_>>().join(", ")
    }
}

impl RoundSummary {
    pub fn of(round: Round<'_>, call: &Call, job: Job<'_>) -> Result<Self, Failure> {
        let candidate =
            round.journal.answer(job.program).map(|answer| Candidate::of(&answer, call, job)).transpose()?;
        let learned = round
            .learned
            .iter()
            .map(|fact| Ok((call.show_claim(job.program, fact), call.show_value(&fact.counterexample, job.control)?)));
        Ok(RoundSummary { candidate, learned: learned.collect::<Result<_, Failure>>()? })
    }

    fn json(&self) -> Value {
        let fact =
            |(claim, counterexample): &(String, String)| json!({ "claim": claim, "counterexample": counterexample });
        json!({
            "witnesses": self.candidate.as_ref().map(Candidate::witnesses_json),
            "choices": self.candidate.as_ref().map(|candidate| &candidate.choices),
            "learned": self.learned.iter().map(fact).collect::<Vec<_>>(),
        })
    }
}

fn table(rounds: &[RoundSummary]) -> String {
    let mut rows = vec![["round", "candidate", "guess that failed", "counterexample"].map(String::from)];
    for (number, round) in (1u64..).zip(rounds) {
        let mut lead = [number.to_string(), round.candidate.as_ref().map_or("(none yet)".to_owned(), Candidate::line)];
        let nothing = round.learned.is_empty().then(|| ("(none)".to_owned(), String::new()));
        for (claim, counterexample) in round.learned.iter().cloned().chain(nothing) {
            let [number, candidate] = std::mem::take(&mut lead);
            rows.push([number, candidate, claim, counterexample]);
        }
    }
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(WIDEST_COLUMN);
    let [first, second, third] = [0, 1, 2].map(width);
    let line =
        |[a, b, c, d]: &[String; 4]| format!("{a:>first$}  {b:second$}  {c:third$}  {d}").trim_end().to_owned() + "\n";
    rows.iter().map(line).collect()
}

impl Statistics {
    pub fn of(job: Job<'_>, knowledge: &Knowledge, recalled: usize, times: [Duration; 3]) -> Self {
        Statistics {
            steps: job.control.steps.load(Relaxed),
            facts: knowledge.facts().len(),
            recalled,
            terms: job.program.size(),
            times,
        }
    }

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

    pub fn text(&self) -> String {
        let Statistics { steps, facts, recalled, terms, times: [check, extract, run] } = self;
        format!(
            "steps: {steps}\nfacts: {facts}, of which {recalled} were loaded\nterms: {terms}\n\
             time:  {check:.1?} to check, {extract:.1?} to extract, {run:.1?} to run"
        )
    }
}
