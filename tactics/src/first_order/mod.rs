//! First-order logic with equality, by saturation.
//!
//! Formulas become clauses (`clausify`), whose conclusions are drawn in a fair order (`saturate`, by `inference`) until
//! one is the goal. The steps that led there become a derivation (`replay`). Classically this is the superposition
//! calculus. In intuitionistic logic it is the same calculus, with the side conditions of Mints's resolution.

mod clause;
mod clausify;
mod inference;
mod replay;
mod saturate;
mod sequents;
mod signature;
mod terms;

use std::cell::Cell;

use hae_kernel::{Derivation, Expression, Formula, Head, Limits, deep};
use hae_sequent::build::{absurd, cases, hypothesis, pair};
use hashbrown::HashMap;

use self::clause::Literal;
use self::clausify::{Clausifier, Logic};
use self::replay::{Replay, refute};
use self::saturate::saturate;
use self::sequents::excluded_middle;
use self::signature::Signature;
use self::terms::{Kind, Term};
use crate::arith::{Decider, Strength};
use crate::budget::Budget;
use crate::compute::decidable;
use crate::prune::prune;
use crate::sequent::Context;
use crate::{Failure, Problem};

/// In a classical theorem, the search for a constructive proof may take this fraction of the budget.
const CONSTRUCTIVE_SHARE: u64 = 100;
/// Arithmetic on ground literals may take this fraction.
const ARITHMETIC_SHARE: u64 = 50;

type Found = Result<Option<Derivation>, Failure>;

/// Gives nothing if the conclusions come to an end. If it left something out on the way, it fails silently instead.
pub(crate) fn first_order(problem: &Problem, budget: &Budget) -> Found {
    let is_lossy = &Cell::new(false);
    let found = prove(problem, Context::of(problem, budget)?, problem.goal, is_lossy, budget)?;
    if found.is_none() && is_lossy.get() {
        return Err(Failure::silent());
    }
    Ok(found.map(|derivation| prune(&derivation, problem.variables.len(), problem.hypotheses.len())))
}

/// Takes the steps that cannot lose a proof, and then searches.
fn prove(problem: &Problem, mut context: Context, goal: &Formula, is_lossy: &Cell<bool>, budget: &Budget) -> Found {
    budget.spend(50 + 4 * context.facts.len())?;
    let (mut block, goal) = context.introduce(goal, budget)?;
    let (goal, mut position) = (block.compute(&goal, budget)?, 0);
    while let Some(fact) = context.facts.get(position).cloned() {
        if let (Head::Exists(binder), [body]) = (fact.formula.head(), fact.formula.parts()) {
            budget.spend(context.facts.len() + body.size().min(65_536))?;
            context.facts.remove(position);
            block.unpack(&mut context, fact.proof, binder, body, budget)?;
        } else {
            position += 1;
        }
    }
    let found = if let (Head::And, [left, right]) = (goal.head(), goal.parts()) {
        let side = |goal| deep(|| prove(problem, context.clone(), goal, is_lossy, budget));
        let Some(first) = side(left)? else { return Ok(None) };
        side(right)?.map(|second| pair(first, second))
    } else if problem.classical {
        // A constructive proof makes the better program.
        let constructive = || search(context.clone(), &goal, false, is_lossy, budget);
        match budget.within(problem.budget / CONSTRUCTIVE_SHARE, constructive)?.flatten() {
            None => search(context, &goal, true, is_lossy, budget)?,
            found => found,
        }
    } else {
        search(context, &goal, false, is_lossy, budget)?
    };
    Ok(found.map(|body| block.around(body)))
}

fn search(mut context: Context, goal: &Formula, is_classical: bool, is_lossy: &Cell<bool>, budget: &Budget) -> Found {
    if *goal.head() != Head::False && (is_classical || decidable(goal, budget)?) {
        let (dilemma, granted) = (excluded_middle(goal, budget)?, hypothesis(context.depth));
        context.assume(&Expression::negation(goal.clone()), budget)?;
        let contradiction = search(context, &Expression::truth(false), is_classical, is_lossy, budget)?;
        return Ok(contradiction.map(|it| cases(dilemma, granted, absurd(it))));
    }
    let clausified = |logic| {
        let mut clausifier = Clausifier::new(logic, budget);
        clausifier.add_goal(goal)?;
        for (position, fact) in context.facts.iter().enumerate().rev() {
            let stands_for_goal = *goal.head() == Head::False && position + 1 == context.facts.len();
            clausifier.add_fact(position, &fact.formula, stands_for_goal)?;
        }
        Ok::<_, Failure>(clausifier)
    };
    let first = clausified(if is_classical { Logic::Classical } else { Logic::Narrow })?;
    if !first.has_judgements() {
        return derive(first, &context, goal, is_lossy, budget);
    }
    if let Some(found) =
        budget.within(budget.remaining() / 2, || derive(first, &context, goal, is_lossy, budget))?.flatten()
    {
        return Ok(Some(found));
    }
    let mut whole = clausified(Logic::Intuitionistic)?;
    whole.add_cases();
    derive(whole, &context, goal, is_lossy, budget)
}

fn derive(
    Clausifier { signature, drafts, logic, .. }: Clausifier,
    context: &Context,
    goal: &Formula,
    is_lossy: &Cell<bool>,
    budget: &Budget,
) -> Found {
    is_lossy.set(is_lossy.get() || signature.has_opaque || context.limit.is_some());
    let steps = budget.remaining() / ARITHMETIC_SHARE;
    let allowance = Budget::new(steps, Limits { steps: steps.min(budget.limits().steps), ..budget.limits() });
    let (mut decider, mut verdicts) = (Some(Decider::new(Strength::Linear, &allowance)), HashMap::new());
    let mut is_false = |literal: &Literal| {
        *verdicts.entry(literal.clone()).or_insert_with(|| {
            let Some((own, atom)) = decider.as_mut().zip(comparison(&literal.atom, &signature)) else { return false };
            let verdict = refute(own, context, (atom, literal.is_positive), &allowance);
            // A decider that was cut short is of no more use.
            decider.take_if(|_| verdict.is_err());
            matches!(verdict, Ok(Some(_)))
        })
    };
    let Some(clauses) = saturate(&drafts, &mut is_false, is_lossy, budget)? else { return Ok(None) };
    Replay::new(signature, &clauses, context, logic == Logic::Classical, budget).conclude(goal).map(Some)
}

/// A ground atom for the kernel, if it is a comparison with no witness in it.
fn comparison(atom: &Term, signature: &Signature) -> Option<Formula> {
    fn expression(term: &Term, signature: &Signature) -> Option<Expression> {
        let arguments = term.arguments.iter().map(|argument| deep(|| expression(argument, signature)));
        let arguments: Vec<_> = arguments.collect::<Option<_>>()?;
        matches!(term.symbol.kind, Kind::Plain | Kind::Equality | Kind::Comparison)
            .then(|| signature.pattern(term.symbol).instantiate(&arguments))
    }
    expression(atom, signature).filter(|it| matches!(it.head(), Head::Equal | Head::Less | Head::LessEqual))
}
