//! Why a request was not met.

use std::fmt::Display;

use serde_json::{Map, Value};

use crate::Problem;

/// The values are those with which the command exits.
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
    /// SIGHUP. This and the next two have the statuses that shells give them.
    HungUp = 129,
    /// Ctrl-C.
    Interrupted = 130,
    /// SIGTERM.
    Terminated = 143,
}

#[derive(Debug)]
pub struct Failure {
    pub status: Status,
    pub problems: Vec<Problem>,
    /// Further fields of the JSON object.
    fields: Box<Map<String, Value>>,
}

impl Failure {
    pub fn of(status: Status, problems: Vec<Problem>) -> Self {
        Self { status, problems, fields: Box::default() }
    }

    pub fn new(status: Status, code: &'static str, message: impl Into<String>) -> Self {
        Self::of(status, vec![Problem { is_limit: status == Status::Limit, ..Problem::new(code, message) }])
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

    /// A `need` beyond the limit that `flag` raises.
    pub fn beyond(code: &'static str, need: impl Display, flag: &str) -> Self {
        Self::limit(code, format!("{need}; `{flag}` raises the limit"))
    }

    pub fn bug(cause: impl Display) -> Self {
        let message = format!("hae has a bug: {cause}; please report it, with the input that shows it");
        Self::new(Status::Bug, "internal", message)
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
    pub fn with_field(self, name: &str, value: Value) -> Self {
        self.with_fields([(name.to_owned(), value)])
    }

    pub fn with_fields(mut self, fields: impl IntoIterator<Item = (String, Value)>) -> Self {
        self.fields.extend(fields);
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

    /// The messages, on one line.
    pub fn reason(&self) -> String {
        self.problems.iter().map(|problem| problem.message.as_str()).collect::<Vec<_>>().join("; ")
    }

    pub fn into_json(self) -> Value {
        let errors = self.problems.iter().map(Problem::json).collect();
        let fields = [("ok".to_owned(), false.into())].into_iter().chain(*self.fields);
        fields.chain([("errors".to_owned(), errors)]).collect()
    }
}

/// A fault in a text.
impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self::of(if problem.is_limit { Status::Limit } else { Status::Input }, vec![problem])
    }
}
