//! Definitions and parameters.
//!
//! A definition is specialised to the values of its parameters. Only a value that mentions a local variable is passed
//! as a closure.

use hae_kernel::{Budget, Definition, Expression, Head, Limits, Parameter, Recursion, Sort, unfold_predicates};

use super::{Lowered, Lowering, Source};
use crate::{Atom, Block, FunctionId, Memoise, Operator, OptimiseError, Origin, Type, TypeNode};

/// Further instances of a definition take closures, since there could be exponentially many.
const MOST_SPECIALISATIONS: usize = 64;

#[derive(Clone)]
pub enum Meaning {
    Fixed(Fixed),
    Closure(Atom),
}

/// A meaning that is the same throughout the run.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Fixed {
    Function(FunctionId),
    /// A parameter of the root that has been given no term.
    Open(Parameter),
}

/// For each parameter, its meaning, or `None` if that is passed as a closure before the arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Specialisation(Definition, Vec<Option<Fixed>>);

impl Lowering<'_> {
    pub fn apply_parameter(&mut self, parameter: &Parameter, arguments: &[Expression], ty: Type) -> Lowered<Atom> {
        let (meaning, arguments) = (self.meaning(parameter), self.expressions(arguments)?);
        Ok(self.apply_meaning(meaning, arguments, ty))
    }

    pub fn call(&mut self, definition: &Definition, parts: &[Expression], ty: Type) -> Lowered<Atom> {
        let (values, arguments) = parts.split_at(definition.parameters().len());
        let mut meanings = Vec::new();
        for (parameter, value) in definition.parameters().iter().zip(values) {
            meanings.push(self.meaning_of_value(parameter, value)?);
        }
        let mut key = Specialisation(definition.clone(), meanings.iter().map(Meaning::fixed).collect());
        if !self.functions.contains_key(&Source::Definition(key.clone())) {
            let copies = self.specialisations.entry(definition.identity()).or_default();
            *copies += 1;
            if *copies > MOST_SPECIALISATIONS {
                key.1.fill(None);
            }
        }

        let mut operands = Vec::new();
        for ((parameter, meaning), _) in
            definition.parameters().iter().zip(meanings).zip(&key.1).filter(|it| it.1.is_none())
        {
            let [domain, result] = self.signature(parameter);
            operands.push(match meaning {
                Meaning::Closure(closure) => closure,
                fixed => self.closure(&domain, |this, atoms| Ok(vec![this.apply_meaning(fixed, atoms, result[0])]))?,
            });
        }
        operands.extend(self.expressions(arguments)?);
        let callee = self.function(Source::Definition(key), definition.name().clone(), Origin::Definition);
        Ok(self.emit_one(Operator::Call(callee), operands, ty))
    }

    pub fn recurse(&mut self, arguments: &[Expression], ty: Type) -> Lowered<Atom> {
        let closures = self.scope.meanings.iter().filter_map(|(_, meaning)| match meaning {
            Meaning::Closure(closure) => Some(closure.clone()),
            Meaning::Fixed(_) => None,
        });
        let operands = [closures.collect(), self.expressions(arguments)?].concat();
        Ok(self.emit_one(Operator::Call(self.scope.function), operands, ty))
    }

    pub fn definition_body(&mut self, Specialisation(definition, fixed): &Specialisation) -> Lowered<Block> {
        // Structural recursion on data visits each part once, but on a number it can come back to one.
        let may_repeat = match definition.recursion() {
            Recursion::None => false,
            Recursion::Structural(position) => definition.arguments()[*position].sort == Sort::Nat,
            Recursion::Guarded(_) => true,
        };
        if may_repeat {
            self.module[self.scope.function].memoise = Memoise::IfBranching;
        }

        let mut types = Vec::new();
        for (parameter, _) in definition.parameters().iter().zip(fixed).filter(|(_, fixed)| fixed.is_none()) {
            let signature = self.signature(parameter);
            types.push(self.module.types.intern(TypeNode::Function(signature)));
        }
        types.extend(definition.arguments().iter().map(|argument| self.module.types.sort(&argument.sort)));
        self.block(&types, |this, mut atoms| {
            for (parameter, fixed) in definition.parameters().iter().zip(fixed) {
                let meaning = fixed.clone().map(Meaning::Fixed).unwrap_or_else(|| {
                    this.name(&atoms[0], parameter.name());
                    Meaning::Closure(atoms.remove(0))
                });
                this.scope.meanings.push((parameter.clone(), meaning));
            }
            let names = definition.arguments().iter().map(|argument| &argument.name);
            Ok(vec![this.under(atoms.into_iter().zip(names), definition.evaluable_body())?])
        })
    }

    pub fn value_body(&mut self, value: &Expression, meanings: &[(Parameter, Fixed)]) -> Lowered<Block> {
        self.scope.meanings =
            meanings.iter().map(|(parameter, fixed)| (parameter.clone(), Meaning::Fixed(fixed.clone()))).collect();
        let value =
            unfold_predicates(value, &mut Budget::new(Limits::default())).map_err(|_| OptimiseError::TooLarge)?;
        let (mut types, mut rest) = (Vec::new(), &value);
        while let (Head::Lambda(binder), [body]) = (rest.head(), rest.parts()) {
            types.push(self.module.types.sort(&binder.sort));
            rest = body;
        }
        self.block(&types, |this, arguments| Ok(vec![this.apply_lambdas(&value, arguments)?]))
    }

    fn apply_meaning(&mut self, meaning: Meaning, mut operands: Vec<Atom>, ty: Type) -> Atom {
        let operator = match meaning {
            Meaning::Fixed(Fixed::Function(function)) => Operator::Call(function),
            Meaning::Fixed(Fixed::Open(parameter)) => Operator::Parameter(parameter),
            Meaning::Closure(closure) => {
                operands.insert(0, closure);
                Operator::Apply
            }
        };
        self.emit_one(operator, operands, ty)
    }

    /// What a parameter means here: in a definition what its caller gave, and otherwise what the run gives.
    fn meaning(&mut self, parameter: &Parameter) -> Meaning {
        if let Some((_, meaning)) = self.scope.meanings.iter().find(|(known, _)| known == parameter) {
            return meaning.clone();
        }
        if let Some(table) = self.options.tables.iter().position(|table| table.parameter == *parameter) {
            let function = self.function(Source::Table(table), parameter.name().clone(), Origin::Definition);
            return Meaning::Fixed(Fixed::Function(function));
        }
        match self.options.values.iter().find(|(known, _)| known == parameter) {
            Some((_, value)) => self.closed_value(parameter, value, Vec::new()),
            None => Meaning::Fixed(Fixed::Open(parameter.clone())),
        }
    }

    fn meaning_of_value(&mut self, parameter: &Parameter, value: &Expression) -> Lowered<Meaning> {
        if let Head::Parameter(passed) = value.under_lambdas().head()
            && *value == passed.as_value()
        {
            return Ok(self.meaning(passed));
        }
        let relevant = self.scope.meanings.iter().filter(|_| value.has_parameter());
        let fixed: Option<Vec<_>> = relevant.map(|(known, meaning)| Some((known.clone(), meaning.fixed()?))).collect();
        if let (Some(fixed), 0, 0, false) = (fixed, value.loose_range(), value.variable_range(), value.has_recursion())
        {
            return Ok(self.closed_value(parameter, value, fixed));
        }
        let [domain, _] = self.signature(parameter);
        self.closure(&domain, |this, arguments| Ok(vec![this.apply_lambdas(value, arguments)?])).map(Meaning::Closure)
    }

    fn closed_value(&mut self, parameter: &Parameter, value: &Expression, within: Vec<(Parameter, Fixed)>) -> Meaning {
        let source = Source::Value(value.clone(), within);
        Meaning::Fixed(Fixed::Function(self.function(source, parameter.name().clone(), Origin::Definition)))
    }

    pub fn signature(&mut self, parameter: &Parameter) -> [Vec<Type>; 2] {
        let domain = parameter.domain().iter().map(|sort| self.module.types.sort(sort)).collect();
        [domain, vec![self.module.types.sort(parameter.result())]]
    }
}

impl Meaning {
    fn fixed(&self) -> Option<Fixed> {
        match self {
            Self::Fixed(fixed) => Some(fixed.clone()),
            Self::Closure(_) => None,
        }
    }
}
