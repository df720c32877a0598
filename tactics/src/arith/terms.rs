//! Terms as linear forms and trees, with the laws of the operations that polynomials do not see through.

use dashu_int::IBig;
use hae_kernel::Operator::{Clamp, Divide, Power, Remainder, Subtract};
use hae_kernel::{Expression, Head, Law, Rule, Sort, Term, evaluate};
use smallvec::smallvec;

use super::nogoods::Literals;
use super::solver::{Application, Meaning, Operand, Solver, Source, Unknown, Why};
use crate::Failure;
use crate::build::{law, stated};
use crate::linear::Form;
use crate::polynomial::{Monomial, Polynomial};

/// Up to this many constructors, an enumeration is known to have no other value.
const LARGEST_ENUMERATION: usize = 64;

/// So many unknowns start at zero, which keeps small counterexamples plain.
const FEW_UNKNOWNS: usize = 16;

impl Solver<'_> {
    /// A polynomial as a form in its monomials, and a constant.
    pub fn linearize(&mut self, polynomial: Polynomial) -> (Form, IBig) {
        for indeterminate in self.unknown_of_indeterminate.len()..self.expansion.indeterminates.len() {
            let unknown = self.add_unknown(smallvec![indeterminate]);
            self.unknown_of_indeterminate.push(unknown);
            self.note(self.expansion.indeterminates[indeterminate].clone());
        }
        let (mut form, mut constant) = (Vec::with_capacity(polynomial.0.len()), IBig::ZERO);
        for (monomial, coefficient) in polynomial.0 {
            if monomial.is_empty() {
                constant = coefficient;
            } else {
                form.push((self.unknown(&monomial).unwrap_or_else(|| self.add_unknown(monomial)), coefficient));
            }
        }
        form.sort_unstable_by_key(|(unknown, _)| *unknown);
        (form, constant)
    }

    pub fn polynomial(&self, form: &Form, constant: &IBig) -> Polynomial {
        let summands = form.iter().map(|(unknown, factor)| (self.unknowns[*unknown].monomial.clone(), factor.clone()));
        Polynomial::collect(summands.chain([(Monomial::new(), constant.clone())]).collect())
    }

    pub fn unknown(&self, monomial: &Monomial) -> Option<usize> {
        match monomial[..] {
            [indeterminate] => Some(self.unknown_of_indeterminate[indeterminate]),
            _ => self.unknown_of_product.get(monomial).copied(),
        }
    }

    /// What a monomial would be worth at the latest solution.
    pub fn guess(&self, monomial: &Monomial) -> IBig {
        monomial.iter().map(|&factor| self.guesses.get(factor).cloned().unwrap_or_default()).product()
    }

    pub fn tree(&mut self, term: &Term) -> usize {
        if let Some(&number) = self.tree_numbers.get(term) {
            return number;
        }
        self.tree_numbers.insert(term.clone(), self.trees.len());
        self.trees.push(term.clone());
        self.unexplained.push(term.clone());
        self.trees.len() - 1
    }

    /// Adds the laws of every term met so far, and of the terms that those laws mention.
    pub fn explain_terms(&mut self) -> Result<(), Failure> {
        loop {
            if let Some(term) = self.unexplained.pop() {
                self.budget.spend(40)?;
                self.add_laws(&term)?;
            } else if !self.expansions.is_empty() && self.expanded < self.unknowns.len() {
                self.expanded += 1;
                self.expand_product(self.expanded - 1)?;
            } else {
                return Ok(());
            }
        }
    }

    fn note(&mut self, term: Term) {
        if !term.parts().is_empty() || term.is_closed() {
            self.unexplained.push(term);
        }
    }

    fn add_unknown(&mut self, monomial: Monomial) -> usize {
        let (unknown, is_natural) = (self.unknowns.len(), self.expansion.is_natural(&monomial));
        // Applications that start out equal by chance would each need an instance of congruence to tell them apart.
        let is_application = matches!(monomial[..], [it] if matches!(self.expansion.indeterminates[it].head(), Head::Call(_) | Head::Parameter(_)));
        let start = if is_application && unknown >= FEW_UNKNOWNS { unknown.into() } else { self.guess(&monomial) };
        self.simplex.add_unknown(start, is_natural.then(|| Source::Natural(unknown).reason()));
        if monomial.len() > 1 {
            self.unknown_of_product.insert(monomial.clone(), unknown);
        }
        self.unknowns.push(Unknown { monomial, is_natural, is_derived: self.deriving });
        unknown
    }

    fn add_laws(&mut self, term: &Term) -> Result<(), Failure> {
        match (term.head(), term.parts()) {
            (Head::Construct(..), _) => return self.add_application(term),
            _ if term.is_closed() => {
                let equation = Expression::equal(term.clone(), self.budget.compute(|budget| evaluate(term, budget))?);
                self.assume(&equation, stated(equation.clone(), Rule::Reflexivity))?;
            }
            (Head::If, _) => return self.add_law(Law::Conditional, std::slice::from_ref(term)),
            (Head::Operator(Subtract), operands) => return self.add_law(Law::Subtraction, operands),
            (Head::Operator(Clamp), operands) => return self.add_law(Law::Clamping, operands),
            (Head::Operator(Divide | Remainder), operands @ [_, divisor]) => {
                self.add_law(Law::Division, operands)?;
                if divisor.is_closed() {
                    return Ok(());
                }
            }
            (Head::Operator(Power), _) => self.expand_power(term)?,
            (Head::Call(_) | Head::Match, _) if self.deriving && self.add_computation(term)? => return Ok(()),
            _ => self.add_exhaustion(term)?,
        }
        self.add_application(term)
    }

    fn add_law(&mut self, name: Law, arguments: &[Expression]) -> Result<(), Failure> {
        let (_, formula) = self.budget.compute(|budget| name.instance(arguments, budget))?;
        if self.instances.insert(formula.clone()) { self.assume(&formula, law(name, arguments)) } else { Ok(()) }
    }

    fn add_exhaustion(&mut self, term: &Term) -> Result<(), Failure> {
        let Sort::Data(data) = term.sort() else { return Ok(()) };
        let constructors = data.constructors();
        if constructors.len() <= LARGEST_ENUMERATION && constructors.iter().all(|it| it.fields.is_empty()) {
            let others =
                (0..constructors.len()).map(|index| Ok(!self.equation(term, &term.sort().construct(index, &[]))?));
            let literals = others.collect::<Result<Literals, Failure>>()?;
            self.nogoods.add(literals, Why::Exhaustion(term.clone()));
        }
        Ok(())
    }

    /// The arguments are the parts that are terms by themselves. Arms and values of parameters belong to the symbol.
    fn add_application(&mut self, term: &Term) -> Result<(), Failure> {
        let is_argument = |part: &Expression| {
            part.loose_range() == 0 && *part.sort() != Sort::Prop && !matches!(part.head(), Head::Lambda(_))
        };
        let arguments = term.parts().iter().filter(|part| is_argument(part)).map(|part| self.operand(part));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        let mut index = arguments.len();
        let holes = term.parts().iter().map(|part| {
            index -= usize::from(is_argument(part));
            if is_argument(part) { Expression::bound(index, part.sort().clone()) } else { part.clone() }
        });
        let (symbol, result) = (term.with_parts(holes.collect()), self.operand(term)?);
        self.applications.push(Application { symbol, arguments, result });
        Ok(())
    }

    fn operand(&mut self, term: &Term) -> Result<Operand, Failure> {
        let meaning = if term.sort().is_number() {
            let polynomial = self.expansion.of(term, self.budget)?;
            let (form, constant) = self.linearize(polynomial);
            Meaning::Number(form, constant)
        } else {
            Meaning::Tree(self.tree(term))
        };
        Ok(Operand { term: term.clone(), meaning })
    }
}
