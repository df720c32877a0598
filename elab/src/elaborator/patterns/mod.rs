//! A `match` with nested patterns or several subjects, as a tree of the kernel's, which tests one constructor.
//!
//! The arms are the rows of a table. [`shapes`] reads their patterns, and [`split`] parts the rows by one test, as in
//! Maranget's *Compiling Pattern Matching to Good Decision Trees*. With that, [`coverage`] finds what is missing or
//! unreachable, and [`decision`] grows the trees that [`terms`] and [`proofs`] follow. For an induction,
//! whose cases are given, [`fitting`] finds the arm of each.

mod coverage;
mod decision;
mod fitting;
mod proofs;
mod shapes;
mod split;
mod terms;

use hae_kernel::{Integer, Sort};
use hae_syntax::Span;
use hae_syntax::tree::{self, Arm, ExpressionKind as Kind, Pattern};

pub(super) use self::fitting::Fit;
pub(super) use self::terms::{MOST_SHARED_NODES, one_level_match};
use super::{Elaborator, Node};
use crate::diagnostic::Fallible;

/// A subject, or a field of another place, by its position in [`Table::places`].
type Place = usize;

/// A pattern whose sort is known. Its parts are positions in [`Table::shapes`].
enum Shape<'a> {
    /// A variable, or `_`.
    Any(tree::Name<'a>),
    Constructor(usize, Vec<usize>),
    Number(Integer),
    /// `x + k`, for a positive `k`.
    AtLeast(usize, tree::Name<'a>),
    Either(Vec<usize>),
}

/// What a pattern's variable stands for.
#[derive(Clone)]
enum Binding {
    Place(Place),
    Number(Integer),
}

/// What is left to test of an arm.
#[derive(Clone)]
struct Row<'a> {
    arm: usize,
    /// The next one last. None is of a shape that fits anything.
    tests: Vec<(Place, usize)>,
    bindings: Vec<(tree::Name<'a>, Binding)>,
    /// Whether reaching it here could show anything that reaching it elsewhere would not.
    is_telling: bool,
}

struct Table<'a> {
    shapes: Vec<Shape<'a>>,
    /// The sort of each, and the name that some pattern gives it. The subjects come first.
    places: Vec<(Sort, &'a str)>,
    subjects: usize,
    rows: Vec<Row<'a>>,
    /// For each arm, how many tests its patterns have, and how many ways there are to choose among their alternatives.
    measures: Vec<(usize, usize)>,
}

/// A `match` as it is written.
#[derive(Clone, Copy)]
pub(super) struct Written<'w, 'a> {
    /// From the keyword to the last subject.
    pub heading: Span,
    pub subjects: &'w [Node<'a>],
    pub arms: &'w [Arm<'a>],
    /// A `let` takes tuples apart, and has no constructors.
    pub has_constructors: bool,
}

impl<'w, 'a> Written<'w, 'a> {
    /// `match (a, b) { (p, q) => … }` has the two subjects `a` and `b`, so that recursion on either is structural.
    pub fn of(span: Span, matching: &'a tree::Match<'a>) -> Self {
        let heading = Span::new(span.start, matching.subjects[matching.subjects.len() - 1].span.end);
        let subjects = match matching.subjects {
            [tree::Expression { kind: Kind::Tuple(parts), .. }]
                if matching.equations.is_empty() && matching.arms.iter().all(|it| is_row(&it.pattern, parts.len())) =>
            {
                parts
            }
            subjects => subjects,
        };
        Written { heading, subjects, arms: matching.arms, has_constructors: true }
    }
}

fn is_row(pattern: &Pattern, subjects: usize) -> bool {
    let is_whole = |it: &Pattern| it.is_wildcard() || matches!(it, Pattern::Tuple(parts, _) if parts.len() == subjects);
    if let Pattern::Alternatives(all, _) = pattern { all.iter().all(is_whole) } else { is_whole(pattern) }
}

impl<'a> Elaborator<'a> {
    /// The table of a `match` that covers its subjects. A last `_` that cannot be reached is left out.
    fn table(&mut self, written: Written<'_, 'a>, sorts: Vec<Sort>) -> Fallible<Table<'a>> {
        let (subjects, places) = (sorts.len(), sorts.into_iter().map(|sort| (sort, "_")).collect());
        let mut table = Table { shapes: Vec::new(), places, subjects, rows: Vec::new(), measures: Vec::new() };
        for (position, arm) in written.arms.iter().enumerate() {
            self.add_rows(&mut table, position, arm, written.has_constructors)?;
        }
        self.check_coverage(&mut table, written)?;
        Ok(table)
    }
}
