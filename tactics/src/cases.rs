//! What a tactic falls back on: it unfolds the listed functions at the calls in sight, and takes the cases that block
//! computation. It searches again after each such step.

use std::slice::from_ref;

use hae_kernel::{Binder, Case, Derivation, Expression, Formula, Head, Law, Name, Recursion, Rule, Side, Term, deep};
use hae_package::{Role, as_projection, has_size, role};

use crate::budget::Budget;
use crate::build::{apply, assuming, cases, having, hypothesis, law, project, rewrite, stated, symmetry};
use crate::compute::{expose, normalize};
use crate::matching::{Fit, complete, matches, motive, subexpressions, under_quantifiers};
use crate::prune::{prune, relocate};
use crate::tactic::{Search, Sight};
use crate::{Failure, Problem, Tactic, arith};

/// How many cases are taken, one inside the other.
const MOST_SPLITS: usize = 12;
/// The same for variables of any sort, whose cases may go on for ever.
const MOST_VARIABLES: usize = 6;
/// How often the calls that an unfolding brings are unfolded in their turn.
const MOST_ROUNDS: usize = 4;
/// One search may take this fraction of the budget.
const SHARE: u64 = 8;

impl Tactic {
    /// Searches with instances in place of the listed defining equations at these levels, and by cases.
    ///
    /// `has_failed` says that the plain search has. The result is `None` if there is nothing else to try.
    pub fn by_cases(
        &self,
        problem: &Problem,
        equations: &[usize],
        has_failed: bool,
    ) -> Option<Result<Derivation, Failure>> {
        let (search, budget) = (self.within?, &Budget::of(problem));
        let splitter =
            Splitter { problem, search, sight: self.sight, share: problem.budget / SHARE, is_thorough: false, budget };
        splitter.run(equations, has_failed).transpose()
    }
}

/// `arith`, and `nlarith` where there are products, by cases. What it spends of the problem's budget is taken from `steps`.
pub fn decide(problem: &Problem, steps: &mut u64) -> Option<Derivation> {
    let allowed = problem.budget.min(*steps);
    let budget = &Budget::new(allowed, problem.limits);
    let found =
        Splitter { problem, search: arith::tacit, sight: Sight::Decidable, share: allowed, is_thorough: false, budget }
            .run(&[], false);
    *steps -= if matches!(found, Err(Failure::Limit(_))) { allowed } else { allowed - budget.remaining() };
    found.ok().flatten()
}

pub(crate) struct Splitter<'a> {
    pub problem: &'a Problem<'a>,
    pub search: Search,
    pub sight: Sight,
    /// The steps that one search may take.
    pub share: u64,
    /// Whether it goes on to the cases of variables of any sort.
    pub is_thorough: bool,
    pub budget: &'a Budget,
}

/// `forall x…. f(x…) = body`, with both sides in normal form.
struct Equation {
    level: usize,
    arity: usize,
    call: Term,
    body: Term,
}

/// What is left to prove, and from which of the hypotheses in scope.
#[derive(Clone)]
struct Task<'a> {
    variables: Vec<Binder>,
    depth: usize,
    facts: Vec<Fact>,
    goal: Formula,
    equations: &'a [Equation],
    splits: usize,
    rounds: usize,
}

#[derive(Clone)]
struct Fact {
    name: Name,
    formula: Formula,
    level: usize,
    is_listed: bool,
    /// Whether it is an instance of a defining equation.
    unfolds: bool,
}

/// The rules that lead from a task to the one after a replacement.
struct Replacement {
    lemmas: Vec<Derivation>,
    /// The goal as a function of the term, and the equation from its value back to it.
    back: Option<(Term, Formula, Derivation)>,
}

impl Splitter<'_> {
    pub fn run(&self, levels: &[usize], has_failed: bool) -> Result<Option<Derivation>, Failure> {
        let Problem { variables, hypotheses, listed, goal, .. } = *self.problem;
        let (mut facts, mut equations) = (Vec::new(), Vec::new());
        for (level, (name, formula)) in hypotheses.iter().cloned().enumerate() {
            let is_listed = level + listed >= hypotheses.len();
            match levels.contains(&level).then(|| self.equation(level, &formula)).transpose()?.flatten() {
                Some(equation) => equations.push(equation),
                None => facts.push(Fact { name, formula, level, is_listed, unfolds: false }),
            }
        }
        let (depth, goal, equations) = (hypotheses.len(), goal.clone(), &equations[..]);
        let mut task = Task { variables: variables.to_vec(), depth, facts, goal, equations, splits: 0, rounds: 0 };
        let binders = self.introduce(&mut task)?;
        let replacements = self.eliminate_variables(&mut task)?;
        let unfoldings = self.unfold(&mut task)?;
        let body = match has_failed && unfoldings.is_empty() {
            true => self.go_further(task)?,
            false => Some(self.solve(task)?),
        };
        Ok(body.map(|body| {
            let body = replacements.into_iter().rfold(having(unfoldings, body), |body, it| it.around(body));
            let whole = binders.into_iter().rfold(body, |body, name| match name {
                Some(name) => Rule::ForallIntroduction(name, body).into(),
                None => assuming(body),
            });
            prune(&whole, variables.len(), hypotheses.len())
        }))
    }

    /// `None` if computation unfolds the function anyway.
    fn equation(&self, level: usize, mut formula: &Formula) -> Result<Option<Equation>, Failure> {
        let mut arity = 0;
        while let (Head::Forall(_), [body]) = (formula.head(), formula.parts()) {
            (formula, arity) = (body, arity + 1);
        }
        let (Head::Equal, [call, body]) = (formula.head(), formula.parts()) else { return Ok(None) };
        let (call, body) = (normalize(call, self.budget)?, normalize(body, self.budget)?);
        let callee = as_projection(&call).map_or(&call, |(joint, _)| joint).head();
        let is_recursive = matches!(callee, Head::Call(function) if *function.recursion() != Recursion::None);
        Ok((is_recursive && call != body).then_some(Equation { level, arity, call, body }))
    }

    /// Introduces the leading `forall` and `->`. Gives the name of each variable, and `None` for each premise.
    fn introduce(&self, task: &mut Task) -> Result<Vec<Option<Name>>, Failure> {
        let mut binders = Vec::new();
        loop {
            let goal = expose(&task.goal, self.budget)?;
            task.goal = match (goal.head(), goal.parts()) {
                (Head::Forall(binder), [body]) => {
                    self.budget.spend(body.size().min(65_536))?;
                    binders.push(Some(binder.name.clone()));
                    body.instantiate(&[task.declare(binder.clone())])
                }
                (Head::Implies, [premise, conclusion]) => {
                    binders.push(None);
                    task.assume(premise.clone());
                    conclusion.clone()
                }
                _ => return Ok(binders),
            };
        }
    }

    /// Replaces each variable that a hypothesis equates with a term.
    fn eliminate_variables(&self, task: &mut Task) -> Result<Vec<Replacement>, Failure> {
        let (mut replacements, mut position) = (Vec::new(), 0);
        while let Some(fact) = task.facts.get(position) {
            match (fact.formula.head(), fact.formula.parts()) {
                (Head::Equal, [variable, value]) if is_variable(variable) && motive(value, variable).is_none() => {
                    let fact = task.facts.remove(position);
                    let [variable, value] = [0, 1].map(|side| &fact.formula.parts()[side]);
                    replacements.push(self.replace(task, variable, value, hypothesis(fact.level))?);
                }
                _ => position += 1,
            }
        }
        Ok(replacements)
    }

    /// The failure is that of the first search, whose goal is the nearest to the user's.
    fn solve(&self, task: Task) -> Result<Derivation, Failure> {
        let failure = match self.attempt(&task) {
            Ok(derivation) => return Ok(derivation),
            Err(failure) => failure,
        };
        deep(|| self.go_further(task)).ok().flatten().ok_or(failure)
    }

    fn attempt(&self, task: &Task) -> Result<Derivation, Failure> {
        self.budget.spend(100 + 4 * (task.facts.len() + task.variables.len()))?;
        let (listed, mut facts): (Vec<_>, Vec<_>) = task.facts.iter().partition(|fact| fact.is_listed);
        facts.extend(&listed);
        let hypotheses: Vec<_> = facts.iter().map(|fact| (fact.name.clone(), fact.formula.clone())).collect();
        let problem = Problem {
            variables: &task.variables,
            hypotheses: &hypotheses,
            listed: listed.len(),
            goal: &task.goal,
            printer: &self.problem.printer.over(&task.variables),
            limits: self.problem.limits,
            budget: self.share,
            classical: self.problem.classical,
        };
        let found = self.budget.within(self.share, || (self.search)(&problem, self.budget))?.ok_or(Failure::Budget)?;
        let (variables, levels) = (Vec::from_iter(0..task.variables.len()), facts.iter().map(|fact| fact.level));
        Ok(relocate(&found, &variables, &Vec::from_iter(levels), [variables.len(), task.depth]))
    }

    /// Takes the most promising step, and solves what that leaves. `None` if there is no step, or if it does not help.
    fn go_further(&self, mut task: Task) -> Result<Option<Derivation>, Failure> {
        let places = self.places(&task)?;
        let looks_inside = self.sight == Sight::Everything;
        let is_stuck = |term: &&Term| *term.head() == Head::Match || looks_inside && *term.head() == Head::If;
        if let Some(stuck) = places.iter().find(is_stuck).filter(|_| task.splits < MOST_SPLITS) {
            return Ok(self.split(task, blocker(stuck)).ok());
        }
        let unfoldings = self.unfold(&mut task)?;
        if !unfoldings.is_empty() {
            return Ok(self.solve(task).ok().map(|body| having(unfoldings, body)));
        }
        let mut waiting = None;
        for place in places.iter().filter(|_| task.rounds < MOST_ROUNDS) {
            if let Some((body, _)) = self.instance(&task, place)? {
                waiting = Some(blocker(&body).clone());
                break;
            }
        }
        let has_few_cases = |term: &&Term| match role(term.sort()) {
            Some(Role::Tuple) => is_variable(term),
            Some(Role::Bool) => is_variable(term) && looks_inside,
            _ => false,
        };
        let subject = waiting.as_ref().or(places.iter().find(has_few_cases)).filter(|_| task.splits < MOST_SPLITS);
        let goes_on = self.is_thorough && task.splits < MOST_VARIABLES;
        let subject = subject.or_else(|| oldest_subject(&places).filter(|_| goes_on));
        Ok(subject.and_then(|subject| self.split(task, subject).ok()))
    }

    /// The terms in the normal forms of the goal, and then of the facts from the newest on.
    fn places(&self, task: &Task) -> Result<Vec<Term>, Failure> {
        let mut places = Vec::new();
        for formula in [&task.goal].into_iter().chain(task.facts.iter().rev().map(|fact| &fact.formula)) {
            places.extend(self.places_in(formula)?);
        }
        Ok(places)
    }

    fn places_in(&self, formula: &Formula) -> Result<Vec<Term>, Failure> {
        let normal = normalize(formula, self.budget)?;
        let parts = subexpressions(&normal);
        self.budget.spend(4 * parts.len())?;
        Ok(parts.into_iter().map(|(part, _)| part).filter(|part| part.loose_range() == 0).cloned().collect())
    }

    /// The body of a call that has not been unfolded yet, in normal form, and the proof that they are equal.
    fn instance(&self, task: &Task, place: &Term) -> Result<Option<(Term, Derivation)>, Failure> {
        for Equation { level, arity, call, body } in task.equations.iter().filter(|it| it.call.head() == place.head()) {
            self.budget.spend(call.size().saturating_add(task.facts.len()))?;
            if let Some(values) = matches(call, place, &vec![None; *arity], Fit::Exact).as_ref().and_then(complete)
                && !task.facts.iter().any(|fact| fact.unfolds && fact.formula.parts()[0] == *place)
            {
                self.budget.spend(20 * body.size().min(65_536))?;
                let body = normalize(&body.instantiate(&values), self.budget)?;
                let eliminate = |major, value| Rule::ForallElimination(major, value).into();
                return Ok(Some((body, values.into_iter().fold(hypothesis(*level), eliminate))));
            }
        }
        Ok(None)
    }

    /// Adds the equation of each call in sight that gets past its `match`, and gives their proofs.
    ///
    /// Only the goal's own calls are listed, so `simp` leaves the calls in their bodies to the other facts.
    fn unfold(&self, task: &mut Task) -> Result<Vec<Derivation>, Failure> {
        let mut lemmas = Vec::new();
        if task.equations.is_empty() || task.rounds >= MOST_ROUNDS {
            return Ok(lemmas);
        }
        let in_goal = self.places_in(&task.goal)?.len();
        for (position, place) in self.places(task)?.into_iter().enumerate() {
            if let Some((body, proof)) = self.instance(task, &place)?
                && (*body.head() != Head::Match || !is_variable(blocker(&body)))
            {
                let equation = Expression::equal(place, body);
                lemmas.push(stated(equation.clone(), proof));
                let fact = task.assume(equation);
                (fact.is_listed, fact.unfolds) = (position < in_goal, true);
            }
        }
        task.rounds += usize::from(!lemmas.is_empty());
        Ok(lemmas)
    }

    /// Takes the cases of an `if`, or the constructors of any other term.
    fn split(&self, mut task: Task, subject: &Term) -> Result<Derivation, Failure> {
        task.splits += 1;
        let given = hypothesis(task.depth);
        if let (Head::If, [test, yes, no]) = (subject.head(), subject.parts()) {
            let side = |condition: Formula, value: &Term| {
                let mut task = Task { depth: task.depth + 1, ..task.clone() };
                task.assume(condition.clone());
                let mut lemmas = vec![project(Side::Left, given.clone())];
                lemmas.extend(self.discharge(&mut task, &[], &condition, &lemmas[0])?);
                let replacement = self.replace(&mut task, subject, value, project(Side::Right, given.clone()))?;
                let body = replacement.around(self.solve(task)?);
                Ok::<_, Failure>(having(lemmas, body))
            };
            let (first, second) = (side(test.clone(), yes)?, side(Expression::negation(test.clone()), no)?);
            return Ok(cases(law(Law::Conditional, from_ref(subject)), first, second));
        }
        let case = |index: usize| {
            let mut task = Task { depth: task.depth + 1, ..task.clone() };
            let fields = subject.sort().fields(index).into_iter().map(|sort| task.declare(Binder::new("part", sort)));
            let fields: Vec<Term> = fields.collect();
            let (built, level) = (subject.sort().construct(index, &fields), task.depth - 1);
            let formula = Expression::equal(subject.clone(), built.clone());
            let lemmas = self.discharge(&mut task, &fields, &formula, &given)?;
            let replacement = self.replace(&mut task, subject, &built, given.clone())?;
            if !is_variable(subject) {
                task.facts.push(Fact { name: "h".into(), formula, level, is_listed: false, unfolds: false });
            }
            let body = having(lemmas, replacement.around(self.solve(task)?));
            Ok(Case { fields: vec!["part".into(); fields.len()], hypotheses: vec!["h".into()], body })
        };
        let cases = (0..subject.sort().constructor_count()).map(case).collect::<Result<_, Failure>>()?;
        Ok(Rule::Match(subject.clone(), cases).into())
    }

    /// Applies each fact `forall fields. case -> A` to the case that is being taken, and gives the proofs of the `A`s.
    fn discharge(
        &self,
        task: &mut Task,
        fields: &[Term],
        case: &Formula,
        proof: &Derivation,
    ) -> Result<Vec<Derivation>, Failure> {
        let mut lemmas = Vec::new();
        for fact in &mut task.facts {
            if let Some(matrix) =
                under_quantifiers(&fact.formula, fields).filter(|matrix| *matrix.head() == Head::Implies)
                && normalize(&matrix.parts()[0].instantiate(fields), self.budget)? == *case
            {
                let eliminate = |major, field: &Term| Rule::ForallElimination(major, field.clone()).into();
                lemmas.push(apply(fields.iter().fold(hypothesis(fact.level), eliminate), proof.clone()));
                fact.formula = matrix.parts()[1].instantiate(fields);
                (fact.level, task.depth) = (task.depth, task.depth + 1);
            }
        }
        Ok(lemmas)
    }

    /// Puts `value` for `term` throughout, given a proof of `term = value` that binds nothing.
    fn replace(&self, task: &mut Task, term: &Term, value: &Term, proof: Derivation) -> Result<Replacement, Failure> {
        let motive_in = |formula: &Formula| {
            self.budget.spend(10 + formula.size().min(4_096))?;
            // Any other term was found in a normal form.
            let formula = if is_variable(term) { formula.clone() } else { normalize(formula, self.budget)? };
            Ok::<_, Failure>(motive(&formula, term))
        };
        let mut lemmas = Vec::new();
        for fact in &mut task.facts {
            if let Some(motive) = motive_in(&fact.formula)? {
                fact.formula = motive.instantiate(from_ref(value));
                lemmas.push(rewrite(term.sort(), motive, proof.clone(), hypothesis(fact.level)));
                (fact.level, task.depth) = (task.depth, task.depth + 1);
            }
        }
        let back = motive_in(&task.goal)?.map(|motive| {
            task.goal = motive.instantiate(from_ref(value));
            (term.clone(), motive, symmetry(term, value, proof))
        });
        Ok(Replacement { lemmas, back })
    }
}

impl Task<'_> {
    fn declare(&mut self, binder: Binder) -> Term {
        let variable = Expression::variable(self.variables.len(), binder.sort.clone());
        self.variables.push(binder);
        variable
    }

    fn assume(&mut self, formula: Formula) -> &mut Fact {
        self.depth += 1;
        self.facts.push_mut(Fact { name: "h".into(), formula, level: self.depth - 1, is_listed: false, unfolds: false })
    }
}

impl Replacement {
    fn around(self, body: Derivation) -> Derivation {
        let step_back = |body, (term, motive, equation): (Term, _, _)| rewrite(term.sort(), motive, equation, body);
        having(self.lemmas, self.back.into_iter().fold(body, step_back))
    }
}

/// What a normal `match` waits for: the innermost subject, which may be an `if`.
fn blocker(mut term: &Term) -> &Term {
    while *term.head() == Head::Match {
        term = &term.parts()[0];
    }
    term
}

/// Of the variables that a structural call waits for, or that are compared as trees, the first in scope. So one
/// variable's parts do not keep the others waiting.
fn oldest_subject(places: &[Expression]) -> Option<&Term> {
    let subjects = places.iter().flat_map(|place| match (place.head(), place.parts()) {
        (Head::Call(function), parts) if let Recursion::Structural(position) = function.recursion() => {
            from_ref(&parts[function.parameters().len() + position])
        }
        (Head::Equal, sides) if has_size(sides[0].sort()) && !sides[0].sort().is_number() => sides,
        _ => &[],
    });
    subjects.filter(|it| is_variable(it) && !hae_package::is_variable(it.sort())).min_by_key(|it| it.variable_range())
}

fn is_variable(term: &Term) -> bool {
    matches!(term.head(), Head::Variable(..))
}
