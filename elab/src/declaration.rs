//! The declarations of a module: where each one is, and what came of it.

use std::sync::{Arc, OnceLock};

use hae_kernel::{DataType, Definition, Expression, Formula, Name, Parameter, Theorem};
use hae_syntax::Span;
use hae_syntax::tree::Keyword;
use smallvec::SmallVec;

use crate::Module;
use crate::diagnostic::{Failure, Mistake};
use crate::reuse::Dependencies;

/// What the kernel made of a declaration.
#[derive(Clone, Debug)]
pub enum Meaning {
    Data(DataType),
    Parameter(Parameter),
    /// A `def` or a `pred`.
    Definition(Definition),
    Theorem(Theorem),
}

/// A declared name: that of a declaration, or of one constructor of a `data`.
#[derive(Clone, Copy)]
pub struct Declaration<'a> {
    pub(crate) module: &'a Module,
    pub(crate) index: usize,
    /// The position among the names of the entry.
    pub(crate) part: usize,
}

/// A declaration or an import, as its module holds it.
pub(crate) struct Entry {
    pub keyword: Option<Keyword>,
    /// The declared name, and then any constructors.
    pub names: SmallVec<[(Name, Span); 1]>,
    pub span: Span,
    pub documentation: Option<Span>,
    /// Filled when first asked for.
    pub outcome: OnceLock<Arc<Outcome>>,
    /// What the same text came to in the last check of the file.
    pub earlier: Option<Arc<Outcome>>,
}

/// What came of an entry.
#[derive(Default)]
pub(crate) struct Outcome {
    pub meaning: Option<Meaning>,
    /// The statement and the parameters of a theorem whose only fault is a `?`. Proofs that cite it are still checked.
    pub unfinished: Option<(Formula, Vec<Parameter>)>,
    /// For a parameter, itself as a value. Most citations in its file pass that on.
    pub own_value: Option<Expression>,
    pub mistakes: Vec<Mistake>,
    /// Where the entry began when it was elaborated. Spans and marks date from then.
    pub origin: u32,
    /// Present if a later check may use this outcome again.
    pub dependencies: Option<Dependencies>,
}

impl Outcome {
    /// The outcome of an entry that was not elaborated.
    pub fn settled(span: Span, failure: Option<Failure>) -> Arc<Self> {
        let mistakes = failure.and_then(|failure| failure.into_mistake(span)).into_iter().collect();
        Arc::new(Outcome { mistakes, origin: span.start, ..Outcome::default() })
    }
}

impl<'a> Declaration<'a> {
    pub fn name(self) -> &'a str {
        &self.entry().names[self.part].0
    }

    pub fn name_span(self) -> Span {
        self.entry().names[self.part].1
    }

    /// The word that starts the declaration. For a constructor that is `data`.
    pub fn keyword(self) -> Keyword {
        self.entry().keyword.unwrap_or(Keyword::Theorem)
    }

    /// The whole declaration, without its documentation.
    pub fn span(self) -> Span {
        self.entry().span
    }

    pub fn documentation(self) -> Option<String> {
        self.entry().documentation.map(|span| hae_syntax::documentation(&self.module.source().text, span))
    }

    pub fn module(self) -> &'a Module {
        self.module
    }

    /// Which constructor of its `data` this is, if it is one.
    pub fn constructor(self) -> Option<usize> {
        self.part.checked_sub(1)
    }

    /// What it declares, unless it was refused. A library theorem is checked on the first call.
    pub fn meaning(self) -> Option<&'a Meaning> {
        self.outcome().meaning.as_ref()
    }

    pub fn theorem(self) -> Option<&'a Theorem> {
        if let Some(Meaning::Theorem(theorem)) = self.meaning() { Some(theorem) } else { None }
    }

    pub(crate) fn outcome(self) -> &'a Arc<Outcome> {
        self.module.outcome(self.index)
    }

    pub(crate) fn entry(self) -> &'a Entry {
        &self.module.entries[self.index]
    }

    /// `stem::name`.
    pub fn qualified_name(self) -> String {
        format!("{}::{}", self.module.qualifier(), self.name())
    }
}

impl std::fmt::Debug for Declaration<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.qualified_name())
    }
}
