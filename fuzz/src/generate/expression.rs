//! Well-formed terms and formulas.

use hae_kernel::{Definition, Expression, Formula, Head, Integer, Operator, Parameter, Sort, Term};
use hae_kernel::{is_decidable, reduce};
use hae_package::is_variable;
use hae_sequent::{abstracted, replace};

use super::numbering::{bind, binder_of};
use super::{Generated, Generator};
use crate::traverse::subexpressions;

/// The recursive calls that the body being generated may make.
#[derive(Clone)]
pub struct RecursiveCalls {
    domain: Vec<Sort>,
    result: Sort,
    /// For structural recursion, the position and the variable of the argument that has to get smaller.
    structural: Option<(usize, Term)>,
    /// The variables that are proper parts of that argument.
    smaller: Vec<Term>,
}

impl RecursiveCalls {
    pub fn new(domain: Vec<Sort>, result: Sort, structural: Option<(usize, Term)>) -> Self {
        Self { domain, result, structural, smaller: Vec::new() }
    }
}

impl Generator<'_, '_> {
    pub(super) fn term(&mut self, sort: &Sort, depth: usize) -> Term {
        self.part(|it| it.compound(sort, depth).unwrap_or_else(|| it.leaf(sort)))
    }

    pub(super) fn any_term(&mut self, depth: usize) -> Term {
        let sort = self.sort();
        self.term(&sort, depth)
    }

    fn leaf(&mut self, sort: &Sort) -> Term {
        // Parameters are put deep into definitions, where their values have binders to pass. Not into their own
        // arguments, though, or a leaf might never end.
        if self.favours_parameters && self.choices.one_in(3) {
            self.favours_parameters = false;
            let applied = self.parameter_use(sort, 0);
            self.favours_parameters = true;
            if let Some(applied) = applied {
                return applied;
            }
        }
        let newest: Vec<Term> = self.variables.iter().rev().filter(|it| it.sort() == sort).take(3).cloned().collect();
        let variable = self.choices.pick(&newest).filter(|_| self.choices.below(4) > 0);
        variable.unwrap_or_else(|| self.constant(sort, 1))
    }

    pub(super) fn constant(&mut self, sort: &Sort, depth: usize) -> Term {
        match sort {
            Sort::Nat => Expression::natural(self.choices.below(6)),
            Sort::Int => Expression::numeral(self.choices.among([0, 1, -1, 2, -2, 3, -5, 7]), Sort::Int),
            _ if depth == 0 => sort.default_value(),
            _ => self.construct(sort, |it, field| it.constant(field, depth - 1)),
        }
    }

    fn construct(&mut self, sort: &Sort, field: impl Fn(&mut Self, &Sort) -> Term) -> Term {
        let constructor = if is_variable(sort) { 0 } else { self.choices.below(sort.constructor_count()) };
        sort.construct(constructor, &sort.fields(constructor).iter().map(|sort| field(self, sort)).collect::<Vec<_>>())
    }

    fn compound(&mut self, sort: &Sort, depth: usize) -> Option<Term> {
        if self.choices.one_in(2)
            && let Some(call) = self.recursive_call(sort, depth)
        {
            return Some(call);
        }
        let depth = depth.checked_sub(1)?;
        Some(match self.choices.below(16) {
            0..4 => return None,
            4..9 if sort.is_number() => self.operation(sort, |it, operand| it.term(operand, depth)),
            4..9 => self.construct(sort, |it, field| it.term(field, depth)),
            9..11 => self.call(sort, depth)?,
            11..13 => self.parameter_use(sort, depth)?,
            13 => self.conditional(sort, depth),
            14 => {
                let value = self.any_term(depth);
                let variable = self.variable(value.sort());
                let body = abstracted(&self.term(sort, depth), std::slice::from_ref(&variable));
                Expression::new(Head::Let(binder_of(&variable)), [value, body])
            }
            _ => {
                let inductive = self.inductive_sort();
                let subject = self.term(&inductive, depth);
                self.match_on(subject, sort, depth)
            }
        })
    }

    fn operation(&mut self, sort: &Sort, operand: impl Fn(&mut Self, &Sort) -> Term) -> Term {
        use Operator::*;
        match self.choices.among([Add, Add, Add, Subtract, Subtract, Multiply, Divide, Remainder, Power, Negate, Embed])
        {
            Power => Expression::binary(Power, operand(self, sort), self.exponent()),
            Negate | Embed if *sort == Sort::Nat => Expression::unary(Clamp, operand(self, &Sort::Int)),
            Negate => Expression::unary(Negate, operand(self, sort)),
            Embed => Expression::unary(Embed, operand(self, &Sort::Nat)),
            operator => Expression::binary(operator, operand(self, sort), operand(self, sort)),
        }
    }

    /// A `Nat` that stays small.
    pub(super) fn exponent(&mut self) -> Term {
        match self.choices.below(4) {
            3 => Expression::binary(Operator::Remainder, self.leaf(&Sort::Nat), Expression::natural(3)),
            number => Expression::natural(number),
        }
    }

    /// Arithmetic on numbers near the widths of machine words.
    pub(super) fn wide_term(&mut self, sort: &Sort, depth: usize) -> Term {
        if depth > 0 {
            return self.operation(sort, |it, operand| it.wide_term(operand, depth - 1));
        }
        let size = (Integer::ONE << self.choices.among([1, 2, 31, 32, 63, 64, 127, 128])) + self.choices.within(-1..=1);
        Expression::numeral(if *sort == Sort::Int && self.choices.one_in(2) { -size } else { size }, sort.clone())
    }

    pub(super) fn conditional(&mut self, sort: &Sort, depth: usize) -> Term {
        Expression::new(Head::If, [self.formula(depth.min(1), true), self.term(sort, depth), self.term(sort, depth)])
    }

    pub(super) fn match_on(&mut self, subject: Term, result: &Sort, depth: usize) -> Term {
        let mut parts = vec![subject.clone()];
        for constructor in 0..subject.sort().constructor_count() {
            parts.push(self.function(&subject.sort().fields(constructor), |it, fields| {
                if let Some(RecursiveCalls { structural: Some((_, whole)), smaller, .. }) = &mut it.recursive_calls
                    && (*whole == subject || smaller.contains(&subject))
                {
                    smaller.extend_from_slice(fields);
                }
                it.term(result, depth)
            }));
        }
        Expression::new(Head::Match, parts)
    }

    fn function(&mut self, domain: &[Sort], body: impl FnOnce(&mut Self, &[Term]) -> Expression) -> Expression {
        self.part(|it| {
            let variables: Vec<Term> = domain.iter().map(|sort| it.variable(sort)).collect();
            variables.iter().rfold(body(it, &variables), |body, variable| bind(Head::Lambda, variable, &body))
        })
    }

    fn recursive_call(&mut self, sort: &Sort, depth: usize) -> Option<Term> {
        let calls = self.recursive_calls.as_ref().filter(|calls| calls.result == *sort)?.clone();
        let smaller = match &calls.structural {
            None => depth.checked_sub(1).map(|_| None)?,
            Some((position, whole)) => {
                let is_part = |it: &&Term| it.sort() == whole.sort() && calls.smaller.contains(it);
                let parts: Vec<Term> = self.variables.iter().filter(is_part).cloned().collect();
                Some((*position, self.choices.pick(&parts)?))
            }
        };
        let arguments = calls.domain.iter().enumerate().map(|(position, sort)| match &smaller {
            Some((decreasing, part)) if position == *decreasing => part.clone(),
            _ if depth == 0 => self.leaf(sort),
            _ => self.term(sort, depth - 1),
        });
        Some(Expression::new(Head::Recurse(sort.clone()), arguments))
    }

    /// A call of a definition with this result sort, if there is one.
    pub(super) fn call(&mut self, sort: &Sort, depth: usize) -> Option<Expression> {
        let fitting: Vec<Definition> = self.definitions.iter().filter(|it| it.result() == sort).cloned().collect();
        self.choices.pick(&fitting).map(|definition| self.call_of(definition, depth))
    }

    pub(super) fn call_of(&mut self, definition: Definition, depth: usize) -> Expression {
        let mut parts: Vec<_> = definition.parameters().iter().map(|parameter| self.value(parameter, depth)).collect();
        parts.extend(definition.arguments().iter().map(|argument| self.term(&argument.sort, depth)));
        Expression::new(Head::Call(definition), parts)
    }

    fn parameter_use(&mut self, sort: &Sort, depth: usize) -> Option<Expression> {
        let fitting: Vec<Parameter> = self.parameters.iter().filter(|it| it.result() == sort).cloned().collect();
        let parameter = self.choices.pick(&fitting)?;
        let arguments: Vec<Term> = parameter.domain().iter().map(|sort| self.term(sort, depth)).collect();
        Some(Expression::new(Head::Parameter(parameter), arguments))
    }

    /// A value for a parameter. It may mention the variables in scope.
    pub(super) fn value(&mut self, parameter: &Parameter, depth: usize) -> Expression {
        if self.parameters.contains(parameter) && self.choices.below(3) == 0 {
            return parameter.as_value();
        }
        self.function(parameter.domain(), |it, _| match parameter.result() {
            Sort::Prop => it.formula(depth, false),
            result => it.term(result, depth),
        })
    }

    pub(super) fn formula(&mut self, depth: usize, decidable: bool) -> Formula {
        self.part(|it| it.connective(depth, decidable).unwrap_or_else(|| it.atom(1)))
    }

    pub(super) fn atom(&mut self, depth: usize) -> Formula {
        let (relation, sort) = match self.choices.below(12) {
            0 => return Expression::truth(!self.choices.one_in(2)),
            1..5 => (Head::Equal, self.sort()),
            _ => (self.choices.among([Head::Less, Head::LessEqual]), self.number_sort()),
        };
        Expression::new(relation, [self.term(&sort, depth), self.term(&sort, 0)])
    }

    fn connective(&mut self, depth: usize, decidable: bool) -> Option<Formula> {
        let depth = depth.checked_sub(1)?;
        Some(match self.choices.below(if decidable { 11 } else { 16 }) {
            0..4 => return None,
            4..7 => {
                let head = self.choices.among([Head::And, Head::Or, Head::Implies]);
                Expression::new(head, [self.formula(depth, decidable), self.formula(depth, decidable)])
            }
            7 => Expression::negation(self.formula(depth, decidable)),
            8 => {
                let call = self.call(&Sort::Prop, depth)?;
                return (!decidable || is_decidable(&call, &mut self.budget) == Ok(true)).then_some(call);
            }
            9 | 10 => {
                let (limit, variable) = (self.term(&Sort::Nat, 0), self.variable(&Sort::Nat));
                let range =
                    Expression::new(self.choices.among([Head::Less, Head::LessEqual]), [variable.clone(), limit]);
                match self.formula(depth, decidable) {
                    body if self.choices.one_in(2) => bind(Head::Forall, &variable, &Expression::implies(range, body)),
                    body => bind(Head::Exists, &variable, &Expression::and(range, body)),
                }
            }
            11..14 => {
                let sort = self.sort();
                let variable = self.variable(&sort);
                let body = self.formula(depth, false);
                bind(if self.choices.one_in(2) { Head::Exists } else { Head::Forall }, &variable, &body)
            }
            _ => self.parameter_use(&Sort::Prop, depth)?,
        })
    }

    /// A term that occurs in the expression, and has none of its bound variables.
    pub(super) fn subterm(&mut self, expression: &Expression) -> Option<Term> {
        let mut parts = subexpressions(expression);
        parts.retain(|it| *it.sort() != Sort::Prop && it.loose_range() == 0 && !matches!(it.head(), Head::Lambda(_)));
        self.choices.pick(&parts).cloned()
    }

    /// An expression that is the same up to one step of computation, in either direction.
    pub(super) fn variant(&mut self, expression: &Expression) -> Generated<Expression> {
        let part = self.subterm(expression).filter(|_| self.choices.one_in(2)).unwrap_or_else(|| expression.clone());
        let changed = match reduce(&part, &mut self.budget)? {
            Some(reduced) => reduced,
            None if *part.sort() == Sort::Prop => part.clone(),
            None => self.redex(part.clone()),
        };
        Ok(replace(expression, |other, _| (*other == part).then(|| changed.clone())))
    }

    fn redex(&mut self, term: Term) -> Term {
        let (sort, variable) = (term.sort().clone(), self.unknown(term.sort()));
        match self.choices.below(5) {
            1 if sort == Sort::Nat => Expression::binary(Operator::Add, term, Expression::natural(0)),
            2 if sort == Sort::Nat => {
                let arms = [self.constant(&sort, 0), bind(Head::Lambda, &variable, &variable)];
                Expression::new(Head::Match, [Expression::successor(term)].into_iter().chain(arms))
            }
            3 => Expression::new(Head::If, [Expression::truth(false), self.constant(&sort, 1), term]),
            4 => Expression::new(Head::Let(binder_of(&variable)), [term, Expression::bound(0, sort)]),
            _ => term,
        }
    }
}
