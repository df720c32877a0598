//! `hae explain`

use clap::Args;
use hae_session::explain::{codes, explain};
use serde_json::json;

use crate::shell::{Context, Failure};

/// Explain an error code, or list them all
#[derive(Args)]
#[command(after_help = "Example:\n  hae explain nesting-limit")]
pub struct Arguments {
    /// The word in brackets at the start of an error
    code: Option<String>,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    if let Some(asked) = arguments.code {
        let (code, explanation) = explain(&asked)?;
        return context.finish(|| json!({ "code": code, "explanation": explanation }), || explanation.to_owned());
    }
    let codes = codes();
    let width = codes.iter().map(|(code, _)| code.len()).max().unwrap_or(0);
    let entry = |(code, summary): &(&str, String)| json!({ "code": code, "summary": summary });
    context.finish(
        || json!({ "codes": codes.iter().map(entry).collect::<Vec<_>>() }),
        || codes.iter().map(|(code, summary)| format!("{code:width$}  {summary}\n")).collect(),
    )
}
