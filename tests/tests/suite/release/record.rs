//! A record lists probes, each followed by the indented facts that the release showed under it.
//!
//! Every fact must be shown again. So an addition passes, and a removal or a change fails.

use std::fs;

use hae_tests::Scratch;

use super::{files, releases};

/// Tries the probes of each release's record `name`, in order, in one copy of its files.
///
/// With `HAE_FREEZE` set, a probe that has no facts yet is given those that it shows. No other is ever rewritten.
pub fn verify(name: &str, observe: impl Fn(&Scratch, &str) -> Vec<String>) {
    let mut failures = Vec::new();
    for release in releases(name) {
        let (path, scratch) = (release.join(name), files(&release));
        let record = fs::read_to_string(&path).unwrap();
        let (mut lines, mut completed) = (record.lines().peekable(), String::new());
        while let Some(line) = lines.next() {
            completed += &format!("{line}\n");
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            let shown = observe(&scratch, line);
            let mut frozen: Vec<_> =
                std::iter::from_fn(|| lines.next_if(|it| it.starts_with(' '))).map(str::trim_start).collect();
            if frozen.is_empty() && std::env::var_os("HAE_FREEZE").is_some() {
                frozen.extend(shown.iter().map(String::as_str));
            }
            assert!(!frozen.is_empty(), "{}: `{line}` has no facts", path.display());
            completed.extend(frozen.iter().map(|fact| format!("  {fact}\n")));

            let lost: Vec<_> = frozen.iter().filter(|&fact| !shown.iter().any(|it| it == fact)).collect();
            if !lost.is_empty() {
                let new: Vec<_> = shown.iter().filter(|fact| !frozen.contains(&fact.as_str())).collect();
                failures.push(format!("{}: `{line}`\nlost {lost:#?}\ngained {new:#?}", path.display()));
            }
        }
        if completed.lines().ne(record.lines()) && std::env::var_os("HAE_FREEZE").is_some() {
            fs::write(path, completed).unwrap();
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
