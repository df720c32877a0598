//! A call that runs with continuations: what is extracted is the translation of a corollary.

use hae_extract::driver::Ask;
use hae_kernel::{Logic, Theorem};
use hae_translate::{Corollary, Detail, Given, Instance};

use super::{Call, Support};
use crate::Failure;
use crate::translate::Monad;

impl Call<'_> {
    /// The strongest of those of the theorem and of the given ones.
    pub(crate) fn logic(&self) -> Logic {
        let given = self.hypotheses.iter().filter_map(|hypothesis| match &hypothesis.support {
            Support::Given(theorem, _) => Some(theorem.logic()),
            _ => None,
        });
        given.fold(self.theorem.logic(), Logic::max)
    }

    /// Whether it runs with continuations, and so changes its mind rather than learn facts.
    pub fn is_translated(&self) -> bool {
        self.monad == Monad::Continuation && self.logic() != Logic::Heyting
    }

    /// The theorem at these asks, without `em`, and without the hypotheses that are given.
    pub(super) fn corollary(&self, asks: &[Ask], detail: Detail) -> Result<Theorem, Failure> {
        let instance = |theorem: &Theorem| {
            let values = self.parameters.for_extraction(theorem).into_iter().map(|(_, value)| value);
            Instance { theorem: theorem.clone(), values: values.collect() }
        };
        let given = self.hypotheses.iter().map(|hypothesis| match &hypothesis.support {
            Support::Given(theorem, terms) => Some(Given(instance(theorem), terms.clone())),
            _ => None,
        });
        let corollary = Corollary {
            of: instance(&self.theorem),
            given: given.collect(),
            asks: asks.iter().map(|ask| ask.0.len()).collect(),
            value: &|ask, position, sort, passed| asks[ask].value(position, sort, passed),
        };
        self.session.translating(&self.theorem, detail, |translator| translator.corollary(&corollary))
    }
}
