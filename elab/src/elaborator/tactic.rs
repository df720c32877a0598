//! `by tactic [facts]`

use hae_kernel::{Delayed, Derivation, Error};
use hae_notation::Printer;
use hae_syntax::Span;
use hae_syntax::tree;
use hae_tactics::{Failure as Refusal, Problem, TACTICS};

use super::application::Expected;
use super::citation::Citation;
use super::names::{Named, path_of};
use super::sorting::Schema;
use super::{Elaborator, Node, Proved, placeholder, step};
use crate::diagnostic::{Failure, Fallible, did_you_mean, listed, mistake};

impl<'a> Elaborator<'a> {
    /// The listed facts are bound first, so that they are evaluated whether or not the tactic uses them.
    pub(super) fn tactic(
        &mut self,
        span: Span,
        name: tree::Name<'a>,
        facts: &'a [Node<'a>],
        goal: Delayed,
    ) -> Fallible<Derivation> {
        self.give_up_haste()?;
        let Some((_, tactic)) = TACTICS.iter().find(|(known, _)| *known == name.text) else {
            let names = || TACTICS.iter().map(|(known, _)| *known);
            let help = super::names::unfinished_hint(name.text)
                .or_else(|| did_you_mean(name.text, names()))
                .unwrap_or_else(|| format!("the tactics are {}", listed(names())));
            return Err(mistake("unknown-tactic", name.span, format!("unknown tactic `{}`", name.text)).help(help));
        };
        let outside = self.checkpoint();
        for node in facts {
            let label = path_of(self.spine(node).0).map_or("_", |(path, _)| path.name.text);
            self.listed_facts(node, &goal)?.into_iter().for_each(|fact| _ = self.keep(label, fact, false, node.span));
        }
        let listed = self.hypotheses.len() - outside.hypotheses;
        let options = &self.scope.module.options;
        if options.is_cancelled() {
            return Err(Failure::Silent);
        }
        if self.probe.is_some() {
            return Ok(self.discharge(outside, placeholder()));
        }
        self.write_out_hypotheses();
        let goal = goal.force();
        let problem = Problem {
            variables: &self.variables,
            hypotheses: &self.written_out,
            listed,
            goal: &goal,
            printer: &Printer::new(&self.scope, &self.variables),
            limits: options.limits,
            budget: options.tactic_budget,
        };
        let found = match self.shortcuts.attempt(tactic, &problem, span) {
            Some(derivation) => Ok(derivation),
            None => (tactic.search)(&problem).map(|derivation| step(derivation.rule().clone(), span)),
        };
        let goal_note = || format!("goal: {}", self.show(&goal));
        match found {
            Ok(derivation) => Ok(self.discharge(outside, derivation)),
            Err(Refusal::Unproved { message, details }) => {
                let details = details.lines().map(str::to_owned);
                Err(mistake("tactic-failed", span, message).notes([goal_note()]).notes(details))
            }
            Err(Refusal::Budget) => {
                let message = format!("`{}` found no answer in {} steps", name.text, options.tactic_budget);
                Err(mistake("tactic-limit", span, message).notes([goal_note()]).limit("--tactic-budget"))
            }
            Err(Refusal::Limit(limit)) => Err(Error::Limit(limit).into()),
        }
    }

    /// A fact, or the name of a `def`, which stands for its defining equation. A generic one is taken at each of the
    /// sorts at which the sequent speaks of its symbols.
    fn listed_facts(&mut self, node: Node<'a>, goal: &Delayed) -> Fallible<Vec<Proved>> {
        let choose = |this: &mut Self, schema: &Schema<'_, 'a>| {
            const HYPOTHESES_SEEN: usize = 256;
            let shown =
                this.hypotheses.iter().rev().filter(|it| !it.hidden).take(HYPOTHESES_SEEN).map(|it| &it.formula);
            let formulas: Vec<_> = [goal].into_iter().chain(shown).map(Delayed::force).collect();
            this.inference().listed(schema, &formulas)
        };
        if let Some((equations, _)) = self.defining_equations(node, &[], choose)? {
            return Ok(equations);
        }
        let (head, mut spine) = self.spine(node);
        match path_of(head).and_then(|(path, assignments)| Some((self.peek(&path)?, path, assignments))) {
            Some((Named::Theorem(cited), path, assignments)) if !cited.variables.is_empty() => {
                let positional = self.take_functions(cited, assignments, &mut spine);
                let choices = choose(self, &cited.schema(assignments, &positional, &spine))?;
                let written = Citation { span: node.span, path, assignments, positional, spine };
                let facts = choices.iter().map(|sorts| self.cite_at(cited, sorts, &written, Expected::Nothing));
                facts.collect::<Fallible<_>>().map_err(|failure| failure.at(node.span))
            }
            _ => Ok(vec![self.state(node, Expected::Nothing)?]),
        }
    }
}
