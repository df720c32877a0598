//! What the generator makes: a small file of declarations, as the kernel is given them.

use hae_kernel::{Binder, Definition, Derivation, Error, Expression, Formula, Head, Limits, Name, Parameter};
use hae_kernel::{Rule, Term, Theorem};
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
            name: "mention".into(),
            parameters: definition.parameters().to_vec(),
            statement: Expression::implies(formula, Expression::truth(true)),
            derivation: Rule::ImpliesIntroduction("h".into(), Rule::Truth.into()).into(),
        }
    }

    pub fn check(&self) -> Result<Theorem, Error> {
        Theorem::check(self.name.clone(), &self.parameters, self.statement.clone(), self.derivation.clone(), LIMITS)
    }

    pub fn draft(&self) -> Draft<'_> {
        Draft {
            is_classical: false,
            name: &self.name,
            parameters: &self.parameters,
            statement: &self.statement,
            derivation: &self.derivation,
        }
    }
}
