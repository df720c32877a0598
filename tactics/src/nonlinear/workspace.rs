//! The facts that are gathered for one goal.

use hae_kernel::Operator::{Clamp, Divide, Multiply, Power, Remainder, Subtract};
use hae_kernel::{Derivation, Expression, Formula, Head, Law, Side, Sort, Term};
use hashbrown::HashSet;

use super::Found;
use super::ideal::Ideal;
use super::lemmas::{Lemma, Lemmas};
use crate::Failure;
use crate::arith::{Decider, Strength};
use crate::budget::Budget;
use crate::build::{is_comparison, law, project, stated};
use crate::matching::subexpressions;
use crate::polynomial::Polynomial;
use crate::sequent::{Block, Context};
use crate::write::{at_most, embedded, equal, integer, plus};

pub(super) struct Workspace<'a> {
    pub context: Context,
    pub block: Block,
    pub ideal: Ideal<'a>,
    /// The terms in sight, each after its parts.
    pub terms: Vec<Term>,
    /// How many of them are in the goal and the given facts.
    pub given: usize,
    /// The comparisons in the goal and the given facts.
    pub comparisons: Vec<Formula>,
    /// The facts before this position are multiplied by each other in the end.
    pub factors: usize,
    /// A condition on which more would be known in each case.
    pub question: Option<Formula>,
    pub budget: &'a Budget,
    seen: HashSet<Expression>,
    cited: HashSet<(Lemma, Vec<Term>)>,
    lemmas: Lemmas,
    decider: Decider<'a>,
}

impl<'a> Workspace<'a> {
    pub fn new(context: Context, goal: &Formula, lemmas: Lemmas, budget: &'a Budget) -> Result<Self, Failure> {
        let formulas: Vec<_> = [goal].into_iter().chain(context.facts.iter().map(|it| &it.formula)).cloned().collect();
        let mut workspace = Workspace {
            factors: context.facts.len(),
            context,
            block: Block::default(),
            ideal: Ideal::new(budget),
            terms: Vec::new(),
            comparisons: Vec::new(),
            question: None,
            given: 0,
            budget,
            seen: HashSet::new(),
            cited: HashSet::new(),
            lemmas,
            decider: Decider::new(Strength::Linear, budget),
        };
        formulas.iter().try_for_each(|formula| workspace.notice(formula))?;
        workspace.given = workspace.terms.len();
        Ok(workspace)
    }

    /// Brings the parts of an expression in normal form into sight.
    pub fn notice(&mut self, expression: &Expression) -> Result<(), Failure> {
        let parts = subexpressions(expression);
        self.budget.spend(10 * parts.len())?;
        for (part, _) in parts.into_iter().rev() {
            if part.loose_range() == 0 && !matches!(part.head(), Head::Lambda(_)) && self.seen.insert(part.clone()) {
                if part.sort().is_number() {
                    self.terms.push(part.clone());
                } else if is_comparison(part) {
                    self.comparisons.push(part.clone());
                }
            }
        }
        Ok(())
    }

    /// The dividend and the divisor of each `/` and `%` in sight.
    pub fn divisions(&self) -> Vec<(Term, Term)> {
        let mut seen = HashSet::new();
        let divisions = self.terms.iter().filter(|term| matches!(term.head(), Head::Operator(Divide | Remainder)));
        divisions
            .filter(|it| seen.insert(it.parts()))
            .map(|it| (it.parts()[0].clone(), it.parts()[1].clone()))
            .collect()
    }

    /// Linear arithmetic on the facts so far. The derivation stands under the present hypotheses.
    pub fn decide(&mut self, goal: &Formula) -> Found {
        Ok(self.decider.decide(&self.context, goal)?.ok())
    }

    /// Makes a hypothesis of a formula in normal form, if linear arithmetic proves it.
    pub fn derive(&mut self, formula: &Formula) -> Found {
        let Some(proof) = self.decide(formula)? else { return Ok(None) };
        self.block.have(&mut self.context, formula, stated(formula.clone(), proof), self.budget).map(Some)
    }

    /// An instance of a lemma, and the proof that states it, unless the lemma is not proved yet.
    pub fn instance(&self, lemma: Lemma, values: &[Term]) -> Option<(Formula, Derivation)> {
        self.lemmas.instance(lemma, values)
    }

    /// Adds an instance of a lemma to the facts.
    pub fn cite(&mut self, lemma: Lemma, values: &[&Term]) -> Result<(), Failure> {
        let values: Vec<Term> = values.iter().copied().cloned().collect();
        let Some((formula, proof)) = self.instance(lemma, &values) else { return Ok(()) };
        self.budget.spend(40 * formula.size().min(4_096))?;
        if self.cited.insert((lemma, values)) { self.context.learn(&formula, proof, self.budget) } else { Ok(()) }
    }

    /// Adds that the product of two polynomials is not negative if neither is.
    pub fn multiply(&mut self, left: &Polynomial, right: &Polynomial) -> Result<(), Failure> {
        self.cite(Lemma::Product, &[&self.ideal.term(left), &self.ideal.term(right)])
    }

    /// What the equations rewrite a term to. That the two are equal becomes a fact.
    pub fn rewritten(&mut self, term: &Term) -> Result<Polynomial, Failure> {
        let (polynomial, proof) = self.ideal.rewrite(term)?;
        if let Some((equation, proof)) = proof.filter(|(equation, _)| self.seen.insert(equation.clone())) {
            self.block.have(&mut self.context, &equation, proof, self.budget)?;
        }
        Ok(polynomial)
    }

    /// Makes a fact of each equation that concludes an implication whose premises follow.
    pub fn detach_equations(&mut self) -> Result<(), Failure> {
        for fact in self.context.facts.clone().iter().filter(|fact| *fact.formula.head() == Head::Implies) {
            let mut conclusion = &fact.formula;
            while *conclusion.head() == Head::Implies {
                conclusion = &conclusion.parts()[1];
            }
            if *conclusion.head() == Head::Equal {
                self.derive(conclusion)?;
            }
        }
        Ok(())
    }

    /// Gives its equation to each truncated difference, `nat` and `if` under a non-linear operation, where the facts
    /// settle its condition. The first condition that they leave open is the question.
    pub fn settle_conditions(&mut self) -> Result<(), Failure> {
        let is_nonlinear = |term: &&Term| match (term.head(), term.parts()) {
            (Head::Operator(Multiply), [left, right]) => !left.is_value() && !right.is_value(),
            (head, _) => matches!(head, Head::Operator(Divide | Remainder | Power)),
        };
        let operations = self.terms.iter().filter(is_nonlinear);
        self.budget.spend(operations.clone().map(|term| term.size().min(4_096)).sum())?;
        let inside: HashSet<Term> = operations.flat_map(subexpressions).map(|(part, _)| part.clone()).collect();
        for term in self.terms.clone().iter().filter(|term| inside.contains(*term)) {
            let is_zero = || equal(term, &Expression::natural(0));
            let (condition, yes, no) = match (term.head(), term.parts()) {
                (Head::Operator(Subtract), [t, u]) if *term.sort() == Sort::Nat => {
                    (at_most(u, t), equal(&plus(term, u), t), is_zero())
                }
                (Head::Operator(Clamp), [z]) => (at_most(&integer(0), z), equal(&embedded(term), z), is_zero()),
                (Head::If, [condition, t, u]) => (condition.clone(), equal(term, t), equal(term, u)),
                _ => continue,
            };
            if self.derive(&yes)?.is_none() && self.derive(&no)?.is_none() {
                self.question.get_or_insert(condition);
            }
        }
        self.factors = self.context.facts.len();
        Ok(())
    }

    /// Gives the ideal the equation of each division, and then those among the facts.
    pub fn read_equations(&mut self) -> Result<(), Failure> {
        self.divisions().iter().try_for_each(|(dividend, divisor)| self.read_division(dividend, divisor))?;
        for fact in &self.context.facts {
            if *fact.formula.head() == Head::Equal && is_comparison(&fact.formula) {
                self.ideal.add(&fact.formula, fact.proof.clone(), None)?;
            }
        }
        Ok(())
    }

    pub fn read_division(&mut self, dividend: &Term, divisor: &Term) -> Result<(), Failure> {
        let operands = [dividend.clone(), divisor.clone()];
        let (_, formula) = self.budget.compute(|budget| Law::Division.instance(&operands, budget))?;
        let remainder = Expression::new(Head::Operator(Remainder), operands.clone());
        self.ideal.add(&formula.parts()[0], project(Side::Left, law(Law::Division, &operands)), Some(&remainder))
    }

    /// Proves the goal by products of the facts. They get a part of the steps, so that other searches can follow.
    pub fn multiply_out(&self, goal: &Formula) -> Found {
        let (mut context, mut decider) = (self.context.clone(), Decider::new(Strength::Repeated, self.budget));
        let background = context.facts.split_off(self.factors);
        decider.add_background(&context, goal, &background)?;
        let verdict = self.budget.within(self.budget.remaining() / 3, || decider.decide(&context, goal))?;
        Ok(verdict.and_then(Result::ok))
    }

    /// Counts the facts from this position on among those that are multiplied.
    pub fn multiply_facts_from(&mut self, position: usize) {
        let count = self.context.facts.len() - position;
        self.context.facts[self.factors..].rotate_right(count);
        self.factors += count;
        self.decider = Decider::new(Strength::Linear, self.budget);
    }
}
