//! Removes the statements that are not live, and the parameters, results and fields that are not needed.

use hae_kernel::deep;
use hashbrown::HashMap;

use crate::flow::{Facts, Flow, Slot};
use crate::form::{Atom, Block, FunctionId, Module, Operator, Statement, Variable, Variables};
use crate::types::{Type, TypeNode, Types};

pub fn erase(module: &mut Module, aborts_matter: bool) {
    let facts = Flow::analyse(module, aborts_matter);
    let Module { functions, variables, types, .. } = module;
    let mut eraser = Eraser { facts, variables, types, pruned: HashMap::new(), liveness: Vec::new().into_iter() };
    for (index, function) in functions.iter_mut().enumerate() {
        let [parameters, results] = eraser.facts.function(FunctionId(index)).sides.clone();
        eraser.liveness = eraser.facts.liveness(FunctionId(index)).into_iter();
        function.results = eraser.prune_all(&results, &function.results);
        eraser.block(&mut function.body, &eraser.mask(&parameters), &eraser.mask(&results));
    }
    module.sort_functions();
}

struct Eraser<'m> {
    facts: Facts,
    variables: &'m mut Variables,
    types: &'m mut Types,
    /// What is left of the type of each shape.
    pruned: HashMap<Slot, Type>,
    liveness: std::vec::IntoIter<bool>,
}

/// Which items of a list to keep. Those beyond its end are kept.
type Mask = [bool];

fn retain<T>(items: &mut Vec<T>, mask: &Mask) {
    let mut mask = mask.iter();
    items.retain(|_| mask.next().is_none_or(|&keep| keep));
}

fn after_first(mask: &Mask) -> Vec<bool> {
    [&[true], mask].concat()
}

impl Eraser<'_> {
    fn block(&mut self, block: &mut Block, parameters: &Mask, results: &Mask) {
        self.keep_variables(&mut block.parameters, parameters);
        retain(&mut block.results, results);
        block.statements.retain_mut(|statement| {
            let live = self.liveness.next().expect("each statement was analysed");
            if live {
                deep(|| self.statement(statement));
            } else {
                for inner in &statement.blocks {
                    inner.each_statement(&mut |_| _ = self.liveness.next());
                }
            }
            live
        });
    }

    fn statement(&mut self, statement: &mut Statement) {
        let Statement { binds, operator, operands, blocks } = statement;
        let mut kept: Vec<bool> = binds.iter().map(|&bound| self.facts.is_needed(self.facts.slot(bound))).collect();
        match operator {
            Operator::Construct(variant) => {
                let fields = self.masks(&Atom::Variable(binds[0]));
                retain(operands, fields.get(*variant).map_or(&[], Vec::as_slice));
            }
            Operator::Match(_) => {
                let fields = self.masks(&operands[0]);
                for (variant, arm) in blocks.iter_mut().enumerate() {
                    self.block(arm, fields.get(variant).map_or(&[], Vec::as_slice), &kept);
                }
            }
            Operator::Lambda => {
                let [parameters, results] = self.masks(&Atom::Variable(binds[0]));
                self.block(&mut blocks[0], &parameters, &results);
            }
            Operator::Apply => {
                let [parameters, results] = self.masks(&operands[0]);
                retain(operands, &after_first(&parameters));
                kept = results;
            }
            Operator::Call(callee) => {
                let [parameters, results] = &self.facts.function(*callee).sides;
                retain(operands, &self.mask(parameters));
                kept = self.mask(results);
            }
            Operator::Loop => {
                retain(operands, &after_first(&kept));
                self.block(&mut blocks[0], &after_first(&kept), &kept);
            }
            Operator::Least => {
                self.block(&mut blocks[0], &[], &[]);
                kept.clear();
            }
            Operator::Handle(_) | Operator::Join => blocks.iter_mut().for_each(|block| self.block(block, &[], &kept)),
            Operator::Raise(_) | Operator::Abort(_) | Operator::Unreachable | Operator::Jump => {}
            Operator::Primitive(_)
            | Operator::Parameter(_)
            | Operator::LookUp(_)
            | Operator::Consult(_)
            | Operator::Signal(_)
            | Operator::Unpack
            | Operator::Guard(_)
            | Operator::Guessed
            | Operator::Progress
            | Operator::Descend => kept.clear(),
        }
        self.keep_variables(binds, &kept);
    }

    fn keep_variables(&mut self, variables: &mut Vec<Variable>, mask: &Mask) {
        retain(variables, mask);
        for &variable in variables.iter() {
            self.variables[variable].ty = self.prune(self.facts.slot(variable), self.variables[variable].ty);
        }
    }

    fn mask(&self, slots: &[Slot]) -> Vec<bool> {
        slots.iter().map(|&slot| self.facts.is_needed(slot)).collect()
    }

    /// The masks of the two sides of an atom's shape.
    fn masks(&mut self, atom: &Atom) -> [Vec<bool>; 2] {
        let shape = atom.variable().and_then(|variable| self.facts.shape(self.facts.slot(variable)).cloned());
        shape.map_or_else(Default::default, |shape| shape.sides.map(|slots| self.mask(&slots)))
    }

    fn prune(&mut self, slot: Slot, ty: Type) -> Type {
        let Some(sides) = self.types[ty].sides().cloned() else { return ty };
        let root = self.facts.root(slot);
        if let Some(&pruned) = self.pruned.get(&root) {
            return pruned;
        }
        let slots = self.facts.shape(root).map(|shape| shape.sides.clone()).unwrap_or_default();
        let sides = [0, 1].map(|side| deep(|| self.prune_all(&slots[side], &sides[side])));
        let is_sum = matches!(self.types[ty], TypeNode::Sum(_));
        let pruned = self.types.intern(if is_sum { TypeNode::Sum(sides) } else { TypeNode::Function(sides) });
        self.pruned.insert(root, pruned);
        pruned
    }

    fn prune_all(&mut self, slots: &[Slot], types: &[Type]) -> Vec<Type> {
        let mut pruned = Vec::new();
        for (&slot, &ty) in slots.iter().zip(types) {
            if self.facts.is_needed(slot) {
                pruned.push(self.prune(slot, ty));
            }
        }
        pruned
    }
}
