//! The names of the variables and the labels of the assumptions that are in scope at a line.

use std::cell::Cell;

use hae_kernel::{Expression, Name};
use hae_notation::Names;
use hashbrown::HashSet;

use super::math::{Math, brief};

pub(super) struct Labels<'a> {
    names: &'a dyn Names,
    pub variables: Stack,
    pub assumptions: Stack,
    /// How much more text formulas may take, or `None` once they have taken too much.
    pub room: Cell<Option<u64>>,
}

/// Distinct names, by level. Each depends only on what was wanted and on the names below it.
pub(super) struct Stack {
    names: Vec<Name>,
    taken: HashSet<Name>,
    /// The stem of the name of something that its author left unnamed.
    anonymous: &'static str,
}

impl<'a> Labels<'a> {
    pub fn new(names: &'a dyn Names, room: u64) -> Self {
        let stack = |anonymous| Stack { names: Vec::new(), taken: HashSet::new(), anonymous };
        Labels { names, variables: stack("x"), assumptions: stack("α"), room: Cell::new(Some(room)) }
    }

    /// A formula or term. One that would fill a page is cut short.
    pub fn math(&self, expression: &Expression) -> Math {
        let Some(room) = self.room.get() else { return Math::default() };
        let text = brief(self.names, &self.variables.names, expression);
        // The printer visits the parts that it cuts off too.
        self.room.set(room.checked_sub(text.len().max(expression.size().min(1 << 16) / 8) as u64));
        Math::of_source(&text)
    }

    pub fn heights(&self) -> (usize, usize) {
        (self.variables.names.len(), self.assumptions.names.len())
    }

    pub fn truncate(&mut self, (variables, assumptions): (usize, usize)) {
        self.variables.truncate(variables);
        self.assumptions.truncate(assumptions);
    }
}

impl Stack {
    pub fn push(&mut self, wanted: &str) -> Math {
        let is_anonymous = wanted.is_empty() || wanted == "_";
        let stem = if is_anonymous { self.anonymous } else { wanted };
        let numbered = (self.names.len() + 1..).map(|number| Name::from(format!("{stem}{number}")));
        let mut candidates = (!is_anonymous).then(|| Name::from(stem)).into_iter().chain(numbered);
        self.names.extend(candidates.find(|name| self.taken.insert(name.clone())));
        self.get(self.names.len() - 1)
    }

    pub fn get(&self, level: usize) -> Math {
        let mut math = Math::default();
        math.name(self.names.get(level).map_or(self.anonymous, Name::as_str));
        math
    }

    fn truncate(&mut self, height: usize) {
        for name in self.names.drain(height..) {
            self.taken.remove(&name);
        }
    }
}
