//! `hae info`

mod class;
mod classical;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use hae_elab::{Module, library};
use hae_extract::{Merge, Monad, Program};
use hae_ide::describe;
use hae_kernel::{Budget, Limits, Parameter, Theorem, unfold_predicates};
use hae_notation::Printer;
use serde::Serialize;
use serde_json::json;

use self::class::{Prenex, is_harrop};
use crate::call::of_kernel;
use crate::shell::{Context, Failure, load};

/// Describe a theorem: its class, its realizer's type, and each `em` that it rests on
#[derive(Args)]
#[command(after_help = "Examples:\n  hae info examples/minimum.hae no_descent\n  hae info std.nat add_comm")]
pub struct Arguments {
    /// The `.hae` file, or a module of the library such as `std.nat`
    file: PathBuf,

    /// The name of the theorem
    theorem: String,
}

#[derive(Serialize)]
struct Information {
    name: String,
    statement: String,
    documentation: Option<String>,
    #[serde(flatten)]
    place: Place,
    class: Option<String>,
    dual: Option<String>,
    dual_class: Option<String>,
    harrop: bool,
    realizer_type: String,
    parameters: Vec<String>,
    uses_em: bool,
    em: Vec<ExcludedMiddle>,
}

#[derive(Serialize)]
struct ExcludedMiddle {
    text: String,
    theorem: String,
    #[serde(flatten)]
    place: Place,
}

#[derive(Default, Serialize)]
struct Place {
    file: String,
    line: u32,
    column: u32,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let module = from_library(&arguments.file).map_or_else(|| load::module(&arguments.file, context), Ok)?;
    let theorem = load::theorem(&module, &arguments.theorem)?;
    let information = Information::of(&theorem, &module, context.limits.of_kernel()).map_err(of_kernel)?;
    context.finish(|| json!(information), || information.text())
}

fn from_library(path: &Path) -> Option<Arc<Module>> {
    let name = path.to_str()?.strip_prefix("std.").filter(|_| !path.exists())?;
    library().iter().find(|module| module.qualifier() == name).cloned()
}

impl Information {
    fn of(theorem: &Theorem, module: &Module, limits: Limits) -> Result<Self, hae_kernel::Error> {
        let declaration = module.declaration_of(theorem);
        let names = declaration.map_or(module, |declaration| declaration.module()).names();
        let (printer, budget) = (Printer::new(&names, &[]), &mut Budget::new(limits));
        let unfolded = unfold_predicates(theorem.statement(), budget)?;
        let prenex = Prenex::of(&unfolded, budget)?;
        let monad = if theorem.uses_excluded_middle() { Monad::Interactive } else { Monad::Identity };
        let program = Program::new(monad, Merge::First).with_limits(limits);
        let realizer = program.computation(program.realizer_type(theorem.statement()));
        let realizer = if theorem.uses_excluded_middle() { realizer } else { program.expand(realizer) };
        let em = classical::excluded_middles(theorem).into_iter().map(|(theorem, mark)| ExcludedMiddle {
            text: module.place(theorem, mark).map(|(file, at)| describe::one_line(&file.text, at)).unwrap_or_default(),
            theorem: theorem.name().to_string(),
            place: Place::of(module, theorem, mark),
        });
        // Shared predicates can unfold to far more text than anyone wrote.
        let dual = prenex.as_ref().map(Prenex::dual);
        dual.iter().try_for_each(|dual| budget.spend(dual.size()))?;
        Ok(Information {
            name: theorem.name().to_string(),
            statement: printer.print(theorem.statement()),
            documentation: declaration.and_then(|declaration| declaration.documentation()),
            place: Place::of(module, theorem, 0),
            class: prenex.as_ref().map(|prenex| prenex.class().to_string()),
            dual: dual.map(|dual| printer.print(&dual)),
            dual_class: prenex.as_ref().map(|prenex| prenex.class().dual().to_string()),
            harrop: is_harrop(&unfolded),
            realizer_type: program.show_type(realizer, &names)?,
            parameters: theorem.parameters().iter().map(|parameter| signature(parameter, &printer)).collect(),
            uses_em: theorem.uses_excluded_middle(),
            em: em.collect(),
        })
    }

    fn text(&self) -> String {
        let mut text = describe::comment(self.documentation.as_deref());
        text += &format!("theorem {} : {}\n\n", self.name, self.statement);
        let mut row = |label: &str, values: &[String]| {
            let values = if values.is_empty() { "none".to_owned() } else { values.join(&format!("\n{:12}", "")) };
            text += &format!("{label:12}{values}\n");
        };
        row("declared", &[self.place.to_string()]);
        row("class", &[self.class.clone().unwrap_or_else(|| "none: it is not prenex over a decidable formula".into())]);
        if let (Some(dual), Some(class)) = (&self.dual, &self.dual_class) {
            row("dual", &[format!("{dual}  ({class})")]);
        }
        row("Harrop", &[if self.harrop { "yes" } else { "no" }.to_owned()]);
        let monad = if self.uses_em { ", where T A = State → A + Ex" } else { "" };
        row("realizer", &[format!("{}{monad}", self.realizer_type)]);
        row("parameters", &self.parameters);
        let em = self.em.iter().map(|em| format!("{} in `{}`, at {}", em.text, em.theorem, em.place));
        row("em", &em.collect::<Vec<_>>());
        text
    }
}

impl Place {
    fn of(module: &Module, theorem: &Theorem, mark: u32) -> Place {
        let Some((source, span)) = module.place(theorem, mark) else { return Place::default() };
        let position = source.position(span.start);
        Place { file: source.name.clone(), line: position.line, column: position.column }
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// `f(Nat, Nat): Int`
fn signature(parameter: &Parameter, printer: &Printer) -> String {
    let domain: Vec<_> = parameter.domain().iter().map(|sort| printer.sort(sort)).collect();
    let domain = if domain.is_empty() { String::new() } else { format!("({})", domain.join(", ")) };
    format!("{}{domain}: {}", parameter.name(), printer.sort(parameter.result()))
}
