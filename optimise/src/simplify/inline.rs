//! When code is copied to the place that calls it. The limits keep the growth of the program linear.

use std::mem::take;

use hashbrown::HashMap;

use super::{Output, Simplifier};
use crate::form::atoms;
use crate::{Atom, Block, FunctionId, Module, Operator, Statement, Variable};

/// Only code with at most so many statements, closures apart, is copied.
const MOST_STATEMENTS: usize = 12;
/// Closures count apart, so that the curried wrapper of a function with many parameters is small.
const MOST_CLOSURES: usize = 80;
/// How deeply copies may nest. A chain of closures that each call the next twice would double at each level.
const DEEPEST_COPY: usize = 4;

/// How many more statements may be copied.
pub struct Allowance {
    /// For all passes together.
    general: usize,
    /// For wrappers, which make one call. Uncurrying makes new ones, so each pass has its own.
    wrappers: usize,
}

impl Allowance {
    pub fn new(module: &Module) -> Self {
        Self { general: size(module) + 2000, wrappers: 0 }
    }

    pub(super) fn begin_pass(&mut self, module: &Module) {
        self.wrappers = 2 * size(module) + 2000;
    }

    /// Pays for a copy of the block, if it is small and there is enough left.
    fn admits(&mut self, block: &Block) -> bool {
        let Some((statements, closures)) = count_up_to_limits(block, (0, 0)) else { return false };
        let purse = if statements <= 2 { &mut self.wrappers } else { &mut self.general };
        purse.checked_sub(statements + closures).map(|left| *purse = left).is_some()
    }
}

fn size(module: &Module) -> usize {
    let mut size = 0;
    module.functions.iter().for_each(|function| function.body.each_statement(&mut |_| size += 1));
    size
}

/// Adds the block's statements and closures to the counts, and gives up as soon as there are too many.
fn count_up_to_limits(block: &Block, counts: (usize, usize)) -> Option<(usize, usize)> {
    block.statements.iter().try_fold(counts, |(statements, closures), statement| {
        let is_closure = statement.operator == Operator::Lambda;
        let counts = (statements + usize::from(!is_closure), closures + usize::from(is_closure));
        let counts = (counts.0 <= MOST_STATEMENTS && counts.1 <= MOST_CLOSURES).then_some(counts)?;
        statement.blocks.iter().try_fold(counts, |counts, inner| count_up_to_limits(inner, counts))
    })
}

impl Simplifier<'_> {
    /// Moves the closure's body here if this is its only use, or else tries a copy. Returns whether it did either.
    pub(super) fn inline_closure(
        &mut self,
        closure: Variable,
        arguments: &[Atom],
        binds: &[Variable],
        output: &mut Output,
    ) -> bool {
        let Some(body) = self.waiting.remove(&closure) else { return false };
        if self.uses[closure.index()] == 1 {
            self.inline(body, arguments, binds, output);
            return true;
        }
        let copy = self.copy_if_admitted(&body);
        self.uses[closure.index()] -= usize::from(copy.is_some());
        self.waiting.insert(closure, body);
        copy.map(|copy| self.inline_copy(copy, arguments, binds, output)).is_some()
    }

    /// The closure that this one only passes its arguments on to. A continuation that is wrapped at each level of a
    /// recursion would otherwise cost as many calls as it has levels.
    pub(super) fn forwarded(&self, wrapper: Variable, body: &Block) -> Option<Atom> {
        let [Statement { operator: Operator::Apply, operands, .. }] = &body.statements[..] else { return None };
        let closure = self.resolve(&operands[0]);
        let passes_on = body.ends_in_tail() && operands[1..] == atoms(&body.parameters);
        (passes_on && self.module.type_of(&closure) == self.module.variables[wrapper].ty).then_some(closure)
    }

    pub(super) fn inline_function(
        &mut self,
        callee: FunctionId,
        arguments: &[Atom],
        binds: &[Variable],
        output: &mut Output,
    ) -> bool {
        if !self.inlinable[callee.0] {
            return false;
        }
        let body = take(&mut self.module[callee].body);
        let copy = self.copy_if_admitted(&body);
        self.module[callee].body = body;
        copy.map(|copy| self.inline_copy(copy, arguments, binds, output)).is_some()
    }

    fn copy_if_admitted(&mut self, body: &Block) -> Option<Block> {
        (self.copies_open < DEEPEST_COPY && self.allowance.admits(body)).then(|| self.copy(body, &mut HashMap::new()))
    }

    fn inline_copy(&mut self, copy: Block, arguments: &[Atom], binds: &[Variable], output: &mut Output) {
        self.copies_open += 1;
        self.inline(copy, arguments, binds, output);
        self.copies_open -= 1;
    }

    /// A copy with new names for all that it binds. Only small blocks are copied, so the recursion is shallow.
    fn copy(&mut self, block: &Block, renamed: &mut HashMap<Variable, Variable>) -> Block {
        let parameters = self.copy_binders(&block.parameters, renamed);
        let mut statements = Vec::new();
        for statement in &block.statements {
            statements.push(Statement {
                operator: statement.operator.clone(),
                operands: self.copy_atoms(&statement.operands, renamed),
                blocks: statement.blocks.iter().map(|inner| self.copy(inner, renamed)).collect(),
                binds: self.copy_binders(&statement.binds, renamed),
            });
        }
        Block { parameters, statements, results: self.copy_atoms(&block.results, renamed) }
    }

    pub(super) fn copy_binders(
        &mut self,
        binders: &[Variable],
        renamed: &mut HashMap<Variable, Variable>,
    ) -> Vec<Variable> {
        let twins = self.module.variables.twins(binders);
        renamed.extend(binders.iter().copied().zip(twins.iter().copied()));
        self.uses.resize(self.module.variables.count(), 0);
        self.replacements.resize(self.module.variables.count(), None);
        twins
    }

    fn copy_atoms(&mut self, originals: &[Atom], renamed: &HashMap<Variable, Variable>) -> Vec<Atom> {
        let rename = |atom: &Atom| atom.variable().and_then(|variable| renamed.get(&variable)).copied();
        let copies: Vec<Atom> =
            originals.iter().map(|atom| rename(atom).map_or_else(|| self.resolve(atom), Atom::Variable)).collect();
        copies.iter().for_each(|atom| self.count_use(atom));
        copies
    }
}
