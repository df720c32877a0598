//! The names that binders introduce.

use hae_kernel::{Expression, Parameter, Sort, Term};
use hae_syntax::tree;
use hashbrown::HashMap;

/// What a binder's name stands for.
#[derive(Clone)]
pub(super) enum Local {
    /// A variable of the sequent, or a term that a `let` statement abbreviates.
    Term(Term),
    /// A variable bound in the expression being built, with the number of binders outside it.
    Bound(usize, Sort),
    /// The hypothesis at this level.
    Hypothesis(usize),
    /// A parameter that is declared in place.
    Function(Parameter),
    /// A `let` statement with arguments, or for a formula: a function of arguments of these sorts.
    Abbreviation(Expression, Vec<Sort>),
    /// A variable of the sort being declared.
    Sort(Sort),
}

pub(super) struct Binding<'a, Bound = Local> {
    pub name: tree::Name<'a>,
    pub local: Bound,
    /// The position of the indexed binding that this one shadows.
    shadowed: Option<usize>,
}

/// The oldest bindings, which are all that most proofs have, are searched without hashing.
const SCANNED: usize = 24;

/// A stack of bindings, in which a name is found in constant time.
pub(super) struct Locals<'a, Bound = Local> {
    stack: Vec<Binding<'a, Bound>>,
    /// The newest position of each name, among those from `SCANNED` on.
    index: HashMap<&'a str, usize>,
}

impl<'a, Bound> Locals<'a, Bound> {
    pub fn with_capacity(capacity: usize) -> Self {
        Locals { stack: Vec::with_capacity(capacity), index: HashMap::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.stack.is_empty()
    }

    pub fn newest(&self) -> Option<&Bound> {
        self.stack.last().map(|binding| &binding.local)
    }

    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn push(&mut self, name: tree::Name<'a>, local: Bound) {
        let shadowed = if self.len() < SCANNED { None } else { self.index.insert(name.text, self.stack.len()) };
        self.stack.push(Binding { name, local, shadowed });
    }

    pub fn truncate(&mut self, height: usize) {
        while self.len() > height.max(SCANNED)
            && let Some(Binding { name, shadowed, .. }) = self.stack.pop()
        {
            match shadowed {
                Some(position) => self.index.insert(name.text, position),
                None => self.index.remove(name.text),
            };
        }
        self.stack.truncate(height);
    }

    #[inline]
    pub fn find(&self, name: &str) -> Option<&Binding<'a, Bound>> {
        if self.len() > SCANNED
            && let Some(&position) = self.index.get(name)
        {
            return self.stack.get(position);
        }
        // Names are short, and those of one proof tend to differ at the end.
        let is_it = |binding: &&Binding<Bound>| {
            binding.name.text.len() == name.len() && binding.name.text.bytes().rev().eq(name.bytes().rev())
        };
        self.stack[..self.len().min(SCANNED)].iter().rfind(is_it)
    }
}

impl<'a> Locals<'a> {
    /// The bindings from position `first` on that no later one shadows, oldest first.
    pub fn visible(&self, first: usize) -> impl DoubleEndedIterator<Item = &Binding<'a>> {
        let is_newest = |binding: &&Binding| self.find(binding.name.text).is_some_and(|it| std::ptr::eq(it, *binding));
        self.stack[first..].iter().filter(is_newest)
    }
}
