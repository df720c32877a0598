//! The declarations that a theorem rests on.

use hae_kernel::{DataType, Definition, Derivation, Expression, Field, Head, Parameter, Recursion, Rule, Sort};
use hae_kernel::{Theorem, deep};
use hae_sequent::{Children, children};
use hashbrown::{HashMap, HashSet};

use super::{Draft, SourceError};

pub enum Declaration {
    Data(DataType),
    Parameter(Parameter),
    Definition(Definition),
    Theorem(Theorem),
}

#[derive(Default)]
pub struct Inventory {
    /// Each after those that it rests on.
    pub declarations: Vec<Declaration>,
    identities: HashSet<u64>,
    /// By address.
    large_expressions: HashSet<usize>,
    /// By address, the number of rules in a derivation once its sharing is undone.
    tree_sizes: HashMap<usize, usize>,
    largest_tree: usize,
}

impl Inventory {
    pub fn of(draft: Draft, max_size: usize) -> Result<Self, SourceError> {
        let mut inventory = Self::default();
        inventory.draft(draft)?;
        // A rule takes two bytes at the very least.
        if inventory.largest_tree > max_size / 2 { Err(SourceError::TooLarge(max_size)) } else { Ok(inventory) }
    }

    fn draft(&mut self, draft: Draft) -> Result<(), SourceError> {
        draft.parameters.iter().for_each(|parameter| self.parameter(parameter));
        self.expression(draft.statement);
        let size = self.derivation(draft.derivation)?;
        self.largest_tree = self.largest_tree.max(size);
        Ok(())
    }

    fn derivation(&mut self, derivation: &Derivation) -> Result<usize, SourceError> {
        if let Some(&size) = self.tree_sizes.get(&derivation.address()) {
            return Ok(size);
        }
        let rule = derivation.rule();
        if let Rule::Theorem(lemma, _) = rule
            && self.identities.insert(lemma.identity())
        {
            deep(|| self.draft(Draft::of(lemma)?))?;
            self.declarations.push(Declaration::Theorem(lemma.clone()));
        }
        let Children { expressions, premises } = children(rule);
        expressions.into_iter().for_each(|expression| self.expression(expression));
        let mut size = 1usize;
        for premise in premises {
            size = size.saturating_add(deep(|| self.derivation(premise.derivation))?);
        }
        self.tree_sizes.insert(derivation.address(), size);
        Ok(size)
    }

    fn expression(&mut self, expression: &Expression) {
        if expression.is_large() && !self.large_expressions.insert(expression.address()) {
            return;
        }
        deep(|| {
            match expression.head() {
                Head::Parameter(parameter) => self.parameter(parameter),
                Head::Call(definition) => self.definition(definition),
                head => self.sort(head.binder().map_or(expression.sort(), |binder| &binder.sort)),
            }
            expression.parts().iter().for_each(|part| self.expression(part));
        });
    }

    fn definition(&mut self, definition: &Definition) {
        if self.identities.insert(definition.identity()) {
            definition.parameters().iter().for_each(|parameter| self.parameter(parameter));
            definition.arguments().iter().for_each(|argument| self.sort(&argument.sort));
            if let Recursion::Guarded(measure) = definition.recursion() {
                self.expression(measure);
            }
            self.expression(definition.body());
            self.declarations.push(Declaration::Definition(definition.clone()));
        }
    }

    fn parameter(&mut self, parameter: &Parameter) {
        if self.identities.insert(parameter.identity()) {
            parameter.domain().iter().chain([parameter.result()]).for_each(|sort| self.sort(sort));
            self.declarations.push(Declaration::Parameter(parameter.clone()));
        }
    }

    fn sort(&mut self, sort: &Sort) {
        if let Sort::Data(data) = sort
            && self.identities.insert(data.identity())
        {
            for field in data.constructors().iter().flat_map(|constructor| &constructor.fields) {
                if let Field::Of(sort) = field {
                    deep(|| self.sort(sort));
                }
            }
            self.declarations.push(Declaration::Data(data.clone()));
        }
    }
}
