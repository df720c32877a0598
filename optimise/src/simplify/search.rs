//! Shares bounded searches. A proof that decides `exists y < n. D` and then takes the witness searches twice.

use std::mem::take;

use super::{Output, Simplifier};
use crate::spelling::spell;
use crate::{Block, Operator, Origin, Statement};

/// A test with more statements is not compared, or searches within searches would take quadratic time.
const MOST_STATEMENTS: usize = 200;

impl Simplifier<'_> {
    pub(super) fn search(&mut self, mut statement: Statement, output: &mut Output) {
        let test = self.block(take(&mut statement.blocks[0]));
        let is_comparable = self.count_pure(&test, 0).is_some();
        let spelling = is_comparable.then(|| spell(&test, test.parameters.iter().copied(), &self.module.variables));
        statement.blocks[0] = test;
        match spelling {
            Some(spelling) => self.share_as(statement, spelling, output),
            None => output.push((statement, self.arrivals.len())),
        }
    }

    /// Adds the block's statements to the count, and gives up at one that may have an effect, or when there are too many.
    fn count_pure(&self, block: &Block, count: usize) -> Option<usize> {
        block.statements.iter().try_fold(count, |count, statement| {
            let is_pure = match statement.operator {
                Operator::Call(callee) => self.module[callee].origin == Origin::Definition,
                Operator::Primitive(_) | Operator::Construct(_) | Operator::Unpack | Operator::Parameter(_) => true,
                Operator::Match(_) | Operator::Join | Operator::Jump | Operator::Least | Operator::LookUp(_) => true,
                _ => false,
            };
            let count = (is_pure && count < MOST_STATEMENTS).then_some(count + 1)?;
            statement.blocks.iter().try_fold(count, |count, inner| self.count_pure(inner, count))
        })
    }
}
