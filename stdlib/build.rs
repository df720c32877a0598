//! Lists the files of `std/`, so that adding a module takes no registration.

use std::fmt::Write as _;
use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=std");
    let mut names = Vec::new();
    for file in fs::read_dir("std")? {
        let path = file?.path();
        if path.extension().is_some_and(|extension| extension == "hae") {
            names.extend(path.file_stem().and_then(|stem| stem.to_str()).map(str::to_owned));
        }
    }
    names.sort();
    let mut table = String::from("&[\n");
    for name in names {
        let text = format!(r#"include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/std/", {name:?}, ".hae"))"#);
        writeln!(table, "    Module {{ name: {name:?}, text: {text} }},").map_err(io::Error::other)?;
    }
    table.push(']');
    let folder = env::var_os("OUT_DIR").map(PathBuf::from).ok_or_else(|| io::Error::other("OUT_DIR is not set"))?;
    fs::write(folder.join("modules.rs"), table)
}
