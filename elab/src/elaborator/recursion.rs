//! Why a function is total: its recursion is structural, or has a measure that is inferred or given.

use hae_descent::{Calls, Descent, Method, NoMeasure, Prover, Theory, Unproved, unmarked, without_rebuilding};
use hae_kernel::{Binder, Budget, Definition, Error, Expression, Head, Name, Term};
use hae_package::{Function, Generic, Group};
use hae_syntax::{Span, tree};

use super::descent::tactic_of;
use super::{Elaborator, Node};
use crate::diagnostic::{Failure, Fallible, mistake};
use crate::entry::Recursive;

/// A function as its author wrote it, or the joint function of a mutual recursion.
pub(super) struct Written<'a> {
    pub name: Name,
    pub functions: &'a [tree::Function<'a>],
    pub arguments: Vec<Binder>,
    pub measure: Option<Term>,
    /// Each recursive call is marked with its position among `calls`.
    pub body: Term,
    pub calls: Vec<Span>,
    pub traits: Function,
}

impl Written<'_> {
    fn place(&self, mark: Option<usize>) -> Span {
        mark.and_then(|mark| self.calls.get(mark).copied()).unwrap_or(self.functions[0].name.span)
    }
}

impl<'a> Elaborator<'a> {
    pub(super) fn define(&mut self, mut written: Written<'a>) -> Fallible<Definition> {
        let (tactic, limits) = (tactic_of(written.functions)?, self.budget.limits());
        let (definition, inferred) = self.total(&written)?;
        let is_alone = matches!(written.functions, [only] if only.descent.is_none());
        let shows_guards = is_alone && written.measure.as_ref().is_some_and(|measure| measure.sort().is_number());
        written.traits.has_plain_measure = shows_guards;
        definition.declare(self.sort_parameters.clone(), std::mem::take(&mut written.traits), limits);
        let (Some(traits), theory) = (definition.traits(), Theory::new(definition.clone())) else {
            return Ok(definition);
        };
        let is_put_off = written.measure.is_some() && self.scope.module.in_library;
        match &written.measure {
            Some(_) if is_put_off => self.put_off(&definition, traits, tactic.is_some()),
            Some(measure) => {
                let descent = self.descent(&written, &definition, measure, tactic)?;
                traits.descent.settle(theory.tell(|| descent));
            }
            None if inferred.is_some() => traits.descent.settle(theory.tell(|| inferred)),
            None => {}
        }
        let awaits_tactic = is_put_off && tactic.is_some();
        self.recursive = Some(Recursive { theory, shows_guards, awaits_tactic }.into());
        Ok(definition)
    }

    /// The definition, and its descent if the measure had to be inferred.
    fn total(&mut self, written: &Written<'a>) -> Fallible<(Definition, Option<Descent>)> {
        let Written { name, arguments, measure, .. } = written;
        let (body, limits) = (unmarked(&written.body, arguments.len()), self.budget.limits());
        let define = |measure: Option<Term>, body: &Term| {
            Definition::new(name.clone(), &self.parameters, arguments.clone(), measure, body.clone(), limits)
        };
        match define(measure.clone(), &body) {
            Err(Error::NotStructural(_)) if self.probe.is_some() => return Err(Failure::Silent),
            Err(Error::NotStructural(_)) => {}
            defined => return Ok((defined?, None)),
        }
        let budget = &mut Budget::new(limits);
        for position in 0..arguments.len() {
            if let Ok(folded) = without_rebuilding(&body, position, budget)
                && folded != body
                && let Ok(structural) = define(None, &folded)
            {
                return Ok((structural, None));
            }
        }
        let too_large = || self.no_measure(written, NoMeasure { mark: None, clashes: false, is_cut_short: true });
        let calls = Calls::of(arguments, &written.body).map_err(|_| too_large())?;
        let mut prover = Prover::new(name, &self.parameters, calls)?;
        let measure = prover.infer().map_err(|failure| self.no_measure(written, failure))?;
        let descent = prover.prove(&measure, Method::Automatic).map_err(|_| too_large())?;
        Ok((define(Some(measure), &body)?, Some(descent)))
    }

    #[cold]
    fn no_measure(&self, written: &Written, NoMeasure { mark, clashes, is_cut_short }: NoMeasure) -> Failure {
        let span = written.place(mark.filter(|_| !is_cut_short));
        let message = match (is_cut_short, clashes) {
            (true, _) => format!("the recursion of {} is too large for a measure to be inferred", self.quote(span)),
            (_, true) => format!("no measure was found that drops both at {} and at the other calls", self.quote(span)),
            _ => format!("nothing was found that gets smaller in the call {}", self.quote(span)),
        };
        let tried = "it tried the sizes of the arguments, their sums, and the differences that the tests compare";
        mistake("not-structural", span, message).notes((!is_cut_short).then(|| tried.to_owned())).help(
            "check that the tests before the call rule out the base case; or give a measure and prove that it drops, \
             as in `decreasing length(l) by auto [lemma]`; if the recursion may not end, count down one more argument",
        )
    }

    /// Tries to prove a given measure. Without a tactic, each call at which that fails gets a warning.
    fn descent(
        &mut self,
        written: &Written<'a>,
        function: &Definition,
        measure: &Term,
        tactic: Option<Node<'a>>,
    ) -> Fallible<Option<Descent>> {
        if tactic.is_none() && self.probe.is_some() {
            return Ok(None);
        }
        let Ok(calls) = Calls::of(&written.arguments, &written.body) else {
            let span = written.place(None);
            let message = format!("the recursion of {} is too large for its descent to be proved", self.quote(span));
            let failure = |code| mistake(code, span, message).help("move parts of it into functions of their own");
            return match tactic {
                Some(_) => Err(failure("not-structural")),
                None => {
                    self.warn(failure("unproved-descent"));
                    Ok(None)
                }
            };
        };
        let prover = Prover::new(&written.name, function.parameters(), calls)?;
        if let Some(tactic) = tactic {
            return self.by_tactic(written.functions, function, prover, tactic, &|mark| written.place(mark)).map(Some);
        }
        let (prover, unproved) = match prover.prove(measure, Method::Automatic) {
            Ok(descent) => return Ok(Some(descent)),
            Err(failure) => failure,
        };
        /// Values are sought for so many calls of one definition.
        const ILLUSTRATED: usize = 8;
        for (position, call) in unproved.iter().enumerate() {
            let example = (position < ILLUSTRATED).then(|| self.example(&prover, call, function)).flatten();
            let (span, default) = (written.place(call.mark), self.inline(&function.result().default_value()));
            let verdict = if example.is_some() { "does not drop" } else { "is not proved to drop" };
            let effect = match Group::of(function) {
                Some(_) => "where it does not, the call is not made, and a default value stands for it".to_owned(),
                None => format!("where it does not, the call is not made, and {default} stands for it"),
            };
            let help = match example {
                Some(_) => "correct the measure or the tests; without `decreasing`, hae looks for a measure itself",
                None => "if it does drop, prove that with `decreasing … by auto [facts] :=`",
            };
            let message = format!("the measure {verdict} in the call {}", self.quote(span));
            self.warn(mistake("unproved-descent", span, message).notes(example).notes([effect]).help(help));
        }
        Ok(None)
    }

    /// Arguments at which the call is made, though the measure does not drop.
    pub(super) fn example(&self, prover: &Prover, call: &Unproved, function: &Definition) -> Option<String> {
        let [values, old, new] = prover.counterexample(call, function)?;
        let named: Vec<(&Name, &Term)> = match (Group::of(function), values.first().map(Expression::head)) {
            (Some((group, _)), Some(Head::Construct(_, member))) => {
                group.members[*member].arguments.iter().map(|(name, place)| (name, &values[*place])).collect()
            }
            _ => function.arguments().iter().map(|argument| &argument.name).zip(&values).collect(),
        };
        let named: Vec<_> = named.into_iter().map(|(name, value)| format!("{name} = {}", self.show(value))).collect();
        let [old, new] = [old, new].map(|numbers| match &numbers[..] {
            [only] => self.show(only),
            _ => format!("({})", numbers.iter().map(|number| self.show(number)).collect::<Vec<_>>().join(", ")),
        });
        let place = if named.is_empty() { String::new() } else { format!("at {} ", named.join(", ")) };
        Some(format!("{place}it goes from {old} to {new}"))
    }
}
