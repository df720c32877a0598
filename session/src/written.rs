//! A theorem as a `.hae` file that checks by itself.

use hae_elab::{Checker, NoFiles, Source};
use hae_kernel::Theorem;
use hae_notation::{Draft, SourceError, Spelling};

use crate::Session;

/// A longer file is not for reading, so it is not worth checking for the sake of its spelling.
const MOST_TRIED_BYTES: usize = 4 << 20;

impl Session<'_> {
    /// It has the user's patterns and mutual definitions if it checks with those, and gets no more warnings.
    pub(crate) fn source_of(&self, theorem: &Theorem, max_size: usize) -> Result<String, SourceError> {
        let draft = Draft::of(theorem)?;
        let exact = draft.source(Spelling::Exact, max_size)?;
        if exact.len() > MOST_TRIED_BYTES {
            return Ok(exact);
        }
        let natural = draft.source(Spelling::Natural, max_size.min(MOST_TRIED_BYTES)).ok();
        let is_as_good = |natural: &String| match self.warnings_of(natural) {
            Some(count) => count == 0 || self.warnings_of(&exact).is_none_or(|others| count <= others),
            None => false,
        };
        Ok(natural.filter(|natural| *natural != exact && is_as_good(natural)).unwrap_or(exact))
    }

    /// How many warnings a text gets, if it checks.
    fn warnings_of(&self, text: &str) -> Option<usize> {
        let check = || Checker::new(self.limits.of_checker()).check(Source::new("written.hae", text), &NoFiles);
        let module = self.host.watch(|| "checking the written file".to_owned(), check);
        module.diagnostics().is_empty().then(|| module.warnings().len())
    }
}
