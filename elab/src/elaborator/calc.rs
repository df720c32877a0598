//! `calc`: a chain of equations and comparisons.

use hae_kernel::{Expression, Head, Integer, Rule, Sort, Step, Term, convertible};
use hae_syntax::Span;
use hae_syntax::tree::{CalcStep, ExpressionKind as Kind, Operator};

use super::application::Expected;
use super::equality::transitivity;
use super::term::connective;
use super::{Elaborator, Node, Proved, step};
use crate::diagnostic::{Fallible, mistake};

impl<'a> Elaborator<'a> {
    pub(super) fn calc(&mut self, span: Span, steps: &'a [CalcStep<'a>], expected: Expected) -> Fallible<Proved> {
        let descends = direction(steps)?;
        let goal = if let Expected::Goal(goal) = expected { Some(self.expose(goal.clone())?.force()) } else { None };
        let goal = goal.filter(|goal| matches!(goal.head(), Head::Equal | Head::Less | Head::LessEqual));
        let ends = goal.as_ref().map(|goal| {
            [descends == Some(true), descends != Some(true)].map(|second| goal.parts()[usize::from(second)].clone())
        });
        let links = self.links(steps, ends);
        self.leave_operators(span);
        let links = links?;
        let mut terms = vec![links[0].0.clone()];
        let mut proofs = Vec::new();
        for (written, (left, right)) in steps.iter().zip(links) {
            let previous = terms[terms.len() - 1].clone();
            if !convertible(&previous, &left, &mut self.budget)? {
                let message =
                    format!("the step before ends at {}, not at {}", self.inline(&previous), self.inline(&left));
                return Err(mistake("bad-calc", written.left.span, message).help("`_` stands for that term"));
            }
            if written.relation != Operator::Equal {
                self.expect_number(written.relation, written.right, right.sort())?;
            }
            let proof = self.check(written.proof, connective(written.relation, left, right.clone()).into())?;
            proofs.push(
                Proved::stated(connective(written.relation, previous, right.clone()), proof, written.span).derivation,
            );
            terms.push(right);
        }
        // A chain may say more than a goal `t <= u` asks.
        let weakens = goal.is_some_and(|goal| *goal.head() == Head::LessEqual) && terms[0].sort().is_number();
        if descends.is_none() && !weakens {
            return Ok(transitivity(&terms, proofs, span));
        }
        let descends = descends == Some(true);
        let is_strict = !weakens && steps.iter().any(|it| matches!(it.relation, Operator::Less | Operator::Greater));
        let mut ends = [terms[0].clone(), terms[terms.len() - 1].clone()];
        ends.rotate_left(usize::from(descends));
        let conclusion = Expression::new(if is_strict { Head::Less } else { Head::LessEqual }, ends);
        // The steps and the denial of the conclusion telescope to a negative constant.
        let sign =
            |it: &CalcStep| if descends && it.relation == Operator::Equal { Integer::NEG_ONE } else { Integer::ONE };
        let sum = Step::Sum(steps.iter().map(sign).chain([Integer::ONE]).zip(0..).collect());
        let refutation = (0..steps.len()).map(Step::Premise).chain([Step::Denial, sum]).collect();
        let derivation = step(Rule::Arithmetic(conclusion.clone(), proofs, vec![refutation]), span);
        Ok(Proved { derivation, formula: conclusion.into() })
    }

    /// The two terms of each step. A `_` on the left is the term before, and at either end of the chain the goal's.
    fn links(&mut self, steps: &'a [CalcStep<'a>], ends: Option<[Term; 2]>) -> Fallible<Vec<(Term, Term)>> {
        let is_written = |node: &Node| !matches!(node.kind, Kind::Wildcard);
        let written: Vec<Node> = steps.iter().flat_map(|step| [step.left, step.right]).filter(is_written).collect();
        let goal_sort = ends.as_ref().map(|[first, _]| first.sort().clone());
        let terms = match self.alike_if_possible(&written, goal_sort.as_ref().filter(|sort| !sort.is_number()))? {
            Some(terms) => Some(terms),
            None => self.alike(&written, Some(&goal_sort.clone().filter(Sort::is_number).unwrap_or(Sort::Nat)))?,
        };
        let terms = terms.unwrap_or_default();
        let ends = ends.filter(|_| terms.first().is_none_or(|term| Some(term.sort()) == goal_sort.as_ref()));
        let (mut previous, last) = ends.map(|[first, last]| (first, last)).unzip();
        let (mut terms, mut links) = (terms.into_iter(), Vec::new());
        for (position, step) in steps.iter().enumerate() {
            let mut side = |node: Node, implied: Option<Term>| {
                let term = if is_written(&node) { terms.next() } else { implied };
                term.ok_or_else(|| mistake("bad-calc", node.span, "cannot tell which term `_` stands for here"))
            };
            let left = side(step.left, previous)?;
            let right = side(step.right, last.clone().filter(|_| position + 1 == steps.len()))?;
            previous = Some(right.clone());
            links.push((left, right));
        }
        Ok(links)
    }
}

/// Whether the chain goes down, or `None` if it has only equations.
fn direction(steps: &[CalcStep]) -> Fallible<Option<bool>> {
    let mut direction = None;
    for step in steps {
        let descends = match step.relation {
            Operator::Equal => continue,
            Operator::Less | Operator::LessEqual => false,
            Operator::Greater | Operator::GreaterEqual => true,
            other => return Err(mistake("bad-calc", step.span, format!("`{}` cannot be chained", other.symbol()))),
        };
        if *direction.get_or_insert(descends) != descends {
            return Err(mistake("bad-calc", step.span, "the chain goes both up and down")
                .help("a chain mixes `=` with either `<` and `<=`, or `>` and `>=`"));
        }
    }
    Ok(direction)
}
