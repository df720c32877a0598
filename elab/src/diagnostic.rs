//! What the user is told when a text is refused, or is doubtful.

use std::sync::Arc;

use hae_kernel::{Error, Limit};
use hae_package::{MOST_SORT_NODES, Refusal};
use hae_syntax::{ErrorKind, Span, SyntaxError};

use crate::Source;

/// One mistake, one limit that was reached, or one warning.
#[derive(Clone, Debug)]
pub struct Diagnostic<File = Arc<Source>> {
    /// A stable name for the kind of mistake.
    pub code: &'static str,
    /// Whether a limit was reached, which says nothing on whether the text is right.
    pub is_limit: bool,
    pub source: File,
    pub span: Span,
    /// One line.
    pub message: String,
    /// The goal, the hypotheses, a counterexample and the like. Each starts a new line.
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// Another place in the same source, with a label.
    pub related: Option<(Span, String)>,
    /// Values at which evaluation shows that the goal is false.
    pub counterexample: Option<Vec<Assignment>>,
    /// A proof for this place. That of a `?` has been checked there, and that of a failed tactic only searched for.
    pub suggestion: Option<String>,
}

/// The value of a variable, a parameter or a sort parameter, as source text.
#[derive(Clone, Debug)]
pub struct Assignment {
    pub name: String,
    pub value: String,
}

impl std::fmt::Display for Assignment {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const LONGEST: usize = 400;
        let shown = &self.value[..self.value.floor_char_boundary(LONGEST)];
        write!(formatter, "{} = {shown}{}", self.name, if shown.len() < self.value.len() { "…" } else { "" })
    }
}

/// A [`Diagnostic`] without its source, so that it can outlive an edit elsewhere in the file.
pub(crate) type Mistake = Diagnostic<()>;

/// Why the elaboration of a declaration stopped.
#[derive(Debug)]
pub(crate) enum Failure {
    Mistake(Box<Mistake>),
    /// The kernel refused a computation. The nearest enclosing step gives it a place.
    Kernel(Box<Error>),
    /// An instance would have too large a sort. It gets its place likewise.
    SortTooLarge,
    /// There is nothing to say: what it rests on has an error of its own, or the check was cancelled.
    Silent,
}

pub(crate) type Fallible<T> = Result<T, Failure>;

#[cold]
pub(crate) fn mistake(code: &'static str, span: Span, message: impl Into<String>) -> Failure {
    let (message, (source, is_limit, notes, help, related, counterexample, suggestion)) =
        (message.into(), Default::default());
    Failure::Mistake(Box::new(Mistake {
        code,
        is_limit,
        source,
        span,
        message,
        notes,
        help,
        related,
        counterexample,
        suggestion,
    }))
}

impl Failure {
    pub fn help(self, help: impl Into<String>) -> Self {
        self.maybe_help(Some(help.into()))
    }

    pub fn maybe_help(self, help: Option<String>) -> Self {
        self.change(|mistake| mistake.help = help.or(mistake.help.take()))
    }

    pub fn notes(self, notes: impl IntoIterator<Item = String>) -> Self {
        self.change(|mistake| mistake.notes.extend(notes))
    }

    pub fn related(self, span: Span, label: impl Into<String>) -> Self {
        self.change(|mistake| mistake.related = Some((span, label.into())))
    }

    pub fn counterexample(self, assignments: Vec<Assignment>) -> Self {
        self.change(|mistake| mistake.counterexample = Some(assignments))
    }

    pub fn suggestion(self, proof: Option<String>) -> Self {
        self.change(|mistake| mistake.suggestion = proof)
    }

    /// Marks it as a limit, which `flag` raises.
    pub fn limit(self, flag: &str) -> Self {
        self.change(|mistake| mistake.is_limit = true).help(format!("`{flag}` raises this limit"))
    }

    /// Marks it as a limit that no flag raises.
    pub fn fixed_limit(self) -> Self {
        self.change(|mistake| mistake.is_limit = true)
    }

    pub fn is_limit(&self) -> bool {
        match self {
            Failure::Mistake(mistake) => mistake.is_limit,
            Failure::Kernel(error) => matches!(**error, Error::Limit(_)),
            other => matches!(other, Failure::SortTooLarge),
        }
    }

    /// Gives a refusal of the kernel its place.
    #[cold]
    pub fn at(self, span: Span) -> Self {
        if let Failure::SortTooLarge = self {
            return mistake("instance-limit", span, format!("a sort here has more than {MOST_SORT_NODES} parts"))
                .fixed_limit();
        }
        let Failure::Kernel(error) = self else { return self };
        match *error {
            Error::Limit(limit @ Limit::Steps(_)) => {
                mistake("step-limit", span, limit.to_string()).limit("--max-steps")
            }
            Error::Limit(limit @ Limit::NumberBits(_)) => {
                mistake("number-limit", span, limit.to_string()).limit("--max-number-bits")
            }
            error => mistake("kernel-refused", span, format!("the kernel refused this: {error}"))
                .help("this is a bug in hae, which should have found the fault itself"),
        }
    }

    /// The code of a mistake that is no limit.
    pub fn code(&self) -> Option<&'static str> {
        if let Failure::Mistake(mistake) = self { Some(mistake.code).filter(|_| !mistake.is_limit) } else { None }
    }

    /// What to report, if anything. `span` is the place of a failure that has none yet.
    pub fn into_mistake(self, span: Span) -> Option<Mistake> {
        if let Failure::Mistake(mistake) = self.at(span) { Some(*mistake) } else { None }
    }

    /// The diagnostic for a lone text, where even an inherited failure must be reported.
    pub fn into_diagnostic(self, source: Source) -> Diagnostic {
        let span = Span::new(0, u32::try_from(source.text.len()).unwrap_or(u32::MAX));
        match self.into_mistake(span) {
            Some(mistake) => mistake.in_source(&Arc::new(source), |span| span),
            None => {
                mistake("rests-on-error", span, "this uses a declaration that has an error").into_diagnostic(source)
            }
        }
    }

    fn change(mut self, change: impl FnOnce(&mut Mistake)) -> Self {
        if let Failure::Mistake(mistake) = &mut self {
            change(mistake);
        }
        self
    }
}

impl Mistake {
    pub(crate) fn in_source(self, source: &Arc<Source>, place: impl Fn(Span) -> Span) -> Diagnostic {
        let Mistake { code, is_limit, span, message, notes, help, related, counterexample, suggestion, .. } = self;
        let related = related.map(|(span, label)| (place(span), label));
        Diagnostic {
            code,
            is_limit,
            source: source.clone(),
            span: place(span),
            message,
            notes,
            help,
            related,
            counterexample,
            suggestion,
        }
    }
}

impl From<Error> for Failure {
    #[cold]
    fn from(error: Error) -> Self {
        Failure::Kernel(Box::new(error))
    }
}

impl From<Refusal> for Failure {
    #[cold]
    fn from(refusal: Refusal) -> Self {
        if let Refusal::Kernel(error) = refusal { error.into() } else { Failure::SortTooLarge }
    }
}

impl From<SyntaxError> for Failure {
    fn from(SyntaxError { kind, span, message, help, related }: SyntaxError) -> Self {
        let is_limit = kind == ErrorKind::NestingLimit;
        mistake(kind.code(), span, message).change(|it| (it.is_limit, it.help, it.related) = (is_limit, help, related))
    }
}

/// The candidate that `name` is most likely a misspelling of. Ties go to the earlier one.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let length = name.chars().count();
    let near = |candidate: &'a str| {
        if length > LONGEST || candidate.len().abs_diff(name.len()) > 4 || candidate == name {
            return None;
        }
        let distance = if candidate.eq_ignore_ascii_case(name) { 0 } else { strsim::osa_distance(name, candidate) };
        (distance <= (length + 1) / 3).then_some((distance, candidate))
    };
    candidates.into_iter().filter_map(near).min_by_key(|(distance, _)| *distance).map(|(_, candidate)| candidate)
}

pub(crate) fn did_you_mean<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest(name, candidates).map(|candidate| format!("did you mean `{candidate}`?"))
}

/// `1 field`, `2 fields`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few items, quoted and separated by commas.
pub(crate) fn listed(items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    const SHOWN: usize = 12;
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(SHOWN).map(|item| format!("`{item}`")).collect();
    shown.extend(items.next().map(|_| "…".to_owned()));
    shown.join(", ")
}
