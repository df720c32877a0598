//! The conclusions of a theorem's steps, as its template holds them.
//!
//! The steps that take a formula of size `n` apart have conclusions of size `n²` in all, and few of those are ever
//! looked at. So a large one is only written out when it is asked for.

use std::cell::OnceCell;
use std::rc::Rc;

use hae_kernel::{Budget, Delayed, Error, Expression, Formula, Head, Limits, Parameter};
use hae_sequent::replace_variables;

use super::symbol::variable_at;

/// A formula with no more nodes than this is written out at once.
const SMALL: usize = 64;

/// The values of a theorem's parameters.
pub(super) struct Instance {
    pub parameters: Vec<Parameter>,
    pub values: Vec<Expression>,
}

#[derive(Clone)]
pub(super) enum Statement {
    Written(Formula),
    Postponed(Rc<Postponed>),
}

pub(super) struct Postponed {
    formula: Delayed,
    instance: Rc<Instance>,
    written: OnceCell<Formula>,
}

impl Instance {
    /// An expression of the theorem's derivation, over the template's symbols.
    pub fn carry(&self, expression: &Expression, limits: Limits) -> Result<Expression, Error> {
        let named = replace_variables(expression, |level, sort| Expression::variable(variable_at(level), sort.clone()));
        named.instantiate_parameters(&self.parameters, &self.values, &mut Budget::new(limits))
    }
}

impl Statement {
    pub fn postponed(formula: Delayed, instance: Rc<Instance>) -> Statement {
        Statement::Postponed(Rc::new(Postponed { formula, instance, written: OnceCell::new() }))
    }

    pub fn formula(&self) -> &Formula {
        match self {
            Statement::Written(formula) => formula,
            Statement::Postponed(postponed) => postponed.written.get_or_init(|| {
                let unlimited = Limits { steps: u64::MAX, ..Limits::default() };
                postponed.instance.carry(&postponed.formula.force(), unlimited).expect("only a limit stops it")
            }),
        }
    }

    pub fn head(&self) -> &Head {
        match self {
            Statement::Postponed(it) if !matches!(it.formula.head(), Head::Parameter(_)) => it.formula.head(),
            _ => self.formula().head(),
        }
    }
}

/// Whether a formula is worth postponing. It looks at a bounded part.
pub(super) fn is_large(formula: &Delayed) -> bool {
    let mut waiting = vec![formula.clone()];
    for _ in 0..SMALL {
        let Some(part) = waiting.pop() else { return false };
        match part.sides() {
            Some((left, right)) => waiting.extend([left, right]),
            None => waiting.extend(part.open(Expression::natural(0))),
        }
    }
    true
}
