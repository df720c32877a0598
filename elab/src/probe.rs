//! What the elaborator gathers for an editor.

use std::sync::Arc;

use hae_kernel::{Binder, Formula, Name};
use hae_syntax::Span;

use crate::Source;

/// The sequent at a place in a proof.
#[derive(Clone, Debug)]
pub struct Goal {
    /// The step that is to prove it.
    pub span: Span,
    /// What is in scope, as the user would write it: `x: Nat`, `m := x + 1`, `h : x < 5`.
    pub context: Vec<String>,
    /// The formula to prove, printed.
    pub target: String,
    /// The same formula for the kernel, over `variables`.
    pub formula: Formula,
    pub variables: Vec<Binder>,
    /// The local names that can be used.
    pub names: Vec<Name>,
    /// Those of them that are hypotheses, the newest last.
    pub hypotheses: Vec<(Name, Formula)>,
}

/// An occurrence of a name. One that declares the name refers to itself.
#[derive(Clone, Debug)]
pub struct Reference {
    /// The name, without any qualifier.
    pub span: Span,
    /// The file and the place of the name's declaration or binder.
    pub source: Arc<Source>,
    pub target: Span,
    /// For a local name under the cursor, its sort or its formula, as in [`Goal::context`].
    pub description: Option<String>,
}

/// What is gathered while a declaration is elaborated for an editor.
#[derive(Default)]
pub(crate) struct Probe {
    pub cursor: Option<u32>,
    pub goal: Option<Goal>,
    pub references: Vec<Reference>,
}
