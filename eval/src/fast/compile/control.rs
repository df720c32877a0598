//! Blocks, choices, loops and calls.

use hae_kernel::deep;
use hae_optimise::{Atom, Block, FALSE, Operator, Statement, Variable};

use super::{Compiler, label_of};
use crate::Stop;
use crate::fast::bytecode::{Address, Instruction, Register, Source};

/// Where a block's results go. The registers are not reserved: all that is needed is that no variable which outlives
/// the block is in them.
#[derive(Clone, Copy)]
pub enum Destination<'a> {
    Return,
    /// Into these registers, and on to the next instruction.
    Registers(&'a [Register]),
}

impl<'m> Compiler<'m> {
    pub fn block(&mut self, block: &'m Block, destination: Destination<'_>) -> Result<(), Stop> {
        let targets = match destination {
            Destination::Return => (0..block.results.len() as Register).collect(),
            Destination::Registers(targets) => targets.to_vec(),
        };
        self.wish(&block.results, targets.iter().copied());
        let tail = block.statements.last().filter(|_| block.ends_in_tail());
        let is_return = matches!(destination, Destination::Return);
        if let Some(Statement { operator: Operator::Call(_), operands, .. }) = tail.filter(|_| is_return) {
            self.wish(operands, 0..);
        }

        let mut test = None;
        for (position, statement) in block.statements.iter().enumerate() {
            self.registers.expire();
            self.registers.now += 1;
            let next = block.statements.get(position + 1);
            match (&statement.operator, tail.is_some() && next.is_none()) {
                (Operator::Match(_) | Operator::Join, true) => {
                    deep(|| self.choice(statement, test.take(), destination))?
                }
                (Operator::Jump, true) => {
                    let target = *self.joins.last().ok_or(Stop::Bug("a jump has no join"))?;
                    self.emit(Instruction::Jump { target });
                }
                (Operator::Call(_) | Operator::Apply, true) if is_return => self.tail_call(statement),
                _ => {
                    test = deep(|| self.statement(statement, test.take(), next))?;
                    continue;
                }
            }
            self.registers.now += 1;
            self.registers.expire();
            return Ok(());
        }

        self.registers.now += 1;
        let sources = self.sources(&block.results);
        self.move_all(&sources, &targets);
        self.registers.expire();
        if is_return {
            self.emit(Instruction::Return { count: targets.len() as u32, size: self.registers.size() });
        }
        Ok(())
    }

    fn wish(&mut self, atoms: &[Atom], registers: impl Iterator<Item = Register>) {
        for (atom, register) in atoms.iter().zip(registers) {
            atom.variable().inspect(|&variable| self.registers.wish(variable, register));
        }
    }

    /// A comparison that only the next statement looks at is not computed, but returned as the branch for it to take.
    fn statement(
        &mut self,
        statement: &'m Statement,
        test: Option<Instruction>,
        next: Option<&Statement>,
    ) -> Result<Option<Instruction>, Stop> {
        match statement.operator {
            Operator::Match(_) | Operator::Join => {
                let targets = self.unoccupied(&statement.binds);
                self.choice(statement, test, Destination::Registers(&targets))?;
                self.settle(&statement.binds, targets);
            }
            Operator::Loop => self.counting_loop(statement)?,
            Operator::Least => self.search(statement)?,
            Operator::Call(_) | Operator::Apply => self.call(statement),
            _ => match self.test(statement) {
                Some(test) if self.is_only_matched(statement.binds[0], next) => return Ok(Some(test)),
                Some(test) => self.truth_value(statement.binds[0], test),
                None => self.operation(statement)?,
            },
        }
        Ok(None)
    }

    fn is_only_matched(&self, truth: Variable, next: Option<&Statement>) -> bool {
        self.registers.uses(truth) == 1
            && next.is_some_and(|next| {
                matches!(next.operator, Operator::Match(_)) && next.operands[0].variable() == Some(truth)
            })
    }

    /// Distinct registers that are free now, and are left free.
    fn unoccupied(&mut self, variables: &[Variable]) -> Vec<Register> {
        let registers: Vec<_> = variables.iter().map(|&variable| self.registers.reserve(Some(variable))).collect();
        registers.iter().for_each(|&register| self.registers.release(register));
        registers
    }

    fn settle(&mut self, variables: &[Variable], registers: impl IntoIterator<Item = Register>) {
        variables.iter().zip(registers).for_each(|(&variable, register)| self.registers.assign(variable, register));
    }

    pub fn branch(&mut self, mut test: Instruction, otherwise: Address) {
        test.target_mut().into_iter().for_each(|target| *target = otherwise);
        self.emit(test);
    }

    fn choice(&mut self, statement: &'m Statement, test: Option<Instruction>, to: Destination<'_>) -> Result<(), Stop> {
        let arms = &statement.blocks;
        let (labels, end): (Vec<_>, _) = (arms.iter().map(|_| self.label()).collect(), self.label());
        let is_join = statement.operator == Operator::Join;
        let value = if test.is_some() || is_join { 0 } else { self.register(&statement.operands[0]) };
        match (&statement.operator, &labels[..]) {
            (Operator::Match(_), [_]) => {}
            (Operator::Match(cases), &[_, second]) if let Some(tag) = cases.only(0) => {
                self.branch(test.unwrap_or(Instruction::UnlessTag { value, tag: tag as u32, target: 0 }), second);
            }
            (Operator::Match(cases), _) => {
                self.emit(Instruction::Switch { value });
                for (_, arm) in cases.by_variant(arms.len()) {
                    self.emit(Instruction::Jump { target: labels[arm] });
                }
            }
            _ => self.joins.push(labels[1]),
        }
        for (position, arm) in arms.iter().enumerate() {
            if is_join && position == 1 {
                self.joins.pop();
            }
            self.place(labels[position]);
            self.registers.expire();
            self.registers.now += 1;
            self.unpack(value, &arm.parameters);
            self.block(arm, to)?;
            if position + 1 < arms.len() && !matches!(to, Destination::Return) {
                self.emit(Instruction::Jump { target: end });
            }
        }
        self.place(end);
        Ok(())
    }

    pub fn unpack(&mut self, from: Register, fields: &[Variable]) {
        let home = |(index, &field)| (self.registers.uses(field) > 0).then(|| (index, self.registers.allocate(field)));
        let used: Vec<(u32, Register)> = (0..).zip(fields).filter_map(home).collect();
        let mut rest = &used[..];
        if let &[(0, first), (1, second), ref others @ ..] = rest {
            self.emit(Instruction::Fields { first, second, from });
            rest = others;
        }
        rest.iter().for_each(|&(index, to)| self.emit(Instruction::Field { to, from, index }));
    }

    /// Sets up the registers of a loop: its limit, which stays reserved, and one for each of the body's parameters.
    fn enter_loop(&mut self, body: &Block, limit_then_first: &[Atom]) -> (Register, Vec<Register>) {
        let sources = self.sources(limit_then_first);
        self.registers.expire();
        let limit = self.registers.reserve(None);
        let parameters = self.unoccupied(&body.parameters);
        self.move_all(&sources, &[&[limit], &parameters[..]].concat());
        self.registers.now += 1;
        self.settle(&body.parameters, parameters.iter().copied());
        (limit, parameters)
    }

    fn leave_loop(&mut self, limit: Register) {
        self.registers.now += 1;
        self.registers.release(limit);
        self.registers.expire();
    }

    fn counting_loop(&mut self, Statement { binds, operands, blocks, .. }: &'m Statement) -> Result<(), Stop> {
        let operands = [&[operands[0].clone(), Atom::Nat(0.into())], &operands[1..]].concat();
        let (limit, parameters) = self.enter_loop(&blocks[0], &operands);
        let (index, accumulators, start, end) = (parameters[0], &parameters[1..], self.label(), self.label());
        self.emit(Instruction::UnlessLess { left: index, right: limit, target: end });
        self.place(start);
        self.block(&blocks[0], Destination::Registers(accumulators))?;
        self.emit(Instruction::Next { index, limit, target: start });
        self.place(end);
        self.leave_loop(limit);
        self.settle(binds, accumulators.iter().copied());
        Ok(())
    }

    fn search(&mut self, Statement { binds, operands, blocks, .. }: &'m Statement) -> Result<(), Stop> {
        let (limit, parameters) = self.enter_loop(&blocks[0], &[operands[1].clone(), operands[0].clone()]);
        let (index, start, exhausted, end) = (parameters[0], self.label(), self.label(), self.label());
        let passes = self.unoccupied(binds);
        self.emit(Instruction::UnlessLess { left: index, right: limit, target: exhausted });
        self.place(start);
        self.block(&blocks[0], Destination::Registers(&passes))?;
        self.emit(Instruction::UnlessTag { value: passes[0], tag: FALSE as u32, target: end });
        self.emit(Instruction::Next { index, limit, target: start });
        self.place(exhausted);
        self.load(index, Source::Take(limit));
        self.place(end);
        self.leave_loop(limit);
        self.settle(binds, [index]);
        Ok(())
    }

    fn call(&mut self, statement: &Statement) {
        let (kept, dead) = self.pass_arguments(statement, true);
        self.emit(match statement.operator {
            Operator::Call(callee) => Instruction::Call { target: label_of(callee), kept, dead },
            _ => Instruction::Apply { arity: statement.operands.len() as u32 - 1, kept, dead },
        });
        self.settle(&statement.binds, kept..);
    }

    fn tail_call(&mut self, statement: &Statement) {
        self.pass_arguments(statement, false);
        let (arity, size) = (statement.operands.len() as u32, self.registers.size());
        self.emit(match statement.operator {
            Operator::Call(callee) => Instruction::TailCall { target: label_of(callee), arity, size },
            _ => Instruction::TailApply { arity: arity - 1, size },
        });
    }

    /// Puts the arguments, and then any closure, where the callee's registers will start.
    fn pass_arguments(&mut self, statement: &Statement, comes_back: bool) -> (u32, u32) {
        let mut sources = self.sources(&statement.operands);
        if statement.operator == Operator::Apply {
            sources.rotate_left(1);
        }
        if !comes_back {
            sources.iter_mut().for_each(|source| *source = source.register().map_or(*source, Source::Take));
        }
        self.registers.expire();
        let (kept, dead) = if comes_back { self.registers.kept_and_dead() } else { (0, 0) };
        self.move_all(&sources, &(kept..).take(sources.len()).collect::<Vec<_>>());
        (kept, dead)
    }
}
