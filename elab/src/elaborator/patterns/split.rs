//! Parting the rows by the next test of the first.

use hae_kernel::{Budget, Error, Integer, Sort};
use hae_syntax::tree;
use hashbrown::{HashMap, HashSet};

use super::{Binding, Place, Row, Shape, Table};

/// Numerals up to this are tested by successors, so that they compute on open terms such as `m + 5`.
pub const SMALL: usize = 4;

/// So are those up to this, if all below them are listed too.
const LONGEST_RUN: usize = 16;

/// A test, and what follows each of its outcomes.
pub enum Split<Next> {
    Constructors(Place, Vec<Case<Next>>),
    /// Whether the place equals each number. The last is for when it equals none.
    Numbers(Place, Vec<(Integer, Next)>, Next),
}

pub struct Case<Next> {
    pub constructors: Vec<usize>,
    /// Several constructors have none.
    pub fields: Vec<Place>,
    pub next: Next,
}

/// A row without its test of one place, and that test. Alternatives give one of these each.
struct Parted<'a> {
    origin: usize,
    row: Row<'a>,
    test: Option<usize>,
}

impl<Next> Split<Next> {
    pub fn try_map<Other, E>(self, mut map: impl FnMut(Next) -> Result<Other, E>) -> Result<Split<Other>, E> {
        Ok(match self {
            Split::Constructors(place, cases) => {
                let case = |Case { constructors, fields, next }| Ok(Case { constructors, fields, next: map(next)? });
                Split::Constructors(place, cases.into_iter().map(case).collect::<Result<_, _>>()?)
            }
            Split::Numbers(place, equal, rest) => {
                let equal = equal.into_iter().map(|(number, next)| Ok((number, map(next)?)));
                Split::Numbers(place, equal.collect::<Result<_, _>>()?, map(rest)?)
            }
        })
    }
}

impl<'a> Table<'a> {
    pub fn add(&mut self, shape: Shape<'a>) -> usize {
        self.shapes.push(shape);
        self.shapes.len() - 1
    }

    /// Makes a row ask this shape of a place.
    pub fn require(&mut self, row: &mut Row<'a>, place: Place, shape: usize) {
        match self.shapes[shape] {
            Shape::Any(name) => self.name(row, name, Binding::Place(place)),
            _ => row.tests.push((place, shape)),
        }
    }

    fn name(&mut self, row: &mut Row<'a>, name: tree::Name<'a>, binding: Binding) {
        if name.is_wildcard() {
            return;
        }
        if let Binding::Place(place) = binding
            && self.places[place].1 == "_"
        {
            self.places[place].1 = name.text;
        }
        row.bindings.push((name, binding));
    }

    /// The first row must have a test.
    pub fn split(&mut self, rows: Vec<Row<'a>>, budget: &mut Budget) -> Result<Split<Vec<Row<'a>>>, Error> {
        let place = rows[0].tests[rows[0].tests.len() - 1].0;
        let parted = self.parted(rows, place, budget)?;
        let unary = self.unary_reach(place, &parted);
        let large = |it: &Parted| match &self.shapes[it.test?] {
            Shape::Number(number) if unary.is_none_or(|reach| *number > reach.into()) => Some(number.clone()),
            _ => None,
        };
        let numbers: Vec<Option<Integer>> = parted.iter().map(large).collect();
        if unary.is_none() || numbers.iter().any(Option::is_some) {
            self.by_numbers(place, parted, numbers, budget)
        } else {
            self.by_constructors(place, &parted, budget)
        }
    }

    fn parted(&mut self, rows: Vec<Row<'a>>, place: Place, budget: &mut Budget) -> Result<Vec<Parted<'a>>, Error> {
        let mut parted = Vec::new();
        for (origin, mut row) in rows.into_iter().enumerate() {
            budget.spend(row.cost())?;
            let position = row.tests.iter().rposition(|(own, _)| *own == place);
            let mut pending = vec![position.map(|position| row.tests.remove(position).1)];
            while let Some(test) = pending.pop() {
                if let Some(Shape::Either(all)) = test.map(|test| &self.shapes[test]) {
                    pending.extend(all.iter().rev().copied().map(Some));
                    continue;
                }
                let (mut row, mut test) = (row.copy(budget)?, test);
                if let Some(any) = test.take_if(|test| matches!(self.shapes[*test], Shape::Any(_))) {
                    self.require(&mut row, place, any);
                }
                parted.push(Parted { origin, row, test });
            }
        }
        Ok(parted)
    }

    /// The largest numeral that is tested by successors. An `Int` has none.
    fn unary_reach(&self, place: Place, parted: &[Parted]) -> Option<usize> {
        let (mut reach, mut listed) = (SMALL, HashSet::<usize>::new());
        for shape in parted.iter().filter_map(|it| Some(&self.shapes[it.test?])) {
            match shape {
                Shape::AtLeast(offset, _) => reach = reach.max(*offset),
                Shape::Number(number) => listed.extend(usize::try_from(number).ok()),
                _ => {}
            }
        }
        let run = (0..=LONGEST_RUN).take_while(|number| listed.contains(number)).last();
        (self.places[place].0 != Sort::Int).then_some(reach.max(run.unwrap_or(0)))
    }

    fn by_numbers(
        &mut self,
        place: Place,
        parted: Vec<Parted<'a>>,
        numbers: Vec<Option<Integer>>,
        budget: &mut Budget,
    ) -> Result<Split<Vec<Row<'a>>>, Error> {
        let (mut equal, mut positions, mut rest) = (Vec::new(), HashMap::new(), Vec::new());
        for number in numbers.iter().flatten() {
            positions.entry(number).or_insert_with(|| {
                equal.push((number.clone(), Vec::new()));
                equal.len() - 1
            });
        }
        for (Parted { mut row, test, .. }, number) in parted.into_iter().zip(&numbers) {
            if let Some(number) = number {
                equal[positions[number]].1.push(row);
                continue;
            }
            let open = match test.map(|test| &self.shapes[test]) {
                Some(Shape::AtLeast(offset, name)) => Some((*offset, *name)),
                _ => None,
            };
            for (number, rows) in equal.iter_mut().filter(|_| open.is_some() || test.is_none()) {
                let mut row = Row { is_telling: false, ..row.copy(budget)? };
                open.inspect(|(offset, name)| self.name(&mut row, *name, Binding::Number(&*number - offset)));
                rows.push(row);
            }
            row.tests.extend(test.map(|test| (place, test)));
            rest.push(row);
        }
        Ok(Split::Numbers(place, equal, rest))
    }

    fn by_constructors(
        &mut self,
        place: Place,
        parted: &[Parted<'a>],
        budget: &mut Budget,
    ) -> Result<Split<Vec<Row<'a>>>, Error> {
        let sort = self.places[place].0.clone();
        budget.spend(sort.constructor_count() * 8)?;
        let (mut asked, mut unasked) = (vec![Vec::new(); sort.constructor_count()], Vec::new());
        for (position, one) in parted.iter().enumerate() {
            match one.test.map(|test| self.constructor(test)) {
                Some((constructor, fields)) => asked[constructor].push((position, fields)),
                None => unasked.push((position, Vec::new())),
            }
        }
        let has_default = asked.iter().any(Vec::is_empty);
        let (mut cases, mut groups) = (Vec::<Case<Vec<(usize, Vec<usize>)>>>::new(), HashMap::new());
        for (constructor, next) in asked.into_iter().enumerate() {
            // Constructors that the same rows ask for, with nothing asked of their fields, have the same future.
            let is_blank = |field: &usize| matches!(self.shapes[*field], Shape::Any(name) if name.is_wildcard());
            let is_plain = |(_, fields): &(usize, Vec<usize>)| fields.iter().all(is_blank);
            let key =
                next.iter().all(is_plain).then(|| next.iter().map(|(it, _)| parted[*it].origin).collect::<Vec<_>>());
            match key.map(|key| *groups.entry(key).or_insert(cases.len())).and_then(|group| cases.get_mut(group)) {
                Some(case) => case.constructors.push(constructor),
                None => cases.push(Case { constructors: vec![constructor], fields: Vec::new(), next }),
            }
        }
        let mut made = Vec::new();
        for Case { constructors, next: mut chosen, .. } in cases {
            let first = self.places.len();
            self.places.extend(
                constructors
                    .iter()
                    .filter(|_| constructors.len() == 1)
                    .flat_map(|it| sort.fields(*it))
                    .map(|it| (it, "_")),
            );
            let (fields, is_default, mut next) =
                ((first..self.places.len()).collect::<Vec<_>>(), chosen.is_empty(), Vec::new());
            chosen.extend(unasked.iter().cloned());
            chosen.sort_by_key(|(position, _)| *position);
            for (position, shapes) in chosen {
                let mut row = parted[position].row.copy(budget)?;
                // A row that asks nothing here is reached under the default, if it is reached at all.
                row.is_telling &= is_default || !has_default || parted[position].test.is_some();
                fields.iter().zip(shapes).rev().for_each(|(field, shape)| self.require(&mut row, *field, shape));
                next.push(row);
            }
            made.push(Case { constructors, fields, next });
        }
        Ok(Split::Constructors(place, made))
    }

    /// The constructor that a shape asks for, and the shapes of its fields.
    fn constructor(&mut self, shape: usize) -> (usize, Vec<usize>) {
        let predecessor = match &self.shapes[shape] {
            Shape::Constructor(index, fields) => return (*index, fields.clone()),
            Shape::Number(number) if !number.is_zero() => Shape::Number(number - 1u8),
            Shape::AtLeast(1, name) => Shape::Any(*name),
            Shape::AtLeast(offset, name) => Shape::AtLeast(offset - 1, *name),
            _ => return (0, Vec::new()),
        };
        (1, vec![self.add(predecessor)])
    }
}

impl Row<'_> {
    fn cost(&self) -> usize {
        16 + 4 * (self.tests.len() + self.bindings.len())
    }

    fn copy(&self, budget: &mut Budget) -> Result<Self, Error> {
        budget.spend(self.cost()).map(|()| self.clone())
    }
}
