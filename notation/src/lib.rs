//! Internal to `hae`: writes the kernel's formulas and derivations out. Nothing here is trusted.

mod names;
mod printer;
mod rows;
mod source;

pub use hae_syntax::unescape_name;
pub use names::{Bracketed, Lists, Names, OwnNames};
pub use printer::Printer;
pub use rows::{Pattern, Row, Rows};
pub use source::{DEFAULT_MAX_SOURCE_SIZE, Draft, KERNEL_MODULE, LAWS, SourceError, Spelling, source};
