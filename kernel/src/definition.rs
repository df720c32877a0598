//! Parameters, and the definitions of predicates and total functions.

use std::{convert::Infallible, sync::Arc};

use hashbrown::HashSet;

use crate::formation::Formation;
use crate::identity::{Note, declaration, fresh};
use crate::{Binder, Budget, Error, Expression, Head, Limits, Name, Sort, Term, deep, unfold_predicates};

/// An arbitrary function or formula. What mentions one is a schema, which holds for all its values.
#[derive(Clone)]
pub struct Parameter(Arc<ParameterContent>);
declaration!(Parameter);

struct ParameterContent {
    identity: u64,
    name: Name,
    note: Note,
    domain: Vec<Sort>,
    result: Sort,
}

/// A total function, or with the result sort `Prop` an abbreviation for a formula.
#[derive(Clone)]
pub struct Definition(Arc<DefinitionContent>);
declaration!(Definition);

struct DefinitionContent {
    identity: u64,
    name: Name,
    note: Note,
    rank: u64,
    parameters: Vec<Parameter>,
    arguments: Vec<Binder>,
    recursion: Recursion,
    body: Expression,
    evaluable_body: Expression,
    branches: bool,
}

/// Why a definition is total.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Recursion {
    /// It does not call itself.
    None,
    /// At this position, every recursive call passes a proper part of the argument.
    Structural(usize),
    /// Every recursive call stands under a test that this measure of the arguments drops.
    ///
    /// The measure is a `Nat`, or a constructor on several, which are then compared lexicographically.
    Guarded(Term),
}

impl Parameter {
    /// Declares a new parameter. With the result sort `Prop` it is a formula.
    pub fn new(name: impl Into<Name>, domain: Vec<Sort>, result: Sort) -> Result<Self, Error> {
        domain.iter().try_for_each(Sort::expect_first_order)?;
        let (identity, name, note) = (fresh(), name.into(), Note::new());
        Ok(Parameter(Arc::new(ParameterContent { identity, name, note, domain, result })))
    }

    /// The sorts of its arguments.
    pub fn domain(&self) -> &[Sort] {
        &self.0.domain
    }

    /// The sort of its result.
    pub fn result(&self) -> &Sort {
        &self.0.result
    }

    /// Whether a well-formed value for this parameter is [`Parameter::as_value`].
    pub fn is_itself(&self, value: &Expression) -> bool {
        let call = value.under_lambdas();
        let is_bound = |(index, part): (usize, &Term)| matches!(part.head(), Head::Bound(own, _) if *own == index);
        matches!(call.head(), Head::Parameter(own) if own == self)
            && call.parts().iter().rev().enumerate().all(is_bound)
    }

    /// The parameter itself as a parameter's value: `fun x, y => f(x, y)`.
    pub fn as_value(&self) -> Expression {
        let indices = (0..self.domain().len()).rev();
        let arguments = indices.zip(self.domain()).map(|(index, sort)| Expression::bound(index, sort.clone()));
        let call = Expression::new(Head::Parameter(self.clone()), arguments);
        self.domain().iter().rfold(call, |body, sort| Expression::lambda(Binder::new("x", sort.clone()), body))
    }
}

impl Definition {
    /// Checks a definition. Its result sort is that of `body`.
    ///
    /// `body` and `measure` stand under the binders `arguments`, and mention only the listed `parameters`. With a
    /// measure, the recursive calls are given their guards here. Without one, the recursion must be structural.
    pub fn new(
        name: impl Into<Name>,
        parameters: &[Parameter],
        arguments: Vec<Binder>,
        measure: Option<Term>,
        body: Expression,
        limits: Limits,
    ) -> Result<Self, Error> {
        let (name, budget) = (name.into(), &mut Budget::new(limits));
        let mut scope = Formation::new(parameters)?;
        arguments.iter().try_for_each(|argument| scope.bind(&argument.sort))?;
        if let Some(measure) = &measure {
            body.sort().expect_first_order()?;
            let is_tuple = components(measure).iter().all(|component| *component.sort() == Sort::Nat);
            scope.expect(measure, if is_tuple { measure.sort() } else { &Sort::Nat }, budget)?;
        }
        if *body.sort() != Sort::Prop {
            scope.allow_recursion(&arguments, body.sort());
        }
        scope.expect(&body, body.sort(), budget)?;

        let branches = recursive_calls(&body) > 1;
        let (body, recursion) = match measure {
            Some(measure) => (guard(&body, &measure, budget)?, Recursion::Guarded(measure)),
            None if !body.has_recursion() => (body, Recursion::None),
            None => {
                let position = structural_position(&body, arguments.len(), budget)?;
                (body, Recursion::Structural(position.ok_or_else(|| Error::NotStructural(name.clone()))?))
            }
        };
        let evaluable_body = if *body.sort() == Sort::Prop { body.clone() } else { unfold_predicates(&body, budget)? };
        let identity = fresh();
        Ok(Definition(Arc::new(DefinitionContent {
            identity,
            name,
            note: Note::new(),
            rank: identity,
            parameters: parameters.to_vec(),
            arguments,
            recursion,
            body,
            evaluable_body,
            branches,
        })))
    }

    /// Of two calls that are compared, the one of higher rank is unfolded first. That decides only the cost.
    pub fn rank(&self) -> u64 {
        self.0.rank
    }

    /// Gives a definition that is not shared yet the rank of `other`, so that no cost depends on when it was made.
    pub fn ranked_as(mut self, other: &Definition) -> Definition {
        Arc::get_mut(&mut self.0).into_iter().for_each(|content| content.rank = other.rank());
        self
    }

    /// The parameters for which every call gives values.
    pub fn parameters(&self) -> &[Parameter] {
        &self.0.parameters
    }

    /// The binders under which the body stands, outermost first.
    pub fn arguments(&self) -> &[Binder] {
        &self.0.arguments
    }

    /// The sort of its result.
    pub fn result(&self) -> &Sort {
        self.0.body.sort()
    }

    /// Whether it abbreviates a formula.
    pub fn is_predicate(&self) -> bool {
        *self.result() == Sort::Prop
    }

    /// Why it is total.
    pub fn recursion(&self) -> &Recursion {
        &self.0.recursion
    }

    /// The body, with any guards written out.
    pub fn body(&self) -> &Expression {
        &self.0.body
    }

    /// The body of a function, with the predicates in it unfolded as well.
    pub fn evaluable_body(&self) -> &Expression {
        &self.0.evaluable_body
    }

    /// Whether one call can make several recursive calls, so that remembering results may pay.
    pub fn branches(&self) -> bool {
        self.0.branches
    }

    /// The body, for a call with these parts: the parameters' values, then the arguments.
    pub fn unfold(&self, parts: &[Expression], budget: &mut Budget) -> Result<Expression, Error> {
        // A size counts a shared part each time, so it is capped. A part with a loose variable is copied under binders.
        let cost = |copied: &Expression| copied.size().min(65_536) * 8;
        budget.spend(64 + cost(self.body()))?;
        parts.iter().filter(|part| part.loose_range() > 0).try_for_each(|part| budget.spend(cost(part)))?;
        let (values, arguments) = parts.split_at(self.parameters().len().min(parts.len()));
        let lifted: Vec<_> = values.iter().map(|value| value.lift(arguments.len())).collect();
        // The recursive calls are tied first, since a value may hold a `Recurse` of the function that calls this one.
        let own_values = || self.parameters().iter().map(Parameter::as_value);
        let Ok(body) = self.body().fold::<Expression, Infallible>(
            |part, _| (!part.has_recursion()).then(|| part.clone()),
            |part, parts, _| match part.head() {
                Head::Recurse(_) => Ok(Expression::new(Head::Call(self.clone()), own_values().chain(parts))),
                _ => Ok(part.with_parts(parts)),
            },
        );
        Ok(body.instantiate_parameters(self.parameters(), &lifted, budget)?.instantiate(arguments))
    }
}

/// Turns each recursive call `f(u)` into `if measure(u) < measure(arguments) then f(u) else default`.
fn guard(body: &Term, measure: &Term, budget: &mut Budget) -> Result<Term, Error> {
    body.fold(
        |part, _| (!part.has_recursion()).then(|| part.clone()),
        |part, parts, depth| {
            let Head::Recurse(sort) = part.head() else { return Ok(part.with_parts(parts)) };
            budget.spend(measure.size())?;
            let (after, before) = (measure.instantiate(&parts), measure.lift(depth));
            let pairs = components(&after).iter().cloned().zip(components(&before).iter().cloned());
            let drops = pairs.rfold(None, |later, (new, old)| {
                let tie = later.map(|later| Expression::and(Expression::equal(new.clone(), old.clone()), later));
                Some(tie.into_iter().fold(Expression::less(new, old), Expression::or))
            });
            let drops = drops.ok_or_else(|| Error::Malformed(measure.clone()))?;
            Ok(Expression::new(Head::If, [drops, part.with_parts(parts), sort.default_value()]))
        },
    )
}

/// The numbers that a measure consists of, the weightiest first.
fn components(measure: &Term) -> &[Term] {
    match (measure.head(), measure.parts()) {
        (Head::Construct(..), several @ [_, _, ..]) => several,
        _ => std::slice::from_ref(measure),
    }
}

/// A bound on the recursive calls that one evaluation of `body` makes.
fn recursive_calls(body: &Term) -> u8 {
    let Ok(count) = body.fold::<u8, Infallible>(
        |part, _| (!part.has_recursion()).then_some(0),
        |part, counts, _| {
            let sum = counts.iter().copied().fold(0, u8::saturating_add);
            Ok(match (part.head(), &counts[..]) {
                (Head::Recurse(_), _) => sum.saturating_add(1),
                (Head::If | Head::Match, [test, arms @ ..]) => test.saturating_add(*arms.iter().max().unwrap_or(&0)),
                (Head::Forall(_) | Head::Exists(_), _) => u8::MAX,
                (Head::Call(callee), _) if counts.iter().take(callee.parameters().len()).any(|&n| n > 0) => u8::MAX,
                _ => sum,
            })
        },
    );
    count
}

/// The first argument of which every recursive call passes a proper part.
fn structural_position(body: &Term, arity: usize, budget: &mut Budget) -> Result<Option<usize>, Error> {
    for position in 0..arity {
        budget.spend(arity)?;
        let variables = (0..arity).map(|other| if other == position { Size::Same } else { Size::Unknown }).collect();
        if (Descent { position, variables }).holds_in(body, &mut HashSet::new(), budget)? {
            return Ok(Some(position));
        }
    }
    Ok(None)
}

/// What is known of a variable, compared with the argument at the position being tried.
#[derive(Clone, Copy, PartialEq)]
enum Size {
    Same,
    Smaller,
    Unknown,
}

struct Descent {
    position: usize,
    variables: Vec<Size>,
}

impl Descent {
    /// `seen` holds the parts already visited under the present binders.
    fn holds_in(&mut self, term: &Term, seen: &mut HashSet<usize>, budget: &mut Budget) -> Result<bool, Error> {
        budget.spend(1)?;
        if !term.has_recursion() || !seen.insert(term.address()) {
            return Ok(true);
        }
        let parts = term.parts();
        if matches!(term.head(), Head::Recurse(_)) && self.size(parts.get(self.position)) != Size::Smaller {
            return Ok(false);
        }
        let takes_apart = *term.head() == Head::Match && self.size(parts.first()) != Size::Unknown;
        for (position, mut part) in parts.iter().enumerate() {
            let outside = self.variables.len();
            self.variables.resize(outside + term.head().binders_over(position, parts.len()), Size::Unknown);
            while let (true, Head::Lambda(_), [body]) = (takes_apart, part.head(), part.parts()) {
                self.variables.push(Size::Smaller);
                part = body;
            }
            let seen = if self.variables.len() == outside { &mut *seen } else { &mut HashSet::new() };
            if !deep(|| self.holds_in(part, seen, budget))? {
                return Ok(false);
            }
            self.variables.truncate(outside);
        }
        Ok(true)
    }

    fn size(&self, term: Option<&Term>) -> Size {
        match term.map(Expression::head) {
            Some(Head::Bound(index, _)) => *self.variables.iter().nth_back(*index).unwrap_or(&Size::Unknown),
            _ => Size::Unknown,
        }
    }
}
