//! Running a theorem. A run is a `hae run` of its own, which can be stopped and cannot harm the server.

use std::io::{self, Seek, Write};
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, RequestId};

use super::document::{Document, path_of};
use super::protocol::{Answer, Execute, RUN, Ran, error, refusal};
use super::workspace::Workspace;
use crate::shell::words;

/// Not every editor can cancel a request.
const PATIENCE: Duration = Duration::from_secs(60);
const MOST_OUTPUT: usize = 1 << 16;

/// The arguments may come from a stranger's doc comment, so no flag that writes a file is among these.
const FLAGS: &str = "param default scale decimal-mark given search ask trace merge engine check-assumed stats \
                     max-backtracks max-steps max-number-bits";

type Ending = Box<dyn FnOnce(Ran) + Send>;

/// A run in progress. Dropping this stops it.
pub struct Run {
    pub id: RequestId,
    stop: Arc<AtomicBool>,
    watcher: Option<JoinHandle<()>>,
}

impl Run {
    pub fn start(id: RequestId, request: Execute, workspace: &Workspace, end: Ending) -> Answer<Run> {
        if request.command != RUN {
            return Err(error(ErrorCode::InvalidParams, format!("the only command is `{RUN}`")));
        }
        let (call,) = request.arguments;
        let (document, theorem) = (workspace.open(&call.uri)?, &call.theorem);
        let arguments = words::split(&call.arguments.unwrap_or_default()).map_err(refusal)?;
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
        let is_stopped = stop.clone();
        let watcher = thread::spawn(move || {
            let outcome = watch(command, document.text(), &is_stopped);
            let (ok, output) = outcome.unwrap_or_else(|fault| (false, format!("cannot start `hae run`: {fault}")));
            end(Ran { ok, output: output.trim_end().replace("<stdin>", &document.source.name) });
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
        let Some(open) = workspace.open_as(&import.source().identity) else { continue };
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
