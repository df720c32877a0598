//! How a command fails.

use std::process::ExitCode;

use serde_json::{Map, Value};

use super::{Problem, output};

/// On a terminal more than this many errors only bury the first.
const MOST_SHOWN: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The input is at fault.
    Input = 1,
    /// The call is at fault.
    Call = 2,
    /// A stated limit was reached.
    Limit = 3,
    /// `hae` is at fault.
    Bug = 70,
    /// Ctrl-C, with the status that shells give it.
    Interrupted = 130,
}

#[derive(Debug)]
pub struct Failure {
    pub status: Status,
    pub problems: Vec<Problem>,
    /// Further fields of the JSON object.
    fields: Box<Map<String, Value>>,
    is_shown: bool,
}

impl Failure {
    pub fn of(status: Status, problems: Vec<Problem>) -> Self {
        Self { status, problems, fields: Box::default(), is_shown: false }
    }

    pub fn new(status: Status, code: &'static str, message: impl Into<String>) -> Self {
        Self::of(status, vec![Problem::new(code, message)])
    }

    pub fn input(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Status::Input, code, message)
    }

    pub fn call(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Status::Call, code, message)
    }

    /// A missing, surplus or ill-formed argument.
    pub fn usage(message: impl Into<String>) -> Self {
        Self::call("usage", message)
    }

    /// The message must name the limit, and the flag that raises it.
    pub fn limit(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Status::Limit, code, message)
    }

    /// Says what to do about the last problem.
    pub fn help(self, help: impl Into<String>) -> Self {
        self.amend(|problem| problem.help = Some(help.into()))
    }

    /// Adds lines of detail to the last problem.
    pub fn note(self, note: impl Into<String>) -> Self {
        self.amend(|problem| problem.notes.extend(Some(note.into()).filter(|note| !note.is_empty())))
    }

    /// Says which file the last problem is in.
    pub fn in_file(self, file: impl Into<String>) -> Self {
        self.amend(|problem| problem.file = Some(file.into()))
    }

    /// Says where in its file the last problem is, counting from 1.
    pub fn at(self, line: u32, column: u32) -> Self {
        self.amend(|problem| problem.position = Some(hae_syntax::Position { line, column }))
    }

    /// Adds a field to the JSON object, for what was achieved before the failure.
    pub fn with_field(mut self, name: &str, value: Value) -> Self {
        self.fields.insert(name.to_owned(), value);
        self
    }

    /// Both failures. A faulty call comes before a faulty input, and that before a limit: raising it would not help.
    pub fn and(mut self, other: Self) -> Self {
        let rank = |status| [Status::Limit, Status::Input, Status::Call].iter().position(|&s| s == status).unwrap_or(3);
        self.status = std::cmp::max_by_key(self.status, other.status, |&status| rank(status));
        self.problems.extend(other.problems);
        self.fields.extend(*other.fields);
        self
    }

    fn amend(mut self, change: impl FnOnce(&mut Problem)) -> Self {
        if let Some(problem) = self.problems.last_mut() {
            change(problem);
        }
        self
    }

    /// Shows the problems now, and not again when the failure is reported.
    pub fn shown(self) -> Self {
        self.show();
        Self { is_shown: true, ..self }
    }

    /// Shows the problems on standard error.
    pub fn show(&self) {
        if self.is_shown {
            return;
        }
        self.problems.iter().take(MOST_SHOWN).for_each(|problem| output::tell(&problem.render(output::colored())));
        if let Some(more @ 1..) = self.problems.len().checked_sub(MOST_SHOWN) {
            output::tell(&format!("{more} more errors are not shown; `--json` lists them all"));
        }
    }

    /// Shows the problems, prints the JSON object if one is due, and gives the exit status.
    pub fn report(self, json: bool) -> ExitCode {
        self.show();
        if json {
            let errors = self.problems.iter().map(Problem::to_json).collect();
            let fields = [("ok".to_owned(), false.into())].into_iter().chain(*self.fields);
            let object = fields.chain([("errors".to_owned(), errors)]).collect();
            if let Err(failure) = output::print_json(&Value::Object(object)) {
                failure.show();
            }
        }
        ExitCode::from(self.status as u8)
    }
}
