//! A definition respects equal values of its parameters. That is a lemma for each, by induction where it is recursive.

use std::slice::from_ref;

use hae_kernel::{Binder, Definition, Derivation, Expression, Formula, Head, Law, Parameter, Recursion, Rule, Side};
use hae_kernel::{Sort, Term, Theorem};
use hae_notation::Printer;
use hae_package::{Count, Generic, Relation, Sizes, components, instance};
use hae_sequent::build::*;
use hae_sequent::{abstracted, holds_below};

use super::{Found, Oracle, Place, Walker, found};
use crate::budget::Budget;
use crate::{Failure, Problem, decide};

/// That two values of a parameter agree on all arguments.
fn agreement(one: &Expression, other: &Expression) -> Formula {
    let (ours, theirs) = (one.under_lambdas().clone(), other.under_lambdas().clone());
    let body = match ours.sort() {
        Sort::Prop => {
            Expression::and(Expression::implies(ours.clone(), theirs.clone()), Expression::implies(theirs, ours))
        }
        _ => Expression::equal(ours, theirs),
    };
    binders_of(one).into_iter().rfold(body, |body, binder| Expression::forall(binder, body))
}

impl Walker<'_> {
    /// States `one = other`, or for a predicate `one -> other`, for two calls that differ only in their values.
    pub(super) fn respects(&mut self, one: &Expression, other: &Expression) -> Found {
        let Head::Call(definition) = one.head() else { return Ok(None) };
        let (count, mut premises) = (definition.parameters().len(), Vec::new());
        let ((ours, arguments), theirs) = (one.parts().split_at(count), &other.parts()[..count]);
        for (our, their) in ours.iter().zip(theirs) {
            premises.push(found!(self.agree(our, their)));
        }
        let lemma = instance(&found!(self.lemma(definition.template())), definition.sort_arguments())?;
        let cited = Rule::Theorem(lemma, [ours, theirs].concat()).into();
        Ok(Some(applied(applied(cited, &[], premises), arguments, [])))
    }

    /// Their [`agreement`].
    fn agree(&mut self, one: &Expression, other: &Expression) -> Found {
        self.scoped(|this| {
            let binders = binders_of(one);
            let arguments: Vec<Term> = binders.iter().map(|binder| this.place.declare(binder)).collect();
            let (ours, theirs) = (one.apply(&arguments), other.apply(&arguments));
            let body = match ours.sort() {
                Sort::Prop => {
                    pair(assuming(found!(this.under(&ours, &theirs))), assuming(found!(this.under(&theirs, &ours))))
                }
                _ => found!(this.equal(&ours, &theirs)),
            };
            Ok(Some(introducing(&binders, 0, body)))
        })
    }

    fn lemma(&mut self, definition: &Definition) -> Result<Option<Theorem>, Failure> {
        if !self.lemmas.contains_key(definition) {
            // While its own lemma is derived, it has none.
            self.lemmas.insert(definition.clone(), None);
            let lemma = Lemma::of(definition, self.budget)?.check(self)?;
            self.lemmas.insert(definition.clone(), lemma);
        }
        Ok(self.lemmas[definition].clone())
    }
}

/// `agreement -> … -> forall arguments. call = other call`. Its first hypotheses are the agreements, and then come those
/// of a complete induction on each number of the measure.
struct Lemma<'a> {
    definition: &'a Definition,
    others: Vec<Parameter>,
    /// Under the arguments. Empty unless it is a recursive function.
    measure: Vec<Term>,
}

impl<'a> Lemma<'a> {
    fn of(definition: &'a Definition, budget: &Budget) -> Result<Self, Failure> {
        let copy =
            |it: &Parameter| Parameter::new(format!("{}'", it.name()), it.domain().to_vec(), it.result().clone());
        let others = budget.compute(|_| definition.parameters().iter().map(copy).collect())?;
        let measure = match definition.recursion() {
            Recursion::None => Vec::new(),
            Recursion::Guarded(measure) => components(measure).to_vec(),
            Recursion::Structural(position) => {
                let (index, sort) =
                    (definition.arguments().len() - 1 - position, &definition.arguments()[*position].sort);
                let mut sizes = Sizes::default();
                sizes.ranked_as = Some(definition.clone());
                vec![budget.compute(|_| sizes.of(Expression::bound(index, sort.clone()), Count::Spine))?]
            }
        };
        Ok(Lemma { definition, others, measure })
    }

    fn calls(&self, arguments: &[Term]) -> [Expression; 2] {
        [self.definition.parameters(), &self.others].map(|parameters| {
            let parts = parameters.iter().map(Parameter::as_value).chain(arguments.iter().cloned());
            Expression::new(Head::Call(self.definition.clone()), parts)
        })
    }

    /// `forall arguments. measure = sizes -> claim`
    fn claim(&self, sizes: &[Term]) -> Formula {
        let arguments = variables(self.definition.arguments(), sizes.len());
        let [one, other] = self.calls(&arguments);
        let claim = if self.definition.is_predicate() { Expression::implies } else { Expression::equal }(one, other);
        let sized = self
            .measure
            .iter()
            .zip(sizes)
            .map(|(it, size)| Expression::equal(it.instantiate(&arguments), size.clone()));
        for_all(self.definition.arguments(), &arguments, &implying(&Vec::from_iter(sized), claim))
    }

    fn check(&self, outer: &mut Walker) -> Result<Option<Theorem>, Failure> {
        let own = self.definition.parameters();
        let premises =
            Vec::from_iter(own.iter().zip(&self.others).map(|(a, b)| agreement(&a.as_value(), &b.as_value())));
        let mut walker = Walker::new(Place::default(), self, outer.budget);
        premises.iter().for_each(|premise| _ = walker.place.assume(premise.clone()));
        std::mem::swap(&mut walker.lemmas, &mut outer.lemmas);
        let proof = walker.scoped(|walker| match (Relation::is(self.definition), self.definition.is_predicate()) {
            (true, _) => self.of_relation(walker),
            (_, true) => self.of_predicate(walker),
            _ => self.of_function(walker),
        });
        std::mem::swap(&mut walker.lemmas, &mut outer.lemmas);
        let (statement, proof) =
            (implying(&premises, self.claim(&[])), introducing(&[], premises.len(), found!(proof)));
        outer.budget.compute(|budget| {
            let (name, parameters) = (format!("{}_congruence", self.definition.name()), [own, &self.others].concat());
            let theorem = Theorem::check(name, &parameters, statement, proof, budget.limits())?;
            theorem.declare(self.definition.sort_variables().to_vec(), Vec::new(), budget.limits());
            Ok(Some(theorem))
        })
    }

    /// New variables for the arguments, and the bodies of the two calls on them.
    fn unfolded(&self, walker: &mut Walker) -> Result<(Vec<Term>, [Expression; 2]), Failure> {
        let arguments: Vec<Term> = self.definition.arguments().iter().map(|it| walker.place.declare(it)).collect();
        let calls = self.calls(&arguments);
        let body = |call: &Expression| walker.budget.compute(|budget| self.definition.unfold(call.parts(), budget));
        let bodies = [body(&calls[0])?, body(&calls[1])?];
        Ok((arguments, bodies))
    }

    fn of_predicate(&self, walker: &mut Walker) -> Found {
        let (_, [ours, theirs]) = self.unfolded(walker)?;
        let proof = found!(walker.under(&ours, &theirs));
        let proof = stated(Expression::implies(ours, theirs), assuming(proof));
        Ok(Some(introducing(self.definition.arguments(), 0, proof)))
    }

    fn of_function(&self, walker: &mut Walker) -> Found {
        let binders = vec![Binder::new("size", Sort::Nat); self.measure.len()];
        let sizes: Vec<Term> = binders.iter().map(|binder| walker.place.declare(binder)).collect();
        let (claim, arity) = (self.claim(&sizes), self.definition.arguments());
        for (position, size) in sizes.iter().enumerate() {
            walker.place.assume(holds_below(&for_all(&binders[position..], &sizes[position..], &claim), size.clone()));
        }
        let (arguments, [ours, theirs]) = self.unfolded(walker)?;
        let [one, other] = self.calls(&arguments);
        for (number, size) in self.measure.iter().zip(&sizes) {
            walker.place.assume(Expression::equal(number.instantiate(&arguments), size.clone()));
        }
        let back = symmetry(&other, &theirs, law(Law::Unfold, &other));
        let rest = transitivity([&ours, &theirs, &other], found!(walker.equal(&ours, &theirs)), back);
        let step = introducing(arity, sizes.len(), transitivity([&one, &ours, &other], law(Law::Unfold, &one), rest));
        if sizes.is_empty() {
            return Ok(Some(step));
        }
        let by_size =
            sizes.iter().fold(step, |body, _| Rule::CompleteInduction("size".into(), "ih".into(), body).into());
        let given = variables(arity, 0);
        let values = Vec::from_iter(self.measure.iter().map(|it| it.instantiate(&given)).chain(given.iter().cloned()));
        let instance = applied(hypothesis(self.others.len()), &values, sizes.iter().map(|_| reflexivity()));
        Ok(Some(having(stated(for_all(&binders, &sizes, &claim), by_size), introducing(arity, 0, instance))))
    }

    /// Each rule is applied again, at the other values.
    fn of_relation(&self, walker: &mut Walker) -> Found {
        let arguments = variables(self.definition.arguments(), 0);
        let [one, other] = self.calls(&arguments);
        let Some((ours, theirs)) = Relation::of(&one).zip(Relation::of(&other)) else { return Ok(None) };
        let property = lambdas(self.definition.arguments(), abstracted(&other, &arguments));
        let mut proof = ours.cite(&ours.induction()?, Some(property));
        for ((rule, given), (_, wanted)) in walker.budget.rules(&ours)?.into_iter().zip(walker.budget.rules(&theirs)?) {
            let case = found!(walker.scoped(|walker| {
                let own: Vec<Term> = given.variables.iter().map(|binder| walker.place.declare(binder)).collect();
                let first = walker.place.hypotheses.len();
                given.premises.iter().for_each(|premise| _ = walker.place.assume(premise.instantiate(&own)));
                let is_recursive = |premise: &Formula| Relation::of(premise).is_some_and(|it| it.is_like(&theirs));
                let goals = Vec::from_iter(wanted.premises.iter().map(|premise| premise.instantiate(&own)));
                let source = |(goal, level): (&Formula, _)| {
                    if is_recursive(goal) { walker.place.assume(goal.clone()) } else { level }
                };
                let sources: Vec<usize> = goals.iter().zip(first..).map(source).collect();
                given.is_delayed(0).then(|| walker.place.assume(Expression::truth(true)));
                let mut premises = Vec::new();
                for (goal, level) in goals.iter().zip(sources) {
                    premises.push(found!(walker.carry(level, goal)));
                }
                let mut built = wanted.applied(theirs.cite(&rule, None), &own, premises);
                if let [from, to] = [&wanted, &given].map(|it| it.concludes(arguments.len(), &own))
                    && from != to
                {
                    let [from, to] = [from, to].map(|it| self.calls(&it)[1].clone());
                    built = found!(walker.transport(built, &from, &to, |it| it));
                }
                Ok(Some(introducing(&given.variables, walker.place.hypotheses.len() - first, built)))
            }));
            proof = apply(proof, case);
        }
        Ok(Some(proof))
    }

    /// The claim at smaller arguments, by the first number of the measure from `position` on that drops.
    fn by_induction(&self, place: &Place, arguments: &[Term], position: usize, budget: &Budget) -> Found {
        let numbers = Vec::from_iter(self.measure.iter().map(|number| number.instantiate(arguments)));
        let size = |position| Expression::variable(position, Sort::Nat);
        let drops = Expression::less(numbers[position].clone(), size(position));
        let at = |place: &Place, drops: Derivation| -> Found {
            let mut equations = vec![reflexivity(); numbers.len()];
            for earlier in 0..position {
                equations[earlier] =
                    found!(by_arithmetic(place, &Expression::equal(numbers[earlier].clone(), size(earlier)), budget));
            }
            let smaller = applied(hypothesis(self.others.len() + position), from_ref(&numbers[position]), [drops]);
            Ok(Some(applied(smaller, &[&numbers[position + 1..], arguments].concat(), equations)))
        };
        if position + 1 == numbers.len() {
            return at(place, found!(by_arithmetic(place, &drops, budget)));
        }
        let [mut dropped, mut kept] = [place.clone(), place.clone()];
        let level = dropped.assume(drops.clone());
        kept.assume(Expression::negation(drops.clone()));
        let later = found!(self.by_induction(&kept, arguments, position + 1, budget));
        Ok(Some(cases(law(Law::Decide, &drops), found!(at(&dropped, hypothesis(level))), later)))
    }

    /// The agreement on two calls of corresponding parameters, and whether the definition's own comes first.
    fn agreement_on(&self, one: &Expression, other: &Expression) -> Option<(Derivation, Side)> {
        let (Head::Parameter(first), Head::Parameter(second)) = (one.head(), other.head()) else { return None };
        let pairs = || self.definition.parameters().iter().zip(&self.others);
        let forth = pairs().position(|pair| pair == (first, second)).map(|level| (level, Side::Left));
        let (level, side) = forth.or_else(|| Some((pairs().position(|pair| pair == (second, first))?, Side::Right)))?;
        (one.parts() == other.parts()).then(|| (applied(hypothesis(level), one.parts(), []), side))
    }
}

impl Oracle for Lemma<'_> {
    fn equation(&self, place: &Place, left: &Term, right: &Term, budget: &Budget) -> Found {
        let (proof, side) = match left.head() {
            Head::Call(callee) if callee == self.definition && !self.measure.is_empty() => {
                let arguments = &left.parts()[self.others.len()..];
                let side = match self.calls(arguments) {
                    [one, other] if (&one, &other) == (left, right) => Side::Left,
                    [one, other] if (&other, &one) == (left, right) => Side::Right,
                    _ => return Ok(None),
                };
                (found!(self.by_induction(place, arguments, 0, budget)), side)
            }
            _ if let Some(found) = self.agreement_on(left, right) => found,
            _ => return Ok(None),
        };
        Ok(Some(if side == Side::Left { proof } else { symmetry(right, left, proof) }))
    }

    fn consequence(&self, place: &Place, level: usize, goal: &Formula, _: &Budget) -> Found {
        let agreement = self.agreement_on(place.formula(level), goal);
        Ok(agreement.map(|(proof, side)| apply(project(side, proof), hypothesis(level))))
    }
}

fn by_arithmetic(Place { variables, hypotheses }: &Place, goal: &Formula, budget: &Budget) -> Found {
    let (before, printer, limits) = (budget.remaining(), &Printer::default(), budget.limits());
    let problem = Problem { variables, hypotheses, listed: 0, goal, printer, limits, budget: before, classical: false };
    let mut left = before;
    let found = decide(&problem, &mut left);
    budget.spend((before - left) as usize)?;
    Ok(found)
}
