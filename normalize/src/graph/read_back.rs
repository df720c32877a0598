//! From a graph to a derivation that the kernel can check.
//!
//! Symbols become levels, a conclusion is stated wherever the kernel would not know it, and a large part that is used
//! more than once is bound by a `have`. The graph is left as it is, so reading it does not change how it reduces.

use std::rc::Rc;

use hae_kernel::{Case, Derivation, Expression, Name, Rule, Step, deep};
use hae_sequent::{children_mut, replace_variables, states_conclusion};
use hashbrown::HashMap;

use super::proof::{Inference, Kind, Premise, Proof};
use super::symbol::{Identity, Symbol};
use crate::Error;

/// A shared part with no more inferences than this is written out at each use.
const SMALL: usize = 32;

/// A fully normal form with no more inferences than this is written as a tree.
const TREE_SIZE: usize = 20_000;

/// What becomes of a part that is used more than once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sharing {
    Kept,
    /// It is copied, since a `have` looks like a cut; but kept after all if the tree would be large.
    Expanded,
}

/// The derivation that discharges `assumptions`, and then goes on as `proof`; and how many inferences it has.
pub(crate) fn read_back(
    assumptions: &[Symbol],
    proof: &Proof,
    sharing: Sharing,
    max_size: usize,
) -> Result<(Derivation, usize), Error> {
    let shared = || read(assumptions, proof, Sharing::Kept, max_size);
    match sharing {
        Sharing::Kept => shared(),
        Sharing::Expanded => read(assumptions, proof, sharing, max_size.min(TREE_SIZE)).or_else(|_| shared()),
    }
}

fn read(
    assumptions: &[Symbol],
    proof: &Proof,
    sharing: Sharing,
    max_size: usize,
) -> Result<(Derivation, usize), Error> {
    let mut reader = Reader {
        levels: assumptions.iter().map(|symbol| symbol.identity).zip(0..).collect(),
        variables: 0,
        hypotheses: assumptions.len(),
        opened: HashMap::new(),
        lemmas: HashMap::new(),
        sharing,
        size: 0,
        max_size,
    };
    let body = reader.introductions(proof)?;
    let discharge = |body, symbol: &Symbol| Rule::ImpliesIntroduction(symbol.name.clone(), body).into();
    Ok((assumptions.iter().rfold(body, discharge), reader.size))
}

struct Reader {
    /// The level of each symbol in scope, and the heights of the kernel's two stacks.
    levels: HashMap<Identity, usize>,
    variables: usize,
    hypotheses: usize,
    /// The last inference of each node met, by address. The node is held so that the address stays its own.
    opened: HashMap<usize, (Proof, Rc<Inference>)>,
    /// The level of each node that a `have` in scope has bound, by address.
    lemmas: HashMap<usize, usize>,
    sharing: Sharing,
    size: usize,
    max_size: usize,
}

/// The nodes of a scope, each after its premises, with the number of their uses.
#[derive(Default)]
struct Census {
    order: Vec<Proof>,
    uses: HashMap<usize, usize>,
}

impl Reader {
    /// Keeps the last introductions last, by binding shared parts only above them.
    fn introductions(&mut self, proof: &Proof) -> Result<Derivation, Error> {
        let inference = self.open(proof);
        self.count()?;
        let mut premise = |position| deep(|| self.introductions(inference.premise(position)));
        Ok(match inference.kind {
            Kind::AndIntroduction => Rule::AndIntroduction(premise(0)?, premise(1)?).into(),
            Kind::OrIntroduction(side) => Rule::OrIntroduction(side, premise(0)?).into(),
            Kind::ExistsIntroduction => Rule::ExistsIntroduction(inference.terms[0].clone(), premise(0)?).into(),
            _ => self.scope(proof, None)?,
        })
    }

    /// Reads a derivation in which the symbols `new` have just come into scope, or else a whole one.
    fn scope(&mut self, proof: &Proof, new: Option<&[Symbol]>) -> Result<Derivation, Error> {
        let mut census = Census::default();
        if self.sharing == Sharing::Kept {
            self.take_census(proof, new, &mut census)?;
        }
        let (mut sizes, mut bound) = (HashMap::new(), Vec::new());
        for node in &census.order {
            let size_of = |premise: &Premise| sizes.get(&premise.proof.resolved().address()).copied().unwrap_or(1);
            let size = self.open(node).premises.iter().map(size_of).fold(1, usize::saturating_add);
            let is_in_scope = || node.free().iter().all(|identity| self.levels.contains_key(&identity));
            if census.uses[&node.address()] > 1 && size > SMALL && is_in_scope() {
                bound.push((node.address(), self.stated(node)?));
                self.lemmas.insert(node.address(), self.hypotheses);
                self.hypotheses += 1;
            } else {
                sizes.insert(node.address(), size);
            }
        }
        let body = self.checked(proof)?;
        self.hypotheses -= bound.len();
        Ok(bound.into_iter().rfold(body, |body, (address, lemma)| {
            self.lemmas.remove(&address);
            Rule::Have("shared".into(), lemma, body).into()
        }))
    }

    /// Visits the nodes that mention one of `new`. The others were counted in an outer scope.
    fn take_census(&mut self, proof: &Proof, new: Option<&[Symbol]>, census: &mut Census) -> Result<(), Error> {
        let proof = proof.resolved();
        let is_older = new.is_some_and(|new| !new.iter().any(|symbol| proof.may_mention(symbol.identity)));
        if is_older || self.lemmas.contains_key(&proof.address()) {
            return Ok(());
        }
        let uses = census.uses.entry(proof.address()).or_insert(0);
        *uses += 1;
        if *uses > 1 {
            return Ok(());
        }
        if census.uses.len() > self.max_size {
            return Err(Error::SizeLimit(self.max_size));
        }
        for premise in &self.open(&proof).premises {
            if !self.shadows(premise) {
                deep(|| self.take_census(&premise.proof, new, census))?;
            }
        }
        census.order.push(proof);
        Ok(())
    }

    fn open(&mut self, proof: &Proof) -> Rc<Inference> {
        let proof = proof.resolved();
        self.opened.entry(proof.address()).or_insert_with(|| (proof.clone(), proof.peek())).1.clone()
    }

    fn count(&mut self) -> Result<(), Error> {
        self.size += 1;
        if self.size > self.max_size { Err(Error::SizeLimit(self.max_size)) } else { Ok(()) }
    }

    fn shadows(&self, premise: &Premise) -> bool {
        premise.binds.iter().any(|symbol| self.levels.contains_key(&symbol.identity))
    }

    fn expression(&self, expression: &Expression) -> Expression {
        replace_variables(expression, |identity, sort| {
            self.levels.get(&identity).map(|level| Expression::variable(*level, sort.clone()))
        })
    }

    /// A derivation that states its conclusion.
    fn stated(&mut self, proof: &Proof) -> Result<Derivation, Error> {
        let derivation = self.checked(proof)?;
        if states_conclusion(derivation.rule()) {
            return Ok(derivation);
        }
        Ok(Rule::Stated(self.expression(&proof.resolved().conclusion()), derivation).into())
    }

    fn under(&mut self, premise: &Premise) -> Result<Derivation, Error> {
        if premise.binds.is_empty() {
            return self.checked(&premise.proof);
        }
        let premise = if self.shadows(premise) { premise.renamed() } else { premise.clone() };
        let heights = (self.variables, self.hypotheses);
        for symbol in &premise.binds {
            let height = if symbol.is_assumption() { &mut self.hypotheses } else { &mut self.variables };
            self.levels.insert(symbol.identity, *height);
            *height += 1;
        }
        let body = self.scope(&premise.proof, Some(&premise.binds))?;
        for symbol in &premise.binds {
            self.levels.remove(&symbol.identity);
        }
        (self.variables, self.hypotheses) = heights;
        Ok(body)
    }

    /// A derivation for a place where the kernel knows the goal.
    fn checked(&mut self, proof: &Proof) -> Result<Derivation, Error> {
        self.count()?;
        let proof = proof.resolved();
        if let Some(&level) = self.lemmas.get(&proof.address()) {
            return Ok(Rule::Hypothesis(level).into());
        }
        let inference = self.open(&proof);
        Ok(deep(|| self.rule(&proof, &inference))?.into())
    }

    fn rule(&mut self, proof: &Proof, inference: &Inference) -> Result<Rule, Error> {
        let terms: Vec<Expression> = inference.terms.iter().map(|term| self.expression(term)).collect();
        let (term, premises) = (|| terms[0].clone(), &inference.premises);
        let name = |premise: usize, position: usize| premises[premise].binds[position].name.clone();
        let (first, second) = (|| inference.premise(0), || inference.premise(1));
        Ok(match &inference.kind {
            Kind::Assumption(identity) => Rule::Hypothesis(self.levels.get(identity).copied().unwrap_or(usize::MAX)),
            Kind::Theorem(theorem) => Rule::Theorem(theorem.clone(), terms),
            Kind::AndElimination(side) => Rule::AndElimination(*side, self.stated(first())?),
            Kind::ImpliesElimination => Rule::ImpliesElimination(self.stated(first())?, self.checked(second())?),
            Kind::ForallElimination => Rule::ForallElimination(self.stated(first())?, term()),
            Kind::Rewrite => Rule::Rewrite(term(), self.stated(first())?, self.checked(second())?),
            Kind::ExcludedMiddleAxiom => Rule::ExcludedMiddle(term()),
            Kind::ExcludedMiddleRule => {
                let (left, existential) = (self.under(&premises[0])?, Rule::Hypothesis(self.hypotheses).into());
                self.hypotheses += 1;
                let right = Rule::ExistsElimination(existential, name(1, 0), name(1, 1), self.under(&premises[1])?);
                self.hypotheses -= 1;
                let axiom = Rule::ExcludedMiddle(term()).into();
                Rule::OrElimination(axiom, (name(0, 0), left), ("_".into(), right.into()))
            }
            Kind::Law(law) => {
                Rule::Law(*law, terms, premises.iter().map(|premise| self.under(premise)).collect::<Result<_, _>>()?)
            }
            Kind::Arithmetic(refutations) => self.arithmetic(terms, premises, refutations)?,
            Kind::Truth => Rule::Truth,
            Kind::Reflexivity => Rule::Reflexivity,
            // The goal may be open, and yet the same as the closed conclusion up to computation.
            Kind::Compute => Rule::Stated(self.expression(&proof.conclusion()), Rule::Compute.into()),
            Kind::Absurdity => Rule::Absurdity(self.checked(first())?),
            Kind::Have => Rule::Have(name(1, 0), self.stated(first())?, self.under(&premises[1])?),
            Kind::AndIntroduction => Rule::AndIntroduction(self.checked(first())?, self.checked(second())?),
            Kind::OrIntroduction(side) => Rule::OrIntroduction(*side, self.checked(first())?),
            Kind::OrElimination => {
                let (left, right) = (self.under(&premises[1])?, self.under(&premises[2])?);
                Rule::OrElimination(self.stated(first())?, (name(1, 0), left), (name(2, 0), right))
            }
            Kind::ImpliesIntroduction => Rule::ImpliesIntroduction(name(0, 0), self.under(&premises[0])?),
            Kind::ForallIntroduction => Rule::ForallIntroduction(name(0, 0), self.under(&premises[0])?),
            Kind::ExistsIntroduction => Rule::ExistsIntroduction(term(), self.checked(first())?),
            Kind::ExistsElimination => {
                Rule::ExistsElimination(self.stated(first())?, name(1, 0), name(1, 1), self.under(&premises[1])?)
            }
            Kind::Match => Rule::Match(term(), self.cases(premises)?),
            Kind::Induction => Rule::Induction(self.cases(premises)?),
            Kind::CompleteInduction => Rule::CompleteInduction(name(0, 0), name(0, 1), self.under(&premises[0])?),
            Kind::GuardedCall => {
                let guard = Rule::Stated(Expression::less(term(), terms[1].clone()), self.checked(second())?).into();
                self.hypotheses += 1;
                let call = Rule::ForallElimination(self.stated(first())?, term()).into();
                self.hypotheses -= 1;
                Rule::Have("guard".into(), guard, call)
            }
        })
    }

    /// A certificate reads its premises as they are written, so each is stated as the certificate had it.
    fn arithmetic(&mut self, terms: Vec<Expression>, premises: &[Premise], steps: &[Vec<Step>]) -> Result<Rule, Error> {
        let stated = premises
            .iter()
            .zip(&terms[1..])
            .map(|(premise, formula)| Ok(Rule::Stated(formula.clone(), self.checked(&premise.proof)?).into()));
        let stated = stated.collect::<Result<_, Error>>()?;
        let mut rule = Rule::Arithmetic(terms[0].clone(), stated, steps.to_vec());
        let in_certificate = children_mut(&mut rule).expressions.into_iter().skip(1);
        in_certificate.zip(&terms[1 + premises.len()..]).for_each(|(slot, term)| *slot = term.clone());
        Ok(rule)
    }

    fn cases(&mut self, premises: &[Premise]) -> Result<Vec<Case>, Error> {
        let case = |premise: &Premise| {
            let names = |are_assumptions: bool| -> Vec<Name> {
                let symbols = premise.binds.iter().filter(|symbol| symbol.is_assumption() == are_assumptions);
                symbols.map(|symbol| symbol.name.clone()).collect()
            };
            Ok(Case { fields: names(false), hypotheses: names(true), body: self.under(premise)? })
        };
        premises.iter().map(case).collect()
    }
}
