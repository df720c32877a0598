//! Line editing, history and completion.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;

use hae_elab::Module;
use hae_ide::completion::{candidates, word_start};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor, highlight::Highlighter, hint::Hinter, validate::Validator};

use super::input::{Line, Lines};
use super::{COMMANDS, command};
use crate::shell::{Failure, files};

pub struct Terminal {
    editor: Editor<Completions, FileHistory>,
    history: Option<PathBuf>,
    /// A paste, or an entry from the history, comes as several lines at once.
    unread: VecDeque<String>,
}

impl Terminal {
    pub fn open() -> Result<Self, Failure> {
        let config = Config::builder().completion_type(CompletionType::List).max_history_size(1_000);
        let mut editor = config
            .and_then(|config| Editor::with_config(config.build()))
            .map_err(|error| Failure::call("cannot-read", format!("cannot use the terminal: {error}")))?;
        // History is a comfort, so the session goes on without it wherever it cannot be kept.
        let folder = files::user_folder("XDG_STATE_HOME", ".local/state");
        let history = folder.filter(|folder| std::fs::create_dir_all(folder).is_ok()).map(|it| it.join("history"));
        history.iter().for_each(|path| _ = editor.load_history(path));
        Ok(Terminal { editor, history, unread: VecDeque::new() })
    }
}

impl Lines for Terminal {
    fn read(&mut self, continues: bool, scope: &Arc<Module>) -> Line {
        if self.unread.is_empty() {
            self.editor.set_helper(Some(Completions(scope.clone())));
            let line = self.editor.readline(if continues { "...> " } else { "hae> " });
            // The module can grow in place only while nothing else holds it.
            self.editor.set_helper(None);
            match line {
                Ok(text) => self.unread.extend(text.lines().map(str::to_owned)),
                Err(ReadlineError::Interrupted) => return Line::Interrupted,
                Err(_) => return Line::End,
            }
        }
        Line::Text(self.unread.pop_front().unwrap_or_default())
    }

    fn remember(&mut self, entry: &str) {
        _ = self.editor.add_history_entry(entry);
        self.history.iter().for_each(|path| _ = self.editor.append_history(path));
    }
}

struct Completions(Arc<Module>);

impl Completer for Completions {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &rustyline::Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        let pair = |label: &str, text: &str| Pair { display: label.to_owned(), replacement: text.to_owned() };
        match before.split_once(' ') {
            None if before.starts_with(':') => {
                let names = COMMANDS.iter().map(|(name, ..)| name).filter(|name| name.starts_with(before));
                Ok((0, names.map(|name| pair(name, &format!("{name} "))).collect()))
            }
            Some((name, _)) if name.len() > 1 && matches!(command(name), Ok(":load" | ":save")) => {
                FilenameCompleter::new().complete_path(line, cursor)
            }
            _ => {
                let (start, mut found) = (word_start(before), candidates(before, &[], self.0.visible()));
                let word = &before[start..];
                found.retain(|candidate| candidate.label().starts_with(word));
                // `\le` is `≤`, although it also begins `\leftrightarrow`.
                if word.starts_with('\\') && found.iter().any(|candidate| candidate.label() == word) {
                    found.retain(|candidate| candidate.label() == word);
                }
                Ok((start, found.iter().map(|candidate| pair(candidate.label(), candidate.text())).collect()))
            }
        }
    }
}

impl rustyline::Helper for Completions {}
impl Highlighter for Completions {}
impl Validator for Completions {}
impl Hinter for Completions {
    type Hint = String;
}

#[cfg(test)]
mod tests {
    use hae_elab::{Checker, NoFiles, Options, Source};

    use super::*;

    #[test]
    fn commands_names_and_symbols_are_completed() {
        let source = Source::new("a.hae", "def double(n) := n + n;");
        let completions = Completions(Checker::new(Options::default()).check(source, &NoFiles));
        let history = FileHistory::new();
        let completed = |line: &str| {
            let (start, found) = completions.complete(line, line.len(), &rustyline::Context::new(&history)).unwrap();
            found.iter().map(|pair| format!("{}{}", &line[..start], pair.replacement)).collect::<Vec<_>>()
        };
        assert_eq!(completed(":ex"), [":extract "]);
        assert_eq!(completed("1 + dou"), ["1 + double"]);
        assert_eq!(completed("1 \\le"), ["1 ≤"]);
        assert_eq!(completed("import std.na"), ["import std.nat"]);
        assert_eq!(completed("true /\\dou"), ["true /\\double"]);
    }
}
