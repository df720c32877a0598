//! The steps that leave several goals, and which of them are worth taking.

use hae_kernel::{Binder, Case, Derivation, Expression, Formula, Head, Law, Recursion, Rule, Side, Sort, Term};
use hae_package::{Relation, as_choice, is_variable};
use hae_sequent::build::*;

use super::Found;
use super::task::{Fact, Task, weight};
use super::unknowns::{Agreement, Unknowns, has_unknown};
use crate::Failure;
use crate::compute::{decidable, normalize};
use crate::matching::subexpressions;
use crate::prune::uses_last_hypothesis;

/// How many terms are split for free, one inside the other.
const MOST_SPLITS: usize = 12;

pub(super) enum Step {
    /// The rules by which the fact at this position may hold.
    Inversion(usize),
    /// The sides of the disjunction at this position.
    Cases(usize),
    /// Whether a decidable formula holds.
    Decision(Formula),
    /// The arms of an `if`, or the constructors of any other term.
    Split(Term),
}

impl Step {
    pub fn subject(&self, task: &Task) -> Expression {
        match self {
            Step::Inversion(position) | Step::Cases(position) => task.facts[*position].formula.clone(),
            Step::Decision(subject) | Step::Split(subject) => subject.clone(),
        }
    }

    /// The goal, if `solve` proves each case.
    pub fn take<'a>(&self, task: &Task<'a>, solve: &mut dyn FnMut(Task<'a>) -> Found) -> Found {
        let given = task.way.next();
        let mut either = |major: Derivation, prepare: &dyn Fn(&mut Task<'a>, Side) -> Result<(), Failure>| -> Found {
            let mut sides = Vec::new();
            for side in [Side::Left, Side::Right] {
                let mut case = task.case(&[], 1);
                prepare(&mut case, side)?;
                let Some(proof) = solve(case)? else { return Ok(None) };
                // A case that ignores its hypothesis does for both, and pruning then drops the split.
                if !uses_last_hypothesis(&proof, task.way.hypotheses + 1) {
                    return Ok(Some(cases(major, proof.clone(), proof)));
                }
                sides.push(proof);
            }
            Ok(Some(cases(major, sides.remove(0), sides.remove(0))))
        };
        let verdict = |test: &Formula, side: Side| side.choose((test.clone(), Expression::negation(test.clone())));
        match self {
            Step::Inversion(position) => invert(task, *position, solve),
            Step::Cases(position) => {
                let Fact { formula, proof, parent, .. } = &task.facts[*position];
                either(proof.clone(), &|case, side| {
                    case.facts[*position].is_spent = true;
                    case.learn(&formula.parts()[side.choose((0, 1))], given.clone(), parent.as_ref())
                })
            }
            Step::Decision(test) => either(law(Law::Decide, test), &|case, side| {
                case.splits += 1;
                case.learn(&verdict(test, side), given.clone(), None)?;
                case.reconsider_choices()
            }),
            Step::Split(term) if *term.head() == Head::If => either(law(Law::Conditional, term), &|case, side| {
                case.splits += 1;
                case.replace(term, &term.parts()[side.choose((1, 2))], project(Side::Right, given.clone()))?;
                case.learn(&verdict(&term.parts()[0], side), project(Side::Left, given.clone()), None)
            }),
            Step::Split(term) => by_constructor(task, term, solve),
        }
    }
}

fn invert<'a>(task: &Task<'a>, position: usize, solve: &mut dyn FnMut(Task<'a>) -> Found) -> Found {
    let Fact { formula, proof, .. } = &task.facts[position];
    let Some(relation) = Relation::of(formula) else { return Ok(None) };
    let cited = relation.cite(&relation.inversion()?, Some(task.goal.clone()));
    let (mut whole, parent) = (applied(cited, relation.arguments, [proof.clone()]), weight(formula));
    for (_, clause) in task.budget.rules(&relation)? {
        let mut case = task.case(&[], 0);
        case.facts[position].is_spent = true;
        let own: Vec<Term> = clause.variables.iter().map(|binder| case.introduce_variable(binder)).collect();
        let pairs = relation.arguments.iter().cloned().zip(clause.concludes(relation.arguments.len(), &own));
        let equations = pairs.map(|(given, derived)| Expression::equal(given, derived));
        let premises = equations.chain(clause.premises.iter().map(|premise| premise.instantiate(&own)));
        let delay = clause.is_delayed(relation.arguments.len()).then(|| Expression::truth(true));
        let premises: Vec<_> = premises.chain(delay).map(|premise| (premise, case.way.assume())).collect();
        for (premise, proof) in premises {
            let is_recursive = Relation::of(&premise).is_some_and(|it| it.definition == relation.definition);
            case.learn(&premise, proof, is_recursive.then_some(&parent))?;
        }
        let Some(proof) = solve(case)? else { return Ok(None) };
        whole = apply(whole, proof);
    }
    Ok(Some(whole))
}

fn by_constructor<'a>(task: &Task<'a>, term: &Term, solve: &mut dyn FnMut(Task<'a>) -> Found) -> Found {
    let (sort, mut all) = (term.sort(), Vec::new());
    for index in 0..sort.constructor_count() {
        let binders: Vec<Binder> = sort.fields(index).into_iter().map(|sort| Binder::new("part", sort)).collect();
        let (built, mut case) =
            (sort.construct(index, &variables(&binders, task.variables.len())), task.case(&binders, 1));
        case.splits += 1;
        case.replace(term, &built, task.way.next())?;
        if !matches!(term.head(), Head::Variable(..)) {
            case.learn(&Expression::equal(term.clone(), built), task.way.next(), None)?;
        }
        let Some(body) = solve(case)? else { return Ok(None) };
        all.push(Case { fields: binders.into_iter().map(|it| it.name).collect(), hypotheses: vec!["h".into()], body });
    }
    Ok(Some(Rule::Match(term.clone(), all).into()))
}

impl Task<'_> {
    /// A step of which only finitely many can follow each other, with as few cases as may be.
    pub fn free_step(&self) -> Result<Option<Step>, Failure> {
        let mut best: Option<(usize, usize)> = None;
        for (position, fact) in self.open_facts() {
            let Some(relation) = Relation::of(&fact.formula) else { continue };
            let (possible, all) = self.possible_rules(&relation)?;
            let is_smaller = fact.parent.as_ref().is_none_or(|parent| weight(&fact.formula) < *parent);
            if possible == 0 || is_smaller && 2 * possible <= all + 1 {
                best = Some(best.map_or((possible, position), |best| best.min((possible, position))));
            }
        }
        let is_disjunction = |(_, fact): &(usize, &Fact)| *fact.formula.head() == Head::Or && fact.arithmetic.is_none();
        let disjunction = self.open_facts().find(is_disjunction).map(|(position, _)| Step::Cases(position));
        Ok(match best {
            Some((..=1, position)) => Some(Step::Inversion(position)),
            _ if let Some(step) = self.stuck_arms().filter(|_| self.splits < MOST_SPLITS) => Some(step),
            _ => best.map(|(_, position)| Step::Inversion(position)).or(disjunction),
        })
    }

    /// The others, the most promising first.
    pub fn other_steps(&self) -> Result<Vec<Step>, Failure> {
        let (mut splits, mut inversions, mut rest) = (Vec::new(), Vec::new(), Vec::new());
        for (position, fact) in self.facts.iter().enumerate().rev().filter(|(_, fact)| !fact.is_taken_apart()) {
            match fact.formula.head() {
                Head::Equal => splits.extend(fact.formula.parts().iter().filter_map(blocker).map(Step::Split)),
                _ if fact.is_spent => {}
                Head::Or => splits.push(Step::Cases(position)),
                _ if Relation::of(&fact.formula).is_some() => inversions.push(Step::Inversion(position)),
                _ => {}
            }
            for premise in fact.clauses.iter().flat_map(|clause| &clause.premises).filter(|it| it.loose_range() == 0) {
                rest.extend(decidable(premise, self.budget)?.then(|| Step::Decision(premise.clone())));
            }
        }
        for side in self.goal.parts().iter().filter(|_| *self.goal.head() == Head::Or) {
            rest.extend(decidable(side, self.budget)?.then(|| Step::Decision(side.clone())));
        }
        rest.extend(self.guards()?.into_iter().map(Step::Decision));
        let in_goal = normalize(&self.goal, self.budget)?;
        let shown = if self.is_arithmetic(&self.goal)? { &in_goal } else { &self.goal };
        rest.extend(subexpressions(shown).into_iter().filter_map(|(part, _)| blocker(part)).map(Step::Split));
        let mut seen = self.declined.clone();
        let is_new = |step: &Step| {
            let subject = step.subject(self);
            !seen.contains(&subject) && {
                seen.push(subject);
                true
            }
        };
        Ok(splits.into_iter().chain(inversions).chain(rest).filter(is_new).collect())
    }

    /// The decidable premises of the rules that may prove a part of the goal, where that part determines them.
    fn guards(&self) -> Result<Vec<Formula>, Failure> {
        let (mut unknowns, mut pending, mut guards) = (Unknowns::new(self.budget), vec![self.goal.clone()], Vec::new());
        while let Some(part) = pending.pop() {
            let part = self.simplified(&part)?;
            match (part.head(), part.parts()) {
                (Head::And | Head::Or, sides) => pending.extend(sides.iter().rev().cloned()),
                (Head::Exists(binder), [body]) => pending.push(body.instantiate(&[unknowns.add(&binder.sort)])),
                _ => {}
            }
            let Some(relation) = Relation::of(&part) else { continue };
            for (_, clause) in self.budget.rules(&relation)? {
                let mark = unknowns.mark();
                let values = unknowns.add_all(&clause.variables);
                let concluded = clause.concludes(relation.arguments.len(), &values);
                let fits = unknowns.unify_all(&concluded, relation.arguments)? != Agreement::Clash;
                for premise in
                    clause.premises.iter().filter(|_| fits).map(|it| unknowns.resolve(&it.instantiate(&values)))
                {
                    guards.extend((!has_unknown(&premise) && decidable(&premise, self.budget)?).then_some(premise));
                }
                unknowns.undo(mark);
            }
        }
        Ok(guards)
    }

    fn open_facts(&self) -> impl Iterator<Item = (usize, &Fact)> {
        self.facts.iter().enumerate().filter(|(_, fact)| !fact.is_spent)
    }

    /// How many rules no clash of constructors rules out, and how many there are.
    fn possible_rules(&self, relation: &Relation) -> Result<(usize, usize), Failure> {
        let (rules, mut possible) = (self.budget.rules(relation)?, 0);
        for (_, clause) in &rules {
            let mut unknowns = Unknowns::new(self.budget);
            let values = unknowns.add_all(&clause.variables);
            let concluded = clause.concludes(relation.arguments.len(), &values);
            possible += usize::from(unknowns.unify_all(&concluded, relation.arguments)? != Agreement::Clash);
        }
        Ok((possible, rules.len()))
    }

    /// An `if` or a `match` that stands for a formula, or for an argument of a relation.
    fn stuck_arms(&self) -> Option<Step> {
        let formulas = self.open_facts().map(|(_, fact)| &fact.formula).chain([&self.goal]);
        formulas.into_iter().find_map(|formula| match as_choice(formula) {
            Some(choice) if *choice.head() == Head::If => Some(Step::Decision(choice.parts()[0].clone())),
            Some(choice) => Some(Step::Split(choice.parts()[0].clone())),
            None => {
                let parts = Relation::of(formula)?.arguments.iter().flat_map(subexpressions).map(|(part, _)| part);
                let mut stuck =
                    parts.filter(|part| matches!(part.head(), Head::If | Head::Match) && part.loose_range() == 0);
                stuck.find_map(blocker).map(Step::Split)
            }
        })
    }
}

/// What a term in normal form waits for: an `if`, or a term of which it needs the constructor.
fn blocker(term: &Term) -> Option<Term> {
    let awaited = |term: &Term| match term.head() {
        Head::Match => Some(term.parts()[0].clone()),
        Head::Call(function) if let Recursion::Structural(position) = function.recursion() => {
            Some(term.parts()[function.parameters().len() + position].clone())
        }
        _ => None,
    };
    let innermost = std::iter::successors(Some(term.clone()), awaited).last()?;
    let can_be_split = *innermost.sort() != Sort::Int && !is_variable(innermost.sort()) && innermost != *term;
    (innermost.loose_range() == 0 && (can_be_split || *innermost.head() == Head::If)).then_some(innermost)
}
