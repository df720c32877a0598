//! The names under which declarations and variables are printed.

use hae_kernel::{DataType, Definition, Name, Parameter, Sort};
use hae_package::{Group, list_constructors};
use hae_syntax::{is_name, normalize_name};
use hashbrown::{HashMap, HashSet};

/// How a file refers to declarations. By default, each goes by its own name. An instance is named as its template.
pub trait Names {
    fn definition(&self, definition: &Definition) -> Name {
        definition.name().clone()
    }

    fn parameter(&self, parameter: &Parameter) -> Name {
        parameter.name().clone()
    }

    /// The name by which `name[…]` gives a value to this parameter of a declaration.
    fn parameter_label(&self, parameter: &Parameter) -> Name {
        parameter.name().clone()
    }

    /// The same for a sort variable of a declaration.
    fn sort_label(&self, variable: &Sort) -> Name {
        variable.to_string().into()
    }

    /// The member at this position of the mutual recursion that `joint` stands for.
    fn member(&self, joint: &Definition, position: usize) -> Name {
        Group::of(joint).map_or(joint.name(), |(group, _)| &group.members[position].name).clone()
    }

    fn data_type(&self, data: &DataType) -> Name {
        data.name().clone()
    }

    fn constructor(&self, data: &DataType, index: usize) -> Name {
        data.constructors().get(index).map_or_else(|| "?".into(), |constructor| constructor.name.clone())
    }

    /// How to write `S`, `int`, `nat`, `default`, `Nat`, `Int` or `Bool`, which a declaration may have shadowed.
    fn built_in(&self, name: &'static str) -> Name {
        Name::new_static(name)
    }

    /// The function whose body is being printed.
    fn recursion(&self) -> Name {
        Name::new_static("self")
    }

    /// That function itself, if its calls may be those of a mutual recursion or pass a function on.
    fn defining(&self) -> Option<&Definition> {
        None
    }

    /// Whether a pattern would take this name for a constructor with no fields.
    fn is_constant(&self, _name: &str) -> bool {
        false
    }

    /// Whether to write each `match` one constructor deep, and to name the encodings of patterns and of mutual
    /// recursion like any declaration. The text then reads back exactly, however the expression came about.
    fn is_exact(&self) -> bool {
        false
    }

    /// Whether the text stands in a file that declares the encodings of relations and of formulas with arms.
    fn declares_encodings(&self) -> bool {
        false
    }

    /// Whether to write `[a, ..rest]` and `l ++ m` for what goes by the names `nil`, `cons` and `append`.
    fn wants_brackets(&self) -> bool {
        false
    }
}

/// The same names, for a reader who may or may not want lists in brackets.
pub struct Bracketed<N>(pub N, pub bool);

impl<N: Names> Names for Bracketed<N> {
    fn definition(&self, definition: &Definition) -> Name {
        self.0.definition(definition)
    }

    fn parameter(&self, parameter: &Parameter) -> Name {
        self.0.parameter(parameter)
    }

    fn parameter_label(&self, parameter: &Parameter) -> Name {
        self.0.parameter_label(parameter)
    }

    fn sort_label(&self, variable: &Sort) -> Name {
        self.0.sort_label(variable)
    }

    fn member(&self, joint: &Definition, position: usize) -> Name {
        self.0.member(joint, position)
    }

    fn data_type(&self, data: &DataType) -> Name {
        self.0.data_type(data)
    }

    fn constructor(&self, data: &DataType, index: usize) -> Name {
        self.0.constructor(data, index)
    }

    fn built_in(&self, name: &'static str) -> Name {
        self.0.built_in(name)
    }

    fn recursion(&self) -> Name {
        self.0.recursion()
    }

    fn defining(&self) -> Option<&Definition> {
        self.0.defining()
    }

    fn is_constant(&self, name: &str) -> bool {
        self.0.is_constant(name)
    }

    fn is_exact(&self) -> bool {
        self.0.is_exact()
    }

    fn declares_encodings(&self) -> bool {
        self.0.declares_encodings()
    }

    fn wants_brackets(&self) -> bool {
        self.1
    }
}

/// The constructors that brackets stand for, by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lists {
    pub nil: usize,
    pub cons: usize,
}

impl Lists {
    /// Those of this sort, if its values are lists whose constructors are the `nil` and `cons` in scope.
    pub fn of(names: &dyn Names, data: &DataType) -> Option<Lists> {
        let [nil, cons] = list_constructors(data)?;
        (names.constructor(data, nil) == "nil" && names.constructor(data, cons) == "cons")
            .then_some(Lists { nil, cons })
    }
}

/// Every declaration by its own name.
pub struct OwnNames;

impl Names for OwnNames {}

/// The names in use, from which new ones are kept apart.
#[derive(Default)]
pub(crate) struct Taken {
    names: HashSet<Name>,
    /// For each wanted name, the number of its variants in use.
    variants: HashMap<Name, usize>,
}

impl Taken {
    pub fn reserve(&mut self, name: Name) {
        self.names.insert(name);
    }

    /// Takes `wanted` if it is free, and otherwise `wanted'`, `wanted''`, `wanted_3` and so on.
    pub fn take(&mut self, wanted: &str) -> Name {
        let stem = if is_name(wanted) && normalize_name(wanted) == wanted { wanted } else { "x" };
        let count = self.variants.entry(wanted.into()).or_default();
        let mut attempts = *count..;
        *count += 1;
        loop {
            let name: Name = match attempts.next().unwrap_or_default() {
                primes @ 0..3 => format!("{stem}{}", "'".repeat(primes)).into(),
                number => format!("{}_{number}", stem.trim_end_matches('\'')).into(),
            };
            if self.names.insert(name.clone()) {
                return name;
            }
        }
    }

    /// Gives back the name that `take(wanted)` gave.
    pub fn release(&mut self, wanted: &str, name: &Name) {
        self.names.remove(name);
        self.variants.entry(wanted.into()).and_modify(|count| *count -= 1);
    }
}
