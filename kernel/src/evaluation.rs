//! Evaluation of closed terms and decidable formulas: by value, on a machine with its own stacks.

use hashbrown::HashMap;

use crate::{Bounded, Budget, Definition, Error, Expression, Head, Integer, Sort, unfold_predicates};

/// The value of a closed, well-formed term, or `true` or `false` for a closed decidable formula.
pub fn evaluate(expression: &Expression, budget: &mut Budget) -> Result<Expression, Error> {
    if !expression.is_closed() {
        return Err(Error::NotClosed(expression.clone()));
    }
    let unfolded = unfold_predicates(expression, budget)?;
    let mut machine = Machine { tasks: vec![Task::Evaluate(&unfolded, Bindings::default())], ..Machine::default() };
    while let Some(task) = machine.tasks.pop() {
        budget.spend(1)?;
        machine.perform(task, budget).map_err(|stuck| stuck.unwrap_or(Error::Malformed(expression.clone())))?;
    }
    let value = machine.values.pop().ok_or_else(|| Error::Malformed(expression.clone()))?;
    Ok(value.into_expression(expression.sort()))
}

/// `Err(None)` means that the machine is stuck, as only an ill-formed expression can make it.
type Outcome<T = ()> = Result<T, Option<Error>>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Value {
    Truth(bool),
    Number(Integer),
    Tree(Expression),
}

/// Where the variables and the parameters of an expression get their values. Both count from 1, and 0 is none.
#[derive(Clone, Copy, Default)]
struct Bindings {
    variable: usize,
    instance: usize,
}

/// A definition being evaluated, with its parameters' values and the scope in which those were written.
struct Instance<'a> {
    definition: &'a Definition,
    values: &'a [Expression],
    caller: Bindings,
    results: HashMap<Vec<Value>, Value>,
}

enum Task<'a> {
    /// Push the value of the expression.
    Evaluate(&'a Expression, Bindings),
    /// The operands of the expression have been pushed: go on with it.
    Resume(&'a Expression, Bindings),
    /// A quantifier's limit, the next number to try, and the verdict so far have been pushed.
    Search { body: &'a Expression, scope: Bindings, universal: bool },
    /// The value on top is that of this closed expression.
    RememberClosed(&'a Expression),
    /// The value on top is that of this instance on these arguments.
    RememberCall(usize, Vec<Value>),
    /// Cut the stacks of variables and instances back to these heights.
    Leave(Bindings),
}

#[derive(Default)]
struct Machine<'a> {
    tasks: Vec<Task<'a>>,
    values: Vec<Value>,
    /// Each variable's value, and the variable bound just outside it.
    variables: Vec<(Value, usize)>,
    instances: Vec<Instance<'a>>,
    closed: HashMap<&'a Expression, Value>,
}

impl<'a> Machine<'a> {
    fn perform(&mut self, task: Task<'a>, budget: &mut Budget) -> Outcome {
        match task {
            Task::Evaluate(expression, scope) => self.begin(expression, scope, budget)?,
            Task::Resume(expression, scope) => self.resume(expression, scope, budget)?,
            Task::Search { body, scope, universal } => {
                let (verdict, next, limit) = (self.pop_truth()?, self.pop_number()?, self.pop_number()?);
                if verdict != universal || next >= limit {
                    self.values.push(Value::Truth(verdict));
                } else {
                    self.values.extend([limit, &next + 1u8, next].map(Value::Number));
                    self.tasks.push(task);
                    self.enter(body, scope, 1, budget)?;
                }
            }
            Task::RememberClosed(expression) => {
                self.closed.insert(expression, self.values.last().ok_or(None)?.clone());
            }
            Task::RememberCall(instance, arguments) => {
                let value = self.values.last().ok_or(None)?.clone();
                self.instance(instance)?.results.insert(arguments, value);
            }
            Task::Leave(heights) => {
                self.variables.truncate(heights.variable);
                self.instances.truncate(heights.instance);
            }
        }
        Ok(())
    }

    /// Pushes the value if it is at hand, and otherwise schedules the operands that are always evaluated.
    fn begin(&mut self, expression: &'a Expression, scope: Bindings, budget: &mut Budget) -> Outcome {
        if expression.is_value() {
            self.values.push(Value::of(expression));
            return Ok(());
        }
        if (expression.is_large() || matches!(expression.head(), Head::Call(_))) && expression.is_closed() {
            if let Some(value) = self.closed.get(expression) {
                self.values.push(value.clone());
                return Ok(());
            }
            self.tasks.push(Task::RememberClosed(expression));
        }
        let parts = expression.parts();
        let operands = match expression.head() {
            Head::Bound(index, _) => {
                budget.spend(index / 8)?;
                let slot = |place: usize| self.variables.get(place.wrapping_sub(1));
                let place = (0..*index).try_fold(scope.variable, |place, _| Some(slot(place)?.1));
                self.values.push(place.and_then(slot).ok_or(None)?.0.clone());
                return Ok(());
            }
            Head::Forall(_) | Head::Exists(_) => {
                let bounded = Bounded::of(expression).ok_or_else(|| Error::NotDecidable(expression.clone()))?;
                self.tasks.push(Task::Resume(expression, scope));
                // The limit stands under the binder, though it does not mention it.
                self.values.push(Value::Number(Integer::ZERO));
                return self.enter(bounded.limit, scope, 1, budget);
            }
            Head::If | Head::Let(_) | Head::Match | Head::And | Head::Or | Head::Implies => parts.get(..1),
            Head::Call(definition) => parts.get(definition.parameters().len()..),
            _ => Some(parts),
        };
        self.tasks.push(Task::Resume(expression, scope));
        self.tasks.extend(operands.ok_or(None)?.iter().rev().map(|operand| Task::Evaluate(operand, scope)));
        Ok(())
    }

    fn resume(&mut self, expression: &'a Expression, scope: Bindings, budget: &mut Budget) -> Outcome {
        let value = match (expression.head(), expression.parts()) {
            (Head::Operator(operator), operands) => {
                let right = if operands.len() == 2 { self.pop_number()? } else { Integer::ZERO };
                Value::Number(operator.apply(&self.pop_number()?, &right, *expression.sort() == Sort::Nat, budget)?)
            }
            (Head::Construct(..), fields) => {
                budget.spend(12)?;
                let values = self.values.drain(self.start_of(fields.len())?..).zip(fields);
                Value::Tree(expression.with_parts(values.map(|(it, field)| it.into_expression(field.sort())).collect()))
            }
            (Head::True, _) => Value::Truth(true),
            (Head::False, _) => Value::Truth(false),
            (Head::Equal, _) => Value::Truth(self.values.pop() == self.values.pop()),
            (Head::Less, _) => Value::Truth(self.pop_number()? > self.pop_number()?),
            (Head::LessEqual, _) => Value::Truth(self.pop_number()? >= self.pop_number()?),
            (head @ (Head::And | Head::Or | Head::Implies), [_, right]) => match (head, self.pop_truth()?) {
                (Head::And, false) => Value::Truth(false),
                (Head::Or, true) | (Head::Implies, false) => Value::Truth(true),
                _ => return self.enter(right, scope, 0, budget),
            },
            (head @ (Head::Forall(_) | Head::Exists(_)), _) => {
                let Bounded { inclusive, body, .. } = Bounded::of(expression).ok_or(None)?;
                let (limit, universal) = (self.pop_number()? + u8::from(inclusive), matches!(head, Head::Forall(_)));
                self.values.extend([limit, Integer::ZERO].map(Value::Number));
                self.tasks.push(Task::Search { body, scope, universal });
                Value::Truth(universal)
            }
            (Head::If, [_, yes, no]) => {
                let branch = if self.pop_truth()? { yes } else { no };
                return self.enter(branch, scope, 0, budget);
            }
            (Head::Let(_), [_, body]) => return self.enter(body, scope, 1, budget),
            (Head::Match, [_, arms @ ..]) => {
                let (constructor, fields) = self.take_apart()?;
                return self.enter(arms.get(constructor).ok_or(None)?.under_lambdas(), scope, fields, budget);
            }
            (Head::Parameter(parameter), arguments) => {
                let &mut Instance { definition, values, caller, .. } = self.instance(scope.instance)?;
                let position = definition.parameters().iter().position(|known| known == parameter).ok_or(None)?;
                return self.enter(values.get(position).ok_or(None)?.under_lambdas(), caller, arguments.len(), budget);
            }
            (Head::Call(definition), values) => {
                budget.spend(8)?;
                self.tasks.push(Task::Leave(self.heights()));
                self.instances.push(Instance { definition, values, caller: scope, results: HashMap::new() });
                return self.call(self.instances.len(), budget);
            }
            (Head::Recurse(_), _) => return self.call(scope.instance, budget),
            _ => return Err(None),
        };
        self.values.push(value);
        Ok(())
    }

    /// Replaces the value on top by its fields, and gives its constructor and their number.
    fn take_apart(&mut self) -> Outcome<(usize, usize)> {
        match self.values.pop() {
            Some(Value::Number(number)) if number.is_zero() => Ok((0, 0)),
            Some(Value::Number(number)) => {
                self.values.push(Value::Number(number - 1u8));
                Ok((1, 1))
            }
            Some(Value::Tree(tree)) => {
                let Head::Construct(_, constructor) = tree.head() else { return Err(None) };
                self.values.extend(tree.parts().iter().map(Value::of));
                Ok((*constructor, tree.parts().len()))
            }
            _ => Err(None),
        }
    }

    /// Applies an instance to the arguments on top.
    fn call(&mut self, instance: usize, budget: &mut Budget) -> Outcome {
        let definition = self.instance(instance)?.definition;
        let arity = definition.arguments().len();
        if definition.branches() {
            budget.spend(16)?;
            let start = self.start_of(arity)?;
            let arguments = self.values[start..].to_vec();
            if let Some(result) = self.instance(instance)?.results.get(&arguments).cloned() {
                self.values.splice(start.., [result]);
                return Ok(());
            }
            self.tasks.push(Task::RememberCall(instance, arguments));
        }
        self.enter(definition.evaluable_body(), Bindings { variable: 0, instance }, arity, budget)
    }

    /// Binds the `count` values on top, and evaluates `body` under them.
    fn enter(&mut self, body: &'a Expression, mut scope: Bindings, count: usize, budget: &mut Budget) -> Outcome {
        if count > 0 {
            budget.spend(count * 4)?;
            self.tasks.push(Task::Leave(self.heights()));
            for value in self.values.drain(self.start_of(count)?..) {
                self.variables.push((value, scope.variable));
                scope.variable = self.variables.len();
            }
        }
        self.tasks.push(Task::Evaluate(body, scope));
        Ok(())
    }

    fn heights(&self) -> Bindings {
        Bindings { variable: self.variables.len(), instance: self.instances.len() }
    }

    fn instance(&mut self, place: usize) -> Outcome<&mut Instance<'a>> {
        self.instances.get_mut(place.wrapping_sub(1)).ok_or(None)
    }

    fn start_of(&self, count: usize) -> Outcome<usize> {
        self.values.len().checked_sub(count).ok_or(None)
    }

    fn pop_number(&mut self) -> Outcome<Integer> {
        if let Some(Value::Number(number)) = self.values.pop() { Ok(number) } else { Err(None) }
    }

    fn pop_truth(&mut self) -> Outcome<bool> {
        if let Some(Value::Truth(truth)) = self.values.pop() { Ok(truth) } else { Err(None) }
    }
}

impl Value {
    fn of(value: &Expression) -> Value {
        match value.head() {
            Head::Numeral(number, _) => Value::Number(number.clone()),
            _ => Value::Tree(value.clone()),
        }
    }

    fn into_expression(self, sort: &Sort) -> Expression {
        match self {
            Value::Truth(truth) => Expression::truth(truth),
            Value::Number(number) => Expression::numeral(number, sort.clone()),
            Value::Tree(tree) => tree,
        }
    }
}
