//! The state of a normalisation, and the taking of one step.

use std::slice;

use hae_kernel::{Budget, Expression, Formula, Head, Term, Theorem, is_decidable};
use hae_sequent::exposed;
use hashbrown::HashMap;

use crate::graph::{Kind, Library, Proof, Sharing, Symbol, Value, assumed_at, read_back};
use crate::{Counts, Error, Observer, Options, Reduction, Step, Strategy, Test};

pub(crate) struct Reducer<'a> {
    pub options: &'a Options,
    pub library: Library,
    /// The whole derivation, of `conclusion` from `assumptions`.
    pub root: Proof,
    pub conclusion: Formula,
    pub assumptions: Vec<(Symbol, Formula)>,
    /// The EM1 rules in whose left branches the reduction is working, outermost first.
    pub guesses: Vec<Guess>,
    /// The unfoldings of each complete induction, by its address and the number. It is held to keep the address.
    pub unfoldings: HashMap<(usize, Term), (Proof, Proof)>,
    pub counts: Counts,
    /// How many inferences the kernel has been given.
    checked: u64,
    original: &'a Theorem,
    observer: Option<Observer<'a>>,
}

/// An EM1 rule, and its universal assumption.
pub(crate) struct Guess {
    pub rule: Proof,
    pub assumption: Symbol,
}

/// Why work on a part of the derivation ends early.
pub(crate) enum Interruption {
    /// The guess at this position was refuted, and the part is gone with its left branch.
    Refuted(usize),
    Failed(Error),
}

pub(crate) type Flow<T = ()> = Result<T, Interruption>;

/// A reduction that applies to a derivation, and what it gives.
pub(crate) type Contraction = Option<(Reduction, Proof)>;

impl<E: Into<Error>> From<E> for Interruption {
    fn from(error: E) -> Self {
        Interruption::Failed(error.into())
    }
}

impl<'a> Reducer<'a> {
    /// Starts on the derivation of `theorem`, above the rules that discharge the assumed hypotheses.
    pub fn new(theorem: &'a Theorem, options: &'a Options, observer: Option<Observer<'a>>) -> Result<Self, Error> {
        let mut library = Library::new(options.assumed);
        let values: Vec<Expression> = theorem.parameters().iter().map(|parameter| parameter.as_value()).collect();
        let mut root = library.unfold(theorem, &values, options.limits)?;
        let (mut conclusion, mut assumptions) = (theorem.statement().clone(), Vec::new());
        for level in 0..options.assumed {
            let inference = root.inference();
            let (Kind::ImpliesIntroduction, [antecedent, consequent]) = (&inference.kind, conclusion.parts()) else {
                return Err(Error::Stuck(conclusion));
            };
            let symbol = Symbol { identity: assumed_at(level), ..inference.premises[0].binds[0].clone() };
            assumptions.push((symbol, antecedent.clone()));
            (root, conclusion) = (inference.premise(0).clone(), consequent.clone());
        }
        let (guesses, unfoldings, counts, checked) = Default::default();
        let original = theorem;
        Ok(Reducer {
            options,
            library,
            root,
            conclusion,
            assumptions,
            guesses,
            unfoldings,
            counts,
            checked,
            original,
            observer,
        })
    }

    /// Overwrites `redex` by `reduct`, as one step.
    pub fn step(&mut self, redex: &Proof, reduction: Reduction, reduct: Proof) -> Result<(), Error> {
        self.step_with_test(redex, reduction, Some(reduct), None)
    }

    /// One step at `redex`. With no reduct, the step has been made further up, in its premises.
    pub fn step_with_test(
        &mut self,
        redex: &Proof,
        reduction: Reduction,
        reduct: Option<Proof>,
        test: Option<Test>,
    ) -> Result<(), Error> {
        if self.counts.total >= self.options.max_steps {
            return Err(Error::StepLimit(self.options.max_steps));
        }
        self.counts.add(reduction, test.as_ref().map(|test| &test.outcome));
        let place = self.observer.is_some().then(|| redex.place());
        if let Some(reduct) = reduct {
            redex.overwrite(reduct);
        }
        let theorem = self.options.check_steps.then(|| self.check(Sharing::Kept, Some(reduction))).transpose()?;
        if let (Some(observer), Some(place)) = (&mut self.observer, place) {
            let place = (self.library.theorem_at(place).clone(), place.mark);
            let conclusion = Some(redex.conclusion()).filter(|formula| formula.variable_range() == 0);
            observer(&Step { number: self.counts.total, reduction, place, conclusion, test, theorem });
        }
        Ok(())
    }

    /// Has the kernel check the whole derivation as it stands.
    pub fn check(&mut self, sharing: Sharing, last: Option<Reduction>) -> Result<Theorem, Error> {
        let symbols: Vec<Symbol> = self.assumptions.iter().map(|(symbol, _)| symbol.clone()).collect();
        let (derivation, size) = read_back(&symbols, &self.root, sharing, self.options.max_size)?;
        self.checked += size as u64;
        if self.options.check_steps && self.checked > self.options.max_checked {
            return Err(Error::CheckLimit(self.options.max_checked));
        }
        let antecedents = self.assumptions.iter().map(|(_, formula)| formula.clone());
        let statement = antecedents.rfold(self.conclusion.clone(), |rest, first| Expression::implies(first, rest));
        let (name, parameters) = (self.original.name().clone(), self.original.parameters());
        Theorem::check(name, parameters, statement, derivation, self.options.limits).map_err(|error| match error {
            hae_kernel::Error::Limit(_) => Error::Kernel(error),
            _ => Error::Rejected(self.counts.total, last, error),
        })
    }

    pub fn budget(&self) -> Budget {
        Budget::new(self.options.limits)
    }

    /// The formula, with predicates unfolded until a connective, a quantifier, a relation or a parameter shows.
    pub fn expose(&self, formula: Formula) -> Result<Formula, Error> {
        Ok(exposed(formula, &mut self.budget())?)
    }

    /// The outermost symbol of the exposed conclusion. Only a predicate has to be written out for that.
    pub fn connective(&self, proof: &Proof) -> Result<Head, Error> {
        match proof.head() {
            Head::Call(_) => Ok(self.expose(proof.conclusion())?.head().clone()),
            head => Ok(head),
        }
    }

    /// Whether a closed decidable formula is true.
    pub fn holds(&self, formula: &Formula) -> Result<bool, Error> {
        Ok(*self.evaluate(formula, &mut self.budget())?.head() == Head::True)
    }

    /// Whether a formula is true, if it is closed and decidable.
    pub fn verdict(&self, formula: &Formula) -> Result<Option<bool>, Error> {
        let can_tell = formula.is_closed() && is_decidable(formula, &mut self.budget())?;
        can_tell.then(|| self.holds(formula)).transpose()
    }

    /// The value of a term if it is closed. Substituting that keeps terms from growing with the number of steps.
    pub fn simplify(&self, term: &Term) -> Result<Term, Error> {
        if !term.is_closed() || term.is_value() {
            return Ok(term.clone());
        }
        match self.evaluate(term, &mut self.budget()) {
            // A normal form may well mention a number that is too large to write down, or that no table gives.
            Err(error)
                if (error.is_limit() || matches!(error, Error::Undefined(_)))
                    && self.options.strategy == Strategy::Full =>
            {
                Ok(term.clone())
            }
            value => value,
        }
    }

    /// The same as a value to substitute.
    pub fn argument(&self, term: &Term) -> Result<Value, Error> {
        self.simplify(term).map(Value::Term)
    }

    pub fn evaluate(&self, expression: &Expression, budget: &mut Budget) -> Result<Expression, Error> {
        self.expect_defined(expression)?;
        hae_kernel::evaluate(expression, budget).map_err(|error| Error::Evaluation(expression.clone(), error))
    }

    /// Refuses an expression if any closed part of it is outside the domain.
    pub fn expect_defined(&self, expression: &Expression) -> Result<(), Error> {
        let Some(domain) = &self.options.domain else { return Ok(()) };
        let is_whole = |part: &Expression| part.is_closed() && !matches!(part.head(), Head::Lambda(_));
        let defined = expression.fold::<Result<(), Error>, Error>(
            |part, _| is_whole(part).then(|| domain.0(part)),
            |_, parts, _| parts.into_iter().collect::<Result<(), _>>().map(Ok),
        );
        defined.flatten()
    }
}

/// The body of a quantifier, or of a motive, at a term.
pub(crate) fn instance(quantified: &Expression, term: &Term) -> Formula {
    quantified.parts()[0].instantiate(slice::from_ref(term))
}

/// Whether the head of an exposed formula is no connective or quantifier.
pub(crate) fn is_atomic(head: &Head) -> bool {
    !is_positive(head) && !matches!(head, Head::Implies | Head::Forall(_))
}

/// Whether the introduction for this head shows its parts: witnesses, a choice or both conjuncts.
pub(crate) fn is_positive(head: &Head) -> bool {
    matches!(head, Head::And | Head::Or | Head::Exists(_))
}
