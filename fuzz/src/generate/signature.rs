//! Data types, parameters and definitions.

use hae_kernel::{Constructor, DataType, Field, Name, Parameter, Sort, Term};
use hae_sequent::abstracted;

use super::expression::RecursiveCalls;
use super::numbering::binder_of;
use super::{Generated, Generator};
use crate::case::{Case, Recipe};

impl Generator<'_, '_> {
    pub(super) fn signature(&mut self) -> Generated<Case> {
        for _ in 0..self.choices.among([0, 0, 1, 1, 2]) {
            let data = self.part(Self::data_type)?;
            self.sorts.push(Sort::Data(data));
        }
        for _ in 0..self.choices.below(3) {
            let parameter = self.part(Self::parameter)?;
            self.parameters.push(parameter);
        }
        let mut case = Case::default();
        for _ in 0..self.choices.below(4) {
            let recipe = self.part(Self::recipe);
            let definition = recipe.check()?;
            self.definitions.push(definition.clone());
            case.definitions.push((recipe, definition));
        }
        self.favours_parameters = false;
        Ok(case)
    }

    /// Declarations are told apart by identity, so their names may repeat, or be those of built-ins.
    pub(super) fn declaration_name(&mut self) -> Name {
        Name::new_static(self.choices.among(["f", "g", "k", "P", "T", "x", "main", "S", "int", "em", "match"]))
    }

    fn data_type(&mut self) -> Generated<DataType> {
        let count = 1 + self.choices.below(3);
        let base = self.choices.below(count);
        let constructors = (0..count).map(|index| {
            let fields = (0..self.choices.below(3)).map(|_| match index != base && self.choices.one_in(2) {
                true => Field::Recursive,
                false => Field::Of(self.sort()),
            });
            Constructor { fields: fields.collect(), name: self.declaration_name() }
        });
        let constructors = constructors.collect();
        DataType::new(self.declaration_name(), constructors)
    }

    fn parameter(&mut self) -> Generated<Parameter> {
        let domain = (0..self.choices.among([0, 1, 1, 2])).map(|_| self.sort()).collect();
        let result = if self.choices.one_in(3) { Sort::Prop } else { self.sort() };
        Parameter::new(self.declaration_name(), domain, result)
    }

    fn recipe(&mut self) -> Recipe {
        let mut sorts: Vec<Sort> = (0..self.choices.below(3)).map(|_| self.sort()).collect();
        let (kind, result) = (self.choices.below(4), self.sort());
        let position = self.choices.below(sorts.len() + 1);
        if kind >= 2 {
            sorts.insert(position, self.inductive_sort());
        }
        let arguments: Vec<Term> = sorts.iter().map(|sort| self.variable(sort)).collect();
        let calls = |structural| Some(RecursiveCalls::new(sorts.clone(), result.clone(), structural));
        let (measure, body) = match kind {
            0 => (None, self.term(&result, 2)),
            1 => {
                let decidable = self.choices.one_in(2);
                (None, self.formula(2, decidable))
            }
            2 => {
                self.recursive_calls = calls(Some((position, arguments[position].clone())));
                (None, self.match_on(arguments[position].clone(), &result, 2))
            }
            _ => {
                let measure = self.term(&Sort::Nat, 1);
                self.recursive_calls = calls(None);
                (Some(measure), self.term(&result, 2))
            }
        };
        self.recursive_calls = None;
        let (measure, body) = (measure.map(|it| abstracted(&it, &arguments)), abstracted(&body, &arguments));
        let parameters = self.mentioned(&measure.iter().chain([&body]).cloned().collect::<Vec<_>>());
        let arguments = arguments.iter().map(binder_of).collect();
        Recipe { name: self.declaration_name(), parameters, arguments, measure, body }
    }
}
