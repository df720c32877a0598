//! Candidates for the witness of an existential goal.

use dashu_int::IBig;
use dashu_int::ops::Abs;
use hae_kernel::{Binder, Expression, Formula, Head, Operator, Sort, Term, evaluate};
use hashbrown::HashSet;

use super::Search;
use super::branch::Branch;
use super::terms::triggers;
use crate::Failure;
use crate::arith::{Decider, Strength};
use crate::build::is_comparison;
use crate::compute::normalize;
use crate::finish::is_arithmetic;
use crate::matching::subexpressions;
use crate::polynomial::{Expansion, Monomial, Polynomial, without};

/// How far a closed goal is searched by evaluation.
const SCANNED: i32 = 256;
/// How many equations are used to rewrite a polynomial before it is divided.
const SUBSTITUTIONS: usize = 8;

/// `exists x. exists y…. matrix`, with new variables for `x` and the `y`.
struct Opened {
    unknown: Term,
    /// The level of `unknown`. The other new variables follow it.
    level: usize,
    matrix: Formula,
}

impl Search<'_> {
    /// The likeliest first: what matching suggests, what solves a comparison, and then any term in sight.
    pub fn witnesses(&self, branch: &Branch, x: &Binder, body: &Formula) -> Result<Vec<Term>, Failure> {
        let level = branch.context.variables.len();
        let unknown = Expression::variable(level, x.sort.clone());
        let (mut values, mut matrix) = (vec![unknown.clone()], body);
        while let (Head::Exists(binder), [inner]) = (matrix.head(), matrix.parts()) {
            values.push(Expression::variable(level + values.len(), binder.sort.clone()));
            matrix = inner;
        }
        self.budget.spend(matrix.size().saturating_mul(40))?;
        let opened = Opened { unknown, level, matrix: matrix.instantiate(&values) };
        let mut found = Vec::new();
        for trigger in triggers(matrix) {
            let mut fits = branch.terms.fits(&trigger, &vec![None; values.len()], self.horizon + 2, self.budget)?;
            fits.sort_by_key(|(_, generation)| *generation);
            found.extend(fits.into_iter().filter_map(|(mut values, _)| values.pop()?));
        }
        let mut solutions = self.solutions(branch, &opened)?;
        solutions.extend(self.by_example(branch, &opened, body)?);
        // An equation leaves no choice, so its solutions go before all but a few matches.
        let rest = found.split_off(found.len().min(4));
        found.extend(solutions.into_iter().chain(rest));
        found.extend(branch.terms.guesses(&x.sort, self.horizon + 1).into_iter().map(|(term, _)| term));
        let mut seen = HashSet::new();
        let normal = found.iter().map(|term| normalize(term, self.budget)).collect::<Result<Vec<_>, _>>()?;
        Ok(normal.into_iter().filter(|term| seen.insert(term.clone())).collect())
    }

    /// The values of the unknown at which a comparison of the matrix changes from false to true.
    fn solutions(&self, branch: &Branch, opened: &Opened) -> Result<Vec<Term>, Failure> {
        let is_old = |term: &Term| term.variable_range() <= opened.level && term.loose_range() == 0;
        let (mut exact, mut edges) = (Vec::new(), Vec::new());
        for (atom, _) in subexpressions(&opened.matrix).into_iter().filter(|(atom, _)| atom.loose_range() == 0) {
            match (atom.head(), atom.parts()) {
                (Head::Equal, [x, term] | [term, x]) if *x == opened.unknown && is_old(term) => {
                    exact.push(term.clone());
                    edges.extend(term.sort().is_number().then(|| shifted(term, Operator::Add)));
                }
                (head, [left, right]) if is_comparison(atom) => {
                    let roots = self.roots(branch, opened, left, right)?;
                    for root in &roots {
                        edges.extend([root.clone(), shifted(root, Operator::Add), shifted(root, Operator::Subtract)]);
                    }
                    exact.extend(roots.into_iter().filter(|_| *head == Head::Equal));
                }
                _ => {}
            }
        }
        exact.extend(edges);
        Ok(exact)
    }

    /// Solves `left = right` for the unknown, rounding down, as if the other new variables were zero.
    fn roots(&self, branch: &Branch, opened: &Opened, left: &Term, right: &Term) -> Result<Vec<Term>, Failure> {
        let mut expansion = Expansion::default();
        expansion.of(&opened.unknown, self.budget)?;
        let (mut slope, mut rest) = (Vec::new(), Vec::new());
        for (monomial, coefficient) in expansion.difference(left, right, self.budget)?.0 {
            let is_old = |factors: &[usize]| {
                factors.iter().all(|&it| expansion.indeterminates[it].variable_range() <= opened.level)
            };
            match &monomial[..] {
                [0, factors @ ..] if is_old(factors) => slope.push((Monomial::from_slice(factors), coefficient)),
                factors if is_old(factors) => rest.push((monomial, -coefficient)),
                _ => {}
            }
        }
        let Some((_, leading)) = slope.first() else { return Ok(Vec::new()) };
        if *leading < IBig::ZERO {
            slope.iter_mut().chain(&mut rest).for_each(|(_, coefficient)| *coefficient = -&*coefficient);
        }
        let (slope, rest, sort) = (Polynomial::collect(slope), Polynomial::collect(rest), opened.unknown.sort());
        let substituted = self.substituted(branch, &mut expansion, &rest)?;
        let quotients = [&rest, &substituted].into_iter().filter_map(|dividend| exact_quotient(dividend, &slope));
        let mut roots: Vec<Term> = quotients.map(|quotient| term_of(&expansion, &quotient, sort)).collect();
        if roots.is_empty() {
            roots.push(Expression::binary(
                Operator::Divide,
                term_of(&expansion, &rest, sort),
                term_of(&expansion, &slope, sort),
            ));
        }
        Ok(roots)
    }

    /// The polynomial, after each equation among the facts has been used once to replace an atom.
    fn substituted(
        &self,
        branch: &Branch,
        expansion: &mut Expansion,
        polynomial: &Polynomial,
    ) -> Result<Polynomial, Failure> {
        let facts = branch.context.facts.iter().map(|fact| &fact.formula);
        let equations = facts.filter(|it| *it.head() == Head::Equal && is_comparison(it)).map(Formula::parts);
        let differences = equations.map(|sides| expansion.difference(&sides[0], &sides[1], self.budget));
        let (mut equations, mut polynomial) = (differences.collect::<Result<Vec<_>, _>>()?, polynomial.clone());
        for _ in 0..SUBSTITUTIONS {
            self.budget.spend(4 * equations.len() * polynomial.0.len())?;
            let mut solutions =
                equations.iter().enumerate().filter_map(|(index, it)| Some((index, solved(it, &polynomial)?)));
            let Some((index, (atom, value))) = solutions.next() else { break };
            equations.remove(index);
            let mut summands = Vec::new();
            for (monomial, coefficient) in polynomial.0 {
                let others =
                    Polynomial(vec![(monomial.iter().copied().filter(|&it| it != atom).collect(), coefficient)]);
                let mut occurrences = monomial.iter().filter(|&&it| it == atom);
                summands.extend(occurrences.try_fold(others, |product, _| product.times(&value, self.budget))?.0);
            }
            polynomial = Polynomial::collect(summands);
        }
        Ok(polynomial)
    }

    /// A numeral that makes the matrix true for some values of the other variables.
    fn by_example(&self, branch: &Branch, opened: &Opened, body: &Formula) -> Result<Vec<Term>, Failure> {
        let sort = opened.unknown.sort();
        if !sort.is_number() || !is_arithmetic(&opened.matrix) {
            return Ok(Vec::new());
        }
        let (mut decider, denial) =
            (Decider::new(Strength::Linear, self.budget), Expression::negation(opened.matrix.clone()));
        let example = decider.decide(&branch.context, &denial)?.err();
        let mut found: Vec<Term> =
            example.iter().filter_map(|example| decider.value(example, &opened.unknown)).collect();
        if example.is_some() && is_arithmetic(body) && body.variable_range() == 0 && !body.has_parameter() {
            let signed = (0..SCANNED).flat_map(|value| [value, -value - 1]).filter(|&it| it >= 0 || *sort == Sort::Int);
            let scan = |budget: &mut _| {
                for numeral in signed.map(|value| Expression::numeral(value, sort.clone())) {
                    if *evaluate(&body.instantiate(std::slice::from_ref(&numeral)), budget)?.head() == Head::True {
                        return Ok(Some(numeral));
                    }
                }
                Ok(None)
            };
            // This is only a guess, so it gets a small budget of its own, and running out of that is no failure.
            let limits = hae_kernel::Limits { steps: self.problem.limits.steps / 100, ..self.problem.limits };
            self.budget.spend(body.size().saturating_mul(4_000))?;
            let scanned: Result<_, hae_kernel::Error> = scan(&mut hae_kernel::Budget::new(limits));
            found.splice(..0, scanned.ok().flatten());
        }
        Ok(found)
    }
}

fn shifted(term: &Term, operator: Operator) -> Term {
    Expression::binary(operator, term.clone(), Expression::numeral(1, term.sort().clone()))
}

/// An atom of `target` for which `equation = 0` can be solved without dividing, and its value.
fn solved(equation: &Polynomial, target: &Polynomial) -> Option<(usize, Polynomial)> {
    let count = |within: &Polynomial, atom| within.0.iter().filter(|(monomial, _)| monomial.contains(atom)).count();
    let (atom, sign) = equation.0.iter().find_map(|(monomial, coefficient)| match &monomial[..] {
        [atom] if coefficient.abs().is_one() && count(equation, atom) == 1 && count(target, atom) > 0 => {
            Some((*atom, coefficient))
        }
        _ => None,
    })?;
    let others = equation.0.iter().filter(|(monomial, _)| monomial[..] != [atom]);
    Some((atom, Polynomial(others.map(|(monomial, coefficient)| (monomial.clone(), -coefficient * sign)).collect())))
}

/// The quotient, if the divisor is one monomial that divides every monomial.
fn exact_quotient(dividend: &Polynomial, divisor: &Polynomial) -> Option<Polynomial> {
    let [(factors, scale)] = &divisor.0[..] else { return None };
    let divide = |(monomial, coefficient): &(Monomial, IBig)| {
        let rest = without(monomial, factors)?;
        (coefficient % scale).is_zero().then(|| (rest, coefficient / scale))
    };
    Some(Polynomial::collect(dividend.0.iter().map(divide).collect::<Option<_>>()?))
}

/// A term of the sort with the value of the polynomial, where that is one of the sort.
fn term_of(expansion: &Expansion, polynomial: &Polynomial, sort: &Sort) -> Term {
    if *sort == Sort::Int {
        return expansion.term(polynomial, sort);
    }
    if !polynomial.0.iter().all(|(monomial, _)| expansion.is_natural(monomial)) {
        return Expression::unary(Operator::Clamp, expansion.term(polynomial, &Sort::Int));
    }
    let (gains, mut losses): (Vec<_>, Vec<_>) = polynomial.0.iter().cloned().partition(|(_, it)| *it > IBig::ZERO);
    losses.iter_mut().for_each(|(_, coefficient)| *coefficient = -&*coefficient);
    let gains = expansion.term(&Polynomial(gains), sort);
    if losses.is_empty() {
        gains
    } else {
        Expression::binary(Operator::Subtract, gains, expansion.term(&Polynomial(losses), sort))
    }
}
