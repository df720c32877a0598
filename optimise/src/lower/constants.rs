//! The constants of T′.

use hae_extract::{Claim, Constant, Event, Term};

use super::layout::Value;
use super::{Lowered, Lowering};
use crate::{Atom, Operator, OptimiseError, TRUE, Type};

impl Lowering<'_> {
    /// `whole`, which is the constant `head` applied to `operands`, applied to `arguments`.
    pub fn constant(
        &mut self,
        whole: Term,
        constant: &Constant,
        head: Term,
        operands: &[Term],
        arguments: Vec<Value>,
    ) -> Lowered<Value> {
        let Some((code_count, value_count)) = self.arity(constant, operands) else {
            let operands = self.values(operands)?;
            return self.apply_definition(head, [operands, arguments].concat());
        };
        let Some((code, operands)) = operands.split_at_checked(code_count) else {
            return Err(OptimiseError::Unsupported("a control operator without its code"));
        };
        if operands.len() + arguments.len() < value_count {
            return self.abstraction(whole, arguments);
        }
        let mut values = [self.values(operands)?, arguments].concat();
        if let Constant::Star(_) | Constant::Raise(_) = constant {
            return self.apply(code[0], values);
        }
        let surplus = values.split_off(value_count);
        let ty = self.result_type(head, code_count + value_count);
        let value = self.saturated(constant, code, values, ty)?;
        self.apply_value(value, ty, surplus)
    }

    /// How many arguments a constant takes as code, to place where it sees fit, and then how many as values.
    /// `None` if it is to be unfolded.
    fn arity(&self, constant: &Constant, operands: &[Term]) -> Option<(usize, usize)> {
        let holes = |claim: &Claim| self.program.claim(*claim).holes.len();
        Some(match constant {
            Constant::Trivial | Constant::Dummy | Constant::Guessed => (0, 0),
            Constant::First | Constant::Second | Constant::Left | Constant::Right | Constant::Unit => (0, 1),
            Constant::Pair | Constant::Merge => (0, 2),
            Constant::Star(count) | Constant::Raise(count) => (1, *count as usize),
            Constant::Case | Constant::Least => (3, 0),
            Constant::Recursor => (1, 0),
            Constant::Induction(sort) => (sort.constructor_count(), 0),
            Constant::Consult(claim) => (0, holes(claim)),
            Constant::Assert(claim) => (0, holes(claim) + 1),
            Constant::Handle(claim) => (holes(claim) + 2, 0),
            Constant::Theorem(instance) => (0, self.program.instance(*instance).captured.len()),
            Constant::Signal(_) | Constant::Abort(_) => (0, operands.len()),
            _ => return None,
        })
    }

    fn saturated(
        &mut self,
        constant: &Constant,
        code: &[Term],
        values: Vec<Value>,
        ty: hae_extract::Type,
    ) -> Lowered<Value> {
        let operator = match constant {
            Constant::Trivial => return Ok(Value::Nothing),
            Constant::Unit => return Ok(values[0].clone()),
            Constant::Pair | Constant::Merge => return Ok(self.pair(values[0].clone(), values[1].clone())),
            Constant::First => return Ok(self.components(&values[0]).0),
            Constant::Second => return Ok(self.components(&values[0]).1),
            Constant::Case => return self.case(code, ty),
            Constant::Least => return self.least(code),
            Constant::Recursor => return self.well_founded(code[0], ty),
            Constant::Induction(sort) => return self.induction(sort, code, ty),
            Constant::Assert(claim) => return self.assert(*claim, self.spread(&values)),
            Constant::Handle(claim) => return self.handle(*claim, code, ty),
            Constant::Left => Operator::Construct(0),
            Constant::Right => Operator::Construct(1),
            // The decoration asks for a dummy only once it has run a realizer of `false`, which cannot return.
            Constant::Dummy => Operator::Unreachable,
            Constant::Consult(claim) => Operator::Consult(*claim),
            Constant::Theorem(instance) => Operator::Call(self.theorem(*instance)),
            Constant::Guessed => Operator::Guessed,
            Constant::Signal(signal) if matches!(self.program.signal(*signal), Event::Progress) => Operator::Progress,
            Constant::Signal(signal) => Operator::Signal(*signal),
            Constant::Abort(signal) => Operator::Abort(*signal),
            _ => return Err(OptimiseError::Unsupported("a constant from inside a monad")),
        };
        let types = self.spread_type(ty)?;
        let results = self.emit(operator, self.spread(&values), Vec::new(), &types);
        Ok(self.gather(ty, results))
    }

    fn case(&mut self, code: &[Term], ty: hae_extract::Type) -> Lowered<Value> {
        let subject = self.value(code[0])?;
        self.branch(&subject, ty, |this, variant, fields| {
            let arm = code[1 + variant];
            let field = this.gather(this.arrow(this.program.type_of(arm))?.0, fields);
            this.apply(arm, vec![field])
        })
    }

    fn least(&mut self, code: &[Term]) -> Lowered<Value> {
        let range = self.values(&code[..2])?;
        let test = self.block(&[Type::NAT], |this, mut candidate| {
            let passes = this.apply(code[2], vec![Value::One(candidate.remove(0))])?;
            Ok(this.spread(&[passes]))
        })?;
        Ok(Value::One(self.emit(Operator::Least, self.spread(&range), vec![test], &[Type::NAT]).remove(0)))
    }

    fn assert(&mut self, claim: Claim, instance: Vec<Atom>) -> Lowered<Value> {
        let holds = self.logic_with(&self.program.claim(claim).matrix, &instance)?;
        self.choose(&holds, |this, variant, _| {
            Ok(if variant == TRUE {
                Vec::new()
            } else {
                this.emit(Operator::Raise(claim), instance.clone(), Vec::new(), &[])
            })
        })?;
        Ok(Value::Nothing)
    }

    fn handle(&mut self, claim: Claim, code: &[Term], ty: hae_extract::Type) -> Lowered<Value> {
        let (holes, code) = code.split_at(code.len() - 2);
        let holes = self.values(holes)?;
        let counterexample = self.module.types.sort(&self.program.claim(claim).sort);
        let mut blocks = Vec::new();
        for (&term, parameters) in code.iter().zip([&[][..], &[counterexample]]) {
            blocks.push(self.block(parameters, |this, atoms| {
                let result = this.apply(term, atoms.into_iter().map(Value::One).collect())?;
                Ok(this.spread(&[result]))
            })?);
        }
        let types = self.spread_type(ty)?;
        let results = self.emit(Operator::Handle(claim), self.spread(&holes), blocks, &types);
        Ok(self.gather(ty, results))
    }
}
