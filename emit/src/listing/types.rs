//! Translates types, and declares those that need a name.

use std::rc::Rc;

use hae_kernel::{Parameter, Sort, deep};
use hae_optimise::{self as form, TypeNode};
use hashbrown::HashMap;

use super::calls::{Behaviour, Callee};
use super::sorts::{Generics, Sorts};
use super::tree::{Compound, Type};
use crate::names::{Case, Lexicon};

/// A type with more parts than this is given a name.
const LARGEST_UNNAMED: usize = 12;

pub struct Types<'m> {
    source: &'m form::Types,
    behaviours: &'m HashMap<Callee, Behaviour>,
    lexicon: &'m Lexicon,
    pub sorts: Sorts<'m>,
    /// Each with its depth.
    known: HashMap<form::Type, (Type, usize)>,
    /// The sorts whose values a message shows.
    pub shown: Vec<Type>,
    pub aliases: Vec<Type>,
    pub opaque: Vec<String>,
    pub depth: usize,
}

impl<'m> Types<'m> {
    pub fn new(
        source: &'m form::Types,
        behaviours: &'m HashMap<Callee, Behaviour>,
        lexicon: &'m Lexicon,
        generics: Generics,
    ) -> Self {
        let (known, shown, aliases, opaque, depth) = Default::default();
        Self { source, behaviours, lexicon, sorts: Sorts::new(lexicon, generics), known, shown, aliases, opaque, depth }
    }

    pub fn all(&mut self, types: &[form::Type]) -> Vec<Type> {
        types.iter().map(|&ty| self.of(ty)).collect()
    }

    pub fn of(&mut self, ty: form::Type) -> Type {
        if let Some((known, _)) = self.known.get(&ty) {
            return known.clone();
        }
        let node = &self.source[ty];
        let translated = match node {
            _ if ty == form::Type::BOOL => Type::Bool,
            TypeNode::Sort(sort) => self.sort(sort),
            TypeNode::Opaque(parameter) => {
                let stem = self.lexicon.spell(parameter.name(), Case::Snake).replace('\'', "_");
                self.opaque.push(self.sorts.type_names.fresh(&stem));
                Type::Opaque(self.opaque[self.opaque.len() - 1].clone())
            }
            TypeNode::Sum(sides) => Type::Sum(self.compound(sides, "either")),
            TypeNode::Function(sides) => {
                let behaviour = self.behaviours.get(&Callee::Closure(ty)).copied().unwrap_or_default();
                Type::Closure(self.compound(sides, "closure"), behaviour)
            }
        };
        if translated.alias().is_some() {
            self.aliases.push(translated.clone());
        }
        let parts = node.sides().into_iter().flatten().flatten();
        let depth = 1 + parts.map(|part| self.known[part].1).max().unwrap_or(0);
        self.depth = self.depth.max(depth);
        self.known.insert(ty, (translated.clone(), depth));
        translated
    }

    fn compound(&mut self, [one, other]: &[Vec<form::Type>; 2], stem: &str) -> Rc<Compound> {
        let sides = deep(|| [self.all(one), self.all(other)]);
        let is_large = sides.iter().flatten().map(size).sum::<usize>() > LARGEST_UNNAMED;
        Rc::new(Compound { alias: is_large.then(|| self.sorts.type_name(stem)), sides })
    }

    /// A parameter without arguments is a plain value.
    pub fn parameter(&mut self, parameter: &Parameter) -> Type {
        let domain: Vec<_> = parameter.domain().iter().map(|sort| self.sort(sort)).collect();
        let result = self.sort(parameter.result());
        if domain.is_empty() {
            return result;
        }
        Type::Parameter(Rc::new(Compound { sides: [domain, vec![result]], alias: None }))
    }

    pub fn sort(&mut self, sort: &Sort) -> Type {
        self.sorts.of(sort)
    }

    /// The type of a value in a message.
    pub fn displayed(&mut self, sort: &Sort) -> Type {
        let ty = self.sort(sort);
        self.shown.push(ty.clone());
        ty
    }
}

fn size(ty: &Type) -> usize {
    match ty {
        Type::Sum(compound) | Type::Closure(compound, _) if compound.alias.is_none() => {
            1 + compound.sides.iter().flatten().map(size).sum::<usize>()
        }
        _ => 1,
    }
}
