//! What a reader can tell of the sorts in a text, by unification.
//!
//! The true sorts are at hand, so all that matters of a sort is which of its parts the text determines. One that
//! nothing determines is read as `Nat`, so a `Nat` always counts as known.

use hae_kernel::{Sort, deep};
use hae_package::Generic;

/// What is known of one sort.
#[derive(Clone, Copy, PartialEq)]
pub struct Guess(usize);

impl Guess {
    pub const KNOWN: Guess = Guess(usize::MAX);
}

enum Node {
    Open,
    /// A generic sort, and what is known of its arguments.
    Applied(Vec<Guess>),
    Same(Guess),
}

#[derive(Default)]
pub struct Evidence {
    nodes: Vec<Node>,
}

/// One use of a declaration: what is known of the sort for each of its variables.
pub struct Use {
    pub variables: Vec<Sort>,
    pub guesses: Vec<Guess>,
}

impl Evidence {
    /// A sort of which the text has said nothing yet.
    pub fn open(&mut self, sort: &Sort) -> Guess {
        if *sort == Sort::Nat { Guess::KNOWN } else { self.add(Node::Open) }
    }

    pub fn use_of(&mut self, declaration: &impl Generic) -> Use {
        let guesses = declaration.sort_arguments().iter().map(|sort| self.open(sort)).collect();
        Use { variables: declaration.sort_variables().to_vec(), guesses }
    }

    /// What a use knows of a sort in its template's signature.
    pub fn at(&mut self, used: &Use, sort: &Sort) -> Guess {
        let Sort::Data(data) = sort else { return Guess::KNOWN };
        if used.guesses.iter().all(|guess| *guess == Guess::KNOWN) {
            return Guess::KNOWN;
        }
        if let Some(position) = used.variables.iter().position(|variable| variable == sort) {
            return used.guesses[position];
        }
        let arguments: Vec<_> = data.sort_arguments().iter().map(|sort| deep(|| self.at(used, sort))).collect();
        if arguments.iter().all(|guess| *guess == Guess::KNOWN) {
            Guess::KNOWN
        } else {
            self.add(Node::Applied(arguments))
        }
    }

    /// Notes that two places must have one sort.
    pub fn unify(&mut self, first: Guess, second: Guess) {
        let (mut first, mut second) = (self.root(first), self.root(second));
        if first == second {
            return;
        }
        if first == Guess::KNOWN || matches!(self.nodes.get(second.0), Some(Node::Open)) {
            (first, second) = (second, first);
        }
        let Node::Applied(arguments) = std::mem::replace(&mut self.nodes[first.0], Node::Same(second)) else { return };
        let others =
            if let Some(Node::Applied(others)) = self.nodes.get(second.0) { others.clone() } else { Vec::new() };
        for (position, argument) in arguments.into_iter().enumerate() {
            deep(|| self.unify(argument, others.get(position).copied().unwrap_or(Guess::KNOWN)));
        }
    }

    /// Whether the text must state this sort, which from now on counts as known.
    pub fn must_state(&mut self, guess: Guess) -> bool {
        let is_open = self.is_open(guess);
        self.unify(guess, Guess::KNOWN);
        is_open
    }

    fn is_open(&mut self, guess: Guess) -> bool {
        let root = self.root(guess);
        match self.nodes.get(root.0) {
            Some(Node::Applied(arguments)) => arguments.clone().into_iter().any(|part| deep(|| self.is_open(part))),
            node => node.is_some(),
        }
    }

    fn add(&mut self, node: Node) -> Guess {
        self.nodes.push(node);
        Guess(self.nodes.len() - 1)
    }

    fn root(&mut self, mut guess: Guess) -> Guess {
        let mut root = guess;
        while let Some(Node::Same(next)) = self.nodes.get(root.0) {
            root = *next;
        }
        while let Some(Node::Same(next)) = self.nodes.get_mut(guess.0) {
            guess = std::mem::replace(next, root);
        }
        root
    }
}
