//! `induction f(x, y) { … }`, which follows the recursion of `f`.

use std::convert::Infallible;
use std::slice::from_ref;

use hae_descent::{MOST_CASES, NoInduction, Theory, resolved};
use hae_kernel::{
    Binder, Definition, Delayed, Derivation, Expression, Formula, Head, Name, Parameter, Recursion, Rule, Term,
    convertible,
};
use hae_package::{Generic, Group, sort_variable};
use hae_sequent::{abstracted, motive};
use hae_syntax::Span;
use hae_syntax::tree::{Arm, ExpressionKind as Kind};

use super::equality::symmetry;
use super::function::arranged;
use super::names::path_of;
use super::pattern::hypothesis_name;
use super::patterns::{Fit, Written};
use super::unfolding::Guards;
use super::{Elaborator, Local, Node, Pending, Proved, step};
use crate::diagnostic::{Failure, Fallible, counted, mistake};

/// What all the cases of one induction share.
struct Induction {
    /// The function, or each member of its mutual recursion, and the values of the parameters.
    functions: Vec<Definition>,
    values: Vec<Expression>,
    variables: Vec<Term>,
    /// The hypotheses that mention one of the variables, by level.
    dependents: Vec<usize>,
    /// The principle's `P`, and its value: those hypotheses imply the goal.
    property: Parameter,
    claim: Expression,
}

/// One premise of the principle, with a variable of the sequent for each of its own.
struct Case {
    binders: Vec<Binder>,
    hypotheses: Vec<Formula>,
    /// `P(patterns)`
    conclusion: Formula,
}

impl<'a> Elaborator<'a> {
    pub(super) fn function_induction(
        &mut self,
        span: Span,
        node: Node<'a>,
        arms: &'a [Arm<'a>],
        goal: Delayed,
    ) -> Fallible<Derivation> {
        let call = self.expression(node)?;
        let (Head::Call(function), Kind::Call(callee, written)) = (call.head(), node.kind) else {
            return Err(self.not_recursive(node.span));
        };
        let Some(theory) = self.recursion_of(function).map(|it| &it.theory) else {
            return Err(self.not_recursive(node.span));
        };
        let (values, variables) = call.parts().split_at(function.parameters().len());
        let (_, terms) = arranged(function, path_of(callee).map_or(&[], |(_, assignments)| assignments), written);
        self.expect_variables(values, variables, &terms)?;
        self.expect_one_signature(theory, node.span)?;
        let principle = theory.principle().map_err(|reason| self.no_principle(reason, function, node.span))?;
        let theorem = self.instance(&principle.theorem, function.sort_arguments())?;
        self.instances.insert(theorem.clone());

        let (own, property) = theorem.parameters().split_at(values.len());
        let tag =
            function.traits().and_then(|it| it.member).map(|member| property[0].domain()[0].construct(member, &[]));
        let (dependents, claim) = self.generalised(variables, &goal)?;
        let claim =
            tag.iter().fold(claim, |claim, tag| Expression::lambda(Binder::new("_", tag.sort().clone()), claim));
        let members = theory.members().map(|member| self.instance(member, function.sort_arguments()));
        let mut functions = members.collect::<Fallible<Vec<_>>>()?;
        functions.extend(functions.is_empty().then(|| function.clone()));
        let (values, variables, property) = (values.to_vec(), variables.to_vec(), property[0].clone());
        let induction = Induction { functions, values, variables, dependents, property, claim };

        let mut statement = &theorem.statement().instantiate_parameters(own, &induction.values, &mut self.budget)?;
        let mut cases = Vec::new();
        for &(variables, hypotheses) in &principle.cases {
            cases.push(Case::of(&statement.parts()[0], variables, hypotheses, self.variables.len()));
            statement = &statement.parts()[1];
        }
        let heading = Span::new(span.start, node.span.end);
        let fits = self.arms_for(
            &induction,
            &cases,
            Written { heading, subjects: written, arms, has_constructors: true },
            &terms,
        )?;
        let values = induction.values.iter().chain([&induction.claim]).cloned().collect();
        let mut proof = step(Rule::Theorem(theorem, values), span);
        for (case, fit) in cases.iter().zip(fits) {
            proof = step(Rule::ImpliesElimination(proof, self.case(&induction, case, &arms[fit.arm], &fit)?), span);
        }
        let arguments = tag.into_iter().chain(induction.variables);
        let proof = arguments.fold(proof, |major, argument| step(Rule::ForallElimination(major, argument), span));
        let premises = induction.dependents.iter().map(|level| step(Rule::Hypothesis(*level), span));
        Ok(premises.fold(proof, |major, premise| step(Rule::ImpliesElimination(major, premise), span)))
    }

    fn not_recursive(&self, span: Span) -> Failure {
        mistake("wrong-kind", span, format!("{} is not a call of a `def`", self.quote(span)))
            .help("`induction` takes a variable, or a function on variables, as in `induction f(x, y) { … }`")
    }

    fn expect_variables(&self, values: &[Expression], arguments: &[Term], nodes: &[Node<'a>]) -> Fallible<()> {
        for (position, (argument, node)) in arguments.iter().zip(nodes).enumerate() {
            let fault = match argument.head() {
                Head::Variable(..) if arguments[..position].contains(argument) => "is given twice",
                Head::Variable(..) if values.iter().any(|value| motive(value, argument, "z").is_some()) => {
                    "also occurs in a function argument, which stays the same in every call"
                }
                Head::Variable(..) => continue,
                _ => "is not a variable",
            };
            return Err(mistake("wrong-kind", node.span, format!("{} {fault}", self.quote(node.span)))
                .help("prove the goal for a variable of its own in this place, and then use that"));
        }
        Ok(())
    }

    /// The members of a mutual recursion all get the same goal.
    fn expect_one_signature(&self, theory: &Theory, span: Span) -> Fallible<()> {
        let members: Vec<_> = theory.members().collect();
        let Some([one, other]) = members.array_windows().find(|[one, other]| one.arguments() != other.arguments())
        else {
            return Ok(());
        };
        let message = format!(
            "`{}` and `{}` take different arguments, so one goal cannot serve for both",
            one.name(),
            other.name()
        );
        Err(mistake("wrong-goal", span, message)
            .help("state a conjunction with a part for each function, and use `strong_induction` on a bound of their measures"))
    }

    fn no_principle(&self, reason: NoInduction, function: &Definition, span: Span) -> Failure {
        let name = function.name();
        match reason {
            NoInduction::Unproved => {
                mistake("wrong-kind", span, format!("the calls of `{name}` are not proved to descend")).help(
                    "prove that at its definition, with `decreasing … by auto [facts]`, or use `strong_induction`",
                )
            }
            NoInduction::TooLarge => mistake(
                "case-limit",
                span,
                format!("an induction along `{name}` is too large; it may have up to {MOST_CASES} cases"),
            )
            .fixed_limit(),
            NoInduction::Kernel(error) => error.into(),
        }
    }

    /// The hypotheses on the variables, and that they imply the goal, as a function of the variables.
    fn generalised(&mut self, variables: &[Term], goal: &Delayed) -> Fallible<(Vec<usize>, Expression)> {
        let mut dependents = Vec::new();
        for variable in variables {
            dependents.extend(self.dependents(variable)?.into_iter().map(|(level, _)| level));
        }
        dependents.sort_unstable();
        dependents.dedup();
        let premises = dependents.iter().map(|level| self.hypotheses[*level].formula.force());
        let body =
            abstracted(&premises.rfold(goal.force(), |rest, premise| Expression::implies(premise, rest)), variables);
        let bind =
            |body, variable: &Term| Expression::lambda(self.variables[variable.variable_range() - 1].clone(), body);
        Ok((dependents, variables.iter().rfold(body, bind)))
    }

    /// The arm of each case. A function among the arguments has a column too, in which only `_` fits.
    fn arms_for(
        &mut self,
        induction: &Induction,
        cases: &[Case],
        written: Written<'_, 'a>,
        terms: &[Node<'a>],
    ) -> Fallible<Vec<Fit<'a>>> {
        let function = sort_variable("function").default_value();
        let row = |patterns: &[Term]| -> Vec<Term> {
            let column = |node: &Node| terms.iter().position(|term| std::ptr::eq(*term, *node));
            written.subjects.iter().map(|node| column(node).map_or(&function, |it| &patterns[it]).clone()).collect()
        };
        let rows: Vec<_> = cases.iter().map(|case| row(case.patterns(induction))).collect();
        let sorts = row(&induction.variables).iter().map(|it| it.sort().clone()).collect();
        let mut fits = self.fitting_arms(written, sorts, &rows)?;
        let is_last_resort = |position: usize| {
            let arm = &written.arms[position];
            position + 1 == written.arms.len()
                && self.text[arm.span.range()].chars().all(|it| "_,".contains(it) || it.is_whitespace())
        };
        let idle = (0..written.arms.len())
            .find(|arm| !is_last_resort(*arm) && !fits.iter().flatten().any(|it| it.arm == *arm));
        if idle.is_some() || fits.iter().any(Option::is_none) {
            let message = format!("`{}` does not tell these cases apart", induction.functions[0].name());
            let shown = cases.iter().take(12).map(|case| format!("`{}`", self.show_case(induction, case)));
            let all = format!(
                "its cases are {}{}",
                shown.collect::<Vec<_>>().join("; "),
                if cases.len() > 12 { "; …" } else { "" }
            );
            return Err(mistake("bad-pattern", idle.map_or(written.heading, |arm| written.arms[arm].span), message)
                .notes([all])
                .help("take those, and go on with `match` or `if` inside them"));
        }
        fits.iter_mut().flatten().for_each(|fit| fit.bindings.retain(|(_, term)| *term != function));
        Ok(fits.into_iter().flatten().collect())
    }

    fn show_case(&self, induction: &Induction, case: &Case) -> String {
        let variables = [&self.variables[..], &case.binders].concat();
        let printer = self.printer();
        let printer = printer.over(&variables);
        case.patterns(induction).iter().map(|pattern| printer.brief(pattern)).collect::<Vec<_>>().join(", ")
    }

    fn case(&mut self, induction: &Induction, case: &Case, arm: &'a Arm<'a>, fit: &Fit<'a>) -> Fallible<Derivation> {
        let (outside, patterns, span) = (self.checkpoint(), case.patterns(induction), arm.span);
        // Nested arms that serve several cases multiply.
        self.budget.spend(arm.body.span.range().len().min(4_096) * 16)?;
        if !arm.hypotheses.is_empty() && arm.hypotheses.len() != case.hypotheses.len() {
            let (shown, calls) = (self.show_case(induction, case), counted(case.hypotheses.len(), "recursive call"));
            let message = format!("the case `{shown}` has {calls}, but this names {}", arm.hypotheses.len());
            return Err(
                mistake("bad-pattern", span, message).help("name the hypothesis of each call in order, or none")
            );
        }
        for binder in &case.binders {
            let variable = Expression::variable(self.variables.len(), binder.sort.clone());
            let given = fit.bindings.iter().find(|(name, term)| *term == variable && !name.is_wildcard());
            let whole =
                patterns.iter().position(|it| *it == variable).map(|it| induction.variables[it].variable_range() - 1);
            let known = whole.map_or(&binder.name, |level| &self.variables[level].name).clone();
            let name = given.map_or(known, |(name, _)| Name::new(name.text));
            self.declare(&name, binder.sort.clone());
            self.pending.push((Pending::ForallIntroduction(name), span));
        }
        let names = |position: usize| arm.hypotheses.get(position..=position).unwrap_or_default();
        for (position, hypothesis) in case.hypotheses.iter().enumerate() {
            let formula = hypothesis.instantiate_parameters(
                from_ref(&induction.property),
                from_ref(&induction.claim),
                &mut self.budget,
            )?;
            self.pending.push((Pending::ImpliesIntroduction(hypothesis_name(names(position))), span));
            self.suppose(hypothesis_name(names(position)), formula.into(), false);
        }
        let goal = self.replace_variables(induction, patterns, induction.claim.apply(case.conclusion.parts()), span);
        let goal = self.unfold_case(induction, case, goal, span)?;
        fit.bindings.iter().for_each(|(name, term)| self.bind(*name, Local::Term(term.clone())));
        for position in 0..case.hypotheses.len() {
            self.match_hypothesis(names(position), outside.hypotheses + position)?;
        }
        self.branch(outside, arm.body, &mut Some(goal.into()))
    }

    /// Introduces the hypotheses on the variables anew, and makes every name speak of the patterns. Gives the goal.
    fn replace_variables(
        &mut self,
        induction: &Induction,
        patterns: &[Term],
        mut claim: Formula,
        span: Span,
    ) -> Formula {
        let first_new = self.hypotheses.len();
        for &old in &induction.dependents {
            let name = self.hypotheses[old].name.clone();
            self.pending.push((Pending::ImpliesIntroduction(name.clone()), span));
            self.suppose(name, claim.parts()[0].clone().into(), false);
            claim = claim.parts()[1].clone();
        }
        let replacements: Vec<_> = induction.variables.iter().cloned().zip(patterns.iter().cloned()).collect();
        self.supersede(&replacements, &induction.dependents, first_new);
        claim
    }

    /// Where computation does not give the function's equation for the case, adds it and rewrites the goal with it.
    fn unfold_case(&mut self, induction: &Induction, case: &Case, mut goal: Formula, span: Span) -> Fallible<Formula> {
        let member = case.conclusion.parts().first().and_then(|tag| match tag.head() {
            Head::Construct(_, member) if induction.functions.len() > 1 => Some(*member),
            _ => None,
        });
        for (position, function) in induction.functions.iter().enumerate() {
            if member.is_some_and(|member| member != position) && !calls(&induction.claim, function) {
                continue;
            }
            let parts = induction.values.iter().chain(case.patterns(induction)).cloned();
            let call = Expression::new(Head::Call(function.clone()), parts);
            let Proved { derivation, formula } = self.unfolding(&call, Guards::Dropped, span)?;
            let body = resolved(&formula.force().parts()[1]);
            let recursion = Group::of(function).map_or(function, |(_, joint)| joint).recursion();
            let computes = !matches!(recursion, Recursion::Guarded(_)) && convertible(&call, &body, &mut self.budget)?;
            if computes || *body.head() == Head::Match && member.is_some_and(|member| member != position) {
                continue;
            }
            let level = self.keep(
                "_",
                Proved::stated(Expression::equal(call.clone(), body.clone()), derivation, span),
                false,
                span,
            );
            if let Some(motive) = motive(&goal, &call, "z") {
                goal = motive.apply(from_ref(&body));
                self.pending.push((
                    Pending::Rewrite(motive, symmetry(&call, &body, step(Rule::Hypothesis(level), span), span)),
                    span,
                ));
            }
        }
        Ok(goal)
    }
}

fn calls(expression: &Expression, function: &Definition) -> bool {
    let is_call = |part: &Expression, _| matches!(part.head(), Head::Call(own) if own == function).then_some(true);
    let Ok(found) = expression.fold::<bool, Infallible>(is_call, |_, parts, _| Ok(parts.contains(&true)));
    found
}

impl Case {
    /// Its variables get the levels from `first` on.
    fn of(mut formula: &Formula, variables: usize, hypotheses: usize, first: usize) -> Case {
        let mut binders = Vec::new();
        for _ in 0..variables {
            binders.extend(formula.head().binder().cloned());
            formula = &formula.parts()[0];
        }
        let variable = |(binder, level): (&Binder, usize)| Expression::variable(level, binder.sort.clone());
        let mut conclusion = formula.instantiate(&binders.iter().zip(first..).map(variable).collect::<Vec<_>>());
        let next = |_| {
            let [hypothesis, rest] = [0, 1].map(|side| conclusion.parts()[side].clone());
            conclusion = rest;
            hypothesis
        };
        let hypotheses = (0..hypotheses).map(next).collect();
        Case { binders, hypotheses, conclusion }
    }

    /// One for each variable of the induction. In a mutual recursion, the member comes before them.
    fn patterns(&self, induction: &Induction) -> &[Term] {
        &self.conclusion.parts()[self.conclusion.parts().len() - induction.variables.len()..]
    }
}
