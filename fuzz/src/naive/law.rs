//! The laws, restated.

use hae_kernel::Operator::{Add, Clamp, Divide, Embed, Multiply, Power, Remainder, Subtract};
use hae_kernel::Sort::{Int, Nat, Prop};
use hae_kernel::{Head, Law, Sort};

use super::tree::Tree;
use super::{Checked, Naive, Refusal};

impl Naive {
    /// The premises and the conclusion of a law, at well-formed arguments.
    pub(super) fn law(&self, law: Law, arguments: &[Tree]) -> Checked<(Vec<Tree>, Tree)> {
        let infix = |head: Head| move |left: &Tree, right: &Tree| Tree::apply(head.clone(), [left, right]);
        let [equal, less, at_most, and, or] =
            [Head::Equal, Head::Less, Head::LessEqual, Head::And, Head::Or].map(infix);
        let [plus, minus, times, quotient, remainder, power] =
            [Add, Subtract, Multiply, Divide, Remainder, Power].map(Head::Operator).map(infix);
        let int = |term: &Tree| Tree::operate(Embed, [term]);
        let zero = &Tree::natural(0);
        let sorts: Vec<Sort> = arguments.iter().map(Tree::sort).collect();
        let of_one_sort = sorts.iter().all(|sort| *sort == sorts[0] && *sort != Prop);
        let conclusion = match (law, arguments, &sorts[..]) {
            (Law::Symmetry, [t, u], _) if of_one_sort => return Ok((vec![equal(t, u)], equal(u, t))),
            (Law::Transitivity, [t, u, v], _) if of_one_sort => {
                return Ok((vec![equal(t, u), equal(u, v)], equal(t, v)));
            }
            (Law::Zero, [t], [Nat]) => return Ok((vec![equal(&t.successor(), zero)], Tree::falsity())),
            (Law::Successor, [t, u], [Nat, Nat]) => {
                return Ok((vec![equal(&t.successor(), &u.successor())], equal(t, u)));
            }
            (Law::AddZero, [t], [Nat]) => equal(&plus(t, zero), t),
            (Law::AddSuccessor, [t, u], [Nat, Nat]) => equal(&plus(t, &u.successor()), &plus(&t.successor(), u)),
            (Law::MultiplyZero, [t], [Nat]) => equal(&times(t, zero), zero),
            (Law::MultiplySuccessor, [t, u], [Nat, Nat]) => equal(&times(t, &u.successor()), &plus(&times(t, u), t)),
            (Law::Totality, [t, u], [Nat, Nat] | [Int, Int]) => or(&at_most(t, u), &less(u, t)),
            (Law::Subtraction, [t, u], [Nat, Nat]) => {
                let exact = and(&at_most(u, t), &equal(&plus(&minus(t, u), u), t));
                or(&exact, &and(&less(t, u), &equal(&minus(t, u), zero)))
            }
            (Law::Division, [t, u], [Nat, Nat] | [Int, Int]) => {
                let (q, r, zero) = (&quotient(t, u), &remainder(t, u), &Tree::default_of(&sorts[0]));
                let in_range = and(&at_most(zero, r), &or(&less(r, u), &less(&plus(r, u), zero)));
                and(&equal(t, &plus(&times(u, q), r)), &or(&and(&equal(u, zero), &equal(q, zero)), &in_range))
            }
            (Law::Clamping, [z], [Int]) => {
                let (n, origin) = (&Tree::operate(Clamp, [z]), &Tree::default_of(&Int));
                or(&and(&at_most(origin, z), &equal(&int(n), z)), &and(&less(z, origin), &equal(n, zero)))
            }
            (Law::PowerOfSum, [t, u, v], [Nat | Int, Nat, Nat]) => {
                equal(&power(t, &plus(u, v)), &times(&power(t, u), &power(t, v)))
            }
            (Law::PowerOfEmbedding, [t, u], [Nat, Nat]) => equal(&int(&power(t, u)), &power(&int(t), u)),
            (Law::Conditional, [whole], _) if let Some([condition, t, u]) = whole.under(&Head::If) => {
                or(&and(condition, &equal(whole, t)), &and(&condition.negation(), &equal(whole, u)))
            }
            (Law::Unfold, [call @ Tree::Apply(Head::Call(function), parts)], _) if of_one_sort => {
                equal(call, &self.unfold(function, parts))
            }
            (Law::Decide, [formula], [Prop]) if self.is_decidable(formula) => or(formula, &formula.negation()),
            _ => return Err(Refusal::Wrong("a law does not apply to its arguments")),
        };
        Ok((Vec::new(), conclusion))
    }
}
