//! Trees are finite: equal trees have equal sizes, so none equals a tree that is built around it.

use hae_kernel::{Expression, Formula, Head};
use hae_package::{Count, Sizes};
use hae_sequent::build::{assuming, hole, hypothesis, reflexivity, rewrite, stated};

use crate::Failure;
use crate::budget::Budget;
use crate::compute::normalize;
use crate::matching::subexpressions;
use crate::sequent::{Block, Context};

/// Adds `t = u -> size(t) = size(u)` for each equation in sight between trees that can hold their like.
pub(crate) fn add_sizes(
    block: &mut Block,
    context: &mut Context,
    goal: &Formula,
    budget: &Budget,
) -> Result<(), Failure> {
    let formulas = context.facts.iter().map(|fact| fact.formula.clone());
    let (mut sizes, mut seen) = (Sizes::default(), hashbrown::HashSet::new());
    for formula in Vec::from_iter(formulas.chain([normalize(goal, budget)?])) {
        let parts = subexpressions(&formula);
        budget.spend(4 * parts.len())?;
        for (equation, _) in
            parts.into_iter().filter(|(part, _)| is_between_trees(part) && seen.insert((*part).clone()))
        {
            let (left, sort) = (&equation.parts()[0], equation.parts()[0].sort());
            let [own, other] = [left.clone(), hole(sort)].map(|it| budget.compute(|_| sizes.of(it, Count::Spine)));
            let motive = Expression::equal(own?, other?);
            let lemma = Expression::implies(equation.clone(), motive.instantiate(&equation.parts()[1..]));
            let proof = assuming(rewrite(sort, motive, hypothesis(context.depth), reflexivity()));
            block.have(context, &lemma, stated(lemma.clone(), proof), budget)?;
        }
    }
    Ok(())
}

fn is_between_trees(formula: &Formula) -> bool {
    let (Head::Equal, [left, _], 0) = (formula.head(), formula.parts(), formula.loose_range()) else { return false };
    let sort = left.sort();
    !sort.is_number() && (0..sort.constructor_count()).any(|index| sort.fields(index).contains(sort))
}
