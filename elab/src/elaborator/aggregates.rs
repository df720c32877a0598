//! Tuples and lists in terms.

use hae_kernel::{Expression, Sort, Term};
use hae_package::{as_tuple, projection, tuple, tuple_components};
use hae_syntax::Span;
use hae_syntax::tree::{self, Path, Pattern};
use hashbrown::HashSet;

use super::{Elaborator, Node};
use crate::diagnostic::{Failure, Fallible, counted, mistake};

pub(super) const CONS_ADVICE: &str = "`::` follows the name of a module; `x` in front of `rest` is `[x, ..rest]`";

/// The positions of `nil` and `cons`, if a sort has them as a list does.
pub(super) fn list_constructors(sort: &Sort) -> Option<(usize, usize)> {
    let Sort::Data(data) = sort else { return None };
    let position = |name: &str| data.constructors().iter().position(|constructor| constructor.name == name);
    let (nil, cons) = (position("nil")?, position("cons")?);
    (sort.fields(nil).is_empty() && matches!(&sort.fields(cons)[..], [_, rest] if rest == sort)).then_some((nil, cons))
}

impl<'a> Elaborator<'a> {
    /// `(a, b, …)`
    pub(super) fn tuple_term(&mut self, node: Node<'a>, parts: &[Node<'a>], expected: Option<&Sort>) -> Fallible<Term> {
        let sort = self.sort_of_form(node, expected)?;
        let components = match tuple_components(&sort).filter(|components| components.len() == parts.len()) {
            Some(sorts) => parts.iter().zip(sorts).map(|(part, sort)| self.expression_of(part, sort)).collect(),
            None => parts.iter().map(|part| self.term(part)).collect::<Fallible<Vec<_>>>(),
        };
        Ok(tuple(&components?)?)
    }

    /// `t.1`
    pub(super) fn component(&mut self, span: Span, node: Node<'a>, index: usize) -> Fallible<Term> {
        let tuple = self.term(node)?;
        let (text, sort) = (|| self.quote(node.span), || self.show_sort(tuple.sort()));
        match tuple_components(tuple.sort()).map(<[Sort]>::len) {
            Some(count) if index < count => Ok(projection(tuple, index)),
            Some(count) => Err(mistake("wrong-sort", span, format!("{} has only {}", text(), counted(count, "part")))),
            None => {
                let message = format!("`.{}` needs a tuple, but {} has the sort `{}`", index + 1, text(), sort());
                Err(mistake("wrong-sort", span, message)
                    .help("a projection does not tell how long a tuple is, so write its sort, as in `p: (Nat, Int)`"))
            }
        }
    }

    /// `[a, b, ..rest]`
    pub(super) fn list(
        &mut self,
        node: Node<'a>,
        items: &[Node<'a>],
        rest: Option<Node<'a>>,
        expected: Option<&Sort>,
    ) -> Fallible<Term> {
        let sort = self.sort_of_form(node, expected)?;
        let (nil, cons) = list_constructors(&sort).ok_or_else(|| self.not_a_list(node.span, &sort))?;
        let element = sort.fields(cons).remove(0);
        let items = items.iter().map(|item| self.expression_of(item, &element)).collect::<Fallible<Vec<_>>>()?;
        let rest = rest.map_or_else(|| Ok(sort.construct(nil, &[])), |rest| self.expression_of(rest, &sort))?;
        Ok(items.into_iter().rfold(rest, |rest, item| sort.construct(cons, &[item, rest])))
    }

    #[cold]
    pub(super) fn not_a_list(&mut self, span: Span, sort: &Sort) -> Failure {
        if self.constructor_in_scope(None, "cons").is_none() {
            return self.unknown_notation(span, "brackets stand for `nil` and `cons`, which are not in scope");
        }
        let message = format!("expected the sort `{}`, but {} is a list", self.show_sort(sort), self.quote(span));
        mistake("wrong-sort", span, message)
    }

    /// `l ++ m`
    pub(super) fn appended(&mut self, span: Span, operands: &[Node<'a>]) -> Fallible<Expression> {
        let path = Path { module: None, name: tree::Name { text: "append", span } };
        match self.resolve_unwritten(path.name)? {
            Some(named) => self.call_named(span, named, &path, &[], operands, None),
            None => Err(self.unknown_notation(span, "`++` stands for `append`, which is not in scope")),
        }
    }

    fn unknown_notation(&self, span: Span, message: &str) -> Failure {
        if self.scope.has_failed_import() {
            return Failure::Silent;
        }
        mistake("unknown-name", span, message).help("add `import std.list;`")
    }

    /// Each name of a pattern of names and tuples, with the part of `term` that it stands for.
    pub(super) fn named_parts(&self, pattern: &Pattern<'a>, term: Term) -> Fallible<Vec<(tree::Name<'a>, Term)>> {
        let (mut pending, mut parts) = (vec![(*pattern, term)], Vec::new());
        let mut names = HashSet::new();
        while let Some((pattern, term)) = pending.pop() {
            if let Pattern::Name(name) = pattern {
                if !name.is_wildcard() && !names.insert(name.text) {
                    return Err(mistake(
                        "bad-pattern",
                        name.span,
                        format!("`{}` is bound twice in this pattern", name.text),
                    ));
                }
                parts.push((name, term));
                continue;
            }
            let part = |index: usize| {
                as_tuple(&term).map_or_else(|| projection(term.clone(), index), |all| all[index].clone())
            };
            let patterns = self.tuple_patterns(&pattern, term.sort())?.iter().enumerate().rev();
            pending.extend(patterns.map(|(index, pattern)| (*pattern, part(index))));
        }
        Ok(parts)
    }

    /// Elaborates an expression in which these names abbreviate these terms.
    pub(super) fn with_parts_named(
        &mut self,
        parts: Vec<(tree::Name<'a>, Term)>,
        elaborate: impl FnOnce(&mut Self) -> Fallible<Expression>,
    ) -> Fallible<Expression> {
        let outside = self.checkpoint();
        parts.iter().for_each(|(name, part)| _ = self.enter_binder(*name, part.sort().clone()));
        let body = elaborate(self)?;
        self.restore(outside);
        let values: Vec<Term> = parts.into_iter().map(|(_, part)| part).collect();
        Ok(if values.is_empty() { body } else { body.instantiate(&values) })
    }

    /// The parts of a pattern that is to take a tuple of this sort apart.
    pub(super) fn tuple_patterns(&self, pattern: &Pattern<'a>, sort: &Sort) -> Fallible<&'a [Pattern<'a>]> {
        match (*pattern, tuple_components(sort)) {
            (Pattern::Tuple(parts, _), Some(components)) if parts.len() == components.len() => Ok(parts),
            _ => Err(self.misfit(pattern.span(), sort)),
        }
    }

    #[cold]
    pub(super) fn misfit(&self, pattern: Span, sort: &Sort) -> Failure {
        let message = format!("the pattern {} does not fit the sort `{}`", self.quote(pattern), self.show_sort(sort));
        mistake("bad-pattern", pattern, message)
    }
}
