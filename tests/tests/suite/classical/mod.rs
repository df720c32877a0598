//! Classical theorems: what is accepted, their translation, and their runs.

mod checking;
