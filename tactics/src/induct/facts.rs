//! Takes the facts of a branch apart, and simplifies each by the others until none changes.

use std::rc::Rc;

use hae_kernel::{Derivation, Expression, Formula, Head, Side, Term};
use hae_sequent::build::*;
use hae_sequent::constructors::{Verdict, verdict};
use hae_sequent::variables_in;

use super::branch::{Branch, Fact, Reading, Shape};
use super::rewriter::{Obstacle, Rewriter, as_constructor, from_premises};
use super::truth::{Truth, denied, equated, forwards, signed};
use super::{Found, Prover, endless};
use crate::Failure;
use crate::sequent::{Block, Statement};

/// After so many readings for each fact that it began with, and one for each part, the facts are taken to loop.
const MOST_READINGS: usize = 40;

enum Outcome {
    /// This states `false`.
    Contradiction(Derivation),
    /// It comes to these, each with a derivation that states it. It may come to none.
    Replaced(Vec<(Formula, Derivation)>),
    /// It equates the variable at this side with a term in which that does not occur.
    Solved(usize),
    Settled(Shape),
}

impl Prover<'_> {
    /// Gives a proof of `false`, if it finds one.
    pub(super) fn saturate(&self, branch: &mut Branch, block: &mut Block) -> Found {
        for _ in 0..=branch.facts.iter().map(|fact| MOST_READINGS + fact.formula.size().min(4_096)).sum() {
            let Some(position) = branch.facts.iter().position(|fact| fact.reading.is_none()) else { return Ok(None) };
            let mut fact = branch.facts.remove(position);
            let mut rewriter = Rewriter::new(&self.theory, &branch.facts, branch.depth);
            match read(&mut rewriter, &fact)? {
                Outcome::Contradiction(proof) => return Ok(Some(proof)),
                Outcome::Replaced(parts) => {
                    // Each proof is for this depth, so several are had at once.
                    let (formulas, proofs): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
                    if !formulas.is_empty() {
                        block.push(Statement::Lemma(stated(conjunction(formulas.clone()), pairs(proofs))));
                        let (whole, count) = (hypothesis(branch.depth), formulas.len());
                        branch.depth += 1;
                        for (position, formula) in formulas.into_iter().enumerate() {
                            branch.know(formula, conjunct(position, count, whole.clone()), fact.origin);
                        }
                    }
                }
                Outcome::Solved(side) => {
                    let (variable, value) = (&fact.formula.parts()[side], &fact.formula.parts()[1 - side]);
                    let proof = if side == 0 { fact.proof } else { symmetry(value, variable, fact.proof) };
                    self.budget.spend(branch.facts.iter().map(|it| 3 * it.formula.size().min(65_536)).sum())?;
                    branch.substitute(block, variable, value, &proof);
                }
                Outcome::Settled(shape) => {
                    let (stuck, watched) = (rewriter.stuck_in(&fact.formula), rewriter.watched);
                    fact.reading = Some(Rc::new(Reading { shape, stuck, watched }));
                    if !std::mem::replace(&mut fact.is_used, true) {
                        put_to_use(branch, block, &fact);
                    }
                    branch.facts.insert(position, fact);
                }
            }
        }
        Err(endless())
    }
}

/// Has the facts read again that a new one may change, and names its witness if it has one.
fn put_to_use(branch: &mut Branch, block: &mut Block, fact: &Fact) {
    let atom = denied(&fact.formula).unwrap_or(&fact.formula);
    let mut keys = vec![atom.clone()];
    keys.extend(fact.as_rewrite().map(|(from, ..)| from.clone()));
    keys.extend(equated(atom).map(|[left, right]| Expression::equal(right.clone(), left.clone())));
    for other in &mut branch.facts {
        other.reading.take_if(|reading| keys.iter().any(|key| reading.watched.contains(key)));
    }
    if let (Head::Exists(binder), [body]) = (fact.formula.head(), fact.formula.parts()) {
        block.push(Statement::Witness(fact.proof.clone(), binder.name.clone()));
        let witness = branch.declare(binder.clone(), 0);
        branch.assume(body.instantiate(&[witness]), fact.origin);
    }
}

fn read(rewriter: &mut Rewriter, Fact { formula, proof, .. }: &Fact) -> Result<Outcome, Failure> {
    let only = |formula: &Formula, proof| Outcome::Replaced(vec![(formula.clone(), proof)]);
    let is_compound =
        |it: &Formula| matches!(it.head(), Head::And | Head::Or | Head::Implies) || it.head().binder().is_some();
    if rewriter.facts.iter().any(|other| other.reading.is_some() && !other.is_literal() && other.formula == *formula) {
        return Ok(Outcome::Replaced(Vec::new()));
    }
    Ok(match (formula.head(), formula.parts()) {
        (Head::And, [left, right]) => Outcome::Replaced(vec![
            (left.clone(), project(Side::Left, proof.clone())),
            (right.clone(), project(Side::Right, proof.clone())),
        ]),
        (Head::Forall(_), _) => Outcome::Settled(Shape::Universal),
        (Head::Exists(_), _) => Outcome::Settled(Shape::Spent),
        (Head::Or, _) => match rewriter.truth(formula)? {
            Truth::Known(true, _) => Outcome::Replaced(Vec::new()),
            _ => Outcome::Settled(Shape::Disjunction),
        },
        (Head::Implies, [premise, _]) if denied(formula).is_some() && !is_compound(premise) => {
            read_literal(rewriter, premise, false, proof)?
        }
        (Head::Implies, [premise, conclusion]) => match rewriter.truth(premise)? {
            Truth::Known(true, met) => only(conclusion, apply(proof.clone(), met)),
            Truth::Known(false, _) => Outcome::Replaced(Vec::new()),
            Truth::Open(obstacle) => match rewriter.truth(conclusion)? {
                Truth::Known(true, _) => Outcome::Replaced(Vec::new()),
                Truth::Known(false, refutation) if *conclusion.head() != Head::False => {
                    let (denial, assumed) = (hypothesis(rewriter.depth), hypothesis(rewriter.depth + 1));
                    let (body, formula) =
                        (assuming(apply(denial, apply(proof.clone(), assumed))), signed(premise, false));
                    only(&formula, from_premises(vec![(signed(conclusion, false), refutation)], formula.clone(), body))
                }
                _ => Outcome::Settled(Shape::Waiting(obstacle)),
            },
        },
        _ => read_literal(rewriter, formula, true, proof)?,
    })
}

fn read_literal(rewriter: &mut Rewriter, atom: &Formula, holds: bool, proof: &Derivation) -> Result<Outcome, Failure> {
    let (simpler, changes) = rewriter.parts(atom)?;
    let proof = forwards(changes, holds, proof.clone());
    let obstacle = match rewriter.evident(&simpler)? {
        Truth::Known(truth, _) if truth == holds => return Ok(Outcome::Replaced(Vec::new())),
        Truth::Known(true, evidence) => return Ok(Outcome::Contradiction(apply(proof, evidence))),
        Truth::Known(false, evidence) => {
            return Ok(Outcome::Contradiction(apply(stated(signed(&simpler, false), evidence), proof)));
        }
        Truth::Open(obstacle) => obstacle,
    };
    let budget = rewriter.theory.budget;
    Ok(match equated(&simpler) {
        _ if simpler != *atom => Outcome::Replaced(vec![(signed(&simpler, holds), proof)]),
        Some(_) if !holds && matches!(obstacle, Obstacle::Cases(_)) => Outcome::Settled(Shape::Waiting(obstacle)),
        Some([left, right]) if holds => match (as_constructor(left), as_constructor(right)) {
            (Some(_), Some(_)) => match budget.compute(|budget| verdict(left, right, &proof, budget))? {
                Verdict::Absurd(contradiction) => Outcome::Contradiction(contradiction),
                Verdict::Parts(parts) => Outcome::Replaced(parts),
                Verdict::Trivial | Verdict::Open => Outcome::Replaced(Vec::new()),
            },
            _ if is_solved(right, left)
                && (!is_solved(left, right) || left.variable_range() < right.variable_range()) =>
            {
                Outcome::Solved(1)
            }
            _ if is_solved(left, right) => Outcome::Solved(0),
            _ => Outcome::Settled(Shape::Rewrite(usize::from(rewriter.theory.order.is_greater(right, left, budget)?))),
        },
        _ => Outcome::Settled(Shape::Literal),
    })
}

fn is_solved(variable: &Term, value: &Term) -> bool {
    matches!(variable.head(), Head::Variable(..)) && !variables_in(value).contains(variable)
}
