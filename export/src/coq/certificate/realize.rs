//! The proof that a derivation's decoration realizes its conclusion, by one lemma for each rule.
//!
//! Coq always knows the goal, and with it the program. A lemma is given just the formulas that its conclusion lacks.

use std::mem;

use hae_extract::{Constant, Decorated, Instance, Node, Term};
use hae_kernel::{Expression, Formula, Head, Rule, Sort};
use hae_sequent::{Sequent, bound_sort, is_atom, sides};

use super::Certifier;
use crate::coq::code::{Code, apply, code};
use crate::coq::expression::{Reading, matrix};
use crate::coq::sequent::{at, last_step, operands};
use crate::coq::{Error, Result};

/// A step of the derivation, and what the decoration made of it.
struct Step<'p> {
    sequent: Sequent,
    decorated: Decorated<'p>,
}

/// A formula with more nodes than this gets a name, where a translated proof has it for a parameter.
const LARGEST_VALUE: usize = 8;

const UNDECORATED: Error = Error::Internal("a step has no realizer");

impl Certifier<'_> {
    /// The lemma for one instance of a theorem. It follows the theorem's own derivation, with each parameter read as
    /// its value, so that every conversion is one that the kernel made.
    pub(super) fn instance_proof(&mut self, instance: Instance) -> Result<Code> {
        let (data, name) = (self.program.instance(instance), self.instances[&instance].clone());
        let whole = Step { sequent: last_step(&data.theorem)?, decorated: data.last_step().ok_or(UNDECORATED)? };
        self.nested(|this| {
            let (binders, captured) = this.capture(instance)?;
            let statement = this.predicate(&data.statement)?;
            let (values, mut posed) = this.values(instance)?;
            this.scope.parameters = data.theorem.parameters().iter().cloned().zip(values).collect();
            this.scope.shift = captured.len();
            if !posed.is_empty() {
                let own = this.predicate(data.theorem.statement())?;
                posed.push(code!(
                    "change (",
                    this.realizes(own, Code::from(name.clone()).apply(captured.clone())),
                    "). "
                ));
            }
            let (outer, proof) = (this.begin(), this.proof(&whole)?);
            let proof = this.script(outer, proof);
            (this.writer.scope.parameters, this.writer.scope.shift) = (this.parameters.clone(), 0);

            let statement = this.realizes(statement, Code::from(name.clone()).apply(captured));
            let proof = code!("Proof. ", Code::concat(posed), "unfold ", name.clone(), ". ", proof, "\nQed.");
            Ok(code!("Lemma ", name, "'realizes", Code::spaced(binders), " :\n  ", statement, ".\n", proof))
        })
    }

    /// The values of an instance's parameters, and the commands that name the large formulas among them. A translated
    /// proof mentions its answer at nearly every step.
    fn values(&mut self, instance: Instance) -> Result<(Vec<Code>, Vec<Code>)> {
        let (data, mut values, mut posed) = (self.program.instance(instance), Vec::new(), Vec::new());
        for (parameter, value) in data.theorem.parameters().iter().zip(&data.values) {
            let mut written = self.predicate(value)?;
            let is_formula = *parameter.result() == Sort::Prop && parameter.domain().is_empty();
            if self.options.is_translated && is_formula && value.size() > LARGEST_VALUE {
                let (name, ty) =
                    (Code::from(self.local(parameter.name())), self.ty(self.program.realizer_type(value))?);
                posed.push(code!("pose (", &name, " := ", written, " : ", ty, " -> Prop). "));
                written = name;
            }
            values.push(written);
        }
        Ok((values, posed))
    }

    /// The lemma of the theorem that a term calls, or the claim that it consults, on its arguments.
    fn callee(&mut self, call: Term) -> Result<Code> {
        let (head, arguments) = match self.program.node(call) {
            Node::Apply(head, arguments) => (*head, &arguments[..]),
            _ => (call, &[][..]),
        };
        let head = match self.program.node(head) {
            Node::Constant(Constant::Consult(claim)) => self.claim(*claim),
            _ => code!(self.node(head)?, "'realizes"),
        };
        // The arguments are the instance's terms, not the derivation's.
        let scope = &mut self.writer.scope;
        let own = (mem::replace(&mut scope.parameters, self.parameters.clone()), mem::take(&mut scope.shift));
        let arguments = self.nodes(arguments)?;
        (self.writer.scope.parameters, self.writer.scope.shift) = own;
        Ok(head.apply(arguments))
    }

    fn proof(&mut self, step: &Step) -> Result<Code> {
        self.grow(1)?;
        self.nested(|this| {
            let proof = this.rule(step)?;
            Ok(match this.converted(&step.sequent, Reading::Realizability)? {
                Some((found, same)) => apply!("Hae.rule_convert", this.predicate(&found)?, same, proof),
                None => proof,
            })
        })
    }

    fn rule(&mut self, step: &Step) -> Result<Code> {
        let (conclusion, premises) = (step.sequent.conclusion(), step.sequent.premises());
        let assumed = |position: usize| premises[position].hypotheses[0].1.force();
        Ok(match step.sequent.rule() {
            Rule::Hypothesis(level) => apply!("Hae.rule_hypothesis", self.hypothesis(*level)?),
            Rule::Theorem(..) => self.callee(step.decorated.term())?,
            Rule::Stated(..) => self.premise(step, 0)?,
            Rule::AndElimination(side, _) => {
                let (major, (left, right)) = (self.premise(step, 0)?, sides(&premises[0].formula)?);
                let (lemma, other) = side.choose((("Hae.rule_former", right), ("Hae.rule_latter", left)));
                apply!(lemma, self.predicate(&other.force())?, major)
            }
            Rule::ImpliesElimination(..) => {
                let major = self.premise(step, 0)?;
                apply!("Hae.rule_apply", self.predicate(&premises[1].formula.force())?, major, self.premise(step, 1)?)
            }
            Rule::ForallElimination(_, term) => {
                let (major, function) = (self.premise(step, 0)?, matrix(&premises[0].formula.force()));
                apply!("Hae.rule_instance", self.predicate(&function)?, self.term(term)?, major)
            }
            Rule::Rewrite(motive, ..) => {
                let (equation, (from, to)) = (self.premise(step, 0)?, operands(&premises[0].formula)?);
                let lemma = apply!("Hae.rule_rewrite", self.predicate(motive)?, self.term(&from)?, self.term(&to)?);
                apply!(lemma, equation, self.premise(step, 1)?)
            }
            Rule::ExcludedMiddle(formula) => {
                self.excluded_middle(formula, step.decorated.consultation().ok_or(UNDECORATED)?)?
            }
            Rule::Law(law, arguments, _) if is_atom(&conclusion.force()) => {
                self.atomic(step, |this, facts| this.law(*law, arguments, facts.into_iter().map(|it| it.1).collect()))?
            }
            Rule::Law(law, arguments, _) => {
                let truth = self.law(*law, arguments, Vec::new())?;
                apply!("Hae.rule_hypothesis", self.canonically(&conclusion.force(), truth)?)
            }
            Rule::Arithmetic(conclusion, _, refutations) => {
                self.atomic(step, |this, facts| this.arithmetic(conclusion, &facts, refutations))?
            }
            Rule::Truth => "(Hae.rule_fact I)".into(),
            Rule::Reflexivity => {
                let (left, right) = operands(conclusion)?;
                apply!("Hae.rule_fact", self.equation(&left, &right)?)
            }
            Rule::Compute => {
                let truth = self.computed(&conclusion.force())?;
                apply!("Hae.rule_hypothesis", self.canonically(&conclusion.force(), truth)?)
            }
            Rule::Absurdity(_) => apply!("Hae.rule_absurd", self.premise(step, 0)?),
            Rule::Have(..) => {
                let lemma = self.premise(step, 0)?;
                apply!("Hae.rule_have", self.predicate(&assumed(1))?, lemma, self.under(step, 1)?)
            }
            Rule::AndIntroduction(..) => apply!("Hae.rule_and", self.premise(step, 0)?, self.premise(step, 1)?),
            Rule::OrIntroduction(side, _) => {
                apply!(side.choose(("Hae.rule_left", "Hae.rule_right")), self.premise(step, 0)?)
            }
            Rule::OrElimination(..) => {
                let major = self.premise(step, 0)?;
                let lemma = code!("Hae.rule_cases ", self.predicate(&assumed(1))?, " ", self.predicate(&assumed(2))?);
                apply!(lemma, major, self.under(step, 1)?, self.under(step, 2)?)
            }
            Rule::ImpliesIntroduction(..) => apply!("Hae.rule_implies", self.under(step, 0)?),
            Rule::ForallIntroduction(..) => apply!("Hae.rule_all", self.under(step, 0)?),
            Rule::ExistsIntroduction(witness, _) => {
                apply!("Hae.rule_witness", self.term(witness)?, self.premise(step, 0)?)
            }
            Rule::ExistsElimination(..) => {
                let (major, function) = (self.premise(step, 0)?, matrix(&premises[0].formula.force()));
                apply!("Hae.rule_obtain", self.predicate(&function)?, major, self.under(step, 1)?)
            }
            Rule::Match(subject, _) => {
                let arms =
                    (0..premises.len()).map(|position| self.arm_proof(step, position)).collect::<Result<Vec<_>>>()?;
                self.rule_of(subject.sort(), "match").apply([self.term(subject)?].into_iter().chain(arms))
            }
            Rule::Induction(_) => {
                let cases =
                    (0..premises.len()).map(|position| self.under(step, position)).collect::<Result<Vec<_>>>()?;
                self.rule_of(bound_sort(conclusion)?, "induction").apply(cases)
            }
            Rule::CompleteInduction(..) => apply!("Hae.rule_complete_induction", self.under(step, 0)?),
        })
    }

    /// Runs atomic premises, after which `conclude` may take them for true.
    fn atomic(
        &mut self,
        step: &Step,
        conclude: impl FnOnce(&mut Self, Vec<(Formula, Code)>) -> Result<Code>,
    ) -> Result<Code> {
        let premises = (0..step.sequent.premises().len()).map(|position| self.premise(step, position));
        let premises = premises.collect::<Result<Vec<_>>>()?;
        self.nested(|this| {
            let (mut arguments, mut facts) = (Vec::new(), Vec::new());
            for premise in step.sequent.premises() {
                let atom = premise.formula.force();
                arguments.push(this.term(&atom)?);
                facts.push((atom, Code::from(this.local("fact"))));
            }
            let (lemma, names) =
                (this.atomic_rule(premises.len())?, facts.iter().map(|it| it.1.clone()).collect::<Vec<_>>());
            arguments.extend(premises);
            let (outer, conclusion) = (this.begin(), conclude(this, facts)?);
            arguments.push(this.hole(outer, names, conclusion));
            Ok(lemma.apply(arguments))
        })
    }

    fn excluded_middle(&mut self, formula: &Formula, consultation: Term) -> Result<Code> {
        let (claim, (sort, function)) = (self.callee(consultation)?, self.quantified(formula)?);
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

    fn premise(&mut self, step: &Step, position: usize) -> Result<Code> {
        let sequent = step.sequent.premise_within(position, &mut self.writer.budget)?;
        self.proof(&Step { sequent, decorated: step.decorated.premise(position).ok_or(UNDECORATED)? })
    }

    /// The proof of a premise, as a function of what the rule binds in it.
    fn under(&mut self, step: &Step, position: usize) -> Result<Code> {
        self.nested(|this| {
            let variables = this.eigenvariables(&step.sequent.premises()[position]);
            this.assuming(variables, step, position)
        })
    }

    /// `fun names… realizer hypothesis… => proof`, where each hypothesis says that its realizer is one.
    fn assuming(&mut self, mut names: Vec<Code>, step: &Step, position: usize) -> Result<Code> {
        for (name, _) in &step.sequent.premises()[position].hypotheses {
            let name = self.assume(name);
            names.extend([code!(&name, "'r"), name]);
        }
        let (outer, proof) = (self.begin(), self.premise(step, position)?);
        Ok(self.hole(outer, names, proof))
    }

    fn arm_proof(&mut self, step: &Step, position: usize) -> Result<Code> {
        self.nested(|this| {
            let mut binders = this.eigenvariables(&step.sequent.premises()[position]);
            let shape = Code::from(this.local("shape"));
            binders.push(shape.clone());
            let (outer, rest) = (this.begin(), this.assuming(Vec::new(), step, position)?);
            Ok(this.hole(outer, binders, apply!("Hae.rule_known", shape, rest)))
        })
    }
}
