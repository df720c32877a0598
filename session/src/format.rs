//! The standard layout of a text.

use hae_elab::Source;
pub use hae_syntax::Spelling;
use hae_syntax::{FormatError, Span};

use crate::{Failure, Limits, Problem, Status};

pub fn format(source: &Source, spelling: Spelling, limits: &Limits) -> Result<String, Failure> {
    hae_syntax::format(&source.text, spelling, limits.nesting).map_err(|error| {
        let errors = if let FormatError::Syntax(errors) = &error { &errors[..] } else { &[] };
        errors.iter().map(|error| Problem::of_syntax(error, source).into()).reduce(Failure::and).unwrap_or_else(|| {
            let message =
                format!("formatting would have changed the meaning of `{}`, which is left as it is", source.name);
            Failure::new(Status::Bug, "internal", message).in_file(&source.name)
        })
    })
}

/// Points at the first place where a text differs from its standard layout.
pub fn unformatted(source: &Source, formatted: &str) -> Failure {
    let agreed = source.text.bytes().zip(formatted.bytes()).take_while(|(old, new)| old == new).count();
    let offset = source.text.floor_char_boundary(agreed) as u32;
    let problem = Problem::new("unformatted", format!("`{}` is not formatted", source.name));
    Failure::from(problem.located(source, Span::new(offset, offset), None))
        .help("`hae fmt` without `--check` formats it")
}
