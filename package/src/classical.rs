//! `em` at any formula: its dual, and the weakest rule that gives the choice between the two.

use std::slice;

use hae_kernel::{Binder, Budget, Derivation, Error, Expression, Formula, Head, Law, Logic, Rule, Side, Term};
use hae_kernel::{deep, is_decidable};
use hae_sequent::abstracted;
use hae_sequent::build::{apply, assuming, hypothesis};

use crate::{Refusal, Relation, exposed_as_written, is_choice, projection, tuple_sort};

/// What `em(A)` proves.
pub struct Dilemma {
    /// `A* \/ A` if `A` begins with `exists`, and otherwise `A \/ A*`.
    pub formula: Formula,
    /// The side of `A`.
    pub side: Side,
    /// It states the formula.
    pub derivation: Derivation,
    pub logic: Logic,
}

/// `em(claim)`, in a context with so many variables and hypotheses. Each use of the excluded middle gets the `mark`.
pub fn dilemma(claim: &Formula, context: [usize; 2], mark: u32, budget: &mut Budget) -> Result<Dilemma, Refusal> {
    let opened = opened(claim, budget)?;
    let opposite = match opened.head() {
        Head::Forall(_) | Head::Exists(_) => dual_of_compound(&opened, budget)?,
        _ => dual(claim, budget)?,
    };
    let (side, formula) = match opened.head() {
        Head::Exists(_) => (Side::Right, Expression::or(opposite, claim.clone())),
        _ => (Side::Left, Expression::or(claim.clone(), opposite)),
    };
    let (rule, logic) = match Block::of(&opened, context[0], budget)? {
        Some(Block { steps, .. }) if matches!(steps[..], [Opening::Variable(..)]) => {
            (Rule::ExcludedMiddle(claim.clone()), Logic::FirstLevel)
        }
        Some(block) => (Rule::Stated(formula.clone(), block.derivation(context, mark)?), Logic::FirstLevel),
        None if is_decidable(claim, budget)? => (Rule::Law(Law::Decide, vec![claim.clone()], vec![]), Logic::Heyting),
        None => (Rule::ExcludedMiddle(formula.clone()), Logic::Peano),
    };
    Ok(Dilemma { formula, side, derivation: Derivation::new(rule, mark), logic })
}

/// `A*`: the negation of a formula, pushed inwards until it meets a decidable or an arbitrary one.
pub fn dual(formula: &Formula, budget: &mut Budget) -> Result<Formula, Error> {
    budget.spend(64 + formula.size().min(65_536) / 8)?;
    let opened = opened(formula, budget)?;
    if matches!(opened.head(), Head::Parameter(_) | Head::Call(_)) || is_decidable(&opened, budget)? {
        return Ok(Expression::negation(formula.clone()));
    }
    deep(|| dual_of_compound(&opened, budget))
}

fn dual_of_compound(formula: &Formula, budget: &mut Budget) -> Result<Formula, Error> {
    Ok(match (formula.head(), formula.parts()) {
        (Head::Forall(binder), [body]) => Expression::exists(binder.clone(), dual(body, budget)?),
        (Head::Exists(binder), [body]) => Expression::forall(binder.clone(), dual(body, budget)?),
        (Head::And, [first, second]) => Expression::implies(first.clone(), dual(second, budget)?),
        (Head::Or, [first, second]) => Expression::and(dual(first, budget)?, dual(second, budget)?),
        (Head::Implies, [denied, absurdity]) if *absurdity.head() == Head::False => denied.clone(),
        (Head::Implies, [premise, conclusion]) => Expression::and(premise.clone(), dual(conclusion, budget)?),
        _ => return Err(Error::Malformed(formula.clone())),
    })
}

/// Unfolds the predicates at the head. An inductive relation is an atom to the dual.
fn opened(formula: &Formula, budget: &mut Budget) -> Result<Formula, Error> {
    let exposed = exposed_as_written(formula.clone(), budget)?;
    Ok(if is_choice(&exposed) { exposed.parts()[0].clone() } else { exposed })
}

/// Like quantifiers over a decidable formula, which are one quantifier on a tuple. Their variables are the next levels.
struct Block {
    is_universal: bool,
    steps: Vec<Opening>,
    matrix: Formula,
}

enum Opening {
    Variable(Binder, Term),
    /// A decidable `D ->` or `D /\` between two quantifiers, such as a bound.
    Guard(Formula),
    /// The `exists` inside an inductive fact, which ends the block. The dual denies the fact as a whole.
    Tree(Binder, Term),
}

impl Block {
    fn of(formula: &Formula, mut level: usize, budget: &mut Budget) -> Result<Option<Block>, Error> {
        let (is_universal, mut steps, mut rest) = (matches!(formula.head(), Head::Forall(_)), vec![], formula.clone());
        loop {
            budget.spend(64 + rest.size().min(65_536))?;
            let matrix = match (rest.head(), rest.parts(), is_universal) {
                (Head::Forall(binder), [body], true) | (Head::Exists(binder), [body], false) => {
                    let variable = Expression::variable(level, binder.sort.clone());
                    steps.push(Opening::Variable(binder.clone(), variable.clone()));
                    level += 1;
                    body.instantiate(&[variable])
                }
                (Head::Implies, [guard, body], true) | (Head::And, [guard, body], false)
                    if !steps.is_empty() && is_decidable(guard, budget)? =>
                {
                    steps.push(Opening::Guard(guard.clone()));
                    body.clone()
                }
                (Head::Call(definition), parts, false)
                    if let Some(sort) = Relation::of(&rest).and_then(|it| it.trees()) =>
                {
                    let tree = Expression::variable(level, sort.clone());
                    let matrix = definition.unfold(parts, budget)?.parts()[0].instantiate(slice::from_ref(&tree));
                    steps.push(Opening::Tree(Binder::new("derivation", sort.clone()), tree));
                    return Ok(is_decidable(&matrix, budget)?.then_some(Block { is_universal, steps, matrix }));
                }
                _ => return Ok(None),
            };
            if is_decidable(&matrix, budget)? {
                return Ok(Some(Block { is_universal, steps, matrix }));
            }
            rest = opened(&matrix, budget)?;
        }
    }

    fn variables(&self) -> impl Iterator<Item = (&Binder, &Term)> {
        self.steps.iter().filter_map(|step| match step {
            Opening::Variable(binder, variable) | Opening::Tree(binder, variable) => Some((binder, variable)),
            Opening::Guard(_) => None,
        })
    }

    fn guards(&self) -> impl DoubleEndedIterator<Item = &Formula> {
        self.steps.iter().filter_map(|it| if let Opening::Guard(guard) = it { Some(guard) } else { None })
    }

    /// Derives the choice from EM1 on the tuple.
    fn derivation(&self, [variables, hypotheses]: [usize; 2], mark: u32) -> Result<Derivation, Refusal> {
        let own: Vec<Term> = self.variables().map(|(_, variable)| variable.clone()).collect();
        let (sorts, is_alone) = (Vec::from_iter(own.iter().map(|variable| variable.sort().clone())), own.len() == 1);
        let sort = if is_alone { sorts[0].clone() } else { tuple_sort(&sorts)? };
        let name = self.variables().map(|(binder, _)| binder.name.as_str()).collect::<Vec<_>>().join("_");
        let (binder, tuple) = (Binder::new(name, sort.clone()), Expression::variable(variables, sort.clone()));
        let parts: Vec<Term> = (0..own.len())
            .map(|index| if is_alone { tuple.clone() } else { projection(tuple.clone(), index) })
            .collect();
        let at_parts = |formula: &Formula| abstracted(formula, &own).instantiate(&parts);

        let join = if self.is_universal { Expression::implies } else { Expression::and };
        let whole = self.guards().rfold(self.matrix.clone(), |rest, guard| join(guard.clone(), rest));
        let quantify = if self.is_universal { Expression::forall } else { Expression::exists };
        let claim = quantify(binder.clone(), abstracted(&at_parts(&whole), slice::from_ref(&tuple)));

        // A fact that stands alone comes before its denial.
        let (general, special) = if is_alone { (Side::Right, Side::Left) } else { (Side::Left, Side::Right) };
        let joined = if is_alone { own[0].clone() } else { sort.construct(0, &own) };
        let at_tuple = Rule::ForallElimination(hypothesis(hypotheses), joined).into();
        let universal = Rule::OrIntroduction(general, self.universal(at_tuple, hypotheses + 1)).into();
        let existential = match self.is_universal {
            true => self.counterexample(&parts, hypotheses + 1, at_parts),
            false => self.example(&parts, hypothesis(hypotheses + 1)),
        };
        let existential = Rule::OrIntroduction(special, existential).into();
        let existential = Rule::ExistsElimination(hypothesis(hypotheses), binder.name, "h".into(), existential).into();
        let choice = Derivation::new(Rule::ExcludedMiddle(claim), mark);
        Ok(Derivation::new(Rule::OrElimination(choice, ("h".into(), universal), ("h".into(), existential)), mark))
    }

    /// The universal side, from the guess at the tuple of its variables. Its guards are the levels from `first` on.
    fn universal(&self, instance: Derivation, first: usize) -> Derivation {
        let after = first + self.guards().count();
        let guards = (first..after).map(hypothesis);
        let body = if self.is_universal {
            guards.fold(instance, apply)
        } else {
            let is_inductive = matches!(self.steps.last(), Some(Opening::Tree(..)));
            let matrix = hypothesis(after + usize::from(is_inductive));
            let denied = apply(instance, guards.rfold(matrix, |rest, guard| Rule::AndIntroduction(guard, rest).into()));
            assuming(match is_inductive {
                true => Rule::ExistsElimination(hypothesis(after), "derivation".into(), "h".into(), denied).into(),
                false => denied,
            })
        };
        self.steps.iter().rfold(body, |body, step| match step {
            Opening::Variable(binder, _) => Rule::ForallIntroduction(binder.name.clone(), body).into(),
            Opening::Guard(_) => assuming(body),
            Opening::Tree(..) => body,
        })
    }

    /// The existential side, from the conjunction of the guards and the matrix at the `parts`.
    fn example(&self, parts: &[Term], mut all: Derivation) -> Derivation {
        let mut guards = Vec::new();
        for _ in self.guards() {
            guards.push(Rule::AndElimination(Side::Left, all.clone()).into());
            all = Rule::AndElimination(Side::Right, all).into();
        }
        let (mut parts, mut guards) = (parts.iter().rev(), guards.into_iter().rev());
        self.steps.iter().rfold(all, |rest, step| match step {
            Opening::Variable(..) | Opening::Tree(..) if let Some(part) = parts.next() => {
                Rule::ExistsIntroduction(part.clone(), rest).into()
            }
            Opening::Guard(_) if let Some(guard) = guards.next() => Rule::AndIntroduction(guard, rest).into(),
            _ => rest,
        })
    }

    /// The same from the hypothesis at `denial`, that the guards do not imply the matrix. So each of them holds.
    fn counterexample(&self, parts: &[Term], denial: usize, at_parts: impl Fn(&Formula) -> Formula) -> Derivation {
        let refuting = |count: usize, body| apply(hypothesis(denial), (0..count).fold(body, |body, _| assuming(body)));
        let (mut parts, mut earlier) = (parts.iter().rev(), self.guards().count());
        let last = assuming(refuting(earlier, hypothesis(denial + earlier + 1)));
        self.steps.iter().rfold(last, |rest, step| match step {
            Opening::Variable(..) if let Some(part) = parts.next() => {
                Rule::ExistsIntroduction(part.clone(), rest).into()
            }
            Opening::Variable(..) | Opening::Tree(..) => rest,
            Opening::Guard(guard) => {
                let (count, verdict) = (earlier, denial + earlier);
                earlier -= 1;
                let clash = Rule::Absurdity(apply(hypothesis(verdict), hypothesis(verdict + count))).into();
                let holds = Rule::AndIntroduction(hypothesis(verdict), rest).into();
                let fails = Rule::Absurdity(refuting(count, clash)).into();
                let test = Rule::Law(Law::Decide, vec![at_parts(guard)], Vec::new()).into();
                Rule::OrElimination(test, ("h".into(), holds), ("h".into(), fails)).into()
            }
        })
    }
}
