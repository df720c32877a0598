//! Rust, with `dashu-int` for numbers and `stacker` for deep recursion.
//!
//! A function borrows its arguments, unless it can update them in place. One that may backtrack gives a `Result`.

mod arithmetic;
mod expressions;
mod reuse;
mod syntax;
mod values;

use std::rc::Rc;

use self::expressions::{BodyWriter, Mode};
use self::reuse::Ownership;
use self::syntax::{braces, call, string};
use self::values::{FORMATTING, printing, reader, reading};
use crate::document::{Document, HEADER, document, fill, join, paragraphs, quote_rows, tuple};
use crate::listing::{Argument, Behaviour, Compound, Data, Function, Heading, Listing, Local, Recursion, Type};
use crate::names::{Case, Lexicon};
use crate::runtime::Runtime;

pub static LEXICON: Lexicon = Lexicon {
    reserved: "abstract as async await become box break const continue crate do dyn else enum extern false final fn \
        for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct super \
        trait true try type typeof unsafe unsized use virtual where while yield \
        main fields runtime drop Self Clone Default Fn Knowledge Ok Result String",
    runtime: include_str!("runtime.rs.in"),
    warns_of_shadowing: false,
    prime: "_prime",
    values: Case::Snake,
    types: Case::Camel,
    type_variables: Case::Camel,
    constructors: Case::Camel,
};

const DEPENDENCIES: &str = "dashu-int = \"0.6\"\nstacker = \"0.1\"";

/// The `Cargo.toml` of a package whose `src/main.rs` or `src/lib.rs` is an emitted program.
///
/// A whole program is its own workspace, so that it builds in any folder. A library may join the user's.
pub fn manifest(name: &str, is_main: bool) -> String {
    let name = LEXICON.spell(name, Case::Snake);
    let is_special =
        "std core alloc test build deps examples incremental stacker dashu_int".split(' ').any(|it| it == name);
    let name = LEXICON.forbidden().fresh(&if is_special { format!("{name}_1") } else { name });
    let own = if is_main { "\n[workspace]\n\n[profile.release]\nlto = true\ncodegen-units = 1\n" } else { "" };
    format!(
        "# {HEADER}\n[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
         [dependencies]\n{DEPENDENCIES}\n{own}"
    )
}

struct Writer<'l> {
    listing: &'l Listing,
    runtime: &'l Runtime,
    ownership: Ownership<'l>,
}

pub fn write(listing: &Listing, runtime: &Runtime) -> Document {
    let writer = Writer { listing, runtime, ownership: Ownership::of(listing) };
    let mut parts: Vec<_> = listing.data.iter().map(|data| writer.data(data)).collect();
    parts.extend(
        listing.aliases.iter().map(|ty| document!["pub type ", writer.ty(ty), " = ", writer.structure(ty), ";"]),
    );
    parts.extend(listing.learns().then(|| writer.knowledge()));
    parts.extend(listing.functions().map(|function| writer.function(function)));
    parts.extend(listing.tables.iter().map(|(number, rows)| {
        let head = format!("static ROWS_{number}: {0} = {0}::new(", runtime.helper("Rows_"));
        document![head, quote_rows(rows, "\\\n ").below(4), ",\n);"]
    }));
    parts.extend(listing.shown.iter().filter(|data| !data.heading.is_plain()).map(|data| {
        let head = format!("fn write_{}_(value: &{}, {FORMATTING}", data.heading.stem, writer.heading(&data.heading));
        document![head, braces(printing("value", data, runtime))]
    }));
    parts.extend(listing.read.iter().map(|data| reading(data, &writer.heading(&data.heading), runtime)));
    parts.extend(listing.arguments.as_deref().map(|arguments| writer.main(arguments)));

    let header =
        format!("//! {HEADER} It is in the 2024 edition, and needs `{}`.", DEPENDENCIES.replace('\n', "` and `"));
    let unused = listing.arguments.is_some().then_some("#![allow(dead_code)] // A run need not use every constructor.");
    let helpers = join(runtime.used(), "\n\n");
    let (import, helpers) = match helpers.is_empty() {
        true => Default::default(),
        false => ("pub use runtime::*;", document!["mod runtime ", braces(helpers)]),
    };
    paragraphs([header.into(), unused.unwrap_or_default().into(), import.into(), paragraphs(parts), helpers])
}

fn comment(text: &str) -> Document {
    document![fill(&format!("`{text}`"), "/// ", "/// "), "\n"]
}

impl Writer<'_> {
    fn may_backtrack(&self, behaviour: Behaviour) -> bool {
        behaviour.has_effect && self.listing.learns()
    }

    fn ty(&self, ty: &Type) -> String {
        ty.alias().map_or_else(|| self.structure(ty), str::to_owned)
    }

    fn structure(&self, ty: &Type) -> String {
        let helper = |name| self.runtime.helper(name).to_owned();
        let sides = |compound: &Compound| join(compound.sides.iter().map(|side| self.types(side)), ", ");
        match ty {
            Type::Nat => helper("Nat"),
            Type::Int => helper("Int"),
            Type::Bool => "bool".to_owned(),
            Type::Data(data) => self.heading(&data.heading),
            Type::Named(heading) => self.heading(heading),
            Type::Variable(name) => name.clone(),
            Type::Opaque(_) => helper("Evidence"),
            Type::Sum(compound) => format!("{}<{}>", helper("Either"), sides(compound)),
            Type::Table(compound) => format!("{}<{}>", helper("Table"), sides(compound)),
            Type::Closure(compound, behaviour) => {
                format!("{}<dyn {}>", helper("Shared"), self.callable(compound, *behaviour))
            }
            // A closure of the program may keep a parameter, so it must be able to own one.
            Type::Parameter(compound) => {
                format!("(impl {} + Clone + 'static)", self.callable(compound, Behaviour::default()))
            }
            Type::Knowledge => "Knowledge".to_owned(),
            Type::Journal => helper("Journal"),
        }
    }

    fn types(&self, types: &[Type]) -> String {
        tuple(types.iter().map(|ty| self.ty(ty)), ", ").to_string()
    }

    fn callable(&self, Compound { sides: [parameters, results], .. }: &Compound, behaviour: Behaviour) -> String {
        let parameters = join(parameters.iter().map(|ty| format!("&{}", self.ty(ty))), ", ");
        format!("Fn({parameters}){}", self.arrow(results, behaviour))
    }

    fn arrow(&self, results: &[Type], behaviour: Behaviour) -> String {
        match results {
            _ if self.may_backtrack(behaviour) => format!(" -> Outcome<{}>", self.types(results)),
            [] => String::new(),
            _ => format!(" -> {}", self.types(results)),
        }
    }

    fn heading(&self, heading: &Heading) -> String {
        match &heading.name {
            None => self.types(&heading.arguments),
            Some(name) if heading.is_plain() => name.clone(),
            Some(name) => format!("{name}<{}>", join(heading.arguments.iter().map(|ty| self.ty(ty)), ", ")),
        }
    }

    fn data(&self, data: &Data) -> Document {
        let (mut variants, mut default) = (Vec::new(), "");
        for constructor in &data.constructors {
            let name = &constructor.name;
            if constructor.fields.is_empty() {
                variants.push(format!("{}{name},", if default.is_empty() { "#[default]\n" } else { "" }));
                default = " Default,";
            } else {
                variants.push(format!(
                    "{name}({}<{}>),",
                    self.runtime.helper("Shared"),
                    self.types(&constructor.fields)
                ));
            }
        }
        // `Shared` compares only what is `Eq`, which a derived `PartialEq` would not ask of a variable.
        let bounds = join(data.heading.arguments.iter().map(|variable| self.ty(variable) + ": Eq"), ", ");
        let name = data.heading.name.as_deref().unwrap_or_default();
        let head = if bounds.is_empty() { name.to_owned() } else { format!("{name}<{bounds}>") };
        let derive = format!("#[derive(Clone, Debug,{default} PartialEq, Eq, Hash)]\n");
        let declaration = document![derive, "pub enum ", head, " ", braces(join(variants, "\n"))];
        if !data.heading.is_plain() {
            return declaration;
        }
        let display = document!["fn fmt(&self, ", FORMATTING, braces(printing("self", data, self.runtime))];
        document![declaration, "\n\nimpl std::fmt::Display for ", name, " ", braces(display)]
    }

    fn knowledge(&self) -> Document {
        self.runtime.helper("learn");
        let tables = self.listing.claims.iter().map(|claim| {
            let (key, value) = (self.types(&claim.holes), self.ty(&claim.counterexample));
            document![comment(&claim.comment), format!("pub claim{}: Table<{key}, {value}>,", claim.number)]
        });
        document![
            "/// The counterexamples found so far to each claim, by the values of `x1`, `x2` and so on.\n",
            document!["#[derive(Clone, Default)]\npub struct Knowledge ", braces(join(tables, "\n"))],
        ]
    }

    fn function(&self, function: &Function) -> Document {
        let Function { name, results, body, behaviour, .. } = function;
        let mut writer = BodyWriter::new(self);
        let code = match behaviour.recursion {
            Recursion::Loop => writer.looping(function),
            _ => writer.function(function),
        };
        let declare = |(position, local): (usize, &Rc<Local>)| {
            let borrow = if self.ownership.owns(name, position) { "" } else { "&" };
            format!("{}: {borrow}{}", writer.pattern(local), self.ty(&local.ty))
        };
        let parameters: Vec<_> = body.parameters.iter().enumerate().map(declare).collect();
        let column = join(parameters.iter().map(|it| format!("{it},")), "\n").below(4);
        let parameters = join(parameters, ", ").or_else(document![column, "\n"]);
        let comment = function.comment.as_deref().map(comment).unwrap_or_default();
        document![comment, "pub fn ", call(name, [parameters]), self.arrow(results, *behaviour), " ", braces(code)]
    }

    fn mode(&self, behaviour: Behaviour) -> Mode {
        if self.may_backtrack(behaviour) { Mode::Outcome } else { Mode::Value }
    }

    fn main(&self, arguments: &[Argument]) -> Document {
        let names = || arguments.iter().map(|argument| argument.variable("argument"));
        let (all, usage) = (self.runtime.helper("arguments"), string(&self.listing.usage()));
        let split = format!("let [{}] = {all}({usage});", join(names(), ", "));
        let read = |it: &Argument| {
            let (name, word) = (string(&it.name), it.variable("argument"));
            match it.numeral_reader() {
                Some(reader) => format!("let {word} = {reader}({name}, &{word});"),
                None => format!("let {word} = {}({name}, &parse_({name}, &{word}));", reader(&it.ty, self.runtime)),
            }
        };
        let steps = join([split].into_iter().chain(arguments.iter().map(read)), "\n");
        let Function { name: entry, body, .. } = self.listing.entry();
        let pass = |(position, name): (usize, String)| match self.ownership.owns(entry, position) {
            true => format!(", {name}.clone()"),
            false => format!(", &{name}"),
        };
        let names = join((body.parameters.len() - arguments.len()..).zip(names()).map(pass), "");
        let start = "let output_ = Journal::default();";
        let run = if self.listing.learns() {
            let round = format!("{start}\n{entry}(&known_, &output_{names})?;\nOk(output_)");
            document!["let known_ = Knowledge::default();\nlet output_ = learn(|| ", braces(round.into()), ");"]
        } else {
            format!("{start}\n{entry}(&output_{names});").into()
        };
        document!["fn main() ", braces(document![steps, "\n", run, "\noutput_.publish();"])]
    }
}
