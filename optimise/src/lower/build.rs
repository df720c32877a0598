//! Appends statements to the block being written.

use std::mem::{replace, take};

use hae_kernel::{Integer, Name, Sort};

use super::{Lowered, Lowering};
use crate::form::atoms;
use crate::request::MOST_VARIABLES;
use crate::{Atom, Block, Cases, Operator, OptimiseError, Primitive, Statement, Type, TypeNode, Variable, variant_of};

type Writing<'b, Writer> = Box<dyn FnOnce(&mut Writer, Vec<Atom>) -> Lowered<Vec<Atom>> + 'b>;

/// The constructor that a variant of this sort stands for, or the other way round.
pub fn constructor_of(sort: &Sort, variant: usize) -> usize {
    if let Sort::Data(data) = sort { variant_of(data, variant) } else { variant }
}

impl Lowering<'_> {
    pub fn emit(&mut self, operator: Operator, operands: Vec<Atom>, blocks: Vec<Block>, results: &[Type]) -> Vec<Atom> {
        let binds = self.module.variables.fresh(results);
        let results = atoms(&binds);
        self.scope.statements.push(Statement { binds, operator, operands, blocks });
        results
    }

    pub fn emit_one(&mut self, operator: Operator, operands: Vec<Atom>, result: Type) -> Atom {
        self.emit(operator, operands, Vec::new(), &[result]).remove(0)
    }

    pub fn primitive(&mut self, primitive: Primitive, operands: &[Atom], result: Type) -> Atom {
        self.emit_one(Operator::Primitive(primitive), operands.to_vec(), result)
    }

    pub fn truth(&mut self, variant: usize) -> Atom {
        self.emit_one(Operator::Construct(variant), Vec::new(), Type::BOOL)
    }

    pub fn block(
        &mut self,
        parameters: &[Type],
        body: impl FnOnce(&mut Self, Vec<Atom>) -> Lowered<Vec<Atom>>,
    ) -> Lowered<Block> {
        self.block_of(parameters, Box::new(body))
    }

    /// It is not generic, so that it is compiled once and not for each of some forty callers.
    fn block_of(&mut self, parameters: &[Type], body: Writing<'_, Self>) -> Lowered<Block> {
        self.check_size(0)?;
        let parameters = self.module.variables.fresh(parameters);
        let (outer, shared) = (take(&mut self.scope.statements), self.scope.shared.count());
        let results = body(self, atoms(&parameters))?;
        self.scope.shared.forget_since(shared);
        Ok(Block { parameters, statements: replace(&mut self.scope.statements, outer), results })
    }

    pub fn closure(
        &mut self,
        parameters: &[Type],
        body: impl FnOnce(&mut Self, Vec<Atom>) -> Lowered<Vec<Atom>>,
    ) -> Lowered<Atom> {
        let body = self.block(parameters, body)?;
        let ty = self.module.types.intern(TypeNode::Function([parameters.to_vec(), self.types_of(&body.results)]));
        Ok(self.emit(Operator::Lambda, Vec::new(), vec![body], &[ty]).remove(0))
    }

    /// A choice on a number, a sum, a tuple or a `data` value. `arm` is given each variant in turn, with its fields.
    pub fn choose(
        &mut self,
        subject: &Atom,
        mut arm: impl FnMut(&mut Self, usize, Vec<Atom>) -> Lowered<Vec<Atom>>,
    ) -> Lowered<Vec<Atom>> {
        let ty = self.module.type_of(subject);
        if self.module.types.is_tuple(ty) {
            let components = self.module.types.variant(ty, 0).unwrap_or_default();
            let components = self.emit(Operator::Unpack, vec![subject.clone()], Vec::new(), &components);
            return arm(self, 0, components);
        }
        let (mut tested, mut arms) = (subject.clone(), Vec::new());
        if ty == Type::NAT {
            tested = self.primitive(Primitive::Equal, &[tested, Atom::Nat(Integer::ZERO)], Type::BOOL);
            arms.push(self.block(&[], |this, _| arm(this, 0, Vec::new()))?);
            arms.push(self.block(&[], |this, _| {
                let predecessor = this.primitive(Primitive::Monus, &[subject.clone(), Atom::Nat(Integer::ONE)], ty);
                arm(this, 1, vec![predecessor])
            })?);
        }
        while let Some(fields) = self.module.types.variant(ty, arms.len()) {
            let variant = arms.len();
            arms.push(self.block(&fields, |this, fields| arm(this, variant, fields))?);
        }
        let results = self.types_of(&arms.first().ok_or(OptimiseError::Unsupported("a match with no arm"))?.results);
        Ok(self.emit(Operator::Match(Cases::default()), vec![tested], arms, &results))
    }

    pub fn types_of(&self, atoms: &[Atom]) -> Vec<Type> {
        atoms.iter().map(|atom| self.module.type_of(atom)).collect()
    }

    /// Keeps the author's name for the value, unless it has one already.
    pub fn name(&mut self, atom: &Atom, name: &Name) -> Option<Variable> {
        if name.is_empty() || name == "_" {
            return None;
        }
        self.module.variables.suggest(atom, Some(name.clone()));
        atom.variable()
    }

    pub fn check_size(&self, more: usize) -> Lowered<()> {
        let fits = self.module.variables.count().saturating_add(more) <= MOST_VARIABLES;
        if fits { Ok(()) } else { Err(OptimiseError::TooLarge) }
    }
}
