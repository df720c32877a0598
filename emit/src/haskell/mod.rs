//! Haskell. Bang patterns give the call by value of the source, and what learns or reports is in `IO`.

mod expressions;
mod lexicon;

use self::expressions::{BodyWriter, strict, string};
pub use self::lexicon::LEXICON;
use crate::code::{APPLIED, ATOMIC, Code, LOOSE};
use crate::document::{Document, HEADER, document, fill, follow, join, juxtapose, paragraphs, quote_rows};
use crate::listing::{Argument, Compound, Data, Function, Listing, Piece, Type};
use crate::names::Case;
use crate::runtime::Runtime;

struct Writer<'l> {
    listing: &'l Listing,
    runtime: &'l Runtime,
}

pub fn write(listing: &Listing, runtime: &Runtime) -> Document {
    let writer = Writer { listing, runtime };
    let mut parts: Vec<_> = listing.data.iter().map(|data| writer.data(data)).collect();
    parts.extend(listing.aliases.iter().map(|ty| document!["type ", writer.ty(ty), " = ", writer.structure(ty)]));
    parts.extend(listing.learns().then(|| writer.knowledge()));
    parts.extend(listing.functions().map(|function| writer.function(function)));
    parts.extend(listing.tables.iter().map(|(number, rows)| {
        let head = format!("rows{number}_ :: Map.Map [Integer] Integer\nrows{number}_ = {}", runtime.helper("rows_"));
        follow(head, quote_rows(rows, "\\\n\\"))
    }));
    parts.extend(listing.arguments.as_deref().map(|arguments| writer.main(arguments)));

    let name = if listing.arguments.is_some() { "Main".to_owned() } else { LEXICON.spell(&listing.name, Case::Camel) };
    let name = if listing.arguments.is_none() && matches!(&*name, "Main" | "Prelude") { name + "1" } else { name };
    let pragmas =
        "{-# LANGUAGE BangPatterns #-}\n{-# OPTIONS_GHC -Wno-type-defaults #-} -- Every numeral is an Integer.";
    let (imports, helpers): (Vec<_>, Vec<_>) = runtime.used().partition(|it| it.starts_with("import"));
    let head = [pragmas.into(), format!("-- | {HEADER}\nmodule {name} where").into(), join(imports, "\n")];
    paragraphs(head.into_iter().chain(parts).chain([join(helpers, "\n\n")]))
}

impl Writer<'_> {
    fn ty(&self, ty: &Type) -> Code {
        match ty.alias() {
            Some(alias) => Code::apply(alias, self.listing.opaque.iter().map(Code::atom)),
            None => self.structure(ty),
        }
    }

    fn structure(&self, ty: &Type) -> Code {
        let sides = |compound: &Compound| compound.sides.each_ref().map(|side| self.types(side));
        match ty {
            Type::Nat => Code::atom(self.runtime.helper("Nat")),
            Type::Int => Code::atom("Integer"),
            Type::Bool => Code::atom("Bool"),
            Type::Data(data) => Code::atom(&data.name),
            Type::Itself(name) | Type::Opaque(name) => Code::atom(name),
            Type::Sum(compound) => Code::apply("Either", sides(compound)),
            Type::Table(compound) => Code::apply(self.runtime.helper("Table"), sides(compound)),
            Type::Closure(compound, behaviour) => self.closure(compound, behaviour.has_effect),
            Type::Parameter(compound) => self.closure(compound, false),
            Type::Knowledge => Code::atom("Knowledge"),
            Type::Journal => Code::atom(self.runtime.helper("Journal")),
        }
    }

    fn types(&self, types: &[Type]) -> Code {
        Code::tuple(types.iter().map(|ty| self.ty(ty)).collect())
    }

    fn closure(&self, Compound { sides: [parameters, results], .. }: &Compound, has_effect: bool) -> Code {
        let unit = if parameters.is_empty() { "() -> " } else { "" };
        Code(document![unit, self.arrows(parameters.iter(), results, has_effect)], LOOSE)
    }

    fn arrows<'t>(&self, parameters: impl Iterator<Item = &'t Type>, results: &[Type], has_effect: bool) -> Document {
        let result = if has_effect { Code::apply("IO", [self.types(results)]) } else { self.types(results) };
        join(parameters.map(|ty| self.ty(ty).at(APPLIED)).chain([result.0]), " -> ")
    }

    fn data(&self, Data { name, constructors }: &Data) -> Document {
        let (mut variants, mut cases) = (Vec::new(), Vec::new());
        for constructor in constructors {
            variants
                .push(juxtapose(&constructor.name, constructor.fields.iter().map(|ty| document!["!", self.ty(ty)])));
            let field = |position: usize| Code::atom(format!("field{position}_"));
            let pattern = Code::apply(&constructor.name, (0..constructor.fields.len()).map(field)).at(ATOMIC);
            let pieces = constructor.pieces().into_iter().map(|piece| match piece {
                Piece::Text(text) => document!["showString ", string(&text)],
                Piece::Value(position, _) => document!["shows ", field(position)],
            });
            cases.push(document!["showsPrec _ ", pattern, " = ", join(pieces, " . ")]);
        }
        let variants = document!["= ", join(variants, "\n| "), "\nderiving (Eq, Ord)"];
        document!["data ", name, variants.below(2), "\n\ninstance Show ", name, " where", join(cases, "\n").below(2)]
    }

    fn knowledge(&self) -> Document {
        self.runtime.helper("learn");
        let tables = self.listing.claims.iter().map(|claim| {
            let table = Code::apply("Table", [self.types(&claim.holes), self.ty(&claim.counterexample)]);
            document![format!("claim{} :: ", claim.number), table, fill(&claim.comment, "-- ^ ", "-- ").below(2)]
        });
        document![
            "-- | The counterexamples found so far to each claim, by the values of x1, x2 and so on.\n",
            "data Knowledge = Knowledge",
            document!["{ ", join(tables, "\n, "), "\n}"].below(2),
            "\n\nnewKnowledge :: IO Knowledge\nnewKnowledge = Knowledge <$> ",
            join(self.listing.claims.iter().map(|_| "newTable"), " <*> "),
        ]
    }

    fn function(&self, Function { name, comment, results, body, behaviour, .. }: &Function) -> Document {
        let comment = comment.as_ref().map(|text| document![fill(text, "-- | ", "-- "), "\n"]).unwrap_or_default();
        let ty = self.arrows(body.parameters.iter().map(|it| &it.ty), results, behaviour.has_effect);
        let head = document![juxtapose(name, body.parameters.iter().map(strict)), " ="];
        document![comment, name, " :: ", ty, "\n", BodyWriter(self.runtime).attach(head, body, behaviour.has_effect)]
    }

    fn main(&self, arguments: &[Argument]) -> Document {
        self.runtime.helper("program");
        let read = |it: &Argument| {
            format!("!{} <- pure ({} {} {})", it.variable("value"), it.reader, string(&it.name), it.variable("numeral"))
        };
        let mut steps: Vec<_> = arguments.iter().map(read).collect();
        let (known, learn) = if self.listing.learns() { (" known_", " learn $") } else { ("", "") };
        steps.extend(self.listing.learns().then(|| "known_ <- newKnowledge".to_owned()));
        let named = |stem| arguments.iter().map(move |argument| argument.variable(stem));
        let call = juxtapose(format!("{}{known} output_", self.listing.entry().name), named("value"));
        steps.push(format!("lines_ <-{learn} record (\\output_ -> {call})\npublish lines_"));
        document![
            "main :: IO ()\nmain = program $ \\arguments -> case arguments of",
            document!["[", join(named("numeral"), ", "), "] -> do", join(steps, "\n").below(2)].below(2),
            document!["_ -> usage ", string(&self.listing.usage())].below(2),
        ]
    }
}
