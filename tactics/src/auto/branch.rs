//! One branch of the search: what is known there, and the forward steps that add to it.

use std::rc::Rc;

use hae_kernel::{Derivation, Formula, Head, Rule, Side, Term, deep};
use hashbrown::HashSet;

use super::Search;
use super::terms::{Terms, Triggers};
use crate::Failure;
use crate::build::apply;
use crate::clause::Clause;
use crate::finish::{Finisher, is_arithmetic};
use crate::sequent::{Block, Conjunct, Context};

/// How many instances one branch may have.
const MOST_INSTANCES: usize = 1200;
/// How many new instances one clause may give at a time.
const BATCH: usize = 150;

#[derive(Clone)]
pub(super) struct Branch {
    pub context: Context,
    pub terms: Terms,
    /// The disjunctions and implications that are not arithmetic and have not been used up.
    pub disjunctions: Vec<Conjunct>,
    pub implications: Vec<(Conjunct, usize)>,
    /// How many facts of the context have been sorted into those lists.
    sorted: usize,
    known: HashSet<Formula>,
    clauses: Vec<Rc<(Clause, Triggers)>>,
    instances: HashSet<(usize, Vec<Term>)>,
    /// How many terms and clauses there were when instantiation last found nothing new.
    exhausted: (usize, usize),
}

impl Branch {
    pub fn new(context: Context) -> Self {
        Branch {
            context,
            terms: Terms::default(),
            disjunctions: Vec::new(),
            implications: Vec::new(),
            sorted: 0,
            known: HashSet::new(),
            clauses: Vec::new(),
            instances: HashSet::new(),
            exhausted: (0, 0),
        }
    }

    pub fn knows(&self, formula: &Formula) -> bool {
        self.known.contains(formula)
    }

    /// What copying it costs.
    pub fn weight(&self) -> usize {
        100 + 4 * (self.context.facts.len() + self.terms.count() + 2 * self.instances.len())
    }

    /// Sorts the new facts, which are of this generation. Existential ones are taken apart at once.
    pub fn absorb(&mut self, generation: usize, block: &mut Block, search: &Search) -> Result<(), Failure> {
        while let Some(fact) = self.context.facts.get(self.sorted).cloned() {
            self.sorted += 1;
            if !self.known.insert(fact.formula.clone()) {
                continue;
            }
            self.terms.add(&fact.formula, generation, search.budget)?;
            match (fact.formula.head(), fact.formula.parts()) {
                _ if is_arithmetic(&fact.formula) => {}
                (Head::Exists(binder), [body]) => {
                    let witness = block.unpack(&mut self.context, fact.proof, binder, body, search.budget)?;
                    self.terms.add(&witness, generation, search.budget)?;
                }
                (Head::Forall(_), _) => {
                    for clause in Clause::all(&fact.formula, &fact.proof, is_arithmetic, search.budget)? {
                        search.budget.spend(clause.matrix().size().saturating_mul(20 * clause.variables.len()))?;
                        let triggers = Triggers::of(&clause.variables, &clause.matrix());
                        self.clauses.push(Rc::new((clause, triggers)));
                    }
                }
                (Head::Or, _) => self.disjunctions.push(fact),
                (Head::Implies, [premise, _]) => {
                    if search.is_classical {
                        search.question(premise, &mut self.context, block)?;
                    }
                    self.implications.push((fact, generation));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Applies the implications whose premises are at hand, until there are none.
    pub fn chain(&mut self, block: &mut Block, finisher: &mut Finisher, search: &Search) -> Result<(), Failure> {
        loop {
            let before = self.context.depth;
            for (fact, generation) in std::mem::take(&mut self.implications) {
                let (premise, conclusion) = (&fact.formula.parts()[0], &fact.formula.parts()[1]);
                if self.knows(conclusion) {
                    continue;
                }
                match self.at_hand(premise, finisher)? {
                    Some(proof) => {
                        block.have(&mut self.context, conclusion, apply(fact.proof.clone(), proof), search.budget)?;
                        self.absorb(generation, block, search)?;
                    }
                    None => self.implications.push((fact, generation)),
                }
            }
            if self.context.depth == before {
                return Ok(());
            }
        }
    }

    /// Adds the earliest generation of instances that is new, and says whether there was one.
    pub fn instantiate(&mut self, block: &mut Block, search: &Search) -> Result<bool, Failure> {
        let extent = (self.terms.count(), self.clauses.len());
        if extent == self.exhausted || search.horizon == 0 {
            return Ok(false);
        }
        let mut found = Vec::new();
        for (number, entry) in self.clauses.iter().enumerate() {
            let assignments = self.terms.assignments(&entry.1, search.horizon, search.budget)?.into_iter();
            let keyed = assignments.map(|(values, generation)| ((number, values), generation));
            found.extend(keyed.filter(|(key, _)| !self.instances.contains(key)).take(BATCH));
        }
        let earliest = found.iter().map(|(_, generation)| *generation).min();
        found.retain(|(_, generation)| Some(*generation) == earliest);
        found.truncate(MOST_INSTANCES - self.instances.len());
        if found.is_empty() {
            self.exhausted = extent;
            return Ok(false);
        }
        for ((number, values), generation) in found {
            let (formula, proof) = self.clauses[number].0.instance(&values, self.context.depth);
            search.budget.spend(formula.size().saturating_mul(20))?;
            search.record_instance(&self.context, &formula);
            self.instances.insert((number, values));
            block.have(&mut self.context, &formula, proof, search.budget)?;
            self.absorb(generation + 1, block, search)?;
        }
        Ok(true)
    }

    /// Proves a formula from the facts, by introducing `/\` and `\/` only.
    pub fn at_hand(&self, goal: &Formula, finisher: &mut Finisher) -> Result<Option<Derivation>, Failure> {
        if let Some(proof) = finisher.recall(&self.context, goal)? {
            return Ok(Some(proof));
        }
        let mut part = |part| deep(|| self.at_hand(part, finisher));
        let rule = match (goal.head(), goal.parts()) {
            _ if is_arithmetic(goal) => None,
            (Head::And, [left, right]) => match part(left)? {
                Some(first) => part(right)?.map(|second| Rule::AndIntroduction(first, second)),
                None => None,
            },
            (Head::Or, [left, right]) => match part(left)? {
                Some(proof) => Some(Rule::OrIntroduction(Side::Left, proof)),
                None => part(right)?.map(|proof| Rule::OrIntroduction(Side::Right, proof)),
            },
            _ => None,
        };
        Ok(rule.map(Derivation::from))
    }
}
