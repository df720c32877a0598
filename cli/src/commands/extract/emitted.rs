//! `hae extract --to haskell|ocaml|scheme|rust`

use std::fs;
use std::path::Path;

use hae_emit::{EmitError, Interface, Language, Request, cargo_manifest, emit};
use hae_eval::tabulated;
use hae_extract::{Merge, Program};
use hae_kernel::{Budget, Expression, Limits, Parameter, Sort};
use hae_optimise::{Options, Root, optimise};

use super::{Extracted, MonadChoice, Subject, choose_monad};
use crate::call::{self, Call, CallArguments, Compiled, ParameterValues, Support};
use crate::shell::{Context, Failure, files};

pub struct Emitter<'a> {
    pub language: Language,
    pub name: &'a str,
    pub monad: Option<MonadChoice>,
    pub max_depth: usize,
}

impl Emitter<'_> {
    /// The parameters without a value become arguments.
    pub fn module(&self, Subject { module, theorem, parameters, limits }: &Subject) -> Result<Extracted, Failure> {
        let monad = choose_monad(self.monad, theorem.uses_excluded_middle());
        let program = Program::new(monad, Merge::First).with_limits(*limits);
        let instance = program.extract(theorem, &parameters.for_extraction(theorem));
        let instance = instance.map_err(|error| call::of_extraction(error, module))?;
        let values = &closed_values(parameters, *limits)?;
        let is_open = |it: &&Parameter| *it.result() != Sort::Prop && values.iter().all(|(fixed, _)| fixed != *it);
        let open: Vec<_> = theorem.parameters().iter().filter(is_open).cloned().collect();
        self.write(
            &program,
            Root::Theorem(instance),
            Options { values, ..Options::default() },
            Interface::Module(&open),
        )
    }

    /// The driver of `hae run`, with its arguments left to the command line.
    pub fn program(&self, arguments: &CallArguments, context: &Context) -> Result<Extracted, Failure> {
        let call = Call::read(arguments, false, &[], context)?;
        let monad = choose_monad(self.monad, call.uses_excluded_middle());
        let Compiled { program, driver } = call.compile_in(monad, Merge::First, false)?;
        let values = &closed_values(&call.parameters, call.limits)?;
        // Under a false assumption, a recursion might not descend.
        let guard_recursion =
            call.hypotheses.iter().any(|it| matches!(it.support, Support::Assumed | Support::Searched(_)));
        let binders: Vec<_> = call.signature.arguments().cloned().collect();
        let options = Options { values, guard_recursion, ..Options::default() };
        self.write(&program, Root::Driver(driver.main), options, Interface::Main(&binders))
    }

    fn write(
        &self,
        program: &Program,
        root: Root<'_>,
        options: Options<'_>,
        interface: Interface<'_>,
    ) -> Result<Extracted, Failure> {
        let module = optimise(program, root, options).map_err(call::of_optimiser)?;
        let request = Request { language: self.language, name: self.name, interface, max_depth: self.max_depth };
        let text = emit(program, module, &request).map_err(|error| match error {
            EmitError::TooDeep(_) => {
                Failure::limit("nesting-limit", error.to_string()).help("`--max-depth` raises the limit")
            }
            EmitError::NotNumeric(_) => Failure::usage(error.to_string())
                .help("leave out `--main`, and call the module from a program of your own"),
        })?;
        Ok(Extracted { text, monad: program.monad() })
    }
}

/// A value for each parameter that has one. A table is written into the program, where it cannot lack a row.
fn closed_values(parameters: &ParameterValues, limits: Limits) -> Result<Vec<(Parameter, Expression)>, Failure> {
    let (mut tabled, mut functions) = (Vec::new(), Vec::new());
    for (parameter, table) in &parameters.tables {
        let name = parameter.name();
        if table.default_value().is_none() && !parameter.domain().is_empty() {
            let failure = Failure::usage(format!("an emitted program needs a value of `{name}` outside its table"));
            return Err(failure.help(format!("give one with `--default {name}=VALUE`")));
        }
        let rows = table.rows().map(|(arguments, value)| (arguments.to_vec(), value.clone())).collect();
        functions.push(tabulated(parameter, rows, table.default_value(), limits).map_err(call::of_kernel)?);
        tabled.push(parameter.clone());
    }
    let mut values = Vec::new();
    for (parameter, term) in parameters.named.iter().zip(&parameters.terms) {
        let closed = term.instantiate_parameters(&tabled, &functions, &mut Budget::new(limits));
        values.push((parameter.clone(), closed.map_err(call::of_kernel)?));
    }
    values.extend(tabled.into_iter().zip(functions));
    Ok(values)
}

/// Writes a Cargo package. It replaces only files that an earlier extraction wrote, and keeps an existing manifest.
pub fn write_package(folder: &Path, name: &str, source: &str, is_main: bool) -> Result<(), Failure> {
    let (manifest, sources) = (folder.join("Cargo.toml"), folder.join("src"));
    let file = sources.join(if is_main { "main.rs" } else { "lib.rs" });
    if fs::read_to_string(&file).is_ok_and(|old| old.lines().next() != source.lines().next()) {
        let failure = Failure::usage(format!("`{}` exists, and was not extracted", files::name(&file)));
        return Err(failure.help("choose another folder, or a file that ends in `.rs`"));
    }
    fs::create_dir_all(&sources)
        .map_err(|error| Failure::call("cannot-write", format!("cannot write `{}`: {error}", files::name(&sources))))?;
    if !manifest.exists() {
        files::write(&manifest, cargo_manifest(name, is_main).as_bytes())?;
    }
    files::write(&file, source.as_bytes())
}
