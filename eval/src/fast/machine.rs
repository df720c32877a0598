//! The interpreter of the bytecode.

use std::cmp::Ordering;

use hae_kernel::Operator;

use super::arithmetic::{compare, divide, on_large, on_small};
use super::bytecode::{Address, Code, Instruction};
use super::guesses::Guesses;
use super::memo::Table;
use super::stack::{Frame, Stack};
use super::word::{Spares, Word, heap_bytes};
use crate::{Control, Limit, Stop};

/// A step is a call or a turn of a loop. After this many, the machine looks at its limits.
const STEPS_BETWEEN_POLLS: i64 = 4096;

pub struct Machine {
    pub stack: Stack,
    pub guesses: Guesses,
    /// The next instruction.
    pub counter: Address,
    /// How far the walk has come, to be shown at the next poll.
    pub walk: [u64; 2],
    tables: Vec<Table>,
    spares: Spares,
    fuel: i64,
}

/// Why the machine hands over.
pub enum Pause {
    Halted,
    Request(usize),
    Unreachable,
}

impl Machine {
    pub fn new(code: &Code) -> Self {
        let tables = code.tables.iter().map(|_| Table::default()).collect();
        let (stack, guesses, spares) = Default::default();
        Self { stack, guesses, counter: 0, walk: [0, 0], tables, spares, fuel: STEPS_BETWEEN_POLLS }
    }

    pub fn run(&mut self, code: &Code, control: &Control) -> Result<Pause, Stop> {
        let bits = usize::try_from(control.limits.max_bits).unwrap_or(usize::MAX);
        loop {
            let needed = self.stack.base + code.headroom();
            if self.stack.words.len() < needed {
                self.stack.words.resize(needed + needed.min(4096), Word::EMPTY);
            }
            if let Some(pause) = self.interpret(code, bits)? {
                return Ok(pause);
            } else if self.fuel <= 0 {
                self.poll(control)?;
            }
        }
    }

    /// Reports the steps taken, and stops at a limit or an interrupt.
    pub fn poll(&mut self, control: &Control) -> Result<(), Stop> {
        control.spend((STEPS_BETWEEN_POLLS - self.fuel) as u64)?;
        self.fuel = STEPS_BETWEEN_POLLS;
        control.show_walk(self.walk);
        let Stack { words, frames, trail, .. } = &self.stack;
        let stack = size_of_val(&words[..]) + size_of_val(&frames[..]) + trail.bytes();
        let held = heap_bytes() + stack + self.guesses.bytes() + self.tables.iter().map(Table::bytes).sum::<usize>();
        if held as u64 > control.limits.max_memory { Err(Stop::Limit(Limit::Memory)) } else { Ok(()) }
    }

    /// Runs until it must hand over, or with `None` until it is out of fuel or of stack.
    fn interpret(&mut self, code: &Code, bits: usize) -> Result<Option<Pause>, Stop> {
        let Code { instructions, constants, sources, .. } = code;
        let Stack { words, frames, trail, base: saved_base } = &mut self.stack;
        let (instructions, words, spares) = (&instructions[..], &mut words[..], &mut self.spares);
        let highest_base = words.len() - code.headroom();
        let (mut counter, mut base, mut fuel) = (self.counter as usize, *saved_base, self.fuel);
        let mut registers = &mut words[base..];

        macro_rules! at {
            ($register:expr) => {
                registers[$register as usize]
            };
        }
        macro_rules! set {
            ($register:expr, $value:expr) => {{
                let value = $value;
                at!($register).set(value);
            }};
        }
        macro_rules! operate {
            ($operator:expr, $to:expr, $left:expr, $right:expr, natural: $natural:expr) => {
                match (&$left, &$right) {
                    (&Word::Small(left), &Word::Small(right))
                        if let Some(result) = on_small($operator, left, right) =>
                    {
                        set!($to, Word::Small(if $natural { result.max(0) } else { result }))
                    }
                    (left, right) => {
                        let (result, cost) = on_large($operator, left, right, $natural, bits)?;
                        fuel -= cost;
                        set!($to, result)
                    }
                }
            };
        }
        macro_rules! unless {
            ($holds:expr, $target:expr) => {
                if !$holds {
                    // A conditional move here would make the next dispatch wait for the operands.
                    std::hint::cold_path();
                    counter = $target as usize;
                }
            };
        }
        macro_rules! step_to {
            ($target:expr) => {{
                counter = $target as usize;
                fuel -= 1;
                if fuel <= 0 {
                    break None;
                }
            }};
        }
        macro_rules! call {
            ($target:expr, $kept:expr, $dead:expr) => {{
                clear_each(registers, $dead, spares);
                frames.push(Frame { resume: counter as Address, kept: $kept });
                base += $kept as usize;
                registers = &mut words[base..];
                if base > highest_base {
                    counter = $target as usize;
                    break None;
                }
                step_to!($target)
            }};
        }

        let pause = loop {
            let instruction = &instructions[counter];
            counter += 1;
            match *instruction {
                Instruction::Small { to, value } => set!(to, Word::Small(value.into())),
                Instruction::Constant { to, index } => set!(to, constants[index as usize].clone()),
                Instruction::Copy { to, from } => set!(to, at!(from).clone()),
                Instruction::Move { to, from } => set!(to, at!(from).take()),
                Instruction::Moves { to, from, then_to, then_from } => {
                    set!(to, at!(from).take());
                    set!(then_to, at!(then_from).take());
                }

                Instruction::Add { to, left, right } => {
                    operate!(Operator::Add, to, at!(left), at!(right), natural: false)
                }
                Instruction::AddSmall { to, left, right } => match at!(left) {
                    Word::Small(left) if let Some(sum) = left.checked_add(right.into()) => set!(to, Word::Small(sum)),
                    _ => operate!(Operator::Add, to, at!(left), Word::Small(right.into()), natural: false),
                },
                Instruction::Subtract { to, left, right } => {
                    operate!(Operator::Subtract, to, at!(left), at!(right), natural: false)
                }
                Instruction::Monus { to, left, right } => {
                    operate!(Operator::Subtract, to, at!(left), at!(right), natural: true)
                }
                Instruction::MonusSmall { to, left, right } => match at!(left) {
                    Word::Small(left) => set!(to, Word::Small((left - i64::from(right)).max(0))),
                    _ => operate!(Operator::Subtract, to, at!(left), Word::Small(right.into()), natural: true),
                },
                Instruction::Multiply { to, left, right } => {
                    operate!(Operator::Multiply, to, at!(left), at!(right), natural: false)
                }
                Instruction::Divide { quotient, remainder, left, right } => {
                    let results = divide(&at!(left), &at!(right));
                    set!(quotient, results.0);
                    set!(remainder, results.1);
                    fuel -= results.2;
                }
                Instruction::Operate { operator, to, left, right } => {
                    operate!(operator, to, at!(left), at!(right), natural: operator == Operator::Clamp)
                }

                Instruction::Construct { to, tag, first, count }
                | Instruction::Closure { to, target: tag, first, count } => {
                    let node = match &sources[first as usize..][..count as usize] {
                        [left, right] => {
                            spares.pair(tag, left.fetch(registers, constants), right.fetch(registers, constants))
                        }
                        all => Word::node(tag, all.iter().map(|source| source.fetch(registers, constants)).collect()),
                    };
                    set!(to, node);
                }
                Instruction::Fields { first, second, from } => {
                    if let [left, right, ..] = at!(from).fields() {
                        let (left, right) = (left.clone(), right.clone());
                        set!(first, left);
                        set!(second, right);
                    }
                }
                Instruction::Field { to, from, index } => set!(to, at!(from).fields()[index as usize].clone()),

                Instruction::Jump { target } => counter = target as usize,
                Instruction::UnlessLess { left, right, target } => {
                    unless!(compare(&at!(left), &at!(right)).is_lt(), target)
                }
                Instruction::UnlessLessOrEqual { left, right, target } => {
                    unless!(compare(&at!(left), &at!(right)).is_le(), target)
                }
                Instruction::UnlessEqual { left, right, target } => match (&at!(left), &at!(right)) {
                    (Word::Small(left), Word::Small(right)) => unless!(left == right, target),
                    (left, right) => unless!(left == right, target),
                },
                Instruction::UnlessEqualSmall { left, right, target } => {
                    unless!(matches!(at!(left), Word::Small(left) if left == i64::from(right)), target)
                }
                Instruction::UnlessTag { value, tag, target } => unless!(at!(value).tag() == tag, target),
                Instruction::Switch { value } => counter += at!(value).tag() as usize,
                Instruction::Next { index, limit, target } => {
                    match &mut at!(index) {
                        Word::Small(small) if *small < i64::MAX => *small += 1,
                        _ => operate!(Operator::Add, index, at!(index), Word::Small(1), natural: false),
                    }
                    if compare(&at!(index), &at!(limit)) == Ordering::Less {
                        step_to!(target);
                    }
                }

                Instruction::Call { target, kept, dead } => call!(target, kept, dead),
                Instruction::Apply { arity, kept, dead } => {
                    let target = unpack(&mut registers[(kept + arity) as usize..]);
                    call!(target, kept, dead)
                }
                Instruction::TailCall { target, arity, size } => {
                    clear(&mut registers[arity as usize..size as usize], spares);
                    step_to!(target)
                }
                Instruction::TailApply { arity, size } => {
                    clear(&mut registers[arity as usize + 1..size as usize], spares);
                    step_to!(unpack(&mut registers[arity as usize..]))
                }
                Instruction::Return { count, size } => {
                    clear(&mut registers[count as usize..size as usize], spares);
                    let Some(frame) = frames.pop() else { return Err(Stop::Bug("the machine's stack is empty")) };
                    (counter, base) = (frame.resume as usize, base - frame.kept as usize);
                    registers = &mut words[base..];
                    if frames.len() < trail.untouched {
                        trail.save(frames.len(), frame, registers);
                    }
                }

                Instruction::Recall { table, arity, target } => {
                    let (arguments, above) = registers.split_at_mut(arity as usize);
                    if let Some((results, stamp)) = self.tables[table as usize].recall(arguments)
                        && self.guesses.still_stands(stamp)
                    {
                        above[..results.len()].clone_from_slice(results);
                        counter = target as usize;
                    }
                }
                Instruction::Remember { table, arity, count } => {
                    let stamp = self.guesses.stamp().filter(|_| code.tables[table as usize]);
                    self.tables[table as usize].remember(&registers[..(arity + count) as usize], arity as usize, stamp);
                    // Results pile up on the way back from a deep recursion, where there may be no call.
                    step_to!(counter)
                }
                Instruction::Progress { index, count } => {
                    let shown =
                        |word: &Word| if let Word::Small(small) = word { small.cast_unsigned() } else { u64::MAX };
                    self.walk = [shown(&at!(index)), shown(&at!(count))];
                }
                Instruction::Request { index } => break Some(Pause::Request(index as usize)),
                Instruction::Unreachable => break Some(Pause::Unreachable),
                Instruction::Halt => break Some(Pause::Halted),
            }
        };
        (self.counter, *saved_base, self.fuel) = (counter as Address, base, fuel);
        Ok(pause)
    }
}

/// Replaces the closure in the first register by what it captured, and gives the address of its code.
#[inline]
fn unpack(registers: &mut [Word]) -> Address {
    let closure = registers[0].take();
    registers.iter_mut().zip(closure.fields()).for_each(|(register, captured)| register.set(captured.clone()));
    closure.tag()
}

#[inline(always)]
fn clear(registers: &mut [Word], spares: &mut Spares) {
    for register in registers {
        spares.clear(register);
    }
}

#[inline(always)]
fn clear_each(registers: &mut [Word], mut bits: u32, spares: &mut Spares) {
    while bits != 0 {
        spares.clear(&mut registers[bits.trailing_zeros() as usize]);
        bits &= bits - 1;
    }
}
