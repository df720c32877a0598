//! The program that a `def` is.

use hae_elab::Meaning;
use hae_emit::Interface;
use hae_extract::driver;
use hae_kernel::{Expression, Head, Parameter};
use hae_optimise::{Options, Root, optimise};
use hae_package::Generic;

use super::{Extracted, Target, open_among, tables_of, terms_of};
use crate::call::{Bindings, Reader};
use crate::{Failure, Session};

impl Session<'_> {
    /// Whether `name` means a declaration that is no theorem.
    pub fn names_another_kind(&self, name: &str) -> bool {
        self.module.lookup(name).is_ok_and(|declaration| declaration.theorem().is_none())
    }

    /// With no target, it is in the optimiser's own form. With `is_main`, it is a whole program that prints its value.
    pub fn extract_definition(
        &self,
        name: &str,
        bindings: &Bindings,
        target: Option<&Target>,
        is_main: bool,
    ) -> Result<Extracted, Failure> {
        let definition = match self.module.lookup(name).map(|declaration| (declaration, declaration.meaning())) {
            Ok((declaration, Some(Meaning::Definition(definition)))) if !definition.is_predicate() => {
                self.definition_at_its_sorts(declaration, definition, bindings)?
            }
            _ => {
                let failure = Failure::call("unknown-theorem", format!("`{name}` is not a theorem or a `def`"));
                return Err(failure.in_file(&self.module.source().name));
            }
        };
        let mut reader = Reader::new(self, bindings)?;
        let mut needed = definition.parameters().iter().filter(|it| is_main || bindings.get(it.name()).is_some());
        needed.try_for_each(|parameter| reader.require(parameter))?;
        let parameters = reader.finish(name, definition.sort_variables(), definition.parameters())?;

        let (program, values) = (self.readable_program(super::Monad::Identity), &terms_of(&parameters));
        let Some(target) = target else {
            let module = optimise(&program, Root::Definition(&definition), Options { values, ..Options::default() })?;
            return Ok(plain(module.show(&program)));
        };
        let options = Options { values, tables: &tables_of(&parameters)?, ..Options::default() };
        if !is_main {
            let open = open_among(definition.parameters(), &parameters);
            return target.write(&program, Root::Definition(&definition), options, Interface::Module(&open)).map(plain);
        }
        let binders = definition.arguments();
        let arguments = (0..).zip(binders).map(|(level, binder)| Expression::variable(level, binder.sort.clone()));
        let parts = definition.parameters().iter().map(Parameter::as_value).chain(arguments);
        let main = driver::evaluating(&program, binders, Expression::new(Head::Call(definition.clone()), parts));
        let main = main.map_err(|error| self.extraction_failure(error))?;
        target.write(&program, Root::Driver(main), options, Interface::Main(binders)).map(plain)
    }
}

fn plain(text: String) -> Extracted {
    Extracted { text, monad: super::Monad::Identity }
}
