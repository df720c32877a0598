//! Classes of formulas. Each function takes a formula whose predicates are unfolded.

use std::convert::Infallible;
use std::fmt;

use hae_kernel::{Bounded, Budget, Error, Expression, Formula, Head, is_decidable};

/// Quantifiers, and then a decidable formula.
pub struct Prenex<'a> {
    prefix: Vec<&'a Head>,
    matrix: &'a Formula,
}

/// A class of the arithmetical hierarchy: how many blocks of like quantifiers there are, and of which kind the first is.
#[derive(Clone, Copy)]
pub enum Class {
    Decidable,
    Sigma(usize),
    Pi(usize),
}

impl<'a> Prenex<'a> {
    /// Bounded quantifiers belong to the matrix.
    pub fn of(formula: &'a Formula, budget: &mut Budget) -> Result<Option<Self>, Error> {
        let (mut prefix, mut matrix) = (Vec::new(), formula);
        while let (Head::Forall(_) | Head::Exists(_), [body]) = (matrix.head(), matrix.parts())
            && Bounded::of(matrix).is_none()
        {
            prefix.push(matrix.head());
            matrix = body;
        }
        Ok(is_decidable(matrix, budget)?.then_some(Prenex { prefix, matrix }))
    }

    pub fn class(&self) -> Class {
        let is_universal = |head: &Head| matches!(head, Head::Forall(_));
        let blocks = self.prefix.chunk_by(|one, next| is_universal(one) == is_universal(next)).count();
        match self.prefix.first() {
            None => Class::Decidable,
            Some(first) if is_universal(first) => Class::Pi(blocks),
            Some(_) => Class::Sigma(blocks),
        }
    }

    /// The opposite quantifiers over the opposite matrix, which is classically the negation.
    pub fn dual(&self) -> Formula {
        let opposite = match (self.matrix.head(), self.matrix.parts()) {
            (Head::Implies, [denied, conclusion]) if *conclusion.head() == Head::False => denied.clone(),
            _ => Expression::negation(self.matrix.clone()),
        };
        self.prefix.iter().rev().fold(opposite, |body, head| match head {
            Head::Forall(binder) => Expression::exists(binder.clone(), body),
            Head::Exists(binder) => Expression::forall(binder.clone(), body),
            _ => unreachable!("the prefix holds only quantifiers"),
        })
    }
}

impl Class {
    pub fn dual(self) -> Class {
        match self {
            Class::Decidable => Class::Decidable,
            Class::Sigma(level) => Class::Pi(level),
            Class::Pi(level) => Class::Sigma(level),
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (letter, level) = match *self {
            Class::Decidable => ('Δ', 0),
            Class::Sigma(level) => ('Σ', level),
            Class::Pi(level) => ('Π', level),
        };
        let lowered = |digit| char::from_u32('₀' as u32 + u32::from(digit - b'0'));
        write!(formatter, "{letter}⁰{}", level.to_string().bytes().filter_map(lowered).collect::<String>())
    }
}

/// Whether no `\/`, `exists` or arbitrary formula stands outside the premises, so that a proof offers no data.
pub fn is_harrop(formula: &Formula) -> bool {
    let Ok(is_harrop) = formula.fold::<bool, Infallible>(
        |part, _| match part.head() {
            Head::And | Head::Implies | Head::Forall(_) => None,
            head => Some(!matches!(head, Head::Or | Head::Exists(_) | Head::Parameter(_))),
        },
        |part, parts, _| Ok(if *part.head() == Head::Implies { parts[1] } else { !parts.contains(&false) }),
    );
    is_harrop
}
