//! From bytecode to Cranelift's instructions, one instruction at a time, with the machine's registers in the processor's.
//!
//! A register is released as soon as it is dead, and the running frame's words on the stack hold no reference. An
//! instruction makes all its tests before it changes anything, so that the interpreter can do it instead.

mod arithmetic;
mod builder;
mod calls;
mod nodes;
mod state;

use std::collections::BTreeMap;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{AbiParam, Block, Function, InstBuilder, Value};
use hae_bytecode::layout::root;
use hae_bytecode::{Address, Code, Instruction, Register, Source, Word};

use self::calls::Returns;
use self::state::{Slot, State};
use super::survey::{Survey, each};

/// Gives the function the signature of a region's, and its body.
pub fn translate(function: &mut Function, code: &Code, constants: &[Word], survey: &Survey<'_>) {
    function.signature.params = vec![AbiParam::new(I64), AbiParam::new(I32)];
    function.signature.returns = vec![AbiParam::new(I32)];
    let start = function.dfg.make_block();
    function.layout.append_block(start);
    let [heap, entry] = [I64, I32].map(|ty| function.dfg.append_block_param(start, ty));
    let mut translator = Translator {
        code,
        constants,
        survey,
        cursor: FuncCursor::new(function).at_bottom(start),
        heap,
        address: 0,
        state: State::new(heap, heap),
        arrivals: BTreeMap::new(),
        loops: BTreeMap::new(),
        callees: BTreeMap::new(),
        applications: BTreeMap::new(),
        returns: BTreeMap::new(),
    };
    translator.take_over(entry);
    translator.open_callees();
    for routine in &survey.routines {
        let target = |address: Address| match code.instructions[address as usize] {
            Instruction::Next { target, .. } => Some(target),
            _ => None,
        };
        let loops: Vec<_> = routine.addresses.clone().filter_map(target).collect();
        for address in routine.addresses.clone() {
            if translator.gather(address, loops.contains(&address)) {
                translator.instruction(code.instructions[address as usize]);
            }
        }
    }
    translator.dispatch_applications();
    translator.dispatch_returns();
}

struct Translator<'a> {
    code: &'a Code,
    constants: &'a [Word],
    survey: &'a Survey<'a>,
    cursor: FuncCursor<'a>,
    heap: Value,
    /// Of the instruction at hand.
    address: Address,
    state: State,
    /// The unfinished blocks that lead to each later instruction.
    arrivals: BTreeMap<Address, Vec<(Block, State)>>,
    /// These blocks take the frame, the fuel, and then: the live registers of a loop, or the arguments of a call.
    loops: BTreeMap<Address, Block>,
    callees: BTreeMap<Address, Block>,
    /// By arity.
    applications: BTreeMap<u32, Block>,
    /// By family and number of results.
    returns: BTreeMap<(usize, u32), Returns>,
}

impl Translator<'_> {
    /// Goes to the entry with this number, with its live registers.
    fn take_over(&mut self, number: Value) {
        let state = State::new(self.load_root(root::FRAME), self.load_root(root::FUEL));
        let blocks: Vec<_> = self.survey.entries.iter().map(|_| self.cold_block()).collect();
        self.switch(number, &blocks);
        for (entry, block) in self.survey.entries.iter().zip(blocks) {
            self.continue_in(block, state.clone());
            self.reload(self.survey.live(entry.address));
            self.arrive(entry.address);
        }
    }

    fn instruction(&mut self, instruction: Instruction) {
        use Instruction as I;
        let (code, address) = (self.code, self.address);
        match instruction {
            I::Small { to, value } => self.set(to, Slot::Constant(Word::of(value))),
            I::Decide { to, value, target } => {
                self.set(to, Slot::Constant(Word::of(value)));
                return self.arrive(target);
            }
            I::Constant { to, index } => self.assign(to, Source::Constant(index)),
            I::Copy { to, from } => self.assign(to, Source::Copy(from)),
            I::Move { to, from } => self.assign(to, Source::Take(from)),
            I::Moves { to, from, then_to, then_from } => {
                self.assign(to, Source::Take(from));
                self.assign(then_to, Source::Take(then_from));
            }
            I::Add { .. }
            | I::AddSmall { .. }
            | I::Subtract { .. }
            | I::Monus { .. }
            | I::MonusSmall { .. }
            | I::Multiply { .. }
            | I::Divide { .. }
            | I::Operate { .. } => self.arithmetic(instruction),

            I::Construct { to, tag, fields, spare } | I::Closure { to, target: tag, fields, spare } => {
                return self.construct(to, tag, &code.sources[fields.range()], spare);
            }
            I::Field { to, from, index } => self.field(to, from, index),
            I::Open { from, fields, keeps } => return self.open(from, &code.destinations[fields.range()], keeps),
            I::Link { chain, from, hole } => self.link(chain, from, hole),

            I::Jump { target } => return self.arrive(target),
            I::UnlessLess { left, right, target } => self.unless(IntCC::SignedLessThan, [left, right], target),
            I::UnlessLessOrEqual { left, right, target } => {
                self.unless(IntCC::SignedLessThanOrEqual, [left, right], target)
            }
            I::UnlessEqual { left, right, target } => self.unless_equal(left, right, target),
            I::UnlessEqualSmall { left, right, target } => {
                let (value, right) = (self.value(left), Word::of(right));
                let holds = self.cursor.ins().icmp_imm_s(IntCC::Equal, value, right.0);
                self.branch_unless(holds, target);
                self.state.learn(value, Slot::Constant(right));
            }
            I::UnlessNode { value, target } => {
                let value = self.value(value);
                let holds = self.reference_bit(value);
                self.branch_unless(holds, target);
            }
            I::Switch { value, count } => return self.choose(value, count),
            I::Next { index, limit, target } => self.next(index, limit, target),

            I::Call { target, arity, results, kept, .. } => return self.call(Some(target), arity, results, kept),
            I::Apply { arity, results, kept, .. } => return self.call(None, arity, results, kept),
            I::TailCall { target, arity, .. } => return self.tail_call(Some(target), arity),
            I::TailApply { arity, .. } => return self.tail_call(None, arity),
            I::Return { count, .. } => return self.give_back(count),

            I::Recall { table, target } => {
                let is_listening = self.load_root(root::listening(table as usize));
                self.leave_if(is_listening);
                return self.arrive(target);
            }
            I::Progress { index, count } => {
                for (place, value) in (root::WALK..).zip(self.smalls([index, count])) {
                    self.store_root(place, value);
                }
            }
            I::Remember { .. } | I::Request { .. } | I::Unreachable | I::Halt => return self.leave(),
        }
        self.arrive(address + 1);
    }

    fn assign(&mut self, to: Register, source: Source) {
        let slot = self.fetch(source);
        self.set(to, slot);
    }

    /// Goes to one of the `count` instructions that follow, by the value's tag.
    fn choose(&mut self, value: Register, count: u32) {
        if count == 0 {
            return self.leave();
        }
        let value = self.value(value);
        let (tag, blocks) = (self.tag(value), (0..count).map(|_| self.block()).collect::<Vec<_>>());
        self.switch(tag, &blocks);
        for (target, block) in (self.address + 1..).zip(blocks) {
            self.arrivals.entry(target).or_default().push((block, self.state.clone()));
        }
    }

    fn next(&mut self, index: Register, limit: Register, target: Address) {
        let [before, limit] = self.smalls([index, limit]);
        self.leave_if_out_of_fuel();
        // It is below the limit, so this does not overflow.
        let after = self.cursor.ins().iadd_imm_s(before, Word::of(1).0);
        self.set(index, Slot::Small(after));
        let holds = self.cursor.ins().icmp(IntCC::SignedLessThan, after, limit);
        let (again, done, state) = (self.block(), self.block(), self.state.clone());
        self.cursor.ins().brif(holds, again, &[], done, &[]);

        self.continue_in(again, state.clone());
        let live = self.survey.live(target);
        self.release_all_but(live);
        self.step();
        self.pass_to(self.loops[&target], &each(live).collect::<Vec<_>>());
        self.continue_in(done, state);
    }
}
