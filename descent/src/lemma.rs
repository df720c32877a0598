//! The lemmas that say that each call descends.
//!
//! They speak of an arbitrary function in place of the one being defined, so they can be proved before that exists.

use hae_kernel::{Definition, Derivation, Expression, Formula, Head, Parameter, Rule, Term, Theorem};
use hae_package::components;
use hae_sequent::abstracted;

use crate::calls::Calls;
use crate::marks::with_calls;
use hae_sequent::build::{applied, lambdas, variables};

/// A measure, with a lemma for every call: for all its variables, its conditions give its guard.
pub struct Descent {
    pub(crate) calls: Calls,
    pub(crate) measure: Measure,
    pub(crate) lemmas: Vec<Theorem>,
}

/// Its components, the weightiest first, each under the binders of the arguments.
pub(crate) struct Measure(pub Vec<Term>);

impl Measure {
    pub fn of(measure: &Term) -> Measure {
        Measure(components(measure).to_vec())
    }

    pub fn at(&self, arguments: &[Term]) -> Vec<Term> {
        self.0.iter().map(|component| component.instantiate(arguments)).collect()
    }
}

/// That `new` is lexicographically less than `old`, as the kernel writes it in a guard.
pub(crate) fn drops(new: &[Term], old: &[Term]) -> Formula {
    let drops = new.iter().zip(old).rfold(None, |later, (new, old)| {
        let tie = later.map(|later| Expression::and(Expression::equal(new.clone(), old.clone()), later));
        Some(tie.into_iter().fold(Expression::less(new.clone(), old.clone()), Expression::or))
    });
    drops.unwrap_or_else(|| Expression::truth(false))
}

/// The values with which a declaration passes its parameters on.
pub(crate) fn own_values(parameters: &[Parameter]) -> Vec<Expression> {
    parameters.iter().map(Parameter::as_value).collect()
}

/// A call of the function with its own parameters.
pub(crate) fn call_of(definition: &Definition, arguments: impl IntoIterator<Item = Term>) -> Term {
    Expression::new(Head::Call(definition.clone()), own_values(definition.parameters()).into_iter().chain(arguments))
}

/// A part of the function's body, with its name for the recursive calls.
pub(crate) fn tied(definition: &Definition, part: &Expression) -> Expression {
    with_calls(part, definition.arguments().len(), |_, arguments| call_of(definition, arguments))
}

impl Descent {
    /// States the guard of a call, at these values of its variables and with these proofs of its conditions.
    pub(crate) fn cite(
        &self,
        call: usize,
        function: &Definition,
        values: &[Term],
        proofs: &[Derivation],
    ) -> Derivation {
        let arguments = variables(function.arguments(), 0);
        let mut given = own_values(function.parameters());
        given.push(lambdas(function.arguments(), abstracted(&call_of(function, arguments.clone()), &arguments)));
        applied(Rule::Theorem(self.lemmas[call].clone(), given).into(), values, proofs.iter().cloned())
    }
}
