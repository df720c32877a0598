//! `--certificate`

use std::path::Path;

use hae_eval::certificate::{self, CertificateError};
use hae_eval::{Answer, Job, Meaning};
use hae_kernel::{Budget, Formula};
use hae_notation::{DEFAULT_MAX_SOURCE_SIZE, source};

use crate::call::{Call, of_kernel};
use crate::shell::{Failure, files};

/// Refuses before the run what would be refused after it.
pub fn expect_possible(call: &Call) -> Result<(), Failure> {
    match certificate::obstacle(&call.signature.answer, &mut Budget::new(call.limits)).map_err(of_kernel)? {
        Some(_) => Err(undecidable(&call.signature.answer, call)),
        None => Ok(()),
    }
}

pub fn write(path: &Path, call: &Call, answer: &Answer, job: Job<'_>) -> Result<(), Failure> {
    let (name, statement) = (call.theorem.name(), call.at_arguments(&call.signature.answer));
    let certified =
        certificate::certify(&format!("{name}_instance"), &statement, answer, job.parameters, job.control, call.limits);
    let theorem = certified.map_err(|error| match error {
        CertificateError::Undecidable(part) => undecidable(&part, call),
        CertificateError::False(part) => Failure::input(
            "certificate",
            format!("the answer is only provisional, and `{}` is false", call.show(&part)),
        )
        .help("without `--ask`, the run tests every instance of a bounded `forall`"),
        CertificateError::Kernel(error) => of_kernel(error),
        CertificateError::Stopped(stop) => call.failure(stop, job.program, job.control),
    })?;
    let text =
        source(&theorem, DEFAULT_MAX_SOURCE_SIZE).map_err(|error| Failure::limit("certificate", error.to_string()))?;
    let mut header = format!("// One instance of `{name}`, proved from the witnesses that `hae run` found.\n");
    if job.parameters.iter().any(|(_, meaning)| matches!(meaning, Meaning::Function(_))) {
        header += "// A function read from a table is given only at the rows that the proof evaluates.\n";
    }
    files::write(path, format!("{header}\n{text}").as_bytes())
}

fn undecidable(formula: &Formula, call: &Call) -> Failure {
    Failure::call(
        "certificate",
        format!("there can be no certificate, since no evaluation confirms `{}`", call.show(formula)),
    )
    .help("under its `exists`, `/\\` and `\\/`, the answer must be decidable")
}
