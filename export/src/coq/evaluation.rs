//! Closed terms and formulas. Coq's virtual machine evaluates them, but it does not remember results as the kernel
//! does. Where that would make it exponentially slower, as for Fibonacci numbers, each call gets a lemma. The
//! same goes where it would be stuck, on comparing the default value of an arbitrary sort with itself.

use std::convert::Infallible;
use std::mem;

use hae_kernel::{Budget, Expression, Formula, Head, Integer, Operator, Sort, Term, deep, evaluate, unfold_predicates};
use hae_package::{is_variable, variables_of};

use super::Result;
use super::code::{Code, apply, code};
use super::conversion::{Proof, then};
use super::expression::Reading;
use super::writer::{Costs, Writer};

/// A lemma costs Coq about as much as this many calls in its virtual machine.
const CALLS_FOR_A_LEMMA: u64 = 5000;

impl Writer {
    /// The value of a closed term.
    pub fn evaluation(&mut self, term: &Term) -> Result<(Term, Proof)> {
        if term.is_value() {
            return Ok((term.clone(), None));
        }
        if let Some(value) = self.costs.slow_value(term, &mut self.budget)? {
            return Ok((value.clone(), deep(|| self.evaluate_in_steps(term, &value))?));
        }
        let value = evaluate(term, &mut self.budget)?;
        let (sort, written) = (self.sort(term.sort())?, self.term(&value)?);
        Ok((value, Some(code!("(@eq_refl ", sort, " ", &written, " <: ", self.held(term)?, " = ", written, ")"))))
    }

    /// A proof that the test of a formula gives this verdict, where the formula computes to the `closed` one.
    pub fn verdict(&mut self, formula: &Formula, closed: &Formula, verdict: bool) -> Result<Code> {
        let unfolded = unfold_predicates(closed, &mut self.budget)?;
        let quick = self.costs.without_slow_terms(&unfolded, &mut self.budget)?;
        let verdict = if verdict { "true" } else { "false" };
        let computed = code!("(@eq_refl bool ", verdict, " <: Hae.held ", self.test(&quick)?, " = ", verdict, ")");
        Ok(match self.equivalence(formula, &quick, Reading::Truth)? {
            Some(same) => apply!(
                "eq_trans",
                apply!("Hae.same_verdict", self.decides(formula)?, self.decides(&quick)?, same),
                computed
            ),
            None => computed,
        })
    }

    /// A proof that an equation of closed terms is equivalent to its `verdict`, which is `true` or `false`.
    pub fn settled_equation(&mut self, left: &Term, right: &Term, verdict: &Formula) -> Result<Code> {
        let ((one, first), (other, second)) = (self.evaluation(left)?, self.evaluation(right)?);
        let (first, second) = (self.or_reflexivity(first, left)?, self.or_reflexivity(second, right)?);
        if *verdict.head() == Head::True {
            return Ok(apply!("Hae.Truth.same_true", apply!("eq_trans", first, apply!("eq_sym", second))));
        }
        let differ = self.bare(&Expression::negation(Expression::equal(one, other)), Reading::Truth)?;
        Ok(apply!("Hae.Truth.same_false", first, second, code!("(ltac:(discriminate) : ", differ, ")")))
    }

    fn evaluate_in_steps(&mut self, term: &Term, value: &Term) -> Result<Proof> {
        let (next, proof) = match (term.head(), term.parts()) {
            (Head::If, [condition, ..]) => {
                let verdict = *evaluate(condition, &mut self.budget)?.head() == Head::True;
                let proof = self.verdict(condition, condition, verdict)?;
                self.take_branch(term, verdict, proof)?
            }
            (Head::Let(_), [bound, body]) => (body.instantiate(std::slice::from_ref(bound)), None),
            (Head::Match, [subject, ..]) => {
                let (subject, proof) = self.evaluation(subject)?;
                self.take_arm(term, &subject, proof)?
            }
            (_, parts) => {
                let fixed = parameter_count(term);
                let operands = parts[fixed..].iter().map(|part| self.evaluation(part)).collect::<Result<Vec<_>>>()?;
                let (values, proofs): (Vec<_>, Vec<_>) = operands.into_iter().unzip();
                if proofs.iter().all(Option::is_none) {
                    return match term.head() {
                        Head::Call(_) => self.evaluated_call(term, value).map(Some),
                        _ => Ok(Some(
                            Code::from("Hae.small_power")
                                .apply(self.terms(parts)?.into_iter().chain(["eq_refl".into()])),
                        )),
                    };
                }
                let function = self.function(term)?;
                let next = term.with_parts(parts[..fixed].iter().cloned().chain(values).collect());
                (next, self.applied_to_equals(function, &parts[fixed..], proofs)?)
            }
        };
        Ok(then(proof, self.evaluation(&next)?.1))
    }

    /// The lemma that gives the value of a call on values.
    fn evaluated_call(&mut self, call: &Term, value: &Term) -> Result<Code> {
        let next = format!("the'value{}", self.costs.lemmas.len() + 1);
        let name = self.costs.lemmas.entry(call.clone()).or_insert_with(|| next.into()).text();
        self.once(name.into(), |writer, name| {
            let (body, unfolding) = writer.unfold(call)?;
            let outside = mem::replace(&mut writer.costs.is_in_lemma, true);
            let proof = then(unfolding, writer.evaluation(&body)?.1);
            writer.costs.is_in_lemma = outside;
            let statement = writer.bare(&Expression::equal(call.clone(), value.clone()), Reading::Truth)?;
            let proof = writer.or_reflexivity(proof, call)?;
            writer.declarations.push(code!("Lemma ", name, " : ", statement, ".\nProof. exact ", proof, ". Qed."));
            Ok(())
        })
    }
}

impl Costs {
    /// The value of a closed term, if lemmas would find it sooner than the virtual machine.
    fn slow_value(&mut self, term: &Term, budget: &mut Budget) -> Result<Option<Term>> {
        if !self.may_be_slow(term) {
            return Ok(None);
        }
        let (value, calls) = self.count(term, budget)?;
        let lemmas = if self.is_in_lemma { 1 } else { self.calls.len().max(100) };
        Ok((calls > CALLS_FOR_A_LEMMA * lemmas as u64).then_some(value))
    }

    /// A closed formula, with values for its slow closed terms, and verdicts for the equations that would be stuck.
    fn without_slow_terms(&mut self, formula: &Formula, budget: &mut Budget) -> Result<Formula> {
        formula.fold(
            |part, _| (*part.sort() != Sort::Prop).then(|| part.clone()),
            |part, mut parts, _| {
                if is_general_equation(part) && part.is_closed() {
                    let sides = parts.iter().map(|side| evaluate(side, budget)).collect::<std::result::Result<_, _>>();
                    let compared = part.with_parts(sides?);
                    if is_stuck(&compared) {
                        return Ok(evaluate(&compared, budget)?);
                    }
                }
                for term in parts.iter_mut().filter(|term| *term.sort() != Sort::Prop && term.is_closed()) {
                    *term = self.slow_value(term, budget)?.unwrap_or(term.clone());
                }
                Ok(part.with_parts(parts))
            },
        )
    }

    fn may_be_slow(&mut self, expression: &Expression) -> bool {
        let Ok(found) = expression.fold::<bool, Infallible>(
            |part, _| part.is_value().then_some(false),
            |part, parts, _| {
                let Head::Call(definition) = part.head() else {
                    return Ok(is_natural_power(part) || is_general_equation(part) || parts.contains(&true));
                };
                if !self.suspects.contains_key(definition) {
                    let is_suspect = definition.branches() || deep(|| self.may_be_slow(definition.body()));
                    self.suspects.insert(definition.clone(), is_suspect);
                }
                Ok(self.suspects[definition] || parts.contains(&true))
            },
        );
        found
    }

    /// The value of a closed expression, and how many calls it takes that may be slow. Those under a quantifier
    /// are not counted, since no lemma can stand for them.
    fn count(&mut self, expression: &Expression, budget: &mut Budget) -> Result<(Expression, u64)> {
        if !self.may_be_slow(expression) {
            return Ok((evaluate(expression, budget)?, 0));
        }
        deep(|| {
            let (next, calls) = match (expression.head(), expression.parts()) {
                (Head::Forall(_) | Head::Exists(_), _) => return Ok((evaluate(expression, budget)?, 0)),
                (Head::If | Head::And | Head::Or | Head::Implies | Head::Let(_) | Head::Match, [first, rest @ ..]) => {
                    let (value, calls) = self.count(first, budget)?;
                    let next = match (expression.head(), *value.head() == Head::True) {
                        (Head::If, verdict) => rest[usize::from(!verdict)].clone(),
                        (Head::And, false) | (Head::Or, true) => value,
                        (Head::Implies, false) => Expression::truth(true),
                        (Head::Let(_), _) => rest[0].instantiate(&[value]),
                        (Head::Match, _) => match hae_kernel::constructor_form(&value, budget)? {
                            Some((index, fields)) => rest[index].apply(&fields),
                            None => return Err(super::Error::Internal("a value has no constructor")),
                        },
                        _ => rest[0].clone(),
                    };
                    (next, calls)
                }
                (head, parts) => {
                    let (fixed, mut calls) = (parameter_count(expression), 0u64);
                    let mut values: hae_kernel::Parts = parts[..fixed].iter().cloned().collect();
                    for part in &parts[fixed..] {
                        let (value, more) = self.count(part, budget)?;
                        values.push(value);
                        calls = calls.saturating_add(more);
                    }
                    let applied = expression.with_parts(values);
                    let Head::Call(definition) = head else {
                        let own = if is_stuck(&applied) { u64::MAX } else { idle_multiplications(&applied) };
                        return Ok((evaluate(&applied, budget)?, calls.saturating_add(own)));
                    };
                    if !self.calls.contains_key(&applied) {
                        let (value, inner) = self.count(&definition.unfold(applied.parts(), budget)?, budget)?;
                        self.calls.insert(applied.clone(), (value, inner.saturating_add(1)));
                    }
                    let (value, inner) = self.calls[&applied].clone();
                    (value, calls.saturating_add(inner))
                }
            };
            let (value, more) = self.count(&next, budget)?;
            Ok((value, calls.saturating_add(more)))
        })
    }
}

fn is_general_equation(formula: &Expression) -> bool {
    *formula.head() == Head::Equal && !variables_of([formula.parts()[0].sort()]).is_empty()
}

/// Whether it is an equation of two values that both hold the default value of an arbitrary sort.
fn is_stuck(formula: &Expression) -> bool {
    let holds_default = |value: &Term| {
        let Ok(found) = value.fold::<bool, Infallible>(
            |part, _| is_variable(part.sort()).then_some(true),
            |_, parts, _| Ok(parts.contains(&true)),
        );
        found
    };
    is_general_equation(formula) && formula.parts().iter().all(holds_default)
}

fn is_natural_power(term: &Expression) -> bool {
    *term.head() == Head::Operator(Operator::Power) && *term.sort() == Sort::Nat
}

/// Coq's `N.pow` multiplies once for each unit of the exponent, even where the base is 0 or 1.
fn idle_multiplications(term: &Term) -> u64 {
    match term.parts().iter().map(Expression::head).collect::<Vec<_>>()[..] {
        [Head::Numeral(base, _), Head::Numeral(exponent, _)] if is_natural_power(term) && *base <= Integer::ONE => {
            u64::try_from(exponent).unwrap_or(u64::MAX)
        }
        _ => 0,
    }
}

/// How many of the parts are values of parameters, and not operands.
fn parameter_count(expression: &Expression) -> usize {
    if let Head::Call(definition) = expression.head() { definition.parameters().len() } else { 0 }
}
