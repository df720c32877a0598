//! The laws of products and powers that the kernel does not have. A derivation proves those that it uses.

use std::sync::{LazyLock, OnceLock};

use hae_kernel::{Binder, Case, Derivation, Expression, Formula, Limits, Operator, Rule, Sort, Term};
use hae_sequent::build::{applied, for_all, implying, introducing, variables};

use super::Found;
use crate::DEFAULT_BUDGET;
use crate::budget::Budget;
use crate::build::{having, hypothesis, stated};
use crate::prune::{prune, relocate, used_hypotheses};
use crate::sequent::Context;
use crate::write::{at_most, embedded, equal, less, minus, plus, power, remainder, times};

/// Each is stated on `Nat` and on `Int`, and may rest on those before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(super) enum Lemma {
    Product,
    Shift,
    Split,
    Zero,
    One,
    Sign,
    Growth,
    Parity,
    OrderOfBases,
    OrderOfExponents,
    ProductOfBases,
    Tower,
    Congruence,
}

use Lemma::*;

const ALL: [Lemma; 13] = [
    Product,
    Shift,
    Split,
    Zero,
    One,
    Sign,
    Growth,
    Parity,
    OrderOfBases,
    OrderOfExponents,
    ProductOfBases,
    Tower,
    Congruence,
];
const COUNT: usize = 2 * ALL.len();

/// Proves a goal from the lemmas that it is given.
pub(super) type Method = fn(Lemmas, Context, &Formula, &Budget) -> Found;

/// The first `count` lemmas, as the hypotheses from level `first` on.
#[derive(Clone, Copy)]
pub(super) struct Lemmas {
    first: usize,
    count: usize,
}

struct Statement {
    binders: Vec<Binder>,
    /// Over the variables of levels 0 and up.
    body: Formula,
    closed: Formula,
    /// Whether it is proved by induction on its last variable.
    is_inductive: bool,
    proof: OnceLock<Option<Derivation>>,
}

static STATEMENTS: LazyLock<Vec<Statement>> =
    LazyLock::new(|| ALL.iter().flat_map(|lemma| [Sort::Nat, Sort::Int].map(|sort| lemma.statement(&sort))).collect());

impl Lemma {
    fn statement(self, sort: &Sort) -> Statement {
        let (numbers, exponents) = match self {
            Product => (2, 0),
            Shift => (3, 0),
            Zero | One | Sign | Growth | Parity => (1, 1),
            Split | OrderOfExponents | Tower => (1, 2),
            OrderOfBases | ProductOfBases => (2, 1),
            Congruence => (3, 1),
        };
        let named =
            |names: &[&'static str], sort: &Sort| Vec::from_iter(names.iter().map(|&it| Binder::new(it, sort.clone())));
        let mut binders = named(&["a", "b", "c"][..numbers], sort);
        binders.extend(named(&["m", "n"][2 - exponents..], &Sort::Nat));
        binders.extend((self == Shift).then(|| Binder::new("k", Sort::Int)));
        let values = variables(&binders, 0);
        let body = self.formula(&values);
        let (closed, is_inductive) = (for_all(&binders, &values, &body), exponents > 0 && self != Split);
        Statement { binders, body, closed, is_inductive, proof: OnceLock::new() }
    }

    fn formula(self, values: &[Term]) -> Formula {
        let [zero, one] = &[0, 1].map(|value| Expression::numeral(value, values[0].sort().clone()));
        let is_positive = |n: &Term| less(&Expression::natural(0), n);
        match (self, values) {
            (Product, [a, b]) => implying(&[at_most(zero, a), at_most(zero, b)], at_most(zero, &times(a, b))),
            (Shift, [a, b, m, k]) => {
                let shifted = plus(&embedded(b), &times(&embedded(m), k));
                implying(&[equal(&embedded(a), &shifted)], equal(&remainder(a, m), &remainder(b, m)))
            }
            (Split, [a, m, n]) => {
                let (rest, whole) = (minus(n, m), power(a, n));
                let joined = equal(&whole, &power(a, &plus(m, &rest)));
                implying(
                    &[at_most(m, n)],
                    Expression::and(joined, equal(&whole, &times(&power(a, m), &power(a, &rest)))),
                )
            }
            (Zero, [a, n]) => implying(&[equal(a, zero), is_positive(n)], equal(&power(a, n), zero)),
            (One, [a, n]) => implying(&[equal(a, one)], equal(&power(a, n), one)),
            (Sign, [a, n]) => {
                let bounded = |least| implying(&[at_most(least, a)], at_most(least, &power(a, n)));
                Expression::and(bounded(zero), bounded(one))
            }
            (Growth, [a, n]) => {
                let count = &if *a.sort() == Sort::Nat { n.clone() } else { embedded(n) };
                implying(&[at_most(one, a)], less(&times(count, a), &plus(&power(a, n), count)))
            }
            (Parity, [a, _]) if *a.sort() == Sort::Nat => Expression::truth(true),
            (Parity, [a, n]) => {
                let negated = |term: &Term| Expression::unary(Operator::Negate, term.clone());
                let parity = |value| equal(&remainder(n, &Expression::natural(2)), &Expression::natural(value));
                let (own, mirrored) = (power(a, n), power(&negated(a), n));
                let even = implying(&[parity(0)], equal(&own, &mirrored));
                Expression::and(even, implying(&[parity(1)], equal(&own, &negated(&mirrored))))
            }
            (OrderOfBases, [a, b, n]) => {
                let strictly = implying(&[less(a, b), is_positive(n)], less(&power(a, n), &power(b, n)));
                implying(
                    &[at_most(zero, a), at_most(a, b)],
                    Expression::and(at_most(&power(a, n), &power(b, n)), strictly),
                )
            }
            (OrderOfExponents, [a, m, n]) => {
                let strictly = implying(&[less(m, n)], at_most(&times(a, &power(a, m)), &power(a, n)));
                implying(
                    &[at_most(one, a), at_most(m, n)],
                    Expression::and(at_most(&power(a, m), &power(a, n)), strictly),
                )
            }
            (ProductOfBases, [a, b, n]) => equal(&power(&times(a, b), n), &times(&power(a, n), &power(b, n))),
            (Tower, [a, m, n]) => equal(&power(&power(a, m), n), &power(a, &times(m, n))),
            (Congruence, [a, b, m, n]) => {
                let congruent = |a: &Term, b: &Term| equal(&remainder(a, m), &remainder(b, m));
                implying(&[congruent(a, b)], congruent(&power(a, n), &power(b, n)))
            }
            _ => unreachable!("each lemma has its own variables"),
        }
    }
}

impl Lemmas {
    /// Sets a hypothesis aside for each lemma.
    pub fn assumed(context: &mut Context) -> Self {
        context.depth += COUNT;
        Lemmas { first: context.depth - COUNT, count: COUNT }
    }

    pub fn instance(self, lemma: Lemma, values: &[Term]) -> Option<(Formula, Derivation)> {
        let position = 2 * lemma as usize + usize::from(*values[0].sort() == Sort::Int);
        (position < self.count).then(|| (lemma.formula(values), applied(hypothesis(self.first + position), values, [])))
    }

    /// Proves the lemmas that `body` rests on, under so many variables. `true` takes the place of each other one.
    pub fn around(self, body: Derivation, variables: usize, method: Method) -> Option<Derivation> {
        STATEMENTS.iter().enumerate().try_rfold(body, |body, (position, statement)| {
            let depth = self.first + position;
            let lemma = match used_hypotheses(&body, depth + 1)[depth] {
                true => relocate(
                    statement.proof(position, method)?,
                    &[],
                    &Vec::from_iter(self.first..depth),
                    [variables, depth],
                ),
                false => stated(Expression::truth(true), Rule::Truth),
            };
            Some(having(vec![lemma], body))
        })
    }
}

impl Statement {
    /// Under no variable, and the lemmas before this position. It is found once, with a budget of its own.
    fn proof(&self, position: usize, method: Method) -> Option<&Derivation> {
        let find = || {
            let (lemmas, budget) =
                (Lemmas { first: 0, count: position }, &Budget::new(DEFAULT_BUDGET, Limits::default()));
            let outer = &self.binders[..self.binders.len() - usize::from(self.is_inductive)];
            let context = Context { variables: outer.to_vec(), depth: position, facts: Vec::new(), limit: None };
            let body = match self.is_inductive {
                true => {
                    let last = &self.binders[outer.len()..];
                    let statement = for_all(last, &variables(last, outer.len()), &self.body);
                    by_induction(context, &statement, budget, |context, goal| method(lemmas, context, goal, budget))
                }
                false => method(lemmas, context, &self.body, budget),
            };
            Some(prune(&stated(self.closed.clone(), introducing(outer, 0, body.ok()??)), 0, position))
        };
        self.proof.get_or_init(find).as_ref()
    }
}

/// Proves `forall n. A`, given a way to prove each case.
pub(super) fn by_induction(
    mut context: Context,
    statement: &Formula,
    budget: &Budget,
    prove: impl Fn(Context, &Formula) -> Found,
) -> Found {
    let at = |value: Term| statement.parts()[0].instantiate(&[value]);
    let Some(base) = prove(context.clone(), &at(Expression::natural(0)))? else { return Ok(None) };
    let previous = context.declare(&Binder::new("n", Sort::Nat));
    context.assume(&at(previous.clone()), budget)?;
    let Some(step) = prove(context, &at(Expression::successor(previous)))? else { return Ok(None) };
    let base = Case { fields: Vec::new(), hypotheses: Vec::new(), body: base };
    Ok(Some(
        Rule::Induction(vec![base, Case { fields: vec!["n".into()], hypotheses: vec!["ih".into()], body: step }])
            .into(),
    ))
}

#[cfg(test)]
mod tests {
    use hae_kernel::Theorem;

    use super::*;

    #[test]
    fn each_lemma_is_listed_at_its_number() {
        for (position, lemma) in ALL.into_iter().enumerate() {
            assert_eq!(lemma as usize, position);
        }
    }

    #[test]
    fn the_kernel_accepts_every_lemma() {
        let proofs = STATEMENTS.iter().enumerate().map(|(position, statement)| {
            let proof = statement.proof(position, crate::nonlinear::from_lemmas);
            proof.unwrap_or_else(|| panic!("{:?}, at {position}, has no proof", ALL[position / 2])).clone()
        });
        let all = having(proofs.collect(), Rule::Truth.into());
        Theorem::check("all", &[], Expression::truth(true), all, Limits::default()).unwrap();
    }
}
