//! OCaml, with Zarith.
//!
//! OCaml's stack is small, so the functions and closures of a cycle that needs one pass continuations instead.

mod expressions;

use self::expressions::{Flow, continuation};
use crate::listing::{Argument, Compound, Data, Function, Group, Listing, Piece, Recursion, Type};
use crate::names::{Case, Lexicon};
use crate::runtime::Runtime;
use crate::text::{HEADER, fill, follow, indent, join, juxtapose, paragraphs, quote, tuple};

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
    constructors: Case::Camel,
};

struct Writer<'l> {
    listing: &'l Listing,
    runtime: Runtime,
}

pub fn write(listing: &Listing) -> String {
    let writer = Writer { listing, runtime: Runtime::new(LEXICON.runtime) };
    let mut parts: Vec<_> = listing.data.iter().map(|data| writer.data(data)).collect();
    parts.extend(listing.aliases.iter().map(|ty| format!("type {} = {}", writer.ty(ty), writer.structure(ty))));
    parts.extend(listing.learns().then(|| writer.knowledge()));
    parts.extend(listing.groups.iter().map(|group| writer.group(group)));
    parts.extend((listing.entry().behaviour.recursion == Recursion::Deep).then(|| writer.direct_entry()));
    parts.extend(listing.arguments.as_deref().map(|arguments| writer.main(arguments)));
    let header = format!("(* {HEADER} It needs the package zarith. *)");
    paragraphs([header].into_iter().chain(writer.runtime.used()).chain(parts))
}

fn string(text: &str) -> String {
    quote(text, |character| format!("\\u{{{:x}}}", u32::from(character)))
}

/// OCaml reads strings and comments inside a comment, so none may open or close there.
fn comment(text: &str, margin: &str) -> String {
    let text = text.replace('"', "''").replace("(*", "( *").replace("*)", "* )").replace('|', " |");
    format!("{} *)", fill(&format!("[{text}]"), "(** ", &format!("{margin}    ")))
}

/// No name of the program ends in an underscore.
fn text_function(data: &Data) -> String {
    format!("text_of_{}_", data.name)
}

impl Writer<'_> {
    fn ty(&self, ty: &Type) -> String {
        match ty {
            Type::Sum(compound) | Type::Closure(compound, _) if let Some(alias) = &compound.alias => {
                let variables = join(self.listing.opaque.iter().map(|variable| format!("'{variable}")), ", ");
                if variables.is_empty() { alias.clone() } else { format!("({variables}) {alias}") }
            }
            _ => self.structure(ty),
        }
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
            Type::Data(data) => data.name.clone(),
            Type::Opaque(variable) => format!("'{variable}"),
            Type::Sum(compound) => format!("{} {}", sides(compound), self.runtime.helper("either")),
            Type::Table(compound) => format!("{} Hashtbl.t", sides(compound)),
            Type::Closure(compound, behaviour) => arrows(compound, behaviour.recursion == Recursion::Deep),
            Type::Parameter(compound) => arrows(compound, false),
            Type::Knowledge => "knowledge".to_owned(),
            Type::Journal => self.runtime.helper("journal").to_owned(),
        }
    }

    fn types(&self, types: &[Type]) -> String {
        if types.is_empty() { "unit".to_owned() } else { tuple(types.iter().map(|ty| self.ty(ty)), " * ") }
    }

    /// A whole program also needs to show its values.
    fn data(&self, data: &Data) -> String {
        let (mut variants, mut cases) = (String::new(), String::new());
        for constructor in &data.constructors {
            let fields = constructor.fields.iter().map(|it| it.as_ref().map_or(data.name.clone(), |ty| self.ty(ty)));
            let names = (1..=constructor.fields.len()).map(|number| format!("x{number}"));
            let (fields, names) = match constructor.fields.len() {
                0 => Default::default(),
                _ => (format!(" of {}", join(fields, " * ")), format!(" ({})", join(names, ", "))),
            };
            let pieces = constructor.pieces().into_iter().map(|piece| match piece {
                Piece::Text(text) => format!("Text {}", string(&text)),
                Piece::Value(at, None) => format!("{} x{}", text_function(data), at + 1),
                Piece::Value(at, Some(Type::Data(other))) => format!("{} x{}", text_function(&other), at + 1),
                Piece::Value(at, Some(_)) => format!("Text (Z.to_string x{})", at + 1),
            });
            variants += &format!("\n  | {}{fields}", constructor.name);
            cases += &format!("\n    | {}{names} -> [ {} ]", constructor.name, join(pieces, "; "));
        }
        let declaration = format!("type {} ={variants}", data.name);
        if self.listing.arguments.is_none() {
            return declaration;
        }
        let (name, later) = (text_function(data), self.runtime.helper("Later"));
        let rec = if data.is_recursive() { "rec " } else { "" };
        format!("{declaration}\n\nlet {rec}{name} value =\n  {later} (fun () ->\n    match value with{cases})")
    }

    fn knowledge(&self) -> String {
        self.runtime.helper("learn");
        let tables = (1..).zip(&self.listing.claims).map(|(number, claim)| {
            let (key, value) = (self.types(&claim.holes), self.ty(&claim.counterexample));
            format!("  claim{number} : ({key}, {value}) Hashtbl.t;\n  {}", comment(&claim.comment, "  "))
        });
        let empty = (1..=self.listing.claims.len()).map(|number| format!("claim{number} = Hashtbl.create 16"));
        format!(
            "(** The counterexamples found so far to each claim, by the values of [x1], [x2] and so on. *)\n\
             type knowledge = {{\n{}\n}}\n\n{}",
            join(tables, "\n"),
            follow("let new_knowledge () =", &format!("{{ {} }}", join(empty, "; ")))
        )
    }

    fn group(&self, group: &Group) -> String {
        let first = if group.is_recursive { "let rec" } else { "let" };
        let keywords = [first].into_iter().chain(std::iter::repeat(if group.is_recursive { "and" } else { "let" }));
        join(group.functions.iter().zip(keywords).map(|(function, keyword)| self.function(function, keyword)), "\n\n")
    }

    fn function(&self, function: &Function, keyword: &str) -> String {
        let Function { name, results, body, behaviour, .. } = function;
        let comment = function.comment.as_ref().map_or(String::new(), |text| comment(text, "") + "\n");
        let parameters = body.parameters.iter().map(|it| format!("({} : {})", it.pattern(), bare(self.ty(&it.ty))));
        let head = juxtapose(name, parameters.chain(body.parameters.is_empty().then(|| "()".to_owned())));
        let (flow, results) = (Flow::of(*behaviour), bare(self.types(results)));
        let result = match flow {
            Flow::Direct => format!(": {results}"),
            Flow::Continued(_) => {
                format!("({} : {} -> unit) : unit", continuation(body), self.types(&function.results))
            }
        };
        format!("{comment}{}", follow(&format!("{keyword} {head} {result} ="), &self.body(body, flow)))
    }

    fn direct_entry(&self) -> String {
        let Function { name, body, .. } = self.listing.entry();
        let parameters = body.parameters.iter().map(|it| it.name.clone());
        let call = juxtapose(name, parameters.chain(body.parameters.is_empty().then(|| "()".to_owned())));
        format!("(** The same, for callers. *)\nlet {call} = {} ({call})", self.runtime.helper("direct"))
    }

    fn main(&self, arguments: &[Argument]) -> String {
        self.runtime.helper("program");
        let names: Vec<_> = (1..=arguments.len()).map(|number| format!("argument{number}_")).collect();
        let read = |(argument, name): (&Argument, &String)| {
            let reader = if argument.is_natural { "natural" } else { "integer" };
            format!("let {name} = {reader} {} {name} in", string(&argument.name))
        };
        let mut steps: Vec<_> = arguments.iter().zip(&names).map(read).collect();
        let known = if self.listing.learns() { " known_" } else { "" };
        let call = juxtapose(&format!("{}{known} output_", self.listing.entry().name), names.iter().cloned());
        let round = format!("record (fun output_ -> {call})");
        steps.push(match self.listing.learns() {
            true => format!("let known_ = new_knowledge () in\npublish (learn (fun () -> {round}))"),
            false => format!("publish ({round})"),
        });
        let (names, steps, usage) = (names.join("; "), indent(4, &steps.join("\n")), string(&self.listing.usage()));
        format!("let () =\n  program @@ function\n  | [{names}] ->\n{steps}\n  | _ -> fail 2 {usage}")
    }
}

/// A type without its outer parentheses.
fn bare(ty: String) -> String {
    if ty.ends_with(')') { ty[1..ty.len() - 1].to_owned() } else { ty }
}
