//! Reads the values of a call's parameters: terms, tables, and functions of the host program.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

use hae_elab::Expected;
use hae_eval::{Meaning, Parameters, Stop, Value};
use hae_kernel::{Budget, Error, Expression, Formula, Integer, Name, Parameter, Sort, Theorem, evaluate};
use hae_package::Generic;
pub(crate) use hae_sequent::parameters_of;
use hae_table::{Survey, Table, TableError, TableFormat};

use super::request::{Binding, Bindings, Closure, Request};
use crate::{Failure, File, Session};

#[derive(Default)]
pub(crate) struct ParameterValues {
    /// What the engines need: a meaning for each function parameter.
    pub meanings: Parameters,
    /// The parameters that have a term or a formula, and those. Any parameter that they mention has a table.
    pub named: Vec<Parameter>,
    pub terms: Vec<Expression>,
    pub tables: Vec<(Parameter, Arc<Table>)>,
    /// Parameters of different files go by name, so the first of each name and signature stands for the others.
    representatives: Vec<Parameter>,
}

/// Reads the value of each parameter when something turns out to need it.
pub(crate) struct Reader<'a> {
    session: &'a Session<'a>,
    bindings: &'a Bindings,
    values: ParameterValues,
    pending: Vec<Parameter>,
    /// The name and the text of each file. A pipe can be read only once, and two parameters often share a file.
    files: HashMap<&'a str, (String, String)>,
    needs_values: bool,
}

impl Session<'_> {
    /// The values of those of the theorem's parameters that have one.
    pub(crate) fn values_given(
        &self,
        Request { theorem, parameters: bindings, .. }: &Request,
    ) -> Result<ParameterValues, Failure> {
        let mut reader = Reader::new(self, bindings)?;
        let mut given = theorem.parameters().iter().filter(|it| bindings.get(it.name()).is_some());
        given.try_for_each(|parameter| reader.require(parameter))?;
        reader.finish(theorem.name(), theorem.sort_variables(), theorem.parameters())
    }
}

impl<'a> Reader<'a> {
    pub fn new(session: &'a Session<'a>, bindings: &'a Bindings) -> Result<Self, Failure> {
        bindings.expect_consistent()?;
        let (values, pending, files) = Default::default();
        Ok(Reader { session, bindings, values, pending, files, needs_values: true })
    }

    /// A parameter that is given no value then stays as it is.
    pub fn leaving_symbols(self) -> Self {
        Reader { needs_values: false, ..self }
    }

    pub fn values(&self) -> &ParameterValues {
        &self.values
    }

    pub fn require(&mut self, parameter: &Parameter) -> Result<(), Failure> {
        let name = parameter.name();
        if self.values.representatives.contains(parameter) {
            return Ok(());
        }
        if !self.needs_values && self.bindings.get(name).is_none() {
            self.values.representatives.push(parameter.clone());
            return Ok(());
        }
        if self.pending.contains(parameter) {
            return Err(Failure::input("parameter", format!("the value of `{name}` depends on `{name}` itself")));
        }
        self.pending.push(parameter.clone());
        let is_formula = *parameter.result() == Sort::Prop;
        let meaning = match self.bindings.get(name).ok_or_else(|| missing(parameter, self.bindings))? {
            Binding::Term(text) => {
                let term = self.session.read(&format!("<--param {name}>"), text, Expected::Value(parameter))?;
                self.require_those_of(&term)?;
                let term = self.values.substitute(&term, &mut self.session.budget())?;
                self.values.named.push(parameter.clone());
                self.values.terms.push(term.clone());
                Meaning::Term(term)
            }
            Binding::Table { .. } if is_formula => {
                return Err(Failure::usage(format!("`{name}` is a formula, so it cannot be read from a table")));
            }
            Binding::Table { file, column } => {
                let table = Arc::new(self.table(parameter, file, column.as_deref())?);
                self.values.tables.push((parameter.clone(), Arc::clone(&table)));
                Meaning::Function(Arc::new(move |row| table.look_up(row)))
            }
            Binding::Closure(_) if is_formula => {
                return Err(Failure::usage(format!("`{name}` needs a formula, not a closure")));
            }
            Binding::Closure(closure) => sort_checked(closure, parameter, self.session.show_sort(parameter.result())),
        };
        if !is_formula {
            self.values.meanings.insert(parameter.clone(), meaning);
        }
        self.values.representatives.extend(self.pending.pop());
        Ok(())
    }

    pub fn require_those_of(&mut self, expression: &Expression) -> Result<(), Failure> {
        parameters_of(expression).iter().try_for_each(|parameter| self.require(parameter))
    }

    /// A parameter of the file that `owner` does not need may have a value too, so that one script serves them all.
    pub fn finish(self, owner: &str, sorts: &[Sort], parameters: &[Parameter]) -> Result<ParameterValues, Failure> {
        let is_known = |name: &str| {
            let is_declared = |it: hae_elab::Declaration<'_>| {
                matches!(it.meaning(), Some(hae_elab::Meaning::Parameter(_) | hae_elab::Meaning::SortParameter(_)))
            };
            self.values.representatives.iter().any(|parameter| parameter.name() == name)
                || sorts.iter().any(|variable| variable.to_string() == name)
                || self.session.module.lookup(name).is_ok_and(is_declared)
        };
        let Some((unknown, _)) = self.bindings.values.iter().find(|(name, _)| !is_known(name)) else {
            return Ok(self.values);
        };
        let names: Vec<_> = sorts
            .iter()
            .map(|it| format!("`{it}`"))
            .chain(parameters.iter().map(|it| format!("`{}`", it.name())))
            .collect();
        let list = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        Err(Failure::usage(format!("there is no parameter `{unknown}`")).help(format!("`{owner}` has {list}")))
    }

    fn table(&mut self, parameter: &Parameter, path: &'a str, column: Option<&str>) -> Result<Table, Failure> {
        let (name, session) = (parameter.name(), self.session);
        let default = self.bindings.defaults.iter().find(|(it, _)| it == name).map(|(_, text)| {
            let term = session.read(&format!("<--default {name}>"), text, Expected::Term(parameter.result()))?;
            Ok::<_, Failure>(Value::of(&evaluate(&term, &mut session.budget())?))
        });
        let default = default.transpose()?.flatten();
        let (file, text) = match self.files.entry(path) {
            Entry::Occupied(known) => &*known.into_mut(),
            Entry::Vacant(slot) => slot.insert(decode(session.host.read(path)?)?),
        };
        let format = TableFormat {
            file,
            parameter: name,
            arguments: parameter.domain(),
            result: parameter.result(),
            column,
            scale: self.bindings.scale.clone().unwrap_or(Integer::ONE),
            decimal_mark: self.bindings.decimal_mark,
            keeps_summaries: self.bindings.keeps_summaries,
            default,
        };
        let table = Table::read(text, &format).map_err(|error| of_table(&error, file))?;
        session.host.remark(&table.reading());
        session.host.warn(table.warnings().iter().flat_map(|warning| of_table(warning, file).problems).collect())?;
        Ok(table)
    }
}

impl ParameterValues {
    /// Puts the terms and formulas for their parameters. Those with a table stay.
    pub fn substitute(&self, expression: &Expression, budget: &mut Budget) -> Result<Expression, Error> {
        expression.instantiate_parameters(&self.named, &self.terms, budget)
    }

    /// A value for each parameter of `theorem`. Only a formula is put in: claims keep their function parameters.
    pub fn for_extraction(&self, theorem: &Theorem) -> Vec<(Parameter, Expression)> {
        let value = |parameter: &Parameter| match self.named.iter().position(|named| named == parameter) {
            Some(position) if *parameter.result() == Sort::Prop => self.terms[position].clone(),
            _ => {
                let signature = |it: &Parameter| (it.name().clone(), it.domain().to_vec(), it.result().clone());
                self.representatives
                    .iter()
                    .find(|it| signature(it) == signature(parameter))
                    .unwrap_or(parameter)
                    .as_value()
            }
        };
        theorem.parameters().iter().map(|parameter| (parameter.clone(), value(parameter))).collect()
    }

    /// The statement of the instance that is extracted.
    pub fn statement_of(&self, theorem: &Theorem, budget: &mut Budget) -> Result<Formula, Error> {
        let (parameters, values): (Vec<_>, Vec<_>) = self.for_extraction(theorem).into_iter().unzip();
        theorem.statement().instantiate_parameters(&parameters, &values, budget)
    }
}

fn missing(parameter: &Parameter, bindings: &Bindings) -> Failure {
    let name = parameter.name();
    let variables: Vec<_> = (1..=parameter.domain().len()).map(|number| format!("x{number}")).collect();
    let function = if variables.is_empty() { String::new() } else { format!("fun {} => ", variables.join(", ")) };
    let table =
        if *parameter.result() == Sort::Prop { String::new() } else { format!(", or `--param {name}=@table.csv`") };
    let given: Vec<_> = bindings.values.iter().map(|(name, _)| format!("`{name}`")).collect();
    Failure::call("missing-parameter", format!("the parameter `{name}` needs a value"))
        .note(if given.is_empty() { String::new() } else { format!("values were given for {}", given.join(", ")) })
        .help(format!("give it one with `--param '{name}={function}…'`{table}"))
}

/// The engines rely on sorts, so a closure's results are checked as they arrive.
pub(super) fn sort_checked(closure: &Closure, parameter: &Parameter, sort: Name) -> Meaning {
    let (closure, parameter) = (Arc::clone(closure), parameter.clone());
    Meaning::Function(Arc::new(move |arguments| {
        let (value, name) = (closure(arguments), parameter.name());
        let unfit = || Stop::Parameter(format!("`{name}` gave {value}, which is not of the sort `{sort}`"));
        value.at_sort(parameter.result()).ok_or_else(unfit)
    }))
}

fn of_table(TableError { code, line, column, message, help }: &TableError, file: &str) -> Failure {
    let failure = Failure::input(code, format!("{file}: {message}")).in_file(file);
    let failure = if *line == 0 { failure } else { failure.at(*line as u32, *column as u32) };
    help.iter().fold(failure, Failure::help)
}

/// What is not Unicode is taken for Windows's Western code page. That can matter only in a header.
fn decode(File { name, bytes }: File) -> Result<(String, String), Failure> {
    hae_table::check_is_text(&bytes).map_err(|error| of_table(&error, &name))?;
    let western = |byte: &u8| match byte {
        0x80 => '€',
        0x85 => '…',
        0x92 => '’',
        0x96 => '–',
        0x97 => '—',
        _ => char::from(*byte),
    };
    Ok((name, hae_syntax::decode(bytes.clone()).unwrap_or_else(|_| bytes.iter().map(western).collect())))
}

/// The columns that the file of a table offers.
pub fn survey(file: File) -> Result<Survey, Failure> {
    Ok(Survey::of(&decode(file)?.1))
}
