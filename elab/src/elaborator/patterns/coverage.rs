//! Whether every value has an arm, and every arm a value.

use hae_kernel::{Budget, Error, Expression, Head, Integer, Sort, Term, deep};
use hae_syntax::tree::Pattern;
use hashbrown::HashMap;

use super::split::Split;
use super::{Place, Row, Table, Written};
use crate::diagnostic::{Fallible, mistake};
use crate::elaborator::Elaborator;

/// What the tests so far have shown of a place.
enum Shown {
    Constructor(usize, Vec<Place>),
    Number(Integer),
    NoneOf(Vec<Integer>),
}

struct Search<'s, 'a> {
    table: &'s mut Table<'a>,
    budget: &'s mut Budget,
    path: Vec<(Place, Shown)>,
    /// For each arm, and last for none.
    reached: Vec<bool>,
    missing: Vec<Term>,
}

impl<'a> Elaborator<'a> {
    pub(super) fn check_coverage(&mut self, table: &mut Table<'a>, written: Written<'_, 'a>) -> Fallible<()> {
        let (arms, mut rows, places) = (written.arms, table.rows.clone(), table.places.len());
        rows.push(Row { arm: arms.len(), tests: Vec::new(), bindings: Vec::new(), is_telling: true });
        let reached = vec![false; arms.len() + 1];
        let mut search = Search { table, budget: &mut self.budget, path: Vec::new(), reached, missing: Vec::new() };
        search.explore(rows)?;
        let Search { reached, missing, .. } = search;
        if !missing.is_empty() {
            let values: Vec<String> = missing.iter().map(|value| self.show(value)).collect();
            return Err(mistake(
                "missing-case",
                written.heading,
                format!("there is no case for `{}`", values.join(", ")),
            )
            .help("add one, or end with `_ => …`"));
        }
        for (position, arm) in arms.iter().enumerate().filter(|(position, _)| !reached[*position]) {
            let parts =
                if let Pattern::Tuple(parts, _) = arm.pattern { parts } else { std::slice::from_ref(&arm.pattern) };
            if position + 1 < arms.len() || !parts.iter().all(Pattern::is_wildcard) {
                return Err(mistake(
                    "unreachable-case",
                    arm.span,
                    "no value reaches this case: the earlier ones take all that it fits",
                )
                .help("the first case that fits counts, so put the more special one first"));
            }
        }
        table.rows.retain(|row| reached[row.arm]);
        table.places.truncate(places);
        Ok(())
    }
}

impl<'a> Search<'_, 'a> {
    fn explore(&mut self, mut rows: Vec<Row<'a>>) -> Result<(), Error> {
        rows.truncate(rows.iter().position(|row| row.tests.is_empty()).map_or(rows.len(), |first| first + 1));
        while rows.pop_if(|row| !row.is_telling || self.reached[row.arm]).is_some() {}
        let Some(first) = rows.first() else { return Ok(()) };
        if first.tests.is_empty() {
            self.reached[first.arm] = true;
            if first.arm + 1 == self.reached.len() {
                self.missing = self.values();
            }
            return Ok(());
        }
        match self.table.split(rows, self.budget)? {
            Split::Constructors(place, cases) => cases
                .into_iter()
                .try_for_each(|it| self.under(place, Shown::Constructor(it.constructors[0], it.fields), it.next)),
            Split::Numbers(place, equal, rest) => {
                self.under(place, Shown::NoneOf(equal.iter().map(|(number, _)| number.clone()).collect()), rest)?;
                equal.into_iter().try_for_each(|(number, rows)| self.under(place, Shown::Number(number), rows))
            }
        }
    }

    fn under(&mut self, place: Place, shown: Shown, rows: Vec<Row<'a>>) -> Result<(), Error> {
        self.path.push((place, shown));
        deep(|| self.explore(rows))?;
        self.path.pop();
        Ok(())
    }

    /// Subjects that pass the tests of the path. A field is tested after its owner, so they are built backwards.
    fn values(&self) -> Vec<Term> {
        let mut values: HashMap<Place, Term> = HashMap::new();
        let value = |values: &HashMap<Place, Term>, place: Place| {
            values.get(&place).cloned().unwrap_or_else(|| self.table.places[place].0.default_value())
        };
        let number =
            |term: &Term| if let Head::Numeral(number, _) = term.head() { number.clone() } else { Integer::ZERO };
        for (place, shown) in self.path.iter().rev() {
            let sort = &self.table.places[*place].0;
            let made = match shown {
                Shown::Constructor(1, fields) if *sort == Sort::Nat => {
                    Expression::natural(number(&value(&values, fields[0])) + 1u8)
                }
                Shown::Constructor(index, fields) if fields.is_empty() => {
                    sort.construct(*index, &sort.fields(*index).iter().map(Sort::default_value).collect::<Vec<_>>())
                }
                Shown::Constructor(index, fields) => {
                    sort.construct(*index, &fields.iter().map(|field| value(&values, *field)).collect::<Vec<_>>())
                }
                Shown::Number(number) => Expression::numeral(number.clone(), sort.clone()),
                Shown::NoneOf(taken) => {
                    let (taken, mut free): (hashbrown::HashSet<_>, _) =
                        (taken.iter().collect(), number(&value(&values, *place)));
                    while taken.contains(&free) {
                        free += 1u8;
                    }
                    Expression::numeral(free, sort.clone())
                }
            };
            values.insert(*place, made);
        }
        (0..self.table.subjects).map(|place| value(&values, place)).collect()
    }
}
