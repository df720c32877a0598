//! The count of work that makes the search stop at the same point on every machine.

/// The steps ran out.
#[derive(Debug)]
pub struct Exhausted;

/// The steps that remain. One step is about one look at a clause.
pub struct Steps(u64);

impl Steps {
    pub fn new(limit: u64) -> Self {
        Self(limit)
    }

    pub fn remaining(&self) -> u64 {
        self.0
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        let left = self.0.checked_sub(steps as u64);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted)
    }
}
