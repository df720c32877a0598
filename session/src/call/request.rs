//! A call as its user gives it: a theorem, with names and texts, none of them read yet.

use std::fmt;
use std::sync::Arc;

use hae_eval::Value;
use hae_kernel::{Integer, Theorem};
use hae_table::DecimalMark;

use crate::Failure;
use crate::translate::Monad;

#[derive(Clone)]
pub struct Request {
    pub theorem: Theorem,
    /// A closed term for each leading `forall`.
    pub arguments: Vec<String>,
    pub parameters: Bindings,
    /// Theorems that prove hypotheses.
    pub given: Vec<String>,
    /// The bound below which the witnesses of the other hypotheses are looked for.
    pub search: Option<u64>,
    /// The challenges, each `V,V,…`.
    pub asks: Vec<String>,
    /// More challenges, after those: functions of the host program, each with the number of witnesses that it takes.
    pub counterfunctions: Vec<(usize, Closure)>,
    /// The parameter that has no value, and is learned from the challenges.
    pub learn: Option<String>,
    /// By default, the simplest that realizes the proof.
    pub monad: Option<Monad>,
}

/// The values of parameters, by name, and how tables are to be read.
#[derive(Clone, Default)]
pub struct Bindings {
    pub values: Vec<(String, Binding)>,
    /// The terms for where a table has no row.
    pub defaults: Vec<(String, String)>,
    pub scale: Option<Integer>,
    pub decimal_mark: Option<DecimalMark>,
    pub keeps_summaries: bool,
}

#[derive(Clone)]
pub enum Binding {
    Term(String),
    Table { file: String, column: Option<String> },
    Closure(Closure),
}

/// It must give equal results for equal arguments.
pub type Closure = Arc<dyn Fn(&[Value]) -> Value + Send + Sync>;

impl Request {
    pub fn new(theorem: Theorem) -> Self {
        let (arguments, parameters, given, asks, counterfunctions) = Default::default();
        Request {
            theorem,
            arguments,
            parameters,
            given,
            search: None,
            asks,
            counterfunctions,
            learn: None,
            monad: None,
        }
    }
}

impl Bindings {
    pub(crate) fn get(&self, name: &str) -> Option<&Binding> {
        self.values.iter().find(|(bound, _)| bound == name).map(|(_, binding)| binding)
    }

    /// The values that are given as text, each after its name.
    pub(super) fn texts(&self) -> impl Iterator<Item = (&str, &str)> {
        self.values.iter().filter_map(|(name, binding)| match binding {
            Binding::Term(text) => Some((name.as_str(), text.as_str())),
            _ => None,
        })
    }

    pub(super) fn expect_consistent(&self) -> Result<(), Failure> {
        expect_distinct("--param", &self.values)?;
        expect_distinct("--default", &self.defaults)?;
        match self.defaults.iter().find(|(name, _)| !matches!(self.get(name), Some(Binding::Table { .. }))) {
            Some((name, _)) => {
                Err(Failure::usage(format!("`--default` fills the gaps of a table, but `{name}` is not read from one")))
            }
            None => Ok(()),
        }
    }
}

fn expect_distinct<T>(flag: &str, list: &[(String, T)]) -> Result<(), Failure> {
    let mut seen = std::collections::HashSet::new();
    let repeated = list.iter().find(|(name, _)| !seen.insert(name));
    repeated.map_or(Ok(()), |(name, _)| Err(Failure::usage(format!("`{flag}` gives `{name}` two values"))))
}

/// As it stands after `NAME=` on the command line.
impl fmt::Display for Binding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Term(text) => formatter.write_str(text),
            Self::Table { file, column: None } => write!(formatter, "@{file}"),
            Self::Table { file, column: Some(column) } => write!(formatter, "@{file}:{column}"),
            Self::Closure(_) => formatter.write_str("a closure"),
        }
    }
}
