//! First-order terms, with unification, matching and an order. They are far lighter than the kernel's expressions.

use std::cell::Cell;
use std::rc::Rc;

use hae_kernel::deep;

/// No variable gets a value with more symbols, and no clause is kept with such an atom.
pub(super) const HEAVIEST: u32 = 1_000;

/// In the order of their precedence.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    Variable,
    /// The tag `Assumed(A -> B)` stands for `A`.
    Assumed,
    /// The tag `Opened(exists x. A)` stands for `A` at the witness.
    Opened,
    /// The tag `Case(A)` stands for `A`, which is one side of a disjunction.
    Case,
    /// The tag `Shown(A -> B)` stands for `B`, `Shown(forall x. A)` for `A` at the witness, and `Shown` for the goal.
    Shown,
    /// `Occasion(F, v)` is `F`, on one of the occasions on which it is proved. Each has a witness of its own.
    Occasion,
    /// `<` or `<=`.
    Comparison,
    Equality,
    /// A formula with a connective or a quantifier, as an atom.
    Compound,
    Plain,
    /// `Witness(F)` is the Skolem term of a quantified formula. It is only a name, so nothing is rewritten inside it.
    Witness,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Symbol {
    pub kind: Kind,
    pub number: u32,
    pub sort: u32,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Term(Rc<Node>);

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub symbol: Symbol,
    pub weight: u32,
    pub is_ground: bool,
    pub arguments: Vec<Term>,
}

impl std::ops::Deref for Term {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

impl Term {
    pub fn new(symbol: Symbol, arguments: Vec<Term>) -> Term {
        let (mut weight, mut is_ground) = (u32::from(symbol.kind != Kind::Witness), symbol.kind != Kind::Variable);
        for argument in &arguments {
            (weight, is_ground) = (weight.saturating_add(argument.weight), is_ground && argument.is_ground);
        }
        Term(Rc::new(Node { symbol, weight, is_ground, arguments }))
    }

    pub fn variable(number: u32, sort: u32) -> Term {
        Term::new(Symbol { kind: Kind::Variable, number, sort }, Vec::new())
    }

    pub fn tagged(&self, kind: Kind) -> Term {
        Term::new(Symbol { kind, ..self.symbol }, vec![self.clone()])
    }

    pub fn without_occasion(&self) -> &Term {
        if self.is(Kind::Occasion) { &self.arguments[0] } else { self }
    }

    pub fn is(&self, kind: Kind) -> bool {
        self.symbol.kind == kind
    }

    pub fn is_tag(&self) -> bool {
        matches!(self.symbol.kind, Kind::Assumed | Kind::Opened | Kind::Case | Kind::Shown)
    }

    /// Visits each subterm before its arguments, and those only if `visit` says so.
    pub fn walk(&self, visit: &mut dyn FnMut(&Term) -> bool) {
        if visit(self) && !self.arguments.is_empty() {
            deep(|| self.arguments.iter().for_each(|argument| argument.walk(visit)));
        }
    }

    /// Replaces each outermost subterm for which `replacement` answers.
    pub fn map(&self, replacement: &dyn Fn(&Term) -> Option<Term>) -> Term {
        match replacement(self) {
            Some(replaced) => replaced,
            None if self.arguments.is_empty() => self.clone(),
            None => Term::new(self.symbol, deep(|| self.arguments.iter().map(|it| it.map(replacement)).collect())),
        }
    }

    pub fn contains(&self, part: &Term) -> bool {
        let mut is_found = false;
        self.walk(&mut |term| {
            is_found |= term == part;
            !is_found && term.weight >= part.weight
        });
        is_found
    }

    /// Puts `to` wherever `from` may be rewritten.
    pub fn replaced(&self, from: &Term, to: &Term) -> Term {
        self.map(&|term| match term == from {
            true => Some(to.clone()),
            false => (term.is(Kind::Witness) || term.weight <= from.weight).then(|| term.clone()),
        })
    }

    /// Adds the new subterms that may be rewritten.
    pub fn gather_places(&self, places: &mut Vec<Term>) {
        self.walk(&mut |term| {
            let is_new = !term.is(Kind::Variable) && !places.contains(term);
            places.extend(is_new.then(|| term.clone()));
            is_new && !term.is(Kind::Witness)
        });
    }

    /// Knuth and Bendix's order: whether every instance is greater than the same instance of `other`.
    pub fn is_greater(&self, other: &Term) -> bool {
        if self.weight < other.weight || self.is(Kind::Variable) || !self.has_variables_of(other) {
            return false;
        }
        if self.weight > other.weight || self.symbol != other.symbol {
            let rank = |term: &Term| (term.weight, term.symbol.kind, term.arguments.len() == 1, term.symbol.number);
            return rank(self) > rank(other);
        }
        let differing = self.arguments.iter().zip(&other.arguments).find(|(ours, theirs)| ours != theirs);
        differing.is_some_and(|(ours, theirs)| deep(|| ours.is_greater(theirs)))
    }

    /// Whether it has each variable at least as often as `other` has.
    pub fn has_variables_of(&self, other: &Term) -> bool {
        let mut missing = Vec::new();
        other.walk(&mut |term| {
            missing.extend(term.is(Kind::Variable).then_some(term.symbol));
            !term.is_ground
        });
        self.walk(&mut |term| {
            if let Some(position) = missing.iter().position(|it| *it == term.symbol) {
                missing.swap_remove(position);
            }
            !term.is_ground && !missing.is_empty()
        });
        missing.is_empty()
    }
}

/// Values for variables, by their numbers. After a failure it is of no use, until it is cut back.
#[derive(Default)]
pub(super) struct Substitution(pub Vec<(u32, Term)>);

impl Substitution {
    /// The most general unifier. It sets `is_lossy` if it gives up on one that is too heavy.
    pub fn unifying(left: &Term, right: &Term, is_lossy: &Cell<bool>) -> Option<Substitution> {
        let mut unifier = Substitution::default();
        if unifier.unify(left, right) {
            return Some(unifier);
        }
        is_lossy.set(is_lossy.get() || unifier.is_too_heavy());
        None
    }

    fn is_too_heavy(&self) -> bool {
        self.0.iter().any(|(_, value)| value.weight > HEAVIEST)
    }

    fn value(&self, term: &Term) -> Option<&Term> {
        let number = term.is(Kind::Variable).then_some(term.symbol.number)?;
        self.0.iter().find(|(own, _)| *own == number).map(|(_, value)| value)
    }

    pub fn apply(&self, term: &Term) -> Term {
        term.map(&|part| match part.is_ground || self.0.is_empty() {
            true => Some(part.clone()),
            false => self.value(part).cloned(),
        })
    }

    fn unify(&mut self, left: &Term, right: &Term) -> bool {
        if let Some((value, other)) = self.value(left).zip(Some(right)).or_else(|| self.value(right).zip(Some(left))) {
            return self.unify(&value.clone(), other);
        }
        match (left.is(Kind::Variable), right.is(Kind::Variable)) {
            (true, _) => left == right || self.bind(left, right),
            (_, true) => self.bind(right, left),
            _ if left.symbol != right.symbol => false,
            _ => deep(|| left.arguments.iter().zip(&right.arguments).all(|(ours, theirs)| self.unify(ours, theirs))),
        }
    }

    /// No value mentions a variable that has one, so one pass applies the whole substitution.
    fn bind(&mut self, variable: &Term, term: &Term) -> bool {
        let value = self.apply(term);
        if variable.symbol.sort != value.symbol.sort || value.weight <= HEAVIEST && value.contains(variable) {
            return false;
        }
        let single = Substitution(vec![(variable.symbol.number, value)]);
        self.0.iter_mut().for_each(|(_, earlier)| *earlier = single.apply(earlier));
        self.0.extend(single.0);
        !self.is_too_heavy()
    }

    /// Gives values to the variables of `pattern` alone.
    pub fn matches(&mut self, pattern: &Term, term: &Term) -> bool {
        if !pattern.is(Kind::Variable) {
            let mut pairs = pattern.arguments.iter().zip(&term.arguments);
            return pattern.symbol == term.symbol
                && pattern.weight <= term.weight
                && deep(|| pairs.all(|(ours, theirs)| self.matches(ours, theirs)));
        }
        if let Some(value) = self.value(pattern) {
            return value == term;
        }
        self.0.push((pattern.symbol.number, term.clone()));
        pattern.symbol.sort == term.symbol.sort
    }
}
