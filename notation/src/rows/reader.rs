//! Reads rows off a tree: one for each leaf, with the tests that lead there as its patterns.
//!
//! They are to become the same tree again. The elaborator tests what the first row asks first, from the left, and starts
//! a new attempt at the first row that it would have to write twice. So the rows are put in an order that does that.

use std::cell::RefCell;
use std::convert::Infallible;

use hae_kernel::{Binder, Head, Integer, Sort, Term, deep};
use hae_package::{Arm, Role, arms, as_or_else, as_success, is_failure, role};

use super::coverage::{is_reached, overlap};
use super::order::{Leaf, arranged};
use super::{Pattern, Row, Rows, constructed, one_of};

/// For telling which rows no value reaches. Without it, the later arms are written as a `match` of their own.
const FUEL: usize = 1 << 20;

pub fn read(term: &Term) -> Option<Rows> {
    let (rows, is_in_order) = read_with(term, false)?;
    let reversed = (!is_in_order && rows.subjects.len() > 1).then(|| read_with(term, true)).flatten();
    Some(reversed.filter(|(_, is_in_order)| *is_in_order).map_or(rows, |(rows, _)| rows))
}

/// The subjects stand in the order of their first tests, or in its reverse. Also tells whether the rows suit that order.
fn read_with(term: &Term, is_reversed: bool) -> Option<(Rows, bool)> {
    let (mut reader, mut tree) = (Reader { fuel: FUEL, is_reversed, ..Reader::default() }, term);
    while let (Head::Let(binder), [subject, body]) = (tree.head(), tree.parts())
        && binder.name == "_"
    {
        let place = reader.add_column(reader.outside(subject)?, Some(reader.binders.len()));
        reader.binders.push((binder.clone(), place));
        tree = body;
    }
    let named = reader.columns.len();
    match as_or_else(tree) {
        Some(_) => reader.attempts(tree)?,
        None => reader.test(tree, Stage::Root)?,
    }
    let Reader { places, columns, leaves, is_disordered, .. } = reader;
    let rank = |column: usize| places[columns[column].1].order;
    if leaves.is_empty() || (0..named).any(|column| rank(column) == UNTESTED) {
        return None;
    }
    let mut order: Vec<usize> = (0..columns.len()).collect();
    order.sort_by_key(|column| rank(*column));
    let (mut rows, may_join) =
        (Vec::<Row>::new(), columns.len() == 1 && leaves.len() > 2 && as_or_else(tree).is_none());
    for Leaf { mut row, .. } in leaves {
        let mut take = |column: &usize| {
            row.patterns.get_mut(*column).map_or(Pattern::Any, |it| std::mem::replace(it, Pattern::Any))
        };
        row.patterns = order.iter().map(&mut take).collect();
        match rows.last_mut() {
            Some(last) if may_join && have_one_body(last, &row) => join(&mut last.patterns[0], row.patterns.remove(0)),
            _ => rows.push(row),
        }
    }
    Some((Rows { subjects: order.iter().map(|column| columns[*column].0.clone()).collect(), rows }, !is_disordered))
}

fn have_one_body(one: &Row, other: &Row) -> bool {
    let is_bare = |row: &Row| !row.patterns[0].fits_anything() && !row.patterns[0].has_variable();
    let body = |row: &Row| row.body.instantiate(&defaults(&row.binders));
    one.body.size() == other.body.size() && is_bare(one) && is_bare(other) && body(one) == body(other)
}

fn join(pattern: &mut Pattern, other: Pattern) {
    let options = |mut pattern: Pattern| match &mut pattern {
        Pattern::Alternatives(all) => std::mem::take(all),
        _ => vec![pattern],
    };
    let mut all = options(std::mem::replace(pattern, Pattern::Any));
    all.extend(options(other));
    *pattern = Pattern::Alternatives(all);
}

fn defaults<'b>(binders: impl IntoIterator<Item = &'b Binder>) -> Vec<Term> {
    binders.into_iter().map(|binder| binder.sort.default_value()).collect()
}

/// Where in a tree a term stands.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Root,
    /// Below a test. What is no test of a field without a name is the body of a row.
    Inside,
    /// In an attempt, all of whose tests belong to the `match`.
    Attempt,
    /// In the tree after the attempts, where the subjects may be tested again.
    Later,
}

const UNTESTED: usize = usize::MAX;

/// A subject or a field, and what the tests on the way to a leaf have found it to be.
struct Place {
    sort: Sort,
    /// Its position among the binders, unless it is a subject that has none.
    binder: Option<usize>,
    /// The place of which it is a field.
    parent: Option<usize>,
    /// Which field it is. Subjects are numbered as they are first tested.
    order: usize,
    found: Found,
    /// The numerals that it has been found to differ from.
    excluded: Vec<Integer>,
}

enum Found {
    Untested,
    /// This constructor, whose fields are the places from this one on.
    Constructor(usize, usize),
    OneOf(Vec<usize>),
    /// The same, for the constructors that the earlier rows have left.
    Rest(Vec<usize>),
    Numeral(Integer),
}

#[derive(Default)]
struct Reader {
    places: Vec<Place>,
    /// Each subject, with its place.
    columns: Vec<(Term, usize)>,
    tested_columns: usize,
    /// Whether the tree after the attempts may test what they did not.
    takes_new_subjects: bool,
    is_reversed: bool,
    /// Whether the rows would have some test made at another time than the tree makes it.
    is_disordered: bool,
    /// Those on the way to the present term, each with its place.
    binders: Vec<(Binder, usize)>,
    leaves: Vec<Leaf>,
    /// The patterns of the leaves at which the last attempt fails.
    failures: Vec<Vec<Pattern>>,
    fuel: usize,
}

impl Reader {
    /// Adds the rows of an attempt and of what follows it.
    fn attempts(&mut self, mut term: &Term) -> Option<()> {
        let (attempt, rest) = as_or_else(term)?;
        self.attempt(attempt)?;
        term = rest;
        loop {
            let (start, failures) = (self.leaves.len(), std::mem::take(&mut self.failures));
            let (columns, next) = (self.columns.len(), as_or_else(term));
            // After a single failure, a `_` for all the rest would become a branch of the same tree.
            self.takes_new_subjects = failures.len() < 2;
            let read = match next {
                Some((attempt, _)) => self.attempt(attempt),
                None => self.test(term, Stage::Later),
            };
            if read.and_then(|()| self.follow_on(start, &failures)).is_none() {
                self.leaves.truncate(start);
                self.columns.truncate(columns);
                return self.leaf(term, Stage::Later);
            }
            let Some((_, rest)) = next else { return Some(()) };
            term = rest;
        }
    }

    fn attempt(&mut self, tree: &Term) -> Option<()> {
        let start = self.leaves.len();
        self.visit(tree, Stage::Attempt)?;
        let leaves = arranged(self.leaves.split_off(start), &self.failures, &mut self.fuel)?;
        self.leaves.extend(leaves);
        Some(())
    }

    /// Makes the rows from `start` on follow an attempt with these failures, if they can as they were compiled.
    fn follow_on(&mut self, start: usize, failures: &[Vec<Pattern>]) -> Option<()> {
        for leaf in self.leaves.split_off(start) {
            let earlier: Vec<&[Pattern]> = self.leaves.iter().map(|it| &it.row.patterns[..]).collect();
            if is_reached(&leaf.row.patterns, &earlier, &mut self.fuel)? {
                self.leaves.push(leaf);
            } else if leaf.row.body != leaf.row.body.sort().default_value() {
                return None;
            }
        }
        if failures.len() < 2 {
            return Some(());
        }
        let repeats = |Leaf { row, .. }: &Leaf| {
            !row.body.parts().is_empty() && failures.iter().filter(|it| overlap(it, &row.patterns)).nth(1).is_some()
        };
        let mut candidates = self.leaves[start..].iter().enumerate().filter(|(at, it)| *at == 0 || !it.comes_later);
        let (first, _) = candidates.find(|(_, leaf)| repeats(leaf))?;
        self.leaves[start..=start + first].rotate_right(1);
        Some(())
    }

    fn visit(&mut self, term: &Term, stage: Stage) -> Option<()> {
        if stage == Stage::Attempt {
            return match as_success(term) {
                Some(body) => self.leaf(body, stage),
                None if is_failure(term) => {
                    self.failures.push(self.region());
                    Some(())
                }
                None => deep(|| self.test(term, stage)),
            };
        }
        let leaves = self.leaves.len();
        deep(|| self.test(term, stage)).or_else(|| {
            self.leaves.truncate(leaves);
            self.leaf(term, stage)
        })
    }

    /// Adds the rows of a term that tests a subject or a field. Whatever comes of it, the path is as it was.
    fn test(&mut self, term: &Term, stage: Stage) -> Option<()> {
        let (subject, numeral) = as_test(term)?;
        let (place, height, start) = (self.place(subject, stage)?, self.binders.len(), self.leaves.len());
        let inner = if stage == Stage::Root { Stage::Inside } else { stage };
        let branches = match numeral {
            Some(numeral) => self.comparison(term, place, numeral, inner),
            None => self.cases(term, place, inner),
        };
        self.binders.truncate(height);
        self.places[place].found = Found::Untested;

        let (branches, end) = (branches?, self.leaves.len());
        let leads = |at: usize| {
            let Leaf { leftmost, comes_later, .. } = &self.leaves[at];
            (at == start || !comes_later) && leftmost.is_none_or(|other| self.path(place) < self.path(other))
        };
        match branches.into_iter().find(|(from, to)| from < to && leads(*from)) {
            Some((from, to)) => {
                self.leaves[start..to].rotate_right(to - from);
                self.leaves[start].leftmost = Some(place);
            }
            None if start == end => {}
            None => {
                self.is_disordered = true;
                return (stage == Stage::Attempt).then_some(());
            }
        }
        Some(())
    }

    /// Gives the rows, as a range, of the one branch that may come first.
    fn comparison(
        &mut self,
        term: &Term,
        place: usize,
        numeral: &Integer,
        stage: Stage,
    ) -> Option<Vec<(usize, usize)>> {
        let start = self.leaves.len();
        self.places[place].found = Found::Numeral(numeral.clone());
        self.visit(&term.parts()[1], stage)?;
        self.places[place].found = Found::Untested;
        let middle = self.leaves.len();
        self.places[place].excluded.push(numeral.clone());
        let read = self.visit(&term.parts()[2], stage);
        self.places[place].excluded.pop();
        read?;
        self.leaves[middle..].iter_mut().for_each(|leaf| leaf.comes_later = true);
        Some(vec![(start, middle)])
    }

    /// Gives the rows of each arm, as a range.
    fn cases(&mut self, term: &Term, place: usize, stage: Stage) -> Option<Vec<(usize, usize)>> {
        let (groups, height, failures, mut ranges) = (arms(term), self.binders.len(), self.failures.len(), Vec::new());
        for (position, arm) in groups.iter().enumerate() {
            let (start, takes_rest) =
                (self.leaves.len(), position + 1 == groups.len() && self.failures.len() == failures);
            // Inside a pattern, a lone `_` would test nothing.
            let is_root = stage == Stage::Inside && height == 0;
            let body = self.enter(place, arm, takes_rest && (position > 0 || is_root))?;
            let is_rest = matches!(self.places[place].found, Found::Rest(_));
            self.visit(body, stage)?;
            self.leaves[start..].iter_mut().for_each(|leaf| leaf.comes_later |= is_rest);
            self.binders.truncate(height);
            ranges.push((start, self.leaves.len()));
        }
        Some(ranges)
    }

    /// Notes what an arm has found, and gives its body.
    fn enter<'t>(
        &mut self,
        place: usize,
        Arm { constructors, function }: &'t Arm,
        takes_rest: bool,
    ) -> Option<&'t Term> {
        let (sort, mut body) = (self.places[place].sort.clone(), function);
        let &[constructor] = &constructors[..] else {
            self.places[place].found = if takes_rest { Found::Rest } else { Found::OneOf }(constructors.clone());
            return Some(body);
        };
        let (first, count) = (self.places.len(), sort.fields(constructor).len());
        for order in 0..count {
            let (Head::Lambda(binder), [inner]) = (body.head(), body.parts()) else { return None };
            let (sort, position) = (binder.sort.clone(), Some(self.binders.len()));
            self.places.push(Place {
                sort,
                binder: position,
                parent: Some(place),
                order,
                found: Found::Untested,
                excluded: Vec::new(),
            });
            self.binders.push((binder.clone(), first + order));
            body = inner;
        }
        // A pattern cannot both name a value and take it apart.
        let is_named = |binder: usize| body.mentions_bound(self.binders.len() - 1 - binder);
        let is_whole = takes_rest
            && self.places[place].binder.is_some_and(is_named)
            && !(0..count).any(|field| body.mentions_bound(field));
        self.places[place].found =
            if is_whole { Found::Rest(vec![constructor]) } else { Found::Constructor(constructor, first) };
        Some(body)
    }

    /// The place that a test looks at, if the test belongs to this `match`.
    fn place(&mut self, subject: &Term, stage: Stage) -> Option<usize> {
        let is_untested = |place: &usize| matches!(self.places[*place].found, Found::Untested);
        let place = if let Head::Bound(index, _) = subject.head()
            && let Some((binder, place)) = self.binders.iter().nth_back(*index)
        {
            Some(*place).filter(|place| is_untested(place) && (stage == Stage::Attempt || binder.name == "_"))?
        } else {
            let subject = self.outside(Some(subject).filter(|_| stage != Stage::Inside)?)?;
            let mut known = self.columns.iter().filter(|(known, _)| *known == subject).map(|(_, place)| *place);
            match (known.find(is_untested), stage) {
                (Some(place), _) => place,
                (None, Stage::Later) if !self.takes_new_subjects => return None,
                (None, _) => self.add_column(subject, None),
            }
        };
        if self.places[place].order == UNTESTED {
            self.places[place].order =
                if self.is_reversed { UNTESTED - 1 - self.tested_columns } else { self.tested_columns };
            self.tested_columns += 1;
        }
        Some(place)
    }

    fn add_column(&mut self, subject: Term, binder: Option<usize>) -> usize {
        let (sort, place) = (subject.sort().clone(), self.places.len());
        self.places.push(Place {
            sort,
            binder,
            parent: None,
            order: UNTESTED,
            found: Found::Untested,
            excluded: Vec::new(),
        });
        self.columns.push((subject, place));
        place
    }

    /// What orders places as they stand in a row.
    fn path(&self, place: usize) -> Vec<usize> {
        let upwards = std::iter::successors(Some(place), |place| self.places[*place].parent);
        let mut path: Vec<usize> = upwards.map(|place| self.places[place].order).collect();
        path.reverse();
        path
    }

    /// The same term outside the binders of the path, if it mentions none of them.
    fn outside(&self, term: &Term) -> Option<Term> {
        let is_free = !mentioned(term, self.binders.len()).contains(&true);
        is_free.then(|| term.instantiate(&defaults(self.binders.iter().map(|(binder, _)| binder))))
    }

    fn leaf(&mut self, body: &Term, stage: Stage) -> Option<()> {
        let is_doubtful = |(binder, place): &(Binder, usize)| {
            binder.name == "_" || !matches!(self.places[*place].found, Found::Untested | Found::Rest(_))
        };
        let used = mentioned(
            body,
            if stage == Stage::Attempt || self.binders.iter().any(is_doubtful) { self.binders.len() } else { 0 },
        );
        let is_apart =
            |(_, place): &(Binder, usize)| !matches!(self.places[*place].found, Found::Untested | Found::Rest(_));
        let is_widened = self.binders.iter().zip(&used).any(|(binder, is_used)| *is_used && is_apart(binder));
        if is_widened && stage != Stage::Attempt {
            return None;
        }
        let patterns = self.columns.iter().map(|(_, place)| self.pattern(*place, Some(&used), stage)).collect();
        let row = Row {
            patterns,
            binders: self.binders.iter().map(|(binder, _)| binder.clone()).collect(),
            body: body.clone(),
        };
        // A field of what is named as a whole has no name.
        if is_widened
            && used.iter().enumerate().any(|(at, is_used)| *is_used && self.lies_in_used(self.binders[at].1, &used))
        {
            return None;
        }
        let regions = Vec::from_iter((stage == Stage::Attempt).then(|| self.region()));
        self.leaves.push(Leaf { row, regions, is_widened, comes_later: is_widened, leftmost: None });
        Some(())
    }

    fn lies_in_used(&self, place: usize, used: &[bool]) -> bool {
        let mut above = std::iter::successors(self.places[place].parent, |place| self.places[*place].parent);
        above.any(|place| self.places[place].binder.is_some_and(|binder| used[binder]))
    }

    /// The values that come to the present term.
    fn region(&self) -> Vec<Pattern> {
        self.columns.iter().map(|(_, place)| self.pattern(*place, None, Stage::Attempt)).collect()
    }

    /// The pattern of a row whose body mentions the `used` binders, or without those, that of a region.
    fn pattern(&self, place: usize, used: Option<&[bool]>, stage: Stage) -> Pattern {
        let Place { sort, binder, found, excluded, .. } = &self.places[place];
        let is_used = binder.zip(used).is_some_and(|(binder, used)| used.get(binder) == Some(&true));
        // In an attempt, a field may have its name from another row.
        let keeps_names = stage != Stage::Attempt;
        let named = || {
            binder
                .filter(|it| is_used || keeps_names && self.binders[*it].0.name != "_")
                .map_or(Pattern::Any, Pattern::Variable)
        };
        let pattern = match found {
            _ if is_used => named(),
            Found::Rest(constructors) if used.is_none() => one_of(sort, constructors),
            Found::Untested | Found::Rest(_) => named(),
            Found::Constructor(index, first) => {
                let fields =
                    (0..sort.fields(*index).len()).map(|field| deep(|| self.pattern(first + field, used, stage)));
                constructed(sort, *index, fields.collect())
            }
            Found::OneOf(constructors) => one_of(sort, constructors),
            Found::Numeral(value) => return Pattern::Numeral(value.clone()),
        };
        if used.is_some() || excluded.is_empty() {
            pattern
        } else {
            Pattern::Except(Box::new(pattern), excluded.clone())
        }
    }
}

/// The subject of a node of a tree, and the numeral if it is compared with one.
fn as_test(term: &Term) -> Option<(&Term, Option<&Integer>)> {
    let first = term.parts().first()?;
    let is_written = |sort: &Sort| !matches!(role(sort), Some(Role::Attempt | Role::Variable | Role::Tag));
    match (term.head(), first.head(), first.parts()) {
        (Head::Match, ..) if is_written(first.sort()) => Some((first, None)),
        (Head::If, Head::Equal, [subject, value]) if let Head::Numeral(value, _) = value.head() => {
            Some((subject, Some(value)))
        }
        _ => None,
    }
}

/// For each of the `count` innermost binders around a term, outermost first, whether the term mentions it.
fn mentioned(term: &Term, count: usize) -> Vec<bool> {
    let used = RefCell::new(vec![false; count]);
    let Ok(()) = term.fold::<(), Infallible>(
        |part, depth| {
            if let Head::Bound(index, _) = part.head()
                && let Some(position) = index.checked_sub(depth).and_then(|index| count.checked_sub(index + 1))
            {
                used.borrow_mut()[position] = true;
            }
            (count == 0 || part.loose_range() <= depth).then_some(())
        },
        |_, _, _| Ok(()),
    );
    used.into_inner()
}
