//! One declaration or import of a file: where it is, and what came of it.

use std::sync::{Arc, OnceLock, Weak};

use hae_descent::Theory;
use hae_kernel::{DataType, Definition, Expression, Formula, Name, Parameter, Sort, Theorem};
use hae_package::Slot;
use hae_syntax::tree::{self, DeclarationKind, Keyword};
use hae_syntax::{Outline, Span};
use hashbrown::{HashMap, HashSet};
use smallvec::{SmallVec, smallvec};

use crate::diagnostic::{Failure, Mistake};

/// A declaration or an import, as its module holds it.
pub(crate) struct Entry {
    pub keyword: Option<Keyword>,
    /// The declared name, and then any constructors, rules or more functions.
    pub names: SmallVec<[(Name, Span); 1]>,
    pub span: Span,
    pub documentation: Option<Span>,
    /// Filled when first asked for.
    pub outcome: OnceLock<Arc<Outcome>>,
    /// What the same text came to in the last check of the file.
    pub earlier: Option<Arc<Outcome>>,
}

/// What the kernel made of a declaration. For a generic one, that is its template.
#[derive(Clone, Debug)]
pub enum Meaning {
    Data(DataType),
    Abbreviation(Abbreviation),
    /// The sort variable of a `param A: Sort;`.
    SortParameter(Sort),
    Parameter(Parameter),
    /// A `def`, a `pred` or an inductive relation.
    Definition(Definition),
    Theorem(Theorem),
}

/// What a `sort` declaration names.
#[derive(Clone, Debug)]
pub struct Abbreviation {
    pub variables: Vec<Sort>,
    pub sort: Sort,
}

/// A theorem whose only fault is a `?`. Proofs that cite it are still checked.
pub(crate) struct Unfinished {
    pub statement: Formula,
    pub parameters: Vec<Parameter>,
    pub variables: Vec<Sort>,
    pub slots: Vec<Slot>,
}

/// What is known of a `def` beyond its body.
pub(crate) struct Recursive {
    pub theory: Theory,
    /// Whether `unfold` shows its guards even if they cannot fail, as it does for a plain `decreasing t`.
    pub shows_guards: bool,
    /// Whether the tactic for its descent is run only when that is needed, as in the library.
    pub awaits_tactic: bool,
}

/// What came of an entry.
#[derive(Default)]
pub(crate) struct Outcome {
    pub meaning: Option<Meaning>,
    /// The functions of a mutual recursion after the first, or the rules and then the principles of a relation.
    pub members: Vec<Meaning>,
    pub unfinished: Option<Box<Unfinished>>,
    pub recursive: Option<Box<Recursive>>,
    /// The instances that it cites. They stay alive with it, so that the kernel checks each once.
    pub instances: HashSet<Theorem>,
    /// For a parameter, itself as a value. Most citations in its file pass that on.
    pub own_value: Option<Expression>,
    pub mistakes: Vec<Mistake>,
    pub warnings: Vec<Mistake>,
    /// The `let`s of a proof whose derivation is kept: the mark of the step that each stands before, its name and its term.
    pub abbreviations: Vec<(u32, Name, Expression)>,
    /// Where the entry began when it was elaborated. Spans and marks date from then.
    pub origin: u32,
    /// Present if a later check may use this outcome again.
    pub dependencies: Option<Dependencies>,
}

/// Each name that a declaration looked up, after its qualifier, with the outcome that it led to. A built-in name leads
/// to none.
pub(crate) type Dependencies = HashMap<(Option<Name>, Name), Option<Weak<Outcome>>>;

impl Outcome {
    /// The outcome of an entry that was not elaborated.
    pub fn settled(span: Span, failure: Option<Failure>) -> Arc<Self> {
        let mistakes = failure.and_then(|failure| failure.into_mistake(span)).into_iter().collect();
        Arc::new(Outcome { mistakes, origin: span.start, ..Outcome::default() })
    }
}

impl Entry {
    pub fn of(declaration: &tree::Declaration) -> Entry {
        let owned = |name: tree::Name| (Name::new(name.text), name.span);
        let mut names: SmallVec<_> = declaration.name().map(owned).into_iter().collect();
        let keyword = match declaration.kind {
            DeclarationKind::ImportModule { .. } | DeclarationKind::ImportFile { .. } => Some(Keyword::Import),
            DeclarationKind::Data { constructors, .. } => {
                names.extend(constructors.iter().map(|constructor| owned(constructor.name)));
                Some(Keyword::Data)
            }
            DeclarationKind::Parameter { .. } => Some(Keyword::Param),
            DeclarationKind::Abbreviation { .. } => Some(Keyword::Sort),
            DeclarationKind::Definition { functions } | DeclarationKind::Predicate { functions } => {
                names.extend(functions[1..].iter().map(|function| owned(function.name)));
                Some(if matches!(declaration.kind, DeclarationKind::Predicate { .. }) {
                    Keyword::Pred
                } else {
                    Keyword::Def
                })
            }
            DeclarationKind::Inductive { rules, .. } => {
                names.extend(rules.iter().map(|rule| owned(rule.name)));
                Some(Keyword::Inductive)
            }
            DeclarationKind::Theorem { .. } => Some(Keyword::Theorem),
            DeclarationKind::Broken { keyword, names: all } => {
                names.extend(all.iter().skip(1).copied().map(owned));
                keyword
            }
        };
        let (span, documentation) = (declaration.span, declaration.documentation);
        Entry { keyword, names, span, documentation, outcome: OnceLock::new(), earlier: None }
    }

    pub fn outlined(Outline { name, span, documentation }: Outline) -> Entry {
        let names = smallvec![(Name::new(name.text), name.span)];
        Entry { keyword: Some(Keyword::Theorem), names, span, documentation, outcome: OnceLock::new(), earlier: None }
    }
}
