//! A thread that checks and answers, so that the server can go on listening.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};

use hae_elab::Checker;
use lsp_server::ErrorCode;
use serde_json::Value;

use super::server::Event;
use super::workspace::Workspace;
use super::{Answer, Feature, error};

const STACK: usize = 8 << 20;

pub struct Job {
    pub ticket: u64,
    pub feature: Feature,
    pub request: Value,
    pub workspace: Workspace,
}

pub struct Done {
    pub ticket: u64,
    pub answer: Answer,
    /// With the checks that the job made.
    pub checker: Checker,
}

pub struct Worker {
    jobs: Sender<Job>,
    thread: JoinHandle<()>,
}

impl Worker {
    pub fn start(events: Sender<Event>) -> Worker {
        let (jobs, queue) = mpsc::channel::<Job>();
        let work = move || {
            for Job { ticket, feature, request, mut workspace } in queue {
                let answer = catch_unwind(AssertUnwindSafe(|| feature(&mut workspace, &request)));
                let answer = answer.unwrap_or_else(|_| Err(error(ErrorCode::InternalError, "hae has a bug")));
                _ = events.send(Event::Done(Box::new(Done { ticket, answer, checker: workspace.checker })));
            }
        };
        Worker { jobs, thread: thread::Builder::new().stack_size(STACK).spawn(work).expect("failed to spawn thread") }
    }

    pub fn give(&self, job: Job) {
        _ = self.jobs.send(job);
    }

    /// The thread ends when its present job does.
    pub fn dismiss(self) -> JoinHandle<()> {
        self.thread
    }
}
