//! Which declaration a name refers to, and under which name a declaration is printed.

use hae_kernel::{DataType, Definition, Name};
use hae_notation::{Names, OwnNames};
use hae_package::{Generic, Group};
use hae_syntax::tree::Keyword;
use hae_syntax::{RESERVED_WORDS, Span, is_name};

use crate::built_in::{BUILT_IN_QUALIFIER, BuiltIn};
use crate::diagnostic::{Failure, Fallible, did_you_mean, listed, mistake};
use crate::module::Import;
use crate::{Declaration, Meaning, Module};

/// The declarations that the entry at `position` of a module can use.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub module: &'a Module,
    pub position: usize,
}

impl<'a> Scope<'a> {
    /// The file's own names shadow those of imported files, which shadow the library's.
    #[inline]
    pub fn find(self, qualifier: Option<&str>, name: &str, span: Span) -> Fallible<Option<Declaration<'a>>> {
        if qualifier.is_none()
            && let Some(own) = self.own(name)
        {
            return Ok(Some(own));
        }
        for in_library in [false, true] {
            let eligible = |module: &&Module| {
                module.in_library == in_library && qualifier.is_none_or(|stem| stem == module.qualifier())
            };
            let asked = self.among(self.module.imports_for(qualifier, name));
            let mut offers = asked.filter(eligible).filter_map(|module| module.offered(name));
            let Some(first) = offers.next() else { continue };
            return match offers.find(|other| !std::ptr::eq(other.module, first.module)) {
                Some(second) => Err(ambiguous(first, second, span)),
                None => Ok(Some(first)),
            };
        }
        Ok(qualifier.filter(|stem| *stem == self.module.qualifier()).and_then(|_| self.own(name)))
    }

    #[inline]
    pub fn own(self, name: &str) -> Option<Declaration<'a>> {
        self.module.own(name).filter(|own| own.index < self.position)
    }

    pub fn visible(self) -> impl Iterator<Item = Declaration<'a>> {
        let own = self.module.declarations().take_while(move |own| own.index < self.position);
        let imported = self.imports().flat_map(Module::declarations);
        own.chain(imported.filter(|declaration| declaration.keyword() != Keyword::Param))
    }

    fn imports(self) -> impl Iterator<Item = &'a Module> {
        self.among(self.module.imports.iter())
    }

    /// The modules of those imports that come before this place.
    #[inline]
    fn among(self, imports: impl Iterator<Item = &'a Import>) -> impl Iterator<Item = &'a Module> {
        let earlier = imports.take_while(move |import| import.position < self.position);
        earlier.filter_map(|import| import.module.as_deref())
    }

    /// Whether an unknown name might have come from an import that could not be had.
    pub fn has_failed_import(self) -> bool {
        self.module.imports.iter().any(|import| import.position < self.position && import.module.is_none())
    }

    /// Explains why a name refers to nothing. `others` are the local and built-in names that it could be a slip for.
    #[cold]
    pub fn unknown(
        self,
        qualifier: Option<&str>,
        name: &str,
        span: Span,
        others: impl IntoIterator<Item = &'a str>,
    ) -> Failure {
        if self.has_failed_import() {
            return Failure::Silent;
        }
        if let Some(stem) = qualifier {
            return self.unknown_qualified(stem, name, span);
        }
        let failure = mistake("unknown-name", span, format!("unknown name `{name}`"));
        if self.module.own(name).is_some_and(|own| own.index == self.position) {
            return failure.help(format!(
                "`{name}` is being declared here, and only a `def`, a `pred` or an `inductive` can use its own name"
            ));
        }
        if let Some(module) = self.imports().find(|module| module.own(name).is_some()) {
            let stem = module.qualifier();
            return failure.help(format!("`{name}` is a parameter of `{stem}`, and parameters are not imported"));
        }
        if self.is_declared_later(name) {
            let keyword = self.module.entries[self.position].keyword;
            let mutual = match keyword {
                Some(Keyword::Def) => "; functions that call each other are joined by `and`, in one `def`",
                Some(Keyword::Pred) => "; predicates that mention each other are joined by `and`, in one `pred`",
                Some(Keyword::Inductive) => {
                    "; two relations that mention each other are one, with an argument for which"
                }
                _ => "",
            };
            return failure.help(format!("`{name}` is declared further down, and can be used only after that{mutual}"));
        }
        for import in self.imports() {
            if let Some(module) = import.imports().find(|module| !module.in_library && module.offered(name).is_some()) {
                let file = &module.source().name;
                return failure.help(format!("`{name}` is declared in {file}; imports are not passed on"));
            }
        }
        if !self.module.in_library
            && let Some(module) = (self.module.on_demand.library)().iter().find(|module| module.offered(name).is_some())
        {
            return failure.help(format!("the library has it: add `import std.{};`", module.qualifier()));
        }
        // Only the nearest declarations are tried, so that a file full of slips is still checked in linear time.
        const TRIED: usize = 2_000;
        let own = self.module.entries[..self.position].iter().rev().flat_map(|entry| &entry.names).take(TRIED);
        let imported = self.imports().flat_map(Module::declarations).take(TRIED).map(Declaration::name);
        let candidates = others.into_iter().chain(own.map(|(name, _)| name.as_str())).chain(imported);
        failure.maybe_help(did_you_mean(name, candidates))
    }

    fn unknown_qualified(self, stem: &str, name: &str, span: Span) -> Failure {
        let Some(module) = self.imports().find(|module| module.qualifier() == stem) else {
            let stems = || self.imports().map(Module::qualifier);
            let all = stems().next().map(|_| format!("the imports are {}", listed(stems())));
            return mistake("unknown-name", span, format!("no import is named `{stem}`"))
                .maybe_help(did_you_mean(stem, stems()).or(all));
        };
        let parameter = module.own(name).map(|_| "it is a parameter, and parameters are not imported".to_owned());
        mistake("unknown-name", span, format!("`{stem}` offers no `{name}`"))
            .maybe_help(parameter.or_else(|| did_you_mean(name, module.declarations().map(Declaration::name))))
    }

    /// Goes by the text, since the later declarations may not have been read yet.
    pub fn is_declared_later(self, name: &str) -> bool {
        const SEARCHED: usize = 100_000;
        let Some(entry) = self.module.entries.get(self.position) else { return false };
        let rest = &self.module.source().text[entry.span.end as usize..];
        let rest = &rest[..rest.floor_char_boundary(SEARCHED)];
        rest.match_indices(name).any(|(start, _)| {
            let (before, after) = (&rest[..start], &rest[start + name.len()..]);
            before.ends_with(char::is_whitespace)
                && !after.starts_with(|next: char| next.is_alphanumeric() || "_'".contains(next))
                && ["data", "sort", "and", "param", "def", "pred", "inductive", "theorem"]
                    .iter()
                    .any(|word| before.trim_end().ends_with(word))
        })
    }

    /// Whether another file declares it under a built-in name, which a reader of this file cannot see.
    #[inline]
    pub fn shadows_built_in(self, declaration: Declaration) -> bool {
        !std::ptr::eq(declaration.module, self.module)
            && BuiltIn::of(declaration.name()).is_some_and(|it| !it.is_often_declared())
    }

    /// The plain name if it plainly refers to the declaration that `is_it` recognises, and otherwise the qualified one.
    fn name_of(self, name: &Name, is_it: impl Fn(&Meaning) -> bool) -> Name {
        let is_it = |it: &Declaration| it.keyword() != Keyword::Theorem && it.meaning().is_some_and(&is_it);
        let misleads = |it: Declaration| self.shadows_built_in(it) && is_qualifier(it.module.qualifier());
        if matches!(self.find(None, name, Span::default()), Ok(Some(found)) if is_it(&found) && !misleads(found)) {
            return name.clone();
        }
        let declaration = self.module.namesakes(name).find(is_it);
        declaration.map_or_else(|| name.clone(), |declaration| declaration.qualified_name().into())
    }
}

impl Module {
    /// What a file that imports this one gets under `name`.
    fn offered(&self, name: &str) -> Option<Declaration<'_>> {
        self.own(name).filter(|declaration| declaration.keyword() != Keyword::Param)
    }
}

/// Whether a file's stem can be written before `::`.
pub(crate) fn is_qualifier(stem: &str) -> bool {
    is_name(stem) || RESERVED_WORDS.contains(&stem)
}

#[cold]
fn ambiguous(first: Declaration, second: Declaration, span: Span) -> Failure {
    let (name, one, other) = (first.name(), &first.module.source().name, &second.module.source().name);
    mistake("ambiguous-name", span, format!("both {one} and {other} offer `{name}`")).help(
        if first.module.qualifier() == second.module.qualifier() {
            "the two files have the same stem, so rename one".to_owned()
        } else {
            format!("write `{}` or `{}`", first.qualified_name(), second.qualified_name())
        },
    )
}

impl Names for Scope<'_> {
    fn definition(&self, definition: &Definition) -> Name {
        self.name_of(
            definition.name(),
            |meaning| matches!(meaning, Meaning::Definition(it) if it == definition.template()),
        )
    }

    fn member(&self, joint: &Definition, position: usize) -> Name {
        let is_member = |it: &Definition| Group::of(it).is_some_and(|(_, own)| own.template() == joint.template());
        self.name_of(
            &OwnNames.member(joint, position),
            |meaning| matches!(meaning, Meaning::Definition(it) if is_member(it)),
        )
    }

    fn wants_brackets(&self) -> bool {
        true
    }

    fn is_constant(&self, name: &str) -> bool {
        let Ok(Some(found)) = self.find(None, name, Span::default()) else { return false };
        found.keyword() == Keyword::Data
            && matches!((found.constructor(), found.meaning()), (Some(index), Some(Meaning::Data(data))) if data.constructors()[index].fields.is_empty())
    }

    fn data_type(&self, data: &DataType) -> Name {
        self.name_of(data.name(), |meaning| matches!(meaning, Meaning::Data(it) if it == data.template()))
    }

    fn constructor(&self, data: &DataType, index: usize) -> Name {
        let Some(constructor) = data.constructors().get(index) else { return "?".into() };
        self.name_of(&constructor.name, |meaning| matches!(meaning, Meaning::Data(it) if it == data.template()))
    }

    fn built_in(&self, name: &'static str) -> Name {
        match self.find(None, name, Span::default()) {
            Ok(None) => Name::new_static(name),
            _ => format!("{BUILT_IN_QUALIFIER}::{name}").into(),
        }
    }
}
