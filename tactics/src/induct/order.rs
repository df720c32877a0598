//! The lexicographic path order, in which every rewrite by an equation must descend.
//!
//! Variables are the least constants, and then come constructors, operators, parameters and functions. A function is
//! above those that it calls, so unfolding tends to descend too.

use std::cell::RefCell;
use std::cmp::Ordering;

use hae_kernel::{Definition, Expression, Field, Head, Sort, Term, deep};
use hashbrown::HashMap;

use super::rewriter::as_constructor;
use crate::Failure;
use crate::budget::Budget;
use crate::matching::subexpressions;

#[derive(Default)]
pub(super) struct Order {
    weights: RefCell<HashMap<Definition, Weight>>,
    nestings: RefCell<HashMap<Sort, usize>>,
}

/// Each part is at least what it is for any callee. The age of a definition would differ from run to run.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Weight {
    /// How deeply its sorts nest, so that `length` is rewritten to `plus`.
    nesting: usize,
    /// Whether it builds an argument up, so that it is rewritten to its plainer twin.
    accumulates: bool,
    height: usize,
}

impl Order {
    pub fn is_greater(&self, left: &Term, right: &Term, budget: &Budget) -> Result<bool, Failure> {
        budget.spend(2)?;
        if left == right {
            return Ok(false);
        }
        deep(|| {
            let is_above_all = |parts: &[Term]| {
                parts.iter().try_fold(true, |is_above, part| Ok(is_above && self.is_greater(left, part, budget)?))
            };
            let has_one_above = |parts: &[Term]| {
                parts
                    .iter()
                    .try_fold(false, |has, part| Ok(has || part == right || self.is_greater(part, right, budget)?))
            };
            let differing = left.parts().iter().zip(right.parts()).position(|(ours, theirs)| ours != theirs);
            match (self.compare_heads(left, right), differing) {
                (Ordering::Greater, _) => is_above_all(right.parts()),
                (Ordering::Equal, Some(at)) if self.is_greater(&left.parts()[at], &right.parts()[at], budget)? => {
                    is_above_all(&right.parts()[at + 1..])
                }
                (Ordering::Equal, Some(at)) => has_one_above(&left.parts()[at + 1..]),
                _ => has_one_above(left.parts()),
            }
        })
    }

    fn compare_heads(&self, left: &Term, right: &Term) -> Ordering {
        class(left).cmp(&class(right)).then_with(|| match (left.head(), right.head()) {
            (first, second) if first == second => Ordering::Equal,
            (Head::Variable(first, _), Head::Variable(second, _)) => first.cmp(second),
            (Head::Numeral(first, _), Head::Numeral(second, _)) => first.cmp(second),
            (Head::Construct(_, first), Head::Construct(_, second)) => {
                (self.nesting(left.sort()), first).cmp(&(self.nesting(right.sort()), second))
            }
            (Head::Operator(first), Head::Operator(second)) => (*first as u8).cmp(&(*second as u8)),
            (Head::Parameter(first), Head::Parameter(second)) => first.name().cmp(second.name()),
            (Head::Call(first), Head::Call(second)) => {
                (self.weight(first), first.name()).cmp(&(self.weight(second), second.name()))
            }
            _ => Ordering::Equal,
        })
    }

    fn weight(&self, function: &Definition) -> Weight {
        if let Some(known) = self.weights.borrow().get(function) {
            return *known;
        }
        let sorts = function.arguments().iter().map(|it| &it.sort).chain([function.result()]);
        let mut own = Weight { nesting: sorts.map(|sort| self.nesting(sort)).max().unwrap_or(0), ..Weight::default() };
        for (part, _) in subexpressions(function.body()) {
            match part.head() {
                Head::Recurse(_) => own.accumulates |= part.parts().iter().any(|it| !it.parts().is_empty()),
                Head::Call(callee) => {
                    let Weight { nesting, accumulates, height } = deep(|| self.weight(callee));
                    (own.nesting, own.height) = (own.nesting.max(nesting), own.height.max(height + 1));
                    own.accumulates |= accumulates;
                }
                _ => {}
            }
        }
        self.weights.borrow_mut().insert(function.clone(), own);
        own
    }

    fn nesting(&self, sort: &Sort) -> usize {
        let Sort::Data(data) = sort else { return 0 };
        if let Some(known) = self.nestings.borrow().get(sort) {
            return *known;
        }
        let fields = data.constructors().iter().flat_map(|constructor| &constructor.fields);
        let below = fields.map(|field| if let Field::Of(sort) = field { deep(|| self.nesting(sort)) + 1 } else { 0 });
        let nesting = below.max().unwrap_or(0);
        self.nestings.borrow_mut().insert(sort.clone(), nesting);
        nesting
    }
}

fn class(term: &Expression) -> u8 {
    match term.head() {
        Head::Variable(..) | Head::Bound(..) => 0,
        Head::Numeral(..) => 1,
        Head::Operator(_) if as_constructor(term).is_some() => 2,
        Head::Construct(..) => 3,
        Head::Operator(_) => 4,
        Head::Parameter(_) => 5,
        Head::Call(_) => 6,
        _ => 7,
    }
}
