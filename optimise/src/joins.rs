//! Removes each join that has only one jump, by putting its rest in that place.

use std::mem::take;

use hae_kernel::deep;

use crate::form::{Block, Module, Operator, Statement};

pub fn inline_lone_jumps(module: &mut Module) {
    for function in &mut module.functions {
        function.body.each_block_mut(&mut |block| {
            if block.statements.iter().any(|statement| statement.operator == Operator::Join) {
                block.statements = take(&mut block.statements).into_iter().flat_map(without_join).collect();
            }
        });
    }
}

fn without_join(mut statement: Statement) -> Vec<Statement> {
    let (Operator::Join, [attempt, rest]) = (&statement.operator, &mut statement.blocks[..]) else {
        return vec![statement];
    };
    let mut places = Vec::new();
    find_jumps(attempt, &mut places);
    let [place] = &mut places[..] else { return vec![statement] };
    place.statements.pop();
    place.statements.append(&mut rest.statements);
    place.results = take(&mut rest.results);

    // The attempt ends in the choice that leads to the jump, which now gives the results of the whole.
    let mut statements = take(&mut attempt.statements);
    statements.last_mut().expect("an attempt makes a choice").binds = statement.binds;
    statements
}

/// The blocks inside the final choice of `block` that end in a jump to the join around it.
fn find_jumps<'b>(block: &'b mut Block, places: &mut Vec<&'b mut Block>) {
    let Some(last) = block.statements.last_mut().filter(|last| last.operator.is_choice()) else { return };
    for inner in last.blocks.iter_mut().skip(usize::from(last.operator == Operator::Join)) {
        if inner.statements.last().is_some_and(|last| last.operator == Operator::Jump) {
            places.push(inner);
        } else {
            deep(|| find_jumps(inner, places));
        }
    }
}
