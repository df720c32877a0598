//! Internal to `hae`: the definitional packages, by which a richer language stands in the kernel's small logic.
//!
//! The elaborator builds each encoding here, and whatever shows a kernel value to a user recognises it here. What
//! cannot be read off a value is in its note. Nothing here is trusted: the kernel checks all that is built.

mod arms;
mod choice;
mod classical;
mod computing;
mod function;
mod generic;
mod instance;
mod mutual;
mod relation;
mod size;
mod sorts;
mod stand_ins;

pub use arms::{Arm, arms, as_or_else, as_success, failure, is_failure, or_else, success, written_size};
pub use choice::{as_choice, as_written, change_as_written, choice, is_choice, is_choice_mark};
pub use classical::{Dilemma, dilemma, dual};
pub use computing::Computed;
pub use function::{Descent, Function, Group, Hint, Member, Slot, components, descends, hint, slots, without_guards};
pub use generic::{Generic, MOST_SORT_NODES, Refusal, Role, role, variables_of};
pub use instance::{Copied, MOST_REPEATED_INSTANCES, Substitution, instance, repeated_instances, repeated_sorts};
pub use mutual::MemberCall;
pub use relation::{
    Clause, Lead, MOST_RULES, Relation, Written, exposed_as_written, is_derivation, unfolded_as_written,
};
pub use size::{Count, Sizes, has_size};
pub use sorts::{
    as_bool, as_projection, as_truth_of, as_tuple, attempt_sort, bool_sort, boolean, holds, is_variable,
    list_constructors, projection, sort_variable, truth_of, tuple, tuple_components, tuple_sort,
};
pub use stand_ins::{StandIns, is_stand_in};
