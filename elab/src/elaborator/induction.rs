//! Ordinary and strong induction, with their shorthands.

use hae_kernel::{Binder, Delayed, Derivation, Expression, Formula, Head, Name, Rule, Sort, Term};
use hae_sequent::abstracted;
use hae_syntax::Span;
use hae_syntax::tree::{self, Arm, ExpressionKind as Kind, Path, StrongInduction};

use super::arms::{is_one_level, wrong_field_count};
use super::cases::Dependent;
use super::names::Named;
use super::pattern::hypothesis_name;
use super::{Elaborator, Local, Node, Pending, Proved, open, sides, step};
use crate::diagnostic::{Failure, Fallible, mistake};

impl<'a> Elaborator<'a> {
    /// `induction { … }`
    pub(super) fn induction(&mut self, span: Span, arms: &'a [Arm<'a>], goal: Delayed) -> Fallible<Derivation> {
        let (keyword, goal) = (first_word(span, "induction"), self.expose(goal)?);
        let Head::Forall(binder) = goal.head() else {
            return Err(self
                .wrong_goal(keyword, "`induction { … }` proves a `forall`", &goal)
                .help("for a variable that is already in scope, write `induction x { … }`"));
        };
        self.induction_cases(span, keyword, arms, &goal, &Expression::bound(0, binder.sort.clone()), None)
    }

    /// `induction x { … }` proves `forall x. H₁ -> … -> goal`, and applies that to `x` and the hypotheses on it.
    pub(super) fn induction_on(
        &mut self,
        span: Span,
        subject: Node<'a>,
        arms: &'a [Arm<'a>],
        goal: Delayed,
    ) -> Fallible<Derivation> {
        let name = match subject.kind {
            Kind::Name(text) => tree::Name { text, span: subject.span },
            Kind::Call(..) => return self.function_induction(span, subject, arms, goal),
            _ => {
                return Err(mistake(
                    "wrong-kind",
                    subject.span,
                    "`induction` takes a variable, or a call of a function",
                ));
            }
        };
        let variable = match self.resolve(&Path { module: None, name })? {
            Named::Term(term) if matches!(term.head(), Head::Variable(..)) => term,
            other => return Err(self.wrong_kind(name.span, &other, "a variable")),
        };
        let dependents = self.dependents(&variable)?;
        let body = abstracted(&goal.force(), std::slice::from_ref(&variable));
        let body = dependents.iter().rfold(body, |rest, (_, it)| Expression::implies(it.parts()[0].clone(), rest));
        let general = Expression::forall(Binder::new(name.text, variable.sort().clone()), body);
        let proof =
            self.induction_cases(span, name.span, arms, &general.clone().into(), &variable, Some(&dependents))?;
        let instance = step(Rule::ForallElimination(step(Rule::Stated(general, proof), span), variable), span);
        Ok(dependents.iter().fold(instance, |major, (level, _)| {
            step(Rule::ImpliesElimination(major, step(Rule::Hypothesis(*level), span)), span)
        }))
    }

    /// With `dependents`, `subject` is a variable in scope, and `goal` has a premise for each hypothesis on it.
    fn induction_cases(
        &mut self,
        span: Span,
        heading: Span,
        arms: &'a [Arm<'a>],
        goal: &Delayed,
        subject: &Term,
        dependents: Option<&[Dependent]>,
    ) -> Fallible<Derivation> {
        let Some(covering) = self.cover(Span::new(span.start, heading.end), subject.sort(), arms, true)? else {
            return Err(self.no_induction(heading, subject.sort(), arms));
        };
        let cases = self.each_case(subject, arms, &covering, |this, arm, fields, built| {
            let outside = this.checkpoint();
            let patterns = |position: usize| arm.hypotheses.get(position..=position).unwrap_or_default();
            let mut names = Vec::new();
            for (position, field) in
                fields.iter().map(|(_, it)| it).filter(|field| field.sort() == subject.sort()).enumerate()
            {
                names.push(hypothesis_name(patterns(position)));
                this.suppose(names[position].clone(), open(goal, field.clone()), false);
            }
            let mut goal = open(goal, built.clone());
            if let Some(dependents) = dependents {
                this.replace_variable(subject, &built, dependents, arm.span, |_, name| {
                    Pending::ImpliesIntroduction(name)
                });
                goal = dependents.iter().fold(goal, |goal, _| sides(&goal).1);
            }
            fields.iter().for_each(|(name, field)| this.bind(*name, Local::Term(field.clone())));
            for position in 0..names.len() {
                this.match_hypothesis(patterns(position), outside.hypotheses + position)?;
            }
            Ok((names, this.branch(outside, arm.body, &mut Some(goal))?))
        })?;
        Ok(step(Rule::Induction(cases), span))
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

fn first_word(span: Span, word: &str) -> Span {
    Span::new(span.start, span.end.min(span.start + word.len() as u32))
}
