//! The search for a counterexample: small values in order, then random ones, then the caller's guess.

use std::convert::Infallible;

use fastrand::Rng;
use hae_kernel::{Budget, Expression, Formula, Head, Limits, Parameter, Sort, Term, evaluate, is_decidable};
use hae_sequent::{parameters_of, replace_variables};

use crate::claim::{Claim, definitions, levels_in};
use crate::functions::{random_table, shorter_tables, simple_functions, table};
use crate::machine::{Machine, Truth, World};
use crate::values::Value;

/// The machine's steps for the search in all claims, and again for shrinking.
const STEPS: u64 = 1_500_000;
const SMALL_TRIALS: usize = 1_200;
const RANDOM_TRIALS: u32 = 1_200;
/// With more variables than these, small values in order would change only a few.
const MOST_ENUMERATED: usize = 12;
const CONFIRMATION: Limits = Limits { steps: 10_000_000, number_bits: 65_536 };

/// Values at which evaluation shows that a claim's premises hold and that its conclusion does not.
pub struct Counterexample {
    pub claim: Claim,
    /// One for each variable of the claim.
    pub values: Vec<Term>,
    /// One for each parameter that it mentions.
    pub functions: Vec<(Parameter, Expression)>,
}

/// `guess` may offer values for some number variables, and for parameters at their arguments.
pub fn refute(goal: Claim, mut guess: impl FnMut(&Claim) -> Vec<(Term, Term)>) -> Option<Counterexample> {
    let (claims, mut machine) = (goal.parts(), Machine::default());
    let share = STEPS / claims.len() as u64;
    for claim in &claims {
        let mut search = Search::new(claim, share, &mut machine);
        if let Some(found) = search.small().or_else(|| search.random()).and_then(|trial| search.conclude(trial)) {
            return Some(found);
        }
    }
    claims.iter().find_map(|claim| Search::new(claim, share, &mut machine).guessed(&guess(claim)))
}

#[derive(Clone)]
struct Trial {
    values: Vec<Value>,
    functions: Vec<Expression>,
}

struct Search<'a> {
    claim: &'a Claim,
    /// The variables that occur, and that no equation determines.
    free: Vec<usize>,
    definitions: Vec<(usize, Term)>,
    parameters: Vec<Parameter>,
    simple: Vec<Vec<Expression>>,
    machine: &'a mut Machine,
    /// The count of steps at which to stop.
    end: u64,
    random: Rng,
}

impl<'a> Search<'a> {
    fn new(claim: &'a Claim, steps: u64, machine: &'a mut Machine) -> Self {
        let formulas = || claim.premises.iter().map(|premise| &premise.formula).chain([&claim.conclusion]);
        let (definitions, mut free) = (definitions(&claim.conditions()), levels_in(formulas()));
        free.retain(|level| definitions.iter().all(|(defined, _)| defined != level));
        // A parameter that only listed lemmas mention is no part of the goal.
        let stated = claim.premises.iter().filter(|it| !it.is_derived).map(|it| &it.formula).chain([&claim.conclusion]);
        let mut parameters: Vec<Parameter> = stated.flat_map(parameters_of).collect();
        parameters.sort_by_key(Parameter::identity);
        parameters.dedup();
        let simple = parameters.iter().map(|it| simple_functions(it, &mut machine.values)).collect();
        let (end, random) = (machine.spent + steps, Rng::with_seed(1));
        Search { claim, free, definitions, parameters, simple, machine, end, random }
    }

    fn plainest(&mut self) -> Trial {
        let values = self.claim.variables.iter().map(|it| self.machine.values.smallest(&it.sort, 1)[0]).collect();
        Trial { values, functions: self.simple.iter().map(|functions| functions[0].clone()).collect() }
    }

    fn sort(&self, level: usize) -> &'a Sort {
        &self.claim.variables[level].sort
    }

    /// Fills in the variables that equations determine, and evaluates the claim.
    fn refutes(&mut self, trial: &mut Trial) -> bool {
        let machine = &mut *self.machine;
        machine.spent += 4 + (trial.values.len() + 8 * trial.functions.len()) as u64;
        let functions = self.parameters.iter().cloned().zip(trial.functions.iter().cloned()).collect();
        let world = machine.add_world(World { seed: 0, functions });
        machine.enter(world);
        for (level, term) in &self.definitions {
            let Some(value) = machine.value(term, &trial.values) else { return false };
            trial.values[*level] = value;
        }
        let mut truth = |formula: &Formula| machine.truth(formula, &trial.values);
        truth(&self.claim.conclusion) == Some(Truth::False)
            && self.claim.premises.iter().all(|it| it.is_derived || truth(&it.formula) == Some(Truth::True))
            && self.claim.premises.iter().all(|it| !it.is_derived || truth(&it.formula) != Some(Truth::False))
    }

    /// Takes at most half the steps. The place of a function in its list counts as its size.
    fn small(&mut self) -> Option<Trial> {
        let (mut trial, mut left, end) = (self.plainest(), SMALL_TRIALS, self.machine.spent.midpoint(self.end));
        let mut sorts: Vec<Sort> = self.free.iter().map(|level| self.sort(*level).clone()).collect();
        sorts.extend(self.parameters.iter().map(|_| Sort::Nat));
        for size in 0..if sorts.len() <= MOST_ENUMERATED { 48 } else { 0 } {
            let rows = self.machine.values.rows(&sorts, size, left);
            left -= rows.len();
            for row in &rows {
                let (values, places) = row.split_at(self.free.len());
                let functions = places.iter().zip(&self.simple).map(|(place, all)| all.get(*place as usize).cloned());
                let Some(functions) = functions.collect() else { continue };
                trial.functions = functions;
                self.free.iter().zip(values).for_each(|(level, value)| trial.values[*level] = *value);
                if self.machine.spent > end {
                    return None;
                }
                if self.refutes(&mut trial) {
                    return Some(trial);
                }
            }
            if rows.is_empty() {
                break;
            }
        }
        None
    }

    fn random(&mut self) -> Option<Trial> {
        let (mut trial, numerals) = (self.plainest(), self.numerals());
        for round in 0..if self.free.is_empty() && self.parameters.is_empty() { 0 } else { RANDOM_TRIALS } {
            let (length, width) = ([2, 4, 6, 10, 16, 40][round as usize % 6], [1, 2, 3, 6, 30][round as usize % 5]);
            for &level in &self.free {
                let sort = self.sort(level);
                trial.values[level] = match self.random.u32(0..8) {
                    0 | 1 if sort.is_number() && !numerals.is_empty() => {
                        let near = numerals[self.random.u32(0..numerals.len() as u32) as usize];
                        let value = near.saturating_add(self.random.i64(-1..=1)).max(0);
                        if *sort == Sort::Int && self.random.bool() { -value } else { value }
                    }
                    2 if sort.is_number() => self.machine.values.random(sort, length * 25, width, &mut self.random),
                    _ => self.machine.values.random(sort, length, width, &mut self.random),
                };
                self.machine.spent += u64::from(if sort.is_number() { 1 } else { length });
            }
            for ((function, parameter), simple) in trial.functions.iter_mut().zip(&self.parameters).zip(&self.simple) {
                *function = match self.random.bool() {
                    true => simple[self.random.u32(0..simple.len() as u32) as usize].clone(),
                    false => random_table(parameter, &mut self.machine.values, &mut self.random),
                };
                self.machine.spent += 100;
            }
            if self.machine.spent > self.end {
                break;
            }
            if self.refutes(&mut trial) {
                return Some(trial);
            }
        }
        None
    }

    /// The numbers that the claim names, or a definition that it calls. Behaviour tends to change near them.
    fn numerals(&self) -> Vec<Value> {
        const MOST_DEFINITIONS: usize = 32;
        let mut pending: Vec<Formula> = self.claim.conditions();
        pending.push(self.claim.conclusion.clone());
        let (mut found, mut seen) = (Vec::new(), Vec::new());
        while let Some(expression) = pending.pop() {
            let Ok(()) = expression.fold::<(), Infallible>(
                |_, _| None,
                |part, _, _| {
                    match part.head() {
                        Head::Numeral(number, _) => found.extend(Value::try_from(number).ok().filter(|it| *it > 3)),
                        Head::Call(callee) if seen.len() < MOST_DEFINITIONS && !seen.contains(callee) => {
                            seen.push(callee.clone());
                            pending.push(callee.body().clone());
                        }
                        _ => {}
                    }
                    Ok(())
                },
            );
        }
        found
    }

    fn guessed(&mut self, guesses: &[(Term, Term)]) -> Option<Counterexample> {
        guesses.first()?;
        let guess = |term: &Term| guesses.iter().find(|(known, _)| known == term).map(|(_, value)| value.clone());
        let variables = self.claim.variables.iter().enumerate();
        let mut values: Vec<Term> = variables
            .map(|(level, it)| guess(&Expression::variable(level, it.sort.clone())).unwrap_or(it.sort.default_value()))
            .collect();
        let budget = &mut Budget::new(CONFIRMATION);
        let mut value_of = |term: &Term, values: &[Term]| {
            let closed = hae_sequent::replace(term, |part, _| match part.head() {
                Head::Variable(level, _) => Some(values[*level].clone()),
                Head::Parameter(_) => guess(part),
                _ => None,
            });
            evaluate(&closed, budget).ok()
        };
        for (level, term) in &self.definitions {
            values[*level] = value_of(term, &values).unwrap_or_else(|| values[*level].clone());
        }
        let mut functions = Vec::new();
        for (parameter, simple) in self.parameters.iter().zip(&self.simple) {
            let calls = guesses.iter().filter(|(call, _)| *call.head() == Head::Parameter(parameter.clone()));
            let entries = calls.filter_map(|(call, result)| {
                Some((call.parts().iter().map(|it| value_of(it, &values)).collect::<Option<_>>()?, result.clone()))
            });
            functions.push(table(parameter, &entries.collect::<Vec<_>>(), simple[0].under_lambdas().clone()));
        }
        let words = values.iter().map(|value| self.machine.values.of(value)).collect::<Option<Vec<_>>>();
        let mut trial = words.map(|values| Trial { values, functions: functions.clone() });
        match trial.take_if(|trial| self.refutes(trial)) {
            Some(trial) => self.conclude(trial),
            // The numbers may be beyond the machine, and not beyond the kernel.
            None => Some(self.counterexample(values, functions)).filter(|it| it.is_confirmed(false)),
        }
    }

    fn conclude(&mut self, mut trial: Trial) -> Option<Counterexample> {
        self.end = self.machine.spent + STEPS;
        while let Some(smaller) = self.shrink(&trial) {
            trial = smaller;
        }
        let values = trial.values.iter().enumerate().map(|(level, it)| self.machine.values.term(*it, self.sort(level)));
        Some(self.counterexample(values.collect(), trial.functions)).filter(|it| it.is_confirmed(true))
    }

    /// Makes each value as small as one step can. `None` if none can shrink, or if the steps are spent.
    fn shrink(&mut self, trial: &Trial) -> Option<Trial> {
        let mut best = None;
        for position in 0..self.parameters.len() + self.free.len() {
            let now: Trial = best.as_ref().unwrap_or(trial).clone();
            let changes: Vec<Change> = match position.checked_sub(self.parameters.len()) {
                Some(position) => {
                    let (level, sort) = (self.free[position], self.sort(self.free[position]));
                    let smaller = self.machine.values.shrunk(now.values[level], sort).into_iter();
                    smaller.map(|value| Box::new(move |it: &mut Trial| it.values[level] = value) as _).collect()
                }
                None => {
                    let (own, simple) = (&now.functions[position], &self.simple[position]);
                    let mut plainer: Vec<_> = simple.iter().take_while(|it| *it != own).cloned().collect();
                    if !simple.contains(own) {
                        plainer.extend(shorter_tables(&self.parameters[position], own));
                    }
                    let change = |new: Expression| move |it: &mut Trial| it.functions[position] = new.clone();
                    plainer.into_iter().map(|new| Box::new(change(new)) as _).collect()
                }
            };
            for change in changes {
                let mut changed = now.clone();
                change(&mut changed);
                if self.machine.spent > self.end {
                    return best;
                }
                if self.refutes(&mut changed) {
                    best = Some(changed);
                    break;
                }
            }
        }
        best
    }

    fn counterexample(&self, values: Vec<Term>, functions: Vec<Expression>) -> Counterexample {
        let functions = self.parameters.iter().cloned().zip(functions).collect();
        Counterexample { claim: self.claim.clone(), values, functions }
    }
}

impl Counterexample {
    /// Whether the kernel agrees on every decidable formula. It cannot evaluate the others, for which the machine
    /// may have found the instances that settle them.
    fn is_confirmed(&self, is_settled: bool) -> bool {
        let budget = &mut Budget::new(CONFIRMATION);
        let (parameters, functions): (Vec<_>, Vec<_>) = self.functions.iter().cloned().unzip();
        let mut has_truth = |formula: &Formula, truth: bool| {
            let instance = replace_variables(formula, |level, _| self.values[level].clone());
            let instance = instance.instantiate_parameters(&parameters, &functions, budget).ok()?;
            match is_decidable(&instance, budget).ok()? {
                true => Some(evaluate(&instance, budget).ok()? == Expression::truth(truth)),
                false => Some(is_settled),
            }
        };
        has_truth(&self.claim.conclusion, false) == Some(true)
            && self.claim.premises.iter().all(|it| it.is_derived || has_truth(&it.formula, true) == Some(true))
    }
}

/// Makes one value of a trial smaller.
type Change = Box<dyn Fn(&mut Trial)>;
