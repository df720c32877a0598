//! The remembered results of recursive functions. A table is on only while it earns its keep.
//!
//! It has a credit, in steps. Each call that it handles costs some, and each hit earns the steps that the call took the
//! first time. When the credit runs out the table is switched off, and then sees one call after each poll. It keeps the
//! arguments of the long ones as samples. Where calls repeat, so do samples, and that switches it on again with twice the
//! credit. All those grants come to at most a quarter of the run's steps. So a function whose calls never repeat pays
//! little, and one with few distinct calls ends up with a grant that covers them all.
//!
//! A recurrence such as Fibonacci's looks back only a little way, and keeping all its results would take quadratic
//! memory. So old results are dropped, a generation at a time, until a sample of them is asked for; then all are kept.

mod rows;

use hae_bytecode::layout::root;
use hae_bytecode::{Memoised, Word};

use self::rows::Rows;
use super::guesses::Guesses;
use super::heap::Heap;
use super::interned::Interned;

/// What it costs to handle a call, in steps, and how many bytes are interned in the time of a step.
const CALL_COST: i64 = 32;
const BYTES_FOR_A_STEP: i64 = 2;
const FIRST_GRANT: i64 = 1 << 18;
/// No hit counts for more, since the true saving can be exponential.
const MOST_SAVING: i64 = 1 << 20;
/// A table that is off may intern one byte for so many steps of the run.
const STEPS_FOR_A_SAMPLED_BYTE: i64 = 16;

const GENERATION_BYTES: usize = 4 << 20;
const LEAST_GENERATION: usize = 64;
const SAMPLES_OF_A_GENERATION: usize = 256;
const MOST_SAMPLES: usize = 4096;
const MOST_SAMPLED_BYTES: usize = 1 << 20;

pub struct Memo {
    tables: Vec<Table>,
    /// The tables that will listen again after the next poll.
    resting: Vec<usize>,
    /// With the steps taken, this makes a clock that tells how long a call would take with no tables.
    saved: i64,
}

/// What the tables work with.
pub struct Surroundings<'a> {
    pub heap: &'a mut Heap,
    pub interned: &'a mut Interned,
    pub guesses: &'a Guesses,
    /// Of the whole run so far.
    pub steps: i64,
}

pub enum Recalled {
    /// The results are in place of the arguments.
    Found,
    /// The table wants the results.
    Missing,
    Ignored,
}

struct Table {
    function: Memoised,
    /// A row has the arguments, the results, the call's steps, and a stamp.
    young: Rows,
    old: Rows,
    /// The arguments of some calls whose results it does not have.
    samples: Rows,
    has_dropped: bool,
    keeps_all: bool,
    /// It is on while this is positive.
    credit: i64,
    grant: i64,
    /// Results remembered since it was switched on.
    remembered: i64,
    /// The bytes interned while it was off, and those that the latest attempt that failed was allowed.
    sampled_bytes: i64,
    too_few_bytes: i64,
}

impl Memo {
    pub fn new(functions: &[Memoised]) -> Self {
        Memo { tables: functions.iter().copied().map(Table::new).collect(), resting: Vec::new(), saved: 0 }
    }

    /// Does `Recall` on the function's registers.
    pub fn recall(&mut self, index: usize, registers: &mut [Word], mut around: Surroundings<'_>) -> Recalled {
        let table = &mut self.tables[index];
        let (Memoised { arity, results, .. }, was_on) = (table.function, table.credit > 0);
        let mut recalled =
            if table.admit(&mut registers[..arity], &mut around) { Recalled::Missing } else { Recalled::Ignored };
        if let Recalled::Missing = recalled {
            let key = &registers[..arity];
            let row = table.young.get(key).or_else(|| table.old.get(key));
            if let Some(row) = row.filter(|row| around.guesses.still_stands(row[results + 1])) {
                for (register, &result) in registers.iter_mut().zip(&row[..results]) {
                    let copy = around.heap.share(result);
                    around.heap.assign(register, copy);
                }
                let saving = row[results].0 >> 1;
                let most = table.grant + MOST_SAVING + 2 * CALL_COST * table.remembered;
                (table.credit, recalled) = ((table.credit + saving - CALL_COST).min(most), Recalled::Found);
                self.saved += saving;
            } else {
                table.miss(key, around.steps);
                around.heap.assign(&mut registers[arity], Word::of(around.steps + self.saved));
            }
        }
        self.settle(index, was_on, around.heap);
        recalled
    }

    /// Does `Remember` on the function's registers.
    pub fn remember(&mut self, index: usize, registers: &mut [Word], mut around: Surroundings<'_>) {
        let table = &mut self.tables[index];
        let (key, above) = registers.split_at_mut(table.function.arity);
        let steps = (around.steps + self.saved - (above[0].0 >> 1)).min(MOST_SAVING);
        if table.credit > 0 {
            table.remember(key, &mut above[2..2 + table.function.results], steps, &mut around);
            self.settle(index, true, around.heap);
        } else if steps >= 2 * CALL_COST {
            table.samples.insert(around.heap, key, std::iter::empty());
            table.thin_samples(around.heap);
        }
    }

    /// Makes a table with no credit let go of its results, and rest.
    fn settle(&mut self, index: usize, was_on: bool, heap: &mut Heap) {
        let table = &mut self.tables[index];
        if table.credit <= 0 {
            if was_on {
                // They give no samples, since most are of calls too short to be worth remembering.
                [table.old.take(), table.young.take()]
                    .into_iter()
                    .flat_map(|it| it.words)
                    .for_each(|it| heap.release(it));
                (table.has_dropped, table.remembered) = (false, 0);
            }
            heap.cells[root::listening(index)] = Word::EMPTY;
            self.resting.push(index);
        }
    }

    /// At a poll, lets each table that is off see one more call.
    pub fn wake(&mut self, heap: &mut Heap) {
        self.resting.drain(..).for_each(|index| heap.cells[root::listening(index)] = Word::of(1));
    }

    fn rows(&self) -> impl Iterator<Item = &Rows> {
        self.tables.iter().flat_map(|table| [&table.young, &table.old, &table.samples])
    }

    pub fn words(&self) -> impl Iterator<Item = Word> {
        self.rows().flat_map(|rows| rows.words.iter().copied())
    }

    /// Without the nodes and large numbers, which are counted with the heap.
    pub fn bytes(&self) -> usize {
        self.rows().map(Rows::bytes).sum()
    }
}

impl Table {
    fn new(function: Memoised) -> Self {
        let rows = |rest: usize| Rows::new(function.arity, function.arity + rest);
        Table {
            function,
            young: rows(function.results + 2),
            old: rows(function.results + 2),
            samples: rows(1),
            has_dropped: false,
            keeps_all: false,
            credit: FIRST_GRANT,
            grant: FIRST_GRANT,
            remembered: 0,
            sampled_bytes: 0,
            too_few_bytes: 0,
        }
    }

    /// Interns the arguments, if it can afford to.
    fn admit(&mut self, key: &mut [Word], around: &mut Surroundings<'_>) -> bool {
        if self.credit > 0 {
            return self.pay_to_intern(key.iter_mut(), around);
        }
        // Each attempt that fails is followed by one twice as long, so a large argument gets its turn.
        let allowed = around.steps / STEPS_FOR_A_SAMPLED_BYTE - self.sampled_bytes;
        if allowed < 2 * self.too_few_bytes {
            return false;
        }
        let bytes = intern_all(key.iter_mut(), allowed, around);
        self.sampled_bytes += bytes;
        self.samples.weight += if bytes <= allowed { bytes as usize } else { 0 };
        self.too_few_bytes = if bytes <= allowed { 0 } else { bytes };
        bytes <= allowed
    }

    fn pay_to_intern<'w>(&mut self, words: impl Iterator<Item = &'w mut Word>, around: &mut Surroundings<'_>) -> bool {
        let bytes = intern_all(words, self.credit * BYTES_FOR_A_STEP, around);
        self.credit -= bytes / BYTES_FOR_A_STEP;
        self.young.weight += bytes as usize;
        self.credit > 0
    }

    /// A miss that meets a sample is a repeat that the table has failed to serve.
    fn miss(&mut self, key: &[Word], steps: i64) {
        if self.credit > 0 {
            self.keeps_all = self.keeps_all || self.has_dropped && self.samples.get(key).is_some();
        } else if 4 * self.grant <= steps / 4 && self.samples.get(key).is_some() {
            self.grant *= 2;
            self.credit = self.grant;
        }
    }

    /// Results are interned too, which tells how much they keep alive. A number's size is known without that.
    fn remember(&mut self, key: &[Word], results: &mut [Word], steps: i64, around: &mut Surroundings<'_>) {
        self.credit -= CALL_COST;
        let is_large: smallvec::SmallVec<[bool; 4]> =
            results.iter().map(|&it| around.heap.large(it).is_some()).collect();
        let trees = results.iter_mut().zip(&is_large).filter(|(_, is_large)| !**is_large).map(|(tree, _)| tree);
        if self.credit <= 0 || !self.pay_to_intern(trees, around) {
            return;
        }
        let heap = &mut *around.heap;
        if !self.keeps_all
            && self.young.len() >= LEAST_GENERATION
            && self.young.bytes() + self.young.weight > GENERATION_BYTES
        {
            self.has_dropped |= self.old.len() > 0;
            std::mem::replace(&mut self.old, self.young.take()).distil(
                heap,
                SAMPLES_OF_A_GENERATION,
                &mut self.samples,
            );
            self.thin_samples(heap);
        }
        let numbers = results.iter().zip(is_large).filter(|(_, is_large)| *is_large);
        self.young.weight += numbers.map(|(&number, _)| heap.own_bytes(number)).sum::<usize>();
        let stamp = if self.function.may_guess { around.guesses.stamp() } else { Word::EMPTY };
        self.young.insert(heap, key, results.iter().copied().chain([Word::of(steps), stamp]));
        self.remembered += 1;
    }

    fn thin_samples(&mut self, heap: &mut Heap) {
        if self.samples.len() > MOST_SAMPLES || self.samples.weight > MOST_SAMPLED_BYTES && self.samples.len() > 16 {
            let all = self.samples.take();
            let half = all.len().div_ceil(2);
            all.distil(heap, half, &mut self.samples);
        }
    }
}

/// Gives the bytes that it looked at, which are more than `most` if it gave up.
fn intern_all<'w>(words: impl Iterator<Item = &'w mut Word>, most: i64, around: &mut Surroundings<'_>) -> i64 {
    words.fold(0, |bytes, word| {
        let left = usize::try_from((most - bytes).max(0)).unwrap_or(usize::MAX);
        bytes + around.interned.intern(around.heap, word, left) as i64
    })
}
