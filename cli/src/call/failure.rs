//! Puts the reasons for which an extraction or a run stops into the user's terms.

use hae_elab::Module;
use hae_eval::{Control, Limit, Stop, Value, fill};
use hae_extract::{Event, ExtractError, OpenFormula, Place, Program};
use hae_kernel::Error;
use hae_notation::Printer;
use hae_optimise::OptimiseError;

use super::{Call, Support};
use crate::shell::{Failure, Problem, Status, interrupt};

pub fn of_kernel(error: Error) -> Failure {
    match error {
        Error::Limit(limit) => limit.into(),
        Error::NotClosed(_) => Failure::input("parameter", "this value must be a closed term, with no parameter"),
        other => bug(&other.to_string()),
    }
}

pub fn of_extraction(error: ExtractError, module: &Module) -> Failure {
    let message = error.to_string();
    match error {
        ExtractError::NeedsMonad(place) | ExtractError::Unhandled(place) | ExtractError::Escapes(place) => {
            let problem = located(Problem::new("monad", message), &place, module);
            Failure::of(Status::Input, vec![problem]).help("`--monad ir` realizes every use of `em`")
        }
        ExtractError::NotSearchable(formula, variables) => {
            let part = Printer::new(&module.names(), &variables).brief(&formula);
            Failure::call("missing-given", format!("`--search` cannot realize this part of a hypothesis: {part}"))
                .note("it finds only witnesses of the sort `Nat`, and only where evaluation can confirm them")
                .help("name a theorem that proves the hypothesis with `--given THEOREM`")
        }
        ExtractError::Kernel(error) => of_kernel(error),
        ExtractError::NoDerivation(_) | ExtractError::IllTyped(_) => bug(&message),
    }
}

pub fn of_optimiser(error: OptimiseError) -> Failure {
    match error {
        OptimiseError::TooLarge => Failure::limit("size-limit", format!("{error}, which is too many to optimise"))
            .help("`hae extract --raw` prints the term with its sharing, and `hae run` can run it"),
        OptimiseError::Unsupported(_) | OptimiseError::IllTyped(_) => bug(&error.to_string()),
    }
}

fn located(problem: Problem, place: &Place, module: &Module) -> Problem {
    match module.place(&place.theorem, place.mark) {
        Some((source, span)) => problem.located(&source.name, &source.text, |at| source.position(at), span, None),
        None => problem,
    }
}

pub fn bug(cause: &str) -> Failure {
    Failure::new(
        Status::Bug,
        "internal",
        format!("hae has a bug: {cause}; please report it, with the input that shows it"),
    )
}

/// Why an engine stopped, where no call explains it further.
pub fn of_stop(stop: Stop, control: &Control) -> Failure {
    let limits = &control.limits;
    let beyond = |code, need: &str, flag: &str| Failure::limit(code, format!("{need}; `{flag}` raises the limit"));
    match stop {
        Stop::Signalled(..) => bug("a signal was not handled"),
        Stop::Parameter(message) => Failure::input("table", message),
        Stop::Limit(Limit::Steps) => beyond(
            "step-limit",
            &format!("the run needs more than {} steps", limits.max_steps.unwrap_or(0)),
            "--max-steps",
        ),
        Stop::Limit(Limit::Backtracks) => {
            let need = format!("the run needs more than {} backtracks", limits.max_backtracks.unwrap_or(0));
            beyond("backtrack-limit", &need, "--max-backtracks")
        }
        Stop::Limit(Limit::Bits) => {
            beyond("number-limit", &format!("a number needs more than {} bits", limits.max_bits), "--max-number-bits")
        }
        Stop::Limit(Limit::Memory) => {
            beyond("memory-limit", &format!("the run needs more than {} bytes", limits.max_memory), "--max-memory")
        }
        Stop::Interrupted => interrupt::failure(),
        Stop::Bug(cause) => bug(cause),
    }
}

impl Call {
    pub fn failure(&self, stop: Stop, program: &Program, control: &Control) -> Failure {
        match stop {
            Stop::Signalled(signal, values) => self.signalled(program.signal(signal), &values),
            other => of_stop(other, control),
        }
    }

    fn signalled(&self, event: &Event, values: &[Value]) -> Failure {
        let theorem = self.theorem.name();
        match event {
            Event::FalseHypothesis(open) => {
                let (instance, note) = self.show_instance(open, values);
                Failure::input(
                    "false-hypothesis",
                    format!("a hypothesis of `{theorem}` does not hold: `{instance}` is false"),
                )
                .note(note)
            }
            Event::FalseAtom(open) => {
                let (instance, note) = self.show_instance(open, values);
                let message =
                    format!("an assumed hypothesis does not hold, since the answer says `{instance}`, which is false");
                let assumed =
                    self.hypotheses.iter().filter(|it| matches!(it.support, Support::Assumed | Support::Searched(_)));
                let failure = Failure::input("false-hypothesis", message).note(note);
                assumed
                    .fold(failure, |failure, it| failure.note(format!("assumed: {}", self.show(&it.formula))))
                    .help("`--check-assumed` shows the instance of the hypothesis that is false")
            }
            Event::NotFound { sought, bound } => {
                let ((instance, note), bound) = (self.show_instance(sought, values), self.show(bound));
                let message = format!("no witness below {bound} for `{instance}`; `--search` raises the limit");
                Failure::limit("search-limit", message)
                    .note(note)
                    .help("if the hypothesis is false there, no limit will do")
            }
            Event::UnfitAsk { ask, position, binder } => {
                let (ask, position, name, sort) = (ask + 1, position + 1, &binder.name, &binder.sort);
                Failure::input(
                    "unfit-ask",
                    format!("value {position} of ask {ask} meets `forall {name}`, but is not of the sort `{sort}`"),
                )
            }
            _ => bug("a run stopped for no reason"),
        }
    }

    /// The formula at the values, and a line that gives it in the author's variables.
    fn show_instance(&self, open: &OpenFormula, values: &[Value]) -> (String, String) {
        let names = self.module.names();
        let (general, closed) = (Printer::new(&names, &open.variables), Printer::new(&names, &[]));
        let assignments = open.variables.iter().zip(values).enumerate().map(|(level, (variable, value))| {
            format!("{} = {}", general.variable(level), closed.brief(&value.to_expression(&variable.sort)))
        });
        let assignments = assignments.collect::<Vec<_>>().join(", ");
        let note = if values.is_empty() {
            String::new()
        } else {
            format!("it is `{}` at {assignments}", general.brief(&open.formula))
        };
        (closed.brief(&fill(&open.formula, values)), note)
    }
}
