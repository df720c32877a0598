//! What a round has told the outside so far. An engine that resumes a round rolls the journal back with it.

use hae_extract::{Event, Place, Program, Signal};
use hae_kernel::{Formula, Name, Side};

use crate::{Control, Stop, Value, fill};

#[derive(Debug, Default)]
pub struct Journal {
    answer: Vec<(Signal, Vec<Value>)>,
    observed: Vec<(Signal, Vec<Value>)>,
    flags: Flags,
    /// Only a translated proof has them, and such a proof makes no guess to go back to.
    changes_of_mind: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Flags {
    answered: bool,
    left_open: bool,
    guessed: bool,
    instantiation: Option<Signal>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Checkpoint {
    answer: u32,
    observed: u32,
    flags: Flags,
}

/// What the answer gives outside any `forall` or `->`, from left to right.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Answer {
    pub witnesses: Vec<Witness>,
    pub choices: Vec<Side>,
    /// Of the inductive facts, each under the name of its relation, if the program was to tell them.
    pub derivations: Vec<Witness>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub name: Name,
    pub value: Value,
}

impl Journal {
    pub fn signal(
        &mut self,
        program: &Program,
        control: &Control,
        signal: Signal,
        values: Vec<Value>,
    ) -> Result<(), Stop> {
        match program.signal(signal) {
            Event::Witness(_) | Event::Choice(_) | Event::Untested(_) => self.answer.push((signal, values)),
            Event::Answered => self.flags.answered = true,
            Event::Progress => {}
            Event::LeftOpen => self.flags.left_open = true,
            Event::Instantiation(_) => self.flags.instantiation = Some(signal),
            Event::Guess(..) | Event::Recall(..) | Event::Lemma { .. } => self.observed.push((signal, values)),
            Event::ChangeOfMind(.., shown) => {
                control.backtrack()?;
                self.changes_of_mind += 1;
                self.observed.extend(shown.is_some().then_some((signal, values)));
            }
            Event::FalseHypothesis(_) | Event::FalseAtom(_) | Event::NotFound { .. } | Event::UnfitAsk { .. } => {
                return Err(Stop::Signalled(signal, values));
            }
        }
        Ok(())
    }

    /// Notes that `em` found no counterexample in the state.
    pub fn guess(&mut self) {
        self.flags.guessed = true;
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { answer: self.answer.len() as u32, observed: self.observed.len() as u32, flags: self.flags }
    }

    pub fn rollback(&mut self, checkpoint: Checkpoint) {
        self.answer.truncate(checkpoint.answer as usize);
        self.observed.truncate(checkpoint.observed as usize);
        self.flags = checkpoint.flags;
    }

    pub fn clear(&mut self) {
        self.rollback(Checkpoint::default());
        self.changes_of_mind = 0;
    }

    pub fn changes_of_mind(&self) -> u64 {
        self.changes_of_mind
    }

    pub fn guessed(&self) -> bool {
        self.flags.guessed
    }

    pub fn left_open(&self) -> bool {
        self.flags.left_open
    }

    /// `None` if the round raised before the realizer gave a value.
    pub fn answer(&self, program: &Program) -> Option<Answer> {
        let mut answer = self.flags.answered.then(Answer::default)?;
        for (signal, values) in &self.answer {
            match (program.signal(*signal), &values[..]) {
                (Event::Witness(binder), [value]) if hae_package::is_derivation(&binder.sort) => {
                    answer.derivations.push(Witness { name: binder.sort.to_string().into(), value: value.clone() });
                }
                (Event::Witness(binder), [value]) => {
                    answer.witnesses.push(Witness { name: binder.name.clone(), value: value.clone() });
                }
                (Event::Choice(side), _) => answer.choices.push(*side),
                _ => {}
            }
        }
        Some(answer)
    }

    /// The parts of the answer of which the walk tested only some instances.
    pub fn untested(&self, program: &Program) -> Vec<Formula> {
        let parts = self.answer.iter().filter_map(|(signal, values)| match program.signal(*signal) {
            Event::Untested(open) => Some(fill(&open.formula, values)),
            _ => None,
        });
        parts.collect()
    }

    /// In order: the guesses made, the facts used, the witnesses of named theorems, and the changes of mind.
    pub fn observations<'a>(&'a self, program: &'a Program) -> impl ExactSizeIterator<Item = (&'a Event, &'a [Value])> {
        self.observed.iter().map(|(signal, values)| (program.signal(*signal), &values[..]))
    }

    /// Where an observed program last took an instance of a `forall`. After a raise, that is the instance that failed.
    /// It is `None` if the walk took it.
    pub fn last_instantiation<'p>(&self, program: &'p Program) -> Option<&'p Place> {
        match program.signal(self.flags.instantiation?) {
            Event::Instantiation(place) => place.as_ref(),
            _ => None,
        }
    }
}
