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
mod laws;
mod names;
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
    let (mut writer, mut theorems) = (introduce(declarations, options), Vec::new());
    for declaration in declarations {
        match &declaration.item {
            Item::Data(data) => drop(writer.data(data)?),
            Item::Definition(definition) => drop(writer.definition(definition)?),
            Item::Theorem(theorem) => theorems.push(code!("  let _ := @", writer.theorem(theorem)?, " in\n")),
        }
    }
    let summary =
        code!("Definition all'theorems :=\n", Code::concat(theorems), "  tt.\nPrint Assumptions all'theorems.");
    Ok(assemble(&[include_str!("prelude/deduction.v")], writer.declarations.into_iter().chain([summary])))
}

/// A writer in which the source's own declarations have the first choice of names.
fn introduce(declarations: &[Declaration], options: Options) -> Writer {
    let mut writer = Writer::new(options);
    for Declaration { item, documentation } in declarations {
        let (identity, name) = match item {
            Item::Data(data) => {
                writer.data_names(data);
                (data.identity(), data.name())
            }
            Item::Definition(definition) => (definition.identity(), definition.name()),
            Item::Theorem(theorem) => (theorem.identity(), theorem.name()),
        };
        writer.identifier(identity, name);
        writer.documentation.extend(documentation.clone().map(|text| (identity, text)));
    }
    writer
}

fn assemble(preludes: &[&'static str], declarations: impl IntoIterator<Item = Code>) -> String {
    let prelude = Code::join("\n", PRELUDE.iter().chain(preludes).map(|&text| text.into()));
    code!(prelude, "End Hae.\n\n", Code::join("\n\n", declarations), "\n").text()
}
