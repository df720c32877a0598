//! What patterns say of the sorts of their subjects and their variables.

use hae_kernel::{DataType, Sort, deep};
use hae_package::{Generic, bool_sort};
use hae_syntax::tree::{Path, Pattern};

use super::Inference;
use super::unifier::Open;
use crate::elaborator::arms::constant_named;

impl<'a> Inference<'_, 'a> {
    /// Binds the variables of a pattern. Only one that `tests` its subject has constructors.
    pub(super) fn pattern(&mut self, pattern: &Pattern<'a>, sort: Open, tests: bool) {
        deep(|| match *pattern {
            Pattern::Name(name) => {
                if tests && self.frees_binders && self.sorts.is_unknown(sort) && self.elaborator.is_constant(name.text)
                {
                    self.has_guessed = true;
                    self.named_constructor(name.text, None, sort);
                }
                let own = self.sorts.data(sort).and_then(|(data, _)| constant_named(&Sort::Data(data), name.text));
                // The constructor may be used at other sorts in the arm, as in `none => none`.
                if !tests || own.is_none() || !self.elaborator.is_constant(name.text) {
                    self.locals.push(name, sort.into());
                }
            }
            Pattern::Tuple(parts, _) => {
                let components = self.components(sort, parts.len());
                parts.iter().zip(components).for_each(|(part, component)| self.pattern(part, component, tests));
            }
            Pattern::Constructor(path, parts, _) => {
                let fields = self.fields(path, sort);
                parts.iter().zip(fields).for_each(|(part, field)| self.pattern(part, field, tests));
            }
            Pattern::Numeral(..) => self.is_number(sort),
            Pattern::Offset(rest, ..) => {
                self.is(sort, &Sort::Nat);
                self.pattern(rest, sort, tests);
            }
            Pattern::Truth(..) => self.is(sort, bool_sort()),
            Pattern::List(items, rest, _) => {
                let element = self.element(sort);
                items.iter().for_each(|item| self.pattern(item, element, tests));
                rest.inspect(|rest| self.pattern(rest, sort, tests));
            }
            Pattern::Alternatives(all, _) => all.iter().for_each(|one| self.pattern(one, sort, tests)),
        });
    }

    /// The fields of a pattern's constructor, which is one of the subject's sort if that is known.
    fn fields(&mut self, path: &Path<'a>, sort: Open) -> Vec<Open> {
        if self.sorts.is_unknown(sort) {
            self.has_guessed |= path.name.text == "S";
            self.named_constructor(path.name.text, path.module.map(|module| module.text), sort);
        }
        let Some((data, using)) = self.sorts.data(sort) else {
            self.is(sort, &Sort::Nat);
            return vec![sort];
        };
        let index = data.constructors().iter().position(|constructor| constructor.name == path.name.text);
        let fields = index.map(|index| Sort::Data(data).fields(index)).unwrap_or_default();
        fields.iter().map(|field| self.sorts.at(field, &using)).collect()
    }

    /// Takes `sort` to be that of the constructor in scope with this name.
    pub(super) fn named_constructor(&mut self, name: &str, qualifier: Option<&str>, sort: Open) {
        let data: Option<&DataType> = self.elaborator.constructor_in_scope(qualifier, name).map(|(data, _)| data);
        if let Some(data) = data {
            let using = self.sorts.new_use(data.sort_variables());
            let own = self.sorts.at(&Sort::Data(data.clone()), &using);
            self.sorts.unify(sort, own);
        }
    }
}
