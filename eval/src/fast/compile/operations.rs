//! The statements that hold no code to run in place: arithmetic, tests, constructors, closures and requests.

use hae_kernel as kernel;
use hae_optimise::{Atom, FALSE, Operator, Primitive, Statement, TRUE, Variable};

use super::Compiler;
use crate::fast::bytecode::{Instruction, Request, RequestKind};
use crate::{Meaning, Stop};

fn small(atom: &Atom) -> Option<i32> {
    i32::try_from(atom.number()?).ok()
}

impl<'m> Compiler<'m> {
    /// For a statement that gives a truth value, the branch that is taken when it is false.
    pub fn test(&mut self, statement: &Statement) -> Option<Instruction> {
        let Operator::Primitive(primitive) = statement.operator else { return None };
        let target = 0;
        Some(match (primitive, &statement.operands[..]) {
            (Primitive::Not, [value]) => {
                Instruction::UnlessTag { value: self.register(value), tag: FALSE as u32, target }
            }
            (Primitive::Equal, [left, right]) if let Some(right) = small(right) => {
                Instruction::UnlessEqualSmall { left: self.register(left), right, target }
            }
            (Primitive::Equal, [left, right]) => {
                Instruction::UnlessEqual { left: self.register(left), right: self.register(right), target }
            }
            (Primitive::Less, [left, right]) => {
                Instruction::UnlessLess { left: self.register(left), right: self.register(right), target }
            }
            (Primitive::LessOrEqual, [left, right]) => {
                Instruction::UnlessLessOrEqual { left: self.register(left), right: self.register(right), target }
            }
            _ => return None,
        })
    }

    pub fn truth_value(&mut self, variable: Variable, test: Instruction) {
        let (to, fails, end) = (self.result(variable), self.label(), self.label());
        self.branch(test, fails);
        self.emit(Instruction::Small { to, value: TRUE as i32 });
        self.emit(Instruction::Jump { target: end });
        self.place(fails);
        self.emit(Instruction::Small { to, value: FALSE as i32 });
        self.place(end);
    }

    /// The register of a result. It may be that of a dying operand, since instructions read before they write.
    fn result(&mut self, variable: Variable) -> u32 {
        self.registers.expire();
        self.registers.allocate(variable)
    }

    pub fn operation(&mut self, statement: &'m Statement) -> Result<(), Stop> {
        let Statement { binds, operator, operands, blocks } = statement;
        let kind = match operator {
            Operator::Primitive(primitive) => {
                self.arithmetic(*primitive, operands, binds);
                return Ok(());
            }
            Operator::Construct(variant) => {
                let ((first, count), tag) = (self.fields(operands), *variant as u32);
                let to = self.result(binds[0]);
                let constant = Instruction::Small { to, value: tag as i32 };
                self.emit(if count == 0 { constant } else { Instruction::Construct { to, tag, first, count } });
                return Ok(());
            }
            Operator::Lambda => {
                let captured: Vec<_> = self.captures[&binds[0]].iter().copied().map(Atom::Variable).collect();
                let (first, count) = self.fields(&captured);
                let (to, target) = (self.result(binds[0]), self.label());
                self.closures.push((target, binds[0], &blocks[0]));
                self.emit(Instruction::Closure { to, target, first, count });
                return Ok(());
            }
            Operator::Unpack => {
                let tuple = self.register(&operands[0]);
                self.unpack(tuple, binds);
                return Ok(());
            }
            Operator::Descend => {
                let (left, right, target) = (self.register(&operands[1]), self.register(&operands[0]), self.label());
                self.emit(Instruction::UnlessLessOrEqual { left, right, target });
                self.emit(Instruction::Unreachable);
                self.place(target);
                return Ok(());
            }
            Operator::Progress => {
                let (index, count) = (self.register(&operands[0]), self.register(&operands[1]));
                self.emit(Instruction::Progress { index, count });
                return Ok(());
            }
            Operator::Unreachable => {
                binds.iter().for_each(|&bound| _ = self.registers.allocate(bound));
                self.emit(Instruction::Unreachable);
                return Ok(());
            }
            Operator::Parameter(parameter) => match self.parameters.get(parameter) {
                Some(Meaning::Function(function)) => RequestKind::Host(function.clone()),
                _ => return Err(Stop::Parameter(format!("the parameter `{}` has no value", parameter.name()))),
            },
            Operator::Consult(claim) => RequestKind::Consult(*claim),
            Operator::Raise(claim) => RequestKind::Raise(*claim),
            Operator::Signal(signal) => RequestKind::Signal(*signal),
            Operator::Guard(guard) => RequestKind::Guard((**guard).clone()),
            Operator::Guessed => RequestKind::Guessed,
            Operator::Abort(signal) => RequestKind::Abort(*signal),
            _ => return Err(Stop::Bug("the fast engine has no handlers")),
        };

        let mut sorted = Vec::new();
        for atom in operands {
            let Some(sort) = self.module.types.as_sort(self.module.type_of(atom)) else {
                return Err(Stop::Bug("only numbers and data leave the machine"));
            };
            sorted.push((self.source(atom), sort.clone()));
        }
        self.registers.expire();
        let results: Vec<_> = binds.iter().map(|&bound| self.registers.allocate(bound)).collect();
        let (to, size) = (results.first().copied().unwrap_or(0), self.registers.size());
        self.emit(Instruction::Request { index: self.code.requests.len() as u32 });
        self.code.requests.push(Request { kind, operands: sorted, to, size });
        Ok(())
    }

    /// The first of the sources, and their number.
    fn fields(&mut self, atoms: &[Atom]) -> (u32, u32) {
        let (first, sources) = (self.code.sources.len() as u32, self.sources(atoms));
        self.code.sources.extend(sources);
        (first, atoms.len() as u32)
    }

    fn arithmetic(&mut self, primitive: Primitive, operands: &[Atom], binds: &[Variable]) {
        let (mut left, mut right) = (&operands[0], &operands[operands.len() - 1]);
        if primitive == Primitive::ToInt {
            let source = self.sources(operands)[0];
            let to = self.result(binds[0]);
            return self.load(to, source);
        } else if primitive == Primitive::Add && small(left).is_some() {
            (left, right) = (right, left);
        }
        let left = self.register(left);
        if let (Primitive::Add | Primitive::Monus, Some(right)) = (primitive, small(right)) {
            let to = self.result(binds[0]);
            let (add, monus) = (Instruction::AddSmall { to, left, right }, Instruction::MonusSmall { to, left, right });
            return self.emit(if primitive == Primitive::Add { add } else { monus });
        }

        let right = self.register(right);
        // Of a division, a result that is not used gets no register.
        let used: Vec<_> = binds.iter().map(|&bound| self.registers.uses(bound) > 0).collect();
        let to = self.result(binds[usize::from(used == [false, true])]);
        let operate = |operator| Instruction::Operate { operator, to, left, right };
        let instruction = match (primitive, &used[..]) {
            (Primitive::Add, _) => Instruction::Add { to, left, right },
            (Primitive::Subtract, _) => Instruction::Subtract { to, left, right },
            (Primitive::Monus, _) => Instruction::Monus { to, left, right },
            (Primitive::Multiply, _) => Instruction::Multiply { to, left, right },
            (Primitive::Divide, [true, true]) => {
                Instruction::Divide { quotient: to, remainder: self.registers.allocate(binds[1]), left, right }
            }
            (Primitive::Divide, [_, true]) => operate(kernel::Operator::Remainder),
            (Primitive::Divide, _) => operate(kernel::Operator::Divide),
            (Primitive::Power, _) => operate(kernel::Operator::Power),
            (Primitive::Negate, _) => operate(kernel::Operator::Negate),
            (Primitive::ToNat, _) => operate(kernel::Operator::Clamp),
            (Primitive::ToInt | Primitive::Equal | Primitive::Less | Primitive::LessOrEqual | Primitive::Not, _) => {
                unreachable!("tests and embeddings have been dealt with")
            }
        };
        self.emit(instruction);
    }
}
