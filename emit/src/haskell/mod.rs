//! Haskell. Bang patterns give the call by value of the source, and what learns or reports is in `IO`.

mod expressions;
mod lexicon;

pub use lexicon::LEXICON;

use crate::listing::{Argument, Compound, Data, Function, Listing, Piece, Type};
use crate::names::Case;
use crate::runtime::Runtime;
use crate::text::{HEADER, fill, follow, hang, join, juxtapose, paragraphs, quote, tuple};

struct Writer<'l> {
    listing: &'l Listing,
    runtime: Runtime,
}

pub fn write(listing: &Listing) -> String {
    let writer = Writer { listing, runtime: Runtime::new(LEXICON.runtime) };
    let mut parts: Vec<_> = listing.data.iter().map(|data| writer.data(data)).collect();
    parts.extend(listing.aliases.iter().map(|ty| format!("type {} = {}", writer.ty(ty).0, writer.structure(ty).0)));
    parts.extend(listing.learns().then(|| writer.knowledge()));
    parts.extend(listing.functions().map(|function| writer.function(function)));
    parts.extend(listing.arguments.as_deref().map(|arguments| writer.main(arguments)));

    let name = if listing.arguments.is_some() { "Main".to_owned() } else { LEXICON.spell(&listing.name, Case::Camel) };
    let name = if listing.arguments.is_none() && matches!(&*name, "Main" | "Prelude") { name + "1" } else { name };
    let pragmas =
        "{-# LANGUAGE BangPatterns #-}\n{-# OPTIONS_GHC -Wno-type-defaults #-} -- Every numeral is an Integer.";
    let (imports, helpers): (Vec<_>, Vec<_>) =
        writer.runtime.used().into_iter().partition(|it| it.starts_with("import"));
    let head = [pragmas.to_owned(), format!("-- | {HEADER}\nmodule {name} where"), imports.join("\n")];
    paragraphs(head.into_iter().chain(parts).chain(helpers))
}

/// Code, and how tightly it binds, on Haskell's scale.
struct Code(String, u8);

const LOOSE: u8 = 0;
const APPLIED: u8 = 10;
const ATOMIC: u8 = 11;

impl Code {
    fn at(self, level: u8) -> String {
        if self.1 < level { format!("({})", hang(1, &self.0)) } else { self.0 }
    }

    fn apply(head: &str, arguments: impl IntoIterator<Item = Code>) -> Code {
        let text = juxtapose(head, arguments.into_iter().map(|argument| argument.at(ATOMIC)));
        let level = if text == head { ATOMIC } else { APPLIED };
        Code(text, level)
    }
}

fn string(text: &str) -> String {
    quote(text, |character| format!("\\{}\\&", u32::from(character)))
}

impl Writer<'_> {
    fn ty(&self, ty: &Type) -> Code {
        match ty {
            Type::Sum(compound) | Type::Closure(compound, _) if let Some(alias) = &compound.alias => {
                Code::apply(alias, self.listing.opaque.iter().map(|variable| Code(variable.clone(), ATOMIC)))
            }
            _ => self.structure(ty),
        }
    }

    fn structure(&self, ty: &Type) -> Code {
        let name = |name: &str| Code(name.to_owned(), ATOMIC);
        let sides = |compound: &Compound| compound.sides.each_ref().map(|side| self.types(side));
        match ty {
            Type::Nat => name(self.runtime.helper("Nat")),
            Type::Int => name("Integer"),
            Type::Bool => name("Bool"),
            Type::Data(data) => name(&data.name),
            Type::Opaque(variable) => name(variable),
            Type::Sum(compound) => Code::apply("Either", sides(compound)),
            Type::Table(compound) => Code::apply(self.runtime.helper("Table"), sides(compound)),
            Type::Closure(compound, behaviour) => self.closure(compound, behaviour.has_effect),
            Type::Parameter(compound) => self.closure(compound, false),
            Type::Knowledge => name("Knowledge"),
            Type::Journal => name(self.runtime.helper("Journal")),
        }
    }

    fn types(&self, types: &[Type]) -> Code {
        match types {
            [only] => self.ty(only),
            _ => Code(tuple(types.iter().map(|ty| self.ty(ty).0), ", "), ATOMIC),
        }
    }

    fn closure(&self, Compound { sides: [parameters, results], .. }: &Compound, has_effect: bool) -> Code {
        let unit = if parameters.is_empty() { "() -> " } else { "" };
        Code(format!("{unit}{}", self.arrows(parameters.iter(), results, has_effect)), LOOSE)
    }

    fn arrows<'t>(&self, parameters: impl Iterator<Item = &'t Type>, results: &[Type], has_effect: bool) -> String {
        let result = if has_effect { Code::apply("IO", [self.types(results)]) } else { self.types(results) };
        join(parameters.map(|ty| self.ty(ty).at(APPLIED)).chain([result.0]), " -> ")
    }

    fn data(&self, data: &Data) -> String {
        let (mut variants, mut cases) = (Vec::new(), Vec::new());
        for constructor in &data.constructors {
            let field =
                |field: &Option<Type>| format!("!{}", field.as_ref().map_or(data.name.clone(), |it| self.ty(it).0));
            variants.push(juxtapose(&constructor.name, constructor.fields.iter().map(field)));
            let field = |position: usize| Code(format!("field{position}_"), ATOMIC);
            let pattern = Code::apply(&constructor.name, (0..constructor.fields.len()).map(field)).at(ATOMIC);
            let pieces = constructor.pieces().into_iter().map(|piece| match piece {
                Piece::Text(text) => format!("showString {}", string(&text)),
                Piece::Value(position, _) => format!("shows {}", field(position).0),
            });
            cases.push(format!("\n  showsPrec _ {pattern} = {}", join(pieces, " . ")));
        }
        let (name, variants, cases) = (&data.name, variants.join("\n  | "), cases.concat());
        format!("data {name}\n  = {variants}\n  deriving (Eq, Ord)\n\ninstance Show {name} where{cases}")
    }

    fn knowledge(&self) -> String {
        self.runtime.helper("learn");
        let tables = (1..).zip(&self.listing.claims).map(|(number, claim)| {
            let table = Code::apply("Table", [self.types(&claim.holes), self.ty(&claim.counterexample)]).0;
            format!("claim{number} :: {table}\n{}", fill(&claim.comment, "    -- ^ ", "    -- "))
        });
        let (tables, empty) = (join(tables, "\n  , "), vec!["newTable"; self.listing.claims.len()].join(" <*> "));
        format!(
            "-- | The counterexamples found so far to each claim, by the values of x1, x2 and so on.\n\
             data Knowledge = Knowledge\n  {{ {tables}\n  }}\n\n\
             newKnowledge :: IO Knowledge\nnewKnowledge = Knowledge <$> {empty}"
        )
    }

    fn function(&self, function: &Function) -> String {
        let Function { name, comment, results, body, behaviour, .. } = function;
        let comment = comment.as_ref().map_or(String::new(), |text| fill(text, "-- | ", "-- ") + "\n");
        let ty = self.arrows(body.parameters.iter().map(|it| &it.ty), results, behaviour.has_effect);
        let head = juxtapose(name, body.parameters.iter().map(|it| expressions::strict(it))) + " =";
        format!("{comment}{name} :: {ty}\n{}", expressions::attach(&head, &self.body(body, behaviour.has_effect)))
    }

    fn main(&self, arguments: &[Argument]) -> String {
        self.runtime.helper("program");
        // No name of the program ends in an underscore.
        let numbered = |stem: &'static str| (1..=arguments.len()).map(move |number| format!("{stem}{number}_"));
        let mut steps = Vec::new();
        for ((argument, numeral), value) in arguments.iter().zip(numbered("numeral")).zip(numbered("value")) {
            let reader = if argument.is_natural { "natural" } else { "integer" };
            steps.push(format!("!{value} <- pure ({reader} {} {numeral})", string(&argument.name)));
        }
        let (known, learn) = if self.listing.learns() { (" known_", " learn $") } else { ("", "") };
        steps.extend(self.listing.learns().then(|| "known_ <- newKnowledge".to_owned()));
        let call = juxtapose(&format!("{}{known} output_", self.listing.entry().name), numbered("value"));
        steps.push(format!("lines_ <-{learn} record (\\output_ -> {call})\npublish lines_"));
        let case = follow(&format!("[{}] -> do", join(numbered("numeral"), ", ")), &steps.join("\n"));
        let usage = string(&self.listing.usage());
        format!(
            "main :: IO ()\nmain = program $ \\arguments -> case arguments of\n  {}\n  _ -> usage {usage}",
            hang(2, &case)
        )
    }
}
