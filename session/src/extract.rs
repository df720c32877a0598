//! The program that a theorem's proof is, in System T′ or in another language.

use hae_emit::{Interface, emit};
pub use hae_emit::{Language, cargo_manifest};
pub use hae_extract::Monad;
use hae_extract::{Merge, Program};
use hae_kernel::{Expression, Parameter, Sort};
use hae_optimise::{Options, Root, optimise};

use crate::call::{Compiled, ParameterValues, Request};
use crate::tables::Tables;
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
        let theorem = &request.theorem;
        let ParameterValues { named, terms, .. } = self.values_given(request)?;
        let program = self.program(monad, Merge::First, theorem.uses_excluded_middle());
        let instance = program.extract(theorem, &Vec::from_iter(named.into_iter().zip(terms)));
        let root = Root::Theorem(instance.map_err(|error| self.extraction_failure(error))?);
        let text = match raw {
            true => program.listing(&self.module.names())?,
            false => optimise(&program, root, Options::default())?.show(&program),
        };
        Ok(Extracted { text, monad: program.monad() })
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
        let program = self.program(monad, Merge::First, theorem.uses_excluded_middle());
        let instance = program.extract(theorem, &parameters.for_extraction(theorem));
        let root = Root::Theorem(instance.map_err(|error| self.extraction_failure(error))?);
        let values = &self.closed_values(&parameters)?;
        let is_open = |it: &&Parameter| *it.result() != Sort::Prop && values.iter().all(|(fixed, _)| fixed != *it);
        let open: Vec<_> = theorem.parameters().iter().filter(is_open).cloned().collect();
        target.write(&program, root, Options { values, ..Options::default() }, Interface::Module(&open))
    }

    /// The driver of a run, with its arguments left to the program's own command line.
    pub fn extract_main(&self, request: &Request, monad: Option<Monad>, target: &Target) -> Result<Extracted, Failure> {
        let call = self.read_call(request, false)?;
        let Compiled { program, driver } = call.compile(monad, Merge::First, false)?;
        let values = &self.closed_values(&call.parameters)?;
        // Under a false assumption, a recursion might not descend.
        let options = Options { values, guard_recursion: call.unproved().next().is_some(), ..Options::default() };
        let binders: Vec<_> = call.signature.arguments().cloned().collect();
        target.write(&program, Root::Driver(driver.main), options, Interface::Main(&binders))
    }

    /// A value for each parameter that has one. A table is written into the program, where it cannot lack a row.
    fn closed_values(&self, parameters: &ParameterValues) -> Result<Vec<(Parameter, Expression)>, Failure> {
        let mut tables = parameters.tables.iter();
        if let Some((partial, _)) =
            tables.find(|(it, table)| table.default_value().is_none() && !it.domain().is_empty())
        {
            let name = partial.name();
            let failure = Failure::usage(format!("an emitted program needs a value of `{name}` outside its table"));
            return Err(failure.help(format!("give one with `--default {name}=VALUE`")));
        }
        let tables = Tables::define(parameters, self.limits.kernel)?;
        let terms = parameters.terms.iter().map(|term| tables.substitute(term)).collect::<Result<Vec<_>, _>>()?;
        Ok(parameters
            .named
            .iter()
            .cloned()
            .zip(terms)
            .chain(tables.parameters.into_iter().zip(tables.values))
            .collect())
    }
}

impl Target<'_> {
    fn write(
        &self,
        program: &Program,
        root: Root,
        options: Options,
        interface: Interface,
    ) -> Result<Extracted, Failure> {
        let Target { language, name, max_depth } = *self;
        let request = hae_emit::Request { language, name, interface, max_depth };
        Ok(Extracted { text: emit(program, optimise(program, root, options)?, &request)?, monad: program.monad() })
    }
}
