//! Proofs that are checked against a goal.

use hae_kernel::{Delayed, Derivation, Expression, Formula, Head, Name, Rule, Side, Sort, Term};
use hae_kernel::{convertible, deep, evaluate, is_decidable};
use hae_syntax::Span;
use hae_syntax::tree::{ExpressionKind as Kind, FunBinder, Induction, LetBinding, Pattern, Statement, StatementKind};

use super::application::Expected;
use super::computing::{led_back, may_compute};
use super::inference::Premise;
use super::pattern::hypothesis_name;
use super::{Checkpoint, Elaborator, Ground, Local, Node, Pending, Proved, open, placeholder, sides, step};
use crate::built_in::BuiltIn;
use crate::diagnostic::{Failure, Fallible, Mistake, counted, mistake};

/// A proof is given up at this many mistakes, since each may have cost a tactic its whole budget.
const MOST_MISTAKES: usize = 50;

/// The goal of a block or of a case analysis. Where none is known, the first branch states it.
pub(super) type Conclusion = Option<Delayed>;

impl<'a> Elaborator<'a> {
    /// A derivation of `goal`.
    pub(super) fn check(&mut self, node: Node<'a>, goal: Delayed) -> Fallible<Derivation> {
        if self.probe.is_some() {
            return self.check_for_editor(node, goal);
        }
        if self.hasty
            && let Some(level) = self.local_hypothesis(node)
        {
            return Ok(step(Rule::Hypothesis(level), node.span));
        }
        if self.hasty || self.attempts.open > 0 {
            return deep(|| self.check_form(node, goal)).map_err(|failure| failure.at(node.span));
        }
        let outside = self.checkpoint();
        deep(|| self.check_form(node, goal)).or_else(|failure| self.pass_over(failure.at(node.span), outside))
    }

    /// Reports a wrong step and takes its goal as proved, so that the other steps are checked too. A limit ends all.
    #[cold]
    fn pass_over(&mut self, failure: Failure, outside: Checkpoint) -> Fallible<Derivation> {
        let is_news = |holes: &[Mistake], it: &Mistake| holes.iter().all(|earlier| earlier.span != it.span);
        let mistakes = self.holes.iter().rev().take(4 * MOST_MISTAKES).filter(|it| it.code != "hole").count();
        match failure {
            Failure::Mistake(mistake) if !mistake.is_limit && mistakes + 1 < MOST_MISTAKES => {
                self.restore(outside);
                self.set_aside.clear();
                self.holes.extend(is_news(&self.holes, &mistake).then_some(*mistake));
                Ok(placeholder())
            }
            failure => Err(failure),
        }
    }

    /// Records the goal under the cursor, and goes on after a mistake.
    #[cold]
    fn check_for_editor(&mut self, node: Node<'a>, goal: Delayed) -> Fallible<Derivation> {
        let outside = self.checkpoint();
        let result = deep(|| self.check_form(node, goal.clone()));
        self.restore(outside);
        self.offer_goal(node.span, node.span, &goal);
        if self.attempts.open == 0 { result.or_else(|_| Ok(placeholder())) } else { result }
    }

    /// Gives the editor this goal, if the cursor is in `region` and no step inside has given one.
    fn offer_goal(&mut self, region: Span, span: Span, goal: &Delayed) {
        let wanted =
            |probe: &crate::probe::Probe| probe.goal.is_none() && probe.cursor.is_some_and(|it| region.touches(it));
        if self.probe.as_ref().is_some_and(wanted) {
            let snapshot = self.snapshot(span, goal);
            self.probe.iter_mut().for_each(|probe| probe.goal = Some(snapshot.clone()));
        }
    }

    fn check_form(&mut self, node: Node<'a>, goal: Delayed) -> Fallible<Derivation> {
        let (callee, arguments) = match node.kind {
            Kind::Fun(binders, body) => return self.introduce(binders, body, goal),
            Kind::Tuple(parts) => return self.tuple(node.span, parts, goal),
            Kind::Block(..) | Kind::Let(..) | Kind::Cases(..) | Kind::If(_) | Kind::Match(_) => {
                return self.branching(node, &mut Some(goal));
            }
            Kind::Induction(&Induction { subject: None, arms, .. }) => return self.induction(node.span, arms, goal),
            Kind::Induction(&Induction { subject: Some(subject), generalized, arms }) => {
                return self.induction_on(node.span, subject, generalized, arms, goal);
            }
            Kind::StrongInduction(induction) => return self.strong_induction(node.span, induction, goal),
            Kind::ByContra(pattern, body) => return self.by_contradiction(node.span, pattern, body, goal),
            Kind::By(tactic) => return self.tactic(node.span, tactic, goal),
            Kind::Hole => {
                self.give_up_haste()?;
                let hole = self.hole(node.span, &goal.force());
                self.holes.extend(hole.into_mistake(node.span));
                return Ok(placeholder());
            }
            Kind::Wildcard => {
                let message = format!("`_` stands for a term, but a proof of {} is needed", self.inline(&goal.force()));
                return Err(mistake("cannot-infer", node.span, message).help("`?` shows what can be used here"));
            }
            Kind::Call(callee, arguments) => (callee, arguments),
            _ => (node, &[][..]),
        };
        let rule = match (self.built_in(callee), arguments) {
            (Some(BuiltIn::Left), [_, ..]) => self.disjunct(node.span, Side::Left, arguments, goal)?,
            (Some(BuiltIn::Right), [_, ..]) => self.disjunct(node.span, Side::Right, arguments, goal)?,
            (Some(BuiltIn::Absurd), [proof]) => Rule::Absurdity(self.check(proof, Expression::truth(false).into())?),
            (Some(BuiltIn::Trivial), []) => match self.computed_goal(goal)? {
                (goal, implications) if *goal.head() == Head::True => led_back(implications, Rule::Truth),
                (goal, _) => return Err(self.wrong_goal(node.span, "`trivial` proves `true`", &goal)),
            },
            (Some(BuiltIn::Reflexivity), []) => self.reflexivity(node.span, goal)?,
            (Some(BuiltIn::Compute), []) => self.compute(node.span, goal)?,
            _ => return Ok(self.state(node, Expected::Goal(&goal))?.derivation),
        };
        Ok(step(rule, node.span))
    }

    /// Ends a hasty pass before work that should not be done twice.
    pub(super) fn give_up_haste(&self) -> Fallible<()> {
        if self.hasty { Err(Failure::Silent) } else { Ok(()) }
    }

    /// Checks that a proof of `found` serves for `goal`. If it does only after a step, that states `found -> goal`.
    #[inline]
    pub(super) fn expect_formula(
        &mut self,
        span: Span,
        goal: &Delayed,
        found: &Delayed,
    ) -> Fallible<Option<Derivation>> {
        if self.hasty || goal.is_plainly(found) {
            return Ok(None);
        }
        let (goal, found) = (goal.force(), found.force());
        if convertible(&goal, &found, &mut self.budget)? {
            return Ok(None);
        }
        self.bridge(&found, &goal)?.map(Some).ok_or_else(|| self.mismatch(span, &goal, &found))
    }

    /// `fun x, h, (a, b) => body`
    fn introduce(&mut self, binders: &'a [FunBinder<'a>], body: Node<'a>, mut goal: Delayed) -> Fallible<Derivation> {
        let outside = self.checkpoint();
        for FunBinder { pattern, sort } in binders {
            if may_compute(&goal) {
                let implications;
                (goal, implications) = self.computed_goal(goal)?;
                self.pending.extend(implications.into_iter().map(|it| (Pending::Implication(it), pattern.span())));
            }
            goal = match (goal.head(), pattern) {
                (Head::Forall(binder), Pattern::Name(name)) => {
                    self.expect_binder_sort(*sort, &binder.sort)?;
                    self.pending.push((Pending::ForallIntroduction(Name::new(name.text)), name.span));
                    open(&goal, self.declare_named(*name, binder.sort.clone()))
                }
                (Head::Forall(binder), _) if hae_package::tuple_components(&binder.sort).is_some() => {
                    self.expect_binder_sort(*sort, &binder.sort)?;
                    self.pending.push((Pending::ForallIntroduction(binder.name.clone()), pattern.span()));
                    let variable = self.declare(&binder.name, binder.sort.clone());
                    let mut opened = Some(open(&goal, variable.clone()));
                    self.take_tuple_apart(&variable, pattern, &mut opened)?;
                    opened.unwrap_or(goal)
                }
                (Head::Implies, _) if sort.is_none() => {
                    let ((premise, conclusion), patterns) = (sides(&goal), std::slice::from_ref(pattern));
                    self.pending.push((Pending::ImpliesIntroduction(hypothesis_name(patterns)), pattern.span()));
                    self.assume(patterns, premise, Ground::Unknown)?;
                    conclusion
                }
                (head, _) => {
                    let what = match head {
                        Head::Forall(_) => "a tuple takes a hypothesis apart",
                        Head::Implies => "a name with a sort introduces a `forall`",
                        _ => "`fun` introduces a `forall` or an `->`",
                    };
                    return Err(self.wrong_goal(pattern.span(), what, &goal));
                }
            };
        }
        let body = self.check(body, goal)?;
        Ok(self.discharge(outside, body))
    }

    /// `(a, b, …, p)`. A single part is a proof by itself.
    fn tuple(&mut self, span: Span, mut parts: &'a [Node<'a>], mut goal: Delayed) -> Fallible<Derivation> {
        enum Component {
            Witness(Expression),
            Proof(Derivation),
            Waiting,
            Implication(Derivation),
        }
        let (first_unknown, mut waiting) = (self.unknowns.len(), Vec::new());
        let mut components = smallvec::SmallVec::<[Component; 4]>::new();
        let last = loop {
            let (part, rest) = match parts {
                [last] if let (Kind::Tuple(inner), true) = (last.kind, self.unknowns.len() > first_unknown) => {
                    parts = inner;
                    continue;
                }
                [part, rest @ ..] if !rest.is_empty() => (*part, rest),
                _ => break parts[0],
            };
            if may_compute(&goal) {
                let implications;
                (goal, implications) = self.computed_goal(goal)?;
                components.extend(implications.into_iter().map(Component::Implication));
            }
            match goal.head() {
                Head::Exists(binder) => {
                    let witness = self.argument(part, binder)?;
                    goal = open(&goal, witness.clone());
                    components.push(Component::Witness(witness));
                }
                Head::And if self.unknowns.len() == first_unknown => {
                    let (left, right) = sides(&goal);
                    components.push(Component::Proof(self.check(part, left)?));
                    goal = right;
                }
                Head::And => {
                    let (left, right) = sides(&goal);
                    waiting.push(Premise::new(part, &left));
                    components.push(Component::Waiting);
                    goal = right;
                }
                _ if components.is_empty() => {
                    return Err(self.wrong_goal(span, "a tuple proves an `exists` or a `/\\`", &goal));
                }
                _ => {
                    let what = format!("the tuple has {} left", counted(parts.len(), "part"));
                    return Err(self.wrong_goal(part.span.to(parts[parts.len() - 1].span), &what, &goal));
                }
            }
            parts = rest;
        };
        let mut proofs = Vec::new();
        let mut derivation = if self.unknowns.len() == first_unknown {
            self.check(last, goal)?
        } else {
            waiting.push(Premise::new(last, &goal));
            self.infer_unknowns(first_unknown, &mut waiting, None)?;
            proofs = self.prove_premises(waiting)?;
            proofs.pop().unwrap_or_else(placeholder)
        };
        while let Some(component) = components.pop() {
            let rule = match component {
                Component::Witness(witness) => Rule::ExistsIntroduction(self.unknowns.resolve(&witness), derivation),
                Component::Proof(proof) => Rule::AndIntroduction(proof, derivation),
                Component::Implication(implication) => Rule::ImpliesElimination(implication, derivation),
                Component::Waiting => Rule::AndIntroduction(proofs.pop().unwrap_or_else(placeholder), derivation),
            };
            derivation = step(rule, span);
        }
        self.unknowns.truncate(first_unknown);
        Ok(derivation)
    }

    fn disjunct(&mut self, span: Span, side: Side, parts: &'a [Node<'a>], goal: Delayed) -> Fallible<Rule> {
        let (goal, implications) = self.computed_goal(goal)?;
        if *goal.head() != Head::Or {
            let what = side.choose(("`left` proves a disjunction", "`right` proves a disjunction"));
            return Err(self.wrong_goal(span, what, &goal));
        }
        let disjunct = side.choose(sides(&goal));
        let proof = if let [only] = parts { self.check(only, disjunct) } else { self.tuple(span, parts, disjunct) };
        Ok(led_back(implications, Rule::OrIntroduction(side, proof?)))
    }

    fn reflexivity(&mut self, span: Span, goal: Delayed) -> Fallible<Rule> {
        let exposed = self.expose(goal.clone())?;
        if self.hasty && *exposed.head() == Head::Equal {
            return Ok(Rule::Reflexivity);
        }
        self.both_sides_alike(span, exposed).or_else(|failure| match self.computed_goal(goal)? {
            (goal, implications) if *goal.head() == Head::Equal && !implications.is_empty() => {
                Ok(led_back(implications, self.both_sides_alike(span, goal)?))
            }
            _ => Err(failure),
        })
    }

    fn both_sides_alike(&mut self, span: Span, goal: Delayed) -> Fallible<Rule> {
        if *goal.head() != Head::Equal {
            return Err(self.wrong_goal(span, "`refl` proves an equation", &goal));
        }
        let (left, right) = sides(&goal);
        let (left, right) = (left.force(), right.force());
        if convertible(&left, &right, &mut self.budget)? {
            return Ok(Rule::Reflexivity);
        }
        let message = format!("{} and {} are not the same up to computation", self.inline(&left), self.inline(&right));
        let failure = mistake("mismatch", span, message).notes(self.in_full(&[("left", &left), ("right", &right)]));
        if !left.is_closed() || !right.is_closed() {
            return Err(failure.help("`by ring` and `by arith` do algebra, and `unfold` opens a guarded definition"));
        }
        Err(failure.notes(self.values_of(&goal.force())))
    }

    fn compute(&mut self, span: Span, goal: Delayed) -> Fallible<Rule> {
        if self.hasty || self.probe.is_some() {
            return Ok(Rule::Compute);
        }
        let goal = goal.force();
        let failure = if !is_decidable(&goal, &mut self.budget)? {
            self.undecidable(span, "the goal", &goal).notes([format!("goal: {}", self.show(&goal))])
        } else if !goal.is_closed() {
            let culprit = if goal.has_parameter() { "depends on a parameter" } else { "has a variable" };
            mistake("not-closed", span, format!("`compute` needs a closed goal, but {} {culprit}", self.inline(&goal)))
                .help("`refl` and `by arith` work on open goals")
        } else if *evaluate(&goal, &mut self.budget)?.head() == Head::True {
            return Ok(Rule::Compute);
        } else {
            mistake("false", span, format!("{} evaluates to false", self.inline(&goal))).notes(self.values_of(&goal))
        };
        Err(failure)
    }

    /// What the two sides of a closed comparison come to, if that is not plain already.
    fn values_of(&mut self, comparison: &Formula) -> Option<String> {
        if !matches!(comparison.head(), Head::Equal | Head::Less | Head::LessEqual) {
            return None;
        }
        let values = comparison.parts().iter().map(|side| evaluate(side, &mut self.budget).ok());
        let computed = comparison.with_parts(values.collect::<Option<_>>()?);
        (computed != *comparison).then(|| format!("the goal computes to {}", self.show(&computed)))
    }

    /// `{ statement; …; last }`
    pub(super) fn block(
        &mut self,
        span: Span,
        statements: &'a [Statement<'a>],
        last: Node<'a>,
        goal: &mut Conclusion,
    ) -> Fallible<Derivation> {
        let (outside, mut rewritten, mut reached) = (self.checkpoint(), goal.clone(), span.start);
        let mut lets = Vec::new();
        for statement in statements {
            if let (Some(_), Some(goal)) = (&self.probe, &rewritten) {
                // The cursor is at this goal until the statement's own proof begins.
                let proof = if let StatementKind::Have { proof, .. } = statement.kind {
                    proof.span.start
                } else {
                    statement.span.end
                };
                self.offer_goal(Span::new(reached, proof - 1), statement.span, goal);
                reached = statement.span.end;
            }
            self.statement(statement, &mut rewritten, &mut lets).map_err(|failure| failure.at(statement.span))?;
        }
        if let (Some(_), Some(goal)) = (&self.probe, &rewritten) {
            self.offer_goal(Span::new(reached, last.span.start.saturating_sub(1)), last.span, goal);
        }
        self.branch(outside, last, if goal.is_some() { &mut rewritten } else { goal })
            .inspect(|it| self.abbreviate(it, lets))
    }

    /// A derivation has no `let`, so the names are kept beside it, for the programs that are extracted from it.
    pub(super) fn abbreviate(&mut self, scope: &Derivation, lets: Vec<(&str, Term)>) {
        if self.scope.module.options.keep_derivations && scope.mark() != 0 {
            self.abbreviations.extend(lets.into_iter().map(|(name, term)| (scope.mark(), name.into(), term)));
        }
    }

    fn statement(
        &mut self,
        statement: &'a Statement<'a>,
        goal: &mut Conclusion,
        lets: &mut Vec<(&'a str, Term)>,
    ) -> Fallible<()> {
        match &statement.kind {
            StatementKind::Have { pattern, formula, proof } => {
                let fact = match formula {
                    Some(formula) => self.ascribed(proof, formula, statement.span)?,
                    None => self.state(proof, Expected::Nothing)?,
                };
                self.match_fact(std::slice::from_ref(pattern), fact, statement.span)
            }
            StatementKind::Let(binding) => self.let_statement(binding, lets),
            StatementKind::Rewrite { backwards, equation, at: Some(name) } => {
                self.rewrite_hypothesis(equation, *backwards, *name)
            }
            StatementKind::Rewrite { backwards, equation, at: None } => {
                let Some(old) = goal else {
                    return Err(mistake("needs-goal", statement.span, "there is no goal here to rewrite")
                        .help("state the formula that the block proves, as in `have h : A := { … };`"));
                };
                *old = self.rewrite_goal(equation, *backwards, &old.force())?.into();
                Ok(())
            }
        }
    }

    /// Lets each name of the pattern abbreviate its part of the value, and adds it to `lets`.
    pub(super) fn let_statement(&mut self, binding: &LetBinding<'a>, lets: &mut Vec<(&'a str, Term)>) -> Fallible<()> {
        let value = match binding.pattern {
            Pattern::Name(name) => {
                let (function, domain) =
                    self.with_sorts(|this| this.local_function(binding), |it| it.abbreviation(binding))?;
                if !domain.is_empty() || *function.sort() == Sort::Prop {
                    self.bind(name, Local::Abbreviation(function, domain));
                    return Ok(());
                }
                function
            }
            _ => self.let_value(binding)?,
        };
        for (name, part) in self.named_parts(&binding.pattern, value)? {
            lets.push((name.text, part.clone()));
            self.bind(name, Local::Term(part));
        }
        Ok(())
    }

    /// The value of a `let` statement as a function of its arguments, and their sorts.
    fn local_function(&mut self, binding: &LetBinding<'a>) -> Fallible<(Expression, Vec<Sort>)> {
        let (outside, mut binders) = (self.checkpoint(), Vec::new());
        for (position, group) in binding.arguments.iter().enumerate() {
            let sort = self.group_sort(binding.arguments, position)?;
            for name in group.names {
                binders.push(self.enter_binder(*name, sort.clone().unwrap_or_else(|| self.omitted_sort(name.span))));
            }
        }
        let body = match binding.sort {
            Some(sort) => self.any_sort(sort).and_then(|sort| self.expression_of(binding.value, &sort))?,
            None => self.expression(binding.value)?,
        };
        self.restore(outside);
        let domain = binders.iter().map(|binder| binder.sort.clone()).collect();
        Ok((binders.into_iter().rfold(body, |body, binder| Expression::lambda(binder, body)), domain))
    }

    /// `(proof : formula)`
    pub(super) fn ascribed(&mut self, proof: Node<'a>, formula: Node<'a>, span: Span) -> Fallible<Proved> {
        let formula = self.formula(formula)?;
        let derivation = self.check(proof, formula.clone().into())?;
        Ok(Proved::stated(formula, derivation, span))
    }

    /// Proves `node` as the end of the scope that began at `outside`, and leaves that scope.
    pub(super) fn branch(
        &mut self,
        outside: Checkpoint,
        node: Node<'a>,
        goal: &mut Conclusion,
    ) -> Fallible<Derivation> {
        let body = self.last_step(outside.variables, node, goal)?;
        Ok(self.discharge(outside, body))
    }

    /// Proves the goal, or else states it. Then it may mention only the first `variables`.
    pub(super) fn last_step(
        &mut self,
        variables: usize,
        node: Node<'a>,
        goal: &mut Conclusion,
    ) -> Fallible<Derivation> {
        Ok(match goal {
            Some(goal) => self.check(node, goal.clone())?,
            None => {
                let fact = self.state(node, Expected::Nothing)?;
                let formula = fact.formula.force();
                if formula.variable_range() > variables {
                    let (name, formula) =
                        (self.printer().variable(formula.variable_range() - 1), self.inline(&formula));
                    let message = format!("this proves {formula}, but `{name}` means nothing outside");
                    return Err(
                        mistake("needs-goal", node.span, message).help("state the formula, as in `have h : A := …;`")
                    );
                }
                *goal = Some(formula.into());
                fact.derivation
            }
        })
    }
}
