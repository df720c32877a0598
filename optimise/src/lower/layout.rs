//! How a value of T′ is spread over variables.

use hae_extract::{Type, TypeNode};
use hae_kernel::deep;

use super::{Lowered, Lowering};
use crate::types;
use crate::{Atom, OptimiseError};

/// A value of T′ whose products are known. Only at the edge of a block does it become a list of atoms.
#[derive(Clone)]
pub enum Value {
    /// `*`, or any tuple of them.
    Nothing,
    One(Atom),
    /// An index into the scope's pairs.
    Pair(usize),
}

#[derive(Clone, Copy, Default)]
pub struct Layout {
    /// The number of variables.
    pub width: usize,
    /// Whether a number, a `data` value or a choice can be got out of it. The realizers of a Harrop formula have none.
    pub has_content: bool,
    pub has_closure: bool,
    /// Whether a closure can be passed to some closure in it.
    pub takes_closure: bool,
    /// The one variable's type, once it has been asked for.
    ty: Option<types::Type>,
}

impl Lowering<'_> {
    pub fn layout(&mut self, ty: Type) -> Layout {
        if let Some(&layout) = self.layouts.get(&ty) {
            return layout;
        }
        let single = Layout { width: 1, has_content: true, ..Layout::default() };
        let layout = match *self.program.type_node(ty) {
            TypeNode::Unit => Layout::default(),
            TypeNode::Computation(result) => deep(|| self.layout(result)),
            TypeNode::Sort(_) | TypeNode::State | TypeNode::Exception => single,
            TypeNode::Opaque(_) => Layout { has_closure: true, takes_closure: true, ..single },
            ref node @ (TypeNode::Product(first, second) | TypeNode::Sum(first, second)) => {
                let (first, second) = deep(|| (self.layout(first), self.layout(second)));
                let has_closure = first.has_closure || second.has_closure;
                let sum = Layout { has_closure, takes_closure: first.takes_closure || second.takes_closure, ..single };
                let (width, has_content) =
                    (first.width.saturating_add(second.width), first.has_content || second.has_content);
                if matches!(node, TypeNode::Sum(..)) { sum } else { Layout { width, has_content, ..sum } }
            }
            TypeNode::Function(parameter, result) => {
                let (parameter, result) = deep(|| (self.layout(parameter), self.layout(result)));
                let takes_closure = parameter.has_closure || result.takes_closure;
                Layout { has_content: result.has_content, has_closure: true, takes_closure, ..single }
            }
        };
        let layout = Layout { ty: None, ..layout };
        self.layouts.insert(ty, layout);
        layout
    }

    /// The types of the variables that hold a value of this type.
    pub fn spread_type(&mut self, ty: Type) -> Lowered<Vec<types::Type>> {
        let width = self.layout(ty).width;
        self.check_size(width)?;
        let (mut spread, mut rest) = (Vec::with_capacity(width), vec![ty]);
        while let Some(ty) = rest.pop() {
            match *self.program.type_node(ty) {
                _ if self.layout(ty).width == 0 => {}
                TypeNode::Computation(result) => rest.push(result),
                TypeNode::Product(first, second) => rest.extend([second, first]),
                _ => spread.push(deep(|| self.single_type(ty))?),
            }
        }
        Ok(spread)
    }

    fn single_type(&mut self, ty: Type) -> Lowered<types::Type> {
        let layout = self.layout(ty);
        if let Some(single) = layout.ty {
            return Ok(single);
        }
        let node = match *self.program.type_node(ty) {
            TypeNode::Sort(ref sort) => return Ok(self.module.types.sort(sort)),
            TypeNode::Opaque(ref parameter) => types::TypeNode::Opaque(parameter.clone()),
            TypeNode::Sum(left, right) => types::TypeNode::Sum([self.spread_type(left)?, self.spread_type(right)?]),
            TypeNode::Function(from, to) => types::TypeNode::Function([self.spread_type(from)?, self.spread_type(to)?]),
            _ => return Err(OptimiseError::Unsupported("a type from inside a monad")),
        };
        let single = self.module.types.intern(node);
        self.layouts.insert(ty, Layout { ty: Some(single), ..layout });
        Ok(single)
    }

    pub fn pair(&mut self, first: Value, second: Value) -> Value {
        if matches!((&first, &second), (Value::Nothing, Value::Nothing)) {
            return Value::Nothing;
        }
        self.scope.pairs.push((first, second));
        Value::Pair(self.scope.pairs.len() - 1)
    }

    pub fn components(&self, pair: &Value) -> (Value, Value) {
        match pair {
            Value::Pair(index) => self.scope.pairs[*index].clone(),
            Value::Nothing | Value::One(_) => (Value::Nothing, Value::Nothing),
        }
    }

    pub fn spread(&self, values: &[Value]) -> Vec<Atom> {
        let (mut atoms, mut rest): (_, Vec<&Value>) = (Vec::new(), values.iter().rev().collect());
        while let Some(value) = rest.pop() {
            match value {
                Value::Nothing => {}
                Value::One(atom) => atoms.push(atom.clone()),
                Value::Pair(index) => rest.extend([&self.scope.pairs[*index].1, &self.scope.pairs[*index].0]),
            }
        }
        atoms
    }

    /// The inverse of [`Self::spread`].
    pub fn gather(&mut self, ty: Type, atoms: Vec<Atom>) -> Value {
        self.gather_from(ty, &mut atoms.into_iter())
    }

    fn gather_from(&mut self, ty: Type, atoms: &mut std::vec::IntoIter<Atom>) -> Value {
        match *self.program.type_node(ty) {
            _ if self.layout(ty).width == 0 => Value::Nothing,
            TypeNode::Computation(result) => self.gather_from(result, atoms),
            TypeNode::Product(first, second) => {
                let (first, second) = deep(|| (self.gather_from(first, atoms), self.gather_from(second, atoms)));
                self.pair(first, second)
            }
            _ => atoms.next().map_or(Value::Nothing, Value::One),
        }
    }
}

impl Value {
    pub fn atom(&self) -> Lowered<&Atom> {
        match self {
            Self::One(atom) => Ok(atom),
            Self::Nothing | Self::Pair(_) => Err(OptimiseError::Unsupported("an ill-typed term")),
        }
    }
}
