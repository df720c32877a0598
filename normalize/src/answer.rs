//! Reads witnesses and choices off the introductions that end a derivation.

use hae_kernel::{Delayed, Head, Name, Side, Term};

use crate::Error;
use crate::graph::{Inference, Kind, Proof};
use crate::reducer::Reducer;

/// What a derivation gives outside any `forall` or `->`, from left to right.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Answer {
    /// Each with the name that the statement gives it. A closed one is a value.
    pub witnesses: Vec<(Name, Term)>,
    pub choices: Vec<Side>,
}

impl Reducer<'_> {
    /// Reads the answer. Up to computation it changes nothing, but it writes each witness as its value, and each axiom
    /// as the statement has it.
    pub(crate) fn answer(&self) -> Result<Answer, Error> {
        let mut answer = Answer::default();
        let mut waiting = vec![(self.root.clone(), Delayed::from(self.conclusion.clone()))];
        while let Some((proof, folded)) = waiting.pop() {
            let (proof, formula) = (proof.resolved(), folded.clone().expose(&mut self.budget())?);
            let inference = proof.inference();
            let premise = |position: usize| inference.premise(position).clone();
            match (&inference.kind, formula.head(), formula.sides()) {
                (Kind::AndIntroduction, _, Some((left, right))) => {
                    waiting.extend([(premise(1), right), (premise(0), left)])
                }
                (Kind::OrIntroduction(side), _, Some(sides)) => {
                    answer.choices.push(*side);
                    waiting.push((premise(0), side.choose(sides)));
                }
                (Kind::ExistsIntroduction, Head::Exists(binder), _) => {
                    let (mut evaluated, witness) = (Inference::clone(&inference), self.simplify(&inference.terms[0])?);
                    evaluated.terms[0] = witness.clone();
                    proof.overwrite(Proof::new(proof.same_conclusion(), evaluated));
                    waiting.extend(formula.open(witness.clone()).map(|instance| (premise(0), instance)));
                    answer
                        .witnesses
                        .extend((!hae_package::is_derivation(&binder.sort)).then(|| (binder.name.clone(), witness)));
                }
                (Kind::Compute, ..)
                    if let stated = folded.force()
                        && stated.is_closed() =>
                {
                    proof.overwrite(inference.place.compute(stated));
                }
                _ => {}
            }
        }
        Ok(answer)
    }
}
