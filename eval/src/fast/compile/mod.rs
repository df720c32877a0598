//! Compiles an optimised module to bytecode.

mod control;
mod lifetimes;
mod moves;
mod operations;
mod registers;

use hae_optimise::{Block, FunctionId, Memoise, Module, Variable};

use self::control::Destination;
use self::lifetimes::{Captures, captures, lifetimes};
use self::registers::Registers;
use super::bytecode::{Address, Code, Instruction, Source};
use crate::{Parameters, Stop};

/// The code starts by calling the module's entry, which takes no arguments.
pub fn compile(module: &Module, parameters: &Parameters) -> Result<Code, Stop> {
    let captures = &captures(module);
    let mut compiler = Compiler {
        module,
        parameters,
        captures,
        code: Code::default(),
        labels: vec![0; module.functions.len()],
        latest_label: 0,
        closures: Vec::new(),
        joins: Vec::new(),
        registers: Registers::default(),
    };
    compiler.emit(Instruction::Call { target: label_of(module.entry), kept: 0, dead: 0 });
    compiler.emit(Instruction::Halt);

    let mut effectful = None;
    for (index, function) in module.functions.iter().enumerate() {
        compiler.place(label_of(FunctionId(index)));
        if function.memoise == Memoise::Always {
            let may_guess = effectful.get_or_insert_with(|| module.effectful_functions())[index];
            compiler.memoising_prologue(
                function.body.parameters.len() as u32,
                function.results.len() as u32,
                may_guess,
            );
        }
        compiler.function(&function.body, &[])?;
    }
    while let Some((label, closure, body)) = compiler.closures.pop() {
        compiler.place(label);
        compiler.function(body, &captures[&closure])?;
    }

    let Compiler { mut code, labels, .. } = compiler;
    for target in code.instructions.iter_mut().filter_map(Instruction::target_mut) {
        *target = labels[*target as usize];
    }
    Ok(code)
}

struct Compiler<'m> {
    module: &'m Module,
    parameters: &'m Parameters,
    captures: &'m Captures,
    code: Code,
    /// The address of each label. The first labels are the functions'.
    labels: Vec<Address>,
    latest_label: usize,
    /// The closures whose code is still to be written.
    closures: Vec<(Address, Variable, &'m Block)>,
    /// Where each attempt around the code at hand goes on if it fails.
    joins: Vec<Address>,
    registers: Registers,
}

fn label_of(function: FunctionId) -> Address {
    function.0 as Address
}

impl<'m> Compiler<'m> {
    fn function(&mut self, body: &'m Block, captured: &[Variable]) -> Result<(), Stop> {
        self.registers = Registers::new(lifetimes(body, captured, self.captures));
        for (register, &variable) in (0..).zip(body.parameters.iter().chain(captured)) {
            self.registers.assign(variable, register);
        }
        self.block(body, Destination::Return)?;
        self.note_frame(self.registers.size());
        Ok(())
    }

    /// Looks the arguments up, and on a miss calls the code that follows with a copy of them.
    fn memoising_prologue(&mut self, arity: u32, count: u32, may_guess: bool) {
        let (table, found, body) = (self.code.tables.len() as u32, self.label(), self.label());
        self.code.tables.push(may_guess);
        self.emit(Instruction::Recall { table, arity, target: found });
        (0..arity).for_each(|argument| self.load(arity + argument, Source::Copy(argument)));
        self.emit(Instruction::Call { target: body, kept: arity, dead: 0 });
        self.emit(Instruction::Remember { table, arity, count });
        self.place(found);
        (0..count).for_each(|result| self.load(result, Source::Take(arity + result)));
        self.emit(Instruction::Return { count, size: arity.max(count) });
        self.place(body);
        self.note_frame(arity + arity.max(count));
    }

    fn note_frame(&mut self, size: u32) {
        self.code.widest_frame = self.code.widest_frame.max(size as usize + 1);
    }

    fn emit(&mut self, instruction: Instruction) {
        let is_jumped_to = self.latest_label == self.code.instructions.len();
        match (self.code.instructions.last_mut(), instruction) {
            (Some(last), Instruction::Move { to: then_to, from: then_from })
                if !is_jumped_to && let Instruction::Move { to, from } = *last =>
            {
                *last = Instruction::Moves { to, from, then_to, then_from };
            }
            _ => self.code.instructions.push(instruction),
        }
    }

    fn label(&mut self) -> Address {
        self.labels.push(0);
        self.labels.len() as Address - 1
    }

    fn place(&mut self, label: Address) {
        self.latest_label = self.code.instructions.len();
        self.labels[label as usize] = self.latest_label as Address;
    }
}
