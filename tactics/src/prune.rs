//! Removes the lemmas, witnesses and case splits that a derivation does not need.
//!
//! This is more than tidiness: a hypothesis that is used may be tested when the proof runs.

use hae_kernel::{Derivation, Expression, Rule, Side, deep};
use hae_sequent::{Children, children, children_mut, replace_variables};
use hashbrown::HashMap;

/// For a derivation under so many variables and hypotheses.
pub(crate) fn prune(derivation: &Derivation, variables: usize, depth: usize) -> Derivation {
    let usage = Usage::of(derivation, depth);
    let (variables, hypotheses) = ((0..variables).map(Some).collect(), (0..depth).collect());
    Pruner { idle: usage.idle, next: [Vec::len(&variables), depth], variables, hypotheses }.visit(derivation)
}

/// Moves a derivation to a context of so many variables and hypotheses, in which its own have the given levels.
pub(crate) fn relocate(
    derivation: &Derivation,
    variables: &[usize],
    hypotheses: &[usize],
    next: [usize; 2],
) -> Derivation {
    let variables = variables.iter().copied().map(Some).collect();
    Pruner { idle: HashMap::new(), variables, hypotheses: hypotheses.to_vec(), next }.visit(derivation)
}

/// Whether the pruned derivation would use the last of its `depth` hypotheses.
pub(crate) fn uses_last_hypothesis(derivation: &Derivation, depth: usize) -> bool {
    used_hypotheses(derivation, depth)[depth - 1]
}

/// For each of its `depth` hypotheses, whether the pruned derivation would use it.
pub(crate) fn used_hypotheses(derivation: &Derivation, depth: usize) -> Vec<bool> {
    Usage::of(derivation, depth).used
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
            rule => children(rule).premises.iter().for_each(|it| _ = self.under(it.hypotheses.len(), it.derivation)),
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

/// Renumbers the levels around what it drops.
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
            (rule, _) => self.rebuild(rule.clone()).into(),
        })
    }

    fn rebuild(&mut self, mut rule: Rule) -> Rule {
        if let Rule::Hypothesis(level) = &mut rule {
            *level = self.hypotheses[*level];
        }
        let Children { expressions, premises } = children_mut(&mut rule);
        let is_renumbered = self.next[0] != self.variables.len();
        for expression in expressions.into_iter().filter(|_| is_renumbered) {
            *expression = replace_variables(expression, |level, sort| {
                self.variables[level].map_or_else(|| sort.default_value(), |it| Expression::variable(it, sort.clone()))
            });
        }
        for premise in premises {
            *premise.derivation =
                self.under([premise.variables.len(), premise.hypotheses.len()], true, premise.derivation);
        }
        rule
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
}
