//! From a name to its declaration, and back to its uses.

use std::sync::Arc;

use hae_elab::{Module, Reference, Source};
use hae_syntax::{Lexer, Span, normalize_name};

use crate::project::{Places, Project};
use crate::run_lines;

/// Where the name or the import at `offset` leads.
pub fn definition(module: &Module, offset: u32) -> Option<(Arc<Source>, Span)> {
    module.reference_at(offset).map(|reference| (reference.source, reference.target)).or_else(|| {
        let (_, import) = module.placed_imports().find(|(span, _)| span.touches(offset))?;
        Some((import.source().clone(), Span::default()))
    })
}

/// The uses of a name in all files, without its declaration.
pub fn uses(project: &mut dyn Project, module: &Arc<Module>, wanted: &Reference) -> Result<Vec<Places>, String> {
    let in_file = |file: Arc<Module>| {
        let mut places = occurrences(&file.references(), wanted);
        places.retain(|&place| place != wanted.target || file.source().identity != wanted.source.identity);
        (file.source().clone(), places)
    };
    Ok(concerned(project, module, wanted, &[&name_of(wanted)])?.into_iter().map(in_file).collect())
}

/// Each place in this file of the name at `offset`.
pub fn highlights(module: &Module, offset: u32) -> Option<Vec<Span>> {
    module.reference_at(offset).map(|wanted| occurrences(&module.references(), &wanted))
}

/// The places of the references that lead where `wanted` does.
pub(crate) fn occurrences(references: &[Reference], wanted: &Reference) -> Vec<Span> {
    let is_same = |it: &&Reference| it.target == wanted.target && it.source.identity == wanted.source.identity;
    references.iter().filter(is_same).map(|reference| reference.span).collect()
}

/// The name as it is compared.
pub(crate) fn name_of(reference: &Reference) -> String {
    normalize_name(&reference.source.text[reference.target.range()]).into_owned()
}

/// The files that have one of these names in them, and that are or import the file to which `wanted` leads.
pub(crate) fn concerned(
    project: &mut dyn Project,
    module: &Arc<Module>,
    wanted: &Reference,
    names: &[&str],
) -> Result<Vec<Arc<Module>>, String> {
    if module.referent(wanted).is_none() {
        return Ok(vec![module.clone()]);
    }
    let mut files = Vec::new();
    let runs_with = |text| run_lines::arguments(text).iter().flatten().any(|it| names.contains(&&*it.name));
    let sources = project.files_around(module);
    for source in sources.iter().filter(|source| mentions(&source.text, names) || runs_with(&source.text)) {
        let file = project.check(source)?;
        let sees = file.modules().iter().any(|module| module.source().identity == wanted.source.identity);
        files.extend(sees.then_some(file));
    }
    Ok(files)
}

pub(crate) fn mentions(text: &str, names: &[&str]) -> bool {
    Lexer::new(text).any(|token| token.kind.is_name() && names.contains(&&*normalize_name(&text[token.span.range()])))
}
