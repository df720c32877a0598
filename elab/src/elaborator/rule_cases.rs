//! `match` and `induction` on an inductive fact: a case for each of its rules.

use std::collections::VecDeque;

use hae_kernel::{Binder, Delayed, Derivation, Expression, Formula, Head, Name, Rule, Term, Theorem};
use hae_package::{Clause, Relation};
use hae_sequent::build::{applied, for_all, hypothesis, implying, lambdas, variables};
use hae_sequent::constructors::{Verdict, verdict};
use hae_sequent::{abstracted, motive};
use hae_syntax::Span;
use hae_syntax::tree::{self, Arm, ExpressionKind as Kind, Path, Pattern};

use super::application::Expected;
use super::equality::symmetry;
use super::names::Named;
use super::pattern::hypothesis_name;
use super::{Checkpoint, Elaborator, Local, Node, Pending, Proved, Superseded, open, sides, step};
use crate::diagnostic::{Failure, Fallible, counted, did_you_mean, listed, mistake};

/// A rule, and the arm that is written for it.
struct Case<'a> {
    rule: Theorem,
    clause: Clause,
    arm: Option<&'a Arm<'a>>,
    /// One for each variable and each premise, or none.
    fields: &'a [Pattern<'a>],
}

/// What all the cases of one rule induction share.
struct Induction {
    /// For each argument that is a variable of its own, its position.
    subjects: Vec<(usize, Term)>,
    generalized: Vec<Term>,
    /// How many arguments are none, and so have an equation.
    equations: usize,
    /// The hypotheses that mention a subject or a generalised variable, by level.
    dependents: Vec<usize>,
    /// The level of the fact, if it is a hypothesis.
    fact: Option<usize>,
    /// `fun arguments => forall generalized. equations -> dependents -> goal`
    property: Expression,
}

impl<'a> Elaborator<'a> {
    /// `match fact { … }`
    pub(super) fn inversion(
        &mut self,
        span: Span,
        subject: Node<'a>,
        arms: &'a [Arm<'a>],
        goal: &Delayed,
    ) -> Fallible<Derivation> {
        let (fact, formula) = self.inductive_fact(subject, "`match` takes a term or an inductive fact apart")?;
        let (relation, heading) =
            (Relation::of(&formula).ok_or(Failure::Silent)?, Span::new(span.start, subject.span.end));
        let cited = relation.cite(&self.kept(relation.inversion()?), Some(goal.force()));
        let mut proof = applied(step(cited.rule().clone(), span), relation.arguments, [fact]);
        for case in self.rule_cases(&relation, arms, false)? {
            let outside = self.checkpoint();
            let own = self.rule_variables(&case, heading)?;
            let pairs = relation.arguments.iter().zip(case.clause.concludes(relation.arguments.len(), &own));
            let equations =
                pairs.map(|(given, derived)| self.premise("_".into(), Expression::equal(given.clone(), derived), span));
            let equations: Vec<usize> = equations.collect();
            let premises = self.rule_premises(&case, &own, equations.len(), span);
            self.name_variables(&case, &own);
            self.name_premises(case.fields.get(own.len()..).unwrap_or_default(), &premises)?;
            let body = self.rule_case(outside, &case, equations, goal.clone(), heading)?;
            proof = step(Rule::ImpliesElimination(proof, body), span);
        }
        Ok(proof)
    }

    /// `induction fact generalizing y { … }`
    pub(super) fn rule_induction(
        &mut self,
        span: Span,
        subject: Node<'a>,
        generalized: &[tree::Name<'a>],
        arms: &'a [Arm<'a>],
        goal: Delayed,
    ) -> Fallible<Derivation> {
        let (fact, formula) = self.inductive_fact(subject, "`induction` takes a variable or an inductive fact")?;
        let (relation, heading) =
            (Relation::of(&formula).ok_or(Failure::Silent)?, Span::new(span.start, subject.span.end));
        let induction = self.induction_over(&relation, self.local_hypothesis(subject), generalized, &goal)?;
        let cited = relation.cite(&self.kept(relation.induction()?), Some(induction.property.clone()));
        let mut proof = step(cited.rule().clone(), span);
        for case in self.rule_cases(&relation, arms, true)? {
            let mistakes = self.holes.len();
            proof = step(
                Rule::ImpliesElimination(proof, self.inductive_case(&relation, &induction, &case, heading)?),
                span,
            );
            if self.holes.len() > mistakes && relation.recursive_premises(&case.clause).next().is_some() {
                self.advise_on_equations(mistakes, &relation, &induction);
            }
        }
        let equations = (0..induction.equations).map(|_| step(Rule::Reflexivity, span));
        let premises = equations.chain(induction.dependents.iter().copied().map(hypothesis));
        Ok(applied(applied(proof, relation.arguments, [fact]), &induction.generalized, premises))
    }

    fn inductive_fact(&mut self, node: Node<'a>, what: &str) -> Fallible<(Derivation, Formula)> {
        let fact = self.state(node, Expected::Nothing)?;
        let Proved { derivation, formula } = self.computed_fact(fact)?;
        if Relation::of(&formula.force()).is_none() {
            return Err(self.wrong_fact(node.span, what, &formula));
        }
        Ok((derivation, formula.force()))
    }

    /// An instance stays alive with the proof that cites it.
    fn kept(&mut self, lemma: Theorem) -> Theorem {
        self.instances.insert(lemma.clone());
        lemma
    }

    fn induction_over(
        &mut self,
        relation: &Relation,
        fact: Option<usize>,
        written: &[tree::Name<'a>],
        goal: &Delayed,
    ) -> Fallible<Induction> {
        let is_fixed = |variable: &Term| relation.values.iter().any(|value| motive(value, variable, "z").is_some());
        let is_subject = |(position, argument): &(usize, Term)| {
            matches!(argument.head(), Head::Variable(..))
                && !relation.arguments[..*position].contains(argument)
                && !is_fixed(argument)
        };
        let (subjects, others): (Vec<_>, Vec<_>) = relation.arguments.iter().cloned().enumerate().partition(is_subject);
        let mut generalized = Vec::new();
        for name in written {
            match self.resolve(&Path { module: None, name: *name })? {
                Named::Term(term) if subjects.iter().any(|(_, it)| *it == term) || generalized.contains(&term) => {
                    return Err(mistake(
                        "duplicate-name",
                        name.span,
                        format!("`{}` is generalised already", name.text),
                    ));
                }
                Named::Term(term) if matches!(term.head(), Head::Variable(..)) => generalized.push(term),
                other => return Err(self.wrong_kind(name.span, &other, "a variable")),
            }
        }
        let mut dependents = Vec::new();
        for variable in subjects.iter().map(|(_, it)| it).chain(&generalized) {
            dependents
                .extend(self.dependents(variable)?.into_iter().map(|(level, _)| level).filter(|it| Some(*it) != fact));
        }
        dependents.sort_unstable();
        dependents.dedup();
        let mut arguments = variables(relation.definition.arguments(), self.variables.len());
        subjects.iter().for_each(|(position, subject)| arguments[*position] = subject.clone());
        let equations =
            others.iter().map(|(position, term)| Expression::equal(arguments[*position].clone(), term.clone()));
        let premises = equations.chain(dependents.iter().map(|level| self.hypotheses[*level].formula.force()));
        let binders: Vec<Binder> =
            generalized.iter().map(|it| self.variables[it.variable_range() - 1].clone()).collect();
        let claim = for_all(&binders, &generalized, &implying(&Vec::from_iter(premises), goal.force()));
        let property = lambdas(relation.definition.arguments(), abstracted(&claim, &arguments));
        Ok(Induction { subjects, generalized, equations: others.len(), dependents, fact, property })
    }

    fn inductive_case(
        &mut self,
        relation: &Relation,
        induction: &Induction,
        case: &Case<'a>,
        span: Span,
    ) -> Fallible<Derivation> {
        let outside = self.checkpoint();
        let own = self.rule_variables(case, span)?;
        let premises = self.rule_premises(case, &own, 0, span);
        let (names, mut smaller) = (case.arm.map_or(&[][..], |arm| arm.hypotheses), Vec::new());
        for premise in relation.recursive_premises(&case.clause) {
            let arguments: Vec<Term> = premise.arguments.iter().map(|it| it.instantiate(&own)).collect();
            let name = hypothesis_name(names.get(smaller.len()..=smaller.len()).unwrap_or_default());
            smaller.push(self.premise(name, induction.property.apply(&arguments), span));
        }
        let concluded = case.clause.concludes(relation.arguments.len(), &own);
        let mut goal = Delayed::from(induction.property.apply(&concluded));
        let mut replacements =
            Vec::from_iter(induction.subjects.iter().map(|(at, it)| (it.clone(), concluded[*at].clone())));
        for old in &induction.generalized {
            let Binder { name, sort } = self.variables[old.variable_range() - 1].clone();
            let new = self.declare(&name, sort);
            self.pending.push((Pending::ForallIntroduction(name), span));
            goal = open(&goal, new.clone());
            replacements.push((old.clone(), new));
        }
        let first = self.hypotheses.len();
        for position in 0..induction.equations + induction.dependents.len() {
            let old = position.checked_sub(induction.equations).map(|it| &self.hypotheses[induction.dependents[it]]);
            let (name, (premise, rest)) = (old.map_or("_".into(), |it| it.name.clone()), sides(&goal));
            self.premise(name, premise.force(), span);
            goal = rest;
        }
        self.supersede(&replacements, &induction.dependents, first + induction.equations);
        if let Some(old) = induction.fact {
            // Its name goes on to stand for the conclusion, which the context has no need to show.
            let derivation = case.clause.applied(
                relation.cite(&case.rule, None),
                &own,
                Vec::from_iter(premises.iter().copied().map(hypothesis)),
            );
            let fact = Proved { derivation, formula: case.clause.conclusion.instantiate(&own).into() };
            let level = self.keep(self.hypotheses[old].name.clone(), fact, true, span);
            self.rename_hypothesis(old, level);
        }
        self.name_variables(case, &own);
        self.name_premises(case.fields.get(own.len()..).unwrap_or_default(), &premises)?;
        self.name_premises(names, &smaller)?;
        self.rule_case(outside, case, (first..first + induction.equations).collect(), goal, span)
    }

    fn rename_hypothesis(&mut self, old: usize, new: usize) {
        self.hide(old);
        let is_it = |local: &Local| matches!(local, Local::Hypothesis(level) if *level == old);
        let names: Vec<_> = self.locals.visible(0).filter(|it| is_it(&it.local)).map(|it| it.name).collect();
        names.into_iter().for_each(|name| self.locals.push(name, Local::Hypothesis(new)));
    }

    fn hide(&mut self, level: usize) {
        if !std::mem::replace(&mut self.hypotheses[level].hidden, true) {
            self.superseded.push(Superseded::Hypothesis(level));
        }
    }

    /// An argument that is no variable makes the hypotheses of an induction speak of that term alone.
    #[cold]
    fn advise_on_equations(&mut self, first: usize, relation: &Relation, induction: &Induction) {
        let free = |variable: &Term| {
            induction.subjects.iter().any(|(_, it)| it == variable) || induction.generalized.contains(variable)
        };
        let fixed =
            super::sorting::parts(relation.arguments).filter(|it| matches!(it.head(), Head::Variable(..)) && !free(it));
        let names: Vec<String> = fixed.map(|variable| self.show(variable)).collect();
        if !names.is_empty() {
            let note = format!("each induction hypothesis holds these fixed: add `generalizing {}`", names.join(", "));
            self.holes[first..].iter_mut().filter(|it| it.code != "hole").for_each(|it| it.notes.push(note.clone()));
        }
    }

    fn rule_variables(&mut self, case: &Case<'a>, span: Span) -> Fallible<Vec<Term>> {
        // Nested arms that serve several rules multiply.
        self.budget.spend(case.arm.map_or(0, |arm| arm.body.span.range().len().min(4_096)) * 16)?;
        let mut own = Vec::new();
        for (position, binder) in case.clause.variables.iter().enumerate() {
            let name = hypothesis_name(case.fields.get(position..=position).unwrap_or_default());
            let name = if name == "_" && self.locals.find(&binder.name).is_none() { binder.name.clone() } else { name };
            own.push(self.declare(&name, binder.sort.clone()));
            self.pending.push((Pending::ForallIntroduction(name), span));
        }
        Ok(own)
    }

    fn name_variables(&mut self, case: &Case<'a>, own: &[Term]) {
        for (pattern, variable) in case.fields.iter().zip(own) {
            if let Pattern::Name(name) = pattern {
                self.bind(*name, Local::Term(variable.clone()));
            }
        }
    }

    fn rule_premises(&mut self, case: &Case<'a>, own: &[Term], equations: usize, span: Span) -> Vec<usize> {
        if case.clause.is_delayed(equations) {
            let level = self.premise("_".into(), Expression::truth(true), span);
            self.hide(level);
        }
        let name = |position: usize| hypothesis_name(case.fields.get(position..=position).unwrap_or_default());
        let premises = case.clause.premises.iter().zip(own.len()..);
        premises.map(|(premise, position)| self.premise(name(position), premise.instantiate(own), span)).collect()
    }

    /// Opens a goal `formula -> A`.
    fn premise(&mut self, name: Name, formula: Formula, span: Span) -> usize {
        self.pending.push((Pending::ImpliesIntroduction(name.clone()), span));
        self.suppose(name, formula.into(), false)
    }

    fn name_premises(&mut self, patterns: &'a [Pattern<'a>], levels: &[usize]) -> Fallible<()> {
        patterns.iter().zip(levels).try_for_each(|(it, level)| self.match_hypothesis(std::slice::from_ref(it), *level))
    }

    /// Solves the equations at these levels, and proves what is left of the case.
    fn rule_case(
        &mut self,
        outside: Checkpoint,
        case: &Case<'a>,
        equations: Vec<usize>,
        goal: Delayed,
        heading: Span,
    ) -> Fallible<Derivation> {
        let (mut goal, span) = (Some(goal), case.arm.map_or(heading, |arm| arm.span));
        let contradiction = match (self.solve_equations(equations, outside, &mut goal, span)?, case.arm) {
            (Some(contradiction), _) => contradiction,
            (None, Some(arm)) => return self.branch(outside, arm.body, &mut goal),
            (None, None) => self.ruled_out(case, heading)?,
        };
        Ok(self.discharge(outside, step(Rule::Absurdity(contradiction), span)))
    }

    /// Takes constructors apart, and replaces each variable that is equated with a term. Gives any contradiction.
    fn solve_equations(
        &mut self,
        equations: Vec<usize>,
        outside: Checkpoint,
        goal: &mut Option<Delayed>,
        span: Span,
    ) -> Fallible<Option<Derivation>> {
        let (mut waiting, mut stuck) = (VecDeque::from(equations), Vec::new());
        while let Some(level) = waiting.pop_front() {
            let (left, right) = sides(&self.hypotheses[level].formula);
            let (left, right) = (left.force(), right.force());
            // Of two variables the later goes, so that what the user has named before stays.
            let is_solved = |(variable, value): &(&Term, &Term)| {
                matches!(variable.head(), Head::Variable(..)) && motive(value, variable, "z").is_none()
            };
            let solutions = [(&left, &right), (&right, &left)].into_iter().filter(is_solved);
            let Some((variable, value)) = solutions.max_by_key(|(variable, _)| variable.variable_range()) else {
                match verdict(&left, &right, &hypothesis(level), &mut self.budget)? {
                    Verdict::Absurd(contradiction) => return Ok(Some(contradiction)),
                    Verdict::Open => {
                        stuck.push(level);
                        continue;
                    }
                    Verdict::Trivial => {}
                    Verdict::Parts(parts) => waiting.extend(parts.into_iter().map(|(formula, derivation)| {
                        self.keep("_", Proved { derivation, formula: formula.into() }, false, span)
                    })),
                }
                self.hide(level);
                continue;
            };
            self.hide(level);
            let level = if variable == &left {
                level
            } else {
                let formula = Expression::equal(right.clone(), left.clone()).into();
                self.keep(
                    "_",
                    Proved { derivation: symmetry(&left, &right, hypothesis(level), span), formula },
                    true,
                    span,
                )
            };
            let (dependents, first) = (self.dependents(variable)?, self.hypotheses.len());
            self.replace_by_equation(variable, value, level, &dependents, goal, span);
            waiting.extend(stuck.drain(..));
            for level in &mut waiting {
                *level =
                    dependents.binary_search_by_key(level, |(old, _)| *old).map_or(*level, |position| first + position);
            }
            // Its name is free for the variable that it may have shadowed.
            let own = self.variables[outside.variables..].iter_mut().zip(outside.variables + 1..);
            own.filter(|(_, range)| *range == variable.variable_range())
                .for_each(|(binder, _)| binder.name = "_".into());
        }
        Ok(None)
    }

    /// `false`, for a case that is left out though no two constructors clash in it.
    fn ruled_out(&mut self, case: &Case<'a>, heading: Span) -> Fallible<Derivation> {
        self.give_up_haste()?;
        self.contradiction()?.ok_or_else(|| {
            let (name, statement) = (case.rule.name(), self.show(case.rule.statement()));
            mistake("missing-case", heading, format!("there is no case for the rule `{name}`, which may apply"))
                .notes([format!("{name} : {statement}")])
                .help(format!("add `{} => …`, or a last `_ => …`", self.rule_pattern(case)))
        })
    }

    fn rule_pattern(&self, Case { rule, clause, .. }: &Case) -> String {
        let names =
            clause.variables.iter().map(|binder| binder.name.as_str()).chain(clause.premises.iter().map(|_| "_"));
        match names.collect::<Vec<_>>().join(", ") {
            fields if fields.is_empty() => rule.name().to_string(),
            fields => format!("{}({fields})", rule.name()),
        }
    }

    /// The rules in their order, each with its arm.
    fn rule_cases(&mut self, relation: &Relation, arms: &'a [Arm<'a>], is_induction: bool) -> Fallible<Vec<Case<'a>>> {
        let rules = relation.rules(&mut self.budget)?.into_iter();
        let mut cases: Vec<Case> =
            rules.map(|(rule, clause)| Case { rule: self.kept(rule), clause, arm: None, fields: &[] }).collect();
        for (position, arm) in arms.iter().enumerate() {
            let patterns =
                if let Pattern::Alternatives(all, _) = arm.pattern { all } else { std::slice::from_ref(&arm.pattern) };
            for pattern in patterns {
                let (path, fields) = match *pattern {
                    Pattern::Name(name)
                        if name.is_wildcard() && position + 1 == arms.len() && arm.hypotheses.is_empty() =>
                    {
                        cases.iter_mut().for_each(|case| _ = case.arm.get_or_insert(arm));
                        continue;
                    }
                    Pattern::Name(name) if name.is_wildcard() => {
                        return Err(mistake(
                            "bad-pattern",
                            arm.span,
                            "the case `_` comes last, and names no hypothesis",
                        ));
                    }
                    Pattern::Name(name) => (Path { module: None, name }, &[][..]),
                    Pattern::Constructor(path, fields, _) => (*path, fields),
                    _ => return Err(unknown_rule(relation, &cases, None, pattern.span())),
                };
                let Some(index) = cases.iter().position(|case| case.rule.name() == path.name.text) else {
                    return Err(unknown_rule(relation, &cases, Some(path.name.text), path.span()));
                };
                let case = &mut cases[index];
                if path.module.is_some() {
                    self.resolve(&path)?;
                }
                self.note_use(path.name.span, self.scope.module.declaration_of(&case.rule));
                if case.arm.replace(arm).is_some() {
                    return Err(mistake(
                        "bad-pattern",
                        pattern.span(),
                        format!("there is already a case for `{}`", path.name.text),
                    ));
                }
                case.fields = fields;
                self.check_fields(case, pattern.span())?;
                let expected = if is_induction { relation.recursive_premises(&case.clause).count() } else { 0 };
                if ![0, expected].contains(&arm.hypotheses.len()) {
                    let (name, premises) = (path.name.text, counted(expected, "recursive premise"));
                    let message = format!("`{name}` has {premises}, but this names {}", arm.hypotheses.len());
                    return Err(
                        mistake("bad-pattern", arm.span, message).help("name the hypothesis of each in order, or none")
                    );
                }
            }
        }
        Ok(cases)
    }

    fn check_fields(&self, case: &Case, span: Span) -> Fallible<()> {
        let (variables, premises) = (case.clause.variables.len(), case.clause.premises.len());
        let failure = if case.fields.len() != variables + premises {
            let (variables, premises) = (counted(variables, "variable"), counted(premises, "premise"));
            let message =
                format!("`{}` has {variables} and {premises}, but this names {}", case.rule.name(), case.fields.len());
            mistake("bad-pattern", span, message)
        } else if let Some(nested) = case.fields[..variables].iter().find(|it| !matches!(it, Pattern::Name(_))) {
            mistake("bad-pattern", nested.span(), "a variable of a rule is bound to a name, or to `_`")
        } else {
            return Ok(());
        };
        Err(failure.help(format!("name each variable, and then each premise, as in `{}`", self.rule_pattern(case))))
    }

    /// Whether the subject of a `match` or an `induction` is a proof.
    pub(super) fn is_fact(&mut self, subject: Node<'a>) -> bool {
        !matches!(subject.kind, Kind::Tuple(_)) && self.is_proof(subject)
    }
}

#[cold]
fn unknown_rule(relation: &Relation, cases: &[Case], name: Option<&str>, span: Span) -> Failure {
    let names = || cases.iter().map(|case| case.rule.name().as_str());
    let all = || format!("its rules are {}, and `_` stands for the rest", listed(names()));
    mistake("bad-pattern", span, format!("this is no rule of `{}`", relation.definition.name()))
        .help(name.and_then(|name| did_you_mean(name, names())).unwrap_or_else(all))
}
