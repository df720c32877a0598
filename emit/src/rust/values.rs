//! How Rust builds, prints and reads the values of a sort, in the syntax of `.hae`.

use super::syntax::{braces, call, string, template};
use crate::document::{Document, document, join, tuple};
use crate::listing::{Constructor, Data, Type};
use crate::runtime::Runtime;

pub const FORMATTING: &str = "f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result ";

/// The path of a constructor, or nothing for a tuple.
pub fn path(data: &Data, constructor: &Constructor) -> String {
    data.heading.name.as_ref().map_or_else(String::new, |name| format!("{name}::{}", constructor.name))
}

/// The fields of a constructor are one tuple behind one pointer, so a value is cheap to clone.
pub fn construct(path: String, fields: Vec<Document>) -> Document {
    match fields.len() {
        0 => path.into(),
        _ if path.is_empty() => tuple(fields, ", "),
        _ => call(path, [call("Shared::new", [tuple(fields, ", ")])]),
    }
}

/// What can be displayed, for a reference to a value. A tuple or a generic type has no `Display` of its own.
pub fn displayed(value: Document, ty: &Type, runtime: &Runtime) -> Document {
    match ty.heading().filter(|heading| !heading.is_plain()) {
        Some(heading) => call(runtime.helper("Shown_"), [value, format!("write_{}_", heading.stem).into()]),
        None => value,
    }
}

pub fn reader(ty: &Type, runtime: &Runtime) -> String {
    runtime.helper("parse_");
    format!("read_{}_", ty.stem())
}

fn field(position: usize) -> Document {
    format!("x{}_", position + 1).into()
}

/// The body of a function that writes `subject` to `f`.
pub fn printing(subject: &str, data: &Data, runtime: &Runtime) -> Document {
    let mut cases = Vec::new();
    for constructor in &data.constructors {
        let pieces = template(&constructor.pieces(), |position, ty| displayed(field(position), ty, runtime));
        let write = call("write!", ["f".into(), pieces]);
        let (path, names) = (path(data, constructor), tuple((0..constructor.fields.len()).map(field), ", "));
        if data.heading.is_tuple() {
            return document!["let ", names, " = ", subject, ";\n", write];
        } else if constructor.fields.is_empty() {
            cases.push(document![path, " => ", write, ","]);
        } else {
            let arm = document!["let ", names, " = &**fields;\n", runtime.helper("deep"), "(|| ", write, ")"];
            cases.push(document![path, "(fields) => ", braces(arm)]);
        }
    }
    document!["match ", subject, " ", braces(join(cases, "\n"))]
}

/// `ty` is the type of the data.
pub fn reading(data: &Data, ty: &str, runtime: &Runtime) -> Document {
    let cases = data.constructors.iter().map(|constructor| {
        let parts = join((0..constructor.fields.len()).map(field), ", ");
        let read = |(position, ty)| call(reader(ty, runtime), ["name".into(), field(position)]);
        let value = construct(path(data, constructor), constructor.fields.iter().enumerate().map(read).collect());
        document!["(", string(&constructor.label), ", [", parts, "]) => ", value, ",\n"]
    });
    let cases = document![join(cases, ""), format!("_ => unfit_(name, {}, written),", string(&data.sort))];
    let body = document!["deep(|| match written.parts() ", braces(cases), ")"];
    document![format!("fn read_{}_(name: &str, written: &Written_) -> {ty} ", data.heading.stem), braces(body)]
}
