//! The fast engine: the optimised program, compiled once to bytecode, and resumed after each exception.
//!
//! A round differs from the one before only from its first look-up of the claim that was refuted. So each first look-up
//! that guesses takes a snapshot, and an exception goes back to it.

mod arithmetic;
mod bytecode;
mod compile;
mod convert;
mod guesses;
mod machine;
mod memo;
mod stack;
mod word;

use hae_extract::{Claim, Merge, Monad, Program};
use hae_kernel::{Expression, Sort};
use hae_optimise::{self as optimise, OptimiseError, Options, Root, optimise};

use self::bytecode::{Code, Request, RequestKind};
use self::convert::{export, import};
use self::guesses::Guess;
use self::machine::{Machine, Pause};
use self::word::Word;
use crate::{Control, Engine, Evaluator, Fact, Job, Journal, Knowledge, Meaning, Parameters, Stop, Value};

pub struct FastEngine<'p> {
    job: Job<'p>,
    code: Code,
    machine: Machine,
    /// The place of the guess that the last round refuted, and how many registers were in use when it raised.
    refuted: Option<(usize, usize)>,
}

/// The value of a closed term, or the truth of a closed decidable formula.
pub fn evaluate(expression: &Expression, parameters: &Parameters, control: &Control) -> Result<Evaluated, Stop> {
    let program = Program::new(Monad::Identity, Merge::First);
    let Some(code) = prepare(&program, Root::Expression(expression), parameters, false)? else {
        let (mut plain, expression) = (Evaluator::new(parameters, control), program.evaluable(expression));
        return match expression.sort() {
            Sort::Prop => plain.holds(expression, &|_| None).map(Evaluated::Truth),
            _ => plain.value(expression, &|_| None).map(Evaluated::Value),
        };
    };
    let mut machine = Machine::new(&code);
    loop {
        match machine.run(&code, control)? {
            Pause::Halted => break,
            Pause::Request(index) if let RequestKind::Host(function) = &code.requests[index].kind => {
                let value = function(&machine.operands(&code, &code.requests[index]))?;
                machine.answer(&code.requests[index], import(&value));
            }
            Pause::Request(index) if let RequestKind::Guard(guard) = &code.requests[index].kind => {
                control.failed_guards.note(guard, || machine.operands(&code, &code.requests[index]));
            }
            _ => return Err(Stop::Bug("a term of the logic had an effect")),
        }
    }
    machine.poll(control)?;
    let result = &machine.stack.registers()[0];
    Ok(match expression.sort() {
        Sort::Prop => Evaluated::Truth(result.tag() as usize == optimise::TRUE),
        sort => Evaluated::Value(export(result, sort)),
    })
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evaluated {
    Truth(bool),
    Value(Value),
}

/// `None` if the program is too large to write out.
fn prepare(
    program: &Program,
    root: Root<'_>,
    parameters: &Parameters,
    check_assumed: bool,
) -> Result<Option<Code>, Stop> {
    let term_of = |(parameter, meaning): (&hae_kernel::Parameter, &Meaning)| match meaning {
        Meaning::Term(term) => Some((parameter.clone(), term.clone())),
        Meaning::Function(_) => None,
    };
    let values = &parameters.iter().filter_map(term_of).collect::<Vec<_>>();
    let options =
        Options { values, tables: &[], check_assumed, guard_recursion: true, report_guards: true, flatten: true };
    match optimise(program, root, options) {
        Ok(module) => compile::compile(&module, parameters).map(Some),
        Err(OptimiseError::TooLarge) => Ok(None),
        Err(OptimiseError::Unsupported(what)) => Err(Stop::Bug(what)),
        Err(OptimiseError::IllTyped(_)) => Err(Stop::Bug("the optimised program is ill typed")),
    }
}

impl<'p> FastEngine<'p> {
    /// `None` for a job that only the reference engine can do: one that handles exceptions, or whose term is too large
    /// once its shared parts are written out. Whatever the program's policy, a round stops at its first exception.
    pub fn new(job: Job<'p>) -> Result<Option<Self>, Stop> {
        if job.program.monad() == Monad::Exception {
            return Ok(None);
        }
        let code = prepare(job.program, Root::Driver(job.term), job.parameters, job.check_assumed)?;
        Ok(code.map(|code| Self { job, machine: Machine::new(&code), code, refuted: None }))
    }

    /// Serves a request of the machine, and gives the fact of an exception.
    fn serve(&mut self, index: usize, knowledge: &Knowledge, journal: &mut Journal) -> Result<Option<Fact>, Stop> {
        let request = &self.code.requests[index];
        // The values may be large, and are wanted only the first time.
        let is_guard = matches!(request.kind, RequestKind::Guard(_));
        let mut values = if is_guard { Vec::new() } else { self.machine.operands(&self.code, request) };
        match request.kind {
            RequestKind::Guard(ref guard) => {
                self.job.control.failed_guards.note(guard, || self.machine.operands(&self.code, request));
            }
            RequestKind::Host(ref function) => self.machine.answer(request, import(&function(&values)?)),
            RequestKind::Signal(signal) => journal.signal(self.job.program, self.job.control, signal, values)?,
            RequestKind::Abort(signal) => return Err(Stop::Signalled(signal, values)),
            RequestKind::Guessed => {
                let truth = if journal.guessed() { optimise::TRUE } else { optimise::FALSE };
                self.machine.answer(request, Word::Small(truth as i64));
            }
            RequestKind::Consult(claim) => match knowledge.counterexample(claim, &values) {
                Some(known) => self.machine.answer(request, Word::node(1, [import(known)].into_iter().collect())),
                None => self.machine.guess(request, claim, values, journal),
            },
            RequestKind::Raise(claim) => {
                let refuted = values.pop().zip(self.machine.guesses.find(claim, &values));
                let (counterexample, place) = refuted.ok_or(Stop::Bug("an exception refutes no guess"))?;
                self.refuted = Some((place, request.size as usize));
                return Ok(Some(Fact { claim, holes: values.into(), counterexample }));
            }
        }
        Ok(None)
    }

    /// The run has met what no proof allows, so an assumed instance that it skipped is false. This finds out which.
    fn start_again_checking(&mut self, journal: &mut Journal) -> Result<(), Stop> {
        const BUG: Stop = Stop::Bug("a realizer of `false` returned");
        if self.job.check_assumed {
            return Err(BUG);
        }
        *self = Self::new(Job { check_assumed: true, ..self.job })?.ok_or(BUG)?;
        journal.clear();
        Ok(())
    }
}

impl Engine for FastEngine<'_> {
    fn round(&mut self, knowledge: &Knowledge, journal: &mut Journal) -> Result<Vec<Fact>, Stop> {
        if let Some((place, size)) = self.refuted.take()
            && let Some(guess) = self.machine.guesses.withdraw(place)
        {
            self.machine.stack.restore(&guess.stack, size);
            (self.machine.counter, self.machine.walk) = (guess.resume, [0, 0]);
            journal.rollback(guess.journal);
        }
        let raised = loop {
            match self.machine.run(&self.code, self.job.control)? {
                Pause::Halted => break None,
                Pause::Unreachable => self.start_again_checking(journal)?,
                Pause::Request(index) => match self.serve(index, knowledge, journal)? {
                    None => {}
                    raised => break raised,
                },
            }
        };
        self.machine.poll(self.job.control)?;
        Ok(raised.into_iter().collect())
    }
}

impl Machine {
    fn operands(&mut self, code: &Code, request: &Request) -> Vec<Value> {
        let registers = self.stack.registers();
        request.operands.iter().map(|(source, sort)| export(&source.fetch(registers, &code.constants), sort)).collect()
    }

    fn answer(&mut self, request: &Request, word: Word) {
        self.stack.registers()[request.to as usize] = word;
    }

    fn guess(&mut self, request: &Request, claim: Claim, holes: Vec<Value>, journal: &mut Journal) {
        if self.guesses.find(claim, &holes).is_none() {
            let (resume, stack) = (self.counter - 1, self.stack.snapshot(request.size as usize));
            self.guesses.push(Guess { claim, holes: holes.into(), resume, stack, journal: journal.checkpoint() });
        }
        journal.guess();
        self.answer(request, Word::Small(0));
    }
}
