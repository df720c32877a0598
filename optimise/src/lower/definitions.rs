//! Definitions and parameters.
//!
//! A definition is specialised to the values of its parameters. Only a value that mentions a local variable is passed
//! as a closure. Each member of a mutual recursion becomes a function of its own.

use hae_kernel::{Budget, Definition, Expression, Head, Limits, Parameter, Recursion, Sort, unfold_predicates};
use hae_package::{Generic, Group, as_projection, components, descends};

use super::{Lowered, Lowering, Source};
use crate::{Atom, Block, FunctionId, Guard, Memoise, Operator, OptimiseError, Origin, TRUE, Type, TypeNode};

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

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Specialisation {
    definition: Definition,
    /// Which member is meant, if the definition is the joint function of a mutual recursion.
    member: Option<usize>,
    /// For each parameter, its meaning, or `None` if that is passed as a closure before the arguments.
    fixed: Vec<Option<Fixed>>,
}

impl Lowering<'_> {
    pub fn apply_parameter(&mut self, parameter: &Parameter, arguments: &[Expression], ty: Type) -> Lowered<Atom> {
        let (meaning, arguments) = (self.meaning(parameter), self.expressions(arguments)?);
        Ok(self.apply_meaning(meaning, arguments, ty))
    }

    /// The definition, with what the run gives for its parameters.
    pub fn open_definition(&mut self, definition: &Definition) -> FunctionId {
        let fixed = definition.parameters().iter().map(|parameter| self.meaning(parameter).fixed()).collect();
        self.specialised(Specialisation { definition: definition.clone(), member: None, fixed })
    }

    fn specialised(&mut self, key: Specialisation) -> FunctionId {
        let member = key.member.zip(Group::of(&key.definition)).map(|(member, (group, _))| &group.members[member]);
        let name = member.map_or(key.definition.name(), |member| &member.name).clone();
        let sorts = key.definition.sort_arguments().to_vec();
        let id = self.function(Source::Definition(key), name, Origin::Definition);
        self.module[id].sorts = sorts;
        id
    }

    pub fn call(
        &mut self,
        definition: &Definition,
        member: Option<usize>,
        values: &[Expression],
        arguments: &[Expression],
        ty: Type,
    ) -> Lowered<Atom> {
        let mut meanings = Vec::new();
        for (parameter, value) in definition.parameters().iter().zip(values) {
            meanings.push(self.meaning_of_value(parameter, value)?);
        }
        let fixed = meanings.iter().map(Meaning::fixed).collect();
        let mut key = Specialisation { definition: definition.clone(), member, fixed };
        if !self.functions.contains_key(&Source::Definition(key.clone())) {
            let copies = self.specialisations.entry(definition.identity()).or_default();
            *copies += 1;
            if *copies > MOST_SPECIALISATIONS {
                key.fixed.fill(None);
            }
        }

        let mut operands = Vec::new();
        for ((parameter, meaning), _) in
            definition.parameters().iter().zip(meanings).zip(&key.fixed).filter(|it| it.1.is_none())
        {
            let [domain, result] = self.signature(parameter);
            operands.push(match meaning {
                Meaning::Closure(closure) => closure,
                fixed => self.closure(&domain, |this, atoms| Ok(vec![this.apply_meaning(fixed, atoms, result[0])]))?,
            });
        }
        operands.extend(self.expressions(arguments)?);
        let callee = self.specialised(key);
        Ok(self.emit_one(Operator::Call(callee), operands, ty))
    }

    /// The value of a recursive call with its guard, or of a call that goes through a joint function. `None` for any
    /// other expression.
    pub fn recursive_call(&mut self, expression: &Expression) -> Lowered<Option<Atom>> {
        let (guarded, part) = as_projection(expression).map_or((expression, None), |(it, part)| (it, Some(part)));
        let own = self.scope.definition.as_ref().map(|(own, _)| &own.definition);
        let (call, definition) = match (guarded.head(), guarded.parts(), own) {
            (Head::If, [_, call, _], Some(own))
                if matches!((call.head(), own.recursion()), (Head::Recurse(_), Recursion::Guarded(_))) =>
            {
                (call, own.clone())
            }
            (Head::Recurse(_), _, Some(own)) => (guarded, own.clone()),
            (Head::Call(callee), ..) if callee.traits().is_some_and(|it| it.joins.is_some()) => {
                (guarded, callee.clone())
            }
            _ => return Ok(None),
        };
        let whole = part.iter().fold(call.clone(), |call, &part| hae_package::projection(call, part));
        let group = definition.traits().and_then(|function| function.joins.as_ref());
        let (member, arguments) = match group.and_then(|group| group.as_call(&whole, &definition)) {
            Some(call) => (Some(call.member), call.arguments),
            None if part.is_none() && !matches!(call.head(), Head::Call(_)) => (None, call.parts().to_vec()),
            None => return Ok(None),
        };

        let ty = self.module.types.sort(expression.sort());
        let value = match (guarded.head(), guarded.parts()) {
            (Head::Call(_), parts) => {
                self.call(&definition, member, &parts[..definition.parameters().len()], &arguments, ty)?
            }
            (Head::If, [test, ..]) if self.scope.definition.as_ref().is_some_and(|(_, descends)| !descends) => self
                .select(test, |this, variant, _| {
                    if variant == TRUE {
                        return this.recurse(member, &arguments, ty);
                    }
                    this.report(Guard { definition: definition.clone(), guarded_call: guarded.clone() });
                    this.logic(&expression.sort().default_value())
                })?,
            _ => self.recurse(member, &arguments, ty)?,
        };
        Ok(Some(value))
    }

    fn report(&mut self, guard: Guard) {
        if self.options.report_guards {
            let arguments = guard.measured_arguments().into_iter().map(|at| self.scope.bound[at].0.clone()).collect();
            self.emit(Operator::Guard(Box::new(guard)), arguments, Vec::new(), &[]);
        }
    }

    fn recurse(&mut self, member: Option<usize>, arguments: &[Expression], ty: Type) -> Lowered<Atom> {
        let closures = self.scope.meanings.iter().filter_map(|(_, meaning)| match meaning {
            Meaning::Closure(closure) => Some(closure.clone()),
            Meaning::Fixed(_) => None,
        });
        let operands = [closures.collect(), self.expressions(arguments)?].concat();
        let (own, _) = self.scope.definition.clone().ok_or(OptimiseError::Unsupported("a stray recursive call"))?;
        let callee = self.specialised(Specialisation { member, ..own });
        Ok(self.emit_one(Operator::Call(callee), operands, ty))
    }

    pub fn definition_body(&mut self, specialisation: &Specialisation) -> Lowered<Block> {
        let Specialisation { definition, member, fixed } = specialisation;
        self.scope.definition = Some((specialisation.clone(), descends(definition)));
        self.module[self.scope.function].memoise = match definition.recursion() {
            // Structural recursion on data seldom comes back to a part, but on a number it often does.
            Recursion::Structural(position) if definition.arguments()[*position].sort == Sort::Nat => {
                Memoise::IfBranching
            }
            // Where it does, the machine's tables cost little if they turn out not to help.
            Recursion::Structural(_) if self.options.flatten => Memoise::IfRepeating,
            Recursion::None | Recursion::Structural(_) => Memoise::Never,
            // A reader expects Ackermann's function as it is written, though the machine gains by remembering.
            Recursion::Guarded(measure) if components(measure).len() > 1 && !self.options.flatten => {
                Memoise::UnlessNested
            }
            // Whether calls overlap is only a guess, which a plain `decreasing t` overrules.
            Recursion::Guarded(_) if definition.traits().is_none_or(|it| it.has_plain_measure) => Memoise::IfBranching,
            Recursion::Guarded(_) => Memoise::IfOverlapping,
        };

        let binders = definition.arguments();
        let (arguments, body) = match member.zip(Group::of(definition)) {
            Some((member, (group, _))) => {
                (group.members[member].arguments.clone(), group.body(member, definition.evaluable_body()))
            }
            None => (binders.iter().map(|it| it.name.clone()).zip(0..).collect(), definition.evaluable_body()),
        };
        let mut types = Vec::new();
        for (parameter, _) in definition.parameters().iter().zip(fixed).filter(|(_, fixed)| fixed.is_none()) {
            let signature = self.signature(parameter);
            types.push(self.module.types.intern(TypeNode::Function(signature)));
        }
        types.extend(arguments.iter().map(|(_, place)| self.module.types.sort(&binders[*place].sort)));
        self.block(&types, |this, mut atoms| {
            for (parameter, fixed) in definition.parameters().iter().zip(fixed) {
                let meaning = fixed.clone().map(Meaning::Fixed).unwrap_or_else(|| {
                    this.name(&atoms[0], parameter.name());
                    Meaning::Closure(atoms.remove(0))
                });
                this.scope.meanings.push((parameter.clone(), meaning));
            }
            let mut given = vec![None; binders.len()];
            atoms.into_iter().zip(&arguments).for_each(|(atom, (name, place))| given[*place] = Some((atom, name)));
            // The measure of a joint function may mention which member is meant, and the arguments of the others.
            let (mut bindings, unnamed) = (Vec::new(), "_".into());
            for (place, (given, binder)) in given.into_iter().zip(binders).enumerate() {
                bindings.push(match (given, member) {
                    (Some(given), _) => given,
                    (None, Some(member)) if place == 0 => (this.logic(&binder.sort.construct(*member, &[]))?, &unnamed),
                    (None, _) => (this.logic(&binder.sort.default_value())?, &unnamed),
                });
            }
            Ok(vec![this.under(bindings, body)?])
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
