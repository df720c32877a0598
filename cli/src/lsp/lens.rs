//! The lens that runs a theorem. A run is a `hae run` of its own, which can be stopped and cannot harm the server.

use std::io::{self, Seek, Write};
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::Sender;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use hae_elab::Declaration;
use hae_extract::driver::Signature;
use hae_kernel::{Budget, Limits, Theorem};
use lsp_server::{ErrorCode, RequestId};
use serde_json::{Value, json};

use super::document::{Document, path_of};
use super::server::Event;
use super::workspace::{Checked, Workspace, open_as};
use super::{Answer, error, refusal, string};
use crate::shell::words;

pub const COMMAND: &str = "hae.run";

/// Not every editor can cancel a request.
const PATIENCE: Duration = Duration::from_secs(60);
const MOST_OUTPUT: usize = 1 << 16;

/// The arguments may come from a stranger's doc comment, so no flag that writes a file is among these.
const FLAGS: &str = "param default scale decimal-mark given search ask trace merge engine check-assumed stats \
                     max-backtracks max-steps max-number-bits";

pub fn lenses(workspace: &mut Workspace, request: &Value) -> Answer {
    let Checked { document, module } = workspace.subject(request)?;
    if module.is_in_library() {
        return Ok(json!([]));
    }
    let lenses = module.theorems().flat_map(|(declaration, theorem)| {
        let range = document.range(declaration.name_span());
        let commands = commands(&document.uri, declaration, theorem).into_iter();
        commands.map(move |command| json!({ "range": range, "command": command }))
    });
    Ok(lenses.collect())
}

/// One for each `run:` line of the doc comment. If there is none, one that says which arguments to ask the user for.
pub fn commands(uri: &str, declaration: Declaration, theorem: &Theorem) -> Vec<Value> {
    let name = declaration.name();
    let command = |title: String, field: &str, value: &str| {
        let call = json!({ "uri": uri, "theorem": name, field: value });
        json!({ "title": title.trim_end(), "command": COMMAND, "arguments": [call] })
    };
    let documentation = declaration.documentation().unwrap_or_default();
    let examples = documentation.lines().filter_map(|line| line.trim().strip_prefix("run:")).map(str::trim);
    let mut commands: Vec<_> = examples.map(|it| command(format!("Run {name} {it}"), "arguments", it)).collect();
    if commands.is_empty() {
        let signature = Signature::of(theorem.statement(), &mut Budget::new(Limits::default()));
        let variables = signature.iter().flat_map(Signature::arguments).map(|binder| binder.name.to_string());
        let parameters = theorem.parameters().iter().map(|parameter| format!("--param '{}=…'", parameter.name()));
        commands.push(match variables.chain(parameters).collect::<Vec<_>>().join(" ").as_str() {
            "" => command(format!("Run {name}"), "arguments", ""),
            expected => command(format!("Run {name}…"), "expects", expected),
        });
    }
    commands
}

/// A run in progress. Dropping this stops it.
pub struct Run {
    pub id: RequestId,
    stop: Arc<AtomicBool>,
    watcher: Option<JoinHandle<()>>,
}

impl Run {
    pub fn start(id: RequestId, request: &Value, workspace: &Workspace, events: Sender<Event>) -> Answer<Run> {
        if request["command"] != COMMAND {
            return Err(error(ErrorCode::InvalidParams, format!("the only command is `{COMMAND}`")));
        }
        let call = &request["arguments"][0];
        let (document, theorem) = (workspace.open(string(call, "uri")?)?, string(call, "theorem")?);
        let arguments = words::split(call["arguments"].as_str().unwrap_or_default()).map_err(refusal)?;
        let mut flags = arguments.iter().filter_map(|word| word.strip_prefix("--")?.split('=').next());
        if let Some(flag) = flags.find(|flag| !FLAGS.split_whitespace().any(|allowed| allowed == *flag)) {
            return Err(refusal(format!("a run from the editor does not take `--{flag}`")));
        }
        if !hae_syntax::is_name(theorem) {
            return Err(refusal(format!("`{theorem}` is not a name")));
        }
        expect_saved_imports(&document, workspace)?;

        let mut command = Command::new(std::env::current_exe().map_err(|fault| refusal(fault.to_string()))?);
        command.args(workspace.limits.flags()).args(["run", "-", theorem]).args(arguments).env("NO_COLOR", "1");
        let folder = path_of(&document.uri).and(Path::new(&document.source.identity).parent());
        folder.filter(|folder| folder.is_dir()).into_iter().for_each(|folder| _ = command.current_dir(folder));
        let stop = Arc::new(AtomicBool::new(false));
        let (ticket, is_stopped) = (id.clone(), stop.clone());
        let watcher = thread::spawn(move || {
            let outcome = watch(command, document.text(), &is_stopped);
            let (ok, output) = outcome.unwrap_or_else(|fault| (false, format!("cannot start `hae run`: {fault}")));
            let output = output.replace("<stdin>", &document.source.name);
            _ = events.send(Event::Ran(ticket, json!({ "ok": ok, "output": output.trim_end() })));
        });
        Ok(Run { id, stop, watcher: Some(watcher) })
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.stop.store(true, Relaxed);
        self.watcher.take().map(JoinHandle::join);
    }
}

/// The run reads the document from the editor, but its imports from disk.
fn expect_saved_imports(document: &Document, workspace: &Workspace) -> Answer<()> {
    let Some(module) = workspace.checker.last_check(&document.source.identity) else { return Ok(()) };
    for import in module.modules().into_iter().rev().skip(1) {
        let Some(open) = open_as(&workspace.documents, &import.source().identity) else { continue };
        let saved = hae::disk::import(Path::new(&open.source.identity), workspace.limits.max_file_size.0);
        if !saved.is_ok_and(|saved| saved.text.lines().eq(open.text().lines())) {
            return Err(refusal(format!("save {} first: the run imports it", open.source.name)));
        }
    }
    Ok(())
}

/// Whether the command succeeded, and what it printed.
fn watch(mut command: Command, input: &str, stop: &AtomicBool) -> io::Result<(bool, String)> {
    // Unlike pipes, files never fill up.
    let (mut source, mut output) = (tempfile::tempfile()?, tempfile::tempfile()?);
    source.write_all(input.as_bytes()).and_then(|()| source.rewind())?;
    let mut child = command.stdin(source).stdout(output.try_clone()?).stderr(output.try_clone()?).spawn()?;
    let started = Instant::now();
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        if stop.load(Relaxed) || started.elapsed() > PATIENCE {
            child.kill().and_then(|()| child.wait())?;
            let seconds = started.elapsed().as_secs();
            return Ok((false, format!("the run was stopped after {seconds} s; `hae run` has no time limit")));
        }
        thread::sleep(Duration::from_millis(10));
    };
    let mut bytes = Vec::new();
    output.rewind()?;
    io::copy(&mut io::Read::take(output, MOST_OUTPUT as u64), &mut bytes)?;
    let ellipsis = if bytes.len() == MOST_OUTPUT { "…" } else { "" };
    Ok((status.success(), format!("{}{ellipsis}", String::from_utf8_lossy(&bytes))))
}
