//! `hae repl`

mod input;
mod terminal;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use clap::Args;
use hae_elab::Meaning;
use hae_ide::describe;
use hae_ide::signature::Termination;
use hae_session::call::Bindings;
use hae_session::transcript::{Loaded, Transcript};
use hae_session::{Host, Session, Status, counted};
use hae_syntax::tree::Keyword;

use self::input::{Entry, Lines, Pipe, Reader};
use self::terminal::Terminal;
use super::arguments;
use crate::shell::{Context, Failure, complaint, files, interrupt, output, outputs};

/// Declare, evaluate and run, one entry at a time
#[derive(Args)]
#[command(after_help = "Examples:\n  hae repl examples/minimum.hae\n  echo '2 ^ 64' | hae repl")]
pub struct Arguments {
    /// A file to `:load` first
    file: Option<PathBuf>,
}

/// Each command, with its arguments and what it does.
const COMMANDS: &[(&str, &str, &str)] = &[
    (":load", "FILE", "go on from the end of this file"),
    (":reload", "", "load the same file again"),
    (":run", "THEOREM [ARG…]", "run a theorem, with the flags of `hae run`"),
    (":normalize", "THEOREM [ARG…]", "reduce its derivation, with the flags of `hae normalize`"),
    (":extract", "THEOREM", "print its program, with the flags of `hae extract`"),
    (":info", "NAME", "describe a theorem or a recursive function, or show another declaration"),
    (":search", "PATTERN", "find theorems by name, words or shape"),
    (":list", "", "show the declarations entered so far"),
    (":save", "FILE", "write the loaded text and those declarations to a new file"),
    (":help", "", "show this"),
    (":quit", "", "leave, as Ctrl-D does"),
];

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    if context.json {
        return Err(Failure::usage("`hae repl` prints many results, so it does not take `--json`"));
    }
    let context = &context.clone().for_a_person();
    let mut transcript = Transcript::new(&context.limits.of_session(), context);
    if let Some(path) = &arguments.file {
        load(path, &mut transcript, context)?;
    }
    if io::stdin().is_terminal() {
        output::tell(concat!("hae ", env!("CARGO_PKG_VERSION"), ". Enter a declaration, a term, or :help."));
        converse(Terminal::open()?, &mut transcript, context);
        return interrupt::ending().map_or(Ok(()), |ending| Err(Failure::of(ending.status, Vec::new())));
    }
    // A script has nobody to read its errors, so its status tells of the first.
    let status = converse(Pipe::new(&context.limits), &mut transcript, context);
    status.map_or(Ok(()), |status| Err(Failure::of(status, Vec::new())))
}

/// Obeys each entry, and gives the status of the first that failed.
fn converse(lines: impl Lines, transcript: &mut Transcript, context: &Context) -> Option<Status> {
    let (mut reader, mut first) = (Reader::new(lines, context.limits.max_nesting), None);
    while let Some(entry) = reader.next(transcript.module()).filter(|_| !output::is_closed()) {
        // A Ctrl-C that came too late for the last entry is not meant for this one.
        if context.stop_flag().load(std::sync::atomic::Ordering::Relaxed) && !io::stdin().is_terminal() {
            return Some(complaint::show(&context.interruption()).status);
        }
        context.interruption();
        match entry.and_then(|entry| obey(&entry, transcript, context)) {
            Ok(ControlFlow::Break(())) => break,
            Ok(ControlFlow::Continue(())) => {}
            Err(failure) => {
                first.get_or_insert(complaint::show(&failure).status);
            }
        }
        // A run with something to save has put the signal off.
        if let Some(ending) = interrupt::ending() {
            return Some(ending.status);
        }
    }
    first
}

fn obey(entry: &Entry, transcript: &mut Transcript, context: &Context) -> Result<ControlFlow<()>, Failure> {
    let file = transcript.module().source().name.clone();
    match entry {
        Entry::Declarations(text) => transcript.declare(text, output::print_line)?,
        Entry::Term(name)
            if transcript.module().find(name.trim()).is_some_and(|it| it.keyword() == Keyword::Theorem) =>
        {
            delegate(&["info", "--", &file, name.trim()], transcript, context)?;
        }
        Entry::Term(text) => {
            let limits = context.limits.of_session().for_running();
            let session = Session { module: transcript.module().clone(), limits, host: context };
            output::print_line(&session.evaluate(text, &Bindings::default(), Default::default())?)?;
        }
        Entry::Command(name, rest) => match (command(name)?, rest.as_str()) {
            (":quit", _) => return Ok(ControlFlow::Break(())),
            (":help", _) => output::print(&help())?,
            (":list", _) => output::print(&transcript.entered())?,
            (":reload", _) => {
                let file = transcript.file().map(|file| PathBuf::from(&file.name));
                let file = file.ok_or_else(|| Failure::usage("no file is loaded").help("`:load FILE` loads one"))?;
                load(&file, transcript, context)?;
            }
            (name, "") => return Err(Failure::usage(format!("`{name}` needs an argument")).help("`:help` says which")),
            (":load", path) => load(Path::new(unquoted(path)), transcript, context)?,
            (":save", path) => save(Path::new(unquoted(path)), &transcript.module().source().text)?,
            (":search", pattern) => {
                delegate(&["search", "--file", &file, "--", unquoted(pattern)], transcript, context)?
            }
            (":info", name) if let Some(text) = definition(name, transcript) => output::print_line(&text)?,
            (name, rest) => {
                let rest = hae_ide::words::split(rest).map_err(Failure::usage)?;
                let call: Vec<_> = [&name[1..], &file].into_iter().chain(rest.iter().map(String::as_str)).collect();
                delegate(&call, transcript, context)?;
            }
        },
    }
    Ok(ControlFlow::Continue(()))
}

fn load(path: &Path, transcript: &mut Transcript, context: &Context) -> Result<(), Failure> {
    if files::is_standard_stream(path) {
        return Err(Failure::usage("the REPL reads its entries from standard input, so it cannot load `-`"));
    }
    let Loaded { theorems, dropped } = transcript.load(files::source(path, &context.limits)?)?;
    for (text, reason) in dropped {
        output::tell(&format!("this entry no longer checks ({reason}), and is dropped:\n{text}"));
    }
    output::print_line(&format!("loaded {}: {}", path.display(), counted(theorems, "theorem")))
}

/// The first command that begins so.
fn command(start: &str) -> Result<&'static str, Failure> {
    let found = COMMANDS.iter().map(|&(name, ..)| name).find(|name| name.starts_with(start));
    found.ok_or_else(|| Failure::usage(format!("unknown command `{start}`")).help("`:help` lists the commands"))
}

/// Calls one of the commands of `hae`, for which the transcript stands in for its file.
fn delegate(call: &[&str], transcript: &Transcript, context: &Context) -> Result<(), Failure> {
    let start = ["hae".into()].into_iter().chain(context.limits.flags().into_iter().map(OsString::from));
    let Some(call) = arguments::parse(start.chain(call.iter().map(OsString::from)).collect())? else { return Ok(()) };
    if call.json {
        return Err(Failure::usage("the REPL does not take `--json`"));
    }
    call.command.run(&Context::new(
        false,
        call.deny_warnings || context.deny_warnings,
        call.limits,
        Some(transcript.module().clone()),
    ))
}

/// The text of a declaration of which `hae info` would say little more: one that is no theorem and is not recursive.
fn definition(name: &str, transcript: &Transcript) -> Option<String> {
    let declaration = transcript.module().find(name).filter(|it| it.keyword() != Keyword::Theorem)?;
    if let Some(Meaning::Definition(definition)) = declaration.meaning()
        && Termination::of(definition, &declaration.module().names()).is_some()
    {
        return None;
    }
    Some(describe::comment(declaration.documentation().as_deref()) + &describe::heading(declaration))
}

fn save(path: &Path, text: &str) -> Result<(), Failure> {
    if path.exists() {
        return Err(Failure::call("cannot-write", format!("`{}` exists, and is left as it is", path.display())));
    }
    outputs::write(path, text)
}

fn unquoted(text: &str) -> &str {
    ['\'', '"'].iter().find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text)
}

fn help() -> String {
    let row =
        |(name, arguments, effect): &(&str, &str, &str)| format!("  {:28}{effect}\n", format!("{name} {arguments}"));
    let rows: String = COMMANDS.iter().map(row).collect();
    format!(
        "Enter a declaration or an import, which ends with `;`, or a term or decidable formula to evaluate.\n\
         A name that is declared again takes its new meaning. Tab completes names, and turns \\forall into ∀.\n\
         Ctrl-C drops an unfinished entry, or stops a computation.\n\n{rows}"
    )
}
