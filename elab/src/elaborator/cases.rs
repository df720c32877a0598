//! Case analysis in proofs: `cases`, `if` and `match`.

use hae_kernel::{Case, Derivation, Expression, Head, Law, Name, Rule, Term};
use hae_syntax::Span;
use hae_syntax::tree::{self, Arm, ExpressionKind as Kind, Label};

use super::application::Expected;
use super::equality::symmetry;
use super::pattern::hypothesis_name;
use super::proof::Conclusion;
use super::substitution::motive;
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
                let (outside, value) = (self.checkpoint(), self.let_value(binding)?);
                self.bind(binding.name, Local::Term(value.clone()));
                return self
                    .branch(outside, body, goal)
                    .inspect(|it| self.abbreviate(it, vec![(binding.name.text, value)]));
            }
            Kind::Cases(major, arms) => self.cases(node.span, major, arms, goal)?,
            Kind::If(conditional) => self.conditional(conditional, goal)?,
            Kind::Match(matching) => self.match_proof(node.span, matching, goal)?,
            _ => return Err(self.needs_goal(node)),
        };
        Ok(step(rule, node.span))
    }

    fn cases(&mut self, span: Span, major: Node<'a>, arms: &'a [Arm<'a>], goal: &mut Conclusion) -> Fallible<Rule> {
        let Proved { derivation, formula } = self.state(major, Expected::Nothing)?;
        let formula = self.expose(formula)?;
        if *formula.head() != Head::Or {
            return Err(self.wrong_fact(major.span, "`cases` takes a disjunction apart", &formula));
        }
        let (left, right) = sides(&formula);
        let (mut disjuncts, mut branches) = ([Some(left), Some(right)], [None, None]);
        let side_of = |arm: &Arm| match arm.label {
            Label::Named(tree::Path { module: None, name }) => ["left", "right"].iter().position(|it| *it == name.text),
            _ => None,
        };
        let malformed = |arm: &&Arm| side_of(arm).is_none() || arm.fields.is_empty() || !arm.hypotheses.is_empty();
        if let Some(arm) = arms.iter().find(malformed) {
            return Err(mistake("bad-pattern", arm.span, "a case of `cases` is `left(…)` or `right(…)`"));
        }
        for arm in arms {
            let side = side_of(arm).unwrap_or_default();
            let repeated = || mistake("bad-pattern", arm.span, "there is already a case for this side");
            let outside = self.checkpoint();
            let is_counterexample = side == 1 && matches!(derivation.rule(), Rule::ExcludedMiddle(_));
            let ground = if is_counterexample { Ground::Canonical } else { Ground::Unknown };
            self.assume(arm.fields, disjuncts[side].take().ok_or_else(repeated)?, ground)?;
            branches[side] = Some((hypothesis_name(arm.fields), self.branch(outside, arm.body, goal)?));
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
    fn match_proof(&mut self, span: Span, matching: &'a tree::Match<'a>, goal: &mut Conclusion) -> Fallible<Rule> {
        let subject = self.term(matching.scrutinee)?;
        let name = matching.equation.unwrap_or(tree::Name { text: "_", span });
        let replaces = matching.equation.is_none() && goal.is_some() && matches!(subject.head(), Head::Variable(..));
        let dependents = if replaces { self.dependents(&subject)? } else { Vec::new() };
        let cases = self.each_case(
            span,
            matching.scrutinee.span,
            &subject,
            matching.arms,
            false,
            |this, arm, fields, built| {
                let outside = this.checkpoint();
                let level = this.suppose(name.text, Expression::equal(subject.clone(), built.clone()).into(), replaces);
                let mut replaced = None;
                if let (true, Some(goal)) = (replaces, &goal) {
                    let equation = || step(Rule::Hypothesis(level), arm.span);
                    let motive = motive(&goal.force(), &subject, "z");
                    replaced =
                        Some(motive.as_ref().map_or(goal.clone(), |it| it.apply(std::slice::from_ref(&built)).into()));
                    let back = symmetry(&subject, &built, equation(), arm.span);
                    this.pending.extend(motive.map(|motive| (Pending::Rewrite(motive, back), arm.span)));
                    this.replace_variable(&subject, &built, &dependents, arm.span, |(old, motive), name| {
                        let rule = Rule::Rewrite(motive.clone(), equation(), step(Rule::Hypothesis(*old), arm.span));
                        Pending::Have(name, step(rule, arm.span))
                    });
                }
                this.name_fields(arm, fields)?;
                this.bind(name, Local::Hypothesis(level));
                let outside = super::Checkpoint { variables: outside.variables - fields.len(), ..outside };
                let body = this.branch(outside, arm.body, if replaces { &mut replaced } else { goal })?;
                Ok((vec![Name::new(name.text)], body))
            },
        )?;
        Ok(Rule::Match(subject, cases))
    }

    /// Runs `prove` on each arm, once for each constructor that it serves, with variables for the fields declared.
    /// It is given those and the constructor applied to them, and gives the names of its hypotheses and its derivation.
    pub(super) fn each_case(
        &mut self,
        whole: Span,
        heading: Span,
        subject: &Term,
        arms: &'a [Arm<'a>],
        is_induction: bool,
        mut prove: impl FnMut(&mut Self, &'a Arm<'a>, &[Term], Term) -> Fallible<(Vec<Name>, Derivation)>,
    ) -> Fallible<Vec<Case>> {
        let sort = subject.sort();
        let covering = self.cover(whole, heading, sort, arms, is_induction)?;
        let mut cases = vec![None; sort.constructor_count()];
        for (position, arm) in arms.iter().enumerate() {
            for (repeats, &index) in covering.constructors(position).iter().enumerate() {
                if repeats > 0 {
                    // Nested catch-all arms multiply.
                    self.budget.spend(arm.body.span.range().len() * 16)?;
                }
                let (outside, mut names, mut fields) = (self.checkpoint(), Vec::new(), Vec::new());
                for (position, sort) in sort.fields(index).into_iter().enumerate() {
                    let name = self.field_name(arm, position)?.text;
                    fields.push(self.declare(name, sort));
                    names.push(Name::new(name));
                }
                let (hypotheses, body) = prove(self, arm, &fields, sort.construct(index, &fields))?;
                self.restore(outside);
                cases[index] = Some(Case { fields: names, hypotheses, body });
            }
        }
        Ok(cases.into_iter().flatten().collect())
    }

    pub(super) fn name_fields(&mut self, arm: &Arm<'a>, fields: &[Term]) -> Fallible<()> {
        for (position, field) in fields.iter().enumerate() {
            self.bind(self.field_name(arm, position)?, Local::Term(field.clone()));
        }
        Ok(())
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
        let (level, first_new) = (variable.variable_range() - 1, self.hypotheses.len());
        let value = std::slice::from_ref(value);
        for dependent @ (old, motive) in dependents {
            let name = self.hypotheses[*old].name.clone();
            self.pending.push((justify(dependent, name.clone()), span));
            self.suppose(name, motive.apply(value).into(), false);
            self.hypotheses[*old].hidden = true;
            self.superseded.push(Superseded::Hypothesis(*old));
        }
        self.origins[level].hidden = true;
        self.superseded.push(Superseded::Variable(level));
        let replaced = |local: &Local| match local {
            Local::Term(term) => Some(Local::Term(motive(term, variable, "z")?.apply(value))),
            Local::Hypothesis(old) => {
                Some(Local::Hypothesis(first_new + dependents.binary_search_by_key(old, |(level, _)| *level).ok()?))
            }
            Local::Bound(..) => None,
        };
        let later = self.locals.visible(self.origins[level].locals);
        let rebound: Vec<_> = later.filter_map(|binding| Some((binding.name, replaced(&binding.local)?))).collect();
        rebound.into_iter().for_each(|(name, local)| self.locals.push(name, local));
    }
}
