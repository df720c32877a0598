//! The state in which one theorem is translated, and how computations are put in sequence.

use hae_kernel::{Derivation, Expression, Formula, Head, Name, Parameter, Rule, Term, Theorem, deep};
use hae_sequent::{Sequent, states_conclusion};

use super::Translator;
use super::purity::Purity;
use crate::draft::{Label, Labels, apply, at, stated};
use crate::failure::Outcome;
use crate::image::Images;

pub(super) struct Work<'t> {
    pub translator: &'t mut Translator,
    pub theorem: &'t Theorem,
    /// Each `Prop` parameter that has a shadow, with that.
    pub shadows: Vec<(Parameter, Parameter)>,
    pub images: Images,
    pub labels: Labels,
    /// How many variables the source has in scope.
    pub variables: usize,
    /// The image of each of the source's hypotheses.
    pub hypotheses: Vec<Formula>,
    pub purity: Purity,
    pending: Vec<(Pending, Label, Name)>,
}

/// A draft of a proof, and the image that it proves.
#[derive(Clone)]
pub(super) struct Fact {
    pub proof: Derivation,
    pub image: Formula,
}

/// Where a proof is to go.
#[derive(Clone)]
pub(super) enum Target {
    /// To a continuation, which takes this image. The result proves `G`.
    Continuation(Derivation, Formula),
    /// The result proves this image, a function that ends in a `T`.
    Function(Formula),
}

/// A step that waits for the rest of its scope.
pub(super) enum Pending {
    /// Runs a computation, with the rest as its continuation.
    Run(Derivation),
    Have(Derivation),
    /// Takes an `exists` apart.
    Unpack(Derivation),
}

impl Fact {
    pub fn new(proof: Derivation, image: Formula) -> Self {
        Fact { proof, image }
    }

    /// The proof, in a form that can be taken apart.
    pub fn stating(&self) -> Derivation {
        if states_conclusion(self.proof.rule()) {
            self.proof.clone()
        } else {
            stated(self.image.clone(), self.proof.clone())
        }
    }
}

impl<'t> Work<'t> {
    pub fn new(translator: &'t mut Translator, theorem: &'t Theorem, shadows: Vec<(Parameter, Parameter)>) -> Self {
        let images = Images::new(translator.limits);
        let (labels, variables, hypotheses, purity, pending) = Default::default();
        Work { translator, theorem, shadows, images, labels, variables, hypotheses, purity, pending }
    }

    pub fn image(&mut self, source: &Expression) -> Outcome<Expression> {
        self.images.of(source, &mut self.translator.answer)
    }

    /// `T X`
    pub fn computation(&self, image: Formula) -> Formula {
        self.translator.answer.computation(image)
    }

    /// The `X` of `T X`.
    pub fn yielded(&self, image: &Formula) -> Option<Formula> {
        self.translator.answer.yielded(image).cloned()
    }

    pub fn is_plain(&self, image: &Formula) -> bool {
        self.translator.answer.is_absent_from(image)
    }

    /// The body of a quantifier, or of a motive, at a term.
    pub fn open(&mut self, quantified: &Formula, term: &Term) -> Outcome<Formula> {
        self.images.budget.spend(quantified.size().min(4096))?;
        Ok(self.images.exposed(quantified)?.parts()[0].instantiate(std::slice::from_ref(term)))
    }

    /// The two sides of a connective.
    pub fn sides(&mut self, formula: &Formula) -> Outcome<(Formula, Formula)> {
        match self.images.exposed(formula)?.parts() {
            [left, right] => Ok((left.clone(), right.clone())),
            _ => Err(hae_kernel::Error::Malformed(formula.clone()).into()),
        }
    }

    /// A formula of the source as announcements show it.
    pub fn shown(&mut self, source: &Expression) -> Outcome<Expression> {
        let (parameters, values): (Vec<_>, Vec<_>) =
            self.shadows.iter().map(|(parameter, shadow)| (parameter.clone(), shadow.as_value())).unzip();
        Ok(source.instantiate_parameters(&parameters, &values, &mut self.images.budget)?)
    }

    pub fn premise(&mut self, step: &Sequent, position: usize) -> Outcome<Sequent> {
        self.images.budget.spend(16)?;
        Ok(step.premise_within(position, &mut self.images.budget)?)
    }

    /// Translates a premise, in which the rule binds its variables, and hypotheses with these images.
    pub fn under(
        &mut self,
        step: &Sequent,
        position: usize,
        hypotheses: Vec<Formula>,
        translate: impl FnOnce(&mut Self, &Sequent) -> Outcome<Derivation>,
    ) -> Outcome<Derivation> {
        let outside = (self.variables, self.hypotheses.len());
        self.variables += step.premises()[position].variables.len();
        hypotheses.into_iter().for_each(|image| self.suppose(self.hypotheses.len(), image));
        let premise = self.premise(step, position)?;
        let proof = translate(self, &premise)?;
        self.variables = outside.0;
        self.hypotheses.truncate(outside.1);
        self.purity.truncate(outside.1);
        Ok(proof)
    }

    /// Gives the source's hypothesis at this level, which may be the next, its image.
    pub fn suppose(&mut self, level: usize, image: Formula) {
        self.purity.set(level, self.is_plain(&image));
        match self.hypotheses.get_mut(level) {
            Some(old) => *old = image,
            None => self.hypotheses.push(image),
        }
    }

    /// Puts a step around the rest of the present scope, and gives the label that it binds.
    pub fn put_off(&mut self, step: Pending, name: impl Into<Name>) -> Label {
        let label = self.labels.fresh();
        self.put_off_as(label, step, name);
        label
    }

    pub fn put_off_as(&mut self, label: Label, step: Pending, name: impl Into<Name>) {
        self.pending.push((step, label, name.into()));
    }

    /// The value of a fact. If it is a computation, that is run first.
    pub fn run(&mut self, fact: Fact, name: impl Into<Name>) -> Fact {
        match self.yielded(&fact.image) {
            Some(image) => Fact::new(self.put_off(Pending::Run(fact.stating()), name).hypothesis(), image),
            None => fact,
        }
    }

    /// The same fact as a hypothesis, so that it may be used twice.
    pub fn named(&mut self, fact: Fact) -> Fact {
        if let Rule::Hypothesis(_) = fact.proof.rule() {
            return fact;
        }
        Fact::new(self.put_off(Pending::Have(fact.stating()), "h").hypothesis(), fact.image)
    }

    /// `fun k => body`, the computation of an image.
    pub fn continued(
        &mut self,
        image: &Formula,
        body: impl FnOnce(&mut Self, &Target) -> Outcome<Derivation>,
    ) -> Outcome<Fact> {
        let label = self.labels.fresh();
        let body = body(self, &Target::Continuation(label.hypothesis(), image.clone()))?;
        Ok(Fact::new(self.labels.assuming(label, "next", body), self.computation(image.clone())))
    }

    /// A proof of `goal`, which is a computation or a function that ends in one.
    pub fn reaching(
        &mut self,
        goal: &Formula,
        body: impl FnOnce(&mut Self, &Target) -> Outcome<Derivation>,
    ) -> Outcome<Derivation> {
        match self.yielded(goal) {
            Some(image) => Ok(self.continued(&image, body)?.proof),
            None => body(self, &Target::Function(goal.clone())),
        }
    }

    /// A scope whose result is for `target`. The steps that are put off in it come before its body.
    pub fn scoped(
        &mut self,
        target: &Target,
        body: impl FnOnce(&mut Self) -> Outcome<Derivation>,
    ) -> Outcome<Derivation> {
        let Target::Function(goal) = target else { return self.answering(body) };
        let outside = self.pending.len();
        let body = deep(|| body(self))?;
        let steps = self.pending.split_off(outside);
        if steps.iter().any(|(step, ..)| matches!(step, Pending::Run(_))) {
            return self.saturated(goal, stated(goal.clone(), body), steps);
        }
        Ok(self.preceded(steps, body))
    }

    /// The same, for a result that proves `G`.
    pub fn answering(&mut self, body: impl FnOnce(&mut Self) -> Outcome<Derivation>) -> Outcome<Derivation> {
        let outside = self.pending.len();
        let body = deep(|| body(self))?;
        let steps = self.pending.split_off(outside);
        Ok(self.preceded(steps, body))
    }

    /// Only a proof of `G` can run a computation. So a function first takes all its arguments, and its continuation.
    fn saturated(
        &mut self,
        goal: &Formula,
        call: Derivation,
        steps: Vec<(Pending, Label, Name)>,
    ) -> Outcome<Derivation> {
        let (label, opened) = (self.labels.fresh(), self.images.exposed(goal)?);
        deep(|| match (opened.head(), opened.parts()) {
            _ if self.yielded(goal).is_some() => {
                let body = self.preceded(steps, apply(call, label.hypothesis()));
                Ok(self.labels.assuming(label, "next", body))
            }
            (Head::Forall(binder), _) => {
                let variable = label.variable(&binder.sort);
                let rest = self.open(&opened, &variable)?;
                let body = self.saturated(&rest, at(call, variable), steps)?;
                Ok(self.labels.binding(label, Rule::ForallIntroduction(binder.name.clone(), body)))
            }
            _ => {
                let rest = self.sides(&opened)?.1;
                let body = self.saturated(&rest, apply(call, label.hypothesis()), steps)?;
                Ok(self.labels.assuming(label, "h", body))
            }
        })
    }

    fn preceded(&mut self, steps: Vec<(Pending, Label, Name)>, body: Derivation) -> Derivation {
        steps.into_iter().rfold(body, |body, (step, label, name)| match step {
            Pending::Run(computation) => apply(computation, self.labels.assuming(label, name, body)),
            Pending::Have(lemma) => self.labels.binding(label, Rule::Have(name, lemma, body)),
            Pending::Unpack(major) => {
                self.labels.binding(label, Rule::ExistsElimination(major, name, "h".into(), body))
            }
        })
    }
}
