//! The types of the program form.

use std::ops::Index;

use hae_kernel::{DataType, Parameter, Sort, deep};
use hae_package::bool_sort;
use hashbrown::HashMap;

/// An interned type: two of one module are the same just when they are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeNode {
    /// `Nat`, `Int`, a tuple or a `data` sort.
    Sort(Sort),
    /// The fields of two variants.
    Sum([Vec<Type>; 2]),
    /// The parameters and the results of a closure.
    Function([Vec<Type>; 2]),
    /// The realizers of a `Prop` parameter that has no value.
    Opaque(Parameter),
}

pub struct Types {
    /// Each node, and whether it has content.
    nodes: Vec<(TypeNode, bool)>,
    handles: HashMap<TypeNode, Type>,
}

/// The variant that stands for a constructor, or the other way round. A truth value is a sum with `true` on the left,
/// whereas `Bool` has `false` first.
#[inline]
pub fn variant_of(data: &DataType, constructor: usize) -> usize {
    if matches!(bool_sort(), Sort::Data(truth) if truth == data) { 1 - constructor } else { constructor }
}

impl Type {
    pub const NAT: Self = Self(0);
    pub const INT: Self = Self(1);
    pub const BOOL: Self = Self(2);

    pub fn is_number(self) -> bool {
        self == Self::NAT || self == Self::INT
    }
}

impl TypeNode {
    pub fn sides(&self) -> Option<&[Vec<Type>; 2]> {
        match self {
            Self::Sum(sides) | Self::Function(sides) => Some(sides),
            Self::Sort(_) | Self::Opaque(_) => None,
        }
    }
}

impl Types {
    /// The types of the fields of each variant of a sum or a `data` sort. Other types have no variants.
    pub fn variant(&self, ty: Type, variant: usize) -> Option<Vec<Type>> {
        match &self[ty] {
            TypeNode::Sum(sides) => sides.get(variant).cloned(),
            TypeNode::Sort(sort @ Sort::Data(_)) if variant < sort.constructor_count() => {
                sort.fields(variant).iter().map(|field| self.find_sort(field)).collect()
            }
            _ => None,
        }
    }

    /// The type of a sort, if the module has it. That of `Prop` and of `Bool` is the truth values.
    pub fn find_sort(&self, sort: &Sort) -> Option<Type> {
        if *sort == Sort::Prop || sort == bool_sort() {
            return Some(Type::BOOL);
        }
        self.handles.get(&TypeNode::Sort(sort.clone())).copied()
    }

    /// The sort whose values a type holds, if there is one.
    pub fn as_sort(&self, ty: Type) -> Option<&Sort> {
        if let TypeNode::Sort(sort) = &self[ty] { Some(sort) } else { (ty == Type::BOOL).then(bool_sort) }
    }

    pub fn is_tuple(&self, ty: Type) -> bool {
        self.as_sort(ty).and_then(hae_package::tuple_components).is_some()
    }

    /// False for a closure that gives nothing, however often it is applied. It can matter only for its effects.
    pub fn has_content(&self, ty: Type) -> bool {
        self.nodes[ty.0].1
    }

    pub(super) fn sort(&mut self, sort: &Sort) -> Type {
        self.find_sort(sort).unwrap_or_else(|| {
            let ty = self.intern(TypeNode::Sort(sort.clone()));
            for field in (0..sort.constructor_count()).flat_map(|constructor| sort.fields(constructor)) {
                deep(|| self.sort(&field));
            }
            ty
        })
    }

    pub(super) fn intern(&mut self, node: TypeNode) -> Type {
        if let Some(&ty) = self.handles.get(&node) {
            return ty;
        }
        let has_content = match &node {
            TypeNode::Function([_, results]) => results.iter().any(|&result| self.has_content(result)),
            _ => true,
        };
        let ty = Type(self.nodes.len());
        self.nodes.push((node.clone(), has_content));
        self.handles.insert(node, ty);
        ty
    }
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Self { nodes: Vec::new(), handles: HashMap::new() };
        for node in [TypeNode::Sort(Sort::Nat), TypeNode::Sort(Sort::Int), TypeNode::Sum(Default::default())] {
            types.intern(node);
        }
        types
    }
}

impl Index<Type> for Types {
    type Output = TypeNode;

    fn index(&self, ty: Type) -> &TypeNode {
        &self.nodes[ty.0].0
    }
}
