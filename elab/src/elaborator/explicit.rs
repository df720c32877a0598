//! The kernel's rules that have no other exact spelling, as calls: `kernel::subtraction(t, u)`. Emitted derivations
//! use them, so that checking one again needs no search.

use std::slice;

use hae_kernel::{Binder, Derivation, Error, Expression, Formula, Head, Integer, Law, Rule, Sort, Step, Theorem};
use hae_notation::{KERNEL_MODULE, LAWS};
use hae_syntax::Span;
use hae_syntax::tree::{self, ExpressionKind as Kind, Operator, Path};

use super::application::Expected;
use super::{Elaborator, Node, Proved, sides, step};
use crate::diagnostic::{Fallible, counted, mistake};

const LINES: &str = "a line is `premise(i)`, `denial`, `natural(t)`, `square(t)`, `product(line(i), line(j))`, \
                     `multiple(t, line(i))`, `sum(k * line(i), …)` or `cut(line(i), k)`";

impl<'a> Elaborator<'a> {
    /// The name in `kernel::name`, unless an imported file of that stem declares it.
    #[inline]
    pub(super) fn explicit_rule(&mut self, callee: Node<'a>) -> Option<tree::Name<'a>> {
        let Kind::Qualified(Path { module: Some(stem), name }) = callee.kind else { return None };
        let is_rule =
            stem.text == KERNEL_MODULE && !matches!(self.find(Some(stem.text), name.text, callee.span), Ok(Some(_)));
        is_rule.then_some(*name)
    }

    pub(super) fn explicit(&mut self, span: Span, name: tree::Name<'a>, arguments: &'a [Node<'a>]) -> Fallible<Proved> {
        match (name.text, arguments) {
            ("transport", [equation, motive, premise]) => self.transport(span, equation, motive, premise),
            ("transport", _) => {
                Err(mistake("argument-count", span, "`transport` takes an equation, a motive and a proof"))
            }
            ("opposites", [choice]) => self.opposites(span, choice),
            ("opposites", _) => Err(mistake("argument-count", span, "`opposites` takes one disjunction")),
            ("arithmetic", [conclusion, rest @ ..]) => self.arithmetic(span, conclusion, rest),
            _ if let Some((_, law)) = LAWS.iter().find(|(known, _)| *known == name.text) => {
                self.law(span, *law, arguments)
            }
            _ => {
                let laws: Vec<&str> = LAWS.iter().map(|(name, _)| *name).collect();
                Err(mistake("unknown-name", name.span, format!("the kernel has no rule `{}`", name.text))
                    .help(format!("there are transport, arithmetic, opposites, {}", laws.join(", "))))
            }
        }
    }

    fn law(&mut self, span: Span, law: Law, nodes: &'a [Node<'a>]) -> Fallible<Proved> {
        let (terms, proofs) = nodes.split_at(law.arity().min(nodes.len()));
        let of_one_sort = matches!(law, Law::Symmetry | Law::Transitivity | Law::Totality | Law::Division);
        let arguments = match law {
            Law::Clamping => terms.iter().map(|term| self.expression_of(term, &Sort::Int)).collect::<Fallible<_>>()?,
            // A formula stands for its truth value, which is a conditional.
            Law::Conditional => terms.iter().map(|term| self.term(term)).collect::<Fallible<_>>()?,
            _ if of_one_sort && let Some(alike) = self.alike(terms, None)? => alike.into_vec(),
            _ => terms.iter().map(|term| self.expression(term)).collect::<Fallible<Vec<_>>>()?,
        };
        let instance = law.instance(&arguments, &mut self.budget);
        let (needed, conclusion) = self.blame(span, instance)?;
        if needed.len() != proofs.len() {
            let (terms, proofs) = (counted(law.arity(), "argument"), counted(needed.len(), "proof"));
            return Err(mistake("argument-count", span, format!("this law takes {terms}, and then {proofs}")));
        }
        self.try_alone(span, &needed, &conclusion, |premises| Rule::Law(law, arguments.clone(), premises))?;
        let premises = proofs.iter().zip(needed).map(|(proof, formula)| self.check(proof, formula.into()));
        let premises = premises.collect::<Fallible<_>>()?;
        Ok(Proved { derivation: step(Rule::Law(law, arguments, premises), span), formula: conclusion.into() })
    }

    fn transport(&mut self, span: Span, equation: Node<'a>, motive: Node<'a>, premise: Node<'a>) -> Fallible<Proved> {
        let fact = self.state(equation, Expected::Nothing)?;
        let formula = self.expose(fact.formula)?;
        if *formula.head() != Head::Equal {
            return Err(self.wrong_fact(equation.span, "`transport` needs an equation", &formula));
        }
        let (from, to) = sides(&formula);
        let (from, to) = (from.force(), to.force());
        let motive = self.abstraction(motive, slice::from_ref(from.sort()), Some(&Sort::Prop))?;
        let (premise, formula) = (self.check(premise, motive.apply(&[from]).into())?, motive.apply(&[to]));
        Ok(Proved { derivation: step(Rule::Rewrite(motive, fact.derivation, premise), span), formula: formula.into() })
    }

    fn arithmetic(&mut self, span: Span, conclusion: Node<'a>, rest: &'a [Node<'a>]) -> Fallible<Proved> {
        let conclusion = self.formula(conclusion)?;
        let (mut premises, mut formulas, mut refutations) = (Vec::new(), Vec::new(), Vec::new());
        for node in rest {
            match node.kind {
                Kind::Call(callee, lines)
                    if self.explicit_rule(callee).is_some_and(|name| name.text == "refutation") =>
                {
                    refutations.push(lines.iter().map(|line| self.line(line)).collect::<Fallible<Vec<_>>>()?);
                }
                _ => {
                    let fact = self.state(node, Expected::Nothing)?;
                    premises.push(fact.derivation);
                    formulas.extend((!self.hasty).then(|| fact.formula.force()));
                }
            }
        }
        self.try_alone(span, &formulas, &conclusion, |it| {
            Rule::Arithmetic(conclusion.clone(), it, refutations.clone())
        })?;
        let derivation = step(Rule::Arithmetic(conclusion.clone(), premises, refutations), span);
        Ok(Proved { derivation, formula: conclusion.into() })
    }

    fn line(&mut self, node: Node<'a>) -> Fallible<Step> {
        let step = match word(node) {
            ("premise", [position]) => index(position).map(Step::Premise),
            ("denial", []) => Some(Step::Denial),
            ("natural", [term]) => Some(Step::Natural(self.expression_of(term, &Sort::Nat)?)),
            ("square", [term]) => Some(Step::Square(self.term(term)?)),
            ("product", [left, right]) => {
                earlier(left).zip(earlier(right)).map(|(left, right)| Step::Product(left, right))
            }
            ("multiple", [term, line]) if let Some(line) = earlier(line) => {
                Some(Step::Multiple(self.term(term)?, line))
            }
            ("cut", [line, divisor]) => earlier(line).zip(self.integer(divisor)?).map(|(line, by)| Step::Cut(line, by)),
            ("sum", multiples) => {
                let multiples = multiples.iter().map(|multiple| match multiple.kind {
                    Kind::Binary(Operator::Multiply, factor, line) => Ok(self.integer(factor)?.zip(earlier(line))),
                    _ => Ok(earlier(multiple).map(|line| (Integer::ONE, line))),
                });
                multiples.collect::<Fallible<Option<_>>>()?.map(Step::Sum)
            }
            _ => None,
        };
        let message = || format!("{} is not a line of a refutation", self.quote(node.span));
        step.ok_or_else(|| mistake("wrong-kind", node.span, message()).help(LINES))
    }

    fn integer(&mut self, node: Node<'a>) -> Fallible<Option<Integer>> {
        let term = self.expression_of(node, &Sort::Int)?;
        Ok(if let Head::Numeral(value, _) = term.head() { Some(value.clone()) } else { None })
    }

    /// Has the kernel check this one inference from its premises' formulas, so that a fault is reported at its place.
    fn try_alone(
        &mut self,
        span: Span,
        premises: &[Formula],
        conclusion: &Formula,
        rule: impl FnOnce(Vec<Derivation>) -> Rule,
    ) -> Fallible<()> {
        if self.hasty {
            return Ok(());
        }
        let inference = rule((0..premises.len()).map(|level| Rule::Hypothesis(level).into()).collect());
        let (formula, proof) = premises.iter().rfold((conclusion.clone(), inference), |(formula, proof), premise| {
            (Expression::implies(premise.clone(), formula), Rule::ImpliesIntroduction("_".into(), proof.into()))
        });
        let opened = Rule::Have("_".into(), Rule::Stated(formula, proof.into()).into(), Rule::Truth.into());
        let close = |(formula, proof): (Formula, Rule), variable: &Binder| {
            (Expression::forall(variable.clone(), formula), Rule::ForallIntroduction("_".into(), proof.into()))
        };
        let (statement, proof) = self.variables.iter().rfold((Expression::truth(true), opened), close);
        let verdict = Theorem::check("step", &self.parameters, statement, proof.into(), self.budget.limits());
        self.blame(span, verdict).map(drop)
    }

    fn blame<T>(&mut self, span: Span, verdict: Result<T, Error>) -> Fallible<T> {
        verdict.map_err(|error| match &error {
            Error::Limit(_) => error.into(),
            Error::NotDecidable(formula) => self.undecidable(span, "the argument", formula),
            Error::WrongShape { needed, found } => {
                mistake("wrong-kind", span, format!("the rule needs {needed}, and not {}", self.inline(found)))
            }
            Error::WrongSort { found, .. } | Error::Malformed(found) => mistake(
                "wrong-sort",
                span,
                format!("the rule does not apply at these sorts: see {}", self.inline(found)),
            ),
            Error::WrongCount { .. } => mistake("argument-count", span, error.to_string()),
            _ => mistake("mismatch", span, error.to_string()),
        })
    }
}

/// `word` or `word(arguments)`. The words of a refutation are not looked up in any scope.
fn word<'a>(node: Node<'a>) -> (&'a str, &'a [Node<'a>]) {
    match node.kind {
        Kind::Name(word) => (word, &[]),
        Kind::Call(&tree::Expression { kind: Kind::Name(word), .. }, arguments) => (word, arguments),
        _ => ("", &[]),
    }
}

/// `line(position)`
fn earlier(node: Node) -> Option<usize> {
    if let ("line", [position]) = word(node) { index(position) } else { None }
}

fn index(node: Node) -> Option<usize> {
    if let Kind::Numeral(digits) = node.kind { digits.parse().ok() } else { None }
}
