//! The standard library, embedded as text. It is checked like any other source.

/// One file of `std/`.
#[derive(Clone, Copy, Debug)]
pub struct Module {
    /// The last segment of its import path: `nat` for `std.nat`.
    pub name: &'static str,
    pub text: &'static str,
}

/// Every module, in alphabetical order.
pub const MODULES: &[Module] = include!(concat!(env!("OUT_DIR"), "/modules.rs"));
