//! What an editor shows and offers, as plain data.

pub mod completion;
pub mod describe;
