//! Building nodes, taking them apart, and counting references. The interpreter fills the free lists, and frees the dying.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use hae_bytecode::layout::{WORD_BYTES, root};
use hae_bytecode::{Header, Register, Source, Word};

use super::Translator;
use super::builder::bytes;
use super::state::Slot;

impl Translator<'_> {
    pub fn share(&mut self, word: Value) {
        self.if_reference(word, |this| {
            let header = this.load_from(word, 0);
            this.count(word, header, 1);
        });
    }

    pub fn release(&mut self, word: Value) {
        self.if_reference(word, |this| {
            let header = this.load_from(word, 0);
            let die = |this: &mut Self| {
                let others = this.load_root(root::DYING);
                let linked = this.cursor.ins().bor(header, others);
                this.store_in(word, 0, linked);
                let place = this.cursor.ins().ushr_imm_s(word, i64::from(WORD_BYTES.ilog2()));
                let first = this.cursor.ins().ishl_imm_s(place, Header::COUNT_SHIFT);
                this.store_root(root::DYING, first);
                Vec::new()
            };
            let is_unique = this.is_unique(header);
            let live_on = |this: &mut Self| {
                this.count(word, header, -1);
                Vec::new()
            };
            this.either(is_unique, die, live_on);
        });
    }

    fn count(&mut self, node: Value, header: Value, change: i64) {
        let header = self.cursor.ins().iadd_imm_s(header, change * Header::ONE_REFERENCE);
        self.store_in(node, 0, header);
    }

    fn is_unique(&mut self, header: Value) -> Value {
        self.cursor.ins().icmp_imm_s(IntCC::SignedLessThan, header, Header::ONE_REFERENCE)
    }

    /// Of a variant or a closure, as a plain number.
    pub fn tag(&mut self, word: Value) -> Value {
        let of_node = |this: &mut Self| {
            let header = this.load_from(word, 0);
            let shifted = this.cursor.ins().ushr_imm_s(header, Header::TAG_SHIFT);
            vec![this.cursor.ins().band_imm_s(shifted, i64::from(Header::NUMBER))]
        };
        let is_node = self.reference_bit(word);
        self.either(is_node, of_node, |this| vec![this.cursor.ins().ushr_imm_s(word, 1)])[0]
    }

    /// The interpreter takes over if none is free.
    fn allocate(&mut self, size: usize) -> Value {
        let node = self.load_root(root::free(size));
        self.leave_unless(node);
        let next = self.load_from(node, 0);
        self.store_root(root::free(size), next);
        node
    }

    pub fn construct(&mut self, to: Register, tag: u32, fields: &[Source], spare: Option<Register>) {
        let slot = match (fields.len(), spare) {
            (Header::WIDE.., _) => return self.leave(),
            (0, _) => Slot::Constant(Word::of(tag)),
            (size, spare) => {
                let node = match spare.map(|spare| self.state.replace(spare, Slot::EMPTY)) {
                    Some(place) => {
                        let place = self.value_of(place);
                        self.cursor.ins().iadd_imm_s(place, 1)
                    }
                    None => self.allocate(size),
                };
                let header = self.constant(Word(Header::new(tag, size).0));
                self.store_in(node, 0, header);
                for (position, &source) in (1..).zip(fields) {
                    let field = self.fetch(source);
                    let field = self.value_of(field);
                    self.store_in(node, position, field);
                }
                Slot::Unknown(node)
            }
        };
        self.set(to, slot);
        self.arrive(self.address + 1);
    }

    pub fn field(&mut self, to: Register, from: Register, index: u32) {
        let node = self.value(from);
        let field = self.load_from(node, 1 + index as usize);
        self.share(field);
        self.set(to, Slot::Unknown(field));
    }

    pub fn open(&mut self, from: Register, destinations: &[Option<Register>], keeps: bool) {
        let (node, size) = (self.value(from), destinations.len());
        if size >= Header::WIDE {
            return self.leave();
        }
        let header = self.load_from(node, 0);
        let mut load = |(position, to): (usize, &Option<Register>)| Some(((*to)?, self.load_from(node, position)));
        let wanted: Vec<_> = (1..).zip(destinations).filter_map(&mut load).collect();
        // This arm comes first, since it may need the interpreter.
        let leave_intact = |this: &mut Self| {
            let spare = keeps.then(|| this.allocate(size));
            this.count(node, header, -1);
            wanted.iter().for_each(|&(_, field)| this.share(field));
            Vec::from_iter(spare)
        };
        let empty = |this: &mut Self| {
            for (position, _) in (1..).zip(destinations).filter(|(_, to)| to.is_none()) {
                let unwanted = this.load_from(node, position);
                this.release(unwanted);
            }
            if !keeps {
                let others = this.load_root(root::free(size));
                this.store_in(node, 0, others);
                this.store_root(root::free(size), node);
            }
            Vec::from_iter(keeps.then_some(node))
        };
        let is_shared = self.cursor.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, header, Header::ONE_REFERENCE);
        let spare = self.either(is_shared, leave_intact, empty).pop();
        let spare = spare.map_or(Slot::EMPTY, |node| Slot::Small(self.cursor.ins().iadd_imm_s(node, -1)));
        self.state.replace(from, spare);
        wanted.into_iter().for_each(|(to, field)| self.set(to, Slot::Unknown(field)));
        self.arrive(self.address + 1);
    }

    pub fn link(&mut self, chain: Register, from: Register, hole: u32) {
        let (whole, place, value) = (self.value(chain), self.value(chain + 1), self.value(from));
        let fill = |this: &mut Self| {
            let address = this.cursor.ins().iadd(this.heap, place);
            this.store(address, 0, value);
            vec![whole]
        };
        let whole = self.either(place, fill, |_| vec![value])[0];
        let start = self.cursor.ins().band_imm_s(value, !1);
        let place = self.cursor.ins().iadd_imm_s(start, i64::from(bytes(1 + hole)));
        self.state.replace(from, Slot::EMPTY);
        self.state.replace(chain, Slot::Unknown(whole));
        self.state.replace(chain + 1, Slot::Small(place));
    }
}
