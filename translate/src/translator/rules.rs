//! The translation of each rule. It calls by value, from left to right.
//!
//! A step is met in one of three ways. At the end of its scope it is sent to a target. As an argument or a part of a
//! tuple it gives a value, and what has to run first is put off. As a major premise it gives a fact.

use hae_kernel::{Case, Derivation, Error, Expression, Formula, Head, Name, Rule, Term, deep};
use hae_sequent::{Sequent, children_mut, holds_below, states_conclusion};

use super::work::{Fact, Pending, Target, Work};
use crate::draft::{Label, apply, at, hypothesis, project, stated};
use crate::failure::Outcome;

impl Work<'_> {
    /// A proof of `goal`, which is a computation or a function that ends in one.
    pub(super) fn prove(&mut self, step: &Sequent, goal: &Formula) -> Outcome<Derivation> {
        self.reaching(goal, |work, target| work.send(step, target))
    }

    pub(super) fn send(&mut self, step: &Sequent, target: &Target) -> Outcome<Derivation> {
        self.scoped(target, |work| match (step.rule(), target) {
            _ if let Some(fact) = work.as_it_is(step)? => work.deliver(fact, target),
            (rule, _) if states_conclusion(rule) => work.fact(step).and_then(|fact| work.deliver(fact, target)),
            (Rule::Have(..) | Rule::OrElimination(..) | Rule::ExistsElimination(..) | Rule::Match(..), _) => {
                work.branch(step, target)
            }
            (Rule::Absurdity(_), _) => work.value(step, &Expression::truth(false)),
            (_, Target::Continuation(continuation, image)) => Ok(apply(continuation.clone(), work.value(step, image)?)),
            (_, Target::Function(image)) => work.value(step, image),
        })
    }

    /// The step itself, if it is pure and its formula implies its image.
    fn as_it_is(&mut self, step: &Sequent) -> Outcome<Option<Fact>> {
        let derivation = step.derivation();
        if self.purity.rules_out(derivation) {
            return Ok(None);
        }
        let formula = step.conclusion().force();
        self.images.budget.spend(formula.size().min(4096))?;
        let serves =
            self.images.class(&formula)?.is_liftable && self.purity.holds_of(derivation, &mut self.images.budget)?;
        // Where it is used, the goal may be the same only up to computation, and `Arithmetic` reads its premises literally.
        Ok(serves.then(|| Fact::new(Fact::new(derivation.clone(), formula.clone()).stating(), formula)))
    }

    /// A rule that hands its goal on to its branches.
    fn branch(&mut self, step: &Sequent, target: &Target) -> Outcome<Derivation> {
        let arm = |work: &mut Self, position, hypotheses| {
            work.under(step, position, hypotheses, |it, arm| it.send(arm, target))
        };
        let rule = match step.rule() {
            Rule::Have(name, ..) => {
                let lemma = self.major(step, 0, name)?;
                Rule::Have(name.clone(), lemma.stating(), arm(self, 1, vec![lemma.image])?)
            }
            Rule::ExistsElimination(_, variable, name, _) => {
                let major = self.major(step, 0, variable)?;
                let witness = Expression::variable(self.variables, step.premises()[1].variables[0].sort.clone());
                let instance = self.open(&major.image, &witness)?;
                Rule::ExistsElimination(major.stating(), variable.clone(), name.clone(), arm(self, 1, vec![instance])?)
            }
            Rule::OrElimination(_, (one, _), (other, _)) => {
                if let Some(chosen) = self.cases_of_choice(step, target)? {
                    return Ok(chosen);
                }
                let major = self.major(step, 0, "choice")?;
                let (left, right) = self.sides(&major.image)?;
                let (left, right) = (arm(self, 1, vec![left])?, arm(self, 2, vec![right])?);
                Rule::OrElimination(major.stating(), (one.clone(), left), (other.clone(), right))
            }
            Rule::Match(subject, cases) => {
                let cases = cases.iter().zip(step.premises()).enumerate().map(|(position, (case, premise))| {
                    let equations = premise.hypotheses.iter().map(|(_, equation)| equation.force()).collect();
                    Ok(Case { body: arm(self, position, equations)?, ..case.clone() })
                });
                Rule::Match(subject.clone(), cases.collect::<Outcome<_>>()?)
            }
            _ => return Err(Error::NoGoal.into()),
        };
        Ok(rule.into())
    }

    /// A value of `goal`, which is an image of the formula that the step is checked against.
    pub(super) fn value(&mut self, step: &Sequent, goal: &Formula) -> Outcome<Derivation> {
        deep(|| match self.as_it_is(step)? {
            Some(_) if self.is_plain(goal) => Ok(step.derivation().clone()),
            Some(fact) => self.coerce(fact, goal),
            None => self.value_by_rule(step, goal),
        })
    }

    fn value_by_rule(&mut self, step: &Sequent, goal: &Formula) -> Outcome<Derivation> {
        let rule = match step.rule() {
            Rule::Absurdity(_) => Rule::Absurdity(self.part(step, 0, &Expression::truth(false))?),
            Rule::AndIntroduction(..) => {
                let (left, right) = self.sides(goal)?;
                Rule::AndIntroduction(self.part(step, 0, &left)?, self.part(step, 1, &right)?)
            }
            Rule::OrIntroduction(side, _) => {
                let disjunct = side.choose(self.sides(goal)?);
                Rule::OrIntroduction(*side, self.part(step, 0, &disjunct)?)
            }
            Rule::ExistsIntroduction(witness, _) => {
                let instance = self.open(goal, witness)?;
                Rule::ExistsIntroduction(witness.clone(), self.part(step, 0, &instance)?)
            }
            rule if introduces_function(rule) && !self.is_plain(goal) => self.function(step, goal)?,
            // A decidable formula is its own image. Its proof is a function that may jump, so that is run to its end.
            rule if introduces_function(rule) => {
                let opened = self.images.exposed(goal)?;
                let mut parts = hae_kernel::Parts::from(opened.parts());
                parts.last_mut().into_iter().for_each(|last| *last = self.computation(last.clone()));
                let image = opened.with_parts(parts);
                let function = self.function(step, &image)?;
                return self.coerce(Fact::new(stated(image.clone(), function), image), goal);
            }
            rule => {
                let fact = match states_conclusion(rule) {
                    true => self.fact(step)?,
                    false => self.continued(goal, |work, target| work.send(step, target))?,
                };
                let value = self.run(fact, "value");
                return self.coerce(value, goal);
            }
        };
        Ok(rule.into())
    }

    fn part(&mut self, step: &Sequent, position: usize, goal: &Formula) -> Outcome<Derivation> {
        let premise = self.premise(step, position)?;
        self.value(&premise, goal)
    }

    /// An introduction or an induction, whose `goal` ends in a `T`.
    fn function(&mut self, step: &Sequent, goal: &Formula) -> Outcome<Rule> {
        let (first, goal) = (self.variables, &self.images.exposed(goal)?);
        let variables = |position: usize| -> Vec<Term> {
            let binders = (first..).zip(&step.premises()[position].variables);
            binders.map(|(level, binder)| Expression::variable(level, binder.sort.clone())).collect()
        };
        let body = |work: &mut Self, hypotheses, goal: Formula| {
            work.under(step, 0, hypotheses, |it, body| it.prove(body, &goal))
        };
        Ok(match (step.rule(), goal.head()) {
            (Rule::ImpliesIntroduction(name, _), _) => {
                let (premise, conclusion) = self.sides(goal)?;
                Rule::ImpliesIntroduction(name.clone(), body(self, vec![premise], conclusion)?)
            }
            (Rule::ForallIntroduction(name, _), _) => {
                let instance = self.open(goal, &variables(0)[0])?;
                Rule::ForallIntroduction(name.clone(), body(self, Vec::new(), instance)?)
            }
            (Rule::CompleteInduction(variable, name, _), _) => {
                let number = variables(0).remove(0);
                let (instance, earlier) = (self.open(goal, &number)?, holds_below(goal, number));
                Rule::CompleteInduction(variable.clone(), name.clone(), body(self, vec![earlier], instance)?)
            }
            (Rule::Induction(cases), Head::Forall(binder)) => {
                let cases = cases.iter().enumerate().map(|(position, case)| {
                    let fields = variables(position);
                    let smaller = fields.iter().filter(|field| *field.sort() == binder.sort);
                    let hypotheses = smaller.map(|field| self.open(goal, field)).collect::<Outcome<Vec<_>>>()?;
                    let instance = self.open(goal, &binder.sort.construct(position, &fields))?;
                    let body = self.under(step, position, hypotheses, |work, body| work.case(body, case, &instance))?;
                    Ok(Case { body, ..case.clone() })
                });
                Rule::Induction(cases.collect::<Outcome<_>>()?)
            }
            _ => return Err(Error::NoGoal.into()),
        })
    }

    /// A case of an induction. Hypotheses that are computations run first, and once, however often they are used.
    fn case(&mut self, body: &Sequent, case: &Case, goal: &Formula) -> Outcome<Derivation> {
        self.reaching(goal, |work, target| {
            work.scoped(target, |work| {
                for (level, name) in (work.hypotheses.len() - case.hypotheses.len()..).zip(&case.hypotheses) {
                    if let Some(image) = work.yielded(&work.hypotheses[level]) {
                        work.put_off_as(Label::shadowing(level), Pending::Run(hypothesis(level)), name.clone());
                        work.suppose(level, image);
                    }
                }
                work.send(body, target)
            })
        })
    }

    /// The value of a premise that states its formula.
    fn major(&mut self, step: &Sequent, position: usize, name: &str) -> Outcome<Fact> {
        let premise = self.premise(step, position)?;
        let fact = deep(|| self.as_it_is(&premise)?.map_or_else(|| self.fact(&premise), Ok))?;
        Ok(self.run(fact, Name::new(name)))
    }

    /// A step that states its formula, as a value or as a computation that has yet to run.
    fn fact(&mut self, step: &Sequent) -> Outcome<Fact> {
        if let Some(choice) = self.choice(step)? {
            return Ok(choice);
        }
        Ok(match step.rule() {
            Rule::Hypothesis(level) => Fact::new(hypothesis(*level), self.hypotheses[*level].clone()),
            Rule::Theorem(theorem, sources) => {
                let lemma = self.translator.lemma(theorem)?;
                let mut values = sources.iter().map(|value| self.image(value)).collect::<Outcome<Vec<_>>>()?;
                values.push(self.translator.answer.formula.clone());
                for (parameter, source) in theorem.parameters().iter().zip(sources) {
                    values.extend(self.translator.is_shadowed(parameter).then(|| self.shown(source)).transpose()?);
                }
                let image =
                    lemma.statement().instantiate_parameters(lemma.parameters(), &values, &mut self.images.budget)?;
                Fact::new(Rule::Theorem(lemma, values).into(), image)
            }
            Rule::Stated(formula, _) => {
                let image = self.image(formula)?;
                let Fact { proof, image } = self.checked(step, 0, image)?;
                Fact::new(stated(image.clone(), proof), image)
            }
            Rule::Rewrite(motive, ..) => {
                let (equation, motive) = (self.major(step, 0, "equation")?, self.image(motive)?);
                let (from, to) = self.sides(&equation.image)?;
                let before = self.open(&motive, &from)?;
                let premise = self.checked(step, 1, before)?;
                let motive = match self.yielded(&premise.image) {
                    Some(_) => motive.with_parts([self.computation(motive.parts()[0].clone())].into_iter().collect()),
                    None => motive,
                };
                let after = self.open(&motive, &to)?;
                Fact::new(Rule::Rewrite(motive, equation.stating(), premise.proof).into(), after)
            }
            Rule::AndElimination(side, _) => {
                let major = self.major(step, 0, "both")?;
                Fact::new(project(*side, major.stating()), side.choose(self.sides(&major.image)?))
            }
            Rule::ImpliesElimination(..) => {
                let major = self.major(step, 0, "function")?;
                let (premise, conclusion) = self.sides(&major.image)?;
                Fact::new(apply(major.stating(), self.part(step, 1, &premise)?), conclusion)
            }
            Rule::ForallElimination(_, term) => {
                let major = self.major(step, 0, "function")?;
                Fact::new(at(major.stating(), term.clone()), self.open(&major.image, term)?)
            }
            // A law or a certificate, whose premises are atoms.
            rule => {
                let mut rule = rule.clone();
                for (position, child) in children_mut(&mut rule).premises.into_iter().enumerate() {
                    *child.derivation = match &step.premises()[position] {
                        premise if premise.is_checked => self.part(step, position, &premise.formula.force())?,
                        _ => self.major(step, position, "h")?.stating(),
                    };
                }
                Fact::new(rule.into(), step.conclusion().force())
            }
        })
    }

    /// A premise that is checked against `image`: a value if it is written as one, and otherwise a computation.
    fn checked(&mut self, step: &Sequent, position: usize, image: Formula) -> Outcome<Fact> {
        let premise = self.premise(step, position)?;
        let is_value = introduces_function(premise.rule())
            || matches!(premise.rule(), Rule::AndIntroduction(..) | Rule::OrIntroduction(..))
            || matches!(premise.rule(), Rule::ExistsIntroduction(..) | Rule::Hypothesis(_));
        if is_value {
            return Ok(Fact::new(self.value(&premise, &image)?, image));
        }
        self.continued(&image, |work, target| work.send(&premise, target))
    }
}

fn introduces_function(rule: &Rule) -> bool {
    matches!(
        rule,
        Rule::ImpliesIntroduction(..) | Rule::ForallIntroduction(..) | Rule::Induction(_) | Rule::CompleteInduction(..)
    )
}
