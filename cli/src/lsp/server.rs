//! The order in which things are done, and what is given up.
//!
//! Messages take effect in the order of their arrival, so each request sees the text that it was asked about. A text that
//! has already been replaced gets no diagnostics.

use std::collections::{HashMap, VecDeque};
use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use hae_elab::{Checker, Options};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::{Value, json};

use super::document::{Document, path_of};
use super::lens::Run;
use super::worker::{Done, Job, Worker};
use super::workspace::Workspace;
use super::{Answer, Feature, capabilities, diagnostics, error, feature, string};
use crate::shell::{Context, Failure, load, output};

/// A cancelled check stops before its next declaration or tactic. If that takes longer than this, it is left behind.
const GRACE: Duration = Duration::from_millis(50);
/// How many checks may be left behind at one time, each running up to the limit on its steps.
const MOST_ABANDONED: usize = 2;
/// How long a job may go on once the editor is leaving.
const FAREWELL: Duration = Duration::from_secs(1);

/// Two of the protocol's `MessageType`s.
const ERROR: u8 = 1;
const INFORMATION: u8 = 3;

pub enum Event {
    Message(Message),
    Done(Box<Done>),
    /// A run has ended, with this result.
    Ran(RequestId, Value),
}

#[derive(PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

#[derive(PartialEq)]
enum Purpose {
    /// The diagnostics of the document with this URI.
    Diagnostics(String),
    Request(RequestId),
}

struct Running {
    purpose: Purpose,
    cancel: Arc<AtomicBool>,
    /// When to stop waiting for it.
    deadline: Option<Instant>,
}

struct Server {
    phase: Phase,
    /// Whether a `shutdown` or an `exit` has arrived, even if its turn has not come.
    is_leaving: bool,
    workspace: Workspace,
    backlog: VecDeque<Message>,
    /// The documents whose diagnostics may be out of date, the one edited last first.
    stale: VecDeque<String>,
    published: HashMap<String, Value>,
    events: Sender<Event>,
    worker: Worker,
    /// The number of the latest job.
    ticket: u64,
    running: Option<Running>,
    abandoned: Vec<JoinHandle<()>>,
    run: Option<Run>,
    /// Whether the editor shows the result of a run by itself, and so needs no message.
    shows_runs: bool,
}

/// Serves one editor on the standard streams.
pub fn serve(context: &Context) -> Result<(), Failure> {
    let (events, arrivals) = mpsc::channel();
    let jobs = thread::available_parallelism().map_or(1, usize::from);
    let checker = Checker::new(Options { editor: true, keep_derivations: false, jobs, ..load::options(context) });
    let mut server = Server {
        phase: Phase::Starting,
        is_leaving: false,
        workspace: Workspace { documents: [].into(), checker, roots: Vec::new(), limits: context.limits.clone() },
        backlog: VecDeque::new(),
        stale: VecDeque::new(),
        published: HashMap::new(),
        events: events.clone(),
        worker: Worker::start(events.clone()),
        ticket: 0,
        running: None,
        abandoned: Vec::new(),
        run: None,
        shows_runs: false,
    };
    thread::spawn(move || listen(&events));
    while server.advance() {
        server.wait(&arrivals);
    }
    match server.phase {
        Phase::ShutDown => Ok(()),
        _ => Err(Failure::input("protocol", "the editor left without a `shutdown` request")),
    }
}

/// The end of the input counts as an `exit`.
fn listen(events: &Sender<Event>) {
    loop {
        match Message::read(&mut io::stdin().lock()) {
            Ok(Some(message)) => _ = events.send(Event::Message(message)),
            Err(fault) if fault.kind() == ErrorKind::InvalidData => output::tell(&format!("ignored: {fault:.200}")),
            Ok(None) | Err(_) => break,
        }
    }
    _ = events.send(Event::Message(Notification::new("exit".into(), ()).into()));
}

impl Server {
    /// Does what can be done until a job has to be waited for. False once it is time to exit.
    fn advance(&mut self) -> bool {
        while self.running.is_none() {
            if !self.backlog.iter().any(is_edit)
                && let Some(uri) = self.stale.pop_front()
            {
                let request = json!({ "textDocument": { "uri": uri } });
                self.start(Purpose::Diagnostics(uri), diagnostics::diagnose, request);
                continue;
            }
            match self.backlog.pop_front() {
                Some(Message::Notification(notification)) if notification.method == "exit" => return false,
                Some(Message::Notification(notification)) if self.phase == Phase::Serving => {
                    if let Err(fault) = self.heed(&notification) {
                        output::tell(&format!("ignored {}: {}", notification.method, fault.message));
                    }
                }
                Some(Message::Request(request)) => self.answer(request),
                Some(_) => {}
                None => break,
            }
        }
        true
    }

    fn wait(&mut self, arrivals: &Receiver<Event>) {
        let first = match self.running.as_ref().and_then(|running| running.deadline) {
            Some(deadline) => arrivals.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok(),
            None => arrivals.recv().ok(),
        };
        let Some(first) = first else { return self.abandon() };
        for event in [first].into_iter().chain(arrivals.try_iter()) {
            match event {
                Event::Message(message) => self.receive(message),
                Event::Done(done) => self.finish(*done),
                Event::Ran(id, result) => {
                    if !self.shows_runs {
                        let kind = if result["ok"] == true { INFORMATION } else { ERROR };
                        notify("window/showMessage", json!({ "type": kind, "message": result["output"] }));
                    }
                    respond(id, Ok(result));
                }
            }
        }
    }

    /// Queues a message, and at once stops any work that it makes useless.
    fn receive(&mut self, message: Message) {
        match &message {
            Message::Notification(notification) if notification.method == "$/cancelRequest" => {
                return serde_json::from_value(notification.params["id"].clone()).map_or((), |id| self.withdraw(id));
            }
            Message::Notification(Notification { method, .. }) | Message::Request(Request { method, .. })
                if method == "exit" || method == "shutdown" =>
            {
                self.is_leaving = true;
                self.running
                    .iter_mut()
                    .for_each(|running| _ = running.deadline.get_or_insert(Instant::now() + FAREWELL));
            }
            _ if is_edit(&message) => self.cancel(|purpose| matches!(purpose, Purpose::Diagnostics(_))),
            _ => {}
        }
        self.backlog.push_back(message);
    }

    fn withdraw(&mut self, id: RequestId) {
        self.cancel(|purpose| *purpose == Purpose::Request(id.clone()));
        self.run.take_if(|run| run.id == id);
        if let Some(index) = self.backlog.iter().position(|it| matches!(it, Message::Request(it) if it.id == id)) {
            self.backlog.remove(index);
            respond(id, Err(error(ErrorCode::RequestCanceled, "cancelled")));
        }
    }

    fn cancel(&mut self, is_useless: impl Fn(&Purpose) -> bool) {
        if let Some(running) = self.running.as_mut().filter(|running| is_useless(&running.purpose)) {
            running.cancel.store(true, Relaxed);
            running.deadline.get_or_insert(Instant::now() + GRACE);
        }
    }

    fn heed(&mut self, Notification { method, params }: &Notification) -> Answer<()> {
        let (about, documents) = (&params["textDocument"], &mut self.workspace.documents);
        let version = about["version"].as_i64();
        match method.as_str() {
            "textDocument/didOpen" => {
                let document = Document::opened(string(about, "uri")?, version, string(about, "text")?.to_owned());
                self.published.remove(&document.uri);
                documents.insert(document.uri.clone(), Arc::new(document));
            }
            "textDocument/didChange" => {
                let mut document = self.workspace.open(string(about, "uri")?)?;
                for change in params["contentChanges"].as_array().into_iter().flatten() {
                    document = Arc::new(document.changed(change, version)?);
                }
                self.workspace.documents.insert(document.uri.clone(), document);
            }
            "textDocument/didClose" => {
                let Some(document) = documents.remove(string(about, "uri")?) else { return Ok(()) };
                self.workspace.checker.forget(&document.source.identity);
                self.published.remove(&document.uri);
                notify("textDocument/publishDiagnostics", json!({ "uri": document.uri, "diagnostics": [] }));
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {}
            _ => return Ok(()),
        }
        // Any document may import this one. The checker soon finds out which do not.
        self.stale = self.workspace.documents.keys().cloned().collect();
        self.stale.make_contiguous().sort_by_key(|uri| about["uri"] != **uri);
        Ok(())
    }

    fn answer(&mut self, Request { id, method, params }: Request) {
        let answer = match (&self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => {
                let folders = params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
                let roots = folders.chain([&params["rootUri"]]).filter_map(|uri| path_of(uri.as_str()?));
                self.workspace.roots = roots.collect();
                self.workspace.roots.dedup();
                self.shows_runs = params["initializationOptions"]["showsRuns"] == true;
                self.phase = Phase::Serving;
                let information = json!({ "name": "hae", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": capabilities(), "serverInfo": information }))
            }
            (Phase::Starting, _) => Err(error(ErrorCode::ServerNotInitialized, "`initialize` must come first")),
            (Phase::ShutDown, _) => Err(error(ErrorCode::InvalidRequest, "the server has shut down")),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, "workspace/executeCommand") => {
                match Run::start(id.clone(), &params, &self.workspace, self.events.clone()) {
                    Ok(run) => return self.run = Some(run),
                    Err(fault) => Err(fault),
                }
            }
            _ => match feature(&method) {
                Some(feature) => return self.start(Purpose::Request(id), feature, params),
                None => Err(error(ErrorCode::MethodNotFound, format!("unknown method `{method}`"))),
            },
        };
        respond(id, answer);
    }

    fn start(&mut self, purpose: Purpose, feature: Feature, request: Value) {
        let (mut workspace, cancel) = (self.workspace.clone(), Arc::new(AtomicBool::new(false)));
        workspace.checker.options_mut().cancel = Some(cancel.clone());
        self.ticket += 1;
        self.worker.give(Job { ticket: self.ticket, feature, request, workspace });
        self.running = Some(Running { purpose, cancel, deadline: self.is_leaving.then(|| Instant::now() + FAREWELL) });
    }

    fn finish(&mut self, Done { ticket, answer, checker }: Done) {
        let Some(Running { purpose, cancel, .. }) = self.running.take_if(|_| ticket == self.ticket) else { return };
        // The modules that the job made keep its flag, and will be asked more.
        let was_cancelled = cancel.swap(false, Relaxed);
        match (purpose, answer) {
            (Purpose::Request(id), _) if was_cancelled => {
                respond(id, Err(error(ErrorCode::RequestCanceled, "cancelled")))
            }
            (Purpose::Request(id), answer) => respond(id, answer),
            (Purpose::Diagnostics(uri), _) if was_cancelled => self.stale.push_back(uri),
            (Purpose::Diagnostics(uri), answer) => self.publish(uri, answer),
        }
        self.workspace.checker = checker;
    }

    fn publish(&mut self, uri: String, diagnostics: Answer) {
        let diagnostics = diagnostics.unwrap_or_else(|fault| diagnostics::of_whole_file(&fault.message));
        let mut news = json!({ "uri": uri, "diagnostics": diagnostics });
        if let Some(version) = self.workspace.documents.get(&uri).and_then(|document| document.version) {
            news["version"] = version.into();
        }
        if self.published.get(&uri) != Some(&news) {
            notify("textDocument/publishDiagnostics", news.clone());
            self.published.insert(uri, news);
        }
    }

    /// Leaves the running job to its thread, and takes another.
    fn abandon(&mut self) {
        self.abandoned.retain(|thread| !thread.is_finished());
        if self.abandoned.len() >= MOST_ABANDONED && !self.is_leaving {
            return self.running.iter_mut().for_each(|running| running.deadline = Some(Instant::now() + GRACE));
        }
        let Some(Running { purpose, cancel, .. }) = self.running.take() else { return };
        cancel.store(true, Relaxed);
        self.abandoned.push(std::mem::replace(&mut self.worker, Worker::start(self.events.clone())).dismiss());
        match purpose {
            Purpose::Request(id) => respond(id, Err(error(ErrorCode::RequestCanceled, "cancelled"))),
            Purpose::Diagnostics(_) if self.is_leaving => self.stale.clear(),
            Purpose::Diagnostics(uri) => self.stale.push_back(uri),
        }
    }
}

fn is_edit(message: &Message) -> bool {
    let edits = ["textDocument/didChange", "textDocument/didClose"];
    matches!(message, Message::Notification(notification) if edits.contains(&notification.method.as_str()))
}

fn respond(id: RequestId, response_result: Answer) {
    send(&Response { id, response_result }.into());
}

fn notify(method: &str, params: Value) {
    send(&Notification { method: method.to_owned(), params }.into());
}

/// If the editor has gone, the end of the input will say so.
fn send(message: &Message) {
    let mut frame = Vec::new();
    _ = message.write(&mut frame);
    _ = output::print(&String::from_utf8_lossy(&frame));
}
