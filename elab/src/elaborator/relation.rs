//! `inductive`: a relation that is stated by its rules.

use hae_kernel::{Definition, Formula, Head, Parameter, Sort, Theorem};
use hae_package::{Clause, MOST_RULES, Written};
use hae_sequent::parameters_of;
use hae_syntax::Span;
use hae_syntax::tree::{self, ExpressionKind as Kind, Operator, Quantifier};

use super::{Elaborator, Local, Node};
use crate::diagnostic::{Failure, Fallible, mistake};

impl<'a> Elaborator<'a> {
    /// The relation, and its lemmas.
    pub(super) fn relation_by_rules(
        &mut self,
        name: tree::Name<'a>,
        arguments: &'a [Node<'a>],
        written: &'a [tree::Rule<'a>],
    ) -> Fallible<(Definition, Vec<Theorem>)> {
        if let Some(excess) = written.get(MOST_RULES) {
            let message = format!("`{}` has more than {MOST_RULES} rules", name.text);
            return Err(mistake("case-limit", excess.name.span, message).fixed_limit());
        }
        let itself = Parameter::new(name.text, self.sorts(arguments)?, Sort::Prop)?;
        self.bind(name, Local::Function(itself.clone()));
        let (outside, mut rules, mut failures) = (self.checkpoint(), Vec::new(), Vec::new());
        for rule in written {
            match self.formula(rule.statement).and_then(|statement| self.admissible(&itself, rule, statement)) {
                Ok(statement) => rules.push((rule.name.text.into(), statement)),
                Err(failure) if failure.is_limit() => return Err(failure),
                Err(failure) => failures.push(failure.at(rule.name.span)),
            }
            self.restore(outside);
        }
        if let Some(last) = failures.pop() {
            self.holes.extend(failures.into_iter().filter_map(|failure| failure.into_mistake(name.span)));
            return Err(last);
        }
        let (parameters, variables) = (&self.parameters, &self.sort_parameters);
        Ok(Written { itself: &itself, parameters, variables, rules: &rules }.define(self.budget.limits())?)
    }

    /// A rule concludes the relation, and has it elsewhere only as a whole premise.
    fn admissible(&self, itself: &Parameter, rule: &tree::Rule<'a>, statement: Formula) -> Fallible<Formula> {
        let (clause, name) = (Clause::of(&statement), itself.name());
        let is_itself = |formula: &Formula| matches!(formula.head(), Head::Parameter(own) if own == itself);
        let (premises, conclusion) = parts(rule.statement);
        if !is_itself(&clause.conclusion) {
            let help = match clause.conclusion.head() {
                Head::And => "give each conclusion a rule of its own",
                Head::False => "what no rule derives is false already, and `match` proves that",
                _ => "a rule is written `forall variables. premise -> … -> conclusion`",
            };
            let message = format!("the rule `{}` must conclude `{name}`", rule.name.text);
            return Err(mistake("bad-rule", conclusion.span, message).help(help));
        }
        let Some(culprit) = clause.premises.iter().find(|it| !is_itself(it) && parameters_of(it).contains(itself))
        else {
            return Ok(statement);
        };
        let is_whole = |node: Node| {
            matches!(node.kind, Kind::Name(_) | Kind::Call(&tree::Expression { kind: Kind::Name(_), .. }, _))
                && self.mention(name, node.span).is_some_and(|it| it.start == node.span.start)
        };
        let place = premises.into_iter().filter(|it| !is_whole(it)).find_map(|it| self.mention(name, it.span));
        Err(misplaced(itself, culprit, place.unwrap_or(rule.statement.span)))
    }
}

/// The premises and the conclusion, as they are written.
fn parts(mut node: Node<'_>) -> (Vec<Node<'_>>, Node<'_>) {
    let mut premises = Vec::new();
    loop {
        node = match node.kind {
            Kind::Quantified(Quantifier::Forall, _, body) => body,
            Kind::Binary(Operator::Implies, premise, rest) => {
                premises.push(premise);
                rest
            }
            _ => return (premises, node),
        };
    }
}

#[cold]
fn misplaced(itself: &Parameter, premise: &Formula, span: Span) -> Failure {
    let mentions = |formula: &Formula| parameters_of(formula).contains(itself);
    let mut way = std::iter::successors(Some(premise), |part| part.parts().iter().find(|it| mentions(it)));
    let is_negative = way.any(|part| *part.head() == Head::Implies && mentions(&part.parts()[0]));
    let (place, help) = match premise.head() {
        _ if is_negative => (
            "left of an arrow, or under `~`",
            "such rules need not have a least solution; a recursive `pred` may deny itself",
        ),
        Head::Forall(_) => (
            "under a `forall`",
            "a derivation must be a finite tree; for a bounded `forall`, count up in one more argument",
        ),
        Head::Exists(_) => ("under an `exists`", "put that variable among those of the rule, after its `forall`"),
        Head::And => ("inside a conjunction", "write each part as a premise of its own, with `->` between"),
        Head::Or => ("inside a disjunction", "give each side a rule of its own"),
        _ => (
            "inside another formula",
            "a premise is the relation itself, or does not mention it; give each case a rule",
        ),
    };
    mistake("bad-rule", span, format!("`{}` stands {place} in its own rule", itself.name())).help(help)
}
