//! What a tactic knows at a point of its derivation.

use hae_kernel::{Binder, Derivation, Expression, Formula, Head, Limit, Name, Rule, Side, Sort, Term};

use crate::budget::Budget;
use crate::build::{assuming, hypothesis, project, rewrite, stated};
use crate::compute::{expose, normalize};
use crate::{Failure, Problem};

#[derive(Clone)]
pub(crate) struct Context {
    pub variables: Vec<Binder>,
    /// How many hypotheses are in scope.
    pub depth: usize,
    pub facts: Vec<Conjunct>,
    /// A limit that kept a hypothesis from being computed. A failure is then no verdict on the goal.
    pub limit: Option<Limit>,
}

/// A formula in normal form that is no conjunction. Its proof states it and binds nothing, so it can stand anywhere.
#[derive(Clone)]
pub(crate) struct Conjunct {
    pub formula: Formula,
    pub proof: Derivation,
}

/// The rules that lead from a goal to a later one, outermost first.
#[derive(Default)]
pub(crate) struct Block(Vec<Statement>);

pub(crate) enum Statement {
    Variable(Name),
    Premise,
    Lemma(Derivation),
    /// Takes an existential formula apart.
    Witness(Derivation, Name),
    /// Goes on with a convertible goal.
    Restate(Formula),
    /// Goes on with a goal from which this motive and equation give the present one.
    Rewrite(Sort, Formula, Derivation),
}

impl Context {
    /// The context of a problem, with no facts yet.
    pub fn bare(problem: &Problem) -> Self {
        Context {
            variables: problem.variables.to_vec(),
            depth: problem.hypotheses.len(),
            facts: Vec::new(),
            limit: None,
        }
    }

    pub fn of(problem: &Problem, budget: &Budget) -> Result<Self, Failure> {
        let mut context = Self::bare(problem);
        for (level, (_, formula)) in problem.hypotheses.iter().enumerate() {
            context.learn(formula, hypothesis(level), budget)?;
        }
        Ok(context)
    }

    /// The same scope, in which nothing is known.
    pub fn without_facts(&self) -> Self {
        Context { variables: self.variables.clone(), depth: self.depth, facts: Vec::new(), limit: None }
    }

    pub fn declare(&mut self, binder: &Binder) -> Term {
        self.variables.push(binder.clone());
        Expression::variable(self.variables.len() - 1, binder.sort.clone())
    }

    /// Pushes a hypothesis.
    pub fn assume(&mut self, formula: &Formula, budget: &Budget) -> Result<(), Failure> {
        self.depth += 1;
        self.learn(formula, hypothesis(self.depth - 1), budget)
    }

    /// Adds the conjuncts of what `proof` states.
    pub fn learn(&mut self, formula: &Formula, proof: Derivation, budget: &Budget) -> Result<(), Failure> {
        let normal = match normalize(formula, budget) {
            Err(Failure::Limit(limit)) => {
                budget.recover(limit)?;
                self.limit = Some(limit);
                formula.clone()
            }
            result => result?,
        };
        let proof = if normal.address() == formula.address() { proof } else { stated(normal.clone(), proof) };
        self.add_conjuncts(normal, proof, budget)
    }

    fn add_conjuncts(&mut self, formula: Formula, proof: Derivation, budget: &Budget) -> Result<(), Failure> {
        if *formula.head() != Head::And {
            self.facts.push(Conjunct { formula, proof });
            return Ok(());
        }
        let (mut pending, mut seen) = (vec![(formula, proof)], hashbrown::HashSet::new());
        while let Some((formula, proof)) = pending.pop() {
            budget.spend(8)?;
            match (formula.head(), formula.parts()) {
                _ if formula.is_large() && !seen.insert(formula.clone()) => {}
                (Head::And, [left, right]) => pending.extend([
                    (right.clone(), project(Side::Right, proof.clone())),
                    (left.clone(), project(Side::Left, proof)),
                ]),
                _ => self.facts.push(Conjunct { formula, proof }),
            }
        }
        Ok(())
    }

    /// Introduces the leading `forall` and `->` of a goal. Gives what is left, with its connective exposed.
    pub fn introduce(&mut self, goal: &Formula, budget: &Budget) -> Result<(Block, Formula), Failure> {
        let (mut goal, mut binders, mut values) = (goal.clone(), Vec::new(), Vec::new());
        loop {
            goal = match (goal.head(), goal.parts()) {
                (Head::Forall(binder), [body]) => {
                    binders.push(Statement::Variable(binder.name.clone()));
                    values.push(self.declare(binder));
                    body.clone()
                }
                (Head::Implies, [premise, conclusion]) => {
                    binders.push(Statement::Premise);
                    self.assume(&premise.instantiate(&values), budget)?;
                    conclusion.clone()
                }
                _ => {
                    let exposed = expose(&goal.instantiate(&std::mem::take(&mut values)), budget)?;
                    if !matches!(exposed.head(), Head::Forall(_) | Head::Implies) {
                        return Ok((Block(binders), exposed));
                    }
                    exposed
                }
            };
        }
    }

    /// The failure to report when a search in this context has found nothing.
    pub fn unproved(&self, message: impl Into<String>, details: String) -> Failure {
        self.limit.map_or_else(|| Failure::Unproved { message: message.into(), details }, Failure::Limit)
    }
}

impl Block {
    pub fn push(&mut self, statement: Statement) {
        self.0.push(statement);
    }

    /// Makes a hypothesis of `formula`, which `proof` states, and gives a reference to it.
    pub fn have(
        &mut self,
        context: &mut Context,
        formula: &Formula,
        proof: Derivation,
        budget: &Budget,
    ) -> Result<Derivation, Failure> {
        self.0.push(Statement::Lemma(proof));
        context.assume(formula, budget)?;
        Ok(hypothesis(context.depth - 1))
    }

    /// Names the witness of a fact `exists x. body`.
    pub fn unpack(
        &mut self,
        context: &mut Context,
        proof: Derivation,
        x: &Binder,
        body: &Formula,
        budget: &Budget,
    ) -> Result<Term, Failure> {
        self.0.push(Statement::Witness(proof, x.name.clone()));
        let witness = context.declare(x);
        context.assume(&body.instantiate(std::slice::from_ref(&witness)), budget)?;
        Ok(witness)
    }

    /// Goes on with the normal form of the goal, and gives that.
    pub fn compute(&mut self, goal: &Formula, budget: &Budget) -> Result<Formula, Failure> {
        let normal = normalize(goal, budget)?;
        if normal != *goal {
            self.0.push(Statement::Restate(normal.clone()));
        }
        Ok(normal)
    }

    /// Goes on from the goal `motive[u]` to `motive[t]`, given `t = u`.
    pub fn rewrite(&mut self, sort: &Sort, motive: Formula, equation: Derivation) {
        self.0.push(Statement::Rewrite(sort.clone(), motive, equation));
    }

    pub fn around(self, body: Derivation) -> Derivation {
        self.0.into_iter().rfold(body, |body, statement| match statement {
            Statement::Variable(name) => Rule::ForallIntroduction(name, body).into(),
            Statement::Premise => assuming(body),
            Statement::Lemma(lemma) => Rule::Have("h".into(), lemma, body).into(),
            Statement::Witness(proof, name) => Rule::ExistsElimination(proof, name, "h".into(), body).into(),
            Statement::Restate(goal) => stated(goal, body),
            Statement::Rewrite(sort, motive, equation) => rewrite(&sort, motive, equation, body),
        })
    }
}
