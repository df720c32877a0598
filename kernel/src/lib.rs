//! The trusted kernel of `hae`: a checker of derivations in many-sorted Heyting Arithmetic with EM1, the excluded
//! middle for Σ⁰₁ formulas. [`Theorem::check_classically`] alone allows all of Peano Arithmetic.
//!
//! Anyone can build an [`Expression`] or a [`Derivation`], well formed or not. A [`DataType`], a [`Definition`] and a
//! [`Theorem`] come only from the functions that check them, and never change. So there is no environment: a value
//! holds all that it rests on, and can be sent to any thread.
//!
//! ```
//! use hae_kernel::{Binder, Derivation, Error, Expression, Limits, Rule, Sort, Theorem};
//!
//! // forall x. exists y. y = x
//! let (x, y) = (Expression::bound(1, Sort::Nat), Expression::bound(0, Sort::Nat));
//! let body = Expression::exists(Binder::new("y", Sort::Nat), Expression::equal(y, x));
//! let statement = Expression::forall(Binder::new("x", Sort::Nat), body);
//!
//! // fun x => (witness, refl)
//! let prove = |witness| {
//!     let pair = Rule::ExistsIntroduction(witness, Rule::Reflexivity.into());
//!     let derivation: Derivation = Rule::ForallIntroduction("x".into(), pair.into()).into();
//!     Theorem::check("copy", &[], statement.clone(), derivation, Limits::default())
//! };
//!
//! assert!(!prove(Expression::variable(0, Sort::Nat))?.uses_excluded_middle());
//! assert!(matches!(prove(Expression::natural(7)), Err(Error::Mismatch { .. })));
//! # Ok::<(), Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod arithmetic;
mod budget;
mod build;
mod check;
mod classical;
mod conversion;
mod decidable;
mod definition;
mod delayed;
mod derivation;
mod error;
mod evaluation;
mod expression;
mod formation;
mod identity;
mod law;
mod operator;
mod polynomial;
mod sort;
mod substitution;
mod theorem;

pub use arithmetic::Step;
pub use budget::{Budget, Limits, deep};
pub use classical::{Logic, are_opposite};
pub use conversion::{closed_form, constructor_form, convertible, reduce};
pub use dashu_int::IBig as Integer;
pub use decidable::{Bounded, is_decidable, unfold_predicates};
pub use definition::{Definition, Parameter, Recursion};
pub use delayed::Delayed;
pub use derivation::{Case, Derivation, Rule, Side};
pub use error::{Error, Limit};
pub use evaluation::evaluate;
pub use expression::{Binder, Expression, Formula, Head, Parts, Term};
pub use law::{Law, excluded_middle};
pub use operator::Operator;
pub use smol_str::SmolStr as Name;
pub use sort::{Constructor, DataType, Field, Sort};
pub use theorem::Theorem;
