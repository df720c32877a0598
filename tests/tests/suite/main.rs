//! Tests of the whole product, through the `hae` binary.

mod command_line;
mod conformance;
