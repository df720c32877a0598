//! What derivations evaluate to.

use std::mem;
use std::rc::Rc;

use hae_kernel::{Budget, Delayed, Derivation, Error, Expression, Formula, Head, Rule, Side, Term, Theorem, deep};

use super::{Machine, Outcome};

/// The rest of the run. It gives the proof of the disjunction on the present path.
pub type Next = Rc<dyn Fn(&mut Machine, Value) -> Outcome>;

/// The rest of the run, after a disjunction has been taken apart.
pub type Branches = Rc<dyn Fn(&mut Machine, Side, Value) -> Outcome>;

/// The rest of the run, after an existential has been taken apart.
pub type Opened = Rc<dyn Fn(&mut Machine, Term, Value) -> Outcome>;

/// The rest of the run, after a term has been taken apart: its constructor, its fields, and the equation that says so.
pub type Matched = Rc<dyn Fn(&mut Machine, usize, Vec<Term>, Value) -> Outcome>;

pub type Function<Argument> = Rc<dyn Fn(&mut Machine, Argument, Next) -> Outcome>;

#[derive(Clone)]
pub struct Value(Rc<Content>);

struct Content(Form);

pub enum Form {
    /// The hypothesis of the path at this level. Every value of an atom is one.
    Fact(usize),
    Pair(Value, Value),
    Choice(Side, Value),
    Witness(Term, Value),
    Universal(Function<Term>),
    Implication(Function<Value>),
}

impl Value {
    pub fn form(&self) -> &Form {
        &self.0.0
    }

    /// A derivation to check against its formula, unless there is a function in it.
    pub fn proof(&self, budget: &mut Budget) -> Result<Option<Derivation>, Error> {
        budget.spend(16)?;
        let mut of = |part: &Value| deep(|| part.proof(budget));
        let rule = match self.form() {
            Form::Fact(level) => Some(Rule::Hypothesis(*level)),
            Form::Pair(left, right) => {
                of(left)?.zip(of(right)?).map(|(left, right)| Rule::AndIntroduction(left, right))
            }
            Form::Choice(side, chosen) => of(chosen)?.map(|chosen| Rule::OrIntroduction(*side, chosen)),
            Form::Witness(term, rest) => of(rest)?.map(|rest| Rule::ExistsIntroduction(term.clone(), rest)),
            Form::Universal(_) | Form::Implication(_) => None,
        };
        Ok(rule.map(Derivation::from))
    }
}

impl From<Form> for Value {
    fn from(form: Form) -> Self {
        Value(Rc::new(Content(form)))
    }
}

impl Drop for Content {
    fn drop(&mut self) {
        deep(|| drop(mem::replace(&mut self.0, Form::Fact(0))));
    }
}

/// The values of all that a step of a theorem's derivation can mention.
#[derive(Clone)]
pub struct Environment {
    pub theorem: Theorem,
    parameters: Rc<[Expression]>,
    variables: Stack<Term>,
    /// Each with its formula, as the derivation has it.
    pub hypotheses: Stack<(Value, Delayed)>,
}

impl Environment {
    pub fn new(theorem: Theorem, parameters: Vec<Expression>) -> Self {
        Environment { theorem, parameters: parameters.into(), variables: Stack(None), hypotheses: Stack(None) }
    }

    pub fn with(
        &self,
        terms: impl IntoIterator<Item = Term>,
        values: impl IntoIterator<Item = (Value, Delayed)>,
    ) -> Self {
        let variables = terms.into_iter().fold(self.variables.clone(), Stack::with);
        Environment {
            variables,
            hypotheses: values.into_iter().fold(self.hypotheses.clone(), Stack::with),
            ..self.clone()
        }
    }

    /// Puts in the values of the variables and of the parameters, all at once. A variable that is bound further up in the
    /// derivation comes after the path's `count`.
    pub fn put(&self, expression: &Expression, count: usize, budget: &mut Budget) -> Result<Expression, Error> {
        expression.fold(
            |part, _| (part.variable_range() == 0 && !part.has_parameter()).then(|| part.clone()),
            |part, parts, depth| {
                budget.spend(4)?;
                Ok(match part.head() {
                    Head::Variable(level, sort) => self
                        .variables
                        .get(*level)
                        .cloned()
                        .unwrap_or_else(|| Expression::variable(level - self.variables.len() + count, sort.clone())),
                    Head::Parameter(parameter) => {
                        let position = self.theorem.parameters().iter().position(|own| own == parameter);
                        let value = &self.parameters[position.ok_or_else(|| Error::OutOfScope(part.clone()))?];
                        budget.spend(value.size().min(4096))?;
                        value.lift(depth).apply(&parts)
                    }
                    _ => part.with_parts(parts),
                })
            },
        )
    }

    pub fn formula(&self, formula: &Delayed, budget: &mut Budget) -> Result<Formula, Error> {
        self.put(&formula.force(), 0, budget)
    }
}

/// A stack that its extensions share.
#[derive(Clone)]
pub struct Stack<T>(Option<Rc<Cell<T>>>);

struct Cell<T> {
    top: T,
    level: usize,
    below: Stack<T>,
}

impl<T> Stack<T> {
    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |cell| cell.level + 1)
    }

    pub fn get(&self, level: usize) -> Option<&T> {
        let cell =
            std::iter::successors(self.0.as_ref(), |cell| cell.below.0.as_ref()).find(|cell| cell.level <= level);
        cell.filter(|cell| cell.level == level).map(|cell| &cell.top)
    }

    fn with(self, top: T) -> Self {
        Stack(Some(Rc::new(Cell { top, level: self.len(), below: self })))
    }
}

impl<T> Drop for Cell<T> {
    fn drop(&mut self) {
        deep(|| drop(self.below.0.take()));
    }
}
