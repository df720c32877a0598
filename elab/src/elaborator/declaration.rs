//! Declarations: each is elaborated, and then checked by the kernel.

use std::mem;

use hae_kernel::{
    Binder, Budget, Constructor, DataType, Definition, Derivation, Error, Field, Formula, Parameter, Sort, Theorem,
};
use hae_syntax::tree::{self, Annotation, BinderGroup, DeclarationKind, Path};

use super::{Attempts, Checkpoint, Defining, Elaborator, Node};
use crate::Meaning;
use crate::diagnostic::{Failure, Fallible, mistake};
use crate::entry::Outcome;
use crate::probe::Probe;

impl<'a> Elaborator<'a> {
    pub fn declaration(mut self, declaration: &tree::Declaration<'a>) -> Outcome {
        let mut outcome = Outcome { origin: declaration.span.start, ..Outcome::default() };
        let result = self.meaning(declaration, &mut outcome);
        outcome.mistakes = mem::take(&mut self.holes);
        outcome.abbreviations = mem::take(&mut self.abbreviations);
        match result {
            Ok(meaning) => outcome.meaning = Some(meaning),
            Err(failure) => {
                let span = declaration.name().map_or(declaration.span, |name| name.span);
                outcome.mistakes.extend(failure.into_mistake(span));
                outcome.mistakes.sort_by_key(|mistake| mistake.span.start);
            }
        }
        outcome.warnings = self.take_warnings();
        outcome.dependencies = self.dependencies.filter(|_| !self.scope.module.options.is_cancelled());
        outcome
    }

    /// In order, and each once, though a text may be elaborated more often.
    pub(crate) fn take_warnings(&mut self) -> Vec<crate::diagnostic::Mistake> {
        self.warnings.sort_by_key(|warning| (warning.span.start, warning.code));
        self.warnings.dedup_by_key(|warning| (warning.span.start, warning.code));
        std::mem::take(&mut self.warnings)
    }

    /// Elaborates a declaration only for what an editor wants to know of it.
    pub fn inspect(mut self, declaration: &tree::Declaration<'a>, cursor: Option<u32>) -> Probe {
        self.probe = Some(Probe { cursor, ..Probe::default() });
        // The check has reported any failure.
        let _ = self.meaning(declaration, &mut Outcome::default());
        self.probe.unwrap_or_default()
    }

    fn meaning(&mut self, declaration: &tree::Declaration<'a>, outcome: &mut Outcome) -> Fallible<Meaning> {
        match declaration.kind {
            DeclarationKind::Data { name, constructors } => self.data(name, constructors).map(Meaning::Data),
            DeclarationKind::Parameter { name, arguments, result } => {
                let domain = arguments.iter().map(|argument| self.sort(argument)).collect::<Fallible<_>>()?;
                let parameter = Parameter::new(name.text, domain, self.any_sort(&result)?)?;
                outcome.own_value = Some(parameter.as_value());
                Ok(Meaning::Parameter(parameter))
            }
            DeclarationKind::Definition { name, binders, result, measure, body } => {
                self.function_definition(name, binders, result, measure, body).map(Meaning::Definition)
            }
            DeclarationKind::Predicate { name, binders, body } => {
                let (arguments, body) = (self.arguments(binders)?, self.formula(body)?);
                let limits = self.budget.limits();
                Ok(Meaning::Definition(Definition::new(name.text, &self.parameters, arguments, None, body, limits)?))
            }
            DeclarationKind::Theorem { name, statement, proof } => {
                let statement = self.formula(statement)?;
                let theorem = self.theorem(name, &statement, proof)?;
                if theorem.is_none() {
                    outcome.unfinished = Some((statement, self.parameters.clone()));
                }
                theorem.map(Meaning::Theorem).ok_or(Failure::Silent)
            }
            _ => Err(Failure::Silent),
        }
    }

    fn data(&mut self, name: tree::Name<'a>, written: &[tree::Constructor<'a>]) -> Fallible<DataType> {
        let mut field = |path: &Path<'a>| {
            if path.module.is_some() || path.name.text != name.text {
                return self.sort(path).map(Field::Of);
            }
            self.note_use(path.span(), self.scope.module.own(name.text));
            Ok(Field::Recursive)
        };
        let mut constructors = Vec::new();
        for constructor in written {
            let fields = constructor.fields.iter().map(&mut field).collect::<Fallible<_>>()?;
            constructors.push(Constructor { name: constructor.name.text.into(), fields });
        }
        DataType::new(name.text, constructors).map_err(|error| match error {
            Error::EmptySort(_) => mistake("empty-sort", name.span, error.to_string())
                .help(format!("add a constructor with no field of the sort `{}`", name.text)),
            _ => error.into(),
        })
    }

    fn function_definition(
        &mut self,
        name: tree::Name<'a>,
        binders: &'a [BinderGroup<'a>],
        result: Option<Path<'a>>,
        measure: Option<Node<'a>>,
        body: Node<'a>,
    ) -> Fallible<Definition> {
        let sort = result.map_or(Ok(Sort::Nat), |path| self.sort(&path))?;
        let arguments = self.arguments(binders)?;
        let domain = arguments.iter().map(|argument| argument.sort.clone()).collect();
        self.defining = Some(Defining { name, domain, result: sort.clone(), in_measure: true, calls: Vec::new() });
        let measure = measure.map(|measure| self.expression_of(measure, &Sort::Nat)).transpose()?;
        self.defining.iter_mut().for_each(|defining| defining.in_measure = false);
        let term = self.expression_of(body, &sort).map_err(|failure| match result {
            None if failure.code() == Some("wrong-sort") => self.blame_result_sort(failure, name, body),
            _ => failure,
        })?;
        let calls = self.defining.take().map(|defining| defining.calls).unwrap_or_default();
        Definition::new(name.text, &self.parameters, arguments, measure, term, self.budget.limits()).map_err(|error| {
            let Error::NotStructural(_) = error else { return error.into() };
            let span = if let [only] = calls[..] { only } else { name.span };
            mistake("not-structural", span, error.to_string()).help(
                "each recursive call must pass, in one and the same position, a variable that a `match` on that \
                 argument binds; or else give a measure, as in `def f(n) decreasing n := …`",
            )
        })
    }

    /// Points to the omitted result sort, if the body has another sort than `Nat`.
    fn blame_result_sort(&mut self, failure: Failure, name: tree::Name<'a>, body: Node<'a>) -> Failure {
        let arguments = self.defining.as_ref().map_or(0, |defining| defining.domain.len());
        let locals = self.locals.count_bound_within(arguments);
        self.restore(Checkpoint { locals, binders: arguments, ..Checkpoint::default() });
        self.set_aside.clear();
        match self.expression(body).as_ref().map(|body| body.sort()) {
            Ok(Sort::Prop) => failure.help(format!("a formula is named by `pred {}`, not by `def`", name.text)),
            Ok(sort) if *sort != Sort::Nat => {
                failure.help(format!("an omitted result sort is `Nat`: write `: {}` before `:=`", self.show_sort(sort)))
            }
            _ => failure,
        }
    }

    fn arguments(&mut self, groups: &'a [BinderGroup<'a>]) -> Fallible<Vec<Binder>> {
        let mut binders = Vec::new();
        for (position, group) in groups.iter().enumerate() {
            if let Annotation::Bound { limit, .. } = group.annotation {
                return Err(mistake("syntax", limit.span, "only a quantifier's variable can have a bound"));
            }
            let sort = self.group_sort(groups, position)?;
            binders.extend(group.names.iter().map(|name| self.enter_binder(*name, sort.clone())));
        }
        Ok(binders)
    }

    /// `None` if the proof is right as far as it goes, but has or rests on a hole.
    fn theorem(&mut self, name: tree::Name<'a>, statement: &Formula, proof: Node<'a>) -> Fallible<Option<Theorem>> {
        let mentioned = self.parameters.clone();
        self.hasty = self.probe.is_none();
        loop {
            match self.check(proof, statement.clone().into()) {
                Ok(derivation) if self.holes.is_empty() && self.shortcuts.must_redo(&derivation) => {}
                checked => match checked.and_then(|derivation| self.conclude(name, statement, derivation)) {
                    Ok(None) | Err(_) if self.hasty => {}
                    result => return result,
                },
            }
            self.restore(Checkpoint::default());
            self.set_aside.clear();
            self.abbreviations.clear();
            (self.hasty, self.parameters, self.attempts) = (false, mentioned.clone(), Attempts::default());
            self.budget = Budget::new(self.budget.limits());
        }
    }

    fn conclude(&self, name: tree::Name<'a>, statement: &Formula, derivation: Derivation) -> Fallible<Option<Theorem>> {
        if self.rests_on_hole || !self.holes.is_empty() || self.probe.is_some() {
            return Ok(None);
        }
        let theorem = Theorem::check(name.text, &self.parameters, statement.clone(), derivation, self.budget.limits())?;
        Ok(Some(if self.scope.module.options.keep_derivations { theorem } else { theorem.without_derivation() }))
    }
}
