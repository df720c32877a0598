//! `ring`: two terms are equal because they multiply out to the same polynomial.

use hae_kernel::{Derivation, Expression, Head, Operator, Sort};

use crate::budget::Budget;
use crate::build::{identity, is_comparison};
use crate::compute::normalize;
use crate::polynomial::Expansion;
use crate::sequent::Context;
use crate::{Failure, Problem};

pub(crate) fn ring(problem: &Problem) -> Result<Derivation, Failure> {
    let (budget, mut context) = (&Budget::of(problem), Context::bare(problem));
    let (introductions, goal) = context.introduce(problem.goal, budget)?;
    let goal = normalize(&goal, budget)?;
    let (Head::Equal, [left, right], true) = (goal.head(), goal.parts(), is_comparison(&goal)) else {
        let details = format!("the goal is {}", problem.printer.over(&context.variables).brief(&goal));
        return Err(Failure::Unproved { message: "`ring` proves only equations between numbers".into(), details });
    };
    let mut expansion = Expansion::default();
    let sides = [expansion.of(left, budget)?, expansion.of(right, budget)?];
    if sides[0] == sides[1] {
        return Ok(introductions.around(identity(goal)));
    }
    let printer = problem.printer.over(&context.variables);
    let [first, second] = sides.map(|side| printer.brief(&expansion.term(&side, left.sort())));
    let mut details = format!("the left side is  {first}\nthe right side is {second}");
    let truncates = |term: &Expression| *term.head() == Head::Operator(Operator::Subtract) && *term.sort() == Sort::Nat;
    if expansion.indeterminates.iter().any(truncates) {
        details.push_str("\n`-` on Nat truncates, so `ring` does not look inside it; `arith` and `nlarith` do");
    }
    Err(Failure::Unproved { message: "`ring` finds that the two sides have different normal forms".into(), details })
}
