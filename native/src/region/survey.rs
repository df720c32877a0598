//! What must be known of a region's routines before any is translated.

use std::collections::BTreeMap;

use hae_bytecode::{Access, Address, Code, Instruction, Routine};

use crate::entry::{Entry, Registers};

pub struct Survey<'c> {
    pub routines: Vec<&'c Routine>,
    /// For each routine, the registers that are live before each of its instructions.
    live: Vec<Vec<Registers>>,
    /// The addresses in the region that a call may lead to, with the number of arguments.
    pub callees: BTreeMap<Address, u32>,
    pub entries: Vec<Entry>,
    /// A routine returns to the callers of those in its family, which tail calls join. The last is that of the closures.
    families: Vec<usize>,
}

/// The first `count` registers.
pub fn first(count: u32) -> Registers {
    (1 << count) - 1
}

pub fn each(registers: Registers) -> impl Iterator<Item = u32> {
    (0..Registers::BITS - registers.leading_zeros()).filter(move |register| registers >> register & 1 == 1)
}

impl<'c> Survey<'c> {
    /// The members are in order, and each has fewer registers than a set can hold.
    pub fn of(code: &'c Code, members: &[usize]) -> Self {
        let routines: Vec<_> = members.iter().map(|&member| &code.routines[member]).collect();
        let mut survey = Survey {
            live: routines.iter().map(|routine| liveness(code, routine)).collect(),
            callees: routines.iter().map(|routine| (routine.addresses.start, routine.parameters)).collect(),
            entries: Vec::new(),
            families: (0..=routines.len()).collect(),
            routines,
        };
        // For each place that the interpreter may hand over at, how many registers may hold a reference there.
        let mut arrivals = BTreeMap::new();
        for routine in survey.routines.clone() {
            let start = Some(routine.addresses.start);
            if routine.is_closure {
                survey.join(start, None);
            }
            for address in routine.addresses.clone() {
                let instruction = code.instructions[address as usize];
                match instruction {
                    Instruction::Call { results, kept, .. } | Instruction::Apply { results, kept, .. }
                        if !matches!(code.instructions[address as usize + 1], Instruction::Remember { .. }) =>
                    {
                        arrivals.insert(address + 1, kept + 1 + results);
                    }
                    Instruction::Next { target, .. } => _ = arrivals.insert(target, routine.registers),
                    Instruction::TailCall { target, .. } if survey.member(target).is_some() => {
                        survey.join(start, Some(target));
                    }
                    Instruction::TailApply { .. } => survey.join(start, None),
                    _ => {}
                }
                if let Instruction::Call { target, arity, .. } | Instruction::TailCall { target, arity, .. } =
                    instruction
                    && routine.addresses.contains(&target)
                {
                    survey.callees.insert(target, arity);
                }
            }
        }
        arrivals.extend(&survey.callees);
        let entry = |(address, size)| Entry { address, litter: first(size) & !survey.live(address) };
        survey.entries = arrivals.into_iter().map(entry).collect();
        survey
    }

    pub fn live(&self, address: Address) -> Registers {
        let at = |member: usize| self.live[member][(address - self.routines[member].addresses.start) as usize];
        self.member(address).map_or(0, at)
    }

    /// Of the routine that holds this address, or else of the closures.
    pub fn family(&self, address: Option<Address>) -> usize {
        self.families[address.and_then(|address| self.member(address)).unwrap_or(self.routines.len())]
    }

    fn join(&mut self, one: Option<Address>, other: Option<Address>) {
        let (one, other) = (self.family(one), self.family(other));
        self.families.iter_mut().filter(|family| **family == one).for_each(|family| *family = other);
    }

    fn member(&self, address: Address) -> Option<usize> {
        let position = self.routines.partition_point(|routine| routine.addresses.end <= address);
        self.routines.get(position).filter(|routine| routine.addresses.contains(&address)).map(|_| position)
    }
}

/// What the interpreter may read, since it can take over anywhere.
fn liveness(code: &Code, routine: &Routine) -> Vec<Registers> {
    let (mut live, start) = (vec![0; routine.addresses.len()], routine.addresses.start);
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for address in routine.addresses.clone().rev() {
            let after = code.successors(address).filter_map(|next| live.get((next - start) as usize));
            let (mut read, mut kept): (Registers, Registers) = (0, after.fold(0, |all, live| all | live));
            code.each_access(code.instructions[address as usize], |access, register| match access {
                Access::Read => read |= 1 << register,
                Access::Write => kept &= !(1 << register),
            });
            is_settled &= std::mem::replace(&mut live[(address - start) as usize], read | kept) == read | kept;
        }
    }
    live
}
