//! The order in which things are done, and what is given up.
//!
//! Messages take effect in the order of their arrival, so each request sees the text that it was asked about. A text that
//! has already been replaced gets no diagnostics.

use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};
use std::{io, thread};

use serde_json::Value;

use super::document::Document;
use super::mirror::{CHANGED, CHANGED_ON_DISK, CLOSED, Mirror, OPENED, SAVED};
use super::outbox::Outbox;
use super::protocol::{self, *};
use super::run::Run;
use super::wire::{self, Message};
use super::worker::Worker;
use crate::shell::{Context, Failure, Limits, memory, output};

/// A cancelled check stops before its next declaration or tactic. If that takes longer than this, it is left behind.
const GRACE: Duration = Duration::from_millis(50);
/// How many checks may be left behind at one time, each running up to the limit on its steps.
const MOST_ABANDONED: usize = 2;
/// How long a job may go on once the editor is leaving.
const FAREWELL: Duration = Duration::from_secs(1);
/// `--max-memory` is for the checks. This process only holds the texts, and may always use this much for them.
const MEMORY_FOR_TEXTS: u64 = 4 << 30;

enum Event {
    Editor(Message),
    Worker(Message),
    /// The worker has ended, with these last words.
    Lost(String),
}

#[derive(PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Job {
    /// The id of the editor's request. A job that has none is for diagnostics.
    id: Option<Value>,
    uri: String,
    method: String,
    params: Value,
}

struct Running {
    job: Job,
    is_cancelled: bool,
    /// When to stop waiting for it.
    deadline: Option<Instant>,
}

struct Server {
    program: PathBuf,
    limits: Limits,
    phase: Phase,
    /// Whether a `shutdown` or an `exit` has arrived, even if its turn has not come.
    is_leaving: bool,
    mirror: Mirror,
    backlog: VecDeque<Message>,
    /// The documents whose diagnostics may be out of date, the one edited last first.
    stale: VecDeque<String>,
    /// The documents whose check ended the worker, and why. They wait for a change that could help.
    fatal: HashMap<String, Fault>,
    outbox: Outbox,
    events: Sender<Event>,
    worker: Option<Worker>,
    /// The number of the latest request to the worker.
    ticket: u64,
    running: Option<Running>,
    /// How many jobs that were left behind are still going on.
    abandoned: usize,
    run: Option<Run>,
}

/// Serves one editor on the standard streams.
pub fn serve(context: &Context) -> Result<(), Failure> {
    memory::set_limit(context.limits.max_memory.0.max(MEMORY_FOR_TEXTS));
    let (events, arrivals) = mpsc::channel();
    let mut server = Server {
        program: std::env::current_exe().unwrap_or_else(|_| "hae".into()),
        limits: context.limits.clone(),
        phase: Phase::Starting,
        is_leaving: false,
        mirror: Mirror::default(),
        backlog: VecDeque::new(),
        stale: VecDeque::new(),
        fatal: HashMap::new(),
        outbox: Outbox::default(),
        events: events.clone(),
        worker: None,
        ticket: 0,
        running: None,
        abandoned: 0,
        run: None,
    };
    thread::spawn(move || listen(&events));
    while server.advance() {
        server.wait(&arrivals);
    }
    let failure = || Failure::input("protocol", "the editor left without a `shutdown` request");
    if server.phase == Phase::ShutDown { Ok(()) } else { Err(failure()) }
}

/// The end of the input counts as an `exit`.
fn listen(events: &Sender<Event>) {
    for message in wire::messages(io::stdin().lock()) {
        match message {
            Ok(message) => _ = events.send(Event::Editor(message)),
            Err((id, fault)) => respond(id, Err(fault)),
        }
    }
    _ = events.send(Event::Editor(Message::notification("exit", ())));
}

impl Server {
    /// Does what can be done until a job has to be waited for. False once it is time to exit.
    fn advance(&mut self) -> bool {
        while self.running.is_none() {
            if let Some(uri) = self.stale.pop_front_if(|_| !self.backlog.iter().any(is_edit)) {
                let params = written(InDocument { text_document: Identifier { uri: uri.clone(), version: None } });
                self.start(Job { id: None, uri, method: DIAGNOSE.into(), params });
                continue;
            }
            match self.backlog.pop_front() {
                Some(Message::Notification { method, .. }) if method == "exit" => return false,
                Some(Message::Notification { method, params }) if self.phase == Phase::Serving => {
                    let ignore = |fault: Fault| output::tell(&format!("ignored {method}: {}", fault.message));
                    self.heed(&method, params).unwrap_or_else(ignore);
                }
                Some(Message::Request { id, method, params }) => self.answer(id, method, params),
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
                Event::Worker(Message::Response { id, answer }) => self.finish(&id, answer),
                Event::Editor(message) | Event::Worker(message) => self.receive(message),
                Event::Lost(last_words) => self.recover(&last_words),
            }
        }
    }

    /// Queues a message, and at once stops any work that it makes useless.
    fn receive(&mut self, message: Message) {
        match &message {
            Message::Notification { method, params } if method == CANCEL => {
                return read(params).map_or((), |Cancel { id }| self.withdraw(id));
            }
            Message::Notification { method, .. } | Message::Request { method, .. }
                if method == "exit" || method == "shutdown" =>
            {
                self.is_leaving = true;
                self.running.iter_mut().for_each(|it| _ = it.deadline.get_or_insert(Instant::now() + FAREWELL));
            }
            _ if is_edit(&message) => self.cancel(None),
            _ => {}
        }
        self.backlog.push_back(message);
    }

    fn withdraw(&mut self, wanted: Value) {
        self.cancel(Some(&wanted));
        self.run.take_if(|run| run.id == wanted);
        if let Some(index) =
            self.backlog.iter().position(|it| matches!(it, Message::Request { id, .. } if *id == wanted))
        {
            self.backlog.remove(index);
            respond(wanted, Err(error(Code::Cancelled, "cancelled")));
        }
    }

    /// Cancels the running job, if it has this id.
    fn cancel(&mut self, id: Option<&Value>) {
        if let Some(running) = self.running.as_mut().filter(|running| running.job.id.as_ref() == id) {
            running.is_cancelled = true;
            running.deadline.get_or_insert(Instant::now() + GRACE);
            self.tell_worker(Message::notification(CANCEL, ()));
        }
    }

    fn heed(&mut self, method: &str, params: Value) -> Answer<()> {
        let edited = self.mirror.heed(method, &params)?;
        match (method, &edited) {
            ("initialized", _)
                if self.mirror.client.supports("/workspace/didChangeWatchedFiles/dynamicRegistration") =>
            {
                let register_options = WatchOptions { watchers: [Watcher { glob_pattern: "**/*.hae" }] };
                let registrations = [Registration { id: "sources", method: CHANGED_ON_DISK, register_options }];
                self.outbox.ask("client/registerCapability", Registrations { registrations });
            }
            (OPENED, Some(document)) => self.outbox.forget(&document.uri),
            (CLOSED, Some(document)) => {
                self.outbox.publish(document.uri.clone(), Ok(Value::Array(Vec::new())), &self.mirror);
                self.outbox.forget(&document.uri);
            }
            _ => {}
        }
        self.tell_worker(Message::Notification { method: method.to_owned(), params });
        if edited.is_some() || method == SAVED || method == CHANGED_ON_DISK {
            self.outdate(edited.as_deref());
        }
        Ok(())
    }

    /// Any document may import the one that was edited, or a file on disk. The checker soon finds out which do not.
    fn outdate(&mut self, edited: Option<&Document>) {
        let name = edited.and_then(|it| Path::new(&it.source.name).file_name()?.to_str());
        let is_edited = |uri: &str| edited.is_some_and(|edited| edited.uri == uri);
        // Without a check, the text is all there is to go by. Every import of a file has a quotation mark.
        let may_import = |it: &Document| it.text().contains(name.unwrap_or("\""));
        self.fatal.retain(|uri, _| !is_edited(uri) && self.mirror.open(uri).is_ok_and(|it| !may_import(&it)));
        self.stale = self.mirror.documents.keys().cloned().collect();
        self.stale.make_contiguous().sort_by_key(|uri| !is_edited(uri));
    }

    fn answer(&mut self, id: Value, method: String, params: Value) {
        let answer = match (&self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => self.mirror.heed(&method, &params).map(|_| {
                self.phase = Phase::Serving;
                protocol::initialized(self.mirror.client.tolerates("/textDocument/rename", "prepareSupport"))
            }),
            (Phase::Starting, _) => Err(error(Code::NotInitialized, "`initialize` must come first")),
            (Phase::ShutDown, _) => Err(error(Code::InvalidRequest, "the server has shut down")),
            (_, "initialize") => Err(error(Code::InvalidRequest, "the server has been initialized")),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, "workspace/executeCommand") => match self.execute(&id, &params) {
                Ok(None) => return,
                answer => answer.map(Option::unwrap_or_default),
            },
            _ if read::<Method>(&method.as_str().into()).is_err() => {
                Err(error(Code::MethodNotFound, format!("unknown method `{method}`")))
            }
            _ => match read(&params) {
                Ok(InDocument { text_document: it }) => {
                    return self.start(Job { id: Some(id), uri: it.uri, method, params });
                }
                Err(fault) => Err(fault),
            },
        };
        respond(id, answer);
    }

    /// Gives the result, unless that is to follow.
    fn execute(&mut self, id: &Value, params: &Value) -> Answer<Option<Value>> {
        let Execute { command, arguments: (argument,) } = read(params)?;
        match command.as_str() {
            RUN => self.run = Some(Run::start(id.clone(), read(&argument)?, &self.mirror, self.command())?),
            EDIT => self.outbox.ask("workspace/applyEdit", ApplyEdit { edit: argument }),
            _ => return Err(error(Code::InvalidParams, format!("the commands are `{RUN}` and `{EDIT}`"))),
        }
        Ok((command == EDIT).then_some(Value::Null))
    }

    /// Another `hae lsp`, with the same limits.
    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(self.limits.flags()).arg("lsp").env("NO_COLOR", "1");
        command
    }

    fn start(&mut self, job: Job) {
        if let Some(fault) = self.fatal.get(&job.uri).filter(|_| job.method != "textDocument/formatting") {
            return self.deliver(job, Err(fault.clone()));
        }
        if self.worker.is_none() {
            let events = self.events.clone();
            let hear = move |heard: Result<_, _>| _ = events.send(heard.map_or_else(Event::Lost, Event::Worker));
            let worker = match Worker::start(self.command(), hear) {
                Ok(worker) => self.worker.insert(worker),
                Err(fault) => return self.deliver(job, Err(refusal(format!("cannot start the checker: {fault}")))),
            };
            self.mirror.replay().for_each(|message| worker.send(message));
        }
        self.ticket += 1;
        let (method, params) = (job.method.clone(), job.params.clone());
        self.tell_worker(Message::Request { id: self.ticket.into(), method, params });
        let deadline = self.is_leaving.then(|| Instant::now() + FAREWELL);
        self.running = Some(Running { job, is_cancelled: false, deadline });
    }

    fn tell_worker(&mut self, message: Message) {
        if let Some(worker) = &mut self.worker {
            worker.send(message);
        }
    }

    fn finish(&mut self, ticket: &Value, answer: Answer) {
        match self.running.take_if(|_| *ticket == self.ticket) {
            Some(running) if running.is_cancelled => self.give_up(running.job),
            Some(running) => self.deliver(running.job, answer),
            None => self.abandoned -= 1,
        }
    }

    /// Goes on without the worker. The next job starts another.
    fn recover(&mut self, last_words: &str) {
        let was_alone = std::mem::take(&mut self.abandoned) == 0;
        self.worker = None;
        match self.running.take() {
            Some(running) if running.is_cancelled => self.give_up(running.job),
            // The memory may have gone to the check of an older text.
            Some(running) if !was_alone => self.start(running.job),
            Some(Running { job, .. }) => {
                let cause = last_words.strip_prefix("error[memory-limit]: ");
                let fault = refusal(cause.unwrap_or("the check was ended by the system, or by a bug in hae"));
                self.fatal.extend(job.id.is_none().then(|| (job.uri.clone(), fault.clone())));
                self.deliver(job, Err(fault));
            }
            None => {}
        }
        // The watch on the imports went with the worker. Checking the other documents again sets it up anew.
        let others = self.mirror.documents.keys().filter(|uri| !self.stale.contains(uri) && !self.is_leaving);
        self.stale.extend(others.cloned().collect::<Vec<_>>());
    }

    /// Leaves the running job to its thread.
    fn abandon(&mut self) {
        if self.abandoned >= MOST_ABANDONED && !self.is_leaving {
            return self.running.iter_mut().for_each(|running| running.deadline = Some(Instant::now() + GRACE));
        }
        let Some(running) = self.running.take() else { return };
        self.abandoned += 1;
        self.tell_worker(Message::notification(CANCEL, ()));
        self.give_up(running.job);
    }

    fn give_up(&mut self, job: Job) {
        match job.id {
            Some(id) => respond(id, Err(error(Code::Cancelled, "cancelled"))),
            None if self.is_leaving => self.stale.clear(),
            None => self.stale.push_back(job.uri),
        }
    }

    fn deliver(&mut self, job: Job, answer: Answer) {
        match job.id {
            Some(id) => respond(id, answer),
            None => self.outbox.publish(job.uri, answer, &self.mirror),
        }
    }
}

fn is_edit(message: &Message) -> bool {
    matches!(message, Message::Notification { method, .. } if method == CHANGED || method == CLOSED)
}

fn respond(id: Value, answer: Answer) {
    Message::Response { id, answer }.send();
}
