//! Decides what to compile, and when.
//!
//! Routines are compiled together, as a region, so that a call between them is a jump. A region is made only once the
//! interpreter has spent about as long in its new routines as compiling it will take. So a short run compiles nothing, and
//! a long one never spends much more on compiling than it has on interpreting.

use std::cmp::Reverse;

use hae_bytecode::{Address, Code, Word};

use crate::entry::{Entry, Position, Registers};
use crate::region::{IS_AVAILABLE, Region};

/// What compiling costs, in steps of the interpreter: to start with, and for each instruction.
const STEPS_FOR_A_REGION: u64 = 60_000;
const STEPS_FOR_AN_INSTRUCTION: u64 = 3_000;
/// The size of a region. Cranelift's time grows faster than its input.
const MOST_INSTRUCTIONS: u64 = 2_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Policy {
    Never,
    WhenHot,
    /// Every routine that can be, before the first call.
    AtOnce,
}

pub struct Tiers {
    /// For each address, how often the interpreter has stepped to it, or else the complement of its index in `entries`.
    pub visits: Vec<i32>,
    /// Each with its region, and its number there.
    entries: Vec<(Entry, usize, usize)>,
    regions: Vec<Region>,
    /// The routines that could be compiled, and have not been.
    waiting: Vec<usize>,
    /// Those of the latest region. The next takes them in too, if it has room.
    latest: Vec<usize>,
    next_review: u64,
}

impl Tiers {
    /// `constants` are the code's, as words.
    pub fn new(code: &Code, constants: &[Word], policy: Policy) -> Self {
        let fits = |&routine: &usize| {
            code.routines[routine].registers < Registers::BITS && length(code, routine) <= MOST_INSTRUCTIONS
        };
        let count = if IS_AVAILABLE && policy != Policy::Never { code.routines.len() } else { 0 };
        let (visits, waiting) = (vec![0; code.instructions.len()], (0..count).filter(fits).collect());
        let (entries, regions, latest) = Default::default();
        let mut tiers = Tiers { visits, entries, regions, waiting, latest, next_review: STEPS_FOR_A_REGION };
        while policy == Policy::AtOnce && !tiers.waiting.is_empty() {
            let mut total = 0;
            let has_room = |routine: &&usize| {
                total += length(code, **routine);
                total <= MOST_INSTRUCTIONS
            };
            tiers.compile(code, constants, tiers.waiting.iter().take_while(has_room).copied().collect());
        }
        tiers
    }

    pub fn has_compiled(&self) -> bool {
        !self.regions.is_empty()
    }

    /// Compiles what has paid for it, after so many steps in all.
    pub fn review(&mut self, code: &Code, constants: &[Word], steps: u64) {
        if steps < self.next_review || self.waiting.is_empty() {
            return;
        }
        self.next_review = steps + (4 * code.instructions.len() as u64).max(STEPS_FOR_A_REGION / 4);
        let heat = |routine: usize| -> u64 {
            code.routines[routine].addresses.clone().map(|address| self.visits[address as usize] as u64).sum()
        };
        let mut warm: Vec<_> = self.waiting.iter().map(|&it| (it, heat(it))).filter(|&(_, heat)| heat > 1).collect();
        warm.sort_by_key(|&(routine, heat)| Reverse(heat / length(code, routine)));

        let mut total: u64 = self.latest.iter().map(|&routine| length(code, routine)).sum();
        let first = warm.first().map_or(0, |&(routine, _)| length(code, routine));
        if total > MOST_INSTRUCTIONS / 4 || total + first > MOST_INSTRUCTIONS {
            (total, self.latest) = (0, Vec::new());
        }
        let (mut paid, mut affordable) = (0, 0);
        for (count, &(routine, heat)) in (1..).zip(&warm) {
            (total, paid) = (total + length(code, routine), paid + heat);
            if total <= MOST_INSTRUCTIONS && paid >= STEPS_FOR_A_REGION + STEPS_FOR_AN_INSTRUCTION * total {
                affordable = count;
            }
        }
        if affordable > 0 {
            let members = self.latest.iter().copied().chain(warm[..affordable].iter().map(|&(routine, _)| routine));
            self.compile(code, constants, members.collect());
        }
    }

    /// If the system refuses, as one may that forbids new code, the interpreter goes on alone.
    fn compile(&mut self, code: &Code, constants: &[Word], mut members: Vec<usize>) {
        members.sort_unstable();
        let Some((region, entries)) = Region::compile(code, constants, &members) else { return self.waiting.clear() };
        for (number, entry) in entries.into_iter().enumerate() {
            self.visits[entry.address as usize] = !(self.entries.len() as i32);
            self.entries.push((entry, self.regions.len(), number));
        }
        self.regions.push(region);
        self.waiting.retain(|routine| members.binary_search(routine).is_err());
        self.latest = members;
    }

    #[inline]
    pub fn entry(&self, address: Address) -> Option<Entry> {
        let index = usize::try_from(!self.visits[address as usize]).ok()?;
        Some(self.entries[index].0)
    }

    /// Runs native code from an [entry](Self::entry) whose litter is gone, up to an instruction that the interpreter must
    /// run. The heap and the stack must be those that the interpreter has made by running the same code.
    #[inline]
    pub fn run(&mut self, heap: &mut [Word], stack: &mut [Word], from: Position) -> Position {
        let (_, region, number) = self.entries[!self.visits[from.counter as usize] as usize];
        let reached = self.regions[region].run(number, heap, stack, from);
        // This is how a closure warms up that only native code applies.
        let visits = &mut self.visits[reached.counter as usize];
        *visits = visits.saturating_add(i32::from(*visits >= 0));
        reached
    }
}

fn length(code: &Code, routine: usize) -> u64 {
    code.routines[routine].addresses.len() as u64
}
