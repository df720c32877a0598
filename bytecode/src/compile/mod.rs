//! Compiles an optimised module to bytecode. Until `link`, an address is a label and each `size` is 0.

mod calls;
mod chains;
mod control;
mod lifetimes;
mod link;
mod moves;
mod operations;
mod ownership;
mod registers;

use std::cell::OnceCell;
use std::rc::Rc;

use hae_kernel::Sort;
use hae_optimise::{Block, FunctionId, Memoise, Module, Type, TypeNode, Variable, variant_of};
use hashbrown::HashMap;

use self::chains::Chain;
use self::control::Destination;
use self::lifetimes::{Captures, captures, lifetimes};
use self::registers::Registers;
use crate::{Address, Code, Header, Instruction, Memoised, Routine, Source, Span};

#[derive(Clone, Copy, Debug)]
pub enum CompileError {
    /// An address or a variant does not fit in a tag.
    TooLarge,
    Unsupported(&'static str),
}

type Compiled<T = ()> = Result<T, CompileError>;

/// The code starts by calling the module's entry, which takes no arguments. Its results are left from register 1 on.
pub fn compile(module: &Module) -> Compiled<Code> {
    let captures = &captures(module);
    let mut compiler = Compiler {
        module,
        captures,
        effectful: OnceCell::new(),
        cycles: OnceCell::new(),
        sizes: HashMap::new(),
        code: Code::default(),
        labels: vec![0; module.functions.len()],
        latest_label: 0,
        closures: Vec::new(),
        joins: Vec::new(),
        chain: None,
        registers: Registers::default(),
    };
    let results = module[module.entry].results.len() as u32;
    compiler.emit(Instruction::Call { target: label_of(module.entry), arity: 0, results, kept: 0, dead: 0, size: 0 });
    compiler.emit(Instruction::Halt);

    (0..module.functions.len()).try_for_each(|index| compiler.function(FunctionId(index)))?;
    while let Some((label, closure, body)) = compiler.closures.pop() {
        compiler.closure(label, body, &captures[&closure])?;
    }

    let Compiler { mut code, labels, sizes, .. } = compiler;
    let most_variants = sizes.values().map(|sizes| sizes.len()).max().unwrap_or(0);
    if code.instructions.len().max(most_variants) >= Header::NUMBER as usize {
        return Err(CompileError::TooLarge);
    }
    link::link(&mut code, &labels);
    Ok(code)
}

struct Compiler<'m> {
    module: &'m Module,
    captures: &'m Captures,
    /// By function, and worked out only if they are needed.
    effectful: OnceCell<Vec<bool>>,
    cycles: OnceCell<Vec<usize>>,
    sizes: HashMap<Type, Rc<[usize]>>,
    code: Code,
    /// The address of each label. The first labels are the functions'.
    labels: Vec<Address>,
    latest_label: usize,
    /// The closures whose code is still to be written.
    closures: Vec<(Address, Variable, &'m Block)>,
    /// Where each attempt around the code at hand goes on if it fails.
    joins: Vec<Address>,
    chain: Option<Chain>,
    registers: Registers,
}

fn label_of(function: FunctionId) -> Address {
    function.0 as Address
}

impl<'m> Compiler<'m> {
    fn function(&mut self, id: FunctionId) -> Compiled {
        let function = &self.module[id];
        self.begin(label_of(id), &function.body, &[]);
        if function.memoise == Memoise::Always {
            let (arity, results) = (function.body.parameters.len(), function.results.len());
            self.memoising_prologue(Memoised { arity, results, may_guess: self.is_effectful(id) });
        } else if self.builds_a_chain(id) {
            self.begin_chain(id);
        }
        self.finish(label_of(id), &function.body, false)
    }

    /// What the closure captured takes its place, after the arguments.
    fn closure(&mut self, label: Address, body: &'m Block, captured: &[Variable]) -> Compiled {
        self.begin(label, body, captured);
        let from = body.parameters.len() as u32;
        self.registers.widen(from + 1);
        if !captured.is_empty() {
            let fields = Span::append(&mut self.code.destinations, (from..).take(captured.len()).map(Some).collect());
            self.emit(Instruction::Open { from, fields, keeps: false });
        }
        self.finish(label, body, true)
    }

    fn begin(&mut self, label: Address, body: &Block, captured: &[Variable]) {
        self.place(label);
        (self.registers, self.chain) = (Registers::new(lifetimes(body, captured, self.captures)), None);
        self.settle(&[&body.parameters, captured].concat(), 0..);
    }

    fn finish(&mut self, label: Address, body: &'m Block, is_closure: bool) -> Compiled {
        self.block(body, Destination::Return)?;
        let addresses = self.labels[label as usize]..self.code.instructions.len() as Address;
        let (parameters, registers) = (body.parameters.len() as u32 + u32::from(is_closure), self.registers.size());
        self.code.routines.push(Routine { addresses, parameters, registers, is_closure });
        self.code.widest_frame = self.code.widest_frame.max(registers as usize + 1);
        Ok(())
    }

    /// Looks the arguments up, and on a miss calls the code that follows with a copy of them.
    fn memoising_prologue(&mut self, memoised: Memoised) {
        let (arity, count) = memoised.registers();
        let (table, body, above) = (self.code.memoised.len() as u32, self.label(), arity + 2);
        self.code.memoised.push(memoised);
        self.emit(Instruction::Recall { table, target: body });
        self.emit(Instruction::Return { count, size: 0 });
        (0..arity).for_each(|argument| self.load(above + argument, Source::Copy(argument)));
        self.emit(Instruction::Call { target: body, arity, results: count, kept: arity + 1, dead: 0, size: 0 });
        self.emit(Instruction::Remember { table });
        (0..count).for_each(|result| self.load(result, Source::Take(above + result)));
        self.emit(Instruction::Return { count, size: 0 });
        self.place(body);
        self.registers.widen(above + arity.max(count));
    }

    fn is_effectful(&self, function: FunctionId) -> bool {
        self.effectful.get_or_init(|| self.module.effectful_functions())[function.0]
    }

    /// How many fields each variant of the variable's type has.
    fn sizes(&mut self, variable: Variable) -> Rc<[usize]> {
        let ty = self.module.variables[variable].ty;
        let sizes = self.sizes.entry(ty).or_insert_with(|| match &self.module.types[ty] {
            TypeNode::Sum(sides) => sides.iter().map(Vec::len).collect(),
            TypeNode::Sort(Sort::Data(data)) => {
                let all = data.constructors();
                (0..all.len()).map(|variant| all[variant_of(data, variant)].fields.len()).collect()
            }
            _ => Rc::default(),
        });
        sizes.clone()
    }

    fn emit(&mut self, mut instruction: Instruction) {
        use Instruction::{Apply, Call, Closure, Request, Return, Switch, TailApply, Unreachable};
        // A spare place that another path does not use would be lost.
        if matches!(instruction, Apply { .. } | Request { .. } | Return { .. } | Switch { .. } | TailApply { .. })
            || matches!(instruction, Call { .. } | Unreachable)
            || !matches!(instruction, Closure { .. }) && instruction.target_mut().is_some()
        {
            self.registers.spares.clear();
        }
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
        self.registers.spares.clear();
        self.latest_label = self.code.instructions.len();
        self.labels[label as usize] = self.latest_label as Address;
    }
}
