//! A theorem with its arguments, parameters and hypotheses.
//!
//! Running, normalising, playing and emitting a whole program all read these here, so that they agree.

mod asks;
mod counterfunctions;
pub mod flags;
mod hypotheses;
mod learned;
mod parameters;
mod request;
mod sorts;
mod stops;
mod translated;

use hae_elab::Expected;
use hae_eval::{Choice, Fact};
use hae_extract::Program;
use hae_extract::driver::{self, Ask, Driver, Plan, Series, Signature, Treatment};
use hae_kernel::{Expression, Formula, Theorem};
use hae_notation::{Names, Printer};
use hae_package::Generic;
use hae_sequent::replace_variables;
pub use hae_table::DecimalMark;
use hae_translate::Detail;

use self::hypotheses::Hypothesis;
pub(crate) use self::hypotheses::Support;
use self::learned::Learned;
pub use self::parameters::survey;
pub(crate) use self::parameters::{ParameterValues, Reader, parameters_of};
pub use self::request::{Binding, Bindings, Closure, Request};
use crate::translate::Monad;
use crate::{Failure, Session, counted};

pub struct Call<'h> {
    pub(crate) session: Session<'h>,
    pub(crate) theorem: Theorem,
    /// That of the statement, with the formulas put for the `Prop` parameters.
    pub(crate) signature: Signature,
    /// One for each leading `forall`, or none if the program will be given them later.
    pub(crate) arguments: Vec<Expression>,
    pub(crate) bindings: Bindings,
    pub(crate) parameters: ParameterValues,
    pub(crate) hypotheses: Vec<Hypothesis>,
    pub(crate) asks: Vec<Ask>,
    pub(crate) series: Option<Series>,
    pub(crate) learned: Option<Learned>,
    pub(crate) monad: Monad,
}

/// A call as a term of T′.
pub(crate) struct Compiled {
    pub program: Program,
    pub driver: Driver,
    /// If a parameter is learned, this makes the asks, and the driver none.
    pub choice: Option<Choice>,
}

impl<'h> Session<'h> {
    pub fn call(&self, request: &Request) -> Result<Call<'h>, Failure> {
        self.read_call(request, true)
    }

    /// Without `needs_arguments`, the arguments may be left out, as for a program that reads them when it starts.
    pub(crate) fn read_call(&self, request: &Request, needs_arguments: bool) -> Result<Call<'h>, Failure> {
        let theorem = request.theorem.clone();
        let given = request.given.iter().map(|name| self.given_theorem(name, &theorem, &request.parameters));
        let given = given.collect::<Result<Vec<_>, _>>()?;

        let (learned, bindings) = request.with_learned()?;
        let mut reader = Reader::new(self, &bindings)?;
        [&theorem].into_iter().chain(&given).flat_map(Theorem::parameters).try_for_each(|it| reader.require(it))?;
        let budget = &mut self.budget();
        let signature = Signature::of(&reader.values().statement_of(&theorem, budget)?, budget)?;
        if needs_arguments || !request.arguments.is_empty() {
            self.expect_arguments(&theorem, &signature, request.arguments.len())?;
        }
        let arguments = (1..).zip(&request.arguments).zip(signature.arguments()).map(|((number, text), binder)| {
            self.read(&format!("<argument {number}>"), text.trim(), Expected::Term(&binder.sort))
        });
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        let learned = learned.map(|function| self.learned(function, &signature)).transpose()?;
        let challenged = learned.as_ref().map_or(&signature.answer, |learned| &learned.answer);
        let asks = request.asks.iter().map(|text| self.read_ask(text, challenged));
        let mut asks = asks.collect::<Result<Vec<_>, _>>()?;
        for term in arguments.iter().chain(asks.iter().flat_map(|ask| ask.0.iter().flatten())) {
            reader.require_those_of(term)?;
        }
        let variables: Vec<_> =
            [&theorem].into_iter().chain(&given).flat_map(Generic::sort_variables).cloned().collect();
        let mut parameters = reader.finish(theorem.name(), &variables, theorem.parameters())?;
        for closure in &request.counterfunctions {
            asks.push(self.closure_as_ask(closure, challenged, &mut parameters.meanings)?);
        }

        let call = Call {
            session: self.clone(),
            theorem,
            signature,
            arguments,
            bindings,
            parameters,
            hypotheses: Vec::new(),
            asks,
            series: None,
            learned,
            monad: Monad::Identity,
        };
        let call = Call { hypotheses: call.support_hypotheses(&given, request.search)?, ..call };
        Ok(Call { monad: Monad::choose(request.monad, call.logic())?, ..call })
    }

    pub(crate) fn expect_arguments(
        &self,
        theorem: &Theorem,
        signature: &Signature,
        given: usize,
    ) -> Result<(), Failure> {
        let needed = signature.arguments().map(|binder| format!("{}: {}", binder.name, self.show_sort(&binder.sort)));
        let needed: Vec<_> = needed.collect();
        if needed.len() == given {
            return Ok(());
        }
        let list = if needed.is_empty() { String::new() } else { format!(" ({})", needed.join(", ")) };
        let (name, count) = (theorem.name(), counted(needed.len(), "argument"));
        Err(Failure::usage(format!("`{name}` takes {count}{list}, but was given {given}"))
            .note(format!("{name} : {}", self.brief(theorem.statement()))))
    }
}

impl Call<'_> {
    /// Refuses a term that is read after the call, if it needs a parameter that the call gave no value.
    pub(crate) fn expect_values(&self, term: &Expression) -> Result<(), Failure> {
        let Some(missing) = parameters_of(term).into_iter().find(|it| self.parameters.meanings.get(it).is_none())
        else {
            return Ok(());
        };
        let (name, theorem) = (missing.name(), self.theorem.name());
        Err(Failure::usage(format!("the parameter `{name}` has no value here: `{theorem}` does not use it")))
    }

    /// Extracts the realizers into `program`, and builds the driver. With `tests_all`, its walk skips no instance.
    /// A translated program tells its changes of mind in such `detail`.
    pub(crate) fn compile(&self, program: Program, tests_all: bool, detail: Detail) -> Result<Compiled, Failure> {
        let failure = |error| self.session.extraction_failure(error);
        let extract = |theorem| program.extract(theorem, &self.parameters.for_extraction(theorem)).map_err(failure);
        let mut treatments = Vec::new();
        for hypothesis in &self.hypotheses {
            treatments.push(match &hypothesis.support {
                Support::Evaluated => Treatment::Evaluate,
                Support::Assumed => Treatment::Assume,
                Support::Given(..) if self.is_translated() => continue,
                Support::Given(theorem, terms) => Treatment::Given(extract(theorem)?, terms.clone()),
                Support::Searched(bound) => Treatment::Search(Expression::natural(*bound)),
            });
        }
        let choice = self.learned.as_ref().map(|learned| self.choice(learned, &program)).transpose()?;
        let mut asks = if choice.is_some() { Vec::new() } else { self.asks.clone() };
        let (realizer, signature, always_walks) = if self.is_translated() {
            let (corollary, budget) = (self.corollary(&std::mem::take(&mut asks), detail)?, &mut self.session.budget());
            let may_be_open = hae_translate::obstacle(corollary.statement(), budget)?.is_some();
            (
                program.extract(&corollary, &[]).map_err(failure)?,
                Signature::of(corollary.statement(), budget)?,
                may_be_open,
            )
        } else {
            (extract(&self.theorem)?, self.signature.clone(), false)
        };
        let most_instances = (!tests_all && choice.is_none()).then_some(driver::MOST_INSTANCES);
        let driver = driver::build(
            &program,
            &Plan { realizer, signature, treatments, asks, series: self.series.clone(), most_instances, always_walks },
            &self.arguments,
        );
        Ok(Compiled { driver: driver.map_err(failure)?, program, choice })
    }

    /// A formula of the signature, with the arguments in it.
    pub(crate) fn at_arguments(&self, formula: &Formula) -> Formula {
        replace_variables(formula, |level, sort| {
            self.arguments.get(level).cloned().unwrap_or_else(|| Expression::variable(level, sort.clone()))
        })
    }

    /// A formula of the signature, or a closed one, in the names of the file.
    pub(crate) fn show(&self, formula: &Formula) -> String {
        self.show_in(&self.session.names(), formula)
    }

    pub(crate) fn show_in(&self, names: &dyn Names, formula: &Formula) -> String {
        let variables: Vec<_> = self.signature.arguments().cloned().collect();
        Printer::new(names, &variables).print(&self.at_arguments(formula))
    }

    pub(crate) fn show_claim(&self, program: &Program, fact: &Fact) -> String {
        self.session.print(&fact.formula(program))
    }
}
