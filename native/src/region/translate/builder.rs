//! Short ways to write Cranelift's blocks, jumps, loads and stores.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, JumpTableData, MemFlagsData, Value};
use hae_bytecode::Word;
use hae_bytecode::layout::WORD_BYTES;

use super::Translator;

/// Of so many words.
pub fn bytes(words: impl TryInto<i32>) -> i32 {
    words.try_into().unwrap_or(i32::MAX) * WORD_BYTES as i32
}

impl Translator<'_> {
    pub fn block(&mut self) -> Block {
        let block = self.cursor.func.dfg.make_block();
        self.cursor.func.layout.append_block(block);
        block
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.cursor.func.layout.set_cold(block);
        block
    }

    /// A block that takes so many words.
    pub fn block_of(&mut self, count: usize) -> Block {
        let block = self.block();
        (0..count).for_each(|_| _ = self.cursor.func.dfg.append_block_param(block, I64));
        block
    }

    /// Goes on writing at the end of this block, and gives its parameters.
    pub fn enter(&mut self, block: Block) -> Vec<Value> {
        self.cursor.goto_bottom(block);
        self.cursor.func.dfg.block_params(block).to_vec()
    }

    pub fn jump(&mut self, block: Block, values: &[Value]) {
        self.cursor.ins().jump(block, &values.iter().copied().map(BlockArg::Value).collect::<Vec<_>>());
    }

    /// Writes the two arms of a choice, and gives the values that they give. `holds` is true unless it is zero.
    pub fn either(
        &mut self,
        holds: Value,
        yes: impl FnOnce(&mut Self) -> Vec<Value>,
        no: impl FnOnce(&mut Self) -> Vec<Value>,
    ) -> Vec<Value> {
        let (first, second) = (self.block(), self.block());
        self.cursor.ins().brif(holds, first, &[], second, &[]);
        self.enter(first);
        let values = yes(self);
        let end = self.block_of(values.len());
        self.jump(end, &values);
        self.enter(second);
        let values = no(self);
        self.jump(end, &values);
        self.enter(end)
    }

    /// Writes what is done only if the word is a reference.
    pub fn if_reference(&mut self, word: Value, then: impl FnOnce(&mut Self)) {
        let (holds, yes, end) = (self.reference_bit(word), self.block(), self.block());
        self.cursor.ins().brif(holds, yes, &[], end, &[]);
        self.enter(yes);
        then(self);
        self.jump(end, &[]);
        self.enter(end);
    }

    /// Goes to one of some blocks, by its position.
    pub fn switch(&mut self, position: Value, blocks: &[Block]) {
        let is_word = self.cursor.func.dfg.value_type(position) == I64;
        let position = if is_word { self.cursor.ins().ireduce(I32, position) } else { position };
        let calls: Vec<_> = blocks.iter().map(|&block| self.cursor.func.dfg.block_call(block, &[])).collect();
        let (last, others) = calls.split_last().expect("there is somewhere to go");
        let table = self.cursor.func.create_jump_table(JumpTableData::new(*last, others));
        self.cursor.ins().br_table(position, table);
    }

    /// Goes to the block of this key. The keys are in order.
    pub fn search(&mut self, key: Value, cases: &[(i64, Block)], otherwise: Block) {
        if cases.len() > 3 {
            let (lower, upper) = cases.split_at(cases.len() / 2);
            let is_lower = self.cursor.ins().icmp_imm_s(IntCC::SignedLessThan, key, upper[0].0);
            let blocks = [self.block(), self.block()];
            self.cursor.ins().brif(is_lower, blocks[0], &[], blocks[1], &[]);
            for (block, half) in blocks.into_iter().zip([lower, upper]) {
                self.enter(block);
                self.search(key, half, otherwise);
            }
            return;
        }
        for &(case, block) in cases {
            let (is_found, next) = (self.cursor.ins().icmp_imm_s(IntCC::Equal, key, case), self.block());
            self.cursor.ins().brif(is_found, block, &[], next, &[]);
            self.enter(next);
        }
        self.jump(otherwise, &[]);
    }

    pub fn constant(&mut self, word: Word) -> Value {
        self.cursor.ins().iconst(I64, word.0)
    }

    pub fn reference_bit(&mut self, word: Value) -> Value {
        self.cursor.ins().band_imm_s(word, 1)
    }

    pub fn load(&mut self, address: Value, offset: i32) -> Value {
        self.cursor.ins().load(I64, MemFlagsData::trusted(), address, offset)
    }

    /// After a store, the interpreter can no longer take over from an earlier instruction.
    pub fn store(&mut self, address: Value, offset: i32, value: Value) {
        self.state.exit = None;
        self.cursor.ins().store(MemFlagsData::trusted(), value, address, offset);
    }

    pub fn load_root(&mut self, place: usize) -> Value {
        self.load(self.heap, bytes(place))
    }

    pub fn store_root(&mut self, place: usize, value: Value) {
        self.store(self.heap, bytes(place), value);
    }

    /// The word at this position of a node, where the header is the first.
    pub fn load_from(&mut self, node: Value, position: usize) -> Value {
        let address = self.cursor.ins().iadd(self.heap, node);
        self.load(address, bytes(position) - 1)
    }

    pub fn store_in(&mut self, node: Value, position: usize, value: Value) {
        let address = self.cursor.ins().iadd(self.heap, node);
        self.store(address, bytes(position) - 1, value);
    }
}
