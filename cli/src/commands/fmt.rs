//! `hae fmt`

use std::path::{Path, PathBuf};

use clap::Args;
use hae_syntax::{ErrorKind, FormatError, LineIndex, Span, Spelling};
use serde_json::json;

use crate::shell::{Context, Failure, Problem, Status, files, output};

/// Give files the standard layout
#[derive(Args)]
#[command(
    after_help = "Examples:\n  hae fmt proofs.hae\n  hae fmt --check examples\n  hae fmt --unicode - < proofs.hae"
)]
pub struct Arguments {
    /// Files, folders of `.hae` files, or `-` to format standard input to standard output
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,

    /// Change nothing, and fail if a file is not formatted
    #[arg(long)]
    check: bool,

    /// Write `∀`, `→`, `≤` and the like
    #[arg(long, conflicts_with = "ascii")]
    unicode: bool,

    /// Write `forall`, `->`, `<=` and the like
    #[arg(long)]
    ascii: bool,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let (mut changed, mut piped, mut failures) = (Vec::new(), None, Vec::new());
    for path in files::expand_folders(&arguments.paths)? {
        let outcome = format(&path, &arguments, context).and_then(|(text, formatted)| {
            let differs = text != formatted;
            if files::is_standard_stream(&path) && !arguments.check {
                piped = Some(formatted);
            } else if differs && arguments.check {
                changed.push(files::name(&path));
                return Err(unformatted(&path, &text, &formatted));
            } else if differs {
                files::rewrite(&path, formatted.as_bytes())?;
            }
            changed.extend(differs.then(|| files::name(&path)));
            Ok(())
        });
        failures.extend(outcome.err());
    }
    if let Some(failure) = failures.into_iter().reduce(Failure::and) {
        return Err(failure.with_field("changed", json!(changed)));
    }
    match (context.json, piped) {
        (true, Some(text)) => output::print_json(&json!({ "ok": true, "changed": changed, "text": text })),
        (true, None) => output::print_json(&json!({ "ok": true, "changed": changed })),
        (false, Some(text)) => output::print(&text),
        (false, None) => output::print(&changed.iter().map(|name| format!("formatted {name}\n")).collect::<String>()),
    }
}

/// The file's text as it is, and as it should be.
fn format(path: &Path, arguments: &Arguments, context: &Context) -> Result<(String, String), Failure> {
    let spelling = match arguments {
        Arguments { unicode: true, .. } => Spelling::Unicode,
        Arguments { ascii: true, .. } => Spelling::Ascii,
        _ => Spelling::Keep,
    };
    let (name, text) = (files::name(path), files::read_text(path, &context.limits)?);
    match hae_syntax::format(&text, spelling, context.limits.max_nesting) {
        Ok(formatted) => Ok((text, formatted)),
        Err(FormatError::Syntax(errors)) => {
            let lines = LineIndex::new(&text);
            let problem = |error| Problem::of_syntax(error, &name, &text, |offset| lines.position(&text, offset));
            let only_limits = errors.iter().all(|error| error.kind == ErrorKind::NestingLimit);
            let status = if only_limits { Status::Limit } else { Status::Input };
            Err(Failure::of(status, errors.iter().map(problem).collect()))
        }
        Err(FormatError::Unfaithful) => {
            let message = format!("formatting would have changed the meaning of `{name}`, which is left as it is");
            Err(Failure::new(Status::Bug, "internal", message).in_file(name))
        }
    }
}

fn unformatted(path: &Path, text: &str, formatted: &str) -> Failure {
    let agreed = text.bytes().zip(formatted.bytes()).take_while(|(old, new)| old == new).count();
    let (offset, name, lines) = (text.floor_char_boundary(agreed) as u32, files::name(path), LineIndex::new(text));
    let problem = Problem::new("unformatted", format!("`{name}` is not formatted"));
    let problem = problem.located(&name, text, |offset| lines.position(text, offset), Span::new(offset, offset), None);
    Failure::of(Status::Input, vec![problem]).help("`hae fmt` without `--check` formats it")
}
