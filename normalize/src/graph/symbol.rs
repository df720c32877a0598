//! Names for variables and assumptions, and sets of them.

use std::cell::Cell;

use hae_kernel::{Binder, Expression, Head, Name, Sort, Term, deep};
use hashbrown::HashSet;
use smallvec::SmallVec;

/// What tells symbols apart. In an expression it stands where the kernel has a variable's level.
pub(crate) type Identity = usize;

/// A variable that a rule binds or, with the sort `Prop`, an assumption that it discharges.
#[derive(Clone)]
pub(crate) struct Symbol {
    pub identity: Identity,
    pub name: Name,
    pub sort: Sort,
}

thread_local! {
    static NEXT: Cell<Identity> = const { Cell::new(0) };
}

/// A template names what it binds by level, from here up, where no count of new symbols comes.
const IN_TEMPLATE: Identity = Identity::MAX / 2 + 1;

/// The assumed hypotheses are named by level from here up. They are in scope everywhere and nothing is put for them,
/// so no set of free symbols lists them.
const ASSUMED: Identity = IN_TEMPLATE / 2;

pub(crate) fn assumed_at(level: usize) -> Identity {
    ASSUMED + level
}

pub(crate) fn is_assumed(identity: Identity) -> bool {
    (ASSUMED..IN_TEMPLATE).contains(&identity)
}

pub(super) fn variable_at(level: usize) -> Identity {
    IN_TEMPLATE + 2 * level
}

pub(super) fn assumption_at(level: usize) -> Identity {
    IN_TEMPLATE + 2 * level + 1
}

/// For a symbol that is free in a part of a template.
pub(super) fn is_variable(identity: Identity) -> bool {
    identity < IN_TEMPLATE || identity.is_multiple_of(2)
}

impl Symbol {
    pub fn variable(binder: &Binder) -> Symbol {
        Symbol { identity: NEXT.replace(NEXT.get() + 1), name: binder.name.clone(), sort: binder.sort.clone() }
    }

    pub fn assumption(name: impl Into<Name>) -> Symbol {
        Symbol::variable(&Binder::new(name, Sort::Prop))
    }

    /// A new symbol with the same name and sort.
    pub fn renewed(&self) -> Symbol {
        Symbol { identity: NEXT.replace(NEXT.get() + 1), ..self.clone() }
    }

    pub fn is_assumption(&self) -> bool {
        self.sort == Sort::Prop
    }

    pub fn term(&self) -> Term {
        Expression::variable(self.identity, self.sort.clone())
    }
}

/// A set of symbols, in increasing order.
#[derive(Clone, Default)]
pub(crate) struct Symbols(SmallVec<[Identity; 2]>);

impl Symbols {
    /// The set of those that `gather` lists, in any order and however often.
    pub fn gathered(gather: impl FnOnce(&mut SmallVec<[Identity; 2]>)) -> Symbols {
        let mut list = SmallVec::new();
        gather(&mut list);
        if list.len() > 1 {
            list.sort();
            list.dedup();
        }
        Symbols(list)
    }

    pub fn contains(&self, identity: Identity) -> bool {
        self.0.binary_search(&identity).is_ok()
    }

    pub fn remove(&mut self, identity: Identity) {
        if let Ok(position) = self.0.binary_search(&identity) {
            self.0.remove(position);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Identity> {
        self.0.iter().copied()
    }
}

/// Calls `visit` on the free variables of an expression, on each at least once.
pub(crate) fn visit_variables(expression: &Expression, visit: &mut impl FnMut(Identity, &Term)) {
    fn walk(expression: &Expression, seen: &mut HashSet<usize>, visit: &mut impl FnMut(Identity, &Term)) {
        if expression.variable_range() == 0 || expression.is_large() && !seen.insert(expression.address()) {
            return;
        }
        match expression.head() {
            Head::Variable(identity, _) => visit(*identity, expression),
            _ => deep(|| expression.parts().iter().for_each(|part| walk(part, seen, visit))),
        }
    }
    if expression.variable_range() > 0 {
        walk(expression, &mut HashSet::new(), visit);
    }
}
