//! What there is to say of a theorem: its class, its realizer's type, and each `em` that it rests on.

mod class;
mod classical;
mod declaration;
mod level;

use std::fmt;

use hae_elab::{Module, Source};
use hae_extract::Merge;
use hae_ide::{describe, signature};
use hae_kernel::{Logic, Theorem, unfold_predicates};
use hae_notation::{Bracketed, Printer};
use hae_package::Generic;
use hae_syntax::tree::Keyword;
use serde_json::{Value, json};

use self::class::{Class, Prenex, is_harrop};
use crate::{Describe, Failure, Session};

struct Information {
    name: String,
    statement: String,
    documentation: Option<String>,
    place: Place,
    /// The class and the dual, if the statement is prenex.
    prenex: Option<(Class, String)>,
    harrop: bool,
    realizer_type: String,
    sort_parameters: Vec<String>,
    parameters: Vec<String>,
    logic: Logic,
    /// The least `n` for which EMₙ is enough.
    level: Option<usize>,
    em: Vec<ExcludedMiddle>,
}

struct ExcludedMiddle {
    text: String,
    theorem: String,
    place: Place,
}

#[derive(Default)]
struct Place {
    file: String,
    line: u32,
    column: u32,
}

impl Session<'_> {
    pub fn information(&self, name: &str) -> Result<Box<dyn Describe>, Failure> {
        Ok(match self.module.lookup(name) {
            Ok(found) if found.keyword() != Keyword::Theorem => {
                Box::new(declaration::Information::of(found, self.host))
            }
            _ => Box::new(self.theorem_information(name)?),
        })
    }

    fn theorem_information(&self, name: &str) -> Result<Information, Failure> {
        let (theorem, module) = (&self.theorem(name)?, &*self.module);
        let declaration = module.declaration_of(theorem);
        let names = Bracketed(declaration.map_or(module, |it| it.module()).names(), self.host.wants_brackets());
        let (printer, budget) = (Printer::new(&names, &[]), &mut self.budget());
        let unfolded = unfold_predicates(theorem.statement(), budget)?;
        let prenex = Prenex::of(&unfolded, budget)?;
        let program = self.program(None, Merge::First, theorem.uses_excluded_middle());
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
            prenex: prenex.zip(dual).map(|(prenex, dual)| (prenex.class(), printer.print(&dual))),
            harrop: is_harrop(&unfolded),
            realizer_type: program.show_type(realizer, &names)?,
            sort_parameters: theorem.sort_variables().iter().map(ToString::to_string).collect(),
            parameters: theorem.parameters().iter().map(|it| signature::of_parameter(it, &printer)).collect(),
            logic: theorem.logic(),
            level: level::least_level(theorem, budget)?,
            em: em.collect(),
        })
    }
}

impl Describe for Information {
    fn json(&self) -> Value {
        let em = self.em.iter().map(|ExcludedMiddle { text, theorem, place }| {
            json!({ "text": text, "theorem": theorem, "file": place.file, "line": place.line, "column": place.column })
        });
        json!({
            "name": self.name,
            "statement": self.statement,
            "documentation": self.documentation,
            "file": self.place.file,
            "line": self.place.line,
            "column": self.place.column,
            "class": self.prenex.as_ref().map(|(class, _)| class.to_string()),
            "dual": self.prenex.as_ref().map(|(_, dual)| dual),
            "dual_class": self.prenex.as_ref().map(|(class, _)| class.dual().to_string()),
            "harrop": self.harrop,
            "realizer_type": self.realizer_type,
            "sort_parameters": self.sort_parameters,
            "parameters": self.parameters,
            "logic": self.logic.name(),
            "em_level": self.level,
            "uses_em": self.logic != Logic::Heyting,
            "em": em.collect::<Value>(),
        })
    }

    fn text(&self) -> String {
        let mut text = describe::comment(self.documentation.as_deref());
        let keyword = if self.logic == Logic::Peano { "classical theorem" } else { "theorem" };
        text += &format!("{keyword} {} : {}\n\n", self.name, self.statement);
        let mut row = |label: &str, values: &[String]| text += &row(label, values);
        row("declared", &[self.place.to_string()]);
        if let Some((class, dual)) = &self.prenex {
            row("class", &[class.to_string()]);
            row("dual", &[format!("{dual}  ({})", class.dual())]);
        } else {
            row("class", &["none: it is not prenex over a decidable formula".into()]);
        }
        row("Harrop", &[if self.harrop { "yes" } else { "no" }.to_owned()]);
        let monad = match self.logic {
            Logic::Heyting => "",
            Logic::FirstLevel => ", where T A = State → A + Ex",
            _ => ", where T A = (A → G) → G",
        };
        row("realizer", &[format!("{}{monad}", self.realizer_type)]);
        row("parameters", &all_parameters(&self.sort_parameters, &self.parameters));
        let extent = match (self.logic, self.level) {
            (Logic::Peano, Some(level)) => format!(", within EM{level}"),
            (Logic::Peano, None) => ", with `em` at an arbitrary formula".to_owned(),
            _ => String::new(),
        };
        row("logic", &[format!("{}{extent}", self.logic.name())]);
        let em = self.em.iter().map(|em| format!("{} in `{}`, at {}", em.text, em.theorem, em.place));
        row("em", &em.collect::<Vec<_>>());
        text
    }
}

impl Place {
    fn of(module: &Module, theorem: &Theorem, mark: u32) -> Place {
        module.place(theorem, mark).map_or_else(Place::default, |(source, span)| Place::at(&source, span.start))
    }

    fn at(source: &Source, offset: u32) -> Place {
        let position = source.position(offset);
        Place { file: source.name.clone(), line: position.line, column: position.column }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// A label, with a line for each value.
fn row(label: &str, values: &[String]) -> String {
    let values = if values.is_empty() { "none".to_owned() } else { values.join(&format!("\n{:12}", "")) };
    format!("{label:12}{values}\n")
}

fn all_parameters(sorts: &[String], others: &[String]) -> Vec<String> {
    sorts.iter().map(|name| format!("{name}: Sort")).chain(others.iter().cloned()).collect()
}
