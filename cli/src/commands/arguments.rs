//! Reading the command line.

use std::ffi::OsString;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};
use serde_json::json;

use super::Command;
use crate::shell::{Failure, Limits, output};

const AFTER_HELP: &str = "\
Examples:
  hae check examples/minimum.hae
  hae run examples/minimum.hae no_descent 7 --param 'f=fun x => 100 - x'

Exit status: 0 done, 1 the input is at fault, 2 the call is at fault, 3 a limit was reached.";

/// These take terms, and have no short flag with a value, so `-ten` can only be a term.
const TERM_COMMANDS: [&str; 5] = ["eval", "run", "normalize", "play", "herbrand"];

/// Checks proofs in Heyting Arithmetic with the excluded middle for Σ⁰₁ formulas, and runs them as programs.
#[derive(Parser)]
#[command(name = "hae", bin_name = "hae", version, after_help = AFTER_HELP)]
pub struct Call {
    #[command(subcommand)]
    pub command: Command,

    /// Print exactly one JSON object on standard output, also on failure
    #[arg(long, global = true, display_order = 900)]
    pub json: bool,

    /// Stop with status 1 at any warning
    #[arg(long, global = true, display_order = 901)]
    pub deny_warnings: bool,

    #[command(flatten)]
    pub limits: Limits,
}

/// Whether `--json` is there, even if the rest of the call makes no sense.
pub fn asks_for_json(words: &[OsString]) -> bool {
    words.iter().take_while(|word| *word != "--").any(|word| word == "--json")
}

/// The call, or nothing if it only asked for help or the version, which is then printed.
pub fn parse(words: Vec<OsString>) -> Result<Option<Call>, Failure> {
    let json = asks_for_json(&words);
    let plain = words.iter().position(|word| word == "--").unwrap_or(words.len());
    let command = words.iter().skip(1).filter_map(|word| word.to_str()).find(|word| Command::has_subcommand(word));
    let takes_terms = command.is_some_and(|command| TERM_COMMANDS.contains(&command));
    let shielded = |(index, word)| if index < plain { shield_term(word, takes_terms) } else { word };
    let words = words.into_iter().enumerate().map(shielded);
    let error = match Call::try_parse_from(words) {
        Ok(call) => return Ok(Some(call)),
        Err(error) => error,
    };
    let text = error.render().to_string();
    match error.kind() {
        ErrorKind::DisplayVersion if json => output::print_json(json!({ "version": Call::command().get_version() })),
        ErrorKind::DisplayHelp if json => output::print_json(json!({ "help": text })),
        ErrorKind::DisplayHelp | ErrorKind::DisplayVersion => output::checked(error.print()),
        ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => Err(Failure::usage("a command is missing").note(text)),
        _ => {
            let (message, rest) = text.split_once("\n\n").unwrap_or((&text, ""));
            let message = message.trim_start_matches("error: ").lines().map(str::trim).collect::<Vec<_>>().join(" ");
            Err(Failure::usage(message).note(rest.trim().replace("\n\n", "\n")))
        }
    }?;
    Ok(None)
}

/// Puts a space before `-7`, `-(2^64)` or `-int(3)`, so that it is taken for a value and not for flags.
fn shield_term(word: OsString, takes_terms: bool) -> OsString {
    let Some(rest) = word.to_str().and_then(|word| word.strip_prefix('-')) else { return word };
    let is_term = match rest.chars().next() {
        None | Some('-') => false,
        Some(first) if first.is_ascii_alphabetic() => {
            takes_terms && rest.len() > 1 || rest.contains(['(', ' ', '^', '*', '+'])
        }
        Some(_) => true,
    };
    if is_term { format!(" -{rest}").into() } else { word }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_declared_arguments_are_consistent() {
        Call::command().debug_assert();
    }

    #[test]
    fn a_command_that_takes_terms_has_no_short_flag_of_its_own() {
        for name in TERM_COMMANDS {
            let program = Call::command();
            assert!(program.find_subcommand(name).unwrap().get_arguments().all(|it| it.get_short().is_none()));
        }
    }

    #[test]
    fn every_command_shows_an_example() {
        for command in Call::command().get_subcommands() {
            let after = command.get_after_help().or(command.get_after_long_help()).map(ToString::to_string);
            let name = command.get_name();
            assert!(after.is_some_and(|text| text.contains(&format!("hae {name}"))), "`{name}` has no example");
        }
    }
}
