//! Templates and their instances. A declaration that mentions an arbitrary sort is a template in it.

use hae_kernel::{Definition, Error, Expression, Head, Recursion, Rule, Sort, Theorem};
use hae_package::{Function, Generic, Refusal, Substitution, variables_of, without_guards};

use super::{Generated, Generator};
use crate::case::{Case, Claim, LIMITS, Recipe};
use crate::traverse::{contents, subexpressions};

pub fn declare_definition(recipe: &Recipe, definition: &Definition) {
    let mut sorts = sorts_in(recipe.measure.iter().chain([&recipe.body]));
    sorts.extend(recipe.arguments.iter().map(|argument| argument.sort.clone()));
    definition.declare(variables_of(&sorts), Function::default(), LIMITS);
}

pub fn declare_theorem(claim: &Claim, theorem: &Theorem) {
    let (steps, expressions) = contents(&claim.derivation);
    let mut sorts = sorts_in(expressions.iter().chain([&claim.statement]));
    for step in &steps {
        if let Rule::Theorem(lemma, _) = step.rule() {
            sorts.extend_from_slice(lemma.sort_arguments());
        }
    }
    theorem.declare(variables_of(&sorts), Vec::new(), LIMITS);
}

fn sorts_in<'a>(expressions: impl Iterator<Item = &'a Expression>) -> Vec<Sort> {
    let mut sorts = Vec::new();
    for part in expressions.flat_map(subexpressions) {
        sorts.push(part.head().binder().map_or(part.sort(), |binder| &binder.sort).clone());
        if let Head::Call(definition) = part.head() {
            sorts.extend_from_slice(definition.sort_arguments());
        }
    }
    sorts
}

impl Generator<'_, '_> {
    /// Puts other sorts for the arbitrary ones, so that what comes next uses instances of all that came before.
    pub(super) fn instantiate(&mut self, case: &mut Case) -> Generated<()> {
        let variables = variables_of(&self.sorts);
        let sorts: Vec<Sort> = variables.iter().map(|_| self.sort()).collect();
        let mut substitution = Substitution::new(&variables, &sorts);
        self.sorts = substitution.sorts(&self.sorts).map_err(refused)?;
        self.parameters = substitution.parameters(&self.parameters).map_err(refused)?;
        for definition in &mut self.definitions {
            let instance = substitution.declaration(definition).map_err(refused)?;
            case.definitions.extend((instance != *definition).then(|| (recipe_of(&instance), instance.clone())));
            *definition = instance;
        }
        for lemma in &mut self.lemmas {
            let instance = substitution.declaration(lemma).map_err(refused)?;
            case.theorems.extend(Claim::of(&instance).filter(|_| instance != *lemma).map(|it| (it, instance.clone())));
            *lemma = instance;
        }
        Ok(())
    }
}

/// The generator's sorts are small, so only the kernel refuses.
pub fn refused(refusal: Refusal) -> Error {
    if let Refusal::Kernel(error) = refusal { error } else { panic!("a small sort is refused: {refusal:?}") }
}

fn recipe_of(definition: &Definition) -> Recipe {
    Recipe {
        name: definition.name().clone(),
        parameters: definition.parameters().to_vec(),
        arguments: definition.arguments().to_vec(),
        measure: if let Recursion::Guarded(measure) = definition.recursion() { Some(measure.clone()) } else { None },
        body: without_guards(definition),
    }
}
