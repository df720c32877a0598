//! The printers and the annotation of derivations.

mod encodings;
mod printer;
