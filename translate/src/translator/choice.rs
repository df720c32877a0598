//! The excluded middle as a program. It takes the side that is a function, since that promises nothing yet.
//!
//! A call of the function brings a part of the opposite side: a witness, or a premise. The two remaining parts are
//! opposite again, and so the game goes on until a decidable formula ends it. For `A \/ ~A` this is
//! `fun k => k(right(fun a, _ => k(left(a))))`.

use hae_kernel::{Derivation, Error, Expression, Formula, Head, Rule, Side, Term, are_opposite, deep};
use hae_package::dilemma;
use hae_sequent::Sequent;

use super::work::{Fact, Pending, Target, Work};
use crate::draft::{cases, decide, stated};
use crate::failure::Outcome;
use crate::{Announcement, Detail, Stand};

/// One use of the excluded middle.
struct Choice {
    disjunction: Formula,
    mark: u32,
}

/// A formula of the source, and where to go with a proof of it.
struct Exit<'e> {
    formula: Formula,
    /// The side of the `em` that going there means to take, if it is one.
    side: Option<Side>,
    way: Way<'e>,
}

enum Way<'e> {
    To(Target),
    /// The formula is a part of that of another exit.
    Within(&'e Exit<'e>, Rest),
}

/// What the whole has besides the part.
enum Rest {
    Witness(Term),
    FirstConjunct(Fact),
    Disjunct(Side),
}

impl<'e> Exit<'e> {
    fn part(&'e self, formula: Formula, rest: Rest) -> Exit<'e> {
        Exit { formula, side: self.side, way: Way::Within(self, rest) }
    }
}

impl Choice {
    /// The kernel's rule, or what `em` on several like quantifiers derives from it, all at one place.
    fn at(step: &Sequent, work: &mut Work) -> Outcome<Option<Choice>> {
        let mark = step.derivation().mark();
        let is_choice = match step.rule() {
            Rule::ExcludedMiddle(_) => true,
            Rule::Stated(formula, inner) if let Rule::OrElimination(major, ..) = inner.rule() => {
                matches!((major.rule(), formula.head()), (Rule::ExcludedMiddle(_), Head::Or))
                    && (mark != 0 && major.mark() == mark)
                    && are_opposite(&formula.parts()[0], &formula.parts()[1], &mut work.images.budget)?
            }
            _ => false,
        };
        Ok(is_choice.then(|| Choice { disjunction: step.conclusion().force(), mark }))
    }

    fn side(&self, side: Side) -> Formula {
        self.disjunction.parts()[side.choose((0, 1))].clone()
    }
}

impl Work<'_> {
    /// The computation of an `em`, if the step is one.
    pub(super) fn choice(&mut self, step: &Sequent) -> Outcome<Option<Fact>> {
        let Some(choice) = Choice::at(step, self)? else { return Ok(None) };
        let image = self.image(&choice.disjunction)?;
        let computation = self.continued(&image, |work, target| {
            let whole = Exit { formula: choice.disjunction.clone(), side: None, way: Way::To(target.clone()) };
            let exit = |side| Exit { side: Some(side), ..whole.part(choice.side(side), Rest::Disjunct(side)) };
            work.choose(&choice, &exit(Side::Left), &exit(Side::Right), None)
        });
        computation.map(Some)
    }

    /// `cases em(…)`, if the step is one. Each arm becomes a continuation, so that no disjunction is built.
    pub(super) fn cases_of_choice(&mut self, step: &Sequent, target: &Target) -> Outcome<Option<Derivation>> {
        let major = self.premise(step, 0)?;
        let Some(choice) = Choice::at(&major, self)? else { return Ok(None) };
        if let Target::Function(goal) = target {
            let computation = self.continued(goal, |work, target| work.send(step, target))?;
            return Ok(Some(self.run(computation, "function").proof));
        }
        let mut exit = |side: Side| {
            let (position, formula) = (side.choose((1, 2)), choice.side(side));
            let (name, image) = (step.premises()[position].hypotheses[0].0.clone(), self.image(&formula)?);
            let arm = self.under(step, position, vec![image.clone()], |work, arm| work.send(arm, target))?;
            let takes = self.translator.answer.continuation(image.clone());
            let arm = Pending::Have(stated(takes, Rule::ImpliesIntroduction(name, arm)));
            let label = self.put_off(arm, side.choose(("on_left", "on_right")));
            Outcome::Ok(Exit {
                formula,
                side: Some(side),
                way: Way::To(Target::Continuation(label.hypothesis(), image)),
            })
        };
        let (left, right) = (exit(Side::Left)?, exit(Side::Right)?);
        self.choose(&choice, &left, &right, None).map(Some)
    }

    /// Leaves by one of two exits with opposite formulas. `taken` is the side that has been taken so far.
    fn choose(&mut self, choice: &Choice, one: &Exit, other: &Exit, taken: Option<Side>) -> Outcome<Derivation> {
        self.images.budget.spend(256)?;
        let (first, second) = if self.goes_first(&one.formula, &other.formula)? { (one, other) } else { (other, one) };
        let (opened, opposite) = (self.images.exposed(&first.formula)?, self.images.exposed(&second.formula)?);
        self.answering(|work| match (opened.head(), opened.parts(), opposite.parts()) {
            _ if work.denies(&opened, &opposite)? && work.images.class(&opposite)?.is_decidable => {
                let verdict = work.labels.fresh();
                let mut arm = |exit: &Exit| {
                    let fact = Fact::new(verdict.hypothesis(), exit.formula.clone());
                    work.answering(|work| work.leave(choice, exit, fact, taken))
                };
                let rule = cases(decide(second.formula.clone()), arm(second)?, arm(first)?);
                Ok(work.labels.binding(verdict, rule))
            }
            // `A \/ B` against `A* /\ B*`: once `A*` is chosen, the choice between `B` and `B*` remains.
            (Head::Or, [a, b], [not_a, not_b]) => {
                let (given, image) = (work.labels.fresh(), work.image(not_a)?);
                let both =
                    second.part(not_b.clone(), Rest::FirstConjunct(Fact::new(given.hypothesis(), image.clone())));
                let has_taken = if work.is_taken_at_once(a, not_a)? { first.side } else { taken };
                let rest =
                    work.choose(choice, &first.part(b.clone(), Rest::Disjunct(Side::Right)), &both, has_taken)?;
                let rest =
                    stated(work.translator.answer.continuation(image.clone()), work.labels.assuming(given, "h", rest));
                let way =
                    Way::To(Target::Continuation(work.put_off(Pending::Have(rest), "otherwise").hypothesis(), image));
                let otherwise = Exit { formula: not_a.clone(), side: None, way };
                work.choose(choice, &first.part(a.clone(), Rest::Disjunct(Side::Left)), &otherwise, taken)
            }
            _ => {
                let function = work.offer(choice, &opened, second, first.side.or(taken))?;
                work.leave(choice, first, function, taken)
            }
        })
    }

    /// Whether `one` is the negation of its opposite, or else its universal, hypothetical or disjunctive form.
    fn goes_first(&mut self, one: &Formula, opposite: &Formula) -> Outcome<bool> {
        let (one, opposite) = (self.images.exposed(one)?, self.images.exposed(opposite)?);
        let is_leading = matches!(one.head(), Head::Forall(_) | Head::Implies | Head::Or);
        Ok(is_leading && !self.denies(&opposite, &one)?)
    }

    fn is_taken_at_once(&mut self, one: &Formula, opposite: &Formula) -> Outcome<bool> {
        Ok(self.images.is_function(one)? && self.goes_first(one, opposite)?)
    }

    /// Whether the one exposed formula is `~A`, for the other `A`.
    fn denies(&mut self, one: &Formula, other: &Formula) -> Outcome<bool> {
        let (Head::Implies, [denied, absurdity]) = (one.head(), one.parts()) else { return Ok(false) };
        Ok(*absurdity.head() == Head::False && self.images.exposed(denied)? == *other)
    }

    /// A function that proves the exposed `formula` for the side `own`, unless its caller shows the opposite.
    fn offer(&mut self, choice: &Choice, formula: &Formula, opposite: &Exit, own: Option<Side>) -> Outcome<Fact> {
        let (label, opened) = (self.labels.fresh(), self.images.exposed(&opposite.formula)?);
        deep(|| match (formula.head(), formula.parts(), opened.parts()) {
            (Head::Implies, [denied, absurdity], _) if self.denies(formula, &opened)? => {
                let given = Fact::new(label.hypothesis(), self.image(denied)?);
                let jump = self.continued(absurdity, |work, _| {
                    work.answering(|it| it.leave(choice, opposite, given.clone(), own))
                })?;
                Ok(Fact::new(
                    self.labels.assuming(label, "h", jump.proof),
                    Expression::implies(given.image, jump.image),
                ))
            }
            (Head::Implies, [premise, conclusion], [_, denial]) => {
                let given = Fact::new(label.hypothesis(), self.image(premise)?);
                let opposite = opposite.part(denial.clone(), Rest::FirstConjunct(given.clone()));
                let rest = self.offer_rest(choice, conclusion, &opposite, own)?;
                Ok(Fact::new(
                    self.labels.assuming(label, "h", rest.proof),
                    Expression::implies(given.image, rest.image),
                ))
            }
            (Head::Forall(binder), ..) => {
                let variable = label.variable(&binder.sort);
                let (instance, denial) = (self.open(formula, &variable)?, self.open(&opened, &variable)?);
                let rest =
                    self.offer_rest(choice, &instance, &opposite.part(denial, Rest::Witness(variable.clone())), own)?;
                let proof = self.labels.binding(label, Rule::ForallIntroduction(binder.name.clone(), rest.proof));
                Ok(Fact::new(
                    proof,
                    Expression::forall(binder.clone(), hae_sequent::abstracted(&rest.image, &[variable])),
                ))
            }
            _ => Err(Error::Malformed(formula.clone()).into()),
        })
    }

    /// What such a function gives for its argument: another function, or a computation that chooses again.
    fn offer_rest(&mut self, choice: &Choice, formula: &Formula, opposite: &Exit, own: Option<Side>) -> Outcome<Fact> {
        if self.is_taken_at_once(formula, &opposite.formula)? {
            let opened = self.images.exposed(formula)?;
            return self.offer(choice, &opened, opposite, own);
        }
        let image = self.image(formula)?;
        self.continued(&image, |work, target| {
            work.choose(
                choice,
                &Exit { formula: formula.clone(), side: own, way: Way::To(target.clone()) },
                opposite,
                own,
            )
        })
    }

    /// Goes to an exit with a proof of its formula.
    fn leave(&mut self, choice: &Choice, mut exit: &Exit, mut fact: Fact, taken: Option<Side>) -> Outcome<Derivation> {
        if let Some(side) = exit.side.filter(|side| taken.is_some_and(|taken| taken != *side)) {
            // Only a function that was offered just now is not a hypothesis.
            let is_guess = !matches!(fact.proof.rule(), Rule::Hypothesis(_));
            self.announce(choice, side, &exit.formula, is_guess)?;
        }
        loop {
            let (whole, rest) = match &exit.way {
                Way::To(target) => return self.deliver(fact, target),
                Way::Within(whole, rest) => (whole, rest),
            };
            let image = self.image(&exit.formula)?;
            let part = self.coerce(fact, &image)?;
            let rule = match rest {
                Rest::Witness(witness) => Rule::ExistsIntroduction(witness.clone(), part),
                Rest::FirstConjunct(first) => Rule::AndIntroduction(first.proof.clone(), part),
                Rest::Disjunct(side) => Rule::OrIntroduction(*side, part),
            };
            let opened = self.images.exposed(&whole.formula)?;
            (exit, fact) = (whole, Fact::new(rule.into(), self.image(&opened)?));
        }
    }

    /// The side that was written in the `em`. Where either could have been, it is the one with fewer negations.
    fn claimed_side(&mut self, choice: &Choice) -> Outcome<Side> {
        let mut sides = [Side::Left, Side::Right];
        sides.sort_by_key(|side| choice.side(*side).size());
        for side in sides {
            let written = dilemma(&choice.side(side), [self.variables, 0], 0, &mut self.images.budget)?;
            if written.formula == choice.disjunction {
                return Ok(side);
            }
        }
        Ok(sides[0])
    }

    fn announce(&mut self, choice: &Choice, side: Side, asserted: &Formula, is_guess: bool) -> Outcome<()> {
        let (formulas, claimed) = match self.translator.detail {
            Detail::Nothing => return Ok(()),
            Detail::Place => (Vec::new(), Side::Left),
            Detail::Formulas => {
                let claimed = self.claimed_side(choice)?;
                (vec![self.shown(&choice.side(claimed))?, self.shown(asserted)?], claimed)
            }
        };
        let stand = Stand { side, affirms: side == claimed, is_guess };
        let change = Announcement::ChangeOfMind { theorem: self.theorem.clone(), mark: choice.mark, stand };
        self.put_off(Pending::Have(change.citation(formulas)?), "_");
        Ok(())
    }
}
