//! The realizers that decorate a derivation. Each is named, and is written in terms of those of its premises.

use hae_extract::{Binder, Constant, Node, Program, Term, TypeNode, Variable};
use hae_kernel::deep;

use super::math::Math;
use super::scope::Scope;

pub(super) struct Realizers<'a> {
    program: &'a Program,
    /// The realizers that have been mentioned and not yet defined, with their numbers. The next step's is last, since
    /// steps are drawn from the root up and from left to right.
    waiting: Vec<(Term, usize)>,
    count: usize,
}

impl<'a> Realizers<'a> {
    /// For the derivation whose decoration is `whole`.
    pub fn new(program: &'a Program, whole: Term) -> Self {
        Realizers { program, waiting: vec![(whole, 0)], count: 0 }
    }

    /// The name and the definition of the realizer of the next step, which has so many premises.
    pub fn define(&mut self, premises: usize, scope: &mut Scope) -> Option<(Math, Math)> {
        let (term, number) = self.waiting.pop()?;
        let mut found = Vec::new();
        self.find_premises(term, &mut found);
        let premises: Vec<(Term, usize)> = found.into_iter().take(premises).zip(self.count + 1..).collect();
        self.count += premises.len();
        self.waiting.extend(premises.iter().rev());

        let mut writer = Writer { program: self.program, scope, premises, auxiliaries: Vec::new(), math: name(number) };
        writer.math.put(r"\;\equiv\;", 19.0);
        writer.form(term);
        Some((name(number), writer.math))
    }

    /// Finds the decorations inside a decoration, in the order of the rule's premises: first the computations that
    /// `star` or `raise` runs, and then those that wait in its function.
    fn find_premises(&self, term: Term, found: &mut Vec<Term>) {
        let parts: Vec<Term> = match self.program.node(term) {
            Node::Apply(head, arguments) if self.is_decoration(term) => {
                arguments.iter().skip(1).chain(arguments.first()).chain([head]).copied().collect()
            }
            Node::Apply(head, arguments) => [head].into_iter().chain(arguments).copied().collect(),
            Node::Lambda(_, body) => vec![*body],
            Node::Match(_, arms) => arms.iter().map(|arm| arm.body).collect(),
            _ => Vec::new(),
        };
        for part in parts {
            if self.is_decoration(part) { found.push(part) } else { deep(|| self.find_premises(part, found)) }
        }
    }

    fn is_decoration(&self, term: Term) -> bool {
        let is_computation = matches!(self.program.type_node(self.program.type_of(term)), TypeNode::Computation(_));
        let head = if let Node::Apply(head, _) = self.program.node(term) { *head } else { term };
        is_computation
            && matches!(
                self.program.node(head),
                Node::Constant(Constant::Star(_) | Constant::Raise(_) | Constant::Theorem(_)) | Node::Match(..)
            )
    }
}

fn name(number: usize) -> Math {
    let mut math = Math::default();
    math.put(&format!(r"\mathbf{{r}}_{{{number}}}"), 14.0);
    math
}

struct Writer<'a, 'names> {
    program: &'a Program,
    scope: &'a mut Scope<'names>,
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
            Node::Logic(expression) => _ = self.math.append(&self.scope.math(expression)),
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
                self.math.in_font("mathsf", word).put("[", 2.8).append(&self.scope.math(formula)).put("]", 2.8);
            }
        }
    }

    /// Binders are named as the lines above will name them, since both ask the same scope.
    fn abstraction(&mut self, binders: &[Binder], body: Term) {
        let (heights, auxiliaries) = (self.scope.heights(), self.auxiliaries.len());
        for binder in binders {
            let name = match binder.variable {
                Variable::Individual(_) => self.scope.variables.push(&binder.name),
                Variable::Hypothesis(_) => self.scope.assumptions.push(&binder.name),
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
        self.scope.truncate(heights);
        self.auxiliaries.truncate(auxiliaries);
    }

    fn variable(&self, variable: Variable) -> Math {
        match variable {
            Variable::Individual(level) => self.scope.variables.get(level as usize),
            Variable::Hypothesis(level) => self.scope.assumptions.get(level as usize),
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
