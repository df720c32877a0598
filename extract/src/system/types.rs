//! The types of realizers.

use hae_kernel::{Formula, Head, Sort, deep};
use hae_sequent::is_atom;
use hashbrown::HashSet;

use crate::{Instance, InstanceData, Program, Type, TypeNode};

impl Program {
    /// `|A|`, the type of the values that realize a formula. Terms play no part in it.
    pub fn realizer_type(&self, formula: &Formula) -> Type {
        if is_atom(formula) {
            return self.unit_type();
        }
        if let Some(&ty) = self.realizer_types.borrow().get(formula) {
            return ty;
        }
        let of = |part| deep(|| self.realizer_type(part));
        let ty = match (formula.head(), formula.parts()) {
            (Head::And, [a, b]) => self.product(of(a), of(b)),
            (Head::Or, [a, b]) => self.sum(of(a), of(b)),
            (Head::Implies, [a, b]) => self.arrow(&[of(a)], self.computation(of(b))),
            (Head::Forall(x), [a]) => self.arrow(&[self.sort_type(&x.sort)], self.computation(of(a))),
            (Head::Exists(x), [a]) => self.product(self.sort_type(&x.sort), of(a)),
            (Head::Parameter(parameter), _) => self.ty(TypeNode::Opaque(parameter.clone())),
            (Head::Call(predicate), _) if predicate.parameters().iter().all(|it| *it.result() != Sort::Prop) => {
                of(predicate.body())
            }
            (Head::Call(predicate), parts) => match self.pay(|budget| predicate.unfold(parts, budget)) {
                Ok(body) => deep(|| self.realizer_type(&body)),
                // The extraction will meet the same limit at its next step, and report it.
                Err(_) => self.exhausted(),
            },
            _ => self.unit_type(),
        };
        self.realizer_types.borrow_mut().insert(formula.clone(), ty);
        ty
    }

    /// `captured… → T |statement|`
    pub fn instance_type(&self, instance: Instance) -> Type {
        let InstanceData { captured, statement, .. } = self.instance(instance);
        let captured: Vec<Type> = captured.iter().map(|binder| binder.ty).collect();
        self.arrow(&captured, self.computation(self.realizer_type(statement)))
    }

    /// Whether values of this type hold no function, and so no guess.
    pub fn is_data(&self, ty: Type) -> bool {
        let (mut pending, mut seen) = (vec![ty], HashSet::new());
        while let Some(ty) = pending.pop() {
            match *self.type_node(ty) {
                TypeNode::Product(a, b) | TypeNode::Sum(a, b) if seen.insert(ty) => pending.extend([a, b]),
                TypeNode::Product(..) | TypeNode::Sum(..) | TypeNode::Unit | TypeNode::Sort(_) => {}
                _ => return false,
            }
        }
        true
    }

    /// Whether two types are the same once `T` is unfolded.
    pub fn same_type(&self, one: Type, other: Type) -> bool {
        one == other || self.expand(one) == self.expand(other)
    }

    /// `ty`, with `T` unfolded everywhere.
    pub fn expand(&self, ty: Type) -> Type {
        if let Some(&expanded) = self.expansions.borrow().get(&ty) {
            return expanded;
        }
        let expand = |part| deep(|| self.expand(part));
        let expanded = self.ty(match *self.type_node(self.expose(ty)) {
            TypeNode::Product(a, b) => TypeNode::Product(expand(a), expand(b)),
            TypeNode::Sum(a, b) => TypeNode::Sum(expand(a), expand(b)),
            TypeNode::Function(a, b) => TypeNode::Function(expand(a), expand(b)),
            ref ground => ground.clone(),
        });
        self.expansions.borrow_mut().insert(ty, expanded);
        expanded
    }
}
