//! Reads the flags of a call, with the meanings that they have on the command line.

use hae_elab::Module;
use hae_kernel::Theorem;
use hae_session::call::{Bindings, DecimalMark, Request, flags};
use hae_session::run::{EngineKind, Merge, Options};
use hae_session::translate::Monad;
use hae_session::{Failure, Problem, Session};
use hae_syntax::tree::Keyword;

use crate::folder::Folder;
use crate::request::Call;

#[derive(Default)]
pub struct Settings {
    pub bindings: Bindings,
    pub options: Options,
    pub plots: Vec<String>,
    pub monad: Option<Monad>,
    given: Vec<String>,
    search: Option<u64>,
    asks: Vec<String>,
    learn: Option<String>,
    max_steps: Option<u64>,
}

impl Settings {
    /// Also puts the call's limit on the session.
    pub fn read(call: &Call, folder: &Folder, session: &mut Session) -> Result<Self, Failure> {
        let mut settings = Settings::default();
        for (flag, value) in &call.flags {
            settings.set(flag, value.trim(), folder).map_err(|why| Failure::usage(format!("`--{flag}`: {why}")))?;
        }
        session.limits.steps = settings.max_steps;
        session.limits.kernel.steps = session.limits.kernel.steps.max(settings.max_steps.unwrap_or(0));
        Ok(settings)
    }

    fn set(&mut self, flag: &str, value: &str, folder: &Folder) -> Result<(), String> {
        let Settings { bindings, options, .. } = self;
        match flag {
            "param" => {
                let (name, text) = flags::assignment(value)?;
                bindings.values.push((name, flags::binding(&text, |file| folder.has(file))));
            }
            "default" => bindings.defaults.push(flags::assignment(value)?),
            "scale" => bindings.scale = Some(flags::scale(value)?),
            "decimal-mark" => {
                bindings.decimal_mark =
                    Some(one_of(value, [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)])?);
            }
            "keep-summaries" => bindings.keeps_summaries = true,
            "given" => self.given.push(value.to_owned()),
            "search" => self.search = Some(flags::count(value)?),
            "ask" => self.asks.push(value.to_owned()),
            "learn" => self.learn = Some(flags::name(value)?),
            "monad" => self.monad = Some(one_of(value, [("ir", Monad::Interactive), ("cont", Monad::Continuation)])?),
            "plot" => self.plots.push(value.to_owned()),
            "derivations" => options.derivations = true,
            "trace" => options.trace = true,
            "merge" => options.merge = one_of(value, [("first", Merge::First), ("all", Merge::All)])?,
            "engine" => {
                let engines = [("fast", EngineKind::Fast), ("reference", EngineKind::Reference)];
                options.engine = one_of(if value == "bytecode" { "fast" } else { value }, engines)?
            }
            "check-assumed" => options.check_assumed = true,
            "max-backtracks" => options.max_backtracks = Some(flags::count(value)?),
            "max-steps" => self.max_steps = Some(flags::count(value)?),
            _ => return Err("the playground has no such option".to_owned()),
        }
        Ok(())
    }

    pub fn request(&self, call: &Call, session: &Session) -> Result<Request, Failure> {
        session.at_its_sorts(Request {
            arguments: call.arguments.clone(),
            parameters: self.bindings.clone(),
            given: self.given.clone(),
            search: self.search,
            asks: self.asks.clone(),
            learn: self.learn.clone(),
            monad: self.monad,
            ..Request::new(proved(session, &call.theorem)?)
        })
    }
}

fn one_of<T>(value: &str, [first, second]: [(&str, T); 2]) -> Result<T, String> {
    let expected = format!("expected `{}` or `{}`", first.0, second.0);
    [first, second].into_iter().find(|(name, _)| *name == value).map(|(_, it)| it).ok_or(expected)
}

/// The theorem of this name. Unlike a command, the playground gets here with a file that has errors.
pub fn proved(session: &Session, name: &str) -> Result<Theorem, Failure> {
    if session
        .module
        .declarations()
        .any(|it| it.name() == name && it.keyword() == Keyword::Theorem && it.theorem().is_none())
    {
        let failure = Failure::input("unknown-theorem", format!("`{name}` is not proved yet"));
        return Err(failure.help("mend the errors in it, and in what it rests on"));
    }
    session.theorem(name)
}

pub fn expect_no_errors(module: &Module) -> Result<(), Failure> {
    module.diagnostics().first().map_or(Ok(()), |error| Err(Problem::from(error).into()))
}
