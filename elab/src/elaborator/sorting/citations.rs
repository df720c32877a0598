//! The sorts at which a generic theorem is cited: from its arguments, from the goal, and from the facts that it is given.

use std::mem::discriminant;
use std::slice::from_ref;

use hae_kernel::{Expression, Formula, Head, Parameter, Sort, deep};
use hae_package::Generic;
use hae_sequent::exposed;
use hae_syntax::tree::{Assignment, ExpressionKind as Kind};
use hashbrown::{HashMap, HashSet};

use super::Inference;
use super::unifier::Use;
use crate::built_in::BuiltIn;
use crate::diagnostic::Fallible;
use crate::elaborator::application::{Elimination, Expected, Spine};
use crate::elaborator::function::Positional;
use crate::elaborator::names::{Named, path_of};
use crate::elaborator::rewriting::equated;
use crate::elaborator::{Elaborator, Node};

/// How far into the proofs that a citation is given to look. Each of them is looked at again when its turn comes.
const LEVELS_SEEN: usize = 3;

/// How many parts of two formulas are compared for their sorts.
const PARTS_SEEN: usize = 4_096;

/// A listed fact is taken at no more instances than this.
pub const MOST_INSTANCES: usize = 16;

/// A generic formula, and what a citation writes after its name.
pub struct Schema<'s, 'a> {
    pub variables: &'s [Sort],
    pub parameters: &'s [Parameter],
    pub statement: &'s Formula,
    pub assignments: &'s [Assignment<'a>],
    pub positional: &'s Positional<'a>,
    pub spine: &'s [Elimination<'a>],
}

/// A part of a template's formula, at one use of it.
type Part<'u> = (&'u Expression, &'u Use);

impl<'a> Elaborator<'a> {
    /// See [`Inference::run`].
    pub fn sorts_of_run(
        &mut self,
        variables: &[Sort],
        parameters: &[Parameter],
        statement: &Formula,
        positional: &Vec<(usize, Node<'a>)>,
        arguments: &[Option<Node<'a>>],
        given: &[Option<Sort>],
    ) -> Fallible<Vec<(Sort, bool)>> {
        self.inference().run(
            &Schema { variables, parameters, statement, assignments: &[], positional, spine: &[] },
            arguments,
            given,
        )
    }
}

impl<'a> Inference<'_, 'a> {
    /// The sorts of a citation, in a place that expects this of it.
    pub fn citation(mut self, schema: &Schema<'_, 'a>, expected: Expected) -> Fallible<Vec<Sort>> {
        let (using, conclusion) = self.cite(schema, LEVELS_SEEN);
        let plain = &Use::default();
        match (conclusion, expected) {
            (Some(found), Expected::Goal(goal)) => {
                _ = self.align((&found, &using), (&goal.force(), plain), &mut { PARTS_SEEN })
            }
            (Some(found), Expected::Shape(shape)) => {
                _ = self.align((&found, &using), (shape, plain), &mut { PARTS_SEEN })
            }
            (Some(mut found), Expected::Occurrence(side, whole)) => {
                while let Some(inner) = self.exposed(&found).filter(|it| matches!(it.head(), Head::Forall(_))) {
                    found = inner.parts()[0].clone();
                }
                if let Some((left, right)) = equated(&found) {
                    self.align_somewhere((side.choose((left, right)), &using), whole);
                }
            }
            _ => {}
        }
        self.finish(schema, &using)
    }

    /// The sorts at which a tactic needs a listed fact: each at which the fact's symbols occur in `formulas`.
    pub fn listed(mut self, schema: &Schema<'_, 'a>, formulas: &[Formula]) -> Fallible<Vec<Vec<Sort>>> {
        let (using, _) = self.cite(schema, LEVELS_SEEN);
        let (own, mut found) = (symbols([schema.statement]), Vec::new());
        self.each_instance(schema, &using, &own, &symbols(formulas), &mut found)?;
        Ok(found)
    }

    /// The sorts of a run, whose arguments are for the quantifiers alone, and whether anything determined each.
    pub fn run(
        mut self,
        schema: &Schema<'_, 'a>,
        arguments: &[Option<Node<'a>>],
        given: &[Option<Sort>],
    ) -> Fallible<Vec<(Sort, bool)>> {
        let using = self.sorts.new_use(schema.variables);
        for ((_, open), sort) in using.variables.iter().zip(given) {
            sort.as_ref().map(|sort| self.sorts.known(sort)).map(|known| self.sorts.unify(*open, known));
        }
        let (mut formula, mut arguments) = (schema.statement.clone(), arguments.iter());
        while let Some(exposed) = self.exposed(&formula).filter(|_| arguments.len() > 0) {
            formula = match (exposed.head(), exposed.parts()) {
                (Head::Implies, [_, conclusion]) => conclusion.clone(),
                (Head::Forall(binder), [body]) => {
                    let sort = self.sorts.at(&binder.sort, &using);
                    arguments.next().copied().flatten().inspect(|argument| self.term(argument, sort));
                    body.clone()
                }
                _ => break,
            };
        }
        self.values(schema.parameters, &using, schema.assignments, schema.positional);
        self.settle_projections();
        let determined: Vec<bool> = using.variables.iter().map(|(_, open)| !self.sorts.is_unknown(*open)).collect();
        Ok(self.resolve(&using)?.into_iter().zip(determined).collect())
    }

    fn finish(&mut self, schema: &Schema<'_, 'a>, using: &Use) -> Fallible<Vec<Sort>> {
        self.own_values(schema.parameters, using, schema.assignments, schema.positional);
        self.settle_projections();
        self.resolve(using)
    }

    fn resolve(&self, using: &Use) -> Fallible<Vec<Sort>> {
        let mut resolved = HashMap::new();
        using.variables.iter().map(|(_, open)| Ok(self.sorts.resolve(*open, &mut resolved)?)).collect()
    }

    fn exposed(&mut self, formula: &Formula) -> Option<Formula> {
        exposed(formula.clone(), &mut self.elaborator.budget).ok()
    }

    /// A new use of the schema, and what is left of its formula after the spine.
    fn cite(&mut self, schema: &Schema<'_, 'a>, levels: usize) -> (Use, Option<Formula>) {
        let using = self.sorts.new_use(schema.variables);
        self.given_sorts(&using, schema.assignments);
        let conclusion = self.eliminate(schema.statement.clone(), &using, schema.spine, levels);
        self.values(schema.parameters, &using, schema.assignments, schema.positional);
        (using, conclusion)
    }

    fn eliminate(
        &mut self,
        mut formula: Formula,
        using: &Use,
        spine: &[Elimination<'a>],
        levels: usize,
    ) -> Option<Formula> {
        for elimination in spine.iter().rev() {
            let mut exposed = self.exposed(&formula)?;
            while let (Elimination::Argument(node), Head::Forall(_)) = (*elimination, exposed.head())
                && self.elaborator.is_proof(node)
            {
                exposed = self.exposed(&exposed.parts()[0])?;
            }
            formula = match (*elimination, exposed.head(), exposed.parts()) {
                (Elimination::Argument(node), Head::Forall(binder), [body]) => {
                    if !using.variables.is_empty() {
                        let sort = self.sorts.at(&binder.sort, using);
                        self.term(node, sort);
                    }
                    body.clone()
                }
                (Elimination::Argument(node), Head::Implies, [premise, conclusion]) => {
                    let is_open = using.variables.iter().any(|(_, open)| self.sorts.is_open(*open));
                    if let Some((fact, own)) =
                        levels.checked_sub(1).filter(|_| is_open).and_then(|it| self.fact(node, it))
                    {
                        self.align((premise, using), (&fact, &own), &mut { PARTS_SEEN });
                    }
                    conclusion.clone()
                }
                (Elimination::Projection(index, _), Head::And, sides) => sides.get(index)?.clone(),
                _ => return None,
            };
        }
        Some(formula)
    }

    /// What a proof states, as far as sorts go, if that shows without elaborating it.
    fn fact(&mut self, node: Node<'a>, levels: usize) -> Option<(Formula, Use)> {
        let (head, mut spine): (_, Spine) = self.elaborator.spine(node);
        let formula = match head.kind {
            Kind::Ascription(_, formula) => self.elaborator.formula(formula).ok()?,
            Kind::Call(callee, [proof]) if self.elaborator.built_in(callee) == Some(BuiltIn::Symmetry) => {
                let (equation, using) = self.fact(proof, levels.checked_sub(1)?)?;
                let turned = equation.parts().iter().rev().cloned().collect();
                return (*equation.head() == Head::Equal).then(|| (equation.with_parts(turned), using));
            }
            _ => match path_of(head).and_then(|(path, assignments)| Some((self.named(&path)?, assignments)))? {
                (Named::Hypothesis(level), _) => self.elaborator.hypotheses[level].formula.force(),
                (Named::Theorem(cited), assignments) => {
                    let positional = self.elaborator.take_functions(cited, assignments, &mut spine);
                    let (using, conclusion) = self.cite(&cited.schema(assignments, &positional, &spine), levels);
                    return Some((conclusion?, using));
                }
                _ => return None,
            },
        };
        Some((self.eliminate(formula, &Use::default(), &spine, levels)?, Use::default()))
    }

    /// Unifies the sorts of the parts that correspond, and says whether `one` has the form of `other`.
    fn align(&mut self, one: Part, other: Part, fuel: &mut usize) -> bool {
        let Some(left) = fuel.checked_sub(1) else { return true };
        *fuel = left;
        let mut same = |these: &[Sort], those: &[Sort]| {
            these.iter().zip(those).all(|(this, that)| {
                let (this, that) = (self.sorts.at(this, one.1), self.sorts.at(that, other.1));
                self.sorts.unify(this, that)
            })
        };
        let is_term = *one.0.sort() != Sort::Prop;
        if is_term != (*other.0.sort() != Sort::Prop) || !same(from_ref(one.0.sort()), from_ref(other.0.sort())) {
            return false;
        }
        let alike = match (one.0.head(), other.0.head()) {
            (Head::Bound(..) | Head::Parameter(_), _) => return true,
            (Head::Call(f), Head::Call(g)) => {
                f.template() == g.template() && same(f.sort_arguments(), g.sort_arguments())
            }
            (Head::Construct(_, i), Head::Construct(_, j)) => i == j,
            (Head::Operator(f), Head::Operator(g)) => f == g,
            (f, g) if discriminant(f) != discriminant(g) => false,
            (f, g) => f.binder().zip(g.binder()).is_none_or(|(x, y)| same(from_ref(&x.sort), from_ref(&y.sort))),
        };
        if alike {
            let pairs = one.0.parts().iter().zip(other.0.parts());
            return pairs
                .fold(true, |all, (this, that)| deep(|| self.align((this, one.1), (that, other.1), fuel)) && all);
        }
        // Of two different predicates, the later may abbreviate the earlier.
        let rank =
            |it: &Expression| if let (Head::Call(callee), false) = (it.head(), is_term) { callee.rank() } else { 0 };
        let unfolds_one = rank(one.0) > rank(other.0);
        let abbreviated = if unfolds_one { one.0 } else { other.0 };
        let (Head::Call(predicate), false) = (abbreviated.head(), is_term) else { return false };
        let Ok(body) = predicate.unfold(abbreviated.parts(), &mut self.elaborator.budget) else { return false };
        let (one, other) = if unfolds_one { ((&body, one.1), other) } else { (one, (&body, other.1)) };
        deep(|| self.align(one, other, fuel))
    }

    /// Aligns `pattern` with the first part of `whole` that has its form, outermost first and from the left.
    fn align_somewhere(&mut self, pattern: Part, whole: &Expression) {
        for part in parts([whole]) {
            let mark = self.sorts.mark();
            if self.align(pattern, (part, &Use::default()), &mut { PARTS_SEEN }) {
                return;
            }
            self.sorts.undo(mark);
        }
    }

    /// Tries each occurrence for the first symbol that has a sort left open, and goes on with the others.
    fn each_instance(
        &mut self,
        schema: &Schema<'_, 'a>,
        using: &Use,
        own: &[Symbol],
        occurring: &[Symbol],
        found: &mut Vec<Vec<Sort>>,
    ) -> Fallible<()> {
        self.elaborator.budget.spend(own.len() * occurring.len())?;
        let is_open = |this: &Self, sort: &Sort| {
            let variables = hae_package::variables_of([sort]);
            using.variables.iter().any(|(variable, open)| variables.contains(variable) && this.sorts.is_open(*open))
        };
        for (position, symbol) in own.iter().enumerate() {
            let mut has_occurred = false;
            let is_wanted = symbol.sorts.iter().any(|sort| is_open(self, sort));
            for occurrence in occurring.iter().filter(|it| is_wanted && it.template == symbol.template) {
                let (mark, plain) = (self.sorts.mark(), &Use::default());
                let [this, that] = [(symbol, using), (occurrence, plain)].map(|(symbol, using)| {
                    let sorts = symbol.sorts.iter().map(|sort| self.sorts.at(sort, using)).collect();
                    self.sorts.tuple(sorts)
                });
                if found.len() < MOST_INSTANCES && self.sorts.unify(this, that) {
                    has_occurred = true;
                    self.each_instance(schema, using, &own[position + 1..], occurring, found)?;
                }
                self.sorts.undo(mark);
            }
            if has_occurred {
                return Ok(());
            }
        }
        let sorts = self.finish(schema, using)?;
        found.extend((!found.contains(&sorts)).then_some(sorts));
        Ok(())
    }
}

/// A generic function or sort, at some sorts.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Symbol {
    template: u64,
    sorts: Vec<Sort>,
}

/// The generic functions of these formulas, and then their generic sorts, each once.
fn symbols<'f>(formulas: impl IntoIterator<Item = &'f Formula>) -> Vec<Symbol> {
    let (mut functions, mut sorts, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    for part in parts(formulas) {
        if let Head::Call(callee) = part.head()
            && callee.is_generic()
            && seen.insert(callee.identity())
        {
            functions.push(Symbol { template: callee.template().identity(), sorts: callee.sort_arguments().to_vec() });
        }
        if let Sort::Data(data) = part.sort()
            && data.is_generic()
            && seen.insert(data.identity())
        {
            sorts.push(Symbol { template: data.template().identity(), sorts: data.sort_arguments().to_vec() });
        }
    }
    functions.into_iter().chain(sorts).collect()
}

/// Every part, outermost first and from the left, and a large one once.
pub fn parts<'f>(wholes: impl IntoIterator<Item = &'f Expression>) -> impl Iterator<Item = &'f Expression> {
    let (mut wholes, mut pending, mut seen) = (wholes.into_iter(), Vec::new(), HashSet::new());
    std::iter::from_fn(move || {
        loop {
            let part: &Expression = pending.pop().or_else(|| wholes.next())?;
            if !part.is_large() || seen.insert(part.address()) {
                pending.extend(part.parts().iter().rev());
                return Some(part);
            }
        }
    })
}
