//! Distinct names, as close as may be to the author's.

use hae_kernel::{Name, Sort};
use hae_package::{Generic, Role, role};
use hashbrown::{HashMap, HashSet};

use crate::form::Module;

/// The words for some sorts end soon after this many characters.
const LONGEST_STEM: usize = 32;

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

/// Words for sorts, to be a part of a name: `list_pair_nat_bool`.
pub fn sort_stem(sorts: &[Sort]) -> String {
    let (mut pending, mut stem): (Vec<_>, _) = (sorts.iter().rev().collect(), String::new());
    while let Some(sort) = pending.pop().filter(|_| stem.len() < LONGEST_STEM) {
        let arguments = if let Sort::Data(data) = sort { data.sort_arguments() } else { &[] };
        stem.extend((!stem.is_empty()).then_some('_'));
        stem += &match (role(sort), arguments.len()) {
            (Some(Role::Tuple), 2) => "pair".to_owned(),
            (Some(Role::Tuple), _) => "tuple".to_owned(),
            _ => sort.to_string().to_lowercase(),
        };
        pending.extend(arguments.iter().rev());
    }
    stem
}

impl Module {
    /// Where a generic declaration is used at several sorts, puts those in the names. The entry keeps its own.
    pub(super) fn name_instances(&mut self) {
        let mut instances = HashMap::<Name, HashSet<Vec<Sort>>>::new();
        for function in self.functions.iter().filter(|function| !function.sorts.is_empty()) {
            instances.entry(function.name.clone()).or_default().insert(function.sorts.clone());
        }
        for (index, function) in self.functions.iter_mut().enumerate() {
            if index != self.entry.0 && !function.sorts.is_empty() && instances[&function.name].len() > 1 {
                function.name = format!("{}_{}", function.name, sort_stem(&function.sorts)).into();
            }
        }
    }
}
