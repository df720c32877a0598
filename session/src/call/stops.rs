//! Puts the reasons for which a run stops into the user's terms.

use hae_eval::{Control, Stop, Value, fill};
use hae_extract::{Event, OpenFormula, Program};
use hae_kernel::Head;
use hae_notation::Printer;

use super::Call;
use crate::Failure;

impl Call<'_> {
    pub(crate) fn failure(&self, stop: Stop, program: &Program, control: &Control) -> Failure {
        match stop {
            Stop::Signalled(signal, values) => self.signalled(program.signal(signal), &values),
            other => self.session.stop_failure(other, control),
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
                let message = match open.formula.head() {
                    Head::False => "an assumed hypothesis does not hold, since a contradiction follows".to_owned(),
                    _ => format!(
                        "an assumed hypothesis does not hold, since the answer says `{instance}`, which is false"
                    ),
                };
                let failure = Failure::input("false-hypothesis", message).note(note);
                self.unproved()
                    .fold(failure, |failure, (_, formula)| failure.note(format!("assumed: {formula}")))
                    .help("`--check-assumed` shows the instance of the hypothesis that is false")
            }
            Event::NotFound { sought, bound } => {
                let ((instance, note), bound) = (self.show_instance(sought, values), self.show(bound));
                Failure::beyond("search-limit", format!("no witness below {bound} for `{instance}`"), "--search")
                    .note(note)
                    .help("if the hypothesis is false there, no limit will do")
            }
            Event::UnfitAsk { ask, position, binder } => {
                let is_function = self.asks.get(*ask).is_some_and(|ask| ask.arity() > 0);
                let (ask, position, name, sort) =
                    (ask + 1, position + 1, &binder.name, self.session.show_sort(&binder.sort));
                Failure::input(
                    "unfit-ask",
                    format!("value {position} of ask {ask} meets `forall {name}`, but is not of the sort `{sort}`"),
                )
                .note(if is_function {
                    "a function must also fit the latest witnesses before that `forall`"
                } else {
                    ""
                })
            }
            _ => Failure::bug("a run stopped for no reason"),
        }
    }

    /// The formula at the values, and a line that gives it in the author's variables.
    fn show_instance(&self, open: &OpenFormula, values: &[Value]) -> (String, String) {
        let names = self.session.module.names();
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
