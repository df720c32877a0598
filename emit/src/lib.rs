//! Internal to hae: writes programs in Haskell, OCaml, Scheme and Rust.
