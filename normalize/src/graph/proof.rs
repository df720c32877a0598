//! The nodes of the graph.

use std::cell::{Cell, Ref, RefCell};
use std::{mem, rc::Rc};

use hae_kernel::{Expression, Formula, Head, Law, Side, Step, Theorem, deep};
use hashbrown::HashSet;
use smallvec::SmallVec;

use super::conclusion::Statement;
use super::substitution::{Substitution, Value};
use super::symbol::{Identity, Symbol, Symbols, is_assumed, visit_variables};

/// A derivation. Clones share it, and see it reduce.
#[derive(Clone)]
pub(crate) struct Proof(Rc<Node>);

struct Node {
    conclusion: RefCell<Conclusion>,
    /// The free variables and open assumptions. A reduction inside the derivation may leave some here that are gone.
    free: RefCell<Symbols>,
    state: RefCell<State>,
    progress: Cell<Progress>,
}

#[derive(Clone)]
pub(super) enum State {
    /// A part of a theorem's derivation, with a value for each of its free symbols. Only what is looked at is copied.
    Suspended(Proof, Rc<Substitution>),
    Open(Rc<Inference>),
    /// Overwritten by its reduct.
    Reduced(Proof),
    /// Being dropped.
    Gone,
}

/// A formula, with a substitution that is done only if the formula is looked at.
#[derive(Clone)]
pub(crate) struct Conclusion {
    statement: Statement,
    pending: Option<Rc<Substitution>>,
}

/// How far a derivation is known to be reduced.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Progress {
    Unreduced,
    /// No redex lies on the path of major premises.
    HeadNormal,
    Normal,
}

/// A rule, its terms and its premises.
#[derive(Clone)]
pub(crate) struct Inference {
    pub kind: Kind,
    pub terms: SmallVec<[Expression; 1]>,
    pub premises: Vec<Premise>,
    pub place: Place,
}

/// A premise, under the variables and then the assumptions that the rule binds in it.
#[derive(Clone)]
pub(crate) struct Premise {
    pub binds: Vec<Symbol>,
    pub proof: Proof,
}

/// Where an inference was written: the number that the [`Library`](super::Library) gave its theorem, and its mark.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    pub theorem: u32,
    pub mark: u32,
}

/// The kernel's rules, with terms and premises in the kernel's order, and two derived ones.
#[derive(Clone)]
pub(crate) enum Kind {
    Assumption(Identity),
    Theorem(Theorem),
    AndElimination(Side),
    ImpliesElimination,
    ForallElimination,
    /// The terms are the motive and the two sides of the equation.
    Rewrite,
    ExcludedMiddleAxiom,
    /// The EM1 rule. The terms are the axiom's argument and its two disjuncts. The left premise binds the universal
    /// assumption; the right one binds `y` and the existential assumption.
    ExcludedMiddleRule,
    Law(Law),
    /// The terms are the conclusion, the formula of each premise, and then those that stand in the certificate.
    Arithmetic(Rc<Vec<Vec<Step>>>),
    Truth,
    Reflexivity,
    Compute,
    Absurdity,
    Have,
    AndIntroduction,
    OrIntroduction(Side),
    OrElimination,
    ImpliesIntroduction,
    ForallIntroduction,
    ExistsIntroduction,
    ExistsElimination,
    Match,
    Induction,
    CompleteInduction,
    /// A use at `m` of the hypothesis of a complete induction at `n`. The terms are `m` and `n`; the premises are the
    /// induction and a derivation of `m < n`.
    GuardedCall,
}

impl Proof {
    pub fn new(conclusion: impl Into<Conclusion>, inference: Inference) -> Proof {
        Proof::mentioning(&[], conclusion.into(), inference)
    }

    /// A step of a template. Each variable of its statement is among `variables`, or is free in the inference.
    pub(super) fn template(statement: Statement, variables: &[Identity], inference: Inference) -> Proof {
        Proof::mentioning(variables, Conclusion { statement, pending: None }, inference)
    }

    fn mentioning(variables: &[Identity], conclusion: Conclusion, inference: Inference) -> Proof {
        let free = Symbols::gathered(|free| {
            free.extend_from_slice(variables);
            if let Kind::Assumption(identity) = inference.kind
                && !is_assumed(identity)
            {
                free.push(identity);
            }
            for premise in &inference.premises {
                let is_free = |identity: &Identity| premise.binds.iter().all(|bound| bound.identity != *identity);
                free.extend(premise.proof.resolved().free().iter().filter(is_free));
            }
            for expression in inference.terms.iter().chain(conclusion.sources()) {
                visit_variables(expression, &mut |identity, _| free.push(identity));
            }
        });
        Proof::with_state(conclusion, free, State::Open(Rc::new(inference)))
    }

    /// The instance of `template`, whose free symbols are the domain of `substitution`.
    pub(super) fn suspended(template: &Proof, substitution: Substitution) -> Proof {
        if let State::Open(inference) = &*template.0.state.borrow()
            && let Kind::Assumption(identity) = inference.kind
            && let Some(Value::Proof(proof)) = substitution.get(identity)
        {
            return proof.clone();
        }
        let (free, substitution) = (substitution.free(), Rc::new(substitution));
        let conclusion = Conclusion {
            statement: template.0.conclusion.borrow().statement.clone(),
            pending: Some(substitution.clone()),
        };
        Proof::with_state(conclusion, free, State::Suspended(template.clone(), substitution))
    }

    fn with_state(conclusion: Conclusion, free: Symbols, state: State) -> Proof {
        let progress = Cell::new(Progress::Unreduced);
        Proof(Rc::new(Node { conclusion: conclusion.into(), free: free.into(), state: state.into(), progress }))
    }

    /// What the derivation has been reduced to so far.
    pub fn resolved(&self) -> Proof {
        let next = |proof: &Proof| match &*proof.0.state.borrow() {
            State::Reduced(reduct) => Some(reduct.clone()),
            _ => None,
        };
        let Some(mut last) = next(self) else { return self.clone() };
        while let Some(reduct) = next(&last) {
            last = reduct;
        }
        // Shortens the path, so that it is walked once.
        let mut passed = self.clone();
        while let Some(following) = next(&passed) {
            passed.0.state.replace(State::Reduced(last.clone()));
            passed = following;
        }
        last
    }

    /// The last inference.
    pub fn inference(&self) -> Rc<Inference> {
        let inference = self.peek();
        let mut state = self.0.state.borrow_mut();
        if matches!(*state, State::Suspended(..)) {
            *state = State::Open(inference.clone());
        }
        inference
    }

    /// The last inference, leaving the graph as it is.
    pub(super) fn peek(&self) -> Rc<Inference> {
        match &*self.0.state.borrow() {
            State::Open(inference) => return inference.clone(),
            State::Suspended(template, substitution) => return Rc::new(substitution.open(&template.peek())),
            State::Reduced(_) => {}
            State::Gone => unreachable!("only a node that is being dropped is gone"),
        }
        self.resolved().inference()
    }

    /// Where the last inference was written.
    pub fn place(&self) -> Place {
        match self.resolved().state() {
            State::Suspended(template, _) => template.place(),
            _ => self.inference().place,
        }
    }

    pub(super) fn state(&self) -> State {
        self.0.state.borrow().clone()
    }

    pub fn conclusion(&self) -> Formula {
        let mut conclusion = self.0.conclusion.borrow_mut();
        if let Some(substitution) = conclusion.pending.take() {
            conclusion.statement = Statement::Written(substitution.expression(conclusion.statement.formula()));
        }
        conclusion.statement.formula().clone()
    }

    /// The outermost symbol of the conclusion, at no cost.
    pub fn head(&self) -> Head {
        self.0.conclusion.borrow().statement.head().clone()
    }

    /// The conclusion, for another derivation of it.
    pub fn same_conclusion(&self) -> Conclusion {
        self.0.conclusion.borrow().clone()
    }

    /// Puts `reduct`, a derivation of the same formula from no more assumptions, for every use of this one.
    pub fn overwrite(&self, reduct: Proof) {
        self.0.state.replace(State::Reduced(reduct));
    }

    pub fn progress(&self) -> Progress {
        self.0.progress.get()
    }

    pub fn advance(&self, progress: Progress) {
        self.0.progress.set(progress.max(self.progress()));
    }

    pub(super) fn free(&self) -> Ref<'_, Symbols> {
        self.0.free.borrow()
    }

    /// False only if the symbol is not free here. It takes no traversal.
    pub fn may_mention(&self, identity: Identity) -> bool {
        self.resolved().free().contains(identity)
    }

    /// Whether the assumption is open here.
    pub fn uses(&self, assumption: Identity) -> bool {
        let proof = self.resolved();
        if !proof.free().contains(assumption) {
            return false;
        }
        let is_used = deep(|| match proof.state() {
            State::Suspended(_, substitution) => substitution.values().any(|value| match value {
                Value::Assumption(identity) => *identity == assumption,
                Value::Proof(proof) => proof.uses(assumption),
                Value::Term(_) => false,
            }),
            _ => {
                let inference = proof.inference();
                matches!(inference.kind, Kind::Assumption(identity) if identity == assumption)
                    || inference.premises.iter().any(|it| !it.binds(assumption) && it.proof.uses(assumption))
            }
        });
        if !is_used {
            proof.0.free.borrow_mut().remove(assumption);
        }
        is_used
    }

    /// The assumptions that stand at a leaf, among which are just those assumed hypotheses that it uses.
    pub fn leaves(&self) -> HashSet<Identity> {
        let (mut leaves, mut seen, mut waiting) = (HashSet::new(), HashSet::new(), vec![self.clone()]);
        while let Some(proof) = waiting.pop() {
            let proof = proof.resolved();
            match proof.state() {
                _ if !seen.insert(proof.address()) => {}
                State::Suspended(template, substitution) => {
                    waiting.push(template);
                    waiting.extend(substitution.values().filter_map(|value| match value {
                        Value::Proof(proof) => Some(proof.clone()),
                        _ => None,
                    }));
                }
                _ => match &*proof.inference() {
                    Inference { kind: Kind::Assumption(identity), .. } => _ = leaves.insert(*identity),
                    inference => waiting.extend(inference.premises.iter().map(|premise| premise.proof.clone())),
                },
            }
        }
        leaves
    }

    /// The same for a node and its clones, and for no other node that is alive.
    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

impl Conclusion {
    /// Expressions that hold all of its variables.
    fn sources(&self) -> impl Iterator<Item = &Expression> {
        let terms = self.pending.iter().flat_map(|pending| pending.values()).filter_map(|value| match value {
            Value::Term(term) => Some(term),
            _ => None,
        });
        terms.chain(match (&self.statement, &self.pending) {
            (Statement::Written(formula), None) => Some(formula),
            _ => None,
        })
    }

    /// With more terms put for variables. What was pending stays so.
    pub(super) fn substituted(self, substitution: &Substitution) -> Conclusion {
        match self.pending {
            Some(pending) => Conclusion { pending: Some(Rc::new(pending.on_terms(substitution))), ..self },
            None => substitution.expression(self.statement.formula()).into(),
        }
    }
}

impl From<Formula> for Conclusion {
    fn from(formula: Formula) -> Self {
        Conclusion { statement: Statement::Written(formula), pending: None }
    }
}

impl Inference {
    /// The derivation of the premise at `position`.
    pub fn premise(&self, position: usize) -> &Proof {
        &self.premises[position].proof
    }

    /// The major premise, if this is an elimination.
    pub fn major(&self) -> Option<&Proof> {
        use Kind::{AndElimination, ExistsElimination, ForallElimination, ImpliesElimination, OrElimination};
        matches!(
            self.kind,
            AndElimination(_) | ImpliesElimination | ForallElimination | OrElimination | ExistsElimination
        )
        .then(|| self.premise(0))
    }
}

impl Premise {
    pub fn binds(&self, identity: Identity) -> bool {
        self.binds.iter().any(|symbol| symbol.identity == identity)
    }

    /// Whether it uses an assumption that the rule discharges.
    pub fn uses_its_assumption(&self) -> bool {
        self.binds.iter().any(|symbol| symbol.is_assumption() && self.proof.uses(symbol.identity))
    }
}

impl From<Proof> for Premise {
    fn from(proof: Proof) -> Self {
        Premise { binds: Vec::new(), proof }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        deep(|| drop((mem::replace(self.state.get_mut(), State::Gone), self.conclusion.get_mut().pending.take())));
    }
}
