//! A name with an invisible character is shown escaped, and is stored and exported as it is written.

use std::fs;

use hae_tests::hae;

const JOINER: char = '\u{200d}';
/// Each `@` stands for the joiner.
const SOURCE: &str = "param f@(Nat): Nat;
    pred Low@(k) := f@(k) <= f@(k + 1);
    theorem t@ : forall k. exists x@. Low@(k) \\/ f@(x@) < f@(k) := fun k => cases em(forall y. f@(k) <= f@(y)) {
      left(least) => (0, left(least(k + 1))),
      right(y, smaller) => (y, right(by arith)),
    };";

#[test]
fn every_command_escapes_it_and_stored_names_stay() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    let (file, state, certificate) = (path("a.hae"), path("state.json"), path("certificate.hae"));
    fs::write(&file, SOURCE.replace('@', &JOINER.to_string())).unwrap();
    let (theorem, value) = (format!("t{JOINER}"), format!("f{JOINER}=fun x => 9 - x"));
    let run = ["run", &file, &theorem, "1", "--param", &value, "--trace", "--state", &state];
    for arguments in [
        &["check", &file, "--list"][..],
        &["info", &file, &theorem],
        &["extract", &file, &theorem],
        &run,
        &[&run[..], &["--certificate", &certificate]].concat(),
    ] {
        let shown = &hae(arguments).exits(0).stdout.clone();
        assert!(shown.contains("\\u{200d}") && !shown.contains(JOINER), "{arguments:?}: {shown}");
    }
    hae(&["check", &certificate, "--json"]).exits(0);
    assert!(fs::read_to_string(&state).unwrap().contains(&format!("forall y. #1 <= f{JOINER}(y)")));
    assert!(hae(&["extract", &file, &theorem, "--to", "rust"]).exits(0).stdout.contains("pub fn tu200d("));
    assert!(hae(&["export", &file, &theorem, "--to", "latex"]).exits(0).stdout.contains("[U{+}200D]"));
}
