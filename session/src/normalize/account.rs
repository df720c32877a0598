//! What is told of a normalisation: the steps, as text, JSON or pictures, and the result.

use std::fmt::Write;
use std::slice;

use hae_export::latex::{self, Document, Style};
use hae_kernel::{Expression, Theorem};
use hae_normalize::{Normal, Outcome, Step, Test};
use hae_notation::{Names, Printer, SourceError};
use serde_json::{Map, Value, json};

use crate::describe::{side_names, told_apart};
use crate::{Describe, Failure, Session, Status, counted};

/// A redex's conclusion is cut to this many characters on a line of the trace.
const CONCLUSION_WIDTH: usize = 80;

/// How the steps are told.
#[derive(Clone, Copy)]
pub enum Trace<'a> {
    /// As text, each as it is taken.
    Live(&'a dyn Fn(&str) -> Result<(), Failure>),
    /// In the JSON of the result or the failure.
    Kept,
}

/// Follows the steps.
pub struct Account<'a, 'h> {
    session: &'a Session<'h>,
    printer: Printer<'a>,
    trace: Option<Trace<'a>>,
    kept: Vec<Value>,
    document: Option<Document<'a>>,
    /// The first failure to show a step.
    failure: Option<Failure>,
}

pub struct Normalised<'h> {
    session: Session<'h>,
    normal: Normal,
    trace: Option<Value>,
    /// The LaTeX document, if there were to be pictures.
    pub pictures: Option<String>,
}

impl<'a, 'h> Account<'a, 'h> {
    pub fn new(
        session: &'a Session<'h>,
        theorem: &Theorem,
        names: &'a dyn Names,
        trace: Option<Trace<'a>>,
        style: Option<Style>,
    ) -> Result<Self, Failure> {
        let mut document = style.map(|style| Document::new(names, style));
        if let Some(document) = &mut document {
            document.heading(&format!("Normalising {}", theorem.name()));
            document.derivation(theorem).map_err(|error| session.drawing_failure(error))?;
        }
        Ok(Account { session, printer: Printer::new(names, &[]), trace, kept: Vec::new(), document, failure: None })
    }

    pub fn step(&mut self, step: &Step) {
        let mut shown = self.draw(step).map_err(|error| self.session.drawing_failure(error));
        match self.trace {
            Some(Trace::Live(tell)) => shown = shown.and(tell(&self.step_text(step))),
            Some(Trace::Kept) => self.kept.push(self.step_json(step)),
            None => {}
        }
        self.failure = self.failure.take().or(shown.err());
    }

    fn draw(&mut self, step: &Step) -> Result<(), latex::Error> {
        let (Some(document), Some(theorem)) = (&mut self.document, &step.theorem) else { return Ok(()) };
        document.heading(&format!("Step {}: {}", step.number, step.reduction));
        if let Some(Test { instances, outcome, .. }) = &step.test {
            document.remark("Tested:", instances);
            match outcome {
                Outcome::Refuted(counterexample) => document.remark("Counterexample:", slice::from_ref(counterexample)),
                _ => document.remark(outcome_text(outcome), &[]),
            }
        } else if let Some(conclusion) = &step.conclusion {
            document.remark("At", slice::from_ref(conclusion));
        }
        document.derivation(theorem)
    }

    /// The file, line and column of the redex. The rules that apply the theorem to its arguments have none.
    fn place(&self, step: &Step) -> Option<(String, u32, u32)> {
        let (source, span) = self.session.module.place(&step.place.0, step.place.1)?;
        let position = source.position(span.start);
        Some((source.name.clone(), position.line, position.column))
    }

    fn step_text(&self, step: &Step) -> String {
        let place =
            self.place(step).map_or("the call".to_owned(), |(file, line, column)| format!("{file}:{line}:{column}"));
        let mut conclusion = step.conclusion.as_ref().map(|formula| self.printer.brief(formula)).unwrap_or_default();
        if let Some((end, _)) = conclusion.char_indices().nth(CONCLUSION_WIDTH) {
            conclusion.replace_range(end.., "…");
        }
        let line = format!("{:>4}  {:<14}  {place}  {conclusion}", step.number, step.reduction.to_string());
        let mut text = format!("{}\n", line.trim_end());
        if let Some(test) = &step.test {
            _ = writeln!(text, "        guess: {}", self.printer.brief(&test.claim));
            for (instance, holds) in verdicts(test) {
                _ = writeln!(text, "        {}: {}", holds, self.printer.brief(instance));
            }
            _ = match &test.outcome {
                Outcome::Refuted(term) => writeln!(text, "        counterexample: {}", self.printer.brief(term)),
                outcome => writeln!(text, "        {}", outcome_text(outcome)),
            };
        }
        text
    }

    fn step_json(&self, step: &Step) -> Value {
        let show = |expression: &Expression| self.printer.brief(expression);
        let place =
            self.place(step).map(|(file, line, column)| json!({ "file": file, "line": line, "column": column }));
        let conclusion = step.conclusion.as_ref().map(show);
        let mut entry = json!({ "reduction": step.reduction.to_string(), "place": place, "conclusion": conclusion });
        if let Some(test) = &step.test {
            let instances =
                verdicts(test).map(|(instance, holds)| json!({ "formula": show(instance), "holds": holds }));
            entry["claim"] = show(&test.claim).into();
            entry["instances"] = instances.collect();
            (entry["outcome"], entry["counterexample"]) = match &test.outcome {
                Outcome::Kept => ("kept".into(), Value::Null),
                Outcome::Discharged => ("discharged".into(), Value::Null),
                Outcome::Refuted(term) => ("refuted".into(), self.printer.print(term).into()),
            };
        }
        entry
    }

    /// A failure of the reduction comes with the steps that led to it.
    pub fn close(self, result: Result<Normal, Failure>) -> Result<Normalised<'h>, Failure> {
        let trace = matches!(self.trace, Some(Trace::Kept)).then(|| Value::from(self.kept));
        let normal = result.map_err(|failure| failure.with_fields(trace.clone().map(|it| ("trace".to_owned(), it))))?;
        self.failure.map_or(Ok(()), Err)?;
        Ok(Normalised { session: self.session.clone(), normal, trace, pictures: self.document.map(Document::finish) })
    }
}

impl Normalised<'_> {
    /// Whether it has the witnesses and the choices of a run.
    pub(super) fn gives(&self, answer: &hae_eval::Answer) -> bool {
        let witnesses = self.normal.answer.witnesses.iter().map(|(_, term)| hae_eval::Value::of(term));
        self.normal.answer.choices == answer.choices
            && witnesses.eq(answer.witnesses.iter().map(|it| Some(it.value.clone())))
    }

    /// The normal derivation as a `.hae` file of at most `max_size` bytes, which a refusal shows as `limit`.
    pub fn source(&self, max_size: u64, limit: &str) -> Result<String, Failure> {
        let theorem = &self.normal.theorem;
        let text =
            self.session.source_of(theorem, max_size.try_into().unwrap_or(usize::MAX)).map_err(
                |error| match error {
                    SourceError::TooLarge(_) => Failure::beyond(
                        "file-size-limit",
                        format!("the file would be larger than {limit}"),
                        "--max-file-size",
                    ),
                    error => Failure::new(Status::Bug, "internal", error.to_string()),
                },
            )?;
        Ok(format!("// The derivation of `{}`, as `hae normalize` reduced it.\n\n{text}", theorem.name()))
    }

    /// Refuses witnesses that are too long to be described.
    pub fn printable(&self) -> Result<&Self, Failure> {
        self.normal
            .answer
            .witnesses
            .iter()
            .try_for_each(|(_, value)| self.session.expect_printable(value.size() as u64))?;
        Ok(self)
    }
}

impl Describe for Normalised<'_> {
    fn json(&self) -> Value {
        let Normalised { session, normal, trace, .. } = self;
        let (answer, counts, show) = (&normal.answer, &normal.counts, |it: &Expression| session.print(it));
        let witnesses =
            answer.witnesses.iter().map(|(name, value)| json!({ "name": name.as_str(), "value": show(value) }));
        let steps = counts.reductions.iter().map(|(reduction, count)| (reduction.to_string(), json!(count)));
        let mut object = json!({
            "witnesses": witnesses.collect::<Value>(),
            "choices": side_names(&answer.choices),
            "assumed": normal.assumptions.iter().map(show).collect::<Value>(),
            "steps": steps.collect::<Map<_, _>>(),
            "witness_outcomes": { "refuted": counts.refuted, "discharged": counts.discharged, "kept": counts.kept },
            "statement": show(normal.theorem.statement()),
            "uses_em": normal.theorem.uses_excluded_middle(),
        });
        if let Some(trace) = trace {
            object["trace"] = trace.clone();
        }
        object
    }

    fn text(&self) -> String {
        let Normalised { session, normal, .. } = self;
        let (answer, mut text) = (&normal.answer, String::new());
        let names = told_apart(answer.witnesses.iter().map(|(name, _)| name.as_str()));
        for (name, (_, value)) in names.iter().zip(&answer.witnesses) {
            _ = writeln!(text, "{name} = {}", session.print(value));
        }
        if !answer.choices.is_empty() {
            _ = writeln!(text, "choices: {}", side_names(&answer.choices).join(", "));
        }
        if answer.witnesses.is_empty() && answer.choices.is_empty() {
            _ = writeln!(text, "derived: {}", session.brief(normal.theorem.statement()));
        }
        for assumption in &normal.assumptions {
            _ = writeln!(text, "assumed: {}", session.brief(assumption));
        }
        let counts = normal.counts.reductions.iter().map(|(reduction, count)| format!("{count} {reduction}"));
        let list = counts.collect::<Vec<_>>().join(", ");
        let steps = counted(normal.counts.total as usize, "step");
        _ = if list.is_empty() { writeln!(text, "{steps}") } else { writeln!(text, "{steps}: {list}") };
        if normal.theorem.uses_excluded_middle() {
            text.push_str("the normal form still uses `em`\n");
        }
        text
    }
}

/// Each instance that Wit-red tested, and whether it holds.
fn verdicts(test: &Test) -> impl Iterator<Item = (&Expression, bool)> {
    let true_ones = test.instances.len() - usize::from(matches!(test.outcome, Outcome::Refuted(_)));
    test.instances.iter().enumerate().map(move |(position, instance)| (instance, position < true_ones))
}

fn outcome_text(outcome: &Outcome) -> &'static str {
    match outcome {
        Outcome::Kept => "the EM1 rule stays",
        Outcome::Discharged => "the guess has no other use, so the left branch is taken",
        Outcome::Refuted(_) => "the right branch is taken",
    }
}
