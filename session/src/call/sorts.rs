//! The sorts at which a generic theorem is run, or a definition extracted.

use hae_elab::Declaration;
use hae_kernel::{Definition, Expression, Sort, Theorem};
use hae_package::{Generic, Substitution, instance};

use super::request::{Binding, Bindings, Request};
use crate::{Failure, Problem, Session};

impl Session<'_> {
    /// The same request, with its theorem at the sorts that its arguments and parameters determine.
    pub fn at_its_sorts(&self, request: Request) -> Result<Request, Failure> {
        let Request { theorem, arguments, parameters, .. } = &request;
        let sorts = self.sorts_for(theorem, arguments, parameters)?;
        // The library's lists were of `Nat` alone once, so a script that runs their lemmas has no cause for a warning.
        let is_in_library = self.module.declaration_of(theorem).is_some_and(|it| it.module().is_in_library());
        let sorts = self.assume_sorts(theorem.name(), theorem.sort_variables(), sorts, is_in_library)?;
        Ok(Request { theorem: instance(theorem, &sorts)?, ..request })
    }

    /// A declaration's definition, at the sorts that the parameters determine.
    pub(crate) fn definition_at_its_sorts(
        &self,
        declaration: Declaration,
        definition: &Definition,
        bindings: &Bindings,
    ) -> Result<Definition, Failure> {
        let sorts = self.determined_sorts(declaration, definition.sort_variables(), &[], bindings)?;
        Ok(instance(definition, &self.assume_sorts(definition.name(), definition.sort_variables(), sorts, false)?)?)
    }

    /// Tells of each sort that nothing has determined: by a warning, unless it is to be `quiet`.
    fn assume_sorts(
        &self,
        owner: &str,
        variables: &[Sort],
        sorts: Vec<(Sort, bool)>,
        quiet: bool,
    ) -> Result<Vec<Sort>, Failure> {
        let open = variables.iter().zip(&sorts).filter(|(_, (_, is_determined))| !is_determined);
        let mut warnings = Vec::new();
        for (name, _) in open {
            let message = format!("nothing tells the sort `{name}` of `{owner}`, so it is taken to be `Nat`");
            let help = format!("say which sort with `--param {name}=Nat`, `--param {name}=Int` or the like");
            match quiet {
                true => self.host.remark(&message),
                false => warnings.push(Problem { help: Some(help), ..Problem::new("assumed-sort", message) }),
            }
        }
        self.host.warn(warnings)?;
        Ok(sorts.into_iter().map(|(sort, _)| sort).collect())
    }

    /// A theorem that is to prove a hypothesis of `main`. Sort parameters go by name, as the others do.
    pub(super) fn given_theorem(&self, name: &str, main: &Theorem, bindings: &Bindings) -> Result<Theorem, Failure> {
        let theorem = self.theorem(name)?;
        let shared = |variable: &Sort| {
            let position = main.sort_variables().iter().position(|it| it.to_string() == variable.to_string());
            Some(main.sort_arguments()[position?].clone())
        };
        let sorts = theorem.sort_variables().iter().zip(self.sorts_for(&theorem, &[], bindings)?);
        Ok(instance(
            &theorem,
            &sorts.map(|(variable, (sort, _))| shared(variable).unwrap_or(sort)).collect::<Vec<_>>(),
        )?)
    }

    fn sorts_for(
        &self,
        theorem: &Theorem,
        arguments: &[String],
        bindings: &Bindings,
    ) -> Result<Vec<(Sort, bool)>, Failure> {
        let Some(declaration) = theorem.is_generic().then(|| self.module.declaration_of(theorem)).flatten() else {
            return Ok(Vec::new());
        };
        self.determined_sorts(declaration, theorem.sort_variables(), arguments, bindings)
    }

    fn determined_sorts(
        &self,
        declaration: Declaration,
        variables: &[Sort],
        arguments: &[String],
        bindings: &Bindings,
    ) -> Result<Vec<(Sort, bool)>, Failure> {
        for name in variables.iter().map(Sort::to_string) {
            if let Some(Binding::Table { .. } | Binding::Closure(_)) = bindings.get(&name) {
                return Err(Failure::usage(format!(
                    "`{name}` is a sort, so its value is one, as in `--param {name}=Int`"
                )));
            }
        }
        let arguments: Vec<&str> = arguments.iter().map(|text| text.trim()).collect();
        let sorts = self.module.sorts_for(declaration, &arguments, &bindings.texts().collect::<Vec<_>>())?;
        sorts.iter().try_for_each(|(sort, _)| self.expect_definite(sort))?;
        Ok(sorts)
    }

    /// An expression with the sorts that `--param` gives to the file's sort parameters.
    pub(crate) fn with_given_sorts(&self, expression: &Expression, bindings: &Bindings) -> Result<Expression, Failure> {
        let (mut variables, mut sorts) = (Vec::new(), Vec::new());
        for (name, text) in bindings.texts() {
            if let Some(hae_elab::Meaning::SortParameter(variable)) = self.module.find(name).and_then(|it| it.meaning())
            {
                variables.push(variable.clone());
                sorts.push(self.module.sort(&format!("<--param {name}>"), text)?);
            }
        }
        sorts.iter().try_for_each(|sort| self.expect_definite(sort))?;
        Ok(if sorts.is_empty() {
            expression.clone()
        } else {
            Substitution::new(&variables, &sorts).expression(expression)?
        })
    }

    /// Refuses a sort that still has a sort parameter in it, whose values nobody can write or read.
    pub(crate) fn expect_definite(&self, sort: &Sort) -> Result<(), Failure> {
        let Some(name) = hae_package::variables_of([sort]).pop() else { return Ok(()) };
        Err(Failure::call(
            "missing-parameter",
            format!("`{name}` stands for any sort, but a value needs a definite one"),
        )
        .help(format!("name one such as `Int`, as in `--param {name}=Int`")))
    }
}
