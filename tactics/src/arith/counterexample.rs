//! A model, in the user's terms.

use hae_kernel::{Budget, Expression, Formula, Head, Limits, Operator, Term, evaluate};
use hae_notation::Printer;
use hae_package::{Role, role};
use hae_sequent::replace_variables;
use hashbrown::HashMap;

use super::nogoods::Literal;
use super::solver::{Kind, Model, Solver, Strength};
use crate::Failure;
use crate::compute::decidable;
use crate::matching::subexpressions;
use crate::sequent::Context;

const LONGEST_LISTING: usize = 40;
/// Confirming a counterexample only improves a message, so it gets little time.
const CONFIRMATION: Limits = Limits { steps: 1_000_000, number_bits: 65_536 };

impl Solver<'_> {
    /// The failure to report for a goal that is false in `model`.
    pub fn explain(&self, model: &Model, goal: &Formula, context: &Context, printer: &Printer) -> Failure {
        let tactic = if self.strength == Strength::Linear { "arith" } else { "nlarith" };
        let is_outside = |formula: &Formula| !decidable(formula, self.budget).unwrap_or(false);
        if is_outside(goal) || matches!(goal.head(), Head::Exists(_)) {
            let message = format!("`{tactic}` cannot prove a goal with a quantifier or a `Prop` parameter");
            let advice = "give the witness or the argument yourself, or try `auto` or `tauto`";
            return context.unproved(message, format!("the goal is {}\n{advice}", printer.brief(goal)));
        }
        let (mut values, mut assumed) = (self.number_values(model, printer), self.opaque_values(model, printer));
        values.extend(self.tree_values(model, printer));
        let shown = printer.brief(goal);
        let mut lines = vec![match (&values[..], *goal.head() == Head::False) {
            ([], true) => "the hypotheses do not contradict each other".into(),
            ([], false) if assumed.is_empty() => format!("{shown} is false"),
            ([], false) => format!("{shown} can be false"),
            (_, true) => format!("the hypotheses hold, and the goal is false at {}", listing(&values)),
            (_, false) => format!("{shown} is false at {}", listing(&values)),
        }];
        let is_genuine = assumed.is_empty() || self.is_confirmed(model, goal, context);
        if !is_genuine {
            assumed.dedup();
            lines.push(format!("provided that {}, which `{tactic}` cannot rule out", listing(&assumed)));
            let is_product = |it: usize| self.unknowns[it].monomial.len() > 1 && !self.is_true_product(it, model);
            lines.push(match self.strength {
                Strength::Linear if (0..self.unknowns.len()).any(is_product) => {
                    "it takes each non-linear product for an unknown; `nlarith` multiplies hypotheses".into()
                }
                _ => format!("the goal may still be true: list the facts that are missing, as in `by {tactic} [p, q]`"),
            });
        }
        let is_quantified = |it: &Formula| matches!(it.head(), Head::Forall(_) | Head::Exists(_));
        if context.facts.iter().any(|fact| is_quantified(&fact.formula) || is_outside(&fact.formula)) {
            lines.push(
                "hypotheses with quantifiers or `Prop` parameters are not used, but instances may be listed".into(),
            );
        }
        let kind = if is_genuine { "a counterexample" } else { "a possible counterexample" };
        context.unproved(format!("`{tactic}` found {kind}"), lines.join("\n"))
    }

    /// Whether evaluation shows that the facts hold at the model's variables, and that the goal does not.
    fn is_confirmed(&self, model: &Model, goal: &Formula, context: &Context) -> bool {
        let terms = self.expansion.indeterminates.iter().zip(&self.unknown_of_indeterminate);
        let values: HashMap<Term, Term> = terms
            .filter(|(term, _)| matches!(term.head(), Head::Variable(..)))
            .map(|(term, &it)| {
                (term.clone(), Expression::numeral(model.point.numerators[it].clone(), term.sort().clone()))
            })
            .collect();
        let budget = &mut Budget::new(CONFIRMATION);
        let mut truth = |formula: &Formula| {
            let instance = replace_variables(formula, |level, sort| {
                values.get(&Expression::variable(level, sort.clone())).cloned()
            });
            evaluate(&instance, budget).ok().map(|value| *value.head() == Head::True)
        };
        truth(goal) == Some(false) && context.facts.iter().all(|fact| truth(&fact.formula) == Some(true))
    }

    /// The values that are free to choose: those of variables, and of parameters at their arguments.
    fn number_values(&self, model: &Model, printer: &Printer) -> Vec<String> {
        let terms = self.expansion.indeterminates.iter().zip(&self.unknown_of_indeterminate);
        let mut free: Vec<_> = terms.filter(|(term, _)| is_free(term)).collect();
        free.sort_by_key(|(term, _)| (!term.parts().is_empty(), term.variable_range()));
        free.iter()
            .map(|&(term, &unknown)| format!("{} = {}", printer.brief(term), model.point.numerators[unknown]))
            .collect()
    }

    /// What the model says of things that are not free to choose, and that the solver does not fully understand.
    fn opaque_values(&self, model: &Model, printer: &Printer) -> Vec<String> {
        let mut values = Vec::new();
        for (number, unknown) in self.unknowns.iter().enumerate().filter(|(_, unknown)| !unknown.is_derived) {
            let term = self.expansion.monomial(&unknown.monomial);
            let is_assumed = is_opaque(&term) || unknown.monomial.len() > 1 && !self.is_true_product(number, model);
            if is_assumed && self.expandable_factor(&unknown.monomial).is_none() {
                values.push(format!("{} = {}", printer.brief(&term), model.point.numerators[number]));
            }
        }
        let mut known = vec![None; self.propositions.len()];
        for (number, proposition) in self.propositions.iter().enumerate() {
            // Nothing here knows that a tree differs from its own parts.
            let is_within =
                |part: &Term, whole: &Term| part != whole && subexpressions(whole).iter().any(|it| it.0 == part);
            let is_about_opaque_trees = match (&proposition.kind, proposition.formula.parts()) {
                // No user wrote the attempt of a `match`, or has a name for its sort.
                (Kind::Same(..), [left, _]) if role(left.sort()) == Some(Role::Attempt) => false,
                (&Kind::Same(first, second), [left, right]) => {
                    let is_cyclic = model.classes[first] == model.classes[second]
                        && (is_within(left, right) || is_within(right, left));
                    is_opaque(left) || is_opaque(right) || is_cyclic
                }
                _ => false,
            };
            if is_about_opaque_trees || matches!(proposition.kind, Kind::Opaque) && !proposition.formula.is_closed() {
                let literal = Literal::positive(number);
                let truth = if self.holds(literal, model, &mut known) { literal } else { !literal };
                values.push(printer.brief(&self.formula(truth)));
            }
        }
        values
    }

    /// For each tree that is free to choose, what it equals, or else what it differs from.
    fn tree_values(&self, model: &Model, printer: &Printer) -> Vec<String> {
        let free = (0..self.trees.len()).filter(|&tree| is_free(&self.trees[tree])).take(LONGEST_LISTING + 1);
        let describe = |tree: usize| {
            let others = (0..self.trees.len())
                .filter(|&other| other != tree && self.trees[other].sort() == self.trees[tree].sort());
            let (equal, unequal): (Vec<_>, Vec<_>) =
                others.partition(|&other| model.classes[other] == model.classes[tree]);
            let is_built = |other: &&usize| matches!(self.trees[**other].head(), Head::Construct(..));
            let name = printer.brief(&self.trees[tree]);
            match equal.iter().find(is_built).or(equal.iter().find(|&&other| other < tree)) {
                Some(&other) => format!("{name} = {}", printer.brief(&self.trees[other])),
                None if unequal.is_empty() => format!("any {name}"),
                None => {
                    let shown: Vec<_> =
                        unequal.iter().take(3).map(|&other| printer.brief(&self.trees[other])).collect();
                    format!("{name} other than {}{}", shown.join(" or "), if unequal.len() > 3 { " or …" } else { "" })
                }
            }
        };
        free.map(describe).collect()
    }

    pub fn is_true_product(&self, unknown: usize, model: &Model) -> bool {
        self.guess(&self.unknowns[unknown].monomial) == model.point.numerators[unknown]
    }
}

fn is_free(term: &Term) -> bool {
    matches!(term.head(), Head::Variable(..) | Head::Parameter(_))
}

fn is_opaque(term: &Term) -> bool {
    matches!(term.head(), Head::Call(_) | Head::Match | Head::Operator(Operator::Power)) && !term.is_closed()
}

fn listing(items: &[String]) -> String {
    let shown = items[..items.len().min(LONGEST_LISTING)].join(", ");
    if items.len() > LONGEST_LISTING { format!("{shown}, …") } else { shown }
}
