//! Spots, without lowering them, most of the subproofs that compute nothing and can reach no guess.
//!
//! The flow analysis would erase them too. But they are the bulk of a proof, and leaving them out also keeps a lemma
//! that is handed a guess in one place from being called in the others.

use hae_extract::{Constant, Monad, Node, Term, Type, Variable};
use hae_kernel::deep;
use smallvec::SmallVec;

use super::layout::Value;
use super::{Lowered, Lowering};
use crate::types;
use crate::{Atom, Origin};

/// The free variables through which a term might reach a closure, or `None` if it may have an effect regardless.
pub type Suspects = Option<SmallVec<[Variable; 2]>>;

/// With more suspects than this, a term is left to the flow analysis.
const MOST_SUSPECTS: usize = 64;

impl Lowering<'_> {
    /// Whether any value of its type would do in place of the term.
    pub fn is_irrelevant(&mut self, term: Term) -> bool {
        let layout = self.layout(self.program.type_of(term));
        let closures_are_pure = self.program.monad() == Monad::Identity
            && !self.options.check_assumed
            && self.module[self.scope.function].origin != Origin::Driver;
        !layout.has_content
            && (closures_are_pure || !layout.takes_closure)
            && self.suspects(term).is_some_and(|suspects| closures_are_pure || suspects.is_empty())
    }

    /// A value of a type that has no content.
    pub fn placeholder(&mut self, ty: Type) -> Lowered<Value> {
        let types = self.spread_type(ty)?;
        let atoms = self.idle_closures(&types)?;
        Ok(self.gather(ty, atoms))
    }

    fn idle_closures(&mut self, types: &[types::Type]) -> Lowered<Vec<Atom>> {
        let idle = |&ty| {
            let [parameters, results] = self.module.types[ty].sides().cloned().unwrap_or_default();
            deep(|| self.closure(&parameters, |this, _| this.idle_closures(&results)))
        };
        types.iter().map(idle).collect()
    }

    fn suspects(&mut self, term: Term) -> Suspects {
        if let Some(known) = self.suspects.get(&term) {
            return known.clone();
        }
        let found = deep(|| self.find_suspects(term));
        self.suspects.insert(term, found.clone());
        found
    }

    fn find_suspects(&mut self, term: Term) -> Suspects {
        let program = self.program;
        match program.node(term) {
            Node::Variable(variable) => {
                Some(self.layout(program.type_of(term)).has_closure.then_some(*variable).into_iter().collect())
            }
            Node::Lambda(binder, body) => {
                let mut suspects = self.suspects(*body)?;
                suspects.retain(|variable| *variable != binder.variable);
                Some(suspects)
            }
            Node::Apply(function, arguments) => self.all_suspects(arguments.iter().chain([function]).copied()),
            Node::If(test, yes, no) => self.all_suspects([*test, *yes, *no]),
            Node::Match(subject, arms) => self.all_suspects(arms.iter().map(|arm| arm.body).chain([*subject])),
            Node::Constant(Constant::Theorem(instance)) => self.suspects(program.instance(*instance).body),
            Node::Constant(Constant::Consult(_) | Constant::Assert(_) | Constant::Signal(_)) => None,
            Node::Constant(Constant::Abort(_)) if self.options.check_assumed => None,
            Node::Constant(_) | Node::Logic(_) | Node::Canonical(_) | Node::Refutation(_) => Some(SmallVec::new()),
        }
    }

    fn all_suspects(&mut self, terms: impl IntoIterator<Item = Term>) -> Suspects {
        let mut all = SmallVec::new();
        for term in terms {
            for suspect in self.suspects(term)? {
                if !all.contains(&suspect) {
                    all.push(suspect);
                }
            }
        }
        (all.len() <= MOST_SUSPECTS).then_some(all)
    }
}
