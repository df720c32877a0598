//! Writes a derivation as a proof that elaborates to the same rules.

use hae_kernel::{Case, Expression, Head, Law, Name, Recursion, Rule, Side, Sort, Step, Theorem, deep};
use hae_package::{Generic, Group, as_tuple, hint, written_size};
use hae_sequent::{Sequent, states_conclusion};

use super::declarations::bracketed;
use super::{File, KERNEL_MODULE, LAWS, SourceError, Written};
use crate::Names;

/// Something between the commas of a call or a tuple.
enum Argument<'a> {
    Proof(Sequent),
    Expression(Expression),
    /// An expression whose sort nothing else determines.
    Sorted(&'a Expression),
    Refutation(&'a [Step]),
}

impl File {
    pub(super) fn proof(&mut self, step: &Sequent) -> Written {
        deep(|| self.scoped(|file| file.rule(step)))
    }

    fn rule(&mut self, step: &Sequent) -> Written {
        let premises = || (0..step.premises().len()).map(|at| step.premise(at)).collect::<Result<Vec<_>, _>>();
        let proofs = || premises().map(|premises| premises.into_iter().map(Argument::Proof));
        match step.rule() {
            Rule::Hypothesis(level) => self.put(&self.hypotheses[*level].clone()),
            Rule::Theorem(theorem, values) => self.citation(theorem, values),
            Rule::Stated(formula, _) => {
                self.put("(")?;
                self.proof(&step.premise(0)?)?;
                self.put(" : ")?;
                self.expression(formula)?;
                self.put(")")
            }
            Rule::AndElimination(side, _) => {
                self.major(&step.premise(0)?)?;
                self.put(side.choose((".1", ".2")))
            }
            Rule::ImpliesElimination(..) | Rule::ForallElimination(..) => self.application(step.clone()),
            Rule::Rewrite(motive, ..) => {
                let (equation, rest) = (Argument::Proof(step.premise(0)?), Argument::Proof(step.premise(1)?));
                self.call(&explicit("transport"), [equation, Argument::Expression(motive.clone()), rest])
            }
            Rule::ExcludedMiddle(choice) if *choice.head() == Head::Or => {
                self.call(&explicit("opposites"), [Argument::Expression(choice.clone())])
            }
            Rule::ExcludedMiddle(formula) => self.call("em", [Argument::Expression(formula.clone())]),
            Rule::Law(Law::Unfold, call, _) if call.iter().all(is_plain_call) => {
                self.put("unfold ")?;
                call.iter().try_for_each(|call| self.expression(call))
            }
            Rule::Law(Law::Symmetry, ..) if state_themselves(&premises()?) => self.call("symm", proofs()?),
            Rule::Law(Law::Transitivity, ..) if state_themselves(&premises()?) => self.call("trans", proofs()?),
            Rule::Law(law, arguments, _) => {
                let name = LAWS.iter().find(|(_, known)| known == law).map_or("?", |(name, _)| name);
                self.call(&explicit(name), arguments.iter().map(Argument::Sorted).chain(proofs()?))
            }
            Rule::Arithmetic(conclusion, _, refutations) => {
                let refutations = refutations.iter().map(|steps| Argument::Refutation(steps));
                let arguments =
                    [Argument::Expression(conclusion.clone())].into_iter().chain(proofs()?).chain(refutations);
                self.call(&explicit("arithmetic"), arguments)
            }
            Rule::Truth => self.put("trivial"),
            Rule::Reflexivity => self.put("refl"),
            Rule::Compute => self.put("compute"),
            Rule::Absurdity(_) => self.call("absurd", proofs()?),
            Rule::Have(..) | Rule::ExistsElimination(..) => self.block(step.clone()),
            Rule::AndIntroduction(..) | Rule::ExistsIntroduction(..) => self.call("", components(step.clone())?),
            Rule::OrIntroduction(side, _) => self.call(side.choose(("left", "right")), components(step.premise(0)?)?),
            Rule::OrElimination(major, (left, _), (right, _)) => match major.rule() {
                Rule::Law(Law::Decide, condition, _) => self.decision(step, left, &condition[0]),
                _ => self.cases(step, (left, right)),
            },
            Rule::ImpliesIntroduction(..) | Rule::ForallIntroduction(..) => self.function(step.clone()),
            Rule::Match(subject, cases) => {
                let is_atom = matches!(subject.head(), Head::Variable(..) | Head::Call(_) | Head::Parameter(_));
                self.put(if is_atom { "match " } else { "match (" })?;
                self.sorted(subject)?;
                // A bare tuple would be read as several subjects.
                if as_tuple(subject).is_some() {
                    self.put(&format!(" : {}", self.printer().sort(subject.sort())))?;
                }
                let wanted = cases.iter().flat_map(|case| &case.hypotheses).next();
                let equation = self.bind_hypothesis(wanted.map_or("", |name| name));
                self.put(&format!("{} as {equation} ", if is_atom { "" } else { ")" }))?;
                self.arms(step, subject.sort(), cases)
            }
            Rule::Induction(cases) => {
                self.put("induction ")?;
                self.arms(step, step.conclusion().head().binder().map_or(&Sort::Nat, |binder| &binder.sort), cases)
            }
            Rule::CompleteInduction(variable, hypothesis, _) => {
                let (variable, hypothesis) = (self.bind_variable(variable), self.bind_hypothesis(hypothesis));
                self.put(&format!("strong_induction {variable}, {hypothesis} => "))?;
                self.proof(&step.premise(0)?)
            }
        }
    }

    pub(super) fn citation(&mut self, theorem: &Theorem, values: &[Expression]) -> Written {
        self.put(&self.vocabulary.name(theorem.template().identity()))?;
        let (mut labels, mut separator) = (self.labels[theorem.template()].clone().into_iter(), "[");
        // A sort or a parameter that is left out could be inferred as something else, so each is given.
        for (sort, label) in theorem.sort_arguments().iter().zip(labels.by_ref()) {
            let Some(label) = label else { continue };
            self.put(&format!("{separator}{label} := {}", self.printer().sort(sort)))?;
            separator = ", ";
        }
        for (value, label) in values.iter().zip(labels) {
            let Some(label) = label else { continue };
            self.put(&format!("{separator}{label} := "))?;
            separator = ", ";
            match value.under_lambdas().head() {
                Head::Parameter(passed) if passed.as_value() == *value => {
                    self.put(&self.vocabulary.parameter(passed))?
                }
                _ => self.expression(value)?,
            }
        }
        self.put(if separator == "[" { "" } else { "]" })
    }

    /// A proof to which a projection or arguments are attached.
    fn major(&mut self, step: &Sequent) -> Written {
        match step.rule() {
            Rule::Law(Law::Unfold, call, _) if call.iter().all(is_plain_call) => {
                self.call("", [Argument::Proof(step.clone())])
            }
            _ => self.proof(step),
        }
    }

    fn application(&mut self, mut step: Sequent) -> Written {
        let mut arguments = Vec::new();
        loop {
            arguments.push(match step.rule() {
                Rule::ImpliesElimination(..) => Argument::Proof(step.premise(1)?),
                Rule::ForallElimination(_, term) => Argument::Expression(term.clone()),
                _ => break,
            });
            step = step.premise(0)?;
        }
        self.major(&step)?;
        self.call("", arguments.into_iter().rev())
    }

    fn function(&mut self, mut step: Sequent) -> Written {
        let mut separator = "fun ";
        loop {
            let name = match step.rule() {
                Rule::ImpliesIntroduction(name, _) => self.bind_hypothesis(name),
                Rule::ForallIntroduction(name, _) => self.bind_variable(name),
                _ => break,
            };
            self.put(&format!("{separator}{name}"))?;
            (separator, step) = (", ", step.premise(0)?);
        }
        self.put(" => ")?;
        self.proof(&step)
    }

    fn block(&mut self, mut step: Sequent) -> Written {
        self.open_brace()?;
        while let Rule::Have(hypothesis, ..) | Rule::ExistsElimination(_, _, hypothesis, _) = step.rule() {
            self.new_line()?;
            // The names are chosen now, but enter the two stacks only after the lemma.
            let variable = match step.rule() {
                Rule::ExistsElimination(_, variable, ..) => Some(self.bind(variable, "x")),
                _ => None,
            };
            let hypothesis = self.bind(hypothesis, "h");
            self.put(&match &variable {
                Some(variable) => format!("have ({variable}, {hypothesis})"),
                None => format!("have {hypothesis}"),
            })?;
            let mut lemma = step.premise(0)?;
            if let Rule::Stated(formula, _) = lemma.rule() {
                self.put(" : ")?;
                self.expression(formula)?;
                lemma = lemma.premise(0)?;
            }
            self.put(" := ")?;
            self.proof(&lemma)?;
            self.put(";")?;
            self.variables.extend(variable);
            self.hypotheses.push(hypothesis);
            step = step.premise(1)?;
        }
        self.new_line()?;
        self.proof(&step)?;
        self.close_brace()
    }

    fn decision(&mut self, step: &Sequent, hypothesis: &Name, condition: &Expression) -> Written {
        let hypothesis = self.bind_hypothesis(hypothesis);
        self.put(&format!("if {hypothesis} : "))?;
        self.expression(condition)?;
        self.indentation += 1;
        for (word, position) in [("then ", 1), ("else ", 2)] {
            self.new_line()?;
            self.put(word)?;
            self.proof(&step.premise(position)?)?;
        }
        self.indentation -= 1;
        Ok(())
    }

    fn cases(&mut self, step: &Sequent, hypotheses: (&str, &str)) -> Written {
        self.put("cases ")?;
        self.proof(&step.premise(0)?)?;
        self.put(" ")?;
        self.open_brace()?;
        for side in [Side::Left, Side::Right] {
            self.scoped(|file| {
                let hypothesis = file.bind_hypothesis(side.choose(hypotheses));
                let label = format!("{}({hypothesis})", side.choose(("left", "right")));
                file.arm(&label, &step.premise(side.choose((1, 2)))?)
            })?;
        }
        self.close_brace()
    }

    /// The arms of a `match` or an `induction`.
    fn arms(&mut self, step: &Sequent, sort: &Sort, cases: &[Case]) -> Written {
        self.open_brace()?;
        for (index, case) in cases.iter().enumerate() {
            self.scoped(|file| {
                let constructor = file.printer().constructor(sort, index);
                let fields: Vec<_> = case.fields.iter().map(|field| file.bind_variable(field).to_string()).collect();
                let mut label = format!("{constructor}{}", bracketed(&fields));
                if matches!(step.rule(), Rule::Induction(_)) {
                    label.extend(case.hypotheses.iter().map(|name| format!(", {}", file.bind_hypothesis(name))));
                }
                file.arm(&label, &step.premise(index)?)
            })?;
        }
        self.close_brace()
    }

    fn arm(&mut self, label: &str, body: &Sequent) -> Written {
        self.new_line()?;
        self.put(&format!("{label} => "))?;
        self.proof(body)?;
        self.put(",")
    }

    fn open_brace(&mut self) -> Written {
        self.indentation += 1;
        self.put("{")
    }

    fn close_brace(&mut self) -> Written {
        self.indentation -= 1;
        self.new_line()?;
        self.put("}")
    }

    fn call<'a>(&mut self, callee: &str, arguments: impl IntoIterator<Item = Argument<'a>>) -> Written {
        self.put(callee)?;
        for (position, argument) in arguments.into_iter().enumerate() {
            self.put(if position == 0 { "(" } else { ", " })?;
            match argument {
                Argument::Proof(step) => self.proof(&step)?,
                Argument::Expression(expression) => self.expression(&expression)?,
                Argument::Sorted(expression) => self.sorted(expression)?,
                Argument::Refutation(steps) => self.refutation(steps)?,
            }
        }
        self.put(")")
    }

    fn refutation(&mut self, steps: &[Step]) -> Written {
        self.put(&explicit("refutation"))?;
        for (line, step) in steps.iter().enumerate() {
            self.put(if line == 0 { "(" } else { ", " })?;
            let text = self.line(step)?;
            self.put(&text)?;
        }
        self.put(if steps.is_empty() { "" } else { ")" })
    }

    fn line(&self, step: &Step) -> Result<String, SourceError> {
        let print = |term: &Expression| self.admit(written_size(term)).map(|()| self.printer().print_sorted(term));
        Ok(match step {
            Step::Premise(position) => format!("premise({position})"),
            Step::Denial => "denial".to_owned(),
            Step::Natural(term) => format!("natural({})", print(term)?),
            Step::Square(term) => format!("square({})", print(term)?),
            Step::Product(left, right) => format!("product(line({left}), line({right}))"),
            Step::Multiple(term, line) => format!("multiple({}, line({line}))", print(term)?),
            Step::Sum(multiples) => {
                let multiples = multiples.iter().map(|(factor, line)| match factor.is_one() {
                    true => format!("line({line})"),
                    false => format!("{factor} * line({line})"),
                });
                format!("sum{}", bracketed(&multiples.collect::<Vec<_>>()))
            }
            Step::Cut(line, divisor) => format!("cut(line({line}), {divisor})"),
        })
    }
}

/// Whether `unfold` can take the call as it is printed, and then gives the kernel's own law.
fn is_plain_call(call: &Expression) -> bool {
    let Head::Call(definition) = call.head() else { return false };
    let keeps_guards = match definition.recursion() {
        Recursion::Guarded(measure) => measure.sort().is_number() && hint(definition).is_none(),
        _ => true,
    };
    keeps_guards && !definition.is_generic() && Group::of(definition).is_none()
}

fn explicit(name: &str) -> String {
    format!("{KERNEL_MODULE}::{name}")
}

/// Whether each premise states the very formula that the rule needs, so that the rule's arguments can be read off.
fn state_themselves(premises: &[Sequent]) -> bool {
    premises.iter().all(|premise| {
        states_conclusion(premise.rule()) && premise.conversion().is_none_or(|(stated, needed)| stated == needed)
    })
}

/// The parts of a tuple, nested to the right. Any other proof is its own only part.
fn components(mut step: Sequent) -> Result<Vec<Argument<'static>>, SourceError> {
    let mut components = Vec::new();
    loop {
        let (first, rest) = match step.rule() {
            Rule::AndIntroduction(..) => (Argument::Proof(step.premise(0)?), step.premise(1)?),
            Rule::ExistsIntroduction(witness, _) => (Argument::Expression(witness.clone()), step.premise(0)?),
            _ => break,
        };
        components.push(first);
        step = rest;
    }
    components.push(Argument::Proof(step));
    Ok(components)
}
