//! Realizers of true decidable formulas, which need no proof, and refutations of false ones.
//!
//! The two are defined together. A realizer of `A -> B` may be handed a realizer of a false `A`. That rests on a wrong
//! guess, and the only honest way on is to use it where it fails, so that it raises.

use hae_kernel::{Binder, Bounded, Expression, Formula, Head, Sort};
use hae_sequent::is_atom;

use crate::{Constant, Node, Program, Term, Type};

impl Program {
    /// The realizer that takes the leftmost true disjunct and the least witness.
    pub fn canonical(&self, formula: &Formula) -> Term {
        if is_atom(formula) {
            return self.trivial();
        }
        self.term(Node::Canonical(formula.clone()), self.realizer_type(formula))
    }

    pub fn refutation(&self, formula: &Formula) -> Term {
        self.term(Node::Refutation(formula.clone()), self.refutation_type(formula))
    }

    pub(crate) fn refutation_type(&self, formula: &Formula) -> Type {
        self.arrow(&[self.realizer_type(formula)], self.computation(self.unit_type()))
    }

    pub(crate) fn define_canonical(&self, formula: &Formula) -> Term {
        match (formula.head(), formula.parts()) {
            (Head::And, [a, b]) => self.pair(self.canonical(a), self.canonical(b)),
            (Head::Or, [a, b]) => self.conditional(
                self.logic(a.clone()),
                self.left(self.canonical(a), self.realizer_type(b)),
                self.right(self.realizer_type(a), self.canonical(b)),
            ),
            (Head::Implies, [a, b]) => self.under_premise(a, b, self.unit(self.canonical(b))),
            (Head::Forall(binder), _) => {
                let (x, body) = self.open(formula, binder);
                self.lambda(x, self.unit(self.canonical(&body)))
            }
            (Head::Exists(binder), _) => {
                let (x, body) = self.open(formula, binder);
                let pair = self.pair(self.variable(&x), self.canonical(&body));
                self.apply(self.lambda(x, pair), &[self.deciding_instance(formula, binder)])
            }
            _ => self.trivial(),
        }
    }

    /// A realizer of `premise -> conclusion` that runs `rest` where the decidable premise is true.
    pub(crate) fn under_premise(&self, premise: &Formula, conclusion: &Formula, rest: Term) -> Term {
        self.function("premise", self.realizer_type(premise), |given| {
            let refuted = self.apply(self.refutation(premise), &[given]);
            // Only a true atom has a realizer, and the premise of a true negation is false.
            if is_atom(premise) {
                rest
            } else if *conclusion.head() == Head::False && rest == self.unit(self.trivial()) {
                refuted
            } else {
                self.conditional(
                    self.logic(premise.clone()),
                    rest,
                    self.absurd(refuted, self.realizer_type(conclusion)),
                )
            }
        })
    }

    pub(crate) fn define_refutation(&self, formula: &Formula) -> Term {
        let refute = |formula: &Formula, realizer| self.apply(self.refutation(formula), &[realizer]);
        self.function("wrong", self.realizer_type(formula), |wrong| match (formula.head(), formula.parts()) {
            (Head::And, [a, b]) => {
                self.conditional(self.logic(a.clone()), refute(b, self.second(wrong)), refute(a, self.first(wrong)))
            }
            (Head::Or, [a, b]) => self.case(wrong, self.refutation(a), self.refutation(b)),
            (Head::Implies, [a, b]) => self.star(self.refutation(b), &[self.apply(wrong, &[self.canonical(a)])]),
            (Head::Forall(binder), _) => {
                let (x, body) = self.open(formula, binder);
                let instance = self.star(self.refutation(&body), &[self.apply(wrong, &[self.variable(&x)])]);
                self.apply(self.lambda(x, instance), &[self.deciding_instance(formula, binder)])
            }
            (Head::Exists(binder), _) => {
                let (x, body) = self.open(formula, binder);
                self.apply(self.lambda(x, refute(&body, self.second(wrong))), &[self.first(wrong)])
            }
            // A false atom has no realizer, so this is never run.
            _ => self.unit(self.trivial()),
        })
    }

    /// The body of a quantifier, at a variable that is not in it.
    fn open(&self, quantified: &Formula, binder: &Binder) -> (crate::Binder, Formula) {
        let level = quantified.variable_range();
        let body = quantified.parts()[0].instantiate(&[Expression::variable(level, binder.sort.clone())]);
        (self.individual(level, binder.name.clone(), &binder.sort), body)
    }

    /// The least witness of a bounded `exists`, or the least counterexample to a bounded `forall`.
    fn deciding_instance(&self, quantified: &Formula, binder: &Binder) -> Term {
        let Some(bounded) = Bounded::of(quantified) else { return self.dummy(self.sort_type(&binder.sort)) };
        let level = quantified.variable_range();
        let body = bounded.body.instantiate(&[Expression::variable(level, Sort::Nat)]);
        let test = if matches!(quantified.head(), Head::Forall(_)) { Expression::negation(body) } else { body };
        let x = self.individual(level, binder.name.clone(), &Sort::Nat);
        self.least(range_of(&bounded), self.lambda(x, self.logic(test)))
    }

    /// The least number below `limit` that passes `test`, or else `limit`.
    pub(crate) fn least(&self, limit: Expression, test: Term) -> Term {
        let arguments = [self.logic(Expression::natural(0)), self.logic(limit), test];
        self.call(Constant::Least, &arguments, self.sort_type(&Sort::Nat))
    }
}

/// How many instances a bounded quantifier has.
pub(crate) fn range_of(bounded: &Bounded<'_>) -> Expression {
    let limit = bounded.limit.instantiate(&[Expression::natural(0)]);
    if bounded.inclusive { Expression::successor(limit) } else { limit }
}
