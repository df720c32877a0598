//! What each instruction reads and writes, and where its routine goes on after it.

use crate::{Address, Code, Instruction, Register};

/// How an instruction touches a register. It reads before it writes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

impl Code {
    /// A register that is only emptied does not count as written, since nothing reads it afterwards.
    pub fn each_access(&self, instruction: Instruction, mut visit: impl FnMut(Access, Register)) {
        use Instruction as I;
        let mut touch = |read: &mut dyn Iterator<Item = Register>, written: &mut dyn Iterator<Item = Register>| {
            read.for_each(|register| visit(Access::Read, register));
            written.for_each(|register| visit(Access::Write, register));
        };
        let mut simply = |read: &[Register], written: &[Register]| {
            touch(&mut read.iter().copied(), &mut written.iter().copied());
        };
        match instruction {
            I::Small { to, .. } | I::Decide { to, .. } | I::Constant { to, .. } => simply(&[], &[to]),
            I::Copy { to, from } | I::Move { to, from } | I::Field { to, from, .. } => simply(&[from], &[to]),
            I::Moves { to, from, then_to, then_from } if then_from == to => simply(&[from], &[to, then_to]),
            I::Moves { to, from, then_to, then_from } => simply(&[from, then_from], &[to, then_to]),
            I::AddSmall { to, left, .. } | I::MonusSmall { to, left, .. } => simply(&[left], &[to]),
            I::Add { to, left, right }
            | I::Subtract { to, left, right }
            | I::Monus { to, left, right }
            | I::Multiply { to, left, right }
            | I::Operate { to, left, right, .. } => simply(&[left, right], &[to]),
            I::Divide { quotient, remainder, left, right } => simply(&[left, right], &[quotient, remainder]),
            I::Link { chain, from, .. } => simply(&[chain, chain + 1, from], &[chain, chain + 1]),
            I::UnlessLess { left, right, .. }
            | I::UnlessLessOrEqual { left, right, .. }
            | I::UnlessEqual { left, right, .. }
            | I::Progress { index: left, count: right } => simply(&[left, right], &[]),
            I::UnlessEqualSmall { left: value, .. } | I::UnlessNode { value, .. } | I::Switch { value, .. } => {
                simply(&[value], &[])
            }
            I::Next { index, limit, .. } => simply(&[index, limit], &[index]),
            I::Jump { .. } | I::Unreachable | I::Halt => {}

            I::Construct { to, fields, spare, .. } | I::Closure { to, fields, spare, .. } => {
                let sources = self.sources[fields.range()].iter().filter_map(|source| source.register());
                touch(&mut sources.chain(spare), &mut (to..=to))
            }
            I::Open { from, fields, keeps } => {
                let destinations = self.destinations[fields.range()].iter().flatten().copied();
                touch(&mut (from..=from), &mut destinations.chain(keeps.then_some(from)))
            }
            I::Call { arity, results, kept, .. } | I::Apply { arity, results, kept, .. } => {
                touch(&mut (kept + 1..kept + 1 + arity), &mut (kept..kept + 1 + results))
            }
            I::TailCall { arity: count, .. } | I::TailApply { arity: count, .. } | I::Return { count, .. } => {
                touch(&mut (0..count), &mut (0..0))
            }
            I::Recall { table, .. } => {
                let (arity, results) = self.memoised[table as usize].registers();
                touch(&mut (0..arity), &mut (0..results.max(arity + 1)))
            }
            I::Remember { table } => {
                let (arity, results) = self.memoised[table as usize].registers();
                touch(&mut (0..=arity).chain(arity + 2..arity + 2 + results), &mut (0..0))
            }
            I::Request { index } => {
                let request = &self.requests[index as usize];
                touch(&mut request.operands.iter().filter_map(|(it, _)| it.register()), &mut request.to.into_iter())
            }
        }
    }

    /// The instructions of the same routine that may come next. A tail call counts as leaving it.
    pub fn successors(&self, address: Address) -> impl Iterator<Item = Address> {
        use Instruction as I;
        let (following, target) = match self.instructions[address as usize] {
            I::Jump { target } | I::Decide { target, .. } => (0, Some(target)),
            I::UnlessLess { target, .. }
            | I::UnlessLessOrEqual { target, .. }
            | I::UnlessEqual { target, .. }
            | I::UnlessEqualSmall { target, .. }
            | I::UnlessNode { target, .. }
            | I::Next { target, .. } => (1, Some(target)),
            I::Switch { count, .. } => (count, None),
            I::Recall { target, .. } => (2, Some(target)),
            I::TailCall { .. } | I::TailApply { .. } | I::Return { .. } | I::Unreachable | I::Halt => (0, None),
            _ => (1, None),
        };
        (address + 1..=address + following).chain(target)
    }
}
