//! Running a theorem. A run is a process of its own, which can be stopped and cannot harm the server.

use std::io::{self, Seek, Write};
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use hae_elab::Module;
use hae_ide::project::Project;
use hae_ide::words;
use serde_json::Value;

use super::mirror::Mirror;
use super::paths::path_of;
use super::protocol::{Answer, Call, ERROR, INFORMATION, Ran, ShowMessage, read, refusal, written};
use super::wire::{self, Message};
use super::workspace::Workspace;
use crate::shell::{Context, Failure, output};

/// What a run is told after the editor's documents.
const CALL: &str = "hae/call";

const OTHER_ARGUMENTS: &str = "\nA line `/// run: …` above the theorem gives it other arguments.";

/// Not every editor can cancel a request.
const PATIENCE: Duration = Duration::from_secs(60);
const MOST_OUTPUT: usize = 1 << 16;

/// The arguments may come from a stranger's doc comment, so no flag that writes a file is among these.
const FLAGS: &str = "param default scale decimal-mark keep-summaries given search ask trace merge engine \
                     check-assumed stats max-backtracks max-steps max-number-bits";

/// A run in progress. Dropping this stops it.
pub struct Run {
    pub id: Value,
    stop: Arc<AtomicBool>,
    watcher: Option<JoinHandle<()>>,
}

impl Run {
    /// Starts a run, which answers the request when it ends. `command` is a call of `hae lsp`.
    pub fn start(id: Value, call: Call, mirror: &Mirror, mut command: Command) -> Answer<Run> {
        let document = mirror.open(&call.uri)?;
        let arguments = words::split(call.arguments.as_deref().unwrap_or_default()).map_err(refusal)?;
        let mut flags = arguments.iter().filter_map(|word| word.strip_prefix("--")?.split('=').next());
        if let Some(flag) = flags.find(|flag| !FLAGS.split_whitespace().any(|allowed| allowed == *flag)) {
            let taken = FLAGS.replace(' ', "`, `--");
            return Err(refusal(format!("a run from the editor does not take `--{flag}`; it takes `--{taken}`")));
        }
        if !hae_syntax::is_name(&call.theorem) {
            return Err(refusal(format!("`{}` is not a name", call.theorem)));
        }
        let folder = path_of(&document.uri).and(Path::new(&document.source.identity).parent());
        folder.filter(|folder| folder.is_dir()).into_iter().for_each(|folder| _ = command.current_dir(folder));
        command.arg("--run");
        let is_sample = call.arguments.is_none() && call.expects.is_some();
        let input: String = mirror.replay().chain([Message::notification(CALL, call)]).map(Message::framed).collect();
        let stop = Arc::new(AtomicBool::new(false));
        let (request, is_stopped, client) = (id.clone(), stop.clone(), mirror.client.clone());
        let watcher = thread::spawn(move || {
            let outcome = watch(command, &input, &is_stopped);
            let (ok, output) = outcome.unwrap_or_else(|fault| (false, format!("cannot start the run: {fault}")));
            let output = output.trim_end().to_owned() + if is_sample { OTHER_ARGUMENTS } else { "" };
            if !client.wants("showsRuns") {
                let message = if client.wants("singleLine") { output.replace('\n', " | ") } else { output.clone() };
                let message = ShowMessage { r#type: if ok { INFORMATION } else { ERROR }, message };
                Message::notification("window/showMessage", message).send();
            }
            Message::Response { id: request, answer: Ok(written(Ran { ok, output })) }.send();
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

/// In the process of a run: reads the documents and the call, and gives the checked file and the words that
/// follow it in a call of `hae run`. Errors on which the theorem does not rest are no obstacle.
pub fn prepare_run(context: &Context) -> Result<(Arc<Module>, Vec<String>), Failure> {
    let mut workspace = Workspace::new(context.limits.of_session().of_checker(), &context.limits);
    let mut call = Call::default();
    for message in wire::messages(io::stdin().lock()).flatten() {
        match message {
            Message::Notification { method, params } if method == CALL => call = read(&params).unwrap_or_default(),
            Message::Notification { method, params } => _ = workspace.mirror.heed(&method, &params),
            _ => {}
        }
    }
    let document = workspace.mirror.open(&call.uri).map_err(|fault| Failure::usage(fault.message))?;
    let module = workspace.check(&document.source).map_err(Failure::usage)?;
    let theorem = module.lookup(&call.theorem).ok().and_then(|it| it.theorem());
    if theorem.is_none() {
        module.diagnostics().into_iter().map(Box::new).map(Failure::from).reduce(Failure::and).map_or(Ok(()), Err)?;
    }
    let sample = theorem.filter(|_| call.arguments.is_none()).map(|it| hae_ide::lens::sample(&module, it));
    if let Some(sample) = sample.as_ref().filter(|sample| !sample.is_empty()) {
        output::tell(&format!("Sample run: {sample}"));
    }
    let arguments = words::split(&call.arguments.or(sample).unwrap_or_default()).map_err(Failure::usage)?;
    Ok((module, [call.theorem].into_iter().chain(arguments).collect()))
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
