//! Internal to `hae`: turns source text into definitions and derivations, and hands them to the kernel.
//!
//! Nothing here is trusted: a bug can only make the kernel refuse. Nothing here does input or output either; imported
//! files come through a [`Loader`].
//!
//! ```
//! use hae_elab::{Checker, NoFiles, Options, Source};
//!
//! let source = Source::new("same.hae", "theorem same : forall x. x = x := fun x => refl;");
//! let module = Checker::new(Options::default()).check(source, &NoFiles);
//! assert!(module.diagnostics().is_empty());
//! assert_eq!(module.theorems().count(), 1);
//! ```

mod checker;
mod declaration;
mod diagnostic;
mod editor;
mod elaborator;
mod library;
mod module;
mod reuse;
mod scope;
mod source;

pub use checker::{Checker, Options};
pub use declaration::{Declaration, Meaning};
pub use diagnostic::Diagnostic;
pub use editor::{Goal, Reference};
pub use elaborator::BUILT_IN_NAMES;
pub use library::library;
pub use module::Module;
pub use source::{Loader, NoFiles, Source};
