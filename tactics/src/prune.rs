//! Removes the lemmas, witnesses and case splits that a derivation does not need.
//!
//! This is more than tidiness: a hypothesis that is used may be tested when the proof runs.

use std::convert::Infallible;

use hae_kernel::{Case, Derivation, Expression, Head, Rule, Side, Step, deep};
use hashbrown::HashMap;

/// For a derivation under so many variables and hypotheses.
pub(crate) fn prune(derivation: &Derivation, variables: usize, depth: usize) -> Derivation {
    let usage = Usage::of(derivation, depth);
    let (variables, hypotheses) = ((0..variables).map(Some).collect(), (0..depth).collect());
    Pruner { idle: usage.idle, next: [Vec::len(&variables), depth], variables, hypotheses }.visit(derivation)
}

/// Whether the pruned derivation would use the last of its `depth` hypotheses.
pub(crate) fn uses_last_hypothesis(derivation: &Derivation, depth: usize) -> bool {
    Usage::of(derivation, depth).used[depth - 1]
}

struct Usage {
    used: Vec<bool>,
    /// The eliminations, by address, with a premise that ignores what they give it. For a split, which premise.
    idle: HashMap<usize, Side>,
}

impl Usage {
    fn of(derivation: &Derivation, depth: usize) -> Self {
        let mut usage = Usage { used: vec![false; depth], idle: HashMap::new() };
        usage.visit(derivation);
        usage
    }

    fn visit(&mut self, derivation: &Derivation) {
        deep(|| match derivation.rule() {
            Rule::Hypothesis(level) => self.used[*level] = true,
            Rule::Have(_, major, body) | Rule::ExistsElimination(major, _, _, body) => {
                self.eliminate(derivation, major, &[body])
            }
            Rule::OrElimination(major, (_, left), (_, right)) => self.eliminate(derivation, major, &[left, right]),
            Rule::ImpliesIntroduction(_, body) => _ = self.under(1, body),
            Rule::Match(_, cases) => cases.iter().for_each(|case| _ = self.under(case.hypotheses.len(), &case.body)),
            Rule::Stated(_, premise)
            | Rule::AndElimination(_, premise)
            | Rule::ForallElimination(premise, _)
            | Rule::Absurdity(premise)
            | Rule::OrIntroduction(_, premise)
            | Rule::ForallIntroduction(_, premise)
            | Rule::ExistsIntroduction(_, premise) => self.visit(premise),
            Rule::ImpliesElimination(first, second)
            | Rule::Rewrite(_, first, second)
            | Rule::AndIntroduction(first, second) => {
                self.visit(first);
                self.visit(second);
            }
            Rule::Law(_, _, premises) | Rule::Arithmetic(_, premises, _) => {
                premises.iter().for_each(|it| self.visit(it))
            }
            _ => {}
        });
    }

    fn eliminate(&mut self, whole: &Derivation, major: &Derivation, bodies: &[&Derivation]) {
        match bodies.iter().zip([Side::Left, Side::Right]).find(|(body, _)| !self.under(1, body)) {
            Some((_, side)) => _ = self.idle.insert(whole.address(), side),
            None => self.visit(major),
        }
    }

    /// Says whether `body` uses any of the `count` hypotheses that it stands under.
    fn under(&mut self, count: usize, body: &Derivation) -> bool {
        let outside = self.used.len();
        self.used.resize(outside + count, false);
        self.visit(body);
        self.used.drain(outside..).any(|used| used)
    }
}

/// Renumbers the levels around what it drops. It knows only the rules that tactics use.
struct Pruner {
    idle: HashMap<usize, Side>,
    /// The new level of each variable. Nothing is known of one that is dropped, so any value can stand for it.
    variables: Vec<Option<usize>>,
    hypotheses: Vec<usize>,
    /// The next new level of a variable, and of a hypothesis.
    next: [usize; 2],
}

impl Pruner {
    fn visit(&mut self, derivation: &Derivation) -> Derivation {
        deep(|| match (derivation.rule(), self.idle.get(&derivation.address()).copied()) {
            (Rule::Have(_, _, body), Some(_)) => self.under([0, 1], false, body),
            (Rule::ExistsElimination(_, _, _, body), Some(_)) => self.under([1, 1], false, body),
            (Rule::OrElimination(_, (_, left), (_, right)), Some(side)) => {
                self.under([0, 1], false, side.choose((left, right)))
            }
            (rule, _) => self.rebuild(rule).into(),
        })
    }

    fn rebuild(&mut self, rule: &Rule) -> Rule {
        match rule {
            Rule::Hypothesis(level) => Rule::Hypothesis(self.hypotheses[*level]),
            Rule::Stated(formula, premise) => Rule::Stated(self.renamed(formula), self.visit(premise)),
            Rule::AndElimination(side, major) => Rule::AndElimination(*side, self.visit(major)),
            Rule::ImpliesElimination(major, minor) => Rule::ImpliesElimination(self.visit(major), self.visit(minor)),
            Rule::ForallElimination(major, term) => Rule::ForallElimination(self.visit(major), self.renamed(term)),
            Rule::Rewrite(motive, equation, premise) => {
                Rule::Rewrite(self.renamed(motive), self.visit(equation), self.visit(premise))
            }
            Rule::Law(law, arguments, premises) => {
                Rule::Law(*law, arguments.iter().map(|it| self.renamed(it)).collect(), self.visit_all(premises))
            }
            Rule::Arithmetic(conclusion, premises, refutations) => {
                let refutations =
                    refutations.iter().map(|steps| steps.iter().map(|it| self.step(it)).collect()).collect();
                Rule::Arithmetic(self.renamed(conclusion), self.visit_all(premises), refutations)
            }
            Rule::Absurdity(premise) => Rule::Absurdity(self.visit(premise)),
            Rule::Have(name, lemma, body) => {
                Rule::Have(name.clone(), self.visit(lemma), self.under([0, 1], true, body))
            }
            Rule::AndIntroduction(left, right) => Rule::AndIntroduction(self.visit(left), self.visit(right)),
            Rule::OrIntroduction(side, premise) => Rule::OrIntroduction(*side, self.visit(premise)),
            Rule::OrElimination(major, left, right) => {
                let [left, right] = [left, right].map(|(name, body)| (name.clone(), self.under([0, 1], true, body)));
                Rule::OrElimination(self.visit(major), left, right)
            }
            Rule::ImpliesIntroduction(name, body) => {
                Rule::ImpliesIntroduction(name.clone(), self.under([0, 1], true, body))
            }
            Rule::ForallIntroduction(name, body) => {
                Rule::ForallIntroduction(name.clone(), self.under([1, 0], true, body))
            }
            Rule::ExistsIntroduction(witness, premise) => {
                Rule::ExistsIntroduction(self.renamed(witness), self.visit(premise))
            }
            Rule::ExistsElimination(major, variable, name, body) => Rule::ExistsElimination(
                self.visit(major),
                variable.clone(),
                name.clone(),
                self.under([1, 1], true, body),
            ),
            Rule::Match(subject, cases) => {
                let subject = self.renamed(subject);
                let case = |it: &Case| Case {
                    body: self.under([it.fields.len(), it.hypotheses.len()], true, &it.body),
                    ..it.clone()
                };
                Rule::Match(subject, cases.iter().map(case).collect())
            }
            _ => rule.clone(),
        }
    }

    fn visit_all(&mut self, premises: &[Derivation]) -> Vec<Derivation> {
        premises.iter().map(|premise| self.visit(premise)).collect()
    }

    fn under(&mut self, [variables, hypotheses]: [usize; 2], kept: bool, body: &Derivation) -> Derivation {
        let (next, outside) = (self.next, [self.variables.len(), self.hypotheses.len()]);
        self.variables.extend((next[0]..next[0] + variables).map(|level| kept.then_some(level)));
        self.hypotheses.extend(next[1]..next[1] + hypotheses);
        if kept {
            self.next = [next[0] + variables, next[1] + hypotheses];
        }
        let pruned = self.visit(body);
        self.variables.truncate(outside[0]);
        self.hypotheses.truncate(outside[1]);
        self.next = next;
        pruned
    }

    fn step(&self, step: &Step) -> Step {
        match step {
            Step::Natural(term) => Step::Natural(self.renamed(term)),
            Step::Square(term) => Step::Square(self.renamed(term)),
            Step::Multiple(term, line) => Step::Multiple(self.renamed(term), *line),
            _ => step.clone(),
        }
    }

    fn renamed(&self, expression: &Expression) -> Expression {
        let Ok(renamed) = expression.fold::<Expression, Infallible>(
            |part, _| match part.head() {
                _ if part.variable_range() == 0 || self.next[0] == self.variables.len() => Some(part.clone()),
                Head::Variable(level, sort) => Some(
                    self.variables[*level]
                        .map_or_else(|| sort.default_value(), |it| Expression::variable(it, sort.clone())),
                ),
                _ => None,
            },
            |part, parts, _| Ok(part.with_parts(parts)),
        );
        renamed
    }
}
