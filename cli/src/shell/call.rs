//! The flags that make up a call of a theorem.

use std::path::{Path, PathBuf};

use clap::Args;
use hae::Integer;
pub use hae_session::call::flags::{assignment, name};
use hae_session::call::{Binding, Bindings, DecimalMark, Request, flags};
use hae_session::run::{EngineKind, HAS_NATIVE_CODE};
use hae_session::translate::Monad;
use hae_session::{Failure, Session};

use super::choices::{Choices, one_of};

#[derive(Args)]
pub struct CallArguments {
    /// The `.hae` file
    pub file: PathBuf,

    /// The name of the theorem
    pub theorem: String,

    /// A closed term for each leading `forall`, such as 42, 2^64, -7, '[1, 2]' or '(3, true)'
    #[arg(value_name = "ARG")]
    pub arguments: Vec<String>,

    #[command(flatten)]
    pub parameters: ParameterArguments,

    #[command(flatten)]
    pub hypotheses: HypothesisArguments,
}

#[derive(Args)]
pub struct EngineArgument {
    /// What evaluates the program
    #[arg(long = "engine", value_name = "ENGINE", default_value = "fast")]
    #[arg(value_parser = one_of(&ENGINES[..ENGINES.len() - usize::from(!HAS_NATIVE_CODE)]))]
    pub kind: EngineKind,
}

/// Only some builds have the last.
const ENGINES: Choices<EngineKind> = &[
    ("fast", EngineKind::Fast, "The optimised program, resumed at the refuted guess, in native code where it is hot"),
    ("reference", EngineKind::Reference, "The raw term, from the start in every round"),
    ("bytecode", EngineKind::Bytecode, "As `fast`, with no native code"),
    ("native", EngineKind::Native, "As `fast`, with native code from the first call"),
];

#[derive(Args)]
pub struct ParameterArguments {
    /// A parameter's value: 'f=fun x => 100 - x', f=@table.csv, f=@table.csv:COLUMN, or A=Int. It may be repeated
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = assignment)]
    values: Vec<(String, String)>,

    /// The value of a parameter wherever its table has no row
    #[arg(long = "default", value_name = "NAME=VALUE", value_parser = assignment)]
    defaults: Vec<(String, String)>,

    /// Multiply every value read from a table, exactly
    #[arg(long, value_name = "N", value_parser = flags::scale)]
    scale: Option<Integer>,

    /// The mark before the decimals in tables [default: told from the cells]
    #[arg(long, value_name = "MARK", value_parser = one_of(MARKS))]
    decimal_mark: Option<DecimalMark>,

    /// Read the rows of tables that look like totals or averages as data, with no warning
    #[arg(long)]
    keep_summaries: bool,
}

const MARKS: Choices<DecimalMark> = &[("point", DecimalMark::Point, ""), ("comma", DecimalMark::Comma, "")];

#[derive(Args)]
pub struct HypothesisArguments {
    /// A theorem that proves a hypothesis which needs witnesses. It may be repeated
    #[arg(long, value_name = "THEOREM")]
    pub given: Vec<String>,

    /// Look below N for the witnesses of the hypotheses that no `--given` proves
    #[arg(long, value_name = "N", value_parser = super::limits::count)]
    pub search: Option<u64>,
}

impl ParameterArguments {
    pub fn bindings(&self) -> Bindings {
        Bindings {
            values: self.values.iter().map(|(name, text)| (name.clone(), binding(text))).collect(),
            defaults: self.defaults.clone(),
            scale: self.scale.clone(),
            decimal_mark: self.decimal_mark,
            keeps_summaries: self.keep_summaries,
        }
    }
}

impl CallArguments {
    /// Whether it names the theorem and no more.
    pub fn is_bare(&self) -> bool {
        let (ParameterArguments { values, defaults, .. }, hypotheses) = (&self.parameters, &self.hypotheses);
        let has_parameters = !values.is_empty() || !defaults.is_empty();
        self.arguments.is_empty() && !has_parameters && hypotheses.given.is_empty() && hypotheses.search.is_none()
    }

    pub fn request(&self, session: &Session) -> Result<Request, Failure> {
        let parameters = self.parameters.bindings();
        let (theorem, arguments) = (session.theorem(&self.theorem)?, self.arguments.clone());
        let (given, search) = (self.hypotheses.given.clone(), self.hypotheses.search);
        session.at_its_sorts(Request { arguments, parameters, given, search, ..Request::new(theorem) })
    }
}

pub fn binding(text: &str) -> Binding {
    flags::binding(text, |file| Path::new(file).exists())
}

/// The monads in which any proof of their logic can be run.
pub const MONADS: Choices<Monad> = &[
    ("ir", Monad::Interactive, "Learning from refuted guesses, which realizes EM1"),
    ("cont", Monad::Continuation, "Continuations, which realize every classical proof"),
];
