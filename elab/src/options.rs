//! The settings of a check.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use hae_kernel::Limits;
use hae_syntax::DEFAULT_MAX_NESTING;

/// How files are checked.
#[derive(Clone, Debug)]
pub struct Options {
    /// How many threads may check theorems. The result does not depend on it.
    pub jobs: usize,
    pub max_nesting: u32,
    /// The limits on computation, for each declaration.
    pub limits: Limits,
    /// How many steps each call of a tactic may search.
    pub tactic_budget: u64,
    /// Whether theorems keep their derivations. Without them they can be cited, but not run.
    pub keep_derivations: bool,
    /// Whether to record what each declaration depends on, so that a later check redoes only what an edit affects.
    pub editor: bool,
    /// Whether a tactic that fails looks for a proof to suggest.
    pub advises: bool,
    /// Once this is set, the remaining declarations are skipped.
    pub cancel: Option<Arc<AtomicBool>>,
    /// Counts the theorems checked.
    pub progress: Option<Arc<AtomicUsize>>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            jobs: 1,
            max_nesting: DEFAULT_MAX_NESTING,
            limits: Limits::default(),
            tactic_budget: hae_tactics::DEFAULT_BUDGET,
            keep_derivations: true,
            editor: false,
            advises: true,
            cancel: None,
            progress: None,
        }
    }
}

impl Options {
    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed))
    }
}
