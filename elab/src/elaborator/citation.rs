//! Citing a theorem, with a value for each of its parameters.

use hae_kernel::{Expression, Head, Parameter, Sort};
use hae_package::{Slot, Substitution};
use hae_syntax::Span;
use hae_syntax::tree::{Assignment, ExpressionKind as Kind, Path};

use super::application::{Elimination, Expected, Spine, Start};
use super::function::{Positional, all_slots};
use super::names::{Cited, Named, path_of};
use super::sorting::Schema;
use super::unknowns::Origin;
use super::{Elaborator, Node, Proved};
use crate::Declaration;
use crate::built_in::BuiltIn;
use crate::diagnostic::Fallible;
use crate::probe::Probe;

/// After this many citations have failed both ways, no more are tried twice, so that nested ones stay linear.
const FAILED_ATTEMPTS: usize = 16;

/// What is written of a citation.
pub(super) struct Citation<'a> {
    pub span: Span,
    pub path: Path<'a>,
    pub assignments: &'a [Assignment<'a>],
    pub positional: Positional<'a>,
    pub spine: Spine<'a>,
}

impl<'c> Cited<'c> {
    pub fn schema<'s, 'a>(
        self,
        assignments: &'s [Assignment<'a>],
        positional: &'s Positional<'a>,
        spine: &'s [Elimination<'a>],
    ) -> Schema<'s, 'a>
    where
        'c: 's,
    {
        let Cited { variables, parameters, statement, .. } = self;
        Schema { variables, parameters, statement, assignments, positional, spine }
    }
}

impl<'a> Elaborator<'a> {
    pub(super) fn citation(
        &mut self,
        span: Span,
        cited: Cited<'a>,
        path: &Path<'a>,
        assignments: &'a [Assignment<'a>],
        mut spine: Spine<'a>,
        expected: Expected,
    ) -> Fallible<Proved> {
        let positional = self.take_functions(cited, assignments, &mut spine);
        let written = Citation { span, path: *path, assignments, positional, spine };
        if cited.variables.is_empty() {
            return self.cite(cited, cited.declaration, &written, expected);
        }
        let sorts =
            self.inference().citation(&cited.schema(assignments, &written.positional, &written.spine), expected)?;
        self.cite_at(cited, &sorts, &written, expected)
    }

    /// Takes the values of parameters out of the arguments. One that is no function by its look is left to inference.
    pub(super) fn take_functions(
        &mut self,
        cited: Cited<'a>,
        assignments: &[Assignment],
        spine: &mut Spine<'a>,
    ) -> Positional<'a> {
        let (mut positional, mut next) = (Vec::new(), spine.len());
        let may_be_function = |it: &Elimination| matches!(it, Elimination::Argument(node) if matches!(node.kind, Kind::Fun(..)) || path_of(node).is_some());
        if cited.slots.is_empty() && (cited.parameters.is_empty() || !spine.last().is_some_and(may_be_function)) {
            return positional;
        }
        // A `fun` could be the proof of a premise, but not the term for a quantifier.
        let takes_term = matches!(cited.statement.head(), Head::Forall(_));
        // As in a call of a `def`, too few arguments mean that the functions are left out: a `_` is then a term.
        let is_complete = spine.len() >= cited.slots.len();
        for slot in all_slots(cited.parameters, cited.slots, assignments) {
            let Some(Elimination::Argument(node)) = next.checked_sub(1).map(|next| spine[next]) else { break };
            let is_in_place = cited.slots.contains(&slot);
            let is_value = match node.kind {
                _ if slot == Slot::Argument => false,
                Kind::Wildcard => is_in_place && is_complete,
                Kind::Fun(..) => is_in_place || takes_term,
                _ => self.is_function_name(node),
            };
            next -= usize::from(is_value || slot == Slot::Argument);
            if let (Slot::Function(position), true) = (slot, is_value) {
                spine.remove(next);
                positional.extend((!matches!(node.kind, Kind::Wildcard)).then_some((position, node)));
            }
        }
        positional
    }

    fn is_function_name(&mut self, node: Node<'a>) -> bool {
        let is_term = |(path, _): &(Path, _)| matches!(self.locals.find(path.name.text), Some(it) if !matches!(it.local, super::Local::Function(_) | super::Local::Abbreviation(..)));
        match path_of(node).filter(|it| it.0.module.is_some() || !is_term(it)).and_then(|(path, _)| self.peek(&path)) {
            Some(Named::Parameter(parameter)) => !parameter.domain().is_empty(),
            Some(Named::Abbreviation(_, domain)) => !domain.is_empty(),
            Some(Named::Definition(definition, _)) => !definition.arguments().is_empty(),
            Some(Named::Constructor(data, index)) => !data.constructors()[index].fields.is_empty(),
            named => matches!(named, Some(Named::BuiltIn(BuiltIn::Successor | BuiltIn::Embed | BuiltIn::Clamp))),
        }
    }

    /// Cites the instance of a generic theorem at these sorts.
    pub(super) fn cite_at(
        &mut self,
        cited: Cited<'a>,
        sorts: &[Sort],
        written: &Citation<'a>,
        expected: Expected,
    ) -> Fallible<Proved> {
        let Some(template) = cited.theorem.filter(|_| self.probe.is_none()) else {
            let mut substitution = Substitution::new(cited.variables, sorts);
            let (statement, parameters) =
                (&substitution.expression(cited.statement)?, &substitution.parameters(cited.parameters)?);
            return self.cite(
                Cited { theorem: None, statement, parameters, ..cited },
                cited.declaration,
                written,
                expected,
            );
        };
        let theorem = self.instance(template, sorts)?;
        self.instances.insert(theorem.clone());
        let (statement, parameters) = (theorem.statement(), theorem.parameters());
        self.cite(
            Cited { theorem: Some(&theorem), statement, parameters, ..cited },
            cited.declaration,
            written,
            expected,
        )
    }

    /// A parameter that is left out stands for the file's own. If that does not fit, or there is none, it is inferred.
    fn cite(
        &mut self,
        cited: Cited,
        declaration: Declaration<'a>,
        written: &Citation<'a>,
        expected: Expected,
    ) -> Fallible<Proved> {
        let Citation { span, path, assignments, ref spine, ref positional } = *written;
        let attempt = |this: &mut Self, infer: bool| {
            let first_unknown = this.unknowns.len();
            let values = this.parameter_values(cited, declaration, written, infer)?;
            let statement = cited.statement.instantiate_parameters(cited.parameters, &values, &mut this.budget)?;
            this.eliminate(span, Start::Theorem(cited, values), statement.into(), spine, first_unknown, expected)
        };
        let site = path.span().start;
        if self.hasty || cited.parameters.len() + cited.variables.len() <= assignments.len() + positional.len() {
            return attempt(self, false);
        }
        if self.attempts.inferred.contains(&site) {
            return attempt(self, true);
        }
        let is_default = |it: &Parameter| self.own_parameter(it.name()).is_some();
        if self.attempts.failed >= FAILED_ATTEMPTS || !cited.parameters.iter().any(is_default) {
            return attempt(self, false);
        }
        let (outside, parameters, holes) = (self.checkpoint(), self.parameters.clone(), self.holes.len());
        let trial = |this: &mut Self, infer: bool| {
            this.attempts.open += 1;
            let result = attempt(this, infer);
            this.attempts.open -= 1;
            result
        };
        let take_back = |this: &mut Self| {
            this.restore(outside);
            this.set_aside.clear();
            this.holes.truncate(holes);
            this.parameters = parameters.clone();
            let has_goal_here = |probe: &&mut Probe| probe.goal.as_ref().is_some_and(|it| span.touches(it.span.start));
            this.probe.iter_mut().filter(has_goal_here).for_each(|probe| probe.goal = None);
        };
        match trial(self, false) {
            Err(failure) if self.attempts.open > 0 && self.attempts.failed >= FAILED_ATTEMPTS => return Err(failure),
            Err(failure) if failure.code().is_some() => take_back(self),
            settled => return settled,
        }
        let infers = match (self.attempts.failed < FAILED_ATTEMPTS).then(|| trial(self, true)) {
            Some(Ok(fact)) => {
                self.attempts.inferred.insert(site);
                return Ok(fact);
            }
            // A namesake in another file is likely a coincidence, and then the second attempt is what was meant.
            Some(Err(second)) => {
                !std::ptr::eq(declaration.module, self.scope.module) && second.code() != Some("cannot-infer")
            }
            None => false,
        };
        take_back(self);
        self.attempts.failed += 1;
        // A trial ends at its first mistake. This one goes on to the others.
        attempt(self, infers)
    }

    fn parameter_values(
        &mut self,
        cited: Cited,
        declaration: Declaration<'a>,
        written: &Citation<'a>,
        infer: bool,
    ) -> Fallible<Vec<Expression>> {
        let Citation { assignments, positional, path, .. } = written;
        let given = self.given_values(declaration, cited.variables, cited.parameters, assignments, positional)?;
        let mut values = Vec::with_capacity(given.len());
        for (parameter, given) in cited.parameters.iter().zip(given) {
            let value = if given.is_some() || infer { given } else { self.own_value(parameter)? };
            let origin = || Origin::Parameter(cited.declaration.name().into(), parameter.clone());
            values.push(value.unwrap_or_else(|| self.unknowns.add(origin(), path.span())));
        }
        Ok(values)
    }
}
