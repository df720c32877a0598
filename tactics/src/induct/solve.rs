//! Proves a goal by simplification and cases, and hands what is left to a lemma.

use std::slice::from_ref;

use hae_kernel::{Derivation, Expression, Formula, Head, Operator, Parts, Side, Sort, Term, deep};
use hae_sequent::build::*;

use super::branch::{Branch, Shape};
use super::rewriter::{Change, Obstacle, Rewriter, Rewritten, Stuck, as_constructor};
use super::splits::{MOST_GUESSES, MOST_SPLITS};
use super::truth::{Truth, equated};
use super::{Found, Prover};
use crate::Failure;
use crate::arith::{Decider, Strength, is_nonlinear};
use crate::build::is_comparison;
use crate::compute::{decidable, normalize};
use crate::finish::Finisher;
use crate::matching::{join_offset, motive, split_offset, subexpressions};
use crate::sequent::{Block, Context};

/// How often instances of universal facts are added at one goal.
const ROUNDS: usize = 2;
/// The steps of one call of arithmetic.
const ARITHMETIC: u64 = 150_000;

/// What simplification makes of a goal.
enum Progress {
    Decided(Option<Derivation>),
    /// It is left as it is. It waits for this, if it is a disjunction, and its terms for these.
    Open(Option<Obstacle>, Vec<Stuck>),
}

impl Prover<'_> {
    /// `depth` is how many inductions its lemmas may nest.
    pub(super) fn solve(&mut self, mut branch: Branch, depth: usize) -> Found {
        self.budget.spend(100 + 6 * branch.facts.len() + 2 * branch.variables.len())?;
        self.budget.renew()?;
        let mut block = Block::default();
        Ok(deep(|| self.solve_after(&mut branch, &mut block, depth))?.map(|last| block.around(last)))
    }

    fn solve_after(&mut self, branch: &mut Branch, block: &mut Block, depth: usize) -> Found {
        branch.introduce(block, self.budget)?;
        let mut rounds = 0..ROUNDS;
        let (awaited, stuck) = loop {
            if let Some(contradiction) = self.saturate(branch, block)? {
                return Ok(Some(absurd(contradiction)));
            }
            let (awaited, stuck) = match self.simplify_goal(branch, block, depth)? {
                Progress::Decided(found) => return Ok(found),
                Progress::Open(awaited, stuck) => (awaited, stuck),
            };
            if branch.splits < MOST_SPLITS {
                if let Some(position) = branch.facts.iter().position(|it| it.is(|it| matches!(it, Shape::Disjunction)))
                {
                    return self.by_disjunction(branch, position, depth);
                }
                if let Some(obstacle) = self.safe_split(branch, awaited.as_ref(), &stuck)? {
                    return self.split(branch, &obstacle, depth);
                }
            }
            if rounds.next().is_none() || !self.add_instances(branch, block)? {
                break (awaited, stuck);
            }
        };
        if let Some(derivation) = self.by_arithmetic(branch)? {
            return Ok(Some(derivation));
        }
        if self.meet_a_premise(branch, block)? {
            return self.solve(branch.clone(), depth);
        }
        let guess = self.guessed_split(branch, awaited.as_ref(), &stuck)?;
        let split = |prover: &mut Self, depth| match &guess {
            Some(obstacle) => prover.split(&Branch { guesses: branch.guesses + 1, ..branch.clone() }, obstacle, depth),
            None => Ok(None),
        };
        let mut found = self.by_choice(branch, depth)?;
        if found.is_none() {
            found = split(self, 0)?;
        }
        if found.is_none() && depth > 0 {
            found = self.by_generalisation(branch, depth)?;
        }
        if found.is_none() && depth > 0 {
            found = split(self, depth)?;
        }
        Ok(found)
    }

    fn simplify_goal(&mut self, branch: &mut Branch, block: &mut Block, depth: usize) -> Result<Progress, Failure> {
        let (goal, mut rewriter) = (branch.goal.clone(), Rewriter::new(&self.theory, &branch.facts, branch.depth));
        let found = match (goal.head(), goal.parts()) {
            (Head::And, [left, right]) => match self.solve(branch.with_goal(left.clone()), depth)? {
                Some(first) => self.solve(branch.with_goal(right.clone()), depth)?.map(|second| pair(first, second)),
                None => None,
            },
            (Head::Or, sides) => {
                let (mut awaited, mut undecidable) = (None, None);
                for (position, side) in [Side::Left, Side::Right].into_iter().enumerate() {
                    match rewriter.truth(&sides[position])? {
                        Truth::Known(true, proof) => return Ok(Progress::Decided(Some(inject(side, proof)))),
                        Truth::Known(false, _) => {
                            let other = self.solve(branch.with_goal(sides[1 - position].clone()), depth)?;
                            let side = side.choose((Side::Right, Side::Left));
                            return Ok(Progress::Decided(other.map(|proof| inject(side, proof))));
                        }
                        Truth::Open(obstacle) if decidable(&sides[position], self.budget)? => {
                            awaited = awaited.or(Some(obstacle));
                        }
                        Truth::Open(obstacle) => undecidable = undecidable.or(Some(obstacle)),
                    }
                }
                // Only a classical theorem can take the cases of an undecidable side.
                let awaited = awaited.or(undecidable.filter(|it| matches!(it, Obstacle::Condition(_))));
                return Ok(Progress::Open(awaited, simplify_inside(&mut rewriter, &mut branch.goal, block)?));
            }
            (Head::Exists(_), _) => match rewriter.truth(&goal)? {
                Truth::Known(true, proof) => Some(proof),
                _ => return Ok(Progress::Open(None, simplify_inside(&mut rewriter, &mut branch.goal, block)?)),
            },
            (Head::False, _) => return Ok(Progress::Open(None, Vec::new())),
            _ => {
                let (atom, changes) = rewriter.parts(&goal)?;
                let (truth, stuck) = (rewriter.evident(&atom)?, rewriter.stuck_in(&atom));
                for Change { motive, from, to, proof } in changes {
                    block.rewrite(from.sort(), motive, symmetry(&from, &to, proof));
                }
                branch.goal = atom.clone();
                match (truth, alike_constructors(&atom)) {
                    (Truth::Known(true, proof), _) => Some(proof),
                    (Truth::Known(false, _), _) => {
                        self.solve(branch.with_goal(Expression::truth(false)), depth)?.map(absurd)
                    }
                    (_, Some([left, right])) => self.by_fields(branch, &left, &right, depth)?,
                    (_, None) => return Ok(Progress::Open(None, stuck)),
                }
            }
        };
        Ok(Progress::Decided(found))
    }

    /// Proves that two terms with one head are equal, part by part.
    fn by_fields(&mut self, branch: &Branch, left: &Term, right: &Term, depth: usize) -> Found {
        let (mut parts, mut proof): (Parts, _) = (left.parts().into(), reflexivity());
        for (position, (ours, theirs)) in left.parts().iter().zip(right.parts()).enumerate() {
            if ours != theirs {
                let equation = Expression::equal(ours.clone(), theirs.clone());
                let Some(same) = self.solve(branch.with_goal(equation.clone()), depth)? else { return Ok(None) };
                parts[position] = hole(ours.sort());
                let motive = Expression::equal(left.clone(), left.with_parts(parts.clone()));
                proof = rewrite(ours.sort(), motive, stated(equation, same), proof);
                parts[position] = theirs.clone();
            }
        }
        Ok(Some(proof))
    }

    /// Applies an implication whose premise has a quantifier, if that can be proved with no lemma.
    fn meet_a_premise(&mut self, branch: &mut Branch, block: &mut Block) -> Result<bool, Failure> {
        if branch.guesses >= MOST_GUESSES {
            return Ok(false);
        }
        for position in 0..branch.facts.len() {
            let fact = &branch.facts[position];
            if matches!(fact.awaited(), Some(Obstacle::Condition(atom)) if atom.head().binder().is_some())
                && let [premise, conclusion] = fact.formula.parts()
            {
                let mut rest = Branch { guesses: MOST_GUESSES, ..branch.with_goal(premise.clone()) };
                let (conclusion, fact) = (conclusion.clone(), rest.facts.remove(position));
                if let Some(proof) = self.solve(rest, 0)? {
                    branch.facts.remove(position);
                    branch.have(block, conclusion, apply(fact.proof, proof), fact.origin);
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn by_arithmetic(&self, branch: &Branch) -> Found {
        let facts = branch.facts.iter().filter(|fact| !fact.is(|it| matches!(it, Shape::Universal | Shape::Spent)));
        let parts: Vec<_> = facts.map(|fact| &fact.formula).chain([&branch.goal]).flat_map(subexpressions).collect();
        self.budget.spend(3 * parts.len())?;
        if !parts.iter().any(|(part, _)| is_comparison(part)) {
            return Ok(None);
        }
        let found = self.budget.within(ARITHMETIC, || {
            let (context, goal) = (self.context(branch)?, normalize(&branch.goal, self.budget)?);
            let mut found = Finisher::new(self.budget).finish(&context, &goal)?;
            if found.is_none() && parts.iter().any(|(part, _)| is_nonlinear(part)) {
                found = Decider::new(Strength::Products, self.budget).decide(&context, &goal)?.ok();
            }
            Ok(found.map(|proof| stated(goal, proof)))
        });
        Ok(found?.flatten())
    }

    /// The branch as the other tactics see it.
    pub(super) fn context(&self, branch: &Branch) -> Result<Context, Failure> {
        let mut context =
            Context { variables: branch.variables.clone(), depth: branch.depth, facts: Vec::new(), limit: None };
        for fact in branch.facts.iter().filter(|fact| !fact.is(|it| matches!(it, Shape::Spent))) {
            self.budget.spend(10 * fact.formula.size().min(65_536))?;
            context.learn(&fact.formula, stated(fact.formula.clone(), fact.proof.clone()), self.budget)?;
        }
        Ok(context)
    }
}

/// Simplifies the terms of a compound goal that mention no bound variable, and gives what they wait for.
fn simplify_inside(rewriter: &mut Rewriter, goal: &mut Formula, block: &mut Block) -> Result<Vec<Stuck>, Failure> {
    let original = goal.clone();
    for (term, _) in subexpressions(&original).into_iter().filter(|(it, _)| it.loose_range() == 0) {
        let Rewritten { term: simpler, proof } = rewriter.term(term)?;
        if simpler != *term {
            rewriter.theory.budget.spend(4 * goal.size().min(65_536))?;
            let Some(motive) = motive(goal, term) else { continue };
            *goal = motive.instantiate(from_ref(&simpler));
            if let Some(proof) = proof {
                block.rewrite(term.sort(), motive, symmetry(term, &simpler, proof));
            }
        }
    }
    Ok(rewriter.stuck_in(goal))
}

/// The sides of an equation that begin with one constructor. Numbers are written so that all common successors come off.
fn alike_constructors(atom: &Formula) -> Option<[Term; 2]> {
    let [left, right] = equated(atom)?;
    as_constructor(left).zip(as_constructor(right)).filter(|(ours, theirs)| ours.0 == theirs.0)?;
    if *left.sort() != Sort::Nat {
        return Some([left.clone(), right.clone()]);
    }
    let sides = [left, right].map(split_offset);
    let common = (&sides[0].1).min(&sides[1].1).clone();
    let rest = sides.map(|(base, offset)| join_offset(base, offset - &common));
    Some(rest.map(|rest| Expression::binary(Operator::Add, rest, Expression::natural(common.clone()))))
}
