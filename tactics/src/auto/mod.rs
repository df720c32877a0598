//! `auto`: bounded search in the intuitionistic sequent calculus, with `arith` at the leaves.
//!
//! At each goal it first does all that cannot lose a proof: it introduces, takes facts apart, instantiates universal
//! facts at the terms in sight, and applies implications. Only then does it make a choice, which costs fuel. The search
//! is repeated with more fuel, and with terms that are more instantiations away from the problem.

mod branch;
mod classical;
mod expansion;
mod terms;
mod witness;

use std::cell::{Cell, RefCell};

use hae_kernel::{Derivation, Expression, Formula, Head, Law, Operator, Rule, Side, deep};

use self::branch::Branch;
use crate::arith::{Decider, Strength};
use crate::budget::Budget;
use crate::build::{absurd, apply, cases, hypothesis, law, stated};
use crate::compute::decidable;
use crate::finish::{Finisher, is_arithmetic};
use crate::matching::subexpressions;
use crate::prune::{prune, uses_last_hypothesis};
use crate::sequent::{Block, Conjunct, Context};
use crate::{Failure, Problem};

/// The horizon and the fuel of each attempt.
const ATTEMPTS: [(usize, usize); 7] = [(0, 1), (1, 2), (2, 2), (3, 3), (1, 5), (6, 1), (16, 0)];
/// How many goals one attempt may visit.
const MOST_GOALS: usize = 600;
/// How many witnesses, and how many case splits, are tried at one goal.
const MOST_CHOICES: usize = 16;
/// How many instances and witnesses a failure shows.
const MOST_SHOWN: usize = 8;

type Found = Result<Option<Derivation>, Failure>;

pub(crate) fn auto(problem: &Problem, budget: &Budget) -> Result<Derivation, Failure> {
    let (context, log) = (Context::of(problem, budget)?, RefCell::new(Log::default()));
    let mut is_cut_short = false;
    // A constructive proof makes the better program, so it is looked for first.
    let logics: &[bool] = if problem.classical { &[false, true] } else { &[false] };
    for (is_classical, (horizon, fuel)) in logics.iter().flat_map(|&logic| ATTEMPTS.map(|attempt| (logic, attempt))) {
        let search = Search { problem, budget, is_classical, horizon, goals_left: Cell::new(MOST_GOALS), log: &log };
        let attempt = budget.within(problem.budget / 7, || match is_classical {
            true => search.refute_dual(context.clone(), problem.goal, fuel),
            false => search.solve(&Branch::new(context.clone()), problem.goal, fuel),
        })?;
        if let Some(Some(derivation)) = attempt {
            return Ok(prune(&derivation, problem.variables.len(), problem.hypotheses.len()));
        }
        is_cut_short |= attempt.is_none();
    }
    if is_cut_short {
        Err(Failure::Budget)
    } else {
        Err(context.unproved("`auto` found no proof within its bounds", log.take().to_string()))
    }
}

/// The first attempts alone, in a context that another search has come to.
pub(crate) fn briefly(problem: &Problem, context: Context, goal: &Formula, budget: &Budget) -> Found {
    let log = RefCell::default();
    for (horizon, fuel) in &ATTEMPTS[1..3] {
        let search = Search {
            problem,
            budget,
            is_classical: false,
            horizon: *horizon,
            goals_left: Cell::new(MOST_GOALS / 10),
            log: &log,
        };
        if let Some(derivation) = search.solve(&Branch::new(context.clone()), goal, *fuel)? {
            return Ok(Some(derivation));
        }
    }
    Ok(None)
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    /// Whether this attempt uses the excluded middle.
    is_classical: bool,
    /// Only terms of an earlier generation are used for instances.
    horizon: usize,
    goals_left: Cell<usize>,
    log: &'a RefCell<Log>,
}

/// The start of what was tried.
#[derive(Default)]
struct Log {
    goals: usize,
    /// How many variables the user has named: those in scope, and those that the goal starts with.
    named: Option<usize>,
    instances: Vec<String>,
    witnesses: Vec<String>,
    /// The goal, after introductions and computation.
    stuck: Option<String>,
}

impl Search<'_> {
    fn solve(&self, branch: &Branch, goal: &Formula, fuel: usize) -> Found {
        let Some(left) = self.goals_left.get().checked_sub(1) else { return Ok(None) };
        self.goals_left.set(left);
        self.log.borrow_mut().goals += 1;
        self.budget.spend(branch.weight())?;
        let mut branch = branch.clone();
        let (mut block, goal) = branch.context.introduce(goal, self.budget)?;
        self.log.borrow_mut().named.get_or_insert(branch.context.variables.len());
        let goal = block.compute(&goal, self.budget)?;
        branch.terms.add(&goal, 0, self.budget)?;
        branch.absorb(0, &mut block, self)?;
        let proof = deep(|| self.saturate(&mut branch, &mut block, &goal, fuel))?;
        if proof.is_none() && left + 1 == MOST_GOALS {
            self.log.borrow_mut().stuck.get_or_insert_with(|| self.show(&branch.context, &goal));
        }
        Ok(proof.map(|proof| block.around(proof)))
    }

    fn saturate(&self, branch: &mut Branch, block: &mut Block, goal: &Formula, fuel: usize) -> Found {
        let finisher = &mut Finisher::new(self.budget);
        loop {
            branch.chain(block, finisher, self)?;
            if let Some(proof) = branch
                .at_hand(goal, finisher)?
                .map_or_else(|| finisher.finish(&branch.context, goal), |it| Ok(Some(it)))?
            {
                return Ok(Some(proof));
            }
            if let (Head::And, [left, right]) = (goal.head(), goal.parts()) {
                let Some(first) = self.solve(branch, left, fuel)? else { return Ok(None) };
                return Ok(self.solve(branch, right, fuel)?.map(|second| Rule::AndIntroduction(first, second).into()));
            }
            if !branch.instantiate(block, self)? {
                break;
            }
        }
        if let Some(proof) = self.by_products(branch, goal)? {
            return Ok(Some(proof));
        }
        branch.disjunctions.reverse();
        while let Some(disjunction) = branch.disjunctions.pop() {
            if !disjunction.formula.parts().iter().any(|side| branch.knows(side)) {
                branch.disjunctions.reverse();
                return self.split(branch, &disjunction, goal, fuel);
            }
        }
        if fuel == 0 {
            return Ok(None);
        }
        for choice in [Self::by_introduction, Self::by_implication, Self::by_decision] {
            if let Some(proof) = choice(self, branch, goal, fuel)? {
                return Ok(Some(proof));
            }
        }
        Ok(None)
    }

    /// `nlarith`, briefly, if the goal has a product of unknowns. For the first few goals, one in a fact is enough.
    fn by_products(&self, branch: &Branch, goal: &Formula) -> Found {
        let is_product = |(part, _): &(&Expression, usize)| match (part.head(), part.parts()) {
            (Head::Operator(Operator::Multiply), [left, right]) => !left.is_value() && !right.is_value(),
            (Head::Operator(Operator::Power), [_, exponent]) => exponent.is_value(),
            _ => false,
        };
        let has_product = |formula: &Formula| is_arithmetic(formula) && subexpressions(formula).iter().any(is_product);
        let is_early = self.goals_left.get() + MOST_CHOICES > MOST_GOALS;
        let mut facts = branch.context.facts.iter().map(|fact| &fact.formula);
        if !(has_product(goal) || is_early && is_arithmetic(goal) && facts.any(has_product)) {
            return Ok(None);
        }
        let decide = || Decider::new(Strength::Products, self.budget).decide(&branch.context, goal);
        Ok(self.budget.within(self.problem.budget / 1_000, decide)?.and_then(Result::ok))
    }

    fn split(&self, branch: &Branch, Conjunct { formula, proof }: &Conjunct, goal: &Formula, fuel: usize) -> Found {
        let mut sides = Vec::new();
        for side in formula.parts() {
            let mut branch = branch.clone();
            branch.context.assume(side, self.budget)?;
            let Some(body) = self.solve(&branch, goal, fuel)? else { return Ok(None) };
            // A case that ignores its hypothesis does for both, and `prune` then drops the split.
            if !uses_last_hypothesis(&body, branch.context.depth) {
                return Ok(Some(cases(proof.clone(), body.clone(), body)));
            }
            sides.push(body);
        }
        Ok(Some(cases(proof.clone(), sides.remove(0), sides.remove(0))))
    }

    /// Chooses a side of a disjunction, or a witness.
    fn by_introduction(&self, branch: &Branch, goal: &Formula, fuel: usize) -> Found {
        match (goal.head(), goal.parts()) {
            (Head::Or, [left, right]) if !is_arithmetic(goal) => {
                for (side, disjunct) in [(Side::Left, left), (Side::Right, right)] {
                    if let Some(proof) = self.solve(branch, disjunct, fuel)? {
                        return Ok(Some(Rule::OrIntroduction(side, proof).into()));
                    }
                }
            }
            (Head::Exists(binder), [body]) => {
                let fuel = if matches!(body.head(), Head::Exists(_)) { fuel } else { fuel - 1 };
                for witness in self.witnesses(branch, binder, body)?.into_iter().take(MOST_CHOICES) {
                    self.record(
                        &witness,
                        |log| &mut log.witnesses,
                        || format!("{} := {}", binder.name, self.show(&branch.context, &witness)),
                    );
                    if let Some(proof) = self.solve(branch, &body.instantiate(std::slice::from_ref(&witness)), fuel)? {
                        return Ok(Some(Rule::ExistsIntroduction(witness, proof).into()));
                    }
                }
            }
            _ => return Ok(None),
        }
        if self.goals_left.get() == 0 {
            return Ok(None);
        }
        let ((formula, plan), depth) = (self.expand(branch, goal, 9)?, branch.context.depth);
        let proof = self.solve(branch, &formula, 0)?.map(|proof| stated(formula, proof));
        Ok(proof.map(|proof| Rule::Have("h".into(), proof, plan.carry_out(hypothesis(depth), depth + 1)).into()))
    }

    /// Searches for a proof of the premise of an implication. Having its conclusion can then do no harm.
    fn by_implication(&self, branch: &Branch, goal: &Formula, fuel: usize) -> Found {
        let is_compound = |premise: &Formula| !is_arithmetic(premise) && !matches!(premise.head(), Head::Parameter(_));
        let mut open: Vec<_> =
            branch.implications.iter().map(|(fact, _)| fact).filter(|it| is_compound(&it.formula.parts()[0])).collect();
        let denial = Expression::negation(goal.clone());
        if !open.is_empty() && *goal.head() != Head::False && is_arithmetic(goal) && !branch.knows(&denial) {
            return self.by_contradiction(branch, goal, fuel);
        }
        open.sort_by_key(|fact| conclusion(&fact.formula) != goal);
        for Conjunct { formula, proof } in open.into_iter().take(MOST_CHOICES) {
            if let Some(premise) = self.solve(branch, &formula.parts()[0], fuel - 1)? {
                let (mut branch, mut block) = (branch.clone(), Block::default());
                block.have(&mut branch.context, &formula.parts()[1], apply(proof.clone(), premise), self.budget)?;
                branch.implications.retain(|(other, _)| other.formula != *formula);
                return Ok(self.solve(&branch, goal, fuel)?.map(|proof| block.around(proof)));
            }
        }
        Ok(None)
    }

    /// Splits on a decidable formula that would bring the goal nearer.
    fn by_decision(&self, branch: &Branch, goal: &Formula, fuel: usize) -> Found {
        let mut questions = Vec::new();
        match goal.head() {
            Head::Or if !is_arithmetic(goal) => questions.extend(goal.parts().iter().cloned()),
            Head::Parameter(_) => {
                for Conjunct { formula, .. } in
                    branch.context.facts.iter().filter(|fact| fact.formula.head() == goal.head())
                {
                    let differing = goal.parts().iter().zip(formula.parts()).filter(|(wanted, known)| wanted != known);
                    questions.extend(
                        differing.map(|(t, u)| Expression::equal(t.clone(), u.clone())).reduce(Expression::and),
                    );
                }
            }
            _ => {}
        }
        let mut implications: Vec<_> = branch.implications.iter().map(|(fact, _)| &fact.formula).collect();
        implications.sort_by_key(|formula| conclusion(formula) != goal);
        let near = implications.partition_point(|formula| conclusion(formula) == goal);
        let premises = implications.iter().map(|formula| formula.parts()[0].clone());
        questions.splice(..0, premises.clone().take(near));
        questions.extend(premises.skip(near));
        if matches!(goal.head(), Head::Exists(_)) {
            questions.push(goal.clone());
        }
        let (finisher, mut tries) = (&mut Finisher::new(self.budget), 0);
        for question in questions.iter().take(4 * MOST_CHOICES) {
            let denial = Expression::negation(question.clone());
            if tries < 2
                && decidable(question, self.budget)?
                && finisher.recall(&branch.context, question)?.is_none()
                && finisher.recall(&branch.context, &denial)?.is_none()
            {
                tries += 1;
                let fact = Conjunct {
                    formula: Expression::or(question.clone(), denial),
                    proof: law(Law::Decide, std::slice::from_ref(question)),
                };
                if let Some(proof) = self.split(branch, &fact, goal, fuel - 1)? {
                    return Ok(Some(proof));
                }
            }
        }
        Ok(None)
    }

    /// For a decidable goal.
    fn by_contradiction(&self, branch: &Branch, goal: &Formula, fuel: usize) -> Found {
        let (mut denied, depth) = (branch.clone(), branch.context.depth);
        denied.context.assume(&Expression::negation(goal.clone()), self.budget)?;
        let contradiction = self.solve(&denied, &Expression::truth(false), fuel)?;
        Ok(contradiction.map(|it| cases(law(Law::Decide, std::slice::from_ref(goal)), hypothesis(depth), absurd(it))))
    }

    fn record_instance(&self, context: &Context, instance: &Formula) {
        if self.horizon == 1 {
            self.record(instance, |log| &mut log.instances, || self.show(context, instance));
        }
    }

    /// Leaves out what speaks of a variable that the search has made.
    fn record(&self, subject: &Expression, list: fn(&mut Log) -> &mut Vec<String>, entry: impl FnOnce() -> String) {
        let mut log = self.log.borrow_mut();
        let is_named = subject.variable_range() <= log.named.unwrap_or(self.problem.variables.len());
        let list = list(&mut log);
        if is_named && list.len() <= MOST_SHOWN {
            list.extend(Some(entry()).filter(|entry| !list.contains(entry)));
        }
    }

    fn show(&self, context: &Context, expression: &Expression) -> String {
        self.problem.printer.over(&context.variables).brief(expression)
    }
}

/// What an implication gives in the end.
fn conclusion(mut formula: &Formula) -> &Formula {
    while let (Head::Implies, [_, rest]) = (formula.head(), formula.parts()) {
        formula = rest;
    }
    formula
}

impl std::fmt::Display for Log {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "it tried {} goals", self.goals)?;
        if let Some(goal) = &self.stuck {
            write!(formatter, ", and could not prove {goal}")?;
        }
        for (title, entries) in [("instances of hypotheses", &self.instances), ("witnesses", &self.witnesses)] {
            if !entries.is_empty() {
                write!(formatter, "\nit tried these {title}:")?;
            }
            for (index, entry) in entries.iter().enumerate() {
                write!(formatter, "\n  {}", if index < MOST_SHOWN { entry } else { "…" })?;
            }
        }
        write!(
            formatter,
            "\nthe goal may still be true: list more facts, as in `by auto [p, q]`, or prove a step of it first"
        )
    }
}
