//! The changes of mind of a run with continuations.

use hae_eval::{Journal, Value, fill};
use hae_extract::{Event, OpenFormula, Place, Program};
use hae_ide::describe::one_line;
use hae_kernel::Formula;
use hae_translate::Stand;
use serde_json::json;

use crate::Session;

/// One change, as the program told it.
#[derive(Clone, Copy)]
pub(super) struct Told<'j> {
    pub place: &'j Place,
    pub stand: Stand,
    shown: &'j OpenFormula,
    values: &'j [Value],
}

/// The same as text.
#[derive(Clone)]
pub struct Change {
    em: String,
    pub theorem: String,
    file: String,
    position: [u32; 2],
    pub formula: String,
    pub stand: Stand,
    pub asserted: String,
}

impl<'j> Told<'j> {
    pub fn all(journal: &'j Journal, program: &'j Program) -> impl Iterator<Item = Told<'j>> {
        journal.observations(program).filter_map(|(event, values)| match event {
            Event::ChangeOfMind(place, stand, Some(shown)) => Some(Told { place, stand: *stand, shown, values }),
            _ => None,
        })
    }

    /// The formula of the `em`, and what it now asserts, at the present values.
    pub fn formulas(self) -> [Formula; 2] {
        [0, 1].map(|position| fill(&self.shown.formula.parts()[position], self.values))
    }

    pub fn in_words(self, session: &Session) -> Change {
        let [formula, asserted] = self.formulas().map(|formula| session.print(&formula));
        let located = session.module.place(&self.place.theorem, self.place.mark).map(|(source, span)| {
            let position = source.position(span.start);
            (one_line(&source.text, span), source.name.clone(), [position.line, position.column])
        });
        let ((em, file, position), theorem) = (located.unwrap_or_default(), self.place.theorem.name().to_string());
        Change { em, theorem, file, position, formula, stand: self.stand, asserted }
    }
}

impl Change {
    pub const HEADINGS: [&str; 4] = ["em in", "formula", "side now taken", "why"];

    pub fn cells(&self) -> [String; 4] {
        let Change { theorem, position: [line, _], formula, stand, asserted, .. } = self;
        let (verdict, verb) =
            (if stand.affirms { "holds" } else { "fails" }, if stand.is_guess { "guesses" } else { "finds" });
        let side = format!("{}: it {verdict}", stand.side.choose(("left", "right")));
        [format!("{theorem}:{line}"), formula.clone(), side, format!("{verb} {asserted}")]
    }

    pub fn json(&self) -> serde_json::Value {
        json!({
            "em": self.em,
            "theorem": self.theorem,
            "file": self.file,
            "line": self.position[0],
            "column": self.position[1],
            "formula": self.formula,
            "side": self.stand.side.choose(("left", "right")),
            "holds": self.stand.affirms,
            "asserts": self.asserted,
            "is_guess": self.stand.is_guess,
        })
    }
}
