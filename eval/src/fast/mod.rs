//! The fast engine: the optimised program, compiled once to bytecode, and resumed after each exception.
//!
//! A round differs from the one before only from its first look-up of the claim that was refuted. So each first look-up
//! that guesses takes a snapshot, and an exception goes back to it.

mod arithmetic;
mod convert;
mod guesses;
mod heap;
mod interned;
mod interpreter;
mod machine;
mod memo;
mod requests;
mod stack;

use std::sync::atomic::Ordering::Relaxed;

use hae_bytecode::layout::root;
use hae_bytecode::{Code, CompileError, Request, RequestKind, Word};
use hae_extract::{Claim, Merge, Monad, Program};
use hae_kernel::{Expression, Parameter, Sort};
use hae_native::Policy;
use hae_optimise::{self as optimise, OptimiseError, Options, Root, optimise};
use hashbrown::HashMap;

use self::convert::{export, import};
use self::guesses::{Guess, Instance};
use self::machine::{Machine, Pause};
use crate::{Control, Engine, EngineKind, Evaluator, Fact, HostFunction, Job, Journal, Knowledge, Meaning, Parameters};
use crate::{Stop, Value};

pub struct FastEngine<'p> {
    job: Job<'p>,
    policy: Policy,
    code: Code,
    machine: Machine,
    /// The counterexamples that have been looked up, except where all is small and the state answers as quickly. It owns
    /// its words.
    recalled: HashMap<Instance, Word>,
    refuted: Option<Refutation>,
}

/// How the last round ended.
struct Refutation {
    /// The place of the guess.
    place: usize,
    /// It stays in its register until the next round.
    counterexample: Word,
    /// How many registers were in use.
    size: usize,
}

/// The value of a closed term, or the truth of a closed decidable formula.
pub fn evaluate(
    kind: EngineKind,
    expression: &Expression,
    parameters: &Parameters,
    control: &Control,
) -> Result<Evaluated, Stop> {
    let program = Program::new(Monad::Identity, Merge::First);
    let code = kind.policy().map(|_| prepare(&program, Root::Expression(expression), parameters, false)).transpose()?;
    let Some((code, policy)) = code.flatten().zip(kind.policy()) else {
        let (mut plain, expression) = (Evaluator::new(parameters, control), program.evaluable(expression));
        return match expression.sort() {
            Sort::Prop => plain.holds(expression, &|_| None).map(Evaluated::Truth),
            _ => plain.value(expression, &|_| None).map(Evaluated::Value),
        };
    };
    let mut machine = Machine::new(&code, policy);
    loop {
        match machine.run(&code, control)? {
            Pause::Halted => break,
            Pause::Request(index) if let RequestKind::Host(parameter) = &code.requests[index].kind => {
                machine.ask(host(parameters, parameter)?, &code.requests[index])?;
            }
            Pause::Request(index) if let RequestKind::Guard(guard) = &code.requests[index].kind => {
                control.failed_guards.note(guard, || machine.operands(&code.requests[index]));
            }
            _ => return Err(Stop::Bug("a term of the logic had an effect")),
        }
    }
    machine.poll(&code, control)?;
    machine.audit(control, std::iter::empty())?;
    control.is_native.store(machine.tiers.has_compiled(), Relaxed);
    let result = machine.stack.registers()[1];
    Ok(match expression.sort() {
        Sort::Prop => Evaluated::Truth(machine.heap.tag(result) as usize == optimise::TRUE),
        sort => Evaluated::Value(export(&machine.heap, result, sort, &mut HashMap::new())),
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
    let term_of = |(parameter, meaning): (&Parameter, &Meaning)| match meaning {
        Meaning::Term(term) => Some((parameter.clone(), term.clone())),
        Meaning::Function(_) => None,
    };
    let values = &parameters.iter().filter_map(term_of).collect::<Vec<_>>();
    let options =
        Options { values, tables: &[], check_assumed, guard_recursion: true, report_guards: true, flatten: true };
    let code = match optimise(program, root, options).map(|module| hae_bytecode::compile(&module)) {
        Ok(Ok(code)) => code,
        Err(OptimiseError::TooLarge) | Ok(Err(CompileError::TooLarge)) => return Ok(None),
        Err(OptimiseError::Unsupported(what)) | Ok(Err(CompileError::Unsupported(what))) => {
            return Err(Stop::Bug(what));
        }
        Err(OptimiseError::IllTyped(_)) => return Err(Stop::Bug("the optimised program is ill typed")),
    };
    for request in &code.requests {
        if let RequestKind::Host(parameter) = &request.kind {
            host(parameters, parameter)?;
        }
    }
    Ok(Some(code))
}

fn host<'a>(parameters: &'a Parameters, parameter: &Parameter) -> Result<&'a HostFunction, Stop> {
    match parameters.get(parameter) {
        Some(Meaning::Function(function)) => Ok(function),
        _ => Err(Stop::Parameter(format!("the parameter `{}` has no value", parameter.name()))),
    }
}

impl<'p> FastEngine<'p> {
    /// `None` for a job that only the reference engine can do: one that handles exceptions, or whose term is too large
    /// once its shared parts are written out. Whatever the program's policy, a round stops at its first exception.
    pub fn new(job: Job<'p>, policy: Policy) -> Result<Option<Self>, Stop> {
        if job.program.monad() == Monad::Exception {
            return Ok(None);
        }
        let code = prepare(job.program, Root::Driver(job.term), job.parameters, job.check_assumed)?;
        let (recalled, refuted) = Default::default();
        Ok(code.map(|code| Self { job, policy, machine: Machine::new(&code, policy), code, recalled, refuted }))
    }

    /// Serves a request of the machine, and gives the fact of an exception.
    fn serve(&mut self, index: usize, knowledge: &Knowledge, journal: &mut Journal) -> Result<Option<Fact>, Stop> {
        let Self { job, machine, recalled, .. } = self;
        let request = &self.code.requests[index];
        match request.kind {
            RequestKind::Guard(ref guard) => job.control.failed_guards.note(guard, || machine.operands(request)),
            RequestKind::Host(ref parameter) => machine.ask(host(job.parameters, parameter)?, request)?,
            RequestKind::Signal(signal) => {
                journal.signal(job.program, job.control, signal, machine.operands(request))?;
            }
            RequestKind::Abort(signal) => return Err(Stop::Signalled(signal, machine.operands(request))),
            RequestKind::Guessed => {
                let truth = if journal.guessed() { optimise::TRUE } else { optimise::FALSE };
                machine.answer(request, Word::of(truth as i32));
            }
            RequestKind::Consult(claim) => {
                let known = consult(machine, recalled, claim, (index, request), knowledge, journal);
                let answer = known.map_or(Word::of(0), |counterexample| machine.heap.node(1, &[counterexample]));
                machine.answer(request, answer);
            }
            RequestKind::Raise(claim) => {
                const BUG: Stop = Stop::Bug("an exception refutes no guess");
                let ((last, sort), holes) = request.operands.split_last().ok_or(BUG)?;
                let (instance, counterexample) = (machine.instance(claim, holes), machine.interned_operand(*last));
                let place = machine.guesses.find(&instance).ok_or(BUG)?;
                self.refuted = Some(Refutation { place, counterexample, size: request.size as usize });
                let holes =
                    instance.1.iter().zip(holes).map(|(&word, (_, sort))| machine.value_of(word, sort)).collect();
                return Ok(Some(Fact { claim, holes, counterexample: machine.value_of(counterexample, sort) }));
            }
        }
        Ok(None)
    }

    /// Goes back to the refuted guess, and gives its look-up the counterexample instead.
    fn resume(&mut self, Refutation { place, counterexample, size }: Refutation, journal: &mut Journal) {
        let Machine { heap, stack, guesses, counter, .. } = &mut self.machine;
        let (guess, counterexample) = (guesses.get(place), heap.share(counterexample));
        let (request, answer) = (&self.code.requests[guess.request], heap.node(1, &[counterexample]));
        stack.restore(heap, &guess.stack, size);
        heap.cells[root::WALK..][..2].fill(Word::EMPTY);
        *counter = guess.resume;
        journal.rollback(guess.journal);
        guesses.withdraw(place);
        self.machine.answer(request, answer);
    }

    /// The run has met what no proof allows, so an assumed instance that it skipped is false. This finds out which.
    fn start_again_checking(&mut self, journal: &mut Journal) -> Result<(), Stop> {
        const BUG: Stop = Stop::Bug("a realizer of `false` returned");
        if self.job.check_assumed {
            return Err(BUG);
        }
        *self = Self::new(Job { check_assumed: true, ..self.job }, self.policy)?.ok_or(BUG)?;
        journal.clear();
        Ok(())
    }
}

/// The claim's counterexample, or else `None` for a guess.
fn consult(
    machine: &mut Machine,
    recalled: &mut HashMap<Instance, Word>,
    claim: Claim,
    (index, request): (usize, &Request),
    knowledge: &Knowledge,
    journal: &mut Journal,
) -> Option<Word> {
    let instance = machine.instance(claim, &request.operands);
    if let Some(&known) = recalled.get(&instance) {
        return Some(machine.heap.share(known));
    } else if machine.guesses.find(&instance).is_none() {
        let known = machine.with_values(&instance.1, &request.operands, |holes| knowledge.counterexample(claim, holes));
        if let Some(known) = known {
            let known = import(&mut machine.heap, known);
            if !instance.1.iter().chain([&known]).all(|word| word.is_small()) {
                instance.1.iter().for_each(|&hole| _ = machine.heap.share(hole));
                recalled.insert(instance, machine.heap.share(known));
            }
            return Some(known);
        }
        let (resume, stack) = (machine.counter, machine.stack.snapshot(&mut machine.heap, request.size as usize));
        machine.guesses.push(Guess { instance, request: index, resume, stack, journal: journal.checkpoint() });
    }
    journal.guess();
    None
}

impl Engine for FastEngine<'_> {
    fn round(&mut self, knowledge: &Knowledge, journal: &mut Journal) -> Result<Vec<Fact>, Stop> {
        if let Some(refutation) = self.refuted.take() {
            self.resume(refutation, journal);
        }
        let control = self.job.control;
        let raised = loop {
            match self.machine.run(&self.code, control)? {
                Pause::Halted => break None,
                Pause::Unreachable => self.start_again_checking(journal)?,
                Pause::Request(index) => match self.serve(index, knowledge, journal)? {
                    None => {}
                    raised => break raised,
                },
            }
        };
        if raised.is_some() {
            self.machine.report(control)?;
        } else {
            self.machine.poll(&self.code, control)?;
            let held = self.recalled.iter().flat_map(|((_, holes), known)| holes.iter().chain([known]));
            self.machine.audit(control, held.copied())?;
            control.is_native.store(self.machine.tiers.has_compiled(), Relaxed);
        }
        Ok(raised.map_or_else(Vec::new, |fact| vec![fact]))
    }
}
