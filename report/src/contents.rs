//! What a page says, as plain data.

use crate::text::Text;

pub struct Report {
    pub theorem: Text,
    pub statement: Text,
    pub command: Text,
    /// The hypotheses that were not proved, each after what was done with it.
    pub hypotheses: Vec<(&'static str, Text)>,
    pub ending: Ending,
    pub backtracks: u64,
    /// Whether the run has facts and guesses to show. One with continuations has changes of mind instead.
    pub has_state: bool,
    /// Those that are shown, in order.
    pub rounds: Vec<Round>,
    pub plots: Vec<Plot>,
}

pub enum Ending {
    Final(Text),
    Provisional(Text),
    /// With the reason.
    Stopped(Text),
}

pub struct Round {
    /// From 1.
    pub number: u64,
    pub candidate: Option<Candidate>,
    /// The theorems of the user's own files that gave witnesses.
    pub lemmas: Sample<Lemma>,
    pub library_lemmas: Sample<Lemma>,
    pub guesses: Sample<Text>,
    /// The state in which the round ran.
    pub facts: Sample<Known>,
    pub diagram: Diagram,
    /// Empty in the last round.
    pub refutations: Sample<Refutation>,
    /// The last theorem that was applied before a refutation, if only to elements, and those.
    pub last_applied: Option<(Text, Vec<Element>)>,
    pub change: Option<Change>,
}

/// An `em` takes its other side.
pub struct Change {
    pub em: Option<Excerpt>,
    /// Its formula, at the present values.
    pub formula: Text,
    pub side: &'static str,
    /// Whether it now takes the formula to be true.
    pub holds: bool,
    /// The part of that side which it now guesses, or has found to be true.
    pub asserted: Text,
    pub is_guess: bool,
    /// Terms of that part, with their values.
    pub values: Vec<(Text, Text)>,
}

/// The start and the end of a list that may be too long to show.
pub struct Sample<T> {
    pub first: Vec<T>,
    pub omitted: usize,
    pub last: Vec<T>,
}

/// A number that stands for something: a point, a real, or an argument of a function.
pub type Element = i128;

pub struct Candidate {
    /// The theorem that gave it, unless it is the answer itself.
    pub lemma: Option<Text>,
    pub text: Text,
    /// The leading witnesses that are numbers, with their names.
    pub elements: Vec<(Text, Element)>,
}

pub struct Lemma {
    pub name: Text,
    pub calls: Sample<LemmaCall>,
}

pub struct LemmaCall {
    pub arguments: Text,
    pub witnesses: Text,
}

pub struct Known {
    pub claim: Text,
    pub counterexample: Text,
    /// Whether the round looked it up.
    pub is_used: bool,
}

pub struct Refutation {
    pub claim: Text,
    /// The false instance of the claim.
    pub instance: Text,
    /// Terms of the instance, with their values.
    pub values: Vec<(Text, Text)>,
    /// The claim's variable, and its value there.
    pub counterexample: Text,
    /// That value, if the claim applies a function to it.
    pub element: Option<Element>,
    pub guessed_at: Option<Excerpt>,
    pub tested_at: Test,
}

/// Who took the instance that failed.
pub enum Test {
    Proof(Excerpt),
    Walk,
    Unknown,
}

/// A line of source, split around one step of a proof.
pub struct Excerpt {
    pub theorem: Text,
    /// `FILE:LINE:COLUMN`
    pub place: Text,
    pub before: Text,
    pub step: Text,
    pub after: Text,
}

/// The claims of a round that relate two elements.
#[derive(Default)]
pub struct Diagram {
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub ends: [Element; 2],
    pub standing: Standing,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// Guessed in this round, and found false.
    Refuted,
    /// The state has a counterexample.
    Known,
    Guessed,
}

pub struct Plot {
    pub shape: Shape,
    /// What the horizontal and the vertical axis show.
    pub axes: [Text; 2],
    /// Where each element is, in increasing order of elements. A large domain is sampled.
    pub points: Vec<(Element, [f64; 2])>,
    pub is_sampled: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// The graph of one function.
    Graph,
    /// Points whose coordinates two functions give.
    Plane,
}

impl<T> Sample<T> {
    /// Shows at most `first + last` of the items, and pays only for those.
    pub fn of<I>(items: &[I], first: usize, last: usize, mut show: impl FnMut(&I) -> T) -> Self {
        let (start, rest) = items.split_at(first.min(items.len()));
        let omitted = rest.len().saturating_sub(last);
        Sample {
            first: start.iter().map(&mut show).collect(),
            omitted,
            last: rest[omitted..].iter().map(show).collect(),
        }
    }

    pub fn count(&self) -> usize {
        self.first.len() + self.omitted + self.last.len()
    }

    pub fn shown(&self) -> impl Iterator<Item = &T> {
        self.first.iter().chain(&self.last)
    }
}

impl Standing {
    pub(crate) fn class(self) -> &'static str {
        match self {
            Standing::Refuted => "refuted",
            Standing::Known => "known",
            Standing::Guessed => "guessed",
        }
    }
}
