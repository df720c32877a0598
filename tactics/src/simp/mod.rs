//! `simp`: rewriting with the listed equations, then `arith`.
//!
//! Every instance that is met stays as a fact, so a rewrite never loses what `arith` could have used.

mod equivalences;
mod rules;

use std::slice::from_ref;

use hae_kernel::{Derivation, Expression, Formula, Head, Law, Rule, Side, Term, deep};
use hae_sequent::abstracted;
use hashbrown::HashSet;

pub(crate) use self::equivalences::after_equivalences;
use self::rules::{Growth, Kind, Rewrite, precedes, rules};
use crate::budget::Budget;
use crate::build::{cases, hypothesis, law, project, rewrite, stated, symmetry};
use crate::clause::Clause;
use crate::compute::{expose, normalize};
use crate::finish::{Finisher, is_arithmetic};
use crate::matching::{Fit, Values, complete, matches, subexpressions};
use crate::prune::prune;
use crate::sequent::{Block, Context};
use crate::{Failure, Problem};

/// How deep the premises of rules are themselves simplified.
const DEEPEST: usize = 3;
/// How many `if`s are split, one inside the other.
const MOST_SPLITS: usize = 6;
/// How often rules that recur are applied to one goal.
const MOST_RECURRENCES: usize = 8;
/// After how many rewrites of one formula the rules are taken to loop.
const MOST_REWRITES: usize = 4096;
/// Beyond so many instances, the last resort adds none.
const MOST_LAST_INSTANCES: usize = 64;

pub(crate) fn simp(problem: &Problem, budget: &Budget) -> Result<Derivation, Failure> {
    simp_by(problem, &rules(problem, false, budget)?, budget)
}

/// The same, where the quantified hypotheses are rules too.
pub(crate) fn simp_with_hypotheses(problem: &Problem, budget: &Budget) -> Result<Derivation, Failure> {
    simp_by(problem, &rules(problem, true, budget)?, budget)
}

fn simp_by(problem: &Problem, rules: &[Rewrite], budget: &Budget) -> Result<Derivation, Failure> {
    let simplifier = Simplifier { problem, rules, nesting: 0, splits: MOST_SPLITS, budget };
    let derivation = simplifier.prove(Context::of(problem, budget)?, problem.goal)?;
    Ok(prune(&derivation, problem.variables.len(), problem.hypotheses.len()))
}

#[derive(Clone, Copy)]
struct Simplifier<'a> {
    problem: &'a Problem<'a>,
    rules: &'a [Rewrite],
    nesting: usize,
    /// How many more `if`s may be split.
    splits: usize,
    budget: &'a Budget,
}

/// The work on one goal that has nothing left to introduce or split.
struct Session<'a> {
    simplifier: Simplifier<'a>,
    context: Context,
    block: Block,
    finisher: Finisher<'a>,
    /// The expressions at whose root no rule applies, unless it recurs.
    inert: HashSet<Expression>,
    /// The instances that are facts already.
    noted: HashSet<Formula>,
}

/// `from = to`, with a reference to its proof.
struct Redex {
    from: Term,
    to: Term,
    proof: Derivation,
}

impl Simplifier<'_> {
    fn prove(self, mut context: Context, goal: &Formula) -> Result<Derivation, Failure> {
        self.budget.spend(50 + 4 * context.facts.len())?;
        let (block, goal) = context.introduce(goal, self.budget)?;
        if let (Head::And, [left, right]) = (goal.head(), goal.parts()) {
            let side = |goal| deep(|| self.prove(context.clone(), goal));
            return Ok(block.around(Rule::AndIntroduction(side(left)?, side(right)?).into()));
        }
        let (finisher, inert, noted) = (Finisher::new(self.budget), HashSet::new(), HashSet::new());
        let mut session = Session { simplifier: self, context, block, finisher, inert, noted };
        let last = session.run(goal)?;
        Ok(session.block.around(last))
    }
}

impl Session<'_> {
    fn run(&mut self, mut goal: Formula) -> Result<Derivation, Failure> {
        let (budget, hypotheses) = (self.simplifier.budget, self.context.facts.len());
        let (mut seen, mut recurrences, mut remaining) = (HashSet::from([goal.clone()]), 0, None);
        loop {
            // Rules that loop between them may still have done enough on the way.
            if seen.len() >= 16 && seen.len().is_power_of_two() {
                if let Some(proof) = self.finish(&goal)? {
                    return Ok(proof);
                }
                if seen.len() >= MOST_REWRITES {
                    return Err(Failure::Budget);
                }
            }
            let mut redex = self.redex(&goal, false, &seen)?;
            if redex.is_none() {
                // A rule that recurs may fit only before the goal is computed, so its instances are kept.
                self.note_recurrences(&goal)?;
                let normal = self.block.compute(&goal, budget)?;
                if normal != std::mem::replace(&mut goal, normal.clone()) {
                    continue;
                }
                if let Some(proof) = self.finish(&goal)? {
                    return Ok(proof);
                }
                if remaining.is_none() {
                    remaining = Some(goal.clone());
                    if self.simplifier.nesting == 0 {
                        (0..hypotheses).try_for_each(|index| self.simplify_fact(index))?;
                    }
                    if let Some(proof) = self.finish(&goal)?.map_or_else(|| self.reduce(&goal), |it| Ok(Some(it)))? {
                        return Ok(proof);
                    }
                }
                if recurrences == 0
                    && let Some(proof) = self.split(&goal)?
                {
                    return Ok(proof);
                }
                recurrences += 1;
                redex = if recurrences <= MOST_RECURRENCES >> (2 * self.simplifier.nesting) {
                    self.redex(&goal, true, &seen)?
                } else {
                    None
                };
            }
            let Some(Redex { from, to, proof }) = redex else {
                let failure = self.failure(remaining.as_ref().unwrap_or(&goal));
                let found = budget.within(self.simplifier.problem.budget / 64, || self.last_resort(&goal));
                return found.ok().flatten().flatten().ok_or(failure);
            };
            let motive = abstracted(&goal, from_ref(&from));
            goal = motive.instantiate(from_ref(&to));
            self.block.rewrite(from.sort(), motive, symmetry(&from, &to, proof));
            seen.insert(goal.clone());
        }
    }

    fn finish(&mut self, goal: &Formula) -> Result<Option<Derivation>, Failure> {
        let normal = normalize(goal, self.simplifier.budget)?;
        Ok(self.finisher.finish(&self.context, &normal)?.map(|proof| stated(normal, proof)))
    }

    /// Gives `arith` the instances of the listed facts that speak of a call in sight, as `f(m) <= m` does of `f(n / 2)`.
    fn last_resort(&mut self, goal: &Formula) -> Result<Option<Derivation>, Failure> {
        let Simplifier { rules, nesting: 0, splits: MOST_SPLITS, .. } = self.simplifier else { return Ok(None) };
        let facts = self.context.facts.iter().map(|fact| fact.formula.clone());
        let formulas: Vec<Formula> = [goal.clone()].into_iter().chain(facts).collect();
        for Rewrite { clause, .. } in rules.iter().filter(|rule| !rule.clause.variables.is_empty()) {
            let is_call = |part: &Expression| matches!(part.head(), Head::Call(_)) && part.loose_range() > 0;
            let calls = subexpressions(&clause.conclusion).into_iter().filter(|(it, depth)| *depth == 0 && is_call(it));
            for (call, _) in calls {
                for formula in &formulas {
                    for place in self.places(formula)? {
                        if self.noted.len() < MOST_LAST_INSTANCES
                            && let Some(values) = self.values(clause, call, place)?
                        {
                            self.note(clause, &values)?;
                        }
                    }
                }
            }
        }
        self.finish(goal)
    }

    /// Rewrites a hypothesis as far as it goes, and adds the result.
    fn simplify_fact(&mut self, index: usize) -> Result<(), Failure> {
        let (budget, fact) = (self.simplifier.budget, self.context.facts[index].clone());
        let (mut formula, mut proof, mut seen) = (fact.formula.clone(), fact.proof, HashSet::from([fact.formula]));
        while seen.len() < 64
            && let Some(Redex { from, to, proof: equation }) = self.redex(&formula, false, &seen)?
        {
            let motive = abstracted(&formula, from_ref(&from));
            formula = normalize(&motive.instantiate(&[to]), budget)?;
            proof = stated(formula.clone(), rewrite(from.sort(), motive, equation, proof));
            if !seen.insert(formula.clone()) {
                break;
            }
        }
        if seen.len() > 1 {
            self.block.have(&mut self.context, &formula, proof, budget)?;
        }
        self.note_recurrences(&formula)
    }

    /// Proves a goal that is not arithmetic from one side of it, or by a listed fact that concludes it.
    fn reduce(&mut self, goal: &Formula) -> Result<Option<Derivation>, Failure> {
        if is_arithmetic(goal) {
            return Ok(None);
        }
        if let (Head::Or, [left, right]) = (goal.head(), goal.parts()) {
            for (side, disjunct) in [(Side::Left, left), (Side::Right, right)] {
                if let Some(proof) = self.premise(disjunct)? {
                    return Ok(Some(Rule::OrIntroduction(side, proof).into()));
                }
            }
        }
        for Rewrite { clause, .. } in self.simplifier.rules {
            if let Some(values) = self.values(clause, &clause.conclusion, goal)?
                && let Some(proof) = self.conclude(clause, &values)?
            {
                return Ok(Some(proof));
            }
        }
        Ok(None)
    }

    /// Takes the cases of an `if` that hides a constructor from computation, or a number from a `Prop` parameter.
    fn split(&mut self, goal: &Formula) -> Result<Option<Derivation>, Failure> {
        let (budget, hides_numbers) = (self.simplifier.budget, !is_arithmetic(goal));
        let hides = |it: &&Term| *it.head() == Head::If && (hides_numbers || !it.sort().is_number());
        let Some(conditional) = self.places(goal)?.into_iter().find(hides) else { return Ok(None) };
        let Some(splits) = self.simplifier.splits.checked_sub(1) else { return Ok(None) };
        let (arguments, motive) = (from_ref(conditional), abstracted(goal, from_ref(conditional)));
        let (_, alternatives) = budget.compute(|budget| Law::Conditional.instance(arguments, budget))?;
        let mut sides = Vec::new();
        for (alternative, value) in alternatives.parts().iter().zip(&conditional.parts()[1..]) {
            let mut context = self.context.clone();
            context.assume(alternative, budget)?;
            let back = symmetry(conditional, value, project(Side::Right, hypothesis(self.context.depth)));
            match (Simplifier { splits, ..self.simplifier }).prove(context, &motive.instantiate(from_ref(value))) {
                Err(Failure::Unproved { .. }) => return Ok(None),
                proof => sides.push(rewrite(value.sort(), motive.clone(), back, proof?)),
            }
        }
        Ok(Some(cases(law(Law::Conditional, arguments), sides.remove(0), sides.remove(0))))
    }

    /// The outermost, leftmost place where a rule applies and gives a formula that has not been `seen`.
    /// For rules that recur it is the smallest place, so that they unfold evenly.
    fn redex(&mut self, formula: &Formula, recurring: bool, seen: &HashSet<Formula>) -> Result<Option<Redex>, Failure> {
        let mut places = self.places(formula)?;
        if recurring {
            places.sort_by_key(|place| place.size());
        }
        for place in places {
            if !recurring && self.inert.contains(place) {
                continue;
            }
            let mut is_inert = true;
            for rule in self.simplifier.rules.iter().filter(|rule| recurs(rule) == recurring) {
                if let Some(redex) = self.apply(rule, place)? {
                    if !seen.contains(&abstracted(formula, from_ref(place)).instantiate(from_ref(&redex.to))) {
                        return Ok(Some(redex));
                    }
                    is_inert = false;
                }
            }
            if is_inert && !recurring {
                self.inert.insert(place.clone());
            }
        }
        Ok(None)
    }

    fn places<'f>(&self, formula: &'f Formula) -> Result<Vec<&'f Expression>, Failure> {
        let parts = subexpressions(formula);
        self.simplifier.budget.spend(10 * parts.len())?;
        let is_place = |part: &&Expression| part.loose_range() == 0 && !matches!(part.head(), Head::Lambda(_));
        Ok(parts.into_iter().map(|(part, _)| part).filter(is_place).collect())
    }

    fn note_recurrences(&mut self, formula: &Formula) -> Result<(), Failure> {
        for rule in self.simplifier.rules.iter().filter(|rule| recurs(rule)) {
            for place in self.places(formula)? {
                if let Some(values) = self.values(&rule.clause, &rule.pattern, place)? {
                    self.note(&rule.clause, &values)?;
                }
            }
        }
        Ok(())
    }

    fn apply(
        &mut self,
        Rewrite { clause, pattern, kind }: &Rewrite,
        place: &Expression,
    ) -> Result<Option<Redex>, Failure> {
        let Some(values) = self.values(clause, pattern, place)? else { return Ok(None) };
        if let Kind::Equation { backwards, growth } = *kind {
            let (from, to) = (place.clone(), clause.conclusion.parts()[usize::from(!backwards)].instantiate(&values));
            if (growth != Growth::Permutes || precedes(&to, &from))
                && let Some(proof) = self.conclude(clause, &values)?
            {
                let equation = Expression::equal(from.clone(), to.clone());
                let proof = if backwards { symmetry(&to, &from, proof) } else { stated(equation.clone(), proof) };
                let proof = self.block.have(&mut self.context, &equation, proof, self.simplifier.budget)?;
                return Ok(Some(Redex { from, to, proof }));
            }
        }
        self.note(clause, &values)?;
        Ok(None)
    }

    /// Matches a pattern of the clause. Variables that are left over come from matching its premises with facts.
    fn values(&self, clause: &Clause, pattern: &Expression, place: &Expression) -> Result<Option<Vec<Term>>, Failure> {
        self.simplifier.budget.spend(if pattern.head() == place.head() { pattern.size() } else { 1 })?;
        let Some(mut values): Option<Values> = matches(pattern, place, &vec![None; clause.variables.len()], Fit::Exact)
        else {
            return Ok(None);
        };
        for premise in &clause.premises {
            if values.contains(&None) {
                self.simplifier.budget.spend(premise.size().saturating_mul(self.context.facts.len()))?;
                let found =
                    self.context.facts.iter().find_map(|fact| matches(premise, &fact.formula, &values, Fit::Exact));
                values = found.unwrap_or(values);
            }
        }
        let matrix = clause.matrix();
        for (index, (value, variable)) in values.iter_mut().zip(clause.variables.iter().rev()).enumerate() {
            if value.is_none() && !matrix.mentions_bound(index) {
                *value = Some(variable.sort.default_value());
            }
        }
        Ok(complete(&values))
    }

    fn note(&mut self, clause: &Clause, values: &[Term]) -> Result<(), Failure> {
        let (formula, proof) = clause.instance(values, self.context.depth);
        if !values.is_empty() && self.noted.insert(formula.clone()) {
            self.block.have(&mut self.context, &formula, proof, self.simplifier.budget)?;
        }
        Ok(())
    }

    fn conclude(&mut self, clause: &Clause, values: &[Term]) -> Result<Option<Derivation>, Failure> {
        let premises = clause.premises.iter().map(|premise| self.premise(&premise.instantiate(values)));
        Ok(premises.collect::<Result<Option<Vec<_>>, _>>()?.map(|premises| clause.conclude(values, premises)))
    }

    fn premise(&mut self, premise: &Formula) -> Result<Option<Derivation>, Failure> {
        let (budget, nesting) = (self.simplifier.budget, self.simplifier.nesting + 1);
        let proof = self.finish(premise)?;
        let rules = self.simplifier.rules;
        let is_open = |place: &&Expression| rules.iter().any(|rule| rule.pattern.head() == place.head());
        let exposed = expose(premise, budget)?;
        if proof.is_some() || nesting > DEEPEST || is_arithmetic(&exposed) && !self.places(premise)?.iter().any(is_open)
        {
            return Ok(proof);
        }
        let attempt = budget.within(self.simplifier.problem.budget / 64, || {
            Simplifier { nesting, ..self.simplifier }.prove(self.context.clone(), premise)
        });
        match attempt {
            Err(Failure::Unproved { .. }) => Ok(None),
            result => result,
        }
    }

    fn failure(&mut self, goal: &Formula) -> Failure {
        if self.simplifier.nesting > 0 {
            return Failure::silent();
        }
        let problem = self.simplifier.problem;
        let mut details =
            format!("the goal that remains is {}", problem.printer.over(&self.context.variables).brief(goal));
        if is_arithmetic(goal)
            && let Ok(Err(counterexample)) = self.finisher.decider.decide(&self.context, goal)
            && let Failure::Unproved { details: values, .. } =
                self.finisher.decider.explain(&counterexample, goal, &self.context, problem)
        {
            details = format!("{details}\n{values}");
        }
        self.context.unproved("`simp` leaves a goal that is neither trivial nor within reach of `arith`", details)
    }
}

fn recurs(rule: &Rewrite) -> bool {
    matches!(rule.kind, Kind::Equation { growth: Growth::Recurs, .. })
}
