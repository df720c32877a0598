//! `hae fmt`

use std::path::PathBuf;

use clap::Args;
use hae_session::format::{Spelling, format, unformatted};
use serde_json::json;

use crate::shell::{Context, Failure, files, output, outputs};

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
    let spelling = match arguments {
        Arguments { unicode: true, .. } => Spelling::Unicode,
        Arguments { ascii: true, .. } => Spelling::Ascii,
        _ => Spelling::Keep,
    };
    let (mut changed, mut piped, mut failures) = (Vec::new(), None, Vec::new());
    for path in files::expand_folders(&arguments.paths)? {
        let outcome = files::source(&path, &context.limits).and_then(|source| {
            let formatted = format(&source, spelling, &context.limits.of_session())?;
            let differs = source.text != formatted;
            if files::is_standard_stream(&path) && !arguments.check {
                piped = Some(formatted);
            } else if differs && arguments.check {
                changed.push(files::name(&path));
                return Err(unformatted(&source, &formatted));
            } else if differs {
                outputs::rewrite(&path, |file| file.write_all(formatted.as_bytes()))?;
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
        (true, Some(text)) => output::print_json(json!({ "ok": true, "changed": changed, "text": text })),
        (true, None) => output::print_json(json!({ "ok": true, "changed": changed })),
        (false, Some(text)) => output::print(&text),
        (false, None) => output::print(&changed.iter().map(|name| format!("formatted {name}\n")).collect::<String>()),
    }
}
