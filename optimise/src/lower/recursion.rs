//! Induction becomes a loop or a recursive function, and `crec` a recursive function.

use hae_extract::{Term, Type};
use hae_kernel::Sort;
use hashbrown::HashMap;

use super::build::constructor_of;
use super::layout::Value;
use super::{Lowered, Lowering};
use crate::form::atoms;
use crate::types;
use crate::{Atom, Block, FunctionId, Memoise, Operator, Origin};

impl Lowering<'_> {
    /// `induction cases…`, of type `ty`.
    pub fn induction(&mut self, sort: &Sort, cases: &[Term], ty: Type) -> Lowered<Value> {
        let result = self.arrow(ty)?.1;
        let results = self.spread_type(result)?;
        // A hypothesis that is a function is better called when it is needed than built up from zero.
        let is_function =
            matches!(results[..], [only] if matches!(self.module.types[only], types::TypeNode::Function(_)));
        if *sort == Sort::Nat && !is_function {
            return self.function_value(ty, |this, count| this.counting_loop(count, cases, result));
        }
        // A hypothesis that is a function can be used twice.
        let memoise = if *sort == Sort::Nat { Memoise::IfBranching } else { Memoise::IfRepeating };
        self.recursive_function(ty, memoise, |this, itself, subject| {
            this.name(
                &subject,
                &if *sort == Sort::Nat { "count".into() } else { sort.to_string().to_lowercase().into() },
            );
            let subject_type = this.module.type_of(&subject);
            this.branch(&Value::One(subject), result, |this, variant, fields| {
                let mut arguments: Vec<Value> = fields.iter().cloned().map(Value::One).collect();
                for field in fields {
                    if this.module.type_of(&field) == subject_type {
                        let hypothesis = this.emit(Operator::Call(itself), vec![field], Vec::new(), &results);
                        arguments.push(this.gather(result, hypothesis));
                    }
                }
                if arguments.is_empty() {
                    arguments.push(Value::Nothing);
                }
                this.apply(cases[constructor_of(sort, variant)], arguments)
            })
        })
    }

    fn counting_loop(&mut self, count: Value, cases: &[Term], result: Type) -> Lowered<Value> {
        self.name(count.atom()?, &"count".into());
        let base = self.apply(cases[0], vec![Value::Nothing])?;
        let operands = self.spread(&[count, base]);
        let types = self.types_of(&operands);
        let step = self.block(&types, |this, mut accumulators| {
            let index = Value::One(accumulators.remove(0));
            let hypothesis = this.gather(result, accumulators);
            let next = this.apply(cases[1], vec![index, hypothesis])?;
            Ok(this.spread(&[next]))
        })?;
        let names: Vec<_> = step.parameters[1..].iter().map(|&it| self.module.variables[it].name.clone()).collect();
        let results = self.emit(Operator::Loop, operands, vec![step], &types[1..]);
        results.iter().zip(names).for_each(|(result, name)| self.module.variables.suggest(result, name));
        Ok(self.gather(result, results))
    }

    /// `crec step`, of type `ty`.
    pub fn well_founded(&mut self, step: Term, ty: Type) -> Lowered<Value> {
        let result = self.arrow(ty)?.1;
        let results = self.spread_type(result)?;
        self.recursive_function(ty, Memoise::IfBranching, |this, itself, measure| {
            let hypothesis = this.closure(&[types::Type::NAT], |this, smaller| {
                if this.options.guard_recursion {
                    this.emit(Operator::Descend, vec![smaller[0].clone(), measure.clone()], Vec::new(), &[]);
                }
                Ok(this.emit(Operator::Call(itself), smaller, Vec::new(), &results))
            })?;
            this.apply(step, vec![Value::One(measure), Value::One(hypothesis)])
        })
    }

    /// A new function of one individual, and the closure that calls it. `body` is given the function and its argument.
    fn recursive_function(
        &mut self,
        ty: Type,
        memoise: Memoise,
        body: impl FnOnce(&mut Self, FunctionId, Atom) -> Lowered<Value>,
    ) -> Lowered<Value> {
        // The driver's recursions send signals, which must not be skipped.
        let memoise = if self.module[self.scope.function].origin == Origin::Driver { Memoise::Never } else { memoise };
        let name = format!("{}_induction", self.module[self.scope.function].name);
        let id = self.declare_function(name.into(), Origin::Induction);
        (self.module[id].memoise, self.module[id].sorts) = (memoise, self.module[self.scope.function].sorts.clone());
        let parameters = self.spread_type(self.arrow(ty)?.0)?;
        let mut body = self.block(&parameters, |this, mut argument| {
            let result = body(this, id, argument.remove(0))?;
            Ok(this.spread(&[result]))
        })?;
        let captured = self.close(id, &mut body);
        let name = body.parameters.last().and_then(|&argument| self.module.variables[argument].name.clone());
        self.define(id, body);

        let results = self.module[id].results.clone();
        let closure = self.closure(&parameters, |this, argument| {
            this.module.variables.suggest(&argument[0], name);
            Ok(this.emit(Operator::Call(id), [captured, argument].concat(), Vec::new(), &results))
        })?;
        self.scope.inductions.extend(closure.variable().map(|closure| (closure, id)));
        Ok(Value::One(closure))
    }

    /// Makes leading parameters of the body's free variables, and gives what its callers must pass for them.
    pub fn close(&mut self, id: FunctionId, body: &mut Block) -> Vec<Atom> {
        let free = body.free_variables();
        let parameters = self.module.variables.twins(&free);
        let renamed: HashMap<_, _> = free.iter().copied().zip(parameters.iter().copied()).collect();
        body.each_block_mut(&mut |block| {
            let operands = block.statements.iter_mut().flat_map(|statement| &mut statement.operands);
            for atom in operands.chain(&mut block.results) {
                if let Some(&parameter) = atom.variable().and_then(|variable| renamed.get(&variable)) {
                    *atom = Atom::Variable(parameter);
                }
            }
            for call in block.statements.iter_mut().filter(|statement| statement.operator == Operator::Call(id)) {
                call.operands.splice(..0, atoms(&parameters));
            }
        });
        body.parameters.splice(..0, parameters);
        atoms(&free)
    }
}
