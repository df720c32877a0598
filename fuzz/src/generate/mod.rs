//! The generator of valid declarations and derivations.
//!
//! It first makes a [goal](goal::Goal), which is a formula with a reason to believe it. Then it proves the goal, from
//! the conclusion upwards, by any rules that keep that reason good. While it works, every variable and hypothesis has
//! a number of its own in place of a level, so that a derivation stays valid wherever it is put.

mod certificate;
mod classical;
mod expression;
mod fact;
mod generic;
mod goal;
mod numbering;
mod opposites;
mod proof;
mod signature;

use hae_kernel::{Budget, Definition, Derivation, Error, Expression, Formula, Head, Name, Parameter, Rule, Sort};
use hae_kernel::{Term, Theorem};
use hae_package::is_variable;

use crate::case::{Case, Claim, LIMITS};
use crate::choices::Choices;
use crate::traverse::{contents, subexpressions};
use expression::RecursiveCalls;

/// Bounds on the rules that a proof may take beyond those that its goal needs. Most faults show in a small proof.
const PROOF_SIZES: [usize; 4] = [3, 5, 9, 18];

/// The kernel's refusal of something that should be valid, and the theorem refused if it was one.
pub type Refused = Box<(Error, Option<Claim>)>;

/// Most theorems of a classical case may use the excluded middle at any formula.
pub fn generate(choices: &mut Choices, is_classical: bool) -> Result<Case, Refused> {
    let mut generator = Generator {
        choices,
        budget: Budget::new(LIMITS),
        sorts: vec![Sort::Nat, Sort::Nat, Sort::Nat, Sort::Int],
        parameters: Vec::new(),
        definitions: Vec::new(),
        lemmas: Vec::new(),
        variables: Vec::new(),
        hypotheses: Vec::new(),
        is_classical: false,
        favours_parameters: true,
        recursive_calls: None,
        numbers: 0,
    };
    let mut case = generator.signature().map_err(|error| (error, None))?;
    for remaining in (0..=generator.choices.among([0, 0, 1, 1, 1, 2])).rev() {
        if remaining == 0 && generator.sorts.iter().any(is_variable) && generator.choices.below(4) > 0 {
            generator.instantiate(&mut case).map_err(|error| (error, None))?;
        }
        generator.is_classical = is_classical && (remaining == 0 || !generator.choices.one_in(4));
        let claim = generator.part(|it| it.claim(remaining == 0)).map_err(|error| (error, None))?;
        let theorem = claim.check().map_err(|error| (error, Some(claim.clone())))?;
        generic::declare_theorem(&claim, &theorem);
        generator.lemmas.push(theorem.clone());
        case.theorems.push((claim, theorem));
    }
    generator.parameters.clear();
    for parameter in case.theorems.iter().flat_map(|(claim, _)| &claim.parameters) {
        if case.values.iter().all(|(known, _)| known != parameter) {
            case.values.push((parameter.clone(), generator.value(parameter, 2)));
        }
    }
    let mut statement = case.theorems.last().map(|(claim, _)| &claim.statement);
    while let Some(Head::Forall(binder)) = statement.map(Expression::head) {
        case.arguments.push(generator.constant(&binder.sort, 2));
        statement = statement.map(|formula| &formula.parts()[0]);
    }
    Ok(case)
}

struct Generator<'a, 'genome> {
    choices: &'a mut Choices<'genome>,
    budget: Budget,
    /// The sorts of terms, with the common ones repeated.
    sorts: Vec<Sort>,
    parameters: Vec<Parameter>,
    definitions: Vec<Definition>,
    lemmas: Vec<Theorem>,
    variables: Vec<Term>,
    hypotheses: Vec<Derived>,
    /// Whether the present theorem is.
    is_classical: bool,
    favours_parameters: bool,
    recursive_calls: Option<RecursiveCalls>,
    /// How many variables and hypotheses have been numbered.
    numbers: usize,
}

/// A derivation that states its formula.
#[derive(Clone)]
struct Derived {
    derivation: Derivation,
    formula: Formula,
}

type Generated<T> = Result<T, Error>;

impl Generator<'_, '_> {
    fn claim(&mut self, is_last: bool) -> Generated<Claim> {
        let goal = if is_last { self.runnable_goal()? } else { self.goal(3, false)? };
        let bound = self.choices.among(PROOF_SIZES);
        let size = self.choices.below(bound);
        let derivation = numbering::to_levels(&self.prove(&goal, size)?);
        let mut expressions = if self.parameters.is_empty() { Vec::new() } else { contents(&derivation).1 };
        expressions.push(goal.formula.clone());
        let name = if is_last { "main".into() } else { self.declaration_name() };
        let parameters = self.mentioned(&expressions);
        Ok(Claim { is_classical: self.is_classical, name, parameters, statement: goal.formula, derivation })
    }

    fn mentioned(&self, expressions: &[Expression]) -> Vec<Parameter> {
        let parts: Vec<_> = expressions.iter().filter(|it| it.has_parameter()).flat_map(subexpressions).collect();
        let occurs = |parameter: &&Parameter| {
            parts.iter().any(|part| matches!(part.head(), Head::Parameter(other) if other == *parameter))
        };
        self.parameters.iter().filter(occurs).cloned().collect()
    }

    /// Generates a part that shrinks by itself. What it binds is out of scope afterwards.
    fn part<T>(&mut self, generate: impl FnOnce(&mut Self) -> T) -> T {
        let (stream, variables, hypotheses) = (self.choices.branch(), self.variables.len(), self.hypotheses.len());
        let result = generate(self);
        self.variables.truncate(variables);
        self.hypotheses.truncate(hypotheses);
        self.choices.resume(stream);
        result
    }

    /// A variable that is in no scope.
    fn unknown(&mut self, sort: &Sort) -> Term {
        self.numbers += 1;
        Expression::variable(self.numbers, sort.clone())
    }

    fn variable(&mut self, sort: &Sort) -> Term {
        let variable = self.unknown(sort);
        self.variables.push(variable.clone());
        variable
    }

    /// Brings a hypothesis into scope. Returns the name by which a rule binds it, and its use.
    fn assume(&mut self, formula: Formula) -> (Name, Derived) {
        self.numbers += 1;
        let hypothesis = Derived { derivation: Rule::Hypothesis(self.numbers).into(), formula };
        self.hypotheses.push(hypothesis.clone());
        (numbering::label(self.numbers), hypothesis)
    }

    fn sort(&mut self) -> Sort {
        self.choices.pick(&self.sorts).unwrap_or(Sort::Nat)
    }

    fn number_sort(&mut self) -> Sort {
        self.choices.among([Sort::Nat, Sort::Nat, Sort::Int])
    }

    fn inductive_sort(&mut self) -> Sort {
        Some(self.sort()).filter(is_inductive).unwrap_or(Sort::Nat)
    }
}

/// Whether a proof or a `match` may take its values apart.
fn is_inductive(sort: &Sort) -> bool {
    *sort != Sort::Int && !is_variable(sort)
}

impl Derived {
    fn stated(formula: Formula, derivation: impl Into<Derivation>) -> Self {
        Self { derivation: Rule::Stated(formula.clone(), derivation.into()).into(), formula }
    }

    /// `premise -> formula`, where the derivation may use the premise under this name.
    fn discharge(self, name: Name, premise: Formula) -> Self {
        Self::stated(Expression::implies(premise, self.formula), Rule::ImpliesIntroduction(name, self.derivation))
    }
}
