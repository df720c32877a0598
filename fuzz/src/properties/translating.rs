//! The kernel accepts every translation, none has an `em`, and what comes of one has true witnesses.

use std::collections::HashSet;

use hae_extract::driver::Signature;
use hae_kernel::{Budget, Error, Expression, Rule, Sort, Term, Theorem};
use hae_package::Refusal;
use hae_sequent::build::having;
use hae_translate::{Corollary, Detail, Failure, Instance, Translator, obstacle};

use super::{Trial, Verdict};
use crate::case::{Case, Claim, LIMITS};
use crate::traverse::contents;

impl Trial<'_> {
    pub(super) fn translating(&mut self, case: &Case) -> Verdict {
        let detail = self.choices.among([Detail::Nothing, Detail::Place, Detail::Formulas]);
        let (translator, mut translated) = (&mut Translator::new(LIMITS, detail), None);
        for (claim, theorem) in &case.theorems {
            self.test("translated", claim);
            translated = match obstacle(theorem.statement(), &mut Budget::new(LIMITS)) {
                Ok(None) => self.translation(translator, theorem)?,
                _ => self.as_a_lemma(translator, theorem).map(|()| None)?,
            };
            if self.choices.one_in(2) {
                self.corollary(translator, case, theorem)?;
            }
        }
        let Some(last) = translated.and_then(|theorem| Some((Claim::of(&theorem)?, theorem))) else { return Ok(()) };
        let (values, arguments) = (case.values.clone(), case.arguments.clone());
        let case = Case { definitions: Vec::new(), theorems: vec![last], values, arguments };
        match (detail, self.choices.one_in(2)) {
            (Detail::Nothing, true) => self.printing(&case),
            (Detail::Nothing, false) => self.normalising(&case),
            _ => self.running(&case),
        }
    }

    /// Of a concrete theorem. `None` if it reaches a limit.
    fn translation(&mut self, translator: &mut Translator, theorem: &Theorem) -> Verdict<Option<Theorem>> {
        let Some(made) = self.constructive(translator.translate(theorem))? else { return Ok(None) };
        if (made.statement(), made.parameters()) != (theorem.statement(), theorem.parameters()) {
            return Err("the translation is another theorem".to_owned());
        }
        if theorem.uses_excluded_middle() {
            self.coverage.count("theorems translated");
        }
        Ok(Some(made))
    }

    /// A theorem of any shape has a translation, which a classical proof of `true` can be made to need.
    fn as_a_lemma(&mut self, translator: &mut Translator, lemma: &Theorem) -> Verdict {
        let (truth, parameters) = (Expression::truth(true), lemma.parameters());
        let citation = Rule::Theorem(lemma.clone(), parameters.iter().map(|it| it.as_value()).collect());
        let choice = Rule::ExcludedMiddle(Expression::or(truth.clone(), Expression::negation(truth.clone())));
        let derivation = having(citation.into(), having(choice.into(), Rule::Truth.into()));
        let Ok(user) = Theorem::check_classically("user", parameters, truth, derivation, LIMITS) else {
            return self.inconclusive();
        };
        self.translation(translator, &user).map(drop)
    }

    /// What `hae run` would make of the theorem, at the case's values and a few asks.
    fn corollary(&mut self, translator: &mut Translator, case: &Case, theorem: &Theorem) -> Verdict {
        let (values, budget) = (case.values_for(theorem), &mut Budget::new(LIMITS));
        let statement = theorem.statement().instantiate_parameters(theorem.parameters(), &values, budget);
        let Ok(signature) = statement.and_then(|statement| Signature::of(&statement, budget)) else {
            return self.inconclusive();
        };
        let value = |_, _, sort: &Sort, passed: &[Term]| {
            Some(passed.iter().rfind(|witness| witness.sort() == sort).cloned().unwrap_or_else(|| sort.default_value()))
        };
        let corollary = Corollary {
            of: Instance { theorem: theorem.clone(), values },
            fixed: Vec::new(),
            given: signature.hypotheses().map(|_| None).collect(),
            asks: (0..self.choices.below(3)).map(|_| 1 + self.choices.below(3)).collect(),
            value: &value,
        };
        match translator.corollary(&corollary) {
            // A run needs a theorem to be given for such a hypothesis.
            Err(Failure::NotConcrete(obstacle)) if !obstacle.is_answer => Ok(()),
            made => self.constructive(made).and_then(|_| self.passed("corollaries translated")),
        }
    }

    /// `None` if the translation has reached a limit.
    fn constructive(&mut self, made: Result<Theorem, Failure>) -> Verdict<Option<Theorem>> {
        match made {
            Ok(made) if made.uses_excluded_middle() || has_excluded_middle(&made, &mut HashSet::new()) => {
                Err("the translation still has an `em`".to_owned())
            }
            Ok(made) => Ok(Some(made)),
            Err(Failure::Refused(Refusal::Kernel(Error::Limit(_)))) => self.inconclusive().map(|()| None),
            Err(Failure::Refused(Refusal::Kernel(error))) => Err(format!("the translation is refused: {error}")),
            Err(failure) => Err(format!("there is no translation: {failure:?}")),
        }
    }
}

/// By a search, in case the kernel's record is wrong.
fn has_excluded_middle(theorem: &Theorem, seen: &mut HashSet<usize>) -> bool {
    let Some(derivation) = theorem.derivation().filter(|it| seen.insert(it.address())) else { return false };
    contents(derivation).0.iter().any(|step| match step.rule() {
        Rule::Theorem(lemma, _) => has_excluded_middle(lemma, seen),
        rule => matches!(rule, Rule::ExcludedMiddle(_)),
    })
}
