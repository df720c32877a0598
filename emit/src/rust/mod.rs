//! Rust, with `dashu-int` for numbers and `stacker` for deep recursion.
//!
//! A function borrows its arguments, unless it can update them in place. One that may backtrack gives a `Result`.

mod arithmetic;
mod expressions;
mod reuse;

use std::rc::Rc;

use self::expressions::{BodyWriter, Mode};
use self::reuse::Ownership;
use crate::listing::{Argument, Behaviour, Compound, Data, Function, Listing, Local, Piece, Recursion, Type};
use crate::names::{Case, Lexicon};
use crate::runtime::Runtime;
use crate::text::{HEADER, fill, indent, is_short, join, paragraphs, quote, tuple};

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
    constructors: Case::Camel,
};

const DEPENDENCIES: &str = "dashu-int = \"0.6\"\nstacker = \"0.1\"";

/// The `Cargo.toml` of a package whose `src/main.rs` or `src/lib.rs` is an emitted program.
///
/// A whole program is its own workspace, so that it builds in any folder. A library may join the user's.
pub fn manifest(name: &str, is_main: bool) -> String {
    let mut taken = LEXICON.forbidden();
    let name = LEXICON.spell(name, Case::Snake);
    let is_special =
        "std core alloc test build deps examples incremental stacker dashu_int".split(' ').any(|it| it == name);
    let name = taken.fresh(&if is_special { format!("{name}_1") } else { name }, &Default::default());
    let own = if is_main { "\n[workspace]\n\n[profile.release]\nlto = true\ncodegen-units = 1\n" } else { "" };
    format!(
        "# {HEADER}\n[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
         [dependencies]\n{DEPENDENCIES}\n{own}"
    )
}

struct Writer<'l> {
    listing: &'l Listing,
    runtime: Runtime,
    ownership: Ownership<'l>,
}

pub fn write(listing: &Listing) -> String {
    let writer = Writer { listing, runtime: Runtime::new(LEXICON.runtime), ownership: Ownership::of(listing) };
    let mut parts: Vec<_> = listing.data.iter().map(|data| writer.data(data)).collect();
    parts.extend(listing.aliases.iter().map(|ty| format!("pub type {} = {};", writer.ty(ty), writer.structure(ty))));
    parts.extend(listing.learns().then(|| writer.knowledge()));
    parts.extend(listing.functions().map(|function| writer.function(function)));
    parts.extend(listing.arguments.as_deref().map(|arguments| writer.main(arguments)));

    let header =
        format!("//! {HEADER} It is in the 2024 edition, and needs `{}`.", DEPENDENCIES.replace('\n', "` and `"));
    let unused = listing.arguments.is_some().then_some("#![allow(dead_code)] // A run need not use every constructor.");
    let helpers = writer.runtime.used().join("\n\n");
    let (import, helpers) = match helpers.is_empty() {
        true => Default::default(),
        false => ("pub use runtime::*;".to_owned(), format!("mod runtime {}", braces(&helpers))),
    };
    paragraphs([header, unused.unwrap_or_default().to_owned(), import].into_iter().chain(parts).chain([helpers]))
}

fn string(text: &str) -> String {
    quote(text, |character| character.escape_unicode().to_string())
}

fn braces(code: &str) -> String {
    if code.is_empty() { "{}".to_owned() } else { format!("{{\n{}\n}}", indent(4, code)) }
}

fn comment(text: &str) -> String {
    fill(&format!("`{text}`"), "/// ", "/// ") + "\n"
}

/// The arguments of `format!` or `write!`.
fn template(pieces: &[Piece], mut value: impl FnMut(usize) -> String) -> String {
    let (mut text, mut values) = (String::new(), String::new());
    for piece in pieces {
        match piece {
            Piece::Text(literal) => text += &literal.replace('{', "{{").replace('}', "}}"),
            Piece::Value(position, _) => {
                text += "{}";
                values += &format!(", {}", value(*position));
            }
        }
    }
    string(&text) + &values
}

impl Writer<'_> {
    fn may_backtrack(&self, behaviour: Behaviour) -> bool {
        behaviour.has_effect && self.listing.learns()
    }

    fn ty(&self, ty: &Type) -> String {
        match ty {
            Type::Sum(compound) | Type::Closure(compound, _) if let Some(alias) = &compound.alias => alias.clone(),
            _ => self.structure(ty),
        }
    }

    fn structure(&self, ty: &Type) -> String {
        let helper = |name| self.runtime.helper(name).to_owned();
        let sides = |compound: &Compound| join(compound.sides.iter().map(|side| self.types(side)), ", ");
        match ty {
            Type::Nat => helper("Nat"),
            Type::Int => helper("Int"),
            Type::Bool => "bool".to_owned(),
            Type::Data(data) => data.name.clone(),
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
        tuple(types.iter().map(|ty| self.ty(ty)), ", ")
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

    /// The fields of a constructor are one tuple behind one pointer, so a value is cheap to clone.
    fn data(&self, data: &Data) -> String {
        let (mut variants, mut cases, mut default) = (Vec::new(), Vec::new(), "");
        for constructor in &data.constructors {
            let (name, count) = (&constructor.name, constructor.fields.len());
            let write = format!("write!(f, {})", template(&constructor.pieces(), |at| format!("x{}_", at + 1)));
            if count == 0 {
                variants.push(format!("{}{name},", if default.is_empty() { "#[default]\n" } else { "" }));
                default = " Default,";
                cases.push(format!("Self::{name} => {write},"));
                continue;
            }
            let fields = constructor.fields.iter().map(|it| it.as_ref().map_or(data.name.clone(), |ty| self.ty(ty)));
            let names = tuple((1..=count).map(|number| format!("x{number}_")), ", ");
            variants.push(format!("{name}({}<{}>),", self.runtime.helper("Shared"), tuple(fields, ", ")));
            let arm = braces(&format!("let {names} = &**fields;\ndeep(|| {write})"));
            cases.push(format!("Self::{name}(fields) => {arm}"));
        }
        let cases = braces(&format!("match self {}", braces(&cases.join("\n"))));
        let display = braces(&format!("fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {cases}"));
        let (name, variants) = (&data.name, braces(&variants.join("\n")));
        format!(
            "#[derive(Clone, Debug,{default} PartialEq, Eq, Hash)]\npub enum {name} {variants}\n\n\
             impl std::fmt::Display for {name} {display}"
        )
    }

    fn knowledge(&self) -> String {
        self.runtime.helper("learn");
        let tables = (1..).zip(&self.listing.claims).map(|(number, claim)| {
            let (key, value) = (self.types(&claim.holes), self.ty(&claim.counterexample));
            format!("{}pub claim{number}: Table<{key}, {value}>,", comment(&claim.comment))
        });
        format!(
            "/// The counterexamples found so far to each claim, by the values of `x1`, `x2` and so on.\n\
             #[derive(Clone, Default)]\npub struct Knowledge {}",
            braces(&join(tables, "\n"))
        )
    }

    fn function(&self, function: &Function) -> String {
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
        let parameters = match parameters.join(", ") {
            line if is_short(&line) => line,
            _ => format!("\n{},\n", indent(4, &parameters.join(",\n"))),
        };
        let comment = function.comment.as_deref().map(comment).unwrap_or_default();
        format!("{comment}pub fn {name}({parameters}){} {}", self.arrow(results, *behaviour), braces(&code))
    }

    fn mode(&self, behaviour: Behaviour) -> Mode {
        if self.may_backtrack(behaviour) { Mode::Outcome } else { Mode::Value }
    }

    fn main(&self, arguments: &[Argument]) -> String {
        // No name of the program ends in an underscore.
        let names: Vec<_> = (1..=arguments.len()).map(|number| format!("argument{number}_")).collect();
        let (all, usage) = (self.runtime.helper("arguments"), string(&self.listing.usage()));
        let mut steps = vec![format!("let [{}] = {all}({usage});", names.join(", "))];
        for (argument, name) in arguments.iter().zip(&names) {
            let reader = if argument.is_natural { "natural" } else { "integer" };
            steps.push(format!("let {name} = {reader}({}, &{name});", string(&argument.name)));
        }
        let (entry, names) = (&self.listing.entry().name, join(names.iter().map(|name| format!(", &{name}")), ""));
        let start = "let output_ = Journal::default();";
        steps.push(if self.listing.learns() {
            let round = braces(&format!("{start}\n{entry}(&known_, &output_{names})?;\nOk(output_)"));
            format!("let known_ = Knowledge::default();\nlet output_ = learn(|| {round});")
        } else {
            format!("{start}\n{entry}(&output_{names});")
        });
        format!("fn main() {}", braces(&(steps.join("\n") + "\noutput_.publish();")))
    }
}
