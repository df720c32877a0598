//! `--state`

use std::path::Path;

use hae_eval::state_file::{self, StateError};
use hae_eval::{Job, Knowledge};
use hae_extract::Program;

use crate::call::Call;
use crate::shell::{Context, Failure, files};

/// The facts of the file, each evaluated again. A file that does not exist yet has none.
pub fn load(path: &Path, call: &Call, job: Job<'_>, context: &Context) -> Result<Knowledge, Failure> {
    if files::is_standard_stream(path) {
        return Err(Failure::usage("`--state` both reads and writes, so it needs a file"));
    }
    if path.try_exists().is_ok_and(|exists| !exists) {
        // Saving now shows a path that cannot be written before a long run, and not after it.
        return save(path, job.program, &Knowledge::default()).map(|()| Knowledge::default());
    }
    let name = files::name(path);
    state_file::read(&files::read(path, &context.limits)?, job.program, job.parameters, job.control).map_err(|error| {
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
                call.show_claim(job.program, &fact),
                fact.counterexample
            ),
            StateError::Stopped(stop) => {
                return call
                    .failure(stop, job.program, job.control)
                    .note(format!("while checking the facts of `{name}`"));
            }
        };
        Failure::input("state", message).in_file(name).help("the file is left as it is; name another to start afresh")
    })
}

pub fn save(path: &Path, program: &Program, knowledge: &Knowledge) -> Result<(), Failure> {
    files::rewrite(path, state_file::write(program, knowledge).as_bytes())
}
