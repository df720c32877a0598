//! A call that runs with continuations: what is extracted is the translation of a corollary.

use hae_extract::driver::Ask;
use hae_kernel::{Error, Expression, Logic, Term, Theorem, convertible};
use hae_sequent::exposed;
use hae_translate::{Corollary, Detail, Failure as Untranslated, Given, Instance};

use super::{Call, Hypothesis, Support};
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
    pub(crate) fn is_translated(&self) -> bool {
        self.monad == Monad::Continuation && self.logic() != Logic::Heyting
    }

    /// Refuses to keep a state in which there would never be a fact.
    pub fn expect_facts(&self) -> Result<(), Failure> {
        if self.is_translated() && self.learned.is_none() {
            return Err(Failure::usage("a run with continuations learns no facts, so it has no state to keep"));
        }
        Ok(())
    }

    /// Whether a given theorem is its hypothesis only once the arguments and the parameters have their values. The
    /// kernel must then see those, which a trace is more readable without.
    fn is_given_only_at_the_values(&self) -> Result<bool, Error> {
        let budget = &mut self.session.budget();
        for Hypothesis { formula, support } in &self.hypotheses {
            let Support::Given(theorem, terms) = support else { continue };
            let mut proved = self.parameters.statement_of(theorem, budget)?;
            for term in terms {
                proved = exposed(proved, budget)?.parts()[0].instantiate(std::slice::from_ref(term));
            }
            if !convertible(&proved, formula, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The theorem at these asks, without `em`, and without the hypotheses that are given.
    pub(super) fn corollary(&self, asks: &[Ask], detail: Detail) -> Result<Theorem, Failure> {
        let (needs_values, budget) = (self.is_given_only_at_the_values()?, &mut self.session.budget());
        let mut put = |expression: &Expression| match needs_values {
            true => self.parameters.substitute(&self.at_arguments(expression), budget),
            false => Ok(expression.clone()),
        };
        let fixed = self.arguments.iter().filter(|_| needs_values).map(&mut put).collect::<Result<_, _>>()?;
        let mut instance = |theorem: &Theorem, terms: &[Term]| {
            let values = self.parameters.for_extraction(theorem);
            let values = values.iter().map(|(_, value)| put(value)).collect::<Result<_, _>>()?;
            let terms = terms.iter().map(&mut put).collect::<Result<_, _>>()?;
            Ok::<_, Error>(Given(Instance { theorem: theorem.clone(), values }, terms))
        };
        let Given(of, _) = instance(&self.theorem, &[])?;
        let given = self.hypotheses.iter().map(|hypothesis| match &hypothesis.support {
            Support::Given(theorem, terms) => instance(theorem, terms).map(Some),
            _ => Ok(None),
        });
        let corollary = Corollary {
            of,
            fixed,
            given: given.collect::<Result<_, _>>()?,
            asks: asks.iter().map(|ask| ask.0.len()).collect(),
            value: &|ask, position, sort, passed| asks[ask].value(position, sort, passed),
        };
        self.session.translating(detail, |translator| translator.corollary(&corollary)).map_err(|failure| match failure
        {
            Untranslated::NotConcrete(obstacle) => {
                let (name, part) = (self.theorem.name(), self.session.show_obstacle(&obstacle));
                Failure::call("missing-given", format!("`{name}` has a hypothesis that needs a proof: {part}"))
                    .help("name a theorem that proves it with `--given THEOREM`")
            }
            other => self.session.translation_failure(&self.theorem, other),
        })
    }
}
