//! A theorem with its arguments, parameters and hypotheses, as the command line gives them.
//!
//! `run`, `normalize`, `play` and `extract` all read these here, so that they agree.

mod failure;
mod hypotheses;
mod parameters;

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use hae_elab::Module;
use hae_eval::{Control, Fact, Value};
use hae_extract::driver::{self, Ask, Driver, Plan, Signature, Treatment};
use hae_extract::{Merge, Monad, Program};
use hae_kernel::{Budget, Expression, Formula, Limits, Sort, Theorem};
use hae_notation::{Names, Printer};
use hae_sequent::replace_variables;

pub use self::failure::{bug, of_extraction, of_kernel, of_optimiser, of_stop};
pub use self::hypotheses::{Hypothesis, HypothesisArguments, Support};
pub use self::parameters::{ParameterArguments, ParameterValues};
use crate::shell::{Context, Failure, interrupt, load, output};

#[derive(Args)]
pub struct CallArguments {
    /// The `.hae` file
    pub file: PathBuf,

    /// The name of the theorem
    pub theorem: String,

    /// A closed term for each leading `forall`, such as 42, 2^64, -7 or 'cons(1, nil)'
    #[arg(value_name = "ARG")]
    pub arguments: Vec<String>,

    #[command(flatten)]
    pub parameters: ParameterArguments,

    #[command(flatten)]
    pub hypotheses: HypothesisArguments,
}

pub struct Call {
    pub module: Arc<Module>,
    pub theorem: Theorem,
    /// That of the statement, with the formulas put for the `Prop` parameters.
    pub signature: Signature,
    /// One for each leading `forall`, or none if the program will be given them later.
    pub arguments: Vec<Expression>,
    pub parameters: ParameterValues,
    pub hypotheses: Vec<Hypothesis>,
    pub asks: Vec<Ask>,
    /// For the kernel's work, as opposed to the run's.
    pub limits: Limits,
}

/// A call as a term of T′.
pub struct Compiled {
    pub program: Program,
    pub driver: Driver,
}

/// Checks a file whose theorem is to be run. `--max-steps` is meant for the run, so it may only raise the checker's limit.
pub fn load_for_running(file: &std::path::Path, context: &Context) -> Result<(Arc<Module>, Limits), Failure> {
    let mut limits = context.limits.clone();
    limits.max_steps = limits.max_steps.map(|steps| steps.max(Limits::default().steps));
    let context = Context { limits, ..context.clone() };
    Ok((load::module(file, &context)?, context.limits.of_kernel()))
}

impl Call {
    /// `asks` are the texts of the challenges, each `V,V,…`.
    pub fn prepare(call: &CallArguments, asks: &[String], context: &Context) -> Result<Call, Failure> {
        Call::read(call, true, asks, context)
    }

    /// Without `needs_arguments`, the arguments may be left out, as for a program that reads them when it starts.
    pub fn read(
        call: &CallArguments,
        needs_arguments: bool,
        asks: &[String],
        context: &Context,
    ) -> Result<Call, Failure> {
        let (module, limits) = load_for_running(&call.file, context)?;
        let theorem = load::theorem(&module, &call.theorem)?;
        let given =
            call.hypotheses.given.iter().map(|name| load::theorem(&module, name)).collect::<Result<Vec<_>, _>>()?;

        let mut reader = call.parameters.reader(&module, context, limits)?;
        for parameter in [&theorem].into_iter().chain(&given).flat_map(Theorem::parameters) {
            reader.require(parameter)?;
        }
        let budget = &mut Budget::new(limits);
        let statement = reader.values().statement_of(&theorem, budget).map_err(of_kernel)?;
        let signature = Signature::of(&statement, budget).map_err(of_kernel)?;
        if needs_arguments || !call.arguments.is_empty() {
            expect_arguments(&theorem, &signature, &call.arguments, &module)?;
        }
        let arguments = (1..).zip(&call.arguments).zip(signature.arguments()).map(|((number, text), binder)| {
            Ok(module.expression(&format!("<argument {number}>"), text.trim(), Some(&binder.sort))?)
        });
        let arguments = arguments.collect::<Result<Vec<_>, Failure>>()?;
        let asks = asks.iter().map(|text| read_ask(&module, text)).collect::<Result<Vec<_>, _>>()?;
        for term in arguments.iter().chain(asks.iter().flat_map(|ask| ask.0.iter().flatten())) {
            reader.require_those_of(term)?;
        }
        let parameters = reader.finish(&theorem)?;

        let mut prepared =
            Call { module, theorem, signature, arguments, parameters, hypotheses: Vec::new(), asks, limits };
        prepared.hypotheses = prepared.support_hypotheses(&given, call.hypotheses.search)?;
        Ok(prepared)
    }

    /// Refuses a term that is read after the call, if it needs a parameter that the call gave no value.
    pub fn expect_values(&self, term: &Expression) -> Result<(), Failure> {
        term.fold(
            |part, _| (!part.has_parameter()).then_some(()),
            |part, _, _| match part.head() {
                hae_kernel::Head::Parameter(it) if self.parameters.meanings.get(it).is_none() => {
                    let (name, theorem) = (it.name(), self.theorem.name());
                    Err(Failure::usage(format!(
                        "the parameter `{name}` has no value here: `{theorem}` does not use it"
                    )))
                }
                _ => Ok(()),
            },
        )
    }

    pub fn uses_excluded_middle(&self) -> bool {
        let is_classical =
            |it: &Hypothesis| matches!(&it.support, Support::Given(theorem, _) if theorem.uses_excluded_middle());
        self.theorem.uses_excluded_middle() || self.hypotheses.iter().any(is_classical)
    }

    /// Extracts the realizers, and builds the driver. An `observed` program tells of its guesses and lemmas.
    pub fn compile(&self, merge: Merge, observed: bool) -> Result<Compiled, Failure> {
        let monad = if self.uses_excluded_middle() { Monad::Interactive } else { Monad::Identity };
        self.compile_in(monad, merge, observed)
    }

    pub fn compile_in(&self, monad: Monad, merge: Merge, observed: bool) -> Result<Compiled, Failure> {
        let program = Program::new(monad, merge).with_limits(self.limits).observed(observed);
        let failure = |error| of_extraction(error, &self.module);
        let extract = |theorem| program.extract(theorem, &self.parameters.for_extraction(theorem)).map_err(failure);
        let mut treatments = Vec::new();
        for hypothesis in &self.hypotheses {
            treatments.push(match &hypothesis.support {
                Support::Evaluated => Treatment::Evaluate,
                Support::Assumed => Treatment::Assume,
                Support::Given(theorem, terms) => Treatment::Given(extract(theorem)?, terms.clone()),
                Support::Searched(bound) => Treatment::Search(Expression::natural(*bound)),
            });
        }
        let plan = Plan {
            realizer: extract(&self.theorem)?,
            signature: self.signature.clone(),
            treatments,
            asks: self.asks.clone(),
        };
        let driver = driver::build(&program, &plan, &self.arguments).map_err(failure)?;
        Ok(Compiled { program, driver })
    }

    /// A formula of the signature, with the arguments in it.
    pub fn at_arguments(&self, formula: &Formula) -> Formula {
        replace_variables(formula, |level, sort| {
            self.arguments.get(level).cloned().unwrap_or_else(|| Expression::variable(level, sort.clone()))
        })
    }

    /// A formula of the signature, or a closed one, in the names of the file.
    pub fn show(&self, formula: &Formula) -> String {
        let variables: Vec<_> = self.signature.arguments().cloned().collect();
        Printer::new(&self.module.names(), &variables).print(&self.at_arguments(formula))
    }

    pub fn show_claim(&self, program: &Program, fact: &Fact) -> String {
        Printer::new(&self.module.names(), &[]).print(&fact.formula(program))
    }

    pub fn show_value(&self, value: &Value, control: &Control) -> Result<String, Failure> {
        show_value(value, &self.module, control)
    }
}

/// Shared subtrees can make the text vast, so this heeds Ctrl-C and the memory limit.
pub fn show_value(value: &Value, module: &Module, control: &Control) -> Result<String, Failure> {
    struct Interruptible<'a>(String, &'a Control);
    impl std::fmt::Write for Interruptible<'_> {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            self.0.push_str(text);
            let is_stopped = self.0.len() > 1 << 20 && self.1.interrupt.load(std::sync::atomic::Ordering::Relaxed);
            if is_stopped { Err(std::fmt::Error) } else { Ok(()) }
        }
    }
    expect_printable(value.size(), control.limits.max_memory)?;
    let (mut text, names) = (Interruptible(String::new(), control), module.names());
    value.write(&mut text, |data, index| names.constructor(data, index)).map_err(|_| interrupt::failure())?;
    Ok(text.0)
}

/// Refuses at once a value of `size` nodes whose text cannot fit. Each node takes a letter and some punctuation.
pub fn expect_printable(size: u64, max_memory: u64) -> Result<(), Failure> {
    if size.saturating_mul(2) <= max_memory {
        return Ok(());
    }
    let message = format!("a value with at least {size} parts is too long to print; `--max-memory` raises the limit");
    Err(Failure::limit("memory-limit", message))
}

/// The limits of a run. From now on, Ctrl-C and the memory limit stop it in good order.
pub fn control(context: &Context, max_backtracks: Option<u64>) -> Control {
    let limits = hae_eval::Limits {
        max_steps: context.limits.max_steps,
        max_backtracks,
        max_bits: context.limits.of_kernel().number_bits as u64,
        max_memory: context.limits.max_memory.0,
    };
    Control { interrupt: interrupt::catch(), ..Control::new(limits) }
}

fn expect_arguments(
    theorem: &Theorem,
    signature: &Signature,
    given: &[String],
    module: &Module,
) -> Result<(), Failure> {
    let needed: Vec<_> = signature.arguments().map(|binder| format!("{}: {}", binder.name, binder.sort)).collect();
    if needed.len() == given.len() {
        return Ok(());
    }
    let list = if needed.is_empty() { String::new() } else { format!(" ({})", needed.join(", ")) };
    let (name, count) = (theorem.name(), output::counted(needed.len(), "argument"));
    let statement = Printer::new(&module.names(), &[]).brief(theorem.statement());
    Err(Failure::usage(format!("`{name}` takes {count}{list}, but was given {}", given.len()))
        .note(format!("{name} : {statement}")))
}

/// Reads `V,V,…`. Which `forall` a value meets is known only in the run, so a numeral is read as a `Nat` and as an `Int`.
pub fn read_ask(module: &Module, text: &str) -> Result<Ask, Failure> {
    if text.trim().is_empty() {
        return Ok(Ask::default());
    }
    let readings = |value: &String| {
        let plain = module.expression("<ask>", value, None)?;
        if *plain.sort() == Sort::Prop {
            return Err(Failure::input(
                "unfit-ask",
                format!("`{value}` in `--ask` is a formula, but a challenge is a term"),
            ));
        }
        let integer = (*plain.sort() == Sort::Nat).then(|| module.expression("<ask>", value, Some(&Sort::Int)).ok());
        Ok([plain].into_iter().chain(integer.flatten()).collect())
    };
    Ok(Ask(module.expressions("<ask>", text.trim())?.iter().map(readings).collect::<Result<_, _>>()?))
}
