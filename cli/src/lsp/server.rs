//! The order in which things are done, and what is given up.
//!
//! Messages take effect in the order of their arrival, so each request sees the text that it was asked about. A text that
//! has already been replaced gets no diagnostics.

use std::collections::{HashMap, VecDeque};
use std::io::{self, ErrorKind};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use hae_elab::{Checker, Options};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response, ResponseError};
use serde_json::Value;

use super::document::{Document, path_of};
use super::protocol::*;
use super::requests;
use super::run::Run;
use super::workspace::Workspace;
use crate::shell::{Context, Failure, output};

/// A cancelled check stops before its next declaration or tactic. If that takes longer than this, it is left behind.
const GRACE: Duration = Duration::from_millis(50);
/// How many checks may be left behind at one time, each running up to the limit on its steps.
const MOST_ABANDONED: usize = 2;
/// How long a job may go on once the editor is leaving.
const FAREWELL: Duration = Duration::from_secs(1);

type Job = Box<dyn FnOnce() + Send>;

enum Event {
    Message(Message),
    /// A job, known by its flag, has ended. The checker has the checks that it made.
    Done(Arc<AtomicBool>, Answer, Box<Checker>),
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
    worker: (Sender<Job>, JoinHandle<()>),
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
    let checker = Checker::new(Options {
        editor: true,
        keep_derivations: false,
        jobs,
        ..context.limits.of_session().of_checker()
    });
    let mut server = Server {
        phase: Phase::Starting,
        is_leaving: false,
        workspace: Workspace { documents: [].into(), checker, roots: Vec::new(), limits: context.limits.clone() },
        backlog: VecDeque::new(),
        stale: VecDeque::new(),
        published: HashMap::new(),
        events: events.clone(),
        worker: worker(),
        running: None,
        abandoned: Vec::new(),
        run: None,
        shows_runs: false,
    };
    thread::spawn(move || listen(&events));
    while server.advance() {
        server.wait(&arrivals);
    }
    let failure = || Failure::input("protocol", "the editor left without a `shutdown` request");
    if server.phase == Phase::ShutDown { Ok(()) } else { Err(failure()) }
}

/// A thread that does jobs, so that the server can go on listening. It ends when there can be no more.
fn worker() -> (Sender<Job>, JoinHandle<()>) {
    let (jobs, queue) = mpsc::channel::<Job>();
    let work = move || queue.into_iter().for_each(|job| job());
    (jobs, thread::Builder::new().stack_size(8 << 20).spawn(work).expect("failed to spawn thread"))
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
            if let Some(uri) = self.stale.pop_front_if(|_| !self.backlog.iter().any(is_edit)) {
                let params = written(InDocument { text_document: Identifier { uri: uri.clone(), version: None } });
                self.start(Purpose::Diagnostics(uri), Method::Diagnostics, params);
                continue;
            }
            match self.backlog.pop_front() {
                Some(Message::Notification(notification)) if notification.method == "exit" => return false,
                Some(Message::Notification(Notification { method, params })) if self.phase == Phase::Serving => {
                    let ignore = |fault: ResponseError| output::tell(&format!("ignored {method}: {}", fault.message));
                    self.heed(&method, &params).unwrap_or_else(ignore);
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
                Event::Done(job, answer, checker) => self.finish(&job, answer, *checker),
            }
        }
    }

    /// Queues a message, and at once stops any work that it makes useless.
    fn receive(&mut self, message: Message) {
        match &message {
            Message::Notification(notification) if notification.method == "$/cancelRequest" => {
                return read(&notification.params).map_or((), |Cancel { id }| self.withdraw(id));
            }
            Message::Notification(Notification { method, .. }) | Message::Request(Request { method, .. })
                if method == "exit" || method == "shutdown" =>
            {
                self.is_leaving = true;
                self.running.iter_mut().for_each(|it| _ = it.deadline.get_or_insert(Instant::now() + FAREWELL));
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
            self.give_up(Purpose::Request(id));
        }
    }

    fn cancel(&mut self, is_useless: impl Fn(&Purpose) -> bool) {
        if let Some(running) = self.running.as_mut().filter(|running| is_useless(&running.purpose)) {
            running.cancel.store(true, Relaxed);
            running.deadline.get_or_insert(Instant::now() + GRACE);
        }
    }

    fn heed(&mut self, method: &str, params: &Value) -> Answer<()> {
        let subject = match method {
            "textDocument/didOpen" => {
                let Item { uri, version, text } = read::<Opened>(params)?.text_document;
                self.published.remove(&uri);
                self.workspace.documents.insert(uri.clone(), Arc::new(Document::opened(&uri, version, text)));
                uri
            }
            "textDocument/didChange" => {
                let Changed { text_document: Identifier { uri, version }, content_changes } = read(params)?;
                let old = self.workspace.open(&uri)?;
                let new = content_changes.iter().fold(old, |it, change| Arc::new(it.changed(change, version)));
                self.workspace.documents.insert(uri.clone(), new);
                uri
            }
            "textDocument/didClose" => {
                let uri = read::<InDocument>(params)?.text_document.uri;
                let Some(document) = self.workspace.documents.remove(&uri) else { return Ok(()) };
                self.workspace.checker.forget(&document.source.identity);
                self.publish(uri.clone(), Ok(Value::Array(Vec::new())));
                self.published.remove(&uri);
                uri
            }
            "textDocument/didSave" => read::<InDocument>(params)?.text_document.uri,
            "workspace/didChangeWatchedFiles" => String::new(),
            _ => return Ok(()),
        };
        // Any document may import this one. The checker soon finds out which do not.
        self.stale = self.workspace.documents.keys().cloned().collect();
        self.stale.make_contiguous().sort_by_key(|uri| *uri != subject);
        Ok(())
    }

    fn answer(&mut self, Request { id, method, params }: Request) {
        let answer = match (&self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => read(&params).map(|request: Initialize| {
                let folders = request.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
                self.workspace.roots = folders.chain(request.root_uri).filter_map(|uri| path_of(&uri)).collect();
                self.workspace.roots.dedup();
                self.shows_runs = request.initialization_options.is_some_and(|options| options["showsRuns"] == true);
                self.phase = Phase::Serving;
                initialized()
            }),
            (Phase::Starting, _) => Err(error(ErrorCode::ServerNotInitialized, "`initialize` must come first")),
            (Phase::ShutDown, _) => Err(error(ErrorCode::InvalidRequest, "the server has shut down")),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, "workspace/executeCommand") => {
                let (ticket, shows_runs) = (id.clone(), self.shows_runs);
                let end = move |result: Ran| {
                    if !shows_runs {
                        let level = if result.ok { INFORMATION } else { ERROR };
                        notify("window/showMessage", ShowMessage { r#type: level, message: result.output.clone() });
                    }
                    respond(ticket, Ok(written(result)));
                };
                match read(&params).and_then(|request| Run::start(id.clone(), request, &self.workspace, Box::new(end)))
                {
                    Ok(run) => return self.run = Some(run),
                    Err(fault) => Err(fault),
                }
            }
            _ => match read(&method.as_str().into()) {
                Ok(method) => return self.start(Purpose::Request(id), method, params),
                Err(_) => Err(error(ErrorCode::MethodNotFound, format!("unknown method `{method}`"))),
            },
        };
        respond(id, answer);
    }

    fn start(&mut self, purpose: Purpose, method: Method, params: Value) {
        let (mut workspace, cancel) = (self.workspace.clone(), Arc::new(AtomicBool::new(false)));
        workspace.checker.options_mut().cancel = Some(cancel.clone());
        let (job, events) = (cancel.clone(), self.events.clone());
        _ = self.worker.0.send(Box::new(move || {
            let answer = catch_unwind(AssertUnwindSafe(|| requests::answer(&mut workspace, method, &params)));
            let answer = answer.unwrap_or_else(|_| Err(error(ErrorCode::InternalError, "hae has a bug")));
            _ = events.send(Event::Done(job, answer, Box::new(workspace.checker)));
        }));
        self.running = Some(Running { purpose, cancel, deadline: self.is_leaving.then(|| Instant::now() + FAREWELL) });
    }

    fn finish(&mut self, job: &Arc<AtomicBool>, answer: Answer, checker: Checker) {
        let Some(Running { purpose, .. }) = self.running.take_if(|it| Arc::ptr_eq(&it.cancel, job)) else { return };
        match purpose {
            // The modules that the job made keep its flag, and will be asked more.
            _ if job.swap(false, Relaxed) => self.give_up(purpose),
            Purpose::Request(id) => respond(id, answer),
            Purpose::Diagnostics(uri) => self.publish(uri, answer),
        }
        self.workspace.checker = checker;
    }

    fn publish(&mut self, uri: String, diagnostics: Answer) {
        let diagnostics = diagnostics.unwrap_or_else(|ResponseError { message, .. }| {
            let (range, code, related_information) = Default::default();
            written([Diagnostic { range, severity: ERROR, source: "hae", message, code, related_information }])
        });
        let version = self.workspace.documents.get(&uri).and_then(|document| document.version);
        let news = written(Publication { uri: uri.clone(), diagnostics, version });
        if self.published.get(&uri) != Some(&news) {
            notify("textDocument/publishDiagnostics", &news);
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
        self.abandoned.push(std::mem::replace(&mut self.worker, worker()).1);
        self.give_up(purpose);
    }

    fn give_up(&mut self, purpose: Purpose) {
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

fn notify(method: &str, params: impl serde::Serialize) {
    send(&Notification::new(method.to_owned(), params).into());
}

/// If the editor has gone, the end of the input will say so.
fn send(message: &Message) {
    let mut frame = Vec::new();
    _ = message.write(&mut frame);
    _ = output::print(&String::from_utf8_lossy(&frame));
}
