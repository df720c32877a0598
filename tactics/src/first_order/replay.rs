//! From the record of a search to a derivation, with a lemma for each ground instance of a clause that it needs.
//!
//! The kernel has no Skolem functions. In a classical proof each ground witness is named once, by Henkin's axiom. In an
//! intuitionistic one a clause holds for any values of its witnesses, so those count among its variables.

use std::rc::Rc;
use std::slice::from_ref;

use hae_kernel::{Derivation, Expression, Formula, Head, deep};
use hae_sequent::build::{hypothesis, rewrite, stated};
use hae_sequent::{Context, abstracted};
use hashbrown::HashMap;

use super::clause::{Clause, Literal, Premise};
use super::clausify::{Signed, tagged};
use super::sequents::{Chaining, Lemma, Sequent, choice, connective_law};
use super::signature::{FIRST_PLACEHOLDER, Signature};
use super::terms::{Kind, Substitution, Term};
use crate::Failure;
use crate::arith::{Decider, Strength};
use crate::budget::Budget;
use crate::compute::normalize;

/// Values for variables and witnesses. Any other stands for the default value of its sort.
type Valuation = Vec<(Term, Expression)>;

pub(super) struct Replay<'a> {
    signature: Signature,
    clauses: &'a [Rc<Clause>],
    facts: &'a crate::sequent::Context,
    is_classical: bool,
    context: Context,
    lemmas: HashMap<(usize, Vec<Expression>), Lemma>,
    choices: HashMap<Formula, (Expression, Derivation)>,
    budget: &'a Budget,
}

impl<'a> Replay<'a> {
    pub fn new(
        signature: Signature,
        clauses: &'a [Rc<Clause>],
        facts: &'a crate::sequent::Context,
        is_classical: bool,
        budget: &'a Budget,
    ) -> Self {
        let (context, (lemmas, choices)) = (Context::new(facts.variables.len(), facts.depth), Default::default());
        Replay { signature, clauses, facts, is_classical, context, lemmas, choices, budget }
    }

    /// The goal, from the last clause.
    pub fn conclude(mut self, goal: &Formula) -> Result<Derivation, Failure> {
        let lemma = self.instance(self.clauses.len() - 1, &[], &Vec::new())?;
        let body = self.chain(&[lemma], Vec::new(), from_ref(goal), self.context.hypotheses)?;
        Ok(self.context.close(body))
    }

    /// A clause at these values of its variables, which mean what the valuation says.
    fn instance(&mut self, number: usize, values: &[Term], outer: &Valuation) -> Result<Lemma, Failure> {
        let clause = &*self.clauses[number];
        self.budget.spend(500 + 50 * clause.weight)?;
        let [outwards, inwards] = [values, &clause.origins].map(|it| Substitution::pairing(&clause.variables, it));
        let mut valuation = Valuation::new();
        for unknown in self.unknowns(clause) {
            valuation.push((inwards.apply(&unknown), self.expression(&outwards.apply(&unknown), outer)?));
        }
        let key = (number, valuation.iter().map(|(_, value)| value.clone()).collect());
        if let Some(lemma) = self.lemmas.get(&key) {
            return Ok(lemma.clone());
        }
        let mut literals = Vec::new();
        for literal in &clause.literals {
            literals.push((self.expression(&inwards.apply(&literal.atom), &valuation)?, literal.is_positive));
        }
        let sequent = Sequent::of(literals);
        let body = deep(|| self.derive(clause, &sequent, valuation))?;
        let lemma = sequent.have(&mut self.context, body);
        self.lemmas.insert(key, lemma.clone());
        Ok(lemma)
    }

    /// The terms on whose values the meaning of a clause depends.
    fn unknowns(&mut self, clause: &Clause) -> Vec<Term> {
        let mut unknowns = clause.variables.clone();
        for Literal { atom, .. } in clause.literals.iter().filter(|_| !self.is_classical) {
            unknowns.extend(atom.arguments.first().filter(|_| atom.is_tag()).and_then(|it| self.signature.witness(it)));
            atom.walk(&mut |term| {
                unknowns.extend(term.is(Kind::Witness).then(|| term.clone()));
                !term.is(Kind::Witness)
            });
        }
        unknowns
    }

    /// Derives the succedents, with the antecedents as the next hypotheses.
    fn derive(&mut self, clause: &Clause, sequent: &Sequent, valuation: Valuation) -> Result<Derivation, Failure> {
        if let [Premise::Discharge(number, formula)] = &clause.premises[..] {
            return self.discharge(*number, formula, sequent, valuation);
        }
        let mut lemmas = Vec::new();
        for premise in &clause.premises {
            lemmas.push(self.premise(premise, &valuation)?);
        }
        let depth = self.context.hypotheses;
        let known = sequent.antecedents.iter().cloned().zip(depth..).collect();
        self.chain(&lemmas, known, &sequent.succedents, depth + sequent.antecedents.len())
    }

    /// The premise is derived under the binder of the witness, and what is derived there is forgotten after.
    fn discharge(
        &mut self,
        number: usize,
        atom: &Term,
        sequent: &Sequent,
        mut valuation: Valuation,
    ) -> Result<Derivation, Failure> {
        let (formula, variables) = (self.expression(atom, &valuation)?, &self.clauses[number].variables);
        if *formula.head() == Head::Implies {
            self.instance(number, variables, &valuation)?;
        }
        self.budget.spend(20 * self.lemmas.len())?;
        let mut known = Vec::from_iter(sequent.antecedents.iter().cloned().zip(self.context.hypotheses..));
        let (mut inner, mut goals) = (self.context.under(0, known.len()), sequent.succedents.clone());
        let (level, body) = (inner.hypotheses, &formula.parts()[0]);
        let witness = match formula.head() {
            Head::Exists(binder) => {
                let (_, major) = known.iter().find(|(it, _)| *it == formula).ok_or_else(Failure::silent)?;
                let (witness, _) = inner.unpack(hypothesis(*major), binder);
                known.push((body.instantiate(from_ref(&witness)), level));
                Some(witness)
            }
            Head::Forall(binder) => Some(inner.introduce(binder)),
            _ => {
                inner.assume();
                known.push((body.clone(), level));
                None
            }
        };
        if !matches!(formula.head(), Head::Exists(_)) {
            goals = vec![tagged(Kind::Shown, &formula, witness.clone())];
        }
        valuation.extend(self.signature.witness(atom).zip(witness));
        let (outer, lemmas) = (std::mem::replace(&mut self.context, inner), self.lemmas.clone());
        let premise = self.instance(number, variables, &valuation)?;
        let body = self.chain(&[premise], known, &goals, self.context.hypotheses)?;
        self.lemmas = lemmas;
        Ok(std::mem::replace(&mut self.context, outer).close(body))
    }

    fn premise(&mut self, premise: &Premise, valuation: &Valuation) -> Result<Lemma, Failure> {
        match premise {
            Premise::Clause(number, values) => self.instance(*number, values, valuation),
            Premise::Discharge(..) => Err(Failure::silent()),
            Premise::Fact(position) => {
                let fact = &self.facts.facts[*position];
                Ok((Sequent::of([(fact.formula.clone(), true)]), fact.proof.clone()))
            }
            Premise::Law(literal, position, value) => {
                let signed = self.signed(literal, valuation)?;
                let chooses = matches!(value, Some(value) if value.is(Kind::Witness));
                let value = value.as_ref().map(|value| self.expression(value, valuation)).transpose()?;
                let choice = self.choices.get(&signed.0).filter(|_| chooses).map(|(_, proof)| proof.clone());
                connective_law(signed, *position, (value, choice), &mut self.context, self.budget)
            }
            Premise::Rewrite(literal, from, to) => {
                // A negative literal is rewritten back.
                let (start, end) = if literal.is_positive { (from, to) } else { (to, from) };
                let (start, end) = (self.expression(start, valuation)?, self.expression(end, valuation)?);
                let (hole, mark) = (Term::variable(u32::MAX, from.symbol.sort), start.sort().clone());
                let mark = Expression::variable(FIRST_PLACEHOLDER, mark);
                let marked = [&valuation[..], &[(hole.clone(), mark.clone())]].concat();
                let motive = abstracted(&self.expression(&literal.atom.replaced(from, &hole), &marked)?, &[mark]);
                let [before, after] = [&start, &end].map(|it| motive.instantiate(from_ref(it)));
                let body = rewrite(start.sort(), motive, self.context.next(), hypothesis(self.context.hypotheses + 1));
                let sequent = Sequent::of([(Expression::equal(start, end), false), (before, false), (after, true)]);
                Ok(sequent.have(&mut self.context, body))
            }
            Premise::Arithmetic(literal) => {
                let (atom, is_positive) = self.signed(literal, valuation)?;
                let facts = crate::sequent::Context { depth: self.context.hypotheses, ..self.facts.clone() };
                let decider = &mut Decider::new(Strength::Linear, self.budget);
                let proof =
                    refute(decider, &facts, (atom.clone(), is_positive), self.budget)?.ok_or_else(Failure::silent)?;
                Ok((Sequent::of([(atom, !is_positive)]), self.context.have(proof)))
            }
        }
    }

    fn chain(
        &self,
        lemmas: &[Lemma],
        known: Vec<(Formula, usize)>,
        goals: &[Formula],
        depth: usize,
    ) -> Result<Derivation, Failure> {
        Chaining { lemmas, goals, known, budget: self.budget }.prove(depth)?.ok_or_else(Failure::silent)
    }

    fn signed(&mut self, literal: &Literal, valuation: &Valuation) -> Result<Signed, Failure> {
        Ok((self.expression(&literal.atom, valuation)?, literal.is_positive))
    }

    fn expression(&mut self, term: &Term, valuation: &Valuation) -> Result<Expression, Failure> {
        self.budget.spend(20 + valuation.len())?;
        if term.is(Kind::Variable) || term.is(Kind::Witness) && !self.is_classical {
            let value = valuation.iter().find(|(unknown, _)| unknown == term).map(|(_, value)| value.clone());
            return Ok(value.unwrap_or_else(|| self.signature.sort(term).default_value()));
        }
        let mut arguments = Vec::new();
        for argument in &term.arguments {
            arguments.push(deep(|| self.expression(argument, valuation))?);
        }
        let expression = match &arguments[..] {
            [formula] if let (Kind::Witness, Some(binder)) = (term.symbol.kind, formula.head().binder()) => {
                if !self.choices.contains_key(formula) {
                    self.choices.insert(formula.clone(), choice(formula, binder, &mut self.context, self.budget)?);
                }
                self.choices[formula].0.clone()
            }
            [formula, _] if term.is(Kind::Occasion) => formula.clone(),
            [formula] if term.is_tag() => {
                let witness = self.signature.witness(&term.arguments[0]);
                tagged(term.symbol.kind, formula, witness.map(|it| self.expression(&it, valuation)).transpose()?)
            }
            _ => self.signature.pattern(term.symbol).instantiate(&arguments),
        };
        self.budget.spend(expression.size().min(65_536))?;
        Ok(expression)
    }
}

/// States that a literal is false, if arithmetic shows it.
pub(super) fn refute(
    decider: &mut Decider,
    facts: &crate::sequent::Context,
    (atom, is_positive): Signed,
    budget: &Budget,
) -> Result<Option<Derivation>, Failure> {
    let goal = if is_positive { Expression::negation(atom) } else { atom };
    Ok(decider.decide(facts, &normalize(&goal, budget)?)?.ok().map(|proof| stated(goal, proof)))
}
