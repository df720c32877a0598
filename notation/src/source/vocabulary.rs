//! The names that the file gives to its declarations, and those that it needs for the kernel's rules.

use std::cell::RefCell;

use hae_kernel::{DataType, Definition, Law, Name, Parameter, Sort};
use hae_package::{Generic, Group, Role, variables_of};
use hashbrown::{HashMap, HashSet};

use super::inventory::{Declaration, Inventory};
use super::{Draft, Spelling};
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
const BUILT_IN: [&str; 18] = [
    "S", "int", "nat", "Nat", "Int", "Prop", "left", "right", "em", "refl", "trivial", "compute", "absurd", "symm",
    "trans", "Bool", "Sort", "default",
];

#[derive(Default)]
pub struct Vocabulary {
    spelling: Spelling,
    /// By the identity of a template.
    declarations: HashMap<u64, Name>,
    /// The same for the constructors of a sort, and for the members of a joint function.
    parts: HashMap<u64, Vec<Name>>,
    constants: HashSet<Name>,
    originals: HashMap<Parameter, Parameter>,
    /// By identity, what the declaration being written binds itself: function arguments, or a sort's variables.
    pub locals: HashMap<u64, Name>,
    /// The function whose body is being written.
    pub defining: Option<Definition>,
    /// The parameters and sort variables named since this was last emptied, by identity.
    pub mentioned: RefCell<HashSet<u64>>,
}

impl Vocabulary {
    /// Names the declarations in order, after the draft itself, whose name is returned.
    pub fn new(draft: Draft, inventory: &Inventory, spelling: Spelling, taken: &mut Taken) -> (Name, Self) {
        // The draft comes last, so it shadows nothing.
        let own_name = taken.take(draft.name);
        reserve_built_in(taken);
        let mut vocabulary = Self { spelling, originals: inventory.originals.clone(), ..Self::default() };
        for declaration in &inventory.declarations {
            let (identity, name) = match declaration {
                Declaration::SortVariable(data) | Declaration::Data(data) => (data.identity(), data.name().as_str()),
                Declaration::Parameter(parameter) => (parameter.identity(), parameter.name().as_str()),
                // No user wrote it, so it leaves the plain word to one who did.
                Declaration::Definition(it) if it.traits().is_some_and(|it| it.is_size) => (it.identity(), "size_of"),
                Declaration::Definition(it) | Declaration::Mutual(it, _) => (it.identity(), it.name().as_str()),
                Declaration::Theorem(theorem) => (theorem.identity(), theorem.name().as_str()),
            };
            // A relation and its rules keep their names, which its trees share.
            let role = if let Declaration::Data(data) = declaration { data.traits().copied() } else { None };
            let suffix = if role == Some(Role::Derivation) { "_tree" } else { "" };
            vocabulary.declarations.insert(identity, taken.take(&format!("{name}{suffix}")));
            let parts: Vec<Name> = match declaration {
                Declaration::Mutual(_, group) => group.members.iter().map(|member| taken.take(&member.name)).collect(),
                Declaration::Data(data) => {
                    let prefix = match role {
                        Some(Role::Tag) => "for_",
                        Some(Role::Derivation) => "by_",
                        _ => "",
                    };
                    let name = |it: &hae_kernel::Constructor| {
                        let name = taken.take(&format!("{prefix}{}", it.name));
                        vocabulary.constants.extend(it.fields.is_empty().then(|| name.clone()));
                        name
                    };
                    data.constructors().iter().map(name).collect()
                }
                _ => continue,
            };
            vocabulary.parts.insert(identity, parts);
        }
        (own_name, vocabulary)
    }

    /// The name of a declaration of the file.
    pub fn name(&self, identity: u64) -> Name {
        self.declarations.get(&identity).cloned().unwrap_or_else(|| "?".into())
    }

    /// The same for something that the declaration being written may bind itself.
    fn mention(&self, identity: u64) -> Name {
        self.mentioned.borrow_mut().insert(identity);
        self.locals.get(&identity).cloned().unwrap_or_else(|| self.name(identity))
    }

    fn part(&self, identity: u64, index: usize) -> Name {
        self.parts.get(&identity).and_then(|parts| parts.get(index)).cloned().unwrap_or_else(|| "?".into())
    }
}

pub fn reserve_built_in(taken: &mut Taken) {
    BUILT_IN.into_iter().for_each(|name| taken.reserve(Name::new_static(name)));
}

/// That of a sort variable.
pub fn identity(variable: &Sort) -> u64 {
    if let Sort::Data(data) = variable { data.identity() } else { 0 }
}

impl Names for Vocabulary {
    fn definition(&self, definition: &Definition) -> Name {
        match (definition.traits().and_then(|function| function.member), Group::of(definition)) {
            (Some(position), Some((_, joint))) if !self.is_exact() => self.member(joint, position),
            _ => self.name(definition.template().identity()),
        }
    }

    fn member(&self, joint: &Definition, position: usize) -> Name {
        self.part(joint.template().identity(), position)
    }

    fn parameter(&self, parameter: &Parameter) -> Name {
        let variables = variables_of(parameter.domain().iter().chain([parameter.result()]));
        self.mentioned.borrow_mut().extend(variables.iter().map(identity));
        self.mention(parameter.identity())
    }

    fn parameter_label(&self, parameter: &Parameter) -> Name {
        self.name(self.originals.get(parameter).unwrap_or(parameter).identity())
    }

    fn sort_label(&self, variable: &Sort) -> Name {
        self.name(identity(variable))
    }

    fn data_type(&self, data: &DataType) -> Name {
        self.mention(data.template().identity())
    }

    fn constructor(&self, data: &DataType, index: usize) -> Name {
        self.part(data.template().identity(), index)
    }

    fn recursion(&self) -> Name {
        self.defining.as_ref().map_or("?".into(), |definition| self.name(definition.identity()))
    }

    fn defining(&self) -> Option<&Definition> {
        self.defining.as_ref()
    }

    fn is_constant(&self, name: &str) -> bool {
        self.constants.contains(name)
    }

    fn is_exact(&self) -> bool {
        self.spelling == Spelling::Exact
    }

    fn declares_encodings(&self) -> bool {
        true
    }
}
