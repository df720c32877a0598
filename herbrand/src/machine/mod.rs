//! A whole run: from a theorem to the theorem of its instances.

/// A closure that may be called many times, with copies of the named variables at each call.
macro_rules! shared {
    ([$($name:ident),*], |$machine:ident $(, $argument:tt $(: $type:ty)?)*| $body:expr) => {{
        $(let $name = $name.clone();)*
        std::rc::Rc::new(move |$machine: &mut Machine $(, $argument $(: $type)?)*| -> Outcome {
            $(#[allow(unused_variables)] let $name = $name.clone();)*
            $body
        })
    }};
}

mod answer;
mod cases;
mod classical;
mod elimination;
mod evaluation;
mod path;
mod rewriting;
mod value;

use std::convert::Infallible;

use hae_extract::driver::{Lead, Signature};
use hae_kernel::{Binder, Budget, Derivation, Expression, Formula, Head, Limits, Name, Parameter, Rule, Term, Theorem};
use hae_sequent::build::hypothesis;
use hae_sequent::{abstracted, replace_variables};
use hashbrown::HashMap;

use self::path::{Known, Origin};
use self::value::{Next, Value};
use crate::derivations::Survey;
use crate::error::{Error, Result};
use crate::shape::Shape;
use crate::terms::simplified;
use crate::tree::{Assembler, Tree};

#[derive(Clone, Copy)]
pub struct Options {
    /// For the run, and again for the kernel's check of the result.
    pub limits: Limits,
    /// Whether a proof of a formula without witnesses is kept as it stands even if it has an induction.
    pub keeps_inductions: bool,
}

/// The answer at some witnesses, which are terms over the symbols.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Instance {
    pub witnesses: Vec<(Name, Term)>,
    pub formula: Formula,
}

pub struct Disjunction {
    /// The arguments that were left open.
    pub symbols: Vec<Binder>,
    /// In the order in which they were found.
    pub instances: Vec<Instance>,
    /// For all values of the symbols, under the hypotheses, one of the instances holds. It has no `em`.
    pub theorem: Theorem,
}

type Outcome = Result<Tree>;

struct Machine {
    /// The symbols, and then the variables that the present path has obtained.
    variables: Vec<Binder>,
    /// For each of the latter, the formula that it is the witness of.
    obtained: Vec<Formula>,
    /// The hypotheses of the present path, by level.
    known: Vec<Known>,
    instances: HashMap<Instance, usize>,
    survey: Survey,
    budget: Budget,
}

/// Runs `theorem`, with `values` for its parameters. An argument that is `None` or missing stays a symbol.
pub fn disjunction(
    theorem: &Theorem,
    values: &[Expression],
    arguments: &[Option<Term>],
    options: Options,
) -> Result<Disjunction> {
    let mut budget = Budget::new(options.limits);
    let statement = theorem.statement().instantiate_parameters(theorem.parameters(), values, &mut budget)?;
    let signature = Signature::of(&statement, &mut budget)?;
    let parts = signature.hypotheses().map(|it| (it, Shape::Hypothesis)).chain([(&signature.answer, Shape::Answer)]);
    for (part, shape) in parts {
        if !shape.fits(part, &mut budget)? {
            return Err(Error::NotConcrete(part.clone(), signature.arguments().cloned().collect()));
        }
    }

    let (mut symbols, mut terms, mut leads, mut inputs) = (Vec::new(), Vec::<Term>::new(), Vec::new(), Vec::new());
    for lead in &signature.leads {
        match lead {
            Lead::Argument(binder) => {
                let term = if let Some(Some(given)) = arguments.get(terms.len()) {
                    simplified(given, &mut budget)?
                } else {
                    symbols.push(binder.clone());
                    leads.push(lead.clone());
                    Expression::variable(symbols.len() - 1, binder.sort.clone())
                };
                terms.push(term.clone());
                inputs.push(term);
            }
            Lead::Hypothesis(formula) => {
                let formula = replace_variables(formula, |level, _| terms[level].clone());
                leads.push(Lead::Hypothesis(formula.clone()));
                inputs.push(formula);
            }
        }
    }
    let answer = replace_variables(&signature.answer, |level, _| terms[level].clone());
    let hypotheses = leads.iter().filter_map(|lead| if let Lead::Hypothesis(it) = lead { Some(it) } else { None });
    let known: Vec<_> = hypotheses.map(|formula| Known::new(formula.clone(), Origin::Derived)).collect();
    let (assumed, survey) = (known.len(), Survey::new(options.keeps_inductions));
    let mut machine =
        Machine { variables: symbols.clone(), obtained: Vec::new(), known, instances: HashMap::new(), survey, budget };

    let mut next: Next = shared!([answer], |machine, value| machine.conclude(answer, value));
    let mut levels = (0..assumed).rev();
    for (lead, input) in signature.leads.iter().zip(inputs).rev() {
        next = match lead {
            Lead::Argument(_) => shared!([input, next], |machine, value| machine.instantiate(value, input, next)),
            Lead::Hypothesis(_) => {
                let proof = hypothesis(levels.next().unwrap_or_default());
                shared!([input, proof, next], |machine, function| {
                    let apply = shared!([function, next], |machine, fact| machine.apply(function, fact, next));
                    machine.have(input, proof, Origin::Given, apply)
                })
            }
        };
    }
    let tree = machine.cite(theorem, values.to_vec(), next)?;

    let mut instances = Vec::from_iter(machine.instances);
    instances.sort_by_key(|(_, number)| *number);
    let instances: Vec<_> = instances.into_iter().map(|(instance, _)| instance).collect();
    let disjuncts = instances.iter().rev().map(|instance| instance.formula.clone());
    let conclusion = disjuncts.reduce(|later, earlier| Expression::or(earlier, later)).ok_or(Error::Contradictory)?;
    let derivation = Assembler::assemble(&tree, assumed, instances.len(), &mut machine.budget)?;
    let (statement, derivation) = discharged(&leads, symbols.len(), conclusion, derivation);
    let parameters = parameters_of(values.iter().chain(&terms));
    let theorem =
        Theorem::check(format!("{}_herbrand", theorem.name()), &parameters, statement, derivation, options.limits)?;
    Ok(Disjunction { symbols, instances, theorem })
}

/// The closed statement and its derivation, from those under the `leads`.
fn discharged(leads: &[Lead], mut symbols: usize, conclusion: Formula, proof: Derivation) -> (Formula, Derivation) {
    leads.iter().rfold((conclusion, proof), |(formula, proof), lead| match lead {
        Lead::Hypothesis(premise) => {
            (Expression::implies(premise.clone(), formula), Rule::ImpliesIntroduction("given".into(), proof).into())
        }
        Lead::Argument(binder) => {
            symbols -= 1;
            let body = abstracted(&formula, &[Expression::variable(symbols, binder.sort.clone())]);
            (Expression::forall(binder.clone(), body), Rule::ForallIntroduction(binder.name.clone(), proof).into())
        }
    })
}

fn parameters_of<'a>(expressions: impl Iterator<Item = &'a Expression>) -> Vec<Parameter> {
    let mut parameters = Vec::new();
    for expression in expressions {
        let Ok(()) = expression.fold::<(), Infallible>(
            |part, _| (!part.has_parameter()).then_some(()),
            |part, _, _| {
                match part.head() {
                    Head::Parameter(parameter) if !parameters.contains(parameter) => parameters.push(parameter.clone()),
                    _ => {}
                }
                Ok(())
            },
        );
    }
    parameters
}

impl Machine {
    fn exposed(&mut self, formula: &Formula) -> Result<Formula> {
        Ok(hae_sequent::exposed(formula.clone(), &mut self.budget)?)
    }

    /// Goes on with a value. Every continuation is called through this, since none returns before its path has ended.
    fn give(&mut self, next: &Next, value: impl Into<Value>) -> Outcome {
        self.step(|machine| next(machine, value.into()))
    }

    /// A step is paid for by the stack that it takes.
    fn step(&mut self, rest: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        self.budget.spend(200)?;
        hae_kernel::deep(|| rest(self))
    }
}
