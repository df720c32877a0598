//! The equation of a `def`: `unfold f(t, …)`, and `f` among the facts of a tactic.

use std::slice::from_ref;

use hae_kernel::{
    Binder, Budget, Definition, Expression, Head, Law, Parameter, Parts, Rule, Sort, Term, Theorem, convertible,
};
use hae_package::Generic;
use hae_sequent::abstracted;
use hae_syntax::Span;
use hae_syntax::tree::Keyword;

use super::application::{Elimination, Expected, Spine, Start};
use super::descent::recursion_at;
use super::equality::general_call;
use super::function::arranged;
use super::names::{Named, path_of};
use super::sorting::Schema;
use super::unknowns::{bound_variables, has_unknown};
use super::{Elaborator, Node, Pending, Proved, step};
use crate::diagnostic::{Fallible, mistake};
use crate::entry::Recursive;
use crate::{Declaration, Meaning};

/// Whether the equation of a function with a plain `decreasing t` shows its guards. Any other has none, if it descends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Guards {
    Kept,
    Dropped,
}

/// A function, with the values of its parameters.
pub(super) struct Applied {
    pub definition: Definition,
    values: Vec<Expression>,
}

impl<'a> Elaborator<'a> {
    pub(super) fn recursion_of(&self, definition: &Definition) -> Option<&'a Recursive> {
        let is_it = |it: &Declaration| {
            matches!(it.keyword(), Keyword::Def | Keyword::Pred)
                && matches!(it.meaning(), Some(Meaning::Definition(own)) if own == definition.template())
        };
        let declaration =
            self.scope.module.namesakes(definition.name()).filter(|it| self.is_settled(*it)).find(is_it)?;
        recursion_at(declaration.module, declaration.index)
    }

    /// Whether asking for its meaning cannot lead back here.
    fn is_settled(&self, declaration: Declaration) -> bool {
        !std::ptr::eq(declaration.module, self.scope.module) || declaration.index < self.scope.position
    }

    /// Whether the equation of a function depends on [`Guards`].
    pub(super) fn shows_guards(&self, function: &Applied) -> bool {
        self.recursion_of(&function.definition).is_some_and(|it| it.shows_guards)
    }

    /// Whether its equation is a theorem, rather than the kernel's law.
    pub(super) fn has_own_equation(&self, function: &Applied, guards: Guards) -> bool {
        self.own_equation(&function.definition, guards).is_some()
    }

    pub(super) fn own_equation(&self, definition: &Definition, guards: Guards) -> Option<&'a Theorem> {
        let recursive = self.recursion_of(definition).filter(|it| guards == Guards::Dropped || !it.shows_guards)?;
        recursive.theory.equation(definition.template())
    }

    /// The `def` that `node` names, if any, and the terms among its arguments. A generic one is taken at each
    /// of the sorts that `choose` gives.
    pub(super) fn named_functions(
        &mut self,
        node: Node<'a>,
        arguments: &[Node<'a>],
        choose: impl FnOnce(&mut Self, &Schema<'_, 'a>) -> Fallible<Vec<Vec<Sort>>>,
    ) -> Fallible<Option<(Vec<Applied>, Spine<'a>)>> {
        let Some((path, assignments)) = path_of(node) else { return Ok(None) };
        let found = self.scope.find(path.module.map(|it| it.text), path.name.text, node.span);
        if !matches!(found, Ok(Some(found)) if found.is_function()) {
            return Ok(None);
        }
        let Named::Definition(template, declaration) = self.resolve(&path)? else { return Ok(None) };
        let (positional, terms) = arranged(template, assignments, arguments);
        let spine: Spine = terms.into_iter().rev().map(Elimination::Argument).collect();
        let mut choices = vec![Vec::new()];
        if template.is_generic() {
            let values = template.parameters().iter().map(Parameter::as_value);
            let variables = bound_variables(template.arguments().iter().map(|argument| &argument.sort));
            let call = Expression::new(Head::Call(template.clone()), values.chain(variables));
            let quantify = |body, binder: &Binder| Expression::forall(binder.clone(), body);
            let statement = &template.arguments().iter().rfold(Expression::equal(call.clone(), call), quantify);
            let (variables, parameters) = (template.sort_variables(), template.parameters());
            choices = choose(
                self,
                &Schema { variables, parameters, statement, assignments, positional: &positional, spine: &spine },
            )?;
        }
        let applied = choices.iter().map(|sorts| {
            let definition = self.instance(template, sorts)?;
            let function = self.defined_function(&definition, declaration, &path, assignments, &positional)?;
            Ok(Applied { definition, values: function.apply(Parts::new()).parts().to_vec() })
        });
        Ok(Some((super::listed::those_with_values(applied.collect())?, spine)))
    }

    /// `forall x…. f(x…) = body`
    pub(super) fn defining_equation(&mut self, function: &Applied, guards: Guards, span: Span) -> Fallible<Proved> {
        let (Applied { definition, values }, outside) = (function, self.checkpoint());
        let mut variables = Vec::new();
        for argument in definition.arguments() {
            self.pending.push((Pending::ForallIntroduction(argument.name.clone()), span));
            variables.push(self.declare(&argument.name, argument.sort.clone()));
        }
        let call = Expression::new(Head::Call(definition.clone()), values.iter().chain(&variables).cloned());
        let Proved { derivation, formula } = self.unfolding(&call, guards, span)?;
        let quantify = |body, binder: &Binder| Expression::forall(binder.clone(), body);
        let formula = definition.arguments().iter().rfold(abstracted(&formula.force(), &variables), quantify);
        Ok(Proved::stated(formula, self.discharge(outside, derivation), span))
    }

    /// `unfold f(t, …)`. Guards that cannot fail are dropped where only that fits the goal.
    pub(super) fn unfold(&mut self, span: Span, node: Node<'a>, expected: Expected) -> Fallible<Proved> {
        let outside = self.checkpoint();
        let guarded = self.unfold_with(span, node, expected, Guards::Kept);
        let goal = match expected {
            _ if self.hasty || !self.is_guarded_call(node) => return guarded,
            Expected::Goal(goal) => goal.force(),
            Expected::Shape(shape) if !has_unknown(shape) => shape.clone(),
            _ => return guarded,
        };
        // A limit is left for the comparison that follows to report.
        let fits = |this: &Self, fact: &Fallible<Proved>| {
            let budget = &mut Budget::new(this.budget.limits());
            fact.as_ref().is_ok_and(|fact| convertible(&goal, &fact.formula.force(), budget) != Ok(false))
        };
        if fits(self, &guarded) {
            return guarded;
        }
        self.restore(outside);
        let plain = self.unfold_with(span, node, expected, Guards::Dropped);
        if fits(self, &plain) { plain } else { guarded }
    }

    fn is_guarded_call(&mut self, node: Node<'a>) -> bool {
        let named = path_of(self.spine(node).0).and_then(|(path, _)| self.peek(&path));
        matches!(named, Some(Named::Definition(_, it)) if it.outcome().recursive.as_ref().is_some_and(|it| it.shows_guards))
    }

    fn unfold_with(&mut self, span: Span, node: Node<'a>, expected: Expected, guards: Guards) -> Fallible<Proved> {
        let choose = |this: &mut Self, schema: &Schema<'_, 'a>| Ok(vec![this.inference().citation(schema, expected)?]);
        if let Some((callee, arguments)) = general_call(node)
            && let Some((functions, spine)) = self.named_functions(callee, arguments, choose)?
            && let Some(function) = functions.last()
        {
            let equation = self.defining_equation(function, guards, callee.span)?;
            let (start, first_unknown) = (Start::Derived(equation.derivation), self.unknowns.len());
            return self.eliminate(span, start, equation.formula, &spine, first_unknown, expected);
        }
        let call = self.expression(node)?;
        match call.head() {
            Head::Call(definition) if !definition.is_predicate() => self.unfolding(&call, guards, span),
            Head::Call(relation) if hae_package::Relation::is(relation) => {
                Err(mistake("wrong-kind", node.span, "`unfold` takes a `def`, not an inductive relation")
                    .help("`match` on a proof of it gives its rules"))
            }
            Head::Call(_) => Err(mistake("wrong-kind", node.span, "`unfold` takes a `def`, not a `pred`")
                .help("a `pred` is unfolded wherever that is needed")),
            _ => Err(mistake("wrong-kind", node.span, format!("{} is not a call of a `def`", self.quote(node.span)))),
        }
    }

    /// `call = body`
    pub(super) fn unfolding(&mut self, call: &Term, guards: Guards, span: Span) -> Fallible<Proved> {
        if let Head::Call(definition) = call.head()
            && let Some(template) = self.own_equation(definition, guards)
        {
            let theorem = self.instance(template, definition.sort_arguments())?;
            self.instances.insert(theorem.clone());
            let (values, arguments) = call.parts().split_at(theorem.parameters().len());
            let statement =
                theorem.statement().instantiate_parameters(theorem.parameters(), values, &mut self.budget)?;
            let formula = arguments.iter().fold(&statement, |formula, _| &formula.parts()[0]).instantiate(arguments);
            let eliminate = |major, argument: &Term| step(Rule::ForallElimination(major, argument.clone()), span);
            let derivation = arguments.iter().fold(step(Rule::Theorem(theorem, values.to_vec()), span), eliminate);
            return Ok(Proved { derivation, formula: formula.into() });
        }
        let (_, formula) = Law::Unfold.instance(from_ref(call), &mut self.budget)?;
        Ok(Proved {
            derivation: step(Rule::Law(Law::Unfold, vec![call.clone()], Vec::new()), span),
            formula: formula.into(),
        })
    }
}
