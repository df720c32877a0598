//! The sorts of a listing: how each is written as a type, and what its values are made of.

use std::rc::Rc;

use hae_kernel::deep;

use super::tree::{Piece, Type};

/// A tuple, or a `data` sort at given arguments.
pub struct Data {
    pub heading: Rc<Heading>,
    /// As the author would write it.
    pub sort: String,
    /// A tuple has one, with no name and no label.
    pub constructors: Vec<Constructor>,
}

#[derive(Clone)]
pub struct Heading {
    /// `None` for a tuple.
    pub name: Option<String>,
    /// The components of a tuple, or the arguments of a generic type.
    pub arguments: Vec<Type>,
    /// What the helpers that read and write its values are named after. No other sort has the same.
    pub stem: String,
    pub depth: usize,
}

#[derive(Clone)]
pub struct Constructor {
    pub name: String,
    /// As the author wrote it.
    pub label: String,
    pub fields: Vec<Type>,
    /// Whether its fields show all the arguments of its type.
    pub fixes_type: bool,
}

impl Type {
    pub fn heading(&self) -> Option<&Heading> {
        match self {
            Self::Data(data) => Some(&data.heading),
            Self::Named(heading) => Some(heading),
            _ => None,
        }
    }

    /// What the helpers for the values of a sort are named after.
    pub fn stem(&self) -> &str {
        match self {
            Self::Nat => "nat",
            Self::Int => "int",
            _ => self.heading().map_or("bool", |heading| &heading.stem),
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Nat | Self::Int)
    }

    /// Whether a generic type is a part of it.
    pub fn is_generic(&self) -> bool {
        self.heading().is_some_and(|it| it.is_generic() || it.arguments.iter().any(Type::is_generic))
    }
}

impl Heading {
    pub fn is_tuple(&self) -> bool {
        self.name.is_none()
    }

    pub fn is_generic(&self) -> bool {
        !self.is_tuple() && !self.is_plain()
    }

    /// Whether it is a declared type with no arguments, which can have its own way of being printed.
    pub fn is_plain(&self) -> bool {
        self.arguments.is_empty()
    }
}

impl Data {
    pub fn is_recursive(&self) -> bool {
        let mut fields = self.constructors.iter().flat_map(|constructor| &constructor.fields);
        fields.any(|field| matches!(field, Type::Named(_)))
    }
}

impl Constructor {
    /// How a value that it builds is shown.
    pub fn pieces(&self) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (position, field) in self.fields.iter().enumerate() {
            let before = if position == 0 { format!("{}(", self.label) } else { ", ".to_owned() };
            pieces.extend([Piece::Text(before), Piece::Value(position, field.clone())]);
        }
        pieces.push(Piece::Text(if self.fields.is_empty() { self.label.clone() } else { ")".to_owned() }));
        pieces
    }
}

impl Drop for Data {
    fn drop(&mut self) {
        deep(|| self.constructors.clear());
    }
}

impl Drop for Heading {
    fn drop(&mut self) {
        deep(|| self.arguments.clear());
    }
}
