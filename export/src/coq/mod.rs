//! Coq files: a second check of a file's proofs, and certificates of extracted programs.
//!
//! Both are driven by the kernel's derivations, and leave Coq no search. The text under `prelude/` holds the lemmas
//! that the generated proofs are made of.

mod arithmetic;
mod certificate;
mod code;
mod congruence;
mod conversion;
mod data;
mod definition;
mod error;
mod evaluation;
mod expression;
mod guide;
mod instances;
mod laws;
mod matching;
mod names;
mod opposites;
mod proof;
mod script;
mod sequent;
mod writer;

use hae_kernel::{DataType, Definition, Theorem};

pub use certificate::certify;
use code::{Code, code};
pub use error::Error;
use error::Result;
use writer::Writer;
pub use writer::{DEFAULT_MAX_SIZE, Options};

/// A declaration of the source, with its documentation.
pub struct Declaration {
    pub item: Item,
    pub documentation: Option<String>,
}

pub enum Item {
    Data(DataType),
    Definition(Definition),
    Theorem(Theorem),
}

const PRELUDE: [&str; 6] = [
    include_str!("prelude/header.v"),
    include_str!("prelude/terms.v"),
    include_str!("prelude/deciders.v"),
    include_str!("prelude/conversion.v"),
    include_str!("prelude/laws.v"),
    include_str!("prelude/arithmetic.v"),
];

/// A Coq file with these declarations and all that they rest on.
pub fn export(declarations: &[Declaration], options: Options) -> Result<String> {
    let ((mut writer, items), mut theorems) = (introduce(declarations, options), Vec::new());
    for item in &items {
        match item {
            Item::Data(data) => drop(writer.data(data)?),
            Item::Definition(definition) => drop(writer.definition(definition)?),
            Item::Theorem(theorem) => theorems.push(code!("  let _ := @", writer.theorem(theorem)?, " in\n")),
        }
    }
    let summary =
        code!("Definition all'theorems :=\n", Code::concat(theorems), "  tt.\nPrint Assumptions all'theorems.");
    Ok(assemble(
        guide::of_export(),
        &[include_str!("prelude/deduction.v")],
        writer.finish().into_iter().chain([summary]),
    ))
}

/// A writer in which the source's own declarations have the first choice of names, and the items to write for them.
fn introduce(declarations: &[Declaration], options: Options) -> (Writer, Vec<Item>) {
    let (mut writer, items) = (Writer::new(options), instances::at_common_sorts(declarations));
    for (item, Declaration { documentation, .. }) in items.iter().zip(declarations) {
        let identity = match item {
            Item::Data(data) => data.identity(),
            Item::Definition(definition) => definition.identity(),
            Item::Theorem(theorem) => theorem.identity(),
        };
        writer.listed.insert(identity);
        writer.documentation.extend(documentation.clone().map(|text| (identity, text)));
        match item {
            Item::Data(data) => _ = writer.data_names(data),
            Item::Definition(definition) => _ = writer.definition_name(definition),
            Item::Theorem(theorem) => _ = writer.theorem_name(theorem),
        }
    }
    (writer, items)
}

fn assemble(guide: Code, preludes: &[&'static str], declarations: impl IntoIterator<Item = Code>) -> String {
    let prelude = Code::join("\n", PRELUDE.iter().chain(preludes).map(|&text| text.into()));
    code!(guide, "\n", prelude, "End Hae.\n\n", Code::join("\n\n", declarations), "\n").text()
}
