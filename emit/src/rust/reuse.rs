//! Finds where a function can update a tree in place, instead of allocating one node and freeing another.
//!
//! That is where it takes a node of an argument apart, has no more use for the node, and builds one of the same
//! constructor. It then owns that argument. If the node turns out to be shared, it is copied first.

use std::rc::Rc;

use hae_kernel::deep;
use hashbrown::HashSet;

use crate::document::WIDEST_TUPLE;
use crate::listing::{Body, Expression, Function, Listing, Local, Operator, Recursion, Type};

#[derive(Default)]
pub struct Ownership<'l> {
    /// The arguments that are passed by value, each as a function's name and a position.
    owned: HashSet<(&'l str, usize)>,
    reuses: Vec<Reuse<'l>>,
}

/// The result of `body` is built in the node of `subject`, whose fields have these names.
#[derive(Clone, Copy)]
pub struct Reuse<'l> {
    pub body: &'l Body,
    pub subject: &'l Local,
    pub variant: usize,
    pub fields: &'l [Rc<Local>],
}

impl<'l> Ownership<'l> {
    pub fn of(listing: &'l Listing) -> Self {
        let mut ownership = Self::default();
        for function in listing.functions().filter(|function| function.behaviour.recursion != Recursion::Loop) {
            for (position, parameter) in function.body.parameters.iter().enumerate() {
                let known = ownership.reuses.len();
                if matches!(parameter.ty, Type::Data(_)) {
                    ownership.find_match(&function.body, parameter);
                    if ownership.reuses.len() > known || ownership.hands_on(function, parameter) {
                        ownership.owned.insert((&function.name, position));
                    }
                }
            }
        }
        ownership
    }

    pub fn owns(&self, function: &str, position: usize) -> bool {
        self.owned.contains(&(function, position))
    }

    pub fn reuse(&self, body: &Body) -> Option<Reuse<'l>> {
        self.reuses.iter().find(|reuse| std::ptr::eq(reuse.body, body)).copied()
    }

    /// Whether its one use of the parameter is to give it to a function that owns it.
    fn hands_on(&self, function: &Function, parameter: &Local) -> bool {
        let gives = |step: &Expression| match &step.operator {
            Operator::Call(callee, _) => {
                step.operands.iter().enumerate().any(|(at, operand)| is(operand, parameter) && self.owns(callee, at))
            }
            _ => false,
        };
        parameter.is_linear && function.body.expressions().any(|step| step.may_run(&gives))
    }

    /// Looks only in tail position, after which nothing can need the subject.
    fn find_match(&mut self, body: &'l Body, subject: &'l Local) {
        let Expression { operator: Operator::Match(_, cases), operands, bodies } = &body.result else { return };
        for (position, arm) in bodies.iter().enumerate() {
            if !is(&operands[0], subject) {
                deep(|| self.find_match(arm, subject));
            } else if let Some(variant) = cases.only(position) {
                self.find_construction(Reuse { body: arm, subject, variant, fields: &arm.parameters });
            }
        }
    }

    /// Passes only conditionals, since another match could borrow from deeper in the subject.
    fn find_construction(&mut self, reuse: Reuse<'l>) {
        let Reuse { body, subject, variant, fields } = reuse;
        match (&body.result.operator, &subject.ty) {
            (Operator::Match(Type::Bool, _), _) => {
                body.result.bodies.iter().for_each(|body| deep(|| self.find_construction(Reuse { body, ..reuse })));
            }
            (Operator::Construct(Type::Data(built), built_variant), Type::Data(data))
                if Rc::ptr_eq(built, data)
                    && *built_variant == variant
                    && data.constructors.len() > 1
                    && (2..=WIDEST_TUPLE).contains(&fields.len())
                    && reuse.changed().all(|position| has_placeholder(&fields[position].ty))
                    && reuse.changed().next().is_some()
                    && !mentions(body, subject)
                    && self.reuse(body).is_none() =>
            {
                self.reuses.push(reuse);
            }
            _ => {}
        }
    }
}

impl Reuse<'_> {
    /// The positions of the fields that get a new value.
    pub fn changed(&self) -> impl Iterator<Item = usize> {
        (0..self.fields.len()).filter(|&at| !is(&self.body.result.operands[at], &self.fields[at]))
    }
}

/// Whether a value that costs nothing can stand in a field while the field's own is away.
fn has_placeholder(ty: &Type) -> bool {
    match ty {
        Type::Data(data) if data.heading.is_tuple() => data.heading.arguments.iter().all(has_placeholder),
        Type::Data(data) => data.constructors.iter().any(|constructor| constructor.fields.is_empty()),
        _ => true,
    }
}

fn is(expression: &Expression, local: &Local) -> bool {
    matches!(&expression.operator, Operator::Local(it) if it.name == local.name)
}

fn mentions(body: &Body, local: &Local) -> bool {
    fn within(expression: &Expression, local: &Local) -> bool {
        is(expression, local)
            || expression.operands.iter().any(|operand| within(operand, local))
            || expression.bodies.iter().any(|body| deep(|| mentions(body, local)))
    }
    body.expressions().any(|expression| within(expression, local))
}
