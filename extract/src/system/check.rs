//! The type checker of T′. It confirms the type that each term carries, and that no variable is loose.

use hae_kernel::{Expression, Head, Sort, deep};
use hashbrown::{HashMap, HashSet};

use crate::{Binder, Claim, Constant, Monad, Node, Program, Term, Type, TypeNode, Variable};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TypeError {
    #[error("{0:?} is not bound, or is bound at another type")]
    Unbound(Variable),
    #[error("{term:?} should have {expected:?}, but has {found:?}")]
    Mismatch { term: Term, expected: Type, found: Type },
    #[error("{0:?} does not have the shape that its place needs")]
    Malformed(Term),
}

impl Program {
    /// The type of a closed term.
    pub fn check(&self, term: Term) -> Result<Type, TypeError> {
        Checker { program: self, scope: HashMap::new(), checked: HashSet::new(), constants: HashSet::new() }.check(term)
    }
}

struct Checker<'p> {
    program: &'p Program,
    scope: HashMap<Variable, Type>,
    /// The terms found right in the present scope.
    checked: HashSet<Term>,
    /// The constants found right, which no scope affects.
    constants: HashSet<Term>,
}

impl Checker<'_> {
    fn check(&mut self, term: Term) -> Result<Type, TypeError> {
        let ty = self.program.type_of(term);
        let is_constant = matches!(self.program.node(term), Node::Constant(_));
        if if is_constant { self.constants.insert(term) } else { self.checked.insert(term) } {
            let found = deep(|| self.infer(term))?;
            self.compare(term, ty, found)?;
        }
        Ok(ty)
    }

    fn expect(&mut self, term: Term, expected: Type) -> Result<(), TypeError> {
        let found = self.check(term)?;
        self.compare(term, expected, found)
    }

    fn compare(&self, term: Term, expected: Type, found: Type) -> Result<(), TypeError> {
        if self.program.same_type(expected, found) {
            Ok(())
        } else {
            Err(TypeError::Mismatch { term, expected, found })
        }
    }

    fn infer(&mut self, term: Term) -> Result<Type, TypeError> {
        let program = self.program;
        match program.node(term) {
            Node::Variable(Variable::Individual(_)) => Err(TypeError::Malformed(term)),
            Node::Variable(variable) => self.scope.get(variable).copied().ok_or(TypeError::Unbound(*variable)),
            Node::Lambda(binder, body) => {
                Ok(program.arrow(&[binder.ty], self.check_under(std::slice::from_ref(binder), *body)?))
            }
            Node::Apply(function, arguments) => {
                let mut ty = self.check(*function)?;
                for &argument in arguments {
                    let TypeNode::Function(domain, range) = *program.type_node(program.expose(ty)) else {
                        return Err(TypeError::Malformed(term));
                    };
                    self.expect(argument, domain)?;
                    ty = range;
                }
                Ok(ty)
            }
            Node::Constant(constant) => {
                self.instance_of(constant, program.type_of(term)).ok_or(TypeError::Malformed(term))
            }
            Node::Logic(expression) => {
                self.check_variables(term, expression)?;
                Ok(program.sort_type(expression.sort()))
            }
            Node::Canonical(formula) => {
                self.check_variables(term, formula)?;
                Ok(program.realizer_type(formula))
            }
            Node::Refutation(formula) => {
                self.check_variables(term, formula)?;
                Ok(program.refutation_type(formula))
            }
            Node::If(test, then, otherwise) => {
                self.expect(*test, program.sort_type(&Sort::Prop))?;
                let ty = self.check(*then)?;
                self.expect(*otherwise, ty).map(|()| ty)
            }
            Node::Match(subject, arms) => {
                let sort = match program.type_node(program.expose(self.check(*subject)?)) {
                    TypeNode::Sort(sort) if sort.constructor_count() == arms.len() && !arms.is_empty() => sort,
                    _ => return Err(TypeError::Malformed(term)),
                };
                for (constructor, arm) in arms.iter().enumerate() {
                    if !arm.fields.iter().map(|field| field.ty).eq(self.sort_types(&sort.fields(constructor))) {
                        return Err(TypeError::Malformed(term));
                    }
                    let found = self.check_under(&arm.fields, arm.body)?;
                    self.compare(arm.body, program.type_of(term), found)?;
                }
                Ok(program.type_of(term))
            }
        }
    }

    fn check_under(&mut self, binders: &[Binder], body: Term) -> Result<Type, TypeError> {
        let shadowed: Vec<_> = binders.iter().map(|binder| self.scope.insert(binder.variable, binder.ty)).collect();
        let outside = std::mem::take(&mut self.checked);
        let ty = self.check(body)?;
        self.checked = outside;
        for (binder, shadowed) in binders.iter().zip(shadowed).rev() {
            match shadowed {
                Some(ty) => self.scope.insert(binder.variable, ty),
                None => self.scope.remove(&binder.variable),
            };
        }
        Ok(ty)
    }

    /// The kernel has checked the expression itself. What remains is that T′ binds its variables, at their sorts.
    fn check_variables(&self, term: Term, expression: &Expression) -> Result<(), TypeError> {
        if expression.loose_range() > 0 {
            return Err(TypeError::Malformed(term));
        }
        expression.fold(
            |part, _| (part.variable_range() == 0).then_some(()),
            |part, _, _| {
                let Head::Variable(level, sort) = part.head() else { return Ok(()) };
                let variable = Variable::Individual(*level as u32);
                let is_bound = self.scope.get(&variable) == Some(&self.program.sort_type(sort));
                if is_bound { Ok(()) } else { Err(TypeError::Unbound(variable)) }
            },
        )
    }

    fn sort_types(&self, sorts: &[Sort]) -> Vec<Type> {
        sorts.iter().map(|sort| self.program.sort_type(sort)).collect()
    }

    /// `holes… → result`
    fn over_holes(&self, claim: Claim, result: Type) -> Type {
        self.program.arrow(&self.sort_types(&self.program.claim(claim).holes), result)
    }

    /// Reads the type variables of a constant's family off `said`, and gives the family's type at them.
    fn instance_of(&self, constant: &Constant, said: Type) -> Option<Type> {
        let program = self.program;
        let (first, rest) = program.components(said);
        let ((a, b), (second, third)) = (program.components(first), program.components(rest));
        let (nat, exception) = (program.sort_type(&Sort::Nat), program.ty(TypeNode::Exception));
        let instance = |claim| program.sort_type(&program.claim(claim).sort);
        let recursor = |result| {
            let function = program.arrow(&[nat], result);
            program.arrow(&[program.arrow(&[nat, function], result)], function)
        };
        Some(match *constant {
            Constant::Trivial => program.unit_type(),
            Constant::Pair => program.arrow(&[first, second], program.product(first, second)),
            Constant::First => program.arrow(&[program.product(a, b)], a),
            Constant::Second => program.arrow(&[program.product(a, b)], b),
            Constant::Left => program.arrow(&[first], program.sum(first, third)),
            Constant::Right => program.arrow(&[first], program.sum(second, first)),
            Constant::Case => {
                let c = program.components(second).1;
                program.arrow(&[program.sum(a, b), program.arrow(&[a], c), program.arrow(&[b], c)], c)
            }
            Constant::Dummy | Constant::Abort(_) => said,
            Constant::Recursor => recursor(third),
            Constant::GuardedRecursor => program.arrow(&[nat], recursor(program.components(third).1)),
            Constant::Induction(ref sort) if sort.constructor_count() > 0 => {
                let result = program.yielded(program.signature(said, sort.constructor_count() + 1).1);
                let case = |constructor| {
                    let fields = sort.fields(constructor);
                    let mut arguments = self.sort_types(&fields);
                    arguments.extend(fields.iter().filter(|field| *field == sort).map(|_| result));
                    arguments.extend(fields.is_empty().then(|| program.unit_type()));
                    program.arrow(&arguments, program.computation(result))
                };
                let cases: Vec<Type> = (0..sort.constructor_count()).map(case).collect();
                program.arrow(&cases, program.arrow(&[program.sort_type(sort)], program.computation(result)))
            }
            Constant::Least => program.arrow(&[nat, nat, program.test_type()], nat),
            Constant::Unit => program.arrow(&[first], program.computation(first)),
            Constant::Merge => {
                let sides = [program.yielded(first), program.yielded(second)];
                program.lifted(&sides, program.product(sides[0], sides[1]))
            }
            Constant::Star(count) => {
                let (arguments, result) = program.signature(first, count as usize);
                let result = program.yielded(result);
                let function = program.arrow(&arguments, program.computation(result));
                program.arrow(&[function], program.lifted(&arguments, result))
            }
            Constant::Raise(count) => {
                let (arguments, result) = program.signature(first, count as usize);
                program.arrow(&[program.arrow(&arguments, result)], program.lifted(&arguments, result))
            }
            Constant::Consult(claim) if program.monad() == Monad::Interactive => {
                self.over_holes(claim, program.computation(program.verdict_type(claim)))
            }
            Constant::Assert(claim) if program.monad() != Monad::Identity => {
                self.over_holes(claim, program.arrow(&[instance(claim)], program.computation(program.unit_type())))
            }
            Constant::Handle(claim) if program.monad() == Monad::Exception => {
                let body = program.signature(said, program.claim(claim).holes.len() + 2).1;
                let body = program.computation(program.yielded(body));
                self.over_holes(claim, program.arrow(&[body, program.arrow(&[instance(claim)], body)], body))
            }
            Constant::Eval(claim) => {
                self.over_holes(claim, program.arrow(&[instance(claim)], program.outcome(program.unit_type())))
            }
            Constant::Query(claim) => {
                program.arrow(&[program.ty(TypeNode::State)], self.over_holes(claim, program.verdict_type(claim)))
            }
            Constant::Throw(claim) => self.over_holes(claim, program.arrow(&[instance(claim)], exception)),
            Constant::Catch(claim) => self.over_holes(claim, program.arrow(&[exception], program.verdict_type(claim))),
            Constant::MergeExceptions => program.arrow(&[exception, exception], exception),
            Constant::Theorem(instance) => program.instance_type(instance),
            Constant::Signal(signal) => {
                let (values, _) = program.signature(said, program.value_count(signal));
                program.arrow(&values, program.computation(program.unit_type()))
            }
            Constant::Guessed if program.monad() == Monad::Interactive => {
                program.computation(program.sort_type(&Sort::Prop))
            }
            Constant::Induction(_)
            | Constant::Consult(_)
            | Constant::Assert(_)
            | Constant::Handle(_)
            | Constant::Guessed => return None,
        })
    }
}
