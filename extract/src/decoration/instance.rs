//! One definition for each instance of a theorem.
//!
//! Claims and types are taken after instantiation, so a theorem is decorated once for each choice of values for its
//! parameters. The local variables that those values mention become leading arguments of the definition.

use hae_kernel::{Error, Expression, Name, Parameter, Sort, Theorem, deep};

use super::decorate;
use crate::system::renumber;
use crate::{Binder, Constant, ExtractError, Instance, InstanceData, Program, Term};

/// Carries the expressions of a theorem's derivation into one of its instances.
pub(crate) struct Instantiation<'a> {
    pub theorem: &'a Theorem,
    pub values: &'a [Expression],
    pub captured: &'a [Binder],
}

impl Instantiation<'_> {
    pub fn apply(&self, program: &Program, expression: &Expression) -> Result<Expression, Error> {
        let shift = self.captured.len();
        let shifted = if shift == 0 { expression.clone() } else { renumber(expression, |level, _| level + shift) };
        if !shifted.has_parameter() {
            return Ok(shifted);
        }
        program.pay(|budget| shifted.instantiate_parameters(self.theorem.parameters(), self.values, budget))
    }
}

impl Program {
    /// Extracts the realizer of a theorem, and checks its type. A parameter with no value here stays a parameter.
    pub fn extract(&self, theorem: &Theorem, values: &[(Parameter, Expression)]) -> Result<Instance, ExtractError> {
        let value_of = |parameter: &Parameter| match values.iter().find(|(given, _)| given == parameter) {
            Some((_, value)) => value.clone(),
            None => parameter.as_value(),
        };
        self.instantiate(theorem, theorem.parameters().iter().map(value_of).collect(), Vec::new())
    }

    /// The realizer of an instance that captures nothing.
    pub fn realizer(&self, instance: Instance) -> Term {
        self.constant(Constant::Theorem(instance), self.instance_type(instance))
    }

    /// The realizer of `theorem[values]`, where the values may mention the variables that `names` names.
    pub(crate) fn cite(&self, theorem: &Theorem, values: &[Expression], names: &[Name]) -> Result<Term, ExtractError> {
        let mut free: Vec<(usize, Sort)> = Vec::new();
        let mut position = |level: usize, sort: &Sort| {
            free.iter().position(|(known, _)| *known == level).unwrap_or_else(|| {
                free.push((level, sort.clone()));
                free.len() - 1
            })
        };
        let closed = values.iter().map(|value| renumber(value, &mut position)).collect();
        let binder = |(at, (level, sort)): (usize, &(usize, Sort))| self.individual(at, names[*level].clone(), sort);
        let instance = self.instantiate(theorem, closed, free.iter().enumerate().map(binder).collect())?;
        let arguments: Vec<Term> =
            free.into_iter().map(|(at, sort)| self.logic(Expression::variable(at, sort))).collect();
        Ok(self.apply(self.realizer(instance), &arguments))
    }

    fn instantiate(
        &self,
        theorem: &Theorem,
        values: Vec<Expression>,
        captured: Vec<Binder>,
    ) -> Result<Instance, ExtractError> {
        let key = (theorem.clone(), values);
        if let Some(&instance) = self.instance_of.borrow().get(&key) {
            return Ok(instance);
        }
        let instantiation = Instantiation { theorem, values: &key.1, captured: &captured };
        let statement = instantiation.apply(self, theorem.statement())?;
        let (body, record) = deep(|| decorate(self, instantiation, &statement))?;
        self.pay(|budget| budget.spend(1))?;

        let (definition, expected) = (self.lambdas(&captured, body), self.computation(self.realizer_type(&statement)));
        self.check(definition)?;
        if !self.same_type(self.type_of(body), expected) {
            return Err(crate::TypeError::Mismatch { term: body, expected, found: self.type_of(body) }.into());
        }

        let instance = Instance(self.instances.len() as u32);
        let (name, theorem, values) = (theorem.name().clone(), theorem.clone(), key.1.clone());
        self.instances.push(Box::new(InstanceData { name, theorem, captured, values, statement, body, record }));
        self.instance_of.borrow_mut().insert(key, instance);
        Ok(instance)
    }
}

impl Program {
    /// The statement of an instance, on one line, with the author's names for the variables that it captures.
    pub fn show_statement(&self, instance: Instance) -> String {
        let instance = self.instance(instance);
        let declare = |binder: &crate::Binder| match self.type_node(binder.ty) {
            crate::TypeNode::Sort(sort) => hae_kernel::Binder::new(binder.name.clone(), sort.clone()),
            _ => hae_kernel::Binder::new(binder.name.clone(), Sort::Nat),
        };
        let variables: Vec<_> = instance.captured.iter().map(declare).collect();
        hae_notation::Printer::new(&hae_notation::OwnNames, &variables).brief(&instance.statement)
    }
}
