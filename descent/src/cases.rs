//! The cases that a function's matches on its arguments tell apart.

use std::slice::from_ref;

use hae_kernel::{Binder, Budget, Definition, Expression, Head, Operator, Sort, Term, constructor_form, deep};
use hae_package::Group;
use hae_sequent::{abstracted, replace};

use crate::prover::GLANCE;
use hae_sequent::build::{binders_of, variables};

/// The most cases that an induction may have.
pub const MOST_CASES: usize = 1_024;

/// The term after the `let`s at its head, and the matches there whose subjects are constructors.
pub fn resolved(term: &Term) -> Term {
    let mut term = term.clone();
    loop {
        term = match (term.head(), term.parts()) {
            (Head::Let(_), [value, body])
                if *body.head() == Head::Match || !value.has_recursion() && value.parts().is_empty() =>
            {
                body.instantiate(from_ref(value))
            }
            (Head::Match, [subject, arms @ ..]) if let Some((index, fields)) = constructor(subject) => {
                arms[index].apply(&fields)
            }
            _ => return term,
        };
    }
}

/// The constructor and the fields of a term, where patterns alone decide them.
pub(crate) fn constructor(term: &Term) -> Option<(usize, Vec<Term>)> {
    let term = deep(|| resolved(term));
    match (term.head(), term.parts()) {
        (Head::Construct(_, index), fields) => Some((*index, fields.to_vec())),
        (Head::Numeral(_, Sort::Nat), _) => constructor_form(&term, &mut Budget::new(GLANCE)).ok()?,
        (Head::Operator(Operator::Add), [_, last])
            if last.is_value() && *last != Expression::natural(0) && *last.sort() == Sort::Nat =>
        {
            constructor_form(&term, &mut Budget::new(GLANCE)).ok()?
        }
        _ => None,
    }
}

/// A pattern with `m + 2` for `m + 1 + 1`, and `2` for `0 + 1 + 1`.
pub(crate) fn with_numerals(pattern: &Term) -> Term {
    replace(pattern, |part, _| {
        let (mut base, mut offset) = (part, 0);
        while let (Head::Operator(Operator::Add), [inner, _]) = (base.head(), base.parts()) {
            (base, offset) = (inner, offset + 1);
        }
        let sum = || Expression::binary(Operator::Add, base.clone(), Expression::natural(offset));
        (offset > 0).then(|| if base.is_value() { Expression::natural(offset) } else { sum() })
    })
}

/// The cases, as the function's matches lead to them.
pub(crate) struct Tree {
    pub patterns: Vec<Term>,
    /// All the variables by level. Those that were split are in no pattern.
    pub scope: Vec<Binder>,
    /// The variable to split next, with a tree for each of its constructors.
    pub split: Option<(Term, Vec<Tree>)>,
}

impl Tree {
    /// `body` stands under the binders of the arguments, which are in `scope`. `None` if there are too many cases.
    pub fn of(function: &Definition, body: Term, scope: Vec<Binder>, arguments: Vec<Term>) -> Option<Tree> {
        Splitter { function, body, scope, leaves: 0 }.tree(arguments)
    }

    pub fn leaves(&self) -> usize {
        self.split.as_ref().map_or(1, |(_, trees)| trees.iter().map(|tree| deep(|| tree.leaves())).sum())
    }
}

struct Splitter<'a> {
    function: &'a Definition,
    /// Under the binders of the arguments.
    body: Term,
    scope: Vec<Binder>,
    leaves: usize,
}

impl Splitter<'_> {
    fn tree(&mut self, patterns: Vec<Term>) -> Option<Tree> {
        let (scope, mut trees) = (self.scope.clone(), Vec::new());
        let mut term = self.body.instantiate(&patterns);
        if let (Some((group, _)), Some((member, _))) =
            (Group::of(self.function), patterns.first().and_then(constructor))
        {
            term = group.body(member, &term).clone();
        }
        let Some((variable, matching)) = blocked(&term) else {
            self.leaves += 1;
            return if self.leaves > MOST_CASES { None } else { Some(Tree { patterns, scope, split: None }) };
        };
        if scope.len() > MOST_CASES {
            return None;
        }
        for (index, arm) in matching.parts()[1..].iter().enumerate() {
            let binders = binders_of(arm);
            let built = variable.sort().construct(index, &variables(&binders, scope.len()));
            let patterns = patterns.iter().map(|it| abstracted(it, from_ref(&variable)).instantiate(from_ref(&built)));
            self.scope.extend(binders);
            trees.push(deep(|| self.tree(patterns.collect()))?);
            self.scope.truncate(scope.len());
        }
        Some(Tree { patterns, scope, split: Some((variable, trees)) })
    }
}

/// The variable that a term waits for before anything else, and the `match` on it.
fn blocked(term: &Term) -> Option<(Term, Term)> {
    let mut term = resolved(term);
    loop {
        term = match (term.head(), term.parts()) {
            (Head::Let(_), [value, body]) => resolved(&body.instantiate(from_ref(value))),
            (Head::Match, [subject, ..]) => match resolved(subject) {
                subject if matches!(subject.head(), Head::Variable(..)) => return Some((subject, term)),
                subject => subject,
            },
            _ => return None,
        };
    }
}
