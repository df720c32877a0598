//! What can be done with a theorem: to run it, to play against it, and to write out its program.

use hae_extract::driver::Signature;
use hae_ide::{lens, words};
use hae_kernel::{Budget, Sort};
use hae_notation::Printer;
use hae_package::Generic;
use hae_session::call::Request;
use hae_session::export::DEFAULT_MAX_COQ_SIZE;
use hae_session::extract::{self, Language};
use hae_session::play::Game;
use hae_session::run::{Knowledge, Options, Run};
use hae_session::{Describe, Failure, Session};
use serde_json::{Value, json};

use crate::call::{Settings, expect_no_errors, proved};
use crate::folder::Folder;
use crate::request::{Call, Target};

/// How many `/// run:` lines of one theorem the form offers.
const MOST_RUNS: usize = 20;

/// Of the blocks and types in an emitted program.
const MAX_DEPTH: usize = 500;

/// What a form for the theorem asks for, and the words of some ways to fill it in.
pub fn signature(session: &Session, name: &str) -> Result<Value, Failure> {
    let (theorem, names) = (proved(session, name)?, session.module.names());
    let printer = Printer::new(&names, &[]);
    let signature = Signature::of(theorem.statement(), &mut Budget::new(session.limits.kernel))?;
    let arguments = signature.arguments().map(|it| json!({ "name": &*it.name, "sort": &*printer.sort(&it.sort) }));
    let sorts = theorem
        .sort_variables()
        .iter()
        .map(|it| json!({ "name": it.to_string(), "sort": "Sort", "takesTable": false }));
    let parameters = theorem.parameters().iter().map(|it| {
        let sorts: Vec<_> =
            it.domain().iter().chain([it.result()]).map(|sort| printer.sort(sort).to_string()).collect();
        json!({ "name": it.name().to_string(), "sort": sorts.join(" -> "), "takesTable": *it.result() != Sort::Prop })
    });
    let lenses = session.module.declaration_of(&theorem).map(|declaration| lens::lenses_of((declaration, &theorem)));
    let runs = lenses.into_iter().flatten().filter_map(|lens| words::split(&lens.arguments.ok()?).ok());
    Ok(json!({
        "statement": printer.brief(theorem.statement()),
        "arguments": arguments.collect::<Value>(),
        "parameters": sorts.chain(parameters).collect::<Value>(),
        "runs": runs.filter(|words| !words.is_empty()).take(MOST_RUNS).collect::<Vec<_>>(),
        "sample": words::split(&lens::sample(&session.module, &theorem)).unwrap_or_default(),
    }))
}

pub fn evaluate(mut session: Session, folder: &Folder, term: &str, call: &Call) -> Result<Value, Failure> {
    let settings = Settings::read(call, folder, &mut session)?;
    // A term that names a faulty definition fails with no message of its own.
    let value = session.evaluate(term, &settings.bindings, Default::default());
    Ok(value.map_err(|failure| expect_no_errors(&session.module).err().into_iter().fold(failure, Failure::and))?.into())
}

pub fn run(mut session: Session, folder: &Folder, call: &Call) -> Result<Value, Failure> {
    let settings = Settings::read(call, folder, &mut session)?;
    let call = session.call(&settings.request(call, &session)?)?;
    let run = Run::new(&call, settings.options)?;
    let record = run.learn(&mut Knowledge::default());
    let course = record.course()?;
    match record.outcome {
        Ok(outcome) => Ok(described(&run.summary(&outcome, course)?)),
        Err(stopped) => Err(stopped.with_fields(course.fields())),
    }
}

/// The page that steps through the rounds. It takes a run of its own, which computes more than the answer needs.
pub fn report(mut session: Session, folder: &Folder, call: &Call, command: &str) -> Result<Value, Failure> {
    let settings = Settings::read(call, folder, &mut session)?;
    let call = session.call(&settings.request(call, &session)?)?;
    let run = Run::new(&call, Options { report: Some(settings.plots), trace: false, ..settings.options })?;
    Ok(run.learn(&mut Knowledge::default()).page(command).into())
}

pub fn normalize(mut session: Session, folder: &Folder, call: &Call) -> Result<Value, Failure> {
    let request = Settings::read(call, folder, &mut session)?.request(call, &session)?;
    let request = Request { asks: Vec::new(), learn: None, monad: None, ..request };
    Ok(described(session.normalize(&request, Default::default(), None, None)?.printable()?))
}

pub fn extract(mut session: Session, folder: &Folder, call: &Call, target: Target) -> Result<Value, Failure> {
    let settings = Settings::read(call, folder, &mut session)?;
    let request = || settings.request(call, &session);
    let language = match target {
        Target::Coq => {
            return Ok(session
                .certify(&proved(&session, &call.theorem)?, settings.monad, DEFAULT_MAX_COQ_SIZE)?
                .into());
        }
        Target::T => return Ok(session.extract_term(&request()?, None, false)?.text.into()),
        Target::Haskell => Language::Haskell,
        Target::OCaml => Language::OCaml,
        Target::Scheme => Language::Scheme,
        Target::Rust => Language::Rust,
    };
    let target = extract::Target { language, name: &call.theorem, max_depth: MAX_DEPTH };
    Ok(session.extract_module(&request()?, None, &target)?.text.into())
}

/// A game in progress.
pub struct Match {
    file: String,
    call: Call,
    game: Game<'static>,
    challenges: Vec<String>,
    /// The opening, and then one for each challenge.
    replies: Vec<String>,
}

/// The page names every challenge so far, so that a game outlives a worker that was stopped.
pub fn play(
    kept: &mut Option<Match>,
    mut session: Session<'static>,
    folder: &Folder,
    call: Call,
    challenges: &[String],
) -> Result<Value, Failure> {
    let file = session.module.source().identity.clone();
    let playing =
        match kept.take().filter(|it| it.file == file && it.call == call && challenges.starts_with(&it.challenges)) {
            Some(playing) => playing,
            None => {
                let settings = Settings::read(&call, folder, &mut session)?;
                let request = Request { asks: Vec::new(), ..settings.request(&call, &session)? };
                let game = Game::new(session.call(&request)?, settings.options.max_backtracks)?;
                Match { file, call, challenges: Vec::new(), replies: vec![game.opening()], game }
            }
        };
    let playing = kept.insert(playing);
    for challenge in &challenges[playing.challenges.len()..] {
        playing.replies.push(playing.game.challenge(challenge)?);
        playing.challenges.push(challenge.clone());
    }
    let Match { game, replies, .. } = playing;
    Ok(
        json!({ "replies": replies, "isOpen": game.is_open(), "facts": game.facts().collect::<Value>(), "standing": game.text() }),
    )
}

fn described(result: &(impl Describe + ?Sized)) -> Value {
    json!({ "text": result.text(), "json": result.json() })
}
