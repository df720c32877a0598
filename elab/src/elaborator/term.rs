//! Terms and formulas.
//!
//! A numeral takes the sort that its context needs. So a term made of numerals alone is *undetermined* until a sort is
//! expected of it, and is elaborated once a neighbour has given one.

use hae_kernel::{Binder, Error, Expression, Formula, Head, Integer, Limit, Operator, Sort, Term, deep, is_decidable};
use hae_package::{bool_sort, holds};
use hae_syntax::tree::{
    self, Annotation, BinderGroup, ExpressionKind as Kind, Operator as Written, Pattern, Quantifier,
};
use smallvec::SmallVec;

use super::arms::Covering;
use super::patterns::{self, MOST_SHARED_NODES, one_level_match};
use super::sorting::Sorting;
use super::{Elaborator, Node};
use crate::diagnostic::{Fallible, mistake};

impl<'a> Elaborator<'a> {
    /// A term or formula of this sort.
    #[inline]
    pub fn expression_of(&mut self, node: Node<'a>, sort: &Sort) -> Fallible<Expression> {
        match self.determined(node, Some(sort))? {
            Some(expression) if expression.sort() == sort => Ok(expression),
            Some(expression) => self.coerced(node, expression, sort),
            None => Err(self.wrong_sort(node, &Sort::Nat, sort)),
        }
    }

    /// A `Bool` stands for the formula that it is `true`, and a decidable formula for its truth value.
    pub(super) fn coerced(&mut self, node: Node<'a>, expression: Expression, sort: &Sort) -> Fallible<Expression> {
        match (expression.sort(), sort) {
            (found, _) if found == sort => Ok(expression),
            (found, Sort::Prop) if found == bool_sort() => Ok(holds(expression)),
            (Sort::Prop, _) if sort == bool_sort() => match self.truth_value(node, &expression)? {
                Some(term) => Ok(term),
                None => Err(self.undecidable(node.span, &self.quote(node.span), &expression)),
            },
            (found, _) => Err(self.wrong_sort(node, found, sort)),
        }
    }

    /// A term or formula of any sort. An undetermined one is a `Nat`.
    pub fn expression(&mut self, node: Node<'a>) -> Fallible<Expression> {
        self.determined(node, None)?.map_or_else(|| self.expression_of(node, &Sort::Nat), Ok)
    }

    pub(super) fn term(&mut self, node: Node<'a>) -> Fallible<Term> {
        let term = self.expression(node)?;
        self.expect_term(node, term)
    }

    #[inline]
    pub(super) fn formula(&mut self, node: Node<'a>) -> Fallible<Formula> {
        self.expression_of(node, &Sort::Prop)
    }

    pub(super) fn decidable(&mut self, node: Node<'a>) -> Fallible<Formula> {
        let formula = self.formula(node)?;
        if is_decidable(&formula, &mut self.budget)? {
            Ok(formula)
        } else {
            Err(self.undecidable(node.span, &self.quote(node.span), &formula))
        }
    }

    /// Terms that must have one sort, which the first determined one gives. `None` if there is none.
    pub(super) fn alike(&mut self, nodes: &[Node<'a>], sort: Option<&Sort>) -> Fallible<Option<SmallVec<[Term; 2]>>> {
        self.with_sorts(|this| this.of_one_sort(nodes, sort), |inference| inference.alike(nodes, sort, None))
    }

    /// The same, with a sort that they take if nothing in them tells otherwise.
    pub(super) fn alike_if_possible(
        &mut self,
        nodes: &[Node<'a>],
        sort: Option<&Sort>,
    ) -> Fallible<Option<SmallVec<[Term; 2]>>> {
        self.with_sorts(|this| this.of_one_sort(nodes, None), |inference| inference.alike(nodes, None, sort))
    }

    fn of_one_sort(&mut self, nodes: &[Node<'a>], sort: Option<&Sort>) -> Fallible<Option<SmallVec<[Term; 2]>>> {
        let mut leader = None;
        for (position, node) in nodes.iter().enumerate().filter(|_| sort.is_none()) {
            if let Some(term) = self.determined(node, None)? {
                leader = Some((position, self.expect_term(node, term)?));
                break;
            }
        }
        let Some(sort) = sort.or(leader.as_ref().map(|(_, term)| term.sort())).cloned() else { return Ok(None) };
        let mut terms = SmallVec::new();
        for (position, node) in nodes.iter().enumerate() {
            terms.push(match leader.take_if(|(led, _)| *led == position) {
                Some((_, term)) => term,
                None => self.expression_of(node, &sort)?,
            });
        }
        Ok(Some(terms))
    }

    /// The expression, unless it is undetermined. `expected` guides it, and the caller compares the sorts.
    #[inline]
    pub(super) fn determined(&mut self, node: Node<'a>, expected: Option<&Sort>) -> Fallible<Option<Expression>> {
        match node.kind {
            Kind::Name(name) if let Some(term) = self.local_term(name) => Ok(Some(term)),
            _ if matches!(self.sorting, Sorting::Outside) => self.with_sorts(
                |this| this.determined(node, expected),
                |inference| inference.alike(&[node], expected, None),
            ),
            Kind::If(_) | Kind::Match(_) if expected == Some(&Sort::Prop) => {
                let form = |this: &mut Self| deep(|| this.expression_form(node, expected));
                self.formula_with_arms(node, form).map_err(|failure| failure.at(node.span))
            }
            _ => deep(|| self.expression_form(node, expected)).map_err(|failure| failure.at(node.span)),
        }
    }

    fn expression_form(&mut self, node: Node<'a>, expected: Option<&Sort>) -> Fallible<Option<Expression>> {
        let number = expected.filter(|sort| sort.is_number());
        Ok(Some(match node.kind {
            Kind::Numeral(digits) => match number {
                Some(sort) => Expression::numeral(self.numeral(digits)?, sort.clone()),
                None => return Ok(None),
            },
            Kind::Name(_) | Kind::Qualified(_) | Kind::Instance(..) => self.call(node, node, &[], expected)?,
            Kind::Call(callee, arguments) => self.call(node, callee, arguments, expected)?,
            Kind::Tuple(parts) if expected.is_none_or(|sort| matches!(sort, Sort::Data(_))) => {
                self.tuple_term(node, parts, expected)?
            }
            Kind::Tuple(_) => {
                let needed = if expected == Some(&Sort::Prop) { "a formula" } else { "a number" };
                return Err(mistake(
                    "wrong-kind",
                    node.span,
                    format!("expected {needed}, but {} is a tuple", self.quote(node.span)),
                ));
            }
            Kind::Projection(tuple, index) => self.component(node.span, tuple, index)?,
            Kind::List(items, rest) => self.list(node, items, rest, expected)?,
            Kind::Binary(Written::Append, left, right) => {
                let result = self.appended(node.span, &[left, right]);
                self.leave_operators(node.span);
                result?
            }
            Kind::True => Expression::truth(true),
            Kind::False => Expression::truth(false),
            Kind::Not(denied) => Expression::negation(self.formula(denied)?),
            Kind::Negate(operand) => match operand.kind {
                Kind::Numeral(digits) => Expression::numeral(-self.numeral(digits)?, Sort::Int),
                _ => Expression::unary(Operator::Negate, self.expression_of(operand, &Sort::Int)?),
            },
            Kind::Binary(operator, left, right) => {
                let result = self.binary(operator, left, right, number);
                self.leave_operators(node.span);
                return result;
            }
            Kind::Quantified(quantifier, groups, body) => self.quantified(quantifier, groups, body)?,
            Kind::Ascription(term, sort) if super::names::path_of(sort).is_some() || self.is_sort(sort) => {
                let sort = self.any_sort(sort)?;
                self.expression_of(term, &sort)?
            }
            Kind::If(&tree::If { hypothesis: None, condition: test, then, otherwise }) => {
                let condition = self.once(test, |this| this.decidable(test))?;
                let Some(branches) =
                    self.of_one_sort(&[then, otherwise], expected.filter(|sort| **sort != Sort::Prop))?
                else {
                    return Ok(self.set_aside(test, condition));
                };
                Expression::new(Head::If, [condition].into_iter().chain(branches))
            }
            Kind::Let(binding, body) => {
                let term = self.let_term(node, binding, body, expected)?;
                self.note_let(&binding.pattern, node.span);
                return Ok(term);
            }
            Kind::Match(matching) if matching.equations.is_empty() => return self.match_term(node, matching, expected),
            _ => return Err(self.not_an_expression(node, expected)),
        }))
    }

    pub(super) fn numeral(&mut self, digits: &str) -> Fallible<Integer> {
        if let Ok(small) = digits.parse::<u64>() {
            return Ok(small.into());
        }
        let bits = self.budget.limits().number_bits;
        let fits = digits.trim_start_matches('0').len().saturating_sub(1) <= bits / 3;
        Ok(fits.then(|| digits.parse().ok()).flatten().ok_or(Error::Limit(Limit::NumberBits(bits)))?)
    }

    fn binary(
        &mut self,
        written: Written,
        left: Node<'a>,
        right: Node<'a>,
        number: Option<&Sort>,
    ) -> Fallible<Option<Expression>> {
        let operator = match written {
            Written::Add => Operator::Add,
            Written::Subtract => Operator::Subtract,
            Written::Multiply => Operator::Multiply,
            Written::Divide => Operator::Divide,
            Written::Remainder => Operator::Remainder,
            Written::Power => Operator::Power,
            _ if written.is_relation() => return self.relation(written, left, right).map(Some),
            _ => {
                self.warn_of_ended_if(written, left, right);
                return Ok(Some(connective(written, self.formula(left)?, self.formula(right)?)));
            }
        };
        if let Some(formula) = [left, right].into_iter().find(|operand| is_formula(operand)) {
            let message =
                format!("`{}` needs numbers, but {} is a formula", written.symbol(), self.quote(formula.span));
            return Err(mistake("wrong-sort", formula.span, message)
                .help("`if A then 1 else 0` turns a decidable one into a number"));
        }
        let alike = if operator == Operator::Power { &[left][..] } else { &[left, right] };
        let Some(mut operands) = self.of_one_sort(alike, number)? else { return Ok(None) };
        self.expect_number(written, left, operands[0].sort())?;
        if operator == Operator::Power {
            operands.push(self.expression_of(right, &Sort::Nat)?);
        }
        Ok(Some(Expression::new(Head::Operator(operator), operands)))
    }

    fn relation(&mut self, written: Written, left: Node<'a>, right: Node<'a>) -> Fallible<Formula> {
        let sides = self.of_one_sort(&[left, right], None).map_err(|failure| match left.kind {
            Kind::If(_)
                if failure.code() == Some("wrong-sort") && self.text[left.span.end as usize..].starts_with(' ') =>
            {
                failure.notes([format!(
                    "the `if` ends before `{}`; brackets keep a formula after `else` together",
                    written.symbol()
                )])
            }
            _ => failure,
        })?;
        let (first, second) = match sides.map(SmallVec::into_inner) {
            Some(Ok([first, second])) => (first, second),
            _ => (self.expression_of(left, &Sort::Nat)?, self.expression_of(right, &Sort::Nat)?),
        };
        if first.sort() == bool_sort() {
            self.warn_of_ended_if(written, left, right);
        }
        if !matches!(written, Written::Equal | Written::NotEqual) {
            self.expect_number(written, left, first.sort())?;
        }
        Ok(connective(written, first, second))
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        groups: &'a [BinderGroup<'a>],
        body: Node<'a>,
    ) -> Fallible<Formula> {
        let outside = self.checkpoint();
        let mut prefix = SmallVec::<[(Binder, Option<Formula>); 2]>::new();
        for (position, group) in groups.iter().enumerate() {
            let sort = self.group_sort(groups, position)?;
            let bound = match group.annotation {
                Annotation::Bound { strict, limit } => Some((strict, self.expression_of(limit, &Sort::Nat)?)),
                _ => None,
            };
            for (earlier, name) in group.names.iter().enumerate() {
                let sort = sort.clone().unwrap_or_else(|| self.omitted_sort(name.span));
                let range = bound.as_ref().map(|(strict, limit)| {
                    let head = if *strict { Head::Less } else { Head::LessEqual };
                    Expression::new(head, [Expression::bound(0, Sort::Nat), limit.lift(earlier + 1)])
                });
                prefix.push((self.enter_binder(*name, sort), range));
            }
        }
        let mut formula = self.formula(body)?;
        self.restore(outside);
        while let Some((binder, range)) = prefix.pop() {
            formula = match (quantifier, range) {
                (Quantifier::Forall, None) => Expression::forall(binder, formula),
                (Quantifier::Exists, None) => Expression::exists(binder, formula),
                (Quantifier::Forall, Some(range)) => Expression::forall(binder, Expression::implies(range, formula)),
                (Quantifier::Exists, Some(range)) => Expression::exists(binder, Expression::and(range, formula)),
            };
        }
        Ok(formula)
    }

    /// The sort that is written for the names in the group at `position`.
    pub(super) fn group_sort(&mut self, groups: &'a [BinderGroup<'a>], position: usize) -> Fallible<Option<Sort>> {
        let Annotation::Sort(node) = groups[position].annotation else { return Ok(None) };
        let sort = self.sort(node)?;
        if let Some(sorted) = groups[position].names.first().filter(|_| sort != Sort::Nat) {
            let before = groups[..position].iter().rev().take_while(|it| matches!(it.annotation, Annotation::None));
            self.unsorted.extend(before.flat_map(|group| group.names).map(|name| (*name, *sorted, sort.clone())));
        }
        Ok(Some(sort))
    }

    /// The value that a `let` names.
    pub(super) fn let_value(&mut self, binding: &tree::LetBinding<'a>) -> Fallible<Term> {
        match binding.sort {
            Some(sort) => self.sort(sort).and_then(|sort| self.expression_of(binding.value, &sort)),
            None => self.term(binding.value),
        }
    }

    fn let_term(
        &mut self,
        node: Node<'a>,
        binding: &'a tree::LetBinding<'a>,
        body: Node<'a>,
        expected: Option<&Sort>,
    ) -> Fallible<Option<Expression>> {
        if !binding.arguments.is_empty() {
            return Err(mistake("wrong-kind", binding.pattern.span(), "a `let` inside a term takes no arguments")
                .help("define the function with `def`; in a proof, `let f(x) := t;` is a statement"));
        }
        let value = self.once(binding.value, |this| this.let_value(binding))?;
        let Pattern::Name(name) = binding.pattern else {
            if expected == Some(&Sort::Prop) {
                let parts = self.named_parts(&binding.pattern, value)?;
                return self.with_parts_named(parts, |this| this.formula(body)).map(Some);
            }
            let arms = &[tree::Arm { span: binding.pattern.span(), pattern: binding.pattern, hypotheses: &[], body }];
            let written =
                patterns::Written { heading: node.span, subjects: &[binding.value], arms, has_constructors: false };
            let result = self.sort_of_form(node, expected)?;
            return self.nested_match(written, vec![value], &result).map(Some);
        };
        let outside = self.checkpoint();
        let binder = self.enter_binder(name, value.sort().clone());
        let body = self.expected_or_determined(body, expected)?;
        self.restore(outside);
        Ok(match body {
            Some(body) if *body.sort() == Sort::Prop => Some(body.instantiate(&[value])),
            Some(body) => Some(Expression::new(Head::Let(binder), [value, body])),
            None => self.set_aside(binding.value, value),
        })
    }

    fn match_term(
        &mut self,
        node: Node<'a>,
        matching: &'a tree::Match<'a>,
        expected: Option<&Sort>,
    ) -> Fallible<Option<Term>> {
        let written = patterns::Written::of(node.span, matching);
        let subjects = written.subjects.iter().map(|subject| self.once(subject, |this| this.term(subject)));
        let mut subjects = subjects.collect::<Fallible<Vec<_>>>()?;
        let covering = if let [only] = &subjects[..] {
            self.cover(written.heading, only.sort(), written.arms, false)?
        } else {
            None
        };
        let Some(covering) = covering else {
            let result = self.sort_of_form(node, expected)?;
            return self.nested_match(written, subjects, &result).map(Some);
        };
        let (subject, arms) = (subjects.remove(0), matching.arms);
        let mut result = expected.filter(|sort| **sort != Sort::Prop).cloned();
        let mut bodies = vec![None; arms.len()];
        // The arms before the first determined one are met a second time.
        for position in (0..arms.len()).chain(0..arms.len()) {
            if bodies[position].is_none() {
                bodies[position] =
                    self.term_arm(&covering, position, subject.sort(), arms[position].body, result.as_ref())?;
                result = result.or_else(|| bodies[position].as_ref().map(|(_, body)| body.sort().clone()));
            }
            if result.is_none() && position + 1 == arms.len() {
                return Ok(self.set_aside(written.subjects[0], subject));
            }
        }
        // An attempt is another term than the `match` that is written, so only sharing within sharing calls for one.
        let has_grown = bodies.iter().flatten().any(|(_, body)| body.size() > 16 * node.span.range().len());
        let arms = bodies
            .into_iter()
            .flatten()
            .enumerate()
            .map(|(arm, (binders, body))| (covering.constructors(arm), binders, body));
        one_level_match(subject, arms.collect(), if has_grown { MOST_SHARED_NODES } else { usize::MAX }).map(Some)
    }

    /// The body of an arm, under a binder for each field if it serves one constructor.
    fn term_arm(
        &mut self,
        covering: &Covering<'a>,
        arm: usize,
        sort: &Sort,
        node: Node<'a>,
        result: Option<&Sort>,
    ) -> Fallible<Option<(Vec<Binder>, Term)>> {
        let outside = self.checkpoint();
        let fields = if let [only] = covering.constructors(arm) { sort.fields(*only) } else { Vec::new() };
        let binders = fields
            .into_iter()
            .enumerate()
            .map(|(field, sort)| self.enter_binder(covering.field_name(arm, field), sort));
        let (binders, body) = (binders.collect(), self.expected_or_determined(node, result)?);
        let body = body.map(|body| self.expect_term(node, body)).transpose()?;
        self.restore(outside);
        Ok(body.map(|body| (binders, body)))
    }

    fn expected_or_determined(&mut self, node: Node<'a>, expected: Option<&Sort>) -> Fallible<Option<Expression>> {
        match expected {
            Some(sort) => self.expression_of(node, sort).map(Some),
            None => self.determined(node, None),
        }
    }

    /// Keeps the first part of an undetermined `if`, `let` or `match`, so that nested ones are not exponential.
    fn set_aside(&mut self, node: Node<'a>, part: Expression) -> Option<Expression> {
        self.set_aside.insert(node, part);
        None
    }

    fn once(&mut self, node: Node<'a>, read: impl FnOnce(&mut Self) -> Fallible<Expression>) -> Fallible<Expression> {
        self.set_aside.remove(&std::ptr::from_ref(node)).map_or_else(|| read(self), Ok)
    }

    #[inline]
    fn expect_term(&mut self, node: Node<'a>, expression: Expression) -> Fallible<Term> {
        if *expression.sort() != Sort::Prop {
            return Ok(expression);
        }
        if let Some(term) = self.truth_value(node, &expression)? {
            return Ok(term);
        }
        Err(mistake("wrong-sort", node.span, format!("expected a term, but {} is a formula", self.quote(node.span)))
            .help("only a decidable formula stands for a `Bool`, and `<->` compares any"))
    }

    pub(super) fn expect_number(&self, operator: Written, node: Node<'a>, sort: &Sort) -> Fallible<()> {
        if sort.is_number() {
            return Ok(());
        }
        let (symbol, text, sort) = (operator.symbol(), self.quote(node.span), self.show_sort(sort));
        Err(mistake("wrong-sort", node.span, format!("`{symbol}` needs numbers, but {text} has the sort `{sort}`")))
    }
}

fn is_formula(node: Node) -> bool {
    match node.kind {
        Kind::Binary(operator, ..) => {
            operator.is_relation() || matches!(operator, Written::Iff | Written::Implies | Written::Or | Written::And)
        }
        kind => matches!(kind, Kind::True | Kind::False | Kind::Not(_) | Kind::Quantified(..)),
    }
}

/// What a connective or a relation stands for.
pub(super) fn connective(written: Written, left: Expression, right: Expression) -> Formula {
    match written {
        Written::Iff => {
            Expression::and(Expression::implies(left.clone(), right.clone()), Expression::implies(right, left))
        }
        Written::Implies => Expression::implies(left, right),
        Written::Or => Expression::or(left, right),
        Written::And => Expression::and(left, right),
        Written::NotEqual => Expression::negation(Expression::equal(left, right)),
        Written::Less => Expression::less(left, right),
        Written::LessEqual => Expression::less_equal(left, right),
        Written::Greater => Expression::less(right, left),
        Written::GreaterEqual => Expression::less_equal(right, left),
        _ => Expression::equal(left, right),
    }
}
