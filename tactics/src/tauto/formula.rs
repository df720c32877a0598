//! Propositional formulas as a graph with maximal sharing.
//!
//! Every node doubles as the solver's variable for the formula that it stands for. So the clauses that define a
//! variable are instances of the rules of natural deduction, and need no justification beyond those rules.

use hashbrown::HashMap;

/// A formula of a [`Graph`]. It is numbered after its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(pub u32);

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Atom(usize),
    True,
    False,
    And(Node, Node),
    Or(Node, Node),
    Implies(Node, Node),
}

#[derive(Clone, Default)]
pub struct Graph {
    shapes: Vec<Shape>,
    nodes: HashMap<Shape, Node>,
}

impl Graph {
    pub fn node(&mut self, shape: Shape) -> Node {
        *self.nodes.entry(shape).or_insert_with(|| {
            self.shapes.push(shape);
            Node(self.shapes.len() as u32 - 1)
        })
    }

    pub fn shape(&self, node: Node) -> Shape {
        self.shapes[node.index()]
    }

    pub fn size(&self) -> usize {
        self.shapes.len()
    }

    /// Every node, parts first.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + use<> {
        (0..self.shapes.len() as u32).map(Node)
    }
}

/// What is to be decided: whether `goal` follows from `hypotheses`.
#[derive(Clone)]
pub struct Sequent {
    pub graph: Graph,
    pub hypotheses: Vec<Node>,
    pub goal: Node,
}

/// A set of nodes, all below a size fixed at its creation.
#[derive(Clone, PartialEq, Eq)]
pub struct NodeSet(Vec<u64>);

impl NodeSet {
    pub fn new(size: usize, members: impl Iterator<Item = Node>) -> Self {
        let mut words = vec![0; size.div_ceil(64)];
        members.for_each(|node| words[node.index() / 64] |= 1 << (node.0 % 64));
        Self(words)
    }

    pub fn contains(&self, node: Node) -> bool {
        self.0[node.index() / 64] >> (node.0 % 64) & 1 == 1
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(mine, theirs)| mine & !theirs == 0)
    }
}
