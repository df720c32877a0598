//! Theorems, with their derivations as Coq proof terms. Coq is given a goal wherever the kernel is.

use hae_kernel::{Head, Logic, Rule, Sort, Theorem};
use hae_sequent::Sequent;

use super::Result;
use super::code::{Code, apply, code};
use super::expression::{Reading, matrix};
use super::opposites::EXCLUDED_MIDDLE;
use super::sequent::{last_step, operands};
use super::writer::Writer;

impl Writer {
    pub fn theorem(&mut self, theorem: &Theorem) -> Result<Code> {
        let name = self.theorem_name(theorem);
        self.once(name, |writer, name| {
            let parameters = writer.bind_parameters(theorem.parameters(), Reading::Truth)?;
            let statement = writer.bare(theorem.statement(), Reading::Truth)?;
            writer.scope.is_classical = theorem.logic() == Logic::Peano;
            let (outer, proof) = (writer.begin(), writer.proof(&last_step(theorem)?)?);
            let proof = writer.script(outer, proof);
            let (sorts, mut hypotheses) = (writer.scope.omniscience.clone(), Vec::new());
            if writer.scope.is_classical {
                hypotheses.push(code!(" (", EXCLUDED_MIDDLE, " : Hae.EM)"));
            }
            for sort in &sorts {
                hypotheses.push(code!(" (", writer.omniscience(sort)?, " : Hae.EM1 ", writer.sort(sort)?, ")"));
            }
            writer.omniscience.insert(theorem.identity(), sorts);
            let heading = code!(
                writer.comment(theorem.identity()),
                "Theorem ",
                name,
                Code::concat(hypotheses),
                parameters.declared()
            );
            writer.declarations.push(code!(heading, " :\n  ", statement, ".\nProof. ", proof, "\nQed."));
            Ok(())
        })
    }

    /// EM1 at a sort. The theorem being written then takes it as a hypothesis, unless it has a stronger one.
    fn omniscience(&mut self, sort: &Sort) -> Result<Code> {
        if self.scope.is_classical {
            return Ok(apply!("Hae.em_first_level", EXCLUDED_MIDDLE, self.sort(sort)?));
        }
        if !self.scope.omniscience.contains(sort) {
            self.scope.omniscience.push(sort.clone());
        }
        Ok(code!(self.stem(sort), "'em"))
    }

    /// A proof that Coq accepts for the goal. Where the kernel has none, Coq can infer its type.
    fn proof(&mut self, step: &Sequent) -> Result<Code> {
        self.grow(1)?;
        self.nested(|writer| {
            let proof = writer.rule(step)?;
            Ok(match writer.converted(step, Reading::Truth)? {
                Some((_, same)) => apply!("Hae.convert", same, proof),
                None => proof,
            })
        })
    }

    fn rule(&mut self, step: &Sequent) -> Result<Code> {
        let lemma = match step.rule() {
            Rule::Hypothesis(level) => self.hypothesis(*level)?,
            Rule::Theorem(theorem, values) => {
                let name = self.theorem(theorem)?;
                let sorts = self.omniscience.get(&theorem.identity()).cloned().unwrap_or_default();
                let mut given = sorts.iter().map(|sort| self.omniscience(sort)).collect::<Result<Vec<_>>>()?;
                given.extend((theorem.logic() == Logic::Peano).then(|| EXCLUDED_MIDDLE.into()));
                name.apply(given.into_iter().chain(self.terms(values)?))
            }
            Rule::Stated(formula, _) => {
                return Ok(code!("(", self.premise(step, 0)?, " : ", self.bare(formula, Reading::Truth)?, ")"));
            }
            Rule::ImpliesElimination(..) => return Ok(apply!(self.premise(step, 0)?, self.premise(step, 1)?)),
            Rule::ForallElimination(_, term) => return Ok(apply!(self.premise(step, 0)?, self.term(term)?)),
            Rule::ImpliesIntroduction(..) | Rule::ForallIntroduction(..) => return self.premise(step, 0),
            Rule::Rewrite(motive, ..) => {
                let equation = self.premise(step, 0)?;
                return Ok(apply!("Hae.rewrite", self.term(motive)?, equation, self.premise(step, 1)?));
            }
            Rule::Law(law, arguments, _) => {
                let premises = self.premises(step)?;
                return self.law(*law, arguments, premises);
            }
            Rule::Arithmetic(conclusion, _, refutations) => {
                let formulas = step.premises().iter().map(|premise| premise.formula.force());
                let facts: Vec<_> = formulas.zip(self.premises(step)?).collect();
                return self.arithmetic(conclusion, &facts, refutations);
            }
            Rule::ExcludedMiddle(formula) if let (Head::Or, [one, other]) = (formula.head(), formula.parts()) => {
                code!("(", self.opposites(one, other)?, " : ", self.bare(formula, Reading::Truth)?, ")")
            }
            Rule::ExcludedMiddle(formula) => {
                let (exposed, (sort, function)) = (self.expose(formula)?, self.quantified(formula)?);
                let lemma = if matches!(exposed.head(), Head::Forall(_)) { "Hae.em_all" } else { "Hae.em_some" };
                apply!(lemma, self.omniscience(&sort)?, "_ _", self.decides_each(&function)?)
            }
            Rule::Truth => "I".into(),
            Rule::Reflexivity => {
                let (left, right) = operands(step.conclusion())?;
                self.equation(&left, &right)?
            }
            Rule::Compute => self.computed(&step.conclusion().force())?,
            Rule::Absurdity(_) => "Hae.absurd".into(),
            Rule::Have(..) => "Hae.have".into(),
            Rule::AndIntroduction(..) => "Hae.both".into(),
            Rule::AndElimination(side, _) => side.choose(("Logic.proj1", "Logic.proj2")).into(),
            Rule::OrIntroduction(side, _) => side.choose(("Hae.on_left", "Hae.on_right")).into(),
            Rule::OrElimination(..) => "Hae.cases".into(),
            Rule::ExistsIntroduction(witness, _) => code!("Hae.witness ", self.term(witness)?),
            Rule::ExistsElimination(..) => "Hae.obtain".into(),
            Rule::CompleteInduction(..) => {
                code!("Hae.complete_induction ", self.term(&matrix(&step.conclusion().force()))?)
            }
            Rule::Match(subject, _) => {
                let (written, arms) = (self.term(subject)?, self.premises(step)?);
                let lemma =
                    if *subject.sort() == Sort::Nat { "Hae.by_view".into() } else { self.exhaustion(subject.sort())? };
                return Ok(lemma.apply([written].into_iter().chain(arms)));
            }
            Rule::Induction(_) => {
                let (sort, function) = self.quantified(&step.conclusion().force())?;
                let (motive, cases) = (self.term(&function)?, self.premises(step)?);
                let lemma = if sort == Sort::Nat { "Hae.induction".into() } else { self.induction_principle(&sort)? };
                return Ok(lemma.apply([motive].into_iter().chain(cases)));
            }
        };
        Ok(lemma.apply(self.premises(step)?))
    }

    fn premises(&mut self, step: &Sequent) -> Result<Vec<Code>> {
        (0..step.premises().len()).map(|position| self.premise(step, position)).collect()
    }

    /// The proof of a premise, as a function of what the rule binds in it.
    fn premise(&mut self, step: &Sequent, position: usize) -> Result<Code> {
        let (premise, above) = (&step.premises()[position], step.premise_within(position, &mut self.budget)?);
        let is_case = matches!(step.rule(), Rule::Induction(_));
        if premise.variables.is_empty() && premise.hypotheses.is_empty() && !is_case {
            return self.proof(&above);
        }
        self.nested(|writer| {
            let variables = writer.eigenvariables(premise);
            let mut hypotheses = premise.hypotheses.iter().map(|(name, _)| writer.assume(name));
            let mut names = Vec::new();
            for (name, variable) in variables.into_iter().zip(&premise.variables) {
                names.push(name);
                // Coq puts the hypothesis on a field right after that field.
                if is_case && step.conclusion().head().binder() == Some(variable) {
                    names.extend(hypotheses.next());
                }
            }
            names.extend(hypotheses);
            let (outer, proof) = (writer.begin(), writer.proof(&above)?);
            Ok(writer.hole(outer, names, proof))
        })
    }
}
