//! Tests of the whole product, through the `hae` binary.

mod conformance;
