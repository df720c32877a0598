//! A checked file, with the limits and the host under which it is put to work.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use hae_elab::{Expected, Module};
use hae_eval::{Control, Limit, Stop, Value};
use hae_extract::{ExtractError, Merge, Monad, Place, Program};
use hae_kernel::{Budget, Expression, Formula, Name, Sort, Theorem};
use hae_notation::{Bracketed, Lists, Names, Printer};

use crate::{Failure, Host, Limits, Problem, Status};

#[derive(Clone)]
pub struct Session<'h> {
    /// It has no error.
    pub module: Arc<Module>,
    pub limits: Limits,
    pub host: &'h dyn Host,
}

impl Session<'_> {
    /// The theorem that `name` or `stem::name` means at the end of the file.
    pub fn theorem(&self, name: &str) -> Result<Theorem, Failure> {
        let file = &self.module.source().name;
        let unknown = |message, help: Option<String>| {
            Failure::call("unknown-theorem", message).in_file(file).help(help.unwrap_or_else(|| self.some_theorems()))
        };
        let found =
            self.module.lookup(name).map_err(|it| unknown(format!("`{file}` has no theorem `{name}`"), it.help));
        found?.theorem().cloned().ok_or_else(|| unknown(format!("`{name}` is not a theorem"), None))
    }

    fn some_theorems(&self) -> String {
        const MOST: usize = 12;
        let names: Vec<_> = self.module.theorems().take(MOST + 1).map(|(it, _)| format!("`{}`", it.name())).collect();
        match names.len() {
            0 => "the file has no theorem of its own".to_owned(),
            1..=MOST => format!("the file's theorems are {}", names.join(", ")),
            _ => "`hae check --list` shows the file's theorems".to_owned(),
        }
    }

    /// A term or formula that the user has given. `origin` is what messages call it.
    pub(crate) fn read(&self, origin: &str, text: &str, expected: Expected) -> Result<Expression, Failure> {
        let (expression, warnings) = self.module.read(origin, text, expected)?;
        self.host.warn(warnings.iter().map(Problem::from).collect())?;
        Ok(expression)
    }

    /// The names of the file, with lists as the host wants them in results.
    pub(crate) fn names(&self) -> impl Names + '_ {
        Bracketed(self.module.names(), self.host.wants_brackets())
    }

    pub(crate) fn show_sort(&self, sort: &Sort) -> Name {
        Printer::new(&self.names(), &[]).sort(sort)
    }

    /// A closed formula, in the names of the file.
    pub fn print(&self, formula: &Formula) -> String {
        Printer::new(&self.names(), &[]).print(formula)
    }

    /// The same for a message, which cuts it short.
    pub(crate) fn brief(&self, formula: &Formula) -> String {
        Printer::new(&self.names(), &[]).brief(formula)
    }

    /// For the kernel's work, as opposed to a run's.
    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.limits.kernel)
    }

    /// An empty program. Unless a monad is chosen, it has the simplest that will do.
    pub(crate) fn program(&self, monad: Option<Monad>, merge: Merge, is_classical: bool) -> Program {
        let simplest = if is_classical { Monad::Interactive } else { Monad::Identity };
        Program::new(monad.unwrap_or(simplest), merge).with_limits(self.limits.kernel)
    }

    /// The limits of a run. From now on, the host can stop it in good order.
    pub(crate) fn control(&self, max_backtracks: Option<u64>) -> Control {
        Control { interrupt: self.host.stop_flag(), ..Control::new(self.run_limits(max_backtracks)) }
    }

    pub(crate) fn run_limits(&self, max_backtracks: Option<u64>) -> hae_eval::Limits {
        let Limits { steps, kernel, memory, .. } = self.limits;
        hae_eval::Limits { max_steps: steps, max_backtracks, max_bits: kernel.number_bits as u64, max_memory: memory }
    }

    /// Shared subtrees can make the text vast, so this heeds the host and the memory limit.
    pub(crate) fn show_value(&self, value: &Value, control: &Control) -> Result<String, Failure> {
        struct Interruptible<'a>(String, &'a Control);
        impl fmt::Write for Interruptible<'_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.push_str(text);
                if self.0.len() > 1 << 20 && self.1.interrupt.load(Relaxed) { Err(fmt::Error) } else { Ok(()) }
            }
        }
        self.expect_printable(value.size())?;
        let mut text = Interruptible(String::new(), control);
        write_value(value, &self.names(), &mut text).map_err(|_| self.host.interruption())?;
        Ok(text.0)
    }

    /// Refuses at once a value of `size` nodes whose text cannot fit. Each node takes a letter and some punctuation.
    pub(crate) fn expect_printable(&self, size: u64) -> Result<(), Failure> {
        if size.saturating_mul(2) <= self.limits.memory {
            return Ok(());
        }
        Err(Failure::beyond(
            "memory-limit",
            format!("a value with at least {size} parts is too long to print"),
            "--max-memory",
        ))
    }

    pub(crate) fn extraction_failure(&self, error: ExtractError) -> Failure {
        let message = error.to_string();
        match error {
            ExtractError::NeedsMonad(place) | ExtractError::Unhandled(place) | ExtractError::Escapes(place) => {
                let problem = self.located(Problem::new("monad", message), &place);
                Failure::of(Status::Input, vec![problem]).help("`--monad ir` realizes every use of `em`")
            }
            ExtractError::NotSearchable(formula, variables) => {
                let part = Printer::new(&self.module.names(), &variables).brief(&formula);
                Failure::call("missing-given", format!("`--search` cannot realize this part of a hypothesis: {part}"))
                    .note("it finds only witnesses of the sort `Nat`, and only where evaluation can confirm them")
                    .help("name a theorem that proves the hypothesis with `--given THEOREM`")
            }
            ExtractError::Kernel(error) => error.into(),
            ExtractError::NoDerivation(_) | ExtractError::IllTyped(_) => Failure::bug(message),
        }
    }

    pub(crate) fn located(&self, problem: Problem, place: &Place) -> Problem {
        match self.module.place(&place.theorem, place.mark) {
            Some((source, span)) => problem.located(&source, span, None),
            None => problem,
        }
    }

    /// Why an engine stopped, where no call explains it further.
    pub(crate) fn stop_failure(&self, stop: Stop, control: &Control) -> Failure {
        let hae_eval::Limits { max_steps, max_backtracks, max_bits, max_memory } = control.limits;
        let (code, subject, most, unit, flag) = match stop {
            Stop::Limit(Limit::Steps) => ("step-limit", "the run", max_steps, "steps", "--max-steps"),
            Stop::Limit(Limit::Backtracks) => {
                ("backtrack-limit", "the run", max_backtracks, "backtracks", "--max-backtracks")
            }
            Stop::Limit(Limit::Bits) => ("number-limit", "a number", Some(max_bits), "bits", "--max-number-bits"),
            Stop::Limit(Limit::Memory) => ("memory-limit", "the run", Some(max_memory), "bytes", "--max-memory"),
            Stop::Parameter(message) => return Failure::input("table", message),
            Stop::Interrupted => return self.host.interruption(),
            Stop::Signalled(..) => return Failure::bug("a signal was not handled"),
            Stop::Bug(cause) => return Failure::bug(cause),
        };
        Failure::beyond(code, format!("{subject} needs more than {} {unit}", most.unwrap_or(0)), flag)
    }
}

/// Writes a value as a term in these names.
pub(crate) fn write_value(value: &Value, names: &dyn Names, out: &mut dyn fmt::Write) -> fmt::Result {
    let in_brackets = |data: &_| names.wants_brackets() && Lists::of(names, data).is_some();
    value.write_with_brackets(out, |data, index| names.constructor(data, index), in_brackets)
}
