//! A line that shows how long work is getting on.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::output;

const PATIENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

/// Runs `work`. If standard error is a terminal and a second passes, `describe` is shown there until it ends.
pub fn show_while(describe: &(dyn Fn() -> String + Sync), work: &mut dyn FnMut()) {
    if !output::is_interactive() {
        return work();
    }
    let start = Instant::now();
    std::thread::scope(|scope| {
        // The channel carries nothing: dropping the sender is what tells the other thread to stop.
        let (_working, ended) = mpsc::channel::<()>();
        _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            let still_working = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if !still_working(PATIENCE) {
                return;
            }
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("the template is fixed");
            let bar = ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear);
            let bar = bar.with_elapsed(start.elapsed());
            while still_working(REFRESH) {
                bar.set_message(describe());
                bar.tick();
            }
        });
        work()
    })
}
