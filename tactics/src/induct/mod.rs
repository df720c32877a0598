//! `induct`: proof by induction, with the lemmas that it needs.
//!
//! A goal is simplified and taken by cases (`solve`). What is left is `generalised` as far as tests allow, and that lemma
//! is proved by an induction `scheme`, whose cases are solved in the same way. Where that fails, it `explores` the small
//! equations between the goal's functions, proves those that it can, and tries again.
//!
//! Every lemma is closed, so it is proved once, at the root, and serves all later goals.

mod branch;
mod explore;
mod facts;
mod generalise;
mod instances;
mod order;
mod relevance;
mod rewriter;
mod scheme;
mod solve;
mod splits;
mod terms;
mod theory;
mod truth;
mod witness;

use hae_kernel::{Definition, Derivation, Formula, Head, Limit, Limits, Rule, Theorem, unfold_predicates};
use hae_refute::{Sampler, Verdict};
use hashbrown::HashMap;

use self::branch::{Branch, Fact, Origin};
use self::explore::Exploration;
use self::generalise::Conjecture;
use self::relevance::{keep_linked, without_needless};
use self::theory::Theory;
use crate::budget::Budget;
use crate::build::{hypothesis, stated};
use crate::prune::{prune, relocate};
use crate::sequent::Block;
use crate::{Failure, Problem};

/// The lemmas take the levels just after the problem's hypotheses, and so many are set aside for them.
const MOST_LEMMAS: usize = 400;
/// How many inductions may stand one inside the other.
const DEEPEST: usize = 3;
/// One attempt at the goal may take this fraction of the budget.
const SHARE: u64 = 12;
/// At one goal the kernel may take this fraction. A conjecture may well hold a term that takes for ever to compute.
const COMPUTATION_SHARE: u64 = 25;
/// How many of the lemmas that it could not prove a failure shows.
const MOST_SHOWN: usize = 3;

const ENDLESS: &str = "`induct` cannot simplify the goal";

type Found = Result<Option<Derivation>, Failure>;

/// The theorems about recursive functions, where the kernel's own rules do not serve.
pub trait Recursions {
    /// `forall x…. f(x…) = body`, with no guards. Its parameters are those of the function.
    fn equation(&self, function: &Definition) -> Option<Theorem>;

    /// `case -> … -> forall x…. P(x…)`, whose last parameter is `P`, and how many variables and hypotheses each case has.
    fn induction(&self, function: &Definition) -> Option<(Theorem, Vec<(usize, usize)>)>;

    /// Whether a function with a measure is unfolded at all.
    fn unfolds_guarded(&self) -> bool {
        true
    }
}

/// Leaves the tactic with the kernel's rules alone.
pub(crate) struct NoRecursions {
    pub unfolds_guarded: bool,
}

impl Recursions for NoRecursions {
    fn equation(&self, _: &Definition) -> Option<Theorem> {
        None
    }

    fn induction(&self, _: &Definition) -> Option<(Theorem, Vec<(usize, usize)>)> {
        None
    }

    fn unfolds_guarded(&self) -> bool {
        self.unfolds_guarded
    }
}

pub fn induct(problem: &Problem, recursions: &dyn Recursions) -> Result<Derivation, Failure> {
    let steps = problem.limits.steps.min(problem.budget / COMPUTATION_SHARE);
    let budget = &Budget::new(problem.budget, Limits { steps, ..problem.limits });
    // The kernel was given only a share of the tactic's budget, so that is the limit to raise.
    prove(problem, recursions, budget).map_err(|failure| match failure {
        Failure::Limit(Limit::Steps(_)) if steps < problem.limits.steps => Failure::Budget,
        failure => failure,
    })
}

/// Simplification, cases and witnesses alone, for `simp`. The problem's budget is that of one attempt.
pub(crate) fn without_induction(problem: &Problem, budget: &Budget) -> Result<Derivation, Failure> {
    let problem = &Problem { budget: problem.budget.saturating_mul(SHARE), ..*problem };
    let (mut root, block) = begin(problem, budget)?;
    let mut prover = Prover::new(problem, &NoRecursions { unfolds_guarded: false }, budget, &mut root)?;
    let body = prover.solve(root, 0)?.ok_or_else(|| prover.failure())?;
    Ok(prover.with_lemmas(&block.around(body)))
}

fn begin(problem: &Problem, budget: &Budget) -> Result<(Branch, Block), Failure> {
    let unfolded = |formula: &Formula| budget.compute(|budget| unfold_predicates(formula, budget));
    let (mut root, mut block) = (Branch::at_root(problem, unfolded(problem.goal)?), Block::default());
    // `true` may stand for a hypothesis that is hidden, and must then not be cited.
    for (level, (_, formula)) in problem.hypotheses.iter().enumerate().filter(|(_, it)| *it.1.head() != Head::True) {
        root.know(unfolded(formula)?, hypothesis(level), Origin::Given);
    }
    root.introduce(&mut block, budget)?;
    keep_linked(&mut root, budget)?;
    Ok((root, block))
}

fn prove(problem: &Problem, recursions: &dyn Recursions, budget: &Budget) -> Result<Derivation, Failure> {
    let (mut root, block) = begin(problem, budget)?;
    // A hypothesis that is used may be tested when the proof runs, so it first tries without those that seem needless.
    if let Some(mut lean) = without_needless(&root, budget)? {
        let mut prover = Prover::new(problem, recursions, budget, &mut lean)?;
        for depth in 0..DEEPEST {
            if let Some(Some(body)) = prover.within(problem.budget / SHARE / 2, |it| it.attempt(&lean, depth))? {
                return Ok(prover.with_lemmas(&block.around(body)));
            }
        }
    }
    let mut prover = Prover::new(problem, recursions, budget, &mut root)?;
    let body = prover.search(&root)?;
    Ok(prover.with_lemmas(&block.around(body)))
}

struct Prover<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    theory: Theory<'a>,
    sampler: Sampler,
    /// The derivations that state the lemmas. Each may rest on the earlier ones.
    lemmas: Vec<Derivation>,
    attempts: HashMap<Formula, Attempt>,
    /// The lemmas that are being proved, outermost first.
    open: Vec<Formula>,
    /// Lemmas that passed the tests, and that a case of the goal's own induction needed in vain.
    wanted: Vec<Formula>,
}

#[derive(Clone, Copy)]
enum Attempt {
    Proved { level: usize },
    Failed { depth: usize, lemmas: usize },
}

impl<'a> Prover<'a> {
    /// Moves the closed universal hypotheses of the problem from the root to the theory, where they serve the lemmas too.
    fn new(
        problem: &'a Problem<'a>,
        recursions: &'a dyn Recursions,
        budget: &'a Budget,
        root: &mut Branch,
    ) -> Result<Self, Failure> {
        let closed = root.facts.iter().map(|fact| fact.formula.clone()).filter(|it| it.variable_range() == 0);
        let (sampler, mut theory) = (Sampler::new(&Vec::from_iter(closed)), Theory::new(recursions, budget));
        let is_outside =
            |fact: &Fact| matches!(fact.proof.rule(), Rule::Hypothesis(it) if *it < problem.hypotheses.len());
        for fact in root.facts.extract_if(.., |fact| fact.is_law() && is_outside(fact)) {
            theory.learn(&fact.formula, &fact.proof)?;
        }
        let (lemmas, attempts, open, wanted) = Default::default();
        Ok(Prover { problem, budget, theory, sampler, lemmas, attempts, open, wanted })
    }

    fn search(&mut self, root: &Branch) -> Result<Derivation, Failure> {
        let share = self.problem.budget / SHARE;
        let mut is_cut_short = false;
        for depth in 0..=DEEPEST {
            match self.within(share, |prover| prover.attempt(root, depth))? {
                Some(Some(derivation)) => return Ok(derivation),
                attempt => is_cut_short |= attempt.is_none() && depth <= 1,
            }
            if depth == 0 && self.test(&Conjecture::of(root).matrix())? == Verdict::False {
                return Err(self.failure());
            }
        }
        let wanted = self.wanted.clone();
        let mut exploration = self.within(share, |prover| Exploration::new(prover, root).map(Some))?.flatten();
        while let Some(exploration) = exploration.as_mut().filter(|it| !it.is_over())
            && self.budget.remaining() > 2 * share
        {
            let before = self.lemmas.len();
            self.within((self.budget.remaining() - share) / 2, |prover| exploration.go_on(prover).map(Some))?;
            if self.lemmas.len() == before {
                continue;
            }
            for depth in 0..=2 {
                if let Some(Some(derivation)) = self.within(share / 3, |prover| prover.attempt(root, depth))? {
                    return Ok(derivation);
                }
            }
        }
        self.wanted = wanted;
        Err(if is_cut_short { Failure::Budget } else { self.failure() })
    }

    /// The goal as it stands comes first, since simplification may take apart what its induction needs whole.
    fn attempt(&mut self, root: &Branch, depth: usize) -> Found {
        if depth > 0
            && let Some(derivation) = self.by_lemma(&Conjecture::of(root), depth)?
        {
            return Ok(Some(derivation));
        }
        self.solve(root.clone(), depth)
    }

    /// Runs a part of the search on a share of the steps. Gives nothing if they are too few.
    fn within<T>(
        &mut self,
        steps: u64,
        run: impl FnOnce(&mut Self) -> Result<Option<T>, Failure>,
    ) -> Result<Option<Option<T>>, Failure> {
        let (budget, open) = (self.budget, self.open.len());
        budget.renew()?;
        let result = budget.within(steps, || unless_endless(run(self)));
        self.open.truncate(open);
        result
    }

    /// A reference to a closed statement, if it can be proved with inductions so many deep.
    fn lemma(&mut self, statement: &Formula, depth: usize) -> Found {
        match self.attempts.get(statement) {
            Some(Attempt::Proved { level }) => return Ok(Some(hypothesis(*level))),
            Some(&Attempt::Failed { depth: tried, lemmas }) if tried >= depth && lemmas == self.lemmas.len() => {
                return Ok(None);
            }
            _ if self.open.contains(statement) => return Ok(None),
            _ => {}
        }
        self.open.push(statement.clone());
        let proof = self.by_induction(statement, depth - 1)?;
        self.open.pop();
        let Some(proof) = proof.filter(|_| self.lemmas.len() < MOST_LEMMAS) else {
            self.attempts.insert(statement.clone(), Attempt::Failed { depth, lemmas: self.lemmas.len() });
            return Ok(None);
        };
        let level = self.problem.hypotheses.len() + self.lemmas.len();
        self.lemmas.push(stated(statement.clone(), proof));
        self.attempts.insert(statement.clone(), Attempt::Proved { level });
        self.theory.learn(statement, &hypothesis(level))?;
        Ok(Some(hypothesis(level)))
    }

    fn test(&mut self, formula: &Formula) -> Result<Verdict, Failure> {
        let verdict = self.sampler.test(formula);
        self.pay_for_tests()?;
        Ok(verdict)
    }

    fn pay_for_tests(&mut self) -> Result<(), Failure> {
        Ok(self.budget.charge(self.sampler.take_steps())?)
    }

    /// Closes up the levels that were set aside, and keeps the lemmas that are used.
    fn with_lemmas(&self, body: &Derivation) -> Derivation {
        let (variables, outside) = (Vec::from_iter(0..self.problem.variables.len()), self.problem.hypotheses.len());
        let levels = Vec::from_iter(0..outside + MOST_LEMMAS);
        let placed =
            |it: &Derivation, position| relocate(it, &variables, &levels, [variables.len(), outside + position]);
        let whole = self.lemmas.iter().enumerate().rfold(placed(body, self.lemmas.len()), |body, (position, lemma)| {
            Rule::Have("lemma".into(), placed(lemma, position), body).into()
        });
        prune(&whole, variables.len(), outside)
    }

    fn failure(&self) -> Failure {
        let mut wanted = self.wanted.clone();
        wanted.retain(|statement| !matches!(self.attempts.get(statement), Some(Attempt::Proved { .. })));
        wanted.sort_by_key(Formula::size);
        let shown = wanted.iter().take(MOST_SHOWN).map(|it| format!("\n  {}", self.problem.printer.brief(it)));
        let details = match shown.collect::<String>() {
            lines if lines.is_empty() => "it may need a more general statement, or a lemma in the list".into(),
            lines => format!("each of these passed its tests and would close a case, but it could prove none:{lines}"),
        };
        Failure::Unproved { message: "`induct` found no proof within its bounds".into(), details }
    }
}

/// What the rewriter gives when it does not come to an end. It fails one attempt, and not the tactic.
fn endless() -> Failure {
    Failure::Unproved { message: ENDLESS.into(), details: String::new() }
}

/// A loop, or a computation past its limit, only means that this way is closed.
fn unless_endless<T>(result: Result<Option<T>, Failure>) -> Result<Option<T>, Failure> {
    match result {
        Err(Failure::Limit(_)) => Ok(None),
        Err(Failure::Unproved { message, .. }) if message == ENDLESS => Ok(None),
        result => result,
    }
}
