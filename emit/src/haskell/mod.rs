//! Haskell. Bang patterns give the call by value of the source, and what learns or reports is in `IO`.

mod expressions;
mod lexicon;
mod types;
mod values;

use self::expressions::{BodyWriter, strict};
pub use self::lexicon::LEXICON;
use self::types::TypeWriter;
use self::values::{printing, reader, reading, string};
use crate::code::{ATOMIC, Code};
use crate::document::{Document, HEADER, document, fill, follow, join, juxtapose, paragraphs, quote_rows};
use crate::listing::{Argument, Body, Data, Function, Listing, Operator};
use crate::names::Case;
use crate::runtime::Runtime;

struct Writer<'l> {
    listing: &'l Listing,
    runtime: &'l Runtime,
    types: TypeWriter<'l>,
}

pub fn write(listing: &Listing, runtime: &Runtime) -> Document {
    let types = TypeWriter { listing, runtime };
    let writer = Writer { listing, runtime, types };
    let mut parts: Vec<_> = listing.data.iter().map(|data| writer.data(data)).collect();
    parts.extend(listing.aliases.iter().map(|ty| document!["type ", types.ty(ty), " = ", types.structure(ty)]));
    parts.extend(listing.learns().then(|| writer.knowledge()));
    parts.extend(listing.functions().map(|function| writer.function(function)));
    parts.extend(listing.tables.iter().map(|(number, rows)| {
        let head = format!("rows{number}_ :: Map.Map [Integer] Integer\nrows{number}_ = {}", runtime.helper("rows_"));
        follow(head, quote_rows(rows, "\\\n\\"))
    }));
    parts.extend(listing.shown.iter().filter(|data| !data.heading.is_plain()).map(|data| {
        let function = format!("shows_{}_", data.heading.stem);
        document![&function, " :: ", types.heading(&data.heading), " -> ShowS\n", printing(&function, data, runtime)]
    }));
    parts.extend(listing.read.iter().map(|data| reading(data, types.heading(&data.heading), runtime)));
    parts.extend(listing.arguments.as_deref().map(|arguments| writer.main(arguments)));

    let name = if listing.arguments.is_some() { "Main".to_owned() } else { LEXICON.spell(&listing.name, Case::Camel) };
    let name = if listing.arguments.is_none() && matches!(&*name, "Main" | "Prelude") { name + "1" } else { name };
    let pragmas =
        "{-# LANGUAGE BangPatterns #-}\n{-# OPTIONS_GHC -Wno-type-defaults #-} -- Every numeral is an Integer.";
    let pragmas = match listing.functions().any(|function| matches_again(&function.body, &mut Vec::new())) {
        true => format!("{pragmas}\n{{-# OPTIONS_GHC -Wno-overlapping-patterns #-}} -- A value is matched twice."),
        false => pragmas.to_owned(),
    };
    let (imports, helpers): (Vec<_>, Vec<_>) = runtime.used().partition(|it| it.starts_with("import"));
    let head = [pragmas.into(), format!("-- | {HEADER}\nmodule {name} where").into(), join(imports, "\n")];
    paragraphs(head.into_iter().chain(parts).chain([join(helpers, "\n\n")]))
}

/// Whether it matches a variable inside an arm that several of its constructors share. `subjects` are those around it.
fn matches_again<'l>(body: &'l Body, subjects: &mut Vec<&'l str>) -> bool {
    body.expressions().any(|expression| {
        let outside = subjects.len();
        if let Operator::Match(_, cases) = &expression.operator
            && let Operator::Local(subject) = &expression.operands[0].operator
        {
            if subjects.contains(&subject.name.as_str()) {
                return true;
            }
            subjects.extend(cases.are_shared().then_some(subject.name.as_str()));
        }
        let found = expression.bodies.iter().any(|inner| hae_kernel::deep(|| matches_again(inner, subjects)));
        subjects.truncate(outside);
        found
    })
}

impl Writer<'_> {
    fn data(&self, data: &Data) -> Document {
        let variants = data.constructors.iter().map(|constructor| {
            juxtapose(
                &constructor.name,
                constructor.fields.iter().map(|ty| document!["!", self.types.ty(ty).at(ATOMIC)]),
            )
        });
        let head = self.types.heading(&data.heading).0;
        let classes = if data.heading.is_plain() { "Eq, Ord" } else { "Eq, Ord, Show" };
        let variants = document!["= ", join(variants, "\n| "), "\nderiving (", classes, ")"];
        let declaration = document!["data ", head.clone(), variants.below(2)];
        if !data.heading.is_plain() {
            return declaration;
        }
        let equations = printing("showsPrec _", data, self.runtime);
        document![declaration, "\n\ninstance Show ", head, " where", equations.below(2)]
    }

    fn knowledge(&self) -> Document {
        self.runtime.helper("learn");
        let tables = self.listing.claims.iter().map(|claim| {
            let table = Code::apply("Table", [self.types.types(&claim.holes), self.types.ty(&claim.counterexample)]);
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
        let ty = self.types.arrows(body.parameters.iter().map(|it| &it.ty), results, behaviour.has_effect);
        let head = document![juxtapose(name, body.parameters.iter().map(strict)), " ="];
        document![
            comment,
            name,
            " :: ",
            ty,
            "\n",
            BodyWriter(self.runtime, self.types).attach(head, body, behaviour.has_effect)
        ]
    }

    fn main(&self, arguments: &[Argument]) -> Document {
        self.runtime.helper("program");
        let read = |it: &Argument| {
            let (name, word) = (string(&it.name), it.variable("word"));
            let value = match it.numeral_reader() {
                Some(reader) => format!("{reader} {name} {word}"),
                None => format!("{} {name} (parse_ {name} {word})", reader(&it.ty, self.runtime)),
            };
            format!("!{} <- pure ({value})", it.variable("value"))
        };
        let start = if arguments.iter().all(|it| it.ty.is_number()) { "program" } else { "in_unicode_ $ program" };
        let mut steps: Vec<_> = arguments.iter().map(read).collect();
        let (known, learn) = if self.listing.learns() { (" known_", " learn $") } else { ("", "") };
        steps.extend(self.listing.learns().then(|| "known_ <- newKnowledge".to_owned()));
        let named = |stem| arguments.iter().map(move |argument| argument.variable(stem));
        let call = juxtapose(format!("{}{known} output_", self.listing.entry().name), named("value"));
        steps.push(format!("lines_ <-{learn} record (\\output_ -> {call})\npublish lines_"));
        document![
            format!("main :: IO ()\nmain = {start} $ \\arguments -> case arguments of"),
            document!["[", join(named("word"), ", "), "] -> do", join(steps, "\n").below(2)].below(2),
            document!["_ -> usage ", string(&self.listing.usage())].below(2),
        ]
    }
}
