//! What a caller can ask of a normalisation.

use std::sync::Arc;

use hae_kernel::{Expression, Limits};

use crate::Step;
use crate::error::Error;

/// How far to reduce.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Until the witnesses show. With EM1, the conclusion must be existentials over a decidable formula.
    #[default]
    Head,
    /// Until no reduction applies anywhere. Any theorem will do.
    Full,
}

/// The form of Wit-red.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WitnessReduction {
    /// Tests all closed instances of the universal assumption, and removes the rule if it can.
    #[default]
    OneStep,
    /// Tests one instance, and leaves the removal to EM1-simpl.
    TwoStep,
}

#[derive(Clone)]
pub struct Options {
    pub strategy: Strategy,
    pub witness: WitnessReduction,
    /// Whether the kernel checks the whole derivation after every step.
    pub check_steps: bool,
    /// How many of the derivation's last rules are →I on hypotheses to be assumed: their instances are evaluated as
    /// they are needed.
    pub assumed: usize,
    /// The bound below which witnesses of the assumed hypotheses are looked for.
    pub search: Option<u64>,
    pub max_steps: u64,
    /// The most inferences in a derivation that is written out for the kernel.
    pub max_size: usize,
    /// The most inferences in all the derivations that `check_steps` has checked.
    pub max_checked: u64,
    /// The limits for each evaluation of a term, and for each check.
    pub limits: Limits,
    pub domain: Option<Domain>,
}

/// Where definitions stand for partial functions, this refuses the closed expressions whose value they leave undefined.
#[derive(Clone)]
pub struct Domain(pub Arc<DomainTest>);

type DomainTest = dyn Fn(&Expression) -> Result<(), Error> + Send + Sync;

impl Default for Options {
    fn default() -> Self {
        Options {
            strategy: Strategy::default(),
            witness: WitnessReduction::default(),
            check_steps: false,
            assumed: 0,
            search: None,
            max_steps: 10_000_000,
            max_size: 2_000_000,
            max_checked: 50_000_000,
            limits: Limits::default(),
            domain: None,
        }
    }
}

/// Is told of each step, after it is taken.
pub type Observer<'a> = &'a mut dyn FnMut(&Step);
