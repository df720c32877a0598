//! Distinct names, as close as may be to the author's.

use hashbrown::{HashMap, HashSet};

#[derive(Clone, Default)]
pub struct Names {
    taken: HashSet<String>,
    /// The last number tried after each stem.
    numbers: HashMap<String, usize>,
}

impl Names {
    pub fn avoiding<S: Into<String>>(reserved: impl IntoIterator<Item = S>) -> Self {
        Self { taken: reserved.into_iter().map(Into::into).collect(), numbers: HashMap::new() }
    }

    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }

    /// `stem` if that is free, and otherwise `stem` with a number.
    pub fn fresh(&mut self, stem: &str) -> String {
        self.fresh_beside(stem, "_", &Self::default())
    }

    /// Like [`Self::fresh`], but with `separator` before the number, and also avoiding the names of an enclosing scope.
    pub fn fresh_beside(&mut self, stem: &str, separator: &str, outer: &Self) -> String {
        let mut name = stem.to_owned();
        while outer.taken.contains(&name) || !self.taken.insert(name.clone()) {
            let number = self.numbers.entry_ref(stem).or_insert(0);
            *number += 1;
            name = format!("{stem}{separator}{number}");
        }
        name
    }
}
