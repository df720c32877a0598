//! Adding one declaration to a checked file, at the cost of that declaration alone.

use std::sync::Arc;

use hae_syntax::tree::Keyword;
use hae_syntax::{Arena, Parser, Span};

use crate::appearance::deceptions;
use crate::diagnostic::{Failure, Mistake};
use crate::entry::Entry;
use crate::module::moved;
use crate::{Diagnostic, Module, Source};

/// What there is to say of the new declaration, at places in its own text.
pub struct Extension {
    pub diagnostics: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

impl Module {
    /// Appends `addition`, and takes it back unless `judge` accepts what comes of it.
    ///
    /// `None` if that cannot be done in place: the text is shared, or the addition is not one declaration.
    pub(crate) fn extend<E>(
        &mut self,
        addition: &Arc<Source>,
        judge: impl FnOnce(Extension) -> Result<(), E>,
    ) -> Option<Result<(), E>> {
        let (arena, nesting, length) = (Arena::new(), self.options.max_nesting, self.source().text.len());
        let mut parser = Parser::new(&addition.text, nesting);
        let parsed = parser.next_declaration(&arena).filter(|_| parser.next_declaration(&arena).is_none())?;
        let mut entry = Some(Entry::of(&parsed.declaration)).filter(|it| it.keyword != Some(Keyword::Import))?;
        let line_end = if length == 0 || self.source().text.ends_with('\n') { "" } else { "\n" };
        let start = u32::try_from(length + line_end.len() + addition.text.len()).ok()? - addition.text.len() as u32;
        self.edit_text(|text| text.extend([line_end, &addition.text]))?;

        let (forth, back) = (|span| moved(span, 0, start), |span| moved(span, start, 0));
        (entry.span, entry.documentation) = (forth(entry.span), entry.documentation.map(forth));
        entry.names.iter_mut().for_each(|(_, span)| *span = forth(*span));
        self.add(entry, None);
        let extension = match parsed.error.and_then(|error| Failure::from(error).into_mistake(Span::default())) {
            Some(mistake) => {
                Extension { diagnostics: vec![mistake.in_source(addition, |span| span)], warnings: vec![] }
            }
            None => {
                let place = |mistake: &Mistake| {
                    let related = mistake.related.clone().filter(|(span, _)| span.start >= start);
                    Mistake { related, ..mistake.clone() }.in_source(addition, back)
                };
                let outcome = self.outcome(self.entries.len() - 1);
                let in_text = deceptions(&addition.text).into_iter().filter_map(|it| it.into_mistake(Span::default()));
                let in_text = in_text.map(|warning| warning.in_source(addition, |span| span));
                let warnings = in_text.chain(outcome.warnings.iter().map(place)).collect();
                Extension { diagnostics: outcome.mistakes.iter().map(place).collect(), warnings }
            }
        };
        Some(judge(extension).inspect_err(|_| {
            self.remove_last_entry();
            self.edit_text(|text| text.truncate(length));
        }))
    }
}
