//! Internal to `hae`: turns source text into definitions and derivations, and hands them to the kernel.
//!
//! Nothing here is trusted: a bug can only make the kernel refuse. Nothing here does input or output either; imported
//! files come through a [`Loader`].
//!
//! Each layer uses only those before it: the data (`source`, `diagnostic`, `options`, `entry`, `module`), what a name
//! refers to (`scope`, `reuse`), the `elaborator` of one declaration, and its clients (`checker`, `query`, `editor`).
//!
//! ```
//! use hae_elab::{Checker, NoFiles, Options, Source};
//!
//! let source = Source::new("same.hae", "theorem same : forall x. x = x := fun x => refl;");
//! let module = Checker::new(Options::default()).check(source, &NoFiles);
//! assert!(module.diagnostics().is_empty());
//! assert_eq!(module.theorems().count(), 1);
//! ```

mod appearance;
mod built_in;
mod checker;
mod diagnostic;
mod editor;
mod elaborator;
mod entry;
mod extension;
mod module;
mod options;
mod probe;
mod query;
mod reuse;
mod scope;
mod source;

pub use built_in::BUILT_IN_NAMES;
pub use checker::{Checker, library};
pub use diagnostic::{Assignment, Diagnostic, counted};
pub use entry::{Abbreviation, Meaning};
pub use extension::Extension;
pub use module::{Declaration, Module};
pub use options::Options;
pub use probe::{Goal, Reference};
pub use query::Expected;
pub use source::{Loader, NoFiles, Source};
