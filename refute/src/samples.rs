//! Tests many conjectures on one table of values, so that the machine's memory of calls serves them all.

use fastrand::Rng;
use hae_kernel::{Formula, Head, Operator, Parameter, Sort, Term};
use hae_sequent::{parameters_of, variables_in};
use hashbrown::HashMap;

use crate::claim::levels_in;
use crate::functions::simple_functions;
use crate::machine::{Machine, Truth, World};
use crate::values::{Fields, Value, Values};

const ROWS: usize = 240;
/// How many of the first rows, whose values are small, tell terms apart.
const FINGERPRINT: usize = 24;
/// The steps after which the rest of the rows are left out.
const STEPS: u64 = 60_000;
/// No row would meet more premises than these.
const MOST_PREMISES: usize = 64;
/// How many meanings of the parameters are used, and how many are tried to find those.
const WORLDS: usize = 6;
const MOST_TRIED: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Some row meets the premises and falsifies the conclusion.
    False,
    /// That seems to be so, or the tests cannot tell.
    Doubtful,
    /// No row meets the premises.
    Vacuous,
    Plausible,
}

pub struct Sampler {
    machine: Machine,
    /// The values of the first, second and later variables of each sort.
    columns: HashMap<(Sort, usize), Vec<Value>>,
    /// Those in which the assumptions seem to hold. There may be none.
    worlds: Vec<usize>,
    has_assumptions: bool,
}

impl Sampler {
    /// The assumptions are closed formulas, which may restrict the parameters.
    pub fn new(assumptions: &[Formula]) -> Sampler {
        let (mut machine, mut worlds, mut random) = (Machine::default(), Vec::new(), Rng::with_seed(1));
        let assumptions: Vec<&Formula> = assumptions.iter().filter(|it| it.has_parameter()).collect();
        let mut parameters: Vec<Parameter> = Vec::new();
        for parameter in assumptions.iter().flat_map(|it| parameters_of(it)) {
            parameters.extend((!parameters.contains(&parameter)).then_some(parameter));
        }
        let simple: Vec<_> = parameters.iter().map(|it| simple_functions(it, &mut machine.values)).collect();
        for seed in 0..MOST_TRIED {
            let mut pick = |all: &Vec<Term>| all[random.u32(0..all.len() as u32) as usize].clone();
            let functions = parameters.iter().cloned().zip(simple.iter().map(&mut pick)).filter(|_| seed >= WORLDS);
            let world = machine.add_world(World { seed: seed as u64, functions: functions.collect() });
            machine.enter(world);
            if assumptions.iter().all(|it| machine.truth(it, &[]).is_none_or(|truth| truth >= Truth::Likely)) {
                worlds.push(world);
            }
            if worlds.len() == WORLDS || machine.spent > 16 * STEPS {
                break;
            }
        }
        Sampler { machine, columns: HashMap::new(), worlds, has_assumptions: !assumptions.is_empty() }
    }

    /// The steps since this was last asked.
    pub fn take_steps(&mut self) -> u64 {
        std::mem::take(&mut self.machine.spent)
    }

    /// Tests `premise -> … -> conclusion`, whose variables go by level.
    pub fn test(&mut self, formula: &Formula) -> Verdict {
        if self.worlds.is_empty() && formula.has_parameter() {
            return Verdict::Doubtful;
        }
        let (variables, mut premises, mut conclusion) = (variables_in(formula), Vec::new(), formula);
        while let (Head::Implies, [premise, rest]) = (conclusion.head(), conclusion.parts()) {
            premises.push(premise);
            conclusion = rest;
        }
        self.machine.spent += formula.size().min(1 << 20) as u64;
        if premises.len() > MOST_PREMISES {
            return Verdict::Doubtful;
        }
        let patterns = Vec::from_iter((0..premises.len()).map(|last| as_pattern(&premises[..=last])));
        let (keys, end) = (self.keys(&variables), self.machine.spent + STEPS);
        let columns: Vec<&Vec<Value>> = keys.iter().map(|key| &self.columns[key]).collect();
        let (machine, mut values, mut verdict) =
            (&mut self.machine, vec![0; formula.variable_range()], Verdict::Vacuous);
        for row in 0..ROWS {
            variables.iter().zip(&columns).for_each(|(it, column)| values[it.variable_range() - 1] = column[row]);
            machine.enter(self.worlds.get(row / 2 % self.worlds.len().max(1)).copied().unwrap_or(0));
            let met = premises.iter().zip(&patterns).try_fold(Truth::True, |least, (premise, pattern)| {
                if let Some((term, pattern)) = pattern {
                    let value = machine.value(term, &values)?;
                    fit(pattern, value, &machine.values, &mut values);
                }
                Some(machine.truth(premise, &values)?.min(least)).filter(|truth| *truth >= Truth::Likely)
            });
            match met.and_then(|met| Some((met, machine.truth(conclusion, &values)?))) {
                Some((Truth::True, Truth::False)) if !self.has_assumptions => return Verdict::False,
                Some((_, Truth::False | Truth::Unlikely)) => return Verdict::Doubtful,
                Some(_) => verdict = Verdict::Plausible,
                None => {}
            }
            if machine.spent > end {
                break;
            }
        }
        verdict
    }

    /// The values of each variable in the first rows.
    pub fn fingerprints(&mut self, variables: &[Term]) -> Vec<Vec<Value>> {
        self.keys(variables).iter().map(|key| self.columns[key][..FINGERPRINT].to_vec()).collect()
    }

    /// The fingerprint of a term with holes, from those of its arguments. `None` if it takes too long in some row.
    pub fn applied(&mut self, body: &Term, arguments: &[&[Value]]) -> Option<Vec<Value>> {
        let value = |row: usize| {
            self.machine.enter(self.worlds.get(row % self.worlds.len().max(1)).copied().unwrap_or(0));
            self.machine.applied(body, &arguments.iter().map(|column| column[row]).collect::<Fields>(), &[])
        };
        (0..FINGERPRINT).map(value).collect()
    }

    /// Which column each variable has, once that is filled.
    fn keys(&mut self, variables: &[Term]) -> Vec<(Sort, usize)> {
        let mut counts: HashMap<&Sort, usize> = HashMap::new();
        let mut keys = Vec::new();
        for sort in variables.iter().map(Term::sort) {
            let count = counts.entry(sort).or_default();
            let (key, seed) = ((sort.clone(), *count), sort.to_string().bytes().fold(*count as u64, mixed));
            *count += 1;
            self.columns.entry(key.clone()).or_insert_with(|| {
                let mut random = Rng::with_seed(seed);
                self.machine.spent += 20 * ROWS as u64;
                let value = |row: usize| {
                    let length = if row < FINGERPRINT { [2, 3, 3, 3][row % 4] } else { [1, 2, 3, 2, 4, 1, 6][row % 7] };
                    self.machine.values.random(sort, length, [2, 1, 3][row % 3], &mut random)
                };
                (0..ROWS).map(value).collect()
            });
            keys.push(key);
        }
        keys
    }
}

/// The sides of the last premise, if it equates a term with constructors over variables that nothing before has used.
///
/// Random values would seldom meet it, so those variables are fitted to the term's value.
fn as_pattern<'f>(premises: &[&'f Formula]) -> Option<(&'f Term, &'f Term)> {
    let (last, earlier) = premises.split_last()?;
    let (Head::Equal, [term, pattern]) = (last.head(), last.parts()) else { return None };
    let (used, own) = (levels_in(earlier.iter().copied().chain([term])), levels_in([pattern]));
    (!pattern.is_large() && !own.is_empty() && own.iter().all(|level| !used.contains(level))).then_some((term, pattern))
}

fn fit(pattern: &Term, value: Value, trees: &Values, variables: &mut [Value]) {
    match (pattern.head(), pattern.parts()) {
        (Head::Variable(level, _), _) => variables[*level] = value,
        (Head::Construct(_, own), parts) => {
            let (constructor, fields) = trees.parts(value, pattern.sort());
            let pairs = parts.iter().zip(fields).filter(|_| constructor == *own);
            pairs.for_each(|(part, field)| fit(part, field, trees, variables));
        }
        (Head::Operator(Operator::Add), [base, last]) if let Head::Numeral(offset, Sort::Nat) = last.head() => {
            let rest = Value::try_from(offset).ok().map(|offset| value - offset).filter(|rest| *rest >= 0);
            rest.into_iter().for_each(|rest| fit(base, rest, trees, variables));
        }
        _ => {}
    }
}

fn mixed(seed: u64, byte: u8) -> u64 {
    Rng::with_seed(seed ^ u64::from(byte) << 32).u64(..)
}
