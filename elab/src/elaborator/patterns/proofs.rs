//! A `match` in a proof. Every place is a variable, which each case replaces, so an arm is proved once for each leaf.

use hae_kernel::{Binder, Case, Derivation, Expression, Law, Name, Rule, Term, deep};
use hae_package::tuple_components;
use hae_syntax::Span;
use hae_syntax::tree::{self, Arm, Pattern};
use hashbrown::{HashMap, HashSet};

use super::decision::{Decision, Tree};
use super::split::Split;
use super::{Binding, Place, Table, Written};
use crate::diagnostic::Fallible;
use crate::elaborator::proof::Conclusion;
use crate::elaborator::{Elaborator, Ground, Local, Pending, step};

struct Walk<'w, 'a> {
    table: &'w Table<'a>,
    tree: &'w Tree<'a>,
    arms: &'w [Arm<'a>],
    span: Span,
    variables: HashMap<Place, Term>,
    /// What the cases around this place have put for variables.
    replaced: HashMap<Term, Term>,
    /// How many variables there are outside the `match`.
    outside: usize,
}

impl<'a> Elaborator<'a> {
    pub(in crate::elaborator) fn nested_match_proof(
        &mut self,
        written: Written<'_, 'a>,
        subjects: Vec<Term>,
        equations: &[tree::Name<'a>],
        goal: &mut Conclusion,
    ) -> Fallible<Derivation> {
        let mut table = self.table(written, subjects.iter().map(|subject| subject.sort().clone()).collect())?;
        let (tree, span, outside) = (table.whole_tree(&mut self.budget)?, written.heading, self.checkpoint());
        let (mut variables, mut seen) = (HashMap::new(), HashSet::new());
        for (place, subject) in subjects.into_iter().enumerate() {
            let is_variable = subject.variable_range() > 0 && subject.parts().is_empty();
            let name = equations.get(place).copied().unwrap_or(tree::Name { text: "_", span });
            let is_replaced = is_variable && equations.is_empty() && goal.is_some() && seen.insert(subject.clone());
            variables
                .insert(place, if is_replaced { subject } else { self.stand_in(subject, table.places[place].1, name) });
        }
        let (replaced, arms) = (HashMap::new(), written.arms);
        let mut walk = Walk { table: &table, tree: &tree, arms, span, variables, replaced, outside: outside.variables };
        let holes = self.holes.len();
        let body = self.proof_decision(&mut walk, tree.nodes.len() - 1, goal)?;
        self.gather_holes(holes);
        Ok(self.discharge(outside, body))
    }

    /// A `?` that serves many shapes is reported once, with the goals of the first few others.
    fn gather_holes(&mut self, first: usize) {
        const GOALS_SHOWN: usize = 8;
        let mut places: HashMap<Span, (usize, usize)> = HashMap::new();
        for mut hole in self.holes.split_off(first) {
            let (position, count) = places.entry(hole.span).or_insert((self.holes.len(), 0));
            match *count {
                0 => self.holes.push(hole),
                GOALS_SHOWN => self.holes[*position].notes.push("and more".to_owned()),
                count if count < GOALS_SHOWN => {
                    self.holes[*position].notes.extend(hole.notes.pop().map(|it| format!("another {it}")))
                }
                _ => {}
            }
            *count += 1;
        }
    }

    /// A new variable `z`, with the hypothesis `subject = z`.
    fn stand_in(&mut self, subject: Term, name: &str, equation: tree::Name<'a>) -> Term {
        let (sort, span) = (subject.sort().clone(), equation.span);
        let some = Expression::equal(subject.clone(), Expression::bound(0, sort.clone()));
        let itself = step(Rule::ExistsIntroduction(subject.clone(), step(Rule::Reflexivity, span)), span);
        let exists = step(Rule::Stated(Expression::exists(Binder::new(name, sort.clone()), some), itself), span);
        self.pending.push((Pending::ExistsElimination(exists, name.into(), equation.text.into()), span));
        let variable = self.declare(name, sort);
        let level = self.suppose(equation.text, Expression::equal(subject, variable.clone()).into(), false);
        self.bind(equation, Local::Hypothesis(level));
        variable
    }

    fn proof_decision(&mut self, walk: &mut Walk<'_, 'a>, node: usize, goal: &mut Conclusion) -> Fallible<Derivation> {
        let (outside, span) = (self.checkpoint(), walk.span);
        let body = match &walk.tree.nodes[node] {
            Decision::Failure => crate::elaborator::placeholder(),
            Decision::Arm(arm, bindings) => {
                for (name, binding) in bindings {
                    let term = match binding {
                        Binding::Place(place) => walk.resolved(&walk.variables[place]),
                        Binding::Number(number) => Expression::natural(number.clone()),
                    };
                    self.bind(*name, Local::Term(term));
                }
                // Nested arms that serve several cases multiply.
                self.budget.spend(walk.arms[*arm].body.span.range().len().min(4_096) * 16)?;
                self.last_step(walk.outside, walk.arms[*arm].body, goal)?
            }
            Decision::Test(Split::Constructors(place, cases)) => {
                let variable = walk.variables[place].clone();
                let (sort, mut made) = (variable.sort(), Vec::new());
                for (case, index) in
                    cases.iter().flat_map(|case| case.constructors.iter().map(move |index| (case, *index)))
                {
                    let (mut names, mut fields) = (Vec::new(), Vec::new());
                    for (position, sort) in sort.fields(index).into_iter().enumerate() {
                        names.push(Name::new(
                            case.fields.get(position).map_or("_", |field| walk.table.places[*field].1),
                        ));
                        fields.push(self.declare(&names[position], sort));
                    }
                    walk.variables.extend(case.fields.iter().copied().zip(fields.iter().cloned()));
                    let body = self.proof_case(walk, &variable, sort.construct(index, &fields), case.next, goal)?;
                    self.restore(outside);
                    made.push((index, Case { fields: names, hypotheses: vec!["_".into()], body }));
                }
                made.sort_by_key(|(index, _)| *index);
                step(Rule::Match(variable.clone(), made.into_iter().map(|(_, case)| case).collect()), span)
            }
            Decision::Test(Split::Numbers(place, equal, rest)) => {
                let (variable, mut tests) = (walk.variables[place].clone(), Vec::new());
                for (number, next) in equal {
                    let number = Expression::numeral(number.clone(), variable.sort().clone());
                    let test = Expression::equal(variable.clone(), number.clone());
                    tests.push((test.clone(), self.proof_case(walk, &variable, number, *next, goal)?));
                    let level = self.suppose("_", Expression::negation(test).into(), false);
                    self.hypotheses[level].ground = Ground::Canonical;
                }
                let rest = deep(|| self.proof_decision(walk, *rest, goal))?;
                tests.into_iter().rfold(rest, |rest, (test, then)| {
                    let decide = step(Rule::Law(Law::Decide, vec![test], Vec::new()), span);
                    step(Rule::OrElimination(decide, ("_".into(), then), ("_".into(), rest)), span)
                })
            }
        };
        Ok(self.discharge(outside, body))
    }

    /// The premise of a rule that brings the hypothesis `variable = value`.
    fn proof_case(
        &mut self,
        walk: &mut Walk<'_, 'a>,
        variable: &Term,
        value: Term,
        next: usize,
        goal: &mut Conclusion,
    ) -> Fallible<Derivation> {
        let (outside, dependents, mut replaced) = (self.checkpoint(), self.dependents(variable)?, goal.clone());
        let equation = self.suppose("_", Expression::equal(variable.clone(), value.clone()).into(), true);
        self.replace_by_equation(variable, &value, equation, &dependents, &mut replaced, walk.span);
        walk.replaced.insert(variable.clone(), value);
        let body = deep(|| self.proof_decision(walk, next, if goal.is_some() { &mut replaced } else { goal }))?;
        walk.replaced.remove(variable);
        Ok(self.discharge(outside, body))
    }

    /// Replaces a variable by a tuple of new ones, for the rest of the scope, and gives them the pattern's names.
    pub(in crate::elaborator) fn take_tuple_apart(
        &mut self,
        variable: &Term,
        pattern: &Pattern<'a>,
        goal: &mut Conclusion,
    ) -> Fallible<()> {
        let (parts, dependents) = (self.tuple_patterns(pattern, variable.sort())?, self.dependents(variable)?);
        let name = |part: &Pattern<'a>| {
            if let Pattern::Name(name) = part { *name } else { tree::Name { text: "_", span: part.span() } }
        };
        let sorts = tuple_components(variable.sort()).unwrap_or_default().iter().cloned();
        let fields: Vec<Term> =
            parts.iter().zip(sorts).map(|(part, sort)| self.declare_named(name(part), sort)).collect();
        let names = parts.iter().map(|part| name(part).text.into()).collect();
        self.pending.push((Pending::Match(variable.clone(), names), pattern.span()));
        let tuple = variable.sort().construct(0, &fields);
        let equation = self.suppose("_", Expression::equal(variable.clone(), tuple.clone()).into(), true);
        self.replace_by_equation(variable, &tuple, equation, &dependents, goal, pattern.span());
        let mut nested = parts.iter().zip(&fields).filter(|(part, _)| matches!(part, Pattern::Tuple(..)));
        nested.try_for_each(|(part, field)| deep(|| self.take_tuple_apart(field, part, goal)))
    }
}

impl Walk<'_, '_> {
    fn resolved(&self, term: &Term) -> Term {
        hae_sequent::replace(term, |part, _| self.replaced.get(part).map(|value| deep(|| self.resolved(value))))
    }
}
