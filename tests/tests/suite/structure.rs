//! The shape of the source: crates in layers that each stand alone, and no circle among the top-level modules of a crate.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use hae_tests::root;
use proc_macro2::{TokenStream, TokenTree};

/// The circles that may stay: the crate's folder, all the modules of the circle, and the reason.
const PERMITTED: &[(&str, &[&str], &str)] = &[
    (
        "kernel",
        &["budget", "decidable", "definition", "error", "expression", "formation", "operator", "sort"],
        "A call holds its definition, which is checked as it is made, and an error holds the expression at fault.",
    ),
    (
        "kernel",
        &["check", "derivation", "theorem"],
        "A derivation cites theorems, and a theorem is made only by checking a derivation.",
    ),
];

/// What the file at the root of a crate defines itself counts as a module of this name.
const ROOT: &str = "crate";

/// For each module, those that it uses.
type Graph = BTreeMap<String, BTreeSet<String>>;

#[test]
fn no_crate_has_a_circle_among_its_modules() {
    let (mut found, mut permitted) = (Vec::new(), PERMITTED.to_vec());
    for folder in &members() {
        let roots = ["lib.rs", "main.rs"].map(|name| root().join(folder).join("src").join(name));
        for graph in roots.iter().filter(|file| file.exists()).map(|file| module_graph(file)) {
            for circle in circles(&graph) {
                match permitted.iter().position(|(own, modules, _)| own == folder && circle.iter().eq(*modules)) {
                    Some(position) => _ = permitted.remove(position),
                    None => found.extend(circle.iter().map(|module| {
                        format!("{folder}: {module} uses {:?}", graph[module].intersection(&circle).collect::<Vec<_>>())
                    })),
                }
            }
        }
    }
    assert!(found.is_empty(), "these modules use each other in a circle:\n{}", found.join("\n"));
    assert!(permitted.is_empty(), "these circles are permitted, but are not there: {permitted:?}");
}

#[test]
fn a_crate_depends_only_on_those_above_it_in_the_architecture() {
    let page = read(&root().join("docs/architecture.md"));
    let first_cells = page.lines().filter_map(|line| line.strip_prefix('|')?.split('|').next());
    let layers: Vec<&str> =
        first_cells.flat_map(|cell| cell.split('`').filter_map(|it| it.strip_suffix('/'))).collect();
    let layer = |folder: &str| {
        let position = layers.iter().position(|listed| *listed == folder);
        position.unwrap_or_else(|| panic!("the table in docs/architecture.md has no row for `{folder}/`"))
    };
    let packages = packages();
    let folders: BTreeMap<_, _> = packages.iter().map(|package| (package["name"].as_str(), folder(package))).collect();
    for package in &packages {
        let (own, dependencies) = (folder(package), package["dependencies"].as_array().unwrap());
        let used =
            dependencies.iter().filter(|it| it["kind"] != "dev").filter_map(|it| folders.get(&it["name"].as_str()));
        let below: Vec<_> = used.filter(|used| layer(used) > layer(&own)).collect();
        assert!(below.is_empty(), "`{own}` depends on {below:?}, further down the table in docs/architecture.md");
    }
}

#[test]
fn a_published_crate_stands_alone() {
    for package in packages().iter().filter(|package| package["publish"].is_null()) {
        let own = root().join(folder(package));
        assert!(package["description"].is_string(), "{own:?} has no description");
        for licence in ["LICENSE-APACHE", "LICENSE-MIT"] {
            assert_eq!(read(&own.join(licence)), read(&root().join(licence)), "in {own:?}");
        }
        let mut pending = vec![own.clone()];
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let (text, depth) = (read(&path), path.strip_prefix(&own).unwrap().components().count());
                let climbs_from_the_manifest = text.contains("CARGO_MANIFEST_DIR") && text.contains("/..");
                let climbs_from_the_file = text.contains(&format!("!(\"{}", "../".repeat(depth)));
                assert!(!climbs_from_the_manifest && !climbs_from_the_file, "{path:?} reads outside its crate");
            }
        }
    }
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let circle_with = |lib: &str, file: &str, text: &str| {
        let folder = tempfile::tempdir().unwrap();
        let lib = format!("mod a; pub mod b; pub use self::a::{{A, Other as Renamed}}; {lib}");
        fs::create_dir(folder.path().join("b")).unwrap();
        for (name, text) in [("lib.rs", &*lib), ("a.rs", "use crate::b::B;"), ("b/mod.rs", ""), (file, text)] {
            fs::write(folder.path().join(name), text).unwrap();
        }
        circles(&module_graph(&folder.path().join("lib.rs"))).into_iter().flatten().collect::<Vec<_>>().join(" ")
    };
    for text in ["use crate::a::A;", "use crate::{b::B, Renamed};", "fn f() { g!(super::A::new()) }", "use crate::*;"] {
        assert_eq!(circle_with("", "b/mod.rs", text), "a b", "{text}");
    }
    assert_eq!(circle_with("", "b/inner.rs", "use super::super::A;"), "a b");
    assert_eq!(circle_with("pub struct Own(A);", "b/mod.rs", "use crate::Own;"), "a b crate");
    assert_eq!(circle_with("pub struct Own;", "b/mod.rs", "use crate::Own;"), "");
    assert_eq!(circle_with("", "b/inner.rs", "use super::A;"), "");
    assert_eq!(
        circle_with("", "b/mod.rs", "/// [crate::A]\nmod c { use super::A; const S: &str = \"crate::A\"; }"),
        ""
    );
}

fn packages() -> Vec<serde_json::Value> {
    let mut cargo = std::process::Command::new(env!("CARGO"));
    cargo.current_dir(root()).args(["metadata", "--no-deps", "--offline", "--format-version", "1"]);
    let metadata: serde_json::Value = serde_json::from_slice(&cargo.output().unwrap().stdout).unwrap();
    metadata["packages"].as_array().unwrap().clone()
}

/// The top-level folder that holds a package.
fn folder(package: &serde_json::Value) -> String {
    let manifest = Path::new(package["manifest_path"].as_str().unwrap());
    manifest.strip_prefix(root()).unwrap().iter().next().unwrap().to_str().unwrap().to_owned()
}

fn members() -> BTreeSet<String> {
    packages().iter().map(folder).collect()
}

/// The sets of two or more modules that all reach each other.
fn circles(graph: &Graph) -> BTreeSet<BTreeSet<String>> {
    let reaches = |from: &String, to: &String| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
        while let Some(module) = pending.pop() {
            pending.extend(graph[module].iter().filter(|used| seen.insert(*used)));
        }
        seen.contains(to)
    };
    let circle = |module| graph.keys().filter(|it| reaches(module, it) && reaches(it, module)).cloned().collect();
    graph.keys().map(circle).filter(|circle: &BTreeSet<_>| circle.len() > 1).collect()
}

fn module_graph(root_file: &Path) -> Graph {
    // The module behind each name that the root declares or imports. One from another crate has none.
    let mut homes: BTreeMap<String, Option<String>> = BTreeMap::new();
    let (items, mut modules, mut own_words) = (tokens(root_file), Vec::new(), Vec::new());
    for item in items.split_inclusive(|token| is(token, ";")) {
        let (code, statement) = item.split_at(item.iter().rposition(|it| is(it, "mod") || is(it, "use")).unwrap_or(0));
        own_words.extend(words(code));
        match statement {
            [word, name, end] if is(word, "mod") && is(end, ";") => modules.push(name.to_string()),
            [word, path @ ..] if is(word, "use") => {
                let mut words = words(path).into_iter().skip_while(|it| it == "self" || it == "crate");
                let first = words.next();
                homes.extend(words.map(|name| (name, first.clone())));
                own_words.extend(first.filter(|_| !code.iter().rev().take(2).any(|it| is(it, "pub"))));
            }
            _ => own_words.extend(words(statement)),
        }
    }
    homes.values_mut().for_each(|home| _ = home.take_if(|home| !modules.contains(home)));
    homes.extend(modules.iter().map(|module| (module.clone(), Some(module.clone()))));

    let used_by_root = own_words.iter().filter_map(|word| homes.get(word)?.clone());
    let mut graph = Graph::from([(ROOT.to_owned(), used_by_root.collect())]);
    for module in &modules {
        let mut names = Vec::new();
        for (file, depth) in files(&root_file.with_file_name(module), 1) {
            names_from_root(&tokens(&file), depth, &mut names);
        }
        if names.iter().any(|name| name == "*") {
            names.extend(homes.keys().cloned());
        }
        let used = names.iter().filter_map(|name| homes.get(name).cloned().unwrap_or(Some(ROOT.to_owned())));
        graph.insert(module.clone(), used.filter(|used| used != module).collect());
    }
    graph
}

/// The files of the module at `path`, each with the number of `super`s that lead from it to the root.
fn files(path: &Path, depth: usize) -> Vec<(PathBuf, usize)> {
    let own = [path.with_extension("rs"), path.join("mod.rs")].into_iter().filter(|file| file.is_file());
    let inner = fs::read_dir(path).into_iter().flatten().map(|entry| entry.unwrap().path().with_extension(""));
    let inner: BTreeSet<_> = inner.filter(|inner| !inner.ends_with("mod")).collect();
    own.map(|file| (file, depth)).chain(inner.iter().flat_map(|inner| files(inner, depth + 1))).collect()
}

/// Gathers the first name of each path that starts at the root of the crate.
fn names_from_root(tokens: &[TokenTree], depth: usize, names: &mut Vec<String>) {
    for (position, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            let is_module = position >= 2 && is(&tokens[position - 2], "mod");
            names_from_root(&Vec::from_iter(group.stream()), depth + usize::from(is_module), names);
        }
        // A step of a path is a word and two colons.
        let steps =
            |word| tokens[position..].chunks_exact(3).take_while(|it| is(&it[0], word) && is(&it[1], ":")).count();
        let prefix = if steps("super") == depth { depth } else { steps("crate") };
        match tokens.get(position + 3 * prefix).filter(|_| prefix > 0) {
            Some(TokenTree::Group(list)) => {
                let list = Vec::from_iter(list.stream());
                names.extend(list.split(|it| is(it, ",")).filter_map(<[_]>::first).map(ToString::to_string));
            }
            name => names.extend(name.map(ToString::to_string)),
        }
    }
}

/// The identifiers at any depth, except for those of fields and methods.
fn words(tokens: &[TokenTree]) -> Vec<String> {
    let words = |(position, token): (usize, &TokenTree)| match token {
        TokenTree::Group(group) => words(&Vec::from_iter(group.stream())),
        TokenTree::Ident(word) if position == 0 || !is(&tokens[position - 1], ".") => vec![word.to_string()],
        _ => Vec::new(),
    };
    tokens.iter().enumerate().flat_map(words).collect()
}

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

fn tokens(file: &Path) -> Vec<TokenTree> {
    read(file)
        .parse::<TokenStream>()
        .unwrap_or_else(|error| panic!("{}: {error}", file.display()))
        .into_iter()
        .collect()
}

fn read(file: &Path) -> String {
    fs::read_to_string(file).unwrap_or_else(|error| panic!("{}: {error}", file.display()))
}
