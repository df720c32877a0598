//! How OCaml prints and reads the values of a sort, in the syntax of `.hae`. No name of the program ends in an
//! underscore, as these functions do.

use crate::code::Code;
use crate::document::{Document, document, join, quote};
use crate::listing::{Constructor, Data, Piece, Type};
use crate::runtime::Runtime;

pub fn string(text: &str) -> String {
    quote(text, |character| format!("\\u{{{:x}}}", u32::from(character)))
}

/// An expression or a pattern.
pub fn construct(data: &Data, constructor: &Constructor, fields: Vec<Code>) -> Code {
    match fields.len() {
        _ if data.heading.is_tuple() => Code::tuple(fields),
        0 | 1 => Code::apply(&constructor.name, fields),
        _ => Code::apply(&constructor.name, [Code::atom(document!["(", join(fields, ", "), ")"])]),
    }
}

/// The function from a tuple or a tree to its `text`.
pub fn text_function(ty: &Type) -> Option<String> {
    ty.heading().map(|heading| format!("text_of_{}_", heading.stem))
}

/// The function from a number or a truth value to a string.
pub fn string_function(ty: &Type) -> &'static str {
    if ty.is_number() { "Z.to_string" } else { "Bool.to_string" }
}

pub fn reader(ty: &Type, runtime: &Runtime) -> String {
    runtime.helper("parse_");
    format!("read_{}_", ty.stem())
}

fn field(position: usize) -> Code {
    Code::atom(format!("x{}", position + 1))
}

fn keyword(data: &Data) -> &'static str {
    if data.is_recursive() { "let rec " } else { "let " }
}

pub fn printing(data: &Data, runtime: &Runtime) -> Document {
    let cases = data.constructors.iter().map(|constructor| {
        let pattern = construct(data, constructor, (0..constructor.fields.len()).map(field).collect());
        let pieces = constructor.pieces().into_iter().map(|piece| match piece {
            Piece::Text(text) => document!["Text ", string(&text)],
            Piece::Value(at, ty) if let Some(function) = text_function(&ty) => document![function, " ", field(at)],
            Piece::Value(at, ty) => document!["Text (", string_function(&ty), " ", field(at), ")"],
        });
        document!["| ", pattern, " -> [ ", join(pieces, "; "), " ]"]
    });
    let choice = document!["match value with\n", join(cases, "\n")];
    let body = document![runtime.helper("Later"), " (fun () ->", choice.below(2), ")"];
    document![keyword(data), format!("text_of_{}_ value =", data.heading.stem), body.below(2)]
}

pub fn reading(data: &Data, runtime: &Runtime) -> Document {
    let cases = data.constructors.iter().map(|constructor| {
        let parts = join((0..constructor.fields.len()).map(field), "; ");
        let read = |(at, ty)| Code::apply(reader(ty, runtime), [Code::atom("name"), field(at)]);
        let value = construct(data, constructor, constructor.fields.iter().enumerate().map(read).collect());
        document!["| Written_ (", string(&constructor.label), ", [", parts, "]) -> ", value, "\n"]
    });
    let cases = document![join(cases, ""), format!("| written -> unfit_ name {} written", string(&data.sort))];
    document![keyword(data), format!("read_{}_ name = function", data.heading.stem), cases.below(2)]
}
