//! Writing a derivation from the top down, as a person would.

use hae_kernel::{Binder, Derivation, Expression, Name, Rule, Term};

use crate::build::{apply, assuming, having, hypothesis};

/// How many variables and hypotheses are in scope, and the rules that wait for the rest of the derivation.
///
/// A derivation that binds anything is right only at the height for which it was written. One that only eliminates
/// hypotheses can be used at any greater height, and [`Context::have`] makes any into such a one.
#[derive(Default)]
pub struct Context {
    pub variables: usize,
    pub hypotheses: usize,
    waiting: Vec<Waiting>,
}

enum Waiting {
    Variable(Name),
    Premise,
    Lemma(Derivation),
    Witness(Derivation, Name),
    Implication(Derivation),
    Rewrite(Expression, Derivation),
}

impl Context {
    pub fn new(variables: usize, hypotheses: usize) -> Context {
        Context { variables, hypotheses, waiting: Vec::new() }
    }

    /// The context of a premise, in which its rule binds so many more.
    pub fn under(&self, variables: usize, hypotheses: usize) -> Context {
        Context::new(self.variables + variables, self.hypotheses + hypotheses)
    }

    /// The hypothesis that a rule would bind next.
    pub fn next(&self) -> Derivation {
        hypothesis(self.hypotheses)
    }

    /// Opens a goal `forall x. A`.
    pub fn introduce(&mut self, binder: &Binder) -> Term {
        self.waiting.push(Waiting::Variable(binder.name.clone()));
        self.variable(binder)
    }

    pub fn introduce_all(&mut self, binders: &[Binder]) -> Vec<Term> {
        binders.iter().map(|binder| self.introduce(binder)).collect()
    }

    /// Opens a goal `A -> B`.
    pub fn assume(&mut self) -> Derivation {
        self.binding(Waiting::Premise)
    }

    /// Keeps a derivation that states its formula.
    pub fn have(&mut self, lemma: Derivation) -> Derivation {
        if let Rule::Hypothesis(_) = lemma.rule() { lemma } else { self.restate(lemma) }
    }

    /// The same, as a new hypothesis even if it is one already.
    pub fn restate(&mut self, lemma: Derivation) -> Derivation {
        self.binding(Waiting::Lemma(lemma))
    }

    /// Takes an `exists` apart.
    pub fn unpack(&mut self, existential: Derivation, binder: &Binder) -> (Term, Derivation) {
        (self.variable(binder), self.binding(Waiting::Witness(existential, binder.name.clone())))
    }

    /// Goes from the goal `B` to `A`, by a derivation that states `A -> B`.
    pub fn reduce_by(&mut self, implication: Derivation) {
        self.waiting.push(Waiting::Implication(implication));
    }

    /// Goes from the goal `motive[u]` to `motive[t]`, by a derivation that states `t = u`.
    pub fn rewrite_goal(&mut self, motive: Expression, equation: Derivation) {
        self.waiting.push(Waiting::Rewrite(motive, equation));
    }

    /// Puts the rules that wait around a derivation of what is left.
    pub fn close(self, rest: Derivation) -> Derivation {
        self.waiting.into_iter().rfold(rest, |rest, waiting| match waiting {
            Waiting::Variable(name) => Rule::ForallIntroduction(name, rest).into(),
            Waiting::Premise => assuming(rest),
            Waiting::Lemma(lemma) => having(lemma, rest),
            Waiting::Witness(existential, name) => Rule::ExistsElimination(existential, name, "h".into(), rest).into(),
            Waiting::Implication(implication) => apply(implication, rest),
            Waiting::Rewrite(motive, equation) => Rule::Rewrite(motive, equation, rest).into(),
        })
    }

    fn variable(&mut self, binder: &Binder) -> Term {
        self.variables += 1;
        Expression::variable(self.variables - 1, binder.sort.clone())
    }

    fn binding(&mut self, waiting: Waiting) -> Derivation {
        self.waiting.push(waiting);
        self.hypotheses += 1;
        hypothesis(self.hypotheses - 1)
    }
}
