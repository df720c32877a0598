//! The symbols of a search, each of which is one of the kernel's expressions with holes.

use hae_kernel::{Expression, Formula, Head, Sort, deep};
use hae_sequent::{abstracted, variables_in};
use hashbrown::HashMap;

use super::terms::{Kind, Symbol, Term};

/// In an expression, a variable of this level or a later one is a placeholder for a term of the search.
pub(super) const FIRST_PLACEHOLDER: usize = usize::MAX / 2;

#[derive(Default)]
pub(super) struct Signature {
    patterns: Vec<Expression>,
    numbers: HashMap<Expression, u32>,
    sorts: Vec<Sort>,
    placeholders: Vec<Term>,
    /// Whether an expression was too large to be looked into.
    pub has_opaque: bool,
}

impl Signature {
    /// What a symbol stands for, under a binder for each argument.
    pub fn pattern(&self, symbol: Symbol) -> &Expression {
        &self.patterns[symbol.number as usize]
    }

    pub fn sort(&self, term: &Term) -> &Sort {
        &self.sorts[term.symbol.sort as usize]
    }

    pub fn term(&mut self, expression: &Expression) -> Term {
        if let Some(term) = self.behind(expression) {
            return term;
        }
        self.has_opaque |= expression.is_large();
        let mut parts = hae_kernel::Parts::from(expression.parts());
        for part in parts.iter_mut().filter(|_| !expression.is_large()) {
            if *part.sort() != Sort::Prop && part.loose_range() == 0 && !matches!(part.head(), Head::Lambda(_)) {
                let argument = deep(|| self.term(part));
                *part = self.placeholder(argument);
            }
        }
        let opened = expression.with_parts(parts);
        let (holes, arguments): (Vec<_>, Vec<_>) =
            variables_in(&opened).into_iter().filter_map(|it| Some((it.clone(), self.behind(&it)?))).unzip();
        let kind = match expression.head() {
            Head::Equal if !expression.is_large() => Kind::Equality,
            Head::Less | Head::LessEqual => Kind::Comparison,
            _ if is_compound(expression) => Kind::Compound,
            _ => Kind::Plain,
        };
        Term::new(self.symbol(kind, abstracted(&opened, &holes)), arguments)
    }

    pub fn symbol(&mut self, kind: Kind, pattern: Expression) -> Symbol {
        let (sort, count) = (self.number_of(pattern.sort()), self.patterns.len() as u32);
        let number = *self.numbers.entry(pattern.clone()).or_insert(count);
        self.patterns.extend((number == count).then_some(pattern));
        Symbol { kind, number, sort }
    }

    pub fn placeholder(&mut self, term: Term) -> Expression {
        let placeholder = Expression::variable(FIRST_PLACEHOLDER + self.placeholders.len(), self.sort(&term).clone());
        self.placeholders.push(term);
        placeholder
    }

    pub fn new_variable(&mut self, sort: &Sort) -> Term {
        Term::variable(self.placeholders.len() as u32, self.number_of(sort))
    }

    /// The Skolem term of a quantified formula, if it is one.
    pub fn witness(&mut self, formula: &Term) -> Option<Term> {
        let sort = self.pattern(formula.symbol).head().binder()?.sort.clone();
        Some(Term::new(Symbol { kind: Kind::Witness, number: 0, sort: self.number_of(&sort) }, vec![formula.clone()]))
    }

    fn behind(&self, expression: &Expression) -> Option<Term> {
        let Head::Variable(level, _) = expression.head() else { return None };
        self.placeholders.get(level.checked_sub(FIRST_PLACEHOLDER)?).cloned()
    }

    fn number_of(&mut self, sort: &Sort) -> u32 {
        let known = self.sorts.iter().position(|it| it == sort);
        self.sorts.extend(known.is_none().then(|| sort.clone()));
        known.unwrap_or(self.sorts.len() - 1) as u32
    }
}

pub(super) fn is_compound(formula: &Formula) -> bool {
    use Head::*;
    matches!(formula.head(), True | False | And | Or | Implies | Forall(_) | Exists(_))
}
