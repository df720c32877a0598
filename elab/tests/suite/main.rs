//! Tests of the elaborator, on texts held in memory.

mod accepted;
mod depth;
mod editor;
mod first_fit;
mod functional;
mod growth;
mod imports;
mod mistakes;
mod printed;
mod reprinted;
mod shorthands;
mod warnings;

use std::sync::Arc;

use hae_elab::{Checker, Loader, Module, Options, Source};

/// Serves imports from a list of names and texts.
struct Files<'a>(&'a [(&'a str, &'a str)]);

impl Loader for Files<'_> {
    fn load(&self, _: &Source, path: &str) -> Result<Source, String> {
        let (name, text) = self.0.iter().find(|(name, _)| *name == path).ok_or("no such file")?;
        Ok(Source::new(*name, *text))
    }
}

fn check_with(text: &str, files: &[(&str, &str)]) -> Arc<Module> {
    Checker::new(Options::default()).check(Source::new("main.hae", text), &Files(files))
}

fn check(text: &str) -> Arc<Module> {
    check_with(text, &[])
}

/// The code and the marked text of each diagnostic.
fn faults(module: &Module) -> Vec<(&'static str, String)> {
    module.diagnostics().iter().map(|it| (it.code, it.source.text[it.span.range()].to_owned())).collect()
}

fn theorem_names(module: &Module) -> Vec<&str> {
    module.theorems().map(|(declaration, _)| declaration.name()).collect()
}

#[track_caller]
fn assert_accepted(module: &Module) {
    let diagnostics = module.diagnostics();
    assert!(diagnostics.is_empty(), "{diagnostics:#?}");
    assert_eq!(module.theorems().count(), module.source().text.matches("theorem ").count());
}
