//! The names that mean something without a declaration.

/// The qualifier that reaches a built-in name which a declaration shadows.
pub(crate) const BUILT_IN_QUALIFIER: &str = "std";

macro_rules! built_in_names {
    ($($variant:ident $text:literal),*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(crate) enum BuiltIn { $($variant),* }

        /// Every built-in name.
        pub const BUILT_IN_NAMES: &[&str] = &[$($text),*];

        impl BuiltIn {
            #[inline]
            pub fn of(name: &str) -> Option<Self> {
                match name { $($text => Some(Self::$variant),)* _ => None }
            }
        }
    };
}

built_in_names!(
    Nat "Nat", Int "Int", Prop "Prop", Successor "S", Embed "int", Clamp "nat", Left "left", Right "right",
    Absurd "absurd", Trivial "trivial", Reflexivity "refl", Compute "compute", Symmetry "symm", Transitivity "trans",
    Congruence "congr", ExcludedMiddle "em", Bool "Bool", Sort "Sort", Default "default"
);

impl BuiltIn {
    pub fn is_proof(self) -> bool {
        use BuiltIn::*;
        matches!(self, Left | Right | Absurd | Trivial | Reflexivity | Compute)
            || matches!(self, Symmetry | Transitivity | Congruence | ExcludedMiddle)
    }

    /// Whether files commonly declare this name themselves, so that importing it misleads nobody.
    pub fn is_often_declared(self) -> bool {
        matches!(self, Self::Bool | Self::Sort | Self::Default)
    }
}
