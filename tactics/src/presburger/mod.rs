//! Presburger arithmetic: linear goals and hypotheses, with quantifiers anywhere.
//!
//! By `elimination` each formula has a decidable equivalent. The derivation goes from that to the goal, and from each
//! hypothesis to its own, so it needs no excluded middle. A witness is one of a few closed forms, and its program tests
//! them in turn. Elimination itself is not certified: what it claims, the leaves prove again.

mod elimination;
mod flatten;
mod projection;

use std::slice::from_ref;

use hae_kernel::{Binder, Derivation, Expression, Formula, Head, Law, Rule, Side, Sort, Term, deep};
use hae_sequent::abstracted;
use hae_sequent::build::*;

use self::elimination::{Eliminator, Solution};
use crate::Failure;
use crate::arith::{Decider, Strength, is_nonlinear};
use crate::budget::Budget;
use crate::compute::normalize;
use crate::finish::is_arithmetic;
use crate::matching::subexpressions;
use crate::sequent::{Block, Context};

type Found = Result<Derivation, Failure>;

/// What is left to other searches.
#[derive(Clone, Copy)]
pub(crate) struct Leaves {
    /// Proves a goal in normal form from the decidable facts.
    pub prove: fn(&Context, &Formula, &Budget) -> Found,
    /// Values worth trying for a variable, the newest in scope, in a formula that is not linear in it.
    pub suggest: fn(&Formula, &Term, &Budget) -> Result<Vec<Term>, Failure>,
}

/// The derivation is to be checked against the goal. A failure says nothing.
pub(crate) fn prove(context: Context, goal: &Formula, leaves: Leaves, budget: &Budget) -> Found {
    let mut prover = Prover { eliminator: Eliminator::new(budget), leaves, budget };
    // A quantified hypothesis can be dear to eliminate, and is seldom needed.
    let mut plain = context.clone();
    plain.facts.retain(|fact| is_arithmetic(&fact.formula));
    if plain.facts.len() < context.facts.len()
        && let Ok(Some(proof)) = budget.within(budget.remaining() / 2, || prover.prove(plain, goal))
    {
        return Ok(proof);
    }
    prover.prove(context, goal)
}

/// `arith`, on the decidable facts.
pub(crate) fn linear(context: &Context, goal: &Formula, budget: &Budget) -> Found {
    Decider::new(Strength::Linear, budget).decide(context, &normalize(goal, budget)?)?.map_err(|_| Failure::silent())
}

/// Whether some numbers make the facts true and the normal goal false. With any opaque term a model shows nothing.
pub(crate) fn has_countermodel(context: &Context, goal: &Formula, budget: &Budget) -> Result<bool, Failure> {
    let is_opaque = |(part, _): (&Expression, usize)| {
        matches!(part.head(), Head::Call(_) | Head::Match | Head::Parameter(_))
            || matches!(part.sort(), Sort::Data(_))
            || is_nonlinear(part)
    };
    let facts = || context.facts.iter().map(|fact| &fact.formula);
    if context.limit.is_some() || facts().chain([goal]).flat_map(subexpressions).any(is_opaque) {
        return Ok(false);
    }
    let (mut eliminator, mut plain, level) =
        (Eliminator::new(budget), context.without_facts(), context.variables.len());
    for formula in facts().chain([&Expression::negation(goal.clone())]) {
        let Some(equivalent) = eliminator.equivalent(formula, level)? else { return Ok(false) };
        plain.assume(&equivalent, budget)?;
    }
    let verdict = Decider::new(Strength::Linear, budget).decide(&plain, &Expression::truth(false))?;
    Ok(verdict.is_err() && plain.limit.is_none())
}

struct Prover<'a> {
    eliminator: Eliminator<'a>,
    leaves: Leaves,
    budget: &'a Budget,
}

impl Prover<'_> {
    fn prove(&mut self, mut context: Context, goal: &Formula) -> Found {
        self.budget.spend(100 + 4 * (context.facts.len() + context.variables.len()))?;
        let (mut block, goal) = context.introduce(goal, self.budget)?;
        let goal = &block.compute(&goal, self.budget)?;
        self.eliminate_from_facts(&mut block, &mut context)?;
        let body = deep(|| match (goal.head(), goal.parts()) {
            _ if is_arithmetic(goal) => (self.leaves.prove)(&context, goal, self.budget),
            (Head::And, [left, right]) => Ok(pair(self.prove(context.clone(), left)?, self.prove(context, right)?)),
            (Head::Or, [left, right]) => self.either(context, left, right),
            (Head::Exists(binder), _) => self.exhibit(context, goal, binder),
            _ => (self.leaves.prove)(&context, goal, self.budget),
        })?;
        Ok(block.around(body))
    }

    /// Names the witnesses of existential facts, and puts its equivalent for each other fact that has one.
    fn eliminate_from_facts(&mut self, block: &mut Block, context: &mut Context) -> Result<(), Failure> {
        let mut position = 0;
        while let Some(fact) = context.facts.get(position).cloned() {
            if let (Head::Exists(binder), [body]) = (fact.formula.head(), fact.formula.parts()) {
                self.budget.spend(4 * body.size().min(65_536))?;
                block.unpack(context, fact.proof, binder, body, self.budget)?;
            } else if let Some(equivalent) = self.equivalent(context, &fact.formula)?.filter(|it| *it != fact.formula) {
                let proof = self.weaken(&context.without_facts(), &fact.formula, fact.proof)?;
                block.have(context, &equivalent, stated(equivalent.clone(), proof), self.budget)?;
            } else {
                position += 1;
                continue;
            }
            context.facts.remove(position);
        }
        Ok(())
    }

    /// Tests the equivalent of one side, and proves the other where that is false.
    fn either(&mut self, context: Context, left: &Formula, right: &Formula) -> Found {
        for (side, other) in [(Side::Left, Side::Right), (Side::Right, Side::Left)] {
            if let Some(test) = self.equivalent(&context, side.choose((left, right)))? {
                let denied = self.supposing(context.clone(), &Expression::negation(test.clone()))?;
                let otherwise = inject(other, self.prove(denied, other.choose((left, right)))?);
                let given = self.supposing(context.without_facts(), &test)?;
                let proof = inject(side, self.prove(given, side.choose((left, right)))?);
                return Ok(cases(law(Law::Decide, &test), proof, otherwise));
            }
        }
        let first = self.prove(context.clone(), left).map(|proof| inject(Side::Left, proof));
        first.or_else(|_| Ok(inject(Side::Right, self.prove(context, right)?)))
    }

    /// Finds a witness for the equivalent of the body, and then proves the body itself once, for any such witness.
    fn exhibit(&mut self, context: Context, goal: &Formula, binder: &Binder) -> Found {
        let mut inner = context.without_facts();
        let variable = inner.declare(binder);
        let body = goal.parts()[0].instantiate(from_ref(&variable));
        let Some(matrix) = self.equivalent(&inner, &body)? else { return self.guess(context, goal, &variable) };
        let solutions = match self.eliminator.solutions.get(goal) {
            Some(known) => Some(known.clone()),
            None => self.eliminator.solve(context.clone(), &matrix, &binder.sort, context.variables.len())?,
        };
        let Some(solutions) = solutions else { return self.guess(context, goal, &variable) };
        let pattern = abstracted(&matrix, from_ref(&variable));
        let found = self.first_that_applies(context, &pattern, &solutions)?;
        if matrix == body {
            return Ok(found);
        }
        let proof = Rule::ExistsIntroduction(variable, self.prove(self.supposing(inner, &matrix)?, &body)?).into();
        let found = stated(Expression::exists(binder.clone(), pattern), found);
        Ok(Rule::ExistsElimination(found, binder.name.clone(), "h".into(), proof).into())
    }

    /// Proves that something satisfies `pattern`. The last solution needs no test.
    fn first_that_applies(&mut self, mut context: Context, pattern: &Formula, solutions: &[Solution]) -> Found {
        let Some((last, earlier)) = solutions.split_last() else {
            return Ok(absurd((self.leaves.prove)(&context, &Expression::truth(false), self.budget)?));
        };
        let bare = context.without_facts();
        for solution in earlier {
            context.assume(&Expression::negation(solution.condition.clone()), self.budget)?;
        }
        let applies = stated(last.condition.clone(), (self.leaves.prove)(&context, &last.condition, self.budget)?);
        let use_of = |position: usize| {
            let (Solution { value, condition }, depth) = (&solutions[position], bare.depth + position);
            let given = self.supposing(Context { depth, ..bare.clone() }, condition)?;
            let proof = linear(&given, &pattern.instantiate(from_ref(value)), self.budget)?;
            Found::Ok(Rule::ExistsIntroduction(value.clone(), proof).into())
        };
        earlier.iter().enumerate().try_rfold(having(applies, use_of(earlier.len())?), |rest, (position, solution)| {
            Ok(cases(law(Law::Decide, &solution.condition), use_of(position)?, rest))
        })
    }

    /// For an `exists` that is not linear. Its variable would be the next in scope.
    fn guess(&mut self, context: Context, goal: &Formula, variable: &Term) -> Found {
        let (budget, at) = (self.budget, |value: &Term| goal.parts()[0].instantiate(from_ref(value)));
        for value in (self.leaves.suggest)(&at(variable), variable, self.budget)? {
            if let Ok(Some(proof)) = budget.within(budget.remaining() / 3, || self.prove(context.clone(), &at(&value)))
            {
                return Ok(Rule::ExistsIntroduction(value, proof).into());
            }
        }
        (self.leaves.prove)(&context, goal, self.budget)
    }

    /// Proves the equivalent of a formula, from a proof that states the formula and binds nothing.
    fn weaken(&mut self, context: &Context, formula: &Formula, proof: Derivation) -> Found {
        let target = self.known_equivalent(context, formula)?;
        self.budget.spend(100 + 4 * context.variables.len())?;
        let (mut inner, given) = (Context { depth: context.depth + 1, ..context.clone() }, hypothesis(context.depth));
        deep(|| match (formula.head(), formula.parts()) {
            _ if target == *formula => Ok(proof),
            (Head::And, [left, right]) => {
                let first = self.weaken(context, left, project(Side::Left, proof.clone()))?;
                Ok(pair(first, self.weaken(context, right, project(Side::Right, proof))?))
            }
            (Head::Or, [left, right]) => {
                let first = inject(Side::Left, self.weaken(&inner, left, given.clone())?);
                Ok(cases(proof, first, inject(Side::Right, self.weaken(&inner, right, given)?)))
            }
            (Head::Implies, [premise, conclusion]) => {
                let premise = self.prove(self.supposing(context.clone(), &target.parts()[0])?, premise)?;
                inner.depth += 1;
                let rest = self.weaken(&inner, conclusion, hypothesis(context.depth + 1))?;
                Ok(assuming(having(apply(proof, premise), rest)))
            }
            (Head::Exists(binder), [body]) => {
                let body = body.instantiate(&[inner.declare(binder)]);
                let matrix = self.known_equivalent(&inner, &body)?;
                let lemma = stated(matrix.clone(), self.weaken(&inner, &body, given)?);
                let rest = linear(&self.supposing(inner, &matrix)?, &target, self.budget)?;
                Ok(Rule::ExistsElimination(proof, binder.name.clone(), "h".into(), having(lemma, rest)).into())
            }
            (Head::Forall(binder), _) => self.specialise(context, formula, binder, proof),
            _ => Err(Failure::silent()),
        })
    }

    /// The equivalent of a `forall` says that no solution of its denied body applies. The instances at them show that.
    fn specialise(&mut self, context: &Context, formula: &Formula, binder: &Binder, proof: Derivation) -> Found {
        let mut inner = context.clone();
        let variable = [inner.declare(binder)];
        let body = formula.parts()[0].instantiate(&variable);
        let pattern = abstracted(&self.known_equivalent(&inner, &body)?, &variable);
        let general = introducing(from_ref(binder), 0, self.weaken(&inner, &body, applied(proof, &variable, []))?);
        let general = stated(Expression::forall(binder.clone(), pattern.clone()), general);
        let denial = |Solution { value, condition }: &Solution| {
            let mut given = Context { depth: context.depth + 1, ..context.clone() };
            let instance = applied(hypothesis(context.depth), from_ref(value), []);
            given.learn(&pattern.instantiate(from_ref(value)), instance, self.budget)?;
            linear(&given, &Expression::negation(condition.clone()), self.budget)
        };
        let solutions = self.eliminator.solutions.get(formula).into_iter().flatten();
        Ok(having(general, pairs(solutions.map(denial).collect::<Result<Vec<_>, _>>()?)))
    }

    fn equivalent(&mut self, context: &Context, formula: &Formula) -> Result<Option<Formula>, Failure> {
        self.eliminator.equivalent(formula, context.variables.len())
    }

    /// For a part of a formula that has an equivalent.
    fn known_equivalent(&mut self, context: &Context, formula: &Formula) -> Result<Formula, Failure> {
        self.equivalent(context, formula)?.ok_or_else(Failure::silent)
    }

    fn supposing(&self, mut context: Context, formula: &Formula) -> Result<Context, Failure> {
        context.assume(formula, self.budget)?;
        Ok(context)
    }
}
