//! Values, and what the library offers beyond the command line.

mod realizers;
mod system;
mod values;
mod walks;
