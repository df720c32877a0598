//! The proof that a run writes. It becomes a derivation at the end, when the disjunction is known.

use std::mem;

use hae_kernel::{Budget, Case, Derivation, Error, Name, Rule, Side, Term, deep};

use crate::derivations::relevelled;

pub struct Tree(Box<Step>);

/// The derivations in it count every hypothesis of the path, even those that turn out to be of no use.
pub enum Step {
    /// A proof of `false`.
    Absurd(Derivation),
    /// A proof of the disjunct with this number.
    Disjunct(usize, Derivation),
    /// One more hypothesis, with its proof if anything uses it.
    Have(Option<Derivation>, Tree),
    Cases(Derivation, Tree, Tree),
    Obtain(Derivation, Name, Tree),
    Match(Term, Vec<(Vec<Name>, Tree)>),
}

impl From<Step> for Tree {
    fn from(step: Step) -> Self {
        Tree(Box::new(step))
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        deep(|| drop(mem::replace(&mut *self.0, Step::Absurd(Rule::Truth.into()))));
    }
}

/// Makes the derivation, without the hypotheses that nothing uses.
pub struct Assembler<'a> {
    disjuncts: usize,
    /// For each hypothesis of the path, its level in the derivation.
    levels: Vec<usize>,
    depth: usize,
    budget: &'a mut Budget,
}

impl Assembler<'_> {
    /// The tree stands under so many `hypotheses`, and proves so many `disjuncts`, nested to the right.
    pub fn assemble(
        tree: &Tree,
        hypotheses: usize,
        disjuncts: usize,
        budget: &mut Budget,
    ) -> Result<Derivation, Error> {
        Assembler { disjuncts, levels: (0..hypotheses).collect(), depth: hypotheses, budget }.tree(tree)
    }

    fn tree(&mut self, tree: &Tree) -> Result<Derivation, Error> {
        let (fact, case) = (Name::from(format!("fact{}", self.depth)), Name::from(format!("case{}", self.depth)));
        let rule = match &*tree.0 {
            Step::Absurd(proof) => Rule::Absurdity(self.proof(proof)?),
            Step::Disjunct(number, proof) => {
                self.budget.spend(number * 16)?;
                let is_last = number + 1 == self.disjuncts;
                let sides = (!is_last).then_some(Side::Left).into_iter().chain(vec![Side::Right; *number]);
                return Ok(sides.fold(self.proof(proof)?, |proof, side| Rule::OrIntroduction(side, proof).into()));
            }
            Step::Have(None, rest) => return self.under(0, rest),
            Step::Have(Some(proof), rest) => Rule::Have(fact, self.proof(proof)?, self.under(1, rest)?),
            Step::Cases(proof, left, right) => Rule::OrElimination(
                self.proof(proof)?,
                (case.clone(), self.under(1, left)?),
                (case, self.under(1, right)?),
            ),
            Step::Obtain(proof, name, rest) => {
                Rule::ExistsElimination(self.proof(proof)?, name.clone(), fact, self.under(1, rest)?)
            }
            Step::Match(subject, cases) => {
                let cases = cases.iter().map(|(fields, rest)| {
                    Ok(Case { fields: fields.clone(), hypotheses: vec![case.clone()], body: self.under(1, rest)? })
                });
                Rule::Match(subject.clone(), cases.collect::<Result<_, Error>>()?)
            }
        };
        Ok(rule.into())
    }

    /// A subtree under one more hypothesis of the path, which is `kept` of the derivation's.
    fn under(&mut self, kept: usize, tree: &Tree) -> Result<Derivation, Error> {
        self.levels.push(self.depth);
        self.depth += kept;
        let derivation = deep(|| self.tree(tree));
        self.depth -= kept;
        self.levels.pop();
        derivation
    }

    fn proof(&mut self, proof: &Derivation) -> Result<Derivation, Error> {
        relevelled(proof, &self.levels, self.depth, self.budget)
    }
}
