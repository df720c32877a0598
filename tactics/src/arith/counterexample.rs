//! What a model says is missing, in the user's terms. Whether the goal is false is for evaluation to tell.

use hae_kernel::{Expression, Formula, Head, Operator, Sort, Term};
use hae_notation::Printer;
use hae_package::{Role, role};

use super::is_nonlinear;
use super::nogoods::Literal;
use super::solver::{Kind, Model, Solver, Strength};
use crate::Failure;
use crate::compute::decidable;
use crate::matching::subexpressions;
use crate::sequent::Context;
use crate::write::{power, times};

const LONGEST_LISTING: usize = 40;

impl Solver<'_> {
    /// The failure to report for a goal that is false in `model`.
    pub fn explain(&self, model: &Model, goal: &Formula, context: &Context, printer: &Printer) -> Failure {
        let tactic = if self.strength == Strength::Linear { "arith" } else { "nlarith" };
        let is_outside = |formula: &Formula| !decidable(formula, self.budget).unwrap_or(false);
        if is_outside(goal) || matches!(goal.head(), Head::Exists(_)) {
            let message = format!("`{tactic}` cannot prove this goal with a quantifier or a `Prop` parameter");
            let advice = "it decides quantifiers over numbers, where the formula is linear in their variables\n\
                give the witness or the argument yourself, or try `auto` or `tauto`";
            return context.unproved(message, format!("the goal is {}\n{advice}", printer.brief(goal)));
        }
        let mut assumed = self.opaque_values(model, printer);
        assumed.dedup();
        let mut lines = Vec::new();
        // The later methods of `nlarith` know more of these terms, and may well rule out this model.
        let is_studied_later =
            |(part, _): (&Expression, usize)| is_nonlinear(part) && *part.head() != Head::Operator(Operator::Multiply);
        let formulas = context.facts.iter().map(|fact| &fact.formula).chain([goal]);
        if self.strength != Strength::Linear && formulas.flat_map(subexpressions).any(is_studied_later) {
            lines.push("it knows only some laws of powers and remainders; list a lemma, or try `induct`".into());
        } else if !assumed.is_empty() {
            lines.push(format!("`{tactic}` cannot rule out that {}", listing(&assumed)));
            let is_product = |it: usize| self.unknowns[it].monomial.len() > 1 && !self.is_true_product(it, model);
            if self.strength == Strength::Linear && (0..self.unknowns.len()).any(is_product) {
                lines.push("it takes each non-linear product for an unknown; `nlarith` multiplies hypotheses".into());
            }
        }
        let is_quantified = |it: &Formula| matches!(it.head(), Head::Forall(_) | Head::Exists(_));
        if context.facts.iter().any(|fact| is_quantified(&fact.formula) || is_outside(&fact.formula)) {
            lines.push(
                "hypotheses with quantifiers are used only if they are linear, and those with `Prop` parameters never; \
                instances may be listed".into(),
            );
        }
        context.unproved(format!("`{tactic}` cannot prove the goal from what it knows"), lines.join("\n"))
    }

    /// The values that are free to choose: those of variables, and of parameters at their arguments.
    pub fn free_values(&self, model: &Model) -> Vec<(Term, Term)> {
        let terms = self.expansion.indeterminates.iter().zip(&self.unknown_of_indeterminate);
        let value =
            |term: &Term, it: usize| Expression::numeral(model.point.numerators[it].clone(), term.sort().clone());
        terms.filter(|(term, _)| is_free(term)).map(|(term, &it)| (term.clone(), value(term, it))).collect()
    }

    /// What the model says of things that are not free to choose, and that the solver does not fully understand.
    fn opaque_values(&self, model: &Model, printer: &Printer) -> Vec<String> {
        let mut values = Vec::new();
        for (number, unknown) in self.unknowns.iter().enumerate().filter(|(_, unknown)| !unknown.is_derived) {
            let term = self.expansion.monomial(&unknown.monomial);
            let is_assumed = is_opaque(&term) || unknown.monomial.len() > 1 && !self.is_true_product(number, model);
            if is_assumed && self.expandable_factor(&unknown.monomial).is_none() {
                let shown = self.with_powers(&unknown.monomial, term.sort()).unwrap_or(term);
                values.push(format!("{} = {}", printer.brief(&shown), model.point.numerators[number]));
            }
        }
        let mut known = vec![None; self.propositions.len()];
        for (number, proposition) in self.propositions.iter().enumerate() {
            let is_about_opaque_trees = match (&proposition.kind, proposition.formula.parts()) {
                // No user wrote the attempt of a `match`, or has a name for its sort.
                (Kind::Same(..), [left, _]) if role(left.sort()) == Some(Role::Attempt) => false,
                (Kind::Same(..), [left, right]) => is_opaque(left) || is_opaque(right),
                _ => false,
            };
            if is_about_opaque_trees {
                let literal = Literal::positive(number);
                let truth = if self.holds(literal, model, &mut known) { literal } else { !literal };
                values.push(printer.brief(&self.formula(truth)));
            }
        }
        values
    }

    /// A product as one would write it: `a ^ 3 * b`.
    fn with_powers(&self, factors: &[usize], sort: &Sort) -> Option<Term> {
        let powers = factors.chunk_by(usize::eq).map(|run| match self.expansion.factor(run[0], sort) {
            base if run.len() == 1 => base,
            base => power(&base, &Expression::numeral(run.len(), Sort::Nat)),
        });
        powers.reduce(|product, factor| times(&product, &factor))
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
