//! Unknowns: the terms written as `_`, and the parameters that a citation leaves out.
//!
//! An unknown is a variable of a level that no sequent reaches. One for a parameter has its arguments as its parts.
//! None is ever shown to the kernel's checker.

use std::convert::Infallible;

use hae_kernel::{Binder, Expression, Head, Name, Parameter, Sort};
use hae_syntax::Span;

const FIRST_LEVEL: usize = usize::MAX / 2;

/// What an unknown stands for.
#[derive(Clone)]
pub(super) enum Origin {
    /// The variable of this quantifier.
    Term(Binder),
    /// A parameter of the theorem of this name.
    Parameter(Name, Parameter),
}

pub(super) struct Unknown {
    pub origin: Origin,
    pub span: Span,
    /// A function of its arguments, with no unknown in it.
    pub value: Option<Expression>,
}

/// A stack of unknowns. A proof solves its own before it ends, and never those of the proofs around it.
#[derive(Default)]
pub(super) struct Unknowns {
    stack: Vec<Unknown>,
    /// The positions of the solved ones, in the order of their solving.
    trail: Vec<usize>,
}

#[inline]
pub(super) fn has_unknown(expression: &Expression) -> bool {
    expression.variable_range() > FIRST_LEVEL
}

/// The position of the unknown that this head is.
#[inline]
pub(super) fn unknown_at(head: &Head) -> Option<usize> {
    if let Head::Variable(level, _) = head { level.checked_sub(FIRST_LEVEL) } else { None }
}

impl Origin {
    fn signature(&self) -> (&Name, &[Sort], &Sort) {
        match self {
            Origin::Term(binder) => (&binder.name, &[], &binder.sort),
            Origin::Parameter(_, parameter) => (parameter.name(), parameter.domain(), parameter.result()),
        }
    }
}

/// `fun x, y => body`, for a body that stands under binders of these sorts.
pub(super) fn function_of<'s>(domain: impl DoubleEndedIterator<Item = &'s Sort>, body: Expression) -> Expression {
    domain.rfold(body, |body, sort| Expression::lambda(Binder::new("x", sort.clone()), body))
}

/// The variables of binders of these sorts, outermost first.
pub(super) fn bound_variables<'s>(domain: impl ExactSizeIterator<Item = &'s Sort>) -> impl Iterator<Item = Expression> {
    (0..domain.len()).rev().zip(domain).map(|(index, sort)| Expression::bound(index, sort.clone()))
}

impl Unknowns {
    #[inline]
    pub fn len(&self) -> usize {
        self.stack.len()
    }

    #[inline]
    pub fn truncate(&mut self, height: usize) {
        if height < self.stack.len() {
            self.stack.truncate(height);
            while self.trail.pop_if(|position| *position >= height).is_some() {}
        }
    }

    /// A new unknown, as a term or as a parameter's value.
    pub fn add(&mut self, origin: Origin, span: Span) -> Expression {
        let (_, domain, result) = origin.signature();
        let head = Head::Variable(FIRST_LEVEL + self.stack.len(), result.clone());
        let value = function_of(domain.iter(), Expression::new(head, bound_variables(domain.iter())));
        self.stack.push(Unknown { origin, span, value: None });
        value
    }

    pub fn get(&self, position: usize) -> &Unknown {
        &self.stack[position]
    }

    /// The positions from `first` on that have no value yet.
    pub fn unsolved(&self, first: usize) -> impl DoubleEndedIterator<Item = usize> {
        (first..self.len()).filter(|position| self.stack[*position].value.is_none())
    }

    pub fn solve(&mut self, position: usize, value: Expression) {
        self.stack[position].value = Some(value);
        self.trail.push(position);
    }

    /// How many are solved.
    pub fn solved(&self) -> usize {
        self.trail.len()
    }

    /// Takes back all solutions but the first `count`.
    pub fn undo(&mut self, count: usize) {
        self.trail.drain(count..).for_each(|position| self.stack[position].value = None);
    }

    /// Puts in the values found so far.
    #[inline]
    pub fn resolve(&self, expression: &Expression) -> Expression {
        if has_unknown(expression) { self.replace(expression, |_| None) } else { expression.clone() }
    }

    /// Puts in the values found so far, and names such as `?x` for the rest.
    pub fn printable(&self, expression: &Expression) -> Expression {
        self.replace(expression, |unknown| {
            let (name, domain, result) = unknown.origin.signature();
            Some(Parameter::new(format!("?{name}"), domain.to_vec(), result.clone()).ok()?.as_value())
        })
    }

    fn replace(&self, expression: &Expression, otherwise: impl Fn(&Unknown) -> Option<Expression>) -> Expression {
        let Ok(result) = expression.fold::<Expression, Infallible>(
            |part, _| (!has_unknown(part)).then(|| part.clone()),
            |part, parts, _| {
                let unknown = unknown_at(part.head()).and_then(|position| self.stack.get(position));
                let value = unknown.and_then(|unknown| unknown.value.clone().or_else(|| otherwise(unknown)));
                Ok(match value {
                    Some(value) => value.apply(&parts),
                    None => part.with_parts(parts),
                })
            },
        );
        result
    }
}
