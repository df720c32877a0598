//! Decides which recursive functions remember their results: those in which one call can lead to two that overlap.

use std::iter::successors;

use hae_kernel::{Sort, deep};
use hashbrown::{HashMap, HashSet};

use crate::form::{Atom, Block, Function, FunctionId, Memoise, Module, Operator, Origin, Statement, Variable};
use crate::types::TypeNode;

/// Each costs a walk of the function.
const MOST_SUBTREES: usize = 64;

pub fn choose(module: &mut Module) {
    if module.functions.iter().all(|function| matches!(function.memoise, Memoise::Never | Memoise::Always)) {
        return;
    }
    let mut cycles = vec![None; module.functions.len()];
    for (number, cycle) in module.cycles().iter().enumerate().filter(|(_, cycle)| module.is_recursive(cycle)) {
        cycle.iter().for_each(|&member| cycles[member] = Some(number));
    }
    for id in (0..module.functions.len()).map(FunctionId) {
        if !matches!(module[id].memoise, Memoise::Never | Memoise::Always) {
            let recursion = Recursion::of(module, &cycles, id);
            let divides = || module[id].memoise != Memoise::IfBranching && recursion.divides_its_trees();
            let overlaps = recursion.most_calls(&module[id].body, &|_| true) > 1
                && if module[id].memoise == Memoise::IfRepeating { recursion.repeats_a_subtree() } else { !divides() };
            drop(recursion);
            module[id].memoise = if overlaps { Memoise::Always } else { Memoise::Never };
        }
    }
}

struct Recursion<'m> {
    module: &'m Module,
    id: FunctionId,
    function: &'m Function,
    /// The cycle of calls that each recursive function is in.
    cycles: &'m [Option<usize>],
    /// The statement that binds each variable.
    sources: HashMap<Variable, &'m Statement>,
}

impl<'m> Recursion<'m> {
    fn of(module: &'m Module, cycles: &'m [Option<usize>], id: FunctionId) -> Self {
        let mut sources = HashMap::new();
        module[id].body.each_statement(&mut |statement| {
            sources.extend(statement.binds.iter().map(|&bound| (bound, statement)));
        });
        Recursion { module, id, function: &module[id], cycles, sources }
    }

    /// Whether it calls the function, or another of a mutual definition.
    fn is_call(&self, statement: &Statement) -> bool {
        let Operator::Call(callee) = statement.operator else { return false };
        let is_mutual = self.function.origin == Origin::Definition && self.cycles[callee.0].is_some();
        callee == self.id || is_mutual && self.cycles[callee.0] == self.cycles[self.id.0]
    }

    fn source(&self, atom: &Atom) -> Option<&'m Statement> {
        self.sources.get(&atom.variable()?).copied()
    }

    /// The most recursive calls on any path through the block, counting no further than two. Only those that `counts` picks do.
    fn most_calls(&self, block: &Block, counts: &dyn Fn(&Statement) -> bool) -> usize {
        let calls = (1..).zip(&block.statements).map(|(count, statement)| {
            let inner = statement.blocks.iter().map(|inner| deep(|| self.most_calls(inner, counts)));
            match statement.operator {
                Operator::Call(_) if count == block.statements.len() && self.continues_a_call(statement) => 0,
                Operator::Call(_) => usize::from(self.is_call(statement) && counts(statement)),
                // An attempt makes its calls only once it has succeeded.
                Operator::Match(_) | Operator::Join => inner.max().unwrap_or(0),
                Operator::Handle(_) => inner.sum(),
                // The body of a closure or a loop may run any number of times.
                _ => 2 * inner.sum::<usize>(),
            }
        });
        calls.sum::<usize>().min(2)
    }

    /// Whether one path makes two calls on the same field, or on parts of it.
    fn repeats_a_subtree(&self) -> bool {
        let (mut wholes, mut passed) = (HashMap::new(), Vec::new());
        self.function.body.each_statement(&mut |statement| {
            if let (Operator::Match(_), [Atom::Variable(whole)]) = (&statement.operator, &statement.operands[..]) {
                let fields = statement.blocks.iter().flat_map(|arm| &arm.parameters);
                let subtrees = fields.filter(|&&it| self.module.variables[it].ty == self.module.variables[*whole].ty);
                wholes.extend(subtrees.map(|&subtree| (subtree, *whole)));
            } else if self.is_call(statement) {
                passed
                    .extend(statement.operands.iter().filter_map(Atom::variable).filter(|it| wholes.contains_key(it)));
            }
        });
        passed.into_iter().take(MOST_SUBTREES).any(|subtree| {
            let is_part = |part| successors(Some(part), |part| wholes.get(part).copied()).any(|it| it == subtree);
            self.most_calls(&self.function.body, &|call| call.operands.iter().filter_map(Atom::variable).any(is_part))
                > 1
        })
    }

    fn continues_a_call(&self, statement: &Statement) -> bool {
        self.function.memoise == Memoise::UnlessNested
            && statement.operands.iter().filter_map(|operand| self.source(operand)).any(|source| self.is_call(source))
    }

    /// Whether its calls work on different parts of its arguments, so that they are not expected to meet again.
    fn divides_its_trees(&self) -> bool {
        let (mut calls, mut repeats) = (Vec::new(), false);
        self.function.body.each_statement(&mut |statement| {
            calls.extend(self.is_call(statement).then_some(statement));
            repeats |=
                !statement.operator.is_choice() && statement.blocks.iter().any(|it| self.most_calls(it, &|_| true) > 0);
        });
        self.function.origin == Origin::Definition
            && !repeats
            && (self.pass_distinct_subtrees(&calls) || self.pass_a_partition(&calls))
    }

    /// Each passes only fields that no other does, and that are not taken apart.
    fn pass_distinct_subtrees(&self, calls: &[&Statement]) -> bool {
        // A field goes by its subject and its position, since two matches may name the same one.
        let (mut leaves, mut passed) = (HashMap::new(), HashSet::new());
        self.function.body.each_statement(&mut |statement| {
            if let Operator::Match(_) = statement.operator {
                let fields = statement.blocks.iter().flat_map(|arm| arm.parameters.iter().enumerate());
                leaves.extend(fields.map(|(position, &field)| (field, (&statement.operands[0], position))));
                statement.operands[0].variable().inspect(|subject| _ = leaves.remove(subject));
            }
        });
        let is_tree = |it: &&Atom| matches!(self.module.types[self.module.type_of(it)], TypeNode::Sort(Sort::Data(_)));
        calls.iter().all(|call| {
            let mut trees = call.operands.iter().filter(is_tree).filter_map(Atom::variable).peekable();
            trees.peek().is_some() && trees.all(|tree| leaves.get(&tree).is_some_and(|&place| passed.insert(place)))
        })
    }

    /// At some position, each passes what another traversal makes of the very same values, as in quicksort.
    fn pass_a_partition(&self, calls: &[&Statement]) -> bool {
        let divides_at = |position: usize| {
            let (mut ways, mut wholes) = (HashSet::new(), HashSet::new());
            let is_new_part = |call: &&Statement| {
                let Some((traversal, component)) = call.operands.get(position).and_then(|it| self.traversal(it)) else {
                    return false;
                };
                let is_closure =
                    |it: &&Atom| matches!(self.module.types[self.module.type_of(it)], TypeNode::Function(_));
                let (closures, values): (Vec<_>, Vec<_>) = traversal.operands.iter().partition(is_closure);
                wholes.insert(values);
                ways.insert((&traversal.operator, closures, component))
            };
            calls.iter().all(is_new_part) && wholes.len() == 1
        };
        (0..self.function.body.parameters.len()).any(divides_at)
    }

    /// The call of another recursive function that gives this tree, and which component of its result that is.
    fn traversal(&self, tree: &Atom) -> Option<(&'m Statement, Option<usize>)> {
        let mut source = self.source(tree).filter(|_| !self.module.type_of(tree).is_number())?;
        let mut component = None;
        if source.operator == Operator::Unpack {
            component = source.binds.iter().position(|&bound| Some(bound) == tree.variable());
            source = self.source(&source.operands[0])?;
        }
        let Operator::Call(callee) = source.operator else { return None };
        (self.cycles[callee.0].is_some() && !self.is_call(source)).then_some((source, component))
    }
}
