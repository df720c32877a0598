//! The rows of a `match` as a user would write them, recovered from the tree of one-level tests that it became.

mod coverage;
mod order;
mod reader;

use hae_kernel::{Binder, Head, Integer, Sort, Term, deep};
use hae_package::{Arm, arms};

/// A `match` on one subject or several. The first row that fits counts.
pub struct Rows {
    pub subjects: Vec<Term>,
    pub rows: Vec<Row>,
}

pub struct Row {
    /// One for each subject.
    pub patterns: Vec<Pattern>,
    /// What the body stands under, outermost first. It mentions only those that a pattern names.
    pub binders: Vec<Binder>,
    pub body: Term,
}

#[derive(Debug, PartialEq)]
pub enum Pattern {
    Any,
    /// The row's binder at this position.
    Variable(usize),
    Numeral(Integer),
    /// `x + k` or `_ + k`, for a positive `k`.
    Plus(Box<Pattern>, Integer),
    /// A constructor of a data sort, by its index.
    Constructor(Sort, usize, Vec<Pattern>),
    Alternatives(Vec<Pattern>),
    /// A pattern for a number, without these values. No row has one: it tells which values come to a leaf.
    Except(Box<Pattern>, Vec<Integer>),
}

impl Rows {
    /// The rows of a `Match`, or of a `Let` that names a subject. `None` if there are none that say the same.
    pub fn of(term: &Term) -> Option<Rows> {
        reader::read(term)
    }

    /// The arms of a `Match` as they stand, with those of one body joined.
    pub fn flat(term: &Term) -> Option<Rows> {
        let (Head::Match, [subject, ..]) = (term.head(), term.parts()) else { return None };
        let (sort, groups) = (subject.sort(), arms(term));
        let row = |(position, Arm { constructors, function }): (usize, &Arm)| {
            let (mut binders, mut body) = (Vec::new(), function);
            while let (Head::Lambda(binder), [inner]) = (body.head(), body.parts()) {
                binders.push(binder.clone());
                body = inner;
            }
            let is_named = |at: usize| binders[at].name != "_" || body.mentions_bound(binders.len() - 1 - at);
            let field = |at| if is_named(at) { Pattern::Variable(at) } else { Pattern::Any };
            let pattern = match constructors[..] {
                [only] => constructed(sort, only, (0..binders.len()).map(field).collect()),
                _ if position > 0 && position + 1 == groups.len() => Pattern::Any,
                _ => one_of(sort, constructors),
            };
            Row { patterns: vec![pattern], binders, body: body.clone() }
        };
        Some(Rows { subjects: vec![subject.clone()], rows: groups.iter().enumerate().map(row).collect() })
    }
}

impl Pattern {
    fn fits_anything(&self) -> bool {
        matches!(self, Pattern::Any | Pattern::Variable(_))
    }

    fn has_variable(&self) -> bool {
        match self {
            Pattern::Any | Pattern::Numeral(_) => false,
            Pattern::Variable(_) => true,
            Pattern::Plus(rest, _) | Pattern::Except(rest, _) => rest.has_variable(),
            Pattern::Constructor(_, _, parts) | Pattern::Alternatives(parts) => {
                deep(|| parts.iter().any(Pattern::has_variable))
            }
        }
    }
}

/// A pattern is as deep as its list is long.
impl Drop for Pattern {
    fn drop(&mut self) {
        if let Pattern::Constructor(_, _, fields) = self {
            deep(|| fields.clear());
        }
    }
}

fn constructed(sort: &Sort, index: usize, mut fields: Vec<Pattern>) -> Pattern {
    if let Sort::Data(_) = sort {
        return Pattern::Constructor(sort.clone(), index, fields);
    }
    let Some(mut predecessor) = fields.pop() else { return Pattern::Numeral(Integer::ZERO) };
    if let Pattern::Numeral(amount) | Pattern::Plus(_, amount) = &mut predecessor {
        *amount += 1u8;
        return predecessor;
    }
    Pattern::Plus(Box::new(predecessor), Integer::ONE)
}

/// `p | q`, for these constructors with any fields.
fn one_of(sort: &Sort, constructors: &[usize]) -> Pattern {
    let bare = |index: &usize| constructed(sort, *index, sort.fields(*index).iter().map(|_| Pattern::Any).collect());
    Pattern::Alternatives(constructors.iter().map(bare).collect())
}
