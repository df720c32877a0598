//! The remembered results of recursive functions. A table is on only while it earns its keep.
//!
//! It has a credit, in steps. Each call that it handles costs some, and each hit earns the steps that the call took the
//! first time. When the credit runs out the table is switched off, and then sees one call after each poll. It keeps the
//! arguments of the long ones as samples. Where calls repeat, so do samples, and that switches it on again, with a quarter
//! of the run's steps as its credit, once that is twice the last grant. So a function whose calls never repeat pays
//! little, and one with few distinct calls ends up with a grant that covers them all.
//!
//! A recurrence such as Fibonacci's looks back only a little way, and keeping all its results would take quadratic
//! memory. So old results are dropped, a generation at a time, until a sample of them is asked for; then all are kept.

mod keys;
mod rows;

use hae_bytecode::layout::root;
use hae_bytecode::{Memoised, Word};

use self::keys::Keys;
use self::rows::Rows;
use super::guesses::Guesses;
use super::heap::Heap;
use super::interned::{Interned, is_settled};

/// What it costs to handle a call, in steps.
const CALL_COST: i64 = 32;
/// What a call costs before it ends. It is little, since a recurrence goes all the way down before its first hit.
const WAITING_COST: i64 = 2;
/// So many are interned in the time of a step.
const BYTES_FOR_A_STEP: i64 = 2;
const FIRST_GRANT: i64 = 1 << 18;
/// No hit counts for more, since the true saving can be exponential.
const MOST_SAVING: i64 = 1 << 28;
/// Besides its credit, a table may intern one byte for so many steps of the run.
const STEPS_FOR_A_BYTE_WHEN_ON: i64 = 3;
const STEPS_FOR_A_BYTE_WHEN_OFF: i64 = 16;
/// What is not interned is not measured either. It is taken to be as large as its steps could have built.
const BYTES_OF_A_STEP: i64 = 32;

const GENERATION_BYTES: u64 = 4 << 20;
const LEAST_GENERATION: usize = 8;
const SAMPLES_OF_A_GENERATION: usize = 256;
const MOST_SAMPLES: usize = 4096;
const MOST_SAMPLED_BYTES: u64 = 1 << 20;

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
    /// What it has paid since it was switched on. It may save up twice that.
    spent: i64,
    keys: Keys,
    /// The bytes that the young results keep alive.
    result_weight: u64,
    /// The steps of the run at the latest call that it was told the end of.
    latest_end: i64,
}

impl Memo {
    pub fn new(functions: &[Memoised]) -> Self {
        Memo { tables: functions.iter().copied().map(Table::new).collect(), resting: Vec::new(), saved: 0 }
    }

    /// Does `Recall` on the function's registers, for a table that is listening. Says whether it had the results.
    pub fn recall(&mut self, index: usize, registers: &mut [Word], mut around: Surroundings<'_>) -> bool {
        let table = &mut self.tables[index];
        let (Memoised { arity, results, .. }, was_on) = (table.function, table.credit > 0);
        table.make_key(&mut registers[..arity], &mut around);
        let key = &registers[..arity];
        let row = table.young.get(key).or_else(|| table.old.get(key));
        let row = row.filter(|row| around.guesses.still_stands(row[results + 1]));
        let is_found = row.is_some();
        if let Some(row) = row {
            for (register, &result) in registers.iter_mut().zip(&row[..results]) {
                let copy = around.heap.share(result);
                around.heap.assign(register, copy);
            }
            let saving = row[results].0 >> 1;
            table.credit = (table.credit + saving - CALL_COST).min(4 * table.grant + 2 * table.spent);
            self.saved += saving;
        } else {
            table.miss(key, around.steps);
            around.heap.assign(&mut registers[arity], Word::of(around.steps + self.saved));
        }
        self.settle(index, was_on, around.heap);
        is_found
    }

    /// Does `Remember` on the function's registers.
    pub fn remember(&mut self, index: usize, registers: &[Word], mut around: Surroundings<'_>) {
        let table = &mut self.tables[index];
        let (key, above) = registers.split_at(table.function.arity);
        let steps = (around.steps + self.saved - (above[0].0 >> 1)).min(MOST_SAVING);
        let built = ((around.steps - std::mem::replace(&mut table.latest_end, around.steps)) * BYTES_OF_A_STEP) as u64;
        let is_interned = key.iter().all(|&word| is_settled(around.heap, word));
        let key_weight = if is_interned { 0 } else { built };
        if table.credit > 0 {
            table.remember(key, &above[2..2 + table.function.results], steps, [key_weight, built], &mut around);
            self.settle(index, true, around.heap);
        } else if is_interned && steps >= 2 * CALL_COST {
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
                (table.has_dropped, table.spent, table.result_weight) = (false, 0, 0);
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
            spent: 0,
            keys: Keys::new(function.arity),
            result_weight: 0,
            latest_end: 0,
        }
    }

    /// It spends at most half its credit, so that a large argument does not switch it off.
    fn make_key(&mut self, key: &mut [Word], around: &mut Surroundings<'_>) {
        let is_on = self.credit > 0;
        self.keys.earn(around.steps, if is_on { STEPS_FOR_A_BYTE_WHEN_ON } else { STEPS_FOR_A_BYTE_WHEN_OFF });
        let offered = self.credit.max(0) / 2 * BYTES_FOR_A_STEP;
        let bytes = self.keys.intern(key, offered, around.heap, around.interned);
        self.credit -= bytes.min(offered) / BYTES_FOR_A_STEP;
        self.spent += bytes / BYTES_FOR_A_STEP;
        (if is_on { &mut self.young } else { &mut self.samples }).weight += bytes as u64;
    }

    /// A miss that meets a sample is a repeat that the table has failed to serve.
    fn miss(&mut self, key: &[Word], steps: i64) {
        if self.credit > 0 {
            (self.credit, self.spent) = (self.credit - WAITING_COST, self.spent + WAITING_COST);
            self.keeps_all = self.keeps_all || self.has_dropped && self.samples.get(key).is_some();
        } else if 2 * self.grant <= steps / 4 && self.samples.get(key).is_some() {
            self.grant = steps / 4;
            self.credit = self.grant;
        }
    }

    /// `built` is the most that the results can keep alive, unless they are numbers, whose size is known.
    fn remember(
        &mut self,
        key: &[Word],
        results: &[Word],
        steps: i64,
        [key_weight, built]: [u64; 2],
        around: &mut Surroundings<'_>,
    ) {
        (self.credit, self.spent) = (self.credit - CALL_COST, self.spent + CALL_COST);
        let (heap, bytes) = (&mut *around.heap, self.young.bytes() as u64 + self.young.weight + self.result_weight);
        if !self.keeps_all && self.young.len() >= LEAST_GENERATION && bytes > GENERATION_BYTES {
            (self.has_dropped, self.result_weight) = (self.has_dropped || self.old.len() > 0, 0);
            let dropped = std::mem::replace(&mut self.old, self.young.take());
            dropped.distil(heap, SAMPLES_OF_A_GENERATION, &mut self.samples);
            self.thin_samples(heap);
        }
        let weight = |&result: &Word| if heap.large(result).is_some() { heap.own_bytes(result) as u64 } else { built };
        self.result_weight += results.iter().filter(|it| !it.is_small()).map(weight).sum::<u64>();
        self.young.weight += key_weight;
        let stamp = if self.function.may_guess { around.guesses.stamp() } else { Word::EMPTY };
        self.young.insert(heap, key, results.iter().copied().chain([Word::of(steps), stamp]));
    }

    fn thin_samples(&mut self, heap: &mut Heap) {
        if self.samples.len() > MOST_SAMPLES || self.samples.weight > MOST_SAMPLED_BYTES && self.samples.len() > 16 {
            let all = self.samples.take();
            let half = all.len().div_ceil(2);
            all.distil(heap, half, &mut self.samples);
        }
    }
}
