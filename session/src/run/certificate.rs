//! The certificate of one result, as a `.hae` file.

use hae_eval::certificate::{self, CertificateError};
use hae_eval::{Job, Meaning, Status};
use hae_kernel::{Formula, Theorem};
use hae_notation::DEFAULT_MAX_SOURCE_SIZE;

use super::{Record, Run};
use crate::Failure;
use crate::call::Call;

impl Call<'_> {
    /// Refuses before the run the certificate that would be refused after it.
    pub fn expect_certifiable(&self) -> Result<(), Failure> {
        let obstacle = certificate::obstacle(&self.signature.answer, &mut self.session.budget())?;
        obstacle.map_or(Ok(()), |_| Err(undecidable(&self.signature.answer, self)))
    }
}

impl Record<'_> {
    /// A file that proves this instance of the theorem from the witnesses, without `em`. `None` if there is no answer.
    ///
    /// This tests the instances that the walk left out. If one shows an assumed hypothesis false, the run has failed.
    pub fn certificate(&mut self) -> Option<Result<String, Failure>> {
        let (call, Job { program, parameters, control, .. }) = (self.run.call, self.run.job());
        let (outcome, statement) = (self.outcome.as_mut().ok()?, call.at_arguments(&call.signature.answer));
        let (name, limits) = (format!("{}_instance", call.theorem.name()), call.session.limits.kernel);
        let blames_hypothesis = (call.asks.is_empty() || call.learned.is_some() || outcome.status == Status::Final)
            && call.unproved().next().is_some();
        Some(match certificate::certify(&name, &statement, &outcome.answer, parameters, control, limits) {
            Ok(theorem) => {
                outcome.untested.clear();
                self.run.source_of(&theorem)
            }
            Err(CertificateError::False(part)) if blames_hypothesis => {
                let message = format!(
                    "an assumed hypothesis does not hold, since the answer says `{}`, which is false",
                    call.show(&part)
                );
                let failure = Failure::input("false-hypothesis", message);
                self.outcome = Err(failure.help("without `--ask`, `--check-assumed` shows the instance"));
                return None;
            }
            Err(CertificateError::False(part)) => {
                let message = format!("the answer is only provisional, and `{}` is false", call.show(&part));
                Err(Failure::input("certificate", message)
                    .help("without `--ask`, the run tests every instance of a bounded `forall`"))
            }
            Err(CertificateError::Undecidable(part)) => Err(undecidable(&part, call)),
            Err(CertificateError::Kernel(error)) => Err(error.into()),
            Err(CertificateError::Stopped(stop)) => Err(call.failure(stop, program, control)),
        })
    }
}

impl Run<'_> {
    fn source_of(&self, theorem: &Theorem) -> Result<String, Failure> {
        let (name, parameters) = (self.call.theorem.name(), self.job().parameters);
        let text = self
            .call
            .session
            .source_of(theorem, DEFAULT_MAX_SOURCE_SIZE)
            .map_err(|it| Failure::limit("certificate", it.to_string()))?;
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
