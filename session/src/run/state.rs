//! The knowledge state of a run, as a file.

use std::io;

use hae_eval::Knowledge;
use hae_eval::state_file::{self, StateError};

use super::Run;
use crate::{Failure, File};

impl Run<'_> {
    /// The facts of a state file, each evaluated again. That has limits of its own, so it works after a stop too.
    pub fn recall(&self, File { name, bytes }: &File) -> Result<Knowledge, Failure> {
        let (call, job, control) = (self.call, self.job(), &self.call.session.control(None));
        state_file::read(bytes, job.program, job.parameters, control).map_err(|error| {
            let message = match error {
                StateError::NotAState(cause) => format!("`{name}` is damaged, or is no state file: {cause}"),
                StateError::Newer(version) => {
                    format!(
                        "`{name}` has format version {version}, but this hae reads only version {}",
                        state_file::VERSION
                    )
                }
                StateError::Foreign(claim) => {
                    format!("`{name}` belongs to another theorem: `{}` makes no claim `{claim}`", call.theorem.name())
                }
                StateError::Untrue(fact) => format!(
                    "`{name}` says that `{}` fails at {}, but it holds there; was it learned with other parameters?",
                    self.claim(&fact),
                    fact.counterexample
                ),
                StateError::Stopped(stop) => {
                    return call
                        .failure(stop, job.program, control)
                        .note(format!("while checking the facts of `{name}`"));
                }
            };
            Failure::input("state", message)
                .in_file(name)
                .help("the file is left as it is; name another to start afresh")
        })
    }

    pub fn write_state(&self, knowledge: &Knowledge, file: &mut dyn io::Write) -> io::Result<()> {
        state_file::write(&self.compiled.program, knowledge, file)
    }
}
