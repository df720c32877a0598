//! The statements that hold no code to run in place: arithmetic, tests, constructors, closures and requests.

use hae_kernel as kernel;
use hae_optimise::{Atom, FALSE, Operator, Primitive, Statement, TRUE, Variable};

use super::{CompileError, Compiled, Compiler};
use crate::{Instruction, Register, Request, RequestKind, Source, Span};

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
                Instruction::UnlessEqualSmall { left: self.register(value), right: FALSE as i32, target }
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
    fn result(&mut self, variable: Variable) -> Register {
        self.registers.expire();
        self.registers.allocate(variable)
    }

    pub fn operation(&mut self, statement: &'m Statement) -> Compiled {
        let Statement { binds, operator, operands, blocks } = statement;
        let kind = match operator {
            Operator::Primitive(primitive) => {
                self.arithmetic(*primitive, operands, binds);
                return Ok(());
            }
            Operator::Construct(_) | Operator::Lambda => {
                let captured = self.captures.get(&binds[0]).into_iter().flatten().copied().map(Atom::Variable);
                let fields = self.sources(&operands.iter().cloned().chain(captured).collect::<Vec<_>>());
                let (to, is_node) = (self.result(binds[0]), !fields.is_empty());
                self.closures.extend(blocks.first().map(|body| (self.labels.len() as u32, binds[0], body)));
                self.construct(to, operator, fields);
                if is_node {
                    self.watch(binds[0]);
                }
                return Ok(());
            }
            Operator::Unpack => {
                let tuple = operands[0].variable().ok_or(CompileError::Unsupported("a number is not a tuple"))?;
                self.fill(tuple);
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
            Operator::Parameter(parameter) => RequestKind::Host(parameter.clone()),
            Operator::Consult(claim) => RequestKind::Consult(*claim),
            Operator::Raise(claim) => RequestKind::Raise(*claim),
            Operator::Signal(signal) => RequestKind::Signal(*signal),
            Operator::Guard(guard) => RequestKind::Guard((**guard).clone()),
            Operator::Guessed => RequestKind::Guessed,
            Operator::Abort(signal) => RequestKind::Abort(*signal),
            _ => return Err(CompileError::Unsupported("the fast engine has no handlers")),
        };

        let mut sorted = Vec::new();
        for atom in operands {
            let Some(sort) = self.module.types.as_sort(self.module.type_of(atom)) else {
                return Err(CompileError::Unsupported("only numbers and data leave the machine"));
            };
            sorted.push((self.source(atom), sort.clone()));
        }
        self.registers.expire();
        let results: Vec<_> = binds.iter().map(|&bound| self.registers.allocate(bound)).collect();
        self.emit(Instruction::Request { index: self.code.requests.len() as u32 });
        self.code.requests.push(Request { kind, operands: sorted, to: results.first().copied(), size: 0 });
        binds.iter().for_each(|&bound| self.watch(bound));
        Ok(())
    }

    /// Builds a variant, or else a closure whose code is at a new label.
    pub fn construct(&mut self, to: Register, operator: &Operator, fields: Vec<Source>) {
        let (spare, fields) = (self.spare(fields.len()), Span::append(&mut self.code.sources, fields));
        let instruction = match *operator {
            Operator::Construct(variant) if fields.count == 0 => Instruction::Small { to, value: variant as i32 },
            Operator::Construct(variant) => Instruction::Construct { to, tag: variant as u32, fields, spare },
            _ => Instruction::Closure { to, target: self.label(), fields, spare },
        };
        self.emit(instruction);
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
