//! Terms that are still to be found, and unification up to computation.

use hae_kernel::{Binder, Expression, Head, Integer, Sort, Term, constructor_form, convertible, deep};
use hae_sequent::constructors::{plus, with_offset};
use hae_sequent::{motive, replace_variables};
use hashbrown::HashSet;

use crate::Failure;
use crate::budget::Budget;
use crate::compute::expose;
use crate::matching::subexpressions;

/// An unknown is a variable of a level that no sequent reaches.
const FIRST_LEVEL: usize = usize::MAX / 2;

/// From the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Agreement {
    /// The two are convertible, with the values that were found.
    Same,
    /// They may be equal for another reason.
    Open,
    Clash,
}

pub(super) struct Unknowns<'a> {
    values: Vec<Option<Term>>,
    /// The positions of those with values, in the order of their solving.
    trail: Vec<usize>,
    /// The heads of the terms that some fact equates with another. With none given, any term may be equal to any.
    pub equated: Option<HashSet<Head>>,
    budget: &'a Budget,
}

pub(super) fn has_unknown(expression: &Expression) -> bool {
    expression.variable_range() > FIRST_LEVEL
}

fn position(term: &Term) -> Option<usize> {
    if let Head::Variable(level, _) = term.head() { level.checked_sub(FIRST_LEVEL) } else { None }
}

pub(super) fn first_unknown(expression: &Expression) -> Option<Term> {
    subexpressions(expression).into_iter().map(|(part, _)| part).find(|part| position(part).is_some()).cloned()
}

impl<'a> Unknowns<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Unknowns { values: Vec::new(), trail: Vec::new(), equated: None, budget }
    }

    pub fn add(&mut self, sort: &Sort) -> Term {
        self.values.push(None);
        Expression::variable(FIRST_LEVEL + self.values.len() - 1, sort.clone())
    }

    pub fn add_all(&mut self, binders: &[Binder]) -> Vec<Term> {
        binders.iter().map(|binder| self.add(&binder.sort)).collect()
    }

    pub fn mark(&self) -> (usize, usize) {
        (self.values.len(), self.trail.len())
    }

    /// Takes back the unknowns and the values since the mark.
    pub fn undo(&mut self, (count, solved): (usize, usize)) {
        self.trail.drain(solved..).for_each(|position| self.values[position] = None);
        self.values.truncate(count);
    }

    /// Puts in the values found so far.
    pub fn resolve(&self, expression: &Expression) -> Expression {
        self.replace(expression, &|_| None)
    }

    /// The same, with a default value for each unknown that nothing has determined.
    pub fn settle(&self, expression: &Expression) -> Expression {
        self.replace(expression, &|sort| Some(sort.default_value()))
    }

    fn replace(&self, expression: &Expression, otherwise: &dyn Fn(&Sort) -> Option<Term>) -> Expression {
        if !has_unknown(expression) {
            return expression.clone();
        }
        replace_variables(expression, |level, sort| match &self.values[level.checked_sub(FIRST_LEVEL)?] {
            Some(value) => Some(deep(|| self.replace(value, otherwise))),
            None => otherwise(sort),
        })
    }

    pub fn unify_all(&mut self, ours: &[Term], theirs: &[Term]) -> Result<Agreement, Failure> {
        let mut worst = Agreement::Same;
        for (our, their) in ours.iter().zip(theirs) {
            worst = worst.max(deep(|| self.unify(our, their))?);
            if worst == Agreement::Clash {
                break;
            }
        }
        Ok(worst)
    }

    /// Finds the values that the equation forces.
    pub fn unify(&mut self, left: &Term, right: &Term) -> Result<Agreement, Failure> {
        let (left, right) = (self.resolve(left), self.resolve(right));
        let open_size = |term: &Term| if term.is_closed() { 1 } else { term.size().min(65_536) };
        self.budget.spend(100 + 20 * (open_size(&left) + open_size(&right)))?;
        let (left, right) = (expose(&left, self.budget)?, expose(&right, self.budget)?);
        if left == right {
            return Ok(Agreement::Same);
        }
        for (unknown, value) in [(&left, &right), (&right, &left)] {
            if let Some(position) = position(unknown) {
                if has_unknown(value) && motive(value, unknown, "z").is_some() {
                    return Ok(Agreement::Open);
                }
                self.values[position] = Some(value.clone());
                self.trail.push(position);
                return Ok(Agreement::Same);
            }
        }
        if *left.sort() == Sort::Nat {
            let offset = |term| self.budget.compute(|budget| with_offset(term, budget));
            let ((ours, first), (theirs, second)) = (offset(&left)?, offset(&right)?);
            let common = (&first).min(&second).clone();
            if ours.is_none() && first < second || theirs.is_none() && second < first {
                return Ok(Agreement::Clash);
            } else if common > Integer::ZERO {
                return self.unify(&plus(&ours, first - &common), &plus(&theirs, second - common));
            }
        } else if let Sort::Data(_) = left.sort() {
            let form = |term| self.budget.compute(|budget| constructor_form(term, budget));
            if let Some(((one, ours), (other, theirs))) = form(&left)?.zip(form(&right)?) {
                return if one == other { self.unify_all(&ours, &theirs) } else { Ok(Agreement::Clash) };
            }
        }
        Ok(match self.budget.compute(|budget| convertible(&left, &right, budget))? {
            true => Agreement::Same,
            false if left.is_closed() && right.is_closed() => Agreement::Clash,
            false if left.head() != right.head() && self.is_rigid(&left) && self.is_rigid(&right) => Agreement::Clash,
            false => Agreement::Open,
        })
    }

    /// Whether it is a tree that nothing could show to equal one with another head.
    fn is_rigid(&self, term: &Term) -> bool {
        let is_stuck =
            matches!(term.head(), Head::Variable(..) | Head::Call(_) | Head::Parameter(_)) && !has_unknown(term);
        let is_unrelated = |equated: &HashSet<Head>| is_stuck && !equated.contains(term.head());
        !term.sort().is_number()
            && self.equated.as_ref().is_some_and(|it| matches!(term.head(), Head::Construct(..)) || is_unrelated(it))
    }
}
