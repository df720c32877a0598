//! Ordinary and strong induction, with their shorthands.

use std::convert::Infallible;

use hae_kernel::{Binder, Definition, Delayed, Derivation, Expression, Formula, Head, Name, Rule, Sort, Term};
use hae_sequent::abstracted;
use hae_syntax::Span;
use hae_syntax::tree::{self, Arm, ExpressionKind as Kind, Path, StrongInduction};

use super::arms::{is_one_level, wrong_field_count};
use super::names::Named;
use super::pattern::hypothesis_name;
use super::{Elaborator, Local, Node, Pending, Proved, open, sides, step};
use crate::diagnostic::{Failure, Fallible, Mistake, mistake};

/// What an induction on a variable in scope takes back into its goal.
struct Reverted<'a> {
    /// The subject, and then those that are generalised.
    variables: Vec<(&'a str, Term)>,
    /// The levels of the hypotheses that mention any, in order.
    hypotheses: Vec<usize>,
}

impl<'a> Elaborator<'a> {
    /// `induction { … }`
    pub(super) fn induction(&mut self, span: Span, arms: &'a [Arm<'a>], goal: Delayed) -> Fallible<Derivation> {
        let (keyword, goal) = (first_word(span, "induction"), self.expose(goal)?);
        let Head::Forall(binder) = goal.head() else {
            return Err(self
                .wrong_goal(keyword, "`induction { … }` proves a `forall`", &goal)
                .help("for a variable that is already in scope, write `induction x { … }`"));
        };
        let names_rule = arms.first().is_some_and(|arm| match arm.pattern {
            tree::Pattern::Name(name) | tree::Pattern::Constructor(&Path { name, .. }, ..) => {
                matches!(self.scope.find(None, name.text, name.span), Ok(Some(it)) if it.is_rule())
            }
            _ => false,
        });
        let help = "for an induction by rules, introduce the fact first, as in `fun x, h => induction h { … }`";
        self.induction_cases(span, keyword, arms, &goal, &Expression::bound(0, binder.sort.clone()), None).map_err(
            |failure| if names_rule && failure.code() == Some("bad-pattern") { failure.help(help) } else { failure },
        )
    }

    /// `induction x generalizing y { … }` proves `forall x, y. H₁ -> … -> goal`, and applies that to `x`, `y` and the
    /// hypotheses on them.
    pub(super) fn induction_on(
        &mut self,
        span: Span,
        subject: Node<'a>,
        generalized: &[tree::Name<'a>],
        arms: &'a [Arm<'a>],
        goal: Delayed,
    ) -> Fallible<Derivation> {
        let name = match (subject.kind, generalized) {
            _ if self.is_fact(subject) => return self.rule_induction(span, subject, generalized, arms, goal),
            (Kind::Name(text), _) => tree::Name { text, span: subject.span },
            (Kind::Call(..), []) => return self.function_induction(span, subject, arms, goal),
            (Kind::Call(..), [first, ..]) => {
                return Err(mistake(
                    "wrong-kind",
                    first.span,
                    "an induction along a function generalises its arguments alone",
                )
                .help("leave the other variables quantified in the goal, and introduce them in each case"));
            }
            _ => {
                return Err(mistake(
                    "wrong-kind",
                    subject.span,
                    "`induction` takes a variable, an inductive fact, or a call of a function",
                ));
            }
        };
        let mut reverted = Reverted { variables: Vec::new(), hypotheses: Vec::new() };
        for name in [&name].into_iter().chain(generalized) {
            let variable = match self.resolve(&Path { module: None, name: *name })? {
                Named::Term(term) if matches!(term.head(), Head::Variable(..)) => term,
                other => return Err(self.wrong_kind(name.span, &other, "a variable")),
            };
            if reverted.variables.iter().any(|(_, other)| *other == variable) {
                return Err(mistake("duplicate-name", name.span, format!("`{}` is listed twice", name.text)));
            }
            reverted.hypotheses.extend(self.dependents(&variable)?.into_iter().map(|(level, _)| level));
            reverted.variables.push((name.text, variable));
        }
        reverted.hypotheses.sort_unstable();
        reverted.hypotheses.dedup();
        let premises = reverted.hypotheses.iter().map(|level| self.hypotheses[*level].formula.force());
        let body = premises.rfold(goal.force(), |rest, premise| Expression::implies(premise, rest));
        let variables: Vec<Term> = reverted.variables.iter().map(|(_, variable)| variable.clone()).collect();
        let quantify = |body, (name, variable): &(&str, Term)| {
            Expression::forall(Binder::new(*name, variable.sort().clone()), body)
        };
        let general = reverted.variables.iter().rfold(abstracted(&body, &variables), quantify);
        let proof =
            self.induction_cases(span, name.span, arms, &general.clone().into(), &variables[0], Some(&reverted))?;
        let instance = variables.into_iter().fold(step(Rule::Stated(general, proof), span), |major, variable| {
            step(Rule::ForallElimination(major, variable), span)
        });
        Ok(reverted.hypotheses.iter().fold(instance, |major, level| {
            step(Rule::ImpliesElimination(major, step(Rule::Hypothesis(*level), span)), span)
        }))
    }

    /// With `reverted`, `subject` is a variable in scope, and each case has what was reverted in scope again.
    fn induction_cases(
        &mut self,
        span: Span,
        heading: Span,
        arms: &'a [Arm<'a>],
        goal: &Delayed,
        subject: &Term,
        reverted: Option<&Reverted<'a>>,
    ) -> Fallible<Derivation> {
        let Some(covering) = self.cover(Span::new(span.start, heading.end), subject.sort(), arms, true)? else {
            return Err(self.no_induction(heading, subject.sort(), arms));
        };
        let cases = self.each_case(subject, arms, &covering, |this, arm, fields, built| {
            let (outside, mistakes) = (this.checkpoint(), this.holes.len());
            let patterns = |position: usize| arm.hypotheses.get(position..=position).unwrap_or_default();
            let mut names = Vec::new();
            let smaller = fields.iter().map(|(_, field)| field).filter(|field| field.sort() == subject.sort());
            for (position, field) in smaller.enumerate() {
                names.push(hypothesis_name(patterns(position)));
                this.suppose(names[position].clone(), open(goal, field.clone()), false);
            }
            let mut case = open(goal, built.clone());
            if let Some(reverted) = reverted {
                case = this.reintroduce(reverted, built, case, arm.span);
            }
            fields.iter().for_each(|(name, field)| this.bind(*name, Local::Term(field.clone())));
            for position in 0..names.len() {
                this.match_hypothesis(patterns(position), outside.hypotheses + position)?;
            }
            let body = this.branch(outside, arm.body, &mut Some(case))?;
            if !names.is_empty() && this.holes.len() > mistakes {
                this.advise_generalizing(mistakes, &goal.force(), reverted.map(|it| it.variables[0].0));
            }
            Ok((names, body))
        })?;
        Ok(step(Rule::Induction(cases), span))
    }

    /// Introduces the generalised variables and the hypotheses of a case, under their old names, and gives what is left.
    fn reintroduce(&mut self, reverted: &Reverted<'a>, built: Term, mut goal: Delayed, span: Span) -> Delayed {
        let mut replacements = vec![(reverted.variables[0].1.clone(), built)];
        for (name, old) in &reverted.variables[1..] {
            self.pending.push((Pending::ForallIntroduction((*name).into()), span));
            let new = self.declare(name, old.sort().clone());
            goal = open(&goal, new.clone());
            replacements.push((old.clone(), new));
        }
        let first_new = self.hypotheses.len();
        for old in &reverted.hypotheses {
            let (name, premise);
            (name, (premise, goal)) = (self.hypotheses[*old].name.clone(), sides(&goal));
            self.pending.push((Pending::ImpliesIntroduction(name.clone()), span));
            self.suppose(name, premise, false);
        }
        self.supersede(&replacements, &reverted.hypotheses, first_new);
        goal
    }

    /// Where a function changes an argument as it recurses, and the induction holds that fixed, says so in the mistakes
    /// from `first` on.
    #[cold]
    fn advise_generalizing(&mut self, first: usize, claim: &Formula, subject: Option<&str>) {
        let Some((function, level)) = fixed_accumulator(claim) else { return };
        let name = self.printer().variable(level);
        let remedy = match subject {
            Some(subject) => format!("write `induction {subject} generalizing {name}`"),
            None => format!("introduce it after the induction, or write `induction … generalizing {name}`"),
        };
        let note =
            format!("the induction hypothesis speaks only of this `{name}`, but `{function}` changes it: {remedy}");
        let is_concerned =
            |it: &&mut Mistake| matches!(it.code, "tactic-failed" | "mismatch" | "wrong-fact" | "nothing-to-rewrite");
        self.holes[first..].iter_mut().filter(is_concerned).for_each(|mistake| mistake.notes.push(note.clone()));
    }

    /// Why these arms are not those of an induction on this sort.
    #[cold]
    fn no_induction(&mut self, heading: Span, sort: &Sort, arms: &[Arm<'a>]) -> Failure {
        if sort.constructor_count() == 0 || hae_package::is_variable(sort) {
            let message = format!("`{}` has no constructors to tell apart", self.show_sort(sort));
            let help = (*sort == Sort::Int).then(|| "test an integer with `if`, or go through `nat(…)`".to_owned());
            return mistake("wrong-sort", heading, message).maybe_help(help);
        }
        let culprit = arms.iter().find(|arm| !is_one_level(&arm.pattern, sort));
        if let Some(tree::Pattern::Name(name)) = culprit.map(|arm| arm.pattern) {
            return match self.labelled_constructor(sort, &Path { module: None, name }, 0) {
                Ok(index) => wrong_field_count(sort, index, 0, name.span),
                Err(failure) => failure,
            };
        }
        mistake("bad-pattern", culprit.map_or(heading, |arm| arm.span), "a case of `induction` is one constructor deep")
            .help("`match` on the fields inside it, or follow a function's own cases with `induction f(x) { … }`")
    }

    pub(super) fn strong_induction(
        &mut self,
        span: Span,
        induction: &'a StrongInduction<'a>,
        goal: Delayed,
    ) -> Fallible<Derivation> {
        let keyword = first_word(span, "strong_induction");
        let needs_measure = |message: String| {
            mistake("wrong-goal", keyword, message).help("give a `Nat` that drops, with `decreasing …` before `=>`")
        };
        let name = match (induction.variables, induction.measure) {
            (_, Some(measure)) => return self.induction_by_measure(span, induction, measure, goal),
            ([name], None) => *name,
            _ => return Err(needs_measure("strong induction on several variables needs a measure".to_owned())),
        };
        let (binder, goal) = self.quantifier_for(name, goal)?;
        if binder.sort != Sort::Nat {
            return Err(needs_measure(format!(
                "strong induction on `{}` needs a measure",
                self.show_sort(&binder.sort)
            )));
        }
        let outside = self.checkpoint();
        let variable = self.declare_named(name, Sort::Nat);
        let level = self.suppose(induction.hypothesis.text, below(&variable, &goal.force()).into(), false);
        self.bind(induction.hypothesis, Local::Hypothesis(level));
        let body = self.branch(outside, induction.body, &mut Some(open(&goal, variable)))?;
        Ok(step(Rule::CompleteInduction(name.text.into(), induction.hypothesis.text.into(), body), span))
    }

    /// Proves `forall size, x…. t = size -> A` by complete induction, and then takes `t` for `size`.
    fn induction_by_measure(
        &mut self,
        span: Span,
        induction: &'a StrongInduction<'a>,
        measure: Node<'a>,
        mut goal: Delayed,
    ) -> Fallible<Derivation> {
        let (outside, rule) = (self.checkpoint(), |rule| step(rule, span));
        let size = self.declare("size", Sort::Nat);
        self.origins[outside.variables].hidden = true;
        let (mut binders, mut variables) = (Vec::new(), Vec::new());
        for name in induction.variables {
            let (binder, exposed) = self.quantifier_for(*name, goal)?;
            let variable = self.declare_named(*name, binder.sort.clone());
            self.pending.push((Pending::ForallIntroduction(name.text.into()), name.span));
            goal = open(&exposed, variable.clone());
            binders.push(Binder::new(name.text, binder.sort));
            variables.push(variable);
        }
        let measure = self.expression_of(measure, &Sort::Nat)?;
        let (general_measure, general_goal) = (abstracted(&measure, &variables), abstracted(&goal.force(), &variables));
        let for_all = |premise: Formula| {
            let body = Expression::implies(premise, general_goal.clone());
            binders.iter().rfold(body, |body, binder| Expression::forall(binder.clone(), body))
        };
        let sized = for_all(Expression::equal(general_measure.clone(), Expression::bound(binders.len(), Sort::Nat)));
        let lemma = Expression::forall(Binder::new("size", Sort::Nat), sized);

        // `fun x… => …`, with its variables from level `first` on, around an instance of `major` at their measure.
        let fresh = |first: usize| -> Vec<Term> {
            binders
                .iter()
                .zip(first..)
                .map(|(binder, level)| Expression::variable(level, binder.sort.clone()))
                .collect()
        };
        let introduce =
            |body| binders.iter().rfold(body, |body, it| rule(Rule::ForallIntroduction(it.name.clone(), body)));
        let apply = |major, variables: Vec<Term>| {
            let major = variables.into_iter().fold(major, |major, it| rule(Rule::ForallElimination(major, it)));
            rule(Rule::ImpliesElimination(major, rule(Rule::Reflexivity)))
        };

        let earlier = self.suppose("_", below(&size, &lemma).into(), true);
        let equation = self.suppose("_", Expression::equal(measure.clone(), size).into(), true);
        self.pending.push((Pending::ImpliesIntroduction("_".into()), span));
        let others = fresh(self.variables.len());
        let smaller = general_measure.instantiate(&others);
        let motive = Expression::less(smaller.clone(), Expression::bound(0, Sort::Nat));
        let motive = Expression::lambda(Binder::new("z", Sort::Nat), motive);
        let drops = Rule::Rewrite(motive, rule(Rule::Hypothesis(equation)), rule(Rule::Hypothesis(equation + 1)));
        let call = rule(Rule::ForallElimination(rule(Rule::Hypothesis(earlier)), smaller));
        let call = apply(rule(Rule::ImpliesElimination(call, rule(drops))), others);
        let proof = introduce(rule(Rule::ImpliesIntroduction("smaller".into(), call)));
        let hypothesis = Proved::stated(for_all(Expression::less(general_measure.clone(), measure)), proof, span);
        let level = self.keep(induction.hypothesis.text, hypothesis, false, span);
        self.bind(induction.hypothesis, Local::Hypothesis(level));
        let body = self.branch(outside, induction.body, &mut Some(goal))?;

        let lemma = Rule::Stated(lemma, rule(Rule::CompleteInduction("size".into(), "earlier".into(), body)));
        let given = fresh(outside.variables);
        let instance = Rule::ForallElimination(rule(Rule::Hypothesis(earlier)), general_measure.instantiate(&given));
        Ok(rule(Rule::Have("by_size".into(), rule(lemma), introduce(apply(rule(instance), given)))))
    }

    /// The `forall` that `strong_induction` opens with this name.
    fn quantifier_for(&mut self, name: tree::Name<'a>, goal: Delayed) -> Fallible<(Binder, Delayed)> {
        let goal = self.expose(goal)?;
        match goal.head() {
            Head::Forall(binder) => Ok((binder.clone(), goal)),
            _ => Err(self
                .wrong_goal(name.span, "`strong_induction` introduces a `forall`", &goal)
                .help("it takes the place of `fun`, so the variable must not have been introduced yet")),
        }
    }
}

/// `forall m < limit. A[m]`, from `forall x. A`.
fn below(limit: &Term, universal: &Formula) -> Formula {
    let range = Expression::less(Expression::bound(0, Sort::Nat), limit.clone());
    Expression::forall(
        Binder::new(Name::new_static("m"), Sort::Nat),
        Expression::implies(range, universal.parts()[0].clone()),
    )
}

/// In `forall x. A`, a function that is applied to `x` and to a variable of the sequent which its recursion changes.
fn fixed_accumulator(claim: &Formula) -> Option<(Name, usize)> {
    let Ok(found) = claim.parts()[0].fold::<Option<(Name, usize)>, Infallible>(
        |part, _| (part.variable_range() == 0).then_some(None),
        |part, inner, depth| {
            let Head::Call(function) = part.head() else { return Ok(inner.into_iter().flatten().next()) };
            let arguments = &part.parts()[function.parameters().len()..];
            let follows = arguments.iter().any(|it| matches!(it.head(), Head::Bound(index, _) if *index == depth));
            let own = arguments.iter().enumerate().find_map(|(position, argument)| match argument.head() {
                Head::Variable(level, _) if follows && changes(function, position) => {
                    Some((function.name().clone(), *level))
                }
                _ => None,
            });
            Ok(own.or(inner.into_iter().flatten().next()))
        },
    );
    found
}

/// Whether some recursive call passes anything but the argument itself at this position.
fn changes(function: &Definition, position: usize) -> bool {
    let index = function.arguments().len() - 1 - position;
    let Ok(found) = function.body().fold::<bool, Infallible>(
        |part, _| (!part.has_recursion()).then_some(false),
        |part, inner, depth| {
            let is_own = |argument: &Term| matches!(argument.head(), Head::Bound(own, _) if *own == index + depth);
            Ok(inner.contains(&true) || matches!(part.head(), Head::Recurse(_)) && !is_own(&part.parts()[position]))
        },
    );
    found
}

fn first_word(span: Span, word: &str) -> Span {
    Span::new(span.start, span.end.min(span.start + word.len() as u32))
}
