//! Lists the simplified terms over the goal's functions by size, one for each way of behaving on the tests.

use hae_kernel::{Expression, Formula, Head, Operator, Sort, Term};
use hae_package::is_variable;
use hae_refute::Value;
use hae_sequent::build::variables;
use hashbrown::HashMap;

use super::rewriter::{Rewriter, as_constructor};
use super::{Prover, unless_endless};
use crate::Failure;
use crate::matching::subexpressions;

/// How many functions are combined, and how many arguments each may have.
const MOST_FUNCTIONS: usize = 16;
const MOST_ARGUMENTS: usize = 4;
/// A sort with more constructors gives only its first.
const MOST_CONSTRUCTORS: usize = 8;

/// A function, with a hole for each argument.
#[derive(Clone, PartialEq)]
pub(super) struct Symbol {
    body: Term,
    arguments: Vec<Sort>,
}

pub(super) struct Terms {
    symbols: Vec<Symbol>,
    /// By size, from 1: each term, with its values.
    by_size: Vec<Vec<(Term, Vec<Value>)>>,
    known: HashMap<(Sort, Vec<Value>), Term>,
}

impl Terms {
    pub fn new(prover: &mut Prover, symbols: Vec<Symbol>, variables: &[Term]) -> Result<Terms, Failure> {
        let mut terms = Terms { symbols, by_size: vec![Vec::new()], known: HashMap::new() };
        for (variable, values) in variables.iter().zip(prover.sampler.fingerprints(variables)) {
            terms.add(variable.clone(), values);
        }
        terms.combine(prover, &mut Vec::new())?;
        Ok(terms)
    }

    pub fn size(&self) -> usize {
        self.by_size.len()
    }

    pub fn of_size<'t>(&'t self, size: usize, sort: &'t Sort) -> impl Iterator<Item = &'t Term> {
        self.by_size[size - 1].iter().map(|(term, _)| term).filter(move |term| term.sort() == sort)
    }

    /// Lists the terms of the next size. Each that behaves like an earlier one goes to `alike`, with that one.
    pub fn grow(&mut self, prover: &mut Prover, alike: &mut Vec<[Term; 2]>) -> Result<(), Failure> {
        self.by_size.push(Vec::new());
        self.combine(prover, alike)
    }

    /// Forgets the terms that later lemmas simplify.
    pub fn forget_reducible(&mut self, prover: &Prover) -> Result<(), Failure> {
        for terms in &mut self.by_size {
            for entry in std::mem::take(terms) {
                terms.extend(if_simplified(prover, &entry.0)?.map(|_| entry));
            }
        }
        Ok(())
    }

    fn combine(&mut self, prover: &mut Prover, alike: &mut Vec<[Term; 2]>) -> Result<(), Failure> {
        for symbol in self.symbols.clone() {
            let mut pending = vec![(Vec::<(usize, usize)>::new(), self.size() - 1)];
            while let Some((chosen, left)) = pending.pop() {
                prover.budget.spend(10)?;
                if let Some(sort) = symbol.arguments.get(chosen.len()) {
                    let later = symbol.arguments.len() - chosen.len() - 1;
                    let sizes = if later == 0 { left.max(1) } else { 1 }..=left.saturating_sub(later);
                    for size in sizes.rev() {
                        let fitting =
                            self.by_size[size - 1].iter().enumerate().rev().filter(|(_, it)| it.0.sort() == sort);
                        pending
                            .extend(fitting.map(|(index, _)| ([&chosen[..], &[(size, index)]].concat(), left - size)));
                    }
                } else if left == 0 {
                    let (arguments, columns): (Vec<_>, Vec<_>) = chosen
                        .iter()
                        .map(|&(size, index)| &self.by_size[size - 1][index])
                        .map(|it| (it.0.clone(), &it.1[..]))
                        .unzip();
                    let Some(term) = if_simplified(prover, &symbol.body.instantiate(&arguments))? else { continue };
                    let values = prover.sampler.applied(&symbol.body, &columns);
                    prover.pay_for_tests()?;
                    let earlier = values.and_then(|values| self.add(term.clone(), values));
                    alike.extend(earlier.filter(|_| !term.is_closed()).map(|earlier| [term, earlier]));
                }
            }
        }
        Ok(())
    }

    /// Gives the earlier term with these values instead, if there is one.
    fn add(&mut self, term: Term, values: Vec<Value>) -> Option<Term> {
        let key = (term.sort().clone(), values.clone());
        if let Some(earlier) = self.known.get(&key) {
            return Some(earlier.clone());
        }
        self.known.insert(key, term.clone());
        self.by_size.last_mut()?.push((term, values));
        None
    }
}

/// The term, unless it can be simplified. Its successors are gathered, since that is the only way to write `n + 2`.
fn if_simplified(prover: &Prover, term: &Term) -> Result<Option<Term>, Failure> {
    prover.budget.renew()?;
    let simpler = unless_endless(Rewriter::new(&prover.theory, &[], 0).term(term).map(|it| Some(it.term)))?;
    Ok(simpler.filter(|simpler| simpler == term || as_constructor(term).is_some() && term.sort().is_number()))
}

/// The functions in these formulas and in their definitions, and then the constructors of their sorts and of `sorts`.
pub(super) fn symbols(prover: &Prover, formulas: Vec<Formula>, mut sorts: Vec<Sort>) -> Result<Vec<Symbol>, Failure> {
    let (mut found, mut pending): (Vec<Symbol>, _) = (Vec::new(), std::collections::VecDeque::from(formulas));
    while let Some(expression) = pending.pop_front() {
        prover.budget.spend(4 * expression.size().min(65_536))?;
        for (part, _) in subexpressions(&expression) {
            let fixed = match part.head() {
                Head::Call(function) if !function.is_predicate() => function.parameters().len(),
                Head::Parameter(_) | Head::Operator(Operator::Multiply) if *part.sort() != Sort::Prop => 0,
                _ => continue,
            };
            let (values, arguments) = part.parts().split_at(fixed);
            let symbol = Symbol::of(arguments.iter().map(|it| it.sort().clone()).collect(), |holes| {
                part.with_parts(values.iter().cloned().chain(holes).collect())
            });
            let is_fixed = values.iter().all(|value| value.loose_range() == 0 && value.variable_range() == 0);
            if is_fixed && arguments.len() <= MOST_ARGUMENTS && found.len() < MOST_FUNCTIONS && !found.contains(&symbol)
            {
                if let Head::Call(function) = part.head() {
                    let call = symbol.body.instantiate(&variables(function.arguments(), 0));
                    pending.push_back(prover.theory.body(function, &call)?.term);
                }
                sorts.extend(symbol.arguments.iter().chain([part.sort()]).cloned());
                found.push(symbol);
            }
        }
    }
    // The earlier of two like terms stands for both, so the simplest symbols come first.
    found.reverse();
    let (mut constructors, mut seen) = (Vec::new(), Vec::new());
    while let Some(sort) = sorts.pop() {
        if seen.contains(&sort) || is_variable(&sort) || seen.len() == MOST_FUNCTIONS {
            continue;
        }
        for index in 0..sort.constructor_count().min(MOST_CONSTRUCTORS) {
            sorts.extend(sort.fields(index));
            constructors.push(Symbol::of(sort.fields(index), |holes| sort.construct(index, &holes)));
        }
        if sort.is_number() {
            let sum = |holes| Expression::new(Head::Operator(Operator::Add), holes);
            constructors.push(Symbol::of(vec![sort.clone(); 2], sum));
        }
        seen.push(sort);
    }
    constructors.retain(|symbol| symbol.arguments.len() <= MOST_ARGUMENTS);
    Ok([constructors, found].concat())
}

impl Symbol {
    fn of(arguments: Vec<Sort>, build: impl FnOnce(Vec<Term>) -> Term) -> Symbol {
        let holes = arguments.iter().zip((0..arguments.len()).rev());
        Symbol { body: build(holes.map(|(sort, index)| Expression::bound(index, sort.clone())).collect()), arguments }
    }

    pub fn arguments(&self) -> &[Sort] {
        &self.arguments
    }
}
