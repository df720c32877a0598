//! What is known of a function beyond its body: how a call is written, and whether its guards can fail.

use std::convert::Infallible;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

use hae_kernel::{Definition, Head, Name, Recursion, Term, Theorem};

use crate::Generic;
use crate::generic::{WayBack, generic};

generic!(Definition, Function);
generic!(Theorem, Vec<Slot>);

/// What stands at one place among the arguments of a call, or of a citation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    /// The next argument.
    Argument,
    /// The value of the parameter at this position, which was declared in place.
    Function(usize),
}

/// The traits of a `def` or a `pred`.
#[derive(Default)]
pub struct Function {
    /// Empty if no parameter is declared in place.
    pub slots: Vec<Slot>,
    /// For the one function that a mutual recursion is made of, its members. No user wrote that function.
    pub joins: Option<Group>,
    /// For a member of a mutual recursion, its position. Its body only calls the joint function.
    pub member: Option<usize>,
    /// For the function that counts the constructors of a tree, in a measure that was inferred.
    pub is_size: bool,
    /// For a recursive `pred`, which is a function to `Bool`.
    pub is_predicate: bool,
    /// Whether it is one function with `decreasing t`, for one number and no tactic.
    pub has_plain_measure: bool,
    pub descent: Descent,
    /// For an inductive relation, what has been derived of it.
    pub lemmas: Option<Lemmas>,
    /// For the function that counts the faults of a derivation, the way back to its relation.
    pub tests: OnceLock<WayBack<Definition>>,
}

/// The rules of an inductive relation, and then its induction and its inversion. They hold the relation, so it has only
/// a way back to each.
#[derive(Default)]
pub struct Lemmas(pub(crate) OnceLock<Vec<WayBack<Theorem>>>);

/// The members of a mutual recursion. It names no sort, so it serves for every instance.
#[derive(Clone)]
pub struct Group {
    pub members: Vec<Member>,
}

#[derive(Clone)]
pub struct Member {
    pub name: Name,
    /// The names of its arguments, each with its position among those of the joint function.
    pub arguments: Vec<(Name, usize)>,
    /// Its part of the joint result, if that is a tuple of results.
    pub part: Option<usize>,
}

/// Whether the kernel has accepted a proof that no guard of a function fails.
#[derive(Default)]
pub struct Descent {
    verdict: OnceLock<bool>,
    on_demand: OnceLock<Box<dyn Fn() -> bool + Send + Sync + UnwindSafe + RefUnwindSafe>>,
    /// Set once the tactic that the author named has been run.
    pub hint: OnceLock<Hint>,
}

/// The `by tactic [facts]` of a descent, for writing the function out again.
pub struct Hint {
    pub tactic: Name,
    /// Each holds for all the function's arguments.
    pub facts: Vec<Theorem>,
    /// The functions that were listed for their equations.
    pub functions: Vec<Definition>,
}

impl Descent {
    pub fn settle(&self, is_proved: bool) {
        self.verdict.get_or_init(|| is_proved);
    }

    /// Leaves the proof until a program needs it. `prove` must not hold the function.
    pub fn put_off(&self, prove: impl Fn() -> bool + Send + Sync + UnwindSafe + RefUnwindSafe + 'static) {
        self.on_demand.get_or_init(|| Box::new(prove));
    }
}

/// Whether every recursive call is proved to descend, so that a program may run [`without_guards`].
pub fn descends(definition: &Definition) -> bool {
    let proved = |Function { descent, .. }: &Function| {
        descent.verdict.get().copied().unwrap_or_else(|| descent.on_demand.get().is_some_and(|prove| prove()))
    };
    !matches!(definition.recursion(), Recursion::Guarded(_)) || definition.traits().is_some_and(proved)
}

/// What its author gave for the descent, if anything.
pub fn hint(definition: &Definition) -> Option<&Hint> {
    definition.traits().filter(|_| descends(definition))?.descent.hint.get()
}

/// How the arguments of a call are written. Empty if no parameter is declared in place.
pub fn slots(definition: &Definition) -> &[Slot] {
    definition.traits().map_or(&[], |function| &function.slots)
}

/// The body as its author wrote it. The kernel puts each recursive call directly under its guard, so no other `if` of a
/// guarded function has one as its first branch.
pub fn without_guards(definition: &Definition) -> Term {
    let is_guarded = matches!(definition.recursion(), Recursion::Guarded(_));
    let Ok(bare) = definition.body().fold::<Term, Infallible>(
        |part, _| (!is_guarded || !part.has_recursion()).then(|| part.clone()),
        |part, mut parts, _| match (part.head(), part.parts()) {
            (Head::If, [_, call, _]) if matches!(call.head(), Head::Recurse(_)) => Ok(parts.swap_remove(1)),
            _ => Ok(part.with_parts(parts)),
        },
    );
    bare
}

/// The numbers that a measure consists of, the weightiest first.
pub fn components(measure: &Term) -> &[Term] {
    if let Head::Construct(..) = measure.head() { measure.parts() } else { std::slice::from_ref(measure) }
}
