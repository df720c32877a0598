//! Blocks, choices and loops.

use std::mem::take;

use hae_kernel::deep;
use hae_optimise::{Atom, Block, Cases, FALSE, Operator, Statement, Variable};

use super::chains::link_of;
use super::{CompileError, Compiled, Compiler};
use crate::{Address, Instruction, Register, Source};

/// Where a block's results go. The registers are not reserved: all that is needed is that no variable which outlives
/// the block is in them.
#[derive(Clone, Copy)]
pub enum Destination<'a> {
    Return,
    /// Into these registers, and on to the next instruction.
    Registers(&'a [Register]),
}

impl<'m> Compiler<'m> {
    pub fn block(&mut self, block: &'m Block, destination: Destination<'_>) -> Compiled {
        let targets = match destination {
            Destination::Return => (0..block.results.len() as Register).collect(),
            Destination::Registers(targets) => targets.to_vec(),
        };
        self.wish(&block.results, targets.iter().copied());
        let is_return = matches!(destination, Destination::Return);
        let chain = self.chain.filter(|_| is_return);
        let link = chain.and_then(|chain| link_of(block, chain.function));
        let tail = link.map(|(call, ..)| call).or(block.statements.last().filter(|_| block.ends_in_tail()));
        if let Some(Statement { operator: Operator::Call(_), operands, .. }) = tail.filter(|_| is_return) {
            self.wish(operands, 0..);
        }
        let may_jump_to = |operator: &Operator| chain.is_none_or(|chain| *operator == Operator::Call(chain.function));

        let mut test = None;
        for (position, statement) in block.statements.iter().enumerate() {
            if test.is_none() {
                self.sweep();
            }
            let is_tail = tail.is_some_and(|tail| std::ptr::eq(tail, statement));
            if let Some((chain, link)) = chain.zip(link).filter(|_| is_tail) {
                self.extend_chain(chain, link);
            } else {
                self.registers.expire();
                self.registers.now += 1;
                match &statement.operator {
                    Operator::Match(_) | Operator::Join if is_tail => {
                        deep(|| self.choice(statement, test.take(), destination))?
                    }
                    Operator::Jump if is_tail => {
                        let target = *self.joins.last().ok_or(CompileError::Unsupported("a jump has no join"))?;
                        self.emit(Instruction::Jump { target });
                    }
                    Operator::Call(_) | Operator::Apply if is_tail && is_return && may_jump_to(&statement.operator) => {
                        self.tail_call(statement)
                    }
                    _ => {
                        test = deep(|| self.statement(statement, test.take(), block.statements.get(position + 1)))?;
                        continue;
                    }
                }
            }
            self.registers.now += 1;
            self.registers.expire();
            return Ok(());
        }

        self.sweep();
        self.registers.now += 1;
        let sources = self.sources(&block.results);
        self.move_all(&sources, &targets);
        self.registers.expire();
        if is_return {
            chain.inspect(|&chain| self.close_chain(chain));
            self.emit(Instruction::Return { count: targets.len() as u32, size: 0 });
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
    ) -> Compiled<Option<Instruction>> {
        match statement.operator {
            Operator::Match(_) | Operator::Join => {
                self.fill_survivors(self.registers.end_of_choice());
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

    /// The variables have their values in these registers.
    pub fn settle(&mut self, variables: &[Variable], registers: impl IntoIterator<Item = Register>) {
        for (&variable, register) in variables.iter().zip(registers) {
            self.registers.assign(variable, register);
            self.watch(variable);
        }
    }

    pub fn branch(&mut self, mut test: Instruction, otherwise: Address) {
        test.target_mut().into_iter().for_each(|target| *target = otherwise);
        self.emit(test);
    }

    /// Each arm starts with the same variables watched, and lets go of those that do not outlive the choice.
    fn choice(&mut self, statement: &'m Statement, test: Option<Instruction>, to: Destination<'_>) -> Compiled {
        let arms = &statement.blocks;
        let (labels, end): (Vec<_>, _) = (arms.iter().map(|_| self.label()).collect(), self.label());
        let subject = statement.operands.first().and_then(Atom::variable).filter(|_| test.is_none());
        match (&statement.operator, subject, test) {
            (Operator::Match(cases), Some(subject), _) => self.dispatch(subject, cases, &labels),
            (Operator::Match(_), _, Some(test)) => labels.get(1).into_iter().for_each(|&no| self.branch(test, no)),
            _ => {
                self.fill_all();
                self.joins.push(labels[1]);
            }
        }
        let watched = self.registers.watched.clone();
        for (position, arm) in arms.iter().enumerate() {
            self.place(labels[position]);
            self.registers.expire();
            self.registers.watched.clone_from(&watched);
            self.registers.enter_arm();
            match (&statement.operator, subject) {
                (Operator::Join, _) if position == 1 => {
                    self.joins.pop();
                    // The attempt may have let go of what the rest does not use, or not.
                    self.registers.watched.iter_mut().for_each(|watched| watched.fields.clear());
                }
                (Operator::Match(cases), Some(subject)) if let Some(variant) = cases.only(position) => {
                    if self.sizes(subject).get(variant) == Some(&0) {
                        self.give_away(subject);
                    } else if !arm.parameters.is_empty() {
                        self.unpack(subject, &arm.parameters);
                    }
                }
                _ => {}
            }
            self.block(arm, to)?;
            self.registers.leave_arm();
            if position + 1 < arms.len() && !matches!(to, Destination::Return) {
                self.emit(Instruction::Jump { target: end });
            }
        }
        self.place(end);
        self.registers.watched = watched.into_iter().filter(|it| self.registers.is_live(it.variable)).collect();
        Ok(())
    }

    /// Goes to the arm of the subject's variant. The first arm follows.
    fn dispatch(&mut self, subject: Variable, cases: &Cases, arms: &[Address]) {
        let (value, sizes) = (self.fill(subject), self.sizes(subject));
        match (arms, cases.only(0)) {
            ([_], _) => {}
            (&[_, target], Some(tag)) if sizes[tag] == 0 => {
                self.emit(Instruction::UnlessEqualSmall { left: value, right: tag as i32, target });
            }
            (&[_, target], Some(_)) if sizes.iter().filter(|&&size| size > 0).nth(1).is_none() => {
                self.emit(Instruction::UnlessNode { value, target });
            }
            _ => {
                let variants = cases.by_variant(arms.len());
                self.emit(Instruction::Switch { value, count: variants.len() as u32 });
                variants.into_iter().for_each(|(_, arm)| self.emit(Instruction::Jump { target: arms[arm] }));
            }
        }
    }

    /// Sets up the registers of a loop: its limit, which stays reserved, and one for each of the body's parameters.
    fn enter_loop(&mut self, body: &Block, limit_then_first: &[Atom]) -> (Register, Vec<Register>) {
        self.fill_all();
        let sources = self.sources(limit_then_first);
        self.registers.expire();
        let limit = self.registers.reserve(None);
        let parameters = self.unoccupied(&body.parameters);
        self.move_all(&sources, &[&[limit], &parameters[..]].concat());
        self.registers.now += 1;
        (limit, parameters)
    }

    /// Nothing from outside dies within it.
    fn loop_body(&mut self, body: &'m Block, start: Address, parameters: &[Register], to: &[Register]) -> Compiled {
        self.place(start);
        let outside = take(&mut self.registers.watched);
        self.settle(&body.parameters, parameters.iter().copied());
        self.block(body, Destination::Registers(to))?;
        self.registers.watched = outside;
        Ok(())
    }

    fn leave_loop(&mut self, limit: Register) {
        self.registers.now += 1;
        self.registers.release(limit);
        self.registers.expire();
    }

    fn counting_loop(&mut self, Statement { binds, operands, blocks, .. }: &'m Statement) -> Compiled {
        let operands = [&[operands[0].clone(), Atom::Nat(0.into())], &operands[1..]].concat();
        let (limit, parameters) = self.enter_loop(&blocks[0], &operands);
        let (index, accumulators, start, end) = (parameters[0], &parameters[1..], self.label(), self.label());
        self.emit(Instruction::UnlessLess { left: index, right: limit, target: end });
        self.loop_body(&blocks[0], start, &parameters, accumulators)?;
        self.emit(Instruction::Next { index, limit, target: start });
        self.place(end);
        self.leave_loop(limit);
        self.settle(binds, accumulators.iter().copied());
        Ok(())
    }

    fn search(&mut self, Statement { binds, operands, blocks, .. }: &'m Statement) -> Compiled {
        let (limit, parameters) = self.enter_loop(&blocks[0], &[operands[1].clone(), operands[0].clone()]);
        let (index, start, exhausted, end) = (parameters[0], self.label(), self.label(), self.label());
        self.registers.occupy(index);
        let passes = self.unoccupied(binds);
        self.emit(Instruction::UnlessLess { left: index, right: limit, target: exhausted });
        self.loop_body(&blocks[0], start, &parameters, &passes)?;
        self.emit(Instruction::UnlessEqualSmall { left: passes[0], right: FALSE as i32, target: end });
        self.emit(Instruction::Next { index, limit, target: start });
        self.place(exhausted);
        self.load(index, Source::Take(limit));
        self.place(end);
        self.leave_loop(limit);
        self.settle(binds, [index]);
        Ok(())
    }
}
