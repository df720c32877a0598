//! The interpreter of the bytecode.

use std::mem::take;

use hae_bytecode::layout::{WORD_BYTES, root};
use hae_bytecode::{Address, Code, Header, Instruction, Register, Return, Source, Word};
use hae_kernel::Operator;

use super::arithmetic::{compare, divide, on_large, on_small};
use super::heap::Heap;
use super::machine::{Machine, Pause};
use super::memo::Surroundings;
use super::stack::Stack;
use crate::Stop;

impl Machine {
    /// Runs until it must hand over, or with `None` until it is out of fuel or of stack, or comes to native code.
    pub fn interpret(&mut self, code: &Code, bits: usize) -> Result<Option<Pause>, Stop> {
        let Machine { heap, stack: Stack { words, trail, base: saved_base }, constants, tiers, .. } = self;
        let (instructions, words, visits) = (&code.instructions[..], &mut words[..], &mut tiers.visits[..]);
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
                heap.assign(&mut at!($register), value);
            }};
        }
        macro_rules! clear {
            ($range:expr) => {
                for register in $range {
                    set!(register, Word::EMPTY);
                }
            };
        }
        macro_rules! operate {
            ($operator:expr, $to:expr, $left:expr, $right:expr, natural: $natural:expr) => {{
                let (left, right) = ($left, $right);
                match on_small($operator, left, right) {
                    Some(result) => set!($to, if $natural { Word(result.0.max(0)) } else { result }),
                    None => {
                        let (result, cost) = on_large(heap, $operator, [left, right], $natural, bits)?;
                        fuel -= cost;
                        set!($to, result)
                    }
                }
            }};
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
        macro_rules! arrive {
            () => {{
                let count = &mut visits[counter];
                if *count < 0 {
                    break None;
                }
                *count = count.saturating_add(1);
                // Long numbers use up fuel on the way back from a recursion too.
                if fuel <= 0 {
                    break None;
                }
            }};
        }
        macro_rules! step_to {
            ($target:expr) => {{
                (counter, fuel) = ($target as usize, fuel - 1);
                arrive!();
                if base > highest_base {
                    break None;
                }
            }};
        }
        macro_rules! call {
            ($target:expr, $arity:expr, $kept:expr, $dead:expr, $size:expr) => {{
                let target = $target;
                heap.clear_each(registers, $dead.into());
                clear!($kept + 1 + $arity..$size);
                // This frame may have litter that native code would not expect.
                set!($kept, Word(Return { resume: counter as Address, kept: $kept }.word().0 | Return::INTERPRETED));
                base += $kept as usize + 1;
                registers = &mut words[base..];
                step_to!(target)
            }};
        }
        macro_rules! surroundings {
            () => {{
                let steps = self.due - fuel;
                Surroundings { heap, interned: &mut self.interned, guesses: &self.guesses, steps }
            }};
        }

        let pause = loop {
            let instruction = &instructions[counter];
            counter += 1;
            match *instruction {
                Instruction::Small { to, value } => set!(to, Word::of(value)),
                Instruction::Decide { to, value, target } => {
                    set!(to, Word::of(value));
                    counter = target as usize;
                }
                Instruction::Constant { to, index } => set!(to, heap.share(constants[index as usize])),
                Instruction::Copy { to, from } => set!(to, heap.share(at!(from))),
                Instruction::Move { to, from } => set!(to, take(&mut at!(from))),
                Instruction::Moves { to, from, then_to, then_from } => {
                    set!(to, take(&mut at!(from)));
                    set!(then_to, take(&mut at!(then_from)));
                }

                Instruction::Add { to, left, right } => {
                    operate!(Operator::Add, to, at!(left), at!(right), natural: false)
                }
                Instruction::AddSmall { to, left, right } => {
                    operate!(Operator::Add, to, at!(left), Word::of(right), natural: false)
                }
                Instruction::Subtract { to, left, right } => {
                    operate!(Operator::Subtract, to, at!(left), at!(right), natural: false)
                }
                Instruction::Monus { to, left, right } => {
                    operate!(Operator::Subtract, to, at!(left), at!(right), natural: true)
                }
                Instruction::MonusSmall { to, left, right } => {
                    operate!(Operator::Subtract, to, at!(left), Word::of(right), natural: true)
                }
                Instruction::Multiply { to, left, right } => {
                    operate!(Operator::Multiply, to, at!(left), at!(right), natural: false)
                }
                Instruction::Divide { quotient, remainder, left, right } => {
                    let results = divide(heap, at!(left), at!(right));
                    set!(quotient, results.0);
                    set!(remainder, results.1);
                    fuel -= results.2;
                }
                Instruction::Operate { operator, to, left, right } => {
                    operate!(operator, to, at!(left), at!(right), natural: operator == Operator::Clamp)
                }

                Instruction::Construct { to, tag, fields, spare }
                | Instruction::Closure { to, target: tag, fields, spare } => {
                    let place = spare.map(|spare| Word::reference(take(&mut at!(spare)).place()));
                    set!(to, construct(heap, tag, &code.sources[fields.range()], place, registers, constants));
                }
                Instruction::Field { to, from, index } => {
                    set!(to, heap.share(heap.cells[at!(from).place() + 1 + index as usize]));
                }
                Instruction::Open { from, fields, keeps } => {
                    open(heap, registers, from, &code.destinations[fields.range()], keeps);
                }
                Instruction::Link { chain, from, hole } => {
                    let value = take(&mut at!(from));
                    match at!(chain + 1) {
                        Word::EMPTY => at!(chain) = value,
                        place => heap.cells[place.place()] = value,
                    }
                    at!(chain + 1) = Word((value.0 & !1).wrapping_add(i64::from(1 + hole) * WORD_BYTES as i64));
                }

                Instruction::Jump { target } => counter = target as usize,
                Instruction::UnlessLess { left, right, target } => {
                    unless!(compare(heap, at!(left), at!(right)).is_lt(), target)
                }
                Instruction::UnlessLessOrEqual { left, right, target } => {
                    unless!(compare(heap, at!(left), at!(right)).is_le(), target)
                }
                Instruction::UnlessEqual { left, right, target } => match (at!(left), at!(right)) {
                    (left, right) if left.is_small() || right.is_small() => unless!(left == right, target),
                    (left, right) => unless!(heap.are_equal(left, right), target),
                },
                Instruction::UnlessEqualSmall { left, right, target } => unless!(at!(left) == Word::of(right), target),
                Instruction::UnlessNode { value, target } => unless!(!at!(value).is_small(), target),
                Instruction::Switch { value, .. } => counter += heap.tag(at!(value)) as usize,
                Instruction::Next { index, limit, target } => {
                    operate!(Operator::Add, index, at!(index), Word::of(1), natural: false);
                    if compare(heap, at!(index), at!(limit)).is_lt() {
                        step_to!(target);
                    }
                }

                Instruction::Call { target, arity, kept, dead, size, .. } => call!(target, arity, kept, dead, size),
                Instruction::Apply { arity, kept, dead, size, .. } => {
                    call!(heap.tag(at!(kept + arity)), arity, kept, dead, size)
                }
                Instruction::TailCall { target, arity, size } => {
                    clear!(arity..size);
                    step_to!(target)
                }
                Instruction::TailApply { arity, size } => {
                    clear!(arity..size);
                    step_to!(heap.tag(at!(arity - 1)))
                }
                Instruction::Return { count, size } => {
                    clear!(count..size);
                    let Return { resume, kept } = Return::of(words[base - 1]);
                    let caller = base - 1 - kept as usize..base;
                    (counter, base) = (resume as usize, caller.start);
                    if base < trail.untouched {
                        trail.save(heap, words, caller);
                    }
                    registers = &mut words[base..];
                    arrive!();
                }

                Instruction::Recall { table, target } => {
                    if heap.cells[root::listening(table as usize)] == Word::EMPTY {
                        counter = target as usize;
                    } else if !self.memo.recall(table as usize, registers, surroundings!()) {
                        counter += 1;
                    }
                }
                Instruction::Remember { table } => {
                    self.memo.remember(table as usize, registers, surroundings!());
                    // Results pile up on the way back from a deep recursion, where there may be no call.
                    step_to!(counter)
                }
                Instruction::Progress { index, count } => {
                    let shown = |word: Word| if word.is_small() { word } else { Word::of(-1) };
                    heap.cells[root::WALK..][..2].copy_from_slice(&[at!(index), at!(count)].map(shown));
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

#[inline(always)]
fn construct(
    heap: &mut Heap,
    tag: u32,
    sources: &[Source],
    place: Option<Word>,
    registers: &mut [Word],
    constants: &[Word],
) -> Word {
    if sources.is_empty() {
        return Word::of(tag);
    }
    let node = place.unwrap_or_else(|| heap.allocate(sources.len()));
    heap.cells[node.place()] = Word(Header::new(tag, sources.len()).0);
    for (position, source) in (node.place() + 1..).zip(sources) {
        heap.cells[position] = match *source {
            Source::Copy(register) => heap.share(registers[register as usize]),
            Source::Take(register) => take(&mut registers[register as usize]),
            Source::Constant(index) => heap.share(constants[index as usize]),
            Source::Hole => Word::EMPTY,
        };
    }
    node
}

#[inline(always)]
fn open(heap: &mut Heap, registers: &mut [Word], from: Register, destinations: &[Option<Register>], keeps: bool) {
    let node = take(&mut registers[from as usize]);
    let is_unique = heap.header(node).is_unique();
    for (position, destination) in (node.place() + 1..).zip(destinations) {
        let field = heap.cells[position];
        match *destination {
            Some(to) => {
                let field = if is_unique { field } else { heap.share(field) };
                heap.assign(&mut registers[to as usize], field);
            }
            None if is_unique => heap.release(field),
            None => {}
        }
    }
    if !is_unique {
        heap.release(node);
    } else if !keeps {
        heap.recycle(node, destinations.len());
    }
    if keeps {
        registers[from as usize] = if is_unique { node } else { heap.allocate(destinations.len()) }.disguised();
    }
}
