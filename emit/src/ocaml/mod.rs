//! OCaml, with Zarith.
//!
//! OCaml's stack is small, so the functions and closures of a cycle that needs one pass continuations instead.

mod expressions;
mod values;

use self::expressions::{BodyWriter, Flow, continuation};
use self::values::{printing, reader, reading, string};
use crate::document::{Document, HEADER, document, fill, follow, join, juxtapose, paragraphs, quote_rows, tuple};
use crate::listing::{Argument, Compound, Data, Function, Group, Heading, Listing, Recursion, Type};
use crate::names::{Case, Lexicon};
use crate::runtime::Runtime;

pub static LEXICON: Lexicon = Lexicon {
    reserved: "and as assert asr begin class constraint do done downto effect else end exception external false for \
        fun function functor if in include inherit initializer land lazy let lor lsl lsr lxor match method mod module \
        mutable new nonrec object of open or private rec sig struct then to true try type val virtual when while with \
        bool unit not return knowledge new_knowledge",
    runtime: include_str!("runtime.ml"),
    warns_of_shadowing: false,
    prime: "'",
    values: Case::Lower,
    types: Case::Snake,
    type_variables: Case::Snake,
    constructors: Case::Camel,
};

struct Writer<'l> {
    listing: &'l Listing,
    runtime: &'l Runtime,
}

pub fn write(listing: &Listing, runtime: &Runtime) -> Document {
    let writer = Writer { listing, runtime };
    let mut parts: Vec<_> = listing.data.iter().map(|data| writer.data(data)).collect();
    parts.extend(listing.shown.iter().filter(|_| listing.arguments.is_some()).map(|data| printing(data, runtime)));
    parts.extend(listing.read.iter().map(|data| reading(data, runtime)));
    parts.extend(listing.aliases.iter().map(|ty| document!["type ", writer.ty(ty), " = ", writer.structure(ty)]));
    parts.extend(listing.learns().then(|| writer.knowledge()));
    parts.extend(listing.tables.iter().map(|(number, rows)| {
        follow(format!("let rows{number}_ = {}", runtime.helper("rows_")), quote_rows(rows, "\\\n "))
    }));
    parts.extend(listing.groups.iter().map(|group| writer.group(group)));
    parts.extend((listing.entry().behaviour.recursion == Recursion::Deep).then(|| writer.direct_entry()));
    parts.extend(listing.arguments.as_deref().map(|arguments| writer.main(arguments)));
    let header = document!["(* ", HEADER, " It needs the package zarith. *)"];
    paragraphs([header, join(runtime.used(), "\n\n")].into_iter().chain(parts))
}

/// OCaml reads strings and comments inside a comment, so none may open or close there.
fn comment(text: &str) -> Document {
    let text = text.replace('"', "''").replace("(*", "( *").replace("*)", "* )").replace('|', " |");
    document![fill(&format!("[{text}]"), "(** ", "    "), " *)"]
}

/// A function takes `()` if it takes nothing else.
fn header(name: &str, parameters: Vec<String>) -> Document {
    if parameters.is_empty() { juxtapose(name, ["()"]) } else { juxtapose(name, parameters) }
}

impl Writer<'_> {
    fn ty(&self, ty: &Type) -> String {
        let Some(alias) = ty.alias() else { return self.structure(ty) };
        let variables = join(self.listing.opaque.iter().map(|variable| format!("'{variable}")), ", ");
        if variables.is_empty() { alias.to_owned() } else { format!("({variables}) {alias}") }
    }

    fn structure(&self, ty: &Type) -> String {
        let sides = |compound: &Compound| tuple(compound.sides.iter().map(|side| self.types(side)), ", ");
        let arrows = |Compound { sides: [parameters, results], .. }: &Compound, continues: bool| {
            let unit = parameters.is_empty().then(|| "unit".to_owned());
            let result =
                if continues { format!("({} -> unit) -> unit", self.types(results)) } else { self.types(results) };
            format!("({})", join(parameters.iter().map(|ty| self.ty(ty)).chain(unit).chain([result]), " -> "))
        };
        match ty {
            Type::Nat => self.runtime.helper("nat").to_owned(),
            Type::Int => "Z.t".to_owned(),
            Type::Bool => "bool".to_owned(),
            Type::Data(data) => self.heading(&data.heading),
            Type::Named(heading) => self.heading(heading),
            Type::Variable(variable) | Type::Opaque(variable) => format!("'{variable}"),
            Type::Sum(compound) => format!("{} {}", sides(compound), self.runtime.helper("either")),
            Type::Table(compound) => format!("{} Hashtbl.t", sides(compound)),
            Type::Closure(compound, behaviour) => arrows(compound, behaviour.recursion == Recursion::Deep),
            Type::Parameter(compound) => arrows(compound, false),
            Type::Knowledge => "knowledge".to_owned(),
            Type::Journal => self.runtime.helper("journal").to_owned(),
        }
    }

    fn types(&self, types: &[Type]) -> String {
        if types.is_empty() { "unit".to_owned() } else { tuple(types.iter().map(|ty| self.ty(ty)), " * ").to_string() }
    }

    fn heading(&self, heading: &Heading) -> String {
        match (&heading.name, &heading.arguments[..]) {
            (None, components) => self.types(components),
            (Some(name), []) => name.clone(),
            (Some(name), [only]) => format!("{} {name}", self.ty(only)),
            (Some(name), several) => format!("({}) {name}", join(several.iter().map(|ty| self.ty(ty)), ", ")),
        }
    }

    fn data(&self, data: &Data) -> Document {
        let variants = data.constructors.iter().map(|constructor| {
            let fields = join(constructor.fields.iter().map(|ty| self.ty(ty)), " * ");
            document!["| ", &constructor.name, if fields.is_empty() { "" } else { " of " }, fields]
        });
        document!["type ", self.heading(&data.heading), " =", join(variants, "\n").below(2)]
    }

    fn knowledge(&self) -> Document {
        self.runtime.helper("learn");
        let tables = self.listing.claims.iter().map(|claim| {
            let (key, value) = (self.types(&claim.holes), self.ty(&claim.counterexample));
            document![format!("claim{} : ({key}, {value}) Hashtbl.t;\n", claim.number), comment(&claim.comment)]
        });
        let empty = self.listing.claims.iter().map(|claim| format!("claim{} = Hashtbl.create 16", claim.number));
        document![
            "(** The counterexamples found so far to each claim, by the values of [x1], [x2] and so on. *)\n",
            document!["type knowledge = {", join(tables, "\n").below(2), "\n}\n\n"],
            follow("let new_knowledge () =", document!["{ ", join(empty, "; "), " }"]),
        ]
    }

    fn group(&self, group: &Group) -> Document {
        let (first, later) = if group.is_recursive { ("let rec", "and") } else { ("let", "let") };
        let keywords = [first].into_iter().chain(std::iter::repeat(later));
        paragraphs(group.functions.iter().zip(keywords).map(|(function, keyword)| self.function(function, keyword)))
    }

    fn function(&self, function: &Function, keyword: &str) -> Document {
        let Function { name, results, body, behaviour, .. } = function;
        let comment = function.comment.as_ref().map(|text| document![comment(text), "\n"]).unwrap_or_default();
        let parameters = body.parameters.iter().map(|it| format!("({} : {})", it.pattern(), bare(&self.ty(&it.ty))));
        let (flow, results) = (Flow::of(*behaviour), self.types(results));
        let result = match flow {
            Flow::Direct => format!(": {}", bare(&results)),
            Flow::Continued(_) => format!("({} : {results} -> unit) : unit", continuation(body)),
        };
        let head = format!("{keyword} {} {result} =", header(name, parameters.collect()));
        document![comment, follow(head, BodyWriter(self.runtime).body(body, flow))]
    }

    fn direct_entry(&self) -> Document {
        let Function { name, body, .. } = self.listing.entry();
        let call = header(name, body.parameters.iter().map(|it| it.name.clone()).collect());
        format!("(** The same, for callers. *)\nlet {call} = {} ({call})", self.runtime.helper("direct")).into()
    }

    fn main(&self, arguments: &[Argument]) -> Document {
        self.runtime.helper("program");
        let names = || arguments.iter().map(|argument| argument.variable("argument"));
        let read = |it: &Argument| {
            let (name, word) = (string(&it.name), it.variable("argument"));
            match it.numeral_reader() {
                Some(reader) => format!("let {word} = {reader} {name} {word} in"),
                None => format!("let {word} = {} {name} (parse_ {name} {word}) in", reader(&it.ty, self.runtime)),
            }
        };
        let known = if self.listing.learns() { " known_" } else { "" };
        let call = juxtapose(format!("{}{known} output_", self.listing.entry().name), names());
        let round = format!("record (fun output_ -> {call})");
        let run = match self.listing.learns() {
            true => format!("let known_ = new_knowledge () in\npublish (learn (fun () -> {round}))"),
            false => format!("publish ({round})"),
        };
        let steps = join(arguments.iter().map(read).chain([run]), "\n");
        let cases = document!["| [", join(names(), "; "), "] ->", steps.below(2), "\n| _ -> fail 2 "];
        document!["let () =", document!["program @@ function\n", cases, string(&self.listing.usage())].below(2)]
    }
}

/// A type without its outer parentheses.
fn bare(ty: &str) -> &str {
    if ty.ends_with(')') { &ty[1..ty.len() - 1] } else { ty }
}
