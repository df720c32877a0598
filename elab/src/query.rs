//! Names and expressions that are read at the end of a checked file.

use std::sync::Arc;

use hae_kernel::{Expression, Parameter, Sort};
use hae_notation::Names;
use hae_syntax::{Arena, Lexer, Span, normalize_name, parse_expression, parse_expressions};

use crate::appearance::deceptions;
use crate::diagnostic::Failure;
use crate::elaborator::Elaborator;
use crate::scope::Scope;
use crate::{Declaration, Diagnostic, Module, Source};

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

    /// Splits a list of terms at its outermost commas.
    pub fn expressions(&self, origin: &str, text: &str) -> Result<Vec<String>, Box<Diagnostic>> {
        if let Err(error) = parse_expressions(text, &Arena::new(), self.options.max_nesting) {
            return Err(Box::new(Failure::from(error).into_diagnostic(Source::new(origin, text))));
        }
        let (mut items, mut item, mut depth) = (Vec::new(), None::<Span>, 0);
        // A comma between a quantifier and its dot separates binders.
        for token in Lexer::new(text).filter(|token| !token.kind.is_comment()) {
            match &text[token.span.range()] {
                "," if depth == 0 => {
                    items.extend(item.take());
                    continue;
                }
                "(" | "[" | "{" | "forall" | "exists" | "∀" | "∃" => depth += 1,
                ")" | "]" | "}" | "." => depth -= 1,
                _ => {}
            }
            item = Some(item.unwrap_or(token.span).to(token.span));
        }
        Ok(items.into_iter().chain(item).map(|span| text[span.range()].trim().to_owned()).collect())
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
