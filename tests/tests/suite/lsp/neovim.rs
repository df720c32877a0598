//! A real editor, with the set-up of `editors/neovim`.

use std::process::Command;

use hae_tests::{Scratch, binary, execute, root};

#[test]
#[ignore = "needs nvim"]
fn neovim_writes_and_runs_a_proof() {
    let scratch = Scratch::new();
    scratch.write("a.hae", "import std.nat;\n/* 𝔸 */ theorem next : ∀ n. ∃ m. n < m := fun n => (n + 1, ?);\n");
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "--clean", "-n", "--cmd", "let &runtimepath .= ',' . $SET_UP | let g:hae_path = $HAE"]);
    neovim.args(["a.hae", "-c", "lua dofile(vim.env.SCRIPT)"]).current_dir(scratch.path());
    neovim.env("SET_UP", root().join("editors/neovim")).env("HAE", binary());
    neovim.env("SCRIPT", root().join("tests/fixtures/neovim.lua"));
    for variable in ["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"] {
        neovim.env(variable, scratch.path().join(".home"));
    }
    execute(&mut neovim, b"").exits(0);
    assert!(scratch.read("a.hae").contains("fun k => (k + 1, by arith);"), "{}", scratch.read("a.hae"));
    scratch.hae(&["check", "a.hae"]).exits(0);
}
