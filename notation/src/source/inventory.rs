//! The declarations that a theorem rests on. A generic one is there once, as its template.

use hae_kernel::{DataType, Definition, Derivation, Expression, Field, Head, Parameter, Recursion, Rule, Sort};
use hae_kernel::{Theorem, deep};
use hae_package::{Generic, Group, Hint, Role, Slot, hint, role, slots, tuple_components, variables_of};
use hae_sequent::{Children, children};
use hashbrown::{HashMap, HashSet};

use super::{Draft, SourceError, Spelling};

pub enum Declaration {
    SortVariable(DataType),
    Data(DataType),
    Parameter(Parameter),
    Definition(Definition),
    /// All the members of a mutual recursion, by its joint function.
    Mutual(Definition, Group),
    Theorem(Theorem),
}

#[derive(Default)]
pub struct Inventory {
    /// Each after those that it rests on.
    pub declarations: Vec<Declaration>,
    /// For each parameter of an instance, that of its template.
    pub originals: HashMap<Parameter, Parameter>,
    /// Whether some function argument takes one tuple, which `(A, B) -> C` cannot say.
    pub takes_tuple: bool,
    spelling: Spelling,
    identities: HashSet<u64>,
    /// The sorts whose variables have been declared, and those whose templates have.
    sorts: [HashSet<Sort>; 2],
    /// The parameters that the declaration being visited has among its arguments.
    in_place: Vec<Parameter>,
    /// By address.
    large_expressions: HashSet<usize>,
    /// By address, the number of rules in a derivation once its sharing is undone.
    tree_sizes: HashMap<usize, usize>,
    largest_tree: usize,
}

type Visited = Result<(), SourceError>;

impl Inventory {
    pub fn of(draft: Draft, spelling: Spelling, max_size: usize) -> Result<Self, SourceError> {
        let mut inventory = Self { spelling, ..Self::default() };
        inventory.draft(draft)?;
        // A rule takes two bytes at the very least.
        if inventory.largest_tree > max_size / 2 { Err(SourceError::TooLarge(max_size)) } else { Ok(inventory) }
    }

    fn draft(&mut self, draft: Draft) -> Visited {
        draft.parameters.iter().for_each(|parameter| self.parameter(parameter));
        self.expression(draft.statement)?;
        let size = self.derivation(draft.derivation)?;
        self.largest_tree = self.largest_tree.max(size);
        Ok(())
    }

    fn derivation(&mut self, derivation: &Derivation) -> Result<usize, SourceError> {
        if let Some(&size) = self.tree_sizes.get(&derivation.address()) {
            return Ok(size);
        }
        if let Rule::Theorem(lemma, _) = derivation.rule() {
            self.theorem(lemma)?;
        }
        let Children { expressions, premises } = children(derivation.rule());
        expressions.into_iter().try_for_each(|expression| self.expression(expression))?;
        let mut size = 1usize;
        for premise in premises {
            size = size.saturating_add(deep(|| self.derivation(premise.derivation))?);
        }
        self.tree_sizes.insert(derivation.address(), size);
        Ok(size)
    }

    fn expression(&mut self, expression: &Expression) -> Visited {
        if expression.is_large() && !self.large_expressions.insert(expression.address()) {
            return Ok(());
        }
        deep(|| {
            match expression.head() {
                Head::Parameter(parameter) => self.parameter(parameter),
                Head::Call(definition) => self.definition(definition)?,
                head => self.sort(head.binder().map_or(expression.sort(), |binder| &binder.sort)),
            }
            expression.parts().iter().try_for_each(|part| self.expression(part))
        })
    }

    fn theorem(&mut self, theorem: &Theorem) -> Visited {
        if !self.identities.insert(theorem.identity()) {
            return Ok(());
        }
        let template = theorem.template();
        theorem.sort_arguments().iter().for_each(|sort| self.sort(sort));
        if theorem != template {
            return self.theorem(template);
        }
        let slots = theorem.traits().map_or(&[][..], Vec::as_slice);
        self.declaring(theorem.parameters(), slots, |this| this.draft(Draft::of(theorem)?))?;
        self.declarations.push(Declaration::Theorem(theorem.clone()));
        Ok(())
    }

    fn definition(&mut self, definition: &Definition) -> Visited {
        if !self.identities.insert(definition.identity()) {
            return Ok(());
        }
        let template = definition.template();
        definition.sort_arguments().iter().for_each(|sort| self.sort(sort));
        if definition != template {
            self.originals.extend(definition.parameters().iter().cloned().zip(template.parameters().iter().cloned()));
            return self.definition(template);
        }
        let mutual = Group::of(definition).filter(|_| self.spelling == Spelling::Natural);
        if let Some((_, joint)) = mutual.filter(|(_, joint)| *joint != definition) {
            return self.definition(joint);
        }
        self.declaring(definition.parameters(), slots(definition), |this| {
            definition.parameters().iter().for_each(|parameter| this.parameter(parameter));
            definition.arguments().iter().for_each(|argument| this.sort(&argument.sort));
            if let Recursion::Guarded(measure) = definition.recursion() {
                this.expression(measure)?;
            }
            if let Some(Hint { facts, functions, .. }) = hint(definition) {
                facts.iter().try_for_each(|fact| this.theorem(fact))?;
                functions.iter().try_for_each(|function| this.definition(function))?;
            }
            this.expression(definition.body())
        })?;
        self.declarations.push(match mutual {
            Some((group, _)) => Declaration::Mutual(definition.clone(), group.clone()),
            None => Declaration::Definition(definition.clone()),
        });
        Ok(())
    }

    /// Visits the contents of a declaration that has these parameters, and those of the `slots` among its arguments.
    fn declaring(
        &mut self,
        parameters: &[Parameter],
        slots: &[Slot],
        visit: impl FnOnce(&mut Self) -> Visited,
    ) -> Visited {
        let own = in_place(parameters, slots).cloned().collect::<Vec<_>>();
        self.takes_tuple |= own.iter().any(|it| matches!(it.domain(), [only] if tuple_components(only).is_some()));
        let outer = std::mem::replace(&mut self.in_place, own);
        deep(|| visit(self))?;
        self.in_place = outer;
        Ok(())
    }

    fn parameter(&mut self, parameter: &Parameter) {
        parameter.domain().iter().chain([parameter.result()]).for_each(|sort| self.sort(sort));
        if !self.in_place.contains(parameter) && self.identities.insert(parameter.identity()) {
            self.declarations.push(Declaration::Parameter(parameter.clone()));
        }
    }

    fn sort(&mut self, sort: &Sort) {
        if !matches!(sort, Sort::Data(_)) || !self.sorts[0].insert(sort.clone()) {
            return;
        }
        for variable in variables_of([sort]) {
            if let Sort::Data(variable) = variable
                && self.identities.insert(variable.identity())
            {
                self.declarations.push(Declaration::SortVariable(variable));
            }
        }
        self.data(sort);
    }

    /// The `data` declarations that a sort names. Each binds its own variables.
    fn data(&mut self, sort: &Sort) {
        let Sort::Data(data) = sort else { return };
        if !self.sorts[1].insert(sort.clone()) {
            return;
        }
        data.sort_arguments().iter().for_each(|argument| deep(|| self.data(argument)));
        let is_declared = match role(sort) {
            Some(Role::Declared | Role::List | Role::Derivation) => true,
            Some(Role::Attempt | Role::Tag) => self.spelling == Spelling::Exact,
            _ => false,
        };
        let template = data.template();
        if is_declared && self.identities.insert(template.identity()) {
            for field in template.constructors().iter().flat_map(|constructor| &constructor.fields) {
                if let Field::Of(sort) = field {
                    deep(|| self.data(sort));
                }
            }
            self.declarations.push(Declaration::Data(template.clone()));
        }
    }
}

/// Those of a declaration's parameters that it has among its arguments.
pub fn in_place<'a>(parameters: &'a [Parameter], slots: &'a [Slot]) -> impl Iterator<Item = &'a Parameter> {
    slots.iter().filter_map(|slot| if let Slot::Function(position) = slot { parameters.get(*position) } else { None })
}
