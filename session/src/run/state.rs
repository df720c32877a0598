//! The knowledge state of a run, as a file.

use std::io::{self, Read, Seek};

use hae_eval::state_file::{self, StateError, Writer};
use hae_eval::{Control, Knowledge};

use super::Run;
use crate::Failure;

impl Run<'_> {
    /// The facts of the state file `name`, each evaluated again. That has limits of its own.
    pub fn recall(&self, name: &str, file: impl Read + Seek) -> Result<Knowledge, Failure> {
        let (job, control) = (self.job(), &self.call.session.control(None));
        state_file::read(file, job.program, job.parameters, control).map_err(|it| self.refusal(name, it, control))
    }

    /// Writes `knowledge`, and then what the state file `name` adds to it, and counts the facts. If that file is
    /// refused, what was written is of no use. This saves work after a stop, so it needs no memory and heeds no stop.
    pub fn write_merged_state(
        &self,
        knowledge: &Knowledge,
        (name, theirs): (&str, impl Read + Seek),
        file: &mut dyn io::Write,
    ) -> io::Result<Result<usize, Failure>> {
        let (job, control) = (self.job(), &Control::new(self.call.session.run_limits(None)));
        let (mut writer, mut last, mut written) = (Writer::begin(job.program, knowledge, file)?, None, Ok(()));
        let read = state_file::each_fact(theirs, job.program, job.parameters, control, |(position, entry), fact| {
            let is_news = knowledge.counterexample(fact.claim, &fact.holes).is_none();
            if is_news && written.is_ok() && last.replace(position) != Some(position) {
                written = writer.add(entry);
            }
        });
        let count = written.and_then(|()| writer.end())?;
        Ok(read.map(|()| count).map_err(|error| self.refusal(name, error, control)))
    }

    fn refusal(&self, name: &str, error: StateError, control: &Control) -> Failure {
        let message = match error {
            StateError::NotAState(cause) => format!("`{name}` is damaged, or is no state file: {cause}"),
            StateError::Newer(version) => {
                format!(
                    "`{name}` has format version {version}, but this hae reads only version {}",
                    state_file::VERSION
                )
            }
            StateError::Foreign(claim) => {
                format!("`{name}` belongs to another theorem: `{}` makes no claim `{claim}`", self.call.theorem.name())
            }
            StateError::Untrue(fact) => format!(
                "`{name}` says that `{}` fails at {}, but it holds there; was it learned with other parameters?",
                self.claim(&fact),
                fact.counterexample
            ),
            StateError::Stopped(stop) => {
                let stopped = self.call.failure(stop, &self.compiled.program, control);
                return stopped.in_file(name).note(format!("while checking the facts of `{name}`"));
            }
            StateError::Unreadable(cause) => {
                return Failure::call("cannot-read", format!("cannot read `{name}`: {cause}")).in_file(name);
            }
        };
        Failure::input("state", message).in_file(name).help("the file is left as it is; name another to start afresh")
    }

    pub fn write_state(&self, knowledge: &Knowledge, file: &mut dyn io::Write) -> io::Result<()> {
        state_file::write(&self.compiled.program, knowledge, file)
    }
}
