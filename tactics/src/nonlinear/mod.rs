//! Arithmetic beyond linear: true facts on the powers, remainders and products in sight are added, and `arith` decides.
//!
//! The equations among the facts form an `ideal`, by which terms are rewritten. That shows which facts bear on the goal:
//! on `powers` and their `order`, on `remainders` by a variable, and on `residues` modulo a numeral. Most are instances
//! of `lemmas`, and the rest are `tables`.

mod ideal;
mod lemmas;
mod order;
mod powers;
mod remainders;
mod residues;
mod tables;
mod witnesses;
mod workspace;

use std::slice::from_ref;

use hae_kernel::{Derivation, Expression, Formula, Head, Law, Rule, deep};

use self::lemmas::Lemmas;
pub(crate) use self::witnesses::suggest;
use self::workspace::Workspace;
use crate::Failure;
use crate::arith::has_nonlinear_term;
use crate::budget::Budget;
use crate::build::{cases, law};
use crate::finish::is_arithmetic;
use crate::prune::prune;
use crate::sequent::Context;

/// How many cases are taken, one inside the other.
const MOST_SPLITS: usize = 4;

type Found = Result<Option<Derivation>, Failure>;

/// The derivation is to be checked against the goal. A failure says nothing.
pub(crate) fn prove(context: &Context, goal: &Formula, budget: &Budget) -> Result<Derivation, Failure> {
    let mut inner = context.clone();
    let lemmas = Lemmas::assumed(&mut inner);
    let body = from_lemmas(lemmas, inner, goal, budget)?;
    let whole = body.and_then(|body| lemmas.around(body, context.variables.len(), from_lemmas));
    whole.map(|whole| prune(&whole, context.variables.len(), context.depth)).ok_or_else(Failure::silent)
}

/// Each lemma too is proved by this procedure, from the lemmas before it.
fn from_lemmas(lemmas: Lemmas, context: Context, goal: &Formula, budget: &Budget) -> Found {
    Prover { lemmas, budget }.prove(context, goal, 0)
}

struct Prover<'a> {
    lemmas: Lemmas,
    budget: &'a Budget,
}

impl Prover<'_> {
    fn prove(&self, mut context: Context, goal: &Formula, splits: usize) -> Found {
        self.budget.spend(100 + 4 * context.facts.len())?;
        let (mut block, goal) = context.introduce(goal, self.budget)?;
        let goal = block.compute(&goal, self.budget)?;
        let body = match (goal.head(), goal.parts()) {
            (Head::And, [left, right]) => {
                let Some(first) = deep(|| self.prove(context.clone(), left, splits))? else { return Ok(None) };
                deep(|| self.prove(context, right, splits))?.map(|second| Rule::AndIntroduction(first, second).into())
            }
            _ => self.conclude(context, &goal, splits)?,
        };
        Ok(body.map(|body| block.around(body)))
    }

    fn conclude(&self, mut context: Context, goal: &Formula, splits: usize) -> Found {
        context.facts.retain(|fact| is_arithmetic(&fact.formula));
        let mut workspace = Workspace::new(context.clone(), goal, self.lemmas, self.budget)?;
        if let Some(proof) = workspace.decide(goal)? {
            return Ok(Some(proof));
        }
        if !context.facts.iter().map(|fact| &fact.formula).chain([goal]).any(has_nonlinear_term) {
            return Ok(None);
        }
        if let Some(proof) = by_stages(&mut workspace, goal, splits < MOST_SPLITS)? {
            return Ok(Some(workspace.block.around(proof)));
        }
        if splits == MOST_SPLITS {
            return Ok(None);
        }
        let disjunction = context.facts.iter().position(|it| *it.formula.head() == Head::Or);
        let (choice, sides) = match (workspace.question, disjunction) {
            (Some(question), _) => {
                (law(Law::Decide, from_ref(&question)), [question.clone(), Expression::negation(question)])
            }
            (None, Some(position)) => {
                let fact = context.facts.remove(position);
                (fact.proof, [0, 1].map(|side| fact.formula.parts()[side].clone()))
            }
            (None, None) => return Ok(None),
        };
        let side = |side: &Formula| {
            let mut context = context.clone();
            context.assume(side, self.budget)?;
            self.prove(context, goal, splits + 1)
        };
        let Some(left) = side(&sides[0])? else { return Ok(None) };
        Ok(side(&sides[1])?.map(|right| cases(choice, left, right)))
    }
}

/// Adds more and more facts, the cheapest first, until the goal follows.
fn by_stages(workspace: &mut Workspace, goal: &Formula, may_split: bool) -> Found {
    workspace.detach_equations()?;
    workspace.settle_conditions()?;
    workspace.read_equations()?;
    workspace.notice_reduced_powers()?;
    let powers = workspace.decompose_powers()?;
    workspace.equate_remainders()?;
    workspace.reduce_bases(&powers)?;
    if let Some(proof) = workspace.decide(goal)? {
        return Ok(Some(proof));
    }
    workspace.order_powers(&powers)?;
    workspace.explain_remainders()?;
    let spare = workspace.explain_residues()?;
    if let Some(proof) = workspace.decide(goal)? {
        return Ok(Some(proof));
    }
    // What follows is dear, and each case would do it again.
    if may_split && workspace.question.is_some() {
        return Ok(None);
    }
    if let Some(proof) = workspace.multiply_out(goal)? {
        return Ok(Some(proof));
    }
    for modulus in spare.moduli.iter().copied() {
        workspace.add_table(modulus, &spare.equations)?;
        if let Some(proof) = workspace.decide(goal)? {
            return Ok(Some(proof));
        }
    }
    Ok(None)
}
