//! The store of a program's types, terms, claims and instances. It only grows, so handles and references stay valid.

use std::cell::{Cell, RefCell};

use elsa::FrozenVec;
use hae_kernel::{Budget, Error, Expression, Formula, Limits, Name, Theorem, unfold_predicates};
use hashbrown::HashMap;

use super::interner::Interner;
use crate::{Claim, ClaimData, Event, Instance, InstanceData, Node, Signal, Term, Type, TypeNode};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Monad {
    /// `T A = A`
    Identity,
    /// `T A = A + Ex`
    Exception,
    /// `T A = State → A + Ex`
    Interactive,
}

/// What `merge` does once its left side has raised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Merge {
    /// It leaves the right side alone.
    #[default]
    First,
    /// It runs the right side too, and keeps both exceptions.
    All,
}

/// Gives each `let` of a theorem's proof: the mark of the step in which it holds, its name and its term.
type Lets = dyn Fn(&Theorem) -> Vec<(u32, Name, Expression)>;

pub struct Program {
    monad: Monad,
    merge: Merge,
    observed: bool,
    pub(crate) tells_derivations: bool,
    pub(crate) lets: Box<Lets>,
    /// The author's names for expressions, by the realizer in which they hold.
    pub(crate) abbreviations: RefCell<HashMap<Term, Vec<(Expression, Name)>>>,
    types: Interner<TypeNode>,
    terms: Interner<(Node, Type)>,
    events: FrozenVec<Box<Event>>,
    pub(crate) claims: Interner<ClaimData>,
    pub(crate) instances: FrozenVec<Box<InstanceData>>,
    pub(crate) instance_of: RefCell<HashMap<(Theorem, Vec<Expression>), Instance>>,
    pub(crate) realizer_types: RefCell<HashMap<Formula, Type>>,
    pub(crate) expansions: RefCell<HashMap<Type, Type>>,
    pub(crate) unfoldings: RefCell<HashMap<Term, Option<Term>>>,
    evaluables: RefCell<HashMap<Expression, Term>>,
    /// How many auxiliary variables are bound around the term being built.
    pub(crate) auxiliaries: Cell<u32>,
    budget: RefCell<Budget>,
}

impl Program {
    pub fn new(monad: Monad, merge: Merge) -> Self {
        Program {
            monad,
            merge,
            observed: false,
            tells_derivations: false,
            lets: Box::new(|_| Vec::new()),
            abbreviations: RefCell::default(),
            types: Interner::default(),
            terms: Interner::default(),
            events: FrozenVec::new(),
            claims: Interner::default(),
            instances: FrozenVec::new(),
            instance_of: RefCell::default(),
            realizer_types: RefCell::default(),
            expansions: RefCell::default(),
            unfoldings: RefCell::default(),
            evaluables: RefCell::default(),
            auxiliaries: Cell::new(0),
            budget: RefCell::new(Budget::new(Limits::default())),
        }
    }

    /// Bounds the work of all extractions into this program. Instantiation can make it exponential in the source.
    pub fn with_limits(self, limits: Limits) -> Self {
        Program { budget: RefCell::new(Budget::new(limits)), ..self }
    }

    /// Makes realizers signal their guesses, the facts that they use, and the witnesses of named theorems.
    pub fn observed(self, observed: bool) -> Self {
        Program { observed, ..self }
    }

    /// Makes a driver tell the derivation of each inductive fact of the answer, as if it were a witness.
    pub fn telling_derivations(self, tells_derivations: bool) -> Self {
        Program { tells_derivations, ..self }
    }

    /// Keeps the names of the proofs' `let`s, for a program that a person will read.
    pub fn naming(self, lets: Box<Lets>) -> Self {
        Program { lets, ..self }
    }

    /// What the author calls some of the expressions in a term.
    pub fn abbreviations(&self, term: Term) -> Vec<(Expression, Name)> {
        self.abbreviations.borrow().get(&term).cloned().unwrap_or_default()
    }

    pub fn monad(&self) -> Monad {
        self.monad
    }

    pub fn merge_policy(&self) -> Merge {
        self.merge
    }

    pub fn is_observed(&self) -> bool {
        self.observed
    }

    pub fn ty(&self, node: TypeNode) -> Type {
        Type(self.types.intern(node))
    }

    pub fn type_node(&self, ty: Type) -> &TypeNode {
        self.types.get(ty.0)
    }

    /// The term with this node, which is said to have this type. [`Program::check`] tells whether it has.
    pub fn term(&self, node: Node, ty: Type) -> Term {
        Term(self.terms.intern((node, ty)))
    }

    pub fn node(&self, term: Term) -> &Node {
        &self.terms.get(term.0).0
    }

    pub fn type_of(&self, term: Term) -> Type {
        self.terms.get(term.0).1
    }

    /// How many distinct terms have been built.
    pub fn size(&self) -> usize {
        self.terms.len() as usize
    }

    pub fn claim(&self, claim: Claim) -> &ClaimData {
        self.claims.get(claim.0)
    }

    pub fn claims(&self) -> impl Iterator<Item = Claim> + use<> {
        (0..self.claims.len()).map(Claim)
    }

    pub fn instance(&self, instance: Instance) -> &InstanceData {
        &self.instances[instance.0 as usize]
    }

    /// Each comes after those that it refers to.
    pub fn instances(&self) -> impl Iterator<Item = Instance> + use<> {
        (0..self.instances.len() as u32).map(Instance)
    }

    pub fn signal(&self, signal: Signal) -> &Event {
        &self.events[signal.0 as usize]
    }

    /// How many values the signal takes.
    pub fn value_count(&self, signal: Signal) -> usize {
        match self.signal(signal) {
            Event::Witness(_) => 1,
            Event::Progress => 2,
            Event::Untested(open)
            | Event::FalseHypothesis(open)
            | Event::FalseAtom(open)
            | Event::NotFound { sought: open, .. } => open.variables.len(),
            Event::ChangeOfMind(.., shown) => shown.as_ref().map_or(0, |open| open.variables.len()),
            Event::Guess(claim, _) => self.claim(*claim).holes.len(),
            Event::Recall(claim, _) => self.claim(*claim).holes.len() + 1,
            Event::Lemma { arguments, witnesses, .. } => arguments.len() + witnesses.len(),
            Event::Choice(_) | Event::Answered | Event::LeftOpen | Event::UnfitAsk { .. } | Event::Instantiation(_) => {
                0
            }
        }
    }

    pub(crate) fn add_signal(&self, event: Event) -> Signal {
        self.events.push(Box::new(event));
        Signal(self.events.len() as u32 - 1)
    }

    /// Does some of the kernel's work, at the program's expense.
    pub(crate) fn pay<T>(&self, work: impl FnOnce(&mut Budget) -> Result<T, Error>) -> Result<T, Error> {
        work(&mut self.budget.borrow_mut())
    }

    /// Empties the budget, and gives a type to stand for one that could not be paid for.
    pub(crate) fn exhausted(&self) -> Type {
        let limits = self.budget.borrow().limits();
        let mut empty = Budget::new(limits);
        let _ = empty.spend(limits.steps as usize);
        self.budget.replace(empty);
        self.unit_type()
    }

    /// `expression` with its predicates unfolded, which shows the bounds of its quantifiers.
    pub fn evaluable<'p>(&'p self, expression: &'p Expression) -> &'p Expression {
        if !expression.has_predicate() {
            return expression;
        }
        let mut known = self.evaluables.borrow_mut();
        let unfolded = *known.entry(expression.clone()).or_insert_with(|| self.logic(without_predicates(expression)));
        if let Node::Logic(unfolded) = self.node(unfolded) { unfolded } else { expression }
    }
}

/// The kernel has unfolded the predicates of every formula that is evaluated, under its own limit, to see that it is
/// decidable. So no limit is needed here.
fn without_predicates(expression: &Expression) -> Expression {
    let budget = &mut Budget::new(Limits { steps: u64::MAX, ..Limits::default() });
    unfold_predicates(expression, budget).unwrap_or_else(|_| expression.clone())
}
