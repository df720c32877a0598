//! Theorems, with their derivations as Coq proof terms. Coq is given a goal wherever the kernel is.

use hae_kernel::{Case, Derivation, Expression, Formula, Head, Rule, Side, Sort, Term, Theorem, deep, excluded_middle};

use super::code::{Code, apply, code};
use super::expression::{Reading, matrix};
use super::sequent::{all_below, at, derivation};
use super::writer::Writer;
use super::{Error, Result};

impl Writer {
    pub fn theorem(&mut self, theorem: &Theorem) -> Result<Code> {
        let name = self.identifier(theorem.identity(), theorem.name());
        self.once(name, |writer, name| {
            let parameters = writer.bind_parameters(theorem.parameters(), Reading::Truth)?;
            let statement = writer.bare(theorem.statement(), Reading::Truth)?;
            let (outer, proof) = (writer.begin(), writer.check(derivation(theorem)?, theorem.statement())?);
            let proof = writer.script(outer, proof);
            let (sorts, mut hypotheses) = (writer.scope.omniscience.clone(), Vec::new());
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

    /// The hypothesis of EM1 at a sort, which the theorem being written then takes.
    fn omniscience(&mut self, sort: &Sort) -> Result<Code> {
        if !self.scope.omniscience.contains(sort) {
            self.scope.omniscience.push(sort.clone());
        }
        Ok(code!(self.sort(sort)?, "'em"))
    }

    /// A proof whose type Coq can infer, and the formula that it proves.
    fn infer(&mut self, derivation: &Derivation) -> Result<(Code, Formula)> {
        self.grow(1)?;
        deep(|| match derivation.rule() {
            Rule::Hypothesis(level) => self.hypothesis(*level),
            Rule::Theorem(theorem, values) => {
                let name = self.theorem(theorem)?;
                let sorts = self.omniscience.get(&theorem.identity()).cloned().unwrap_or_default();
                let given = sorts.iter().map(|sort| self.omniscience(sort)).collect::<Result<Vec<_>>>()?;
                let statement =
                    theorem.statement().instantiate_parameters(theorem.parameters(), values, &mut self.budget)?;
                Ok((name.apply(given.into_iter().chain(self.terms(values)?)), statement))
            }
            Rule::Stated(formula, premise) => Ok((
                code!("(", self.check(premise, formula)?, " : ", self.bare(formula, Reading::Truth)?, ")"),
                formula.clone(),
            )),
            Rule::AndElimination(side, major) => {
                let (major, formula) = self.infer(major)?;
                Ok((apply!(side.choose(("Logic.proj1", "Logic.proj2")), major), side.choose(self.sides(&formula)?)))
            }
            Rule::ImpliesElimination(major, minor) => {
                let (major, formula) = self.infer(major)?;
                let (antecedent, consequent) = self.sides(&formula)?;
                Ok((apply!(major, self.check(minor, &antecedent)?), consequent))
            }
            Rule::ForallElimination(major, term) => {
                let (major, formula) = self.infer(major)?;
                Ok((apply!(major, self.term(term)?), at(&self.quantified(&formula)?.1, term)))
            }
            Rule::Rewrite(motive, equation, premise) => {
                let (equation, formula) = self.infer(equation)?;
                let (from, to) = self.sides(&formula)?;
                Ok((
                    apply!("Hae.rewrite", self.term(motive)?, equation, self.check(premise, &at(motive, &from))?),
                    at(motive, &to),
                ))
            }
            Rule::ExcludedMiddle(formula) => {
                let (exposed, (sort, _)) = (self.expose(formula)?, self.quantified(formula)?);
                let lemma = if matches!(exposed.head(), Head::Forall(_)) { "Hae.em_all" } else { "Hae.em_some" };
                let proof = apply!(lemma, self.omniscience(&sort)?, "_ _", self.decides_each(&matrix(&exposed))?);
                Ok((proof, excluded_middle(formula, &mut self.budget)?))
            }
            Rule::Law(law, arguments, premises) => {
                let (needed, conclusion) = law.instance(arguments, &mut self.budget)?;
                let premises = premises.iter().zip(&needed).map(|(premise, goal)| self.check(premise, goal));
                let premises = premises.collect::<Result<_>>()?;
                Ok((self.law(*law, arguments, premises)?, conclusion))
            }
            Rule::Arithmetic(conclusion, premises, refutations) => {
                let mut facts = Vec::new();
                for premise in premises {
                    let (proof, formula) = self.infer(premise)?;
                    facts.push((self.expose(&formula)?, proof));
                }
                Ok((self.arithmetic(conclusion, &facts, refutations)?, conclusion.clone()))
            }
            _ => Err(Error::Internal("a rule has no goal")),
        })
    }

    /// A proof that Coq accepts where it expects `goal`.
    fn check(&mut self, derivation: &Derivation, goal: &Formula) -> Result<Code> {
        self.grow(1)?;
        self.nested(|writer| writer.check_rule(derivation, goal))
    }

    fn check_rule(&mut self, derivation: &Derivation, goal: &Formula) -> Result<Code> {
        Ok(match derivation.rule() {
            Rule::Truth => "I".into(),
            Rule::Reflexivity => {
                let (left, right) = self.sides(goal)?;
                self.equation(&left, &right)?
            }
            Rule::Compute => self.computed(goal)?,
            Rule::Absurdity(premise) => apply!("Hae.absurd", self.check(premise, &Expression::truth(false))?),
            Rule::Have(name, lemma, body) => {
                let (lemma, formula) = self.infer(lemma)?;
                apply!("Hae.have", lemma, self.assuming(name, formula, body, goal)?)
            }
            Rule::AndIntroduction(first, second) => {
                let (left, right) = self.sides(goal)?;
                apply!("Hae.both", self.check(first, &left)?, self.check(second, &right)?)
            }
            Rule::OrIntroduction(side, premise) => {
                let disjunct = side.choose(self.sides(goal)?);
                apply!(
                    if *side == Side::Left { "Hae.on_left" } else { "Hae.on_right" },
                    self.check(premise, &disjunct)?
                )
            }
            Rule::OrElimination(major, (one, first), (other, second)) => {
                let (major, formula) = self.infer(major)?;
                let (left, right) = self.sides(&formula)?;
                apply!(
                    "Hae.cases",
                    major,
                    self.assuming(one, left, first, goal)?,
                    self.assuming(other, right, second, goal)?
                )
            }
            Rule::ImpliesIntroduction(name, body) => {
                let (antecedent, consequent) = self.sides(goal)?;
                self.assuming(name, antecedent, body, &consequent)?
            }
            Rule::ForallIntroduction(name, body) => {
                let (sort, function) = self.quantified(goal)?;
                let (variable, name) = self.eigenvariable(name, &sort);
                self.under(vec![name], body, &at(&function, &variable))?
            }
            Rule::ExistsIntroduction(witness, premise) => {
                let (_, function) = self.quantified(goal)?;
                apply!("Hae.witness", self.term(witness)?, self.check(premise, &at(&function, witness))?)
            }
            Rule::ExistsElimination(major, name, hypothesis, body) => {
                let (major, formula) = self.infer(major)?;
                let (sort, function) = self.quantified(&formula)?;
                let (variable, name) = self.eigenvariable(name, &sort);
                let names = vec![name, self.assume(hypothesis, at(&function, &variable))];
                apply!("Hae.obtain", major, self.under(names, body, goal)?)
            }
            Rule::Match(subject, cases) => self.case_analysis(subject, cases, goal)?,
            Rule::Induction(cases) => self.induction(cases, goal)?,
            Rule::CompleteInduction(name, hypothesis, body) => {
                let (sort, function) = self.quantified(goal)?;
                let motive = self.term(&function)?;
                let (variable, name) = self.eigenvariable(name, &sort);
                let names = vec![name, self.assume(hypothesis, all_below(&variable, &function))];
                apply!("Hae.complete_induction", motive, self.under(names, body, &at(&function, &variable))?)
            }
            _ => {
                let (proof, found) = self.infer(derivation)?;
                match self.equivalence(&found, goal, Reading::Truth)? {
                    Some(same) => apply!("Hae.convert", same, proof),
                    None => proof,
                }
            }
        })
    }

    /// `fun hypothesis => proof`
    fn assuming(&mut self, name: &str, hypothesis: Formula, body: &Derivation, goal: &Formula) -> Result<Code> {
        self.nested(|writer| {
            let name = writer.assume(name, hypothesis);
            writer.under(vec![name], body, goal)
        })
    }

    /// `fun names => proof`, for names that have just been declared.
    fn under(&mut self, names: Vec<Code>, body: &Derivation, goal: &Formula) -> Result<Code> {
        let (outer, proof) = (self.begin(), self.check(body, goal)?);
        Ok(self.hole(outer, names, proof))
    }

    fn case_analysis(&mut self, subject: &Term, cases: &[Case], goal: &Formula) -> Result<Code> {
        let (sort, written, mut arms) = (subject.sort(), self.term(subject)?, Vec::new());
        for (index, case) in cases.iter().enumerate() {
            arms.push(self.nested(|writer| {
                let (fields, mut names) = writer.declare_fields(sort, index, case);
                let equation = Expression::equal(subject.clone(), sort.construct(index, &fields));
                names.push(writer.assume(&case.hypotheses[0], equation));
                writer.under(names, &case.body, goal)
            })?);
        }
        let lemma = if let Sort::Data(data) = sort { self.exhaustion(data)? } else { "Hae.by_view".into() };
        Ok(lemma.apply([written].into_iter().chain(arms)))
    }

    fn induction(&mut self, cases: &[Case], goal: &Formula) -> Result<Code> {
        let (sort, function) = self.quantified(goal)?;
        let mut arguments = vec![self.term(&function)?];
        for (index, case) in cases.iter().enumerate() {
            arguments.push(self.nested(|writer| {
                // Coq puts the hypothesis on a field right after that field.
                let (fields, names) = writer.declare_fields(&sort, index, case);
                let (mut binders, mut hypotheses) = (Vec::new(), case.hypotheses.iter());
                for (field, name) in fields.iter().zip(names) {
                    binders.push(name);
                    if *field.sort() == sort
                        && let Some(name) = hypotheses.next()
                    {
                        binders.push(writer.assume(name, at(&function, field)));
                    }
                }
                writer.under(binders, &case.body, &at(&function, &sort.construct(index, &fields)))
            })?);
        }
        Ok(if sort == Sort::Nat { "Hae.induction".into() } else { code!(self.sort(&sort)?, "_ind") }.apply(arguments))
    }
}
