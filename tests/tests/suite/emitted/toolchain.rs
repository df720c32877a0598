//! Builds emitted code with each target's own tools, for which any warning is an error.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use hae_tests::{Outcome, Scratch, execute, hae};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Haskell,
    Ocaml,
    Scheme,
    Rust,
}

/// A program that is ready to run.
pub struct Built {
    scratch: Scratch,
    target: Target,
}

/// All warnings but those on style that `dune` leaves off too.
const OCAML_WARNINGS: &str = "+a-4-40-41-42-44-45-70";

impl Target {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Haskell => "hs",
            Self::Ocaml => "ml",
            Self::Scheme => "ss",
            Self::Rust => "rs",
        }
    }

    /// `call` is what follows `hae extract`.
    pub fn extract(self, call: &[&str], output: &Path) {
        hae(&[&["extract", "--to", &self.name(), "-o", &output.to_string_lossy()], call].concat()).exits(0);
    }

    pub fn whole_program(self, call: &[&str]) -> Built {
        let scratch = Scratch::new();
        let file = if self == Self::Rust { "program".to_owned() } else { format!("program.{}", self.extension()) };
        self.extract(&[call, &["--main"]].concat(), &scratch.path().join(&file));
        self.build(scratch, &[&file])
    }

    /// The module `name`, and a program whose source is `user`.
    pub fn with_user(self, call: &[&str], name: &str, user: &str) -> Built {
        let scratch = Scratch::new();
        let (module, main) = match self {
            Self::Haskell => (format!("{}{}.hs", name[..1].to_uppercase(), &name[1..]), "program.hs".to_owned()),
            Self::Ocaml => (format!("{name}.ml"), "program.ml".to_owned()),
            Self::Scheme => (format!("{name}.ss"), "program.ss".to_owned()),
            Self::Rust => (name.to_owned(), format!("{name}/src/main.rs")),
        };
        self.extract(call, &scratch.path().join(&module));
        scratch.write(&main, user);
        self.build(scratch, &[&module, &main])
    }

    fn build(self, scratch: Scratch, files: &[&str]) -> Built {
        let run = |program: &str, flags: &str, files: &[&str]| {
            let mut command = Command::new(program);
            command.args(flags.split(' ')).args(files).current_dir(scratch.path());
            execute(command.env("CARGO_TARGET_DIR", cargo_target()).env("CARGO_PROFILE_DEV_DEBUG", "false"), b"")
                .exits(0)
        };
        let outcome = match self {
            Self::Haskell => run("ghc", "-v0 -O0 -dynamic -Wall -o run", files),
            Self::Ocaml => {
                run("ocamlfind", &format!("ocamlopt -w {OCAML_WARNINGS} -package zarith -linkpkg -o run"), files)
            }
            Self::Scheme => {
                let last = files[files.len() - 1];
                scratch
                    .write("build.ss", format!("(compile-imported-libraries #t) (compile-program \"{last}\" \"run\")"));
                run("scheme", "--script build.ss", &[])
            }
            Self::Rust => {
                // The packages share one target folder, so that their dependencies are built once. A file is locked,
                // since each test may be a process of its own.
                let alone = File::create(cargo_target().with_extension("lock")).expect("the lock is made");
                alone.lock().expect("the lock is had");
                // To Cargo, packages of one name are one package, and only a newer source is built again.
                let source = File::open(scratch.path().join(files[0]).join("src/main.rs"));
                source.and_then(|source| source.set_modified(SystemTime::now())).expect("the source is there");
                let outcome =
                    run("cargo", "build --quiet --offline --manifest-path", &[&format!("{}/Cargo.toml", files[0])]);
                std::fs::copy(cargo_target().join("debug").join(files[0]), scratch.path().join("run"))
                    .expect("it is built");
                outcome
            }
        };
        assert!(outcome.stderr.is_empty() && !outcome.stdout.contains("Warning"), "{outcome:#?}");
        Built { scratch, target: self }
    }
}

fn cargo_target() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("emitted")
}

impl Built {
    pub fn run(&self, arguments: &[impl AsRef<std::ffi::OsStr>]) -> Outcome {
        let file = self.scratch.path().join("run");
        let mut command = Command::new(if self.target == Target::Scheme { Path::new("scheme") } else { &file });
        if self.target == Target::Scheme {
            command.arg("--program").arg(&file);
        }
        execute(command.args(arguments).current_dir(self.scratch.path()), b"")
    }
}
