//! Removes what follows a statement that never returns, since compilers warn of it.

use hae_extract::{Event, Program};
use hae_kernel::deep;
use hae_optimise::{Block, Module, Operator, Statement};

pub fn depth(block: &Block) -> usize {
    let inner = block.statements.iter().flat_map(|statement| &statement.blocks);
    1 + inner.map(|inner| deep(|| depth(inner))).max().unwrap_or(0)
}

/// Afterwards such a statement is in tail position, and stands for whatever its block should give.
pub fn prune(module: &mut Module, program: &Program) {
    for function in &mut module.functions {
        function.body.each_block_mut(&mut |block| {
            block.statements.retain(|statement| match statement.operator {
                Operator::Signal(signal) => !matches!(program.signal(signal), Event::Answered),
                Operator::Progress => false,
                _ => true,
            });
            if let Some(last) = block.statements.iter().position(|statement| diverges(statement, program)) {
                block.statements.truncate(last + 1);
                block.statements[last].binds.clear();
                block.results.clear();
            }
        });
    }
}

fn diverges(statement: &Statement, program: &Program) -> bool {
    let ends_badly = |arm: &Block| arm.statements.last().is_some_and(|last| deep(|| diverges(last, program)));
    match statement.operator {
        Operator::Raise(_) | Operator::Abort(_) | Operator::Unreachable => true,
        Operator::Signal(signal) => is_failure(program.signal(signal)),
        Operator::Match(_) => statement.blocks.iter().all(ends_badly),
        _ => false,
    }
}

pub fn is_failure(event: &Event) -> bool {
    matches!(event, Event::FalseHypothesis(_) | Event::FalseAtom(_) | Event::NotFound { .. } | Event::UnfitAsk { .. })
}
