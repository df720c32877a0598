//! The two forms in which every result is told.

use hae_kernel::Side;
use serde_json::Value;

pub trait Describe {
    /// For programs. A field that has been released stays.
    fn json(&self) -> Value;

    /// For people.
    fn text(&self) -> String;
}

pub(crate) fn side_names(choices: &[Side]) -> Vec<&'static str> {
    choices.iter().map(|side| side.choose(("left", "right"))).collect()
}
