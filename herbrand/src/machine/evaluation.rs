//! The rules, as steps of a run. Evaluation is by value, and from left to right.

use std::rc::Rc;

use hae_extract::Place;
use hae_kernel::{Derivation, Expression, Head, Rule, Side, Term, Theorem, constructor_form};
use hae_sequent::build::hypothesis;
use hae_sequent::{Sequent, children_mut};
use hashbrown::HashMap;

use super::path::Origin;
use super::rewriting::Equation;
use super::value::{Environment, Form, Matched, Next, Value};
use super::{Machine, Outcome};
use crate::derivations::Copier;
use crate::error::{Error, ILL_FORMED, Result};
use crate::shape::Shape;
use crate::terms::simplified;

/// A step of a derivation, with the values of its context.
#[derive(Clone)]
struct Code {
    sequent: Sequent,
    environment: Environment,
}

/// The rest of the run, after several values have been computed.
type Gathered = Rc<dyn Fn(&mut Machine, Vec<Value>) -> Outcome>;

/// Computes the value with some number.
type Each = Rc<dyn Fn(&mut Machine, usize, Next) -> Outcome>;

impl Machine {
    pub(super) fn cite(&mut self, theorem: &Theorem, values: Vec<Expression>, next: Next) -> Outcome {
        self.run(Code { sequent: Sequent::of(theorem)?, environment: Environment::new(theorem.clone(), values) }, next)
    }

    fn premise(&mut self, code: &Code, position: usize, next: Next) -> Outcome {
        self.enter(code, position, [], [], next)
    }

    /// Runs a premise, with these values for what the rule binds in it.
    fn enter(
        &mut self,
        Code { sequent, environment }: &Code,
        position: usize,
        terms: impl IntoIterator<Item = Term>,
        values: impl IntoIterator<Item = Value>,
        next: Next,
    ) -> Outcome {
        let formulas = sequent.premises()[position].hypotheses.iter().map(|(_, formula)| formula.clone());
        let environment = environment.with(terms, values.into_iter().zip(formulas));
        let sequent = sequent.premise_within(position, &mut self.budget)?;
        self.run(Code { sequent, environment }, next)
    }

    fn run(&mut self, code: Code, next: Next) -> Outcome {
        self.step(|machine| match (machine.copy(&code)?, code.sequent.rule()) {
            (Some(proof), Rule::ForallElimination(..) | Rule::ImpliesElimination(..) | Rule::Theorem(..)) => {
                machine.have_conclusion(&code, proof, Origin::Given, next)
            }
            (Some(proof), _) => machine.have_conclusion(&code, proof, Origin::Derived, next),
            (None, _) => machine.run_by_rule(code, next),
        })
    }

    fn run_by_rule(&mut self, code: Code, next: Next) -> Outcome {
        let environment = &code.environment;
        let after_first: Next = match code.sequent.rule() {
            Rule::Hypothesis(level) => {
                return self.give(&next, environment.hypotheses.get(*level).ok_or(ILL_FORMED)?.0.clone());
            }
            Rule::Theorem(theorem, values) => {
                let values = values.iter().map(|value| self.put(&code, value)).collect::<Result<_>>()?;
                return self.cite(theorem, values, next);
            }
            Rule::ExcludedMiddle(_) => {
                let both = environment.formula(code.sequent.conclusion(), &mut self.budget)?;
                let choose = shared!([next], |machine, side, value| machine.give(&next, Form::Choice(side, value)));
                return self.guess(&both.parts()[0], &both.parts()[1], choose);
            }
            Rule::Truth | Rule::Reflexivity | Rule::Compute | Rule::Law(..) | Rule::Arithmetic(..) => {
                let each = shared!([code], |machine, position, next| machine.premise(&code, position, next));
                let conclude = shared!([code, next], |machine, facts| machine.atomic_rule(&code, facts, next));
                return self.gather(code.sequent.premises().len(), Vec::new(), each, conclude);
            }
            Rule::ImpliesIntroduction(..) => {
                let body = shared!([code], |machine, value, next| machine.enter(&code, 0, [], [value], next));
                return self.give(&next, Form::Implication(body));
            }
            Rule::ForallIntroduction(..) => {
                let body = shared!([code], |machine, term: Term, next: Next| machine.enter(&code, 0, [term], [], next));
                return self.give(&next, Form::Universal(body));
            }
            Rule::Induction(_) | Rule::CompleteInduction(..) => {
                let body = shared!([code], |machine, term: Term, next: Next| machine.induction(code, term, next));
                return self.give(&next, Form::Universal(body));
            }
            Rule::Match(subject, _) => {
                let subject = self.term(&code, subject)?;
                let case: Matched = shared!([code, next], |machine, index, fields, equation| {
                    machine.enter(&code, index, fields, [equation], next)
                });
                return self.take_apart(subject, case);
            }
            Rule::Stated(..) => next,
            Rule::Absurdity(_) => shared!([], |machine, fact| machine.absurd(hypothesis(Machine::level(&fact)?))),
            Rule::Have(..) => shared!([code, next], |machine, value| machine.enter(&code, 1, [], [value], next)),
            Rule::AndIntroduction(..) => shared!([code, next], |machine, left: Value| {
                machine.premise(
                    &code,
                    1,
                    shared!([left, next], |machine, right| machine.give(&next, Form::Pair(left, right))),
                )
            }),
            &Rule::OrIntroduction(side, _) => {
                shared!([next], |machine, value| machine.give(&next, Form::Choice(side, value)))
            }
            Rule::ExistsIntroduction(term, _) => {
                let term = self.term(&code, term)?;
                shared!([term, next], |machine, value| machine.give(&next, Form::Witness(term, value)))
            }
            &Rule::AndElimination(side, _) => shared!([next], |machine, pair| machine.project(pair, side, next)),
            Rule::ImpliesElimination(..) => shared!([code, next], |machine, function| {
                machine.premise(
                    &code,
                    1,
                    shared!([function, next], |machine, value| machine.apply(function, value, next)),
                )
            }),
            Rule::ForallElimination(_, term) => {
                let term = self.term(&code, term)?;
                shared!([term, next], |machine, function| machine.instantiate(function, term, next))
            }
            Rule::OrElimination(..) => shared!([code, next], |machine, either| {
                let branch = shared!([code, next], |machine, side, value| {
                    machine.enter(&code, Side::choose(side, (1, 2)), [], [value], next)
                });
                machine.cases(either, branch)
            }),
            Rule::ExistsElimination(..) => shared!([code, next], |machine, some| {
                machine.open(
                    some,
                    shared!([code, next], |machine, term, value| machine.enter(&code, 1, [term], [value], next)),
                )
            }),
            Rule::Rewrite(motive, ..) => {
                let body = self.put(&code, motive)?.under_lambdas().clone();
                let formula = environment.formula(&code.sequent.premises()[0].formula, &mut self.budget)?;
                shared!([code, body, formula, next], |machine, fact| {
                    let equation = Equation::new(&formula, machine.stating(&formula, &fact)?.ok_or(ILL_FORMED)?);
                    let rewrite =
                        shared!([body, equation, next], |machine, value| machine.rewrite(body, equation, value, next));
                    machine.premise(&code, 1, rewrite)
                })
            }
        };
        self.premise(&code, 0, after_first)
    }

    /// The derivation as it stands, if running it could tell nothing. That would follow all the cases of its tactics.
    fn copy(&mut self, Code { sequent, environment }: &Code) -> Result<Option<Derivation>> {
        if matches!(sequent.rule(), Rule::Hypothesis(_))
            || matches!(sequent.conclusion().head(), Head::Exists(_) | Head::Or)
        {
            return Ok(None);
        }
        let (depth, mut proofs) = (environment.hypotheses.len(), HashMap::new());
        let Some(used) = self.survey.uses(sequent.derivation(), depth, &mut self.budget)? else { return Ok(None) };
        if !Shape::Universal.fits(&environment.formula(sequent.conclusion(), &mut self.budget)?, &mut self.budget)? {
            return Ok(None);
        }
        for &level in used.iter() {
            self.budget.spend(depth - level)?;
            let (value, formula) = environment.hypotheses.get(level).ok_or(ILL_FORMED)?;
            let formula = environment.formula(formula, &mut self.budget)?;
            let Some(proof) = self.stating(&formula, value)? else { return Ok(None) };
            proofs.insert(level, proof);
        }
        let (hypotheses, variables) = (self.known.len(), self.variables.len());
        let proof = |level| proofs.get(&level).cloned().unwrap_or_else(|| hypothesis(level - depth + hypotheses));
        let put = |expression: &Expression, budget: &mut _| environment.put(expression, variables, budget);
        Ok(Some(Copier::copy(sequent.derivation(), &proof, &put, &mut self.budget)?))
    }

    /// A rule whose premises are atoms, on their values.
    fn atomic_rule(&mut self, code: &Code, facts: Vec<Value>, next: Next) -> Outcome {
        let mut rule = code.sequent.rule().clone();
        for expression in children_mut(&mut rule).expressions {
            *expression = self.put(code, expression)?;
        }
        for ((child, premise), fact) in
            children_mut(&mut rule).premises.into_iter().zip(code.sequent.premises()).zip(&facts)
        {
            let formula = code.environment.formula(&premise.formula, &mut self.budget)?;
            *child.derivation = self.stating(&formula, fact)?.ok_or(ILL_FORMED)?;
        }
        self.have_conclusion(code, rule.into(), Origin::Derived, next)
    }

    fn induction(&mut self, code: Code, term: Term, next: Next) -> Outcome {
        if let Rule::CompleteInduction(..) = code.sequent.rule() {
            if !term.is_value() {
                return Err(self.symbolic(&code, term));
            }
            let at = shared!([code], |machine, smaller: Term, next: Next| {
                let given_less = shared!([code, smaller], |machine, _, next| machine.induction(code, smaller, next));
                machine.give(&next, Form::Implication(given_less))
            });
            return self.enter(&code, 0, [term], [Form::Universal(at).into()], next);
        }
        let Some((index, fields)) = constructor_form(&term, &mut self.budget)? else {
            return Err(self.symbolic(&code, term));
        };
        let fields = fields.iter().map(|field| Ok(simplified(field, &mut self.budget)?)).collect::<Result<Vec<_>>>()?;
        let smaller: Vec<Term> = fields.iter().filter(|field| field.sort() == term.sort()).cloned().collect();
        let each: Each =
            shared!([code, smaller], |machine, at, next| machine.induction(code, smaller[at].clone(), next));
        let case: Gathered =
            shared!([code, fields, next], |machine, values| machine.enter(&code, index, fields, values, next));
        self.gather(smaller.len(), Vec::new(), each, case)
    }

    fn symbolic(&self, Code { sequent, environment }: &Code, term: Term) -> Error {
        let place = Place { theorem: environment.theorem.clone(), mark: sequent.derivation().mark() };
        Error::SymbolicInduction { place, term, variables: self.variables.clone() }
    }

    /// Computes values in turn, until there are `count`.
    fn gather(&mut self, count: usize, values: Vec<Value>, each: Each, next: Gathered) -> Outcome {
        self.budget.spend(values.len())?;
        if values.len() == count {
            return next(self, values);
        }
        let add = shared!([values, each, next], |machine, value| machine.gather(
            count,
            [values, vec![value]].concat(),
            each,
            next
        ));
        self.step(|machine| each(machine, values.len(), add))
    }

    fn have_conclusion(&mut self, code: &Code, proof: Derivation, origin: Origin, next: Next) -> Outcome {
        let formula = code.environment.formula(code.sequent.conclusion(), &mut self.budget)?;
        self.have(formula, proof, origin, next)
    }

    fn put(&mut self, code: &Code, expression: &Expression) -> Result<Expression> {
        Ok(code.environment.put(expression, 0, &mut self.budget)?)
    }

    fn term(&mut self, code: &Code, term: &Term) -> Result<Term> {
        Ok(simplified(&self.put(code, term)?, &mut self.budget)?)
    }
}
