//! The names that the file gives to its declarations, and those that it needs for the kernel's rules.

use std::cell::RefCell;

use hae_kernel::{DataType, Definition, Law, Name, Parameter};
use hashbrown::{HashMap, HashSet};

use super::Draft;
use super::inventory::Declaration;
use crate::names::{Names, Taken};

/// The qualifier of the rules that have no other exact spelling, as in `kernel::subtraction(t, u)`.
pub const KERNEL_MODULE: &str = "kernel";

/// Every law, by its name in [`KERNEL_MODULE`].
pub const LAWS: [(&str, Law); 17] = [
    ("symmetry", Law::Symmetry),
    ("transitivity", Law::Transitivity),
    ("zero", Law::Zero),
    ("successor", Law::Successor),
    ("add_zero", Law::AddZero),
    ("add_successor", Law::AddSuccessor),
    ("multiply_zero", Law::MultiplyZero),
    ("multiply_successor", Law::MultiplySuccessor),
    ("totality", Law::Totality),
    ("subtraction", Law::Subtraction),
    ("division", Law::Division),
    ("clamping", Law::Clamping),
    ("power_of_sum", Law::PowerOfSum),
    ("power_of_embedding", Law::PowerOfEmbedding),
    ("conditional", Law::Conditional),
    ("unfolding", Law::Unfold),
    ("decide", Law::Decide),
];

/// The built-in names that the text uses, so that nothing in it may shadow them.
const BUILT_IN: [&str; 15] = [
    "S", "int", "nat", "Nat", "Int", "Prop", "left", "right", "em", "refl", "trivial", "compute", "absurd", "symm",
    "trans",
];

#[derive(Default)]
pub struct Vocabulary {
    /// By identity.
    declarations: HashMap<u64, Name>,
    constructors: HashMap<u64, Vec<Name>>,
    /// The function whose body is being written.
    pub recursion: Name,
    /// The parameters named since this was last emptied.
    pub mentioned: RefCell<HashSet<Parameter>>,
}

impl Vocabulary {
    /// Names the declarations in order, after the draft itself, whose name is returned.
    pub fn new(draft: Draft, declarations: &[Declaration], taken: &mut Taken) -> (Name, Self) {
        // The draft comes last, so it shadows nothing.
        let own_name = taken.take(draft.name);
        BUILT_IN.into_iter().for_each(|name| taken.reserve(Name::new_static(name)));
        let mut vocabulary = Self::default();
        for declaration in declarations {
            let (identity, name) = match declaration {
                Declaration::Data(data) => (data.identity(), data.name()),
                Declaration::Parameter(parameter) => (parameter.identity(), parameter.name()),
                Declaration::Definition(definition) => (definition.identity(), definition.name()),
                Declaration::Theorem(theorem) => (theorem.identity(), theorem.name()),
            };
            vocabulary.declarations.insert(identity, taken.take(name));
            if let Declaration::Data(data) = declaration {
                let names = data.constructors().iter().map(|constructor| taken.take(&constructor.name));
                vocabulary.constructors.insert(identity, names.collect());
            }
        }
        (own_name, vocabulary)
    }

    pub fn name(&self, identity: u64) -> Name {
        self.declarations[&identity].clone()
    }
}

impl Names for Vocabulary {
    fn definition(&self, definition: &Definition) -> Name {
        self.name(definition.identity())
    }

    fn parameter(&self, parameter: &Parameter) -> Name {
        self.mentioned.borrow_mut().insert(parameter.clone());
        self.name(parameter.identity())
    }

    fn parameter_label(&self, parameter: &Parameter) -> Name {
        self.name(parameter.identity())
    }

    fn data_type(&self, data: &DataType) -> Name {
        self.name(data.identity())
    }

    fn constructor(&self, data: &DataType, index: usize) -> Name {
        self.constructors[&data.identity()].get(index).cloned().unwrap_or_else(|| "?".into())
    }

    fn recursion(&self) -> Name {
        self.recursion.clone()
    }
}
