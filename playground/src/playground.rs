//! Answers requests, and remembers what it has checked.

use std::sync::Arc;

use hae_elab::{Checker, Module, Options, Source, library};
use hae_ide::project::Project;
use hae_session::search::search;
use hae_session::{Describe, Failure, Host, Limits, Problem, Session};
use serde_json::{Value, json};

use crate::folder::Folder;
use crate::offsets::in_bytes;
use crate::request::{Question, Request};
use crate::running::Match;
use crate::{editor, exercise, running};

/// A browser gives WebAssembly a stack of calls that cannot grow.
const MAX_NESTING: u32 = 500;
/// A run may pass its limit by half, and `scripts/compile.ts` gives the module twice as much.
const MAX_MEMORY: u64 = 512 << 20;
/// Of the warnings in a reply, and of the theorems found.
const MOST_LISTED: usize = 100;

pub struct Playground {
    /// A game borrows it from one request to the next, so it is never freed.
    folder: &'static Folder,
    checker: Checker,
    limits: Limits,
    game: Option<Match>,
}

impl Default for Playground {
    fn default() -> Self {
        let limits = Limits { nesting: MAX_NESTING, memory: MAX_MEMORY, ..Limits::default() };
        let checker = Checker::new(Options { editor: true, ..limits.of_checker() });
        Playground { folder: Box::leak(Box::default()), checker, limits, game: None }
    }
}

impl Playground {
    /// The reply has `status`, as a command's exit status, and then `value`, or else `errors`.
    pub fn answer(&mut self, request: &[u8]) -> Value {
        let request = serde_json::from_slice(request).map_err(Failure::bug);
        let mut reply = match request.and_then(|request| self.meet(request)) {
            Ok(value) => json!({ "ok": true, "status": 0, "value": value }),
            Err(failure) => {
                let status = failure.status as u8;
                failure.with_field("status", status.into()).into_json()
            }
        };
        reply["warnings"] = self.folder.warnings.take().iter().take(MOST_LISTED).map(Problem::json).collect();
        reply["remarks"] = self.folder.remarks.take().into();
        reply
    }

    fn meet(&mut self, Request { files, file, wants_constructors, question }: Request) -> Result<Value, Failure> {
        self.folder.wants_constructors.set(wants_constructors);
        if self.folder.files.replace(files) != *self.folder.files.borrow() {
            self.game = None;
        }
        let (folder, limits) = (self.folder, self.limits);
        let mut module = || self.module(&file);
        let mut at = |offset| module().map(|module| (in_bytes(&module.source().text, offset), module));
        Ok(match question {
            Question::Goal { offset } => at(offset).map(|(offset, module)| editor::goal(&module, offset))?,
            Question::Hover { offset } => at(offset).map(|(offset, module)| editor::hover(&module, offset))?,
            Question::Complete { offset } => at(offset).map(|(offset, module)| editor::complete(&module, offset))?,
            Question::Definition { offset } => {
                at(offset).map(|(offset, module)| editor::definition(&module, offset))?
            }
            Question::Fillings { offset } => {
                at(offset).map(|(offset, module)| editor::fillings(self, &module, offset))?
            }
            Question::Check {} => editor::check(&*module()?),
            Question::Format {} => editor::format(&folder.source(&file)?, limits.nesting)?,
            Question::Library {} => editor::library(),
            Question::Search { pattern } => {
                let module = module().ok();
                let mut found = search(&pattern, module.as_deref(), &limits)?;
                let count = found.0.len();
                found.0.truncate(MOST_LISTED);
                json!({ "count": count, "theorems": found.json()["theorems"] })
            }
            Question::Explain { code } => hae_session::explain::explain(&code)?.1.into(),
            Question::Split { line } => hae_ide::words::split(&line).map_err(Failure::usage)?.into(),
            Question::Survey {} => {
                let survey = hae_session::call::survey(folder.read(&file)?)?;
                json!({ "columns": survey.columns, "rows": survey.rows })
            }
            Question::Signature { theorem } => running::signature(&self.session(&file)?, &theorem)?,
            Question::Evaluate { term, call } => running::evaluate(self.session(&file)?, folder, &term, &call)?,
            Question::Run { call } => running::run(self.session(&file)?, folder, &call)?,
            Question::Report { call, command } => running::report(self.session(&file)?, folder, &call, &command)?,
            Question::Normalize { call } => running::normalize(self.session(&file)?, folder, &call)?,
            Question::Extract { call, target } => running::extract(self.session(&file)?, folder, &call, target)?,
            Question::Play { call, challenges } => {
                let session = self.session(&file)?;
                running::play(&mut self.game, session, folder, call, &challenges)?
            }
            Question::Starter { exercise } => {
                exercise::starter(&self.solutions(&exercise.solutions), &exercise)?.into()
            }
            Question::Grade { exercise } => {
                exercise::grade(&*module()?, &self.solutions(&exercise.solutions), &exercise)?
            }
        })
    }

    fn module(&mut self, name: &str) -> Result<Arc<Module>, Failure> {
        let embedded = name.starts_with('<').then(|| library().iter().find(|it| it.source().identity == name));
        match embedded.flatten() {
            Some(module) => Ok(module.clone()),
            None => Ok(self.checker.check(self.folder.source(name)?, self.folder)),
        }
    }

    /// As in an editor, errors on which a theorem does not rest are no obstacle to running it.
    fn session(&mut self, name: &str) -> Result<Session<'static>, Failure> {
        Ok(Session { module: self.module(name)?, limits: self.limits, host: self.folder })
    }

    fn solutions(&mut self, text: &str) -> Arc<Module> {
        self.checker.check(Source::new("solutions.hae", text).with_identity("<solutions>"), self.folder)
    }
}

impl hae_elab::Loader for Playground {
    fn load(&self, importer: &Source, path: &str) -> Result<Source, String> {
        self.folder.load(importer, path)
    }
}

impl Project for Playground {
    fn check(&mut self, source: &Source) -> Result<Arc<Module>, String> {
        Ok(self.checker.check(source.clone(), self.folder))
    }

    fn spare_checker(&self) -> Checker {
        self.checker.clone()
    }

    fn files_around(&self, _: &Module) -> Vec<Source> {
        let files = self.folder.files.borrow();
        files.keys().filter(|name| name.ends_with(".hae")).filter_map(|name| self.folder.source(name).ok()).collect()
    }
}
