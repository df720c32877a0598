//! The standard library. A module is indexed when it is first imported, and a theorem checked when it is first used.

use std::sync::{Arc, OnceLock};

use hae_stdlib::MODULES;

use crate::checker::read_library_module;
use crate::{Module, Source};

/// Every module of the library.
pub fn library() -> &'static [Arc<Module>] {
    static ALL: OnceLock<Vec<Arc<Module>>> = OnceLock::new();
    ALL.get_or_init(|| MODULES.iter().filter_map(|module| library_module(module.name)).collect())
}

/// The module `std.name`.
pub(crate) fn library_module(name: &str) -> Option<Arc<Module>> {
    static READ: [OnceLock<Arc<Module>>; MODULES.len()] = [const { OnceLock::new() }; MODULES.len()];
    let (embedded, slot) = MODULES.iter().zip(&READ).find(|(module, _)| module.name == name)?;
    let source = || Source::new(format!("std/{name}.hae"), embedded.text).with_identity(format!("<std.{name}>"));
    Some(slot.get_or_init(|| Arc::new(read_library_module(source()))).clone())
}
