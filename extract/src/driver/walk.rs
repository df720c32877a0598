//! The walk: it uses the answer from left to right, so that a wrong guess in it raises.

use std::ops::RangeInclusive;

use hae_kernel::{Binder, Bounded, Delayed, Error, Expression, Head, Operator, Sort, deep};
use hae_package::is_derivation;

use super::{Ask, Builder, Outcome};
use crate::system::range_of;
use crate::{Event, Term};

pub(super) struct Walk<'b, 'p> {
    builder: &'b mut Builder<'p>,
    /// Whether to evaluate atoms, which may be false when something is assumed.
    verify: bool,
    /// The challenge, and its number.
    ask: Option<(usize, &'b Ask)>,
    /// The witnesses on the way to the part at hand, which a counterfunction may take.
    passed: Vec<Expression>,
    most_instances: Option<u64>,
    /// Whether the part at hand is inside a bounded `forall`.
    is_nested: bool,
    /// Whether it has met a `forall` to which `most_instances` applies.
    pub may_stop_early: bool,
}

/// How many values of the ask have been taken. That depends on the branches of the answer, so each piece of the walk
/// is handed the number and returns it. Without an ask, `*` is passed in its place, or else the fuel of a spot check.
#[derive(Clone)]
struct Taken {
    count: Term,
    possible: RangeInclusive<usize>,
}

/// A bounded `forall` of the answer.
struct Instances<'f> {
    binder: &'f Binder,
    formula: &'f Delayed,
    realizer: Term,
    count: Expression,
    is_outermost: bool,
}

/// A computation that returns the count, and the counts that it can return.
type Piece = (Term, RangeInclusive<usize>);

impl<'b, 'p> Walk<'b, 'p> {
    pub fn new(
        builder: &'b mut Builder<'p>,
        verify: bool,
        ask: Option<(usize, &'b Ask)>,
        most_instances: Option<u64>,
    ) -> Self {
        Walk { builder, verify, ask, passed: Vec::new(), most_instances, is_nested: false, may_stop_early: false }
    }

    pub fn run(&mut self, answer: &Delayed, realizer: Term) -> Outcome {
        let count = if self.ask.is_some() { self.numeral(0) } else { self.builder.program.trivial() };
        Ok(self.walk(answer, realizer, &Taken { count, possible: 0..=0 })?.0)
    }

    fn walk(&mut self, formula: &Delayed, realizer: Term, taken: &Taken) -> Outcome<Piece> {
        let outer = self.builder.enter(formula);
        let piece = self.walk_by_form(formula, realizer, taken);
        self.builder.enclosing = outer;
        piece
    }

    fn walk_by_form(&mut self, formula: &Delayed, realizer: Term, taken: &Taken) -> Outcome<Piece> {
        let program = self.builder.program;
        let formula = self.builder.expose(formula)?;
        let (one, other) = program.components(program.type_of(realizer));
        let stay = (program.unit(taken.count), taken.possible.clone());
        let open = || (program.then(program.tell(Event::LeftOpen, &[]), stay.0), stay.1.clone());
        Ok(match (formula.head(), formula.sides()) {
            (Head::And, Some((left, right))) => {
                let earlier = self.latest_witnesses(&left, program.first(realizer))?;
                let (left, mut possible) = self.part(&left, program.first(realizer), taken)?;
                let both = program.try_bind(left, "taken", |count| {
                    let taken = &Taken { count, possible: possible.clone() };
                    let rest = self.passing(&earlier, |walk| walk.part(&right, program.second(realizer), taken))?;
                    possible = rest.1;
                    Outcome::Ok(rest.0)
                })?;
                (both, possible)
            }
            (Head::Or, Some((left, right))) => {
                // One false side does not make it false.
                self.builder.enclosing = None;
                let (left, right) = (self.walker(&left, one, taken)?, self.walker(&right, other, taken)?);
                (program.case(realizer, left.0, right.0), hull(&left.1, &right.1))
            }
            // No user can challenge the premises of a derivation.
            (Head::Exists(binder), _)
                if is_derivation(&binder.sort) && *formula.force().parts()[0].head() == Head::And =>
            {
                open()
            }
            (Head::Exists(binder), _) => self.passing(&[(binder.clone(), program.first(realizer))], |walk| {
                let body = walk.passed.last().and_then(|witness| formula.open(witness.clone()));
                walk.part(&body.ok_or(Error::NoGoal)?, program.second(realizer), taken)
            })?,
            (Head::Implies, Some((premise, conclusion))) => {
                let premise = premise.force();
                if !self.builder.is_decidable(&premise)? {
                    return Ok(open());
                }
                let (rest, possible) = self.walker(&conclusion, program.yielded(other), taken)?;
                let enter = program.star(rest, &[program.apply(realizer, &[program.canonical(&premise)])]);
                (program.conditional(program.logic(premise), enter, stay.0), hull(&possible, &stay.1))
            }
            (Head::Forall(binder), _) => match self.ask {
                Some((_, ask)) if *taken.possible.start() >= ask.0.len() => open(),
                Some(ask) => self.challenge(binder, &formula, realizer, taken, ask)?,
                None => self.exhaust(binder, &formula, realizer, taken)?.map_or_else(open, |all| (all, 0..=0)),
            },
            (Head::Parameter(_), _) => open(),
            _ if self.verify => {
                (program.then(self.builder.require(&formula.force(), Event::FalseAtom), stay.0), stay.1)
            }
            _ => stay,
        })
    }

    /// `λγ. walk γ`
    fn walker(&mut self, formula: &Delayed, ty: crate::Type, taken: &Taken) -> Outcome<Piece> {
        let mut possible = 0..=0;
        let function = self.builder.program.try_functions("γ", &[ty], |realizer| {
            let piece = deep(|| self.walk(formula, realizer[0], taken))?;
            possible = piece.1;
            Outcome::Ok(piece.0)
        })?;
        Ok((function, possible))
    }

    fn part(&mut self, formula: &Delayed, realizer: Term, taken: &Taken) -> Outcome<Piece> {
        let program = self.builder.program;
        let (walker, possible) = self.walker(formula, program.type_of(realizer), taken)?;
        Ok((program.apply(walker, &[realizer]), possible))
    }

    /// `(λwitnesses. rest) values`
    fn passing(
        &mut self,
        witnesses: &[(Binder, Term)],
        rest: impl FnOnce(&mut Self) -> Outcome<Piece>,
    ) -> Outcome<Piece> {
        let (program, variables, passed) = (self.builder.program, self.builder.variables.len(), self.passed.len());
        let (binders, terms): (Vec<_>, Vec<_>) = witnesses.iter().map(|(it, _)| self.builder.declare(it)).unzip();
        self.passed.extend(terms);
        let (body, possible) = rest(self)?;
        self.passed.truncate(passed);
        self.builder.variables.truncate(variables);
        let bind =
            |body, (binder, (_, value)): (_, &(Binder, Term))| program.apply(program.lambda(binder, body), &[*value]);
        Ok((binders.into_iter().zip(witnesses).rfold(body, bind), possible))
    }

    /// As many as the ask can take of the witnesses that a conjunct gives through `exists` and `/\` alone.
    fn latest_witnesses(&self, conjunct: &Delayed, realizer: Term) -> Outcome<Vec<(Binder, Term)>> {
        let (program, wanted) = (self.builder.program, self.ask.map_or(0, |(_, ask)| ask.arity()));
        let (mut witnesses, mut pending) =
            (Vec::new(), Vec::from_iter((wanted > 0).then(|| (conjunct.clone(), realizer))));
        while let Some((formula, realizer)) = pending.pop() {
            let formula = self.builder.expose(&formula)?;
            match (formula.head(), formula.sides()) {
                (Head::And, Some((left, right))) => {
                    pending.extend([(right, program.second(realizer)), (left, program.first(realizer))]);
                }
                (Head::Exists(binder), _) if !is_derivation(&binder.sort) => {
                    witnesses.push((binder.clone(), program.first(realizer)));
                    pending.extend(formula.open(binder.sort.default_value()).map(|it| (it, program.second(realizer))));
                }
                _ => {}
            }
        }
        Ok(witnesses.split_off(witnesses.len().saturating_sub(wanted)))
    }

    /// `λx. rest(body at x, x)`
    fn for_variable(
        &mut self,
        binder: &Binder,
        quantified: &Delayed,
        rest: impl FnOnce(&mut Self, &Delayed, Term) -> Outcome<Piece>,
    ) -> Outcome<Piece> {
        let program = self.builder.program;
        let (x, variable) = self.builder.declare(binder);
        let (body, possible) = rest(self, &quantified.open(variable).ok_or(Error::NoGoal)?, program.variable(&x))?;
        self.builder.variables.pop();
        Ok((program.lambda(x, body), possible))
    }

    /// Takes the instance of a `forall` at `x`, and walks it.
    fn instance(&mut self, body: &Delayed, realizer: Term, x: Term, taken: &Taken) -> Outcome<Piece> {
        let program = self.builder.program;
        let mut instance = program.apply(realizer, &[x]);
        if program.is_observed() {
            instance = program.then(program.tell(Event::Instantiation(None), &[]), instance);
        }
        let (rest, possible) = self.walker(body, program.yielded(program.type_of(instance)), taken)?;
        Ok((program.star(rest, &[instance]), possible))
    }

    /// Walks the instances of a `forall`, if it is bounded.
    fn exhaust(&mut self, binder: &Binder, formula: &Delayed, realizer: Term, taken: &Taken) -> Outcome<Option<Term>> {
        let program = self.builder.program;
        let whole = formula.force();
        program.pay(|budget| budget.spend(whole.size().min(65_536)))?;
        let Some(range) = Bounded::of(&self.builder.unfolded(&whole)?).map(|bounded| range_of(&bounded)) else {
            return Ok(None);
        };
        let is_outermost = !std::mem::replace(&mut self.is_nested, true);
        let (count, count_value) = self.builder.declare(&Binder::new("count", Sort::Nat));
        let instances = Instances { binder, formula, realizer, count: count_value, is_outermost };
        let walked = match self.most_instances {
            None => self.all(&instances, taken)?,
            Some(_) if !is_outermost => self.while_fuel_lasts(&instances, taken.count)?,
            Some(most) => self.spot_check(&instances, most)?,
        };
        self.builder.variables.pop();
        self.is_nested = !is_outermost;
        Ok(Some(program.apply(program.lambda(count, walked), &[program.logic(range)])))
    }

    fn all(&mut self, instances: &Instances, taken: &Taken) -> Outcome {
        let program = self.builder.program;
        let (step, _) = self.for_variable(instances.binder, instances.formula, |walk, body, x| {
            Ok((program.ignoring(program.unit_type(), walk.turn(instances, body, x, taken)?), 0..=0))
        })?;
        Ok(self.builder.repeat(instances.count.clone(), taken.count, step))
    }

    fn spot_check(&mut self, instances: &Instances, most: u64) -> Outcome {
        let program = self.builder.program;
        self.may_stop_early = true;
        let walked = self.while_fuel_lasts(instances, program.logic(Expression::natural(u128::from(most) + 1)))?;
        // Where nothing is assumed, the answer is proved, and there is nothing that a test could add.
        let (open, values) = self.builder.close(&instances.formula.force());
        let (done, verify) = (self.builder.done(), self.verify);
        let report = self.builder.for_variable(&Binder::new("fuel", Sort::Nat), |_, fuel| {
            let is_spent = program.logic(Expression::equal(fuel, Expression::natural(0)));
            Ok(if verify {
                program.conditional(is_spent, program.tell(Event::Untested(open), &values), done)
            } else {
                done
            })
        })?;
        Ok(program.star(report, &[walked]))
    }

    /// Each instance costs one unit, and is skipped unless that leaves some. Gives what is left, so 0 if any was skipped.
    fn while_fuel_lasts(&mut self, instances: &Instances, fuel: Term) -> Outcome {
        let (program, one) = (self.builder.program, Expression::natural(1));
        let (first, at_first) = self.builder.declare(&Binder::new("fuel", Sort::Nat));
        let (step, _) = self.for_variable(instances.binder, instances.formula, |walk, body, x| {
            let (binder, fuel) = walk.builder.declare(&Binder::new("fuel", Sort::Nat));
            let count = program.logic(Expression::binary(Operator::Subtract, fuel.clone(), one.clone()));
            let tested = walk.turn(instances, body, x, &Taken { count, possible: 0..=0 })?;
            walk.builder.variables.pop();
            let lasts = program.logic(Expression::less(one, fuel));
            Ok((program.lambda(binder, program.conditional(lasts, tested, program.unit(walk.numeral(0)))), 0..=0))
        })?;
        self.builder.variables.pop();
        let count = instances.count.clone();
        let turns = Expression::new(Head::If, [Expression::less(count.clone(), at_first.clone()), count, at_first]);
        let walked = self.builder.repeat(turns, program.variable(&first), step);
        Ok(program.apply(program.lambda(first, walked), &[fuel]))
    }

    fn turn(&mut self, instances: &Instances, body: &Delayed, x: Term, taken: &Taken) -> Outcome {
        let program = self.builder.program;
        let (walked, _) = self.instance(body, instances.realizer, x, taken)?;
        let progress = || program.tell(Event::Progress, &[x, program.logic(instances.count.clone())]);
        Ok(if instances.is_outermost { program.then(progress(), walked) } else { walked })
    }

    /// Gives a `forall` the next value of the ask.
    fn challenge(
        &mut self,
        binder: &Binder,
        formula: &Delayed,
        realizer: Term,
        taken: &Taken,
        (number, ask): (usize, &Ask),
    ) -> Outcome<Piece> {
        let program = self.builder.program;
        let (least, greatest) = (*taken.possible.start(), *taken.possible.end());
        let (go_on, possible) = self.for_variable(binder, formula, |walk, body, x| {
            let mut possible = least + 1..=ask.0.len().min(greatest + 1);
            let function = program.try_functions("taken", &[program.type_of(taken.count)], |count| {
                let piece = walk.instance(body, realizer, x, &Taken { count: count[0], possible: possible.clone() })?;
                possible = piece.1;
                Outcome::Ok(piece.0)
            })?;
            Ok((function, possible))
        })?;
        let level = self.builder.variables.len();
        let choose = program.function("instance", program.type_of(go_on), |go_on| {
            let at = |position: usize| {
                let stay = program.unit(self.numeral(position));
                match ask.value(position, &binder.sort, &self.passed) {
                    Some(value) => program.apply(go_on, &[program.logic(value), self.numeral(position + 1)]),
                    None if position >= ask.0.len() => stay,
                    None => program.then(
                        program.tell(Event::UnfitAsk { ask: number, position, binder: binder.clone() }, &[]),
                        stay,
                    ),
                }
            };
            let by_count = (least..greatest).rfold(at(greatest), |later, position| {
                let is_here = Expression::equal(Expression::variable(level, Sort::Nat), Expression::natural(position));
                program.conditional(program.logic(is_here), at(position), later)
            });
            program.apply(program.lambda(program.individual(level, "taken", &Sort::Nat), by_count), &[taken.count])
        });
        Ok((program.apply(choose, &[go_on]), *possible.start()..=greatest.max(*possible.end())))
    }

    fn numeral(&self, count: usize) -> Term {
        self.builder.program.logic(Expression::natural(count))
    }
}

fn hull(one: &RangeInclusive<usize>, other: &RangeInclusive<usize>) -> RangeInclusive<usize> {
    *one.start().min(other.start())..=*one.end().max(other.end())
}
