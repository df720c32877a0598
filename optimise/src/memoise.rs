//! Decides which recursive functions remember their results: those in which one call can lead to two.

use hae_kernel::deep;

use crate::form::{Block, FunctionId, Memoise, Module, Operator};

pub fn choose(module: &mut Module) {
    for (index, function) in module.functions.iter_mut().enumerate() {
        if function.memoise == Memoise::IfBranching {
            let branches = recursive_calls(&function.body, FunctionId(index)) > 1;
            function.memoise = if branches { Memoise::Always } else { Memoise::Never };
        }
    }
}

/// The most calls of `function` on any path through the block, counting no further than two.
fn recursive_calls(block: &Block, function: FunctionId) -> usize {
    let calls = block.statements.iter().map(|statement| {
        let inner = statement.blocks.iter().map(|inner| deep(|| recursive_calls(inner, function)));
        match statement.operator {
            Operator::Call(callee) => usize::from(callee == function),
            Operator::Match => inner.max().unwrap_or(0),
            Operator::Handle(_) => inner.sum(),
            // The body of a closure or a loop may run any number of times.
            _ => 2 * inner.sum::<usize>(),
        }
    });
    calls.sum::<usize>().min(2)
}
