//! Chooses the cases to take, by what the goal and the facts wait for.

use hae_kernel::{Case, Derivation, Expression, Field, Formula, Head, Law, Rule, Sort};
use hae_package::is_variable;
use hae_sequent::build::{cases, law};

use super::branch::{Branch, Fact, Origin};
use super::rewriter::{Obstacle, Stuck};
use super::truth::denied;
use super::{Found, Prover};
use crate::Failure;
use crate::compute::decidable;

/// How many cases are taken, one inside the other, and how many of those may be guesses.
pub(super) const MOST_SPLITS: usize = 24;
pub(super) const MOST_GUESSES: usize = 5;
/// A variable that came of so many splits is not split again.
const OLDEST: u8 = 2;

impl Prover<'_> {
    /// Cases that do not lead to ever more cases, and that the goal or a given fact needs.
    pub(super) fn safe_split(
        &self,
        branch: &Branch,
        awaited: Option<&Obstacle>,
        stuck: &[Stuck],
    ) -> Result<Option<Obstacle>, Failure> {
        let in_terms = stuck.iter().chain(stuck_in_facts(branch, Origin::Given)).filter(|it| it.is_under_way);
        let all = awaited.into_iter().chain(in_terms.map(|it| &it.obstacle)).chain(premises(branch, Origin::Given));
        self.first_possible(branch, all.filter(|it| is_safe(it)), false)
    }

    /// The most promising of the other cases.
    pub(super) fn guessed_split(
        &self,
        branch: &Branch,
        awaited: Option<&Obstacle>,
        stuck: &[Stuck],
    ) -> Result<Option<Obstacle>, Failure> {
        if branch.guesses >= MOST_GUESSES || branch.splits >= MOST_SPLITS {
            return Ok(None);
        }
        let given = || stuck.iter().chain(stuck_in_facts(branch, Origin::Given));
        let needed = || given().filter(|it| it.is_under_way).map(|it| &it.obstacle);
        let age = |obstacle: &Obstacle| match obstacle {
            Obstacle::Cases(subject) if let Head::Variable(level, _) = subject.head() => Some(branch.ages[*level]),
            _ => None,
        };
        let youngest = needed().filter(|it| age(it).is_some_and(|age| age < OLDEST)).min_by_key(|it| age(it));
        let terms = needed().filter(|it| age(it).is_none());
        let derived = stuck_in_facts(branch, Origin::Derived).filter(|it| it.is_under_way);
        let tests = derived.chain(given()).map(|it| &it.obstacle).filter(|it| is_safe(it));
        // A witness is often built from the parts of a variable that no call has begun to take apart.
        let has_witness = matches!(branch.goal.head(), Head::Exists(_));
        let sources = given().map(|it| &it.obstacle).filter(|it| has_witness && age(it) == Some(0));
        // Where a call is known to give a tree, the cases of its argument tell how.
        let gives_tree = |fact: &&Fact| {
            fact.as_rewrite()
                .is_some_and(|(_, to, _)| matches!(to.head(), Head::Construct(..)) && !is_finite(to.sort()))
        };
        let known = branch.facts.iter().filter(|fact| fact.origin == Origin::Given).filter(gives_tree);
        let inverted = known.flat_map(|fact| &fact.reading).flat_map(|it| &it.stuck).map(|it| &it.obstacle);
        let sources = sources.chain(inverted.filter(|it| age(it) == Some(0)));
        let undecidable = awaited.into_iter().chain(premises(branch, Origin::Given));
        let all = youngest.into_iter().chain(terms).chain(premises(branch, Origin::Derived)).chain(tests);
        self.first_possible(branch, all.chain(sources).chain(undecidable), self.problem.classical)
    }

    fn first_possible<'o>(
        &self,
        branch: &Branch,
        obstacles: impl Iterator<Item = &'o Obstacle>,
        is_classical: bool,
    ) -> Result<Option<Obstacle>, Failure> {
        for obstacle in obstacles {
            self.budget.spend(branch.facts.len())?;
            let is_possible = match obstacle {
                Obstacle::Cases(subject) => !is_variable(subject.sort()),
                // The denial of a quantified formula waits for that formula.
                Obstacle::Condition(atom) if branch.facts.iter().any(|it| denied(&it.formula) == Some(atom)) => false,
                Obstacle::Condition(atom) => is_classical || decidable(atom, self.budget)?,
            };
            if is_possible {
                return Ok(Some(obstacle.clone()));
            }
        }
        Ok(None)
    }

    pub(super) fn split(&mut self, branch: &Branch, obstacle: &Obstacle, depth: usize) -> Found {
        let subject = match obstacle {
            Obstacle::Condition(atom) => {
                let sides = [atom.clone(), Expression::negation(atom.clone())];
                let major = match decidable(atom, self.budget)? {
                    true => law(Law::Decide, atom),
                    false => Rule::ExcludedMiddle(Expression::or(sides[0].clone(), sides[1].clone())).into(),
                };
                return self.by_sides(branch, major, &sides, Origin::Given, depth);
            }
            Obstacle::Cases(subject) => subject,
        };
        let age = match subject.head() {
            _ if is_finite(subject.sort()) => 0,
            Head::Variable(level, _) => branch.ages[*level] + 1,
            _ => OLDEST,
        };
        let mut found = Vec::new();
        for constructor in 0..subject.sort().constructor_count() {
            let mut case = Branch { splits: branch.splits + 1, ..branch.clone() };
            let fields = case.declare_fields(subject, constructor, age);
            case.assume(
                Expression::equal(subject.clone(), subject.sort().construct(constructor, &fields)),
                Origin::Given,
            );
            let fields = case.variables[branch.variables.len()..].iter().map(|it| it.name.clone()).collect();
            let Some(body) = self.solve(case, depth)? else { return Ok(None) };
            found.push(Case { fields, hypotheses: vec!["h".into()], body });
        }
        Ok(Some(Rule::Match(subject.clone(), found).into()))
    }

    pub(super) fn by_disjunction(&mut self, branch: &mut Branch, position: usize, depth: usize) -> Found {
        let fact = branch.facts.remove(position);
        self.by_sides(branch, fact.proof, fact.formula.parts(), fact.origin, depth)
    }

    fn by_sides(
        &mut self,
        branch: &Branch,
        major: Derivation,
        sides: &[Formula],
        origin: Origin,
        depth: usize,
    ) -> Found {
        let mut side = |formula: &Formula| {
            let mut case = Branch { splits: branch.splits + 1, ..branch.clone() };
            case.assume(formula.clone(), origin);
            self.solve(case, depth)
        };
        let Some(left) = side(&sides[0])? else { return Ok(None) };
        Ok(side(&sides[1])?.map(|right| cases(major, left, right)))
    }
}

fn stuck_in_facts(branch: &Branch, origin: Origin) -> impl Iterator<Item = &Stuck> {
    branch
        .facts
        .iter()
        .filter(move |fact| fact.origin == origin)
        .flat_map(|fact| &fact.reading)
        .flat_map(|it| &it.stuck)
}

fn premises(branch: &Branch, origin: Origin) -> impl Iterator<Item = &Obstacle> {
    branch.facts.iter().filter(move |fact| fact.origin == origin).filter_map(Fact::awaited)
}

/// Whether it is a sort of data with no recursive field.
pub(super) fn is_finite(sort: &Sort) -> bool {
    let Sort::Data(data) = sort else { return false };
    !is_variable(sort) && data.constructors().iter().all(|it| !it.fields.contains(&Field::Recursive))
}

fn is_safe(obstacle: &Obstacle) -> bool {
    if let Obstacle::Cases(subject) = obstacle { is_finite(subject.sort()) } else { true }
}
