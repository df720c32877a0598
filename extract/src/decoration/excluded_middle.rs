//! The realizers of EM1: by the knowledge state in the interactive monad, and by a handler in the exception monad.

use hae_kernel::{Error, Expression, Rule};
use hae_sequent::{Sequent, open, sides};

use super::{Decorator, Entry, Outcome, Step};
use crate::{Binder, Claim, Constant, Event, ExtractError, Monad, Term, Type};

/// The two ways to realize `(forall y. D) \/ (exists y. ~D)`.
struct Disjuncts {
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
    pub(super) fn excluded_middle(&mut self, step: &Step) -> Outcome<Term> {
        let (program, em) = (self.program, &step.sequent);
        match program.monad() {
            Monad::Identity => return Err(ExtractError::NeedsMonad(self.place(em))),
            Monad::Exception => return Err(ExtractError::Unhandled(self.place(em))),
            Monad::Interactive => {}
        }
        let Disjuncts { claim, holes, guess, y, refuted } = self.disjuncts(em)?;
        let verdict = program.verdict_type(claim);
        let mut consult = program.call(Constant::Consult(claim), &holes, program.computation(verdict));
        if program.is_observed() {
            let guessed = program.tell(Event::Guess(claim, self.place(em)), &holes);
            let values = [&holes[..], &[program.variable(&y)]].concat();
            let recalled = program.lambda(y.clone(), program.tell(Event::Recall(claim, self.place(em)), &values));
            consult = program.bind(consult, "γ", |verdict| {
                let tell = program.case(verdict, program.ignoring(program.unit_type(), guessed), recalled);
                program.then(tell, program.unit(verdict))
            });
        }
        self.record.set(step.first_premise, Entry { term: consult, first_premise: step.first_premise });
        let left = program.ignoring(program.unit_type(), program.left(guess, program.type_of(refuted)));
        let right = program.lambda(y, program.right(program.type_of(guess), refuted));
        let choose = program.function("γ", verdict, |verdict| program.case(verdict, left, right));
        Ok(program.raise(choose, &[consult]))
    }

    /// The `em` that is the subject of a `cases`, where the monad realizes the two together.
    pub(super) fn handled(&self, cases: &Sequent) -> Outcome<Option<Sequent>> {
        if self.program.monad() != Monad::Exception {
            return Ok(None);
        }
        let mut subject = cases.premise(0)?;
        while let Rule::Stated(..) = subject.rule() {
            subject = self.program.pay(|budget| subject.premise_within(0, budget))?;
        }
        Ok(matches!(subject.rule(), Rule::ExcludedMiddle(_)).then_some(subject))
    }

    /// `handle holes ((λα. r₁) guess) (λy. (λα. r₂) refuted)`
    pub(super) fn handler(&mut self, cases: &Step, em: &Sequent, goal: Type) -> Outcome<Term> {
        let program = self.program;
        let Disjuncts { claim, mut holes, guess, y, refuted } = self.disjuncts(em)?;
        let (left, right) = self.branches(cases, (program.type_of(guess), program.type_of(refuted)), goal)?;
        let mut guessed = program.apply(left, &[guess]);
        if !program.is_data(goal) {
            let formula = self.carry(&cases.sequent.conclusion().force())?;
            let sealer = program.sealer(&formula.into(), goal, self.variables.len())?;
            guessed = program.star(sealer.ok_or_else(|| ExtractError::Escapes(self.place(em)))?, &[guessed]);
        }
        holes.extend([guessed, program.lambda(y, program.apply(right, &[refuted]))]);
        Ok(program.call(Constant::Handle(claim), &holes, program.computation(goal)))
    }

    fn disjuncts(&self, em: &Sequent) -> Outcome<Disjuncts> {
        let program = self.program;
        let (universal, existential) = sides(&self.carry(&em.conclusion().force())?.into())?;
        let (claim, fillers) = program.claim_of(&universal.force())?;
        let holes: Vec<Term> = fillers.into_iter().map(|filler| program.logic(filler)).collect();

        let binder = self.expose(universal.clone())?.head().binder().ok_or(Error::NoGoal)?.clone();
        let variable = Expression::variable(self.variables.len(), binder.sort.clone());
        let y = program.individual(self.variables.len(), binder.name, &binder.sort);
        let canonical = |side| Ok::<_, Error>(program.canonical(&open(&self.expose(side)?, variable.clone())?.force()));

        let values = [&holes[..], &[program.variable(&y)]].concat();
        let test = program.call(Constant::Assert(claim), &values, program.computation(program.unit_type()));
        let guess = program.lambda(y.clone(), self.after_premises(&[test], canonical(universal)?));
        let refuted = program.pair(program.variable(&y), canonical(existential)?);
        Ok(Disjuncts { claim, holes, guess, y, refuted })
    }
}
