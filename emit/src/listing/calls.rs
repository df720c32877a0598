//! Who calls whom, and so what has an effect and what may recurse deeply.
//!
//! All the closures of one type count as one callee, so a type tells how its closures are to be called.

use hae_extract::Program;
use hae_kernel::deep;
use hae_optimise::{Block, FunctionId, Memoise, Module, Operator, Type, components};
use hashbrown::HashMap;

use super::prune::is_failure;

#[derive(Clone, Copy, Default)]
pub struct Behaviour {
    /// It may touch the knowledge state or the journal.
    pub has_effect: bool,
    /// Callees that can reach each other have the same cycle.
    pub cycle: usize,
    pub recursion: Recursion,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Recursion {
    #[default]
    None,
    /// It calls itself only directly, and in tail position.
    Loop,
    /// Every call in its cycle is in tail position.
    Tail,
    /// Its cycle needs a stack.
    Deep,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callee {
    Function(FunctionId),
    Closure(Type),
}

#[derive(Default)]
struct Node {
    has_effect: bool,
    /// Each callee, and whether the call is in tail position.
    calls: Vec<(usize, bool)>,
}

struct Graph<'m> {
    module: &'m Module,
    program: &'m Program,
    indices: HashMap<Callee, usize>,
    nodes: Vec<Node>,
}

/// The driver of a whole program counts as having an effect even if it has nothing to report.
pub fn behaviours(module: &Module, program: &Program, is_main: bool) -> HashMap<Callee, Behaviour> {
    let mut graph = Graph { module, program, indices: HashMap::new(), nodes: Vec::new() };
    let functions = module.functions.len();
    (0..functions).for_each(|index| _ = graph.index(Callee::Function(FunctionId(index))));
    for (index, function) in module.functions.iter().enumerate() {
        graph.visit(&function.body, index, function.memoise != Memoise::Always);
    }
    let Graph { indices, mut nodes, .. } = graph;
    nodes[module.entry.0].has_effect |= is_main;

    let edges: Vec<Vec<_>> = nodes.iter().map(|node| node.calls.iter().map(|call| call.0).collect()).collect();
    let mut found = vec![Behaviour::default(); nodes.len()];
    for (cycle, members) in (1..).zip(components(&edges)) {
        members.iter().for_each(|&member| found[member].cycle = cycle);
        let calls = || members.iter().flat_map(|&member| &nodes[member].calls);
        let inner = || calls().filter(|call| found[call.0].cycle == cycle);
        let recursion = match members[..] {
            _ if inner().next().is_none() => Recursion::None,
            _ if inner().any(|call| !call.1) => Recursion::Deep,
            [only] if only < functions => Recursion::Loop,
            _ => Recursion::Tail,
        };
        let has_effect =
            members.iter().any(|&member| nodes[member].has_effect) || calls().any(|call| found[call.0].has_effect);
        members.iter().for_each(|&member| found[member] = Behaviour { has_effect, cycle, recursion });
    }
    indices.into_iter().map(|(callee, index)| (callee, found[index])).collect()
}

impl Graph<'_> {
    fn index(&mut self, callee: Callee) -> usize {
        *self.indices.entry(callee).or_insert_with(|| {
            self.nodes.push(Node::default());
            self.nodes.len() - 1
        })
    }

    fn visit(&mut self, block: &Block, caller: usize, is_tail: bool) {
        for (count, statement) in (1..).zip(&block.statements) {
            let is_tail = is_tail && count == block.statements.len() && block.ends_in_tail();
            let (mut inner_caller, mut inner_is_tail, mut callee) = (caller, false, None);
            match statement.operator {
                Operator::Call(function) => callee = Some(function.0),
                Operator::Apply => {
                    callee = Some(self.index(Callee::Closure(self.module.type_of(&statement.operands[0]))));
                }
                Operator::Lambda => {
                    inner_caller = self.index(Callee::Closure(self.module.variables[statement.binds[0]].ty));
                    inner_is_tail = true;
                }
                Operator::Match(_) | Operator::Join => inner_is_tail = is_tail,
                Operator::Consult(_) | Operator::Raise(_) | Operator::Handle(_) | Operator::Guessed => {
                    self.nodes[caller].has_effect = true
                }
                Operator::Signal(signal) => self.nodes[caller].has_effect |= !is_failure(self.program.signal(signal)),
                _ => {}
            }
            self.nodes[caller].calls.extend(callee.map(|callee| (callee, is_tail)));
            statement.blocks.iter().for_each(|inner| deep(|| self.visit(inner, inner_caller, inner_is_tail)));
        }
    }
}
