//! Why the kernel refuses.

use crate::{Expression, Formula, Name, Sort, Term};

/// A reason to refuse a declaration, or to stop a computation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("the expression has the wrong number or kind of parts: {0:?}")]
    Malformed(Expression),
    #[error("expected the sort {expected}, but {found:?} has the sort {}", found.sort())]
    WrongSort { expected: Sort, found: Expression },
    #[error("Prop is not a sort of terms")]
    NotFirstOrder,
    #[error("the variable, parameter or recursive call {0:?} is not in scope")]
    OutOfScope(Expression),
    #[error("there is no hypothesis {0}")]
    NoHypothesis(usize),
    #[error("the parameter `{0}` is listed twice")]
    RepeatedParameter(Name),
    #[error("every constructor of `{0}` needs a `{0}`, so the sort is empty")]
    EmptySort(Name),
    #[error("no argument of `{0}` gets smaller in every recursive call")]
    NotStructural(Name),
    #[error("the formula is not decidable: {0:?}")]
    NotDecidable(Formula),
    #[error("the expression has a variable or a parameter: {0:?}")]
    NotClosed(Expression),
    #[error("the formula evaluates to false: {0:?}")]
    False(Formula),
    #[error("expected {expected:?}, but found {found:?}")]
    Mismatch { expected: Expression, found: Expression },
    #[error("the rule needs {needed}, but the formula is {found:?}")]
    WrongShape { needed: &'static str, found: Formula },
    #[error("the rule needs a goal, and none is known here")]
    NoGoal,
    #[error("expected {expected} premises, cases or arguments, but found {found}")]
    WrongCount { expected: usize, found: usize },
    #[error("{0:?} is not made by constructors")]
    NoConstructors(Term),
    #[error("the arithmetic certificate is wrong: {0}")]
    Certificate(&'static str),
    #[error("`{0}` rests on more of the excluded middle than EM1")]
    Classical(Name),
    #[error("{0}")]
    Limit(Limit),
}

/// The limit that a computation reached. It says nothing on whether the claim is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Limit {
    #[error("the computation needs more than {0} steps")]
    Steps(u64),
    #[error("a number needs more than {0} bits")]
    NumberBits(usize),
}

pub(crate) fn expect_count(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::WrongCount { expected, found }) }
}
