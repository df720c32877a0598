//! The process that checks, as the server sees it.
//!
//! A computation cannot be stopped from within the allocator, so passing the limit on memory ends the process. That is
//! why it is not the one that talks to the editor.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::thread;

use super::wire::{self, Message};
use crate::shell::output;

/// Dropping this ends the process.
pub struct Worker(Child);

impl Worker {
    /// `hear` gets each of its messages, and at its end the last thing that it said on standard error.
    pub fn start(mut command: Command, hear: impl Fn(Result<Message, String>) + Send + 'static) -> io::Result<Worker> {
        command.arg("--worker").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn()?;
        let (results, remarks) = child.stdout.take().zip(child.stderr.take()).expect("both are pipes");
        let remarks = BufReader::new(remarks).lines().map_while(Result::ok);
        let last_words = thread::spawn(|| remarks.inspect(|line| output::tell(line)).last());
        thread::spawn(move || {
            wire::messages(BufReader::new(results)).flatten().for_each(|message| hear(Ok(message)));
            hear(Err(last_words.join().ok().flatten().unwrap_or_default()));
        });
        Ok(Worker(child))
    }

    /// If the process has ended, that is about to be heard.
    pub fn send(&mut self, message: Message) {
        _ = self.0.stdin.as_mut().map(|input| input.write_all(message.framed().as_bytes()));
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
