//! The files of an editor, and changes to their texts.

use std::sync::Arc;

use hae_elab::{Checker, Loader, Module, Source};
use hae_syntax::Span;

/// What a client provides. As a [`Loader`], it gives an import as the editor has it.
pub trait Project: Loader {
    /// Checks a file and remembers the result, or says why it will not.
    fn check(&mut self, source: &Source) -> Result<Arc<Module>, String>;

    /// A copy of the checker, for trying out texts that are not to be remembered.
    fn spare_checker(&self) -> Checker;

    /// The files in which to look for uses of a name that `module` can see.
    fn files_around(&self, module: &Module) -> Vec<Source>;
}

/// Places in one file, in order.
pub type Places = (Arc<Source>, Vec<Span>);

/// The same file, with `replacement` at each of the places, which are in order.
pub fn edited(source: &Source, places: &[Span], replacement: &str) -> Source {
    let (mut text, mut copied) = (String::with_capacity(source.text.len() + replacement.len()), 0);
    for place in places {
        text.extend([&source.text[copied..place.start as usize], replacement]);
        copied = place.end as usize;
    }
    Source::new(&source.name, text + &source.text[copied..]).with_identity(&source.identity)
}
