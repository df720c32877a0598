//! `decreasing t by tactic [facts]`, and the descents that the library proves only on demand.

use std::sync::OnceLock;

use hae_descent::{Calls, Descent, Method, Prover, prove_again};
use hae_kernel::{Binder, Definition, Expression, Head, Name, Recursion, Rule, Term, Theorem};
use hae_package::{Function, Generic, Hint, without_guards};
use hae_sequent::abstracted;
use hae_syntax::Span;
use hae_syntax::tree::{self, DeclarationKind, ExpressionKind as Kind};
use hae_tactics::Problem;

use super::listed::Mention;
use super::unfolding::Guards;
use super::{Elaborator, Local, Node, step};
use crate::Module;
use crate::diagnostic::{Failure, Fallible, mistake};
use crate::entry::Recursive;
use crate::scope::Scope;

/// The `by …` that is to prove the descent.
pub(super) fn tactic_of<'a>(functions: &[tree::Function<'a>]) -> Fallible<Option<Node<'a>>> {
    let mut tactics = functions.iter().filter_map(|function| function.descent);
    match (tactics.next(), tactics.next()) {
        (_, Some(other)) => {
            Err(mistake("bad-recursion", other.span, "a mutual recursion has one tactic for all its calls")
                .help("list all the facts in the first, and remove this one"))
        }
        (first, None) => Ok(first),
    }
}

impl<'a> Elaborator<'a> {
    pub(super) fn by_tactic(
        &mut self,
        functions: &'a [tree::Function<'a>],
        function: &Definition,
        prover: Prover,
        node: Node<'a>,
        place: &dyn Fn(Option<usize>) -> Span,
    ) -> Fallible<Descent> {
        let (Kind::By(tree::Tactic { name, facts: nodes, .. }), Recursion::Guarded(measure)) =
            (node.kind, function.recursion())
        else {
            return Err(Failure::Silent);
        };
        let (tactic, mut facts, mut equations) = (self.tactic_named(*name)?, Vec::new(), Vec::new());
        for node in *nodes {
            for (fact, is_equation) in self.descent_facts(functions, function, measure, node)? {
                equations.extend(is_equation.then_some(facts.len()));
                facts.push(fact);
            }
        }
        let options = &self.scope.module.options;
        if self.is_unfinished() || options.is_cancelled() {
            return Err(Failure::Silent);
        }
        remember_hint(function, name.text, &facts, &equations);
        let goal = OnceLock::new();
        let search = |problem: &Problem| {
            let levels = equations.iter().map(|position| problem.hypotheses.len() - problem.listed + position);
            super::tactic::with_equations(tactic, problem, &Vec::from_iter(levels))
                .inspect_err(|_| _ = goal.set(problem.printer.brief(problem.goal)))
        };
        let (printer, limits, budget) = (&self.printer(), options.limits, options.tactic_budget);
        let method = Method::Tactic { facts: &facts, search: &search, printer, limits, budget };
        prover.prove(measure, method).map_err(|(prover, mut unproved)| {
            let (span, example) = (place(unproved[0].mark), self.example(&prover, &unproved[0], function));
            let Some(refusal) = unproved.swap_remove(0).failure else { return Failure::Silent };
            let claim =
                goal.get().map(|goal| format!("the measure is to drop in the call {}: {goal}", self.quote(span)));
            self.tactic_failure(node.span, *name, refusal, claim.into_iter().chain(example).collect())
                .at(node.span)
                .related(span, "the call")
        })
    }

    fn is_unfinished(&self) -> bool {
        self.rests_on_hole || !self.holes.is_empty() || self.probe.is_some()
    }

    /// A listed fact for all values of the arguments, at each sort that is needed, and whether it is a defining equation.
    fn descent_facts(
        &mut self,
        functions: &'a [tree::Function<'a>],
        function: &Definition,
        measure: &Term,
        node: Node<'a>,
    ) -> Fallible<Vec<(Theorem, bool)>> {
        let (outside, mut variables) = (self.checkpoint(), Vec::new());
        for argument in function.arguments() {
            variables.push(self.declare(&argument.name, argument.sort.clone()));
        }
        // The members of a mutual recursion do not agree on the names of their other arguments.
        let mut terms = variables.iter().filter(|_| functions.len() == 1);
        for (name, group) in functions[0].binders.iter().flat_map(|group| group.names.iter().map(move |it| (it, group)))
        {
            let is_term = function.arguments().iter().any(|argument| argument.name == name.text);
            let is_sorted = matches!(group.annotation, tree::Annotation::Sort(_));
            let parameter = function.parameters().iter().rfind(|it| it.name() == name.text && is_sorted && !is_term);
            let local = parameter.cloned().map(Local::Function).or_else(|| terms.next().cloned().map(Local::Term));
            local.into_iter().for_each(|local| self.bind(*name, local));
        }
        // This formula only shows which symbols the goals will speak of.
        let subject = Expression::equal(measure.clone(), without_guards(function)).instantiate(&variables);
        let facts = self.listed_facts(Mention::Written(node), &subject.into(), Guards::Dropped)?;
        self.restore(outside);
        let (binders, limits) = (function.arguments(), self.budget.limits());
        let quantify = |body, binder: &Binder| Expression::forall(binder.clone(), body);
        let introduce = |body, binder: &Binder| step(Rule::ForallIntroduction(binder.name.clone(), body), node.span);
        let theorems = facts.into_iter().filter(|_| !self.is_unfinished()).map(|(fact, equation)| {
            let statement = binders.iter().rfold(abstracted(&fact.formula.force(), &variables), quantify);
            let (name, derivation) =
                (format!("{}_fact", function.name()), binders.iter().rfold(fact.derivation, introduce));
            let theorem = Theorem::check(name, &self.parameters, statement, derivation, limits)?;
            theorem.declare(function.sort_variables().to_vec(), Vec::new(), limits);
            Ok((theorem, equation.is_some()))
        });
        theorems.collect()
    }

    /// The library proves a descent when a program or a proof first needs it, so that importing it stays cheap.
    pub(super) fn put_off(&self, function: &Definition, traits: &Function, has_tactic: bool) {
        let (function, verdict, Scope { module, position }) = (function.weak(), OnceLock::new(), self.scope);
        let (library, qualifier) = (module.on_demand.library, Name::new(module.qualifier()));
        let prove = move || match has_tactic {
            false => function().is_some_and(|function| prove_again(&function).is_some()),
            true => {
                let module = library().iter().find(|module| module.qualifier() == qualifier);
                module.and_then(|module| recursion_at(module, position)).is_some_and(|it| it.theory.tell(|| None))
            }
        };
        traits.descent.put_off(move || *verdict.get_or_init(&prove));
    }

    /// The descent of a finished definition of the library, by the tactic that it names.
    fn descent_on_demand(mut self, declaration: &tree::Declaration<'a>, function: &Definition) -> Option<Descent> {
        let DeclarationKind::Definition { functions } = declaration.kind else { return None };
        let calls = Calls::of(function.arguments(), &without_guards(function)).ok()?;
        let prover = Prover::new(function.name(), function.parameters(), calls).ok()?;
        (self.parameters, self.sort_parameters) = (function.parameters().to_vec(), function.sort_variables().to_vec());
        self.by_tactic(functions, function, prover, tactic_of(functions).ok()??, &|_| declaration.span).ok()
    }
}

/// What is known of the function that an entry defines.
pub(super) fn recursion_at(module: &Module, position: usize) -> Option<&Recursive> {
    let recursive = module.outcome(position).recursive.as_deref()?;
    if recursive.awaits_tactic {
        let prove = |declaration: &tree::Declaration| {
            let elaborator = Elaborator::new(Scope { module, position }, &module.source().text);
            elaborator.descent_on_demand(declaration, recursive.theory.function())
        };
        recursive.theory.tell(|| module.with_tree(position, prove)?);
    }
    Some(recursive)
}

/// `equations` has the positions of the facts that are defining equations.
fn remember_hint(function: &Definition, tactic: &str, all: &[Theorem], equations: &[usize]) {
    let (mut facts, mut functions) = (Vec::new(), Vec::new());
    for (position, fact) in all.iter().enumerate() {
        let mut formula = fact.statement();
        while let (Head::Forall(_) | Head::Equal, [first, ..]) = (formula.head(), formula.parts()) {
            formula = first;
        }
        match formula.head() {
            Head::Call(listed) if equations.contains(&position) => {
                functions.extend((!functions.contains(listed.template())).then(|| listed.template().clone()))
            }
            _ => facts.push(fact.clone()),
        }
    }
    if let Some(traits) = function.traits() {
        traits.descent.hint.get_or_init(|| Hint { tactic: tactic.into(), facts, functions });
    }
}
