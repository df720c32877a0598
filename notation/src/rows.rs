//! The rows of a `match` as a user would write them, recovered from the tree of one-level tests that it became.

use std::cell::RefCell;
use std::convert::Infallible;

use hae_kernel::{Binder, Expression, Head, Integer, Operator, Sort, Term, deep};
use hae_package::{Arm, Role, arms, as_or_else, as_success, is_failure, role};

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

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Any,
    /// The row's binder at this position.
    Variable(usize),
    Numeral(Integer),
    /// `p + k`, for a positive `k`.
    Plus(Box<Pattern>, Integer),
    /// A constructor of a data sort, by its index.
    Constructor(Sort, usize, Vec<Pattern>),
    Alternatives(Vec<Pattern>),
}

impl Rows {
    /// The rows of a `Match`, or of a `Let` that names a subject. `None` if there are none that say the same.
    pub fn of(term: &Term) -> Option<Rows> {
        let (mut reader, mut tree) = (Reader::default(), term);
        while let (Head::Let(binder), [subject, body]) = (tree.head(), tree.parts())
            && binder.name == "_"
        {
            let column = reader.add_column(reader.outside(subject)?, Some(reader.binders.len()));
            reader.binders.push((binder.clone(), reader.columns[column].1));
            tree = body;
        }
        let named = reader.columns.len();
        reader.test(tree, Stage::Root)?;
        let mut rows = std::mem::take(&mut reader.rows);
        rows.iter_mut().for_each(|row| row.patterns.resize(reader.columns.len(), Pattern::Any));
        let is_tested =
            |column| rows.iter().any(|row| !matches!(row.patterns[column], Pattern::Any | Pattern::Variable(_)));
        let is_match = !rows.is_empty() && (named == 0 || (0..named).any(is_tested));
        is_match.then(|| Rows { subjects: reader.columns.into_iter().map(|(subject, _)| subject).collect(), rows })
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
            let bare = |index: &usize| constructed(sort, *index, vec![Pattern::Any; sort.fields(*index).len()]);
            let pattern = match constructors[..] {
                [only] => constructed(sort, only, (0..binders.len()).map(field).collect()),
                _ if position > 0 && position + 1 == groups.len() => Pattern::Any,
                _ => Pattern::Alternatives(constructors.iter().map(bare).collect()),
            };
            Row { patterns: vec![pattern], binders, body: body.clone() }
        };
        Some(Rows { subjects: vec![subject.clone()], rows: groups.iter().enumerate().map(row).collect() })
    }
}

/// Where in a tree a term stands.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Root,
    /// Below a test. What is no further test of the same `match` is the body of a row.
    Inside,
    /// After an attempt, where the subjects may be tested again.
    Later,
    /// In an attempt, all of whose tests belong to the `match`.
    Attempt,
}

/// A subject or a field, and what the tests on the way to a leaf have found it to be.
struct Place {
    sort: Sort,
    /// Its position among the binders, unless it is a subject that has none.
    binder: Option<usize>,
    found: Found,
}

#[derive(Clone)]
enum Found {
    Untested,
    /// Whatever the earlier rows did not take.
    Other,
    /// This constructor, whose fields are the places from this one on.
    Constructor(usize, usize),
    OneOf(Vec<usize>),
    Numeral(Integer),
    /// At least this number. What is left of it is at this place.
    Above(Integer, usize),
}

#[derive(Default)]
struct Reader {
    places: Vec<Place>,
    /// Each subject, with its place.
    columns: Vec<(Term, usize)>,
    /// Those on the way to the present term, each with its place.
    binders: Vec<(Binder, usize)>,
    rows: Vec<Row>,
    /// The leaves so far at which the present attempt fails.
    failures: usize,
}

impl Reader {
    fn visit(&mut self, term: &Term, stage: Stage) -> Option<()> {
        if stage == Stage::Attempt {
            self.failures += usize::from(is_failure(term));
            return match as_success(term) {
                Some(body) => self.leaf(body),
                None if is_failure(term) => Some(()),
                None => deep(|| self.test(term, stage)),
            };
        }
        let (rows, columns) = (self.rows.len(), self.columns.len());
        deep(|| self.test(term, stage)).or_else(|| {
            self.rows.truncate(rows);
            self.columns.truncate(columns);
            self.leaf(term)
        })
    }

    /// Adds the rows of a term that tests a subject or a field. Whatever comes of it, the path is as it was.
    fn test(&mut self, term: &Term, stage: Stage) -> Option<()> {
        if let Some((attempt, rest)) = as_or_else(term) {
            let mut first = attempt;
            while let Some((inner, _)) = as_or_else(first) {
                first = inner;
            }
            self.place(Test::of(first)?.subject(), stage)?;
            let failures = self.failures;
            self.visit(attempt, Stage::Attempt)?;
            self.failures = failures;
            return self.visit(rest, if stage == Stage::Attempt { stage } else { Stage::Later });
        }
        let test = Test::of(term)?;
        let place = self.place(test.subject(), stage)?;
        let (height, failures) = (self.binders.len(), self.failures);
        let inner = if stage == Stage::Root { Stage::Inside } else { stage };
        let mut read = || match test {
            Test::Match(_) => {
                let groups = arms(term);
                for (position, arm) in groups.iter().enumerate() {
                    let takes_rest = position + 1 == groups.len() && self.failures == failures;
                    self.arm(place, arm, takes_rest, inner)?;
                    self.binders.truncate(height);
                }
                Some(())
            }
            Test::Equal(_, value) | Test::AtLeast(_, value) => {
                let (mut yes, no) = (&term.parts()[1], &term.parts()[2]);
                self.places[place].found = Found::Numeral(value.clone());
                if let Test::AtLeast(subject, _) = test {
                    self.places[place].found = Found::Above(value.clone(), self.places.len());
                    match as_remainder(yes, subject, value) {
                        Some((binder, body)) => {
                            self.bind(binder);
                            yes = body;
                        }
                        None => self.places.push(Place { sort: Sort::Nat, binder: None, found: Found::Untested }),
                    }
                }
                self.visit(yes, inner)?;
                self.binders.truncate(height);
                self.places[place].found = Found::Untested;
                let (rows, has_failed) = (self.rows.len(), self.failures > failures);
                self.visit(no, inner)?;
                // A later row that does not ask for another numeral would also take what failed here.
                let asks_again = || Test::of(no).is_some_and(|next| next.subject() == test.subject());
                (!has_failed || self.rows.len() == rows || asks_again()).then_some(())
            }
        };
        let outcome = read();
        self.binders.truncate(height);
        self.places[place].found = Found::Untested;
        outcome
    }

    fn arm(
        &mut self,
        place: usize,
        Arm { constructors, function }: &Arm,
        takes_rest: bool,
        stage: Stage,
    ) -> Option<()> {
        let (sort, mut body) = (self.places[place].sort.clone(), function);
        let &[constructor] = &constructors[..] else {
            self.places[place].found = if takes_rest { Found::Other } else { Found::OneOf(constructors.clone()) };
            return self.visit(body, stage);
        };
        let (first, count) = (self.places.len(), sort.fields(constructor).len());
        for _ in 0..count {
            let (Head::Lambda(binder), [inner]) = (body.head(), body.parts()) else { return None };
            self.bind(binder);
            body = inner;
        }
        // A pattern cannot both name a value and take it apart.
        let is_named = |binder: usize| body.mentions_bound(self.binders.len() - 1 - binder);
        let is_whole = takes_rest
            && self.places[place].binder.is_some_and(is_named)
            && !(0..count).any(|field| body.mentions_bound(field));
        self.places[place].found = if is_whole { Found::Other } else { Found::Constructor(constructor, first) };
        self.visit(body, stage)
    }

    fn bind(&mut self, binder: &Binder) {
        self.places.push(Place { sort: binder.sort.clone(), binder: Some(self.binders.len()), found: Found::Untested });
        self.binders.push((binder.clone(), self.places.len() - 1));
    }

    /// The place that a test looks at, if the test belongs to this `match`.
    fn place(&mut self, subject: &Term, stage: Stage) -> Option<usize> {
        let is_untested = |place: &usize| matches!(self.places[*place].found, Found::Untested);
        if let Head::Bound(index, _) = subject.head()
            && let Some((binder, place)) = self.binders.iter().nth_back(*index)
        {
            return Some(*place).filter(|place| is_untested(place) && (stage == Stage::Attempt || binder.name == "_"));
        }
        if stage == Stage::Inside {
            return None;
        }
        let subject = self.outside(subject)?;
        let known =
            self.columns.iter().filter(|(known, _)| *known == subject).map(|(_, place)| *place).find(is_untested);
        match (known, stage) {
            (Some(_), _) | (_, Stage::Later) => known,
            _ => Some(self.add_column(subject, None)).map(|column| self.columns[column].1),
        }
    }

    fn add_column(&mut self, subject: Term, binder: Option<usize>) -> usize {
        self.places.push(Place { sort: subject.sort().clone(), binder, found: Found::Untested });
        self.columns.push((subject, self.places.len() - 1));
        self.columns.len() - 1
    }

    /// The same term outside the binders of the path, if it mentions none of them.
    fn outside(&self, term: &Term) -> Option<Term> {
        let unused: Vec<Term> = self.binders.iter().map(|(binder, _)| binder.sort.default_value()).collect();
        (!mentioned(term, unused.len()).contains(&true)).then(|| term.instantiate(&unused))
    }

    fn leaf(&mut self, body: &Term) -> Option<()> {
        let is_doubtful = |(binder, place): &(Binder, usize)| {
            binder.name == "_" || !matches!(self.places[*place].found, Found::Untested | Found::Other)
        };
        let used = mentioned(body, if self.binders.iter().any(is_doubtful) { self.binders.len() } else { 0 });
        let patterns = self.columns.iter().map(|(_, place)| self.pattern(*place, &used)).collect::<Option<_>>()?;
        let binders = self.binders.iter().map(|(binder, _)| binder.clone()).collect();
        self.rows.push(Row { patterns, binders, body: body.clone() });
        Some(())
    }

    /// `None` if the body mentions a value that the pattern takes apart.
    fn pattern(&self, place: usize, used: &[bool]) -> Option<Pattern> {
        let Place { sort, binder, found } = &self.places[place];
        let is_used = binder.is_some_and(|binder| used.get(binder) == Some(&true));
        let bare = |index: &usize| constructed(sort, *index, vec![Pattern::Any; sort.fields(*index).len()]);
        Some(match found {
            Found::Untested | Found::Other => binder
                .filter(|binder| is_used || self.binders[*binder].0.name != "_")
                .map_or(Pattern::Any, Pattern::Variable),
            _ if is_used => return None,
            Found::Constructor(index, first) => {
                let fields = (0..sort.fields(*index).len()).map(|field| deep(|| self.pattern(first + field, used)));
                constructed(sort, *index, fields.collect::<Option<_>>()?)
            }
            Found::OneOf(constructors) => Pattern::Alternatives(constructors.iter().map(bare).collect()),
            Found::Numeral(value) => Pattern::Numeral(value.clone()),
            Found::Above(amount, rest) => plus(deep(|| self.pattern(*rest, used))?, amount.clone()),
        })
    }
}

/// What one node of a tree asks of its subject.
#[derive(Clone, Copy)]
enum Test<'t> {
    Match(&'t Term),
    Equal(&'t Term, &'t Integer),
    AtLeast(&'t Term, &'t Integer),
}

impl<'t> Test<'t> {
    fn of(term: &'t Term) -> Option<Self> {
        let first = term.parts().first()?;
        let is_written = |sort: &Sort| !matches!(role(sort), Some(Role::Attempt | Role::Variable | Role::Tag));
        match (term.head(), first.head(), first.parts()) {
            (Head::Match, ..) if is_written(first.sort()) => Some(Test::Match(first)),
            (Head::If, Head::Equal, [subject, value]) => Some(Test::Equal(subject, as_numeral(value)?)),
            (Head::If, Head::LessEqual, [value, subject]) if *subject.sort() == Sort::Nat => {
                Some(Test::AtLeast(subject, as_numeral(value)?))
            }
            _ => None,
        }
    }

    fn subject(self) -> &'t Term {
        let (Test::Match(subject) | Test::Equal(subject, _) | Test::AtLeast(subject, _)) = self;
        subject
    }
}

fn as_numeral(term: &Term) -> Option<&Integer> {
    if let Head::Numeral(value, _) = term.head() { Some(value) } else { None }
}

/// The binder and the body of `let m := subject - amount in body`.
fn as_remainder<'t>(term: &'t Term, subject: &Term, amount: &Integer) -> Option<(&'t Binder, &'t Term)> {
    let (Head::Let(binder), [value, body]) = (term.head(), term.parts()) else { return None };
    let remainder = Expression::binary(Operator::Subtract, subject.clone(), Expression::natural(amount.clone()));
    (*value == remainder).then_some((binder, body))
}

fn constructed(sort: &Sort, index: usize, mut fields: Vec<Pattern>) -> Pattern {
    match sort {
        Sort::Data(_) => Pattern::Constructor(sort.clone(), index, fields),
        _ => fields.pop().map_or(Pattern::Numeral(Integer::ZERO), |rest| plus(rest, Integer::ONE)),
    }
}

fn plus(pattern: Pattern, amount: Integer) -> Pattern {
    match pattern {
        Pattern::Numeral(value) => Pattern::Numeral(value + amount),
        Pattern::Plus(rest, more) => Pattern::Plus(rest, more + amount),
        rest => Pattern::Plus(Box::new(rest), amount),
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
