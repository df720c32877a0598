//! Sorts with unknown parts, and their unification.

use hae_kernel::{DataType, Sort, deep};
use hae_package::{Generic, Refusal, instance, tuple_components, tuple_sort};
use hashbrown::HashMap;

/// A sort that may not be known yet.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Open(usize);

#[derive(Clone)]
enum Knowledge {
    /// A numeral needs a number, and a binder with no sort is never an `Int`.
    Unknown {
        is_number: bool,
        is_never_int: bool,
    },
    Same(Open),
    Known(Sort),
    Applied(Former, Vec<Open>),
}

#[derive(Clone, PartialEq)]
enum Former {
    Tuple,
    Template(DataType),
}

/// The variables of a template, each with the sort that it stands for at one use.
#[derive(Clone, Default)]
pub struct Use {
    pub variables: Vec<(Sort, Open)>,
}

#[derive(Default)]
pub struct Unifier {
    sorts: Vec<Knowledge>,
    /// What was overwritten, so that an attempt can be taken back.
    trail: Vec<(Open, Knowledge)>,
}

impl Unifier {
    fn add(&mut self, knowledge: Knowledge) -> Open {
        self.sorts.push(knowledge);
        Open(self.sorts.len() - 1)
    }

    pub fn unknown(&mut self) -> Open {
        self.add(Knowledge::Unknown { is_number: false, is_never_int: false })
    }

    pub fn number(&mut self) -> Open {
        self.add(Knowledge::Unknown { is_number: true, is_never_int: false })
    }

    /// The sort of a binder or a result that has none written.
    pub fn omitted(&mut self) -> Open {
        self.add(Knowledge::Unknown { is_number: false, is_never_int: true })
    }

    pub fn known(&mut self, sort: &Sort) -> Open {
        self.add(Knowledge::Known(sort.clone()))
    }

    pub fn tuple(&mut self, components: Vec<Open>) -> Open {
        self.add(Knowledge::Applied(Former::Tuple, components))
    }

    pub fn new_use(&mut self, variables: &[Sort]) -> Use {
        Use { variables: variables.iter().map(|variable| (variable.clone(), self.unknown())).collect() }
    }

    /// A sort of a template, at one use of it. A formula counts as a `Bool`, since each can stand for the other.
    pub fn at(&mut self, sort: &Sort, using: &Use) -> Open {
        if let Some((_, open)) = using.variables.iter().find(|(variable, _)| variable == sort) {
            return *open;
        }
        match (sort, former(sort).filter(|_| !using.variables.is_empty())) {
            (Sort::Prop, _) => self.known(hae_package::bool_sort()),
            (_, None) => self.known(sort),
            (_, Some((former, arguments))) => {
                let arguments = arguments.iter().map(|argument| deep(|| self.at(argument, using))).collect();
                self.add(Knowledge::Applied(former, arguments))
            }
        }
    }

    fn root(&self, mut open: Open) -> Open {
        while let Knowledge::Same(other) = self.sorts[open.0] {
            open = other;
        }
        open
    }

    fn set(&mut self, open: Open, knowledge: Knowledge) {
        self.trail.push((open, std::mem::replace(&mut self.sorts[open.0], knowledge)));
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (open, knowledge) in self.trail.drain(mark..).rev() {
            self.sorts[open.0] = knowledge;
        }
    }

    /// Makes the two the same, or else changes nothing: the elaborator will find the mistake, and say where it is.
    pub fn unify(&mut self, one: Open, other: Open) -> bool {
        let mark = self.mark();
        self.merge(one, other) || {
            self.undo(mark);
            false
        }
    }

    /// The newer is made to point to the older, which keeps the paths short. Merging first ends any cycle.
    fn merge(&mut self, one: Open, other: Open) -> bool {
        use Knowledge::*;
        let (one, other) = (self.root(one), self.root(other));
        let (older, newer) = if one.0 < other.0 { (one, other) } else { (other, one) };
        let (merged, pairs) = match (self.sorts[older.0].clone(), self.sorts[newer.0].clone()) {
            _ if older == newer => return true,
            (Unknown { is_number: a, is_never_int: b }, Unknown { is_number: c, is_never_int: d }) => {
                (Unknown { is_number: a || c, is_never_int: b || d }, Vec::new())
            }
            (Unknown { is_number, is_never_int }, known) | (known, Unknown { is_number, is_never_int }) => {
                let fits = match &known {
                    Known(Sort::Nat) => true,
                    Known(Sort::Int) => !is_never_int,
                    _ => !is_number,
                };
                if !fits {
                    return false;
                }
                (known, Vec::new())
            }
            (Known(one), Known(other)) => return one == other,
            (knowledge, _) => match (self.parts(older), self.parts(newer)) {
                (Some((f, these)), Some((g, those))) if f == g && these.len() == those.len() => {
                    (knowledge, these.into_iter().zip(those).collect())
                }
                _ => return false,
            },
        };
        self.set(newer, Same(older));
        self.set(older, merged);
        pairs.into_iter().all(|(one, other)| deep(|| self.merge(one, other)))
    }

    fn parts(&mut self, open: Open) -> Option<(Former, Vec<Open>)> {
        match self.sorts[self.root(open).0].clone() {
            Knowledge::Applied(former, arguments) => Some((former, arguments)),
            Knowledge::Known(sort) => {
                former(&sort).map(|(former, arguments)| (former, arguments.iter().map(|it| self.known(it)).collect()))
            }
            _ => None,
        }
    }

    pub fn components(&mut self, open: Open) -> Option<Vec<Open>> {
        self.parts(open).filter(|(former, _)| *former == Former::Tuple).map(|(_, components)| components)
    }

    /// The data sort that it is known to be, as a template at some use.
    pub fn data(&mut self, open: Open) -> Option<(DataType, Use)> {
        match self.sorts[self.root(open).0].clone() {
            Knowledge::Known(Sort::Data(data)) => Some((data, Use::default())),
            Knowledge::Applied(Former::Template(data), arguments) => {
                let variables = data.sort_variables().iter().cloned().zip(arguments).collect();
                Some((data, Use { variables }))
            }
            _ => None,
        }
    }

    /// Whether nothing is known of it, not even that it is a number.
    pub fn is_unknown(&self, open: Open) -> bool {
        matches!(self.sorts[self.root(open).0], Knowledge::Unknown { is_number: false, .. })
    }

    pub fn is_open(&self, open: Open) -> bool {
        matches!(self.sorts[self.root(open).0], Knowledge::Unknown { .. })
    }

    /// A term of numerals alone that is given a name is a `Nat`, whatever the name is used for.
    pub fn settle_number(&mut self, open: Open) {
        let root = self.root(open);
        if let Knowledge::Unknown { is_number: true, .. } = self.sorts[root.0] {
            self.set(root, Knowledge::Known(Sort::Nat));
        }
    }

    /// The sort, with `Nat` for what is unknown and for where it would contain itself.
    pub fn resolve(&self, open: Open, resolved: &mut HashMap<Open, Sort>) -> Result<Sort, Refusal> {
        let root = self.root(open);
        let (former, arguments) = match &self.sorts[root.0] {
            Knowledge::Known(sort) => return Ok(sort.clone()),
            Knowledge::Applied(..) if let Some(sort) = resolved.get(&root) => return Ok(sort.clone()),
            Knowledge::Applied(former, arguments) => (former, arguments),
            _ => return Ok(Sort::Nat),
        };
        resolved.insert(root, Sort::Nat);
        let arguments = arguments.iter().map(|argument| deep(|| self.resolve(*argument, resolved)));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        let sort = match former {
            Former::Tuple => tuple_sort(&arguments)?,
            Former::Template(template) => Sort::Data(instance(template, &arguments)?),
        };
        resolved.insert(root, sort.clone());
        Ok(sort)
    }
}

fn former(sort: &Sort) -> Option<(Former, &[Sort])> {
    match sort {
        _ if let Some(components) = tuple_components(sort) => Some((Former::Tuple, components)),
        Sort::Data(data) if data.is_generic() => {
            Some((Former::Template(data.template().clone()), data.sort_arguments()))
        }
        _ => None,
    }
}
