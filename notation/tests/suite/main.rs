//! The printers and the annotation of derivations.

mod printer;
