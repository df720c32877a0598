//! Evaluation of open terms and formulas. It remembers every call, and gives up on large numbers and long computations.

use std::hash::{Hash, Hasher};

use hae_kernel::{
    Bounded, Budget, Definition, Expression, Formula, Head, Limits, Operator, Parameter, Sort, Term, deep,
};
use hae_sequent::replace;
use hashbrown::HashMap;

use crate::values::{Fields, Value, Values};

/// The steps of one evaluation.
const FUEL: u64 = 20_000;
/// How many values a quantifier with no bound tries.
const TRIED: usize = 24;
/// How many values an arbitrary function takes.
const RANGE: usize = 4;

/// A quantifier with no bound is tried on small values only, so its verdict may be merely likely.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    Unlikely,
    Likely,
    True,
}

/// What the parameters stand for. One that is not listed is a scrambled function, which depends on the seed.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct World {
    pub seed: u64,
    pub functions: Vec<(Parameter, Expression)>,
}

#[derive(Default)]
pub struct Machine {
    pub values: Values,
    worlds: Vec<World>,
    world_indices: HashMap<World, usize>,
    world: usize,
    /// The body of each definition at closed values of its parameters, and whether it depends on the world.
    bodies: Vec<(Expression, bool)>,
    body_indices: HashMap<(u64, Vec<Expression>), usize>,
    results: HashMap<(usize, usize, Fields), Value>,
    small: HashMap<Sort, Vec<Value>>,
    bound: Vec<Value>,
    fuel: u64,
    /// The steps of all evaluations so far.
    pub spent: u64,
}

const TRUTHS: [Truth; 4] = [Truth::False, Truth::Unlikely, Truth::Likely, Truth::True];
const FALSE: Value = Truth::False as Value;
const TRUE: Value = Truth::True as Value;

impl Machine {
    /// The number by which a world is [entered](Machine::enter).
    pub fn add_world(&mut self, world: World) -> usize {
        *self.world_indices.entry(world).or_insert_with_key(|world| {
            self.worlds.push(world.clone());
            self.worlds.len() - 1
        })
    }

    pub fn enter(&mut self, world: usize) {
        self.world = world;
    }

    /// The value of a term, given those of the variables by level.
    pub fn value(&mut self, term: &Term, variables: &[Value]) -> Option<Value> {
        self.applied(term, &[], variables)
    }

    pub fn truth(&mut self, formula: &Formula, variables: &[Value]) -> Option<Truth> {
        self.value(formula, variables).map(|truth| TRUTHS[truth as usize])
    }

    /// The same for a term under binders, with values for those, outermost first.
    pub fn applied(&mut self, body: &Term, arguments: &[Value], variables: &[Value]) -> Option<Value> {
        self.fuel = FUEL;
        let value = self.under(arguments, body, variables);
        self.spent += FUEL - self.fuel;
        value
    }

    fn under(&mut self, values: &[Value], body: &Expression, variables: &[Value]) -> Option<Value> {
        let outside = self.bound.len();
        self.bound.extend(values);
        let value = self.evaluate(body, variables);
        self.bound.truncate(outside);
        value
    }

    fn evaluate(&mut self, expression: &Expression, variables: &[Value]) -> Option<Value> {
        self.fuel = self.fuel.checked_sub(1)?;
        match expression.head() {
            Head::Variable(level, _) => variables.get(*level).copied(),
            Head::Bound(index, _) => self.bound.iter().nth_back(*index).copied(),
            Head::Numeral(number, _) => number.try_into().ok(),
            _ => deep(|| self.compound(expression, variables)),
        }
    }

    fn each(&mut self, terms: &[Term], variables: &[Value]) -> Option<Fields> {
        let mut values = Fields::new();
        for term in terms {
            values.push(self.evaluate(term, variables)?);
        }
        Some(values)
    }

    fn compound(&mut self, expression: &Expression, variables: &[Value]) -> Option<Value> {
        let truth = |holds: bool| Some(if holds { TRUE } else { FALSE });
        match (expression.head(), expression.parts()) {
            (Head::Construct(_, constructor), fields) => {
                let fields = self.each(fields, variables)?;
                Some(self.values.tree(*constructor, fields))
            }
            (Head::Call(definition), parts) => {
                let (functions, arguments) = parts.split_at(definition.parameters().len());
                let (body, arguments) =
                    (self.body(definition, functions, variables)?, self.each(arguments, variables)?);
                self.call(body, arguments)
            }
            (Head::Parameter(parameter), arguments) => {
                let arguments = self.each(arguments, variables)?;
                self.parameter(parameter, &arguments)
            }
            (Head::Operator(operator), operands) => {
                let value = operate(*operator, &self.each(operands, variables)?)?;
                Some(if *expression.sort() == Sort::Nat { value.max(0) } else { value })
            }
            (Head::If, [test, yes, no]) => {
                let branch = if self.evaluate(test, variables)? == TRUE { yes } else { no };
                self.evaluate(branch, variables)
            }
            (Head::Let(_), [value, body]) => {
                let value = self.evaluate(value, variables)?;
                self.under(&[value], body, variables)
            }
            (Head::Match, [subject, arms @ ..]) => {
                let value = self.evaluate(subject, variables)?;
                let (constructor, fields) = self.values.parts(value, subject.sort());
                self.under(&fields, arms.get(constructor)?.under_lambdas(), variables)
            }
            (head @ (Head::True | Head::False), _) => truth(*head == Head::True),
            (Head::Equal, [t, u]) => truth(self.evaluate(t, variables)? == self.evaluate(u, variables)?),
            (Head::Less, [t, u]) => truth(self.evaluate(t, variables)? < self.evaluate(u, variables)?),
            (Head::LessEqual, [t, u]) => truth(self.evaluate(t, variables)? <= self.evaluate(u, variables)?),
            (Head::And, [left, right]) => match self.evaluate(left, variables)? {
                FALSE => Some(FALSE),
                left => Some(left.min(self.evaluate(right, variables)?)),
            },
            (head @ (Head::Or | Head::Implies), [left, right]) => {
                let left = self.evaluate(left, variables)?;
                match if *head == Head::Or { left } else { TRUE - left } {
                    TRUE => Some(TRUE),
                    left => Some(left.max(self.evaluate(right, variables)?)),
                }
            }
            (Head::Forall(binder) | Head::Exists(binder), [_]) => self.quantified(expression, &binder.sort, variables),
            _ => None,
        }
    }

    fn quantified(&mut self, formula: &Formula, sort: &Sort, variables: &[Value]) -> Option<Value> {
        // An `exists` is the denial of a `forall`.
        let turned = |truth: Value| if matches!(formula.head(), Head::Forall(_)) { truth } else { TRUE - truth };
        let body = &formula.parts()[0];
        self.fuel = self.fuel.saturating_sub(body.size().min(64) as u64);
        let (values, mut verdict): (Box<dyn Iterator<Item = Value>>, _) = match Bounded::of(formula) {
            Some(Bounded { limit, inclusive, .. }) => {
                (Box::new(0..self.under(&[0], limit, variables)?.checked_add(inclusive.into())?), TRUE)
            }
            None => {
                let mut values = self.small(sort).to_vec();
                let is_all = is_enumeration(sort) && values.len() == sort.constructor_count();
                self.fuel = self.fuel.saturating_sub(body.size().clamp(64, 10_000) as u64 - 64);
                // A witness is often one of the numbers at hand, however large.
                let at_hand = hae_sequent::variables_in(body).into_iter().filter(|it| it.sort() == sort);
                values.extend(at_hand.filter_map(|it| self.evaluate(&it, variables)).collect::<Vec<_>>());
                (Box::new(values.into_iter()), if is_all { TRUE } else { Truth::Likely as Value })
            }
        };
        for value in values {
            verdict = verdict.min(turned(self.under(&[value], body, variables)?));
            if verdict == FALSE {
                break;
            }
        }
        Some(turned(verdict))
    }

    fn small(&mut self, sort: &Sort) -> &[Value] {
        self.small.entry(sort.clone()).or_insert_with(|| self.values.smallest(sort, TRIED))
    }

    fn call(&mut self, body: usize, arguments: Fields) -> Option<Value> {
        let key = (body, if self.bodies[body].1 { self.world } else { 0 }, arguments);
        if let Some(result) = self.results.get(&key) {
            return Some(*result);
        }
        let result = self.under(&key.2, &self.bodies[body].0.clone(), &[])?;
        self.results.insert(key, result);
        Some(result)
    }

    fn body(&mut self, definition: &Definition, functions: &[Expression], variables: &[Value]) -> Option<usize> {
        let functions = functions.iter().map(|function| self.closed(function, variables)).collect::<Option<_>>()?;
        let key = (definition.identity(), functions);
        if let Some(index) = self.body_indices.get(&key) {
            return Some(*index);
        }
        let binders = definition.arguments().iter().zip((0..definition.arguments().len()).rev());
        let arguments = binders.map(|(binder, index)| Expression::bound(index, binder.sort.clone()));
        let parts: Vec<Expression> = key.1.iter().cloned().chain(arguments).collect();
        self.spent += 4 * definition.body().size().min(65_536) as u64;
        let body = definition.unfold(&parts, &mut Budget::new(Limits::default())).ok()?;
        self.bodies.push((body.clone(), body.has_parameter()));
        self.body_indices.insert(key, self.bodies.len() - 1);
        Some(self.bodies.len() - 1)
    }

    /// A parameter's value, with the values that its free variables have now.
    fn closed(&mut self, function: &Expression, variables: &[Value]) -> Option<Expression> {
        let is_open = |part: &Expression, depth| part.loose_range() > depth || part.variable_range() > 0;
        if !is_open(function, 0) {
            return Some(function.clone());
        }
        self.fuel = self.fuel.checked_sub(8 * function.size().min(65_536) as u64)?;
        Some(replace(function, |part, depth| match part.head() {
            _ if !is_open(part, depth) => Some(part.clone()),
            Head::Variable(level, sort) => Some(self.values.term(*variables.get(*level)?, sort)),
            Head::Bound(index, sort) => Some(self.values.term(*self.bound.iter().nth_back(index - depth)?, sort)),
            _ => None,
        }))
    }

    fn parameter(&mut self, parameter: &Parameter, arguments: &[Value]) -> Option<Value> {
        let World { seed, functions } = self.worlds.get(self.world)?;
        if let Some((_, function)) = functions.iter().find(|(known, _)| known == parameter) {
            return self.under(arguments, &function.under_lambdas().clone(), &[]);
        }
        let mut scrambler = Scrambler(*seed);
        (parameter.name(), arguments).hash(&mut scrambler);
        let range = if *parameter.result() == Sort::Prop { &[FALSE, TRUE] } else { self.small(parameter.result()) };
        Some(range[(scrambler.finish() % range.len().min(RANGE) as u64) as usize])
    }
}

/// A hash that is the same on every machine.
struct Scrambler(u64);

impl Hasher for Scrambler {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|byte| self.0 = fastrand::Rng::with_seed(self.0 ^ u64::from(*byte)).u64(..));
    }

    /// A length would be as wide as the machine's word.
    fn write_usize(&mut self, _: usize) {}

    fn finish(&self) -> u64 {
        self.0
    }
}

fn is_enumeration(sort: &Sort) -> bool {
    matches!(sort, Sort::Data(data) if data.constructors().iter().all(|constructor| constructor.fields.is_empty()))
}

fn operate(operator: Operator, operands: &[Value]) -> Option<Value> {
    match (operator, operands) {
        (Operator::Add, [t, u]) => t.checked_add(*u),
        (Operator::Subtract, [t, u]) => t.checked_sub(*u),
        (Operator::Multiply, [t, u]) => t.checked_mul(*u),
        (Operator::Divide, [_, 0]) => Some(0),
        (Operator::Divide, [t, u]) => t.checked_div_euclid(*u),
        (Operator::Remainder, [t, 0]) | (Operator::Embed | Operator::Clamp, [t]) => Some(*t),
        (Operator::Remainder, [t, u]) => t.checked_rem_euclid(*u),
        (Operator::Power, [t, u]) => t.checked_pow((*u).try_into().ok()?),
        (Operator::Negate, [t]) => t.checked_neg(),
        _ => None,
    }
}
