//! Case analysis in proofs: `cases`, `if` and `match`.

use hae_kernel::{Case, Derivation, Expression, Head, Law, Name, Rule, Term};
use hae_sequent::{abstracted, motive};
use hae_syntax::Span;
use hae_syntax::tree::{self, Arm, ExpressionKind as Kind, Pattern};

use super::application::Expected;
use super::arms::Covering;
use super::equality::symmetry;
use super::pattern::hypothesis_name;
use super::patterns::Written;
use super::proof::Conclusion;
use super::{Elaborator, Ground, Local, Node, Pending, Proved, Superseded, sides, step};
use crate::diagnostic::{Fallible, mistake};

/// A hypothesis that mentions a variable: its level, and its formula as a function of the variable.
pub(super) type Dependent = (usize, Expression);

impl<'a> Elaborator<'a> {
    /// A form that hands its goal on to its branches.
    pub(super) fn branching(&mut self, node: Node<'a>, goal: &mut Conclusion) -> Fallible<Derivation> {
        let rule = match node.kind {
            Kind::Block(statements, last) => return self.block(node.span, statements, last, goal),
            Kind::Let(binding, body) => {
                let (outside, mut lets) = (self.checkpoint(), Vec::new());
                self.let_statement(binding, &mut lets)?;
                return self.branch(outside, body, goal).inspect(|it| self.abbreviate(it, lets));
            }
            Kind::Cases(major, arms) => self.cases(node.span, major, arms, goal)?,
            Kind::If(conditional) => self.conditional(conditional, goal)?,
            Kind::Match(matching) => return self.match_proof(node.span, matching, goal),
            _ => return Err(self.needs_goal(node)),
        };
        Ok(step(rule, node.span))
    }

    fn cases(&mut self, span: Span, major: Node<'a>, arms: &'a [Arm<'a>], goal: &mut Conclusion) -> Fallible<Rule> {
        let fact = self.state(major, Expected::Nothing)?;
        let Proved { derivation, formula } = self.computed_fact(fact)?;
        if *formula.head() != Head::Or {
            return Err(self.wrong_fact(major.span, "`cases` takes a disjunction apart", &formula));
        }
        let (left, right) = sides(&formula);
        let (mut disjuncts, mut branches) = ([Some(left), Some(right)], [None, None]);
        let side_of = |arm: &Arm<'a>| match arm.pattern {
            Pattern::Constructor(tree::Path { module: None, name }, fields @ [_, ..], _) => {
                Some((["left", "right"].iter().position(|it| *it == name.text)?, fields))
            }
            _ => None,
        };
        if let Some(arm) = arms.iter().find(|arm| side_of(arm).is_none()) {
            return Err(mistake("bad-pattern", arm.span, "a case of `cases` is `left(…)` or `right(…)`"));
        }
        for arm in arms {
            let (side, fields) = side_of(arm).unwrap_or_default();
            let repeated = || mistake("bad-pattern", arm.span, "there is already a case for this side");
            let outside = self.checkpoint();
            let is_counterexample =
                side == 1 && matches!(derivation.rule(), Rule::ExcludedMiddle(claim) if *claim.head() != Head::Or);
            let ground = if is_counterexample { Ground::Canonical } else { Ground::Unknown };
            self.assume(fields, disjuncts[side].take().ok_or_else(repeated)?, ground)?;
            branches[side] = Some((hypothesis_name(fields), self.branch(outside, arm.body, goal)?));
        }
        match branches {
            [Some(left), Some(right)] => Ok(Rule::OrElimination(derivation, left, right)),
            [left, _] => {
                let missing = if left.is_none() { "left" } else { "right" };
                Err(mistake("missing-case", span.to(major.span), format!("there is no case for `{missing}`")))
            }
        }
    }

    /// `if h : D then p else q`
    fn conditional(&mut self, conditional: &'a tree::If<'a>, goal: &mut Conclusion) -> Fallible<Rule> {
        let (test, span) = (self.decidable(conditional.condition)?, conditional.condition.span);
        let name = conditional.hypothesis.unwrap_or(tree::Name { text: "_", span });
        let mut branch = |formula: Expression, body| {
            let outside = self.checkpoint();
            let level = self.suppose(name.text, formula.into(), false);
            self.hypotheses[level].ground = Ground::Canonical;
            self.bind(name, Local::Hypothesis(level));
            self.branch(outside, body, goal).map(|body| (Name::new(name.text), body))
        };
        let then = branch(test.clone(), conditional.then)?;
        let otherwise = branch(Expression::negation(test.clone()), conditional.otherwise)?;
        Ok(Rule::OrElimination(step(Rule::Law(Law::Decide, vec![test], Vec::new()), span), then, otherwise))
    }

    /// With no `as`, a `match` on a variable replaces it in each case.
    fn match_proof(
        &mut self,
        span: Span,
        matching: &'a tree::Match<'a>,
        goal: &mut Conclusion,
    ) -> Fallible<Derivation> {
        if let Some(subject) = matching.subjects.iter().find(|subject| self.is_fact(subject)) {
            if matching.subjects.len() > 1 || !matching.equations.is_empty() {
                return Err(mistake(
                    "wrong-kind",
                    subject.span,
                    "a `match` on a fact takes no other subject, and no `as`",
                ));
            }
            let needs_goal = || {
                mistake("needs-goal", span, "a `match` on a fact needs a goal")
                    .help("state it, as in `have h : A := …;`")
            };
            return self.inversion(span, subject, matching.arms, goal.as_ref().ok_or_else(needs_goal)?);
        }
        let written = Written::of(span, matching);
        let subjects = written.subjects.iter().map(|subject| self.term(subject)).collect::<Fallible<Vec<_>>>()?;
        let covering = if let [only] = &subjects[..] {
            self.cover(written.heading, only.sort(), written.arms, false)?
        } else {
            None
        };
        let Some(covering) = covering else {
            return self.nested_match_proof(written, subjects, matching.equations, goal);
        };
        let (subject, name) =
            (&subjects[0], matching.equations.first().copied().unwrap_or(tree::Name { text: "_", span }));
        let replaces = matching.equations.is_empty() && goal.is_some() && matches!(subject.head(), Head::Variable(..));
        let dependents = if replaces { self.dependents(subject)? } else { Vec::new() };
        let cases = self.each_case(subject, matching.arms, &covering, |this, arm, fields, built| {
            let (outside, mut replaced) = (this.checkpoint(), goal.clone());
            let level = this.suppose(name.text, Expression::equal(subject.clone(), built.clone()).into(), replaces);
            if replaces {
                this.replace_by_equation(subject, &built, level, &dependents, &mut replaced, arm.span);
            }
            fields.iter().for_each(|(name, field)| this.bind(*name, Local::Term(field.clone())));
            this.bind(name, Local::Hypothesis(level));
            let body = this.last_step(
                outside.variables - fields.len(),
                arm.body,
                if replaces { &mut replaced } else { goal },
            )?;
            Ok((vec![Name::new(name.text)], this.discharge(outside, body)))
        })?;
        Ok(step(Rule::Match(subject.clone(), cases), span))
    }

    /// Puts `value` for `variable` in the goal and the hypotheses, by the hypothesis at the level `equation`.
    pub(super) fn replace_by_equation(
        &mut self,
        variable: &Term,
        value: &Term,
        equation: usize,
        dependents: &[Dependent],
        goal: &mut Conclusion,
        span: Span,
    ) {
        let equation = || step(Rule::Hypothesis(equation), span);
        if let Some(motive) = goal.as_ref().and_then(|goal| motive(&goal.force(), variable, "z")) {
            *goal = Some(motive.apply(std::slice::from_ref(value)).into());
            self.pending.push((Pending::Rewrite(motive, symmetry(variable, value, equation(), span)), span));
        }
        self.replace_variable(variable, value, dependents, span, |(old, motive), name| {
            Pending::Have(
                name,
                step(Rule::Rewrite(motive.clone(), equation(), step(Rule::Hypothesis(*old), span)), span),
            )
        });
    }

    /// Runs `prove` on each arm, once for each constructor that it serves, with variables for the fields declared.
    /// It is given those and the constructor applied to them, and gives the names of its hypotheses and its derivation.
    pub(super) fn each_case(
        &mut self,
        subject: &Term,
        arms: &'a [Arm<'a>],
        covering: &Covering<'a>,
        mut prove: impl FnMut(&mut Self, &'a Arm<'a>, &[(tree::Name<'a>, Term)], Term) -> Fallible<(Vec<Name>, Derivation)>,
    ) -> Fallible<Vec<Case>> {
        let sort = subject.sort();
        let mut cases = vec![None; sort.constructor_count()];
        for (position, arm) in arms.iter().enumerate() {
            for (repeats, &index) in covering.constructors(position).iter().enumerate() {
                if repeats > 0 {
                    // Nested catch-all arms multiply.
                    self.budget.spend(arm.body.span.range().len() * 16)?;
                }
                let (outside, mut fields) = (self.checkpoint(), Vec::new());
                for (field, sort) in sort.fields(index).into_iter().enumerate() {
                    let name = covering.field_name(position, field);
                    fields.push((name, self.declare(name.text, sort)));
                }
                let (names, variables): (_, Vec<Term>) =
                    fields.iter().map(|(name, it)| (Name::new(name.text), it.clone())).unzip();
                let (hypotheses, body) = prove(self, arm, &fields, sort.construct(index, &variables))?;
                self.restore(outside);
                cases[index] = Some(Case { fields: names, hypotheses, body });
            }
        }
        Ok(cases.into_iter().flatten().collect())
    }

    /// The user's hypotheses that mention a variable.
    pub(super) fn dependents(&mut self, variable: &Term) -> Fallible<Vec<Dependent>> {
        let later = self.origins[variable.variable_range() - 1].hypotheses..self.hypotheses.len();
        self.budget.spend(later.len() * 8)?;
        let shown = later.filter(|level| !self.hypotheses[*level].hidden);
        Ok(shown
            .filter_map(|level| Some((level, motive(&self.hypotheses[level].formula.force(), variable, "z")?)))
            .collect())
    }

    /// Makes every name that spoke of `variable` speak of `value`. `justify` gives the rule that adds each hypothesis.
    pub(super) fn replace_variable(
        &mut self,
        variable: &Term,
        value: &Term,
        dependents: &[Dependent],
        span: Span,
        justify: impl Fn(&Dependent, Name) -> Pending,
    ) {
        let first_new = self.hypotheses.len();
        for dependent @ (old, motive) in dependents {
            let name = self.hypotheses[*old].name.clone();
            self.pending.push((justify(dependent, name.clone()), span));
            self.suppose(name, motive.apply(std::slice::from_ref(value)).into(), false);
        }
        let old: Vec<usize> = dependents.iter().map(|(level, _)| *level).collect();
        self.supersede(&[(variable.clone(), value.clone())], &old, first_new);
    }

    /// Hides some variables and hypotheses for the present scope. The names of the variables get their replacements, and
    /// those of the hypotheses, which are in order, get the new ones from `first_new` on.
    pub(super) fn supersede(&mut self, replacements: &[(Term, Term)], hypotheses: &[usize], first_new: usize) {
        let (variables, values): (Vec<Term>, Vec<Term>) = replacements.iter().cloned().unzip();
        let mut first_local = self.locals.len();
        for level in variables.iter().map(|variable| variable.variable_range() - 1) {
            self.origins[level].hidden = true;
            self.superseded.push(Superseded::Variable(level));
            first_local = first_local.min(self.origins[level].locals);
        }
        for old in hypotheses {
            self.hypotheses[*old].hidden = true;
            self.superseded.push(Superseded::Hypothesis(*old));
        }
        let replaced = |it: &Expression| {
            Some(abstracted(it, &variables)).filter(|it| it.loose_range() > 0).map(|it| it.instantiate(&values))
        };
        let rebound = |local: &Local| match local {
            Local::Term(term) => Some(Local::Term(replaced(term)?)),
            Local::Abbreviation(function, domain) => Some(Local::Abbreviation(replaced(function)?, domain.clone())),
            Local::Hypothesis(old) => Some(Local::Hypothesis(first_new + hypotheses.binary_search(old).ok()?)),
            _ => None,
        };
        let later = self.locals.visible(first_local);
        let rebound: Vec<_> = later.filter_map(|binding| Some((binding.name, rebound(&binding.local)?))).collect();
        rebound.into_iter().for_each(|(name, local)| self.locals.push(name, local));
    }
}
