//! Calls, and the passing of their arguments.

use hae_optimise::{Operator, Statement};

use super::{Compiler, label_of};
use crate::{Instruction, Source};

impl Compiler<'_> {
    pub fn call(&mut self, statement: &Statement) {
        let sources = self.arguments(statement);
        self.registers.expire();
        let (kept, dead) = self.registers.kept_and_dead();
        self.move_all(&sources, &(kept + 1..).take(sources.len()).collect::<Vec<_>>());
        // The return is written over this register.
        self.registers.widen(kept + 1);
        let (arity, results, size) = (sources.len() as u32, statement.binds.len() as u32, 0);
        self.emit(match statement.operator {
            Operator::Call(callee) => Instruction::Call { target: label_of(callee), arity, results, kept, dead, size },
            _ => Instruction::Apply { arity, results, kept, dead, size },
        });
        self.settle(&statement.binds, kept + 1..);
    }

    pub fn tail_call(&mut self, statement: &Statement) {
        let sources = self.arguments(statement);
        self.pass_for_good(&sources);
        let (arity, size) = (sources.len() as u32, 0);
        self.emit(match statement.operator {
            Operator::Call(_) if let Some(chain) = self.chain => chain.next_turn(),
            Operator::Call(callee) => Instruction::TailCall { target: label_of(callee), arity, size },
            _ => Instruction::TailApply { arity, size },
        });
    }

    /// Puts the arguments in the first registers, and leaves nothing behind.
    pub fn pass_for_good(&mut self, sources: &[Source]) {
        let taken: Vec<_> = sources.iter().map(|source| source.register().map_or(*source, Source::Take)).collect();
        self.registers.expire();
        self.move_all(&taken, &(0..).take(sources.len()).collect::<Vec<_>>());
    }

    /// Any closure comes last.
    fn arguments(&mut self, statement: &Statement) -> Vec<Source> {
        let mut sources = self.sources(&statement.operands);
        if statement.operator == Operator::Apply {
            sources.rotate_left(1);
        }
        sources
    }
}
