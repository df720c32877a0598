//! `--param`, with terms and with tables.

use std::collections::hash_map::{Entry, HashMap};
use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, ValueEnum};
use hae_elab::Module;
use hae_eval::{Meaning, Parameters, Value};
use hae_kernel::{Budget, Error, Expression, Formula, Head, Integer, Limits, Parameter, Sort, Theorem, evaluate};
use hae_table::{DecimalMark, Table, TableFormat};

use super::of_kernel;
use crate::shell::{Context, Failure, files};

#[derive(Args)]
pub struct ParameterArguments {
    /// A parameter's value: 'f=fun x => 100 - x', f=@table.csv, or f=@table.csv:COLUMN. It may be repeated
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = assignment)]
    values: Vec<(String, String)>,

    /// The value of a parameter wherever its table has no row
    #[arg(long = "default", value_name = "NAME=VALUE", value_parser = assignment)]
    defaults: Vec<(String, String)>,

    /// Multiply every value read from a table, exactly
    #[arg(long, value_name = "N", value_parser = scale)]
    scale: Option<Integer>,

    /// The mark before the decimals in tables [default: told from the cells]
    #[arg(long, value_name = "MARK")]
    decimal_mark: Option<Mark>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Mark {
    Point,
    Comma,
}

#[derive(Default)]
pub struct ParameterValues {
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
pub struct Reader<'a> {
    arguments: &'a ParameterArguments,
    module: &'a Module,
    context: &'a Context,
    limits: Limits,
    values: ParameterValues,
    done: Vec<Parameter>,
    pending: Vec<Parameter>,
    texts: HashMap<PathBuf, String>,
}

impl ParameterArguments {
    pub fn reader<'a>(
        &'a self,
        module: &'a Module,
        context: &'a Context,
        limits: Limits,
    ) -> Result<Reader<'a>, Failure> {
        for (flag, list) in [("--param", &self.values), ("--default", &self.defaults)] {
            if let Some((_, (name, _))) = list.iter().enumerate().find(|(at, it)| find(&list[..*at], &it.0).is_some()) {
                return Err(Failure::usage(format!("`{flag}` gives `{name}` two values")));
            }
        }
        let has_table = |name: &str| find(&self.values, name).is_some_and(|value| value.starts_with('@'));
        if let Some((name, _)) = self.defaults.iter().find(|(name, _)| !has_table(name)) {
            return Err(Failure::usage(format!(
                "`--default` fills the gaps of a table, but `{name}` is not read from one"
            )));
        }
        let (values, done, pending, texts) = Default::default();
        Ok(Reader { arguments: self, module, context, limits, values, done, pending, texts })
    }

    /// What stands after `NAME=`.
    pub fn text_of(&self, name: &str) -> Option<&str> {
        find(&self.values, name)
    }

    /// The files that tables are read from.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.values.iter().filter_map(|(_, value)| Some(split_column(value.strip_prefix('@')?).0))
    }

    pub fn gives(&self, parameter: &Parameter) -> bool {
        find(&self.values, parameter.name()).is_some()
    }
}

impl Reader<'_> {
    pub fn values(&self) -> &ParameterValues {
        &self.values
    }

    pub fn require(&mut self, parameter: &Parameter) -> Result<(), Failure> {
        let name = parameter.name();
        if self.done.contains(parameter) {
            return Ok(());
        }
        if self.pending.contains(parameter) {
            return Err(Failure::input("parameter", format!("the value of `{name}` depends on `{name}` itself")));
        }
        let text = find(&self.arguments.values, name).ok_or_else(|| missing(parameter))?;
        self.pending.push(parameter.clone());
        if let Some(place) = text.strip_prefix('@') {
            let table = Arc::new(self.table(parameter, place)?);
            self.values.tables.push((parameter.clone(), Arc::clone(&table)));
            self.values.meanings.insert(parameter.clone(), Meaning::Function(Arc::new(move |row| table.look_up(row))));
        } else {
            let term = self.module.value(&format!("<--param {name}>"), text, parameter)?;
            self.require_those_of(&term)?;
            let term = self.values.substitute(&term, &mut Budget::new(self.limits)).map_err(of_kernel)?;
            if *parameter.result() != Sort::Prop {
                self.values.meanings.insert(parameter.clone(), Meaning::Term(term.clone()));
            }
            self.values.named.push(parameter.clone());
            self.values.terms.push(term);
        }
        self.values.representatives.push(parameter.clone());
        self.done.extend(self.pending.pop());
        Ok(())
    }

    pub fn require_those_of(&mut self, expression: &Expression) -> Result<(), Failure> {
        let mut mentioned = Vec::new();
        let Ok(()) = expression.fold::<(), Infallible>(
            |part, _| (!part.has_parameter()).then_some(()),
            |part, _, _| {
                mentioned.extend(if let Head::Parameter(parameter) = part.head() {
                    Some(parameter.clone())
                } else {
                    None
                });
                Ok(())
            },
        );
        mentioned.iter().try_for_each(|parameter| self.require(parameter))
    }

    /// A parameter of the file that the theorem does not need may have a value too, so that one script serves them all.
    pub fn finish(self, theorem: &Theorem) -> Result<ParameterValues, Failure> {
        let is_known = |name: &str| {
            let is_declared =
                |it: hae_elab::Declaration<'_>| matches!(it.meaning(), Some(hae_elab::Meaning::Parameter(_)));
            self.done.iter().any(|parameter| parameter.name() == name)
                || self.module.lookup(name).is_ok_and(is_declared)
        };
        let Some((unknown, _)) = self.arguments.values.iter().find(|(name, _)| !is_known(name)) else {
            return Ok(self.values);
        };
        let names: Vec<_> = theorem.parameters().iter().map(|parameter| format!("`{}`", parameter.name())).collect();
        let list = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        Err(Failure::usage(format!("there is no parameter `{unknown}`"))
            .help(format!("`{}` has {list}", theorem.name())))
    }

    fn table(&mut self, parameter: &Parameter, place: &str) -> Result<Table, Failure> {
        let name = parameter.name();
        if *parameter.result() == Sort::Prop {
            return Err(Failure::usage(format!("`{name}` is a formula, so it cannot be read from a table")));
        }
        let default = find(&self.arguments.defaults, name).map(|text| {
            let term = self.module.expression(&format!("<--default {name}>"), text, Some(parameter.result()))?;
            evaluate(&term, &mut Budget::new(self.limits)).map(|value| Value::of(&value)).map_err(of_kernel)
        });
        let (path, column) = split_column(place);
        let file = files::name(path);
        let format = TableFormat {
            file: &file,
            parameter: name,
            arguments: parameter.domain(),
            result: parameter.result(),
            column,
            scale: self.arguments.scale.clone().unwrap_or(Integer::ONE),
            decimal_mark: self.arguments.decimal_mark.map(|mark| match mark {
                Mark::Point => DecimalMark::Point,
                Mark::Comma => DecimalMark::Comma,
            }),
            default: default.transpose()?.flatten(),
        };
        // A pipe can be read only once, and two parameters often share a file.
        let text = match self.texts.entry(path.to_owned()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => slot.insert(decode(files::read(path, &self.context.limits)?, &file)?),
        };
        Table::read(text, &format).map_err(|error| {
            let failure = Failure::input("table", format!("{file}: {}", error.message)).in_file(&file);
            if error.line == 0 { failure } else { failure.at(error.line as u32, error.column as u32) }
        })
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

fn missing(parameter: &Parameter) -> Failure {
    let name = parameter.name();
    let variables: Vec<_> = (1..=parameter.domain().len()).map(|number| format!("x{number}")).collect();
    let function = if variables.is_empty() { String::new() } else { format!("fun {} => ", variables.join(", ")) };
    let table =
        if *parameter.result() == Sort::Prop { String::new() } else { format!(", or `--param {name}=@table.csv`") };
    Failure::call("missing-parameter", format!("the parameter `{name}` needs a value"))
        .help(format!("give it one with `--param '{name}={function}…'`{table}"))
}

fn find<'a>(assignments: &'a [(String, String)], name: &str) -> Option<&'a str> {
    assignments.iter().find(|(assigned, _)| assigned == name).map(|(_, value)| value.as_str())
}

/// Splits `FILE:COLUMN`. Either may have a colon in it, so the split is where the file exists.
fn split_column(place: &str) -> (&Path, Option<&str>) {
    let splits = || place.match_indices(':').map(|(at, _)| (Path::new(&place[..at]), Some(&place[at + 1..])));
    let whole = (Path::new(place), None);
    [whole]
        .into_iter()
        .chain(splits())
        .find(|(path, _)| path.exists())
        .or_else(|| splits().next_back())
        .unwrap_or(whole)
}

/// What is not Unicode is taken for Windows's Western code page. That can matter only in a header.
fn decode(bytes: Vec<u8>, file: &str) -> Result<String, Failure> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        let failure = Failure::input("table", format!("{file} is a workbook, not a table in text")).in_file(file);
        return Err(failure.help("save the sheet as CSV"));
    }
    let western = |byte: &u8| match byte {
        0x80 => '€',
        0x96 => '–',
        _ => char::from(*byte),
    };
    Ok(hae_syntax::decode(bytes.clone()).unwrap_or_else(|_| bytes.iter().map(western).collect()))
}

fn assignment(text: &str) -> Result<(String, String), String> {
    let named = text.split_once('=').map(|(name, value)| (hae_syntax::normalize_name(name.trim()), value.trim()));
    let (name, value) = named.filter(|(name, _)| hae_syntax::is_name(name)).ok_or("expected NAME=VALUE")?;
    Ok((name.into_owned(), value.to_owned()))
}

/// Reads `100`, `1e6` or `2^20`, exactly.
fn scale(text: &str) -> Result<Integer, String> {
    let whole = |digits: &str| digits.trim().parse::<Integer>().ok();
    let power = |base: Integer, exponent: &str| Some(base.pow(exponent.parse::<u16>().ok()?.into()));
    let scale = match (text.split_once(['e', 'E']), text.split_once('^')) {
        (Some((factor, exponent)), _) => {
            whole(factor).zip(power(10.into(), exponent)).map(|(factor, power)| factor * power)
        }
        (_, Some((base, exponent))) => whole(base).and_then(|base| power(base, exponent)),
        _ => whole(text),
    };
    scale
        .filter(|scale| *scale > Integer::ZERO)
        .ok_or_else(|| "expected a positive whole number such as 100 or 1e6".to_owned())
}
