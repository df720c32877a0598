//! The worker process. It does each request on a thread, so that it can go on listening.
//!
//! The server sends a request when the last has been answered, or when it has stopped waiting for that one.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use hae_elab::{Checker, Options};
use serde_json::Value;

use super::mirror::{CHANGED_ON_DISK, CLOSED};
use super::protocol::{CANCEL, Code, error, read};
use super::requests;
use super::wire::{self, Message};
use super::workspace::Workspace;
use crate::shell::Context;

const STACK: usize = 8 << 20;

type Job = Box<dyn FnOnce() + Send>;

struct State {
    workspace: Workspace,
    /// The flag that cancels the latest job, until that ends.
    running: Option<Arc<AtomicBool>>,
}

/// Works for the server on the standard streams, until that goes.
pub fn work(context: &Context) {
    let options = Options { editor: true, keep_derivations: false, ..context.limits.of_session().of_checker() };
    let workspace = Workspace::new(options, &context.limits);
    workspace.watch.clone().on_change(|| Message::notification(CHANGED_ON_DISK, ()).send());
    let (shared, mut jobs) = (Arc::new(Mutex::new(State { workspace, running: None })), queue());
    for message in wire::messages(io::stdin().lock()).flatten() {
        let State { workspace, running } = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
        match message {
            Message::Notification { method, .. } if method == CANCEL => {
                running.iter().for_each(|flag| flag.store(true, Relaxed));
            }
            Message::Notification { method, params } => {
                if let (Ok(Some(document)), CLOSED) = (workspace.mirror.heed(&method, &params), method.as_str()) {
                    workspace.checker.forget(&document.source.identity);
                }
            }
            Message::Request { id, method, params } => {
                let (mut workspace, flag, shared) = (workspace.clone(), Arc::<AtomicBool>::default(), shared.clone());
                workspace.checker.options_mut().cancel = Some(flag.clone());
                if running.replace(flag.clone()).is_some() {
                    jobs = queue();
                }
                _ = jobs.send(Box::new(move || {
                    let work = || requests::answer(&mut workspace, read(&Value::String(method))?, &params);
                    let answer = catch_unwind(AssertUnwindSafe(work));
                    keep(&shared, &flag, workspace.checker);
                    let answer = answer.unwrap_or_else(|_| Err(error(Code::Internal, "hae has a bug")));
                    Message::Response { id, answer }.send();
                }));
            }
            Message::Response { .. } => {}
        }
    }
}

/// Keeps the checks of a job that has ended, unless another has taken its place.
fn keep(shared: &Mutex<State>, flag: &Arc<AtomicBool>, checker: Checker) {
    let mut state = shared.lock().unwrap_or_else(PoisonError::into_inner);
    if state.running.take_if(|running| Arc::ptr_eq(running, flag)).is_some() {
        // The modules that the job made keep its flag, and will be asked more.
        flag.store(false, Relaxed);
        state.workspace.checker = checker;
    }
}

/// A thread that does jobs, and ends when there can be no more.
fn queue() -> Sender<Job> {
    let (jobs, queue) = mpsc::channel::<Job>();
    let work = move || queue.into_iter().for_each(|job| job());
    thread::Builder::new().stack_size(STACK).spawn(work).expect("failed to spawn thread");
    jobs
}
