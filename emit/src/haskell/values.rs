//! How Haskell prints and reads the values of a sort, in the syntax of `.hae`.

use crate::code::{ATOMIC, Code};
use crate::document::{Document, document, join, quote, tuple};
use crate::listing::{Constructor, Data, Piece, Type};
use crate::runtime::Runtime;

pub fn string(text: &str) -> String {
    quote(text, |character| format!("\\{}\\&", u32::from(character)))
}

/// An expression or a pattern.
pub fn construct(data: &Data, constructor: &Constructor, fields: Vec<Code>) -> Code {
    if data.heading.is_tuple() { Code::tuple(fields) } else { Code::apply(&constructor.name, fields) }
}

/// The function that stands in for `shows`, where Haskell's own would write something else.
pub fn printer(ty: &Type, runtime: &Runtime) -> Option<String> {
    match ty.heading() {
        Some(heading) => (!heading.is_plain()).then(|| format!("shows_{}_", heading.stem)),
        None => (!ty.is_number()).then(|| runtime.helper("shows_bool_").to_owned()),
    }
}

pub fn reader(ty: &Type, runtime: &Runtime) -> String {
    runtime.helper("parse_");
    format!("read_{}_", ty.stem())
}

fn field(position: usize) -> Code {
    Code::atom(format!("field{position}_"))
}

/// An equation of `function` for each constructor.
pub fn printing(function: &str, data: &Data, runtime: &Runtime) -> Document {
    let equations = data.constructors.iter().map(|constructor| {
        let pattern = construct(data, constructor, (0..constructor.fields.len()).map(field).collect()).at(ATOMIC);
        let pieces = constructor.pieces().into_iter().map(|piece| match piece {
            Piece::Text(text) => document!["showString ", string(&text)],
            Piece::Value(at, ty) => document![printer(&ty, runtime).as_deref().unwrap_or("shows"), " ", field(at)],
        });
        document![function, " ", pattern, " = ", join(pieces, " . ")]
    });
    join(equations, "\n")
}

/// `ty` is the type of the data.
pub fn reading(data: &Data, ty: Code, runtime: &Runtime) -> Document {
    let function = format!("read_{}_", data.heading.stem);
    let equations = data.constructors.iter().map(|constructor| {
        let parts = join((0..constructor.fields.len()).map(field), ", ");
        let read = |(at, ty)| Code::apply(reader(ty, runtime), [Code::atom("name_"), field(at)]);
        let values = constructor.fields.iter().enumerate().map(read);
        // A tuple is lazy, and a fault in it must be found before the run.
        let value = if data.heading.is_tuple() {
            let names = || (0..constructor.fields.len()).map(|position| format!("part{position}_"));
            let bindings = join(names().zip(values).map(|(name, value)| document!["!", name, " = ", value]), "; ");
            document!["let { ", bindings, " } in ", tuple(names(), ", ")]
        } else {
            Code::apply(&constructor.name, values).0
        };
        let name = if constructor.fields.is_empty() { " _" } else { " name_" };
        document![&function, name, " (Written_ ", string(&constructor.label), " [", parts, "]) = ", value]
    });
    document![
        document![&function, " :: String -> Written_ -> ", ty, "\n"],
        join(equations, "\n"),
        format!("\n{function} name_ written_ = unfit_ name_ {} written_", string(&data.sort)),
    ]
}
