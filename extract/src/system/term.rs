//! The types and terms of System T′.

use hae_kernel::{Expression, Formula, Name, Parameter, Sort};
use hae_sequent::replace_variables;

/// The shape of a claim. With a value in each hole it is a key of the state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Claim(pub(crate) u32);

/// A theorem, with a value for each of its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Instance(pub(crate) u32);

/// The handle of an [`Event`](crate::Event).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signal(pub(crate) u32);

/// A hash-consed type: two handles of one [`Program`](crate::Program) are equal when their nodes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(pub(crate) u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeNode {
    Unit,
    /// `Nat`, `Int` or a `data` sort; `Prop` is the type of the truth values of decidable formulas.
    Sort(Sort),
    Product(Type, Type),
    Sum(Type, Type),
    Function(Type, Type),
    /// `T A`, which abbreviates what the program's monad makes of `A`.
    Computation(Type),
    State,
    Exception,
    /// The realizers of a `Prop` parameter that has no value.
    Opaque(Parameter),
}

/// A typed, hash-consed term: two handles of one [`Program`](crate::Program) are equal when their nodes and types are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(pub(crate) u32);

/// Variables are scoped lexically: the nearest binder of the same variable counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    /// The kernel's variable of this level. It occurs inside [`Node::Logic`] and the other nodes that hold a formula.
    Individual(u32),
    /// The realizer of the kernel's hypothesis of this level.
    Hypothesis(u32),
    /// A variable of the decoration itself, such as the thesis's γ.
    Auxiliary(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Binder {
    pub variable: Variable,
    /// The author's name, for printing only.
    pub name: Name,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// A hypothesis or an auxiliary variable. An individual one is a [`Node::Logic`].
    Variable(Variable),
    Lambda(Binder, Term),
    /// `f a₁ … aₙ`, curried, with `n > 0` and `f` no application.
    Apply(Term, Box<[Term]>),
    /// Its type says which member of its family it is.
    Constant(Constant),
    /// The value of a term of the logic, or the truth value of a decidable formula.
    Logic(Expression),
    /// A choice on a truth value.
    If(Term, Term, Term),
    /// A choice on a `Nat` (`0`, then `S`) or a `data` value, with one arm for each constructor, in order.
    Match(Term, Box<[Arm]>),
    /// The canonical realizer of a true decidable formula `D`, of type `|D|`. Defined.
    Canonical(Formula),
    /// For a false decidable formula `D`, the function of type `|D| → T Unit` that drives a would-be realizer to a
    /// false instance, where it raises. Defined.
    Refutation(Formula),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arm {
    pub fields: Box<[Binder]>,
    pub body: Term,
}

/// Those marked "defined" have a definition in T′, which [`Program::unfold`](crate::Program::unfold) gives.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// `* : Unit`
    Trivial,
    /// `pair : A → B → A × B`
    Pair,
    /// `prl : A × B → A`
    First,
    /// `prr : A × B → B`
    Second,
    /// `inl : A → A + B`
    Left,
    /// `inr : B → A + B`
    Right,
    /// `case : A + B → (A → C) → (B → C) → C`
    Case,
    /// `dummy : A`. Defined, except at `State`, `Exception` and opaque types.
    Dummy,

    /// `crec : (Nat → (Nat → C) → C) → Nat → C`, whose guard is ∞. Defined.
    Recursor,
    /// `crec_below : Nat → (Nat → (Nat → C) → C) → Nat → C`, whose guard is its first argument. Defined.
    GuardedRecursor,
    /// `induction : case₁ → … → caseₙ → X → T A`. The case of a constructor takes its fields and then an `A` for each
    /// recursive one, or `Unit` if it has no field, and gives a `T A`. Defined.
    Induction(Sort),
    /// `least : Nat → Nat → (Nat → Prop) → Nat`: the least number from the first and below the second that passes the
    /// test, or else the second. Defined.
    Least,

    /// `unit : A → T A`. Defined.
    Unit,
    /// `merge : T A → T B → T (A × B)`. Defined.
    Merge,
    /// `star_k : (A₁ → … → Aₖ → T B) → T A₁ → … → T Aₖ → T B`. Defined.
    Star(u32),
    /// `raise_k : (A₁ → … → Aₖ → B) → T A₁ → … → T Aₖ → T B`. Defined.
    Raise(u32),

    /// `consult : holes… → T (Unit + Y)` looks a claim up in the state; `inl` is a guess. Defined by `query`.
    Consult(Claim),
    /// `assert : holes… → Y → T Unit` raises at a counterexample. Defined by `eval`.
    Assert(Claim),
    /// `handle : holes… → T A → (Y → T A) → T A`, in the exception monad only. Defined by `catch`.
    Handle(Claim),
    /// `eval : holes… → Y → Unit + Ex`. Defined by `throw`.
    Eval(Claim),
    /// `query : State → holes… → Unit + Y`
    Query(Claim),
    /// `throw : holes… → Y → Ex`
    Throw(Claim),
    /// `catch : holes… → Ex → Unit + Y`
    Catch(Claim),
    /// `exmerge : Ex → Ex → Ex`, which keeps the leftmost counterexample to each claim.
    MergeExceptions,

    /// The realizer of an instance of a theorem, `captured… → T |A|`. Defined.
    Theorem(Instance),

    /// `values… → T Unit`: tells the engine's journal of an event. It occurs only in the driver of a run.
    Signal(Signal),
    /// `guessed : T Prop`: whether `em` has guessed in this round. It occurs only in the driver of a run.
    Guessed,
    /// `values… → A`: stops the run, since a hypothesis has let it down. It occurs only in the driver of a run.
    Abort(Signal),
}

/// Gives each variable of the sequent a new level.
pub(crate) fn renumber(expression: &Expression, mut level_of: impl FnMut(usize, &Sort) -> usize) -> Expression {
    replace_variables(expression, |level, sort| Expression::variable(level_of(level, sort), sort.clone()))
}
