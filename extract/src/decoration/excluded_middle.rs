//! The realizers of EM1: by the knowledge state in the interactive monad, and by a handler in the exception monad.

use hae_kernel::{Derivation, Error, Expression, Formula, Rule, excluded_middle};

use super::{Branch, Decorator, Goal, Outcome};
use crate::{Binder, Claim, Constant, Event, ExtractError, Monad, Term};

/// The two ways to realize `(forall y. D) \/ (exists y. ~D)`.
struct Disjuncts {
    conclusion: Goal,
    claim: Claim,
    holes: Vec<Term>,
    /// `λy. raise₁ (λ_. canonical D) (assert holes y)`, which tests each instance as it is taken.
    guess: Term,
    y: Binder,
    /// `pair y (canonical ~D)`, for a counterexample `y`.
    refuted: Term,
}

impl Decorator<'_> {
    /// `raise₁ (λγ. case γ (λ_. inl guess) (λy. inr refuted)) (consult holes)`
    pub(super) fn excluded_middle(&self, derivation: &Derivation, formula: &Formula) -> Outcome<(Term, Goal)> {
        let program = self.program;
        match program.monad() {
            Monad::Identity => return Err(ExtractError::NeedsMonad(self.place(derivation))),
            Monad::Exception => return Err(ExtractError::Unhandled(self.place(derivation))),
            Monad::Interactive => {}
        }
        let Disjuncts { conclusion, claim, holes, guess, y, refuted } = self.disjuncts(formula)?;
        let verdict = program.verdict_type(claim);
        let mut consult = program.call(Constant::Consult(claim), &holes, program.computation(verdict));
        if program.is_observed() {
            let guessed = program.tell(Event::Guess(claim, self.place(derivation)), &holes);
            let values = [&holes[..], &[program.variable(&y)]].concat();
            let recalled =
                program.lambda(y.clone(), program.tell(Event::Recall(claim, self.place(derivation)), &values));
            consult = program.bind(consult, "γ", |verdict| {
                let tell = program.case(verdict, program.ignoring(program.unit_type(), guessed), recalled);
                program.then(tell, program.unit(verdict))
            });
        }
        let left = program.ignoring(program.unit_type(), program.left(guess, program.type_of(refuted)));
        let right = program.lambda(y, program.right(program.type_of(guess), refuted));
        let choose = program.function("γ", verdict, |verdict| program.case(verdict, left, right));
        Ok((program.raise(choose, &[consult]), conclusion))
    }

    /// The `em` that is the subject of a `cases`, where the monad realizes the two together.
    pub(super) fn handled<'d>(&self, mut subject: &'d Derivation) -> Option<(&'d Derivation, &'d Formula)> {
        while self.program.monad() == Monad::Exception {
            match subject.rule() {
                Rule::Stated(_, premise) => subject = premise,
                Rule::ExcludedMiddle(formula) => return Some((subject, formula)),
                _ => break,
            }
        }
        None
    }

    /// `handle holes ((λα. r₁) guess) (λy. (λα. r₂) refuted)`
    pub(super) fn handler(
        &mut self,
        (derivation, formula): (&Derivation, &Formula),
        left: &Branch,
        right: &Branch,
        goal: &Goal,
    ) -> Outcome<Term> {
        // A function in the result could hold the guess, and test it when the handler is gone.
        if !self.program.is_data(goal.ty) {
            return Err(ExtractError::Escapes(self.place(derivation)));
        }
        let program = self.program;
        let Disjuncts { conclusion, claim, mut holes, guess, y, refuted } = self.disjuncts(formula)?;
        let (left, right) = self.branches(&conclusion, left, right, goal)?;
        holes.extend([program.apply(left, &[guess]), program.lambda(y, program.apply(right, &[refuted]))]);
        Ok(program.call(Constant::Handle(claim), &holes, program.computation(goal.ty)))
    }

    fn disjuncts(&self, formula: &Formula) -> Outcome<Disjuncts> {
        let program = self.program;
        let formula = self.carry(formula)?;
        let conclusion = self.goal(&program.pay(|budget| excluded_middle(&formula, budget))?);
        let (universal, existential) = self.sides(&conclusion)?;
        let (claim, fillers) = program.claim_of(&universal.formula.force())?;
        let holes: Vec<Term> = fillers.into_iter().map(|filler| program.logic(filler)).collect();

        let binder = self.expose(&universal)?.head().binder().ok_or(Error::NoGoal)?.clone();
        let variable = Expression::variable(self.variables.len(), binder.sort.clone());
        let y = program.individual(self.variables.len(), binder.name, &binder.sort);
        let canonical = |goal| Ok::<_, Error>(program.canonical(&self.open(goal, variable.clone())?.formula.force()));

        let values = [&holes[..], &[program.variable(&y)]].concat();
        let test = program.call(Constant::Assert(claim), &values, program.computation(program.unit_type()));
        let guess = program.lambda(y.clone(), self.after_premises(&[test], canonical(&universal)?));
        let refuted = program.pair(program.variable(&y), canonical(&existential)?);
        Ok(Disjuncts { conclusion, claim, holes, guess, y, refuted })
    }
}
