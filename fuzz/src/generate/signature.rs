//! Data types, parameters and definitions.

use hae_kernel::{Constructor, DataType, Field, Name, Parameter, Sort, Term};
use hae_package::{Generic, Role, bool_sort, sort_variable, tuple, tuple_sort, variables_of};
use hae_sequent::abstracted;

use super::expression::RecursiveCalls;
use super::generic::{declare_definition, refused};
use super::numbering::binder_of;
use super::{Generated, Generator};
use crate::case::{Case, LIMITS, Recipe};

impl Generator<'_, '_> {
    pub(super) fn signature(&mut self) -> Generated<Case> {
        for _ in 0..self.choices.among([0, 0, 0, 0, 1, 1, 2]) {
            let variable = sort_variable(self.choices.among(["A", "B", "T", "Nat"]));
            self.sorts.extend([variable.clone(), variable]);
        }
        for _ in 0..self.choices.among([0, 0, 1, 1, 2, 3]) {
            let sort = self.part(Self::compound_sort)?;
            self.sorts.push(sort);
        }
        for _ in 0..self.choices.below(3) {
            let parameter = self.part(Self::parameter)?;
            self.parameters.push(parameter);
        }
        let mut case = Case::default();
        for _ in 0..self.choices.below(4) {
            let recipe = self.part(Self::recipe)?;
            let definition = recipe.check()?;
            declare_definition(&recipe, &definition);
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

    fn compound_sort(&mut self) -> Generated<Sort> {
        match self.choices.below(5) {
            3 => Ok(bool_sort().clone()),
            4 => tuple_sort(&(0..self.choices.among([2, 2, 3])).map(|_| self.sort()).collect::<Vec<_>>())
                .map_err(refused),
            _ => self.data_type().map(Sort::Data),
        }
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
        let data = DataType::new(self.declaration_name(), constructors)?;
        let fields: Vec<Sort> = (0..count).flat_map(|index| Sort::Data(data.clone()).fields(index)).collect();
        data.declare(variables_of(&fields), Role::Declared, LIMITS);
        Ok(data)
    }

    fn parameter(&mut self) -> Generated<Parameter> {
        let domain = (0..self.choices.among([0, 1, 1, 2])).map(|_| self.sort()).collect();
        let result = if self.choices.one_in(3) { Sort::Prop } else { self.sort() };
        Parameter::new(self.declaration_name(), domain, result)
    }

    fn recipe(&mut self) -> Generated<Recipe> {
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
                let numbers: Vec<Term> =
                    (0..self.choices.among([1, 1, 2, 2, 3])).map(|_| self.term(&Sort::Nat, 1)).collect();
                let measure =
                    if let [only] = &numbers[..] { only.clone() } else { tuple(&numbers).map_err(refused)? };
                self.recursive_calls = calls(None);
                (Some(measure), self.term(&result, 2))
            }
        };
        self.recursive_calls = None;
        let (measure, body) = (measure.map(|it| abstracted(&it, &arguments)), abstracted(&body, &arguments));
        let parameters = self.mentioned(&measure.iter().chain([&body]).cloned().collect::<Vec<_>>());
        let arguments = arguments.iter().map(binder_of).collect();
        Ok(Recipe { name: self.declaration_name(), parameters, arguments, measure, body })
    }
}
