//! `hae play`

use std::io::{self, BufRead, IsTerminal};

use clap::Args;
use hae_session::call::Request;
use hae_session::play::Game;
use hae_session::translate::Monad;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::shell::call::CallArguments;
use crate::shell::{self, Context, Failure, complaint, files, output};

const RULES: &str = "Challenge me with a value for each `forall`, separated by commas. \
                     `:facts` lists what I have learned, and `:quit` ends the game.";

/// Play against a theorem's program: challenge its candidate, and watch it learn
#[derive(Args)]
#[command(after_help = "Examples:
  hae play examples/minimum.hae minimum --param 'f=fun x => (x - 5) + (5 - x)'
  seq 9 | hae play examples/minimum.hae minimum --param 'f=fun x => 7 - x'")]
pub struct Arguments {
    #[command(flatten)]
    call: CallArguments,

    /// Learn the function F from the challenges: the answer `exists x. D[F(x)]` becomes `exists x. forall y. D[y]`
    #[arg(long, value_name = "F", value_parser = shell::call::name)]
    learn: Option<String>,

    /// How the excluded middle is realized [default: `ir` for EM1, and `cont` beyond it]
    #[arg(long, value_parser = shell::one_of(shell::call::MONADS))]
    monad: Option<Monad>,

    /// Give up a challenge rather than backtrack more often than this
    #[arg(long, value_name = "N", value_parser = shell::count)]
    max_backtracks: Option<u64>,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    if files::is_standard_stream(&arguments.call.file) {
        return Err(Failure::usage("`hae play` reads the challenges from standard input, so it needs a file"));
    }
    let session = context.open_to_run(&arguments.call.file)?;
    let call = session.call(&Request {
        learn: arguments.learn,
        monad: arguments.monad,
        ..arguments.call.request(&session)?
    })?;
    let mut game = Game::new(call, arguments.max_backtracks)?;
    let rules = if game.is_open() { RULES } else { "The answer has no `forall` to challenge." };
    say(&(game.opening() + rules), context)?;

    let mut opponent = Opponent::new();
    while game.is_open()
        && !output::is_closed()
        && let Some(line) = opponent.line()?
    {
        let reply = match line.trim() {
            "" => continue,
            ":quit" | ":q" => break,
            ":help" | "?" => RULES.to_owned(),
            ":facts" if game.facts().next().is_none() => "I have learned nothing yet.".to_owned(),
            ":facts" => game.facts().map(|fact| format!("  {fact}\n")).collect(),
            challenge => match game.challenge(challenge) {
                Ok(reply) if opponent.is_present() => reply,
                Ok(reply) => format!("challenge> {challenge}\n{reply}"),
                Err(failure) if opponent.is_present() => {
                    complaint::show(&failure);
                    continue;
                }
                // Nobody is there to correct it, and the replies that follow would be to another game.
                Err(failure) => {
                    return Err(failure
                        .note(format!("in the challenge `{challenge}`"))
                        .with_field("turns", game.turns()));
                }
            },
        };
        say(&reply, context)?;
    }
    context.describe(&game)
}

/// With `--json`, only someone at a terminal needs the talk, and standard output is not the place for it.
fn say(text: &str, context: &Context) -> Result<(), Failure> {
    if !context.json {
        return output::print_line(text);
    }
    if io::stdin().is_terminal() {
        output::tell(text);
    }
    Ok(())
}

/// Where the challenges come from: a person at a terminal, or else the lines of standard input.
struct Opponent(Option<DefaultEditor>);

impl Opponent {
    fn new() -> Self {
        let configuration =
            rustyline::Config::builder().auto_add_history(true).behavior(rustyline::Behavior::PreferTerm);
        Opponent(io::stdin().is_terminal().then(|| DefaultEditor::with_config(configuration.build()).ok()).flatten())
    }

    fn is_present(&self) -> bool {
        self.0.is_some()
    }

    /// `None` at the end of the input.
    fn line(&mut self) -> Result<Option<String>, Failure> {
        let unreadable = |cause: String| Failure::call("cannot-read", format!("cannot read a challenge: {cause}"));
        let Some(editor) = &mut self.0 else {
            let line = io::stdin().lock().lines().next().transpose().map_err(|error| unreadable(error.to_string()))?;
            return Ok(line.map(|line| line.trim_start_matches('\u{feff}').to_owned()));
        };
        match editor.readline("challenge> ") {
            Ok(line) => Ok(Some(line)),
            Err(ReadlineError::Eof | ReadlineError::Interrupted) => Ok(None),
            Err(error) => Err(unreadable(error.to_string())),
        }
    }
}
