//! Why a function is total: its recursion is structural, or has a measure that is inferred or given.

use std::sync::OnceLock;

use hae_descent::{
    Calls, Descent, Method, NoMeasure, Prover, Theory, Unproved, prove_again, unmarked, without_rebuilding,
};
use hae_kernel::{Binder, Budget, Definition, Error, Expression, Head, Name, Recursion, Rule, Term, Theorem};
use hae_package::{Function, Generic, Group, without_guards};
use hae_sequent::abstracted;
use hae_syntax::Span;
use hae_syntax::tree::{self, DeclarationKind, ExpressionKind as Kind};
use hae_tactics::Problem;

use super::unfolding::Guards;
use super::{Elaborator, Local, Node, step};
use crate::Module;
use crate::diagnostic::{Failure, Fallible, mistake};
use crate::entry::Recursive;
use crate::scope::Scope;

/// A function as its author wrote it, or the joint function of a mutual recursion.
pub(super) struct Written<'a> {
    pub name: Name,
    pub functions: &'a [tree::Function<'a>],
    pub arguments: Vec<Binder>,
    pub measure: Option<Term>,
    /// Each recursive call is marked with its position among `calls`.
    pub body: Term,
    pub calls: Vec<Span>,
    pub traits: Function,
}

impl Written<'_> {
    fn place(&self, mark: Option<usize>) -> Span {
        mark.and_then(|mark| self.calls.get(mark).copied()).unwrap_or(self.functions[0].name.span)
    }
}

/// The `by …` that is to prove the descent.
fn tactic_of<'a>(functions: &[tree::Function<'a>]) -> Fallible<Option<Node<'a>>> {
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
    pub(super) fn define(&mut self, mut written: Written<'a>) -> Fallible<Definition> {
        let (tactic, limits) = (tactic_of(written.functions)?, self.budget.limits());
        let (definition, inferred) = self.total(&written)?;
        definition.declare(self.sort_parameters.clone(), std::mem::take(&mut written.traits), limits);
        let (Some(traits), theory) = (definition.traits(), Theory::new(definition.clone())) else {
            return Ok(definition);
        };
        let is_put_off = written.measure.is_some() && self.scope.module.in_library;
        match &written.measure {
            Some(_) if is_put_off => self.put_off(&definition, traits, tactic.is_some()),
            Some(measure) => {
                let descent = self.descent(&written, &definition, measure, tactic)?;
                traits.descent.settle(theory.tell(|| descent));
            }
            None if inferred.is_some() => traits.descent.settle(theory.tell(|| inferred)),
            None => {}
        }
        let is_plain = |measure: &Term| measure.sort().is_number() && tactic.is_none() && written.functions.len() == 1;
        let shows_guards = written.measure.as_ref().is_some_and(is_plain);
        let awaits_tactic = is_put_off && tactic.is_some();
        self.recursive = Some(Recursive { theory, shows_guards, awaits_tactic }.into());
        Ok(definition)
    }

    /// The definition, and its descent if the measure had to be inferred.
    fn total(&mut self, written: &Written<'a>) -> Fallible<(Definition, Option<Descent>)> {
        let Written { name, arguments, measure, .. } = written;
        let (body, limits) = (unmarked(&written.body, arguments.len()), self.budget.limits());
        let define = |measure: Option<Term>, body: &Term| {
            Definition::new(name.clone(), &self.parameters, arguments.clone(), measure, body.clone(), limits)
        };
        match define(measure.clone(), &body) {
            Err(Error::NotStructural(_)) if self.probe.is_some() => return Err(Failure::Silent),
            Err(Error::NotStructural(_)) => {}
            defined => return Ok((defined?, None)),
        }
        let budget = &mut Budget::new(limits);
        for position in 0..arguments.len() {
            if let Ok(folded) = without_rebuilding(&body, position, budget)
                && folded != body
                && let Ok(structural) = define(None, &folded)
            {
                return Ok((structural, None));
            }
        }
        let too_large = || self.no_measure(written, NoMeasure { mark: None, clashes: false, is_cut_short: true });
        let calls = Calls::of(arguments, &written.body).map_err(|_| too_large())?;
        let mut prover = Prover::new(name, &self.parameters, calls)?;
        let measure = prover.infer().map_err(|failure| self.no_measure(written, failure))?;
        let descent = prover.prove(&measure, Method::Automatic).map_err(|_| too_large())?;
        Ok((define(Some(measure), &body)?, Some(descent)))
    }

    #[cold]
    fn no_measure(&self, written: &Written, NoMeasure { mark, clashes, is_cut_short }: NoMeasure) -> Failure {
        let span = written.place(mark.filter(|_| !is_cut_short));
        let message = match (is_cut_short, clashes) {
            (true, _) => format!("the recursion of {} is too large for a measure to be inferred", self.quote(span)),
            (_, true) => format!("no measure was found that drops both at {} and at the other calls", self.quote(span)),
            _ => format!("nothing was found that gets smaller in the call {}", self.quote(span)),
        };
        let tried = "it tried the sizes of the arguments, their sums, and the differences that the tests compare";
        mistake("not-structural", span, message).notes((!is_cut_short).then(|| tried.to_owned())).help(
            "check that the tests before the call rule out the base case; or give a measure and prove that it drops, \
             as in `decreasing length(l) by auto [lemma]`; if the recursion may not end, count down one more argument",
        )
    }

    /// Tries to prove a given measure. Without a tactic, each call at which that fails gets a warning.
    fn descent(
        &mut self,
        written: &Written<'a>,
        function: &Definition,
        measure: &Term,
        tactic: Option<Node<'a>>,
    ) -> Fallible<Option<Descent>> {
        if tactic.is_none() && self.probe.is_some() {
            return Ok(None);
        }
        let Ok(calls) = Calls::of(&written.arguments, &written.body) else {
            let span = written.place(None);
            let message = format!("the recursion of {} is too large for its descent to be proved", self.quote(span));
            let failure = |code| mistake(code, span, message).help("move parts of it into functions of their own");
            return match tactic {
                Some(_) => Err(failure("not-structural")),
                None => {
                    self.warn(failure("unproved-descent"));
                    Ok(None)
                }
            };
        };
        let prover = Prover::new(&written.name, function.parameters(), calls)?;
        if let Some(tactic) = tactic {
            return self.by_tactic(written.functions, function, prover, tactic, &|mark| written.place(mark)).map(Some);
        }
        let (prover, unproved) = match prover.prove(measure, Method::Automatic) {
            Ok(descent) => return Ok(Some(descent)),
            Err(failure) => failure,
        };
        /// Values are sought for so many calls of one definition.
        const ILLUSTRATED: usize = 8;
        for (position, call) in unproved.iter().enumerate() {
            let example = (position < ILLUSTRATED).then(|| self.example(&prover, call, function)).flatten();
            let (span, default) = (written.place(call.mark), self.inline(&function.result().default_value()));
            let verdict = if example.is_some() { "does not drop" } else { "is not proved to drop" };
            let effect = match Group::of(function) {
                Some(_) => "where it does not, the call is not made, and a default value stands for it".to_owned(),
                None => format!("where it does not, the call is not made, and {default} stands for it"),
            };
            let help = match example {
                Some(_) => "correct the measure or the tests; without `decreasing`, hae looks for a measure itself",
                None => "if it does drop, prove that with `decreasing … by auto [facts] :=`",
            };
            let message = format!("the measure {verdict} in the call {}", self.quote(span));
            self.warn(mistake("unproved-descent", span, message).notes(example).notes([effect]).help(help));
        }
        Ok(None)
    }

    /// Arguments at which the call is made, though the measure does not drop.
    fn example(&self, prover: &Prover, call: &Unproved, function: &Definition) -> Option<String> {
        let [values, old, new] = prover.counterexample(call, function)?;
        let named: Vec<(&Name, &Term)> = match (Group::of(function), values.first().map(Expression::head)) {
            (Some((group, _)), Some(Head::Construct(_, member))) => {
                group.members[*member].arguments.iter().map(|(name, place)| (name, &values[*place])).collect()
            }
            _ => function.arguments().iter().map(|argument| &argument.name).zip(&values).collect(),
        };
        let named: Vec<_> = named.into_iter().map(|(name, value)| format!("{name} = {}", self.show(value))).collect();
        let [old, new] = [old, new].map(|numbers| match &numbers[..] {
            [only] => self.show(only),
            _ => format!("({})", numbers.iter().map(|number| self.show(number)).collect::<Vec<_>>().join(", ")),
        });
        let place = if named.is_empty() { String::new() } else { format!("at {} ", named.join(", ")) };
        Some(format!("{place}it goes from {old} to {new}"))
    }

    fn by_tactic(
        &mut self,
        functions: &'a [tree::Function<'a>],
        function: &Definition,
        prover: Prover,
        node: Node<'a>,
        place: &dyn Fn(Option<usize>) -> Span,
    ) -> Fallible<Descent> {
        let (Kind::By(name, nodes), Recursion::Guarded(measure)) = (node.kind, function.recursion()) else {
            return Err(Failure::Silent);
        };
        let (tactic, mut facts, mut equations) = (self.tactic_named(*name)?, Vec::new(), Vec::new());
        for node in nodes {
            for (fact, is_equation) in self.descent_facts(functions, function, measure, node)? {
                equations.extend(is_equation.then_some(facts.len()));
                facts.push(fact);
            }
        }
        let options = &self.scope.module.options;
        if self.is_unfinished() || options.is_cancelled() {
            return Err(Failure::Silent);
        }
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
        let facts = self.listed_facts(node, &subject.into(), Guards::Dropped)?;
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
    fn put_off(&self, function: &Definition, traits: &Function, has_tactic: bool) {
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
