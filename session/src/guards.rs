//! Warns of the recursive calls that were cut off in a run, because their measure did not drop.

use std::collections::HashSet;
use std::convert::Infallible;

use hae_eval::{Control, FailedGuard, Guard};
use hae_kernel::{Binder, Definition, Expression, Head, Parameter, Term, deep};
use hae_notation::Printer;
use hae_package::{Group, projection};

use crate::{Failure, Problem, Session};

/// A larger value is left out of a warning.
const LARGEST_SHOWN: u64 = 200;

impl Session<'_> {
    /// One warning for each call in the source, however often and at however many sorts it was cut off.
    pub(crate) fn warn_of_failed_guards(&self, control: &Control) -> Result<(), Failure> {
        let mut warnings: Vec<_> = control.failed_guards.take().iter().map(|it| self.failed_guard(it)).collect();
        // The engines may meet them in different orders.
        warnings.sort_by(|one, other| one.message.cmp(&other.message));
        warnings.dedup_by(|one, other| one.message == other.message);
        self.host.warn(warnings)
    }

    fn failed_guard(&self, FailedGuard { guard, arguments }: &FailedGuard) -> Problem {
        let Guard { definition, guarded_call } = guard;
        let (mut caller, mut binders) = (definition.name(), definition.arguments().to_vec());
        let mut call = plain_call(guarded_call, definition);
        let body = definition.evaluable_body();
        if let Some((group, _)) = Group::of(definition) {
            let holds_it = |arm| find_binders(arm, guarded_call, &mut Vec::new(), &mut HashSet::new());
            let member = &group.members[body.parts()[1..].iter().position(holds_it).unwrap_or(0)];
            caller = &member.name;
            binders.iter_mut().for_each(|binder| binder.name = "_".into());
            member.arguments.iter().for_each(|(name, place)| binders[*place].name = name.clone());
            if let Head::Construct(_, callee) = guarded_call.parts()[1].parts()[0].head() {
                call = group.members[*callee].part.into_iter().fold(call, projection);
            }
        }
        find_binders(body, guarded_call, &mut binders, &mut HashSet::new());

        let names = self.module.names();
        let printer = Printer::new(&names, &binders);
        let variables = (0..).zip(&binders).map(|(level, binder)| Expression::variable(level, binder.sort.clone()));
        let [text, default] =
            [call.instantiate(&Vec::from_iter(variables)), call.sort().default_value()].map(|it| printer.brief(&it));
        let message = format!("the call `{text}` in `{caller}` did not lower the measure, so it gave `{default}`");
        let named = guard.measured_arguments().into_iter().zip(arguments).filter(|(at, _)| binders[*at].name != "_");
        let values = named.map(|(at, value)| {
            let is_small = value.size() <= LARGEST_SHOWN;
            let text = if is_small { printer.brief(&value.to_expression(&binders[at].sort)) } else { "…".to_owned() };
            format!("{} = {text}", printer.variable(at))
        });
        let values = values.collect::<Vec<_>>().join(", ");
        Problem {
            notes: Vec::from_iter((!values.is_empty()).then(|| format!("the first time was where {values}"))),
            help: Some("the result may not be what the equations say; choose a measure that drops at each call".into()),
            ..Problem::new("failed-guard", message)
        }
    }
}

/// The call without its guard, or those of the calls among its arguments.
fn plain_call(guarded_call: &Term, definition: &Definition) -> Term {
    let Ok(call) = guarded_call.parts()[1].fold::<Term, Infallible>(
        |part, _| (!part.has_recursion()).then(|| part.clone()),
        |part, mut parts, _| match (part.head(), part.parts()) {
            (Head::If, [_, call, _]) if matches!(call.head(), Head::Recurse(_)) => Ok(parts.swap_remove(1)),
            (Head::Recurse(_), _) => {
                let values = definition.parameters().iter().map(Parameter::as_value);
                Ok(Expression::new(Head::Call(definition.clone()), values.chain(parts)))
            }
            _ => Ok(part.with_parts(parts)),
        },
    );
    call
}

/// Whether `sought` is a part of `term`. If so, adds the binders that it stands under there.
fn find_binders(term: &Term, sought: &Term, binders: &mut Vec<Binder>, seen: &mut HashSet<usize>) -> bool {
    if term.address() == sought.address() {
        return true;
    } else if !term.has_recursion() || !seen.insert(term.address()) {
        return false;
    }
    term.parts().iter().enumerate().any(|(position, part)| {
        let outside = binders.len();
        binders.extend(term.head().binder().filter(|_| position + 1 == term.parts().len()).cloned());
        let is_found = deep(|| find_binders(part, sought, binders, seen));
        binders.truncate(if is_found { binders.len() } else { outside });
        is_found
    })
}
