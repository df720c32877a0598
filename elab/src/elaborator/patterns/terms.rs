//! A `match` in a term. Each body is elaborated where it stands in the tree, under the binders that lead there.

use hae_kernel::{Binder, Expression, Head, Sort, Term, deep};
use hae_package::{boolean, failure, or_else, projection, success, tuple};
use hae_syntax::tree::{self, Arm, ExpressionKind as Kind};
use hashbrown::HashMap;

use super::decision::{Decision, Tree};
use super::split::Split;
use super::{Binding, Place, Table, Written};
use crate::diagnostic::Fallible;
use crate::elaborator::{Elaborator, Local, Node};

/// The kernel checks a shared arm again under each constructor's fields. Past this much work, it is written once instead.
pub const MOST_SHARED_NODES: usize = 65_536;

/// An arm with alternatives is written once for each, until nesting would multiply its text by more than this.
const MOST_COPIES: usize = 64;

/// What stands at the leaves of a tree.
#[derive(Clone, Copy, PartialEq)]
enum Leaves {
    /// The bodies. No value fails here.
    Final,
    /// The success of a body, or failure.
    Attempt,
    /// The success of the one arm's variables, or failure.
    Variables,
}

struct Walk<'w, 'a> {
    table: &'w Table<'a>,
    arms: &'w [Arm<'a>],
    result: &'w Sort,
    /// The term of each place, with the number of binders under which it stands.
    places: HashMap<Place, (Term, usize)>,
}

impl<'a> Elaborator<'a> {
    pub(in crate::elaborator) fn nested_match(
        &mut self,
        written: Written<'_, 'a>,
        subjects: Vec<Term>,
        result: &Sort,
    ) -> Fallible<Term> {
        let mut table = self.table(written, subjects.iter().map(|subject| subject.sort().clone()).collect())?;
        let outer = self.copies;
        let multiplies = |arm: usize, copies: usize| {
            outer > 1 && copies > 1 && copies.saturating_mul(outer) > MOST_COPIES && !is_atom(written.arms[arm].body)
        };
        let allowed = |(arm, (_, choices)): (usize, &(usize, usize))| match *choices {
            _ if is_atom(written.arms[arm].body) => usize::MAX,
            choices => {
                if multiplies(arm, choices) {
                    1
                } else {
                    choices
                }
            }
        };
        let copies: Vec<usize> = table.measures.iter().enumerate().map(allowed).collect();
        let trees = table.trees(&copies, &mut self.budget)?;
        if let Some(last) = written.arms.get(table.rows.last().map_or(0, |row| row.arm + 1)) {
            let calls = self.defining.as_ref().map_or(0, |defining| defining.calls.len());
            self.expression_of(last.body, result)?;
            self.defining.iter_mut().for_each(|defining| defining.calls.truncate(calls));
        }

        let (outside, mut lets) = (self.checkpoint(), Vec::new());
        let mut walk = Walk { table: &table, arms: written.arms, result, places: HashMap::new() };
        for (place, subject) in subjects.into_iter().enumerate() {
            if subject.parts().is_empty() || trees.iter().map(|tree| tree.uses(place)).sum::<usize>() < 2 {
                walk.places.insert(place, (subject, outside.binders));
            } else {
                let value = subject.lift(lets.len());
                lets.push((self.enter_place(&mut walk, place), value));
            }
        }
        let mut parts = Vec::new();
        for (position, tree) in trees.iter().enumerate() {
            parts.push(
                match (0..copies.len())
                    .find(|arm| tree.copies[*arm] > copies[*arm] && multiplies(*arm, tree.copies[*arm]))
                {
                    Some(arm) => (
                        self.decision(&mut walk, tree, tree.nodes.len() - 1, Leaves::Variables)?,
                        Some(self.joined(&walk, tree, arm)?),
                    ),
                    None => {
                        let leaves = if position + 1 == trees.len() { Leaves::Final } else { Leaves::Attempt };
                        (self.decision(&mut walk, tree, tree.nodes.len() - 1, leaves)?, None)
                    }
                },
            );
        }
        self.restore(outside);
        let last =
            parts.pop_if(|(_, joined)| joined.is_none()).map_or_else(|| result.default_value(), |(last, _)| last);
        let body = parts.into_iter().rfold(last, |rest, (attempt, joined)| match joined {
            Some(arm) => Expression::new(Head::Match, [attempt, rest, arm]),
            None => or_else(attempt, rest),
        });
        Ok(lets.into_iter().rfold(body, |body, (binder, value)| Expression::new(Head::Let(binder), [value, body])))
    }

    fn enter_place(&mut self, walk: &mut Walk<'_, 'a>, place: Place) -> Binder {
        let (sort, name) = &walk.table.places[place];
        self.binders += 1;
        walk.places.insert(place, (Expression::bound(0, sort.clone()), self.binders));
        Binder::new(*name, sort.clone())
    }

    fn term_at(&self, walk: &Walk, place: Place) -> Term {
        let (term, binders) = &walk.places[&place];
        term.lift(self.binders - binders)
    }

    fn bound_term(&self, walk: &Walk, binding: &Binding) -> Term {
        match binding {
            Binding::Place(place) => self.term_at(walk, *place),
            Binding::Number(number) => Expression::natural(number.clone()),
        }
    }

    fn decision(&mut self, walk: &mut Walk<'_, 'a>, tree: &Tree<'a>, node: usize, leaves: Leaves) -> Fallible<Term> {
        let outside = self.checkpoint();
        let term = match &tree.nodes[node] {
            Decision::Failure => match leaves {
                Leaves::Final => walk.result.default_value(),
                Leaves::Attempt => failure(walk.result)?,
                Leaves::Variables => failure(carried(walk, tree, |_, sort| sort.default_value())?.sort())?,
            },
            Decision::Arm(_, bindings) if leaves == Leaves::Variables => {
                let own = |name: &str| {
                    bindings.iter().find(|(own, _)| own.text == name).map(|(_, it)| self.bound_term(walk, it))
                };
                success(carried(walk, tree, |name, sort| own(name).unwrap_or_else(|| sort.default_value()))?)?
            }
            Decision::Arm(arm, bindings) => {
                for (name, binding) in bindings {
                    let term = self.bound_term(walk, binding);
                    let local = match term.head() {
                        Head::Bound(index, sort) => Local::Bound(self.binders - index - 1, sort.clone()),
                        _ => Local::Term(term),
                    };
                    self.bind(*name, local);
                }
                let body = self.copy_of(walk.arms[*arm].body, tree.copies[*arm], walk.result)?;
                if leaves == Leaves::Final { body } else { success(body)? }
            }
            Decision::Test(Split::Numbers(place, equal, rest)) => {
                let (subject, mut tests) = (self.term_at(walk, *place), Vec::new());
                for (number, next) in equal {
                    let test =
                        Expression::equal(subject.clone(), Expression::numeral(number.clone(), subject.sort().clone()));
                    tests.push((test, deep(|| self.decision(walk, tree, *next, leaves))?));
                }
                let rest = deep(|| self.decision(walk, tree, *rest, leaves))?;
                tests.into_iter().rfold(rest, |rest, (test, then)| Expression::new(Head::If, [test, then, rest]))
            }
            Decision::Test(Split::Constructors(place, cases)) => {
                let (subject, mut arms) = (self.term_at(walk, *place), Vec::new());
                for case in cases {
                    let binders: Vec<Binder> = case.fields.iter().map(|field| self.enter_place(walk, *field)).collect();
                    arms.push((
                        &case.constructors[..],
                        binders,
                        deep(|| self.decision(walk, tree, case.next, leaves))?,
                    ));
                    self.restore(outside);
                }
                one_level_match(subject, arms, MOST_SHARED_NODES)?
            }
        };
        self.restore(outside);
        Ok(term)
    }

    /// One of the copies of a body.
    fn copy_of(&mut self, body: Node<'a>, copies: usize, result: &Sort) -> Fallible<Term> {
        if copies > 1 {
            self.budget.spend(body.span.range().len() * 16)?;
        }
        let outer = self.copies;
        self.copies = outer.saturating_mul(copies);
        let term = self.expression_of(body, result);
        self.copies = outer;
        term
    }

    /// The body of an arm, as a function of the variables that its tree has carried out.
    fn joined(&mut self, walk: &Walk<'_, 'a>, tree: &Tree<'a>, arm: usize) -> Fallible<Expression> {
        let (outside, variables) = (self.checkpoint(), variables(walk, tree));
        let sort = carried(walk, tree, |_, sort| sort.default_value())?.sort().clone();
        let (all, count) = (Expression::bound(0, sort.clone()), variables.len());
        let part = |index| if count == 1 { all.clone() } else { projection(all.clone(), index) };
        self.binders += 1;
        let parts = variables.into_iter().enumerate().map(|(index, (name, _))| (name, part(index))).collect();
        let body = self.with_parts_named(parts, |this| this.expression_of(walk.arms[arm].body, walk.result))?;
        self.restore(outside);
        Ok(Expression::lambda(Binder::new("parts", sort), body))
    }
}

impl Tree<'_> {
    /// How often the tree would write a place out. Giving it a name counts as more than once.
    fn uses(&self, place: Place) -> usize {
        let uses = |node: &Decision| match node {
            Decision::Arm(_, bindings) => {
                2 * bindings.iter().filter(|(_, it)| matches!(it, Binding::Place(own) if *own == place)).count()
            }
            Decision::Test(Split::Constructors(own, _)) if *own == place => 1,
            Decision::Test(Split::Numbers(own, equal, _)) if *own == place => equal.len(),
            _ => 0,
        };
        self.nodes.iter().map(uses).sum()
    }
}

/// The variables of the one arm of a tree.
fn variables<'a>(walk: &Walk<'_, 'a>, tree: &Tree<'a>) -> Vec<(tree::Name<'a>, Sort)> {
    let bindings =
        tree.nodes.iter().find_map(|node| if let Decision::Arm(_, bindings) = node { Some(bindings) } else { None });
    let sort = |binding: &Binding| {
        if let Binding::Place(place) = binding { walk.table.places[*place].0.clone() } else { Sort::Nat }
    };
    bindings.into_iter().flatten().map(|(name, binding)| (*name, sort(binding))).collect()
}

/// The values of those variables, as one term.
fn carried<'a>(walk: &Walk<'_, 'a>, tree: &Tree<'a>, value: impl Fn(&str, &Sort) -> Term) -> Fallible<Term> {
    let mut values: Vec<Term> = variables(walk, tree).iter().map(|(name, sort)| value(name.text, sort)).collect();
    Ok(if values.len() < 2 { values.pop().unwrap_or_else(|| boolean(true)) } else { tuple(&values)? })
}

/// Whether a body is so small that writing it again is plainer than going on to it.
fn is_atom(body: Node) -> bool {
    matches!(body.kind, Kind::Name(_) | Kind::True | Kind::False | Kind::Numeral("0" | "1") | Kind::List([], None))
}

/// The kernel's `match`. Each arm has its constructors, and its body under its binders, of which a shared arm has none.
pub fn one_level_match(
    subject: Term,
    mut arms: Vec<(&[usize], Vec<Binder>, Term)>,
    most_shared: usize,
) -> Fallible<Term> {
    let sort = subject.sort().clone();
    let is_costly = |(constructors, _, body): &(&[usize], Vec<Binder>, Term)| {
        let with_fields = || constructors.iter().filter(|index| !sort.fields(**index).is_empty()).count();
        constructors.len() > 1 && body.size() > 1 && body.size().saturating_mul(with_fields()) > most_shared
    };
    if let Some(costly) = arms.iter().position(is_costly) {
        let rest = arms[costly].2.clone();
        for (position, (_, _, body)) in arms.iter_mut().enumerate() {
            *body = if position == costly { failure(body.sort())? } else { success(body.clone())? };
        }
        return Ok(or_else(one_level_match(subject, arms, most_shared)?, rest));
    }
    let mut parts = vec![subject; sort.constructor_count() + 1];
    for (constructors, binders, body) in arms {
        let mut lifted: HashMap<usize, Term> = HashMap::new();
        for index in constructors {
            let unnamed: Vec<Binder> =
                sort.fields(*index).into_iter().skip(binders.len()).map(|it| Binder::new("_", it)).collect();
            let body = if unnamed.is_empty() {
                &body
            } else {
                lifted.entry(unnamed.len()).or_insert_with(|| body.lift(unnamed.len()))
            };
            parts[index + 1] =
                binders.iter().chain(&unnamed).rfold(body.clone(), |body, it| Expression::lambda(it.clone(), body));
        }
    }
    Ok(Expression::new(Head::Match, parts))
}
