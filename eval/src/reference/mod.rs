//! The reference engine: it evaluates the raw term by T′'s reduction rules, and starts every round afresh.
//!
//! It knows only the primitive constants. The monad, the recursors and the realizer of `em` are unfolded to their
//! definitions. Evaluation is by value, except that a computation is passed by name: building one must do no work, or
//! the right side of a `merge` would start before the left has run.

mod datum;

use std::rc::Rc;

use hae_extract::{Arm, Constant, Event, Monad, Node, Term, TypeNode, Variable};
use hae_kernel::Side;

use self::datum::{Datum, Environment, Parts};
use crate::logic::{take_apart, truth};
use crate::{Engine, Evaluator, Fact, Job, Journal, Knowledge, Stop, Value};

const STUCK: Stop = Stop::Bug("a term is ill-typed");

pub struct ReferenceEngine<'p> {
    job: Job<'p>,
}

impl<'p> ReferenceEngine<'p> {
    pub fn new(job: Job<'p>) -> Self {
        ReferenceEngine { job }
    }
}

impl Engine for ReferenceEngine<'_> {
    fn round(&mut self, knowledge: &Knowledge, journal: &mut Journal) -> Result<Vec<Fact>, Stop> {
        journal.clear();
        let job = self.job;
        let logic = Evaluator::new(job.parameters, job.control);
        let mut machine = Machine { job, knowledge, journal, logic, stack: Vec::new() };
        if job.program.monad() == Monad::Interactive {
            machine.stack.push(Frame::ApplyTo(Datum::Trivial));
        }
        let outcome = machine.run(job.term)?;
        machine.logic.report_steps()?;
        Ok(match &outcome {
            Datum::Injection(Side::Right, raised) if let Datum::Exception(facts) = &raised.0[0] => facts.to_vec(),
            _ => Vec::new(),
        })
    }
}

struct Machine<'p, 'r> {
    job: Job<'p>,
    knowledge: &'r Knowledge,
    journal: &'r mut Journal,
    logic: Evaluator<'p>,
    stack: Vec<Frame<'p>>,
}

/// What to do with the datum being computed.
enum Frame<'p> {
    /// Apply it to these terms, of which there is at least one.
    Arguments(&'p [Term], Environment<'p>),
    ApplyTo(Datum<'p>),
    /// Pass it to this function.
    Call(Datum<'p>),
    If(Term, Term, Environment<'p>),
    Match(&'p [Arm], Environment<'p>),
}

enum Step<'p> {
    Evaluate(Term, Environment<'p>),
    Return(Datum<'p>),
}

impl<'p> Machine<'p, '_> {
    fn run(&mut self, term: Term) -> Result<Datum<'p>, Stop> {
        let mut step = Step::Evaluate(term, Environment::default());
        loop {
            self.logic.step(1, self.stack.len())?;
            step = match step {
                Step::Evaluate(term, environment) => self.evaluate(term, environment)?,
                Step::Return(datum) => match self.stack.pop() {
                    Some(frame) => self.go_on(frame, datum)?,
                    None => return Ok(datum),
                },
            };
        }
    }

    fn evaluate(&mut self, term: Term, environment: Environment<'p>) -> Result<Step<'p>, Stop> {
        let program = self.job.program;
        let (next, frame) = match program.node(term) {
            Node::Variable(variable) => {
                return Ok(match environment.get(*variable).ok_or(STUCK)?.clone() {
                    Datum::Suspended(term, environment) => Step::Evaluate(term, environment),
                    datum => Step::Return(datum),
                });
            }
            Node::Lambda(binder, body) => return Ok(Step::Return(Datum::Closure(binder.variable, *body, environment))),
            Node::Logic(expression) => {
                let variable = |level| environment.get(Variable::Individual(level as u32))?.as_value();
                return Ok(Step::Return(Datum::Value(self.logic.value(program.evaluable(expression), &variable)?)));
            }
            Node::Canonical(_) | Node::Refutation(_) => {
                return Ok(Step::Evaluate(program.unfold(term).ok_or(STUCK)?, environment));
            }
            Node::Constant(constant) => {
                return match program.unfold(term) {
                    Some(definition) => Ok(Step::Evaluate(definition, Environment::default())),
                    None => self.saturate(constant, self.arity(constant), Vec::new()),
                };
            }
            Node::Apply(function, arguments) => (*function, Frame::Arguments(arguments, environment.clone())),
            Node::If(test, then, otherwise) => (*test, Frame::If(*then, *otherwise, environment.clone())),
            Node::Match(subject, arms) => (*subject, Frame::Match(arms, environment.clone())),
        };
        self.stack.push(frame);
        Ok(Step::Evaluate(next, environment))
    }

    fn go_on(&mut self, frame: Frame<'p>, datum: Datum<'p>) -> Result<Step<'p>, Stop> {
        let program = self.job.program;
        match frame {
            Frame::Arguments(arguments, environment) => {
                let (&argument, later) = arguments.split_first().ok_or(STUCK)?;
                if !later.is_empty() {
                    self.stack.push(Frame::Arguments(later, environment.clone()));
                }
                let is_computation = matches!(program.type_node(program.type_of(argument)), TypeNode::Computation(_));
                if is_computation && program.monad() != Monad::Identity && matches!(datum, Datum::Closure(..)) {
                    return self.apply(datum, Datum::Suspended(argument, environment));
                }
                self.stack.push(Frame::Call(datum));
                Ok(Step::Evaluate(argument, environment))
            }
            Frame::ApplyTo(argument) => self.apply(datum, argument),
            Frame::Call(function) => self.apply(function, datum),
            Frame::If(then, otherwise, environment) => {
                Ok(Step::Evaluate(if datum.as_value() == Some(truth(true)) { then } else { otherwise }, environment))
            }
            Frame::Match(arms, environment) => {
                let (constructor, fields) = take_apart(datum.as_value().ok_or(STUCK)?);
                let bindings = arms[constructor].fields.iter().zip(fields);
                let inside =
                    bindings.fold(environment, |outer, (field, it)| outer.bind(field.variable, Datum::Value(it)));
                Ok(Step::Evaluate(arms[constructor].body, inside))
            }
        }
    }

    fn apply(&mut self, function: Datum<'p>, argument: Datum<'p>) -> Result<Step<'p>, Stop> {
        match function {
            Datum::Closure(variable, body, environment) => {
                Ok(Step::Evaluate(body, environment.bind(variable, argument)))
            }
            Datum::Partial(constant, arity, earlier) => {
                self.saturate(constant, arity, earlier.0.iter().cloned().chain([argument]).collect())
            }
            _ => Err(STUCK),
        }
    }

    fn arity(&self, constant: &Constant) -> usize {
        let program = self.job.program;
        match constant {
            Constant::First | Constant::Second | Constant::Left | Constant::Right | Constant::Guessed => 1,
            Constant::Pair | Constant::MergeExceptions => 2,
            Constant::Case => 3,
            Constant::Query(claim) | Constant::Throw(claim) | Constant::Catch(claim) => {
                program.claim(*claim).holes.len() + 1
            }
            Constant::Signal(signal) => {
                program.value_count(*signal) + usize::from(program.monad() == Monad::Interactive)
            }
            Constant::Abort(signal) => program.value_count(*signal),
            _ => 0,
        }
    }

    /// The reduction rules of the primitive constants.
    fn saturate(&mut self, constant: &'p Constant, arity: usize, arguments: Vec<Datum<'p>>) -> Result<Step<'p>, Stop> {
        if arguments.len() < arity {
            return Ok(Step::Return(Datum::Partial(constant, arity, Rc::new(Parts(arguments)))));
        }
        let values = || arguments.iter().filter_map(Datum::as_value).collect::<Vec<Value>>();
        let verdict = |counterexample: Option<&Value>| match counterexample {
            Some(value) => Datum::inject(Side::Right, Datum::Value(value.clone())),
            None => Datum::inject(Side::Left, Datum::Trivial),
        };
        Ok(Step::Return(match (constant, &arguments[..]) {
            (Constant::Trivial | Constant::Dummy, _) => Datum::Trivial,
            (Constant::Pair, _) => Datum::Pair(Rc::new(Parts(arguments))),
            (Constant::First, [Datum::Pair(parts)]) => parts.0[0].clone(),
            (Constant::Second, [Datum::Pair(parts)]) => parts.0[1].clone(),
            (Constant::Left, _) => Datum::Injection(Side::Left, Rc::new(Parts(arguments))),
            (Constant::Right, _) => Datum::Injection(Side::Right, Rc::new(Parts(arguments))),
            (Constant::Case, [Datum::Injection(side, content), left, right]) => {
                return self.apply(side.choose((left, right)).clone(), content.0[0].clone());
            }
            (Constant::Query(claim), _) => {
                let counterexample = self.knowledge.counterexample(*claim, &values());
                if counterexample.is_none() {
                    self.journal.guess();
                }
                verdict(counterexample)
            }
            (Constant::Throw(claim), _) => {
                let mut holes = values();
                let counterexample = holes.pop().ok_or(STUCK)?;
                Datum::Exception(Rc::new([Fact { claim: *claim, holes: holes.into(), counterexample }]))
            }
            (Constant::Catch(claim), [.., Datum::Exception(facts)]) => {
                let holes = values();
                verdict(facts.iter().find(|fact| fact.refutes(*claim, &holes)).map(|fact| &fact.counterexample))
            }
            (Constant::MergeExceptions, [Datum::Exception(left), Datum::Exception(right)]) => {
                let mut merged = Knowledge::default();
                left.iter().chain(right.iter()).for_each(|fact| _ = merged.learn(fact.clone()));
                Datum::Exception(merged.facts().into())
            }
            (Constant::Guessed, _) => Datum::inject(Side::Left, Datum::Value(truth(self.journal.guessed()))),
            (Constant::Signal(signal), _) => {
                if let (Event::Progress, [Value::Number(index), Value::Number(count)]) =
                    (self.job.program.signal(*signal), &values()[..])
                {
                    self.job.control.show_walk([index, count].map(|number| number.try_into().unwrap_or(u64::MAX)));
                }
                self.journal.signal(self.job.program, self.job.control, *signal, values())?;
                match self.job.program.monad() {
                    Monad::Identity => Datum::Trivial,
                    Monad::Exception | Monad::Interactive => Datum::inject(Side::Left, Datum::Trivial),
                }
            }
            (Constant::Abort(signal), _) => return Err(Stop::Signalled(*signal, values())),
            _ => return Err(STUCK),
        }))
    }
}
