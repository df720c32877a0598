//! A game against a theorem's program: the opponent challenges its candidate, and it learns.

mod challenges;

use std::convert::Infallible;

use hae_eval::{Knowledge, Status};
use hae_extract::driver::Ask;
use hae_kernel::{Expression, Head, Sort};
use serde_json::{Value, json};

use self::challenges::Challenges;
use crate::call::Call;
use crate::run::{Candidate, Lesson, Options, Run};
use crate::{Describe, Failure, counted};

/// Of the facts that one challenge teaches.
const MOST_TOLD: usize = 10;

pub struct Game<'h> {
    call: Call<'h>,
    challenges: Challenges,
    max_backtracks: Option<u64>,
    knowledge: Knowledge,
    /// The opening move is the first.
    turns: Vec<Turn>,
}

/// The program's reply to a challenge, or its opening move.
struct Turn {
    challenge: Option<String>,
    learned: Vec<Lesson>,
    candidate: Candidate,
    status: Status,
    /// With continuations, how many there have been in the whole game.
    changes_of_mind: u64,
}

impl<'h> Game<'h> {
    /// Makes the opening move. No turn backtracks more often than `max_backtracks`.
    pub fn new(mut call: Call<'h>, max_backtracks: Option<u64>) -> Result<Self, Failure> {
        // An ask without values leaves every `forall` to the opponent, even a bounded one.
        call.asks.extend(has_forall(&call)?.then(Ask::default));
        let mut game = Game {
            call,
            challenges: Challenges::default(),
            max_backtracks,
            knowledge: Knowledge::default(),
            turns: Vec::new(),
        };
        game.turns = vec![game.reply(None, max_backtracks)?];
        Ok(game)
    }

    /// Whether the answer has a `forall` to challenge.
    pub fn is_open(&self) -> bool {
        !self.call.asks.is_empty()
    }

    /// What the program claims and assumes, and its first candidate.
    pub fn opening(&self) -> String {
        let assumed: String = self.call.unproved().map(|(_, formula)| format!("I assume: {formula}\n")).collect();
        format!("I claim: {}\n{assumed}{}", self.call.show(self.call.challenged()), self.turns[0].text(None))
    }

    /// The reply to `V,V,…`. A challenge that fails is withdrawn, with all that it taught.
    pub fn challenge(&mut self, text: &str) -> Result<String, Failure> {
        let ask = self.call.session.read_ask(text, self.call.challenged())?;
        ask.0.iter().flatten().try_for_each(|term| self.call.expect_values(term))?;
        let turn = if self.call.learned.is_some() || self.call.is_translated() {
            self.run_again(ask, text)
        } else {
            self.walk_again(ask, text)
        }?;
        let reply = turn.text(Some(self.last()));
        self.turns.push(turn);
        Ok(reply)
    }

    /// Where a parameter is learned, the asks are no part of the program. With continuations, no state outlives a run.
    fn run_again(&mut self, ask: Ask, text: &str) -> Result<Turn, Failure> {
        self.call.asks.push(ask);
        // The changes of mind of the earlier turns come again, and are not this challenge's.
        let most = self.max_backtracks.map(|most| most.saturating_add(self.last().changes_of_mind));
        self.reply(Some(text), most).inspect_err(|_| _ = self.call.asks.pop())
    }

    fn walk_again(&mut self, ask: Ask, text: &str) -> Result<Turn, Failure> {
        // A candidate that meets the new challenge has met the others already, so it is tried on that alone first.
        let opening = std::mem::replace(&mut self.call.asks, vec![ask.clone()]);
        let unchanged = self.reply(Some(text), Some(0));
        self.call.asks = opening;

        let (index, budget) =
            (Expression::variable(self.call.arguments.len(), Sort::Nat), &mut self.call.session.budget());
        self.challenges.push(&ask, &index, &mut self.call.parameters.meanings, budget)?;
        let turn = match unchanged {
            Ok(turn) if turn.status == Status::Final => Ok(Turn { status: self.last().status, ..turn }),
            Err(failure) if failure.status == crate::Status::Limit => {
                self.call.series = self.challenges.series(&index);
                let turn = self.reply(Some(text), self.max_backtracks);
                self.call.series = None;
                turn
            }
            other => other,
        };
        turn.inspect_err(|_| self.challenges.pop())
    }

    fn reply(&mut self, challenge: Option<&str>, max_backtracks: Option<u64>) -> Result<Turn, Failure> {
        let (run, known) =
            (Run::new(&self.call, Options { max_backtracks, ..Options::default() })?, self.knowledge.facts().len());
        let outcome = run.learn(&mut self.knowledge).outcome;
        if outcome.is_err() && self.knowledge.facts().len() > known {
            for fact in &std::mem::take(&mut self.knowledge).facts()[..known] {
                self.knowledge.learn(fact.clone());
            }
        }
        let (outcome, learned) = (outcome?, run.lessons(&self.knowledge.facts()[known..])?);
        let (challenge, candidate) = (challenge.map(str::to_owned), run.candidate(&outcome.answer)?);
        let changes_of_mind =
            if self.call.is_translated() { outcome.backtracks.saturating_sub(learned.len() as u64) } else { 0 };
        Ok(Turn { challenge, learned, candidate, status: outcome.status, changes_of_mind })
    }

    fn last(&self) -> &Turn {
        &self.turns[self.turns.len() - 1]
    }

    fn backtracks(&self) -> usize {
        self.knowledge.facts().len() + self.last().changes_of_mind as usize
    }

    /// A sentence for each fact that has been learned.
    pub fn facts(&self) -> impl Iterator<Item = String> {
        self.turns.iter().flat_map(|turn| &turn.learned).map(sentence)
    }

    pub fn turns(&self) -> Value {
        self.turns.iter().map(Turn::json).collect()
    }
}

impl Describe for Game<'_> {
    fn json(&self) -> Value {
        let Turn { status, candidate, .. } = self.last();
        json!({
            "status": status.name(),
            "witnesses": candidate.witnesses_json(),
            "choices": candidate.choices,
            "backtracks": self.backtracks(),
            "turns": self.turns(),
        })
    }

    fn text(&self) -> String {
        let (status, challenges) = (self.last().status.name(), counted(self.turns.len() - 1, "challenge"));
        format!("The answer is {status}, after {challenges} and {}.", counted(self.backtracks(), "backtrack"))
    }
}

impl Turn {
    fn text(&self, previous: Option<&Turn>) -> String {
        let told = self.learned.iter().take(MOST_TOLD);
        let mut text: String = told.map(|fact| format!("I guessed wrong, and learn: {}\n", sentence(fact))).collect();
        if let Some(more @ 1..) = self.learned.len().checked_sub(MOST_TOLD) {
            text += &format!("I learn {more} more, which `:facts` lists.\n");
        }
        if let changes @ 1.. = self.changes_of_mind.saturating_sub(previous.map_or(0, |it| it.changes_of_mind)) {
            text += &format!("I change my mind {}.\n", counted(changes as usize, "time"));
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
        json!({
            "challenge": self.challenge,
            "learned": self.learned.iter().map(Lesson::json).collect::<Value>(),
            "witnesses": self.candidate.witnesses_json(),
            "choices": self.candidate.choices,
        })
    }
}

/// Whether the answer has a `forall` that a challenge could meet.
fn has_forall(call: &Call) -> Result<bool, Failure> {
    let answer = hae_package::unfolded_as_written(call.challenged(), &mut call.session.budget())?;
    let Ok(found) = answer.fold::<bool, Infallible>(
        |part, _| match part.head() {
            Head::And | Head::Or | Head::Implies | Head::Exists(_) | Head::Let(_) => None,
            head => Some(matches!(head, Head::Forall(_))),
        },
        |part, parts, _| Ok(if *part.head() == Head::Implies { parts[1] } else { parts.contains(&true) }),
    );
    Ok(found)
}

fn sentence(Lesson { claim, counterexample }: &Lesson) -> String {
    format!("`{claim}` fails at {counterexample}")
}
