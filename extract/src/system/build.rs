//! Constructors of terms. They compute each term's type from those of its parts, and leave checking to `check`.

use std::convert::Infallible;

use hae_kernel::{Expression, Name, Sort};

use crate::{Arm, Binder, Constant, Event, Node, Program, Term, Type, TypeNode, Variable};

impl Program {
    pub fn unit_type(&self) -> Type {
        self.ty(TypeNode::Unit)
    }

    pub fn sort_type(&self, sort: &Sort) -> Type {
        self.ty(TypeNode::Sort(sort.clone()))
    }

    pub fn product(&self, first: Type, second: Type) -> Type {
        self.ty(TypeNode::Product(first, second))
    }

    pub fn sum(&self, left: Type, right: Type) -> Type {
        self.ty(TypeNode::Sum(left, right))
    }

    pub fn computation(&self, result: Type) -> Type {
        self.ty(TypeNode::Computation(result))
    }

    /// `A₁ → … → Aₙ → B`
    pub fn arrow(&self, arguments: &[Type], result: Type) -> Type {
        arguments.iter().rfold(result, |result, &argument| self.ty(TypeNode::Function(argument, result)))
    }

    /// The two parts of a product, a sum or a function type.
    pub fn components(&self, ty: Type) -> (Type, Type) {
        match *self.type_node(self.expose(ty)) {
            TypeNode::Product(a, b) | TypeNode::Sum(a, b) | TypeNode::Function(a, b) => (a, b),
            // Only in an ill-typed term, which the checker will refuse.
            _ => (ty, ty),
        }
    }

    /// The types of the first `count` arguments of a function type, and what is left.
    pub fn signature(&self, mut ty: Type, count: usize) -> (Vec<Type>, Type) {
        let mut arguments = Vec::with_capacity(count);
        for _ in 0..count {
            let (argument, rest) = self.components(ty);
            arguments.push(argument);
            ty = rest;
        }
        (arguments, ty)
    }

    /// `A`, of `T A`.
    pub fn yielded(&self, computation: Type) -> Type {
        match *self.type_node(computation) {
            TypeNode::Computation(result) => result,
            _ => computation,
        }
    }

    pub fn constant(&self, constant: Constant, ty: Type) -> Term {
        self.term(Node::Constant(constant), ty)
    }

    pub fn logic(&self, expression: Expression) -> Term {
        let ty = self.sort_type(expression.sort());
        self.term(Node::Logic(expression), ty)
    }

    /// An occurrence of what `binder` binds.
    pub fn variable(&self, binder: &Binder) -> Term {
        match (binder.variable, self.type_node(binder.ty)) {
            (Variable::Individual(level), TypeNode::Sort(sort)) => {
                self.logic(Expression::variable(level as usize, sort.clone()))
            }
            (variable, _) => self.term(Node::Variable(variable), binder.ty),
        }
    }

    pub fn individual(&self, level: usize, name: impl Into<Name>, sort: &Sort) -> Binder {
        Binder { variable: Variable::Individual(level as u32), name: name.into(), ty: self.sort_type(sort) }
    }

    pub fn lambda(&self, binder: Binder, body: Term) -> Term {
        let ty = self.arrow(&[binder.ty], self.type_of(body));
        self.term(Node::Lambda(binder, body), ty)
    }

    pub fn lambdas(&self, binders: &[Binder], body: Term) -> Term {
        binders.iter().rfold(body, |body, binder| self.lambda(binder.clone(), body))
    }

    /// `λname. body(name)`, with an auxiliary variable that no enclosing call of this method has.
    pub fn function(&self, name: &str, ty: Type, body: impl FnOnce(Term) -> Term) -> Term {
        self.functions(name, &[ty], |variables| body(variables[0]))
    }

    /// `λname₁ … nameₙ. body(name₁, …, nameₙ)`
    pub fn functions(&self, name: &str, types: &[Type], body: impl FnOnce(&[Term]) -> Term) -> Term {
        let Ok(function) = self.try_functions::<Infallible>(name, types, |variables| Ok(body(variables)));
        function
    }

    pub fn try_functions<E>(
        &self,
        name: &str,
        types: &[Type],
        body: impl FnOnce(&[Term]) -> Result<Term, E>,
    ) -> Result<Term, E> {
        let (binders, variables) = self.declare_auxiliaries(name, types);
        let body = body(&variables);
        self.auxiliaries.update(|count| count - types.len() as u32);
        Ok(self.lambdas(&binders, body?))
    }

    fn declare_auxiliaries(&self, name: &str, types: &[Type]) -> (Vec<Binder>, Vec<Term>) {
        let first = self.auxiliaries.replace(self.auxiliaries.get() + types.len() as u32);
        let binder = |(number, &ty)| Binder { variable: Variable::Auxiliary(number), name: name.into(), ty };
        (first..).zip(types).map(binder).map(|binder| (binder.clone(), self.variable(&binder))).unzip()
    }

    /// `λ_. body`
    pub fn ignoring(&self, ty: Type, body: Term) -> Term {
        self.function("_", ty, |_| body)
    }

    pub fn apply(&self, function: Term, arguments: &[Term]) -> Term {
        if arguments.is_empty() {
            return function;
        }
        let ty = arguments.iter().fold(self.type_of(function), |ty, _| self.components(ty).1);
        match self.node(function) {
            Node::Apply(head, earlier) => self.term(Node::Apply(*head, [earlier, arguments].concat().into()), ty),
            _ => self.term(Node::Apply(function, arguments.into()), ty),
        }
    }

    /// The member of a family of constants that takes these arguments to a `result`, applied to them.
    pub fn call(&self, constant: Constant, arguments: &[Term], result: Type) -> Term {
        self.apply(self.constant(constant, self.arrow(&self.types_of(arguments), result)), arguments)
    }

    pub fn types_of(&self, terms: &[Term]) -> Vec<Type> {
        terms.iter().map(|&term| self.type_of(term)).collect()
    }

    pub fn conditional(&self, test: Term, then: Term, otherwise: Term) -> Term {
        self.term(Node::If(test, then, otherwise), self.type_of(then))
    }

    /// There is at least one arm, since every sort has a constructor.
    pub fn matching(&self, subject: Term, arms: Vec<Arm>) -> Term {
        let ty = self.type_of(arms[0].body);
        self.term(Node::Match(subject, arms.into()), ty)
    }

    pub fn trivial(&self) -> Term {
        self.constant(Constant::Trivial, self.unit_type())
    }

    pub fn dummy(&self, ty: Type) -> Term {
        self.constant(Constant::Dummy, ty)
    }

    pub fn pair(&self, first: Term, second: Term) -> Term {
        self.call(Constant::Pair, &[first, second], self.product(self.type_of(first), self.type_of(second)))
    }

    pub fn first(&self, pair: Term) -> Term {
        self.call(Constant::First, &[pair], self.components(self.type_of(pair)).0)
    }

    pub fn second(&self, pair: Term) -> Term {
        self.call(Constant::Second, &[pair], self.components(self.type_of(pair)).1)
    }

    pub fn left(&self, value: Term, right: Type) -> Term {
        self.call(Constant::Left, &[value], self.sum(self.type_of(value), right))
    }

    pub fn right(&self, left: Type, value: Term) -> Term {
        self.call(Constant::Right, &[value], self.sum(left, self.type_of(value)))
    }

    pub fn case(&self, subject: Term, on_left: Term, on_right: Term) -> Term {
        self.call(Constant::Case, &[subject, on_left, on_right], self.components(self.type_of(on_left)).1)
    }

    pub fn unit(&self, value: Term) -> Term {
        self.call(Constant::Unit, &[value], self.computation(self.type_of(value)))
    }

    pub fn merge(&self, first: Term, second: Term) -> Term {
        let both = self.product(self.yielded(self.type_of(first)), self.yielded(self.type_of(second)));
        self.call(Constant::Merge, &[first, second], self.computation(both))
    }

    /// `star_k function computations…`
    pub fn star(&self, function: Term, computations: &[Term]) -> Term {
        let result = self.signature(self.type_of(function), computations.len()).1;
        self.call(Constant::Star(computations.len() as u32), &[&[function], computations].concat(), result)
    }

    /// `raise_k function computations…`
    pub fn raise(&self, function: Term, computations: &[Term]) -> Term {
        let result = self.computation(self.signature(self.type_of(function), computations.len()).1);
        self.call(Constant::Raise(computations.len() as u32), &[&[function], computations].concat(), result)
    }

    /// `star_1 (λname. rest(name)) computation`
    pub fn bind(&self, computation: Term, name: &str, rest: impl FnOnce(Term) -> Term) -> Term {
        self.star(self.function(name, self.yielded(self.type_of(computation)), rest), &[computation])
    }

    pub fn try_bind<E>(
        &self,
        computation: Term,
        name: &str,
        rest: impl FnOnce(Term) -> Result<Term, E>,
    ) -> Result<Term, E> {
        let rest = self.try_functions(name, &[self.yielded(self.type_of(computation))], |value| rest(value[0]))?;
        Ok(self.star(rest, &[computation]))
    }

    pub(crate) fn tell(&self, event: Event, values: &[Term]) -> Term {
        self.call(Constant::Signal(self.add_signal(event)), values, self.computation(self.unit_type()))
    }

    /// Runs `computation` for its effect, and then `rest`.
    pub fn then(&self, computation: Term, rest: Term) -> Term {
        self.bind(computation, "_", |_| rest)
    }

    /// Runs a computation that cannot return, in the place of one that gives a `result`.
    pub fn absurd(&self, computation: Term, result: Type) -> Term {
        self.raise(self.ignoring(self.yielded(self.type_of(computation)), self.dummy(result)), &[computation])
    }
}
