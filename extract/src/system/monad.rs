//! The three syntactic monads: what each makes of a type, and its `unit`, `star` and `merge` as terms of T′.

use crate::{Constant, Merge, Monad, Program, Term, Type, TypeNode};

impl Program {
    /// `ty`, with `T` unfolded where it is outermost.
    pub fn expose(&self, mut ty: Type) -> Type {
        while let TypeNode::Computation(result) = *self.type_node(ty) {
            ty = match self.monad() {
                Monad::Identity => result,
                Monad::Exception => self.outcome(result),
                Monad::Interactive => self.arrow(&[self.ty(TypeNode::State)], self.outcome(result)),
            };
        }
        ty
    }

    /// `A + Ex`
    pub(crate) fn outcome(&self, result: Type) -> Type {
        self.sum(result, self.ty(TypeNode::Exception))
    }

    pub(crate) fn regular(&self, value: Term) -> Term {
        self.left(value, self.ty(TypeNode::Exception))
    }

    fn exceptional(&self, result: Type) -> Term {
        self.constant(Constant::Right, self.arrow(&[self.ty(TypeNode::Exception)], self.outcome(result)))
    }

    /// The computation with this outcome. The interactive monad is the exception monad with a state passed around:
    /// `outcome` is handed the arguments that run a computation, which are the state or none.
    pub(crate) fn with_state(&self, outcome: impl FnOnce(&[Term]) -> Term) -> Term {
        match self.monad() {
            Monad::Interactive => self.functions("s", &[self.ty(TypeNode::State)], outcome),
            Monad::Identity | Monad::Exception => outcome(&[]),
        }
    }

    pub(crate) fn define_unit(&self, a: Type) -> Term {
        self.function("x", a, |x| match self.monad() {
            Monad::Identity => x,
            Monad::Exception | Monad::Interactive => self.with_state(|_| self.regular(x)),
        })
    }

    fn define_star(&self, a: Type, b: Type) -> Term {
        self.function("f", self.arrow(&[a], self.computation(b)), |f| {
            if self.monad() == Monad::Identity {
                return f;
            }
            self.function("m", self.computation(a), |m| {
                self.with_state(|state| {
                    let go_on = self.function("x", a, |x| self.apply(self.apply(f, &[x]), state));
                    self.case(self.apply(m, state), go_on, self.exceptional(b))
                })
            })
        })
    }

    pub(crate) fn define_merge(&self, a: Type, b: Type) -> Term {
        let (both, exception) = (self.product(a, b), self.ty(TypeNode::Exception));
        if self.monad() == Monad::Identity {
            return self.constant(Constant::Pair, self.arrow(&[a, b], both));
        }
        self.functions("m", &[self.computation(a), self.computation(b)], |sides| {
            self.with_state(|state| {
                let (left, right) = (self.apply(sides[0], state), self.apply(sides[1], state));
                let returned = self.function("x", a, |x| {
                    self.case(right, self.function("y", b, |y| self.regular(self.pair(x, y))), self.exceptional(both))
                });
                let raised = match self.merge_policy() {
                    Merge::First => self.exceptional(both),
                    Merge::All => self.function("e", exception, |first| {
                        let merged = self.function("e", exception, |second| {
                            self.right(both, self.call(Constant::MergeExceptions, &[first, second], exception))
                        });
                        self.case(right, self.ignoring(b, self.right(both, first)), merged)
                    }),
                };
                self.case(left, returned, raised)
            })
        })
    }

    /// `star_k`, for a function of these arguments into `T result`. It merges its first two computations into one.
    pub(crate) fn define_star_k(&self, arguments: &[Type], result: Type) -> Term {
        let function = self.arrow(arguments, self.computation(result));
        match *arguments {
            [] => self.function("f", function, |f| f),
            [a] => self.define_star(a, result),
            [a, b, ref others @ ..] => self.function("f", function, |f| {
                self.functions("m", &[self.computation(a), self.computation(b)], |sides| {
                    let uncurried =
                        self.function("z", self.product(a, b), |z| self.apply(f, &[self.first(z), self.second(z)]));
                    let rest = self.lifted(others, result);
                    self.call(
                        Constant::Star(others.len() as u32 + 1),
                        &[uncurried, self.merge(sides[0], sides[1])],
                        rest,
                    )
                })
            }),
        }
    }

    /// `raise_k`, for a function of these arguments into `result`.
    pub(crate) fn define_raise_k(&self, arguments: &[Type], result: Type) -> Term {
        self.function("f", self.arrow(arguments, result), |f| {
            let returning = self.functions("x", arguments, |values| self.unit(self.apply(f, values)));
            self.call(Constant::Star(arguments.len() as u32), &[returning], self.lifted(arguments, result))
        })
    }

    /// `T A₁ → … → T Aₖ → T B`
    pub(crate) fn lifted(&self, arguments: &[Type], result: Type) -> Type {
        let computations: Vec<Type> = arguments.iter().map(|&argument| self.computation(argument)).collect();
        self.arrow(&computations, self.computation(result))
    }
}
