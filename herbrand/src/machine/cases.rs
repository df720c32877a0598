//! The eliminations that may have to follow several paths.

use hae_kernel::{Binder, Bounded, Expression, Formula, Head, Law, Name, Rule, Side, Sort, Term};
use hae_kernel::{constructor_form, unfold_predicates};
use hae_sequent::build::hypothesis;

use super::path::Origin;
use super::rewriting::Equation;
use super::value::{Branches, Form, Matched, Next, Opened, Value};
use super::{Machine, Outcome};
use crate::error::{ILL_FORMED, Result};
use crate::shape::denied;
use crate::terms::{fields_of, simplified};
use crate::tree::Step;

/// The search for the least witness of a fact `exists i < count. D`.
#[derive(Clone)]
struct Search {
    fact: Value,
    /// `i < count /\ D`, with `i` loose.
    body: Formula,
    count: usize,
    next: Opened,
}

impl Machine {
    /// Takes `Left` with a decidable formula, and `Right` with its negation.
    pub(super) fn test(&mut self, formula: Formula, next: Branches) -> Outcome {
        let both = Expression::or(formula.clone(), Expression::negation(formula.clone()));
        let split = shared!([next], |machine, fact| machine.cases(fact, next));
        self.have(both, Rule::Law(Law::Decide, vec![formula], Vec::new()), Origin::Derived, split)
    }

    pub(super) fn cases(&mut self, either: Value, next: Branches) -> Outcome {
        if let Form::Choice(side, chosen) = either.form() {
            return self.step(|machine| next(machine, *side, chosen.clone()));
        }
        let (level, formula) = self.fact(&either)?;
        let [left, right] = formula.parts() else { return Err(ILL_FORMED) };
        for (side, part) in [(Side::Left, left), (Side::Right, right)] {
            let taken: Next = shared!([next], |machine, fact| next(machine, side, fact));
            if let Some(fact) = self.recall(part)? {
                return self.give(&taken, fact);
            }
            if self.truth(part)? == Some(true) {
                return self.have(part.clone(), Rule::Compute, Origin::Given, taken);
            }
        }
        // A test's positive side comes first, since that is the order in which a reader expects the candidates.
        let is_reversed = denied(left).is_some() && denied(right) == Some(left);
        let mut follow =
            |side: Side| self.suppose(side.choose((left, right)).clone(), |machine, fact| next(machine, side, fact));
        let (left, right) = match is_reversed {
            true => follow(Side::Right).and_then(|right| Ok((follow(Side::Left)?, right)))?,
            false => (follow(Side::Left)?, follow(Side::Right)?),
        };
        Ok(Step::Cases(self.kept(hypothesis(level))?, left, right).into())
    }

    pub(super) fn open(&mut self, some: Value, next: Opened) -> Outcome {
        if let Form::Witness(term, rest) = some.form() {
            return self.step(|machine| next(machine, term.clone(), rest.clone()));
        }
        let formula = unfold_predicates(&self.fact(&some)?.1, &mut self.budget)?;
        match self.range(&formula)? {
            Some(count) => self.search(Search { fact: some, body: formula.parts()[0].clone(), count, next }, 0),
            None => self.obtain(&some, next),
        }
    }

    /// How many instances a quantifier has, if its bound is a number.
    fn range(&mut self, quantified: &Formula) -> Result<Option<usize>> {
        let Some(Bounded { limit, inclusive, .. }) = Bounded::of(quantified) else { return Ok(None) };
        Ok(match simplified(limit, &mut self.budget)?.head() {
            Head::Numeral(limit, _) => Some(usize::try_from(limit + u8::from(inclusive)).unwrap_or(usize::MAX)),
            _ => None,
        })
    }

    /// Goes on with a new variable for the witness of a fact.
    fn obtain(&mut self, some: &Value, next: Opened) -> Outcome {
        let (level, formula) = self.fact(some)?;
        let binder = formula.head().binder().ok_or(ILL_FORMED)?;
        let variable = self.declare(binder.clone(), &formula);
        let instance = formula.parts()[0].instantiate(std::slice::from_ref(&variable));
        let rest = self.suppose(instance, |machine, fact| next(machine, variable, fact))?;
        self.forget(1);
        Ok(Step::Obtain(self.kept(hypothesis(level))?, binder.name.clone(), rest).into())
    }

    fn search(&mut self, search: Search, at: usize) -> Outcome {
        if at == search.count {
            let refute = shared!([search], |machine, variable, fact| machine.exclude(search, variable, fact, None, 0));
            return self.obtain(&search.fact, refute);
        }
        let tried = shared!([search], |machine, side, fact| match side {
            Side::Left => (search.next)(machine, Expression::natural(at), fact),
            Side::Right => machine.search(search, at + 1),
        });
        self.test(search.body.instantiate(&[Expression::natural(at)]), tried)
    }

    /// After a search that found nothing, the witness can be no number from `at` on. `above` says that it is no earlier one.
    fn exclude(&mut self, search: Search, witness: Term, fact: Value, above: Option<Value>, at: usize) -> Outcome {
        let unreachable: Next = shared!([], |_machine, _| Err(ILL_FORMED));
        if at == search.count {
            let refute = shared!([above, unreachable], |machine, range| {
                machine.infer(Expression::truth(false), &Vec::from_iter(above.iter().chain([&range])), unreachable)
            });
            return self.project(fact, Side::Left, refute);
        }
        let (number, formula) = (Expression::natural(at), Expression::equal(witness.clone(), Expression::natural(at)));
        let denial = Expression::negation(search.body.instantiate(std::slice::from_ref(&number)));
        let failed = self.recall(&denial)?.ok_or(ILL_FORMED)?;
        let refute: Next = shared!([search, formula, fact, failed, unreachable], |machine, equal| {
            let equation = Equation::new(&formula, hypothesis(Machine::level(&equal)?));
            let contradict = shared!([failed, unreachable], |machine, holds| machine.apply(failed, holds, unreachable));
            machine.rewrite(search.body, equation, fact, contradict)
        });
        let compared = shared!([search, witness, fact, above, formula, refute], |machine, side, order| match side {
            Side::Left => machine.infer(formula, &Vec::from_iter(above.iter().chain([&order])), refute),
            Side::Right => machine.exclude(search, witness, fact, Some(order), at + 1),
        });
        self.test(Expression::less_equal(witness, number), compared)
    }

    /// Follows each constructor that `subject` may have. Its fields are then terms in it, and no new variables.
    pub(super) fn take_apart(&mut self, subject: Term, next: Matched) -> Outcome {
        let sort = subject.sort();
        let case = |index: usize, fields: Vec<Term>| {
            let formula = Expression::equal(subject.clone(), sort.construct(index, &fields));
            let rest: Next = shared!([fields, next], |machine, equation| next(machine, index, fields, equation));
            (formula, rest)
        };
        if let Some((index, fields)) = constructor_form(&subject, &mut self.budget)? {
            let fields = fields.iter().map(|field| Ok(simplified(field, &mut self.budget)?));
            let (formula, rest) = case(index, fields.collect::<Result<_>>()?);
            return self.have(formula, Rule::Reflexivity, Origin::Derived, rest);
        }
        let mut cases = Vec::new();
        for index in 0..sort.constructor_count() {
            let (formula, rest) = case(index, fields_of(&subject, index));
            let parts: Vec<_> =
                sort.fields(index).into_iter().map(|it| self.declare(Binder::new("part", it), &formula)).collect();
            let supposed = Expression::equal(subject.clone(), sort.construct(index, &parts));
            let tree = self.suppose(supposed.clone(), |machine, fact| match sort {
                _ if parts.is_empty() => machine.give(&rest, fact),
                Sort::Nat => machine.infer(formula, &[&fact], rest),
                _ => {
                    let whole = Expression::bound(0, sort.clone());
                    let rebuilt = Expression::equal(whole.clone(), sort.construct(index, &fields_of(&whole, index)));
                    let back = Equation::new(&supposed, hypothesis(Machine::level(&fact)?)).reversed();
                    machine.have(formula, back.transport(&rebuilt, Rule::Reflexivity.into()), Origin::Derived, rest)
                }
            })?;
            self.forget(parts.len());
            cases.push((vec![Name::from("part"); parts.len()], tree));
        }
        Ok(Step::Match(subject, cases).into())
    }

    fn declare(&mut self, binder: Binder, origin: &Formula) -> Term {
        let variable = Expression::variable(self.variables.len(), binder.sort.clone());
        self.variables.push(binder);
        self.obtained.push(origin.clone());
        variable
    }

    fn forget(&mut self, count: usize) {
        self.variables.truncate(self.variables.len() - count);
        self.obtained.truncate(self.obtained.len() - count);
    }
}
