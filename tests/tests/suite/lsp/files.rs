//! The server and the disk: files that change, links and folders.

use hae_tests::{Scratch, assert_includes};
use serde_json::{Value, json};

use super::client::Editor;

const IMPORTER: &str = "import \"b.hae\";\ntheorem t : one = 1 := refl;";

#[test]
fn an_editor_that_can_is_asked_to_watch_files() {
    let mut editor =
        Editor::with(&[], json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } }));
    let request = editor.expect(|it| it["method"] == "client/registerCapability");
    let options = json!({ "watchers": [{ "globPattern": "**/*.hae" }] });
    let registration = json!({ "method": "workspace/didChangeWatchedFiles", "registerOptions": options });
    assert_includes(&request["params"]["registrations"], &json!([registration]));
    editor.write(&json!({ "jsonrpc": "2.0", "id": request["id"], "result": null }).to_string());

    editor.folder.write("b.hae", "def one := 1;");
    editor.open("a.hae", IMPORTER);
    assert_eq!(editor.diagnostics("a.hae"), json!([]));
    // The server's own watch sees only the time and the length.
    let path = editor.folder.path().join("b.hae");
    let time = path.metadata().unwrap().modified().unwrap();
    editor.folder.write("new", "def one := 2;");
    std::fs::File::options().write(true).open(path.with_file_name("new")).unwrap().set_modified(time).unwrap();
    std::fs::rename(path.with_file_name("new"), path).unwrap();
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [{ "uri": editor.uri("b.hae"), "type": 2 }] }));
    assert_includes(&editor.diagnostics("a.hae"), &json!([{ "range": { "start": { "line": 1 } } }]));
}

#[test]
fn imports_are_watched_for_an_editor_that_cannot() {
    let (mut editor, missing) = (Editor::on(IMPORTER), json!([{ "code": "import-not-found" }]));
    assert_includes(&editor.diagnostics("a.hae"), &missing);
    let replace = |editor: &Editor, text: &str| {
        let folder = editor.folder.write("new", text).path();
        std::fs::rename(folder.join("new"), folder.join("b.hae")).unwrap();
    };
    replace(&editor, "def one := 1;");
    assert_eq!(editor.diagnostics("a.hae"), json!([]));
    replace(&editor, "def one := 11;");
    assert_includes(&editor.diagnostics("a.hae"), &json!([{ "range": { "start": { "line": 1 } } }]));
    std::fs::remove_file(editor.folder.path().join("b.hae")).unwrap();
    assert_includes(&editor.diagnostics("a.hae"), &missing);
}

/// The names of the files that change if `one`, which is declared at the start of this document, is renamed.
fn renamed_files(editor: &mut Editor, name: &str) -> Vec<String> {
    let position = json!({ "line": 0, "character": 4 });
    let request = json!({ "textDocument": { "uri": editor.uri(name) }, "position": position, "newName": "uno" });
    let Value::Object(changes) = editor.request("textDocument/rename", request)["changes"].take() else { panic!() };
    let mut names: Vec<_> = changes.keys().map(|uri| uri.rsplit('/').next().unwrap().to_owned()).collect();
    names.sort();
    names
}

#[cfg(unix)]
#[test]
fn renaming_finds_importers_through_links() {
    use std::os::unix::fs::symlink;
    let (mut editor, outside) = (Editor::start(&[]), Scratch::new());
    outside.write("closed.hae", IMPORTER).write("deep/far.hae", IMPORTER.replace("b.hae", "../b.hae"));
    symlink(outside.path(), editor.folder.path().join("link")).unwrap();
    symlink(outside.path(), outside.path().join("deep/circle")).unwrap();
    editor.open("link/b.hae", "def one := 1;");
    editor.open("link/open.hae", IMPORTER);
    let all = ["b.hae", "closed.hae", "far.hae", "open.hae"];
    assert_eq!(renamed_files(&mut editor, "link/b.hae"), all);
    outside.write("b.hae", "def one := 1;");
    assert_eq!(renamed_files(&mut editor, "link/b.hae"), all);
}

#[test]
fn renaming_follows_the_open_folders() {
    let (mut editor, other) = (Editor::start(&[]), Scratch::new());
    other.write("user.hae", IMPORTER.replace("b.hae", editor.folder.path().join("b.hae").to_str().unwrap()));
    editor.open("b.hae", "def one := 1;");
    let folder = json!([{ "uri": format!("file://{}", other.path().display()), "name": "other" }]);
    editor.notify("workspace/didChangeWorkspaceFolders", json!({ "event": { "added": folder, "removed": [] } }));
    assert_eq!(renamed_files(&mut editor, "b.hae"), ["b.hae", "user.hae"]);
    editor.notify("workspace/didChangeWorkspaceFolders", json!({ "event": { "added": [], "removed": folder } }));
    assert_eq!(renamed_files(&mut editor, "b.hae"), ["b.hae"]);
}
