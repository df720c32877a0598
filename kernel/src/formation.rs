//! The formation rules: which expressions are terms and formulas in a scope.

use hashbrown::HashSet;

use crate::error::expect_count;
use crate::{Binder, Budget, Error, Expression, Head, Integer, Operator, Parameter, Sort, Term, deep, is_decidable};

/// What an expression may mention.
pub(crate) struct Formation<'a> {
    parameters: &'a [Parameter],
    variables: Vec<Declared>,
    bound: Vec<Declared>,
    /// The argument sorts and the result sort of the function being defined.
    recursion: Option<(Vec<Sort>, Sort)>,
    stamps: u64,
    /// Large expressions found well formed, with the stamps of the newest variable and binder that they can see.
    known: HashSet<(Expression, u64, u64)>,
}

/// A variable. No other has its stamp, so the stamp stands for its whole stack up to it.
struct Declared {
    sort: Sort,
    stamp: u64,
}

impl<'a> Formation<'a> {
    pub fn new(parameters: &'a [Parameter]) -> Result<Self, Error> {
        let mut listed = HashSet::new();
        if let Some(repeated) = parameters.iter().find(|parameter| !listed.insert(parameter.identity())) {
            return Err(Error::RepeatedParameter(repeated.name().clone()));
        }
        let (variables, bound) = (Vec::new(), Vec::new());
        Ok(Formation { parameters, variables, bound, recursion: None, stamps: 0, known: HashSet::new() })
    }

    /// Adds a variable to the sequent. Being new, it occurs in no hypothesis and no goal.
    pub fn declare(&mut self, sort: &Sort) -> Term {
        self.stamps += 1;
        self.variables.push(Declared { sort: sort.clone(), stamp: self.stamps });
        Expression::variable(self.variables.len() - 1, sort.clone())
    }

    /// Removes the newest `count` variables of the sequent.
    pub fn forget(&mut self, count: usize) {
        self.variables.truncate(self.variables.len() - count);
    }

    /// Goes under a binder.
    pub fn bind(&mut self, sort: &Sort) -> Result<(), Error> {
        self.stamps += 1;
        self.bound.push(Declared { sort: sort.clone(), stamp: self.stamps });
        sort.expect_first_order()
    }

    pub fn allow_recursion(&mut self, arguments: &[Binder], result: &Sort) {
        self.recursion = Some((arguments.iter().map(|argument| argument.sort.clone()).collect(), result.clone()));
    }

    /// Checks that `expression` is a term or formula of this sort.
    pub fn expect(&mut self, expression: &Expression, sort: &Sort, budget: &mut Budget) -> Result<(), Error> {
        budget.spend(1)?;
        if expression.sort() != sort {
            return Err(Error::WrongSort { expected: sort.clone(), found: expression.clone() });
        }
        if expression.is_large() {
            let stamp = |declared: Option<&Declared>| declared.map_or(0, |declared| declared.stamp);
            let variable = expression.variable_range().checked_sub(1).and_then(|level| self.variables.get(level));
            let binder = self.bound.last().filter(|_| expression.loose_range() > 0);
            // An error ends the whole check, so the entry can be made before it is earned.
            if !self.known.insert((expression.clone(), stamp(variable), stamp(binder))) {
                return Ok(());
            }
        }
        deep(|| self.expect_parts(expression, budget))
    }

    /// Checks that `function` takes arguments of the sorts `domain`, and gives a `result`.
    pub fn expect_function(
        &mut self,
        function: &Expression,
        domain: &[Sort],
        result: &Sort,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let (mut body, outside) = (function, self.bound.len());
        for sort in domain {
            match (body.head(), body.parts()) {
                (Head::Lambda(binder), [inner]) if binder.sort == *sort => body = inner,
                _ => return Err(Error::Malformed(function.clone())),
            }
            self.bind(sort)?;
        }
        self.expect(body, result, budget)?;
        self.bound.truncate(outside);
        Ok(())
    }

    /// Checks that there is one value of the right signature for each parameter.
    pub fn expect_values(
        &mut self,
        parameters: &[Parameter],
        values: &[Expression],
        budget: &mut Budget,
    ) -> Result<(), Error> {
        expect_count(parameters.len(), values.len())?;
        let mut pairs = parameters.iter().zip(values);
        pairs.try_for_each(|(parameter, it)| self.expect_function(it, parameter.domain(), parameter.result(), budget))
    }

    fn expect_all<'s>(
        &mut self,
        parts: &[Expression],
        sorts: impl IntoIterator<Item = &'s Sort, IntoIter: ExactSizeIterator>,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let sorts = sorts.into_iter();
        expect_count(sorts.len(), parts.len())?;
        parts.iter().zip(sorts).try_for_each(|(part, sort)| self.expect(part, sort, budget))
    }

    fn expect_under(
        &mut self,
        binder: &Binder,
        body: &Expression,
        sort: &Sort,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        self.bind(&binder.sort)?;
        self.expect(body, sort, budget)?;
        self.bound.pop();
        Ok(())
    }

    fn expect_parts(&mut self, expression: &Expression, budget: &mut Budget) -> Result<(), Error> {
        let (sort, parts) = (expression.sort(), expression.parts());
        let is_term = *sort != Sort::Prop;
        let in_scope = |found: bool| if found { Ok(()) } else { Err(Error::OutOfScope(expression.clone())) };
        let has_sort = |declared: Option<&Declared>| declared.is_some_and(|declared| declared.sort == *sort);
        match (expression.head(), parts) {
            (Head::Variable(level, _), []) => in_scope(has_sort(self.variables.get(*level))),
            (Head::Bound(index, _), []) => in_scope(has_sort(self.bound.iter().nth_back(*index))),
            (Head::Numeral(_, Sort::Int) | Head::True | Head::False, []) => Ok(()),
            (Head::Numeral(value, Sort::Nat), []) if *value >= Integer::ZERO => Ok(()),
            (Head::Operator(operator), _) if sort.is_number() => match operator {
                Operator::Negate | Operator::Clamp => self.expect_all(parts, [&Sort::Int], budget),
                Operator::Embed => self.expect_all(parts, [&Sort::Nat], budget),
                Operator::Power => self.expect_all(parts, [sort, &Sort::Nat], budget),
                _ => self.expect_all(parts, [sort, sort], budget),
            },
            (Head::Construct(_, index), _) if *index < sort.constructor_count() => {
                self.expect_all(parts, &sort.fields(*index), budget)
            }
            (Head::Parameter(parameter), _) => {
                in_scope(self.parameters.contains(parameter))?;
                self.expect_all(parts, parameter.domain(), budget)
            }
            (Head::Call(definition), _) => {
                let (values, arguments) = parts.split_at(definition.parameters().len().min(parts.len()));
                self.expect_values(definition.parameters(), values, budget)?;
                self.expect_all(arguments, definition.arguments().iter().map(|binder| &binder.sort), budget)
            }
            (Head::Recurse(_), _) => match self.recursion.clone() {
                Some((domain, result)) if result == *sort => self.expect_all(parts, &domain, budget),
                _ => in_scope(false),
            },
            (Head::If, [condition, ..]) if is_term => {
                self.expect_all(parts, [&Sort::Prop, sort, sort], budget)?;
                if is_decidable(condition, budget)? { Ok(()) } else { Err(Error::NotDecidable(condition.clone())) }
            }
            (Head::Let(binder), [value, body]) if is_term => {
                self.expect(value, &binder.sort, budget)?;
                self.expect_under(binder, body, sort, budget)
            }
            (Head::Match, [subject, arms @ ..]) if is_term => {
                expect_count(subject.sort().constructor_count(), arms.len())?;
                if arms.is_empty() {
                    return Err(Error::NoConstructors(subject.clone()));
                }
                self.expect(subject, subject.sort(), budget)?;
                let mut arms = arms.iter().enumerate();
                arms.try_for_each(|(index, arm)| self.expect_function(arm, &subject.sort().fields(index), sort, budget))
            }
            (Head::Equal, [left, _]) if *left.sort() != Sort::Prop => self.expect_all(parts, [left.sort(); 2], budget),
            (Head::Less | Head::LessEqual, [left, _]) if left.sort().is_number() => {
                self.expect_all(parts, [left.sort(); 2], budget)
            }
            (Head::And | Head::Or | Head::Implies, _) => self.expect_all(parts, [&Sort::Prop; 2], budget),
            (Head::Forall(binder) | Head::Exists(binder), [body]) => self.expect_under(binder, body, sort, budget),
            _ => Err(Error::Malformed(expression.clone())),
        }
    }
}
