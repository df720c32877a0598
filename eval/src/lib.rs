//! Running terms of T′: values, the knowledge state, the engines, and the learning loop.

pub mod certificate;
mod choice;
mod control;
mod engine;
mod fast;
mod guards;
mod host_values;
mod journal;
mod knowledge;
mod learning;
mod logic;
mod parameters;
mod reference;
pub mod state_file;
mod stop;
mod tabulation;
mod value;

pub use choice::{Choice, Points};
pub use control::{Control, Limits};
pub use engine::{Engine, EngineKind, Job};
pub use fast::{Evaluated, evaluate};
pub use guards::{FailedGuard, FailedGuards, Guard};
pub use hae_native::IS_AVAILABLE as HAS_NATIVE_CODE;
pub use journal::{Answer, Checkpoint, Journal, Witness};
pub use knowledge::{Fact, Knowledge, fill};
pub use learning::{Outcome, Round, Status, learn, learn_in, start};
pub use logic::Evaluator;
pub use parameters::{HostFunction, Meaning, Parameters};
pub use stop::{Limit, Stop};
pub use tabulation::{sort_rows, tabulated};
pub use value::{Tree, Value};
