//! Proofs in other notations: for Coq to check, or for LaTeX to draw.

use hae_elab::{Declaration, Meaning};
use hae_export::coq::{self, Item};
use hae_export::latex::{self, Document};
pub use hae_export::{coq::DEFAULT_MAX_SIZE as DEFAULT_MAX_COQ_SIZE, latex::Style};
use hae_extract::Merge;
use hae_kernel::{Sort, Theorem};
use hae_package::{Copied, instance};

use crate::translate::Monad;
use crate::{Failure, Session};

/// How much goes to Coq, with all that it uses.
pub enum Extent {
    Theorem(Theorem),
    File,
    FileAndImports,
}

impl Session<'_> {
    pub fn export_to_coq(&self, extent: Extent, max_size: u64) -> Result<String, Failure> {
        let declarations = match extent {
            Extent::Theorem(theorem) => for_coq(self.module.declaration_of(&theorem)),
            Extent::File => for_coq(self.module.declarations()),
            Extent::FileAndImports => for_coq(self.module.visible()),
        };
        let options = coq::Options { limits: self.limits.kernel, max_size, is_translated: false };
        Ok(self.host.watch(|| "exporting".to_owned(), || coq::export(&declarations, options))?)
    }

    /// A Coq proof that the program extracted in this monad realizes the theorem.
    pub fn certify(&self, theorem: &Theorem, monad: Option<Monad>, max_size: u64) -> Result<String, Failure> {
        let declaration = self.module.declaration_of(theorem);
        let source = declaration.and_then(|it| at_naturals(it, theorem)).unwrap_or_else(|| theorem.clone());
        let (theorem, monad) = self.realizable(&source, &[], monad)?;
        let certify = || {
            let program = self.program(Some(monad.of_realizer()), Merge::First, false);
            let instance = program.extract(&theorem, &[]).map_err(|error| self.extraction_failure(error))?;
            let mut declarations = for_coq(declaration.into_iter().chain(self.module.declarations()));
            let options = coq::Options { limits: self.limits.kernel, max_size, is_translated: theorem != source };
            if options.is_translated {
                // The translations take over the names of their sources.
                declarations.retain(|it| !matches!(&it.item, Item::Theorem(other) if other.uses_excluded_middle()));
                let documentation = declaration.and_then(|it| it.documentation());
                declarations.insert(0, coq::Declaration { item: Item::Theorem(theorem.clone()), documentation });
            }
            Ok(coq::certify(&program, instance, &declarations, options)?)
        };
        self.host.watch(|| "writing the certificate".to_owned(), certify)
    }

    /// A LaTeX document with the derivation, whose lines may be decorated with their `realizers`.
    pub fn draw(&self, theorem: &Theorem, style: Style, realizers: bool, max_size: u64) -> Result<String, Failure> {
        let names = self.module.names();
        let mut document = Document::new(&names, style).with_max_size(max_size);
        document.heading(theorem.name());
        document.remark("", std::slice::from_ref(theorem.statement()));
        let drawn = if realizers { document.decorated_derivation(theorem) } else { document.derivation(theorem) };
        drawn.map_err(|error| self.drawing_failure(error))?;
        Ok(document.finish())
    }

    pub(crate) fn drawing_failure(&self, error: latex::Error) -> Failure {
        match error {
            latex::Error::Kernel(error) => error.into(),
            latex::Error::Extraction(error) => self.extraction_failure(error),
            latex::Error::TooLarge(_) => Failure::beyond("latex-size-limit", error, "--max-latex-size"),
        }
    }
}

/// Those that Coq declares too. A parameter is only ever a binder there.
fn for_coq<'a>(declarations: impl IntoIterator<Item = Declaration<'a>>) -> Vec<coq::Declaration> {
    let translate = |declaration: Declaration<'_>| {
        let items: Vec<Item> = match declaration.meaning() {
            Some(Meaning::Data(data)) => versions(declaration, data).map(Item::Data).collect(),
            Some(Meaning::Definition(definition)) => versions(declaration, definition).map(Item::Definition).collect(),
            Some(Meaning::Theorem(theorem)) => versions(declaration, theorem).map(Item::Theorem).collect(),
            _ => Vec::new(),
        };
        let documentation = declaration.documentation();
        items.into_iter().map(move |item| coq::Declaration { item, documentation: documentation.clone() })
    };
    declarations.into_iter().flat_map(translate).collect()
}

/// The first of them gets the name.
fn versions<T: Copied>(declaration: Declaration<'_>, meaning: &T) -> impl Iterator<Item = T> + use<T> {
    at_naturals(declaration, meaning).into_iter().chain([meaning.clone()])
}

/// A generic declaration of the library at `Nat`, which is what its name has always meant in Coq.
fn at_naturals<T: Copied>(declaration: Declaration<'_>, meaning: &T) -> Option<T> {
    let naturals = vec![Sort::Nat; meaning.sort_arguments().len()];
    (declaration.module().is_in_library() && meaning.is_generic()).then(|| instance(meaning, &naturals).ok())?
}
