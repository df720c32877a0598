//! A stack of formulas that shares its lower part with the stacks that it was made from.

use std::rc::Rc;

use hae_kernel::{Delayed, deep};

#[derive(Clone, Default)]
pub(crate) struct Hypotheses(Option<Rc<Top>>);

struct Top {
    formula: Delayed,
    height: usize,
    below: Hypotheses,
    /// The stack whose height is this one's without its lowest bit, so that any level is a few skips away.
    skip: Hypotheses,
}

impl Hypotheses {
    pub fn with(self, formula: Delayed) -> Self {
        let height = self.height() + 1;
        let skip = self.lowest(height & (height - 1)).clone();
        Hypotheses(Some(Rc::new(Top { formula, height, below: self, skip })))
    }

    pub fn get(&self, level: usize) -> Option<&Delayed> {
        self.lowest(level.checked_add(1)?).0.as_ref().filter(|top| top.height > level).map(|top| &top.formula)
    }

    fn height(&self) -> usize {
        self.0.as_ref().map_or(0, |top| top.height)
    }

    fn lowest(&self, count: usize) -> &Self {
        let mut stack = self;
        while let Some(top) = stack.0.as_ref().filter(|top| top.height > count) {
            stack = if top.skip.height() >= count { &top.skip } else { &top.below };
        }
        stack
    }
}

impl Drop for Top {
    fn drop(&mut self) {
        deep(|| (self.below.0, self.skip.0) = (None, None));
    }
}
