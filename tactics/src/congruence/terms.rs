//! The walk down two terms.

use std::slice::from_ref;

use hae_kernel::{Case, Expression, Head, Law, Rule, Side, Term};
use hae_sequent::build::*;

use super::{Found, Walker, found, with_values_of};

impl Walker<'_> {
    /// `left = right`
    pub(super) fn equal(&mut self, left: &Term, right: &Term) -> Found {
        if self.are_convertible(left, right)? {
            return Ok(Some(reflexivity()));
        }
        match self.oracle.equation(&self.place, left, right, self.budget)? {
            None => self.scoped(|this| this.equal_by_parts(left, right)),
            found => Ok(found),
        }
    }

    /// First the symbols are made the same, with all that stands under their binders, and then the arguments.
    fn equal_by_parts(&mut self, left: &Term, right: &Term) -> Found {
        let (middle, first) = match (left.head(), right.head()) {
            (Head::Let(_), _) | (_, Head::Let(_)) => return self.equal(&without_let(left), &without_let(right)),
            (Head::Parameter(one), Head::Parameter(other)) if one != other && one.domain() == other.domain() => {
                let middle = right.with_parts(left.parts().into());
                (middle.clone(), self.oracle.equation(&self.place, left, &middle, self.budget))
            }
            (one, other) if one != other || left.parts().is_empty() => return Ok(None),
            (Head::If, _) => return self.equal_conditionals(left, right),
            (Head::Match, _) if left.parts()[0].sort() != right.parts()[0].sort() => return Ok(None),
            (Head::Match, _) => {
                let middle = with_subject(right, &left.parts()[0]);
                (middle.clone(), self.equal_arms(left, &middle))
            }
            (Head::Call(definition), _) => {
                let middle = with_values_of(right, left, definition);
                (middle.clone(), self.equal_calls(left, &middle))
            }
            _ => (left.clone(), Ok(Some(reflexivity()))),
        };
        self.transport(found!(first), &middle, right, |it| Expression::equal(left.clone(), it))
    }

    /// For two calls on the same arguments.
    fn equal_calls(&mut self, left: &Term, right: &Term) -> Found {
        if left == right {
            return Ok(Some(reflexivity()));
        }
        match self.oracle.equation(&self.place, left, right, self.budget)? {
            None => self.respects(left, right),
            found => Ok(found),
        }
    }

    fn equal_conditionals(&mut self, left: &Term, right: &Term) -> Found {
        let verdict = |term: &Term, side: Side| {
            side.choose((term.parts()[0].clone(), Expression::negation(term.parts()[0].clone())))
        };
        let arm = |term: &Term, side: Side| term.parts()[side.choose((1, 2))].clone();
        let case =
            |term: &Term, side| Expression::and(verdict(term, side), Expression::equal(term.clone(), arm(term, side)));
        let mut both = |ours: Side, theirs: Side| {
            self.scoped(|this| {
                let [first, second] =
                    [case(left, ours), case(right, theirs)].map(|it| hypothesis(this.place.assume(it)));
                let [our_verdict, their_verdict] = [&first, &second].map(|it| project(Side::Left, it.clone()));
                let (our_test, their_test) = (&left.parts()[0], &right.parts()[0]);
                Ok(Some(match (ours, theirs) {
                    (Side::Left, Side::Right) => {
                        clash(their_verdict, found!(this.from(our_test, our_verdict, their_test)))
                    }
                    (Side::Right, Side::Left) => {
                        clash(our_verdict, found!(this.from(their_test, their_verdict, our_test)))
                    }
                    _ => {
                        let (one, other) = (&arm(left, ours), &arm(right, ours));
                        let back = symmetry(right, other, project(Side::Right, second));
                        let rest = transitivity([one, other, right], found!(this.equal(one, other)), back);
                        transitivity([left, one, right], project(Side::Right, first), rest)
                    }
                }))
            })
        };
        let mut side = |ours| -> Found {
            Ok(Some(cases(
                law(Law::Conditional, right),
                found!(both(ours, Side::Left)),
                found!(both(ours, Side::Right)),
            )))
        };
        Ok(Some(cases(law(Law::Conditional, left), found!(side(Side::Left)), found!(side(Side::Right)))))
    }

    /// For two `match`es on the same subject.
    fn equal_arms(&mut self, left: &Term, right: &Term) -> Found {
        if left == right {
            return Ok(Some(reflexivity()));
        }
        let (subject, sort, mut cases) = (&left.parts()[0], left.parts()[0].sort(), Vec::new());
        let motive = Expression::equal(with_subject(left, &hole(sort)), with_subject(right, &hole(sort)));
        for (index, (ours, theirs)) in left.parts()[1..].iter().zip(&right.parts()[1..]).enumerate() {
            let binders = binders_of(ours);
            let body = found!(self.scoped(|this| {
                let fields: Vec<Term> = binders.iter().map(|binder| this.place.declare(binder)).collect();
                let built = sort.construct(index, &fields);
                let level = this.place.assume(Expression::equal(subject.clone(), built.clone()));
                let (ours, theirs) = (ours.apply(&fields), theirs.apply(&fields));
                let arms = stated(Expression::equal(ours.clone(), theirs.clone()), found!(this.equal(&ours, &theirs)));
                Ok(Some(rewrite(sort, motive.clone(), symmetry(subject, &built, hypothesis(level)), arms)))
            }));
            cases.push(Case {
                fields: binders.into_iter().map(|it| it.name).collect(),
                hypotheses: vec!["h".into()],
                body,
            });
        }
        Ok(Some(Rule::Match(subject.clone(), cases).into()))
    }
}

fn with_subject(matching: &Term, subject: &Term) -> Term {
    matching.with_parts([subject].into_iter().chain(&matching.parts()[1..]).cloned().collect())
}

fn without_let(term: &Term) -> Term {
    if let (Head::Let(_), [value, body]) = (term.head(), term.parts()) {
        body.instantiate(from_ref(value))
    } else {
        term.clone()
    }
}
