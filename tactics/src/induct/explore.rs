//! Theory exploration: proves the equations between small terms that the tests suggest, the smallest first.

use std::cmp::Reverse;

use hae_kernel::{Binder, Expression, Formula, Head, Sort, Term};
use hae_refute::Verdict;
use hae_sequent::build::for_all;
use hae_sequent::variables_in;
use hashbrown::HashSet;

use super::Prover;
use super::branch::{Branch, initial};
use super::rewriter::Rewriter;
use super::splits::is_finite;
use super::terms::{Terms, symbols};
use crate::Failure;
use crate::matching::subexpressions;

/// The size of the largest terms, and how many variables of each sort they have.
const LARGEST: usize = 7;
const VARIABLES: usize = 3;
/// One conjecture may take this fraction of the budget.
const SHARE: u64 = 250;

pub(super) struct Exploration {
    terms: Terms,
    seen: HashSet<Formula>,
    /// The equations that have yet to be proved, and how often each was tried.
    pending: Vec<(Formula, usize)>,
}

impl Exploration {
    pub fn new(prover: &mut Prover, root: &Branch) -> Result<Exploration, Failure> {
        let formulas = [&root.goal].into_iter().chain(root.facts.iter().map(|fact| &fact.formula));
        let symbols = symbols(prover, formulas.cloned().collect(), Vec::new())?;
        let (mut variables, mut seen): (Vec<Term>, _) = (Vec::new(), HashSet::new());
        for sort in symbols.iter().flat_map(|symbol| symbol.arguments()).filter(|sort| seen.insert((*sort).clone())) {
            for _ in 0..if is_finite(sort) { 1 } else { VARIABLES } {
                variables.push(Expression::variable(variables.len(), sort.clone()));
            }
        }
        Ok(Exploration { terms: Terms::new(prover, symbols, &variables)?, seen: HashSet::new(), pending: Vec::new() })
    }

    pub fn is_over(&self) -> bool {
        self.terms.size() >= LARGEST
    }

    /// Goes on to the next size.
    pub fn go_on(&mut self, prover: &mut Prover) -> Result<(), Failure> {
        let (mut alike, budget) = (Vec::new(), prover.budget);
        budget.within(budget.remaining() / 2, || self.terms.grow(prover, &mut alike))?;
        alike.retain(|sides| sides.iter().any(|side| matches!(side.head(), Head::Call(_))));
        let mut found = Vec::new();
        for [left, right] in alike {
            budget.spend(20 * left.size())?;
            let equation = Expression::equal(left, right);
            found.extend(self.seen.insert(closed(&equation)).then_some((equation, 0)));
        }
        // A general equation makes its instances needless.
        found.sort_by_cached_key(|(equation, _)| {
            (equation.size(), Reverse(variables_in(equation).len()), calls(equation))
        });
        self.pending.splice(..0, found);
        for round in 0..2 {
            let before = prover.lemmas.len();
            for (equation, tries) in std::mem::take(&mut self.pending) {
                if tries < 3 && !self.settles(prover, &equation)? {
                    self.pending.push((equation, tries + 1));
                }
            }
            if round == 0 && prover.lemmas.len() == before {
                break;
            }
        }
        self.terms.forget_reducible(prover)
    }

    /// Whether it proves an equation, or finds it to be needless or false.
    fn settles(&self, prover: &mut Prover, equation: &Formula) -> Result<bool, Failure> {
        let settled = prover.within(prover.problem.budget / SHARE, |prover| {
            let (simpler, _) = Rewriter::new(&prover.theory, &[], 0).parts(equation)?;
            // A lemma that simplifies the larger side has done, or will do, for a smaller equation.
            let is_needless = simpler.parts()[0] == simpler.parts()[1] || simpler.parts()[0] != equation.parts()[0];
            let is_settled = is_needless
                || prover.test(&simpler)? != Verdict::Plausible
                || prover.lemma(&closed(&simpler), 2)?.is_some();
            Ok(is_settled.then_some(()))
        });
        Ok(settled?.flatten().is_some())
    }
}

fn closed(equation: &Formula) -> Formula {
    let variables = variables_in(equation);
    let binder = |sort: &Sort| Binder::new(initial(sort), sort.clone());
    for_all(&Vec::from_iter(variables.iter().map(|it| binder(it.sort()))), &variables, equation)
}

fn calls(equation: &Formula) -> usize {
    subexpressions(equation).iter().filter(|(part, _)| matches!(part.head(), Head::Call(_))).count()
}
