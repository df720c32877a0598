//! A whole run as one term of T′: give the realizer its arguments and hypotheses, report the answer, and walk it.
//!
//! So every engine, and every emitted program, means the same by a run. And an engine that resumes at a refuted guess
//! finds the rest of the walk in its continuation.

mod ask;
mod hypothesis;
mod search;
mod signature;
mod walk;

pub use ask::Ask;
use hae_kernel::{Binder, Delayed, Error, Expression, Formula, Head, Sort, deep, is_decidable};
pub use signature::{Demand, Lead, Signature};

use self::walk::Walk;
use hae_package::is_derivation;

use crate::system::renumber;
use crate::{Constant, Event, ExtractError, Instance, Monad, OpenFormula, Program, Term};

/// All that a run is told, apart from the values of function parameters.
#[derive(Clone, Debug)]
pub struct Plan {
    pub realizer: Instance,
    /// That of the realizer's statement.
    pub signature: Signature,
    /// One for each hypothesis of the signature.
    pub treatments: Vec<Treatment>,
    pub asks: Vec<Ask>,
    /// More asks, after those.
    pub series: Option<Series>,
    /// How many instances of a bounded `forall` the walk tests, those inside it included, if the witnesses rest on no
    /// guess. Under a guess it tests all.
    pub most_instances: Option<u64>,
    /// Whether to walk an answer that rests on no guess and no assumption too, to find what it leaves open.
    pub always_walks: bool,
}

/// The usual value of [`Plan::most_instances`]: a few milliseconds of the fast engine.
pub const MOST_INSTANCES: u64 = 100_000;

/// How a hypothesis gets its realizer.
#[derive(Clone, Debug)]
pub enum Treatment {
    /// It is decidable, and is evaluated before anything else.
    Evaluate,
    /// Each instance is evaluated when it is taken.
    Assume,
    /// It is this theorem, at these terms for its first quantifiers. They may mention the arguments before it.
    Given(Instance, Vec<Expression>),
    /// Its witnesses are looked for below this closed `Nat`, as they are needed.
    Search(Expression),
}

/// Asks whose values the program fetches as it runs, so that its size does not depend on how many there are.
///
/// The terms may mention the position of an ask in the series, as the variable after the signature's arguments.
#[derive(Clone, Debug)]
pub struct Series {
    pub count: usize,
    /// Which of the forms an ask has.
    pub form: Expression,
    /// Each with the number by which a message knows it.
    pub forms: Vec<(usize, Ask)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Driver {
    /// Of type `X₁ → … → Xₙ → T Unit`, for the sorts of the signature's arguments.
    pub main: Term,
    /// `main` on the arguments that were given.
    pub term: Term,
}

type Outcome<T = Term> = Result<T, ExtractError>;

/// Builds the driver, and checks its type. `arguments` are closed terms: all that the signature needs, or none.
pub fn build(program: &Program, plan: &Plan, arguments: &[Expression]) -> Result<Driver, ExtractError> {
    let mut builder = Builder { program, variables: Vec::new(), enclosing: None };
    let binders: Vec<_> = plan.signature.arguments().map(|argument| builder.declare(argument).0).collect();
    let hypotheses = || plan.signature.hypotheses().zip(&plan.treatments);

    let answer = builder.applied_realizer(plan)?;
    let mut body = program.try_bind(answer, "answer", |answer| builder.examine(plan, answer))?;
    for (hypothesis, treatment) in hypotheses().collect::<Vec<_>>().into_iter().rev() {
        if let Treatment::Evaluate = treatment {
            body = program.then(builder.require(hypothesis, Event::FalseHypothesis), body);
        }
    }
    let main = program.lambdas(&binders, body);
    let term = program.apply(main, &arguments.iter().map(|it| program.logic(it.clone())).collect::<Vec<_>>());
    program.check(term)?;
    Ok(Driver { main, term })
}

/// The driver that only tells the value of a term, as a witness with no name. Its variables are the `arguments`.
pub fn evaluating(program: &Program, arguments: &[Binder], term: Expression) -> Result<Term, ExtractError> {
    let mut builder = Builder { program, variables: Vec::new(), enclosing: None };
    let binders: Vec<_> = arguments.iter().map(|argument| builder.declare(argument).0).collect();
    let told = program.tell(Event::Witness(Binder::new("", term.sort().clone())), &[program.logic(term)]);
    let main = program.lambdas(&binders, told);
    program.check(main)?;
    Ok(main)
}

struct Builder<'p> {
    program: &'p Program,
    /// The individual variables in scope, by level.
    variables: Vec<Binder>,
    /// The formula to blame if the part at hand turns out to be `false`, which by itself tells nobody anything.
    enclosing: Option<Delayed>,
}

impl Builder<'_> {
    fn applied_realizer(&mut self, plan: &Plan) -> Outcome {
        let program = self.program;
        let at = |universal, term: &Expression| {
            program.bind(universal, "γ", |function| program.apply(function, &[program.logic(term.clone())]))
        };
        let (mut applied, mut levels, mut treatments) = (program.realizer(plan.realizer), 0.., plan.treatments.iter());
        for lead in &plan.signature.leads {
            applied = match lead {
                Lead::Argument(binder) => {
                    at(applied, &Expression::variable(levels.next().unwrap_or_default(), binder.sort.clone()))
                }
                Lead::Hypothesis(formula) => {
                    let realizer = match treatments.next().ok_or(Error::NoGoal)? {
                        Treatment::Evaluate => program.raise(program.canonical(formula), &[]),
                        Treatment::Assume => program.raise(self.supposed(formula, None)?, &[]),
                        Treatment::Search(bound) => program.raise(self.supposed(formula, Some(bound))?, &[]),
                        Treatment::Given(theorem, terms) => terms.iter().fold(program.realizer(*theorem), at),
                    };
                    let types = [applied, realizer].map(|it| program.yielded(program.type_of(it)));
                    program.star(
                        program.functions("γ", &types, |both| program.apply(both[0], &both[1..])),
                        &[applied, realizer],
                    )
                }
            };
        }
        Ok(applied)
    }

    /// Reports the answer, and then walks it if it may rest on a guess or on an assumption.
    fn examine(&mut self, plan: &Plan, answer: Term) -> Outcome {
        let program = self.program;
        let formula = Delayed::from(plan.signature.answer.clone());
        let mut steps = vec![self.report(&formula, answer)?, program.tell(Event::Answered, &[])];
        let verify = plan.treatments.iter().any(|it| matches!(it, Treatment::Assume | Treatment::Search(_)));
        if verify || plan.always_walks || program.monad() != Monad::Identity {
            if plan.asks.is_empty() {
                steps.push(self.walk_unasked(&formula, answer, verify, plan.most_instances)?);
            } else {
                steps.push(program.tell(Event::LeftOpen, &[]));
            }
            for ask in plan.asks.iter().enumerate() {
                steps.push(Walk::new(self, verify, Some(ask), None).run(&formula, answer)?);
            }
            if let Some(series) = &plan.series {
                steps.push(self.walk_series(series, &formula, answer, verify)?);
            }
        }
        Ok(steps.into_iter().rfold(self.done(), |rest, step| program.then(step, rest)))
    }

    fn walk_series(&mut self, series: &Series, formula: &Delayed, answer: Term, verify: bool) -> Outcome {
        let program = self.program;
        let step = self.for_variable(&Binder::new("position", Sort::Nat), |builder, _| {
            let mut chosen = None;
            for (form, (number, ask)) in series.forms.iter().enumerate().rev() {
                let walked = Walk::new(builder, verify, Some((*number, ask)), None).run(formula, answer)?;
                let walked = program.then(walked, builder.done());
                let is_this = program.logic(Expression::equal(series.form.clone(), Expression::natural(form)));
                chosen = Some(chosen.map_or(walked, |later| program.conditional(is_this, walked, later)));
            }
            Ok(program.ignoring(program.unit_type(), chosen.unwrap_or_else(|| builder.done())))
        })?;
        Ok(self.repeat(Expression::natural(series.count), program.trivial(), step))
    }

    /// Only a guess makes it necessary to walk every instance. Without one, the walk is a spot check.
    fn walk_unasked(&mut self, formula: &Delayed, answer: Term, verify: bool, most_instances: Option<u64>) -> Outcome {
        let program = self.program;
        let mut walk = Walk::new(self, verify, None, most_instances);
        let spot_check = walk.run(formula, answer)?;
        if !walk.may_stop_early || program.monad() != Monad::Interactive {
            return Ok(spot_check);
        }
        let whole = Walk::new(self, verify, None, None).run(formula, answer)?;
        let guessed = program.constant(Constant::Guessed, program.computation(program.sort_type(&Sort::Prop)));
        Ok(program.bind(guessed, "guessed", |guessed| program.conditional(guessed, whole, spot_check)))
    }

    /// Tells the witnesses and choices outside any `forall` or `->`. This cannot raise.
    fn report(&mut self, formula: &Delayed, realizer: Term) -> Outcome {
        let program = self.program;
        let formula = self.expose(formula)?;
        let mut part = |formula: &Delayed, ty, first: Term| {
            program
                .try_functions("γ", &[ty], |it| deep(|| self.report(formula, it[0])).map(|it| program.then(first, it)))
        };
        let (one, other) = program.components(program.type_of(realizer));
        Ok(match (formula.head(), formula.sides()) {
            (Head::Exists(binder), _) if is_derivation(&binder.sort) && !program.tells_derivations => self.done(),
            (Head::Exists(binder), _) => {
                let told = program.tell(Event::Witness(binder.clone()), &[program.first(realizer)]);
                let body = formula.open(binder.sort.default_value()).ok_or(Error::NoGoal)?;
                program.apply(part(&body, other, told)?, &[program.second(realizer)])
            }
            (Head::And, Some((left, right))) => {
                let told =
                    program.apply(part(&left, one, program.unit(program.trivial()))?, &[program.first(realizer)]);
                program.apply(part(&right, other, told)?, &[program.second(realizer)])
            }
            (Head::Or, Some((left, right))) => {
                let choice = |side| program.tell(Event::Choice(side), &[]);
                let left = part(&left, one, choice(hae_kernel::Side::Left))?;
                program.case(realizer, left, part(&right, other, choice(hae_kernel::Side::Right))?)
            }
            _ => self.done(),
        })
    }

    /// Stops the run unless the decidable `formula` is true.
    fn require(&self, formula: &Formula, failure: fn(OpenFormula) -> Event) -> Term {
        let (open, values) = self.close(&self.culprit(formula));
        self.program.conditional(
            self.program.logic(formula.clone()),
            self.done(),
            self.program.tell(failure(open), &values),
        )
    }

    /// Notes that what follows is about a part of `formula`, and gives what to put back in `enclosing` afterwards.
    fn enter(&mut self, formula: &Delayed) -> Option<Delayed> {
        let says_no_more = matches!(formula.head(), Head::False | Head::Forall(_) | Head::Exists(_));
        let inner = self.enclosing.clone().filter(|_| says_no_more).unwrap_or_else(|| formula.clone());
        self.enclosing.replace(inner)
    }

    /// What to show if `formula` is false.
    fn culprit(&self, formula: &Formula) -> Formula {
        self.enclosing
            .as_ref()
            .filter(|_| *formula.head() == Head::False)
            .map_or_else(|| formula.clone(), Delayed::force)
    }

    /// A formula over its own variables alone, and their values.
    fn close(&self, formula: &Formula) -> (OpenFormula, Vec<Term>) {
        let mut levels = std::collections::BTreeSet::new();
        renumber(formula, |level, _| levels.replace(level).unwrap_or(level));
        let levels: Vec<usize> = levels.into_iter().collect();
        let formula = renumber(formula, |level, _| levels.partition_point(|&other| other < level));
        let variables = levels.iter().map(|&level| self.variables[level].clone()).collect();
        let value =
            |&level: &usize| self.program.logic(Expression::variable(level, self.variables[level].sort.clone()));
        (OpenFormula { formula, variables }, levels.iter().map(value).collect())
    }

    fn declare(&mut self, binder: &Binder) -> (crate::Binder, Expression) {
        let level = self.variables.len();
        self.variables.push(binder.clone());
        (
            self.program.individual(level, binder.name.clone(), &binder.sort),
            Expression::variable(level, binder.sort.clone()),
        )
    }

    /// `λx. body(x)`
    fn for_variable(&mut self, binder: &Binder, body: impl FnOnce(&mut Self, Expression) -> Outcome) -> Outcome {
        let (x, variable) = self.declare(binder);
        let body = deep(|| body(self, variable))?;
        self.variables.pop();
        Ok(self.program.lambda(x, body))
    }

    /// `step` at each number below `turns`. Induction runs its hypothesis first, so they come in increasing order.
    fn repeat(&self, turns: Expression, start: Term, step: Term) -> Term {
        let program = self.program;
        let start = program.unit(start);
        let arguments = [program.ignoring(program.unit_type(), start), step, program.logic(turns)];
        program.call(Constant::Induction(Sort::Nat), &arguments, program.type_of(start))
    }

    fn done(&self) -> Term {
        self.program.unit(self.program.trivial())
    }

    fn expose(&self, formula: &Delayed) -> Result<Delayed, Error> {
        self.program.pay(|budget| budget.spend(64).and_then(|()| formula.clone().expose(budget)))
    }

    fn is_decidable(&self, formula: &Formula) -> Result<bool, Error> {
        self.program.pay(|budget| budget.spend(formula.size().min(65_536)).and_then(|()| is_decidable(formula, budget)))
    }
}
