//! The kernel agrees with the naive checker, on valid declarations and on their mutants, and what it accepts is true.

use hae_kernel::{Definition, Error, Logic, Theorem};
use hae_package::{Generic, components};

use super::{Trial, Verdict};
use crate::case::{Case, Claim, Recipe};
use crate::mutate::{Mutations, mutate_recipe};
use crate::naive::Refusal;
use crate::traverse::contents;

const MUTANTS_OF_A_THEOREM: usize = 4;

impl Trial<'_> {
    pub(super) fn valid_declarations(&mut self, case: &Case) -> Verdict {
        for (recipe, definition) in &case.definitions {
            self.confirm_definition("confirmed", recipe, definition)?;
            if recipe.body.has_recursion() && recipe.measure.as_ref().is_some_and(|it| components(it).len() > 1) {
                self.coverage.count("definitions with lexicographic guards");
            }
        }
        for (claim, theorem) in &case.theorems {
            contents(&claim.derivation).0.iter().for_each(|step| self.coverage.count_rule(step.rule()));
            self.confirm_theorem("confirmed", claim, theorem)?;
            self.confirm_entry_point(claim, theorem)?;
            self.no_counterexample(case, claim)?;
            self.coverage.count("valid theorems");
            if theorem != theorem.template() {
                self.coverage.count("instances of generic theorems");
            }
        }
        Ok(())
    }

    pub(super) fn mutants(&mut self, case: &Case) -> Verdict {
        for (recipe, definition) in &case.definitions {
            self.test("mutants", &Claim::about(definition));
            let mutant = mutate_recipe(recipe, &mut self.choices);
            match mutant.check() {
                Ok(definition) => {
                    self.confirm_definition("mutants", &mutant, &definition).and(self.passed("mutants accepted"))?
                }
                Err(_) => self.coverage.count("mutants refused"),
            }
        }
        let Some((original, _)) = case.theorems.get(self.choices.below(case.theorems.len())) else { return Ok(()) };
        let mutations = Mutations::of(original);
        for _ in 0..MUTANTS_OF_A_THEOREM {
            let mutant = mutations.mutant(&mut self.choices);
            self.test("mutants", &mutant);
            let Ok(theorem) = mutant.check() else {
                self.coverage.count("mutants refused");
                continue;
            };
            self.coverage.count("mutants accepted");
            self.confirm_theorem("mutants", &mutant, &theorem)?;
            if mutant.statement != original.statement {
                self.no_counterexample(case, &mutant)?;
            }
        }
        Ok(())
    }

    fn confirm_definition(&mut self, property: &'static str, recipe: &Recipe, definition: &Definition) -> Verdict {
        self.test(property, &Claim::about(definition));
        self.naive.define(recipe, definition).or_else(|refusal| self.disagreement(refusal))
    }

    pub(super) fn confirm_theorem(&mut self, property: &'static str, claim: &Claim, theorem: &Theorem) -> Verdict {
        self.test(property, claim);
        match self.naive.admit(claim, theorem) {
            Ok(logic) if logic == theorem.logic() => Ok(()),
            Ok(logic) => {
                Err(format!("it rests on {}, but the kernel records {}", logic.name(), theorem.logic().name()))
            }
            Err(refusal) => self.disagreement(refusal),
        }
    }

    /// The entry point for plain theorems takes a classical one just if that needs no more than EM1.
    fn confirm_entry_point(&mut self, claim: &Claim, theorem: &Theorem) -> Verdict {
        if !claim.is_classical {
            return Ok(());
        }
        let plain = Claim { is_classical: false, ..claim.clone() };
        self.test("confirmed", &plain);
        match (plain.check(), theorem.logic()) {
            (Err(Error::Limit(_)), _) => self.inconclusive(),
            (Err(_), Logic::Peano) => self.passed("classical theorems refused as plain ones"),
            (Ok(_), Logic::Peano) => Err("the kernel accepts a plain theorem that rests on more than EM1".to_owned()),
            (Err(error), _) => Err(format!("the kernel refuses a plain theorem that is within EM1: {error}")),
            (Ok(_), _) => Ok(()),
        }
    }

    fn disagreement(&mut self, refusal: Refusal) -> Verdict {
        match refusal {
            Refusal::Wrong(reason) => Err(format!("the kernel accepts it, but the naive checker finds that {reason}")),
            Refusal::OutOfFuel => self.inconclusive(),
        }
    }

    fn no_counterexample(&mut self, case: &Case, claim: &Claim) -> Verdict {
        self.test("true", claim);
        match self.naive.truth(&claim.statement, &case.values) {
            Some(false) => Err("the kernel accepts a statement that has a counterexample".to_owned()),
            _ => self.passed("statements searched for a counterexample"),
        }
    }
}
