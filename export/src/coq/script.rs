//! Proof scripts. A proof is a term with a hole wherever it goes under a binder, and each hole is the next goal.
//!
//! One whole term would say the same. But Coq infers implicit arguments under `fun` at a cost that grows with every
//! enclosing binder, and after `intros` it does not.

use std::mem;

use super::code::{Code, code};
use super::writer::Writer;

/// The scripts of the holes made so far in some enclosing term, from left to right.
pub struct Holes(Vec<Code>);

impl Writer {
    /// Starts a term of its own, which [`Self::hole`] or [`Self::script`] ends.
    pub fn begin(&mut self) -> Holes {
        Holes(mem::take(&mut self.scope.holes))
    }

    /// A hole for `fun names => term`.
    pub fn hole(&mut self, outer: Holes, names: impl IntoIterator<Item = Code>, term: Code) -> Code {
        let names: Vec<Code> = names.into_iter().collect();
        let introduction =
            if names.is_empty() { "\n  ".into() } else { code!("\n  intros", Code::spaced(names), ". ") };
        let script = code!(introduction, self.script(outer, term));
        self.scope.holes.push(script);
        HOLE.into()
    }

    /// The commands that prove the goal by `term`, and then fill its holes.
    pub fn script(&mut self, outer: Holes, term: Code) -> Code {
        let holes = mem::replace(&mut self.scope.holes, outer.0);
        match holes.len() {
            0 => code!("exact ", term, "."),
            _ if term.is(HOLE) => Code::concat(holes),
            _ => code!("simple refine ", term, ".", Code::concat(holes)),
        }
    }
}

const HOLE: &str = "_";
