//! The formulas that the kernel's rules give their premises. Both translations of derivations follow it.

use hae_kernel::{Binder, Case, Derivation, Expression, Formula, Head, Sort, Term, Theorem};

use super::code::Code;
use super::writer::Writer;
use super::{Error, Result};

impl Writer {
    /// Unfolds predicates until a connective shows.
    pub fn expose(&mut self, formula: &Formula) -> Result<Formula> {
        let mut formula = formula.clone();
        while let Head::Call(predicate) = formula.head() {
            formula = predicate.unfold(formula.parts(), &mut self.budget)?;
        }
        Ok(formula)
    }

    /// The two sides of a connective or relation.
    pub fn sides(&mut self, formula: &Formula) -> Result<(Formula, Formula)> {
        match self.expose(formula)?.parts() {
            [left, right] => Ok((left.clone(), right.clone())),
            _ => Err(Error::Internal("a formula has no two sides")),
        }
    }

    /// The sort that a quantifier ranges over, and its body as a function.
    pub fn quantified(&mut self, formula: &Formula) -> Result<(Sort, Expression)> {
        let formula = self.expose(formula)?;
        let binder = formula.head().binder().ok_or(Error::Internal("a formula has no quantifier"))?;
        Ok((binder.sort.clone(), super::expression::matrix(&formula)))
    }

    pub fn hypothesis(&self, level: usize) -> Result<(Code, Formula)> {
        let (name, formula) = self.scope.hypotheses.get(level).ok_or(Error::Internal("a hypothesis is missing"))?;
        Ok((name.clone().into(), formula.clone()))
    }

    /// Adds a variable for each field of a constructor, and gives them with their names.
    pub fn declare_fields(&mut self, sort: &Sort, index: usize, case: &Case) -> (Vec<Term>, Vec<Code>) {
        case.fields.iter().zip(sort.fields(index)).map(|(name, sort)| self.eigenvariable(name, &sort)).unzip()
    }

    /// Adds a variable, and gives it with its name.
    pub fn eigenvariable(&mut self, name: &str, sort: &Sort) -> (Term, Code) {
        let name = self.local(name);
        (self.declare(name.clone(), sort), name.into())
    }
}

/// The body of `fun x => formula` at a term.
pub fn at(function: &Expression, term: &Term) -> Formula {
    function.apply(std::slice::from_ref(term))
}

/// The hypothesis of complete induction: `forall m < bound. function(m)`.
pub fn all_below(bound: &Term, function: &Expression) -> Formula {
    let below = Expression::less(Expression::bound(0, Sort::Nat), bound.clone());
    Expression::forall(Binder::new("m", Sort::Nat), Expression::implies(below, function.under_lambdas().clone()))
}

/// Whether it is `true`, `false` or a relation between terms.
pub fn is_atom(formula: &Formula) -> bool {
    matches!(formula.head(), Head::True | Head::False | Head::Equal | Head::Less | Head::LessEqual)
}

pub fn derivation(theorem: &Theorem) -> Result<&Derivation> {
    theorem.derivation().ok_or_else(|| Error::NoDerivation(theorem.name().clone()))
}
