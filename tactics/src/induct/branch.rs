//! A goal, with what is known there.

use std::rc::Rc;
use std::slice::from_ref;

use hae_kernel::{Binder, Derivation, Expression, Formula, Head, Sort, Term};
use hashbrown::HashSet;

use super::MOST_LEMMAS;
use super::rewriter::{Obstacle, Stuck};
use crate::budget::Budget;
use crate::build::{hypothesis, rewrite, symmetry};
use crate::matching::motive;
use crate::sequent::{Block, Statement};
use crate::{Failure, Problem};

#[derive(Clone)]
pub(super) struct Branch {
    pub variables: Vec<Binder>,
    /// For each variable, how many case splits it is away from one that was introduced.
    pub ages: Vec<u8>,
    /// How many hypotheses are in scope.
    pub depth: usize,
    pub facts: Vec<Fact>,
    pub goal: Formula,
    /// The instances of universal facts that have been taken.
    pub instances: HashSet<Formula>,
    pub splits: usize,
    /// How many of those splits were guesses, which could go on for ever.
    pub guesses: usize,
}

#[derive(Clone)]
pub(super) struct Fact {
    pub formula: Formula,
    /// It binds nothing, so it can stand at any depth.
    pub proof: Derivation,
    pub origin: Origin,
    /// `None` if it has yet to be simplified by the other facts.
    pub reading: Option<Rc<Reading>>,
    /// Whether the others have been simplified by it.
    pub is_used: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Given,
    /// An induction hypothesis, or an instance of a universal fact. It may well be of no use.
    Derived,
}

pub(super) struct Reading {
    pub shape: Shape,
    pub stuck: Vec<Stuck>,
    /// The terms and atoms on which another fact could change this one.
    pub watched: HashSet<Expression>,
}

pub(super) enum Shape {
    /// An equation, with the position of its greater side.
    Rewrite(usize),
    /// Any other atom, or a denial of one.
    Literal,
    /// An implication or a denial that waits for this.
    Waiting(Obstacle),
    Disjunction,
    Universal,
    /// An `exists` whose witness has been named.
    Spent,
}

impl Branch {
    pub fn at_root(problem: &Problem, goal: Formula) -> Branch {
        Branch {
            variables: problem.variables.to_vec(),
            ages: vec![0; problem.variables.len()],
            depth: problem.hypotheses.len() + MOST_LEMMAS,
            facts: Vec::new(),
            goal,
            instances: HashSet::new(),
            splits: 0,
            guesses: 0,
        }
    }

    pub fn with_goal(&self, goal: Formula) -> Branch {
        Branch { goal, ..self.clone() }
    }

    pub fn declare(&mut self, binder: Binder, age: u8) -> Term {
        let variable = Expression::variable(self.variables.len(), binder.sort.clone());
        self.variables.push(binder);
        self.ages.push(age);
        variable
    }

    /// Declares the fields of a constructor, named after the term that they are part of where they have its sort.
    pub fn declare_fields(&mut self, subject: &Term, constructor: usize, age: u8) -> Vec<Term> {
        let name = match subject.head() {
            Head::Variable(level, _) => self.variables[*level].name.clone(),
            _ => initial(subject.sort()).into(),
        };
        let binder =
            |sort: Sort| Binder::new(if sort == *subject.sort() { name.clone() } else { initial(&sort).into() }, sort);
        subject.sort().fields(constructor).into_iter().map(|sort| self.declare(binder(sort), age)).collect()
    }

    pub fn know(&mut self, formula: Formula, proof: Derivation, origin: Origin) {
        self.facts.push(Fact { formula, proof, origin, reading: None, is_used: false });
    }

    /// Takes the next level for a hypothesis that the caller's rule binds.
    pub fn assume(&mut self, formula: Formula, origin: Origin) {
        self.know(formula, hypothesis(self.depth), origin);
        self.depth += 1;
    }

    /// `proof` states the formula.
    pub fn have(&mut self, block: &mut Block, formula: Formula, proof: Derivation, origin: Origin) {
        block.push(Statement::Lemma(proof));
        self.assume(formula, origin);
    }

    /// Introduces one `forall` or `->`, if the goal begins with one.
    pub fn introduce_one(&mut self, block: &mut Block, origin: Origin) -> bool {
        let goal = self.goal.clone();
        self.goal = match (goal.head(), goal.parts()) {
            (Head::Forall(binder), [body]) => {
                block.push(Statement::Variable(binder.name.clone()));
                body.instantiate(&[self.declare(binder.clone(), 0)])
            }
            (Head::Implies, [premise, conclusion]) => {
                block.push(Statement::Premise);
                self.assume(premise.clone(), origin);
                conclusion.clone()
            }
            _ => return false,
        };
        true
    }

    pub fn introduce(&mut self, block: &mut Block, budget: &Budget) -> Result<(), Failure> {
        while self.introduce_one(block, Origin::Given) {
            budget.spend(self.goal.size().min(65_536))?;
        }
        Ok(())
    }

    /// Puts `value` for `variable` throughout, given a proof of `variable = value` that binds nothing.
    pub fn substitute(&mut self, block: &mut Block, variable: &Term, value: &Term, proof: &Derivation) {
        for mut fact in std::mem::take(&mut self.facts) {
            match motive(&fact.formula, variable) {
                Some(_) if fact.is(|shape| matches!(shape, Shape::Spent)) => {}
                Some(motive) => {
                    let formula = motive.instantiate(from_ref(value));
                    fact.proof = rewrite(variable.sort(), motive, proof.clone(), fact.proof);
                    self.have(block, formula, fact.proof, fact.origin);
                }
                None => self.facts.push(fact),
            }
        }
        if let Some(motive) = motive(&self.goal, variable) {
            self.goal = motive.instantiate(from_ref(value));
            block.rewrite(variable.sort(), motive, symmetry(variable, value, proof.clone()));
        }
    }
}

impl Fact {
    pub fn is(&self, test: impl FnOnce(&Shape) -> bool) -> bool {
        self.reading.as_ref().is_some_and(|reading| test(&reading.shape))
    }

    /// Whether it has been read as an atom, or as the denial of one.
    pub fn is_literal(&self) -> bool {
        self.is(|shape| matches!(shape, Shape::Rewrite(_) | Shape::Literal))
    }

    /// Whether it is universal and closed, so that it holds at every goal alike.
    pub fn is_law(&self) -> bool {
        self.formula.variable_range() == 0 && matches!(self.formula.head(), Head::Forall(_))
    }

    /// What it waits for, if it is an implication or a denial.
    pub fn awaited(&self) -> Option<&Obstacle> {
        if let Shape::Waiting(obstacle) = &self.reading.as_ref()?.shape { Some(obstacle) } else { None }
    }

    /// Its greater side, its lesser side, and a proof that the first equals the second.
    pub fn as_rewrite(&self) -> Option<(&Term, &Term, impl FnOnce() -> Derivation)> {
        let Shape::Rewrite(greater) = self.reading.as_ref()?.shape else { return None };
        let (from, to) = (&self.formula.parts()[greater], &self.formula.parts()[1 - greater]);
        Some((from, to, move || if greater == 0 { self.proof.clone() } else { symmetry(to, from, self.proof.clone()) }))
    }
}

/// A name for a variable of a sort.
pub(super) fn initial(sort: &Sort) -> String {
    let letter = sort.to_string().chars().next().filter(char::is_ascii_alphabetic);
    letter.unwrap_or('x').to_ascii_lowercase().into()
}
