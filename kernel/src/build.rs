//! Short ways to write the common expressions.

use crate::{Binder, Expression, Formula, Head, Integer, Operator, Sort, Term};

#[allow(missing_docs, reason = "each makes the `Head` of its name")]
impl Expression {
    pub fn variable(level: usize, sort: Sort) -> Term {
        Self::new(Head::Variable(level, sort), [])
    }

    pub fn bound(index: usize, sort: Sort) -> Term {
        Self::new(Head::Bound(index, sort), [])
    }

    pub fn numeral(value: impl Into<Integer>, sort: Sort) -> Term {
        Self::new(Head::Numeral(value.into(), sort), [])
    }

    /// A numeral of sort `Nat`.
    pub fn natural(value: impl Into<Integer>) -> Term {
        Self::numeral(value, Sort::Nat)
    }

    /// `S(t)`, which is `t + 1`.
    pub fn successor(term: Term) -> Term {
        Self::binary(Operator::Add, term, Self::natural(1))
    }

    pub fn unary(operator: Operator, operand: Term) -> Term {
        Self::new(Head::Operator(operator), [operand])
    }

    pub fn binary(operator: Operator, left: Term, right: Term) -> Term {
        Self::new(Head::Operator(operator), [left, right])
    }

    pub fn lambda(binder: Binder, body: Expression) -> Expression {
        Self::new(Head::Lambda(binder), [body])
    }

    /// `true` or `false`.
    pub fn truth(value: bool) -> Formula {
        Self::new(if value { Head::True } else { Head::False }, [])
    }

    pub fn equal(left: Term, right: Term) -> Formula {
        Self::new(Head::Equal, [left, right])
    }

    pub fn less(left: Term, right: Term) -> Formula {
        Self::new(Head::Less, [left, right])
    }

    pub fn less_equal(left: Term, right: Term) -> Formula {
        Self::new(Head::LessEqual, [left, right])
    }

    pub fn and(left: Formula, right: Formula) -> Formula {
        Self::new(Head::And, [left, right])
    }

    pub fn or(left: Formula, right: Formula) -> Formula {
        Self::new(Head::Or, [left, right])
    }

    pub fn implies(premise: Formula, conclusion: Formula) -> Formula {
        Self::new(Head::Implies, [premise, conclusion])
    }

    /// `~A`, which is `A -> false`.
    pub fn negation(formula: Formula) -> Formula {
        Self::implies(formula, Self::truth(false))
    }

    pub fn forall(binder: Binder, body: Formula) -> Formula {
        Self::new(Head::Forall(binder), [body])
    }

    pub fn exists(binder: Binder, body: Formula) -> Formula {
        Self::new(Head::Exists(binder), [body])
    }
}
