//! What can be said of a parameter that a run has learned.

use serde_json::{Value, json};

use super::Run;
use crate::{Describe, Failure};

/// Of the points that the text shows.
const MOST_SHOWN: usize = 20;

pub struct LearnedFunction {
    name: String,
    /// The claim that the witnesses have withstood.
    claim: String,
    points: Vec<(Vec<String>, String)>,
    elsewhere: String,
}

impl Run<'_> {
    pub(super) fn learned_function(&self) -> Result<Option<LearnedFunction>, Failure> {
        let (Some(learned), session) = (&self.call.learned, &self.call.session) else { return Ok(None) };
        let show = |value| session.show_value(value, &self.control);
        let (all, mut points) = (self.learned_points(), Vec::new());
        for (point, value) in &all {
            points.push((point.iter().map(show).collect::<Result<_, _>>()?, show(value)?));
        }
        let (name, elsewhere) =
            (learned.function.name().to_string(), session.print(&learned.function.result().default_value()));
        Ok(Some(LearnedFunction { name, claim: self.call.show(&learned.answer), points, elsewhere }))
    }
}

impl Describe for LearnedFunction {
    fn json(&self) -> Value {
        let points = self.points.iter().map(|(arguments, value)| json!({ "arguments": arguments, "value": value }));
        json!({ "name": self.name, "claim": self.claim, "points": points.collect::<Value>(), "elsewhere": self.elsewhere })
    }

    fn text(&self) -> String {
        let LearnedFunction { name, claim, points, elsewhere } = self;
        let shown =
            points.iter().take(MOST_SHOWN).map(|(point, value)| format!("{name}({}) = {value}, ", point.join(", ")));
        let function = match points.len() {
            0 => format!("{name} is still {elsewhere} everywhere"),
            1..=MOST_SHOWN => format!("{}and {elsewhere} elsewhere", shown.collect::<String>()),
            count => {
                format!("{}and {} more points, which `--json` lists", shown.collect::<String>(), count - MOST_SHOWN)
            }
        };
        format!("claimed: {claim}\nlearned: {function}\n")
    }
}
