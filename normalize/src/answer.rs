//! Reads witnesses and choices off the introductions that end a derivation.

use hae_kernel::{Head, Name, Side, Term};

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
    /// Reads the answer, and writes each witness into the derivation as its value.
    pub(crate) fn answer(&self) -> Result<Answer, Error> {
        let (mut answer, mut waiting) = (Answer::default(), vec![(self.root.clone(), self.conclusion.clone())]);
        // Only the connectives and the names of the formula matter, so its variables are left loose.
        while let Some((proof, formula)) = waiting.pop() {
            let (proof, formula) = (proof.resolved(), self.expose(formula)?);
            let inference = proof.inference();
            let part =
                |premise: usize, part: usize| (inference.premise(premise).clone(), formula.parts()[part].clone());
            match (&inference.kind, formula.head()) {
                (Kind::AndIntroduction, Head::And) => waiting.extend([part(1, 1), part(0, 0)]),
                (Kind::OrIntroduction(side), Head::Or) => {
                    answer.choices.push(*side);
                    waiting.push(part(0, side.choose((0, 1))));
                }
                (Kind::ExistsIntroduction, Head::Exists(binder)) => {
                    let mut evaluated = Inference::clone(&inference);
                    evaluated.terms[0] = self.simplify(&inference.terms[0])?;
                    answer.witnesses.push((binder.name.clone(), evaluated.terms[0].clone()));
                    proof.overwrite(Proof::new(proof.same_conclusion(), evaluated));
                    waiting.push(part(0, 0));
                }
                _ => {}
            }
        }
        Ok(answer)
    }
}
