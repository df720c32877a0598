//! Why a function is total.

use hae_kernel::{Binder, Definition, Delayed, Derivation, Error, Name, Term};
use hae_package::{Function, Generic};
use hae_syntax::Span;
use hae_syntax::tree::Arm;

use super::{Elaborator, Node};
use crate::diagnostic::{Fallible, mistake};

/// A function as its author wrote it, or the joint function of a mutual recursion.
pub(super) struct Written<'a> {
    pub name: Name,
    pub span: Span,
    pub arguments: Vec<Binder>,
    pub measure: Option<Term>,
    /// The `by …` that is to prove the descent.
    pub descent: Option<Node<'a>>,
    pub body: Term,
    /// Each recursive call, as it stands under the binders around it.
    pub calls: Vec<(Span, Term)>,
    pub traits: Function,
}

impl<'a> Elaborator<'a> {
    pub(super) fn define(&mut self, written: Written<'a>) -> Fallible<Definition> {
        let Written { name, span, arguments, measure, descent, body, calls, traits } = written;
        if let Some(tactic) = descent {
            return Err(mistake("not-structural", tactic.span, "a tactic for the descent is not available"));
        }
        let limits = self.budget.limits();
        let definition =
            Definition::new(name, &self.parameters, arguments, measure, body, limits).map_err(|error| {
                let Error::NotStructural(_) = error else { return error.into() };
                let span = if let [(only, _)] = calls[..] { only } else { span };
                mistake("not-structural", span, error.to_string()).help(
                    "each recursive call must pass, in one and the same position, a variable that a `match` on that \
                 argument binds; or else give a measure, as in `def f(n) decreasing n := …`",
                )
            })?;
        definition.declare(self.sort_parameters.clone(), traits, limits);
        Ok(definition)
    }

    /// `induction f(x, y) { … }`
    pub(super) fn function_induction(
        &mut self,
        span: Span,
        _: Node<'a>,
        _: &'a [Arm<'a>],
        _: Delayed,
    ) -> Fallible<Derivation> {
        Err(mistake("wrong-kind", span, "induction along a function is not available"))
    }
}
