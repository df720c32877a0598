//! Finding a theorem's witnesses by reducing its derivation, with no realizer.

mod account;
mod instance;

use hae_eval::{Knowledge, Outcome};
use hae_kernel::Theorem;
use hae_normalize::{Error, Observer, Step, normalize};
pub use hae_normalize::{Options, Strategy, WitnessReduction};
use hae_package::Generic;

use self::account::Account;
pub use self::account::{Normalised, Trace};
use self::instance::Instance;
use crate::call::Request;
use crate::export::Style;
use crate::run::{self, Run};
use crate::tables::Tables;
use crate::{Failure, Session, Status};

/// A picture of the derivation after each step.
#[derive(Clone, Copy)]
pub struct Pictures {
    pub style: Style,
    pub max_steps: u64,
}

impl<'h> Session<'h> {
    /// The request to reduce a generic theorem for arbitrary sorts. One of the library's is taken at `Nat` instead.
    pub fn at_any_sorts(&self, theorem: Theorem) -> Option<Request> {
        let is_in_library = self.module.declaration_of(&theorem)?.module().is_in_library();
        (theorem.is_generic() && !is_in_library).then(|| Request::new(theorem))
    }

    /// Of the `options`, those that the session and the request decide are not read.
    pub fn normalize(
        &self,
        request: &Request,
        options: Options,
        trace: Option<Trace<'_>>,
        pictures: Option<Pictures>,
    ) -> Result<Normalised<'h>, Failure> {
        // With nothing given for them, the leading quantifiers and hypotheses stay in the statement.
        let gives_nothing = request.arguments.is_empty() && request.given.is_empty() && request.search.is_none();
        let reduce =
            |instance| self.reduce(instance, Options { search: request.search, ..options.clone() }, trace, pictures);
        if options.strategy == Strategy::Full && gives_nothing {
            return reduce(Instance::open(self, request)?);
        }
        let call = self.call(request)?;
        let tables = Tables::define(&call.parameters, self.limits.kernel)?;
        let missing_row = match Instance::closed(&call, tables.clone()).and_then(reduce) {
            Err(failure) if failure.problems.iter().any(|problem| problem.code == "table") => failure,
            outcome => return outcome,
        };

        // A run asks only for the rows that the answer needs. If it ends, its answer is right whatever the others hold.
        let run = Run::within_other_work(&call, run::Options::default())?;
        let Outcome { status: hae_eval::Status::Final, answer, .. } = run.learn(&mut Knowledge::default()).outcome?
        else {
            return Err(missing_row);
        };
        if let Some(Trace::Live(print)) = trace {
            print("A table lacks a row that the answer does not need. Starting again, with any value there.\n")?;
        }
        match Instance::closed(&call, tables.filled()).and_then(reduce) {
            Ok(normal) if normal.gives(&answer) => Ok(normal),
            Err(failure) if failure.status != Status::Input => Err(failure),
            // The values that were put in have had a say.
            _ => Err(missing_row),
        }
    }

    fn reduce(
        &self,
        instance: Instance,
        options: Options,
        trace: Option<Trace<'_>>,
        pictures: Option<Pictures>,
    ) -> Result<Normalised<'h>, Failure> {
        let options = Options {
            // What is drawn is the derivation that the kernel has checked.
            check_steps: options.check_steps || pictures.is_some(),
            assumed: instance.assumed,
            max_steps: self.limits.steps.unwrap_or(options.max_steps),
            limits: self.limits.kernel,
            domain: instance.tables.domain(),
            ..options
        };
        pictures.iter().try_for_each(|pictures| expect_few_steps(&instance, &options, pictures.max_steps))?;

        let (names, is_traced) = (self.names(), trace.is_some());
        let mut account = Account::new(self, &instance.theorem, &names, trace, pictures.map(|it| it.style))?;
        let mut observe = |step: &Step| account.step(step);
        let observer = (is_traced || pictures.is_some()).then_some(&mut observe as Observer);
        let reduce = || normalize(&instance.theorem, &options, observer);
        let result = if is_traced { reduce() } else { self.host.watch(|| "reducing".to_owned(), reduce) };
        account.close(result.map_err(|error| self.reduction_failure(error)))
    }

    fn reduction_failure(&self, error: Error) -> Failure {
        let message = error.describe(|formula| self.brief(formula));
        match error {
            Error::OutOfReach(_) => Failure::input("out-of-reach", message)
                .note(
                    "the Witness Extraction theorem needs an answer that can be evaluated once its witnesses are known",
                )
                .help("`hae run --ask` gives provisional witnesses, and `--full` the normal form, which may keep `em`"),
            Error::Stuck(_) => Failure::input("out-of-reach", message),
            Error::Unsearchable(_) => Failure::call("missing-given", message).help("prove it with `--given THEOREM`"),
            Error::FalseAssumption(_) => Failure::input("false-hypothesis", message),
            Error::Undefined(_) => Failure::input("table", message),
            Error::NotFound(_) => Failure::beyond("search-limit", message, "--search"),
            Error::StepLimit(_) => Failure::beyond("step-limit", message, "--max-steps"),
            Error::SizeLimit(_) => Failure::beyond("inference-limit", message, "--max-inferences"),
            Error::CheckLimit(_) => Failure::beyond("inference-limit", message, "--max-checked"),
            Error::Evaluation(_, error) | Error::Kernel(error) => error.into(),
            Error::NoDerivation(_) | Error::Rejected(..) => Failure::new(Status::Bug, "internal", message),
        }
    }
}

/// Counts the steps first, which is quick, so that a refusal does not wait for a thousand pictures.
fn expect_few_steps(instance: &Instance, options: &Options, most: u64) -> Result<(), Failure> {
    let counting = Options { check_steps: false, max_steps: most, ..options.clone() };
    if most < options.max_steps && matches!(normalize(&instance.theorem, &counting, None), Err(Error::StepLimit(_))) {
        let need = format!("`--latex` would draw more than {most} steps");
        return Err(Failure::beyond("step-limit", need, "--max-drawn-steps"));
    }
    Ok(())
}
