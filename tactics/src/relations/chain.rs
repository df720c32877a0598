//! Backward chaining, as in Prolog: a goal is the conclusion of a rule or a fact, whose premises are the next goals.
//!
//! A goal of arithmetic waits until the others have determined its unknowns.

use std::rc::Rc;

use hae_kernel::{Derivation, Expression, Formula, Head, Integer, Rule, Side, Sort, Term, deep};
use hae_package::{Clause, Relation};
use hae_sequent::build::*;
use hashbrown::HashMap;

use super::task::{Task, weight};
use super::unknowns::{Agreement, Unknowns, first_unknown, has_unknown};
use super::{Found, Search};
use crate::Failure;
use crate::finish::Finisher;
use crate::matching::subexpressions;
use crate::sequent::Context;

/// The depths that are tried in turn.
const DEPTHS: [usize; 3] = [1, 3, 6];
/// How many terms are tried for an unknown that nothing determines.
const MOST_GUESSES: usize = 12;
/// How many consequences one clause gives at a time.
const MOST_CONSEQUENCES: usize = 8;

pub(super) struct Chain<'s, 'a> {
    search: &'s Search<'a>,
    task: &'s Task<'a>,
    arithmetic: Context,
    finisher: Finisher<'a>,
    unknowns: Unknowns<'a>,
    /// How each goal has been proved, by its slot. Those of an abandoned attempt are written over.
    plans: Vec<Plan>,
    /// For each goal with no unknown, its derivation, or else the depth at which it has none.
    settled: HashMap<Formula, Result<Derivation, usize>>,
    /// Whether a greater depth could have made a difference.
    is_cut_short: bool,
}

#[derive(Clone)]
struct Goal {
    formula: Formula,
    slot: usize,
    depth: usize,
    /// The weight of the goal of which this is a premise. A lighter one costs no depth.
    parent: Option<Integer>,
    has_waited: bool,
}

/// The goals that are left, the next first.
#[derive(Clone)]
enum Agenda {
    Done,
    Next(Rc<(Goal, Agenda)>),
}

#[derive(Clone)]
enum Plan {
    Given(Derivation),
    Pair(usize, usize),
    Injection(Side, usize),
    Witness(Term, usize),
    /// A clause at these values, with the slots of its premises, and of an equation for each argument that needs one.
    Clause {
        major: Derivation,
        clause: Clause,
        values: Vec<Term>,
        premises: Vec<usize>,
        equations: Vec<(usize, Term, usize)>,
    },
}

/// Is told of each solution, and says whether to stop.
type Listener<'l, 's, 'a> = &'l mut dyn FnMut(&mut Chain<'s, 'a>) -> Result<bool, Failure>;

impl Agenda {
    fn after(&self, goals: impl DoubleEndedIterator<Item = Goal>) -> Agenda {
        goals.rfold(self.clone(), |rest, goal| Agenda::Next(Rc::new((goal, rest))))
    }

    fn goals(&self) -> Vec<Goal> {
        let links =
            std::iter::successors(Some(self), |it| if let Agenda::Next(next) = it { Some(&next.1) } else { None });
        links.filter_map(|it| if let Agenda::Next(next) = it { Some(next.0.clone()) } else { None }).collect()
    }
}

impl<'s, 'a> Chain<'s, 'a> {
    pub fn new(search: &'s Search<'a>, task: &'s Task<'a>) -> Result<Self, Failure> {
        search.budget.spend(200 + 10 * task.facts.len())?;
        let (finisher, mut unknowns) = (Finisher::new(search.budget), Unknowns::new(search.budget));
        let laws = task
            .facts
            .iter()
            .flat_map(|fact| &*fact.clauses)
            .filter(|it| it.premises.is_empty())
            .map(|it| &it.conclusion);
        let known = task.facts.iter().filter_map(|fact| fact.arithmetic.as_ref()).chain(laws);
        let is_equation = |part: &&Formula| *part.head() == Head::Equal && part.parts()[0] != part.parts()[1];
        let equations = known.flat_map(subexpressions).map(|(part, _)| part).filter(is_equation);
        unknowns.equated = Some(equations.flat_map(Expression::parts).map(|side| side.head().clone()).collect());
        let (plans, settled) = Default::default();
        Ok(Chain {
            search,
            task,
            arithmetic: task.arithmetic(),
            finisher,
            unknowns,
            plans,
            settled,
            is_cut_short: false,
        })
    }

    /// The goal of the task, or a contradiction.
    pub fn finish(&mut self) -> Found {
        let (budget, falsity) = (self.search.budget, Expression::truth(false));
        for depth in DEPTHS {
            self.is_cut_short = false;
            let share = self.search.problem.budget / if depth == DEPTHS[0] { 16 } else { 200 };
            let attempt = budget.within(share, || match self.closed(&self.task.goal, depth, None)? {
                None => Ok(self.closed(&falsity, depth, None)?.map(absurd)),
                found => Ok(found),
            })?;
            match attempt {
                Some(None) if self.is_cut_short => {}
                Some(found) => return Ok(found),
                None => {
                    // It was stopped in the middle of a step.
                    self.search.is_cut_short.set(true);
                    *self = Chain::new(self.search, self.task)?;
                    break;
                }
            }
        }
        Ok(None)
    }

    /// The goal of the task, at whatever depth it takes.
    pub fn exhaust(&mut self) -> Found {
        let mut depth = 1_usize;
        loop {
            self.settled.retain(|_, outcome| outcome.is_ok());
            self.is_cut_short = false;
            let proved = self.settled.len();
            match self.closed(&self.task.goal, depth, None)? {
                None if self.is_cut_short => depth = depth.saturating_add(depth.div_ceil(2)),
                // A goal may have failed only because one that it needs was still being proved.
                None if self.settled.values().filter(|outcome| outcome.is_ok()).count() > proved => {}
                found => return Ok(found),
            }
        }
    }

    /// The new facts that follow where the premises of a clause are at hand. A relation is left to be asked for.
    pub fn consequences(&mut self) -> Result<Vec<(Formula, Derivation)>, Failure> {
        let mut found: Vec<(Formula, Derivation)> = Vec::new();
        for (fact, clause) in self.task.facts.iter().flat_map(|fact| fact.clauses.iter().map(move |it| (fact, it))) {
            let is_asked_for = matches!(clause.conclusion.head(), Head::False | Head::Parameter(_))
                || Relation::of(&clause.conclusion).is_some() && !clause.variables.is_empty();
            if clause.premises.is_empty() || is_asked_for {
                continue;
            }
            let (mark, known) = (self.unknowns.mark(), found.len());
            let values = self.unknowns.add_all(&clause.variables);
            let (conclusion, top) =
                (clause.conclusion.instantiate(&values), self.goal(clause.conclusion.clone(), 0, None));
            let agenda = self.apply(&top, fact.proof.clone(), clause, values, Vec::new(), &Agenda::Done);
            self.solve(&agenda, &mut |chain| {
                let formula = chain.task.simplified(&chain.unknowns.resolve(&conclusion))?;
                let is_known = chain
                    .task
                    .facts
                    .iter()
                    .map(|it| &it.formula)
                    .chain(found.iter().map(|it| &it.0))
                    .any(|it| *it == formula);
                let is_idle =
                    matches!((formula.head(), formula.parts()), (Head::Equal, [left, right]) if left == right);
                if !has_unknown(&formula) && !is_known && !is_idle {
                    found.push((formula, chain.derivation(top.slot)));
                }
                Ok(found.len() == known + MOST_CONSEQUENCES)
            })?;
            self.unknowns.undo(mark);
        }
        Ok(found)
    }

    fn goal(&mut self, formula: Formula, depth: usize, parent: Option<Integer>) -> Goal {
        self.plans.push(Plan::Given(reflexivity()));
        Goal { formula, slot: self.plans.len() - 1, depth, parent, has_waited: false }
    }

    /// A goal with no unknown has no bearing on the others, so one derivation of it is enough.
    fn closed(&mut self, formula: &Formula, depth: usize, parent: Option<Integer>) -> Found {
        let formula = self.task.simplified(formula)?;
        match self.settled.get(&formula) {
            Some(Ok(proof)) => return Ok(Some(proof.clone())),
            Some(Err(failed)) if *failed >= depth => return Ok(None),
            _ => {}
        }
        // No derivation needs its own goal as a premise.
        self.settled.insert(formula.clone(), Err(usize::MAX));
        let (mut found, mark, slots) = (self.at_once(&formula)?, self.unknowns.mark(), self.plans.len());
        if found.is_none() {
            let goal = self.goal(formula.clone(), depth, parent);
            self.by_form(&goal, &Agenda::Done, &mut |chain| Ok(found.replace(chain.derivation(goal.slot)).is_none()))?;
            self.unknowns.undo(mark);
            self.plans.truncate(slots);
        }
        self.settled.insert(formula, found.clone().ok_or(depth));
        Ok(found)
    }

    /// By a fact, by arithmetic, or by a search of its own for a goal that brings facts.
    fn at_once(&mut self, goal: &Formula) -> Found {
        if let Some(fact) = self.task.facts.iter().find(|fact| fact.formula == *goal) {
            return Ok(Some(fact.proof.clone()));
        }
        if let Some(normal) = self.task.normal_arithmetic(goal)? {
            let proof = match self.finisher.recall(&self.arithmetic, &normal)? {
                None if *goal.head() == Head::Equal && self.has_laws() => self.search.without_rules(self.task, goal)?,
                found => found,
            };
            if proof.is_some() || *goal.head() != Head::Implies {
                return Ok(proof.map(|proof| stated(normal, proof)));
            }
        }
        let is_compound = matches!(goal.head(), Head::Forall(_) | Head::Implies) || self.task.computed(goal)?.is_some();
        let mut inner = self.task.towards(goal);
        if !is_compound || self.task.declined.contains(goal) {
            return Ok(None);
        }
        inner.declined.push(goal.clone());
        let (search, budget) = (self.search, self.search.budget);
        Ok(budget.within(search.problem.budget / 100, || search.solve(inner, Some(0)))?.flatten())
    }

    /// Whether some fact is an equation for all values.
    fn has_laws(&self) -> bool {
        let is_law =
            |it: &Clause| !it.variables.is_empty() && it.premises.is_empty() && *it.conclusion.head() == Head::Equal;
        self.task.facts.iter().any(|fact| fact.clauses.iter().any(is_law))
    }

    /// Says whether the listener has had enough. If not, no unknown has changed.
    fn solve(&mut self, agenda: &Agenda, listener: Listener<'_, 's, 'a>) -> Result<bool, Failure> {
        let Agenda::Next(next) = agenda else { return listener(self) };
        let (goal, rest) = (&next.0, &next.1);
        let (formula, mark) = (self.unknowns.resolve(&goal.formula), self.unknowns.mark());
        let is_enough = deep(|| {
            if has_unknown(&formula) {
                return self.by_form(
                    &Goal { formula: self.task.simplified(&formula)?, ..goal.clone() },
                    rest,
                    listener,
                );
            }
            let Some(proof) = self.closed(&formula, goal.depth, goal.parent.clone())? else { return Ok(false) };
            self.plans[goal.slot] = Plan::Given(proof);
            self.solve(rest, listener)
        })?;
        if !is_enough {
            self.unknowns.undo(mark);
        }
        Ok(is_enough)
    }

    fn by_form(&mut self, goal: &Goal, rest: &Agenda, listener: Listener<'_, 's, 'a>) -> Result<bool, Failure> {
        let part = |chain: &mut Self, formula: &Formula| chain.goal(formula.clone(), goal.depth, goal.parent.clone());
        let is_open = has_unknown(&goal.formula);
        match (goal.formula.head(), goal.formula.parts()) {
            (Head::And, [left, right]) => {
                let both = [part(self, left), part(self, right)];
                self.plans[goal.slot] = Plan::Pair(both[0].slot, both[1].slot);
                self.solve(&rest.after(both.into_iter()), listener)
            }
            (Head::Or, [left, right]) => {
                for (side, disjunct) in [(Side::Left, left), (Side::Right, right)] {
                    let disjunct = part(self, disjunct);
                    self.plans[goal.slot] = Plan::Injection(side, disjunct.slot);
                    if self.solve(&rest.after([disjunct].into_iter()), listener)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            (Head::Exists(binder), [body]) => {
                let witness = self.unknowns.add(&binder.sort);
                let body = part(self, &body.instantiate(std::slice::from_ref(&witness)));
                self.plans[goal.slot] = Plan::Witness(witness, body.slot);
                self.solve(&rest.after([body].into_iter()), listener)
            }
            (Head::Equal, [left, right]) if is_open => match self.unknowns.unify(left, right)? {
                Agreement::Same => {
                    self.plans[goal.slot] = Plan::Given(reflexivity());
                    self.solve(rest, listener)
                }
                Agreement::Open => self.wait_or_guess(goal, rest, listener),
                Agreement::Clash => Ok(false),
            },
            (Head::Parameter(_), _) => self.by_clauses(goal, rest, listener),
            _ if Relation::of(&goal.formula).is_some() || !is_open => self.by_clauses(goal, rest, listener),
            _ => self.wait_or_guess(goal, rest, listener),
        }
    }

    fn wait_or_guess(&mut self, goal: &Goal, rest: &Agenda, listener: Listener<'_, 's, 'a>) -> Result<bool, Failure> {
        let (waited, formula) = (Goal { has_waited: true, ..goal.clone() }, self.unknowns.resolve(&goal.formula));
        let again = rest.after([waited.clone()].into_iter());
        let Some(unknown) = first_unknown(&formula) else { return self.solve(&again, listener) };
        // Where numbers are counted through, that comes first, since goals with no unknown are each solved once.
        let is_counted = self.search.numbers > 0 && unknown.sort().is_number() && *formula.head() != Head::Equal;
        if !goal.has_waited && !is_counted {
            return self.solve(&Agenda::Done.after(rest.goals().into_iter().chain([waited])), listener);
        }
        let numbers = (0..self.search.numbers).take_while(|_| unknown.sort().is_number());
        let signed = numbers.flat_map(|it| {
            [Integer::from(it), -Integer::from(it)].into_iter().take(if *unknown.sort() == Sort::Int { 2 } else { 1 })
        });
        let numbers = signed.map(|it| (vec![unknown.clone()], vec![Expression::numeral(it, unknown.sort().clone())]));
        let guesses = if is_counted { Vec::new() } else { self.guesses(&formula, &unknown) };
        for (ours, theirs) in guesses.into_iter().chain(numbers) {
            let mark = self.unknowns.mark();
            if self.unknowns.unify_all(&ours, &theirs)? != Agreement::Clash
                && self.unknowns.resolve(&formula) != formula
                && self.solve(&again, listener)?
            {
                return Ok(true);
            }
            self.unknowns.undo(mark);
        }
        Ok(false)
    }

    /// Terms to unify: the arguments of like symbols, those of a like fact, and the unknown with each term in sight.
    fn guesses(&self, goal: &Formula, unknown: &Term) -> Vec<(Vec<Term>, Vec<Term>)> {
        let is_term = |part: &Expression| part.loose_range() == 0 && !matches!(part.head(), Head::Lambda(_));
        let arguments = |one: &Expression, other: &Expression| {
            let pairs =
                one.parts().iter().zip(other.parts()).filter(|(a, b)| is_term(a) && is_term(b) && a.sort() == b.sort());
            let is_atom = |it: &Expression| it.parts().iter().all(|part| *part.sort() != Sort::Prop);
            (one.head() == other.head() && is_atom(one)).then(|| pairs.map(|(a, b)| (a.clone(), b.clone())).unzip())
        };
        let facts = || self.task.facts.iter().rev().map(|fact| &fact.formula);
        let mut guesses: Vec<_> =
            goal.parts().first().zip(goal.parts().last()).and_then(|(a, b)| arguments(a, b)).into_iter().collect();
        for fact in facts().filter(|fact| fact.head() == goal.head()) {
            guesses.extend(
                goal.parts()
                    .first()
                    .zip(fact.parts().first())
                    .and_then(|(a, b)| arguments(a, b))
                    .or_else(|| arguments(goal, fact)),
            );
        }
        let sort = unknown.sort();
        let constants = (0..sort.constructor_count())
            .filter(|index| sort.fields(*index).is_empty() && !hae_package::is_variable(sort));
        let in_sight =
            [goal, &self.task.goal].into_iter().chain(facts()).flat_map(subexpressions).map(|(part, _)| part.clone());
        let mut terms = Vec::new();
        for term in constants.map(|index| sort.construct(index, &[])).chain(in_sight) {
            let is_wanted = term.sort() == sort && is_term(&term) && !has_unknown(&term) && !terms.contains(&term);
            terms.extend((is_wanted && terms.len() < MOST_GUESSES).then_some(term));
        }
        guesses.extend(terms.into_iter().map(|term| (vec![unknown.clone()], vec![term])));
        guesses
    }

    /// Tries the facts, and then the rules. It costs no depth if only one rule fits.
    fn by_clauses(&mut self, goal: &Goal, rest: &Agenda, listener: Listener<'_, 's, 'a>) -> Result<bool, Failure> {
        let relation = Relation::of(&goal.formula);
        let arguments = relation.map_or(goal.formula.parts(), |relation| relation.arguments);
        let fixed = goal.formula.parts().len() - arguments.len();
        let is_alike = |atom: &Formula| {
            atom.head() == goal.formula.head()
                && atom.parts()[..fixed] == goal.formula.parts()[..fixed]
                && atom
                    .parts()
                    .iter()
                    .zip(goal.formula.parts())
                    .skip(fixed)
                    .all(|(a, b)| a.sort() == b.sort() && *a.sort() != Sort::Prop)
        };
        let facts = self.task.facts.iter().rev().flat_map(|fact| fact.clauses.iter().map(|it| (&fact.proof, it)));
        let mut clauses: Vec<_> =
            facts.filter(|(_, it)| is_alike(&it.conclusion)).map(|(a, b)| (a.clone(), b.clone())).collect();
        clauses.sort_by_key(|(_, clause)| !clause.premises.is_empty());
        let given = clauses.len();
        if let Some(relation) = relation {
            clauses.extend(
                self.search.budget.rules(&relation)?.into_iter().map(|(rule, it)| (relation.cite(&rule, None), it)),
            );
        }
        let mut fitting = Vec::new();
        for (position, (major, clause)) in clauses.into_iter().enumerate() {
            let mark = self.unknowns.mark();
            let values = self.unknowns.add_all(&clause.variables);
            let agreement = self.unknowns.unify_all(&clause.concludes(arguments.len(), &values), arguments)?;
            fitting.extend((agreement != Agreement::Clash).then_some((agreement, position >= given, major, clause)));
            self.unknowns.undo(mark);
        }
        fitting.sort_by_key(|(agreement, ..)| *agreement);
        let own = weight(&goal.formula);
        let is_free = matches!(fitting[..], [(Agreement::Same, true, ..)])
            || goal.parent.as_ref().is_some_and(|parent| own < *parent);
        let depth = if is_free { Some(goal.depth) } else { goal.depth.checked_sub(1) };
        for (_, _, major, clause) in fitting {
            if depth.is_none() && !clause.premises.is_empty() {
                self.is_cut_short = true;
                continue;
            }
            let (mark, mut open) = (self.unknowns.mark(), Vec::new());
            let values = self.unknowns.add_all(&clause.variables);
            for (position, (derived, wanted)) in
                clause.concludes(arguments.len(), &values).into_iter().zip(arguments).enumerate()
            {
                if self.unknowns.unify(&derived, wanted)? != Agreement::Same {
                    open.push((fixed + position, derived, wanted.clone()));
                }
            }
            // An equation that is its own condition leads nowhere.
            let is_circular = *goal.formula.head() == Head::Equal && !open.is_empty();
            let parent = Goal { depth: depth.unwrap_or(0), parent: Some(own.clone()), ..goal.clone() };
            let agenda = self.apply(&parent, major, &clause, values, open, rest);
            if !is_circular && self.solve(&agenda, listener)? {
                return Ok(true);
            }
            self.unknowns.undo(mark);
        }
        Ok(false)
    }

    /// Plans to prove a goal by a clause. Each of `open` is a position at which the two have these different terms.
    fn apply(
        &mut self,
        goal: &Goal,
        major: Derivation,
        clause: &Clause,
        values: Vec<Term>,
        open: Vec<(usize, Term, Term)>,
        rest: &Agenda,
    ) -> Agenda {
        let (mut goals, mut equations) = (Vec::new(), Vec::new());
        for (position, derived, wanted) in open {
            goals.push(self.goal(Expression::equal(derived, wanted.clone()), 0, None));
            equations.push((position, wanted, self.plans.len() - 1));
        }
        let first = self.plans.len();
        goals.extend(
            clause.premises.iter().map(|it| self.goal(it.instantiate(&values), goal.depth, goal.parent.clone())),
        );
        let premises = (first..self.plans.len()).collect();
        self.plans[goal.slot] = Plan::Clause { major, clause: clause.clone(), values, premises, equations };
        rest.after(goals.into_iter())
    }

    fn derivation(&self, slot: usize) -> Derivation {
        deep(|| match &self.plans[slot] {
            Plan::Given(proof) => proof.clone(),
            Plan::Pair(left, right) => pair(self.derivation(*left), self.derivation(*right)),
            Plan::Injection(side, inner) => inject(*side, self.derivation(*inner)),
            Plan::Witness(witness, body) => {
                Rule::ExistsIntroduction(self.unknowns.settle(witness), self.derivation(*body)).into()
            }
            Plan::Clause { major, clause, values, premises, equations } => {
                let values: Vec<Term> = values.iter().map(|value| self.unknowns.settle(value)).collect();
                let mut proof =
                    clause.applied(major.clone(), &values, premises.iter().map(|it| self.derivation(*it)).collect());
                let conclusion = clause.conclusion.instantiate(&values);
                let mut parts = conclusion.parts().to_vec();
                for (position, wanted, slot) in equations {
                    let wanted = self.unknowns.settle(wanted);
                    let derived = std::mem::replace(&mut parts[*position], hole(wanted.sort()));
                    let equation = stated(Expression::equal(derived, wanted.clone()), self.derivation(*slot));
                    proof = rewrite(wanted.sort(), conclusion.with_parts(parts[..].into()), equation, proof);
                    parts[*position] = wanted;
                }
                proof
            }
        })
    }
}
