//! Carries a value of `A[t]` over to `A[u]`, part by part, so that its witnesses stay in sight.

use hae_kernel::{Binder, Derivation, Expression, Formula, Law, Rule, Term};
use hae_sequent::build::hypothesis;

use super::path::Origin;
use super::value::{Form, Next, Value};
use super::{Machine, Outcome};

#[derive(Clone)]
pub struct Equation {
    from: Term,
    to: Term,
    /// It states the equation.
    proof: Derivation,
}

impl Equation {
    pub fn new(formula: &Formula, proof: Derivation) -> Self {
        Equation { from: formula.parts()[0].clone(), to: formula.parts()[1].clone(), proof }
    }

    pub fn reversed(self) -> Self {
        let proof = Rule::Law(Law::Symmetry, vec![self.from.clone(), self.to.clone()], vec![self.proof]).into();
        Equation { from: self.to, to: self.from, proof }
    }

    /// From a proof of `body` at the left side, one at the right.
    pub fn transport(self, body: &Formula, proof: Derivation) -> Rule {
        Rule::Rewrite(Expression::lambda(Binder::new("z", self.from.sort().clone()), body.clone()), self.proof, proof)
    }
}

impl Machine {
    /// `body` is `A`, with a loose variable for the place of the term.
    pub(super) fn rewrite(&mut self, body: Formula, equation: Equation, value: Value, next: Next) -> Outcome {
        if equation.from == equation.to || !body.mentions_bound(0) {
            return self.give(&next, value);
        }
        let exposed = self.exposed(&body)?;
        let part = |position: usize| exposed.parts()[position].clone();
        self.step(|machine| match value.form() {
            Form::Fact(level) => {
                let formula = body.instantiate(std::slice::from_ref(&equation.to));
                machine.have(formula, equation.transport(&body, hypothesis(*level)), Origin::Derived, next)
            }
            Form::Pair(left, right) => {
                let second = part(1);
                let rest = shared!([second, equation, right, next], |machine, left: Value| {
                    let pair = shared!([left, next], |machine, right| machine.give(&next, Form::Pair(left, right)));
                    machine.rewrite(second, equation, right, pair)
                });
                machine.rewrite(part(0), equation, left.clone(), rest)
            }
            &Form::Choice(side, ref chosen) => {
                let choose = shared!([next], |machine, chosen| machine.give(&next, Form::Choice(side, chosen)));
                machine.rewrite(part(side.choose((0, 1))), equation, chosen.clone(), choose)
            }
            Form::Witness(term, rest) => {
                let pack = shared!([term, next], |machine, rest| machine.give(&next, Form::Witness(term, rest)));
                machine.rewrite(part(0).instantiate(std::slice::from_ref(term)), equation, rest.clone(), pack)
            }
            Form::Universal(_) => {
                let inner = part(0);
                let function = shared!([inner, equation, value], |machine, term: Term, next: Next| {
                    let inner = inner.instantiate(std::slice::from_ref(&term));
                    let after =
                        shared!([inner, equation, next], |machine, it| machine.rewrite(inner, equation, it, next));
                    machine.instantiate(value, term, after)
                });
                machine.give(&next, Form::Universal(function))
            }
            Form::Implication(_) => {
                let (premise, inner) = (part(0), part(1));
                let function = shared!([premise, inner, equation, value], |machine, argument, next: Next| {
                    let after: Next =
                        shared!([inner, equation, next], |machine, it| machine.rewrite(inner, equation, it, next));
                    let call = shared!([value, after], |machine, argument| machine.apply(value, argument, after));
                    machine.rewrite(premise, equation.reversed(), argument, call)
                });
                machine.give(&next, Form::Implication(function))
            }
        })
    }
}
