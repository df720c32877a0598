//! Terms and formulas, as shared immutable trees.
//!
//! They are locally nameless. A variable bound inside an expression is a de Bruijn *index*, which counts binders
//! outwards. A variable of the sequent is a de Bruijn *level*, which counts from the start of the context, so a
//! hypothesis means the same under any later binder.

use std::cell::RefCell;
use std::hash::{BuildHasher, Hash, Hasher};
use std::{fmt, mem, sync::Arc};

use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::{DataType, Definition, Integer, Name, Operator, Parameter, Sort, deep};

/// A [`Head`] applied to parts. `==` is equality up to the names of bound variables.
#[derive(Clone)]
pub struct Expression(Arc<Node>);

/// An expression of sort `Nat`, `Int` or a data sort.
pub type Term = Expression;
/// An expression of sort `Prop`.
pub type Formula = Expression;
/// The parts of an expression.
pub type Parts = SmallVec<[Expression; 2]>;

/// What an expression is, apart from its parts. A head with a [`Binder`] binds one variable in its last part.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// A variable of the sequent, by level.
    Variable(usize, Sort),
    /// A variable bound in the expression, by index.
    Bound(usize, Sort),
    /// A number of sort `Nat` or `Int`.
    Numeral(Integer, Sort),
    /// An operator on one or two operands.
    Operator(Operator),
    /// The constructor of this index, on its fields.
    Construct(DataType, usize),
    /// An arbitrary function or formula, on its arguments.
    Parameter(Parameter),
    /// A function or predicate, on a value for each of its parameters and then on its arguments.
    Call(Definition),
    /// In the body of a function with this result sort, the function itself on its arguments.
    Recurse(Sort),
    /// `if D then t else u`, for a decidable `D`.
    If,
    /// `let x := t in u`.
    Let(Binder),
    /// A term, then an arm for each constructor of its sort, as a function of the fields.
    Match,
    /// One argument of an arm, or of a parameter's value. It has the sort of its body.
    Lambda(Binder),
    /// `true`.
    True,
    /// `false`.
    False,
    /// `t = u`.
    Equal,
    /// `t < u`.
    Less,
    /// `t <= u`.
    LessEqual,
    /// `A /\ B`.
    And,
    /// `A \/ B`.
    Or,
    /// `A -> B`.
    Implies,
    /// `forall x. A`.
    Forall(Binder),
    /// `exists x. A`.
    Exists(Binder),
}

/// The declaration of a variable. `==` ignores the name.
#[derive(Clone, Debug, Eq)]
pub struct Binder {
    /// The author's name, kept for printing.
    pub name: Name,
    /// The sort of the variable.
    pub sort: Sort,
}

/// An expression, with facts about it that would otherwise take a traversal. The counts saturate.
struct Node {
    head: Head,
    parts: Parts,
    sort: Sort,
    hash: u64,
    size: usize,
    loose_range: usize,
    variable_range: usize,
    has_parameter: bool,
    has_recursion: bool,
    has_predicate: bool,
    is_value: bool,
}

const RECENT_SLOTS: usize = 4096;

thread_local! {
    /// The small expressions built lately, by hash. Reusing them saves memory and time, and nothing relies on it.
    static RECENT: RefCell<Vec<Option<Expression>>> = RefCell::new(vec![None; RECENT_SLOTS]);
}

impl Expression {
    /// Applies `head` to `parts`. Whether that is well formed is checked when it is used in a declaration.
    #[inline]
    pub fn new(head: Head, parts: impl IntoIterator<Item = Expression>) -> Self {
        let mut gathered = Parts::new();
        parts.into_iter().for_each(|part| gathered.push(part));
        Self::from_parts(head, gathered)
    }

    /// [`Expression::new`], for parts that are already gathered.
    pub fn from_parts(head: Head, parts: Parts) -> Self {
        let hash = if cfg!(constant_hash) { 0 } else { FxBuildHasher.hash_one((&head, &parts)) };
        // Equal heads may name their binders differently, so those are not reused.
        if head.binder().is_some() || parts.iter().any(|part| part.size() > 4) {
            return Expression(Arc::new(Node::new(head, parts, hash)));
        }
        RECENT.with_borrow_mut(|recent| match &mut recent[hash as usize % RECENT_SLOTS] {
            Some(old) if old.is_made_of(&head, &parts) => old.clone(),
            slot => slot.insert(Expression(Arc::new(Node::new(head, parts, hash)))).clone(),
        })
    }

    #[inline]
    fn is_made_of(&self, head: &Head, parts: &[Expression]) -> bool {
        self.parts().len() == parts.len()
            && self.parts().iter().zip(parts).all(|(own, part)| own.address() == part.address())
            && self.head() == head
    }

    /// The outermost symbol.
    #[inline]
    pub fn head(&self) -> &Head {
        &self.0.head
    }

    /// What the head is applied to.
    #[inline]
    pub fn parts(&self) -> &[Expression] {
        &self.0.parts
    }

    /// The sort, if the expression is well formed.
    #[inline]
    pub fn sort(&self) -> &Sort {
        &self.0.sort
    }

    /// The number of nodes, counting a shared one each time it occurs.
    #[inline]
    pub fn size(&self) -> usize {
        self.0.size
    }

    /// Whether a traversal should remember its result here, so as not to be exponential on shared parts.
    #[inline]
    pub fn is_large(&self) -> bool {
        self.0.size > 256
    }

    /// One more than the greatest index that points outside the expression, or zero if none does.
    #[inline]
    pub fn loose_range(&self) -> usize {
        self.0.loose_range
    }

    /// One more than the greatest level of a variable of the sequent, or zero if there is none.
    #[inline]
    pub fn variable_range(&self) -> usize {
        self.0.variable_range
    }

    /// Whether a [`Head::Parameter`] occurs.
    pub fn has_parameter(&self) -> bool {
        self.0.has_parameter
    }

    /// Whether a [`Head::Recurse`] occurs.
    pub fn has_recursion(&self) -> bool {
        self.0.has_recursion
    }

    /// Whether a [`Head::Call`] of a predicate occurs.
    pub fn has_predicate(&self) -> bool {
        self.0.has_predicate
    }

    /// Whether it is made of numerals and constructors alone.
    pub fn is_value(&self) -> bool {
        self.0.is_value
    }

    /// Whether it has no free variable and no parameter, so that it can be evaluated.
    pub fn is_closed(&self) -> bool {
        self.loose_range() == 0 && self.variable_range() == 0 && !self.has_parameter() && !self.has_recursion()
    }

    /// The same for an expression and its clones, and for no other expression that is alive.
    #[inline]
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    fn equals(&self, other: &Self, compared: &mut HashSet<(usize, usize)>) -> bool {
        // A pair met before was found equal, or the comparison would have ended there.
        if self.address() == other.address() || self.is_large() && !compared.insert((self.address(), other.address())) {
            return true;
        }
        self.head() == other.head()
            && self.parts().len() == other.parts().len()
            && deep(|| self.parts().iter().zip(other.parts()).all(|(left, right)| left.equals(right, compared)))
    }
}

impl Node {
    fn new(head: Head, parts: Parts, hash: u64) -> Node {
        let mut node = Node {
            sort: head.result_sort(&parts),
            hash,
            size: 1,
            loose_range: if let Head::Bound(index, _) = head { index.saturating_add(1) } else { 0 },
            variable_range: if let Head::Variable(level, _) = head { level.saturating_add(1) } else { 0 },
            has_parameter: matches!(head, Head::Parameter(_)),
            has_recursion: matches!(head, Head::Recurse(_)),
            has_predicate: matches!(&head, Head::Call(definition) if definition.is_predicate()),
            is_value: matches!(head, Head::Numeral(..) | Head::Construct(..)),
            head,
            parts,
        };
        for (position, Expression(part)) in node.parts.iter().enumerate() {
            let bound_here = node.head.binders_over(position, node.parts.len());
            node.size = node.size.saturating_add(part.size);
            node.loose_range = node.loose_range.max(part.loose_range.saturating_sub(bound_here));
            node.variable_range = node.variable_range.max(part.variable_range);
            node.has_parameter |= part.has_parameter;
            node.has_recursion |= part.has_recursion;
            node.has_predicate |= part.has_predicate;
            node.is_value &= part.is_value;
        }
        node
    }
}

impl Head {
    /// The variable that it binds in its last part, if any.
    #[inline]
    pub fn binder(&self) -> Option<&Binder> {
        match self {
            Head::Let(binder) | Head::Lambda(binder) | Head::Forall(binder) | Head::Exists(binder) => Some(binder),
            _ => None,
        }
    }

    /// How many variables it binds in the part at `position`, of `count` parts.
    #[inline]
    pub fn binders_over(&self, position: usize, count: usize) -> usize {
        usize::from(self.binder().is_some() && position + 1 == count)
    }

    fn result_sort(&self, parts: &[Expression]) -> Sort {
        let sort_of = |part: Option<&Expression>| part.map_or(Sort::Prop, |part| part.sort().clone());
        match self {
            Head::Variable(_, sort) | Head::Bound(_, sort) | Head::Numeral(_, sort) | Head::Recurse(sort) => {
                sort.clone()
            }
            Head::Operator(Operator::Embed) => Sort::Int,
            Head::Operator(Operator::Clamp) => Sort::Nat,
            Head::Operator(_) => sort_of(parts.first()),
            Head::Construct(data, _) => Sort::Data(data.clone()),
            Head::Parameter(parameter) => parameter.result().clone(),
            Head::Call(definition) => definition.result().clone(),
            Head::If | Head::Let(_) | Head::Match | Head::Lambda(_) => sort_of(parts.last()),
            _ => Sort::Prop,
        }
    }
}

impl Binder {
    /// A variable of this name and sort.
    pub fn new(name: impl Into<Name>, sort: Sort) -> Self {
        Binder { name: name.into(), sort }
    }
}

impl PartialEq for Binder {
    fn eq(&self, other: &Self) -> bool {
        self.sort == other.sort
    }
}

impl Hash for Binder {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.sort.hash(state);
    }
}

impl PartialEq for Expression {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address() || self.0.hash == other.0.hash && self.equals(other, &mut HashSet::new())
    }
}

impl Eq for Expression {}

impl Hash for Expression {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parts() {
            [] => write!(formatter, "{:?}", self.head()),
            _ if self.is_large() => write!(formatter, "{:?}[…]", self.head()),
            parts => write!(formatter, "{:?}{parts:?}", self.head()),
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        // A small expression can still be deep, through the bodies of the definitions that it calls.
        if self.size > 32 || matches!(self.head, Head::Call(_)) {
            deep(|| drop((mem::replace(&mut self.head, Head::True), mem::take(&mut self.parts))));
        }
    }
}
