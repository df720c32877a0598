//! Calls and returns, as jumps. A caller waits on the machine's stack, and a return looks there for where to go.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData};
use hae_bytecode::layout::root;
use hae_bytecode::{Address, Register, Return};

use super::Translator;
use super::builder::bytes;
use super::state::{Slot, State};
use crate::region::survey::first;

/// How the routines of a family return.
pub struct Returns {
    /// It takes the frame, the fuel and the results.
    block: Block,
    /// One of their returns, at which the interpreter can stand in for any.
    address: Address,
    /// Where the calls in this region go on, by the lower half of their return word.
    sequels: Vec<(i64, Block)>,
}

impl Translator<'_> {
    pub fn open_callees(&mut self) {
        for (&address, &arity) in &self.survey.callees {
            let block = self.block_of(2 + arity as usize);
            self.state = State::of(&self.enter(block));
            self.arrive(address);
            self.callees.insert(address, block);
        }
    }

    /// The interpreter takes the step that uses up the fuel.
    pub fn leave_if_out_of_fuel(&mut self) {
        let is_last = self.cursor.ins().icmp_imm_s(IntCC::SignedLessThanOrEqual, self.state.fuel, 1);
        self.leave_if(is_last);
    }

    pub fn step(&mut self) {
        self.state.fuel = self.cursor.ins().iadd_imm_s(self.state.fuel, -1);
    }

    /// The block that takes the arguments for this address, or for a closure. `None` if that is outside the region.
    fn callee(&mut self, target: Option<Address>, arity: u32) -> Option<Block> {
        if let Some(target) = target {
            return self.callees.get(&target).copied();
        }
        let block = self.applications.get(&arity).copied().unwrap_or_else(|| self.block_of(2 + arity as usize));
        Some(*self.applications.entry(arity).or_insert(block))
    }

    fn returns(&mut self, address: Option<Address>, count: u32) -> &mut Returns {
        let key = (self.survey.family(address), count);
        let block = self.returns.get(&key).map(|it| it.block).unwrap_or_else(|| self.block_of(2 + count as usize));
        self.returns.entry(key).or_insert(Returns { block, address: 0, sequels: Vec::new() })
    }

    pub fn tail_call(&mut self, target: Option<Address>, arity: u32) {
        let Some(callee) = self.callee(target, arity) else { return self.leave() };
        self.leave_if_out_of_fuel();
        self.step();
        self.pass_to(callee, &(0..arity).collect::<Vec<_>>());
    }

    pub fn call(&mut self, target: Option<Address>, arity: u32, results: u32, kept: u32) {
        let Some(callee) = self.callee(target, arity) else { return self.leave() };
        let (resume, distance) = (self.address + 1, i64::from(bytes(kept + 1)));
        let (waiting, word) = (self.survey.live(resume) & first(kept), Return { resume, kept }.word());
        self.leave_if_out_of_fuel();
        let (frame, limit) =
            (self.cursor.ins().iadd_imm_s(self.state.frame, distance), self.load_root(root::STACK_LIMIT));
        let is_beyond = self.cursor.ins().icmp(IntCC::UnsignedGreaterThan, frame, limit);
        self.leave_if(is_beyond);
        self.state.replace(kept, Slot::Constant(word));
        self.spill(waiting | 1 << kept);
        self.state.frame = frame;
        self.step();
        self.pass_to(callee, &(kept + 1..kept + 1 + arity).collect::<Vec<_>>());

        let sequel = self.block();
        let returns = self.returns(target, results);
        returns.sequels.push((i64::from(word.0 as u32), sequel));
        let block = returns.block;
        let returned = State::of(&self.enter(block));
        self.enter(sequel);
        self.state = State::new(self.cursor.ins().iadd_imm_s(returned.frame, -distance), returned.fuel);
        (0..results).for_each(|result| _ = self.state.replace(kept + 1 + result, returned.get(result)));
        self.reload(waiting);
        self.arrive(resume);
    }

    pub fn give_back(&mut self, count: u32) {
        let address = self.address;
        let returns = self.returns(Some(address), count);
        returns.address = address;
        let block = returns.block;
        self.pass_to(block, &(0..count).collect::<Vec<_>>());
    }

    pub fn dispatch_returns(&mut self) {
        for ((_, count), Returns { block, address, sequels }) in std::mem::take(&mut self.returns) {
            self.state = State::of(&self.enter(block));
            // The processors that have native code put the lower half of a word first.
            let key = self.cursor.ins().uload32(MemFlagsData::trusted(), self.state.frame, -bytes(1));
            let elsewhere = self.cold_block();
            self.search(key, &sequels, elsewhere);
            self.enter(elsewhere);
            let counter = self.cursor.ins().iconst(I32, i64::from(address));
            self.hand_over(first(count), counter);
        }
    }

    /// A closure's tag is its address, so the interpreter can take over there if it is outside the region.
    pub fn dispatch_applications(&mut self) {
        for (arity, block) in std::mem::take(&mut self.applications) {
            self.state = State::of(&self.enter(block));
            let closure = self.value(arity - 1);
            let (tag, elsewhere) = (self.tag(closure), self.cold_block());
            let closures = self.survey.routines.iter().filter(|it| it.is_closure && it.parameters == arity);
            let cases: Vec<_> = closures.map(|closure| (i64::from(closure.addresses.start), self.block())).collect();
            self.search(tag, &cases, elsewhere);
            for (address, case) in cases {
                self.enter(case);
                self.pass_to(self.callees[&(address as Address)], &(0..arity).collect::<Vec<Register>>());
            }
            self.enter(elsewhere);
            let counter = self.cursor.ins().ireduce(I32, tag);
            self.hand_over(first(arity), counter);
        }
    }
}
