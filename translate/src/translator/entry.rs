//! A whole theorem: as a lemma that states its image, or closed, with its own answer for `G`.

use hae_kernel::{Derivation, Expression, Formula, Head, Rule, Term, deep};
use hae_sequent::Sequent;

use super::work::{Fact, Target, Work};
use crate::draft::{at, stated};
use crate::failure::Outcome;

/// A lead of the statement that the source's proof does not introduce itself.
enum Argument {
    Term(Term),
    Proof(Fact),
}

impl Work<'_> {
    /// The statement and its derivation.
    pub(super) fn lemma(mut self, step: &Sequent) -> Outcome<(Formula, Derivation)> {
        let statement = self.images.delayed(self.theorem.statement(), &mut self.translator.answer)?;
        let draft = self.prove(step, &statement)?;
        Ok((statement, self.labels.finish(&draft, None, &mut self.images.budget)?))
    }

    /// A derivation of the theorem's own statement.
    pub(super) fn closed(mut self, step: &Sequent) -> Outcome<Derivation> {
        let (statement, mut answer) = (self.theorem.statement(), Expression::truth(false));
        let draft = self.leads(step, statement, &mut answer)?;
        Ok(self.labels.finish(&draft, Some((&self.translator.answer.parameter, &answer)), &mut self.images.budget)?)
    }

    /// Follows the proof while it introduces the leads of `goal`. Those hypotheses stay plain.
    fn leads(&mut self, step: &Sequent, goal: &Formula, answer: &mut Formula) -> Outcome<Derivation> {
        deep(|| match step.rule() {
            Rule::ForallIntroduction(name, _) => {
                let variable = Expression::variable(self.variables, step.premises()[0].variables[0].sort.clone());
                let rest = self.open(goal, &variable)?;
                let body = self.under(step, 0, Vec::new(), |work, body| work.leads(body, &rest, answer))?;
                Ok(Rule::ForallIntroduction(name.clone(), body).into())
            }
            Rule::ImpliesIntroduction(name, _) => {
                let (hypothesis, rest) = self.sides(goal)?;
                let body = self.under(step, 0, vec![hypothesis], |work, body| work.leads(body, &rest, answer))?;
                Ok(Rule::ImpliesIntroduction(name.clone(), body).into())
            }
            _ => self.further_leads(step, goal, Vec::new(), answer),
        })
    }

    /// Introduces the remaining leads, and gives them to the proof.
    fn further_leads(
        &mut self,
        step: &Sequent,
        goal: &Formula,
        mut arguments: Vec<Argument>,
        answer: &mut Formula,
    ) -> Outcome<Derivation> {
        let (label, opened) = (self.labels.fresh(), self.images.exposed(goal)?);
        deep(|| match (opened.head(), opened.parts()) {
            (Head::Forall(binder), _) => {
                let variable = label.variable(&binder.sort);
                let rest = self.open(&opened, &variable)?;
                arguments.push(Argument::Term(variable));
                let body = self.further_leads(step, &rest, arguments, answer)?;
                Ok(self.labels.binding(label, Rule::ForallIntroduction(binder.name.clone(), body)))
            }
            (Head::Implies, [hypothesis, rest]) => {
                arguments.push(Argument::Proof(Fact::new(label.hypothesis(), hypothesis.clone())));
                let body = self.further_leads(step, rest, arguments, answer)?;
                Ok(self.labels.assuming(label, "h", body))
            }
            _ => {
                // Once `G` is the answer, the last continuation is the identity.
                *answer = goal.clone();
                let identity = self.labels.assuming(label, "answer", label.hypothesis());
                let identity = stated(self.translator.answer.continuation(goal.clone()), identity);
                let done = self.labels.fresh();
                let body = self.answered(step, arguments, &Target::Continuation(done.hypothesis(), goal.clone()))?;
                Ok(self.labels.binding(done, Rule::Have("done".into(), identity, body)))
            }
        })
    }

    fn answered(&mut self, step: &Sequent, arguments: Vec<Argument>, target: &Target) -> Outcome<Derivation> {
        let image = self.image(&step.used_as().force())?;
        if arguments.is_empty() && self.is_plain(&image) {
            return self.send(step, target);
        }
        self.answering(|work| {
            let mut fact = Fact::new(stated(image.clone(), work.value(step, &image)?), image);
            for argument in arguments {
                let function = work.run(fact, "function");
                fact = match argument {
                    Argument::Term(term) => {
                        Fact::new(at(function.stating(), term.clone()), work.open(&function.image, &term)?)
                    }
                    Argument::Proof(hypothesis) => work.applied(&function, hypothesis)?,
                };
            }
            work.deliver(fact, target)
        })
    }
}
