//! Getting values to where they are wanted.

use hae_optimise::Atom;
use hashbrown::{HashMap, HashSet};

use super::Compiler;
use crate::{Instruction, Register, Source};

impl Compiler<'_> {
    pub fn source(&mut self, atom: &Atom) -> Source {
        match atom {
            Atom::Variable(variable) => Source::Copy(self.fill(*variable)),
            Atom::Nat(number) | Atom::Int(number) => {
                self.code.constants.push(number.clone());
                Source::Constant(self.code.constants.len() as u32 - 1)
            }
        }
    }

    /// To be fetched from left to right: the last use of each dying variable takes its value.
    pub fn sources(&mut self, atoms: &[Atom]) -> Vec<Source> {
        atoms.iter().filter_map(Atom::variable).for_each(|variable| _ = self.fill(variable));
        let mut taken = HashSet::new();
        let source = |atom: &Atom| match atom.variable() {
            Some(dying) if !self.registers.is_live(dying) && taken.insert(dying) => {
                self.give_away(dying);
                Source::Take(self.registers.home(dying))
            }
            _ => self.source(atom),
        };
        let mut sources: Vec<Source> = atoms.iter().rev().map(source).collect();
        sources.reverse();
        sources
    }

    /// A register that holds the atom during the present statement.
    pub fn register(&mut self, atom: &Atom) -> Register {
        let source = self.source(atom);
        source.register().unwrap_or_else(|| {
            let temporary = self.registers.temporary();
            self.load(temporary, source);
            temporary
        })
    }

    pub fn load(&mut self, to: Register, source: Source) {
        self.emit(match source {
            Source::Copy(from) | Source::Take(from) if from == to => return,
            Source::Copy(from) => Instruction::Copy { to, from },
            Source::Take(from) => Instruction::Move { to, from },
            Source::Constant(index) => match i32::try_from(&self.code.constants[index as usize]) {
                Ok(value) => Instruction::Small { to, value },
                Err(_) => Instruction::Constant { to, index },
            },
            Source::Hole => Instruction::Small { to, value: 0 },
        });
    }

    /// Fills the targets as if all at once. A target is written only when nothing is left to read from it.
    pub fn move_all(&mut self, sources: &[Source], targets: &[Register]) {
        self.registers.widen(targets.iter().max().map_or(0, |last| last + 1));
        let mut pending: HashMap<Register, Source> = HashMap::new();
        let mut readers: HashMap<Register, usize> = HashMap::new();
        let mut dying: HashSet<Register> = HashSet::new();
        for (&source, &target) in sources.iter().zip(targets) {
            pending.extend((source.register() != Some(target)).then_some((target, source)));
            // A value that stays where it is counts as a reader that never finishes, so it is not taken.
            source.register().inspect(|&from| *readers.entry(from).or_default() += 1);
            dying.extend(if let Source::Take(from) = source { Some(from) } else { None });
        }

        for &start in targets.iter().filter(|target| !readers.contains_key(*target)).collect::<Vec<_>>() {
            let mut target = start;
            while let Some(source) = pending.remove(&target) {
                let Some(from) = source.register() else {
                    self.load(target, source);
                    break;
                };
                let left = *readers.entry(from).and_modify(|count| *count -= 1).or_default();
                self.load(
                    target,
                    if left == 0 && dying.contains(&from) { Source::Take(from) } else { Source::Copy(from) },
                );
                if left > 0 {
                    break;
                }
                target = from;
            }
        }

        // Only cycles are left. Each is opened by putting one value aside.
        if pending.is_empty() {
            return;
        }
        let written: HashSet<_> = targets.iter().copied().collect();
        let aside = self.registers.unused(|register| readers.contains_key(&register) || written.contains(&register));
        for &start in targets {
            if pending.contains_key(&start) {
                self.registers.widen(aside + 1);
                self.load(aside, Source::Take(start));
                let mut target = start;
                while let Some(from) = pending.remove(&target).and_then(Source::register) {
                    self.load(target, Source::Take(if from == start { aside } else { from }));
                    target = from;
                }
            }
        }
    }
}
