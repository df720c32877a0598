//! `hae play`

use std::convert::Infallible;
use std::io::{self, BufRead, IsTerminal};
use std::sync::atomic::Ordering::Relaxed;

use clap::Args;
use hae_eval::{EngineKind, Job, Knowledge, Status, learn};
use hae_extract::Merge;
use hae_extract::driver::Ask;
use hae_kernel::{Budget, Head, unfold_predicates};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use serde_json::{Value, json};

use super::run::summary::Candidate;
use crate::call::{self, Call, CallArguments, Compiled, Support};
use crate::shell::{self, Context, Failure, files, output, progress};

const RULES: &str = "Challenge me with a value for each `forall`, separated by commas. \
                     `:facts` lists what I have learned, and `:quit` ends the game.";
/// Of the facts that one challenge teaches.
const MOST_TOLD: usize = 10;

/// Play against a theorem's program: challenge its candidate, and watch it learn
#[derive(Args)]
#[command(after_help = "Examples:
  hae play examples/minimum.hae minimum --param 'f=fun x => (x - 5) + (5 - x)'
  seq 9 | hae play examples/minimum.hae minimum --param 'f=fun x => 7 - x'")]
pub struct Arguments {
    #[command(flatten)]
    call: CallArguments,

    /// Give up a challenge rather than backtrack more often than this
    #[arg(long, value_name = "N", value_parser = shell::count)]
    max_backtracks: Option<u64>,
}

struct Game<'a> {
    /// Its asks are the challenges so far. A new candidate must meet them all.
    call: Call,
    context: &'a Context,
    max_backtracks: Option<u64>,
    knowledge: Knowledge,
    /// Each claim that has failed, and its counterexample.
    facts: Vec<(String, String)>,
}

/// The program's reply to a challenge, or its opening move.
struct Turn {
    challenge: Option<String>,
    learned: Vec<(String, String)>,
    candidate: Candidate,
    status: Status,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    if files::is_standard_stream(&arguments.call.file) {
        return Err(Failure::usage("`hae play` reads the challenges from standard input, so it needs a file"));
    }
    let mut call = Call::prepare(&arguments.call, &[], context)?;
    let is_open = has_forall(&call)?;
    // An ask without values leaves every `forall` to the opponent, even a bounded one.
    call.asks.extend(is_open.then(Ask::default));
    let (knowledge, facts) = Default::default();
    let mut game = Game { call, context, max_backtracks: arguments.max_backtracks, knowledge, facts };
    let mut turns = vec![game.reply(None, arguments.max_backtracks)?];
    game.say(&game.opening(&turns[0], is_open))?;

    let (mut opponent, mut refused) = (Opponent::new(), None);
    while is_open
        && !output::is_closed()
        && let Some(line) = opponent.line()?
    {
        match line.trim() {
            "" => {}
            ":quit" | ":q" => break,
            ":help" | "?" => game.say(RULES)?,
            ":facts" if game.facts.is_empty() => game.say("I have learned nothing yet.")?,
            ":facts" => {
                game.say(&game.facts.iter().map(|fact| format!("  {}\n", sentence(fact))).collect::<String>())?
            }
            challenge => match game.challenge(challenge, turns[turns.len() - 1].status) {
                Ok(turn) => {
                    let echo = if opponent.is_present() { String::new() } else { format!("challenge> {challenge}\n") };
                    game.say(&(echo + &turn.text(turns.last())))?;
                    turns.push(turn);
                }
                Err(failure) if opponent.is_present() => failure.show(),
                // Nobody is there to correct it, and the replies that follow would be to another game.
                Err(failure) => {
                    refused = Some(failure.note(format!("in the challenge `{challenge}`")));
                    break;
                }
            },
        }
    }
    let record: Value = turns.iter().map(Turn::json).collect();
    if let Some(failure) = refused {
        return Err(failure.with_field("turns", record));
    }
    let (last, backtracks) = (&turns[turns.len() - 1], game.facts.len());
    let (status, challenges) = (last.status.name(), output::counted(turns.len() - 1, "challenge"));
    context.finish(
        || {
            let (witnesses, choices) = (last.candidate.witnesses_json(), &last.candidate.choices);
            json!({ "status": status, "witnesses": witnesses, "choices": choices, "backtracks": backtracks, "turns": record })
        },
        || format!("The answer is {status}, after {challenges} and {}.", output::counted(backtracks, "backtrack")),
    )
}

impl Game<'_> {
    /// A challenge that fails is withdrawn, with all that it taught.
    fn challenge(&mut self, text: &str, status: Status) -> Result<Turn, Failure> {
        let ask = call::read_ask(&self.call.module, text)?;
        ask.0.iter().flatten().try_for_each(|term| self.call.expect_values(term))?;

        // A candidate that meets the new challenge has met the others already, so it is tried on that alone first.
        let earlier = std::mem::replace(&mut self.call.asks, vec![ask]);
        let unchanged = self.reply(Some(text), Some(0));
        self.call.asks.splice(..0, earlier);
        let turn = match unchanged {
            Ok(turn) if turn.status == Status::Final => Ok(Turn { status, ..turn }),
            Err(failure) if failure.status == shell::Status::Limit => self.reply(Some(text), self.max_backtracks),
            other => other,
        };
        turn.inspect_err(|_| _ = self.call.asks.pop())
    }

    fn reply(&mut self, challenge: Option<&str>, max_backtracks: Option<u64>) -> Result<Turn, Failure> {
        let (call, known) = (&self.call, self.facts.len());
        let Compiled { program, driver } = &call.compile(Merge::First, false)?;
        let control = &call::control(self.context, max_backtracks);
        let job =
            Job { program, term: driver.term, parameters: &call.parameters.meanings, check_assumed: false, control };
        let outcome = progress::show_while(
            || format!("round {}", control.backtracks.load(Relaxed) + 1),
            || learn(EngineKind::Fast, job, &mut self.knowledge, |_| {}),
        );
        if outcome.is_err() && self.knowledge.facts().len() > known {
            for fact in &std::mem::take(&mut self.knowledge).facts()[..known] {
                self.knowledge.learn(fact.clone());
            }
        }
        let outcome = outcome.map_err(|stop| call.failure(stop, program, control))?;
        for fact in &self.knowledge.facts()[known..] {
            self.facts.push((call.show_claim(program, fact), call.show_value(&fact.counterexample, control)?));
        }
        Ok(Turn {
            challenge: challenge.map(str::to_owned),
            learned: self.facts[known..].to_vec(),
            candidate: Candidate::of(&outcome.answer, call, job)?,
            status: outcome.status,
        })
    }

    fn opening(&self, turn: &Turn, is_open: bool) -> String {
        let call = &self.call;
        let unproved =
            call.hypotheses.iter().filter(|it| matches!(it.support, Support::Assumed | Support::Searched(_)));
        let assumed: String = unproved.map(|it| format!("I assume: {}\n", call.show(&it.formula))).collect();
        let rules = if is_open { RULES } else { "The answer has no `forall` to challenge." };
        format!("I claim: {}\n{assumed}{}{rules}", call.show(&call.signature.answer), turn.text(None))
    }

    /// With `--json`, only someone at a terminal needs the talk, and standard output is not the place for it.
    fn say(&self, text: &str) -> Result<(), Failure> {
        if !self.context.json {
            return output::print_line(text);
        }
        if io::stdin().is_terminal() {
            output::tell(text);
        }
        Ok(())
    }
}

impl Turn {
    fn text(&self, previous: Option<&Turn>) -> String {
        let told = self.learned.iter().take(MOST_TOLD);
        let mut text: String = told.map(|fact| format!("I guessed wrong, and learn: {}\n", sentence(fact))).collect();
        if let Some(more @ 1..) = self.learned.len().checked_sub(MOST_TOLD) {
            text += &format!("I learn {more} more, which `:facts` lists.\n");
        }
        let candidate = self.candidate.line();
        let standing = if self.status == Status::Final { "; it rests on no guess" } else { "" };
        text + &match previous {
            None if candidate.is_empty() => String::new(),
            Some(_) if candidate.is_empty() => "The claim holds there.\n".to_owned(),
            None => format!("My candidate is {candidate}{standing}.\n"),
            Some(it) if it.candidate.line() == candidate => format!("My candidate stands: {candidate}{standing}.\n"),
            Some(_) => format!("My candidate is now {candidate}{standing}.\n"),
        }
    }

    fn json(&self) -> Value {
        let learned = self.learned.iter().map(|(claim, at)| json!({ "claim": claim, "counterexample": at }));
        json!({
            "challenge": self.challenge,
            "learned": learned.collect::<Vec<_>>(),
            "witnesses": self.candidate.witnesses_json(),
            "choices": self.candidate.choices,
        })
    }
}

/// Whether the answer has a `forall` that a challenge could meet.
fn has_forall(call: &Call) -> Result<bool, Failure> {
    let answer = unfold_predicates(&call.signature.answer, &mut Budget::new(call.limits)).map_err(call::of_kernel)?;
    let Ok(found) = answer.fold::<bool, Infallible>(
        |part, _| match part.head() {
            Head::And | Head::Or | Head::Implies | Head::Exists(_) | Head::Let(_) => None,
            head => Some(matches!(head, Head::Forall(_))),
        },
        |part, parts, _| Ok(if *part.head() == Head::Implies { parts[1] } else { parts.contains(&true) }),
    );
    Ok(found)
}

fn sentence((claim, counterexample): &(String, String)) -> String {
    format!("`{claim}` fails at {counterexample}")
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
