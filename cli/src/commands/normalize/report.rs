//! What `hae normalize` shows: the steps, as text, JSON or pictures, and the result.

use std::fmt::Write;

use hae_export::latex::{self, Document};
use hae_kernel::{Expression, Side};
use hae_normalize::{Normal, Outcome, Step, Test};
use hae_notation::{Names, Printer};
use serde_json::{Map, Value, json};

use super::Arguments;
use super::instance::Instance;
use crate::commands::export::of_drawing;
use crate::shell::{Context, Failure, output};

/// A redex's conclusion is cut to this many characters on a line of the trace.
const CONCLUSION_WIDTH: usize = 80;

pub struct Report<'a> {
    instance: &'a Instance,
    context: &'a Context,
    printer: Printer<'a>,
    /// The steps so far, if they are traced. As text they are printed at once instead.
    trace: Option<Vec<Value>>,
    document: Option<Document<'a>>,
    /// The first failure to show a step.
    failure: Option<Failure>,
}

impl<'a> Report<'a> {
    pub fn new(
        instance: &'a Instance,
        names: &'a dyn Names,
        arguments: &Arguments,
        context: &'a Context,
    ) -> Result<Self, Failure> {
        let mut document = arguments.latex.is_some().then(|| Document::new(names, arguments.style.into()));
        if let Some(document) = &mut document {
            document.heading(&format!("Normalising {}", instance.theorem.name()));
            document.derivation(&instance.theorem).map_err(|error| of_drawing(error, &instance.module))?;
        }
        let (printer, trace) = (Printer::new(names, &[]), arguments.trace.then(Vec::new));
        Ok(Report { instance, context, printer, trace, document, failure: None })
    }

    pub fn step(&mut self, step: &Step) {
        let drawn = self.draw(step).map_err(|error| of_drawing(error, &self.instance.module));
        let traced = match self.trace {
            Some(_) if self.context.json => {
                let entry = self.step_json(step);
                self.trace.iter_mut().for_each(|trace| trace.push(entry.clone()));
                Ok(())
            }
            Some(_) => output::print(&self.step_text(step)),
            None => Ok(()),
        };
        self.failure = self.failure.take().or(drawn.and(traced).err());
    }

    fn draw(&mut self, step: &Step) -> Result<(), latex::Error> {
        let (Some(document), Some(theorem)) = (&mut self.document, &step.theorem) else { return Ok(()) };
        let show = |expression: &Expression| self.printer.brief(expression);
        document.heading(&format!("Step {}: {}", step.number, step.reduction));
        if let Some(Test { instances, outcome, .. }) = &step.test {
            document.remark("Tested:", &instances.iter().map(show).collect::<Vec<_>>());
            match outcome {
                Outcome::Refuted(counterexample) => document.remark("Counterexample:", &[show(counterexample)]),
                _ => document.remark(outcome_text(outcome), &[]),
            }
        } else if let Some(conclusion) = &step.conclusion {
            document.remark("At", &[show(conclusion)]);
        }
        document.derivation(theorem)
    }

    /// The file, line and column of the redex. The rules that apply the theorem to its arguments have none.
    fn place(&self, step: &Step) -> Option<(String, u32, u32)> {
        let (source, span) = self.instance.module.place(&step.place.0, step.place.1)?;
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

    /// The failure, with the steps that led to it.
    pub fn stopped(&mut self, failure: Failure) -> Failure {
        self.trace.take().into_iter().fold(failure, |failure, trace| failure.with_field("trace", trace.into()))
    }

    /// The LaTeX document, if one was asked for. It fails if any step could not be shown.
    pub fn drawing(&mut self) -> Result<Option<String>, Failure> {
        self.failure.take().map_or_else(|| Ok(self.document.take().map(Document::finish)), Err)
    }

    pub fn finish(mut self, normal: &Normal) -> Result<(), Failure> {
        for (_, value) in &normal.answer.witnesses {
            crate::call::expect_printable(value.size() as u64, self.context.limits.max_memory.0)?;
        }
        let trace = self.trace.take();
        self.context.finish(|| self.json(normal, trace), || self.text(normal))
    }

    fn json(&self, normal: &Normal, trace: Option<Vec<Value>>) -> Value {
        let (answer, counts, show) = (&normal.answer, &normal.counts, |it: &Expression| self.printer.print(it));
        let witnesses =
            answer.witnesses.iter().map(|(name, value)| json!({ "name": name.as_str(), "value": show(value) }));
        let steps = counts.reductions.iter().map(|(reduction, count)| (reduction.to_string(), json!(count)));
        let mut object = json!({
            "witnesses": witnesses.collect::<Value>(),
            "choices": answer.choices.iter().map(side_name).collect::<Value>(),
            "assumed": normal.assumptions.iter().map(show).collect::<Value>(),
            "steps": steps.collect::<Map<_, _>>(),
            "witness_outcomes": { "refuted": counts.refuted, "discharged": counts.discharged, "kept": counts.kept },
            "statement": show(normal.theorem.statement()),
            "uses_em": normal.theorem.uses_excluded_middle(),
        });
        if let Some(trace) = trace {
            object["trace"] = trace.into();
        }
        object
    }

    fn text(&self, normal: &Normal) -> String {
        let (answer, mut text) = (&normal.answer, String::new());
        for (name, value) in &answer.witnesses {
            _ = writeln!(text, "{name} = {}", self.printer.print(value));
        }
        if !answer.choices.is_empty() {
            _ = writeln!(text, "choices: {}", answer.choices.iter().map(side_name).collect::<Vec<_>>().join(", "));
        }
        if answer.witnesses.is_empty() && answer.choices.is_empty() {
            _ = writeln!(text, "derived: {}", self.printer.brief(normal.theorem.statement()));
        }
        for assumption in &normal.assumptions {
            _ = writeln!(text, "assumed: {}", self.printer.brief(assumption));
        }
        let counts = normal.counts.reductions.iter().map(|(reduction, count)| format!("{count} {reduction}"));
        let list = counts.collect::<Vec<_>>().join(", ");
        let steps = output::counted(normal.counts.total as usize, "step");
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

fn side_name(side: &Side) -> &'static str {
    side.choose(("left", "right"))
}
