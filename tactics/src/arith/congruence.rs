//! Equality: congruence, transitivity and the constructors. Each instance is added when a model breaks it.

use std::collections::VecDeque;

use dashu_int::IBig;
use hae_kernel::{Expression, Head, Operator, Sort, Term};
use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use smallvec::smallvec;

use super::nogoods::{Literal, Literals};
use super::solver::{Application, Kind, Meaning, Model, Operand, Solver, Why};
use crate::Failure;
use crate::polynomial::product;

/// Up to this value, a power whose exponent is known is multiplied out.
const LARGEST_EXPONENT: u8 = 16;

/// A symbol, and pairs of arguments on which it gives equal results if they are equal.
pub(super) type Instance = (Expression, Vec<[Term; 2]>);

impl Model {
    /// A number that is the same for operands of one sort just when they are equal.
    pub fn value(&self, operand: &Operand) -> IBig {
        match &operand.meaning {
            Meaning::Number(form, constant) => self.point.scaled(form, constant),
            Meaning::Tree(number) => self.classes[*number].into(),
        }
    }
}

impl Solver<'_> {
    /// For each tree, one that stands for all those that the trail equates with it.
    pub fn classes(&self) -> Vec<usize> {
        fn root(parents: &mut [usize], mut tree: usize) -> usize {
            while parents[tree] != tree {
                parents[tree] = parents[parents[tree]];
                tree = parents[tree];
            }
            tree
        }
        let mut parents: Vec<usize> = (0..self.trees.len()).collect();
        for (_, left, right) in self.tree_equations() {
            let (left, right) = (root(&mut parents, left), root(&mut parents, right));
            parents[left.max(right)] = left.min(right);
        }
        (0..self.trees.len()).map(|tree| root(&mut parents, tree)).collect()
    }

    /// Adds that the equation with this number follows from a shortest path of others between its sides.
    pub fn add_chain(&mut self, number: usize, from: usize, to: usize) -> Result<(), Failure> {
        self.budget.spend(4 * (self.trees.len() + self.nogoods.trail.len()))?;
        let mut neighbours = vec![Vec::new(); self.trees.len()];
        for (literal, left, right) in self.tree_equations() {
            neighbours[right].push((left, literal, false));
            neighbours[left].push((right, literal, true));
        }
        let (mut onward, mut frontier) = (vec![None; self.trees.len()], VecDeque::from([to]));
        while let Some(tree) = frontier.pop_front() {
            for &(next, literal, backwards) in &neighbours[tree] {
                if next != to && onward[next].is_none() {
                    onward[next] = Some((tree, literal, backwards));
                    frontier.push_back(next);
                }
            }
        }
        let path = std::iter::successors(onward[from], |&(tree, ..)| onward[tree]);
        let (mut literals, directions): (Literals, Vec<bool>) = path.map(|(_, literal, way)| (literal, way)).unzip();
        literals.push(!Literal::positive(number));
        self.nogoods.add(literals, Why::Chain(directions));
        Ok(())
    }

    /// Says whether it added any.
    pub fn add_congruences(&mut self, model: &Model) -> Result<bool, Failure> {
        self.budget.spend(20 * (self.applications.len() + self.unknown_of_product.len()))?;
        let before = self.nogoods.all.len();
        let mut instances = self.unequal_applications(model);
        instances.extend(self.unequal_products(model));
        self.compare_constructors(model)?;
        for instance in instances {
            self.add_congruence(instance)?;
        }
        if self.nogoods.all.len() == before {
            self.add_unfoldings(model)?;
        }
        Ok(self.nogoods.all.len() > before)
    }

    /// Says whether it is new.
    pub fn add_congruence(&mut self, (symbol, pairs): Instance) -> Result<bool, Failure> {
        let differing = pairs.iter().filter(|[left, right]| left != right);
        let mut literals =
            differing.map(|[left, right]| self.equation(left, right)).collect::<Result<Literals, _>>()?;
        let side = |side: usize| symbol.instantiate(&pairs.iter().map(|pair| pair[side].clone()).collect::<Vec<_>>());
        literals.push(!self.equation(&side(0), &side(1))?);
        let is_new = self.congruences.insert(literals.clone());
        if is_new {
            self.nogoods.add(literals, Why::Congruence(symbol, pairs));
        }
        Ok(is_new)
    }

    fn tree_equations(&self) -> impl Iterator<Item = (Literal, usize, usize)> {
        let trail = if self.trees.is_empty() { &[][..] } else { &self.nogoods.trail };
        trail.iter().filter_map(|&literal| match self.propositions[literal.proposition()].kind {
            Kind::Same(left, right) if literal.is_positive() => Some((literal, left, right)),
            _ => None,
        })
    }

    fn unequal_applications(&self, model: &Model) -> Vec<Instance> {
        let (mut first, mut instances) = (HashMap::new(), Vec::new());
        for application @ Application { symbol, arguments, result } in &self.applications {
            let values: Vec<IBig> = arguments.iter().map(|argument| model.value(argument)).collect();
            if let (Head::Operator(Operator::Power), [base, exponent]) = (symbol.head(), &arguments[..])
                && let Some(value) = self.small_exponent(exponent, model)
            {
                instances.push((
                    symbol.clone(),
                    vec![[base.term.clone(), base.term.clone()], [exponent.term.clone(), value]],
                ));
            }
            let other = *first.entry((symbol, values)).or_insert(application);
            if model.value(&other.result) != model.value(result) {
                let pairs =
                    other.arguments.iter().zip(arguments).map(|(left, right)| [left.term.clone(), right.term.clone()]);
                instances.push((symbol.clone(), pairs.collect()));
            }
        }
        instances
    }

    /// The value of an exponent, if it is zero, or small and not free to change.
    fn small_exponent(&self, exponent: &Operand, model: &Model) -> Option<Term> {
        let Meaning::Number(form, _) = &exponent.meaning else { return None };
        let value = model.value(exponent);
        let is_pinned = form.iter().all(|(unknown, _)| self.simplex.is_pinned(*unknown));
        let is_small = value <= &model.point.denominator * LARGEST_EXPONENT;
        (value.is_zero() || is_pinned && is_small).then(|| Expression::natural(value / &model.point.denominator))
    }

    /// A monomial equals any other whose factors have the same values, and is linear in a factor that is pinned.
    fn unequal_products(&self, model: &Model) -> Vec<Instance> {
        let (mut first, mut instances) = (HashMap::new(), Vec::new());
        let value = |factor: usize| &model.point.numerators[self.unknown_of_indeterminate[factor]];
        let term = |factor: usize| self.expansion.factor(factor, &Sort::Int);
        for (number, unknown) in
            self.unknowns.iter().enumerate().filter(|(_, it)| it.monomial.len() > 1 && !it.is_derived)
        {
            let mut factors = unknown.monomial.clone();
            factors.sort_by_key(|&factor| value(factor));
            let holes = (0..factors.len()).rev().map(|index| Expression::bound(index, Sort::Int));
            let symbol = || product(holes.clone(), &Sort::Int);
            let is_pinned = |factor: usize| self.simplex.is_pinned(self.unknown_of_indeterminate[factor]);
            if factors.iter().any(|&factor| is_pinned(factor)) {
                let numeral = |factor| Expression::numeral(value(factor) / &model.point.denominator, Sort::Int);
                let pairs = factors.iter().map(|&it| [term(it), if is_pinned(it) { numeral(it) } else { term(it) }]);
                instances.push((symbol(), pairs.collect()));
            }
            match first.entry(factors.iter().map(|&factor| value(factor)).collect::<Vec<_>>()) {
                Entry::Vacant(place) => _ = place.insert((number, factors)),
                Entry::Occupied(place) => {
                    let (other, others) = place.get();
                    if model.point.numerators[*other] != model.point.numerators[number] {
                        let pairs = others.iter().zip(&factors).map(|(&left, &right)| [term(left), term(right)]);
                        instances.push((symbol(), pairs.collect()));
                    }
                }
            }
        }
        instances
    }

    /// Constructors in one class must be the same, and have equal fields.
    fn compare_constructors(&mut self, model: &Model) -> Result<(), Failure> {
        let (mut first, mut clashes) = (HashMap::new(), Vec::new());
        for application in self.applications.iter().filter(|it| matches!(it.symbol.head(), Head::Construct(..))) {
            let other = *first.entry(model.value(&application.result)).or_insert(application);
            let sides = || [other.result.term.clone(), application.result.term.clone()];
            if other.symbol != application.symbol {
                clashes.push((sides(), None));
                continue;
            }
            for (field, (left, right)) in other.arguments.iter().zip(&application.arguments).enumerate() {
                if model.value(left) != model.value(right) {
                    clashes.push((sides(), Some(field)));
                }
            }
        }
        drop(first);
        for ([left, right], field) in clashes {
            let same = self.equation(&left, &right)?;
            let (literals, why) = match field {
                None => (smallvec![same], Why::Distinctness),
                Some(field) => (
                    smallvec![same, !self.equation(&left.parts()[field], &right.parts()[field])?],
                    Why::Injectivity(field),
                ),
            };
            self.nogoods.add(literals, why);
        }
        Ok(())
    }
}
