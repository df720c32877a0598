//! The limits of a session.

use hae_elab::Options;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// How deeply source text may nest.
    pub nesting: u32,
    /// For each computation of the kernel.
    pub kernel: hae_kernel::Limits,
    pub tactic_budget: u64,
    /// For a run, an evaluation or a normalisation. Without it, each has its own default.
    pub steps: Option<u64>,
    /// In bytes.
    pub memory: u64,
}

impl Default for Limits {
    fn default() -> Self {
        let Options { max_nesting, limits, tactic_budget, .. } = Options::default();
        let memory = hae_eval::Limits::default().max_memory;
        Limits { nesting: max_nesting, kernel: limits, tactic_budget, steps: None, memory }
    }
}

impl Limits {
    pub fn of_checker(&self) -> Options {
        Options {
            max_nesting: self.nesting,
            limits: self.kernel,
            tactic_budget: self.tactic_budget,
            ..Options::default()
        }
    }

    /// For a file whose theorem is to be run. A limit on steps is then meant for the run, so it may only raise the kernel's.
    pub fn for_running(self) -> Self {
        let steps = self.kernel.steps.max(hae_kernel::Limits::default().steps);
        Limits { kernel: hae_kernel::Limits { steps, ..self.kernel }, ..self }
    }
}
