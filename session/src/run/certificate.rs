//! The certificate of one result, as a `.hae` file.

use hae_eval::certificate::{self, CertificateError};
use hae_eval::{Answer, Job, Meaning};
use hae_kernel::Formula;
use hae_notation::{DEFAULT_MAX_SOURCE_SIZE, source};

use super::Run;
use crate::Failure;
use crate::call::Call;

impl Call<'_> {
    /// Refuses before the run the certificate that would be refused after it.
    pub fn expect_certifiable(&self) -> Result<(), Failure> {
        let obstacle = certificate::obstacle(&self.signature.answer, &mut self.session.budget())?;
        obstacle.map_or(Ok(()), |_| Err(undecidable(&self.signature.answer, self)))
    }
}

impl Run<'_> {
    /// A file that proves this instance of the theorem from the witnesses, without `em`.
    pub fn certificate(&self, answer: &Answer) -> Result<String, Failure> {
        let (call, Job { program, parameters, control, .. }) = (self.call, self.job());
        let (name, statement, limits) =
            (call.theorem.name(), call.at_arguments(&call.signature.answer), call.session.limits.kernel);
        let certified =
            certificate::certify(&format!("{name}_instance"), &statement, answer, parameters, control, limits);
        let theorem = certified.map_err(|error| match error {
            CertificateError::Undecidable(part) => undecidable(&part, call),
            CertificateError::False(part) if call.asks.is_empty() && call.unproved().next().is_some() => {
                let message = format!(
                    "an assumed hypothesis does not hold, since the answer says `{}`, which is false",
                    call.show(&part)
                );
                Failure::input("false-hypothesis", message).help("`--check-assumed` tests every instance")
            }
            CertificateError::False(part) => {
                let message = format!("the answer is only provisional, and `{}` is false", call.show(&part));
                Failure::input("certificate", message)
                    .help("without `--ask`, the run tests every instance of a bounded `forall`")
            }
            CertificateError::Kernel(error) => error.into(),
            CertificateError::Stopped(stop) => call.failure(stop, program, control),
        })?;
        let text =
            source(&theorem, DEFAULT_MAX_SOURCE_SIZE).map_err(|it| Failure::limit("certificate", it.to_string()))?;
        let mut header = format!("// One instance of `{name}`, proved from the witnesses that `hae run` found.\n");
        if parameters.iter().any(|(_, meaning)| matches!(meaning, Meaning::Function(_))) {
            header += "// A function read from a table is given only at the rows that the proof evaluates.\n";
        }
        Ok(format!("{header}\n{text}"))
    }
}

fn undecidable(formula: &Formula, call: &Call) -> Failure {
    Failure::call(
        "certificate",
        format!("there can be no certificate, since no evaluation confirms `{}`", call.show(formula)),
    )
    .help("under its `exists`, `/\\` and `\\/`, the answer must be decidable")
}
