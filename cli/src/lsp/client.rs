//! What the editor can do, by what it said in `initialize`.

use std::sync::Arc;

use serde_json::Value;

use super::protocol::Initialize;

#[derive(Clone, Default)]
pub struct Client(pub Arc<Initialize>);

impl Client {
    /// A capability, by a path such as `/workspace/applyEdit`.
    fn capability(&self, path: &str) -> Option<&Value> {
        self.0.capabilities.as_ref()?.pointer(path).filter(|value| !value.is_null())
    }

    pub fn supports(&self, path: &str) -> bool {
        self.capability(path).is_some_and(|value| *value != false)
    }

    /// For what is sent unless the editor describes the `feature` and leaves this `part` of it out.
    pub fn tolerates(&self, feature: &str, part: &str) -> bool {
        !self.supports(feature) || self.supports(&format!("{feature}/{part}"))
    }

    /// Whether Markdown comes before plain text in this list of formats, if there is a list.
    pub fn prefers_markdown(&self, path: &str) -> Option<bool> {
        let known = |format: &&Value| *format == "markdown" || *format == "plaintext";
        Some(self.capability(path)?.as_array()?.iter().find(known).is_some_and(|format| format == "markdown"))
    }

    /// An editor that lists no kinds of symbols or of completions knows only the first 18.
    pub fn kind(&self, list: &str, wanted: u8, older: u8) -> u8 {
        if wanted <= 18 || self.supports(list) { wanted } else { older }
    }

    /// One of the `initializationOptions`.
    pub fn wants(&self, option: &str) -> bool {
        self.0.initialization_options.as_ref().is_some_and(|options| options[option] == true)
    }
}
