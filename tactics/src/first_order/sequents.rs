//! Derivations of ground clauses: by propositional logic from others, and of the laws that took formulas apart.

use std::slice::from_ref;

use hae_kernel::{Binder, Derivation, Expression, Formula, Head, Law, Rule, Side, Term, deep};
use hae_sequent::Context;
use hae_sequent::build::*;

use super::clausify::{Signed, alternatives};
use crate::Failure;
use crate::budget::Budget;
use crate::compute::decidable;
use crate::write::disjunction;

/// `A1 -> … -> An -> B1 \/ … \/ Bm`
#[derive(Clone, Default)]
pub(super) struct Sequent {
    pub antecedents: Vec<Formula>,
    pub succedents: Vec<Formula>,
}

/// A sequent, with a reference to its proof.
pub(super) type Lemma = (Sequent, Derivation);

impl Sequent {
    pub fn of(literals: impl IntoIterator<Item = Signed>) -> Sequent {
        let mut sequent = Sequent::default();
        for (formula, is_positive) in literals {
            if is_positive { &mut sequent.succedents } else { &mut sequent.antecedents }.push(formula);
        }
        sequent
    }

    /// Keeps it as a lemma, given a derivation that has the antecedents as its next hypotheses.
    pub fn have(self, context: &mut Context, body: Derivation) -> Lemma {
        let formula = implying(&self.antecedents, disjunction(self.succedents.iter().cloned()));
        let proof = context.have(stated(formula, introducing(&[], self.antecedents.len(), body)));
        (self, proof)
    }
}

/// Forward chaining with cases, which is complete for ground clauses.
pub(super) struct Chaining<'a> {
    pub lemmas: &'a [Lemma],
    /// One of these is to be proved.
    pub goals: &'a [Formula],
    /// Each with the level of its hypothesis.
    pub known: Vec<(Formula, usize)>,
    pub budget: &'a Budget,
}

impl Chaining<'_> {
    /// The disjunction of the goals, under `depth` hypotheses.
    pub fn prove(&mut self, depth: usize) -> Result<Option<Derivation>, Failure> {
        self.budget.spend(50 + self.lemmas.len() * self.known.len())?;
        if let Some((position, proof)) = self.goals.iter().enumerate().find_map(|it| Some((it.0, self.recall(it.1)?))) {
            let proof = if position + 1 == self.goals.len() { proof } else { inject(Side::Left, proof) };
            return Ok(Some((0..position).fold(proof, |proof, _| inject(Side::Right, proof))));
        }
        let usable = self.lemmas.iter().filter(|(it, _)| it.succedents.iter().all(|side| self.recall(side).is_none()));
        let applied = usable.filter_map(|(Sequent { antecedents, succedents }, proof)| {
            let premises: Option<Vec<_>> = antecedents.iter().map(|it| self.recall(it)).collect();
            Some((succedents, applied(proof.clone(), &[], premises?)))
        });
        let Some((sides, major)) = applied.min_by_key(|(sides, _)| sides.len()) else { return Ok(None) };
        deep(|| self.take_cases(sides, major, depth))
    }

    fn take_cases(
        &mut self,
        sides: &[Formula],
        major: Derivation,
        depth: usize,
    ) -> Result<Option<Derivation>, Failure> {
        let [first, rest @ ..] = sides else { return Ok(Some(absurd(major))) };
        self.known.push((first.clone(), depth));
        let Some(left) = self.prove(depth + 1)? else { return Ok(None) };
        self.known.pop();
        if rest.is_empty() {
            return Ok(Some(having(major, left)));
        }
        Ok(deep(|| self.take_cases(rest, hypothesis(depth), depth + 1))?.map(|right| cases(major, left, right)))
    }

    fn recall(&self, formula: &Formula) -> Option<Derivation> {
        let known = |wanted: &Formula| self.known.iter().find(|(it, _)| it == wanted).map(|it| hypothesis(it.1));
        known(formula).or_else(|| match (formula.head(), formula.parts()) {
            (Head::Equal, [left, right]) if left == right => Some(reflexivity()),
            (Head::Equal, [left, right]) => {
                Some(symmetry(right, left, known(&Expression::equal(right.clone(), left.clone()))?))
            }
            _ => None,
        })
    }
}

/// What leads from a compound literal to one of its alternatives. A witness comes with its [`choice`].
pub(super) fn connective_law(
    (formula, is_positive): Signed,
    position: usize,
    (value, choice): (Option<Term>, Option<Derivation>),
    context: &mut Context,
    budget: &Budget,
) -> Result<Lemma, Failure> {
    let parts = alternatives(&formula, is_positive, value.clone()).swap_remove(position);
    let sequent = Sequent::of([(formula.clone(), !is_positive)].into_iter().chain(parts));
    let (first, second) = (context.next(), hypothesis(context.hypotheses + 1));
    let side = if position == 0 { Side::Left } else { Side::Right };
    let body = match (formula.head(), is_positive, value) {
        _ if let Some(choice) = choice => apply(choice, first),
        (_, true, Some(value)) => applied(first, &[value], []),
        (_, false, Some(value)) => Rule::ExistsIntroduction(value, first).into(),
        (Head::And, true, _) => project(side, first),
        (Head::Implies, true, _) => apply(first, second),
        (_, true, _) => first,
        (Head::And, ..) => pair(first, second),
        (Head::Or, ..) => inject(side, first),
        (Head::Implies, ..) if position == 1 => assuming(first),
        (Head::Implies, ..) => cases(
            excluded_middle(&formula.parts()[0], budget)?,
            inject(Side::Right, first.clone()),
            inject(Side::Left, assuming(clash(first, second))),
        ),
        _ => Rule::Truth.into(),
    };
    Ok(sequent.have(context, body))
}

/// States `A \/ ~A`, constructively if it can.
pub(super) fn excluded_middle(formula: &Formula, budget: &Budget) -> Result<Derivation, Failure> {
    Ok(match decidable(formula, budget)? {
        true => law(Law::Decide, formula),
        false => Rule::ExcludedMiddle(Expression::or(formula.clone(), Expression::negation(formula.clone()))).into(),
    })
}

/// Henkin's witness `y`, classically: with `(exists x. A) -> A[y]`, or with `A[y] -> forall x. A`.
pub(super) fn choice(
    formula: &Formula,
    binder: &Binder,
    context: &mut Context,
    budget: &Budget,
) -> Result<(Term, Derivation), Failure> {
    let (body, variable) = (formula.parts()[0].clone(), Expression::variable(context.variables, binder.sort.clone()));
    let [first, second, third] = [0, 1, 2].map(|offset| hypothesis(context.hypotheses + offset));
    let packed = |value: Term, proof| Derivation::from(Rule::ExistsIntroduction(value, proof));
    let (claim, question, found, otherwise) = if let Head::Exists(_) = formula.head() {
        (Expression::implies(formula.clone(), body), formula.clone(), second.clone(), clash(first.clone(), second))
    } else {
        let example = clash(first.clone(), packed(variable.clone(), third.clone()));
        let each = cases(excluded_middle(&body.instantiate(from_ref(&variable)), budget)?, third.clone(), example);
        let question = Expression::exists(binder.clone(), Expression::negation(body.clone()));
        let all = introducing(from_ref(binder), 0, each);
        (Expression::implies(body, formula.clone()), question, clash(second, third), all)
    };
    let named = Rule::ExistsElimination(first, binder.name.clone(), "h".into(), packed(variable, assuming(found)));
    let any = packed(binder.sort.default_value(), assuming(otherwise));
    let proof = cases(excluded_middle(&question, budget)?, named.into(), any);
    Ok(context.unpack(stated(Expression::exists(binder.clone(), claim), proof), binder))
}
