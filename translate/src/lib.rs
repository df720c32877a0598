//! Internal to `hae`: Friedman's translation, from classical derivations to constructive ones. Nothing here is trusted.
//!
//! With `T A = (A -> G) -> G` for the answer `G`, the excluded middle is a program that may change its mind. The
//! *image* of a formula has a `T` wherever its proof may do so. Each lemma is translated once, with `G` as a parameter.
//! A [concrete](obstacle) theorem then puts its own answer for `G`, and so has its old statement again.

mod announcement;
mod class;
mod corollary;
mod draft;
mod failure;
mod image;
mod translator;

pub use announcement::{Announcement, Detail, Stand};
pub use class::obstacle;
pub use corollary::{Corollary, Given, Instance};
pub use failure::{Failure, Obstacle};
pub use translator::Translator;
