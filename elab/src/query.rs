//! Names and expressions that are read at the end of a checked file.

use hae_kernel::{Expression, Parameter, Sort};
use hae_notation::Names;
use hae_syntax::{Arena, Lexer, Span, normalize_name, parse_expression, parse_expressions};

use crate::diagnostic::{Failure, Fallible};
use crate::elaborator::{Elaborator, Node};
use crate::scope::Scope;
use crate::{Declaration, Diagnostic, Module, Source};

impl Module {
    /// What `name` or `stem::name` refers to at the end of the file.
    pub fn lookup(&self, name: &str) -> Result<Declaration<'_>, Box<Diagnostic>> {
        let normal = normalize_name(name);
        let (qualifier, last) = normal.rsplit_once("::").map_or((None, &*normal), |(stem, last)| (Some(stem), last));
        let span = Span::new(0, u32::try_from(name.len()).unwrap_or(u32::MAX));
        let found = self.scope().find(qualifier, last, span);
        let found = found.and_then(|found| found.ok_or_else(|| self.scope().unknown(qualifier, last, span, [])));
        found.map_err(|failure| Box::new(failure.into_diagnostic(Source::new("<name>", name))))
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
        self.lone(origin, text, |elaborator, node| match sort {
            Some(sort) => elaborator.expression_of(node, sort),
            None => elaborator.expression(node),
        })
    }

    /// Reads a value for `parameter` at the end of the file.
    pub fn value(&self, origin: &str, text: &str, parameter: &Parameter) -> Result<Expression, Box<Diagnostic>> {
        self.lone(origin, text, |elaborator, node| elaborator.value(node, parameter))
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

    fn lone(
        &self,
        origin: &str,
        text: &str,
        read: impl for<'a> FnOnce(&mut Elaborator<'a>, Node<'a>) -> Fallible<Expression>,
    ) -> Result<Expression, Box<Diagnostic>> {
        let arena = Arena::new();
        let node = parse_expression(text, &arena, self.options.max_nesting).map_err(Failure::from);
        let result = node.and_then(|node| read(&mut Elaborator::new(self.scope(), text), node));
        result.map_err(|failure| Box::new(failure.into_diagnostic(Source::new(origin, text))))
    }

    fn scope(&self) -> Scope<'_> {
        Scope { module: self, position: self.entries.len() }
    }
}
