//! The definitions, in T′ itself, of the constants that are not primitive.

use hae_kernel::{Expression, Sort};

use crate::{Arm, Binder, Claim, Constant, Monad, Node, Program, Term, Type, TypeNode};

impl Program {
    /// What a defined constant, a canonical realizer or a refutation stands for, one layer deep.
    pub fn unfold(&self, term: Term) -> Option<Term> {
        if let Some(&known) = self.unfoldings.borrow().get(&term) {
            return known;
        }
        let unfolded = match self.node(term) {
            Node::Constant(constant) => self.define(constant, term),
            Node::Canonical(formula) => Some(self.define_canonical(self.evaluable(formula))),
            Node::Refutation(formula) => Some(self.define_refutation(self.evaluable(formula))),
            _ => return None,
        };
        self.unfoldings.borrow_mut().insert(term, unfolded);
        unfolded
    }

    fn define(&self, constant: &Constant, itself: Term) -> Option<Term> {
        let ty = self.type_of(itself);
        let (first, rest) = self.components(ty);
        Some(match *constant {
            Constant::Dummy => self.define_dummy(ty)?,
            Constant::Recursor => self.define_recursor(first),
            Constant::GuardedRecursor => self.define_guarded_recursor(self.components(rest).0),
            Constant::Induction(ref sort) => self.define_induction(sort, itself),
            Constant::Least => self.define_least(itself),
            Constant::Unit => self.define_unit(first),
            Constant::Merge => self.define_merge(self.yielded(first), self.yielded(self.components(rest).0)),
            Constant::Star(count) => {
                let (arguments, result) = self.signature(first, count as usize);
                self.define_star_k(&arguments, self.yielded(result))
            }
            Constant::Raise(count) => {
                let (arguments, result) = self.signature(first, count as usize);
                self.define_raise_k(&arguments, result)
            }
            Constant::Consult(claim) if self.monad() == Monad::Interactive => self.define_consult(claim),
            Constant::Assert(claim) if self.monad() != Monad::Identity => self.define_assert(claim),
            Constant::Handle(claim) if self.monad() == Monad::Exception => self.define_handle(claim, ty),
            Constant::Eval(claim) => self.define_eval(claim),
            Constant::Theorem(instance) => {
                let instance = self.instance(instance);
                self.lambdas(&instance.captured, instance.body)
            }
            _ => return None,
        })
    }

    fn define_dummy(&self, ty: Type) -> Option<Term> {
        Some(match *self.type_node(ty) {
            TypeNode::Unit => self.trivial(),
            TypeNode::Sort(Sort::Prop) => self.logic(Expression::truth(false)),
            TypeNode::Sort(ref sort) => self.logic(sort.default_value()),
            TypeNode::Product(a, b) => self.pair(self.dummy(a), self.dummy(b)),
            TypeNode::Sum(a, b) => self.left(self.dummy(a), b),
            TypeNode::Function(a, b) => self.ignoring(a, self.dummy(b)),
            TypeNode::Computation(a) => self.unit(self.dummy(a)),
            TypeNode::State | TypeNode::Exception | TypeNode::Opaque(_) => return None,
        })
    }

    /// `crec h n = h n (crec_below n h)`
    fn define_recursor(&self, step: Type) -> Term {
        let n = self.individual(0, "n", &Sort::Nat);
        self.function("h", step, |h| self.lambda(n.clone(), self.recursor_step(h, self.variable(&n))))
    }

    /// `crec_below guard h n = if n < guard then h n (crec_below n h) else dummy`
    fn define_guarded_recursor(&self, step: Type) -> Term {
        let (guard, n) = (self.individual(0, "guard", &Sort::Nat), self.individual(1, "n", &Sort::Nat));
        let below = self.logic(Expression::less(natural(1), natural(0)));
        let body = self.function("h", step, |h| {
            let call = self.recursor_step(h, self.variable(&n));
            self.lambda(n.clone(), self.conditional(below, call, self.dummy(self.type_of(call))))
        });
        self.lambda(guard, body)
    }

    fn recursor_step(&self, h: Term, n: Term) -> Term {
        let earlier = self.signature(self.type_of(h), 2).0[1];
        self.apply(h, &[n, self.call(Constant::GuardedRecursor, &[n, h], earlier)])
    }

    /// `induction cases c(fields) = star_k (case_c fields) (induction cases field)…`, over the recursive fields.
    fn define_induction(&self, sort: &Sort, itself: Term) -> Term {
        let (types, _) = self.signature(self.type_of(itself), sort.constructor_count());
        self.functions("case", &types, |cases| {
            let arm = |(constructor, &case): (usize, &Term)| {
                let sorts = sort.fields(constructor);
                let fields: Box<[Binder]> = (1..).zip(&sorts).map(|(at, it)| self.individual(at, "part", it)).collect();
                let values: Vec<Term> = fields.iter().map(|field| self.variable(field)).collect();
                let smaller = values.iter().zip(&sorts).filter(|(_, field)| *field == sort);
                let hypotheses: Vec<Term> =
                    smaller.map(|(&it, _)| self.apply(self.apply(itself, cases), &[it])).collect();
                let step =
                    if values.is_empty() { self.apply(case, &[self.trivial()]) } else { self.apply(case, &values) };
                Arm { fields, body: if hypotheses.is_empty() { step } else { self.star(step, &hypotheses) } }
            };
            let subject = self.individual(0, "x", sort);
            let body = self.matching(self.variable(&subject), cases.iter().enumerate().map(arm).collect());
            self.lambda(subject, body)
        })
    }

    /// `least n limit test = if n < limit then (if test n then n else least (n + 1) limit test) else limit`
    fn define_least(&self, itself: Term) -> Term {
        let binders = [self.individual(0, "n", &Sort::Nat), self.individual(1, "limit", &Sort::Nat)];
        let (n, limit) = (self.logic(natural(0)), self.logic(natural(1)));
        let body = self.function("test", self.test_type(), |test| {
            let later = self.apply(itself, &[self.logic(Expression::successor(natural(0))), limit, test]);
            let within = self.logic(Expression::less(natural(0), natural(1)));
            self.conditional(within, self.conditional(self.apply(test, &[n]), n, later), limit)
        });
        self.lambdas(&binders, body)
    }

    /// `Nat → Prop`
    pub(crate) fn test_type(&self) -> Type {
        self.arrow(&[self.sort_type(&Sort::Nat)], self.sort_type(&Sort::Prop))
    }

    /// `λholes…. body(holes)`, and `λholes… y. body(holes, y)` if `with_instance`.
    fn over_holes(&self, claim: Claim, with_instance: bool, body: impl FnOnce(&[Term]) -> Term) -> Term {
        let data = self.claim(claim);
        let mut binders: Vec<_> =
            data.holes.iter().enumerate().map(|(at, it)| self.individual(at, "hole", it)).collect();
        binders.extend(with_instance.then(|| self.individual(data.holes.len(), "y", &data.sort)));
        self.lambdas(&binders, body(&binders.iter().map(|binder| self.variable(binder)).collect::<Vec<_>>()))
    }

    /// `Unit + Y`: no counterexample, or this one.
    pub(crate) fn verdict_type(&self, claim: Claim) -> Type {
        self.sum(self.unit_type(), self.sort_type(&self.claim(claim).sort))
    }

    /// `consult holes = λs. inl (query s holes)`
    fn define_consult(&self, claim: Claim) -> Term {
        self.over_holes(claim, false, |holes| {
            self.with_state(|state| {
                self.regular(self.call(Constant::Query(claim), &[state, holes].concat(), self.verdict_type(claim)))
            })
        })
    }

    /// `assert holes y = λs. eval holes y`
    fn define_assert(&self, claim: Claim) -> Term {
        self.over_holes(claim, true, |values| {
            self.with_state(|_| self.call(Constant::Eval(claim), values, self.outcome(self.unit_type())))
        })
    }

    /// `eval holes y = if matrix then inl * else inr (throw holes y)`
    fn define_eval(&self, claim: Claim) -> Term {
        self.over_holes(claim, true, |values| {
            let exception = self.call(Constant::Throw(claim), values, self.ty(TypeNode::Exception));
            let holds = self.logic(self.claim(claim).matrix.clone());
            self.conditional(holds, self.regular(self.trivial()), self.right(self.unit_type(), exception))
        })
    }

    /// `handle holes m h = case m inl (λe. case (catch holes e) (λ_. inr e) h)`
    fn define_handle(&self, claim: Claim, ty: Type) -> Term {
        let (types, _) = self.signature(self.signature(ty, self.claim(claim).holes.len()).1, 2);
        let result = self.yielded(types[0]);
        self.over_holes(claim, false, |holes| {
            self.functions("branch", &types, |branches| {
                let raised = self.function("e", self.ty(TypeNode::Exception), |e| {
                    let caught = self.call(Constant::Catch(claim), &[holes, &[e]].concat(), self.verdict_type(claim));
                    self.case(caught, self.ignoring(self.unit_type(), self.right(result, e)), branches[1])
                });
                self.case(branches[0], self.function("x", result, |x| self.regular(x)), raised)
            })
        })
    }
}

fn natural(level: usize) -> Expression {
    Expression::variable(level, Sort::Nat)
}
