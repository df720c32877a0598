//! `rewrite`. An equation whose first instance has no bound variable is the kernel's rule. All else is derived.

use std::convert::Infallible;
use std::slice::from_ref;

use hae_kernel::{Binder, Derivation, Expression, Formula, Head, Parts, Rule, Side, Term, deep, unfold_predicates};
use hae_package::change_as_written;
use hae_sequent::build::{for_all, introducing, variables};
use hae_sequent::{abstracted, motive};
use hae_syntax::Span;
use hae_syntax::tree::{self, Path};
use hae_tactics::{Failure as Refusal, Rewriting, implication};

use super::application::Expected;
use super::equality::symmetry;
use super::names::Named;
use super::unknowns::has_unknown;
use super::{Elaborator, Local, Node, Pending, Proved, step};
use crate::diagnostic::{Failure, Fallible, mistake};

/// The two sides of an equation or an equivalence.
pub(super) fn equated(formula: &Formula) -> Option<(&Expression, &Expression)> {
    let implication = |it: &Formula| *it.head() == Head::Implies;
    match (formula.head(), formula.parts()) {
        (Head::Equal, [left, right]) => Some((left, right)),
        (Head::And, [forth, back]) if implication(forth) && implication(back) => {
            let (left, right) = (&forth.parts()[0], &forth.parts()[1]);
            (back.parts()[0] == *right && back.parts()[1] == *left).then_some((left, right))
        }
        _ => None,
    }
}

/// How a formula is rewritten.
enum Change {
    /// By the kernel: the equation, the formula as a function of its left side, and its two sides.
    Term(Proved, Expression, Term, Term),
    /// By a hypothesis, to this formula.
    Derived(Rewriting, Formula),
}

impl<'a> Elaborator<'a> {
    /// `rewrite p;` gives the new goal.
    pub(super) fn rewrite_goal(&mut self, node: Node<'a>, backwards: bool, goal: &Formula) -> Fallible<Formula> {
        let (fact, motive, from, to) = match self.change(node, backwards, goal)? {
            Change::Term(fact, motive, from, to) => (fact, motive, from, to),
            Change::Derived(rewriting, new) => {
                let back = self.justified(node, &new, goal, &rewriting)?;
                self.pending.push((Pending::Implication(back), node.span));
                return Ok(new);
            }
        };
        // The equation is bound, so that it is evaluated before the rest of the block.
        let equation = match fact.derivation.rule() {
            Rule::Hypothesis(_) => fact.derivation,
            _ => step(Rule::Hypothesis(self.keep("_", fact, true, node.span)), node.span),
        };
        self.pending.push((Pending::Rewrite(motive.clone(), symmetry(&from, &to, equation, node.span)), node.span));
        Ok(motive.apply(&[to]))
    }

    /// `rewrite p at h;`
    pub(super) fn rewrite_hypothesis(&mut self, node: Node<'a>, backwards: bool, name: tree::Name<'a>) -> Fallible<()> {
        let old = match self.resolve(&Path { module: None, name })? {
            Named::Hypothesis(level) => self.hypothesis(level, name.span),
            other => return Err(self.wrong_kind(name.span, &other, "a hypothesis")),
        };
        let given = old.formula.force();
        let (formula, rule) = match self.change(node, backwards, &given)? {
            Change::Term(fact, motive, _, to) => {
                (motive.apply(&[to]), Rule::Rewrite(motive, fact.derivation, old.derivation))
            }
            Change::Derived(rewriting, new) => {
                (new.clone(), Rule::ImpliesElimination(self.justified(node, &given, &new, &rewriting)?, old.derivation))
            }
        };
        let level = self.keep(
            name.text,
            Proved { derivation: step(rule, node.span), formula: formula.into() },
            false,
            node.span,
        );
        let binder = self.locals.find(name.text).map_or(name, |binding| binding.name);
        self.locals.push(binder, Local::Hypothesis(level));
        Ok(())
    }

    fn change(&mut self, node: Node<'a>, backwards: bool, formula: &Formula) -> Fallible<Change> {
        let (side, outside, holes) =
            (if backwards { Side::Right } else { Side::Left }, self.checkpoint(), self.holes.len());
        let failure = match self.change_of_term(node, side, formula) {
            Ok(Some(change)) => return Ok(change),
            Ok(None) => None,
            Err(failure) if matches!(failure.code(), Some("nothing-to-rewrite" | "cannot-infer")) => Some(failure),
            Err(failure) => return Err(failure),
        };
        // A hasty pass that has taken the wrong way here could not tell.
        self.give_up_haste()?;
        self.restore(outside);
        self.holes.truncate(holes);
        self.derived_change(node, side, formula)
            .map_err(|later| failure.filter(|_| later.code() == Some("nothing-to-rewrite")).unwrap_or(later))
    }

    /// `None` if the fact is an equivalence.
    fn change_of_term(&mut self, node: Node<'a>, side: Side, formula: &Formula) -> Fallible<Option<Change>> {
        let mut fact = self.state(node, Expected::Occurrence(side, formula))?;
        let (mut from, mut to) = self.rewritten_sides(node, &fact)?;
        if *from.sort() == hae_kernel::Sort::Prop {
            return Ok(None);
        }
        if side == Side::Right {
            let derivation = symmetry(&from, &to, fact.derivation, node.span);
            (from, to) = (to, from);
            fact = Proved { derivation, formula: Expression::equal(from.clone(), to.clone()).into() };
        }
        let Ok(body) = change_as_written::<Infallible>(formula, |written| Ok(abstracted(written, from_ref(&from))));
        if body.loose_range() == 0 {
            return Err(self.absent(node.span, side, [&from, &to], formula));
        }
        let motive = Expression::lambda(Binder::new("z", from.sort().clone()), body);
        Ok(Some(Change::Term(fact, motive, from, to)))
    }

    fn rewritten_sides(&mut self, node: Node<'a>, fact: &Proved) -> Fallible<(Expression, Expression)> {
        let formula = self.expose(fact.formula.clone())?;
        let sides = equated(&formula.force()).map(|(left, right)| (left.clone(), right.clone()));
        sides.ok_or_else(|| self.wrong_fact(node.span, "`rewrite` needs an equation or a `<->`", &formula))
    }

    /// The fact is found for a formula whose bound variables are free, and then holds for all their values.
    fn derived_change(&mut self, node: Node<'a>, side: Side, formula: &Formula) -> Fallible<Change> {
        let outside = self.checkpoint();
        let opened = self.with_free_variables(formula)?;
        let fact = self.state(node, Expected::Occurrence(side, &opened))?;
        let (left, right) = self.rewritten_sides(node, &fact)?;
        let binders = self.variables[outside.variables..].to_vec();
        let all = variables(&binders, outside.variables);
        let general = for_all(&binders, &all, &fact.formula.force());
        self.restore(outside);
        let level = self.keep(
            "_",
            Proved::stated(general, introducing(&binders, 0, fact.derivation), node.span),
            true,
            node.span,
        );
        let (sorts, sides) =
            (binders.into_iter().map(|it| it.sort).collect(), (abstracted(&left, &all), abstracted(&right, &all)));
        let rewriting = Rewriting { level, sorts, sides, side };
        let new =
            self.pose_as_written(formula, |problem| rewriting.apply(problem)).map_err(|it| self.too_large(node, it))?;
        if new == *formula && left != right {
            return Err(self.absent(node.span, side, side.choose(([&left, &right], [&right, &left])), formula));
        }
        Ok(Change::Derived(rewriting, new))
    }

    /// Declares a variable for each binder, which then binds nothing.
    fn with_free_variables(&mut self, expression: &Expression) -> Fallible<Expression> {
        self.budget.spend(32)?;
        let (count, mut parts) = (expression.parts().len(), Parts::new());
        for (position, part) in expression.parts().iter().enumerate() {
            let part = match expression.head().binder().filter(|_| expression.head().binders_over(position, count) > 0)
            {
                Some(binder) => {
                    self.budget.spend(part.size())?;
                    part.instantiate(from_ref(&self.declare(&binder.name, binder.sort.clone())))
                }
                None => part.clone(),
            };
            parts.push(deep(|| self.with_free_variables(&part))?);
        }
        Ok(expression.with_parts(parts))
    }

    /// States `given -> goal`.
    pub(super) fn carried(
        &mut self,
        given: &Formula,
        goal: &Formula,
        rewriting: Option<&Rewriting>,
    ) -> Result<Option<Derivation>, Refusal> {
        self.pose_as_written(goal, |problem| implication(problem, given, rewriting))
    }

    fn justified(
        &mut self,
        node: Node<'a>,
        given: &Formula,
        goal: &Formula,
        rewriting: &Rewriting,
    ) -> Fallible<Derivation> {
        self.carried(given, goal, Some(rewriting)).map_err(|it| self.too_large(node, it))?.ok_or_else(|| {
            let message = format!("no derivation was found from {} to {}", self.inline(given), self.inline(goal));
            mistake("nothing-to-rewrite", node.span, message)
                .help("state that step with `have`, and prove it by induction")
        })
    }

    #[cold]
    fn too_large(&self, node: Node<'a>, refusal: Refusal) -> Failure {
        self.tactic_failure(node.span, tree::Name { text: "rewrite", span: node.span }, refusal, Vec::new())
    }

    #[cold]
    fn absent(&mut self, span: Span, side: Side, [from, to]: [&Expression; 2], formula: &Formula) -> Failure {
        let other_way = side
            .choose(("its right side does: `rewrite <- …;` goes the other way", "its left side does: leave out `<-`"));
        let help = motive(formula, to, "z").map(|_| other_way.to_owned());
        self.nothing_to_rewrite(span, from, formula).maybe_help(help)
    }

    #[cold]
    pub(super) fn nothing_to_rewrite(&mut self, span: Span, term: &Term, formula: &Formula) -> Failure {
        let unfolded = unfold_predicates(formula, &mut self.budget).ok().filter(|_| !has_unknown(term));
        let help = match unfolded.and_then(|unfolded| motive(&unfolded, term, "z")) {
            Some(_) if motive(formula, term, "z").is_some() => {
                "the test of an `if` must stay decidable, and a pattern stays as it is"
            }
            Some(_) => "it occurs only inside a `pred`: restate the formula with that unfolded",
            None => "`rewrite` finds a term as it is written, and does not compute",
        };
        let message = format!("{} does not occur in {}", self.inline(term), self.inline(formula));
        mistake("nothing-to-rewrite", span, message)
            .notes(self.in_full(&[("term", term), ("formula", formula)]))
            .help(help)
    }
}
