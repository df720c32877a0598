//! What the generator makes: a small file of declarations, as the kernel is given them.

use hae_kernel::{Binder, Definition, Derivation, Error, Expression, Formula, Head, Limits, Name, Parameter};
use hae_kernel::{Logic, Rule, Term, Theorem};
use hae_notation::Draft;

/// Small, since a random function can take very long. A case that reaches a limit tests nothing further.
pub const LIMITS: Limits = Limits { steps: 200_000, number_bits: 2048 };

#[derive(Default)]
pub struct Case {
    pub definitions: Vec<(Recipe, Definition)>,
    /// The last one can be run: it says `forall …. exists …. D`, for a decidable `D`.
    pub theorems: Vec<(Claim, Theorem)>,
    /// A closed value for every parameter of a theorem.
    pub values: Vec<(Parameter, Expression)>,
    /// A value for each leading `forall` of the last theorem.
    pub arguments: Vec<Term>,
}

/// A definition before the kernel has seen it.
#[derive(Clone)]
pub struct Recipe {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub arguments: Vec<Binder>,
    pub measure: Option<Term>,
    pub body: Expression,
}

/// A theorem before the kernel has seen it.
#[derive(Clone)]
pub struct Claim {
    /// Whether it goes to the entry point that allows the excluded middle at any formula.
    pub is_classical: bool,
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub statement: Formula,
    pub derivation: Derivation,
}

impl Recipe {
    pub fn check(&self) -> Result<Definition, Error> {
        let Self { name, parameters, arguments, measure, body } = self.clone();
        Definition::new(name, &parameters, arguments, measure, body, LIMITS)
    }
}

impl Claim {
    /// A triviality that mentions the definition, so that printing it prints the definition.
    pub fn about(definition: &Definition) -> Self {
        let values = definition.parameters().iter().map(Parameter::as_value);
        let arguments = definition.arguments().iter().map(|argument| argument.sort.default_value());
        let call = Expression::new(Head::Call(definition.clone()), values.chain(arguments));
        let formula = if definition.is_predicate() { call } else { Expression::equal(call.clone(), call) };
        Self {
            is_classical: false,
            name: "mention".into(),
            parameters: definition.parameters().to_vec(),
            statement: Expression::implies(formula, Expression::truth(true)),
            derivation: Rule::ImpliesIntroduction("h".into(), Rule::Truth.into()).into(),
        }
    }

    /// What the kernel was given for a theorem, if that has kept its derivation.
    pub fn of(theorem: &Theorem) -> Option<Self> {
        Some(Self {
            is_classical: theorem.logic() == Logic::Peano,
            name: theorem.name().clone(),
            parameters: theorem.parameters().to_vec(),
            statement: theorem.statement().clone(),
            derivation: theorem.derivation()?.clone(),
        })
    }

    pub fn check(&self) -> Result<Theorem, Error> {
        let check = if self.is_classical { Theorem::check_classically } else { Theorem::check };
        check(self.name.clone(), &self.parameters, self.statement.clone(), self.derivation.clone(), LIMITS)
    }

    pub fn draft(&self) -> Draft<'_> {
        Draft {
            is_classical: self.is_classical,
            name: &self.name,
            parameters: &self.parameters,
            statement: &self.statement,
            derivation: &self.derivation,
        }
    }
}
