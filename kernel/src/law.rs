//! The laws: schemas that give equality and the built-in operations their meaning. And EM1.

use crate::Operator::{Add, Clamp, Divide, Embed, Multiply, Power, Remainder, Subtract};
use crate::{Budget, Delayed, Error, Expression, Formula, Head, Sort, is_decidable};

/// A schema with atomic premises and a decidable conclusion, which is true whenever they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Law {
    /// `t = u` gives `u = t`.
    Symmetry,
    /// `t = u` and `u = v` give `t = v`.
    Transitivity,
    /// `S(t) = 0` gives `false`.
    Zero,
    /// `S(t) = S(u)` gives `t = u`.
    Successor,
    /// `t + 0 = t`.
    AddZero,
    /// `t + S(u) = S(t) + u`.
    AddSuccessor,
    /// `t * 0 = 0`.
    MultiplyZero,
    /// `t * S(u) = t * u + t`.
    MultiplySuccessor,
    /// `t <= u \/ u < t`.
    Totality,
    /// On `Nat`, `u <= t /\ (t - u) + u = t \/ t < u /\ t - u = 0`.
    Subtraction,
    /// `t = u * (t / u) + t % u /\ (u = 0 /\ t / u = 0 \/ 0 <= t % u /\ (t % u < u \/ t % u + u < 0))`.
    Division,
    /// `0 <= z /\ int(nat(z)) = z \/ z < 0 /\ nat(z) = 0`.
    Clamping,
    /// `t ^ (u + v) = t ^ u * t ^ v`.
    PowerOfSum,
    /// `int(t ^ u) = int(t) ^ u`.
    PowerOfEmbedding,
    /// For the one argument `c`, which is `if D then t else u`: `D /\ c = t \/ ~D /\ c = u`.
    Conditional,
    /// For the one argument `c`, a call of a function: `c = body`.
    Unfold,
    /// For the one argument `D`, a decidable formula: `D \/ ~D`.
    Decide,
}

impl Law {
    /// The premises and the conclusion at these well-formed arguments, which are in alphabetical order.
    ///
    /// It is an instance of the law only if those formulas are well formed too.
    pub fn instance(self, arguments: &[Expression], budget: &mut Budget) -> Result<(Vec<Formula>, Formula), Error> {
        let relation =
            |head: Head| move |t: &Expression, u: &Expression| Expression::new(head.clone(), [t.clone(), u.clone()]);
        let (equal, less, at_most) = (relation(Head::Equal), relation(Head::Less), relation(Head::LessEqual));
        let operate = |t: &Expression, operator, u: &Expression| Expression::binary(operator, t.clone(), u.clone());
        let next = |t: &Expression| Expression::successor(t.clone());
        let embed = |t: &Expression| Expression::unary(Embed, t.clone());
        let (and, or, not) = (Expression::and, Expression::or, Expression::negation);
        let zero = &Expression::natural(0);
        let conclusion = match (self, arguments) {
            (Law::Symmetry, [t, u]) => return Ok((vec![equal(t, u)], equal(u, t))),
            (Law::Transitivity, [t, u, v]) => return Ok((vec![equal(t, u), equal(u, v)], equal(t, v))),
            (Law::Zero, [t]) => return Ok((vec![equal(&next(t), zero)], Expression::truth(false))),
            (Law::Successor, [t, u]) => return Ok((vec![equal(&next(t), &next(u))], equal(t, u))),
            (Law::AddZero, [t]) => equal(&operate(t, Add, zero), t),
            (Law::AddSuccessor, [t, u]) => equal(&operate(t, Add, &next(u)), &operate(&next(t), Add, u)),
            (Law::MultiplyZero, [t]) => equal(&operate(t, Multiply, zero), zero),
            (Law::MultiplySuccessor, [t, u]) => {
                equal(&operate(t, Multiply, &next(u)), &operate(&operate(t, Multiply, u), Add, t))
            }
            (Law::Totality, [t, u]) => or(at_most(t, u), less(u, t)),
            (Law::Subtraction, [t, u]) => {
                let difference = &operate(t, Subtract, u);
                or(and(at_most(u, t), equal(&operate(difference, Add, u), t)), and(less(t, u), equal(difference, zero)))
            }
            (Law::Division, [t, u]) => {
                let (quotient, remainder) = (&operate(t, Divide, u), &operate(t, Remainder, u));
                let zero = &Expression::numeral(0, t.sort().clone());
                let small = or(less(remainder, u), less(&operate(remainder, Add, u), zero));
                let cases = or(and(equal(u, zero), equal(quotient, zero)), and(at_most(zero, remainder), small));
                and(equal(t, &operate(&operate(u, Multiply, quotient), Add, remainder)), cases)
            }
            (Law::Clamping, [z]) => {
                let (clamped, origin) = (&Expression::unary(Clamp, z.clone()), &Expression::numeral(0, Sort::Int));
                or(and(at_most(origin, z), equal(&embed(clamped), z)), and(less(z, origin), equal(clamped, zero)))
            }
            (Law::PowerOfSum, [t, u, v]) => {
                let product = operate(&operate(t, Power, u), Multiply, &operate(t, Power, v));
                equal(&operate(t, Power, &operate(u, Add, v)), &product)
            }
            (Law::PowerOfEmbedding, [t, u]) => equal(&embed(&operate(t, Power, u)), &operate(&embed(t), Power, u)),
            (Law::Conditional, [c]) => match (c.head(), c.parts()) {
                (Head::If, [d, t, u]) => or(and(d.clone(), equal(c, t)), and(not(d.clone()), equal(c, u))),
                _ => return Err(Error::WrongShape { needed: "a conditional", found: c.clone() }),
            },
            (Law::Unfold, [c]) => match c.head() {
                Head::Call(definition) => equal(c, &definition.unfold(c.parts(), budget)?),
                _ => return Err(Error::WrongShape { needed: "a call", found: c.clone() }),
            },
            (Law::Decide, [d]) if is_decidable(d, budget)? => or(d.clone(), not(d.clone())),
            (Law::Decide, [d]) => return Err(Error::NotDecidable(d.clone())),
            _ => return Err(Error::WrongCount { expected: self.arity(), found: arguments.len() }),
        };
        Ok((Vec::new(), conclusion))
    }

    /// How many arguments it takes.
    pub fn arity(self) -> usize {
        match self {
            Law::Zero | Law::AddZero | Law::MultiplyZero | Law::Clamping => 1,
            Law::Conditional | Law::Unfold | Law::Decide => 1,
            Law::Transitivity | Law::PowerOfSum => 3,
            _ => 2,
        }
    }
}

/// The instance of EM1 at a well-formed formula, where `D` is decidable:
///
/// - at `forall y. D` it is `(forall y. D) \/ (exists y. ~D)`;
/// - at `exists y. D` it is `(forall y. ~D) \/ (exists y. D)`.
pub fn excluded_middle(formula: &Formula, budget: &mut Budget) -> Result<Formula, Error> {
    let exposed = Delayed::from(formula.clone()).expose(budget)?.force();
    let (Head::Forall(binder) | Head::Exists(binder), [matrix]) = (exposed.head(), exposed.parts()) else {
        return Err(Error::WrongShape { needed: "a quantifier", found: formula.clone() });
    };
    if !is_decidable(matrix, budget)? {
        return Err(Error::NotDecidable(matrix.clone()));
    }
    let denial = Expression::negation(matrix.clone());
    Ok(match exposed.head() {
        Head::Forall(_) => Expression::or(formula.clone(), Expression::exists(binder.clone(), denial)),
        _ => Expression::or(Expression::forall(binder.clone(), denial), formula.clone()),
    })
}
