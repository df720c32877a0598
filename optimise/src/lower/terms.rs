//! Variables, abstraction, application and choice.

use hae_extract::{Binder, Instance, Node, Term, Type, TypeNode, Variable};
use hae_kernel::deep;
use hae_package::Generic;

use super::build::constructor_of;
use super::layout::Value;
use super::{Lowered, Lowering, Source};
use crate::{Block, FunctionId, Operator, OptimiseError, Origin, TRUE};

impl Lowering<'_> {
    pub fn theorem(&mut self, instance: Instance) -> FunctionId {
        let name = self.program.instance(instance).name.clone();
        let id = self.function(Source::Theorem(instance), name, Origin::Theorem(instance));
        self.module[id].sorts = self.program.instance(instance).theorem.sort_arguments().to_vec();
        id
    }

    pub fn theorem_body(&mut self, instance: Instance) -> Lowered<Block> {
        let instance = self.program.instance(instance);
        self.function_body(&instance.captured, instance.body)
    }

    pub fn driver_body(&mut self, mut term: Term) -> Lowered<Block> {
        let mut binders = Vec::new();
        while let Node::Lambda(binder, body) = self.program.node(term) {
            binders.push(binder.clone());
            term = *body;
        }
        self.function_body(&binders, term)
    }

    /// The binders are individuals, which take one variable each.
    fn function_body(&mut self, binders: &[Binder], body: Term) -> Lowered<Block> {
        let mut parameters = Vec::new();
        for binder in binders {
            parameters.extend(self.spread_type(binder.ty)?);
        }
        self.block(&parameters, |this, arguments| {
            let result = this.binding(binders, arguments.into_iter().map(Value::One), |this| this.value(body))?;
            Ok(this.spread(&[result]))
        })
    }

    /// Writes the code that evaluates a term, and runs it if it is a computation.
    pub fn value(&mut self, term: Term) -> Lowered<Value> {
        self.apply(term, Vec::new())
    }

    pub fn values(&mut self, terms: &[Term]) -> Lowered<Vec<Value>> {
        terms.iter().map(|&term| self.value(term)).collect()
    }

    /// Like [`Self::value`], for a term applied to values. That is where the administrative redexes go.
    pub fn apply(&mut self, term: Term, arguments: Vec<Value>) -> Lowered<Value> {
        let mut named = self.program.abbreviations(term);
        named
            .retain(|(expression, name)| self.scope.abbreviations.try_insert(expression.clone(), name.clone()).is_ok());
        let value = self.apply_node(term, arguments);
        named.iter().for_each(|(expression, _)| _ = self.scope.abbreviations.remove(expression));
        value
    }

    fn apply_node(&mut self, term: Term, mut arguments: Vec<Value>) -> Lowered<Value> {
        let program = self.program;
        let (node, ty) = (program.node(term), program.type_of(term));
        if arguments.is_empty() && !matches!(node, Node::Variable(_)) && self.is_irrelevant(term) {
            return self.placeholder(ty);
        }
        deep(|| match node {
            Node::Variable(variable) => {
                let value = self.scope.variables.get(variable).ok_or(OptimiseError::Unsupported("an open term"))?;
                self.apply_value(value.clone(), ty, arguments)
            }
            Node::Lambda(..) if arguments.is_empty() => self.abstraction(term, arguments),
            Node::Lambda(binder, body) => {
                let first = arguments.remove(0);
                self.binding(std::slice::from_ref(binder), [first], |this| this.apply(*body, arguments))
            }
            Node::Apply(function, operands) => match program.node(*function) {
                Node::Constant(constant) => self.constant(term, constant, *function, operands, arguments),
                _ => {
                    let operands = self.values(operands)?;
                    self.apply(*function, [operands, arguments].concat())
                }
            },
            Node::Constant(constant) => self.constant(term, constant, term, &[], arguments),
            Node::Logic(expression) => self.logic(expression).map(Value::One),
            Node::If(test, yes, no) => {
                let test = self.value(*test)?;
                self.branch(&test, self.result_type(term, arguments.len()), |this, variant, _| {
                    this.apply(if variant == TRUE { *yes } else { *no }, arguments.clone())
                })
            }
            Node::Match(subject, arms) => {
                let subject = self.value(*subject)?;
                let sort = self.module.types.as_sort(self.module.type_of(subject.atom()?)).cloned();
                let sort = sort.ok_or(OptimiseError::Unsupported("an ill-typed match"))?;
                self.branch(&subject, self.result_type(term, arguments.len()), |this, variant, fields| {
                    let (arm, fields) = (&arms[constructor_of(&sort, variant)], fields.into_iter().map(Value::One));
                    this.binding(&arm.fields, fields, |this| this.apply(arm.body, arguments.clone()))
                })
            }
            Node::Canonical(_) | Node::Refutation(_) => self.apply_definition(term, arguments),
        })
    }

    pub fn apply_definition(&mut self, term: Term, arguments: Vec<Value>) -> Lowered<Value> {
        let definition =
            self.program.unfold(term).ok_or(OptimiseError::Unsupported("a constant from inside a monad"))?;
        self.apply(definition, arguments)
    }

    pub fn apply_value(&mut self, mut value: Value, mut ty: Type, arguments: Vec<Value>) -> Lowered<Value> {
        for argument in arguments {
            ty = self.arrow(ty)?.1;
            let (operands, results) = (self.spread(&[value, argument]), self.spread_type(ty)?);
            let results = self.emit(Operator::Apply, operands, Vec::new(), &results);
            value = self.gather(ty, results);
        }
        Ok(value)
    }

    /// The closure that applies the term to these arguments and one more.
    pub fn abstraction(&mut self, term: Term, mut arguments: Vec<Value>) -> Lowered<Value> {
        self.function_value(self.result_type(term, arguments.len()), |this, last| {
            arguments.push(last);
            this.apply(term, arguments)
        })
    }

    pub fn function_value(
        &mut self,
        ty: Type,
        body: impl FnOnce(&mut Self, Value) -> Lowered<Value>,
    ) -> Lowered<Value> {
        let parameter = self.arrow(ty)?.0;
        let parameters = self.spread_type(parameter)?;
        let closure = self.closure(&parameters, |this, atoms| {
            let argument = this.gather(parameter, atoms);
            let result = body(this, argument)?;
            Ok(this.spread(&[result]))
        });
        closure.map(Value::One)
    }

    pub fn branch(
        &mut self,
        subject: &Value,
        result: Type,
        mut arm: impl FnMut(&mut Self, usize, Vec<crate::Atom>) -> Lowered<Value>,
    ) -> Lowered<Value> {
        let results = self.choose(subject.atom()?, |this, variant, fields| {
            let value = arm(this, variant, fields)?;
            Ok(this.spread(&[value]))
        })?;
        Ok(self.gather(result, results))
    }

    fn binding<T>(
        &mut self,
        binders: &[Binder],
        values: impl IntoIterator<Item = Value>,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut shadowed = Vec::new();
        for (binder, value) in binders.iter().zip(values) {
            if let (Value::One(atom), Variable::Individual(_) | Variable::Hypothesis(_)) = (&value, binder.variable)
                && let Some(variable) = self.name(atom, &binder.name)
                && let Some(induction) = self.scope.inductions.remove(&variable)
            {
                self.module[induction].name = binder.name.clone();
            }
            shadowed.push((binder.variable, self.scope.variables.insert(binder.variable, value)));
        }
        let result = body(self);
        for (variable, outer) in shadowed.into_iter().rev() {
            match outer {
                Some(outer) => self.scope.variables.insert(variable, outer),
                None => self.scope.variables.remove(&variable),
            };
        }
        result
    }

    /// The type of the term applied to so many arguments.
    pub fn result_type(&self, term: Term, arguments: usize) -> Type {
        self.program.signature(self.program.type_of(term), arguments).1
    }

    pub fn arrow(&self, ty: Type) -> Lowered<(Type, Type)> {
        match self.program.type_node(ty) {
            TypeNode::Function(parameter, result) => Ok((*parameter, *result)),
            _ => Err(OptimiseError::Unsupported("an ill-typed application")),
        }
    }
}
