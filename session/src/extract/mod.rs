//! The program that a theorem's proof is, in System T′ or in another language.

mod definition;

use hae_emit::{Interface, emit};
pub use hae_emit::{Language, cargo_manifest};
use hae_eval::sort_rows;
use hae_extract::{Merge, Program};
use hae_kernel::{Expression, Parameter, Sort, Theorem};
use hae_optimise::{Options, Root, Table, optimise};
use hae_translate::Detail;

use crate::call::{Compiled, ParameterValues, Request};
pub use crate::translate::Monad;
use crate::{Failure, Session};

/// The text of a program, and the monad that it is in.
pub struct Extracted {
    pub text: String,
    pub monad: Monad,
}

/// The language of an emitted program, and what it is named after.
pub struct Target<'a> {
    pub language: Language,
    pub name: &'a str,
    pub max_depth: usize,
}

impl Session<'_> {
    /// The realizer in T′, optimised unless it is to be `raw`.
    pub fn extract_term(&self, request: &Request, monad: Option<Monad>, raw: bool) -> Result<Extracted, Failure> {
        let values = terms_of(&self.values_given(request)?);
        let (theorem, monad) = self.realizable(&request.theorem, &values, monad)?;
        let program = self.readable_program(monad);
        let instance = program.extract(&theorem, &values);
        let root = Root::Theorem(instance.map_err(|error| self.extraction_failure(error))?);
        let text = match raw {
            true => program.listing(&self.names())?,
            false => optimise(&program, root, Options::default())?.show(&program),
        };
        Ok(Extracted { text, monad })
    }

    /// A module, in which the parameters without a value become arguments.
    pub fn extract_module(
        &self,
        request: &Request,
        monad: Option<Monad>,
        target: &Target,
    ) -> Result<Extracted, Failure> {
        let theorem = &request.theorem;
        let parameters = self.values_given(request)?;
        let (realizable, monad) = self.realizable(theorem, &parameters.for_extraction(theorem), monad)?;
        let program = self.readable_program(monad);
        let instance = program.extract(&realizable, &parameters.for_extraction(&realizable));
        let root = Root::Theorem(instance.map_err(|error| self.extraction_failure(error))?);
        let (values, tables) = (&terms_of(&parameters), &tables_of(&parameters)?);
        let open = open_among(theorem.parameters(), &parameters);
        let options = Options { values, tables, ..Options::default() };
        Ok(Extracted { text: target.write(&program, root, options, Interface::Module(&open))?, monad })
    }

    /// The driver of a run, with its arguments left to the program's own command line.
    pub fn extract_main(&self, request: &Request, monad: Option<Monad>, target: &Target) -> Result<Extracted, Failure> {
        let call = self.read_call(&Request { monad, ..request.clone() }, false)?;
        let Compiled { program, driver, .. } =
            call.compile(self.readable_program(call.monad), false, Detail::Nothing)?;
        let (values, tables) = (&terms_of(&call.parameters), &tables_of(&call.parameters)?);
        // Under a false assumption, a recursion might not descend.
        let options =
            Options { values, tables, guard_recursion: call.unproved().next().is_some(), ..Options::default() };
        let binders: Vec<_> = call.signature.arguments().cloned().collect();
        let text = target.write(&program, Root::Driver(driver.main), options, Interface::Main(&binders))?;
        Ok(Extracted { text, monad: call.monad })
    }

    /// The theorem, translated if its monad is that of continuations, and the monad.
    pub(crate) fn realizable(
        &self,
        theorem: &Theorem,
        values: &[(Parameter, Expression)],
        asked: Option<Monad>,
    ) -> Result<(Theorem, Monad), Failure> {
        let monad = Monad::choose(asked, theorem.logic())?;
        let is_translated = monad == Monad::Continuation && theorem.uses_excluded_middle();
        Ok((if is_translated { self.translated_at(theorem, values)? } else { theorem.clone() }, monad))
    }

    fn readable_program(&self, monad: Monad) -> Program {
        let module = self.module.clone();
        self.program(Some(monad.of_realizer()), Merge::First, false)
            .naming(Box::new(move |theorem| module.abbreviations(theorem)))
    }
}

/// The function parameters that have no value.
fn open_among(parameters: &[Parameter], values: &ParameterValues) -> Vec<Parameter> {
    let has_value =
        |it: &Parameter| values.named.contains(it) || values.tables.iter().any(|(tabulated, _)| tabulated == it);
    parameters.iter().filter(|it| *it.result() != Sort::Prop && !has_value(it)).cloned().collect()
}

fn terms_of(parameters: &ParameterValues) -> Vec<(Parameter, Expression)> {
    parameters.named.iter().cloned().zip(parameters.terms.iter().cloned()).collect()
}

/// A table is written into the program, where it cannot lack a row.
fn tables_of(parameters: &ParameterValues) -> Result<Vec<Table>, Failure> {
    let mut tables = Vec::new();
    for (parameter, table) in &parameters.tables {
        let (name, domain, result) = (parameter.name(), parameter.domain(), parameter.result());
        if table.default_value().is_none() && !domain.is_empty() {
            let failure = Failure::usage(format!("an emitted program needs a value of `{name}` outside its table"));
            return Err(failure.help(format!("give one with `--default {name}=VALUE`")));
        }
        let mut rows: Vec<_> = table.rows().map(|(arguments, value)| (arguments.to_vec(), value.clone())).collect();
        sort_rows(&mut rows);
        let rows = rows.iter().map(|(arguments, value)| {
            (
                arguments.iter().zip(domain).map(|(it, sort)| it.to_expression(sort)).collect(),
                value.to_expression(result),
            )
        });
        let default = table.default_value().map_or_else(|| result.default_value(), |value| value.to_expression(result));
        tables.push(Table { parameter: parameter.clone(), rows: rows.collect(), default });
    }
    Ok(tables)
}

impl Target<'_> {
    fn write(&self, program: &Program, root: Root, options: Options, interface: Interface) -> Result<String, Failure> {
        let Target { language, name, max_depth } = *self;
        let request = hae_emit::Request { language, name, interface, max_depth };
        Ok(emit(program, optimise(program, root, options)?, &request)?)
    }
}
