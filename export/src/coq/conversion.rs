//! The kernel's computation, replayed as equations. Coq is left only substitution, `let`, predicates, and `match` on a
//! constructor, so it never has to find the way itself.

use hae_kernel::{
    Expression, Head, Integer, Operator, Recursion, Sort, Term, closed_form, convertible, deep, evaluate,
};

use super::code::{Code, apply, code};
use super::expression::kept_parts;
use super::matching::with_subject;
use super::writer::Writer;
use super::{Error, Result};

/// A proof that two things are the same, or nothing if Coq sees that by itself.
pub type Proof = Option<Code>;

/// Two equations in a row.
pub fn then(first: Proof, second: Proof) -> Proof {
    match (first, second) {
        (Some(first), Some(second)) => Some(apply!("eq_trans", first, second)),
        (first, second) => first.or(second),
    }
}

/// A `Nat` as `base + offset`, or as just the offset, with the proof that it is.
struct Offset {
    base: Option<Term>,
    offset: Integer,
    proof: Code,
}

impl Writer {
    /// A proof that two convertible terms are equal.
    pub fn equation(&mut self, left: &Term, right: &Term) -> Result<Code> {
        let proof = self.conversion(left, right)?;
        self.or_reflexivity(proof, left)
    }

    pub fn or_reflexivity(&mut self, proof: Proof, term: &Term) -> Result<Code> {
        match proof {
            Some(proof) => Ok(proof),
            None => Ok(apply!("@eq_refl", self.sort(term.sort())?, self.held(term)?)),
        }
    }

    /// Computes both sides, in the kernel's order, until they have the same head and convertible parts.
    pub fn conversion(&mut self, left: &Term, right: &Term) -> Result<Proof> {
        if left == right {
            return Ok(None);
        }
        self.grow(1)?;
        let (mut sides, mut proofs) = ([left.clone(), right.clone()], [None, None]);
        while self.scope.pointwise.is_none() && !self.alike(&sides[0], &sides[1])? {
            let first = usize::from(abbreviation_height(&sides[0]) < abbreviation_height(&sides[1]));
            let (side, (reduced, proof)) = match self.step(&sides[first])? {
                Some(step) => (first, step),
                None => {
                    (1 - first, self.step(&sides[1 - first])?.ok_or(Error::Internal("two terms are not convertible"))?)
                }
            };
            (sides[side], proofs[side]) = (reduced, then(proofs[side].take(), proof));
        }
        let middle = if sides[0] == sides[1] { None } else { deep(|| self.congruence(&sides[0], &sides[1]))? };
        let [forth, back] = proofs;
        Ok(then(then(forth, middle), back.map(|proof| apply!("eq_sym", proof))))
    }

    fn alike(&mut self, left: &Term, right: &Term) -> Result<bool> {
        if left.head() != right.head() || left.parts().len() != right.parts().len() {
            return Ok(false);
        }
        for (left, right) in left.parts().iter().zip(right.parts()) {
            if !convertible(left, right, &mut self.budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The step that [`hae_kernel::reduce`] takes, with its proof.
    fn step(&mut self, term: &Term) -> Result<Option<(Term, Proof)>> {
        deep(|| match (term.head(), term.parts()) {
            _ if term.is_value() => Ok(None),
            _ if term.is_closed() => self.evaluation(term).map(Some),
            (Head::Call(definition), parts) => {
                let unfolds = match definition.recursion() {
                    Recursion::None => true,
                    Recursion::Guarded(_) => return self.evaluate_once_closed(term),
                    Recursion::Structural(position) => hae_kernel::constructor_form(
                        &parts[definition.parameters().len() + position],
                        &mut self.budget,
                    )?
                    .is_some(),
                };
                unfolds.then(|| self.unfold(term)).transpose()
            }
            (Head::Let(_), [value, body]) => Ok(Some((body.instantiate(std::slice::from_ref(value)), None))),
            (Head::If, [condition, ..]) if let Some(closed) = closed_form(condition, &mut self.budget)? => {
                let verdict = *evaluate(&closed, &mut self.budget)?.head() == Head::True;
                let proof = self.verdict(condition, &closed, verdict)?;
                self.take_branch(term, verdict, proof).map(Some)
            }
            (Head::Match, [subject, ..]) if hae_kernel::constructor_form(subject, &mut self.budget)?.is_some() => {
                let (mut subject, mut proof) = (subject.clone(), None);
                while !is_constructor(&subject) {
                    let (reduced, step) = self.step(&subject)?.ok_or(Error::Internal("a match is stuck"))?;
                    (subject, proof) = (reduced, then(proof, step));
                }
                self.take_arm(term, &subject, proof).map(Some)
            }
            (Head::Operator(Operator::Add), _) if *term.sort() == Sort::Nat => {
                if hae_kernel::reduce(term, &mut self.budget)?.is_none() {
                    return Ok(None);
                }
                Ok(Some(match self.split_offset(term)? {
                    Offset { base: None, offset, proof } => (Expression::natural(offset), Some(proof)),
                    Offset { base: Some(base), offset, proof } if offset.is_zero() => {
                        let dropped = apply!("N.add_0_r", self.term(&base)?);
                        (base, then(Some(proof), Some(dropped)))
                    }
                    Offset { base: Some(base), offset, proof } => {
                        (Expression::binary(Operator::Add, base, Expression::natural(offset)), Some(proof))
                    }
                }))
            }
            (Head::Operator(_), _) => self.evaluate_once_closed(term),
            _ => Ok(None),
        })
    }

    /// The value of an application whose operands compute to closed terms.
    fn evaluate_once_closed(&mut self, term: &Term) -> Result<Option<(Term, Proof)>> {
        let Some(closed) = closed_form(term, &mut self.budget)? else { return Ok(None) };
        let (closing, (value, evaluation)) = (self.congruence(term, &closed)?, self.evaluation(&closed)?);
        Ok(Some((value, then(closing, evaluation))))
    }

    /// The body of a call.
    pub fn unfold(&mut self, call: &Term) -> Result<(Term, Proof)> {
        let Head::Call(definition) = call.head() else { return Err(Error::Internal("only a call unfolds")) };
        let proof = self.unfolding(definition)?.apply(self.terms(&kept_parts(definition, call.parts()))?);
        Ok((definition.unfold(call.parts(), &mut self.budget)?, Some(proof)))
    }

    /// A branch of a conditional, given the proof of its test's `verdict`.
    pub fn take_branch(&mut self, term: &Term, verdict: bool, proof: Code) -> Result<(Term, Proof)> {
        let (lemma, branches) = (if verdict { "Hae.if_true" } else { "Hae.if_false" }, &term.parts()[1..]);
        let proof = Code::from(lemma).apply(self.terms(branches)?.into_iter().chain([proof]));
        Ok((branches[usize::from(!verdict)].clone(), Some(proof)))
    }

    /// An arm of a `match`, given the proof that its subject equals a term that is made by a constructor.
    pub fn take_arm(&mut self, term: &Term, subject: &Term, proof: Proof) -> Result<(Term, Proof)> {
        let form = hae_kernel::constructor_form(subject, &mut self.budget)?;
        let (index, fields) = form.ok_or(Error::Internal("a match is stuck"))?;
        let view = match (subject.head(), subject.parts()) {
            (Head::Construct(..), _) => None,
            (Head::Numeral(..), _) => {
                let fields = self.terms(&fields)?;
                let shape = code!("(", self.pattern(&Sort::Nat, index, fields)?, ")");
                Some(apply!("Hae.view_numeral", self.term(subject)?, shape, "eq_refl"))
            }
            (_, [base, _]) if fields[0] == *base => Some(apply!("Hae.view_succ", self.term(base)?)),
            _ => {
                let parts = [subject.parts(), &fields[0].parts()[1..]].concat();
                Some(Code::from("Hae.view_offset").apply(self.terms(&parts)?.into_iter().chain(["eq_refl".into()])))
            }
        };
        let proof =
            if view.is_some() { then(proof.map(|proof| apply!("f_equal Hae.view", proof)), view) } else { proof };
        let proof = proof.map(|proof| self.under_match(term, proof)).transpose()?;
        Ok((term.parts()[index + 1].apply(&fields), then(proof, self.opening(&with_subject(term, subject))?)))
    }

    fn split_offset(&mut self, term: &Term) -> Result<Offset> {
        deep(|| match (term.head(), term.parts()) {
            (Head::Numeral(number, _), _) => {
                Ok(Offset { base: None, offset: number.clone(), proof: self.or_reflexivity(None, term)? })
            }
            (Head::Operator(Operator::Add), [left, right]) if !term.is_closed() => {
                let (left, right) = (self.split_offset(left)?, self.split_offset(right)?);
                let (lemma, base) = match (left.base, right.base) {
                    (Some(left), Some(right)) => {
                        ("Hae.offset_both", Some(Expression::binary(Operator::Add, left, right)))
                    }
                    (Some(left), None) => ("Hae.offset_left", Some(left)),
                    (None, Some(right)) => ("Hae.offset_right", Some(right)),
                    (None, None) => ("Hae.offset_only", None),
                };
                let offset = left.offset + right.offset;
                let proof = apply!(lemma, offset.to_string(), left.proof, right.proof, "eq_refl");
                Ok(Offset { base, offset, proof })
            }
            _ => match self.step(term)? {
                Some((reduced, step)) => {
                    let rest = self.split_offset(&reduced)?;
                    Ok(Offset {
                        proof: step.map_or(rest.proof.clone(), |step| apply!("eq_trans", step, &rest.proof)),
                        ..rest
                    })
                }
                None => {
                    let proof = apply!("Hae.offset_none", self.held(term)?);
                    Ok(Offset { base: Some(term.clone()), offset: Integer::ZERO, proof })
                }
            },
        })
    }
}

fn is_constructor(term: &Term) -> bool {
    match (term.head(), term.parts()) {
        (Head::Operator(Operator::Add), [_, last]) => {
            matches!(last.head(), Head::Numeral(offset, _) if !offset.is_zero())
        }
        (head, _) => matches!(head, Head::Construct(..) | Head::Numeral(..)),
    }
}

/// A later definition may unfold to an earlier one, but never the other way.
fn abbreviation_height(term: &Term) -> u64 {
    match term.head() {
        Head::Let(_) | Head::Match | Head::If => u64::MAX,
        Head::Call(definition) => definition.rank(),
        _ => 0,
    }
}
