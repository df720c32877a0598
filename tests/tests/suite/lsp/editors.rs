//! Real editors, with the set-ups of `editors/`.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use hae_tests::{Scratch, binary, execute, root};

const PROOF: &str = "import std.nat;\n/* 𝔸 */ theorem next : ∀ n. ∃ m. n < m := fun n => (n + 1, ?);\n";

/// A current editor, where `.ci/run` installs it.
fn current(program: &str) -> PathBuf {
    let path = root().join("target/editors/bin").join(program);
    assert!(path.exists(), "there is no {}; `.ci/run` installs it", path.display());
    path
}

/// A folder with the proof in it.
fn project() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("work/a.hae", PROOF);
    scratch
}

/// A call of a program in the folder, with `hae` on its path and a home of its own.
fn at_home(program: impl AsRef<OsStr>, scratch: &Scratch) -> Command {
    let (mut command, path) = (Command::new(program), std::env::var_os("PATH").unwrap());
    let path = [binary().parent().unwrap().to_owned()].into_iter().chain(std::env::split_paths(&path));
    command.current_dir(scratch.path().join("work")).env("PATH", std::env::join_paths(path).unwrap());
    for variable in ["HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"] {
        command.env(variable, scratch.path().join("home"));
    }
    command.env("LC_ALL", "C.UTF-8");
    command
}

fn expect_finished(scratch: &Scratch) {
    let text = scratch.read("work/a.hae");
    assert!(text.contains("fun k => (k + 1, by arith);"), "{text}");
    scratch.hae(&["check", "work/a.hae"]).exits(0);
}

fn neovim_session(program: impl AsRef<OsStr>) {
    let scratch = project();
    let mut neovim = at_home(program, &scratch);
    neovim.args(["--headless", "--clean", "-n", "--cmd", "let &runtimepath .= ',' . $SET_UP | let g:hae_path = $HAE"]);
    neovim.args(["a.hae", "-c", "lua dofile(vim.env.SCRIPT)"]);
    neovim.env("SET_UP", root().join("editors/neovim")).env("HAE", binary());
    neovim.env("SCRIPT", root().join("tests/fixtures/neovim.lua"));
    let remarks = execute(&mut neovim, b"").exits(0).stderr;
    assert!(!remarks.contains("deprecated"), "{remarks}");
    expect_finished(&scratch);
}

#[test]
#[ignore = "needs nvim"]
fn neovim_writes_and_runs_a_proof() {
    neovim_session("nvim");
}

#[test]
#[ignore = "needs Neovim 0.12"]
fn current_neovim_writes_and_runs_a_proof() {
    neovim_session(current("nvim"));
}

#[test]
#[ignore = "needs Emacs 30"]
fn emacs_writes_and_runs_a_proof() {
    let scratch = project();
    let mut emacs = at_home(current("emacs"), &scratch);
    emacs.args(["--batch", "--quick", "--load"]).arg(root().join("editors/emacs/hae-mode.el"));
    execute(emacs.arg("--load").arg(root().join("tests/fixtures/emacs.el")), b"").exits(0);
    expect_finished(&scratch);
}

/// A terminal that shows one program.
struct Terminal<'a>(&'a Scratch);

impl Terminal<'_> {
    fn tmux(&self, arguments: &[&str]) -> Command {
        let mut tmux = at_home("tmux", self.0);
        tmux.args(["-u", "-f", "/dev/null", "-S"]).arg(self.0.path().join("socket")).args(arguments);
        tmux
    }

    /// Types the text, and presses a key by its name for each word in `keys`.
    fn enter(&self, text: &str, keys: &str) -> &Self {
        // A last `;` would end the command of tmux.
        let text = text.strip_suffix(';').map_or(text.to_owned(), |start| format!("{start}\\;"));
        execute(&mut self.tmux(&["send-keys", "-l", "--", &text]), b"").exits(0);
        execute(self.tmux(&["send-keys", ""]).args(keys.split_whitespace()), b"").exits(0);
        self
    }

    #[track_caller]
    fn wait_until(&self, holds: impl Fn(&str) -> bool) -> &Self {
        let started = Instant::now();
        loop {
            let screen = execute(&mut self.tmux(&["capture-pane", "-p"]), b"").exits(0).stdout;
            if holds(&screen) {
                return self;
            }
            assert!(started.elapsed() < Duration::from_secs(90), "the screen stays at\n{screen}");
            std::thread::sleep(Duration::from_millis(25));
        }
    }

    #[track_caller]
    fn see(&self, text: &str) -> &Self {
        self.wait_until(|screen| screen.contains(text))
    }

    #[track_caller]
    fn see_no(&self, text: &str) -> &Self {
        self.wait_until(|screen| !screen.contains(text))
    }
}

impl Drop for Terminal<'_> {
    fn drop(&mut self) {
        _ = Command::new("tmux").arg("-S").arg(self.0.path().join("socket")).arg("kill-server").output();
    }
}

#[test]
#[ignore = "needs Helix 25 and tmux"]
fn helix_writes_and_runs_a_proof() {
    let scratch = project();
    scratch.write("home/helix/languages.toml", std::fs::read(root().join("editors/helix/languages.toml")).unwrap());
    let helix = Terminal(&scratch);
    execute(helix.tmux(&["new-session", "-d", "-x", "160", "-y", "30"]).arg(current("hx")).arg("a.hae"), b"").exits(0);

    // The mark of the hole's warning.
    helix.see("theorem next").see("●");
    helix.enter("/\\?", "Enter").enter(" k", "").see("⊢ n < n + 1").wait_until(|screen| !screen.contains("```"));
    helix.enter("", "Escape").see_no("⊢ n < n + 1");
    helix.enter(" a", "").see("Prove it with `by arith`").enter("", "Enter").see("(n + 1, by arith)").see_no("●");
    helix.enter("/n \\+", "Enter").enter("hh r", "").see("rename-to:").enter("", "C-u").enter("k", "Enter");
    helix.see("fun k => (k + 1");
    helix.enter("/next", "Enter").enter(" a", "").see("Run next…").enter("", "Enter").see("Sample run: 2 | m = 3");

    helix
        .enter("geopred Small := 0 \\le", "")
        .wait_until(|it| it.matches("\\le").count() == 2 && !it.contains("\\leq"));
    helix.enter("", "Tab Enter").see("0 ≤").enter(" 1;", "").see("1;").enter("", "Escape").see("NOR");
    helix.enter(":write", "Enter").see("written");
    expect_finished(&scratch);
}
