//! Operators, relations and binders, and the brackets that they need.
//!
//! Whatever writes a term gives back what its text shows of its sort.

use hae_kernel::{Bounded, Expression, Formula, Head, Integer, Operator, Sort, Term, deep};
use hae_package::{
    Relation, as_bool, as_projection, as_truth_of, as_written, is_choice, is_derivation, tuple_components,
};

use super::Style;
use super::evidence::Guess;
use super::writer::Writer;

/// How tightly a form binds, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Whole,
    Equivalence,
    Implication,
    Disjunction,
    Conjunction,
    Relation,
    Negation,
    Append,
    Sum,
    Product,
    Minus,
    Power,
    Atom,
}

impl Writer<'_> {
    pub fn whole(&mut self, expression: &Expression) -> Guess {
        self.operand(expression, Level::Whole, true)
    }

    /// Writes the last part of an `if` or a `let`, which ends before a relation.
    pub fn tail(&mut self, term: &Term) -> Guess {
        if as_condition(term).is_some() { self.operand(term, Level::Append, false) } else { self.whole(term) }
    }

    /// Writes `(t : Sort)`.
    pub fn stated(&mut self, term: &Term) {
        self.put("(");
        self.expect(term, Guess::KNOWN);
        self.put(&format!(" : {})", self.printer.sort(term.sort())));
    }

    /// Writes a form that must bind at least as tightly as `needed`. `last` says that nothing follows it.
    pub fn operand(&mut self, expression: &Expression, needed: Level, last: bool) -> Guess {
        let written = self.decoded(expression);
        let expression = written.as_ref().unwrap_or(expression);
        let (bracketed, height) = (self.is_bracketed(expression, needed, last), self.height());
        self.put(if bracketed { "(" } else { "" });
        let was_in_bound = self.is_in_bound;
        self.is_in_bound &= !bracketed;
        let guess = if self.is_full() { Guess::KNOWN } else { deep(|| self.form(expression, last || bracketed)) };
        self.is_in_bound = was_in_bound;
        self.put(if bracketed { ")" } else { "" });
        self.unbind_to(height);
        guess
    }

    /// An `if` or a `match` whose arms are undecidable formulas is written like the `Bool` that it would otherwise be.
    /// That no tree derives a fact is written as its denial.
    fn decoded(&self, formula: &Formula) -> Option<Expression> {
        match formula.head() {
            Head::Call(_) if is_choice(formula) && self.hides_encodings() => Some(as_written(formula)),
            Head::Forall(binder) | Head::Exists(binder) if is_derivation(&binder.sort) && self.hides_encodings() => {
                Relation::folded(formula)
            }
            _ => None,
        }
    }

    fn hides_encodings(&self) -> bool {
        !self.printer.names.declares_encodings() && self.printer.style != Style::Stored
    }

    pub fn is_bracketed(&self, expression: &Expression, needed: Level, last: bool) -> bool {
        let runs_on =
            last && needed <= Level::Relation && matches!(expression.head(), Head::Forall(_) | Head::Exists(_));
        let ends_bound =
            self.is_in_bound && as_projection(expression).is_some() && self.as_member(expression).is_none();
        ends_bound || needed > Level::Whole && self.level(expression) < needed && !runs_on
    }

    fn level(&self, expression: &Expression) -> Level {
        match (expression.head(), expression.parts()) {
            _ if as_equivalence(expression).is_some() => Level::Equivalence,
            _ if let Some(condition) = as_condition(expression) => self.level(condition),
            _ if let Some(term) = as_holding(expression) => self.level(term),
            _ if self.as_append(expression).is_some() => Level::Append,
            (Head::Implies, [denied, absurd]) if *absurd.head() == Head::False => {
                if as_equation(denied).is_some() {
                    Level::Relation
                } else {
                    Level::Negation
                }
            }
            (Head::Forall(_) | Head::Exists(_) | Head::Lambda(_) | Head::If | Head::Let(_), _) => Level::Whole,
            // It may be written as a `let`.
            (Head::Match, [subject, _]) if tuple_components(subject.sort()).is_some() => {
                if as_projection(expression).is_some() { Level::Atom } else { Level::Whole }
            }
            (Head::Implies, _) => Level::Implication,
            (Head::Or, _) => Level::Disjunction,
            (Head::And, _) => Level::Conjunction,
            (Head::Equal | Head::Less | Head::LessEqual, _) => Level::Relation,
            (Head::Operator(Operator::Add | Operator::Subtract), _) => Level::Sum,
            (Head::Operator(Operator::Multiply | Operator::Divide | Operator::Remainder), _) => Level::Product,
            (Head::Operator(Operator::Negate), _) => Level::Minus,
            (Head::Numeral(value, _), _) if *value < Integer::ZERO => Level::Minus,
            (Head::Operator(Operator::Power), _) => Level::Power,
            _ => Level::Atom,
        }
    }

    fn form(&mut self, expression: &Expression, last: bool) -> Guess {
        use Level::*;
        let mut infix = |left: (&Expression, Level), symbol: &str, right: (&Expression, Level)| {
            let first = self.operand(left.0, left.1, false);
            self.put(symbol);
            let second = self.operand(right.0, right.1, last);
            if *expression.head() != Head::Operator(Operator::Power) {
                self.evidence.unify(first, second);
            }
            first
        };
        match (expression.head(), expression.parts()) {
            _ if let Some((a, b)) = as_equivalence(expression) => infix((a, Implication), " <-> ", (b, Implication)),
            (Head::Implies, [a, b]) if *b.head() != Head::False => infix((a, Disjunction), " -> ", (b, Implication)),
            (Head::Or, [a, b]) => infix((a, Conjunction), " \\/ ", (b, Disjunction)),
            (Head::And, [a, b]) => infix((a, Relation), " /\\ ", (b, Conjunction)),
            (Head::Operator(Operator::Add), [t, u]) => infix((t, Sum), " + ", (u, Product)),
            (Head::Operator(Operator::Subtract), [t, u]) => infix((t, Sum), " - ", (u, Product)),
            (Head::Operator(Operator::Multiply), [t, u]) => infix((t, Product), " * ", (u, Minus)),
            (Head::Operator(Operator::Divide), [t, u]) => infix((t, Product), " / ", (u, Minus)),
            (Head::Operator(Operator::Remainder), [t, u]) => infix((t, Product), " % ", (u, Minus)),
            (Head::Operator(Operator::Power), [t, u]) => infix((t, Atom), " ^ ", (u, Power)),
            (Head::Numeral(value, sort), _) => {
                self.put(&value.to_string());
                if *value < Integer::ZERO { Guess::KNOWN } else { self.evidence.open(sort) }
            }
            (Head::If, _) if let Some(condition) = as_condition(expression) => {
                self.operand(condition, Whole, last);
                Guess::KNOWN
            }
            (Head::If, [condition, yes, no]) => {
                self.put("if ");
                self.whole(condition);
                self.put(" then ");
                let first = self.whole(yes);
                self.put(" else ");
                let second = self.tail(no);
                self.evidence.unify(first, second);
                first
            }
            (Head::Let(_) | Head::Match, _) if let Some(guess) = self.matching(expression) => guess,
            (Head::Let(binder), [value, body]) => {
                let name = self.choose(binder);
                self.put(&format!("let {name} := "));
                self.alone(value);
                self.put(" in ");
                self.enter(binder, Some(name));
                if !reads_as_formula(body) {
                    return self.tail(body);
                }
                // Over a formula, a `let` would be substituted away.
                self.stated(body);
                Guess::KNOWN
            }
            (Head::Lambda(_), [_]) => {
                self.put("fun ");
                let body = self.lambda_binders(expression);
                self.put(" => ");
                self.whole(body)
            }
            _ if self.plain_form(expression, last) => Guess::KNOWN,
            _ => self.application(expression, last),
        }
    }

    /// Writes the expression, if it has one of the forms that always show their sort.
    fn plain_form(&mut self, expression: &Expression, last: bool) -> bool {
        match (expression.head(), expression.parts()) {
            _ if let Some(term) = as_holding(expression) => self.expect(term, Guess::KNOWN),
            (Head::Implies, [denied, _]) if self.hides_encodings() && Relation::derived(denied).is_some() => {
                self.put("~");
                self.whole(denied);
            }
            (Head::Equal, _)
                if let Some((tree, fact)) = Relation::derived(expression).filter(|_| self.hides_encodings()) =>
            {
                self.put("(");
                self.expect(tree, Guess::KNOWN);
                self.put(" : ");
                self.whole(&fact);
                self.put(")");
            }
            (Head::Implies, [denied, _]) if let Some((t, u)) = as_equation(denied) => self.relation(t, " != ", u),
            (Head::Implies, [denied, _]) => {
                self.put("~");
                self.operand(denied, Level::Negation, last);
            }
            (Head::Operator(Operator::Negate), [operand]) => {
                self.put("-");
                let guess = self.operand(operand, Level::Power, last);
                self.evidence.unify(guess, Guess::KNOWN);
            }
            (Head::Equal, [left, right]) => self.relation(left, " = ", right),
            (Head::Less, [left, right]) => self.relation(left, " < ", right),
            (Head::LessEqual, [left, right]) => self.relation(left, " <= ", right),
            (Head::True, _) => self.put("true"),
            (Head::False, _) => self.put("false"),
            (Head::Bound(index, _), _) => self.put(&self.bound_name(*index)),
            (Head::Forall(_) | Head::Exists(_), [_]) => self.quantifier(expression),
            _ => return false,
        }
        true
    }

    fn relation(&mut self, left: &Term, symbol: &str, right: &Term) {
        let first = self.sorted(left, Level::Append);
        self.put(symbol);
        let second = self.operand(right, Level::Append, false);
        self.evidence.unify(first, second);
    }

    /// Writes a run of like quantifiers as one.
    fn quantifier(&mut self, mut formula: &Formula) {
        let is_universal = |formula: &Formula| matches!(formula.head(), Head::Forall(_));
        let universal = is_universal(formula);
        let mut separator = if universal { "forall " } else { "exists " };
        while let (Head::Forall(binder) | Head::Exists(binder), [body]) = (formula.head(), formula.parts())
            && is_universal(formula) == universal
        {
            let name = self.bind(binder);
            self.put(&format!("{separator}{name}"));
            separator = ", ";
            formula = match Bounded::of(formula) {
                Some(Bounded { limit, inclusive, body }) => {
                    self.put(if inclusive { " <= " } else { " < " });
                    let was_in_bound = std::mem::replace(&mut self.is_in_bound, self.printer.style != Style::Stored);
                    self.operand(limit, Level::Sum, false);
                    self.is_in_bound = was_in_bound;
                    body
                }
                None if binder.sort == Sort::Nat => body,
                None => {
                    self.put(&format!(": {}", self.printer.sort(&binder.sort)));
                    body
                }
            };
        }
        self.put(". ");
        self.whole(formula);
    }

    /// Writes and binds the names of a function's arguments, and gives its body.
    pub fn lambda_binders<'e>(&mut self, mut function: &'e Expression) -> &'e Expression {
        let mut separator = "";
        while let (Head::Lambda(binder), [body]) = (function.head(), function.parts()) {
            let unused = binder.name == "_" && !body.mentions_bound(0);
            let name = self.bind(binder);
            self.put(separator);
            self.put(if unused { "_" } else { &name });
            (separator, function) = (", ", body);
        }
        function
    }
}

fn as_equivalence(formula: &Formula) -> Option<(&Formula, &Formula)> {
    let (Head::And, [forth, back]) = (formula.head(), formula.parts()) else { return None };
    match ((forth.head(), forth.parts()), (back.head(), back.parts())) {
        ((Head::Implies, [a, b]), (Head::Implies, [c, d])) if a == d && b == c => Some((a, b)),
        _ => None,
    }
}

/// The sides of a formula that is written with `=`.
fn as_equation(formula: &Formula) -> Option<(&Term, &Term)> {
    let (Head::Equal, [left, right]) = (formula.head(), formula.parts()) else { return None };
    as_holding(formula).is_none().then_some((left, right))
}

/// The `b` of `b = true`, if `b` alone would be read as that formula.
fn as_holding(formula: &Formula) -> Option<&Term> {
    let (Head::Equal, [term, value]) = (formula.head(), formula.parts()) else { return None };
    // In a formula, a `let` only abbreviates.
    let stands_alone = || match (term.head(), term.parts()) {
        (Head::Match, [subject, _]) if tuple_components(subject.sort()).is_some() => as_projection(term).is_some(),
        (Head::If, _) => as_truth_of(term).is_none(),
        (head, _) => !matches!(head, Head::Construct(..) | Head::Let(_)),
    };
    (as_bool(value) == Some(true) && stands_alone()).then_some(term)
}

/// Whether the text of a `Bool` is that of a formula.
pub fn reads_as_formula(term: &Term) -> bool {
    as_bool(term).is_some() || as_condition(term).is_some()
}

/// The `D` of `if D then true else false`, if `D` alone would be read as that term.
fn as_condition(term: &Term) -> Option<&Formula> {
    as_truth_of(term)
        .filter(|formula| !matches!(formula.head(), Head::True | Head::False) && as_holding(formula).is_none())
}
