//! From values back to proofs: a function in a decidable formula is tested, and the answer becomes a disjunct.

use hae_kernel::{Derivation, Expression, Formula, Head, Law, Name, Rule, Side, Term, deep, unfold_predicates};
use hae_sequent::build::{clash, hypothesis};

use super::path::Origin;
use super::value::{Form, Next, Opened, Value};
use super::{Instance, Machine, Outcome};
use crate::error::{Error, ILL_FORMED, Result};
use crate::shape::has_witness;
use crate::terms::simplified;
use crate::tree::Step;

impl Machine {
    /// Ends the path with a value of the answer.
    pub(super) fn conclude(&mut self, answer: Formula, value: Value) -> Outcome {
        let finish = shared!([answer], |machine, settled| {
            let mut witnesses = Vec::new();
            let (formula, proof) = machine.instance(&answer, &settled, &mut witnesses)?;
            let (formula, count) = (simplified(&formula, &mut machine.budget)?, machine.instances.len());
            let number = *machine.instances.entry(Instance { witnesses, formula }).or_insert(count);
            Ok(Step::Disjunct(number, machine.kept(proof)?).into())
        });
        self.settle(&answer, value, true, finish)
    }

    /// The formula at the witnesses of a settled value, and its proof. Of a disjunction with a witness, it has one side.
    fn instance(
        &mut self,
        formula: &Formula,
        value: &Value,
        witnesses: &mut Vec<(Name, Term)>,
    ) -> Result<(Formula, Derivation)> {
        if !has_witness(formula, &mut self.budget)? {
            return Ok((formula.clone(), value.proof(&mut self.budget)?.ok_or(ILL_FORMED)?));
        }
        let formula = self.exposed(formula)?;
        deep(|| match (value.form(), formula.head(), formula.parts()) {
            (Form::Pair(one, other), _, [left, right]) => {
                let ((left, one), (right, other)) =
                    (self.instance(left, one, witnesses)?, self.instance(right, other, witnesses)?);
                Ok((Expression::and(left, right), Rule::AndIntroduction(one, other).into()))
            }
            (Form::Choice(side, chosen), _, [left, right]) => {
                self.instance(side.choose((left, right)), chosen, witnesses)
            }
            (Form::Witness(term, rest), Head::Exists(binder), [body]) => {
                let symbols = self.variables.len() - self.obtained.len();
                if let Some(position) = term.variable_range().checked_sub(symbols + 1) {
                    let (existential, variables) = (self.obtained[position].clone(), self.variables.clone());
                    return Err(Error::NoTerm { witness: binder.name.clone(), existential, variables });
                }
                witnesses
                    .extend((!hae_package::is_derivation(&binder.sort)).then(|| (binder.name.clone(), term.clone())));
                self.instance(&body.instantiate(std::slice::from_ref(term)), rest, witnesses)
            }
            _ => Err(ILL_FORMED),
        })
    }

    /// Goes on with a value of `formula` that has no function in it, and with `opens`, no fact that hides a witness.
    ///
    /// A function may rest on a guess, so it is tried wherever its formula could be false.
    pub(super) fn settle(&mut self, formula: &Formula, value: Value, opens: bool, next: Next) -> Outcome {
        if matches!(value.form(), Form::Fact(_)) && !(opens && has_witness(formula, &mut self.budget)?) {
            return self.give(&next, value);
        }
        let formula = self.exposed(formula)?;
        self.step(|machine| match (formula.head(), formula.parts()) {
            (Head::And, [left, right]) => {
                let second: Next = shared!([right, value, next], |machine, one| {
                    let pair: Next = shared!([one, next], |machine, other| machine.give(&next, Form::Pair(one, other)));
                    machine.project(
                        value,
                        Side::Right,
                        shared!([right, pair], |machine, it| machine.settle(&right, it, opens, pair)),
                    )
                });
                machine.project(
                    value,
                    Side::Left,
                    shared!([left, second], |machine, it| machine.settle(&left, it, opens, second)),
                )
            }
            (Head::Or, [left, right]) => {
                let branch = shared!([left, right, next], |machine, side, chosen| {
                    let choose = shared!([next], |machine, chosen| machine.give(&next, Form::Choice(side, chosen)));
                    machine.settle(&Side::choose(side, (left, right)), chosen, opens, choose)
                });
                machine.cases(value, branch)
            }
            (Head::Exists(_), [body]) => {
                let opened = shared!([body, next], |machine, term: Term, rest| {
                    let instance = body.instantiate(std::slice::from_ref(&term));
                    let pack = shared!([term, next], |machine, rest| machine.give(&next, Form::Witness(term, rest)));
                    machine.settle(&instance, rest, opens, pack)
                });
                machine.open(value, opened)
            }
            (Head::Implies, _) => machine.settle_implication(formula.clone(), value, next),
            (Head::Forall(_), _) => {
                let unfolded = unfold_predicates(&formula, &mut machine.budget)?;
                machine.settle_universal(unfolded, value, next)
            }
            _ => Err(ILL_FORMED),
        })
    }

    fn settle_implication(&mut self, formula: Formula, function: Value, next: Next) -> Outcome {
        let weaken: Next = shared!([formula, next], |machine, settled| {
            let proof = Value::proof(&settled, &mut machine.budget)?.ok_or(ILL_FORMED)?;
            machine.have(formula, Rule::ImpliesIntroduction("premise".into(), proof), Origin::Derived, next)
        });
        let tested = shared!([formula, function, weaken, next], |machine, side, fact| {
            if side == Side::Left {
                let rest =
                    shared!([formula, weaken], |machine, it| machine.settle(&formula.parts()[1], it, false, weaken));
                return machine.apply(function, fact, rest);
            }
            let absurd = clash(hypothesis(Machine::level(&fact)?), hypothesis(machine.known.len()));
            machine.have(formula, Rule::ImpliesIntroduction("premise".into(), absurd), Origin::Derived, next)
        });
        self.test(formula.parts()[0].clone(), tested)
    }

    /// For a bounded `forall`. Where it has a counterexample, the function must go back on a guess, or end in a contradiction.
    fn settle_universal(&mut self, formula: Formula, function: Value, next: Next) -> Outcome {
        let (Some(binder), [range, body]) = (formula.head().binder(), formula.parts()[0].parts()) else {
            return Err(ILL_FORMED);
        };
        let fails =
            Expression::exists(binder.clone(), Expression::and(range.clone(), Expression::negation(body.clone())));
        let refute: Opened = shared!([function], |machine, term, both| {
            let with_denial = shared!([function, term, both], |machine, denial: Value| {
                let unreachable: Next = shared!([], |_machine, _| Err(ILL_FORMED));
                let deny: Next = shared!([denial, unreachable], |machine, it| machine.apply(denial, it, unreachable));
                let with_instance = shared!([both, deny], |machine, instance: Value| {
                    machine.project(
                        both,
                        Side::Left,
                        shared!([instance, deny], |machine, it| machine.apply(instance, it, deny)),
                    )
                });
                machine.instantiate(function, term, with_instance)
            });
            machine.project(both, Side::Right, with_denial)
        });
        let tested = shared!([formula, binder, body, refute, next], |machine, side, fact| {
            if side == Side::Left {
                return machine.open(fact, refute);
            }
            let (variable, depth) = (Expression::variable(machine.variables.len(), binder.sort), machine.known.len());
            let decided = Rule::Law(Law::Decide, vec![body.instantiate(std::slice::from_ref(&variable))], Vec::new());
            let found = Rule::ExistsIntroduction(
                variable,
                Rule::AndIntroduction(hypothesis(depth), hypothesis(depth + 1)).into(),
            );
            let absurd = clash(hypothesis(Machine::level(&fact)?), found.into());
            let cases =
                Rule::OrElimination(decided.into(), ("holds".into(), hypothesis(depth + 1)), ("fails".into(), absurd));
            let proof =
                Rule::ForallIntroduction(binder.name, Rule::ImpliesIntroduction("range".into(), cases.into()).into());
            machine.have(formula, proof, Origin::Derived, next)
        });
        self.test(fails, tested)
    }
}
