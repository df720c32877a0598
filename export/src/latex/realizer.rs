//! The realizers that decorate a derivation. Each is named, and is written in terms of those of its premises.

use hae_extract::{Binder, Constant, Decorated, Node, Program, Term, Variable};
use hae_kernel::deep;

use super::labels::Labels;
use super::math::Math;

pub(super) struct Realizers<'a> {
    program: &'a Program,
    /// The steps whose realizers have been mentioned and not yet defined, with their numbers. The next to be drawn is
    /// last, since steps are drawn from the root up and from left to right.
    waiting: Vec<(Decorated<'a>, usize)>,
    count: usize,
}

impl<'a> Realizers<'a> {
    pub fn new(program: &'a Program, last_step: Decorated<'a>) -> Self {
        Realizers { program, waiting: vec![(last_step, 0)], count: 0 }
    }

    /// The name and the definition of the realizer of the next step, above so many ascriptions, which add nothing.
    pub fn define(&mut self, ascriptions: usize, premises: usize, labels: &mut Labels) -> Option<(Math, Math)> {
        let (step, number) = self.waiting.pop()?;
        let step = (0..ascriptions).try_fold(step, |step, _| step.premise(0))?;
        let above: Vec<_> = (0..premises).filter_map(|at| step.premise(at)).zip(self.count + 1..).collect();
        self.count += above.len();
        self.waiting.extend(above.iter().rev());

        let premises = above.iter().map(|(premise, number)| (premise.term(), *number)).collect();
        let mut writer =
            Writer { program: self.program, labels, premises, auxiliaries: Vec::new(), math: name(number) };
        writer.math.put(r"\;\equiv\;", 19.0);
        writer.form(step.term());
        Some((name(number), writer.math))
    }
}

fn name(number: usize) -> Math {
    let mut math = Math::default();
    math.put(&format!(r"\mathbf{{r}}_{{{number}}}"), 14.0);
    math
}

struct Writer<'a, 'names> {
    program: &'a Program,
    labels: &'a mut Labels<'names>,
    /// The realizers of the premises that are still to be mentioned, with their numbers.
    premises: Vec<(Term, usize)>,
    /// The variables that the decoration has introduced, innermost last.
    auxiliaries: Vec<(Variable, Math)>,
    math: Math,
}

impl Writer<'_, '_> {
    /// Writes a part of the definition, in brackets if it is an `operand` and compound.
    fn term(&mut self, term: Term, is_operand: bool) {
        if let Some(position) = self.premises.iter().position(|(premise, _)| *premise == term) {
            self.math.append(&name(self.premises.remove(position).1));
            return;
        }
        let is_compound = match self.program.node(term) {
            Node::Variable(_) | Node::Constant(_) | Node::Canonical(_) | Node::Refutation(_) => false,
            Node::Logic(expression) => !expression.parts().is_empty(),
            _ => true,
        };
        if is_operand && is_compound {
            self.math.put("(", 3.9);
            deep(|| self.form(term));
            self.math.put(")", 3.9);
        } else {
            deep(|| self.form(term));
        }
    }

    fn form(&mut self, term: Term) {
        match self.program.node(term) {
            Node::Variable(variable) => _ = self.math.append(&self.variable(*variable)),
            Node::Lambda(binder, body) => self.abstraction(std::slice::from_ref(binder), *body),
            Node::Apply(function, arguments) => {
                self.term(*function, true);
                for argument in arguments {
                    self.math.put(r"\;", 2.8);
                    self.term(*argument, true);
                }
            }
            Node::Constant(constant) => self.constant(constant),
            Node::Logic(expression) => _ = self.math.append(&self.labels.math(expression)),
            Node::If(test, yes, no) => {
                for (word, part) in [("if", test), ("then", yes), ("else", no)] {
                    self.math.put(&format!(r"\;\mathsf{{{word}}}\;"), 20.0);
                    self.term(*part, false);
                }
            }
            Node::Match(subject, arms) => {
                self.math.put(r"\mathsf{match}\;", 28.0);
                self.term(*subject, true);
                for arm in arms {
                    self.math.put(r"\;(", 6.7);
                    self.abstraction(&arm.fields, arm.body);
                    self.math.put(")", 3.9);
                }
            }
            node @ (Node::Canonical(formula) | Node::Refutation(formula)) => {
                let word = if matches!(node, Node::Canonical(_)) { "canonical" } else { "refutation" };
                self.math.in_font("mathsf", word).put("[", 2.8).append(&self.labels.math(formula)).put("]", 2.8);
            }
        }
    }

    /// Binders are named as the lines above will name them, since both ask the same labels.
    fn abstraction(&mut self, binders: &[Binder], body: Term) {
        let (heights, auxiliaries) = (self.labels.heights(), self.auxiliaries.len());
        for binder in binders {
            let name = match binder.variable {
                Variable::Individual(_) => self.labels.variables.push(&binder.name),
                Variable::Hypothesis(_) => self.labels.assumptions.push(&binder.name),
                Variable::Auxiliary(_) => {
                    let (mut name, number) = (Math::default(), self.auxiliaries.len() + 1);
                    name.name(&if binder.name == "_" { "_".to_owned() } else { format!("{}{number}", binder.name) });
                    self.auxiliaries.push((binder.variable, name.clone()));
                    name
                }
            };
            self.math.put(r"\lambda", 5.9).append(&name).put(r".\;", 5.6);
        }
        self.term(body, false);
        self.labels.truncate(heights);
        self.auxiliaries.truncate(auxiliaries);
    }

    fn variable(&self, variable: Variable) -> Math {
        match variable {
            Variable::Individual(level) => self.labels.variables.get(level as usize),
            Variable::Hypothesis(level) => self.labels.assumptions.get(level as usize),
            Variable::Auxiliary(_) => {
                let binding = self.auxiliaries.iter().rfind(|(bound, _)| *bound == variable);
                binding.map(|(_, name)| name.clone()).unwrap_or_default()
            }
        }
    }

    fn constant(&mut self, constant: &Constant) {
        let (math, font) = (&mut self.math, "mathsf");
        match constant {
            Constant::Trivial => math.put(r"{\ast}", 5.0),
            Constant::Star(arity) => math.put(&format!(r"\mathsf{{star}}_{{{arity}}}"), 22.0),
            Constant::Raise(arity) => math.put(&format!(r"\mathsf{{raise}}_{{{arity}}}"), 25.0),
            Constant::Theorem(instance) => math.in_font(font, &self.program.instance(*instance).name),
            Constant::First => math.in_font(font, "prl"),
            Constant::Second => math.in_font(font, "prr"),
            Constant::Left => math.in_font(font, "inl"),
            Constant::Right => math.in_font(font, "inr"),
            Constant::Recursor => math.in_font(font, "crec"),
            // The others go by the names of their variants, without the claim or the sort that they carry.
            other => math.in_font(font, &format!("{other:?}").split('(').next().unwrap_or_default().to_lowercase()),
        };
    }
}
