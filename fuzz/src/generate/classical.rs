//! Classic arguments that chance would not assemble, on random terms. A run finds their witnesses only by refuting the
//! guesses of `em`.

use std::slice::from_ref;

use hae_kernel::{Derivation, Expression, Head, Law, Name, Operator, Rule, Side, Sort, Term};
use hae_sequent::build::{applied, clash, pairs, project};

use super::certificate::by_adding;
use super::goal::Goal;
use super::numbering::{bind, label_of, substitute};
use super::{Derived, Generated, Generator};

impl Generator<'_, '_> {
    /// `exists x. D[x] -> D[t]`, or `exists x. forall z < t. D[x] -> D[z]`, where no instance of the guess is closed.
    pub(super) fn drinker(&mut self) -> Generated<Goal> {
        let term = self.any_term(1);
        let (x, y, z) = (self.variable(term.sort()), self.unknown(term.sort()), self.unknown(term.sort()));
        let is_bounded = *term.sort() == Sort::Nat && self.choices.one_in(2);
        let challenger = if is_bounded { &z } else { &term };
        let drinks = self.matrix(&x);
        let [guess, found, denial, drinking, in_range] = self.unstated_hypotheses();
        let answer = |witness: Term, consequent: Rule| -> Derivation {
            let mut proof = Rule::ImpliesIntroduction(drinking.0.clone(), consequent.into());
            if is_bounded {
                proof = Rule::ForallIntroduction(
                    label_of(&z),
                    Rule::ImpliesIntroduction(in_range.0.clone(), proof.into()).into(),
                );
            }
            Rule::ExistsIntroduction(witness, proof.into()).into()
        };
        let left = answer(self.constant(x.sort(), 1), Rule::ForallElimination(guess.1, challenger.clone()));
        let refuter = answer(y.clone(), Rule::Absurdity(Rule::ImpliesElimination(denial.1, drinking.1.clone()).into()));
        let right = Rule::ExistsElimination(found.1, label_of(&y), denial.0, refuter);
        let choice = Rule::ExcludedMiddle(bind(Head::Forall, &x, &drinks));
        let proof = Rule::OrElimination(choice.into(), (guess.0, left), (found.0, right.into()));

        let mut body = Expression::implies(drinks.clone(), substitute(&drinks, &x, challenger));
        if is_bounded {
            body = bind(Head::Forall, &z, &Expression::implies(Expression::less(z.clone(), term.clone()), body));
        }
        Ok(Goal::given(bind(Head::Exists, &x, &body), proof))
    }

    /// `exists i, j. i < j /\ (A[i] <-> A[j])`, since `A` holds infinitely often, or else fails from some point on.
    pub(super) fn pigeonhole(&mut self, decidable: bool) -> Generated<Goal> {
        let (start, m) = (self.term(&Sort::Nat, 1), self.variable(&Sort::Nat));
        let colour = if decidable { self.matrix(&m) } else { self.formula(2, false) };
        let [n, i, j] = [(); 3].map(|()| self.unknown(&Sort::Nat));
        let [often, rare, never, first, second, coloured] = self.unstated_hypotheses();
        let answer = |i: &Term, j: &Term, less, [there, back]: [Derivation; 2]| -> Derivation {
            let implying = |body| Rule::ImpliesIntroduction(coloured.0.clone(), body).into();
            let proof = Rule::ExistsIntroduction(j.clone(), pairs([less, implying(there), implying(back)]));
            Rule::ExistsIntroduction(i.clone(), proof.into()).into()
        };

        let after = |point: &Term, found: &Term, name: Name, body| -> Derivation {
            let later = Rule::ForallElimination(often.1.clone(), point.clone());
            Rule::ExistsElimination(later.into(), label_of(found), name, body).into()
        };
        let colours = [&second, &first].map(|(_, found)| project(Side::Right, found.clone()));
        let left = answer(&i, &j, project(Side::Left, second.1), colours);
        let left = after(&start, &i, first.0, after(&i, &j, second.0, left));

        let less = |t: &Term, u: &Term| by_adding(Expression::less(t.clone(), u.clone()), Vec::new(), None).derivation;
        let next = Expression::successor(n.clone());
        let points = [next.clone(), Expression::successor(next)];
        let refute = |at: &Term| clash(applied(never.1.clone(), from_ref(at), [less(&n, at)]), coloured.1.clone());
        let right = answer(&points[0], &points[1], less(&points[0], &points[1]), points.each_ref().map(refute));
        let right = Rule::ExistsElimination(rare.1, label_of(&n), never.0, right);

        let is_later = Expression::less(n.clone(), m.clone());
        let again = bind(Head::Exists, &m, &Expression::and(is_later.clone(), colour.clone()));
        let no_more = bind(Head::Forall, &m, &Expression::implies(is_later, Expression::negation(colour.clone())));
        let choice = Expression::or(bind(Head::Forall, &n, &again), bind(Head::Exists, &n, &no_more));
        let proof = Rule::OrElimination(Rule::ExcludedMiddle(choice).into(), (often.0, left), (rare.0, right.into()));

        let follows = |t: &Term, u: &Term| Expression::implies(substitute(&colour, &m, t), substitute(&colour, &m, u));
        let body =
            Expression::and(Expression::less(i.clone(), j.clone()), Expression::and(follows(&i, &j), follows(&j, &i)));
        Ok(Goal::given(bind(Head::Exists, &i, &bind(Head::Exists, &j, &body)), proof))
    }

    /// `t < t -> A`, by complete induction. Its hypothesis is used at a number that is not smaller.
    pub(super) fn infinite_descent(&mut self) -> Derived {
        let (term, anything, n) = (self.term(&Sort::Nat, 0), self.formula(1, true), self.unknown(&Sort::Nat));
        let at = |term: &Term| Expression::implies(Expression::less(term.clone(), term.clone()), anything.clone());
        let [earlier, smaller] = self.unstated_hypotheses();
        let again = Rule::ImpliesElimination(Rule::ForallElimination(earlier.1, n.clone()).into(), smaller.1.clone());
        let step = Rule::ImpliesIntroduction(smaller.0, Rule::ImpliesElimination(again.into(), smaller.1).into());
        let lemma = Derived::stated(
            bind(Head::Forall, &n, &at(&n)),
            Rule::CompleteInduction(label_of(&n), earlier.0, step.into()),
        );
        Derived { formula: at(&term), derivation: Rule::ForallElimination(lemma.derivation, term).into() }
    }

    /// The names and the uses of new hypotheses, for a derivation that is written out in full.
    fn unstated_hypotheses<const COUNT: usize>(&mut self) -> [(Name, Derivation); COUNT] {
        self.part(|it| [(); COUNT].map(|()| it.assume(Expression::truth(true))).map(|(name, it)| (name, it.derivation)))
    }

    /// `exists x. f[x] <= f[g[x]]`, from the minimum principle, which is proved by complete induction on a bound.
    pub(super) fn local_minimum(&mut self) -> Generated<Goal> {
        let sort = self.number_sort();
        let (start, x) = (self.constant(&sort, 1), self.variable(&sort));
        let (y, bound) = (self.unknown(&sort), self.unknown(&Sort::Nat));
        let neighbour = Expression::binary(Operator::Add, x.clone(), self.term(&sort, 1));
        let height = match self.term(&Sort::Nat, 2) {
            depth if self.choices.one_in(2) => Expression::binary(Operator::Subtract, Expression::natural(9), depth),
            height => height,
        };
        let at = |term: &Term| substitute(&height, &x, term);
        let no_lower = |term: &Term| Expression::less_equal(height.clone(), at(term));
        let itself = |term: &Term| by_adding(Expression::less_equal(at(term), at(term)), Vec::new(), None).derivation;
        let apply = |major: Derivation, term: &Term, minor: Derivation| -> Derivation {
            Rule::ImpliesElimination(Rule::ForallElimination(major, term.clone()).into(), minor).into()
        };

        let is_least = bind(Head::Forall, &y, &no_lower(&y));
        let within = Expression::less_equal(height.clone(), bound.clone());
        let step = Expression::implies(within.clone(), bind(Head::Exists, &x, &is_least));
        let descent = bind(Head::Forall, &bound, &bind(Head::Forall, &x, &step));
        let [earlier, within, least, found, denial, compared] = self.unstated_hypotheses();

        let lower = by_adding(Expression::less(at(&y), bound.clone()), vec![compared.1.clone(), within.1], None);
        let again = apply(apply(earlier.1, &at(&y), lower.derivation), &y, itself(&y));
        let absurd = Rule::Absurdity(Rule::ImpliesElimination(denial.1, compared.1).into());
        let comparison = Rule::Law(Law::Totality, vec![height.clone(), at(&y)], Vec::new());
        let descend = Rule::OrElimination(comparison.into(), (compared.0.clone(), absurd.into()), (compared.0, again));
        let right = Rule::ExistsElimination(found.1, label_of(&y), denial.0, descend.into());
        let left = Rule::ExistsIntroduction(x.clone(), least.1.clone());
        let guess = Rule::ExcludedMiddle(is_least).into();
        let split = Rule::OrElimination(guess, (least.0.clone(), left.into()), (found.0, right.into()));
        let body = Rule::ForallIntroduction(label_of(&x), Rule::ImpliesIntroduction(within.0, split.into()).into());
        let induction = Rule::Stated(descent, Rule::CompleteInduction(label_of(&bound), earlier.0, body.into()).into());

        let minimum = apply(Rule::ForallElimination(induction.into(), at(&start)).into(), &start, itself(&start));
        let answer = Rule::ExistsIntroduction(x.clone(), Rule::ForallElimination(least.1, neighbour.clone()).into());
        let proof = Rule::ExistsElimination(minimum, label_of(&x), least.0, answer.into());
        Ok(Goal::given(bind(Head::Exists, &x, &no_lower(&neighbour)), proof))
    }
}
