//! What the machine hands over with a request, and what it gets back.

use hae_bytecode::{Request, Source, Word};
use hae_extract::Claim;
use hae_kernel::Sort;
use smallvec::SmallVec;

use super::convert::{Exported, export, import};
use super::guesses::Instance;
use super::machine::Machine;
use crate::{HostFunction, Stop, Value};

type Values = SmallVec<[Value; 3]>;

impl Machine {
    /// It stays where it is.
    fn operand(&mut self, source: Source) -> &mut Word {
        match source {
            Source::Constant(index) => &mut self.constants[index as usize],
            _ => &mut self.stack.registers()[source.register().unwrap_or_default() as usize],
        }
    }

    pub fn operands(&mut self, request: &Request) -> Vec<Value> {
        let known = &mut Exported::default();
        let value = |(source, sort): &(Source, _)| {
            let word = *self.operand(*source);
            export(&self.heap, word, sort, known)
        };
        request.operands.iter().map(value).collect()
    }

    /// Interns the operand in its place.
    #[inline]
    pub fn interned_operand(&mut self, source: Source) -> Word {
        let mut word = *self.operand(source);
        self.interned.intern(&mut self.heap, &mut word, usize::MAX);
        *self.operand(source) = word;
        word
    }

    #[inline(always)]
    pub fn instance(&mut self, claim: Claim, holes: &[(Source, Sort)]) -> Instance {
        let mut words = SmallVec::new();
        holes.iter().for_each(|&(source, _)| words.push(self.interned_operand(source)));
        (claim, words)
    }

    /// The value of an interned word, at the cost of the nodes that are new.
    #[inline(always)]
    pub fn value_of(&mut self, word: Word, sort: &Sort) -> Value {
        match word.as_small() {
            Some(number) if !matches!(sort, Sort::Data(_)) => number.into(),
            _ => export(&self.heap, word, sort, &mut self.interned.exported),
        }
    }

    /// Calls `then` on the values of an instance's holes.
    #[inline(always)]
    pub fn with_values<T>(&mut self, words: &[Word], holes: &[(Source, Sort)], then: impl FnOnce(&[Value]) -> T) -> T {
        if let ([word], [(_, sort)]) = (words, holes) {
            return then(&[self.value_of(*word, sort)]);
        }
        then(&words.iter().zip(holes).map(|(&word, (_, sort))| self.value_of(word, sort)).collect::<Values>())
    }

    /// It takes the word.
    pub fn answer(&mut self, request: &Request, word: Word) {
        match request.to {
            Some(to) => self.heap.assign(&mut self.stack.registers()[to as usize], word),
            None => self.heap.release(word),
        }
    }

    pub fn ask(&mut self, function: &HostFunction, request: &Request) -> Result<(), Stop> {
        let value = function(&self.operands(request))?;
        let word = import(&mut self.heap, &value);
        self.answer(request, word);
        Ok(())
    }
}
