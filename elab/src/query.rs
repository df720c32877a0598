//! Names and expressions that are read at the end of a checked file.

use std::sync::Arc;

use hae_kernel::{Expression, Parameter, Sort};
use hae_notation::Names;
use hae_package::Generic;
use hae_syntax::tree::ExpressionKind as Kind;
use hae_syntax::{Arena, Span, normalize_name, parse_expression, parse_expressions};

use crate::appearance::deceptions;
use crate::diagnostic::Failure;
use crate::elaborator::Elaborator;
use crate::scope::Scope;
use crate::{Declaration, Diagnostic, Meaning, Module, Source};

/// What a lone text is to be.
#[derive(Clone, Copy)]
pub enum Expected<'a> {
    /// A term or a formula.
    Anything,
    Term(&'a Sort),
    Value(&'a Parameter),
}

impl Module {
    /// What `name` or `stem::name` refers to at the end of the file.
    pub fn lookup(&self, name: &str) -> Result<Declaration<'_>, Box<Diagnostic>> {
        let normal = normalize_name(name);
        let (qualifier, last) = split(&normal);
        let span = Span::new(0, u32::try_from(name.len()).unwrap_or(u32::MAX));
        let found = self.scope().find(qualifier, last, span);
        let found = found.and_then(|found| found.ok_or_else(|| self.scope().unknown(qualifier, last, span, [])));
        found.map_err(|failure| Box::new(failure.into_diagnostic(Source::new("<name>", name))))
    }

    /// The same, without the search for like names that explains a failure.
    pub fn find(&self, name: &str) -> Option<Declaration<'_>> {
        let normal = normalize_name(name);
        let (qualifier, last) = split(&normal);
        self.scope().find(qualifier, last, Span::default()).ok()?
    }

    /// Its own declarations and the imported ones.
    pub fn visible(&self) -> Vec<Declaration<'_>> {
        self.scope().visible().collect()
    }

    /// The names under which what is printed parses back at the end of this file.
    pub fn names(&self) -> impl Names + '_ {
        self.scope()
    }

    /// Reads a term or formula at the end of the file. `origin` is what diagnostics call the text.
    pub fn expression(&self, origin: &str, text: &str, sort: Option<&Sort>) -> Result<Expression, Box<Diagnostic>> {
        Ok(self.read(origin, text, sort.map_or(Expected::Anything, Expected::Term))?.0)
    }

    /// Reads a value for `parameter` at the end of the file.
    pub fn value(&self, origin: &str, text: &str, parameter: &Parameter) -> Result<Expression, Box<Diagnostic>> {
        Ok(self.read(origin, text, Expected::Value(parameter))?.0)
    }

    /// How many arguments a text takes, if it is a `fun` or the name of a function.
    pub fn arity(&self, text: &str) -> usize {
        let (arena, mut count) = (Arena::new(), 0);
        let mut node = parse_expression(text, &arena, self.options.max_nesting).ok();
        while let Some(Kind::Fun(binders, body)) = node.map(|it| &it.kind) {
            (count, node) = (count + binders.len(), Some(*body));
        }
        match self.find(text.trim()).and_then(|named| named.meaning()) {
            Some(Meaning::Definition(definition)) => definition.arguments().len(),
            Some(Meaning::Parameter(parameter)) => parameter.domain().len(),
            _ => count,
        }
    }

    /// Splits a list of terms at its outermost commas.
    pub fn expressions(&self, origin: &str, text: &str) -> Result<Vec<String>, Box<Diagnostic>> {
        let arena = Arena::new();
        match parse_expressions(text, &arena, self.options.max_nesting) {
            Ok(items) => Ok(items.iter().map(|item| text[item.span.range()].to_owned()).collect()),
            Err(error) => Err(Box::new(Failure::from(error).into_diagnostic(Source::new(origin, text)))),
        }
    }

    /// The sorts at which to use a generic theorem or definition, and whether anything determined each.
    ///
    /// `arguments` are the terms for a theorem's quantifiers. `values` pairs the name of a parameter or of a sort
    /// parameter with its text. A term that cannot be read says nothing here: reading it later gives the error.
    pub fn sorts_for(
        &self,
        declaration: Declaration,
        arguments: &[&str],
        values: &[(&str, &str)],
    ) -> Result<Vec<(Sort, bool)>, Box<Diagnostic>> {
        let (truth, arena) = (Expression::truth(true), Arena::new());
        let (variables, statement) = match declaration.meaning() {
            Some(Meaning::Theorem(theorem)) => (theorem.sort_variables(), theorem.statement()),
            Some(Meaning::Definition(definition)) => (definition.sort_variables(), &truth),
            _ => return Ok(Vec::new()),
        };
        let mut given = Vec::new();
        for name in variables.iter().map(Sort::to_string) {
            let text = values.iter().find(|(own, _)| *own == name).map(|(_, text)| *text);
            given.push(text.map(|text| self.sort(&format!("--param {name}"), text)).transpose()?);
        }
        let parse =
            |text| parse_expression(text, &arena, self.options.max_nesting).ok().filter(|_| !variables.is_empty());
        let parameters = declaration.parameters();
        let position = |name: &str| parameters.iter().position(|parameter| parameter.name() == name);
        let positional = values.iter().filter_map(|(name, text)| position(name).zip(parse(text))).collect();
        let arguments: Vec<_> = arguments.iter().map(|text| parse(text)).collect();
        let sorts = Elaborator::new(self.scope(), "").sorts_of_run(
            variables,
            parameters,
            statement,
            &positional,
            &arguments,
            &given,
        );
        sorts.map_err(|failure| Box::new(failure.into_diagnostic(Source::new("<name>", declaration.name()))))
    }

    /// Reads a sort at the end of the file.
    pub fn sort(&self, origin: &str, text: &str) -> Result<Sort, Box<Diagnostic>> {
        let arena = Arena::new();
        let node = parse_expression(text, &arena, self.options.max_nesting).map_err(Failure::from);
        let sort = node.and_then(|node| Elaborator::new(self.scope(), text).sort(node));
        sort.map_err(|failure| Box::new(failure.into_diagnostic(Source::new(origin, text))))
    }

    /// Reads a lone text at the end of the file, and gives its warnings too.
    pub fn read(
        &self,
        origin: &str,
        text: &str,
        expected: Expected,
    ) -> Result<(Expression, Vec<Diagnostic>), Box<Diagnostic>> {
        let (arena, source) = (Arena::new(), Source::new(origin, text));
        let mut elaborator = Elaborator::new(self.scope(), text);
        let node = parse_expression(text, &arena, self.options.max_nesting).map_err(Failure::from);
        let read = node.and_then(|node| match expected {
            Expected::Anything => elaborator.expression(node),
            Expected::Term(sort) => elaborator.expression_of(node, sort),
            Expected::Value(parameter) => elaborator.value(node, parameter),
        });
        let expression = read.map_err(|failure| Box::new(failure.into_diagnostic(source.clone())))?;
        let in_text = deceptions(text).into_iter().filter_map(|it| it.into_mistake(Span::default()));
        let (warnings, source) = (in_text.chain(elaborator.take_warnings()), Arc::new(source));
        Ok((expression, warnings.map(|warning| warning.in_source(&source, |span| span)).collect()))
    }

    fn scope(&self) -> Scope<'_> {
        Scope { module: self, position: self.entries.len() }
    }
}

/// The qualifier, if there is one, and the name after it.
fn split(name: &str) -> (Option<&str>, &str) {
    name.rsplit_once("::").map_or((None, name), |(stem, last)| (Some(stem), last))
}
