//! Haskell's types.

use crate::code::{APPLIED, Code, LOOSE};
use crate::document::{Document, document, join};
use crate::listing::{Compound, Heading, Listing, Type};
use crate::runtime::Runtime;

#[derive(Clone, Copy)]
pub struct TypeWriter<'l> {
    pub listing: &'l Listing,
    pub runtime: &'l Runtime,
}

impl TypeWriter<'_> {
    pub fn ty(&self, ty: &Type) -> Code {
        match ty.alias() {
            Some(alias) => Code::apply(alias, self.listing.opaque.iter().map(Code::atom)),
            None => self.structure(ty),
        }
    }

    pub fn structure(&self, ty: &Type) -> Code {
        let sides = |compound: &Compound| compound.sides.each_ref().map(|side| self.types(side));
        match ty {
            Type::Nat => Code::atom(self.runtime.helper("Nat")),
            Type::Int => Code::atom("Integer"),
            Type::Bool => Code::atom("Bool"),
            Type::Data(data) => self.heading(&data.heading),
            Type::Named(heading) => self.heading(heading),
            Type::Variable(name) | Type::Opaque(name) => Code::atom(name),
            Type::Sum(compound) => Code::apply("Either", sides(compound)),
            Type::Table(compound) => Code::apply(self.runtime.helper("Table"), sides(compound)),
            Type::Closure(compound, behaviour) => self.closure(compound, behaviour.has_effect),
            Type::Parameter(compound) => self.closure(compound, false),
            Type::Knowledge => Code::atom("Knowledge"),
            Type::Journal => Code::atom(self.runtime.helper("Journal")),
        }
    }

    pub fn types(&self, types: &[Type]) -> Code {
        Code::tuple(types.iter().map(|ty| self.ty(ty)).collect())
    }

    fn closure(&self, Compound { sides: [parameters, results], .. }: &Compound, has_effect: bool) -> Code {
        let unit = if parameters.is_empty() { "() -> " } else { "" };
        Code(document![unit, self.arrows(parameters.iter(), results, has_effect)], LOOSE)
    }

    pub fn arrows<'t>(
        &self,
        parameters: impl Iterator<Item = &'t Type>,
        results: &[Type],
        has_effect: bool,
    ) -> Document {
        let result = if has_effect { Code::apply("IO", [self.types(results)]) } else { self.types(results) };
        join(parameters.map(|ty| self.ty(ty).at(APPLIED)).chain([result.0]), " -> ")
    }

    pub fn heading(&self, heading: &Heading) -> Code {
        match &heading.name {
            Some(name) => Code::apply(name, heading.arguments.iter().map(|ty| self.ty(ty))),
            None => self.types(&heading.arguments),
        }
    }
}
