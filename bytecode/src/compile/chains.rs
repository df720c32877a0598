//! Tail recursion modulo a constructor. In `cons(x, append(rest, list))` the node is built first, with a hole, and the
//! call becomes a jump that goes on to fill it. So such a function needs no stack, and can build where it has just opened.
//!
//! A function that may guess does not do this, since a snapshot would share the hole.

use hae_kernel::deep;
use hae_optimise::{Atom, Block, FunctionId, Operator, Statement};

use super::Compiler;
use crate::{Address, Instruction, Register, Source};

/// The unfinished result of the function at hand.
#[derive(Clone, Copy)]
pub struct Chain {
    pub function: FunctionId,
    /// The first of its two registers, which follow the arguments.
    register: Register,
    /// Where the function starts once those are set.
    start: Address,
}

impl Chain {
    pub fn next_turn(self) -> Instruction {
        Instruction::TailCall { target: self.start, arity: self.register + 2, size: 0 }
    }
}

/// If the block ends by calling `function` and putting the result in one field of a node: the two, and that field.
pub fn link_of(block: &Block, function: FunctionId) -> Option<(&Statement, &Statement, usize)> {
    let [.., call, node] = &block.statements[..] else { return None };
    let (&Operator::Call(callee), &[result], Operator::Construct(_)) =
        (&call.operator, &call.binds[..], &node.operator)
    else {
        return None;
    };
    let mut holes = (0..node.operands.len()).filter(|&field| node.operands[field] == Atom::Variable(result));
    let hole = holes.next().filter(|_| holes.next().is_none())?;
    (callee == function && block.ends_in_tail()).then_some((call, node, hole))
}

/// Visits the blocks in which the function may return.
fn each_ending<'b>(block: &'b Block, visit: &mut impl FnMut(&'b Block)) {
    match block.statements.last().filter(|last| last.operator.is_choice() && block.ends_in_tail()) {
        Some(choice) => choice.blocks.iter().for_each(|arm| deep(|| each_ending(arm, visit))),
        None => visit(block),
    }
}

impl Compiler<'_> {
    /// A tail call to another function has to come back to fill the hole, so none may be part of the recursion.
    pub fn builds_a_chain(&self, function: FunctionId) -> bool {
        let (mut links, mut tails) = (false, Vec::new());
        each_ending(&self.module[function].body, &mut |block| {
            links |= link_of(block, function).is_some();
            tails.extend(block.statements.last().filter(|_| block.ends_in_tail()));
        });
        let recurs = |tail: &&Statement| match tail.operator {
            Operator::Call(callee) => callee != function && self.cycle_of(callee) == self.cycle_of(function),
            _ => tail.operator == Operator::Apply,
        };
        links && !tails.iter().any(recurs) && !self.is_effectful(function)
    }

    fn cycle_of(&self, function: FunctionId) -> usize {
        let numbers = self.cycles.get_or_init(|| {
            let mut numbers = vec![0; self.module.functions.len()];
            for (number, cycle) in self.module.cycles().into_iter().enumerate() {
                cycle.into_iter().for_each(|member| numbers[member] = number);
            }
            numbers
        });
        numbers[function.0]
    }

    pub fn begin_chain(&mut self, function: FunctionId) {
        let (register, start) = (self.module[function].body.parameters.len() as Register, self.label());
        for to in [register, register + 1] {
            self.registers.occupy(to);
            self.emit(Instruction::Small { to, value: 0 });
        }
        self.place(start);
        self.chain = Some(Chain { function, register, start });
    }

    /// The two statements count as one, at the time of the second.
    pub fn extend_chain(&mut self, chain: Chain, (call, node, hole): (&Statement, &Statement, usize)) {
        self.registers.expire();
        self.registers.now += 2;
        let (before, after) = (&node.operands[..hole], &node.operands[hole + 1..]);
        let operands = [before, after, &call.operands].concat();
        operands.iter().filter_map(Atom::variable).for_each(|operand| _ = self.fill(operand));
        let to = self.registers.temporary();
        let mut fields = self.sources(&operands);
        let arguments = fields.split_off(node.operands.len() - 1);
        fields.insert(hole, Source::Hole);
        self.construct(to, &node.operator, fields);
        self.emit(Instruction::Link { chain: chain.register, from: to, hole: hole as u32 });
        self.pass_for_good(&arguments);
        self.emit(chain.next_turn());
    }

    /// Fills the last hole with the value in the first register, and leaves the whole there.
    pub fn close_chain(&mut self, chain: Chain) {
        self.emit(Instruction::Link { chain: chain.register, from: 0, hole: 0 });
        self.load(0, Source::Take(chain.register));
    }
}
