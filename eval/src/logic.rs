//! Evaluates the terms and decidable formulas of the logic, with values for the parameters.
//!
//! It is a machine with its own stacks, by value and from left to right. A truth value is the number 0 or 1.

use std::cell::RefCell;
use std::rc::Rc;

use hae_kernel::{Bounded, Budget, Definition, Expression, Head, Integer, Operator, Recursion, Sort, deep};
use hashbrown::HashMap;

use crate::{Control, Guard, HostFunction, Limit, Meaning, Parameters, Stop, Value};

/// How many steps pass between two looks at the limits.
const PATIENCE: u64 = 4096;

const STUCK: Stop = Stop::Bug("an expression is ill-formed");

pub struct Evaluator<'a> {
    parameters: &'a Parameters,
    overrides: &'a [(Definition, HostFunction)],
    control: &'a Control,
    unreported_steps: u64,
    tasks: Vec<Task<'a>>,
    values: Vec<Value>,
    /// Whether each guarded definition that has been met is proved to descend.
    descending: HashMap<&'a Definition, bool>,
}

enum Task<'a> {
    /// Push the value of the expression.
    Evaluate(&'a Expression, Environment<'a>),
    /// The operands that the expression always needs have been pushed: go on with it.
    Resume(&'a Expression, Environment<'a>),
    /// A quantifier's limit, the next number to try, and the verdict so far have been pushed.
    Search { body: &'a Expression, environment: Environment<'a>, universal: bool },
    /// The value on top is that of this call.
    Remember(Rc<Call<'a>>, Vec<Value>),
}

#[derive(Clone, Default)]
struct Environment<'a> {
    bound: Option<Rc<Binding>>,
    call: Option<Rc<Call<'a>>>,
}

struct Binding {
    value: Value,
    outer: Option<Rc<Binding>>,
}

/// A definition being evaluated, with its parameters' values and the environment in which those were written.
struct Call<'a> {
    definition: &'a Definition,
    values: &'a [Expression],
    caller: Environment<'a>,
    results: RefCell<HashMap<Vec<Value>, Value>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(parameters: &'a Parameters, control: &'a Control) -> Self {
        let (tasks, values, descending) = Default::default();
        Evaluator { parameters, overrides: &[], control, unreported_steps: 0, tasks, values, descending }
    }

    /// Calls these functions in place of their definitions.
    pub fn overriding(self, overrides: &'a [(Definition, HostFunction)]) -> Self {
        Evaluator { overrides, ..self }
    }

    /// The value of a term whose predicates are unfolded. `variable` gives those of the sequent's variables, by level.
    pub fn value(&mut self, term: &'a Expression, variable: &dyn Fn(usize) -> Option<Value>) -> Result<Value, Stop> {
        self.tasks.clear();
        self.values.clear();
        self.tasks.push(Task::Evaluate(term, Environment::default()));
        while let Some(task) = self.tasks.pop() {
            self.step(1, self.tasks.len())?;
            self.perform(task, variable)?;
        }
        self.values.pop().ok_or(STUCK)
    }

    /// Whether a decidable formula whose predicates are unfolded is true.
    pub fn holds(&mut self, formula: &'a Expression, variable: &dyn Fn(usize) -> Option<Value>) -> Result<bool, Stop> {
        Ok(self.value(formula, variable)? == truth(true))
    }

    /// Counts steps of a machine whose stack is `depth` deep.
    pub(crate) fn step(&mut self, steps: u64, depth: usize) -> Result<(), Stop> {
        /// A frame, and what it keeps alive.
        const BYTES_PER_FRAME: u64 = 96;
        self.unreported_steps += steps;
        if self.unreported_steps < PATIENCE {
            return Ok(());
        }
        if depth as u64 * BYTES_PER_FRAME > self.control.limits.max_memory {
            return Err(Stop::Limit(Limit::Memory));
        }
        self.report_steps()
    }

    pub(crate) fn report_steps(&mut self) -> Result<(), Stop> {
        self.control.spend(std::mem::take(&mut self.unreported_steps))
    }

    fn perform(&mut self, task: Task<'a>, variable: &dyn Fn(usize) -> Option<Value>) -> Result<(), Stop> {
        match task {
            Task::Evaluate(expression, environment) => self.begin(expression, environment, variable)?,
            Task::Resume(expression, environment) => self.resume(expression, environment)?,
            Task::Search { body, environment, universal } => {
                let (verdict, next, limit) = (self.pop_truth()?, self.pop_number()?, self.pop_number()?);
                if verdict != universal || next >= limit {
                    self.values.push(truth(verdict));
                } else {
                    self.values.extend([limit, &next + 1u8, next].map(Value::Number));
                    self.tasks.push(Task::Search { body, environment: environment.clone(), universal });
                    self.enter(body, environment, 1);
                }
            }
            Task::Remember(call, arguments) => {
                call.results.borrow_mut().insert(arguments, self.values.last().ok_or(STUCK)?.clone());
            }
        }
        Ok(())
    }

    fn begin(
        &mut self,
        expression: &'a Expression,
        environment: Environment<'a>,
        variable: &dyn Fn(usize) -> Option<Value>,
    ) -> Result<(), Stop> {
        let parts = expression.parts();
        let operands = match expression.head() {
            _ if expression.is_value() => return self.give(Value::of(expression)),
            Head::Variable(level, _) => return self.give(variable(*level)),
            Head::Bound(index, _) => {
                let mut bindings = std::iter::successors(environment.bound.as_ref(), |binding| binding.outer.as_ref());
                return self.give(bindings.nth(*index).map(|binding| binding.value.clone()));
            }
            Head::Forall(_) | Head::Exists(_) => {
                self.tasks.push(Task::Resume(expression, environment.clone()));
                // The limit stands under the binder, though it does not mention it.
                self.values.push(0.into());
                self.enter(Bounded::of(expression).ok_or(STUCK)?.limit, environment, 1);
                return Ok(());
            }
            Head::If
                if let Some(guarded) = environment.guarded_by(expression)
                    && *self.descending.entry(guarded).or_insert_with(|| hae_package::descends(guarded)) =>
            {
                return self.go_to(&parts[1], environment, 0);
            }
            Head::If | Head::Let(_) | Head::Match | Head::And | Head::Or | Head::Implies => &parts[..1],
            Head::Call(definition) => &parts[definition.parameters().len()..],
            _ => parts,
        };
        self.tasks.push(Task::Resume(expression, environment.clone()));
        self.tasks.extend(operands.iter().rev().map(|operand| Task::Evaluate(operand, environment.clone())));
        Ok(())
    }

    fn resume(&mut self, expression: &'a Expression, environment: Environment<'a>) -> Result<(), Stop> {
        let value = match (expression.head(), expression.parts()) {
            (Head::Operator(operator), operands) => {
                let right = if operands.len() == 2 { self.pop_number()? } else { Integer::ZERO };
                let left = self.pop_number()?;
                self.operate(*operator, &left, &right, expression.sort())?
            }
            (Head::Construct(data, constructor), fields) => {
                Value::data(data.clone(), *constructor, self.pop(fields.len()))
            }
            (Head::True, _) => truth(true),
            (Head::False, _) => truth(false),
            (Head::Equal, _) => truth(self.values.pop() == self.values.pop()),
            (Head::Less, _) => truth(self.pop_number()? > self.pop_number()?),
            (Head::LessEqual, _) => truth(self.pop_number()? >= self.pop_number()?),
            (head @ (Head::And | Head::Or | Head::Implies), [_, right]) => match (head, self.pop_truth()?) {
                (Head::And, false) => truth(false),
                (Head::Or, true) | (Head::Implies, false) => truth(true),
                _ => return self.go_to(right, environment, 0),
            },
            (head @ (Head::Forall(_) | Head::Exists(_)), _) => {
                let Bounded { inclusive, body, .. } = Bounded::of(expression).ok_or(STUCK)?;
                let (limit, universal) = (self.pop_number()? + u8::from(inclusive), matches!(head, Head::Forall(_)));
                self.values.extend([limit, Integer::ZERO].map(Value::Number));
                self.tasks.push(Task::Search { body, environment, universal });
                truth(universal)
            }
            (Head::If, [_, yes, no]) => {
                let holds = self.pop_truth()?;
                if !holds && let Some(definition) = environment.guarded_by(expression) {
                    let guard = Guard { definition: definition.clone(), guarded_call: expression.clone() };
                    self.control.failed_guards.note(&guard, || environment.outermost(&guard.measured_arguments()));
                }
                return self.go_to(if holds { yes } else { no }, environment, 0);
            }
            (Head::Let(_), [_, body]) => return self.go_to(body, environment, 1),
            (Head::Match, [_, arms @ ..]) => {
                let (constructor, fields) = take_apart(self.values.pop().ok_or(STUCK)?);
                let count = fields.len();
                self.values.extend(fields);
                return self.go_to(arms[constructor].under_lambdas(), environment, count);
            }
            (Head::Parameter(parameter), arguments) => match (&environment.call, self.parameters.get(parameter)) {
                (Some(call), _) => {
                    let position = call.definition.parameters().iter().position(|it| it == parameter).ok_or(STUCK)?;
                    return self.go_to(call.values[position].under_lambdas(), call.caller.clone(), arguments.len());
                }
                (None, Some(Meaning::Term(term))) => {
                    return self.go_to(term.under_lambdas(), Environment::default(), arguments.len());
                }
                (None, Some(Meaning::Function(function))) => function(&self.pop(arguments.len()))?,
                (None, None) => {
                    return Err(Stop::Parameter(format!("the parameter `{}` has no value", parameter.name())));
                }
            },
            (Head::Call(called), arguments)
                if let Some((_, function)) = self.overrides.iter().find(|it| it.0 == *called) =>
            {
                function(&self.pop(arguments.len()))?
            }
            (Head::Call(definition), values) => {
                let caller = if definition.parameters().is_empty() { Environment::default() } else { environment };
                return self.call(Rc::new(Call { definition, values, caller, results: RefCell::default() }));
            }
            (Head::Recurse(_), _) => return self.call(environment.call.ok_or(STUCK)?),
            _ => return Err(STUCK),
        };
        self.give(Some(value))
    }

    fn operate(&mut self, operator: Operator, left: &Integer, right: &Integer, sort: &Sort) -> Result<Value, Stop> {
        let number_bits = usize::try_from(self.control.limits.max_bits).unwrap_or(usize::MAX);
        let budget = &mut Budget::new(hae_kernel::Limits { steps: u64::MAX, number_bits });
        let result = operator.apply(left, right, *sort == Sort::Nat, budget).map_err(|_| Stop::Limit(Limit::Bits))?;
        self.unreported_steps += result.as_sign_words().1.len() as u64 / 8;
        Ok(Value::Number(result))
    }

    /// Applies a definition to the arguments on top.
    fn call(&mut self, call: Rc<Call<'a>>) -> Result<(), Stop> {
        let (definition, arity) = (call.definition, call.definition.arguments().len());
        if definition.branches() {
            let arguments = self.pop(arity);
            if let Some(result) = call.results.borrow().get(&arguments) {
                return self.give(Some(result.clone()));
            }
            self.values.extend(arguments.iter().cloned());
            self.tasks.push(Task::Remember(call.clone(), arguments));
        }
        self.go_to(definition.evaluable_body(), Environment { bound: None, call: Some(call) }, arity)
    }

    /// Binds the `count` values on top, and evaluates `body` under them.
    fn enter(&mut self, body: &'a Expression, mut environment: Environment<'a>, count: usize) {
        for value in self.values.drain(self.values.len() - count..) {
            environment.bound = Some(Rc::new(Binding { value, outer: environment.bound }));
        }
        self.tasks.push(Task::Evaluate(body, environment));
    }

    fn go_to(&mut self, body: &'a Expression, environment: Environment<'a>, count: usize) -> Result<(), Stop> {
        self.enter(body, environment, count);
        Ok(())
    }

    fn give(&mut self, value: Option<Value>) -> Result<(), Stop> {
        self.values.push(value.ok_or(STUCK)?);
        Ok(())
    }

    fn pop(&mut self, count: usize) -> Vec<Value> {
        self.values.split_off(self.values.len() - count)
    }

    fn pop_number(&mut self) -> Result<Integer, Stop> {
        if let Some(Value::Number(number)) = self.values.pop() { Ok(number) } else { Err(STUCK) }
    }

    fn pop_truth(&mut self) -> Result<bool, Stop> {
        Ok(self.pop_number()?.is_one())
    }
}

impl<'a> Environment<'a> {
    /// The definition at hand, if this `if` is the guard of one of its recursive calls.
    fn guarded_by(&self, choice: &Expression) -> Option<&'a Definition> {
        let definition =
            self.call.as_ref().filter(|_| matches!(choice.parts()[1].head(), Head::Recurse(_)))?.definition;
        matches!(definition.recursion(), Recursion::Guarded(_)).then_some(definition)
    }

    /// The values at these positions, counting from the first that was bound.
    fn outermost(&self, positions: &[usize]) -> Vec<Value> {
        let bindings: Vec<_> = std::iter::successors(self.bound.as_ref(), |binding| binding.outer.as_ref()).collect();
        positions.iter().map(|position| bindings[bindings.len() - 1 - position].value.clone()).collect()
    }
}

pub(crate) fn truth(value: bool) -> Value {
    u8::from(value).into()
}

/// The constructor of a `Nat` or a tree, and its fields.
pub(crate) fn take_apart(value: Value) -> (usize, Vec<Value>) {
    match value {
        Value::Number(number) if number.is_zero() => (0, Vec::new()),
        Value::Number(number) => (1, vec![Value::Number(number - 1u8)]),
        Value::Data(tree) => (tree.constructor, tree.fields.clone()),
    }
}

impl Drop for Binding {
    fn drop(&mut self) {
        while let Some(mut outer) = self.outer.take().and_then(Rc::into_inner) {
            self.outer = outer.outer.take();
        }
    }
}

impl Drop for Call<'_> {
    fn drop(&mut self) {
        if let Some(caller) = self.caller.call.take() {
            deep(|| drop(caller));
        }
    }
}
