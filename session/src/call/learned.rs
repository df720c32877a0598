//! A function parameter that has no value, and is learned from the asks.

use std::sync::Arc;

use hae_eval::{Choice, Points, Value};
use hae_extract::Program;
use hae_extract::driver::{Ask, Signature};
use hae_kernel::{Binder, Expression, Formula, Head, Parameter, Sort, Term, is_decidable, unfold_predicates};
use hae_notation::Printer;
use hae_sequent::abstracted;

use super::Call;
use super::parameters::parameters_of;
use super::request::{Binding, Bindings, Request};
use crate::{Failure, Session};

/// The parameter `f`, where the answer is `exists x. D[f(x)]`.
pub(crate) struct Learned {
    pub function: Parameter,
    pub points: Points,
    /// `exists x. forall y. D[y]`, which the asks challenge.
    pub answer: Formula,
    /// Its `forall`, with the variables after the theorem's arguments for `x`.
    claim: Formula,
    witnesses: Vec<Term>,
}

impl Request {
    /// The parameter that is to be learned, with its points, and the bindings in which it reads those.
    pub(super) fn with_learned(&self) -> Result<(Option<(Parameter, Points)>, Bindings), Failure> {
        let (mut bindings, theorem) = (self.parameters.clone(), &self.theorem);
        let Some(name) = &self.learn else { return Ok((None, bindings)) };
        let Some(function) = theorem.parameters().iter().find(|parameter| parameter.name() == name) else {
            return Err(unlearnable(name, format!("`{}` has no such parameter", theorem.name())));
        };
        let is_function = !function.domain().is_empty() && *function.result() != Sort::Prop;
        let Some(start) = is_function.then(|| Value::of(&function.result().default_value())).flatten() else {
            return Err(unlearnable(name, "it is not a function"));
        };
        if bindings.get(name).is_some() {
            return Err(unlearnable(name, "`--param` gives it a value"));
        }
        let points = Points::default();
        let shared = points.clone();
        let look_up = move |point: &[Value]| shared.get(point).unwrap_or_else(|| start.clone());
        bindings.values.push((name.clone(), Binding::Closure(Arc::new(look_up))));
        Ok((Some((function.clone(), points)), bindings))
    }
}

impl Session<'_> {
    pub(super) fn learned(
        &self,
        (function, points): (Parameter, Points),
        signature: &Signature,
    ) -> Result<Learned, Failure> {
        let (name, budget) = (function.name(), &mut self.budget());
        let mut variables: Vec<Binder> = signature.arguments().cloned().collect();
        let refusal = |variables: &[Binder], reason: &str, formula: &Formula| {
            let point = match function.domain().len() {
                1 => "x".to_owned(),
                count => Vec::from_iter((1..=count).map(|number| format!("x{number}"))).join(", "),
            };
            unlearnable(name, format!("{reason}: {}", Printer::new(&self.names(), variables).brief(formula)))
                .help(format!("the answer must be `exists {point}. D`, with a decidable `D` and `{name}` only in `{name}({point})`"))
        };
        if let Some(hypothesis) = signature.hypotheses().find(|it| mentions(it, &function)) {
            return Err(refusal(&variables, "a hypothesis speaks of it", hypothesis));
        }
        let (mut matrix, mut witnesses) = (unfold_predicates(&signature.answer, budget)?, Vec::new());
        for _ in function.domain() {
            let (Head::Exists(binder), [body]) = (matrix.head(), matrix.parts()) else { break };
            witnesses.push(Expression::variable(variables.len(), binder.sort.clone()));
            variables.push(binder.clone());
            matrix = body.instantiate(&witnesses[witnesses.len() - 1..]);
        }
        if !witnesses.iter().map(Expression::sort).eq(function.domain()) {
            return Err(refusal(
                &variables,
                "the answer does not begin with a witness for each argument",
                &signature.answer,
            ));
        }
        if !is_decidable(&matrix, budget)? {
            return Err(refusal(&variables, "this is not decidable", &matrix));
        }
        let general = abstracted(&matrix, &[Expression::new(Head::Parameter(function.clone()), witnesses.clone())]);
        if mentions(&general, &function) || !general.mentions_bound(0) {
            let reason = if mentions(&matrix, &function) { "it is not only at the witness in" } else { "it is not in" };
            return Err(refusal(&variables, &format!("{reason} the answer"), &matrix));
        }
        let claim = Expression::forall(Binder::new("y", function.result().clone()), general);
        let binders = variables.split_off(variables.len() - witnesses.len());
        let answer = binders.into_iter().rfold(abstracted(&claim, &witnesses), |body, it| Expression::exists(it, body));
        Ok(Learned { function, points, answer, claim, witnesses })
    }
}

impl Call<'_> {
    /// The formula that the asks challenge.
    pub(crate) fn challenged(&self) -> &Formula {
        self.learned.as_ref().map_or(&self.signature.answer, |learned| &learned.answer)
    }

    /// What the learning loop needs, with its claim in `program`.
    pub(super) fn choice(
        &self,
        Learned { function, points, claim, witnesses, .. }: &Learned,
        program: &Program,
    ) -> Result<Choice, Failure> {
        let (name, budget) = (function.name(), &mut self.session.budget());
        let value = |(number, ask): (usize, &Ask)| {
            ask.value(0, function.result(), witnesses).ok_or_else(|| {
                let sort = self.session.show_sort(function.result());
                Failure::input(
                    "unfit-ask",
                    format!("ask {number} is to be a value of `{name}`, but is not of the sort `{sort}`"),
                )
            })
        };
        let asks =
            (1..).zip(&self.asks).filter(|(_, ask)| !ask.0.is_empty()).map(value).collect::<Result<Vec<_>, _>>()?;
        if asks.iter().chain(&self.arguments).chain(&self.parameters.terms).any(|term| mentions(term, function)) {
            return Err(unlearnable(name, "an argument, an ask or the value of another parameter speaks of it"));
        }
        let holes = self.arguments.iter().chain(witnesses).map(|term| term.sort().clone()).collect();
        let mut unfolded =
            |terms: &[Term]| terms.iter().map(|it| unfold_predicates(it, budget)).collect::<Result<_, _>>();
        Ok(Choice {
            function: name.clone(),
            points: points.clone(),
            claim: program.claim_over(holes, claim.clone())?,
            arguments: unfolded(&self.arguments)?,
            asks: unfolded(&asks)?,
        })
    }
}

/// Parameters of different files go by name.
fn mentions(expression: &Expression, function: &Parameter) -> bool {
    parameters_of(expression).iter().any(|parameter| parameter.name() == function.name())
}

fn unlearnable(name: &str, reason: impl std::fmt::Display) -> Failure {
    Failure::call("unlearnable", format!("`{name}` cannot be learned, since {reason}"))
}
