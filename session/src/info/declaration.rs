//! What there is to say of a declaration that is no theorem: its sorts, what it depends on, and why it terminates.

use hae_elab::{Declaration, Meaning};
use hae_ide::describe;
use hae_ide::signature::{self, Termination};
use hae_kernel::Sort;
use hae_notation::{Bracketed, Printer};
use hae_package::{Generic, Group};
use serde_json::{Value, json};

use super::{Place, all_parameters, row};
use crate::{Describe, Host};

#[derive(Default)]
pub struct Information {
    name: String,
    kind: String,
    text: String,
    documentation: Option<String>,
    place: Place,
    /// For a `def` or a `pred`, its heading with every sort.
    signature: Option<String>,
    sort_parameters: Vec<String>,
    parameters: Vec<String>,
    termination: Option<Termination>,
    /// The members of its mutual recursion.
    group: Vec<String>,
}

impl Information {
    pub fn of(declaration: Declaration, host: &dyn Host) -> Self {
        let plain = Information {
            name: declaration.name().to_owned(),
            kind: format!("{:?}", declaration.keyword()).to_lowercase(),
            text: describe::heading(declaration),
            documentation: declaration.documentation(),
            place: Place::at(declaration.module().source(), declaration.name_span().start),
            ..Information::default()
        };
        let names = Bracketed(declaration.module().names(), host.wants_brackets());
        let (printer, named) =
            (Printer::new(&names, &[]), |sorts: &[Sort]| sorts.iter().map(Sort::to_string).collect());
        match declaration.meaning() {
            Some(Meaning::Definition(definition)) => Information {
                signature: Some(signature::of_definition(definition, &names)),
                sort_parameters: named(definition.sort_variables()),
                parameters: definition.parameters().iter().map(|it| signature::of_parameter(it, &printer)).collect(),
                termination: Termination::of(definition, &names),
                group: Group::of(definition)
                    .iter()
                    .flat_map(|it| &it.0.members)
                    .map(|it| it.name.to_string())
                    .collect(),
                ..plain
            },
            Some(Meaning::Data(data)) => Information { sort_parameters: named(data.sort_variables()), ..plain },
            Some(Meaning::Abbreviation(it)) => Information { sort_parameters: named(&it.variables), ..plain },
            _ => plain,
        }
    }
}

impl Describe for Information {
    fn json(&self) -> Value {
        let termination = self.termination.as_ref().map(|termination| match termination {
            Termination::Structural(argument) => {
                json!({ "kind": "structural", "argument": argument.as_str(), "proved": true })
            }
            Termination::Measured { measure, is_proved } => {
                json!({ "kind": "measure", "measure": measure, "proved": is_proved })
            }
        });
        json!({
            "name": self.name,
            "kind": self.kind,
            "text": self.text,
            "documentation": self.documentation,
            "file": self.place.file,
            "line": self.place.line,
            "column": self.place.column,
            "signature": self.signature,
            "sort_parameters": self.sort_parameters,
            "parameters": self.parameters,
            "termination": termination,
            "group": self.group,
        })
    }

    fn text(&self) -> String {
        let mut text = format!("{}{}\n\n", describe::comment(self.documentation.as_deref()), self.text);
        text += &row("declared", &[self.place.to_string()]);
        if let Some(signature) = &self.signature {
            text += &row("signature", std::slice::from_ref(signature));
            text += &row("parameters", &all_parameters(&self.sort_parameters, &self.parameters));
        }
        text.extend(self.termination.iter().map(|termination| row("termination", &[termination.to_string()])));
        text.extend((!self.group.is_empty()).then(|| row("mutual", &[self.group.join(", ")])));
        text
    }
}
