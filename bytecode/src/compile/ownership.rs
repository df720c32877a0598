//! Lets go of each node as soon as the path at hand has no more use for it, so that its place can be used again.
//!
//! The fields of a node that has been matched stay in it until they are needed. If the node is dead by then, it is opened:
//! its fields move out with no counting, unless something else refers to it.
//!
//! Only some variables are watched like this, which bounds the cost. The others are released when their registers are
//! next written, as numbers are.

use hae_optimise::{Type, TypeNode, Variable};

use super::Compiler;
use super::lifetimes::Time;
use super::registers::{Spare, Watched};
use crate::{Header, Instruction, Register, Span};

const MOST_WATCHED: usize = 16;

impl Compiler<'_> {
    /// Notes that the variable now has its value in its register.
    pub fn watch(&mut self, variable: Variable) {
        let ty = self.module.variables[variable].ty;
        let may_be_node = matches!(self.module.types[ty], TypeNode::Function(_))
            || ty != Type::BOOL && !ty.is_number() && self.sizes(variable).iter().take(MOST_WATCHED).any(|&it| it > 0);
        if may_be_node && self.registers.watched.len() < MOST_WATCHED {
            let register = self.registers.home(variable);
            self.registers.watched.push(Watched { variable, register, fields: Vec::new() });
        }
    }

    /// Names the fields of a node, which is in its register.
    pub fn unpack(&mut self, node: Variable, fields: &[Variable]) {
        let mut home = |&field: &Variable| (self.registers.uses(field) > 0).then(|| self.registers.allocate(field));
        let homes: Vec<_> = fields.iter().map(&mut home).collect();
        if let Some(position) = self.position(node).filter(|_| fields.len() < Header::WIDE) {
            // It may have been matched before, under other names.
            self.fill_fields(position, |_, _| true);
            let waiting = fields.iter().zip(homes).map(|(&field, home)| home.map(|_| field));
            self.registers.watched[position].fields = waiting.collect();
            return;
        }
        let from = self.registers.home(node);
        for (index, (&field, home)) in (0..).zip(fields.iter().zip(homes)) {
            if let Some(to) = home {
                self.emit(Instruction::Field { to, from, index });
                self.watch(field);
            }
        }
    }

    /// Brings the variable to its register, if it is still in its node.
    pub fn fill(&mut self, variable: Variable) -> Register {
        let to = self.registers.home(variable);
        let found = self.registers.watched.iter_mut().find_map(|node| {
            let index = node.fields.iter().position(|&field| field == Some(variable))?;
            node.fields[index] = None;
            Some((node.register, index as u32))
        });
        if let Some((from, index)) = found {
            self.emit(Instruction::Field { to, from, index });
            self.watch(variable);
        }
        to
    }

    /// Stops watching a variable whose value is about to move away, or is known to be no node.
    pub fn give_away(&mut self, variable: Variable) {
        if let Some(position) = self.position(variable) {
            self.fill_fields(position, |_, _| true);
            self.registers.watched.remove(position);
        }
    }

    /// Before a loop or an attempt, whose paths meet again with no regard to where a field is.
    pub fn fill_all(&mut self) {
        (0..self.registers.watched.len()).for_each(|position| self.fill_fields(position, |_, _| true));
    }

    /// Before a choice that ends at `end`: fills the fields that outlive both it and their node.
    pub fn fill_survivors(&mut self, end: Time) {
        for position in 0..self.registers.watched.len() {
            if !self.registers.is_live_after(self.registers.watched[position].variable, end) {
                self.fill_fields(position, |this, field| this.registers.is_live_after(field, end));
            }
        }
    }

    fn fill_fields(&mut self, position: usize, is_wanted: impl Fn(&Self, Variable) -> bool) {
        for field in self.registers.watched[position].fields.clone().into_iter().flatten() {
            if self.registers.is_live(field) && is_wanted(self, field) {
                self.fill(field);
            }
        }
    }

    /// Lets go of the watched variables that have died. A node comes before its fields, which it may leave unshared.
    pub fn sweep(&mut self) {
        while let Some(position) = self.registers.watched.iter().position(|it| !self.registers.is_live(it.variable)) {
            let Watched { register, fields, .. } = self.registers.watched.remove(position);
            if fields.is_empty() {
                self.emit(Instruction::Small { to: register, value: 0 });
                continue;
            }
            let live: Vec<_> = fields.iter().map(|field| field.filter(|&it| self.registers.is_live(it))).collect();
            let homes = live.iter().map(|field| field.map(|field| self.registers.home(field))).collect();
            self.registers.spares.truncate(MOST_WATCHED);
            self.registers.spares.push(Spare { register, size: fields.len(), open: self.code.instructions.len() });
            let fields = Span::append(&mut self.code.destinations, homes);
            self.emit(Instruction::Open { from: register, fields, keeps: false });
            live.into_iter().flatten().for_each(|field| self.watch(field));
        }
    }

    /// The register of a node of this size that has just been opened, which is then told to keep its place.
    pub fn spare(&mut self, size: usize) -> Option<Register> {
        let position = self.registers.spares.iter().position(|spare| spare.size == size)?;
        let spare = self.registers.spares.remove(position);
        if let Instruction::Open { keeps, .. } = &mut self.code.instructions[spare.open] {
            *keeps = true;
        }
        Some(spare.register)
    }

    fn position(&self, variable: Variable) -> Option<usize> {
        self.registers.watched.iter().position(|watched| watched.variable == variable)
    }
}
