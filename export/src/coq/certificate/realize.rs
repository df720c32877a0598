//! The proof that a derivation's decoration realizes its conclusion, by one lemma for each rule.
//!
//! Coq always knows the goal, and with it the program. A lemma is given just the formulas that its conclusion lacks.

use std::mem;

use hae_extract::{Constant, Instance, Node, Term};
use hae_kernel::{Case, Derivation, Expression, Formula, Head, Rule, Side, Sort, Step, deep, excluded_middle};

use super::Certifier;
use crate::coq::code::{Code, apply, code};
use crate::coq::expression::Reading;
use crate::coq::sequent::{all_below, at, derivation, is_atom};
use crate::coq::{Error, Result};

impl Certifier<'_> {
    /// The lemma for one instance of a theorem. It follows the theorem's own derivation, with each parameter read as
    /// its value, so that every conversion is one that the kernel made.
    pub(super) fn instance_proof(&mut self, instance: Instance) -> Result<Code> {
        let (data, name) = (self.program.instance(instance), self.instances[&instance].clone());
        self.find_landmarks(data.body);
        self.nested(|this| {
            let (binders, captured) = this.capture(instance)?;
            let statement = this.predicate(&data.statement)?;
            let values = data.values.iter().map(|value| this.predicate(value)).collect::<Result<Vec<_>>>()?;
            this.scope.parameters = data.theorem.parameters().iter().cloned().zip(values).collect();
            this.scope.shift = captured.len();
            let (outer, proof) = (this.begin(), this.check(derivation(&data.theorem)?, data.theorem.statement())?);
            let proof = this.script(outer, proof);
            (this.writer.scope.parameters, this.writer.scope.shift) = (this.parameters.clone(), 0);

            let statement = this.realizes(statement, Code::from(name.clone()).apply(captured));
            let proof = code!("Proof. unfold ", name.clone(), ". ", proof, "\nQed.");
            Ok(code!("Lemma ", name, "'realizes", Code::spaced(binders), " :\n  ", statement, ".\n", proof))
        })
    }

    /// Lists the calls of theorems and the consultations of the state. A rule's premises run before its function.
    fn find_landmarks(&mut self, body: Term) {
        let mut pending = vec![body];
        while let Some(term) = pending.pop() {
            let (head, arguments) = self.spine(term);
            match self.program.node(head) {
                Node::Constant(Constant::Theorem(_) | Constant::Consult(_)) => self.landmarks.push_back(term),
                Node::Constant(Constant::Star(_) | Constant::Raise(_)) => {
                    pending.extend(arguments.iter().take(1).chain(arguments.iter().skip(1).rev()));
                }
                node => {
                    pending.extend(arguments.iter().rev());
                    match node {
                        Node::Lambda(_, body) => pending.push(*body),
                        Node::Match(_, arms) => pending.extend(arms.iter().rev().map(|arm| arm.body)),
                        _ => {}
                    }
                }
            }
        }
    }

    fn spine(&self, term: Term) -> (Term, Vec<Term>) {
        match self.program.node(term) {
            Node::Apply(head, arguments) => (*head, arguments.to_vec()),
            _ => (term, Vec::new()),
        }
    }

    /// The lemma of the next theorem called, or the next claim, on its arguments.
    fn landmark(&mut self) -> Result<Code> {
        let term = self.landmarks.pop_front().ok_or(Error::Internal("the program lacks a call"))?;
        let (head, arguments) = self.spine(term);
        let head = match self.program.node(head) {
            Node::Constant(Constant::Consult(claim)) => self.claim(*claim),
            _ => code!(self.node(head)?, "'realizes"),
        };
        // The arguments are the instance's terms, not the derivation's.
        let scope = &mut self.writer.scope;
        let own = (mem::replace(&mut scope.parameters, self.parameters.clone()), mem::take(&mut scope.shift));
        let arguments = self.nodes(&arguments)?;
        (self.writer.scope.parameters, self.writer.scope.shift) = own;
        Ok(head.apply(arguments))
    }

    fn infer(&mut self, derivation: &Derivation) -> Result<(Code, Formula)> {
        self.grow(1)?;
        deep(|| match derivation.rule() {
            Rule::Hypothesis(level) => {
                let (name, formula) = self.hypothesis(*level)?;
                Ok((apply!("Hae.rule_hypothesis", name), formula))
            }
            Rule::Theorem(theorem, values) => {
                let statement = theorem.statement().instantiate_parameters(
                    theorem.parameters(),
                    values,
                    &mut self.writer.budget,
                )?;
                Ok((self.landmark()?, statement))
            }
            Rule::Stated(formula, premise) => Ok((self.check(premise, formula)?, formula.clone())),
            Rule::AndElimination(side, major) => {
                let (major, formula) = self.infer(major)?;
                let (left, right) = self.sides(&formula)?;
                let (lemma, kept, other) =
                    side.choose((("Hae.rule_former", &left, &right), ("Hae.rule_latter", &right, &left)));
                Ok((apply!(lemma, self.predicate(other)?, major), kept.clone()))
            }
            Rule::ImpliesElimination(major, minor) => {
                let (major, formula) = self.infer(major)?;
                let (antecedent, consequent) = self.sides(&formula)?;
                Ok((
                    apply!("Hae.rule_apply", self.predicate(&antecedent)?, major, self.check(minor, &antecedent)?),
                    consequent,
                ))
            }
            Rule::ForallElimination(major, term) => {
                let (major, formula) = self.infer(major)?;
                let (_, function) = self.quantified(&formula)?;
                Ok((
                    apply!("Hae.rule_instance", self.predicate(&function)?, self.term(term)?, major),
                    at(&function, term),
                ))
            }
            Rule::Rewrite(motive, equation, premise) => {
                let (equation, formula) = self.infer(equation)?;
                let (from, to) = self.sides(&formula)?;
                let lemma = apply!("Hae.rule_rewrite", self.predicate(motive)?, self.term(&from)?, self.term(&to)?);
                Ok((apply!(lemma, equation, self.check(premise, &at(motive, &from))?), at(motive, &to)))
            }
            Rule::ExcludedMiddle(formula) => {
                Ok((self.excluded_middle(formula)?, excluded_middle(formula, &mut self.writer.budget)?))
            }
            Rule::Law(law, arguments, premises) => {
                let (needed, conclusion) = law.instance(arguments, &mut self.writer.budget)?;
                let premises =
                    premises.iter().zip(needed).map(|(premise, goal)| Ok((self.check(premise, &goal)?, goal)));
                let premises = premises.collect::<Result<Vec<_>>>()?;
                let proof = if is_atom(&conclusion) {
                    self.atomic(premises, |this, facts| {
                        this.law(*law, arguments, facts.into_iter().map(|it| it.1).collect())
                    })?
                } else {
                    let truth = self.law(*law, arguments, Vec::new())?;
                    apply!("Hae.rule_hypothesis", self.canonically(&conclusion, truth)?)
                };
                Ok((proof, conclusion))
            }
            Rule::Arithmetic(conclusion, premises, refutations) => {
                Ok((self.arithmetic_rule(conclusion, premises, refutations)?, conclusion.clone()))
            }
            _ => Err(Error::Internal("a rule has no goal")),
        })
    }

    fn arithmetic_rule(
        &mut self,
        conclusion: &Formula,
        premises: &[Derivation],
        refutations: &[Vec<Step>],
    ) -> Result<Code> {
        let premises = premises.iter().map(|premise| self.infer(premise)).collect::<Result<_>>()?;
        self.atomic(premises, |this, facts| this.arithmetic(conclusion, &facts, refutations))
    }

    /// Runs atomic premises, after which `conclude` may take them for true.
    fn atomic(
        &mut self,
        premises: Vec<(Code, Formula)>,
        conclude: impl FnOnce(&mut Self, Vec<(Formula, Code)>) -> Result<Code>,
    ) -> Result<Code> {
        self.nested(|this| {
            let (mut arguments, mut facts) = (Vec::new(), Vec::new());
            for (_, formula) in &premises {
                let atom = this.expose(formula)?;
                arguments.push(this.term(&atom)?);
                facts.push((atom, Code::from(this.local("fact"))));
            }
            let (lemma, names) =
                (this.atomic_rule(premises.len())?, facts.iter().map(|it| it.1.clone()).collect::<Vec<_>>());
            arguments.extend(premises.into_iter().map(|(proof, _)| proof));
            let (outer, conclusion) = (this.begin(), conclude(this, facts)?);
            arguments.push(this.hole(outer, names, conclusion));
            Ok(lemma.apply(arguments))
        })
    }

    fn excluded_middle(&mut self, formula: &Formula) -> Result<Code> {
        let (claim, (sort, function)) = (self.landmark()?, self.quantified(formula)?);
        let is_universal = matches!(self.expose(formula)?.head(), Head::Forall(_));
        self.nested(|this| {
            let ((variable, binder), verdict) = (this.variable("y", &sort)?, Code::from(this.local("verdict")));
            let (matrix, denial) = (at(&function, &variable), Expression::negation(at(&function, &variable)));
            let (guessed, refuted) = if is_universal { (&matrix, &denial) } else { (&denial, &matrix) };
            let decides = this.decides(guessed)?;
            let (passes, mut fails) = (apply!("Hae.holds", &decides, &verdict), apply!("Hae.fails", decides, &verdict));
            if !is_universal {
                fails = apply!("Hae.stable", this.decides(&matrix)?, fails);
            }
            let given = |proof| Code::function([binder.clone(), verdict.clone()], proof);
            Ok(apply!(
                "Hae.rule_em is'sound",
                claim,
                given(this.canonically(guessed, passes)?),
                given(this.canonically(refuted, fails)?)
            ))
        })
    }

    fn check(&mut self, derivation: &Derivation, goal: &Formula) -> Result<Code> {
        self.grow(1)?;
        self.nested(|this| this.check_rule(derivation, goal))
    }

    fn check_rule(&mut self, derivation: &Derivation, goal: &Formula) -> Result<Code> {
        Ok(match derivation.rule() {
            Rule::Truth => "(Hae.rule_fact I)".into(),
            Rule::Reflexivity => {
                let (left, right) = self.sides(goal)?;
                apply!("Hae.rule_fact", self.equation(&left, &right)?)
            }
            Rule::Compute => {
                let truth = self.computed(goal)?;
                apply!("Hae.rule_hypothesis", self.canonically(goal, truth)?)
            }
            Rule::Absurdity(premise) => apply!("Hae.rule_absurd", self.check(premise, &Expression::truth(false))?),
            Rule::Have(name, lemma, body) => {
                let (lemma, formula) = self.infer(lemma)?;
                apply!("Hae.rule_have", self.predicate(&formula)?, lemma, self.assuming(name, formula, body, goal)?)
            }
            Rule::AndIntroduction(first, second) => {
                let (left, right) = self.sides(goal)?;
                apply!("Hae.rule_and", self.check(first, &left)?, self.check(second, &right)?)
            }
            Rule::OrIntroduction(side, premise) => {
                let disjunct = side.choose(self.sides(goal)?);
                apply!(
                    if *side == Side::Left { "Hae.rule_left" } else { "Hae.rule_right" },
                    self.check(premise, &disjunct)?
                )
            }
            Rule::OrElimination(major, (one, first), (other, second)) => {
                let (major, formula) = self.infer(major)?;
                let (left, right) = self.sides(&formula)?;
                let lemma = code!("Hae.rule_cases ", self.predicate(&left)?, " ", self.predicate(&right)?);
                apply!(lemma, major, self.assuming(one, left, first, goal)?, self.assuming(other, right, second, goal)?)
            }
            Rule::ImpliesIntroduction(name, body) => {
                let (antecedent, consequent) = self.sides(goal)?;
                apply!("Hae.rule_implies", self.assuming(name, antecedent, body, &consequent)?)
            }
            Rule::ForallIntroduction(name, body) => {
                let (sort, function) = self.quantified(goal)?;
                let (variable, name) = self.eigenvariable(name, &sort);
                apply!("Hae.rule_all", self.under(vec![name], body, &at(&function, &variable))?)
            }
            Rule::ExistsIntroduction(witness, premise) => {
                let (_, function) = self.quantified(goal)?;
                apply!("Hae.rule_witness", self.term(witness)?, self.check(premise, &at(&function, witness))?)
            }
            Rule::ExistsElimination(major, name, hypothesis, body) => {
                let (major, formula) = self.infer(major)?;
                let (sort, function) = self.quantified(&formula)?;
                let (predicate, (variable, name)) = (self.predicate(&function)?, self.eigenvariable(name, &sort));
                let names = [vec![name], self.assume_realized(hypothesis, at(&function, &variable))].concat();
                let rest = self.under(names, body, goal)?;
                apply!("Hae.rule_obtain", predicate, major, rest)
            }
            Rule::Match(subject, cases) => {
                let arms = cases.iter().enumerate().map(|(index, case)| self.arm_proof(subject, index, case, goal));
                let arms = arms.collect::<Result<Vec<_>>>()?;
                self.rule_of(subject.sort(), "match")?.apply([self.term(subject)?].into_iter().chain(arms))
            }
            Rule::Induction(cases) => {
                let (sort, function) = self.quantified(goal)?;
                let steps =
                    cases.iter().enumerate().map(|(index, case)| self.step_proof(&sort, index, case, &function));
                let steps = steps.collect::<Result<Vec<_>>>()?;
                self.rule_of(&sort, "induction")?.apply(steps)
            }
            Rule::CompleteInduction(name, hypothesis, body) => {
                let (sort, function) = self.quantified(goal)?;
                let (variable, name) = self.eigenvariable(name, &sort);
                let names = [vec![name], self.assume_realized(hypothesis, all_below(&variable, &function))].concat();
                apply!("Hae.rule_complete_induction", self.under(names, body, &at(&function, &variable))?)
            }
            _ => {
                let (proof, found) = self.infer(derivation)?;
                match self.equivalence(&found, goal, Reading::Realizability)? {
                    Some(same) => apply!("Hae.rule_convert", self.predicate(&found)?, same, proof),
                    None => proof,
                }
            }
        })
    }

    /// `fun realizer hypothesis => proof`
    fn assuming(&mut self, name: &str, hypothesis: Formula, body: &Derivation, goal: &Formula) -> Result<Code> {
        self.nested(|this| {
            let names = this.assume_realized(name, hypothesis);
            this.under(names, body, goal)
        })
    }

    /// Adds a hypothesis, and gives the names of its realizer and of the proof that it is one.
    fn assume_realized(&mut self, name: &str, hypothesis: Formula) -> Vec<Code> {
        let name = self.assume(name, hypothesis);
        vec![code!(&name, "'r"), name]
    }

    /// `fun names => proof`, for names that have just been declared.
    fn under(&mut self, names: Vec<Code>, body: &Derivation, goal: &Formula) -> Result<Code> {
        let (outer, proof) = (self.begin(), self.check(body, goal)?);
        Ok(self.hole(outer, names, proof))
    }

    fn arm_proof(&mut self, subject: &Expression, index: usize, case: &Case, goal: &Formula) -> Result<Code> {
        self.nested(|this| {
            let ((fields, mut binders), shape) =
                (this.declare_fields(subject.sort(), index, case), Code::from(this.local("shape")));
            let equation = Expression::equal(subject.clone(), subject.sort().construct(index, &fields));
            binders.push(shape.clone());
            let (outer, rest) = (this.begin(), this.assuming(&case.hypotheses[0], equation, &case.body, goal)?);
            Ok(this.hole(outer, binders, apply!("Hae.rule_known", shape, rest)))
        })
    }

    fn step_proof(&mut self, sort: &Sort, index: usize, case: &Case, function: &Expression) -> Result<Code> {
        self.nested(|this| {
            let (fields, mut binders) = this.declare_fields(sort, index, case);
            for (field, name) in fields.iter().filter(|field| field.sort() == sort).zip(&case.hypotheses) {
                binders.extend(this.assume_realized(name, at(function, field)));
            }
            this.under(binders, &case.body, &at(function, &sort.construct(index, &fields)))
        })
    }
}
