//! Uncurries closures whose code is not known where they are applied.
//!
//! If every closure of a shape only returns another closure, all of them take both groups of arguments at once. A proof
//! of `forall l. l < m -> A` that is passed along an induction then costs one call at each link, and no allocation.

use std::mem::take;

use hae_kernel::deep;
use hashbrown::{HashMap, HashSet};

use super::{Levels, MOST_LEVELS, Rewriter, curried, parameter_names};
use crate::flow::{Facts, Flow, Slot};
use crate::form::atoms;
use crate::{Block, FunctionId, Module, Operator, Statement, Type, TypeNode, Types, Variable};

/// A long chain of closures is uncurried in pieces, since each partial application mentions all the later parameters.
const MOST_PARAMETERS: usize = 16;

/// Returns whether anything changed. The result needs simplifying.
pub fn uncurry_closures(module: &mut Module) -> bool {
    let mut facts = Flow::analyse(module, true);
    let eligible = eligible_shapes(module, &mut facts);
    if !eligible.values().any(|&verdict| verdict) {
        return false;
    }

    let Module { functions, variables, types, .. } = module;
    let mut retyper = Retyper { facts, types, eligible, retyped: HashMap::new() };
    let mut merged: HashSet<Variable> = HashSet::new();
    for (index, function) in functions.iter_mut().enumerate() {
        let slots = retyper.facts.function(FunctionId(index)).sides[1].clone();
        function.results = retyper.retype_all(&slots, &function.results);
        function.body.each_block_mut(&mut |block| {
            for &variable in block.parameters.iter().chain(block.statements.iter().flat_map(|it| &it.binds)) {
                let (ty, is_merged) = retyper.retype(retyper.facts.slot(variable), variables[variable].ty);
                variables[variable].ty = ty;
                merged.extend(is_merged.then_some(variable));
            }
        });
    }

    let mut rewriter = Rewriter { variables, types };
    for function in functions {
        function.body.each_block_mut(&mut |block| {
            for statement in &mut block.statements {
                match (&statement.operator, statement.operands.first().and_then(|function| function.variable())) {
                    (Operator::Lambda, _) if merged.contains(&statement.binds[0]) => {
                        rewriter.take_more(&mut statement.blocks[0]);
                    }
                    (Operator::Apply, Some(closure)) if merged.contains(&closure) => rewriter.wait_for_more(statement),
                    _ => {}
                }
            }
        });
    }
    !merged.is_empty()
}

/// For each shape that has closures, whether all of them do next to nothing but return another.
fn eligible_shapes(module: &Module, facts: &mut Facts) -> HashMap<Slot, bool> {
    let (mut eligible, functions) = (HashMap::new(), vec![0; module.functions.len()]);
    for function in &module.functions {
        function.body.each_statement(&mut |statement| {
            if let (Operator::Lambda, &[closure], [body]) =
                (&statement.operator, &statement.binds[..], &statement.blocks[..])
            {
                let mut levels = Levels { functions: &functions, variables: HashMap::new() };
                *eligible.entry(facts.root(facts.slot(closure))).or_insert(true) &=
                    curried(&module.types, &[module.variables[closure].ty]).len() > 1
                        && body.statements.iter().all(|inner| levels.is_cheap(inner, MOST_LEVELS));
            }
        });
    }
    // Whoever calls the entry makes and applies closures of their own.
    eligible.extend(take(&mut facts.exposed).into_iter().map(|slot| (facts.root(slot), false)));
    eligible
}

struct Retyper<'m> {
    facts: Facts,
    types: &'m mut Types,
    eligible: HashMap<Slot, bool>,
    retyped: HashMap<Slot, (Type, bool)>,
}

impl Retyper<'_> {
    /// The new type of a slot, and whether it is that of a closure which now takes its result's parameters too.
    fn retype(&mut self, slot: Slot, ty: Type) -> (Type, bool) {
        let root = self.facts.root(slot);
        if let Some(&known) = self.retyped.get(&root) {
            return known;
        }
        let (Some(shape), Some(sides)) = (self.facts.shape(root).cloned(), self.types[ty].sides().cloned()) else {
            return (ty, false);
        };
        let sides = [0, 1].map(|side| deep(|| self.retype_all(&shape.sides[side], &sides[side])));
        let (node, is_merged) = match (&self.types[ty], sides[1].first().map(|&result| &self.types[result])) {
            (TypeNode::Sum(_), _) => (TypeNode::Sum(sides), false),
            (_, Some(TypeNode::Function([more, results])))
                if self.eligible.get(&root) == Some(&true) && more.len() < MOST_PARAMETERS =>
            {
                (TypeNode::Function([[&sides[0][..], more].concat(), results.clone()]), true)
            }
            _ => (TypeNode::Function(sides), false),
        };
        let retyped = (self.types.intern(node), is_merged);
        self.retyped.insert(root, retyped);
        retyped
    }

    fn retype_all(&mut self, slots: &[Slot], types: &[Type]) -> Vec<Type> {
        slots.iter().zip(types).map(|(&slot, &ty)| self.retype(slot, ty).0).collect()
    }
}

impl Rewriter<'_> {
    /// `λx. body` becomes `λ(x, y). body(y)`.
    fn take_more(&mut self, body: &mut Block) {
        let inner = self.variables.type_of(&body.results[0]);
        let more = self.fresh(inner, 0);
        for (&parameter, name) in more.iter().zip(parameter_names(body, self.variables, more.len())) {
            self.variables[parameter].name = name;
        }
        self.apply_result(body, &[inner], std::slice::from_ref(&more));
        body.parameters.extend(more);
    }

    /// `f(x)` becomes `λy. f(x, y)`.
    fn wait_for_more(&mut self, application: &mut Statement) {
        let partial = application.binds[0];
        let [parameters, binds] = [0, 1].map(|side| self.fresh(self.variables[partial].ty, side));
        let (operands, results) = ([take(&mut application.operands), atoms(&parameters)].concat(), atoms(&binds));
        let statements = vec![Statement::new(binds, Operator::Apply, operands)];
        *application = Statement::lambda(partial, Block { parameters, statements, results });
    }
}
