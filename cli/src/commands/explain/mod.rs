//! `hae explain`

use clap::Args;
use serde_json::json;

use crate::shell::{Context, Failure};

/// A `## code` section for each code. Its first sentence is the summary.
const CODES: &str = include_str!("codes.md");

/// Explain an error code, or list them all
#[derive(Args)]
#[command(after_help = "Example:\n  hae explain nesting-limit")]
pub struct Arguments {
    /// The word in brackets at the start of an error
    code: Option<String>,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let Some(asked) = arguments.code else { return list(context) };
    let wanted = asked.to_lowercase().replace('_', "-");
    let wanted = wanted.trim_start_matches("error[").trim_matches(['[', ']', ':']);
    if let Some((code, explanation)) = sections().find(|&(code, _)| code == wanted) {
        return context.finish(|| json!({ "code": code, "explanation": explanation }), || explanation.to_owned());
    }
    let nearest = sections().map(|(code, _)| (strsim::damerau_levenshtein(code, wanted), code)).min();
    let help = match nearest {
        Some((..=3, code)) => format!("did you mean `{code}`?"),
        _ => "`hae explain` lists the codes".to_owned(),
    };
    Err(Failure::usage(format!("there is no error code `{asked}`")).help(help))
}

fn list(context: &Context) -> Result<(), Failure> {
    let mut codes: Vec<_> = sections().map(|(code, explanation)| (code, summary(explanation))).collect();
    codes.sort();
    let width = codes.iter().map(|(code, _)| code.len()).max().unwrap_or(0);
    let entry = |(code, summary): &(&str, String)| json!({ "code": code, "summary": summary });
    context.finish(
        || json!({ "codes": codes.iter().map(entry).collect::<Vec<_>>() }),
        || codes.iter().map(|(code, summary)| format!("{code:width$}  {summary}\n")).collect(),
    )
}

fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    let sections = CODES.split("\n## ").skip(1).filter_map(|section| section.split_once('\n'));
    sections.map(|(code, explanation)| (code.trim(), explanation.trim()))
}

fn summary(explanation: &str) -> String {
    let paragraph = explanation.lines().take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
    paragraph.split_inclusive(". ").next().unwrap_or_default().trim_end().to_owned()
}
