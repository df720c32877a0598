//! Citing a theorem, with a value for each of its parameters.

use hae_kernel::{Expression, Parameter};
use hae_syntax::Span;
use hae_syntax::tree::{Assignment, Path};

use super::application::{Expected, Spine, Start};
use super::names::Cited;
use super::unknowns::Origin;
use super::{Elaborator, Proved};
use crate::diagnostic::Fallible;

/// After this many citations have failed both ways, no more are tried twice, so that nested ones stay linear.
const FAILED_ATTEMPTS: usize = 16;

impl<'a> Elaborator<'a> {
    /// A parameter that is left out stands for the file's own. If that does not fit, or there is none, it is inferred.
    pub(super) fn citation(
        &mut self,
        span: Span,
        cited: Cited<'a>,
        path: &Path<'a>,
        assignments: &'a [Assignment<'a>],
        spine: &Spine<'a>,
        expected: Expected,
    ) -> Fallible<Proved> {
        let attempt = |this: &mut Self, infer: bool| {
            let first_unknown = this.unknowns.len();
            let values = this.parameter_values(cited, path.span(), assignments, infer)?;
            let statement = cited.statement.instantiate_parameters(cited.parameters, &values, &mut this.budget)?;
            this.eliminate(span, Start::Theorem(cited, values), statement.into(), spine, first_unknown, expected)
        };
        let site = path.span().start;
        if self.hasty || cited.parameters.len() <= assignments.len() {
            return attempt(self, false);
        }
        if self.attempts.inferred.contains(&site) {
            return attempt(self, true);
        }
        let is_default = |it: &Parameter| self.scope.own(it.name()).is_some();
        if self.attempts.failed >= FAILED_ATTEMPTS || !cited.parameters.iter().any(is_default) {
            return attempt(self, false);
        }
        let (outside, parameters, holes) = (self.checkpoint(), self.parameters.clone(), self.holes.len());
        self.attempts.open += 1;
        let first = attempt(self, false);
        self.attempts.open -= 1;
        let first = match first {
            Err(failure) if failure.code().is_some() && self.attempts.failed < FAILED_ATTEMPTS => failure,
            settled => return settled,
        };
        self.restore(outside);
        self.set_aside.clear();
        self.holes.truncate(holes);
        self.parameters = parameters;
        self.probe
            .iter_mut()
            .filter(|probe| probe.goal.as_ref().is_some_and(|it| span.touches(it.span.start)))
            .for_each(|probe| probe.goal = None);
        self.attempts.inferred.insert(site);
        attempt(self, true).map_err(|second| {
            self.attempts.failed += 1;
            // A namesake in another file is likely a coincidence, and then the second attempt is what was meant.
            let is_own = std::ptr::eq(cited.declaration.module, self.scope.module);
            if is_own || second.code() == Some("cannot-infer") { first } else { second }
        })
    }

    fn parameter_values(
        &mut self,
        cited: Cited<'a>,
        span: Span,
        assignments: &'a [Assignment<'a>],
        infer: bool,
    ) -> Fallible<Vec<Expression>> {
        let given = self.given_values(cited.declaration, cited.parameters, assignments)?;
        let mut values = Vec::with_capacity(given.len());
        for (parameter, given) in cited.parameters.iter().zip(given) {
            let value = if given.is_some() || infer { given } else { self.own_value(parameter)? };
            let origin = || Origin::Parameter(cited.declaration.name().into(), parameter.clone());
            values.push(value.unwrap_or_else(|| self.unknowns.add(origin(), span)));
        }
        Ok(values)
    }
}
