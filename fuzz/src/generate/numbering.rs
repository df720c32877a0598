//! Between the generator's numbered variables and the kernel's indices and levels.

use hae_kernel::{Binder, Derivation, Expression, Head, Name, Rule, Term};
use hae_sequent::{Children, abstracted, children_mut, replace_variables};

/// Names mean nothing to the kernel. These clash with each other, with declarations and with words of the language.
const NAMES: [&str; 11] = ["x", "y", "n", "h", "x", "f", "x'", "_", "S", "left", "fun"];

/// The name by which a rule binds the variable or hypothesis of this number, until [`to_levels`].
pub fn label(number: usize) -> Name {
    number.to_string().into()
}

pub fn label_of(variable: &Term) -> Name {
    label(number_of(variable))
}

pub fn binder_of(variable: &Term) -> Binder {
    Binder::new(NAMES[number_of(variable) % NAMES.len()], variable.sort().clone())
}

fn number_of(variable: &Term) -> usize {
    variable.variable_range().saturating_sub(1)
}

/// `forall`, `exists` or `fun` over the occurrences of a term.
pub fn bind(head: fn(Binder) -> Head, term: &Term, body: &Expression) -> Expression {
    Expression::new(head(binder_of(term)), [abstracted(body, std::slice::from_ref(term))])
}

pub fn substitute(expression: &Expression, variable: &Term, value: &Term) -> Expression {
    replace_variables(expression, |number, _| (number == number_of(variable)).then(|| value.clone()))
}

pub fn to_levels(derivation: &Derivation) -> Derivation {
    Numbered::default().resolve(derivation)
}

/// The numbers in scope, by level.
#[derive(Default)]
struct Numbered {
    variables: Vec<usize>,
    hypotheses: Vec<usize>,
}

impl Numbered {
    fn resolve(&mut self, derivation: &Derivation) -> Derivation {
        let level = |stack: &[usize], number: usize| {
            stack.iter().rposition(|&bound| bound == number).expect("the generator uses only what is in scope")
        };
        let mut rule = derivation.rule().clone();
        if let Rule::Hypothesis(number) = &mut rule {
            *number = level(&self.hypotheses, *number);
        }
        let Children { expressions, premises } = children_mut(&mut rule);
        for expression in expressions {
            *expression = replace_variables(expression, |number, sort| {
                Expression::variable(level(&self.variables, number), sort.clone())
            });
        }
        for premise in premises {
            let heights = (self.variables.len(), self.hypotheses.len());
            self.variables.extend(premise.variables.iter_mut().map(rename));
            self.hypotheses.extend(premise.hypotheses.iter_mut().map(rename));
            *premise.derivation = self.resolve(premise.derivation);
            self.variables.truncate(heights.0);
            self.hypotheses.truncate(heights.1);
        }
        rule.into()
    }
}

/// Replaces a label by a name, and returns its number.
fn rename(name: &mut Name) -> usize {
    let number: usize = name.parse().expect("every binder has a label");
    *name = Name::new_static(NAMES[number % NAMES.len()]);
    number
}
