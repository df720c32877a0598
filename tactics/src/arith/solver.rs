//! The state that the parts of the decision procedure share.

use dashu_int::IBig;
use hae_kernel::{Derivation, Expression, Formula, Side, Term};
use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::nogoods::{Literal, Literals, Nogoods};
use crate::budget::Budget;
use crate::linear::{Bound, Form, Inequality, Point, Reason, Refutation, Simplex};
use crate::polynomial::{Expansion, Monomial};

/// Whether products of facts are added.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Strength {
    Linear,
    /// Of two facts.
    Products,
    /// Of as many facts as the greatest degree in sight allows.
    Repeated,
}

pub(super) struct Solver<'a> {
    pub budget: &'a Budget,
    pub strength: Strength,
    /// How many hypotheses are in scope.
    pub depth: usize,

    pub propositions: Vec<Proposition>,
    pub literals: HashMap<Formula, Literal>,
    pub nogoods: Nogoods<Why>,
    /// A nogood whose literals are all settled, once the facts are known to be contradictory.
    pub contradiction: Option<usize>,
    /// Whether what is encoded now comes from the search, rather than from the problem.
    pub deriving: bool,

    pub expansion: Expansion,
    pub unknowns: Vec<Unknown>,
    pub unknown_of_indeterminate: Vec<usize>,
    pub unknown_of_product: HashMap<Monomial, usize>,
    pub simplex: Simplex,
    /// The mark of the simplex before each literal of the trail that it has been told.
    pub marks: Vec<usize>,

    /// The terms of data sorts.
    pub trees: Vec<Term>,
    pub tree_numbers: HashMap<Term, usize>,
    pub applications: Vec<Application>,
    /// The indeterminates and trees whose laws have yet to be added.
    pub unexplained: Vec<Term>,
    /// For a power that is not in normal form, a term that it equals, and the proof.
    pub expansions: HashMap<Term, (Term, Derivation)>,
    /// How many unknowns have had the powers among their factors expanded.
    pub expanded: usize,
    /// The instances of laws, and the squares, that have been added.
    pub instances: HashSet<Formula>,
    pub congruences: HashSet<Literals>,
    pub products: HashSet<Product>,
    /// How many applications have been computed on a constructor that their argument only equals.
    pub unfoldings: usize,
    /// How many factors have been compared with a value that they had.
    pub tangents: usize,
    /// The latest values of the indeterminates, rounded down.
    pub guesses: Vec<IBig>,
}

pub(super) struct Proposition {
    pub formula: Formula,
    pub kind: Kind,
}

pub(super) enum Kind {
    Constant(bool),
    Comparison(Comparison),
    /// An equation between two trees.
    Same(usize, usize),
    And(Literal, Literal),
    Or(Literal, Literal),
    Implies(Literal, Literal),
    /// A bounded quantifier.
    Opaque,
}

pub(super) struct Comparison {
    /// The right side less the left, divided by `divisor`. For an equation this is one of its two halves.
    pub inequality: Inequality,
    pub divisor: IBig,
    pub is_equation: bool,
    /// For an equation, whether its negation has been split in two.
    pub is_split: bool,
    pub is_derived: bool,
    /// The bounds of `Source::Forward` and `Source::Backward`, once they have been needed.
    pub bounds: [Option<Bound>; 2],
}

/// A monomial, as the simplex sees it.
pub(super) struct Unknown {
    pub monomial: Monomial,
    pub is_natural: bool,
    pub is_derived: bool,
}

/// Where an inequality comes from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    /// The comparison with this number holds.
    Forward(usize),
    /// The other half of this equation, or the negation of any other comparison.
    Backward(usize),
    /// This unknown is a natural number.
    Natural(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Product {
    Inequalities(SmallVec<[Source; 2]>),
    /// An equation, times an unknown.
    Multiple(usize, usize),
}

/// A term that is some function of its `arguments`.
pub(super) struct Application {
    /// The function, with a loose variable for each argument.
    pub symbol: Expression,
    pub arguments: Vec<Operand>,
    pub result: Operand,
}

#[derive(Clone)]
pub(super) struct Operand {
    pub term: Term,
    pub meaning: Meaning,
}

#[derive(Clone)]
pub(super) enum Meaning {
    Number(Form, IBig),
    Tree(usize),
}

/// Why the literals of a nogood cannot all hold. Up to `Product`, the others give the negation of the last.
pub(super) enum Why {
    Fact(Derivation),
    Projection(Side),
    Pair,
    Injection(Side),
    ModusPonens,
    TrueConclusion,
    FalsePremise,
    Antisymmetry,
    /// Equations in a row, each perhaps backwards.
    Chain(Vec<bool>),
    /// A symbol on pairs of arguments, with an equation for each pair that differs.
    Congruence(Expression, Vec<[Term; 2]>),
    /// Equal trees with one constructor are equal in this field.
    Injectivity(usize),
    Product(Product),

    /// `false` itself.
    Falsity,
    /// A disjunction, and the negations of its sides.
    Disjunction,
    /// A comparison that is false by itself, perhaps after a cut by this divisor.
    Impossible(IBig),
    Linear(Refutation),
    /// An equation between different constructors.
    Distinctness,
    /// A term of an enumeration differs from each constructor.
    Exhaustion(Term),
}

/// Values for the unknowns, and a class for each tree.
pub(super) struct Model {
    pub point: Point,
    pub classes: Vec<usize>,
}

impl<'a> Solver<'a> {
    pub fn new(strength: Strength, budget: &'a Budget) -> Self {
        Solver {
            budget,
            strength,
            depth: 0,
            unfoldings: 0,
            tangents: 0,
            propositions: Vec::with_capacity(16),
            literals: HashMap::with_capacity(16),
            nogoods: Nogoods::new(),
            contradiction: None,
            deriving: false,
            expansion: Expansion::default(),
            unknowns: Vec::new(),
            unknown_of_indeterminate: Vec::new(),
            unknown_of_product: HashMap::new(),
            simplex: Simplex::default(),
            marks: Vec::new(),
            trees: Vec::new(),
            tree_numbers: HashMap::new(),
            applications: Vec::new(),
            unexplained: Vec::new(),
            expansions: HashMap::new(),
            expanded: 0,
            instances: HashSet::new(),
            congruences: HashSet::new(),
            products: HashSet::new(),
            guesses: Vec::new(),
        }
    }

    pub fn formula(&self, literal: Literal) -> Formula {
        let formula = self.propositions[literal.proposition()].formula.clone();
        if literal.is_positive() { formula } else { Expression::negation(formula) }
    }

    pub fn comparison(&self, proposition: usize) -> Option<&Comparison> {
        if let Kind::Comparison(comparison) = &self.propositions[proposition].kind { Some(comparison) } else { None }
    }

    /// The inequalities that a literal asserts.
    pub fn sources(&self, literal: Literal) -> impl Iterator<Item = Source> + use<> {
        let (number, holds) = (literal.proposition(), literal.is_positive());
        let comparison = self.comparison(number);
        let forward = comparison.filter(|_| holds).map(|_| Source::Forward(number));
        forward.into_iter().chain(comparison.filter(|it| it.is_equation == holds).map(|_| Source::Backward(number)))
    }

    /// The literal that asserts an inequality, if it needs one.
    pub fn premise(&self, source: Source) -> Option<Literal> {
        match source {
            Source::Backward(number) if !self.comparison(number)?.is_equation => Some(!Literal::positive(number)),
            Source::Forward(number) | Source::Backward(number) => Some(Literal::positive(number)),
            Source::Natural(_) => None,
        }
    }

    pub fn inequality(&self, source: Source) -> Inequality {
        let comparison = |number| self.comparison(number).expect("a source is a comparison");
        match source {
            Source::Forward(number) => comparison(number).inequality.clone(),
            Source::Backward(number) => {
                let mut negated = comparison(number).inequality.negated();
                negated.constant += u8::from(comparison(number).is_equation);
                negated
            }
            Source::Natural(unknown) => Inequality { form: vec![(unknown, IBig::ONE)], constant: IBig::ZERO },
        }
    }
}

impl Source {
    pub fn reason(self) -> Reason {
        Reason::Given(match self {
            Source::Forward(number) => 3 * number,
            Source::Backward(number) => 3 * number + 1,
            Source::Natural(unknown) => 3 * unknown + 2,
        })
    }

    /// The source of the reason `Given(code)`.
    pub fn decode(code: usize) -> Self {
        [Source::Forward, Source::Backward, Source::Natural][code % 3](code / 3)
    }
}
