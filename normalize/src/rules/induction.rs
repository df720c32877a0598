//! Case analysis and the three inductions.

use hae_kernel::{Binder, Expression, Head, Integer, Sort, Term, constructor_form, deep};
use hae_sequent::holds_below;

use crate::graph::{Identity, Inference, Kind, Premise, Proof, Symbol, Value};
use crate::reducer::{Contraction, Reducer, instance};
use crate::{Error, Reduction};

impl Reducer<'_> {
    /// A `match` on a constructor is its case, in which the equation holds by computation.
    pub(super) fn reduce_match(&self, inference: &Inference) -> Result<Contraction, Error> {
        let subject = &inference.terms[0];
        let Some((constructor, fields)) = self.take_apart(subject)? else { return Ok(None) };
        let equation = Expression::equal(subject.clone(), subject.sort().construct(constructor, &fields));
        let equation = Value::Proof(inference.place.infer(equation, Kind::Reflexivity, [], []));
        let values = fields.into_iter().map(Value::Term).chain([equation]);
        Ok(Some((Reduction::Match, inference.premises[constructor].instantiate(values))))
    }

    /// An induction at a constructor is its case, with the induction at each smaller field for a hypothesis.
    pub(super) fn reduce_induction(&self, induction: &Proof, main: &Term) -> Result<Contraction, Error> {
        let Some((constructor, fields)) = self.take_apart(main)? else { return Ok(None) };
        let (inference, universal) = (induction.inference(), self.expose(induction.conclusion())?);
        if let ([predecessor], Sort::Nat) = (&fields[..], main.sort()) {
            self.expect_room_to_unroll(&inference.premises[constructor], predecessor)?;
        }
        let hypotheses = fields.iter().filter(|field| field.sort() == main.sort()).map(|field| {
            Value::Proof(inference.place.specialize(instance(&universal, field), induction.clone(), field.clone()))
        });
        let values = fields.iter().cloned().map(Value::Term).chain(hypotheses);
        let reduction = if *main.sort() == Sort::Nat { Reduction::Induction } else { Reduction::DataInduction };
        Ok(Some((reduction, inference.premises[constructor].instantiate(values))))
    }

    /// Refuses at once an induction that is sure to unroll further than there are steps left.
    fn expect_room_to_unroll(&self, step: &Premise, number: &Term) -> Result<(), Error> {
        let left = Integer::from(self.options.max_steps - self.counts.total);
        let is_too_far = matches!(number.head(), Head::Numeral(number, _) if *number > left);
        if is_too_far && waits_for(&step.proof, &mut vec![step.binds[1].identity]) {
            return Err(Error::StepLimit(self.options.max_steps));
        }
        Ok(())
    }

    fn take_apart(&self, term: &Term) -> Result<Option<(usize, Vec<Term>)>, Error> {
        let term = self.simplify(term)?;
        // Showing the constructor may evaluate what simplifying has left.
        if !term.is_value() && !matches!(term.head(), Head::Construct(..)) {
            self.expect_defined(&term)?;
        }
        Ok(constructor_form(&term, &mut self.budget())?)
    }

    /// A complete induction at a number `n` is its step, with `fun m, below => (a guarded call)` for the hypothesis.
    ///
    /// All unfoldings at one number are the same derivation, so they are one node.
    pub(super) fn reduce_complete_induction(&mut self, induction: &Proof, main: &Term) -> Result<Contraction, Error> {
        let number = self.simplify(main)?;
        if !number.is_value() {
            return Ok(None);
        }
        let key = (induction.address(), number.clone());
        if let Some((_, unfolding)) = self.unfoldings.get(&key) {
            return Ok(Some((Reduction::CompleteInduction, unfolding.resolved())));
        }
        let (inference, universal) = (induction.inference(), self.expose(induction.conclusion())?);
        let (place, binder) = (inference.place, Binder::new("m", Sort::Nat));
        let earlier = holds_below(&universal, number.clone());

        let smaller = Symbol::variable(&binder);
        let implication = instance(&earlier, &smaller.term());
        let call = place.discharge(None, implication.parts()[0].clone(), |below| {
            let (terms, premises) = ([smaller.term(), number.clone()], [induction.clone().into(), below.into()]);
            place.infer(implication.parts()[1].clone(), Kind::GuardedCall, terms, premises)
        });
        let proof = place.infer(implication, Kind::ImpliesIntroduction, [], [call]);
        let hypothesis = place.infer(earlier, Kind::ForallIntroduction, [], [Premise { binds: vec![smaller], proof }]);

        let unfolding = inference.premises[0].instantiate([Value::Term(number), Value::Proof(hypothesis)]);
        self.unfoldings.insert(key, (induction.clone(), unfolding.clone()));
        Ok(Some((Reduction::CompleteInduction, unfolding)))
    }

    /// A call at `m` from `n` unfolds only if `m < n` is true. Under a false assumption it would unfold for ever.
    pub(super) fn reduce_guarded_call(&mut self, redex: &Proof, call: &Inference) -> Result<Contraction, Error> {
        let guard = Expression::less(self.simplify(&call.terms[0])?, call.terms[1].clone());
        if !guard.parts()[0].is_value() {
            return Ok(None);
        }
        if self.holds(&guard)? {
            return self.reduce_complete_induction(&call.premise(0).resolved(), &guard.parts()[0]);
        }
        let contradiction = call.place.refute(&guard, call.premise(1).clone());
        Ok(Some((Reduction::Guard, call.place.absurd(redex.same_conclusion(), contradiction))))
    }
}

/// Whether one of `assumptions` is at the head of the derivation, whatever is put for its variables.
fn waits_for(proof: &Proof, assumptions: &mut Vec<Identity>) -> bool {
    let inference = proof.inference();
    deep(|| match inference.kind {
        Kind::Assumption(identity) => assumptions.contains(&identity),
        Kind::Have => {
            if waits_for(inference.premise(0), assumptions) {
                assumptions.push(inference.premises[1].binds[0].identity);
            }
            waits_for(inference.premise(1), assumptions)
        }
        _ => inference.major().is_some_and(|major| waits_for(major, assumptions)),
    })
}
