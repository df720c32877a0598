//! The order of decisions: the variable that took part in a conflict most recently comes first (move to front).

use crate::tauto::formula::Node;

struct Entry {
    older: Option<Node>,
    newer: Option<Node>,
    stamp: u64,
}

#[derive(Default)]
pub struct Order {
    entries: Vec<Entry>,
    newest: Option<Node>,
    /// Every variable newer than this one is assigned.
    cursor: Option<Node>,
    clock: u64,
}

impl Order {
    pub fn add_variable(&mut self) {
        let node = Node(self.entries.len() as u32);
        self.entries.push(Entry { older: None, newer: None, stamp: 0 });
        self.link_as_newest(node);
        self.cursor = Some(node);
    }

    /// Moves assigned variables to the front, and keeps their order among themselves.
    pub fn promote(&mut self, nodes: &mut [Node]) {
        nodes.sort_unstable_by_key(|node| self.entries[node.index()].stamp);
        for &node in nodes.iter() {
            let Entry { older, newer: Some(newer), .. } = self.entries[node.index()] else { continue };
            self.entries[newer.index()].older = older;
            if let Some(older) = older {
                self.entries[older.index()].newer = Some(newer);
            }
            self.link_as_newest(node);
        }
    }

    /// Notes that a variable is no longer assigned.
    pub fn release(&mut self, node: Node) {
        if self.cursor.is_none_or(|cursor| self.entries[cursor.index()].stamp < self.entries[node.index()].stamp) {
            self.cursor = Some(node);
        }
    }

    pub fn next(&mut self, is_assigned: impl Fn(Node) -> bool) -> Option<Node> {
        while let Some(node) = self.cursor.filter(|&node| is_assigned(node)) {
            self.cursor = self.entries[node.index()].older;
        }
        self.cursor
    }

    fn link_as_newest(&mut self, node: Node) {
        self.clock += 1;
        self.entries[node.index()] = Entry { older: self.newest, newer: None, stamp: self.clock };
        if let Some(previous) = self.newest.replace(node) {
            self.entries[previous.index()].newer = Some(node);
        }
    }
}
