//! The concrete syntax of `.hae` files.

mod span;
pub mod tree;

pub use bumpalo::Bump as Arena;
pub use span::Span;
