//! A goal, as statements that single values can falsify.

use hae_kernel::{Binder, Budget, Expression, Formula, Head, Limits, Term};
use hae_sequent::{exposed, variables_in};

/// How many parts of a conjunction are tested.
const MOST_CLAIMS: usize = 64;
const UNFOLDING: Limits = Limits { steps: 1_000_000, number_bits: 65_536 };

/// That the premises give the conclusion, for all values of the variables.
#[derive(Clone)]
pub struct Claim {
    pub variables: Vec<Binder>,
    pub premises: Vec<Premise>,
    pub conclusion: Formula,
}

#[derive(Clone)]
pub struct Premise {
    pub formula: Formula,
    /// Whether it was proved from the others, so that evaluation need not confirm it.
    pub is_derived: bool,
}

impl Claim {
    /// Introduces `forall` and `->`, and gives a claim for each side of a conjunction that has those.
    pub fn parts(self) -> Vec<Claim> {
        let (budget, mut pending, mut found) = (&mut Budget::new(UNFOLDING), vec![self], Vec::new());
        while let Some(mut claim) = pending.pop() {
            let (mut goal, mut values) = (claim.conclusion.clone(), Vec::new());
            claim.conclusion = loop {
                goal = match (goal.head(), goal.parts()) {
                    (Head::Forall(binder), [body]) => {
                        values.push(Expression::variable(claim.variables.len(), binder.sort.clone()));
                        claim.variables.push(binder.clone());
                        body.clone()
                    }
                    (Head::Implies, [premise, rest]) if *rest.head() != Head::False => {
                        claim.premises.push(Premise { formula: premise.instantiate(&values), is_derived: false });
                        rest.clone()
                    }
                    (Head::Call(_), _) => match exposed(goal.clone(), budget) {
                        Ok(body) if matches!(body.head(), Head::Forall(_) | Head::Implies | Head::And) => body,
                        _ => break goal.instantiate(&values),
                    },
                    _ => break goal.instantiate(&values),
                };
            };
            match (claim.conclusion.head(), claim.conclusion.parts()) {
                (Head::And, [left, right]) if found.len() + pending.len() < MOST_CLAIMS => {
                    pending.extend([right, left].map(|side| Claim { conclusion: side.clone(), ..claim.clone() }));
                }
                _ => found.push(claim),
            }
        }
        found
    }

    /// The formulas that must hold of a counterexample, with conjunctions taken apart. What `~A` denies is among them.
    pub fn conditions(&self) -> Vec<Formula> {
        let mut pending: Vec<&Formula> = self.premises.iter().rev().map(|premise| &premise.formula).collect();
        if let (Head::Implies, [denied, _]) = (self.conclusion.head(), self.conclusion.parts()) {
            pending.push(denied);
        }
        let mut found = Vec::new();
        while let Some(formula) = pending.pop() {
            match formula.head() {
                Head::And if !formula.is_large() => pending.extend(formula.parts().iter().rev()),
                _ => found.push(formula.clone()),
            }
        }
        found
    }
}

/// The levels of the variables that occur, in order.
pub fn levels_in<'a>(expressions: impl IntoIterator<Item = &'a Expression>) -> Vec<usize> {
    let mut levels: Vec<_> = expressions.into_iter().flat_map(variables_in).map(|it| it.variable_range() - 1).collect();
    levels.sort_unstable();
    levels.dedup();
    levels
}

/// The variables that the equations among `formulas` determine, each with a term, in an order in which to compute them.
///
/// Random values would seldom meet those equations.
pub fn definitions(formulas: &[Formula]) -> Vec<(usize, Term)> {
    const MOST: usize = 256;
    let mut found: Vec<(usize, Term, Vec<usize>)> = Vec::new();
    for formula in formulas {
        let (Head::Equal, [left, right], true) = (formula.head(), formula.parts(), found.len() < MOST) else {
            continue;
        };
        for (variable, term) in [(left, right), (right, left)] {
            let Head::Variable(level, _) = *variable.head() else { continue };
            let mut needs = levels_in([term]);
            for (other, _, own) in found.iter().rev() {
                if needs.contains(other) {
                    needs.extend(own.iter().filter(|it| !needs.contains(it)).collect::<Vec<_>>());
                }
            }
            if needs.contains(&level) || found.iter().any(|(known, ..)| *known == level) {
                continue;
            }
            // It goes after all that it needs, and before all the rest.
            let (mut before, after): (Vec<_>, Vec<_>) =
                found.into_iter().partition(|(other, ..)| needs.contains(other));
            before.push((level, term.clone(), levels_in([term])));
            found = before.into_iter().chain(after).collect();
            break;
        }
    }
    found.into_iter().map(|(level, term, _)| (level, term)).collect()
}
