//! What each error code means.

use crate::Failure;

/// A `## code` section for each code. Its first sentence is the summary.
const CODES: &str = include_str!("codes.md");

/// The code that is meant, and its explanation.
pub fn explain(asked: &str) -> Result<(&'static str, &'static str), Failure> {
    let wanted = asked.to_lowercase().replace('_', "-");
    let wanted = wanted.trim_start_matches("error[").trim_matches(['[', ']', ':']);
    if let Some(section) = sections().find(|&(code, _)| code == wanted) {
        return Ok(section);
    }
    let nearest = sections().map(|(code, _)| (strsim::damerau_levenshtein(code, wanted), code)).min();
    let help = match nearest {
        Some((..=3, code)) => format!("did you mean `{code}`?"),
        _ => "`hae explain` lists the codes".to_owned(),
    };
    Err(Failure::usage(format!("there is no error code `{asked}`")).help(help))
}

/// Every code with its summary, in order.
pub fn codes() -> Vec<(&'static str, String)> {
    let mut codes: Vec<_> = sections().map(|(code, explanation)| (code, summary(explanation))).collect();
    codes.sort();
    codes
}

fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    let sections = CODES.split("\n## ").skip(1).filter_map(|section| section.split_once('\n'));
    sections.map(|(code, explanation)| (code.trim(), explanation.trim()))
}

fn summary(explanation: &str) -> String {
    let paragraph = explanation.lines().take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
    paragraph.split_inclusive(". ").next().unwrap_or_default().trim_end().to_owned()
}
