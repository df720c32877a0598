//! Generic declarations.
//!
//! The kernel knows only single sorts. A generic declaration is a *template*, checked at sort variables: data sorts
//! whose constructors nobody is shown. An *instance* is a copy at other sorts, which the kernel checks again.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Mutex, PoisonError};

use hae_kernel::{DataType, Error, Limits, Sort, deep};
use hashbrown::HashMap;

/// The most parts that a sort may have, since `(A, A)` doubles one at each step.
pub const MOST_SORT_NODES: usize = 10_000;

/// Why an instance could not be made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    Kernel(Error),
    /// A sort would have more than [`MOST_SORT_NODES`] parts.
    SortTooLarge,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Refusal::Kernel(error)
    }
}

/// What a data sort stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// A `data` declaration.
    #[default]
    Declared,
    /// The library's `List`. At `Nat` it goes by that name alone.
    List,
    /// An arbitrary sort. Its first constructor is its default value, and the other is never used.
    Variable,
    /// `false | true`.
    Bool,
    /// One constructor, with a field for each component.
    Tuple,
    /// Whether some arms of a `match` fitted, and with what result.
    Attempt,
    /// Which function of a mutual recursion is meant.
    Tag,
    /// The derivation trees of an inductive relation, with a constructor for each rule.
    Derivation,
}

/// The role of a data sort.
pub fn role(sort: &Sort) -> Option<Role> {
    let Sort::Data(data) = sort else { return None };
    Some(data.traits().copied().unwrap_or_default())
}

pub type WayBack<T> = Box<dyn Fn() -> Option<T> + Send + Sync + UnwindSafe + RefUnwindSafe>;

/// What is remembered with a declaration.
pub enum Note<T: Generic> {
    Template(Template<T>),
    Instance { template: T, arguments: Vec<Sort>, nodes: usize },
}

pub struct Template<T: Generic> {
    traits: T::Traits,
    variables: Vec<Sort>,
    pub(crate) limits: Limits,
    /// By the identities of their sorts. An instance holds its template, so the template must not hold it.
    instances: Mutex<HashMap<Vec<u64>, WayBack<T>>>,
}

/// A data sort, a definition or a theorem. One that is not generic is its own template, with no variables.
pub trait Generic: Clone + PartialEq + Send + Sync + RefUnwindSafe + 'static {
    /// What its template and all its instances have in common.
    type Traits: Send + Sync + RefUnwindSafe;

    #[doc(hidden)]
    fn own_note(&self) -> Option<&Note<Self>>;
    #[doc(hidden)]
    fn attach(&self, note: Note<Self>);
    #[doc(hidden)]
    fn way_back(&self) -> WayBack<Self>;

    /// Makes a new declaration a template in these sort variables, which may be none. Instances get the same limits.
    fn declare(&self, variables: Vec<Sort>, traits: Self::Traits, limits: Limits) {
        self.attach(Note::Template(Template { traits, variables, limits, instances: Mutex::default() }));
    }

    fn template(&self) -> &Self {
        if let Some(Note::Instance { template, .. }) = self.own_note() { template } else { self }
    }

    fn traits(&self) -> Option<&Self::Traits> {
        if let Note::Template(template) = self.template().own_note()? { Some(&template.traits) } else { None }
    }

    /// The sort variables of its template, in the order of their declaration.
    fn sort_variables(&self) -> &[Sort] {
        self.template().sort_arguments()
    }

    /// The sort that it has for each of those.
    #[inline]
    fn sort_arguments(&self) -> &[Sort] {
        match self.own_note() {
            Some(Note::Template(template)) => &template.variables,
            Some(Note::Instance { arguments, .. }) => arguments,
            None => &[],
        }
    }

    #[inline]
    fn is_generic(&self) -> bool {
        !self.sort_arguments().is_empty()
    }
}

macro_rules! generic {
    ($kind:ty, $traits:ty) => {
        impl Generic for $kind {
            type Traits = $traits;

            #[inline]
            fn own_note(&self) -> Option<&crate::generic::Note<Self>> {
                self.note()
            }

            fn attach(&self, note: crate::generic::Note<Self>) {
                self.annotate(note);
            }

            fn way_back(&self) -> crate::generic::WayBack<Self> {
                Box::new(self.weak())
            }
        }
    };
}
pub(crate) use generic;

generic!(DataType, Role);

impl<T: Generic> Template<T> {
    /// The instance at `arguments`, which `make` builds unless it is alive. Of two threads' copies, one is kept.
    pub(crate) fn instance(
        &self,
        template: &T,
        arguments: &[Sort],
        make: impl FnOnce() -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        let key: Vec<u64> = arguments.iter().map(identity).collect();
        let instances = || self.instances.lock().unwrap_or_else(PoisonError::into_inner);
        let known = instances().get(&key).and_then(|way_back| way_back());
        if let Some(known) = known {
            return Ok(known);
        }
        let nodes = 1 + arguments.iter().map(nodes).sum::<usize>();
        if nodes > MOST_SORT_NODES {
            return Err(Refusal::SortTooLarge);
        }
        let made = deep(make)?;
        made.attach(Note::Instance { template: template.clone(), arguments: arguments.to_vec(), nodes });
        let mut instances = instances();
        if let Some(known) = instances.get(&key).and_then(|way_back| way_back()) {
            return Ok(known);
        }
        if instances.len() == instances.capacity() {
            instances.retain(|_, way_back| way_back().is_some());
            let room = instances.len();
            instances.reserve(room);
        }
        instances.insert(key, made.way_back());
        Ok(made)
    }
}

fn identity(sort: &Sort) -> u64 {
    match sort {
        Sort::Data(data) => data.identity(),
        Sort::Nat => 0,
        Sort::Int | Sort::Prop => u64::MAX,
    }
}

fn nodes(sort: &Sort) -> usize {
    match sort {
        Sort::Data(data) if let Some(Note::Instance { nodes, .. }) = data.own_note() => *nodes,
        Sort::Data(data) => 1 + data.sort_arguments().len(),
        _ => 1,
    }
}

/// The sort variables in these sorts, in the order of their declaration.
pub fn variables_of<'s>(sorts: impl IntoIterator<Item = &'s Sort>) -> Vec<Sort> {
    let (mut pending, mut variables): (Vec<&Sort>, Vec<Sort>) = (sorts.into_iter().collect(), Vec::new());
    while let Some(sort) = pending.pop() {
        match sort {
            _ if role(sort) == Some(Role::Variable) => variables.push(sort.clone()),
            Sort::Data(data) => pending.extend(data.sort_arguments()),
            _ => {}
        }
    }
    variables.sort_by_key(identity);
    variables.dedup();
    variables
}
