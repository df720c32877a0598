//! Checks constructive and classical proofs in arithmetic, and runs them as programs.
//!
//! [`check`] or [`check_file`] gives a [`Module`]. Each of its [`Theorem`]s can be [extracted](Theorem::extract), or
//! [called](Theorem::call) with Rust closures as its parameters. To build derivations without a parser, use the crate
//! `hae-kernel`.
//!
//! ```
//! let module = hae::check(
//!     "param f(Nat): Nat;
//!      theorem descend : forall bound, x. f(x) <= bound -> exists m. forall y. f(m) <= f(y) :=
//!        strong_induction bound, ih => fun x, hx => cases em(forall y. f(x) <= f(y)) {
//!          left(least) => (x, least),
//!          right(y, smaller) => ih(f(y), by arith, y, by arith),
//!        };
//!      theorem no_descent : forall step. exists x. f(x) <= f(x + step) := fun step => {
//!        have (x, least) := descend(f(0), 0, by arith);
//!        (x, least(x + step))
//!      };",
//! )?;
//! let falling = |arguments: &[hae::Value]| {
//!     let x = arguments[0].as_number().and_then(|x| u64::try_from(x).ok());
//!     x.map_or(0, |x| 100_u64.saturating_sub(x))
//! };
//! let answer = module.theorem("no_descent")?.call().argument(7).function("f", falling).run()?;
//! assert_eq!(answer.witness("x"), Some(&105.into()));
//! assert_eq!((answer.is_final, answer.backtracks), (true, 15));
//! # Ok::<(), hae::Error>(())
//! ```

#![warn(missing_docs)]

#[doc(hidden)]
pub mod disk;
mod facade;

pub use facade::{
    Answer, Call, ChangeOfMind, Diagnostic, Error, Fact, Module, Round, State, Theorem, check, check_file,
};
pub use hae_eval::{Value, Witness};
pub use hae_kernel::{Integer, Logic, Side};
