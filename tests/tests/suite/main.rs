//! Tests of the whole product, through the `hae` binary.

mod command_line;
mod conformance;
mod convex_angle;
mod coq;
mod emitted;
mod engines;
mod examples;
mod extract;
mod faults;
mod fuzz;
mod inspect;
mod invisible;
mod latex;
mod library;
mod lsp;
mod manual;
mod normalize;
mod play;
mod printed;
mod release;
mod repl;
mod report;
mod run;
mod run_files;
mod structure;
mod tactics;
