//! Evaluation of closed terms and decidable formulas: by value, on a machine with its own stacks.

use std::cell::OnceCell;
use std::rc::Rc;

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::{Bounded, Budget, Definition, Error, Expression, Head, Integer, Sort, deep, unfold_predicates};

/// The value of a closed, well-formed term, or `true` or `false` for a closed decidable formula.
pub fn evaluate(expression: &Expression, budget: &mut Budget) -> Result<Expression, Error> {
    if !expression.is_closed() {
        return Err(Error::NotClosed(expression.clone()));
    }
    let unfolded = unfold_predicates(expression, budget)?;
    let (tasks, values, variables, instances, closed) = Default::default();
    match (Machine { tasks, values, variables, instances, closed, budget }).run(&unfolded) {
        Ok(value) => Ok(value.spell(expression.sort())),
        Err(Stop(error)) => Err(error.map_or_else(|| Error::Malformed(expression.clone()), |error| *error)),
    }
}

/// With no error, the machine is stuck, as only an ill-formed expression can make it.
struct Stop(Option<Box<Error>>);
const STUCK: Stop = Stop(None);
type Outcome<T> = Result<T, Stop>;
/// What to evaluate before going on with the tasks.
type Next<'a> = Outcome<Option<(&'a Expression, Bindings)>>;

/// Each is one word, so a value moves in two registers.
#[derive(Clone)]
enum Value<'a> {
    /// 1 for true, and 0 for false.
    Truth(i64),
    Small(i64),
    Large(Rc<Integer>),
    /// A tree that was written in the expression.
    Written(&'a Expression),
    Built(Rc<Tree<'a>>),
}

/// Most trees are taken apart again, so the expression for one is made only if it is needed.
struct Tree<'a> {
    /// The term that built it, for its constructor and the sorts of its fields.
    term: &'a Expression,
    fields: SmallVec<[Value<'a>; 2]>,
    spelled: OnceCell<Expression>,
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
    results: HashMap<Vec<Expression>, Value<'a>>,
}

enum Task<'a> {
    /// The expression's operands have been pushed, but for these: go on with it.
    Resume(&'a Expression, Bindings, &'a [Expression]),
    /// A quantifier's limit, the next number to try, and the verdict so far have been pushed.
    Search { body: &'a Expression, scope: Bindings, universal: bool },
    /// The value on top is that of this closed expression.
    RememberClosed(&'a Expression),
    /// The value on top is that of this instance on these arguments.
    RememberCall(usize, Vec<Expression>),
    /// Cut the stacks of variables and instances back to these heights.
    Leave(Bindings),
}

struct Machine<'a, 'b> {
    tasks: Vec<Task<'a>>,
    values: Vec<Value<'a>>,
    /// Each variable's value, and the variable bound just outside it.
    variables: Vec<(Value<'a>, usize)>,
    instances: Vec<Instance<'a>>,
    closed: HashMap<&'a Expression, Value<'a>>,
    budget: &'b mut Budget,
}

impl<'a> Machine<'a, '_> {
    fn run(&mut self, whole: &'a Expression) -> Outcome<Value<'a>> {
        let mut next = Some((whole, Bindings::default()));
        loop {
            next = match next {
                Some((expression, scope)) => self.begin(expression, scope)?,
                None if let Some(task) = self.tasks.pop() => self.perform(task)?,
                None => return self.values.pop().ok_or(STUCK),
            };
        }
    }

    fn perform(&mut self, task: Task<'a>) -> Next<'a> {
        self.budget.spend(usize::from(!matches!(task, Task::Resume(..))))?;
        match task {
            Task::Resume(expression, scope, operands) => return self.gather(expression, scope, operands),
            Task::Search { body, scope, universal } => {
                let (verdict, next, limit) = (self.pop_truth()?, self.pop_number()?, self.pop_number()?);
                if verdict == universal && next < limit {
                    self.values.extend([limit, &next + 1u8, next].map(Value::number));
                    self.tasks.push(task);
                    return self.enter(body, scope, 1);
                }
                self.values.push(Value::truth(verdict));
            }
            Task::RememberClosed(term) => _ = self.closed.insert(term, self.values.last().ok_or(STUCK)?.clone()),
            Task::RememberCall(instance, arguments) => {
                let value = self.values.last().ok_or(STUCK)?.clone();
                self.instance(instance)?.results.insert(arguments, value);
            }
            Task::Leave(heights) => {
                self.variables.truncate(heights.variable);
                self.instances.truncate(heights.instance);
            }
        }
        Ok(None)
    }

    /// Pushes the value of a variable, or of a term that is one already. Says whether it was either.
    #[inline(always)]
    fn fetch(&mut self, expression: &'a Expression, scope: Bindings) -> Outcome<bool> {
        if let Head::Bound(index, _) = expression.head() {
            self.budget.spend(index / 8)?;
            let slot = |place: usize| self.variables.get(place.wrapping_sub(1));
            let place = (0..*index).try_fold(scope.variable, |place, _| Some(slot(place)?.1));
            self.values.push(place.and_then(slot).ok_or(STUCK)?.0.clone());
            return Ok(true);
        }
        self.values.extend(expression.is_value().then(|| Value::of(expression)));
        Ok(expression.is_value())
    }

    /// Pushes the value if it is at hand, and otherwise starts on the operands that are always evaluated.
    fn begin(&mut self, expression: &'a Expression, scope: Bindings) -> Next<'a> {
        self.budget.spend(1)?;
        if self.fetch(expression, scope)? {
            return Ok(None);
        } else if (expression.is_large() || matches!(expression.head(), Head::Call(_))) && expression.is_closed() {
            if let Some(value) = self.closed.get(expression) {
                self.values.push(value.clone());
                return Ok(None);
            }
            self.tasks.push(Task::RememberClosed(expression));
        }
        let parts = expression.parts();
        let operands = match expression.head() {
            Head::Forall(_) | Head::Exists(_) => {
                let bounded = Bounded::of(expression).ok_or_else(|| Error::NotDecidable(expression.clone()))?;
                self.tasks.push(Task::Resume(expression, scope, &[]));
                // The limit stands under the binder, though it does not mention it.
                self.values.push(Value::Small(0));
                return self.enter(bounded.limit, scope, 1);
            }
            Head::If | Head::Let(_) | Head::Match | Head::And | Head::Or | Head::Implies => parts.get(..1),
            Head::Call(definition) => parts.get(definition.parameters().len()..),
            _ => Some(parts),
        };
        self.gather(expression, scope, operands.ok_or(STUCK)?)
    }

    /// Goes through the operands up to one that takes work.
    #[inline(always)]
    fn gather(&mut self, expression: &'a Expression, scope: Bindings, mut operands: &'a [Expression]) -> Next<'a> {
        while let [first, rest @ ..] = operands {
            if !self.fetch(first, scope)? {
                self.tasks.push(Task::Resume(expression, scope, rest));
                return Ok(Some((first, scope)));
            }
            self.budget.spend(1)?;
            operands = rest;
        }
        self.budget.spend(1)?;
        self.resume(expression, scope)
    }

    #[inline(always)]
    fn resume(&mut self, expression: &'a Expression, scope: Bindings) -> Next<'a> {
        let value = match (expression.head(), expression.parts()) {
            (Head::Operator(operator), operands) => {
                let right = if operands.len() == 2 { self.pop_number()? } else { Integer::ZERO };
                let natural = *expression.sort() == Sort::Nat;
                Value::number(operator.apply(&self.pop_number()?, &right, natural, self.budget)?)
            }
            (Head::Construct(..), fields) => {
                self.budget.spend(12)?;
                let fields = if let [_, _] = fields {
                    let (second, first) = self.values.pop().zip(self.values.pop()).ok_or(STUCK)?;
                    SmallVec::from_buf([first, second])
                } else {
                    self.values.drain(self.start_of(fields.len())?..).collect()
                };
                Value::Built(Rc::new(Tree { term: expression, fields, spelled: OnceCell::new() }))
            }
            (Head::True, _) => Value::truth(true),
            (Head::False, _) => Value::truth(false),
            (Head::Equal, [term, _]) => match self.values.pop().zip(self.values.pop()).ok_or(STUCK)? {
                (Value::Small(right), Value::Small(left)) => Value::truth(left == right),
                (right, left) => Value::truth(left.spell(term.sort()) == right.spell(term.sort())),
            },
            (head @ (Head::Less | Head::LessEqual), _) => {
                let order = match self.values.pop().zip(self.values.pop()).ok_or(STUCK)? {
                    (Value::Small(right), Value::Small(left)) => left.cmp(&right),
                    (right, left) => left.into_number()?.cmp(&right.into_number()?),
                };
                Value::truth(if matches!(head, Head::Less) { order.is_lt() } else { order.is_le() })
            }
            (head @ (Head::And | Head::Or | Head::Implies), [_, right]) => match (head, self.pop_truth()?) {
                (Head::And, false) => Value::truth(false),
                (Head::Or, true) | (Head::Implies, false) => Value::truth(true),
                _ => return Ok(Some((right, scope))),
            },
            (head @ (Head::Forall(_) | Head::Exists(_)), _) => {
                let Bounded { inclusive, body, .. } = Bounded::of(expression).ok_or(STUCK)?;
                let (limit, universal) = (self.pop_number()? + u8::from(inclusive), matches!(head, Head::Forall(_)));
                self.values.extend([limit, Integer::ZERO].map(Value::number));
                self.tasks.push(Task::Search { body, scope, universal });
                Value::truth(universal)
            }
            (Head::If, [_, yes, no]) => return Ok(Some((if self.pop_truth()? { yes } else { no }, scope))),
            (Head::Let(_), [_, body]) => return self.enter(body, scope, 1),
            (Head::Match, [_, arms @ ..]) => {
                let (constructor, fields) = self.take_apart()?;
                return self.enter(arms.get(constructor).ok_or(STUCK)?.under_lambdas(), scope, fields);
            }
            (Head::Parameter(parameter), arguments) => {
                let &mut Instance { definition, values, caller, .. } = self.instance(scope.instance)?;
                let position = definition.parameters().iter().position(|known| known == parameter).ok_or(STUCK)?;
                return self.enter(values.get(position).ok_or(STUCK)?.under_lambdas(), caller, arguments.len());
            }
            (Head::Call(definition), values) => {
                self.budget.spend(8)?;
                self.tasks.push(Task::Leave(self.heights()));
                self.instances.push(Instance { definition, values, caller: scope, results: HashMap::new() });
                return self.call(self.instances.len());
            }
            (Head::Recurse(_), _) => return self.call(scope.instance),
            _ => return Err(STUCK),
        };
        self.values.push(value);
        Ok(None)
    }

    /// Replaces the value on top by its fields, and gives its constructor and their number.
    fn take_apart(&mut self) -> Outcome<(usize, usize)> {
        let term = match self.values.pop().ok_or(STUCK)? {
            Value::Small(0) => return Ok((0, 0)),
            Value::Written(term) => {
                self.values.extend(term.parts().iter().map(Value::of));
                term
            }
            Value::Built(tree) => {
                tree.fields.iter().for_each(|field| self.values.push(field.clone()));
                tree.term
            }
            number => {
                self.values.push(Value::number(number.into_number()? - 1u8));
                return Ok((1, 1));
            }
        };
        if let Head::Construct(_, constructor) = term.head() {
            Ok((*constructor, term.parts().len()))
        } else {
            Err(STUCK)
        }
    }

    /// Applies an instance to the arguments on top.
    fn call(&mut self, instance: usize) -> Next<'a> {
        let definition = self.instance(instance)?.definition;
        let arity = definition.arguments().len();
        if definition.branches() {
            self.budget.spend(16)?;
            let start = self.start_of(arity)?;
            let given = self.values[start..].iter().zip(definition.arguments());
            let arguments: Vec<_> = given.map(|(value, binder)| value.spell(&binder.sort)).collect();
            if let Some(result) = self.instance(instance)?.results.get(&arguments).cloned() {
                self.values.splice(start.., [result]);
                return Ok(None);
            }
            self.tasks.push(Task::RememberCall(instance, arguments));
        }
        self.enter(definition.evaluable_body(), Bindings { variable: 0, instance }, arity)
    }

    /// Binds the `count` values on top, to evaluate `body` under them.
    #[inline(always)]
    fn enter(&mut self, body: &'a Expression, mut scope: Bindings, count: usize) -> Next<'a> {
        if count > 0 {
            self.budget.spend(count * 4)?;
            self.tasks.push(Task::Leave(self.heights()));
            for value in self.values.drain(self.start_of(count)?..) {
                self.variables.push((value, scope.variable));
                scope.variable = self.variables.len();
            }
        }
        Ok(Some((body, scope)))
    }

    fn heights(&self) -> Bindings {
        Bindings { variable: self.variables.len(), instance: self.instances.len() }
    }

    fn instance(&mut self, place: usize) -> Outcome<&mut Instance<'a>> {
        self.instances.get_mut(place.wrapping_sub(1)).ok_or(STUCK)
    }

    fn start_of(&self, count: usize) -> Outcome<usize> {
        self.values.len().checked_sub(count).ok_or(STUCK)
    }

    fn pop_number(&mut self) -> Outcome<Integer> {
        self.values.pop().ok_or(STUCK)?.into_number()
    }

    fn pop_truth(&mut self) -> Outcome<bool> {
        if let Some(Value::Truth(truth)) = self.values.pop() { Ok(truth == 1) } else { Err(STUCK) }
    }
}

impl<'a> Value<'a> {
    fn of(value: &'a Expression) -> Self {
        if let Head::Numeral(number, _) = value.head() { Value::number(number.clone()) } else { Value::Written(value) }
    }

    fn truth(truth: bool) -> Self {
        Value::Truth(truth.into())
    }

    #[inline]
    fn number(number: Integer) -> Self {
        i64::try_from(&number).map_or_else(|_| Value::Large(Rc::new(number)), Value::Small)
    }

    #[inline]
    fn into_number(self) -> Outcome<Integer> {
        match self {
            Value::Small(number) => Ok(number.into()),
            Value::Large(number) => Ok(Rc::unwrap_or_clone(number)),
            _ => Err(STUCK),
        }
    }

    fn spell(&self, sort: &Sort) -> Expression {
        match self {
            Value::Truth(truth) => Expression::truth(*truth == 1),
            Value::Small(number) => Expression::numeral(Integer::from(*number), sort.clone()),
            Value::Large(number) => Expression::numeral(Integer::clone(number), sort.clone()),
            Value::Written(tree) => (*tree).clone(),
            Value::Built(tree) => {
                let fields = tree.fields.iter().zip(tree.term.parts()).map(|(field, part)| field.spell(part.sort()));
                tree.spelled.get_or_init(|| deep(|| tree.term.with_parts(fields.collect()))).clone()
            }
        }
    }
}

impl Drop for Tree<'_> {
    fn drop(&mut self) {
        let may_die =
            |field: &Value| matches!(field, Value::Built(tree) if Rc::strong_count(tree) <= self.fields.len());
        if self.fields.iter().any(may_die) {
            deep(|| self.fields.clear());
        }
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop(Some(Box::new(error)))
    }
}
