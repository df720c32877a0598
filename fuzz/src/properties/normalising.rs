//! Every reduction keeps the sequent, and normalisation finds true witnesses.

use hae_kernel::{Expression, Rule, Sort, Term, Theorem};
use hae_normalize::{Error, Normal, Options, Strategy, WitnessReduction, normalize};

use super::{Trial, Verdict};
use crate::case::{Case, Claim, LIMITS};

/// Checking every step is quadratic, so it is done for so many steps, in one normalisation of so many.
const CHECKED_STEPS: u64 = 40;
const CHECKED_SHARE: usize = 4;
const MOST_STEPS: u64 = 2_000;
const MOST_INFERENCES: usize = 2_000;

impl Trial<'_> {
    pub(super) fn normalising(&mut self, case: &Case) -> Verdict {
        let strategy = self.choices.among([Strategy::Head, Strategy::Head, Strategy::Full]);
        if self.choices.one_in(2)
            && let Some((claim, theorem)) = self.choices.pick(&case.theorems)
        {
            self.test("reduced", &claim);
            return self.reduce(&theorem, Strategy::Full, 0).map(drop);
        }
        let Ok(instance) = case.instance() else { return self.inconclusive() };
        let assumed = usize::from(self.choices.one_in(8));
        let claim = if assumed == 0 { instance.clone() } else { under_an_assumption(instance.clone()) };
        self.test("reduced", &claim);
        let theorem = match claim.check() {
            Err(hae_kernel::Error::Limit(_)) => return self.inconclusive(),
            checked => checked.map_err(|error| format!("the kernel refuses an instance: {error}"))?,
        };
        let Some(normal) = self.reduce(&theorem, strategy, assumed)? else { return Ok(()) };
        if normal.theorem.uses_excluded_middle() {
            return Err("the normal derivation of a closed existential still uses `em`".to_owned());
        }
        let witnesses: Vec<Term> = normal.answer.witnesses.into_iter().map(|(_, witness)| witness).collect();
        self.witnesses_hold(&instance.statement, &witnesses)
    }

    /// `None` if the reduction reaches a limit.
    fn reduce(&mut self, theorem: &Theorem, strategy: Strategy, assumed: usize) -> Verdict<Option<Normal>> {
        let witness = self.choices.among([WitnessReduction::OneStep, WitnessReduction::TwoStep]);
        let options =
            Options { strategy, witness, assumed, max_size: MOST_INFERENCES, limits: LIMITS, ..Options::default() };
        let attempt = |check_steps, max_steps| match normalize(
            theorem,
            &Options { check_steps, max_steps, ..options.clone() },
            None,
        ) {
            Err(error) if error.is_limit() => Ok(None),
            result => result.map(Some).map_err(|error: Error| error.to_string()),
        };
        if self.choices.one_in(CHECKED_SHARE) {
            attempt(true, CHECKED_STEPS)?;
            self.coverage.count("normalisations checked step by step");
        }
        let Some(normal) = attempt(false, MOST_STEPS)? else { return self.inconclusive().map(|()| None) };
        if assumed == 0 && normal.theorem.statement() != theorem.statement() {
            return Err("the normal derivation has another conclusion".to_owned());
        }
        self.coverage.count_reductions(&normal.counts);
        self.coverage.count("normalisations");
        Ok(Some(normal))
    }
}

/// The claim under the hypothesis `forall n. n < 1 \/ n <= n`, on which its derivation does a case split.
fn under_an_assumption(claim: Claim) -> Claim {
    let n = Expression::bound(0, Sort::Nat);
    let either =
        Expression::or(Expression::less(n.clone(), Expression::natural(1)), Expression::less_equal(n.clone(), n));
    let hypothesis = Expression::forall(hae_kernel::Binder::new("n", Sort::Nat), either);
    let instance = Rule::ForallElimination(Rule::Hypothesis(0).into(), Expression::natural(2));
    let case = ("h".into(), claim.derivation);
    let derivation =
        Rule::ImpliesIntroduction("assumed".into(), Rule::OrElimination(instance.into(), case.clone(), case).into());
    Claim { statement: Expression::implies(hypothesis, claim.statement), derivation: derivation.into(), ..claim }
}
