//! Replacing equals by equals where the kernel's rule cannot: under binders, by `<->`, and in the values of parameters.
//!
//! The [`Walker`] goes down two formulas side by side, and derives one from the other. An [`Oracle`] closes the places
//! where they differ.

mod extensionality;
mod fallback;
mod rewriting;
mod terms;

use std::slice::from_ref;

use hae_kernel::{Binder, Definition, Derivation, Expression, Formula, Head, Name, Rule, Side, Term, Theorem};
use hae_kernel::{convertible, deep};
use hae_package::{Computed, Relation, exposed_as_written, is_choice};
use hae_sequent::Context;
use hae_sequent::build::*;
use hashbrown::HashMap;

pub use self::rewriting::{Rewriting, implication};
use crate::Failure;
use crate::budget::Budget;

type Found = Result<Option<Derivation>, Failure>;

/// Ends a function that gives [`Found`], if this part of it finds nothing.
macro_rules! found {
    ($part:expr) => {
        match $part? {
            Some(found) => found,
            None => return Ok(None),
        }
    };
}
use found;

/// What is in scope.
#[derive(Clone, Default)]
struct Place {
    variables: Vec<Binder>,
    hypotheses: Vec<(Name, Formula)>,
}

trait Oracle {
    /// `left = right`
    fn equation(&self, place: &Place, left: &Term, right: &Term, budget: &Budget) -> Found;

    /// `goal`, from the hypothesis at this level.
    fn consequence(&self, place: &Place, level: usize, goal: &Formula, budget: &Budget) -> Found;
}

/// Every derivation that it gives is to be checked against its goal.
struct Walker<'a> {
    place: Place,
    oracle: &'a dyn Oracle,
    /// For each definition that was met, that it respects equal values of its parameters.
    lemmas: HashMap<Definition, Option<Theorem>>,
    budget: &'a Budget,
}

impl Place {
    fn context(&self) -> Context {
        Context::new(self.variables.len(), self.hypotheses.len())
    }

    fn declare(&mut self, binder: &Binder) -> Term {
        self.variables.push(binder.clone());
        Expression::variable(self.variables.len() - 1, binder.sort.clone())
    }

    fn assume(&mut self, formula: Formula) -> usize {
        self.hypotheses.push((Name::new_static("h"), formula));
        self.hypotheses.len() - 1
    }

    fn formula(&self, level: usize) -> &Formula {
        &self.hypotheses[level].1
    }
}

impl<'a> Walker<'a> {
    fn new(place: Place, oracle: &'a dyn Oracle, budget: &'a Budget) -> Self {
        Walker { place, oracle, lemmas: HashMap::new(), budget }
    }

    /// Forgets afterwards what `walk` brings into scope.
    fn scoped(&mut self, walk: impl FnOnce(&mut Self) -> Found) -> Found {
        let (variables, hypotheses) = (self.place.variables.len(), self.place.hypotheses.len());
        let found = deep(|| walk(self));
        self.place.variables.truncate(variables);
        self.place.hypotheses.truncate(hypotheses);
        found
    }

    /// `goal`, from one more hypothesis that the caller's rule binds.
    fn under(&mut self, given: &Formula, goal: &Formula) -> Found {
        self.scoped(|this| {
            let level = this.place.assume(given.clone());
            this.carry(level, goal)
        })
    }

    /// `goal`, from a derivation that states `given`.
    fn from(&mut self, given: &Formula, proof: Derivation, goal: &Formula) -> Found {
        Ok(self.under(given, goal)?.map(|body| having(proof, body)))
    }

    fn are_convertible(&self, one: &Expression, other: &Expression) -> Result<bool, Failure> {
        self.budget.spend(100)?;
        self.budget.compute(|budget| convertible(one, other, budget))
    }

    /// `goal`, from the hypothesis at this level.
    fn carry(&mut self, level: usize, goal: &Formula) -> Found {
        let given = self.place.formula(level).clone();
        if self.are_convertible(&given, goal)? {
            return Ok(Some(hypothesis(level)));
        }
        if let Some(proof) = self.oracle.consequence(&self.place, level, goal, self.budget)? {
            return Ok(Some(proof));
        }
        match self.alike(level, &given, goal)? {
            None => self.after_a_step(level, &given, goal),
            found => Ok(found),
        }
    }

    /// For two formulas of one form.
    fn alike(&mut self, level: usize, given: &Formula, goal: &Formula) -> Found {
        let proof = hypothesis(level);
        Ok(Some(match (given.head(), given.parts(), goal.parts()) {
            (Head::Parameter(own), ..) if matches!(goal.head(), Head::Parameter(it) if it != own && it.domain() == own.domain()) =>
            {
                let middle = goal.with_parts(given.parts().into());
                let proof = found!(self.oracle.consequence(&self.place, level, &middle, self.budget));
                return self.transport(proof, &middle, goal, |it| it);
            }
            _ if given.head() != goal.head() || is_choice(given) => return Ok(None),
            (Head::And, [a, b], [c, d]) => pair(
                found!(self.from(a, project(Side::Left, proof.clone()), c)),
                found!(self.from(b, project(Side::Right, proof), d)),
            ),
            (Head::Or, [a, b], [c, d]) => cases(
                proof,
                inject(Side::Left, found!(self.under(a, c))),
                inject(Side::Right, found!(self.under(b, d))),
            ),
            (Head::Implies, [a, b], [c, d]) => assuming(found!(self.scoped(|this| {
                let premise = this.place.assume(c.clone());
                let premise = found!(this.carry(premise, a));
                this.from(b, apply(proof, premise), d)
            }))),
            (Head::Forall(binder) | Head::Exists(binder), [body], [wanted]) => found!(self.scoped(|this| {
                let (variable, name) = (this.place.declare(binder), binder.name.clone());
                let [body, wanted] = [body, wanted].map(|it| it.instantiate(from_ref(&variable)));
                Ok(Some(if matches!(given.head(), Head::Forall(_)) {
                    let instance = found!(this.from(&body, applied(proof, &[variable], []), &wanted));
                    Rule::ForallIntroduction(name, instance).into()
                } else {
                    let packed = Rule::ExistsIntroduction(variable, found!(this.under(&body, &wanted)));
                    Rule::ExistsElimination(proof, name, "h".into(), packed.into()).into()
                }))
            })),
            (Head::Call(definition), ..) => {
                let middle = with_values_of(goal, given, definition);
                let proof = if middle == *given { proof } else { apply(found!(self.respects(given, &middle)), proof) };
                return self.transport(proof, &middle, goal, |it| it);
            }
            _ => return self.transport(proof, given, goal, |it| it),
        }))
    }

    /// Unfolds a predicate on one side, or lets an `if` or a `match` compute there.
    fn after_a_step(&mut self, level: usize, given: &Formula, goal: &Formula) -> Found {
        let (budget, context) = (self.budget, self.place.context());
        let expose = |formula: &Formula| budget.compute(|budget| exposed_as_written(formula.clone(), budget));
        let (opened, wanted) = (expose(given)?, expose(goal)?);
        if opened != *given || wanted != *goal {
            return self.from(&opened, stated(opened.clone(), hypothesis(level)), &wanted);
        }
        if Relation::of(given).is_some() && Relation::of(goal).is_some() {
            return Ok(None);
        }
        let known = |formula: &Formula| self.place.hypotheses.iter().rposition(|it| it.1 == *formula).map(hypothesis);
        if let Some(computed) = budget.compute(|budget| Computed::of(given, &known, budget))? {
            return self.from(&computed.formula, apply(computed.forward(&context), hypothesis(level)), goal);
        }
        if let Some(computed) = budget.compute(|budget| Computed::of(goal, &known, budget))? {
            let proof = found!(self.scoped(|this| this.carry(level, &computed.formula)));
            return Ok(Some(apply(computed.backward(&context), proof)));
        }
        let [opened, wanted] = [given, goal].map(|it| if is_choice(it) { &it.parts()[0] } else { it });
        if opened == given && wanted == goal {
            return Ok(None);
        }
        self.from(opened, stated(opened.clone(), hypothesis(level)), wanted)
    }

    /// `around(to)` from a derivation of `around(from)`, where the two differ only in parts that are terms.
    fn transport(
        &mut self,
        mut proof: Derivation,
        from: &Expression,
        to: &Expression,
        around: impl Fn(Expression) -> Formula,
    ) -> Found {
        let mut parts = from.parts().to_vec();
        for (position, (own, wanted)) in from.parts().iter().zip(to.parts()).enumerate().filter(|(_, (a, b))| a != b) {
            if own.sort() != wanted.sort() {
                return Ok(None);
            }
            let equation = stated(Expression::equal(own.clone(), wanted.clone()), found!(self.equal(own, wanted)));
            parts[position] = hole(own.sort());
            proof = rewrite(own.sort(), around(to.with_parts(parts[..].into())), equation, proof);
            parts[position] = wanted.clone();
        }
        Ok(Some(proof))
    }
}

/// The call with the values of the first and the arguments of the second.
fn with_values_of(values: &Expression, arguments: &Expression, definition: &Definition) -> Expression {
    let count = definition.parameters().len();
    values.with_parts(values.parts()[..count].iter().chain(&arguments.parts()[count..]).cloned().collect())
}
